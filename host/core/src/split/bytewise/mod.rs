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
use delimiters::Listed;

use super::fields::Fields;
use super::pairs::DataPairs;
use super::scalar;
use crate::frame::Head;
use crate::simd::{Bytewise, Lanes, REACH, RUN, first_bits, lanes_of};
use crate::tag::SIGNATURE;
use crate::wire::TRAILER_LENGTH;
use crate::word::rarely;

/// Returns the sum of the bytes before CheckSum.
#[inline(always)]
pub(super) fn split<S: Bytewise>(
    simd: S,
    bytes: &[u8],
    head: Head,
    pairs: &DataPairs,
    fields: &mut Fields,
    list: &mut Delimiters,
) -> u8 {
    let message = &bytes[..head.length()];
    let (delimiters, sum) = list.fill(simd, &message[..head.trailer as usize]);
    // Unless a data field hides some, each delimiter ends a row.
    fields.open(head, delimiters.len() + 1);
    let mut batch = Batch { message, pairs, delimiters, index: Fields::MSG_TYPE, row: Fields::FIRST_INNER };
    assert!(delimiters.all()[batch.index] as usize >= REACH);
    const { assert!(REACH <= 1 + TRAILER_LENGTH) };
    while batch.index + 1 < delimiters.len() {
        let remaining = delimiters.len() - (batch.index + 1);
        // A short last batch is cheaper in the narrower vectors.
        // SAFETY: the delimiters ascend from `REACH` or more, and the trailer comes after the last. The list is
        // stale from `RUN` entries after that on, but a batch fills more than half of any wider vector.
        (batch.index, batch.row) = unsafe {
            if S::WIDTH == RUN || remaining > S::WIDTH / 2 {
                convert(simd, batch, remaining.min(S::WIDTH), fields)
            } else if S::Half::WIDTH == RUN || remaining > S::Half::WIDTH / 2 {
                convert(simd.half(), batch, remaining, fields)
            } else {
                convert(simd.half().half(), batch, remaining, fields)
            }
        };
    }
    fields.close(head, batch.row);
    sum
}

/// The fields after one delimiter.
#[derive(Clone, Copy)]
struct Batch<'a> {
    message: &'a [u8],
    pairs: &'a DataPairs,
    delimiters: Listed<'a>,
    /// Of that delimiter.
    index: usize,
    /// Of the first field.
    row: usize,
}

/// Fills up to `count` rows. Returns the index and the row of the next batch.
///
/// # Safety
///
/// As for [`Bytewise::around`].
#[inline(always)]
unsafe fn convert<S: Bytewise>(simd: S, batch: Batch<'_>, count: usize, fields: &mut Fields) -> (usize, usize) {
    let Batch { message, pairs, row, .. } = batch;
    let own = &batch.delimiters.window(batch.index)[..=S::WIDTH];
    debug_assert!(S::WIDTH == RUN || count > S::WIDTH / 2);
    // SAFETY: the caller vouches for the bytes.
    let edges = unsafe { simd.around(message, own, count) };
    let live = first_bits(count);
    let tags = tags::convert(simd, edges.heads, live);
    // A value comes after a delimiter, the digits and `=`.
    let offsets = simd.add(tags.digits, simd.splat(2));
    let lengths = simd.saturating_sub(simd.gaps(own), offsets);
    let tokens = tokens::convert(simd, edges.tails, lengths);

    let tag_before = fields.short_tag(row - 1);
    let rows = fields.0.window_mut(row);
    let low_bytes = simd.store_products(tags.first_four, rows.short_tags);
    simd.store(offsets, rows.offsets);
    rows.ends[..S::WIDTH].copy_from_slice(&own[1..]);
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
        if pairs.may_be_data(rows.short_tags[lane].into()) {
            rarely();
            unusual |= 1 << lane;
        }
    }
    if unusual | tags.of_five_digits == 0 {
        return (batch.index + count, row + count);
    }
    rarely();
    // Lending a copy keeps the batch out of memory.
    mend(&{ batch }, count, unusual, tags.of_five_digits, fields)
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

/// Puts right the rows that the vectors could not. Returns the index and the row of the next batch.
#[inline(never)]
fn mend(batch: &Batch<'_>, count: usize, mut unusual: u64, five_digits: u64, fields: &mut Fields) -> (usize, usize) {
    let Batch { message, pairs, index, row, .. } = *batch;
    let delimiters = &batch.delimiters.all()[index..];
    for lane in lanes_of(five_digits) {
        let fifth = message[delimiters[lane] as usize + 5] - b'0';
        let tag = fields.tag(row + lane) * 10 + u32::from(fifth);
        fields.set_tag(row + lane, tag);
        unusual |= u64::from(pairs.may_be_data(tag)) << lane;
    }
    for lane in lanes_of(unusual) {
        let end = delimiters[lane + 1] as usize;
        let real_end = scalar::split_one(message, row + lane, end, pairs, fields);
        if real_end != end {
            // The delimiters inside a data field end nothing, so the later lanes are void.
            let passed = delimiters[lane..].iter().take_while(|&&at| (at as usize) < real_end).count();
            return (index + lane + passed, row + lane + 1);
        }
    }
    (index + count, row + count)
}
