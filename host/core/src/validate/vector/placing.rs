//! Places the fields that one look-up by tag does not: those out of the dictionary's order, those with a
//! place in several groups, and *strays*, which have none here but are let in by an allowed rule.

use std::ops::Range;

use super::effects::SETTLES_NOTHING;
use super::entry::{self, ANY_SCOPE, Entry};
use super::facts;
use super::tables::Tables;
use crate::dictionary::{Dictionary, Template};
use crate::level::{Level, Section};
use crate::rule::Rule;
use crate::simd::MAX_WIDTH;
use crate::split::{Fields, token};
use crate::tag;

/// The vectors of a batch in memory, where single lanes can be changed.
#[repr(align(64))]
pub(super) struct Spilled(pub(super) [[u8; MAX_WIDTH]; 8]);

impl Spilled {
    fn is_in_order(&self, lane: usize, before: Before) -> bool {
        let Entry { minus_scope, span, .. } = Entry::from_parts(self.0.each_ref());
        before.open.wrapping_add(minus_scope[lane % MAX_WIDTH]) < span[lane % MAX_WIDTH]
    }

    fn before(&self, lane: usize) -> Before {
        let (Entry { level, flags, open, key, .. }, lane) =
            (Entry::from_parts(self.0.each_ref()), (lane - 1) % MAX_WIDTH);
        Before {
            level: Level(level[lane]),
            is_count: flags[lane] & entry::COUNT != 0,
            open: open[lane],
            key: key[lane],
        }
    }

    fn set(&mut self, lane: usize, entry: Entry) {
        for (bytes, byte) in self.0.iter_mut().zip(entry.parts()) {
            bytes[lane % MAX_WIDTH] = byte;
        }
    }
}

/// What a field's place depends on: some of the [`Entry`] of the field before it.
#[derive(Clone, Copy)]
pub(super) struct Before {
    pub(super) level: Level,
    pub(super) is_count: bool,
    pub(super) open: u8,
    pub(super) key: u8,
}

/// The lanes that need a closer look.
#[derive(Clone, Copy, Default)]
pub(super) struct Placed {
    pub(super) strays: u64,
    pub(super) out_of_order: u64,
    /// What the strays add to the facts.
    pub(super) facts: u64,
}

pub(super) struct Placer<'a> {
    pub(super) tables: &'a Tables,
    pub(super) template: &'a Template,
    pub(super) dictionary: &'a Dictionary,
}

impl Placer<'_> {
    /// Mends the entries of the `misplaced` lanes of the batch that has these rows. Gives `None` if one has no place.
    #[inline(never)]
    pub(super) fn place(
        &self,
        batch: &mut Spilled,
        fields: &Fields,
        rows: Range<usize>,
        before_first: Before,
        mut misplaced: u64,
    ) -> Option<Placed> {
        let mut placed = Placed::default();
        while misplaced != 0 {
            let lane = misplaced.trailing_zeros() as usize;
            misplaced &= misplaced - 1;
            let before = if lane == 0 { before_first } else { batch.before(lane) };
            if lane >= rows.len() || batch.is_in_order(lane, before) {
                continue;
            }
            let tag = fields.tag(rows.start + lane);
            let has_slot = self.template.slots_of(tag).next().is_some();
            match if has_slot { self.innermost_slot(tag, before)? } else { None } {
                Some(entry) => {
                    placed.out_of_order |= u64::from(!entry.is_in_order_after(before.open)) << lane;
                    batch.set(lane, entry);
                }
                None => {
                    placed.strays |= 1 << lane;
                    batch.set(lane, self.stray(tag, before, &mut placed.facts)?);
                }
            }
            // The next field was judged by what this one seemed to be.
            misplaced |= 2 << lane;
        }
        Some(placed)
    }

    /// The entry for a tag among the open scopes, or `Some(None)` if it has a slot in none of them.
    #[inline(never)]
    fn innermost_slot(&self, tag: u32, before: Before) -> Option<Option<Entry>> {
        let (mut innermost, mut is_in_open_scope) = (None::<Entry>, false);
        for slot in self.template.slots_of(tag) {
            let entry = self.tables.by_slot[slot];
            if entry.span == 0 {
                return None;
            }
            if !(entry.scope()..=self.tables.scopes[usize::from(entry.scope())].last).contains(&before.open) {
                continue;
            }
            is_in_open_scope = true;
            // Only a group's first field may follow its count.
            let follows_own_count = before.is_count && before.open == entry.scope();
            let may_stand_here = !follows_own_count || entry.flags & entry::STARTS_ENTRY != 0;
            if may_stand_here && innermost.is_none_or(|outer| outer.scope() < entry.scope()) {
                innermost = Some(entry);
            }
        }
        if is_in_open_scope && innermost.is_none() { None } else { Some(innermost) }
    }

    /// A stray stays in the entry that it stands in. To the next field it looks like the one before.
    #[inline(always)]
    fn stray(&self, tag: u32, before: Before, facts: &mut u64) -> Option<Entry> {
        let (mut rule, mut limit) = (Rule::UnknownTag, token::TEXT + 1);
        if self.dictionary.value_rule(tag).is_some() {
            (rule, limit) = (Rule::TagNotInMessage, SETTLES_NOTHING);
        }
        if self.tables.rules.contains(rule) || tag == 0 || tag::FRAMING.contains(&tag) || before.is_count {
            return None;
        }
        if self.tables.facts_in_force & facts::OF_STRAYS != 0 {
            *facts |= facts::of_stray(self.dictionary, tag);
        }
        let (level, Before { open, key, .. }) = (before.level.going_on().0, before);
        Some(Entry { level, flags: 0, minus_scope: 0, span: ANY_SCOPE, open, key, row: 0, limit })
    }
}

/// The strays at the end of the header, so far.
#[derive(Default)]
pub(super) struct HeaderStrays(Range<usize>);

impl HeaderStrays {
    pub(super) fn note(&mut self, row: usize, level: Level) {
        if level == Level::new(Section::Header, 0, false) {
            let start = if self.0.end == row { self.0.start } else { row };
            self.0 = start..row + 1;
        }
    }

    /// Fields of a venue's own between the header and the body are far likelier to be the body's.
    #[inline(always)]
    pub(super) fn move_to_body(&self, fields: &mut Fields) {
        if fields.inner().contains(&self.0.end) && fields.levels()[self.0.end].section() != Section::Header {
            for row in self.0.clone() {
                fields.set_level(row, Level::new(Section::Body, 0, false));
            }
        }
    }
}
