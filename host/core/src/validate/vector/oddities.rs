//! What few messages have: fields out of order, and strays. Only a search can tell whether those repeat another.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::placing::{HeaderStrays, Placed};
use crate::dictionary::Template;
use crate::level::Level;
use crate::rule::{Rule, RuleSet};
use crate::simd::lanes_of;
use crate::split::Fields;
use crate::word::rarely;

#[derive(Default)]
pub(super) struct Oddities {
    pub(super) has_placed_by_hand: bool,
    pub(super) has_late_field: bool,
    /// The first and the last row that is out of the dictionary's order within its entry.
    disorder: Option<(usize, usize)>,
    has_strays: bool,
    pub(super) header_strays: HeaderStrays,
}

impl Oddities {
    /// Whether the rules allow what this batch has, and no stray of it repeats another.
    #[inline(never)]
    pub(super) fn are_sound(&mut self, rules: RuleSet, fields: &Fields, first: usize, placed: Placed) -> bool {
        if self.has_late_field && rules.contains(Rule::FieldOrder) {
            return false;
        }
        if placed.out_of_order != 0 {
            if rules.contains(Rule::GroupOrder) {
                return false;
            }
            let (lowest, highest) = (placed.out_of_order.trailing_zeros(), placed.out_of_order.ilog2());
            let earliest = self.disorder.map_or(first + lowest as usize, |(earliest, _)| earliest);
            self.disorder = Some((earliest, first + highest as usize));
        }
        let mut suspects = 0;
        if rules.contains(Rule::DuplicateTag) {
            // A stray can repeat only another stray, so the message's first is spared: `x & (x - 1)` drops the lowest.
            suspects = if self.has_strays { placed.strays } else { placed.strays & placed.strays.wrapping_sub(1) };
        }
        self.has_strays |= placed.strays != 0;
        for lane in lanes_of(placed.strays) {
            self.header_strays.note(first + lane, fields.levels()[first + lane]);
        }
        !lanes_of(suspects).any(|lane| may_be_repeat(fields, first + lane))
    }

    /// The rows of the outermost entries that have fields out of order. Rising ranks prove nothing there.
    #[inline(always)]
    pub(super) fn disordered_entries(&self, fields: &Fields) -> Option<Range<usize>> {
        let (earliest, latest) = self.disorder?;
        rarely();
        Some(fields.entry_start(earliest, 1)..fields.entry_end(latest, 1))
    }
}

/// Whether none of the template's tags comes twice in one entry, or at the top level, within these rows. Each depth
/// has a word with a bit for each tag so far, modulo 64. Only a field whose bit is taken is searched for.
///
/// ```text
/// tag               54   38      453       448   447    581
/// its bit           54   38      5         0     63     5      taken, but the search finds no repeat
/// word of depth 1   54   54,38   54,38,5
/// word of depth 2                          0     0,63
/// ```
#[inline(never)]
pub(super) fn has_no_repeat(template: &Template, fields: &Fields, rows: Range<usize>) -> bool {
    let mut words = [0u64; Level::MAX_DEPTH + 1];
    let (tags, levels) = (&fields.short_tags()[rows.clone()], &fields.levels()[rows.clone()]);
    for (index, (&tag, &level)) in tags.iter().zip(levels).enumerate() {
        let taken = select_unpredictable(level.starts_entry(), 0, words[level.depth()]);
        words[level.depth()] = taken | 1 << (tag % 64);
        if taken >> (tag % 64) & 1 == 1 && may_repeat_a_slot(template, fields, rows.start + index) {
            return false;
        }
    }
    true
}

/// Other tags are strays, which have had their own search.
#[inline(never)]
fn may_repeat_a_slot(template: &Template, fields: &Fields, row: usize) -> bool {
    may_be_repeat(fields, row) && template.slots_of(fields.tag(row)).next().is_some()
}

/// Searching for every field takes time that grows with the square of their number, so long messages are left to the
/// plain checks. A search is slowest among the tags that share the last short tag.
#[inline(always)]
fn may_be_repeat(fields: &Fields, row: usize) -> bool {
    let most_rows = if fields.short_tag(row) < u16::MAX { 512 } else { 128 };
    fields.len() > most_rows || fields.is_repeat(row)
}
