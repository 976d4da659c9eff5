//! Checks a timestamp 16 bytes at a time, with no branch on its precision.
//!
//! Its first 16 bytes and its last 16 are each held to the matching part of one form:
//!
//! ```text
//! form     99991939-29:59:59.999999999999
//! first    20261221-09:30:0
//! last          221-09:30:00.125
//! ```

use crate::simd::{Baseline, Bytewise, Lanes};
use crate::{calendar, word};

/// What 16 bytes must be: XOR with `pattern` leaves each at most its limit.
#[derive(Clone, Copy)]
struct Form {
    pattern: [u8; 16],
    limits: [u8; 16],
}

impl Form {
    #[inline(always)]
    fn fitting(&self, bytes: &[u8]) -> u64 {
        let simd = Baseline;
        simd.at_most(simd.xor(simd.load(bytes), simd.load(&self.pattern)), simd.load(&self.limits))
    }
}

/// A digit stands for any digit up to itself.
const LONGEST: &[u8] = b"99991939-29:59:59.999999999999";
/// A bit for each length that a timestamp may have.
const LENGTHS: u32 = 1 << 17 | 1 << 21 | 1 << 24 | 1 << 27 | 1 << 30;
const ANY_LENGTHS: u32 = 1 << 17 | u32::MAX << 19;

/// The form of the 16 bytes from each position on.
static FORMS: [Form; LONGEST.len() - 15] = {
    let (mut forms, mut cell) = ([Form { pattern: [0; 16], limits: [0; 16] }; _], 0);
    while cell < forms.len() * 16 {
        let (form, index, byte) = (&mut forms[cell / 16], cell % 16, LONGEST[cell / 16 + cell % 16]);
        (form.pattern[index], form.limits[index]) = if byte.is_ascii_digit() { (b'0', byte - b'0') } else { (byte, 0) };
        cell += 1;
    }
    forms
};

const FIRST_DAY: u16 = u16::from_be_bytes(*b"01");

/// The bits of a month's two digits that can differ.
const MONTH_BITS: usize = 0x010f;

/// By those bits: how far the text of the month's last day lies after [`FIRST_DAY`], plus one. Months that do not
/// exist have 0.
static DAY_LIMITS: [u16; MONTH_BITS + 1] = {
    let (mut limits, mut month) = ([0; _], 1);
    while month <= 12 {
        let days = calendar::days_in_month(1, month) as u8;
        let last_day = u16::from_be_bytes([b'0' + days / 10, b'0' + days % 10]);
        limits[(month / 10 * 256 + month % 10) as usize] = last_day - FIRST_DAY + 1;
        month += 1;
    }
    limits
};

/// Whether it is a timestamp, and neither on 29 February nor in a leap second.
#[inline(always)]
pub(crate) fn is_usual(text: &[u8], any_decimals: bool) -> bool {
    let lengths = if any_decimals { ANY_LENGTHS } else { LENGTHS };
    // Where its last 16 bytes begin. The shifts bring down the bit of its whole length.
    let ending = text.len().wrapping_sub(16);
    if ending >= FORMS.len() || lengths >> 16 >> ending & 1 == 0 {
        return false;
    }
    if FORMS[0].fitting(&text[..16]) & FORMS[ending].fitting(&text[ending..]) != Baseline::ALL {
        return false;
    }
    // Two digits, read with the first one high, compare as their number does.
    //
    //   text     2 0 2 6 1 2 2 1 - 0 9 : ..
    //   word           6 1 2 2 1 - 0 9
    //   holds            M M D D   h h     from the bits 40, 24 and 0 up
    let word = word::at(text, 3).swap_bytes();
    let (month, day, hour) = ((word >> 40) as usize, (word >> 24) as u16, word as u16);
    day.wrapping_sub(FIRST_DAY) < DAY_LIMITS[month & MONTH_BITS] && hour < u16::from_be_bytes(*b"24")
}

#[cfg(test)]
mod tests {
    use super::super::time::is_timestamp;
    use super::*;

    #[test]
    fn agrees_with_the_plain_check_on_every_change_of_one_byte() {
        for whole in
            [b"20261231-23:59:59.123456789012", b"20230228-10:00:09.000000000000", b"20240430-19:07:50.999999999999"]
        {
            for length in 0..=whole.len() {
                for (at, byte) in (0..length).flat_map(|at| (0..=u8::MAX).map(move |byte| (at, byte))) {
                    let mut text = whole[..length].to_vec();
                    text[at] = byte;
                    let is_leap = text.get(4..8) == Some(b"0229") || text.get(15..17) == Some(b"60");
                    for any_decimals in [false, true] {
                        let is_right = is_timestamp(&text, any_decimals) && !is_leap;
                        assert_eq!(is_usual(&text, any_decimals), is_right, "{}", text.escape_ascii());
                    }
                }
            }
        }
    }
}
