//! Checks split fields against a dictionary, and gives each its place.
//!
//! The [`vector`] check proves that a message is valid. The [`plain`] checks decide whatever it leaves in
//! doubt, find the reason for each refusal, and are what it is tested against.

mod conditions;
mod plain;
mod plans;
#[cfg(any(test, fuzzing))]
mod self_check;
mod strict;
mod structure;
#[cfg(test)]
mod tests;
mod values;
mod vector;

use plans::Plans;
#[cfg(fuzzing)]
pub use self_check::compare_with_plain_checks;
use structure::Scratch;
use vector::{Job, Verdict};

use crate::config::Config;
use crate::cross::Cross;
use crate::dictionary::Dictionary;
use crate::fault::Fault;
use crate::frame::Head;
use crate::message::Message;
use crate::outcome::Outcome;
use crate::route::{Route, RouteKey, RouteState, Routes};
use crate::simd::{Cpu, Lanes, with_simd};
use crate::split::Fields;
use crate::word::rarely;

/// An outcome, or a type that holds one.
pub(crate) trait Wrapped<'a> {
    fn wrap(outcome: Outcome<'a>) -> Self;
}

impl<'a> Wrapped<'a> for Outcome<'a> {
    #[inline(always)]
    fn wrap(outcome: Outcome<'a>) -> Self {
        outcome
    }
}

impl<'a> Wrapped<'a> for Option<Outcome<'a>> {
    #[inline(always)]
    fn wrap(outcome: Outcome<'a>) -> Self {
        Some(outcome)
    }
}

impl<'a, E> Wrapped<'a> for Result<Outcome<'a>, E> {
    #[inline(always)]
    fn wrap(outcome: Outcome<'a>) -> Self {
        Ok(outcome)
    }
}

/// Gives the verdict on each split message of one stream.
pub(crate) struct Checker {
    pub(crate) routes: Routes,
    pub(crate) route_state: RouteState,
    plans: Plans,
    scratch: Scratch,
}

impl Checker {
    pub(crate) fn new(config: &Config) -> Self {
        Checker {
            routes: Routes::new(config),
            route_state: RouteState::default(),
            plans: Plans::new(config.rules_in_force()),
            scratch: Scratch::new(),
        }
    }

    #[inline]
    pub(crate) fn memory(&self) -> usize {
        self.scratch.memory() + self.route_state.memory()
    }

    pub(crate) fn shrink(&mut self) {
        self.scratch = Scratch::new();
        self.route_state.shrink();
    }

    /// The dictionary that a message with these header fields would be read with now.
    pub(crate) fn dictionary_for<'v>(
        &mut self,
        begin_string: &[u8],
        msg_type: &[u8],
        header: impl Fn(u32) -> Option<&'v [u8]>,
    ) -> Option<&Dictionary> {
        self.routes.dictionary_for(begin_string, msg_type, header, &mut self.route_state)
    }

    /// `bytes` is the message that `head` frames and `fields` splits. The outcome is built inside whatever the caller
    /// returns, since wrapping it afterwards costs a copy.
    #[inline(always)]
    pub(crate) fn check<'a, S: Lanes, W: Wrapped<'a>>(
        &'a mut self,
        simd: S,
        bytes: &'a [u8],
        head: Head,
        offset: u64,
        fields: &'a mut Fields,
    ) -> W {
        let msg_type = head.msg_type(bytes);
        let key = RouteKey::of(bytes, msg_type);
        let index = match self.plans.recall(key, msg_type) {
            Some(index) => index,
            None => match self.routes.of(simd, bytes, head, fields, &mut self.route_state) {
                Route::Checked(dictionary, template) => self.plans.choose(key, msg_type, dictionary, template),
                Route::Unchecked(dictionary) => {
                    return unchecked(bytes, dictionary, offset, fields, &mut self.route_state);
                }
            },
        };
        let plan = self.plans.get(index);
        let job = || plan.job(bytes);
        let verdict = vector::check(simd, job(), fields);
        #[cfg(fuzzing)]
        if self_check::is_on() {
            self_check::compare(verdict, &job(), fields, &mut self.scratch);
        }
        if verdict != Verdict::Valid || !matches!(msg_type, b"s" | b"t" | b"u") {
            rarely();
            return settled(verdict, &job(), offset, fields, &mut self.scratch);
        }
        let message = Message { bytes, fields, dictionary: Some(job().dictionary), offset, is_valid_cross: false };
        W::wrap(Outcome::Valid(Cross::of_type(msg_type, message).expect("its type was just checked")))
    }

    /// The same, away from the hot path.
    #[inline(never)]
    pub(crate) fn check_on<'a>(
        &'a mut self,
        cpu: Cpu,
        bytes: &'a [u8],
        head: Head,
        offset: u64,
        fields: &'a mut Fields,
    ) -> Outcome<'a> {
        with_simd!(cpu, |simd| self.check(simd, bytes, head, offset, fields))
    }
}

/// The outcome of a message whose type no dictionary defines.
#[inline(never)]
fn unchecked<'a, W: Wrapped<'a>>(
    bytes: &'a [u8],
    dictionary: Option<&'a Dictionary>,
    offset: u64,
    fields: &'a mut Fields,
    state: &'a mut RouteState,
) -> W {
    fields.flatten();
    let message = Message { bytes, fields, dictionary, offset, is_valid_cross: false };
    W::wrap(match Cross::of(message) {
        Some(_) => Outcome::Invalid(state.version_fault(message)),
        None => Outcome::Other(message),
    })
}

/// The outcome of a message of any type, once the plain checks have settled what `verdict` leaves in doubt.
#[inline(never)]
fn settled<'a, W: Wrapped<'a>>(
    verdict: Verdict,
    job: &Job<'a>,
    offset: u64,
    fields: &'a mut Fields,
    scratch: &mut Scratch,
) -> W {
    let breach = plain::check(verdict, job, fields, scratch);
    let message = Message { bytes: job.bytes, fields, dictionary: Some(job.dictionary), offset, is_valid_cross: false };
    W::wrap(match (breach, Cross::of(message)) {
        (Some(breach), _) => Outcome::Invalid(Fault::invalid(message, breach)),
        (None, Some(cross)) => Outcome::Valid(cross),
        (None, None) => Outcome::ValidOther(message),
    })
}
