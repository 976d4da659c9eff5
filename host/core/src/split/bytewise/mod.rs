//! The vector splitter, in two passes. [`delimiters`] lists every SOH. Then the bytes
//! around those are turned on their side, so that each field has one byte lane:
//!
//! ```text
//! message    |54=1|11=B7|38=500|      heads[1]   5 1 3      tails[7]   1 7 0
//!                                     heads[2]   4 1 8      tails[6]   = B 0
//!                                     heads[3]   = = =      tails[5]   4 = 5
//! ```
//!
//! The heads give the [`tags`], and the tails the [`tokens`]. Any unusual field is left to the scalar splitter.

#![allow(unsafe_code)]

mod delimiters;
mod tags;
mod tokens;

pub(super) use delimiters::Delimiters;

use super::fields::Fields;
use super::pairs::DataPairs;
use super::scalar;
use crate::simd::{Bytewise, Lanes, REACH, RUN, first_bits, lanes_of};
use crate::tag::SIGNATURE;
use crate::wire::TRAILER_LENGTH;
use crate::word::rarely;

/// `trailer` is where CheckSum begins. Returns the sum of the bytes before it.
#[inline(always)]
pub(super) fn split<S: Bytewise>(
    simd: S,
    bytes: &[u8],
    trailer: usize,
    pairs: &DataPairs,
    fields: &mut Fields,
    list: &mut Delimiters,
) -> u8 {
    let message = &bytes[..trailer + TRAILER_LENGTH];
    let (count, sum) = list.fill(simd, &bytes[..trailer]);
    assert!(count >= Fields::FIRST_INNER, "the framer has found so many");
    // There are no more fields than delimiters.
    fields.0.reserve(count + S::WIDTH);
    let (mut delimiters, mut remaining) = (&list.padded()[Fields::MSG_TYPE..], count - Fields::FIRST_INNER);
    assert!(delimiters[0] as usize >= REACH);
    const { assert!(REACH <= 1 + TRAILER_LENGTH) };
    while remaining > 0 {
        // A short last batch is cheaper in the narrower vectors.
        // SAFETY: the delimiters ascend from `REACH` or more, and the trailer comes after the last.
        let passed = unsafe {
            if S::WIDTH == RUN || remaining > S::WIDTH / 2 {
                batch(simd, message, delimiters, remaining, pairs, fields)
            } else if S::Half::WIDTH == RUN || remaining > S::Half::WIDTH / 2 {
                batch(simd.half(), message, delimiters, remaining, pairs, fields)
            } else {
                batch(simd.half().half(), message, delimiters, remaining, pairs, fields)
            }
        };
        (delimiters, remaining) = (&delimiters[passed..], remaining - passed);
    }
    sum
}

/// Adds a field for each lane, if so many remain. Returns how many delimiters it has passed.
///
/// # Safety
///
/// As for [`Bytewise::around`].
#[inline(always)]
unsafe fn batch<S: Bytewise>(
    simd: S,
    message: &[u8],
    delimiters: &[u32],
    remaining: usize,
    pairs: &DataPairs,
    fields: &mut Fields,
) -> usize {
    let (count, first_row, own) = (remaining.min(S::WIDTH), fields.len(), &delimiters[..=S::WIDTH]);
    // SAFETY: the caller vouches for the bytes.
    let edges = unsafe { simd.around(message, own, count) };
    let live = first_bits(count);
    let tags = tags::convert(simd, edges.heads, live);
    // A value comes after a delimiter, the digits and `=`.
    let offsets = simd.add(tags.digits, simd.splat(2));
    let lengths = simd.saturating_sub(simd.gaps(own), offsets);
    let tokens = tokens::convert(simd, edges.tails, lengths);

    let tag_before = fields.tags()[first_row - 1];
    let rows = fields.0.spare_rows(S::WIDTH);
    let low_bytes = simd.store_products(tags.first_four, rows.short_tags, rows.tags);
    simd.store_sums(offsets, own, rows.starts);
    rows.ends.copy_from_slice(&own[1..]);
    simd.store(tokens.tokens, rows.tokens);

    let mut unusual = !tags.well_formed & live;
    // Looking up every tag would be slow, so only the lanes that may be data after its length are asked about. The
    // value before the first lane is not at hand, so it counts as a number.
    //
    //   field           49=A  548=X  549=1  550=0  354=2  355=ab
    //   after a number    1     .      .      1      1      1
    //   tag one higher    .     .      1      1      .      1
    //   asked about       .     .      .      1      .      1
    let after_numbers = (tokens.may_be_numbers | unusual) << 1 | 1;
    let after_lengths = after_numbers & may_follow_length_tag(simd, low_bytes, tag_before as u8, pairs);
    for lane in lanes_of(after_lengths & live) {
        if pairs.may_be_data(rows.tags[lane % S::WIDTH]) {
            rarely();
            unusual |= 1 << lane;
        }
    }
    fields.0.set_len(first_row + count);
    if unusual | tags.of_five_digits == 0 {
        return count;
    }
    rarely();
    Batch { message, delimiters, first_row, count }.mend(unusual, tags.of_five_digits, pairs, fields)
}

/// The lanes whose tags may be data tags, after their length tags, as far as their low bytes tell.
#[inline(always)]
fn may_follow_length_tag<S: Bytewise>(simd: S, tags: S::Vector, before: u8, pairs: &DataPairs) -> u64 {
    let mut flags = simd.flag_equal(tags, simd.add(simd.previous(tags, simd.splat(before)), simd.splat(1)));
    flags = simd.or(flags, simd.flag_equal(tags, simd.splat(SIGNATURE as u8)));
    for &tag in &pairs.apart {
        rarely();
        flags = simd.or(flags, simd.flag_equal(tags, simd.splat(tag)));
    }
    simd.has(flags, 0x80)
}

struct Batch<'a> {
    message: &'a [u8],
    /// From the one before its first field to the end of the list.
    delimiters: &'a [u32],
    first_row: usize,
    count: usize,
}

impl Batch<'_> {
    /// Puts right the rows that the vectors could not. Returns how many delimiters have then been passed.
    #[inline(never)]
    fn mend(&self, mut unusual: u64, five_digits: u64, pairs: &DataPairs, fields: &mut Fields) -> usize {
        let Batch { message, delimiters, first_row, count } = *self;
        for lane in lanes_of(five_digits) {
            let (row, fifth) = (first_row + lane, message[delimiters[lane] as usize + 5] - b'0');
            let tag = fields.tags()[row] * 10 + u32::from(fifth);
            fields.set_tag(row, tag);
            unusual |= u64::from(pairs.may_be_data(tag)) << lane;
        }
        for lane in lanes_of(unusual) {
            fields.0.set_len(first_row + lane);
            let (before, end) = (delimiters[lane] as usize, delimiters[lane + 1] as usize);
            let real_end = scalar::split_one(message, before + 1, end, pairs, fields) - 1;
            if real_end != end {
                // The delimiters inside a data field end nothing, so the later lanes are void.
                return lane + delimiters[lane..].iter().take_while(|&&at| (at as usize) < real_end).count();
            }
        }
        fields.0.set_len(first_row + count);
        count
    }
}
