//! Repeating groups, found from the fields' levels.

use std::fmt;

use super::{Field, Message};
use crate::value::{FromValue, Text};

/// The entries of a repeating group.
#[derive(Clone, Debug)]
pub struct Group<'a> {
    message: Message<'a>,
    /// Where the next entry starts, if the field there starts one at `depth`.
    row: usize,
    depth: usize,
}

impl<'a> Group<'a> {
    #[inline]
    pub(super) fn after(message: Message<'a>, count_row: Option<usize>, depth: usize) -> Self {
        Group { message, row: count_row.map_or(0, |row| row + 1), depth }
    }
}

impl<'a> Iterator for Group<'a> {
    type Item = Entry<'a>;

    #[inline]
    fn next(&mut self) -> Option<Entry<'a>> {
        self.message.fields.levels().get(self.row).filter(|level| level.has_depth(self.depth))?;
        let entry = Entry::at(self.message, self.row, self.depth);
        self.row = entry.end as usize;
        Some(entry)
    }
}

impl std::iter::FusedIterator for Group<'_> {}

/// One entry of a repeating group.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub(super) message: Message<'a>,
    start: u32,
    end: u32,
    depth: usize,
}

impl<'a> Entry<'a> {
    /// The entry whose first field is in this row.
    #[inline]
    pub(crate) fn at(message: Message<'a>, start: usize, depth: usize) -> Self {
        Entry { message, start: start as u32, end: message.fields.entry_end(start, depth) as u32, depth }
    }

    /// The value of this entry's own field with this tag.
    #[inline]
    pub fn get(&self, tag: u32) -> Option<&'a [u8]> {
        self.row(tag).map(|row| self.message.value(row))
    }

    /// The entries of the group within this entry that this tag counts; none if it is absent.
    #[inline]
    pub fn group(&self, count_tag: u32) -> Group<'a> {
        Group::after(self.message, self.row(count_tag), self.depth + 1)
    }

    /// Its fields as sent, with those of the groups within it.
    pub fn fields(&self) -> impl ExactSizeIterator<Item = Field<'a>> + DoubleEndedIterator + Clone + use<'a> {
        let message = self.message;
        (self.start..self.end).map(move |row| Field::at(message, row as usize))
    }

    /// [`get`](Self::get) for the typed views.
    #[inline(always)]
    pub(crate) fn typed<T: FromValue<'a>>(&self, tag: u32) -> Option<T> {
        self.message.typed_value(self.row(tag)?)
    }

    /// The row of its own field, unless the value is empty: the rules count that as absent.
    #[inline]
    pub(crate) fn row_with_value(&self, tag: u32) -> Option<usize> {
        self.row(tag).filter(|&row| !self.message.value(row).is_empty())
    }

    #[inline]
    pub(crate) fn first_row(&self) -> usize {
        self.start as usize
    }

    #[inline(always)]
    pub(crate) fn row(&self, tag: u32) -> Option<usize> {
        // Most entries have fewer fields.
        self.message.fields.find::<32>(self.first_row()..self.end as usize, self.depth, tag)
    }
}

impl fmt::Debug for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.fields().map(|field| (field.tag(), Text::new(field.value())))).finish()
    }
}
