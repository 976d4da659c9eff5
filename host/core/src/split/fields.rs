//! The fields of one message.

use std::ops::Range;

use super::columns::{ALIGNED_ROW, Columns, Rows, RowsMut, Window};
use super::token;
use crate::frame::Head;
use crate::level::{Level, Section};
use crate::simd::MAX_WIDTH;
use crate::tag;
use crate::word::rarely;

/// Enough for messages of 2 kB, so that a decoder seldom grows.
const FIRST_ROOM: usize = 576;

const FIRST_TAGS: [u16; 3] = [tag::BEGIN_STRING as u16, tag::BODY_LENGTH as u16, tag::MSG_TYPE as u16];
const FIRST_OFFSETS: [u8; 3] = ["|8=".len() as u8, "|9=".len() as u8, "|35=".len() as u8];
const CHECKSUM_OFFSET: u8 = "|10=".len() as u8;

/// Rows 0 to 2 are tags 8, 9 and 35, and the last row is tag 10. A field with a malformed tag has tag
/// 0, and all its text as its value.
#[derive(Clone)]
pub(crate) struct Fields(pub(super) Columns);

impl Fields {
    /// The first row after those that the framer has checked.
    pub(crate) const FIRST_INNER: usize = ALIGNED_ROW;
    pub(crate) const MSG_TYPE: usize = 2;

    pub(crate) fn new() -> Self {
        Fields(Columns::with_room(FIRST_ROOM))
    }

    /// The bytes that its columns take.
    #[inline]
    pub(crate) fn memory(&self) -> usize {
        self.0.room() * Columns::ROW_BYTES
    }

    /// A copy with no spare rows.
    pub(crate) fn trimmed(&self) -> Self {
        let mut copy = Fields(Columns::with_room(self.len()));
        copy.copy_from(self);
        copy
    }

    /// Becomes a copy of `source`, in the memory that it has.
    pub(crate) fn copy_from(&mut self, source: &Fields) {
        self.0.set_len(source.len());
        let (from, to) = (source.0.rows(), self.0.rows_mut());
        to.short_tags.copy_from_slice(from.short_tags);
        to.long_tags.copy_from_slice(from.long_tags);
        to.offsets.copy_from_slice(from.offsets);
        to.ends.copy_from_slice(from.ends);
        to.tokens.copy_from_slice(from.tokens);
        to.levels.copy_from_slice(from.levels);
    }

    /// Makes room for `len` rows, and fills in those that the framer has found at the start.
    #[inline(always)]
    pub(super) fn open(&mut self, head: Head, len: usize) {
        self.0.set_len(len);
        let RowsMut { short_tags, offsets, ends, .. } = self.0.window_mut(0);
        short_tags[..Self::FIRST_INNER].copy_from_slice(&FIRST_TAGS);
        offsets[..Self::FIRST_INNER].copy_from_slice(&FIRST_OFFSETS);
        ends[..Self::FIRST_INNER].copy_from_slice(&head.ends());
    }

    /// Ends the message with CheckSum, in this row.
    #[inline(always)]
    pub(super) fn close(&mut self, head: Head, row: usize) {
        let RowsMut { short_tags, offsets, ends, tokens, .. } = self.0.rows_mut();
        (short_tags[row], tokens[row]) = (short_tag(tag::CHECKSUM), token::DIGITS);
        (offsets[row], ends[row]) = (CHECKSUM_OFFSET, head.length() as u32 - 1);
        self.0.set_len(row + 1);
    }

    /// Whether it begins and ends as [`open`](Self::open) and [`close`](Self::close) would have it.
    #[inline(always)]
    pub(super) fn is_framed_by(&self, head: Head) -> bool {
        let Rows { short_tags, befores, offsets, ends, .. } = self.0.rows();
        let Some(last) = self.len().checked_sub(1).filter(|&last| last >= Self::FIRST_INNER) else { return false };
        short_tags.starts_with(&FIRST_TAGS)
            && offsets.starts_with(&FIRST_OFFSETS)
            && ends.starts_with(&head.ends())
            && (short_tags[last], offsets[last]) == (short_tag(tag::CHECKSUM), CHECKSUM_OFFSET)
            && (befores[last], ends[last] as usize) == (head.trailer - 1, head.length() - 1)
    }

    /// `offset` leads from the end of the row before to the value, and `end` is the position of its SOH.
    #[inline(always)]
    pub(super) fn set(&mut self, row: usize, tag: u32, offset: u8, end: usize, token: u8) {
        self.set_tag(row, tag);
        let RowsMut { offsets, ends, tokens, .. } = self.0.rows_mut();
        (offsets[row], ends[row], tokens[row]) = (offset, end as u32, token);
    }

    #[inline(always)]
    pub(super) fn set_tag(&mut self, row: usize, tag: u32) {
        let RowsMut { short_tags, long_tags, .. } = self.0.rows_mut();
        short_tags[row] = short_tag(tag);
        if short_tag(tag) == u16::MAX {
            long_tags[row] = tag;
        }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// The rows between MsgType and CheckSum.
    #[inline(always)]
    pub(crate) fn inner(&self) -> Range<usize> {
        Self::FIRST_INNER..self.len() - 1
    }

    #[inline(always)]
    pub(crate) fn tag(&self, row: usize) -> u32 {
        let Rows { short_tags, long_tags, .. } = self.0.rows();
        if short_tags[row] < u16::MAX {
            return short_tags[row].into();
        }
        rarely();
        long_tags[row]
    }

    #[inline(always)]
    pub(crate) fn short_tag(&self, row: usize) -> u16 {
        self.0.rows().short_tags[row]
    }

    #[inline(always)]
    pub(crate) fn short_tags(&self) -> &[u16] {
        self.0.rows().short_tags
    }

    /// The tags from this row on.
    #[inline(always)]
    pub(crate) fn tags_from(&self, row: usize) -> impl Iterator<Item = u32> + Clone {
        (row..self.len()).map(|row| self.tag(row))
    }

    #[inline(always)]
    pub(crate) fn levels(&self) -> &[Level] {
        self.0.rows().levels
    }

    #[inline(always)]
    pub(crate) fn is_data(&self, row: usize) -> bool {
        self.token(row) == token::DATA
    }

    #[inline(always)]
    pub(crate) fn token(&self, row: usize) -> u8 {
        self.0.rows().tokens[row]
    }

    /// The position of the value's first byte, and of its SOH.
    #[inline(always)]
    pub(crate) fn span(&self, row: usize) -> Range<usize> {
        let Rows { befores, offsets, ends, .. } = self.0.rows();
        befores[row].wrapping_add(offsets[row].into()) as usize..ends[row] as usize
    }

    #[inline(always)]
    pub(crate) fn value<'a>(&self, message: &'a [u8], row: usize) -> &'a [u8] {
        message.get(self.span(row)).unwrap_or_default()
    }

    /// The position of a field's first byte.
    #[inline(always)]
    pub(crate) fn position(&self, row: usize) -> usize {
        self.0.rows().befores[row].wrapping_add(1) as usize
    }

    /// The first row with this tag, at any depth.
    #[inline]
    pub(crate) fn row_of(&self, tag: u32) -> Option<usize> {
        if short_tag(tag) < u16::MAX {
            return self.short_tags().iter().position(|&found| found == short_tag(tag));
        }
        self.tags_from(0).position(|found| found == tag)
    }

    #[inline(always)]
    pub(crate) fn window(&self, row: usize) -> Window<'_> {
        self.0.window(row)
    }

    /// The levels from this row on, for the validator to write.
    #[inline(always)]
    pub(crate) fn levels_mut(&mut self, row: usize) -> &mut [u8; MAX_WIDTH] {
        self.0.levels_mut(row)
    }

    #[inline(always)]
    pub(crate) fn place_checksum(&mut self) {
        self.set_level(self.len() - 1, Level::new(Section::Trailer, 0, false));
    }

    #[inline]
    pub(crate) fn set_level(&mut self, row: usize, level: Level) {
        self.0.rows_mut().levels[row] = level;
    }

    #[inline(always)]
    pub(crate) fn short_tags_and_levels(&mut self, rows: Range<usize>) -> (&[u16], &mut [Level]) {
        let RowsMut { short_tags, levels, .. } = self.0.rows_mut();
        (&short_tags[rows.clone()], &mut levels[rows])
    }

    /// Puts every inner field in the body and in no group.
    #[inline]
    pub(crate) fn flatten(&mut self) {
        let rows = self.inner();
        self.0.rows_mut().levels[rows].fill(Level::new(Section::Body, 0, false));
        self.place_checksum();
    }
}

/// A tag in 16 bits. All larger ones share the last value.
#[inline(always)]
pub(crate) fn short_tag(tag: u32) -> u16 {
    tag.min(u16::MAX.into()) as u16
}
