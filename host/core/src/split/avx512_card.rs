//! A card's descriptors, 16 at a time.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::card::{Split, Tiling};
use super::columns::fill;
use super::fields::Fields;
use crate::simd::{fetch_ahead, first_bits};

const ROWS: usize = 16;
const BLOCK: usize = 64;

/// The vector form of [`card::unpack`](super::card::unpack). The low word of a descriptor has its two
/// positions, and the high word its token and tag.
#[inline]
#[target_feature(enable = "avx512bw,avx512vl,bmi2")]
pub(super) fn unpack(split: Split<'_>, fields: &mut Fields) -> Tiling {
    let evens = _mm512_setr_epi32(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
    let odds = _mm512_add_epi32(evens, _mm512_set1_epi32(1));
    let origin = _mm512_set1_epi16(split.origin as i16);
    let bytes: &[u8] = bytemuck::cast_slice(split.descriptors);
    let (mut digest, mut ends_before, mut disordered) = (_mm512_setzero_si512(), _mm512_set1_epi32(-1), 0);
    fields.0.set_len(split.descriptors.len());
    let cursor = fields.0.cursor();
    for row in (0..split.descriptors.len()).step_by(ROWS) {
        let live = first_bits(split.descriptors.len() - row) as u16;
        let source = bytes.as_ptr().wrapping_add(row * 8);
        // SAFETY: the masks select only the descriptors from `row` to the end of the slice.
        let (first, second) = unsafe {
            let first = _mm512_maskz_loadu_epi64(live as u8, source.cast());
            (first, _mm512_maskz_loadu_epi64((live >> 8) as u8, source.wrapping_add(BLOCK).cast()))
        };
        fetch_ahead(bytes, row * 8);
        fetch_ahead(bytes, row * 8 + BLOCK);
        digest = _mm512_xor_si512(digest, _mm512_xor_si512(first, second));
        let positions = _mm512_sub_epi16(_mm512_permutex2var_epi32(first, evens, second), origin);
        let (starts, ends) =
            (_mm512_and_si512(positions, _mm512_set1_epi32(0xffff)), _mm512_srli_epi32::<16>(positions));
        disordered |= _mm512_mask_cmpgt_epu32_mask(live, starts, ends);
        let offsets = _mm512_sub_epi32(starts, _mm512_alignr_epi32::<15>(ends, ends_before));
        // Taking 1 off wraps 0 around, so one comparison finds all that are not from 1 to 255.
        let less_one = _mm512_sub_epi32(offsets, _mm512_set1_epi32(1));
        disordered |= _mm512_mask_cmpge_epu32_mask(live, less_one, _mm512_set1_epi32(255));
        ends_before = ends;
        let names = _mm512_permutex2var_epi32(first, odds, second);
        let tags = _mm512_srli_epi32::<8>(names);
        // SAFETY: `row` is in use.
        let rows = unsafe { cursor.rows(row, ROWS) };
        fill(rows.short_tags, _mm512_cvtusepi32_epi16(tags));
        fill(rows.long_tags, tags);
        fill(rows.offsets, _mm512_cvtepi32_epi8(offsets));
        fill(rows.ends, ends);
        fill(rows.tokens, _mm512_cvtepi32_epi8(names));
    }
    let words: [u64; 8] = bytemuck::cast(digest);
    Tiling::new(words.into_iter().fold(0, |digest, word| digest ^ word), disordered == 0)
}
