//! A split message, read by tag.

mod field;
mod group;
mod owned;
mod typed;

use std::fmt;

pub use field::Field;
pub use group::{Entry, Group};
pub use owned::OwnedMessage;
pub use typed::WrongType;

use crate::dictionary::Dictionary;
use crate::split::Fields;
use crate::value::{FromValue, Text};
use crate::version::Version;

/// A well-framed message, borrowed from the decoder and its input.
///
/// Groups and sections are known only if a dictionary defines its type. Otherwise every field after
/// MsgType is in the body and in no group.
#[derive(Clone, Copy)]
pub struct Message<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) fields: &'a Fields,
    pub(crate) dictionary: Option<&'a Dictionary>,
    pub(crate) offset: u64,
    /// Set by the typed views, so that an owned copy can give them again.
    pub(crate) is_valid_cross: bool,
}

impl<'a> Message<'a> {
    /// The message as it was sent, from `8=` to its last SOH.
    #[inline]
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// Where it starts in its stream.
    #[inline]
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// BeginString (8).
    #[inline]
    pub fn begin_string(&self) -> &'a [u8] {
        self.value(0)
    }

    /// MsgType (35).
    #[inline]
    pub fn msg_type(&self) -> &'a [u8] {
        self.value(Fields::MSG_TYPE)
    }

    /// The dictionary that it was read with, if its version has one.
    #[inline]
    pub fn dictionary(&self) -> Option<&'a Dictionary> {
        self.dictionary
    }

    /// The standard version that its dictionary is, or is a dialect of.
    #[inline]
    pub fn version(&self) -> Option<Version> {
        self.dictionary?.version()
    }

    /// The value of the first field with this tag that is in no group.
    #[inline]
    pub fn get(&self, tag: u32) -> Option<&'a [u8]> {
        self.row(tag).map(|row| self.value(row))
    }

    /// The entries of the top-level group that this tag counts; none if it is absent.
    #[inline]
    pub fn group(&self, count_tag: u32) -> Group<'a> {
        Group::after(*self, self.row(count_tag), 1)
    }

    /// Every field at every depth, as sent, from BeginString to CheckSum.
    #[inline]
    pub fn fields(&self) -> impl ExactSizeIterator<Item = Field<'a>> + DoubleEndedIterator + Clone + use<'a> {
        let message = *self;
        (0..self.fields.len()).map(move |row| Field::at(message, row))
    }

    /// A copy that outlives the decoder and can go to another thread. This allocates.
    pub fn to_owned(&self) -> OwnedMessage {
        OwnedMessage::new(*self)
    }

    #[inline]
    pub(crate) fn value(&self, row: usize) -> &'a [u8] {
        self.fields.value(self.bytes, row)
    }

    /// [`get`](Self::get) for the typed views.
    #[inline(always)]
    pub(crate) fn typed<T: FromValue<'a>>(&self, tag: u32) -> Option<T> {
        self.typed_value(self.row(tag)?)
    }

    #[inline(always)]
    fn typed_value<T: FromValue<'a>>(&self, row: usize) -> Option<T> {
        let span = self.fields.span(row);
        T::from_end_of(self.bytes.get(..span.end)?, span.start)
    }

    /// The row of a field at the top level, unless its value is empty: the rules count that as absent.
    #[inline]
    pub(crate) fn row_with_value(&self, tag: u32) -> Option<usize> {
        self.row(tag).filter(|&row| !self.value(row).is_empty())
    }

    #[inline(always)]
    pub(crate) fn row(&self, tag: u32) -> Option<usize> {
        // Most crosses have fewer fields.
        self.fields.find::<64>(0..self.fields.len(), 0, tag)
    }
}

impl fmt::Debug for Message<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.fields().map(|field| (field.tag(), Text::new(field.value())))).finish()
    }
}
