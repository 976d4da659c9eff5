//! The exact check of one field's value.

use crate::dictionary::{Dictionary, Spelling, ValueRule};
use crate::rule::{Rule, RuleSet};
use crate::split::{Fields, token};
use crate::value;
use crate::wire::SOH;

/// Whether [`check`] surely passes the value in this row. It is much cheaper, and false says nothing.
#[inline(always)]
pub(super) fn is_plainly_right(
    dictionary: &Dictionary,
    rules: RuleSet,
    message: &[u8],
    fields: &Fields,
    row: usize,
) -> bool {
    let span = fields.span(row);
    let (Some(rule), Some(bytes)) = (dictionary.value_rule(fields.tag(row)), message.get(..span.end)) else {
        return false;
    };
    if rule.is_length || rule.spelling == Spelling::Data || fields.is_data(row) {
        return false;
    }
    if span.is_empty() { !rules.contains(Rule::EmptyValue) } else { rule.plainly_accepts(bytes, span.start) }
}

/// Whether [`check`] surely passes both this row and the next, as a short length and its data. False says nothing.
#[inline(always)]
pub(super) fn is_plain_pair(dictionary: &Dictionary, fields: &Fields, row: usize) -> bool {
    let (length_tag, stated) = (fields.tag(row), token::number(fields.token(row)));
    let (Some(length), Some(data)) = (dictionary.value_rule(length_tag), dictionary.value_rule(fields.tag(row + 1)))
    else {
        return false;
    };
    (length.spelling == Spelling::Unsigned && !length.has_codes())
        && (data.spelling == Spelling::Data && !data.has_codes() && !data.is_length)
        && data.length_tag == Some(length_tag)
        && stated.is_some_and(|stated| stated > 0 && usize::from(stated) == fields.span(row + 1).len())
}

/// The rule in force, if any, that the value in this row breaks.
#[inline(never)]
pub(super) fn check(
    dictionary: &Dictionary,
    rules: RuleSet,
    message: &[u8],
    fields: &Fields,
    row: usize,
) -> Result<(), Rule> {
    let text = fields.value(message, row);
    let Some(rule) = dictionary.value_rule(fields.tag(row)) else {
        return if text.is_empty() && rules.contains(Rule::EmptyValue) { Err(Rule::EmptyValue) } else { Ok(()) };
    };
    if rule.spelling == Spelling::Data {
        let has_length = Some(fields.tag(row - 1)) == rule.length_tag;
        if !has_length || value::unsigned(fields.value(message, row - 1)) != Some(text.len() as u64) {
            return Err(Rule::DataLength);
        }
    } else if fields.is_data(row) && text.contains(&SOH) {
        // Another dictionary has data under this tag, and the splitter serves them all.
        return Err(Rule::BadFormat);
    }
    match rule.check(text) {
        Ok(()) if rule.is_length && lacks_data(dictionary, fields, row) => Err(Rule::DataLength),
        Err(Rule::BadFormat) if !rules.contains(Rule::TimeDecimals) && has_only_odd_decimals(rule, text) => Ok(()),
        Err(broken) if rules.contains(broken) => Err(broken),
        _ => Ok(()),
    }
}

/// Whether no data field goes with this length. One that comes later, but apart from it, is itself refused.
fn lacks_data(dictionary: &Dictionary, fields: &Fields, row: usize) -> bool {
    let (length_tag, later) = (fields.tag(row), fields.tags_from(row + 1));
    let is_its_data = |tag: u32| {
        dictionary
            .value_rule(tag)
            .is_some_and(|rule| rule.spelling == Spelling::Data && rule.length_tag == Some(length_tag))
    };
    !later.take_while(|&tag| tag != length_tag).any(is_its_data)
}

#[cold]
fn has_only_odd_decimals(rule: &ValueRule, text: &[u8]) -> bool {
    !rule.has_codes() && rule.spelling.accepts_any_decimals(text)
}
