//! The conditions as bits. One value *asks* for a bit and another *supplies* it. A condition surely holds if
//! all that it asks for is supplied; otherwise the plain check of that one condition decides.
//!
//! ```text
//! 40=2      asks      price
//! 44=1.5    supplies  price
//! 54=1      supplies  a side that does not sell
//! 40=P      asks      peg, which nothing supplies: ExecInst must be read
//! ```

use crate::dictionary::{Dictionary, ROOT, Slot, Template};
use crate::rule::{Rule, RuleSet};
use crate::tag;
use crate::validate::conditions::{self, BUYS, CONDITIONS, Condition, ONE_SIDED, Place, SELLS, Test, Trigger};
use crate::validate::strict;

/// Bit `i` belongs to `CONDITIONS[i]`. These come after them.
const FURTHER: [Rule; 5] =
    [Rule::SidePair, Rule::SideCount, Rule::SecurityIdSource, Rule::MessageEncoding, Rule::BadFormat];
const A_SIDE_THAT_DOES_NOT_SELL: u32 = 1 << CONDITIONS.len();
const ONE_SIDED_CROSS_TYPE: u32 = A_SIDE_THAT_DOES_NOT_SELL << 1;
const SECURITY_ID_SOURCE: u32 = A_SIDE_THAT_DOES_NOT_SELL << 2;
const MESSAGE_ENCODING: u32 = A_SIDE_THAT_DOES_NOT_SELL << 3;
/// Nothing supplies it.
const A_BETTER_VALUE: u32 = A_SIDE_THAT_DOES_NOT_SELL << 4;
const ONE_OR_TWO_SIDES: u32 = bit_of(Rule::SideCount);
const A_SIDE_THAT_DOES_NOT_BUY: u32 = bit_of(Rule::SidePair);

/// The bits that [`of_stray`] may ask for.
pub(super) const OF_STRAYS: u32 = SECURITY_ID_SOURCE | MESSAGE_ENCODING;

/// A value that breaks a rule of its own.
pub(super) const WRONG_VALUE: u64 = ask(A_BETTER_VALUE);
/// Something that only the plain check of the structure can settle. It belongs to no one rule, so the verdict
/// deals with it before it asks for [`rules_of`].
pub(super) const STRUCTURE_IN_DOUBT: u64 = ask(A_BETTER_VALUE << 1);
/// A side has no quantity.
pub(super) const NO_QUANTITY: u64 = ask(bit_of(Rule::OrderQty));

const fn ask(bits: u32) -> u64 {
    bits as u64
}

const fn supply(bits: u32) -> u64 {
    (bits as u64) << 32
}

const fn bit_of(rule: Rule) -> u32 {
    let mut index = 0;
    while CONDITIONS[index].rule as u32 != rule as u32 {
        index += 1;
    }
    1 << index
}

fn rules_of_bits() -> impl Iterator<Item = (Rule, u32)> {
    CONDITIONS.iter().map(|condition| condition.rule).chain(FURTHER).zip((0..).map(|index| 1 << index))
}

/// What is asked for and not supplied.
#[inline(always)]
pub(super) fn unmet(facts: u64) -> u32 {
    (facts & !(facts >> 32)) as u32
}

/// The rules that these bits belong to.
pub(super) fn rules_of(mut bits: u32) -> RuleSet {
    let mut rules = RuleSet::default();
    while bits != 0 {
        let index = bits.trailing_zeros() as usize;
        rules.insert(CONDITIONS.get(index).map_or_else(|| FURTHER[index - CONDITIONS.len()], |it| it.rule));
        bits &= bits - 1;
    }
    rules
}

/// The bits of these rules.
pub(super) fn bits_of(rules: RuleSet) -> u32 {
    rules_of_bits().filter(|&(rule, _)| rules.contains(rule)).fold(0, |bits, (_, bit)| bits | bit)
}

/// What every message asks for.
pub(super) fn at_start() -> u64 {
    ask(ONE_OR_TWO_SIDES | bit_of(Rule::Instrument))
}

/// Of all conditions, only two strict ones look at a field that the dictionary does not place.
pub(super) fn of_stray(dictionary: &Dictionary, tag: u32) -> u64 {
    match tag {
        tag::SECURITY_ID => ask(SECURITY_ID_SOURCE),
        _ if strict::is_encoded(dictionary, tag) => ask(MESSAGE_ENCODING),
        _ => 0,
    }
}

/// Why a field has facts. Fields of one type and one role share a row of effects.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    None,
    Encoded,
    Condition { place: Place, tag: u32, is_integer: bool, one_side_needs_type: bool },
}

impl Role {
    pub(super) fn of(dictionary: &Dictionary, template: &Template, msg_type: &[u8], slot: &Slot) -> Role {
        if strict::is_encoded(dictionary, slot.tag) {
            return Role::Encoded;
        }
        let Some(place) = Place::of(template, slot.scope) else { return Role::None };
        let role = Role::Condition {
            place,
            tag: slot.tag,
            is_integer: dictionary.value_rule(slot.tag).is_some_and(|rule| rule.spelling.is_integer()),
            one_side_needs_type: msg_type == b"s" && template.slot_in(ROOT, tag::CROSS_TYPE).is_some(),
        };
        // An unknown value asks for all that any can, and this one supplies what that does not.
        if role.facts(None) | role.facts(Some(b"1")) == 0 { Role::None } else { role }
    }

    /// What the field asks for and supplies. `text` is its value, if its token spells that out.
    pub(super) fn facts(self, text: Option<&[u8]>) -> u64 {
        let Role::Condition { place, tag, is_integer, one_side_needs_type } = self else {
            return if self == Role::Encoded { ask(MESSAGE_ENCODING) } else { 0 };
        };
        // An empty value that is let in counts as absent.
        if text == Some(b"") {
            return 0;
        }
        // An unknown value may be any, so it asks for the most and supplies the least.
        let may_be = |codes: &[u8]| text.is_none_or(|text| conditions::is_one_of(codes, text, is_integer));
        let is = |codes: &[u8]| text.is_some() && may_be(codes);
        let opposite_sides = ask(A_SIDE_THAT_DOES_NOT_BUY | A_SIDE_THAT_DOES_NOT_SELL);
        let mut facts = match (place, tag) {
            (Place::Root, tag::NO_SIDES) if is(b"2") => supply(ONE_OR_TWO_SIDES) | opposite_sides,
            (Place::Root, tag::NO_SIDES) if is(b"1") && one_side_needs_type => {
                supply(ONE_OR_TWO_SIDES) | ask(ONE_SIDED_CROSS_TYPE)
            }
            (Place::Root, tag::NO_SIDES) if is(b"1") => supply(ONE_OR_TWO_SIDES),
            (Place::Root, tag::NO_SIDES) => opposite_sides,
            (Place::Root, tag::CROSS_TYPE) if is(ONE_SIDED) => supply(ONE_SIDED_CROSS_TYPE),
            (Place::Root, tag::SECURITY_ID) => ask(SECURITY_ID_SOURCE),
            (Place::Root, tag::SECURITY_ID_SOURCE) => supply(SECURITY_ID_SOURCE),
            (Place::Root, tag::MESSAGE_ENCODING) => supply(MESSAGE_ENCODING),
            _ => 0,
        };
        if (place, tag) == (Place::Side, tag::SIDE) && !may_be(BUYS) {
            facts |= supply(A_SIDE_THAT_DOES_NOT_BUY);
        }
        if (place, tag) == (Place::Side, tag::SIDE) && !may_be(SELLS) {
            facts |= supply(A_SIDE_THAT_DOES_NOT_SELL);
        }
        for (index, Condition { trigger, test, .. }) in CONDITIONS.iter().enumerate() {
            if let &Some(Trigger(at, trigger, codes)) = trigger
                && (at, trigger) == (place, tag)
                && (codes.is_empty() || may_be(codes))
            {
                facts |= ask(1 << index);
            }
            if let Test::Has(Place::Root, tags) = test
                && place == Place::Root
                && tags.contains(&tag)
            {
                facts |= supply(1 << index);
            }
        }
        facts
    }
}
