//! Checks as many fields as a vector has lanes, and carries what it must to the next batch.

use std::ops::Range;

use super::entry::{self, Entry};
use super::facts;
use super::groups::{Groups, Lacking, Nestings};
use super::oddities::{Oddities, has_no_repeat};
use super::placing::{Before, Placed, Placer, Spilled};
use super::tables::Tables;
use crate::dictionary::{Dictionary, ROOT, Template};
use crate::level::Level;
use crate::rule::{Rule, RuleSet};
use crate::simd::{Lanes, MAX_WIDTH, first_bits, lanes_of};
use crate::split::{Fields, token};
use crate::validate::values;
use crate::value;
use crate::word::rarely;

/// A message, and what it is checked against.
#[derive(Clone, Copy)]
pub(in crate::validate) struct Job<'a> {
    pub(in crate::validate) tables: &'a Tables,
    pub(in crate::validate) template: &'a Template,
    pub(in crate::validate) dictionary: &'a Dictionary,
    pub(in crate::validate) bytes: &'a [u8],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::validate) enum Verdict {
    Valid,
    /// Only these conditions and strict rules may be broken.
    Conditions(RuleSet),
    /// Every field is in its place, but a value may be wrong.
    Values,
    /// Every value is right, but a field may be missing, repeated or out of place.
    Structure,
    Unsure,
}

/// The sums over the batches so far, and what the next needs of the last field. Whatever is indexed or handed
/// to another function is only borrowed, so that all this can stay in registers.
struct Check<'a, S: Lanes> {
    simd: S,
    job: Job<'a>,
    last_open: S::Vector,
    last_key: S::Vector,
    last_level: S::Vector,
    /// 1 if the last field was a count.
    after_count: u64,
    /// Whether the latest side has no quantity so far.
    lacks_quantity: bool,
    /// The required fields that the counts call for, less those found. Without repeats no entry can have too
    /// many, so this is 0 only if none has too few.
    required: u64,
    top_level_keys: &'a mut S::Keys,
    top_level_fields: u32,
    facts: u64,
    groups: Groups<'a>,
    oddities: &'a mut Oddities,
}

/// `remaining` is the number of inner fields.
#[inline(always)]
pub(super) fn check_all<S: Lanes, const IS_ONE_BATCH: bool>(
    simd: S,
    job: Job<'_>,
    fields: &mut Fields,
    mut remaining: usize,
) -> Verdict {
    let (mut keys, mut lacking, mut oddities) = (simd.no_keys(), Lacking::default(), Oddities::default());
    let mut check = Check {
        simd,
        job,
        last_open: simd.splat(0),
        last_key: simd.splat(0),
        last_level: simd.splat(0),
        after_count: 0,
        lacks_quantity: false,
        required: job.tables.scopes[ROOT].required.into(),
        top_level_keys: &mut keys,
        top_level_fields: 0,
        facts: facts::at_start(),
        groups: Groups::new(&mut lacking),
        oddities: &mut oddities,
    };
    let mut first = Fields::FIRST_INNER;
    loop {
        let is_last = IS_ONE_BATCH || remaining <= S::WIDTH;
        check.batch(fields, first, remaining.min(S::WIDTH), is_last);
        if is_last {
            break;
        }
        (first, remaining) = (first + S::WIDTH, remaining - S::WIDTH);
    }
    fields.place_checksum();
    check.verdict(fields)
}

impl<S: Lanes> Check<'_, S> {
    /// Checks `count` fields from row `first` on.
    #[inline(always)]
    fn batch(&mut self, fields: &mut Fields, first: usize, count: usize, is_last: bool) {
        let (simd, live) = (self.simd, first_bits(count));
        let mut entries =
            Entry::from_parts(simd.look_up(&self.job.tables.entries, fields.window(first).short_tags, count));
        let mut placed = Placed::default();
        let mut distances = self.scope_distances(&entries);
        let misplaced = simd.at_most(entries.span, distances) & live;
        if misplaced != 0 {
            rarely();
            match self.place_by_hand(&mut entries, fields, first..first + count, misplaced) {
                Some(mended) => (placed, distances) = (mended, self.scope_distances(&entries)),
                None => self.facts |= facts::STRUCTURE_IN_DOUBT,
            }
        }
        let (flags, levels) = (simd.keep_first(entries.flags, count), simd.keep_first(entries.level, count));
        let tokens = simd.load(fields.window(first).tokens);
        simd.store(levels, fields.levels_mut(first));
        simd.add_keys(self.top_level_keys, entries.key, flags, count);

        let required = simd.has(flags, entry::REQUIRED);
        self.required = self.required.wrapping_sub(required.count_ones().into());
        let top_level = simd.has(flags, entry::TOP_LEVEL);
        self.top_level_fields += top_level.count_ones();
        let quantities = simd.has(flags, entry::QUANTITY);
        self.check_quantities(simd.has(flags, entry::STARTS_SIDE), quantities);

        // Within an entry, ranks that rise rule out repeats.
        let counts = simd.has(flags, entry::COUNT);
        let within_entries = live & !(top_level | simd.has(flags, entry::STARTS_ENTRY) | placed.strays);
        let in_open_scope = simd.equal(distances, simd.splat(0)) & within_entries;
        // A field of a group that follows its count directly, and yet starts no entry.
        let in_place_of_first = in_open_scope & (counts << 1 | self.after_count);
        placed.out_of_order |= in_open_scope & simd.at_most(entries.key, simd.previous(entries.key, self.last_key));
        let late = self.late_fields(levels) & live;
        self.after_count = counts >> (S::WIDTH - 1);
        (self.last_open, self.last_key, self.last_level) = (entries.open, entries.key, levels);
        if in_place_of_first | late | placed.strays | placed.out_of_order != 0 {
            rarely();
            self.oddities.has_late_field |= late != 0;
            if in_place_of_first != 0 || !self.oddities.are_sound(self.job.tables.rules, fields, first, placed) {
                self.facts |= facts::STRUCTURE_IN_DOUBT;
            }
        }

        let nestings = simd.and(levels, simd.splat(Level::NESTING));
        let nestings = Nestings { simd, nestings, is_last };
        self.check_counts(nestings, entries.open, fields, first, counts);

        self.facts |= simd.union_of(&self.job.tables.effects, simd.keep_first(entries.row, count), tokens, count);
        let mut unsettled = simd.at_most(entries.limit, tokens) & live;
        unsettled |= self.unusual_timestamps(fields, first, simd.has(flags, entry::TIMESTAMP));
        if unsettled != 0 {
            rarely();
            // An empty value that is let in counts as absent.
            if simd.equal(tokens, simd.splat(token::EMPTY)) & (required | quantities) != 0 {
                self.facts |= facts::STRUCTURE_IN_DOUBT;
            }
            // Lending a copy of the job keeps `self` out of memory.
            self.facts = read_again(&{ self.job }, fields, first, unsettled, self.facts);
        }
    }

    /// For each field, how far the scope that is open before it lies after its own.
    #[inline(always)]
    fn scope_distances(&self, entries: &Entry<S::Vector>) -> S::Vector {
        self.simd.add(self.simd.previous(entries.open, self.last_open), entries.minus_scope)
    }

    /// Stores the vectors, has [`Placer`] mend the `misplaced` lanes one by one, and loads them again.
    #[inline(always)]
    fn place_by_hand(
        &mut self,
        entries: &mut Entry<S::Vector>,
        fields: &Fields,
        rows: Range<usize>,
        misplaced: u64,
    ) -> Option<Placed> {
        let (simd, Job { tables, template, dictionary, .. }) = (self.simd, self.job);
        let mut spilled = Spilled([[0; _]; _]);
        for (vector, bytes) in entries.parts().into_iter().zip(&mut spilled.0) {
            simd.store(vector, bytes);
        }
        let before = Before {
            open: last_lane(simd, self.last_open),
            key: last_lane(simd, self.last_key),
            level: Level(last_lane(simd, self.last_level)),
            is_count: self.after_count == 1,
        };
        let placed = Placer { tables, template, dictionary }.place(&mut spilled, fields, rows, before, misplaced)?;
        let mut vectors = entries.parts();
        for (vector, bytes) in vectors.iter_mut().zip(&spilled.0) {
            *vector = simd.load(bytes);
        }
        *entries = Entry::from_parts(vectors);
        self.oddities.has_placed_by_hand = true;
        self.facts |= placed.facts;
        Some(placed)
    }

    /// The fields of an earlier section than the field before them.
    #[inline(always)]
    fn late_fields(&self, levels: S::Vector) -> u64 {
        let simd = self.simd;
        let section_before = simd.and(simd.previous(levels, self.last_level), simd.splat(Level::SECTION));
        !simd.at_most(section_before, levels)
    }

    /// Adding a bit at each side's start carries it to the side's first quantity. If there is none, it lands
    /// on the next side's start, or runs off the end.
    ///
    /// ```text
    /// tag      54  11  38  54  11  54  38
    /// others    .   1   .   .   1   .   .
    /// added     .   1   .   .   1   .   1     the lane after each start
    /// landed    .   .   1   .   .   1   1     the second side has none
    /// ```
    #[inline(always)]
    fn check_quantities(&mut self, sides: u64, quantities: u64) {
        let (others, searching) = (!(sides | quantities), sides & !quantities);
        let (sum, ran_off) = others.overflowing_add(searching << 1 | u64::from(self.lacks_quantity));
        self.lacks_quantity = ran_off | (searching >> 63 == 1);
        if sum & sides != 0 {
            rarely();
            self.facts |= facts::NO_QUANTITY;
        }
    }

    /// Compares each of the `counts` with its entries, and adds the fields that it calls for to `required`.
    #[inline(always)]
    fn check_counts(&mut self, batch: Nestings<S>, opens: S::Vector, fields: &Fields, first: usize, counts: u64) {
        self.groups.resume(batch);
        let mut scopes = [0; MAX_WIDTH];
        self.simd.store(opens, &mut scopes);
        let tokens = fields.window(first).tokens;
        for lane in lanes_of(counts) {
            let scope = self.job.tables.scopes[usize::from(scopes[lane])];
            let stated = match token::number(tokens[lane]) {
                Some(number) => number.into(),
                None => large_count(self.job.bytes, fields, first + lane),
            };
            self.required = self.required.wrapping_add(stated.wrapping_mul(scope.required.into()));
            let after = u64::MAX << 1 << lane & S::ALL;
            self.groups.count(batch, after, scope.nesting, stated);
        }
    }

    /// Those of these lanes that are not plainly right.
    #[inline(always)]
    fn unusual_timestamps(&self, fields: &Fields, first: usize, lanes: u64) -> u64 {
        let (mut unusual, any_decimals) = (0, !self.job.tables.rules.contains(Rule::TimeDecimals));
        let window = fields.window(first);
        for lane in lanes_of(lanes) {
            let text = self.job.bytes.get(window.span(lane));
            if !text.is_some_and(|text| value::is_usual_timestamp(text, any_decimals)) {
                rarely();
                unusual |= 1 << lane;
            }
        }
        unusual
    }

    #[inline(always)]
    fn verdict(mut self, fields: &mut Fields) -> Verdict {
        let Job { tables, template, .. } = self.job;
        let in_doubt = if self.facts & facts::WRONG_VALUE == 0 { Verdict::Structure } else { Verdict::Unsure };
        if self.required != 0 || !self.groups.are_right() || self.facts & facts::STRUCTURE_IN_DOUBT != 0 {
            return in_doubt;
        }
        if self.simd.count_keys(self.top_level_keys) != self.top_level_fields {
            rarely();
            if !tables.shares_keys || !has_no_repeat(template, fields, fields.inner()) {
                return in_doubt;
            }
        }
        if let Some(rows) = self.oddities.disordered_entries(fields)
            && !has_no_repeat(template, fields, rows)
        {
            return in_doubt;
        }
        if self.oddities.has_placed_by_hand {
            rarely();
            // The plain checks keep a group open around a late header field, which would change those places.
            if self.oddities.has_late_field {
                return in_doubt;
            }
            self.oddities.header_strays.move_to_body(fields);
        }
        if self.lacks_quantity {
            self.facts |= facts::NO_QUANTITY;
        }
        match facts::unmet(self.facts) & tables.facts_in_force {
            0 => Verdict::Valid,
            _ if self.facts & facts::WRONG_VALUE != 0 => Verdict::Values,
            unmet => Verdict::Conditions(facts::rules_of(unmet)),
        }
    }
}

#[inline(always)]
fn last_lane<S: Lanes>(simd: S, vector: S::Vector) -> u8 {
    let mut bytes = [0; MAX_WIDTH];
    simd.store(vector, &mut bytes);
    bytes[S::WIDTH - 1]
}

/// Checks the values whose tokens do not say enough, and returns the facts with what they add.
#[inline(never)]
fn read_again(job: &Job<'_>, fields: &Fields, first: usize, lanes: u64, mut facts: u64) -> u64 {
    let Job { dictionary, bytes, tables, .. } = *job;
    let mut after_pair = 0;
    for lane in lanes_of(lanes) {
        let row = first + lane;
        if row < after_pair {
            continue;
        }
        if fields.is_data(row + 1) && values::is_plain_pair(dictionary, fields, row) {
            after_pair = row + 2;
            continue;
        }
        if values::is_plainly_right(dictionary, tables.rules, bytes, fields, row) {
            continue;
        }
        // An empty data field has been taken for present.
        if fields.is_data(row) && fields.span(row).is_empty() {
            facts |= facts::STRUCTURE_IN_DOUBT;
        }
        // One wrong value is enough, and a length without its data costs a search.
        if facts & facts::WRONG_VALUE == 0 && values::check(dictionary, tables.rules, bytes, fields, row).is_err() {
            facts |= facts::WRONG_VALUE;
        }
    }
    facts
}

#[cold]
fn large_count(bytes: &[u8], fields: &Fields, row: usize) -> u64 {
    value::unsigned(fields.value(bytes, row)).unwrap_or(0)
}
