//! Which dictionary a message is read with.

mod application;
mod fixt;
mod further_pairs;
mod key;
mod logon;
mod sessions;

pub(crate) use application::Route;
use application::{Application, Source};
use fixt::Fixt;
use further_pairs::{FurtherPairs, is_length_in_latest};
pub(crate) use key::RouteKey;
use sessions::Sessions;

use crate::config::Config;
use crate::dictionary::Dictionary;
use crate::fault::{Breach, Fault};
use crate::frame::Head;
use crate::message::Message;
use crate::rule::Rule;
use crate::simd::Lanes;
use crate::split::{Fields, Splitter, short_tag};
use crate::tag;
use crate::version::Version;
use crate::wire::FIXT;

const FIXT_START: &[u8] = b"8=FIXT.1.1\x01";

/// Every dictionary that a decoder knows, by BeginString.
pub(crate) struct Routes {
    classic: Vec<Classic>,
    fixt: Fixt,
    further_pairs: FurtherPairs,
}

/// A BeginString that names its version.
struct Classic {
    /// The first 16 bytes of its messages, as far as `mask` selects them.
    start: u128,
    mask: u128,
    application: Application,
}

/// What changes as a stream's messages are routed.
#[derive(Default)]
pub(crate) struct RouteState {
    sessions: Sessions,
    /// For messages that must be split with the further pairs.
    splitter: Option<Box<Splitter>>,
}

impl Routes {
    pub(crate) fn new(config: &Config) -> Self {
        let added = config.dictionaries.iter().cloned().map(Source::Added);
        let all: Vec<Source> = added.chain([Version::Fix44, Version::Fix43].map(Source::Classic)).collect();
        let (mut classic, mut seen) = (Vec::new(), vec![FIXT]);
        for begin_string in all.iter().map(Source::begin_string) {
            if !seen.contains(&begin_string) {
                seen.push(begin_string);
                let own = all.iter().filter(|source| source.begin_string() == begin_string);
                classic.push(Classic::new(begin_string, own.cloned().collect()));
            }
        }
        Routes { classic, fixt: Fixt::new(config), further_pairs: FurtherPairs::new(config) }
    }

    /// Routes the message that `head` frames. If its version has data fields that the splitter did not know,
    /// `fields` is split anew.
    #[inline(always)]
    pub(crate) fn of<S: Lanes>(
        &self,
        simd: S,
        message: &[u8],
        head: Head,
        fields: &mut Fields,
        state: &mut RouteState,
    ) -> Route<'_> {
        if message.starts_with(FIXT_START) {
            return self.under_fixt(simd, message, head, fields, state);
        }
        self.classic(message, head.msg_type(message))
    }

    #[inline(always)]
    fn classic(&self, message: &[u8], msg_type: &[u8]) -> Route<'_> {
        let start = message.first_chunk().map_or(0, |bytes| u128::from_le_bytes(*bytes));
        match self.classic.iter().find(|classic| start & classic.mask == classic.start) {
            Some(classic) => classic.application.route(msg_type),
            None => Route::Unchecked(None),
        }
    }

    #[inline(always)]
    fn under_fixt<S: Lanes>(
        &self,
        simd: S,
        message: &[u8],
        head: Head,
        fields: &mut Fields,
        state: &mut RouteState,
    ) -> Route<'_> {
        let msg_type = head.msg_type(message);
        if msg_type == b"A" {
            self.remember_split_logon(message, fields, state);
        }
        let header = |tag| fields.row_of(tag).map(|row| fields.value(message, row));
        let route = self.fixt.route(
            msg_type,
            #[inline(always)]
            |tag| optional(simd, message, fields, tag),
            header,
            &mut state.sessions,
        );
        let is_latest = route.dictionary().is_some_and(|dictionary| dictionary.version() == Some(Version::FixLatest));
        if is_latest && self.further_pairs.any_unsplit(simd, fields) {
            self.further_pairs.split(message, head, fields, &mut state.splitter);
        }
        route
    }

    #[cold]
    fn remember_split_logon(&self, message: &[u8], fields: &Fields, state: &mut RouteState) {
        let all: Vec<_> = fields.tags_from(0).enumerate().map(|(row, tag)| (tag, fields.value(message, row))).collect();
        self.remember_logon(&all, state);
    }

    /// Takes note of what a Logon with these fields says of its session's version.
    pub(crate) fn remember_logon(&self, fields: &[(u32, &[u8])], state: &mut RouteState) {
        self.fixt.remember(fields, &mut state.sessions);
    }

    /// Whether a card has taken a data field for text, for lack of its pair.
    #[inline(always)]
    pub(crate) fn has_unsplit_data<S: Lanes>(&self, simd: S, message: &[u8], fields: &Fields) -> bool {
        (self.further_pairs.are_in_splitter || message.starts_with(FIXT_START))
            && self.further_pairs.any_unsplit(simd, fields)
    }

    /// The dictionary that a message with these header fields would be read with.
    pub(crate) fn dictionary_for<'v>(
        &self,
        begin_string: &[u8],
        msg_type: &[u8],
        header: impl Fn(u32) -> Option<&'v [u8]>,
        state: &mut RouteState,
    ) -> Option<&Dictionary> {
        if begin_string == FIXT.as_bytes() {
            return self.fixt.route(msg_type, &header, &header, &mut state.sessions).dictionary();
        }
        self.classic(&[b"8=", begin_string, b"\x01", &[0; 16]].concat(), msg_type).dictionary()
    }
}

/// A header field that most messages lack.
#[inline(always)]
fn optional<'m, S: Lanes>(simd: S, message: &'m [u8], fields: &Fields, tag: u32) -> Option<&'m [u8]> {
    if fields.tag(Fields::FIRST_INNER) == tag {
        return Some(fields.value(message, Fields::FIRST_INNER));
    }
    if fields.has_tag(simd, short_tag(tag)) { before_data(message, fields, tag) } else { None }
}

#[inline(never)]
fn before_data<'m>(message: &'m [u8], fields: &Fields, tag: u32) -> Option<&'m [u8]> {
    // What follows the length of a data field that has not been split yet may be its content.
    let row = fields.tags_from(0).position(|found| found == tag || is_length_in_latest(found))?;
    (fields.tag(row) == tag).then(|| fields.value(message, row))
}

impl Classic {
    fn new(begin_string: &str, sources: Vec<Source>) -> Self {
        let field = format!("8={begin_string}\x01");
        let start = field.bytes().rev().fold(0, |start, byte| start << 8 | u128::from(byte));
        Classic { start, mask: u128::MAX >> (128 - 8 * field.len()), application: Application::new(None, sources) }
    }
}

impl RouteState {
    /// The fault of a cross that no dictionary serves.
    #[cold]
    pub(crate) fn version_fault<'a>(&'a mut self, message: Message<'a>) -> Fault<'a> {
        let header = |tag| message.fields.row_of(tag).map(|row| message.value(row));
        if message.bytes.starts_with(FIXT_START)
            && header(tag::APPL_VER_ID).is_none_or(<[u8]>::is_empty)
            && self.sessions.any_departs
            && let Some(default) = self.sessions.of(header).default_for(message.msg_type())
            && default.choice.is_none()
        {
            return Fault::stated(Some(message), Rule::Version, Some(tag::APPL_VER_ID), &default.refusal);
        }
        Fault::invalid(message, Breach::version(message.bytes, message.fields))
    }

    pub(crate) fn forgotten_sessions(&self) -> u64 {
        self.sessions.forgotten
    }

    /// The bytes that the remembered Logons take. They cannot be given back.
    #[inline]
    pub(crate) fn sessions_memory(&self) -> usize {
        self.sessions.memory
    }

    #[inline]
    pub(crate) fn memory(&self) -> usize {
        self.splitter.as_ref().map_or(0, |splitter| splitter.memory())
    }

    pub(crate) fn shrink(&mut self) {
        self.splitter = None;
    }
}
