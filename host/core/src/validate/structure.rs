//! The plain check of a message's structure. It keeps the first fault, and goes on to place every
//! field, so that a refused message can still be shown.

use std::ops::Range;

use super::vector::Job;
use crate::dictionary::{ROOT, Slot, Template};
use crate::fault::{Breach, Detail};
use crate::level::{Level, Section};
use crate::rule::{Rule, RuleSet};
use crate::split::Fields;
use crate::{tag, value};

/// Memory that is kept from one message to the next.
pub(super) struct Scratch {
    /// For each slot, the row that last filled it, or 0.
    filled_at: Vec<u32>,
    /// The entry, tag and row of each field that has no slot and was let in.
    strays: Vec<(u32, u32, u32)>,
}

impl Scratch {
    pub(super) fn new() -> Self {
        Scratch { filled_at: Vec::with_capacity(1024), strays: Vec::with_capacity(64) }
    }

    #[inline]
    pub(super) fn memory(&self) -> usize {
        self.strays.capacity() * size_of::<(u32, u32, u32)>()
    }
}

/// The message itself, or a group that has not ended.
#[derive(Clone, Copy, Default)]
struct Open {
    scope: usize,
    count_row: usize,
    stated: u64,
    entries: u64,
    /// The row of the current entry's first field, which identifies the entry.
    entry: u32,
}

const NO_ENTRY: u32 = u32::MAX;

struct Check<'a> {
    template: &'a Template,
    job: &'a Job<'a>,
    rules: RuleSet,
    fields: &'a mut Fields,
    scratch: &'a mut Scratch,
    /// The innermost open group, which is at `depth`, and those around it.
    group: Open,
    outer: [Open; Level::MAX_DEPTH + 1],
    depth: usize,
    section: Section,
    /// The latest run of strays that were let in, outside any group.
    top_level_strays: Range<usize>,
    breach: Option<Breach>,
}

/// `wrong_value` is the first, if there is one. It is the fault unless another is met before it.
#[inline(never)]
pub(super) fn check(
    job: &Job<'_>,
    wrong_value: Option<Breach>,
    fields: &mut Fields,
    scratch: &mut Scratch,
) -> Option<Breach> {
    scratch.filled_at.clear();
    scratch.filled_at.resize(job.template.slots.len(), 0);
    scratch.strays.clear();
    fields.place_checksum();
    let rows = fields.inner();
    let mut check = Check {
        template: job.template,
        job,
        rules: job.tables.rules,
        fields,
        scratch,
        group: Open { scope: ROOT, stated: 1, entries: 1, ..Open::default() },
        outer: [Open::default(); _],
        depth: 0,
        section: Section::Header,
        top_level_strays: 0..0,
        breach: None,
    };
    let after_value = wrong_value.map_or(rows.end, |breach| breach.row() + 1);
    check.fields(rows.start..after_value);
    if let Some(breach) = wrong_value {
        check.report(breach);
        check.fields(after_value..rows.end);
    }
    check.close_groups_below(0);
    check.distinct_strays();
    check.end_entry();
    check.breach
}

impl<'a> Check<'a> {
    #[cold]
    fn report(&mut self, breach: Breach) {
        // Allowing duplicates spares only the strays.
        if self.breach.is_none() && (self.rules.contains(breach.rule) || breach.rule == Rule::DuplicateTag) {
            self.breach = Some(breach);
        }
    }

    fn tag(&self, row: usize) -> u32 {
        self.fields.tag(row)
    }

    fn refuse(&mut self, rule: Rule, row: usize, detail: Detail) {
        self.report(Breach::at(rule, self.tag(row), row, detail));
    }

    #[inline(never)]
    fn fields(&mut self, mut rows: Range<usize>) {
        loop {
            rows.start = self.ordinary_fields(rows.clone());
            let Some(row) = rows.next() else { return };
            let tag = self.tag(row);
            match self.slot_for(tag) {
                Some((index, slot)) if !tag::FRAMING.contains(&tag) => self.fill(index, slot, row),
                _ => self.stray(row),
            }
        }
    }

    /// Places fields for as long as they begin, end and repeat nothing, as most do. Returns the row after them.
    #[inline(always)]
    fn ordinary_fields(&mut self, rows: Range<usize>) -> usize {
        let Open { scope, entries, entry, .. } = self.group;
        if entries == 0 {
            return rows.start;
        }
        let (level, filled_at) = (Level::new(self.section, self.depth, false), &mut self.scratch.filled_at[..]);
        let (template, (short_tags, levels)) = (self.template, self.fields.short_tags_and_levels(rows.clone()));
        for (row, (&tag, its_level)) in rows.clone().zip(short_tags.iter().zip(levels)) {
            let Some((index, slot)) = template.only_slot(tag.into()) else { return row };
            if !slot.is_ordinary || slot.scope != scope || slot.level != level || filled_at[index] >= entry.max(1) {
                return row;
            }
            (filled_at[index], *its_level) = (row as u32, level);
        }
        rows.end
    }

    /// The open group at this depth.
    #[inline(always)]
    fn group_at(&self, depth: usize) -> &Open {
        if depth == self.depth { &self.group } else { &self.outer[depth] }
    }

    /// Whether a field of the entry that begins in this row has filled the slot.
    fn is_filled(&self, slot: usize, entry: u32) -> bool {
        self.scratch.filled_at[slot] >= entry.max(1)
    }

    /// The innermost open slot for a tag that can still take it, or failing that the innermost open one.
    #[inline(always)]
    fn slot_for(&self, tag: u32) -> Option<(usize, &'a Slot)> {
        match self.template.only_slot(tag) {
            Some((index, slot)) => self.is_open(slot).then_some((index, slot)),
            None => self.best_of_several_slots(tag).map(|index| (index, &self.template.slots[index])),
        }
    }

    #[inline(always)]
    fn is_open(&self, slot: &Slot) -> bool {
        let depth = slot.level.depth();
        slot.scope == self.group.scope || depth < self.depth && self.outer[depth].scope == slot.scope
    }

    #[cold]
    fn best_of_several_slots(&self, tag: u32) -> Option<usize> {
        let slots = &self.template.slots;
        let has_room = |slot: usize| {
            let group = self.group_at(slots[slot].level.depth());
            let is_taken = slots[slot].level.starts_entry() || group.entries == 0 || self.is_filled(slot, group.entry);
            group.entries < group.stated || !is_taken
        };
        let mut candidates = self.template.slots_of(tag).filter(|&slot| self.is_open(&slots[slot]));
        let first = candidates.next()?;
        let better = |best: usize, slot: usize| {
            std::cmp::max_by_key(best, slot, |&slot| (has_room(slot), slots[slot].level.depth()))
        };
        Some(candidates.fold(first, better))
    }

    #[inline(always)]
    fn fill(&mut self, index: usize, slot: &Slot, row: usize) {
        let (depth, section) = (slot.level.depth(), slot.level.section());
        if section < self.section {
            self.refuse(Rule::FieldOrder, row, Detail::None);
            if depth == 0 && slot.group.is_none() && self.group_goes_on_after(row) {
                return self.fill_inside_group(index, row);
            }
        }
        self.close_groups_below(depth);
        if section > self.section {
            self.enter(section, row);
        }
        self.fields.set_level(row, slot.level);
        if slot.level.starts_entry() {
            self.begin_entry(row);
        } else if self.group.entries == 0 {
            self.misplaced_start(row);
        } else if self.is_filled(index, self.group.entry) {
            self.repeated(slot, row);
        }
        self.scratch.filled_at[index] = row as u32;
        if let Some(scope) = slot.group {
            let stated = value::unsigned(self.fields.value(self.job.bytes, row)).unwrap_or(0);
            self.outer[self.depth] = self.group;
            self.depth += 1;
            self.group = Open { scope, count_row: row, stated, entries: 0, entry: NO_ENTRY };
        }
    }

    /// Whether the next field of this section belongs to a group that is open.
    #[cold]
    fn group_goes_on_after(&self, row: usize) -> bool {
        const MORE_THAN_A_HEADER: usize = 64;
        let later = self.fields.tags_from(row).take(MORE_THAN_A_HEADER);
        let mut levels = later.filter_map(|tag| self.slot_for(tag)).map(|(_, slot)| slot.level);
        self.group.entries > 0
            && levels.find(|level| level.section() >= self.section).is_some_and(|level| level.depth() > 0)
    }

    /// A header field in the middle of a group stays in the entry that it stands in.
    #[cold]
    fn fill_inside_group(&mut self, index: usize, row: usize) {
        if self.is_filled(index, self.group_at(0).entry) {
            self.refuse(Rule::DuplicateTag, row, Detail::None);
        }
        self.scratch.filled_at[index] = row as u32;
        self.fields.set_level(row, Level::new(self.section, self.depth, false));
    }

    fn enter(&mut self, section: Section, row: usize) {
        // Fields of a venue's own between the header and the body are far likelier to be the body's.
        if self.section == Section::Header && self.top_level_strays.end == row {
            for stray in self.top_level_strays.clone() {
                self.fields.set_level(stray, Level::new(Section::Body, 0, false));
            }
        }
        self.section = section;
    }

    #[inline(always)]
    fn begin_entry(&mut self, row: usize) {
        self.end_entry();
        self.group.entries += 1;
        self.group.entry = row as u32;
    }

    /// An entry begins with a field other than its first.
    #[cold]
    fn misplaced_start(&mut self, row: usize) {
        let group = self.group;
        if group.entries < group.stated {
            self.refuse(Rule::GroupFirst, row, Detail::Tag(self.template.first_tag(group.scope)));
        }
        self.fields.set_level(row, Level::new(self.fields.levels()[row].section(), self.depth, true));
        self.begin_entry(row);
    }

    /// A field comes twice with no first field between: a duplicate, unless it belongs to the next entry.
    #[cold]
    fn repeated(&mut self, slot: &Slot, row: usize) {
        let group = self.group;
        if self.breach.is_some() {
            return;
        }
        let first_tag = self.template.first_tag(group.scope);
        let mut later = self.fields.tags_from(row);
        let has_next_entry = later.any(|tag| tag == first_tag);
        let is_in_next_entry = later.take_while(|&tag| tag != first_tag).any(|tag| tag == slot.tag);
        let is_missed_there = slot.required || self.tag(row + 1) == first_tag;
        let belongs_to_next = !has_next_entry || is_missed_there && !is_in_next_entry;
        if group.entries < group.stated && belongs_to_next && self.tag(row - 1) != slot.tag {
            self.misplaced_start(row);
        } else {
            self.refuse(Rule::DuplicateTag, row, Detail::None);
        }
    }

    /// A field with no slot here. It stays in the entry that it stands in.
    #[cold]
    fn stray(&mut self, row: usize) {
        let tag = self.tag(row);
        let rule = match self.job.dictionary.field(tag) {
            _ if tag == 0 => Rule::BadTag,
            _ if tag::FRAMING.contains(&tag) => Rule::DuplicateTag,
            Some(_) => Rule::TagNotInMessage,
            None => Rule::UnknownTag,
        };
        self.refuse(rule, row, Detail::None);
        if let Open { entries: 0, stated: 0, .. } = self.group {
            self.leave_group();
        }
        self.fields.set_level(row, Level::new(self.section, self.depth, false));
        if self.group.entries == 0 {
            self.misplaced_start(row);
        }
        if self.depth == 0 && !self.rules.contains(rule) {
            let Range { start, end } = self.top_level_strays;
            self.top_level_strays = if end == row { start..row + 1 } else { row..row + 1 };
        }
        if self.breach.is_none() {
            self.scratch.strays.push((self.group.entry, tag, row as u32));
        }
    }

    fn distinct_strays(&mut self) {
        if !self.rules.contains(Rule::DuplicateTag) {
            return;
        }
        let strays = &mut self.scratch.strays;
        strays.sort_unstable();
        let repeats = strays.windows(2).filter(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1));
        if let Some(row) = repeats.map(|pair| pair[1].2).min() {
            self.refuse(Rule::DuplicateTag, row as usize, Detail::None);
        }
    }

    #[inline(always)]
    fn close_groups_below(&mut self, depth: usize) {
        while self.depth > depth {
            let Open { count_row, stated, entries, .. } = self.group;
            if entries != stated {
                self.refuse(Rule::GroupCount, count_row, Detail::Count(entries as u32));
            }
            self.end_entry();
            self.leave_group();
        }
    }

    #[inline(always)]
    fn leave_group(&mut self) {
        self.depth -= 1;
        self.group = self.outer[self.depth];
    }

    #[inline(always)]
    fn end_entry(&mut self) {
        let Open { scope, entry, entries, .. } = self.group;
        if entries == 0 || self.breach.is_some() {
            return;
        }
        // An empty value that is let in counts as absent.
        let is_empty = |slot: usize| self.fields.span(self.scratch.filled_at[slot] as usize).is_empty();
        let mut required = self.template.scopes[scope].required.iter().copied();
        if let Some(absent) = required.find(|&slot| !self.is_filled(slot, entry) || is_empty(slot)) {
            self.report(Breach::absent(
                Rule::RequiredField,
                self.template.slots[absent].tag,
                entry as usize,
                Detail::None,
            ));
        }
    }
}
