//! One byte that says enough about most values to check them without reading them again.
//!
//! A value of one byte is its own token, up to [`HIGH_BYTE`]. The card uses the same numbers. A
//! splitter may always say [`TEXT`] for two bytes or more: that only costs a closer look.

/// One byte, of this value or above.
pub(crate) const HIGH_BYTE: u8 = 127;
/// Two digits, whose value is added.
pub(crate) const TWO_DIGITS: u8 = 128;
/// 3 to 18 digits, which always fit in 63 bits.
pub(crate) const DIGITS: u8 = 228;
/// A well-formed decimal number of two bytes or more.
pub(crate) const DECIMAL: u8 = 229;
/// Two bytes or more, none of them SOH.
pub(crate) const TEXT: u8 = 230;
/// As many bytes as the field before it says.
pub(crate) const DATA: u8 = 231;
pub(crate) const EMPTY: u8 = 232;

// The vector splitter reaches these by adding to `DIGITS`.
const _: () = assert!(DECIMAL == DIGITS + 1 && TEXT == DIGITS + 2);

/// The value that a token spells out in full, if it does.
pub(crate) fn value(token: u8, buffer: &mut [u8; 2]) -> Option<&[u8]> {
    match token {
        _ if token < HIGH_BYTE => {
            buffer[0] = token;
            Some(&buffer[..1])
        }
        TWO_DIGITS..DIGITS => {
            let number = token - TWO_DIGITS;
            *buffer = [b'0' + number / 10, b'0' + number % 10];
            Some(buffer)
        }
        EMPTY => Some(b""),
        _ => None,
    }
}

/// The number that a token spells out in full, if it does.
#[inline(always)]
pub(crate) fn number(token: u8) -> Option<u8> {
    const NONE: u8 = u8::MAX;
    // Whether a number has one digit or two follows no pattern, so a table saves a branch.
    static NUMBERS: [u8; 256] = {
        let (mut numbers, mut number) = ([NONE; 256], 0);
        while number < 100 {
            numbers[(b'0' + number % 10) as usize] = number % 10;
            numbers[(TWO_DIGITS + number) as usize] = number;
            number += 1;
        }
        numbers
    };
    Some(NUMBERS[usize::from(token)]).filter(|&number| number != NONE)
}
