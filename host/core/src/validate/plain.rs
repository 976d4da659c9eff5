//! The plain checks, in the order that decides which fault a message is refused for.

use super::structure::{self, Scratch};
use super::vector::{Job, Verdict};
use super::{conditions, strict, values};
use crate::fault::{Breach, Detail};
use crate::message::Message;
use crate::rule::{Rule, RuleSet};
use crate::split::Fields;

/// Checks all that the vector check has left in doubt.
#[inline(never)]
pub(super) fn check(verdict: Verdict, job: &Job<'_>, fields: &mut Fields, scratch: &mut Scratch) -> Option<Breach> {
    let rules = job.tables.rules;
    let in_doubt = match verdict {
        Verdict::Valid => return None,
        Verdict::Conditions(in_doubt) => in_doubt,
        Verdict::Values => {
            if let Some(breach) = first_wrong_value(job, rules, fields) {
                return Some(breach);
            }
            rules
        }
        Verdict::Unsure => {
            if let Some(breach) = structure::check(job, rules, fields, scratch) {
                return Some(breach);
            }
            rules
        }
    };
    let message =
        Message { bytes: job.bytes, fields, dictionary: Some(job.dictionary), offset: 0, is_valid_cross: false };
    match strict::check(message, job.template, in_doubt) {
        // Of the strict rules, this one is about structure.
        Some(breach) if breach.rule == Rule::GroupOrder => Some(breach),
        strict => conditions::check(message, job.template, in_doubt).or(strict),
    }
}

fn first_wrong_value(job: &Job<'_>, rules: RuleSet, fields: &Fields) -> Option<Breach> {
    for row in fields.inner() {
        let tag = fields.tag(row);
        if !job.tables.token_settles(tag, fields.token(row))
            && let Err(rule) = values::check(job.dictionary, rules, job.bytes, fields, row)
        {
            return Some(Breach::at(rule, tag, row, Detail::None));
        }
    }
    None
}
