//! The way through one piece of a stream.

use std::fmt;

use super::Decoder;
use crate::fault::Fault;
use crate::frame::{Frame, Head, Unread};
use crate::outcome::Outcome;
use crate::simd::{Bytewise, with_simd};
use crate::word::rarely;

/// The fewest bytes that are added to the backlog at a time. Any surplus is given back.
const TOP_UP: usize = 256;

/// The outcomes that some bytes complete, one at a time.
///
/// It is no [`Iterator`], because each outcome borrows tables that the next one reuses: call
/// [`next`](Self::next) in a `while let`, or [`for_each`](Self::for_each). Dropping it early loses
/// nothing; the rest come first in the next feed.
#[must_use = "messages are decoded only as they are asked for"]
pub struct Feed<'a> {
    decoder: &'a mut Decoder,
    input: &'a [u8],
    /// How much of the input has been passed or moved to the backlog.
    taken: usize,
    is_all: bool,
}

impl<'a> Feed<'a> {
    #[inline]
    pub(super) fn new(decoder: &'a mut Decoder, input: &'a [u8], is_all: bool) -> Self {
        Feed { decoder, input, taken: 0, is_all }
    }

    /// The next outcome, or `None` when more bytes are needed.
    #[inline]
    #[allow(clippy::should_implement_trait, reason = "the item borrows from `self`")]
    pub fn next(&mut self) -> Option<Outcome<'_>> {
        if self.taken == self.input.len() && self.decoder.backlog.is_empty() && !self.is_all {
            return None;
        }
        self.dispatch()
    }

    /// Not inlined, so that the validator is compiled once, and not into each caller.
    #[inline(never)]
    fn dispatch(&mut self) -> Option<Outcome<'_>> {
        with_simd!(self.decoder.cpu, |simd| self.next_with(simd))
    }

    /// Frames, splits, sums and validates a whole, well-framed message, with no call between.
    #[inline(always)]
    fn next_with<S: Bytewise>(&mut self, simd: S) -> Option<Outcome<'_>> {
        let rest = &self.input[self.taken..];
        let rest = if let [b'\n', after_line_end @ ..] = rest { after_line_end } else { rest };
        let Decoder { backlog, framer, splitter, fields, fed, .. } = &mut *self.decoder;
        let offset = *fed - rest.len() as u64;
        if backlog.is_empty()
            && offset >= framer.suspect_until
            && let Some((head, stated)) = Head::usual(rest, framer.max_body_length)
            && u32::from(splitter.split(simd, rest, head, fields)) == stated
        {
            let Decoder { checker, fields, origin, after_digit, .. } = &mut *self.decoder;
            (self.taken, *after_digit) = (self.input.len() - rest.len() + head.length(), false);
            return checker.check(simd, &rest[..head.length()], head, offset.wrapping_add(*origin), fields);
        }
        rarely();
        self.next_unusual()
    }

    /// Hands every outcome to a function.
    #[inline]
    pub fn for_each(mut self, mut sink: impl FnMut(Outcome<'_>)) {
        while let Some(outcome) = self.next() {
            sink(outcome);
        }
    }

    /// Deals with anything: noise, damage, and messages that span pieces.
    #[inline(never)]
    fn next_unusual(&mut self) -> Option<Outcome<'_>> {
        let (frame, offset) = self.next_frame()?;
        // After a garbled message the search goes on from its second byte.
        let length = if let Frame::Message(head) = frame { head.length() } else { 1 };
        let Decoder { cpu, backlog, splitter, fields, checker, origin, after_digit, .. } = &mut *self.decoder;
        *after_digit = false;
        let bytes = if backlog.is_empty() {
            self.taken += length;
            &self.input[self.taken - length..]
        } else {
            let start = backlog.pass(length);
            backlog.from(start)
        };
        let offset = offset.wrapping_add(*origin);
        match frame {
            Frame::Message(head) => {
                splitter.split_on(*cpu, bytes, head, fields);
                Some(checker.check_on(*cpu, &bytes[..length], head, offset, fields))
            }
            Frame::Garbled(garble, extent) => Some(Outcome::Garbled(Fault::garbled(&bytes[..extent], offset, garble))),
            Frame::Noise(_) | Frame::Needs(_) => None,
        }
    }

    /// Passes noise up to the next message or garbled message, and returns that with its offset.
    fn next_frame(&mut self) -> Option<(Frame, u64)> {
        let Decoder { backlog, framer, fed, after_digit, .. } = &mut *self.decoder;
        loop {
            // Once the backlog holds only bytes of this input, they are read where they lie.
            if backlog.unread().len() <= self.taken {
                self.taken -= backlog.unread().len();
                backlog.pass(backlog.unread().len());
            }
            let rest = &self.input[self.taken..];
            let bytes = if backlog.is_empty() { rest } else { backlog.unread() };
            if bytes.is_empty() {
                *after_digit &= !self.is_all;
                return None;
            }
            let offset = *fed - (rest.len() + backlog.unread().len()) as u64;
            match framer.next(Unread { bytes, offset, after_digit: *after_digit, is_all: self.is_all }) {
                Frame::Noise(count) => {
                    *after_digit = bytes[count - 1].is_ascii_digit();
                    if backlog.is_empty() {
                        self.taken += count;
                    } else {
                        backlog.pass(count);
                    }
                }
                Frame::Needs(_) if backlog.is_empty() || rest.is_empty() => return None,
                Frame::Needs(wanted) => {
                    let more = &rest[..rest.len().min(TOP_UP.max(wanted - bytes.len()))];
                    backlog.extend(more);
                    self.taken += more.len();
                }
                frame => return Some((frame, offset)),
            }
        }
    }
}

impl Drop for Feed<'_> {
    #[inline]
    fn drop(&mut self) {
        if self.taken < self.input.len() {
            self.decoder.backlog.extend(&self.input[self.taken..]);
        }
    }
}

impl fmt::Debug for Feed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Feed").field("unread", &(self.input.len() - self.taken)).finish_non_exhaustive()
    }
}
