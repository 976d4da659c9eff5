//! The streaming decoder: bytes in any pieces in, outcomes out.

mod backlog;
mod feed;

use std::fmt;

use backlog::Backlog;
pub use feed::Feed;

use crate::config::Config;
use crate::dictionary::Dictionary;
use crate::frame::Framer;
use crate::outcome::Outcome;
use crate::simd::{self, Cpu, with_simd};
use crate::split::{self, DataPairs, Fields, Split, SplitRefused, Splitter, Unpacks};
use crate::validate::Checker;

/// Up to this many bytes, memory is not worth giving back.
const GROWN: usize = 128 << 10;

/// Frames, splits and validates the messages of one byte stream.
///
/// The outcomes are the same wherever the stream is cut into pieces. A message is read where it lies,
/// and copied only if it spans two pieces. The first cross of each version and type in a process compiles
/// its tables. After that, and once a decoder has seen its largest message, it allocates nothing more.
///
/// ```
/// use fixcross::{Decoder, Status};
///
/// let mut decoder = Decoder::new();
/// let mut seen = Vec::new();
/// for piece in [&b"8=FIX.4.4\x019=5\x0135"[..], b"=0\x0110=163\x018=FIX.4"] {
///     decoder.feed(piece).for_each(|outcome| seen.push(outcome.status()));
/// }
/// decoder.finish().for_each(|outcome| seen.push(outcome.status()));
/// assert_eq!(seen, [Status::Other, Status::Garbled]);
/// ```
pub struct Decoder {
    backlog: Backlog,
    framer: Framer,
    cpu: Cpu,
    splitter: Splitter,
    fields: Fields,
    checker: Checker,
    /// How many bytes have been fed.
    fed: u64,
    /// What turns a count of bytes fed into an offset that the user sees.
    origin: u64,
    /// Whether the last byte that has been passed is a digit.
    after_digit: bool,
}

impl Default for Decoder {
    fn default() -> Self {
        Self::new()
    }
}

impl Decoder {
    /// A decoder with the default [`Config`].
    pub fn new() -> Self {
        Self::with_config(&Config::new())
    }

    /// A decoder with these settings.
    pub fn with_config(config: &Config) -> Self {
        Decoder {
            backlog: Backlog::new(),
            framer: Framer::new(config.max_body_length()),
            cpu: config.engine().cpu(),
            splitter: Splitter::new(DataPairs::new(config.data_pairs())),
            fields: Fields::new(),
            checker: Checker::new(config),
            fed: 0,
            origin: 0,
            after_digit: false,
        }
    }

    /// Takes the next bytes of the stream, and gives the outcomes of the messages that they complete.
    #[inline]
    pub fn feed<'a>(&'a mut self, bytes: &'a [u8]) -> Feed<'a> {
        self.fed += bytes.len() as u64;
        Feed::new(self, bytes, false)
    }

    /// Gives the outcomes of whatever is held back, at the end of the stream or at a gap in it. The
    /// decoder can go on afterwards, and remembers the Logons that it has seen.
    pub fn finish(&mut self) -> Feed<'_> {
        Feed::new(self, &[], true)
    }

    /// Takes the next bytes, which are one message that a card has framed, summed and split.
    ///
    /// The descriptors are checked against the message's frame and bounds. The card is trusted for the
    /// CheckSum, the tags and the tokens.
    #[inline]
    pub fn feed_split<'a>(&'a mut self, message: &'a [u8], split: Split<'_>) -> Result<Outcome<'a>, SplitRefused> {
        self.dispatch_split(message, &split)
    }

    /// Not inlined, so that the validator is compiled once, and not into each caller.
    #[inline(never)]
    fn dispatch_split<'a>(&'a mut self, message: &'a [u8], split: &Split<'_>) -> Result<Outcome<'a>, SplitRefused> {
        with_simd!(self.cpu, |simd| self.feed_split_with(simd, message, *split))
    }

    #[inline(always)]
    fn feed_split_with<'a, S: Unpacks>(
        &'a mut self,
        simd: S,
        message: &'a [u8],
        split: Split<'_>,
    ) -> Result<Outcome<'a>, SplitRefused> {
        if !self.backlog.is_empty() {
            return Err(SplitRefused::Busy);
        }
        simd::fetch_as_much_ahead(message);
        let head = match self.framer.whole(message) {
            Some(head) if split::adopt(simd, split, head, &mut self.fields) => head,
            _ if self.framer.may_exceed_limits(message) => return Err(SplitRefused::Busy),
            _ => return Err(SplitRefused::Inconsistent),
        };
        if self.checker.routes.has_unsplit_data(simd, message, &self.fields) {
            return Err(SplitRefused::Busy);
        }
        let offset = self.position();
        self.fed += message.len() as u64;
        self.after_digit = false;
        self.checker.check(simd, message, head, offset, &mut self.fields)
    }

    /// The dictionary that the next message would be read with, if it had this BeginString, this MsgType
    /// and the header fields that `header` gives by tag. The Logons seen so far count.
    pub fn dictionary_for<'v>(
        &mut self,
        begin_string: &[u8],
        msg_type: &[u8],
        header: impl Fn(u32) -> Option<&'v [u8]>,
    ) -> Option<&Dictionary> {
        self.checker.dictionary_for(begin_string, msg_type, header)
    }

    /// Takes note of a Logon under FIXT.1.1 that cannot be fed, such as one in a log whose password was masked.
    /// The messages of its session then get the version that these fields name.
    pub fn remember_logon(&mut self, fields: &[(u32, &[u8])]) {
        self.checker.routes.remember_logon(fields, &mut self.checker.route_state);
    }

    /// How many Logons it has forgotten, since it remembers only the last 4,096. A later message of such a
    /// session is read in the default version, unless it names its own.
    pub fn forgotten_sessions(&self) -> u64 {
        self.checker.route_state.forgotten_sessions()
    }

    /// The bytes of memory that it holds. This grows with the largest message, and with the Logons.
    #[inline]
    pub fn memory(&self) -> usize {
        self.memory_for_messages() + self.checker.route_state.sessions_memory()
    }

    #[inline]
    fn memory_for_messages(&self) -> usize {
        self.backlog.memory()
            + self.framer.memory()
            + self.splitter.memory()
            + self.fields.memory()
            + self.checker.memory()
    }

    /// Gives back the memory that large messages took. Bytes that are held back stay. It costs nothing
    /// unless the decoder has grown, so a server with many connections can call it after every feed.
    #[inline]
    pub fn shrink(&mut self) {
        if self.memory_for_messages() > GROWN + 4 * self.backlog.unread().len() {
            self.shrink_all();
        }
    }

    #[cold]
    fn shrink_all(&mut self) {
        self.backlog.shrink();
        self.framer.shrink();
        self.splitter.shrink();
        self.fields = Fields::new();
        self.checker.shrink();
    }

    /// Whether it holds back no bytes, and so stands between two messages.
    #[inline]
    pub fn is_idle(&self) -> bool {
        self.backlog.is_empty()
    }

    /// The stream offset of the next byte fed.
    #[inline]
    pub fn position(&self) -> u64 {
        self.fed.wrapping_add(self.origin)
    }

    /// Sets the stream offset of the next byte fed, as after a seek. Bytes that are held back move with it.
    pub fn set_position(&mut self, position: u64) {
        self.origin = position.wrapping_sub(self.fed);
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("position", &self.position()).finish_non_exhaustive()
    }
}
