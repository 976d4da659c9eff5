//! The rules that the standard asks for and ordinary traffic often breaks.

use crate::dictionary::{Dictionary, ROOT, Template};
use crate::fault::{Breach, Detail};
use crate::level::Level;
use crate::message::{Entry, Message};
use crate::rule::{Rule, RuleSet};
use crate::tag;

const RULES: [Rule; 4] = [Rule::GroupOrder, Rule::SecurityIdSource, Rule::PartyFields, Rule::MessageEncoding];

/// What must go with the first field of each kind of party entry and sub-ID entry.
pub(super) fn companions(first_tag: u32) -> &'static [u32] {
    match first_tag {
        448 => &[447, 452],
        524 => &[525, 538],
        757 => &[758, 759],
        782 => &[783, 784],
        949 => &[950, 951],
        1019 => &[1050, 1051],
        1059 => &[1060, 1061],
        1117 => &[1118, 1119],
        1293 => &[1294, 1295],
        1415 => &[1416, 1417],
        1462 => &[1463, 1464],
        2255 => &[2256, 2257],
        40175 => &[40176, 40177],
        40534 => &[40535, 40536],
        42174 => &[42175, 42176],
        523 => &[803],
        545 => &[805],
        760 => &[807],
        785 => &[786],
        953 => &[954],
        1053 => &[1054],
        1063 => &[1064],
        1121 => &[1122],
        1297 => &[1298],
        1412 => &[1411],
        2259 => &[2260],
        40179 => &[40180],
        40538 => &[40539],
        42178 => &[42179],
        _ => &[],
    }
}

/// The first breach of the first rule that is broken.
pub(super) fn check(message: Message<'_>, template: &Template, rules: RuleSet) -> Option<Breach> {
    let checks = [group_order, security_id_source, party_fields, message_encoding];
    RULES
        .into_iter()
        .zip(checks)
        .filter(|&(rule, _)| rules.contains(rule))
        .find_map(|(_, check)| check(message, template))
}

/// The row, level and slot of each field that has a slot.
fn slots<'a>(message: Message<'a>, template: &'a Template) -> impl Iterator<Item = (usize, Level, usize)> {
    let mut scopes = [ROOT; Level::MAX_DEPTH + 2];
    message.fields.inner().filter_map(move |row| {
        let level = message.fields.levels()[row];
        let slot = template.slot_in(scopes[level.depth()], message.fields.tag(row))?;
        scopes[level.depth() + 1] = template.slots[slot].group.unwrap_or(ROOT);
        Some((row, level, slot))
    })
}

fn group_order(message: Message<'_>, template: &Template) -> Option<Breach> {
    let mut latest = [0; Level::MAX_DEPTH + 1];
    slots(message, template).find_map(|(row, level, slot)| {
        let before = std::mem::replace(&mut latest[level.depth()], slot);
        let is_late = level.depth() > 0 && !level.starts_entry() && slot < before;
        is_late.then(|| {
            Breach::at(Rule::GroupOrder, template.slots[slot].tag, row, Detail::Tag(template.slots[before].tag))
        })
    })
}

fn security_id_source(message: Message<'_>, template: &Template) -> Option<Breach> {
    let id = message.row_with_value(tag::SECURITY_ID)?;
    if !lacks(message, template, tag::SECURITY_ID_SOURCE) {
        return None;
    }
    Some(Breach::absent(Rule::SecurityIdSource, tag::SECURITY_ID_SOURCE, 0, Detail::Because(id as u32)))
}

fn party_fields(message: Message<'_>, template: &Template) -> Option<Breach> {
    slots(message, template).filter(|(_, level, _)| level.starts_entry()).find_map(|(row, level, slot)| {
        let slot = &template.slots[slot];
        let is_absent = |&&tag: &&u32| {
            template.slot_in(slot.scope, tag).is_some()
                && Entry::at(message, row, level.depth()).row_with_value(tag).is_none()
        };
        let absent = companions(slot.tag).iter().find(is_absent)?;
        Some(Breach::absent(Rule::PartyFields, *absent, row, Detail::Because(row as u32)))
    })
}

fn message_encoding(message: Message<'_>, template: &Template) -> Option<Breach> {
    let dictionary = message.dictionary?;
    if !lacks(message, template, tag::MESSAGE_ENCODING) {
        return None;
    }
    let has_encoded = |&row: &usize| is_encoded(dictionary, message.fields.tag(row)) && !message.value(row).is_empty();
    let row = message.fields.inner().find(has_encoded)?;
    Some(Breach::absent(Rule::MessageEncoding, tag::MESSAGE_ENCODING, 0, Detail::Because(row as u32)))
}

pub(super) fn is_encoded(dictionary: &Dictionary, tag: u32) -> bool {
    dictionary.field(tag).is_some_and(|field| field.kind.is_data() && field.name.starts_with("Encoded"))
}

/// Whether the top level has a place for this tag, and no value in it.
fn lacks(message: Message<'_>, template: &Template, tag: u32) -> bool {
    template.slot_in(ROOT, tag).is_some() && message.row_with_value(tag).is_none()
}
