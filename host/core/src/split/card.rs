//! Fields from the descriptors that a card wrote.

use std::fmt;

use super::columns::RowsMut;
use super::fields::{Fields, short_tag};
use crate::frame::Head;

/// A card's account of one message, for [`Decoder::feed_split`](crate::Decoder::feed_split).
#[derive(Clone, Copy, Debug)]
pub struct Split<'a> {
    /// One for each field. Bits 15:0 are the stream position of the value, bits 31:16 that of its SOH,
    /// bits 39:32 the value's token and bits 63:40 the tag.
    pub descriptors: &'a [u64],
    /// The stream position of the message's first byte, modulo 65,536.
    pub origin: u16,
    /// The XOR of both halves of every descriptor, as the card computed it.
    pub digest: u32,
}

/// Why a [`Split`] was not used. The decoder is as it was, so feed it the same bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SplitRefused {
    /// The descriptors do not fit the bytes: the card is at fault.
    Inconsistent,
    /// Software must decide: the decoder holds earlier bytes, or the message is beyond its limits, or it has a
    /// data field that the card did not know.
    Busy,
}

impl fmt::Display for SplitRefused {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Inconsistent => "the card's descriptors do not fit the message",
            Self::Busy => "the message must be split in software",
        })
    }
}

impl std::error::Error for SplitRefused {}

/// What unpacking found out about the descriptors.
pub(crate) struct Tiling {
    digest: u32,
    /// Whether each value starts 1 to 255 bytes after the one before it ended, and ends no earlier.
    ascends: bool,
}

impl Tiling {
    #[inline]
    pub(super) fn new(xor_of_descriptors: u64, ascends: bool) -> Self {
        Tiling { digest: (xor_of_descriptors >> 32 ^ xor_of_descriptors) as u32, ascends }
    }

    /// Whether the unpacked fields lie inside the message and agree with its frame.
    #[inline]
    pub(super) fn fits(self, split: Split<'_>, head: Head, fields: &Fields) -> bool {
        self.ascends && self.digest == split.digest && fields.is_framed_by(head)
    }
}

/// Spreads the descriptors over the columns.
#[inline(always)]
pub(super) fn unpack(split: Split<'_>, fields: &mut Fields) -> Tiling {
    fields.0.set_len(split.descriptors.len());
    let RowsMut { short_tags, long_tags, offsets, ends, tokens, .. } = fields.0.rows_mut();
    let (mut digest, mut ascends, mut before) = (0, true, u32::MAX);
    for (row, &descriptor) in split.descriptors.iter().enumerate() {
        let position = |shift: u32| u32::from(((descriptor >> shift) as u16).wrapping_sub(split.origin));
        let (start, end) = (position(0), position(16));
        let (tag, offset) = ((descriptor >> 40) as u32, start.wrapping_sub(before));
        (short_tags[row], long_tags[row], tokens[row]) = (short_tag(tag), tag, (descriptor >> 32) as u8);
        (offsets[row], ends[row]) = (offset as u8, end);
        ascends &= (1..=255).contains(&offset) & (start <= end);
        digest ^= descriptor;
        before = end;
    }
    Tiling::new(digest, ascends)
}
