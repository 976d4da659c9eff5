//! The fields of one message.

use std::ops::Range;

use super::columns::{ALIGNED_ROW, Columns, Rows, RowsMut, Window};
use super::token;
use crate::frame::Head;
use crate::level::{Level, Section};
use crate::simd::MAX_WIDTH;
use crate::tag;
use crate::wire::TRAILER_LENGTH;

/// Enough for messages of 2 kB, so that a decoder seldom grows.
const FIRST_ROOM: usize = 576;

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
        to.tags.copy_from_slice(from.tags);
        to.starts.copy_from_slice(from.starts);
        to.ends.copy_from_slice(from.ends);
        to.short_tags.copy_from_slice(from.short_tags);
        to.tokens.copy_from_slice(from.tokens);
        to.levels.copy_from_slice(from.levels);
    }

    /// The tags, starts and ends of the three fields that the framer has found.
    #[inline(always)]
    pub(super) fn first_rows(Head { begin_end, length_end, type_end, .. }: Head) -> [[u32; Self::FIRST_INNER]; 3] {
        [
            [tag::BEGIN_STRING, tag::BODY_LENGTH, tag::MSG_TYPE],
            [2, begin_end + 3, length_end + 4],
            [begin_end, length_end, type_end],
        ]
    }

    /// Begins a message with those.
    #[inline(always)]
    pub(super) fn open(&mut self, head: Head) {
        self.0.set_len(Self::FIRST_INNER);
        let [first_tags, first_starts, first_ends] = Self::first_rows(head);
        let RowsMut { tags, starts, ends, short_tags, .. } = self.0.rows_mut();
        tags.copy_from_slice(&first_tags);
        short_tags.copy_from_slice(&first_tags.map(short_tag));
        starts.copy_from_slice(&first_starts);
        ends.copy_from_slice(&first_ends);
    }

    #[inline(always)]
    pub(super) fn close(&mut self, head: Head) {
        let trailer = head.trailer as usize;
        self.push(tag::CHECKSUM, trailer + 3..trailer + TRAILER_LENGTH - 1, token::DIGITS);
    }

    #[inline(always)]
    pub(super) fn push(&mut self, tag: u32, value: Range<usize>, token: u8) {
        let row = self.len();
        self.0.set_len(row + 1);
        let RowsMut { tags, starts, ends, short_tags, tokens, .. } = self.0.rows_mut();
        (tags[row], short_tags[row], tokens[row]) = (tag, short_tag(tag), token);
        (starts[row], ends[row]) = (value.start as u32, value.end as u32);
    }

    #[inline(always)]
    pub(super) fn set_tag(&mut self, row: usize, tag: u32) {
        let RowsMut { tags, short_tags, .. } = self.0.rows_mut();
        (tags[row], short_tags[row]) = (tag, short_tag(tag));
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
    pub(crate) fn tags(&self) -> &[u32] {
        self.0.rows().tags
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
        let Rows { starts, ends, .. } = self.0.rows();
        starts[row] as usize..ends[row] as usize
    }

    #[inline(always)]
    pub(crate) fn value<'a>(&self, message: &'a [u8], row: usize) -> &'a [u8] {
        message.get(self.span(row)).unwrap_or_default()
    }

    /// The position of a field's first byte.
    #[inline(always)]
    pub(crate) fn position(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |before| self.0.rows().ends[before] as usize + 1)
    }

    /// The first row with this tag, at any depth.
    #[inline]
    pub(crate) fn row_of(&self, tag: u32) -> Option<usize> {
        self.tags().iter().position(|&found| found == tag)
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
