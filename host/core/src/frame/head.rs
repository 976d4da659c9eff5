//! The first three fields of a message, which say where it ends and what it is.

use super::Garble;
use crate::wire::{SOH, START, TRAILER_LENGTH};
use crate::word;

/// The longest BeginString field that is looked through for its SOH.
const LONGEST_BEGIN: usize = 64;
/// The most digits of a BodyLength, leading zeros included.
const LONGEST_LENGTH: usize = 1024;

/// Positions in a well-framed message. Each `_end` is that of a field's SOH.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Head {
    pub(crate) begin_end: u32,
    pub(crate) length_end: u32,
    pub(crate) type_end: u32,
    /// Where `10=` is.
    pub(crate) trailer: u32,
}

impl Head {
    #[inline]
    pub(crate) fn length(self) -> usize {
        self.trailer as usize + TRAILER_LENGTH
    }

    /// Where its three fields end.
    #[inline(always)]
    pub(crate) fn ends(self) -> [u32; 3] {
        [self.begin_end, self.length_end, self.type_end]
    }

    #[inline(always)]
    pub(crate) fn msg_type(self, message: &[u8]) -> &[u8] {
        &message[self.length_end as usize + 4..self.type_end as usize]
    }

    /// The frame and stated CheckSum of a whole message that begins in the usual way: a BeginString of
    /// seven or eight bytes, at most four digits of BodyLength, and a MsgType of one byte.
    #[inline(always)]
    pub(crate) fn usual(bytes: &[u8], max_body_length: usize) -> Option<(Head, u32)> {
        let first: &[u8; 32] = bytes.first_chunk()?;
        let four_at = |at: usize| word::at(first, at) as u32;
        // The BeginStrings of FIX 4 differ in their last digit alone, which the XOR leaves in the low byte.
        let is_fix_4 = first.starts_with(b"8=FIX.4.") && four_at(8) ^ u32::from_le_bytes(*b"0\x019=") <= 9;
        let begin_end = if is_fix_4 { 9 } else { first.starts_with(b"8=FIXT.1.1\x019=").then_some(10)? };
        let (body_length, digits) = word::leading_number(four_at(begin_end + 3))?;
        let length_end = begin_end + 3 + digits;
        let [SOH, b'3', b'5', b'=', msg_type, SOH, ..] = word::at(first, length_end).to_le_bytes() else { return None };
        let trailer = length_end + 1 + body_length as usize;
        let stated = stated_checksum(word::at(bytes, trailer - 1))?;
        let head = Head {
            begin_end: begin_end as u32,
            length_end: length_end as u32,
            type_end: length_end as u32 + 5,
            trailer: trailer as u32,
        };
        (msg_type != SOH && body_length as usize <= max_body_length).then_some((head, stated))
    }

    /// The frame of a whole message with this prelude, if MsgType comes next.
    pub(super) fn after(prelude: Prelude, message: &[u8]) -> Option<Head> {
        let trailer = prelude.trailer();
        let msg_type = message[prelude.length_end + 1..trailer].strip_prefix(b"35=")?;
        let type_end = prelude.length_end + 4 + memchr::memchr(SOH, msg_type).filter(|&length| length > 0)?;
        let Prelude { begin_end, length_end, .. } = prelude;
        Some(Head {
            begin_end: begin_end as u32,
            length_end: length_end as u32,
            type_end: type_end as u32,
            trailer: trailer as u32,
        })
    }
}

/// The number in SOH, `10=`, three digits and SOH.
#[inline(always)]
pub(super) fn stated_checksum(last_bytes: u64) -> Option<u32> {
    let digits = (last_bytes >> 32) as u32 ^ u32::from_le_bytes(*b"000\x01");
    // Adding 6 carries into the high half of a byte that is above 9.
    let is_sound = (digits | digits.wrapping_add(0x0006_0606)) & 0xfff0_f0f0 == 0;
    let [hundreds, tens, ones, _] = digits.to_le_bytes().map(u32::from);
    (is_sound && (last_bytes as u32).to_le_bytes() == *b"\x0110=").then_some(hundreds * 100 + tens * 10 + ones)
}

/// BeginString and BodyLength.
#[derive(Clone, Copy)]
pub(crate) struct Prelude {
    pub(crate) begin_end: usize,
    pub(crate) length_end: usize,
    /// Saturates.
    pub(crate) body_length: usize,
}

impl Prelude {
    /// Reads bytes that begin with `8=FIX`. `None` means that more are needed.
    pub(crate) fn read(bytes: &[u8]) -> Option<Result<Prelude, Garble>> {
        // An `=` shows that another message began before this BeginString ended.
        let ends_begin = |at: usize| bytes.get(at).is_none_or(|&byte| byte == SOH || byte == b'=');
        let begin_end = (START.len()..LONGEST_BEGIN).find(|&at| ends_begin(at)).unwrap_or(LONGEST_BEGIN);
        for (at, expected) in (begin_end..).zip(*b"\x019=") {
            if *bytes.get(at)? != expected {
                return Some(Err(Garble::LengthNotSecond));
            }
        }
        let digits = &bytes[begin_end + 3..];
        let count = digits.iter().take(LONGEST_LENGTH).take_while(|byte| byte.is_ascii_digit()).count();
        if *digits.get(count)? != SOH || count == 0 {
            return Some(Err(Garble::LengthNotNumber));
        }
        let append = |number: usize, digit: &u8| number.saturating_mul(10).saturating_add(usize::from(digit - b'0'));
        Some(Ok(Prelude {
            begin_end,
            length_end: begin_end + 3 + count,
            body_length: digits[..count].iter().fold(0, append),
        }))
    }

    pub(crate) fn trailer(self) -> usize {
        (self.length_end + 1).saturating_add(self.body_length)
    }
}
