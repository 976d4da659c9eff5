//! Compiles one type of message, under one set of rules, for the vector check.

use super::effects::{self, Effects};
use super::entry::{self, ANY_SCOPE, Entry};
use super::facts::{self, Role};
use crate::dictionary::{Dictionary, ROOT, Slot, Spelling, Template};
use crate::level::Level;
use crate::rule::{Rule, RuleSet};
use crate::simd::{self, Table};
use crate::split::{short_tag, token};
use crate::tag;
use crate::validate::conditions::{Place, QUANTITIES};
use crate::validate::strict;

/// The keys of the top level. With more fields than this, the lowest `OWN_KEYS` tags keep their own.
const KEYS: usize = 255;
const OWN_KEYS: usize = 192;

#[derive(Clone, Copy, Default)]
pub(super) struct Scope {
    /// How many fields each of its entries must have.
    pub(super) required: u32,
    /// That of the first field of each entry.
    pub(super) nesting: u8,
    /// The last scope within it, or itself.
    pub(super) last: u8,
}

/// The fields stay in this order, so that those which every message needs share two cache lines.
#[repr(C)]
pub(in crate::validate) struct Tables {
    /// By short tag. A tag with no place, or with more than one, has zeros.
    pub(super) entries: Box<Table>,
    pub(super) effects: Box<Table>,
    /// By slot. A slot of a scope that got no number has zeros.
    pub(super) by_slot: Vec<Entry>,
    /// The rules in force, less the cross conditions that do not have their fields in this message.
    pub(in crate::validate) rules: RuleSet,
    /// The facts that the rules in force may ask for.
    pub(super) facts_in_force: u32,
    /// Whether two tags of the top level have the same key.
    pub(super) shares_keys: bool,
    pub(super) scopes: [Scope; 256],
}

impl Tables {
    /// `rules` has only those conditions that apply to this message.
    pub(in crate::validate) fn new(
        dictionary: &Dictionary,
        template: &Template,
        msg_type: &[u8],
        rules: RuleSet,
    ) -> Self {
        let mut tables = Tables {
            entries: simd::empty_table(),
            effects: simd::empty_table(),
            scopes: [Scope::default(); _],
            by_slot: vec![Entry::default(); template.slots.len()],
            rules,
            facts_in_force: facts::bits_of(rules),
            shares_keys: false,
        };
        tables.place_slots(dictionary, template);
        tables.give_keys(template);
        tables.give_rows(dictionary, template, msg_type);
        for (slot, entry) in template.slots.iter().zip(&tables.by_slot) {
            if short_tag(slot.tag) < u16::MAX && template.slots_of(slot.tag).count() == 1 {
                tables.entries[slot.tag as usize] = u64::from_le_bytes(entry.parts());
            }
        }
        tables
    }

    /// Whether a value with this token is surely right for this tag, which spares reading it again.
    #[inline]
    pub(in crate::validate) fn token_settles(&self, short_tag: u16, token: u8) -> bool {
        let Entry { row, limit, flags, .. } = Entry::from_parts(self.entries[usize::from(short_tag)].to_le_bytes());
        let effect = self.effects[effects::index(row, token)];
        token < limit && effect & facts::WRONG_VALUE == 0 && flags & entry::TIMESTAMP == 0
    }

    fn place_slots(&mut self, dictionary: &Dictionary, template: &Template) {
        let numbers = scope_numbers(template);
        for (scope, number) in template.scopes.iter().zip(&numbers) {
            let Some(number) = *number else { continue };
            self.scopes[usize::from(number)] = Scope { required: 0, nesting: 2 * scope.depth as u8, last: number };
            for outer in std::iter::successors(scope.parent, |&outer| template.scopes[outer].parent) {
                self.scopes[usize::from(numbers[outer].expect("an outer scope is numbered first"))].last = number;
            }
        }
        // The latest scope to have begun, and the next rank in each.
        let (mut latest, mut ranks) = (0, [0u8; 256]);
        for (index, slot) in template.slots.iter().enumerate() {
            let Some(scope) = numbers[slot.scope] else { continue };
            let flags = self.flags(dictionary, template, slot);
            self.scopes[usize::from(scope)].required += u32::from(flags & entry::REQUIRED != 0);
            let Some(open) = slot.group.map_or(Some(scope), |group| numbers[group]) else { continue };
            let span = match slot.scope {
                ROOT => ANY_SCOPE,
                // An entry may begin wherever in the one before it.
                _ if slot.level.starts_entry() => self.scopes[usize::from(scope)].last - scope + 1,
                _ => latest - scope + 1,
            };
            let rank = &mut ranks[usize::from(scope)];
            if !tag::FRAMING.contains(&slot.tag) {
                let (level, minus_scope) = (slot.level.0, scope.wrapping_neg());
                self.by_slot[index] = Entry { level, flags, minus_scope, span, open, key: *rank, row: 0, limit: 0 };
            }
            // Fields of equal rank look out of order, and so get a closer look.
            *rank = rank.saturating_add(1);
            latest = latest.max(open);
        }
    }

    fn flags(&self, dictionary: &Dictionary, template: &Template, slot: &Slot) -> u8 {
        let needs_quantity =
            self.rules.contains(Rule::OrderQty) && Place::of(template, slot.scope) == Some(Place::Side);
        let is_companion = slot.scope != ROOT && strict::companions(template.first_tag(slot.scope)).contains(&slot.tag);
        let is_timestamp = dictionary
            .value_rule(slot.tag)
            .is_some_and(|rule| rule.spelling == Spelling::Timestamp && !rule.has_codes() && !rule.is_length);
        let flags = [
            (entry::TOP_LEVEL, slot.scope == ROOT),
            (entry::COUNT, slot.group.is_some()),
            (entry::STARTS_ENTRY, slot.level.starts_entry()),
            (entry::REQUIRED, slot.required && self.rules.contains(Rule::RequiredField)),
            (entry::REQUIRED, is_companion && self.rules.contains(Rule::PartyFields)),
            (entry::TIMESTAMP, is_timestamp),
            (entry::STARTS_SIDE, needs_quantity && slot.level.starts_entry()),
            (entry::QUANTITY, needs_quantity && QUANTITIES.contains(&slot.tag)),
        ];
        flags.into_iter().filter(|&(_, applies)| applies).fold(0, |all, (flag, _)| all | flag)
    }

    fn give_keys(&mut self, template: &Template) {
        let mut top_level: Vec<usize> = (0..template.slots.len()).collect();
        top_level.retain(|&slot| Level(self.by_slot[slot].level).depth() == 0 && self.by_slot[slot].span > 0);
        top_level.sort_unstable_by_key(|&slot| template.slots[slot].tag);
        self.shares_keys = top_level.len() > KEYS;
        for (rank, slot) in top_level.into_iter().enumerate() {
            let key = if rank < KEYS { rank } else { OWN_KEYS + rank % (KEYS - OWN_KEYS) };
            self.by_slot[slot].key = key as u8;
        }
    }

    fn give_rows(&mut self, dictionary: &Dictionary, template: &Template, msg_type: &[u8]) {
        let mut slots = Vec::with_capacity(template.slots.len());
        for (index, slot) in template.slots.iter().enumerate() {
            if self.by_slot[index].span > 0 {
                slots.push((Role::of(dictionary, template, msg_type, slot), slot.tag, index));
            }
        }
        // Should rows run out, the standard's oldest fields have theirs.
        slots.sort_unstable_by_key(|&(role, tag, _)| (role == Role::None, tag));
        let mut effects = Effects::new(self.rules, &mut self.effects);
        for (role, tag, index) in slots {
            let entry = &mut self.by_slot[index];
            (entry.row, entry.limit) = effects.add(dictionary.value_rule(tag).expect("each slot has a field"), role);
            if entry.flags & entry::TIMESTAMP != 0 {
                // The check reads each of these by itself.
                entry.limit = token::TEXT + 1;
            }
        }
    }
}

/// The number of each scope. If there are too many, the groups with the highest tags get none, and a message
/// that has one of those goes to the plain checks.
fn scope_numbers(template: &Template) -> Vec<Option<u8>> {
    let mut highest_tags = vec![0; template.scopes.len()];
    for (index, scope) in template.scopes.iter().enumerate() {
        highest_tags[index] = scope.parent.map_or(0, |parent| highest_tags[parent].max(scope.count_tag));
    }
    let mut kept: Vec<usize> = (0..template.scopes.len()).collect();
    kept.sort_by_key(|&scope| highest_tags[scope]);
    kept.truncate(ANY_SCOPE.into());
    kept.sort_unstable();
    let mut numbers = vec![None; template.scopes.len()];
    for (number, scope) in kept.into_iter().enumerate() {
        numbers[scope] = Some(number as u8);
    }
    numbers
}
