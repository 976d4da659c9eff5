//! Why a message was refused. Finding a fault allocates nothing; its words are made when asked for.

mod breach;
mod early_end;
mod garbled;
mod invalid;
mod version;

use std::fmt;

pub(crate) use breach::{Breach, Detail};
pub(crate) use version::unknown_default;

use crate::frame::Garble;
use crate::level::Level;
use crate::message::Message;
use crate::rule::{RejectReason, Rule};
use crate::value::Text;
use crate::wire::FIXT;

/// The most bytes of a value that a sentence quotes.
const QUOTED: usize = 64;

/// The first rule that a message breaks.
///
/// It displays as a sentence that is safe on a terminal:
///
/// ```
/// use fixcross::{Decoder, Rule};
///
/// let mut decoder = Decoder::new();
/// let mut feed = decoder.feed(b"8=FIX.4.4\x019=12\x0135=s\x01549=Z1\x0110=127\x01");
/// let fault = feed.next().unwrap().fault().unwrap();
/// assert_eq!((fault.rule(), fault.tag(), fault.position()), (Rule::BadFormat, Some(549), 20));
/// assert_eq!(fault.to_string(), r#"CrossType (549) is "Z1"; expected an integer that fits in 64 bits"#);
/// ```
#[derive(Clone, Copy)]
pub struct Fault<'a>(Kind<'a>);

#[derive(Clone, Copy)]
enum Kind<'a> {
    Invalid(Message<'a>, Breach),
    Garbled { bytes: &'a [u8], offset: u64, garble: Garble },
    Stated { message: Option<Message<'a>>, rule: Rule, tag: u32, text: &'a str },
}

/// One step on the way from the top level of a message to a field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct EntryRef {
    /// The tag that counts the group.
    pub count_tag: u32,
    /// Which of its entries, counting from 1.
    pub number: u32,
}

impl<'a> Fault<'a> {
    #[inline]
    pub(crate) fn invalid(message: Message<'a>, breach: Breach) -> Self {
        Fault(Kind::Invalid(Message { is_valid_cross: false, ..message }, breach))
    }

    #[inline]
    pub(crate) fn garbled(bytes: &'a [u8], offset: u64, garble: Garble) -> Self {
        Fault(Kind::Garbled { bytes, offset, garble })
    }

    /// A fault that a reader of another form, such as FIXML, has found, and that the wire form cannot
    /// show. `message` is what could be read; without one the fault is a garbled message's.
    pub fn stated(message: Option<Message<'a>>, rule: Rule, tag: Option<u32>, text: &'a str) -> Self {
        let message = message.map(|message| Message { is_valid_cross: false, ..message });
        Fault(Kind::Stated { message, rule, tag: tag.unwrap_or(0), text })
    }

    /// The rule.
    #[inline]
    pub fn rule(&self) -> Rule {
        match self.0 {
            Kind::Invalid(_, breach) => breach.rule,
            Kind::Garbled { garble, .. } => garble.rule(),
            Kind::Stated { rule, .. } => rule,
        }
    }

    /// The tag at fault, unless the message is garbled or the tag malformed.
    pub fn tag(&self) -> Option<u32> {
        let (Kind::Invalid(_, Breach { tag, .. }) | Kind::Stated { tag, .. }) = self.0 else { return None };
        (tag != 0).then_some(tag)
    }

    /// The group entries around the fault, outermost first.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = EntryRef> + DoubleEndedIterator + use<> {
        let (mut path, mut depth) = ([EntryRef::default(); Level::MAX_DEPTH], 0);
        if let Kind::Invalid(Message { fields, .. }, breach) = self.0 {
            for (level, row) in fields.levels()[..=breach.row as usize].iter().zip(0usize..) {
                let was_outside = level.depth() > std::mem::replace(&mut depth, level.depth());
                if was_outside {
                    path[depth - 1] = EntryRef { count_tag: fields.tag(row - 1), number: 0 };
                }
                if level.starts_entry() {
                    path[depth - 1].number += 1;
                }
            }
        }
        path.into_iter().take(depth)
    }

    /// The byte of the message at which the faulty field starts. For an absent field it is the start of
    /// the entry that lacks it, or 0.
    pub fn position(&self) -> usize {
        match self.0 {
            Kind::Invalid(message, breach) => message.fields.position(breach.row as usize),
            Kind::Garbled { bytes, garble, .. } => garbled::position(bytes, garble),
            Kind::Stated { .. } => 0,
        }
    }

    /// [`position`](Self::position) as an offset in the stream.
    pub fn offset(&self) -> u64 {
        self.message_offset().wrapping_add(self.position() as u64)
    }

    /// The value that was found, unless the field is absent.
    pub fn found(&self) -> Option<&'a [u8]> {
        match self.0 {
            Kind::Invalid(message, breach) => (!breach.is_absent).then(|| message.value(breach.row as usize)),
            Kind::Garbled { bytes, garble, .. } => garbled::found(bytes, garble),
            Kind::Stated { .. } => None,
        }
    }

    /// The reason that a FIX engine gives, unless the message is garbled and so goes unanswered.
    pub fn reject_reason(&self) -> Option<RejectReason> {
        const UNSUPPORTED_APPLICATION_VERSION: u32 = 18;
        match self.0 {
            _ if self.rule() == Rule::Version
                && self.message().is_some_and(|it| it.begin_string() == FIXT.as_bytes()) =>
            {
                Some(RejectReason::Session(UNSUPPORTED_APPLICATION_VERSION))
            }
            Kind::Stated { message: None, .. } => None,
            _ => self.rule().reject_reason(),
        }
    }

    /// The split message, unless it is garbled.
    #[inline]
    pub fn message(&self) -> Option<Message<'a>> {
        match self.0 {
            Kind::Invalid(message, _) => Some(message),
            Kind::Garbled { .. } => None,
            Kind::Stated { message, .. } => message,
        }
    }

    #[inline]
    pub(crate) fn bytes(&self) -> &'a [u8] {
        match self.0 {
            Kind::Garbled { bytes, .. } => bytes,
            _ => self.message().map_or(&[], |message| message.bytes),
        }
    }

    #[inline]
    pub(crate) fn message_offset(&self) -> u64 {
        match self.0 {
            Kind::Garbled { offset, .. } => offset,
            _ => self.message().map_or(0, |message| message.offset),
        }
    }
}

impl fmt::Display for Fault<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Kind::Invalid(message, breach) => invalid::describe(self, message, breach, f),
            Kind::Garbled { bytes, garble, .. } => garbled::describe(bytes, garble, f),
            Kind::Stated { text, .. } => write!(f, "{}", Text::new(text.as_bytes())),
        }
    }
}

impl fmt::Debug for Fault<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at byte {}: {self}", self.rule(), self.position())
    }
}

impl std::error::Error for Fault<'_> {}

/// A value in quotes, cut short if it is long.
struct Quoted<'a>(&'a [u8]);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.len() <= QUOTED {
            return write!(f, "\"{}\"", Text::new(self.0));
        }
        let is_continuation = |at: &usize| self.0[*at] & 0xc0 == 0x80;
        let end = (QUOTED - 3..=QUOTED).rfind(|at| !is_continuation(at)).unwrap_or(QUOTED);
        write!(f, "\"{}...\" ({} bytes)", Text::new(&self.0[..end]), self.0.len())
    }
}
