//! What few messages have: fields out of order, and strays. Only a search can tell whether those repeat another.

use super::placing::{HeaderStrays, Placed};
use crate::rule::{Rule, RuleSet};
use crate::simd::lanes_of;
use crate::split::Fields;

#[derive(Default)]
pub(super) struct Oddities {
    pub(super) has_placed_by_hand: bool,
    pub(super) has_late_field: bool,
    pub(super) has_disorder: bool,
    has_strays: bool,
    pub(super) header_strays: HeaderStrays,
}

impl Oddities {
    /// Whether the rules allow what this batch has, and no field of it repeats another.
    #[inline(never)]
    pub(super) fn are_sound(
        &mut self,
        rules: RuleSet,
        fields: &Fields,
        first: usize,
        placed: Placed,
        within_entries: u64,
    ) -> bool {
        if self.has_late_field && rules.contains(Rule::FieldOrder) {
            return false;
        }
        if placed.out_of_order != 0 && rules.contains(Rule::GroupOrder) {
            return false;
        }
        // After one field out of order, rising ranks prove nothing. ORing a mask with its negation fills it upwards:
        //
        //   out of order   . . 1 . 1 .
        //   negated        . . 1 1 . 1
        //   from first     . . 1 1 1 1
        let from_first_disorder = placed.out_of_order | placed.out_of_order.wrapping_neg();
        let mut suspects = if self.has_disorder { within_entries } else { within_entries & from_first_disorder };
        self.has_disorder |= placed.out_of_order != 0;
        if rules.contains(Rule::DuplicateTag) {
            // A stray can repeat only another stray, so the message's first is spared: `x & (x - 1)` drops the lowest.
            suspects |= if self.has_strays { placed.strays } else { placed.strays & placed.strays.wrapping_sub(1) };
        }
        self.has_strays |= placed.strays != 0;
        for lane in lanes_of(placed.strays) {
            self.header_strays.note(first + lane, fields.levels()[first + lane]);
        }
        !lanes_of(suspects).any(|lane| may_be_repeat(fields, first + lane))
    }
}

#[cold]
pub(super) fn top_level_has_no_repeat(fields: &Fields) -> bool {
    !fields.inner().any(|row| fields.levels()[row].depth() == 0 && may_be_repeat(fields, row))
}

/// Searching for every field takes time that grows with the square of their number, so long messages are left to the
/// plain checks. A search is slowest among the tags that share the last short tag.
#[inline(always)]
fn may_be_repeat(fields: &Fields, row: usize) -> bool {
    let most_rows = if fields.short_tag(row) < u16::MAX { 512 } else { 128 };
    fields.len() > most_rows || fields.is_repeat(row)
}
