//! The plain checks, in the order that decides which fault a message is refused for.

use super::structure::{self, Scratch};
use super::vector::{Job, Verdict};
use super::{conditions, strict, values};
use crate::fault::{Breach, Detail};
use crate::message::Message;
use crate::rule::Rule;
use crate::split::Fields;

/// Checks all that the vector check has left in doubt.
#[inline(never)]
pub(super) fn check(verdict: Verdict, job: &Job<'_>, fields: &mut Fields, scratch: &mut Scratch) -> Option<Breach> {
    let (breach, in_doubt) = match verdict {
        Verdict::Valid => return None,
        Verdict::Conditions(in_doubt) => (None, in_doubt),
        Verdict::Values => (first_wrong_value(job, fields), job.tables.rules),
        Verdict::Structure => (structure::check(job, None, fields, scratch), job.tables.rules),
        Verdict::Unsure => (structure::check(job, first_wrong_value(job, fields), fields, scratch), job.tables.rules),
    };
    if breach.is_some() {
        return breach;
    }
    let message =
        Message { bytes: job.bytes, fields, dictionary: Some(job.dictionary), offset: 0, is_valid_cross: false };
    match strict::check(message, job.template, in_doubt) {
        // Of the strict rules, this one is about structure.
        Some(breach) if breach.rule == Rule::GroupOrder => Some(breach),
        strict => conditions::check(message, job.template, in_doubt).or(strict),
    }
}

fn first_wrong_value(job: &Job<'_>, fields: &Fields) -> Option<Breach> {
    let Job { tables, dictionary, bytes, .. } = *job;
    for row in fields.inner() {
        if !tables.token_settles(fields.short_tag(row), fields.token(row))
            && !values::is_plainly_right(dictionary, tables.rules, bytes, fields, row)
            && let Err(rule) = values::check(dictionary, tables.rules, bytes, fields, row)
        {
            return Some(Breach::at(rule, fields.tag(row), row, Detail::None));
        }
    }
    None
}
