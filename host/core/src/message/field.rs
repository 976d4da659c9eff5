//! One field in its place.

use super::Message;
use crate::level::{Level, Section};

/// A field of a [`Message`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field<'a> {
    value: &'a [u8],
    tag: u32,
    offset: u32,
    level: Level,
    is_data: bool,
}

impl<'a> Field<'a> {
    #[inline(always)]
    pub(crate) fn at(message: Message<'a>, row: usize) -> Self {
        let fields = message.fields;
        Field {
            value: message.value(row),
            tag: fields.tag(row),
            offset: fields.position(row) as u32,
            level: fields.levels()[row],
            is_data: fields.is_data(row),
        }
    }

    /// Its tag, or 0 if that is malformed.
    #[inline]
    pub fn tag(&self) -> u32 {
        self.tag
    }

    /// Its value as sent; the whole field if its tag is malformed.
    #[inline]
    pub fn value(&self) -> &'a [u8] {
        self.value
    }

    /// Where its tag starts in the message.
    #[inline]
    pub fn offset(&self) -> usize {
        self.offset as usize
    }

    /// How many groups are around it. It exceeds the previous field's by one at most: that field is
    /// then the group's count, and this one starts an entry.
    #[inline]
    pub fn depth(&self) -> usize {
        self.level.depth()
    }

    /// Whether it is the first field of a group entry.
    #[inline]
    pub fn starts_entry(&self) -> bool {
        self.level.starts_entry()
    }

    /// The part of the message that it belongs to.
    #[inline]
    pub fn section(&self) -> Section {
        self.level.section()
    }

    /// Whether it was split by the length in the field before it, and so may hold any byte.
    #[inline]
    pub fn is_data(&self) -> bool {
        self.is_data
    }
}
