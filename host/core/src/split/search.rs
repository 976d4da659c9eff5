//! Finds fields and entries by comparing many rows at once, so that where a field stands costs no branch.

use std::ops::Range;

use super::fields::{Fields, short_tag};
use crate::level::Level;
use crate::simd::{Baseline, Lanes, MAX_WIDTH, RUN, first_bits};

impl Fields {
    /// The first of these rows that has this tag at this depth. It compares `WINDOW` rows at a time.
    #[inline(always)]
    pub(crate) fn find<const WINDOW: usize>(&self, rows: Range<usize>, depth: usize, tag: u32) -> Option<usize> {
        let (simd, mut first) = (Baseline, rows.start);
        while first < rows.end {
            let mut found = 0;
            for (number, run) in self.window(first).short_tags[..WINDOW].as_chunks().0.iter().enumerate() {
                found |= simd.equal_words(run, short_tag(tag)) << (RUN * number);
            }
            while found != 0 {
                let row = first + found.trailing_zeros() as usize;
                if row >= rows.end {
                    return None;
                }
                if self.levels()[row].has_depth(depth) && (tag < u16::MAX.into() || self.tag(row) == tag) {
                    return Some(row);
                }
                found &= found - 1;
            }
            first += WINDOW;
        }
        None
    }

    /// Whether any row has this tag, which is below 65,535.
    #[inline(always)]
    pub(crate) fn has_tag<S: Lanes>(&self, simd: S, tag: u16) -> bool {
        let (mut found, mut first) = (0, 0);
        while first < self.len() {
            found |= self.tags_within(simd, first, tag, 0);
            first += MAX_WIDTH;
        }
        found != 0
    }

    /// Whether any two rows in succession have this short tag or a higher one.
    #[inline(always)]
    pub(crate) fn has_two_tags_from<S: Lanes>(&self, simd: S, least: u16) -> bool {
        let (mut found, mut first) = (0, 0);
        while first < self.len() {
            let high = self.tags_within(simd, first, least, u16::MAX - least);
            found |= high & high >> 1;
            // The windows overlap by a row.
            first += MAX_WIDTH - 1;
        }
        found != 0
    }

    /// A bit for each of the 64 rows from `first` on whose short tag is from `low` to `low + excess`.
    #[inline(always)]
    fn tags_within<S: Lanes>(&self, simd: S, first: usize, low: u16, excess: u16) -> u64 {
        simd.widest().words_within(self.window(first).short_tags, low, excess) & first_bits(self.len() - first)
    }

    /// The row after the last of the entry at this depth that holds this one. CheckSum ends every entry.
    #[inline(always)]
    pub(crate) fn entry_end(&self, row: usize, depth: usize) -> usize {
        let (nesting, mut first) = (2 * depth as u8, row + 1);
        loop {
            let outside = self.nested_at_most::<{ 2 * RUN }>(first, nesting);
            if outside != 0 {
                return first + outside.trailing_zeros() as usize;
            }
            first += 2 * RUN;
        }
    }

    /// Whether the field in this row has the tag of an earlier one of its entry, or of the top level.
    #[inline(always)]
    pub(crate) fn is_repeat(&self, row: usize) -> bool {
        let depth = self.levels()[row].depth();
        let start = if depth == 0 { 0 } else { self.entry_start(row, depth) };
        self.find::<{ 2 * RUN }>(start..row, depth, self.tag(row)).is_some()
    }

    /// The first row of the entry at this depth that holds this row.
    #[inline(always)]
    pub(crate) fn entry_start(&self, row: usize, depth: usize) -> usize {
        let mut end = row + 1;
        loop {
            let first = end.saturating_sub(2 * RUN);
            let starts = self.nested_at_most::<{ 2 * RUN }>(first, 2 * depth as u8) & first_bits(end - first);
            if starts != 0 {
                return first + starts.ilog2() as usize;
            }
            end = first;
        }
    }

    /// A bit for each of `WINDOW` rows from `first` on.
    #[inline(always)]
    fn nested_at_most<const WINDOW: usize>(&self, first: usize, nesting: u8) -> u64 {
        let (simd, mut rows) = (Baseline, 0);
        for (number, run) in self.window(first).levels[..WINDOW].as_chunks::<RUN>().0.iter().enumerate() {
            let nestings = simd.and(simd.load(run), simd.splat(Level::NESTING));
            rows |= simd.at_most(nestings, simd.splat(nesting)) << (RUN * number);
        }
        rows
    }
}
