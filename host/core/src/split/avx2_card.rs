//! A card's descriptors, eight at a time.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use bytemuck::must_cast;

use super::card::{Split, Tiling};
use super::columns::{Cursor, fill};
use super::fields::Fields;
use crate::simd::{Avx2, fetch_ahead};

const ROWS: usize = 8;

/// The vector form of [`card::unpack`](super::card::unpack).
#[inline(always)]
pub(super) fn unpack(_: Avx2, split: Split<'_>, fields: &mut Fields) -> Tiling {
    // Eight numbers from `ROWS - n` on select `n` descriptors.
    static LIVE: [[i64; ROWS]; 2] = [[-1; ROWS], [0; ROWS]];
    fields.0.set_len(split.descriptors.len());
    let (runs, rest) = split.descriptors.as_chunks::<ROWS>();
    // SAFETY: the argument proves that the CPU has the instructions. The masks select only the descriptors of
    // `rest`, and no run begins after the last row.
    unsafe {
        let (origin, zero) = (_mm256_set1_epi16(split.origin as i16), _mm256_setzero_si256());
        let mut unpacker = Unpacker { cursor: fields.0.cursor(), origin, digest: zero, before: _mm256_set1_epi32(-1) };
        let mut faults = zero;
        for (number, run) in runs.iter().enumerate() {
            fetch_ahead(bytemuck::cast_slice(run), 0);
            faults = _mm256_or_si256(faults, unpacker.run(number * ROWS, must_cast(*run)));
        }
        fetch_ahead(bytemuck::cast_slice(rest), 0);
        let (source, live) = (rest.as_ptr().cast::<i64>(), LIVE.as_flattened()[ROWS - rest.len()..].as_ptr());
        let first = _mm256_maskload_epi64(source, _mm256_loadu_si256(live.cast()));
        let second = _mm256_maskload_epi64(source.wrapping_add(4), _mm256_loadu_si256(live.add(4).cast()));
        let last_faults = unpacker.run(runs.len() * ROWS, [first, second]);
        let live = _mm256_cmpgt_epi32(_mm256_set1_epi32(rest.len() as i32), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
        faults = _mm256_or_si256(faults, _mm256_and_si256(last_faults, live));

        let words: [u64; 4] = must_cast(unpacker.digest);
        let ascends = _mm256_testz_si256(faults, _mm256_set1_epi32(!0xff)) == 1;
        Tiling::new(words.into_iter().fold(0, |digest, word| digest ^ word), ascends)
    }
}

struct Unpacker {
    cursor: Cursor,
    origin: __m256i,
    digest: __m256i,
    /// Its first word is the end of the last row so far.
    before: __m256i,
}

impl Unpacker {
    /// Fills eight rows. The word that it returns for each is above 255 if the row is out of order.
    ///
    /// ```text
    /// descriptors   p0 n0 p1 n1 p2 n2 ..     p: the two positions, 16 bits each; n: the token and the tag
    /// positions     p0 p1 p2 ..
    /// names         n0 n1 n2 ..
    /// ```
    ///
    /// # Safety
    ///
    /// The CPU must have AVX2, and `row` may not be past the number of rows.
    #[inline(always)]
    unsafe fn run(&mut self, row: usize, [first, second]: [__m256i; 2]) -> __m256i {
        // SAFETY: the caller vouches for both.
        unsafe {
            self.digest = _mm256_xor_si256(self.digest, _mm256_xor_si256(first, second));
            let (first, second) = (_mm256_castsi256_ps(first), _mm256_castsi256_ps(second));
            let positions = in_order(_mm256_castps_si256(_mm256_shuffle_ps::<0b10_00_10_00>(first, second)));
            let names = in_order(_mm256_castps_si256(_mm256_shuffle_ps::<0b11_01_11_01>(first, second)));
            let positions = _mm256_sub_epi16(positions, self.origin);
            let starts = _mm256_and_si256(positions, _mm256_set1_epi32(0xffff));
            let ends = _mm256_srli_epi32::<16>(positions);

            let rotated = _mm256_permutevar8x32_epi32(ends, _mm256_setr_epi32(7, 0, 1, 2, 3, 4, 5, 6));
            let offsets = _mm256_sub_epi32(starts, _mm256_blend_epi32::<1>(rotated, self.before));
            self.before = rotated;

            // The low byte of each name is its token. The offset takes the place of the byte after it.
            //
            //   bytes      t0 o0 .  .  t1 o1 .  .  ..     t: a token; o: an offset
            //   packed     t0 o0 t1 o1 ..
            //   shuffled   t0 t1 .. t7 o0 o1 .. o7
            let tags = _mm256_srli_epi32::<8>(names);
            let bytes =
                _mm256_or_si256(_mm256_and_si256(names, _mm256_set1_epi32(0xff)), _mm256_slli_epi32::<8>(offsets));
            let [short_tags, bytes]: [__m128i; 2] = must_cast(in_order(_mm256_packus_epi32(tags, bytes)));
            let evens_then_odds = _mm_setr_epi8(0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15);
            let [tokens, short_offsets]: [u64; 2] = must_cast(_mm_shuffle_epi8(bytes, evens_then_odds));

            let rows = self.cursor.rows(row, ROWS);
            fill(rows.short_tags, short_tags);
            fill(rows.long_tags, tags);
            fill(rows.offsets, short_offsets);
            fill(rows.ends, ends);
            fill(rows.tokens, tokens);
            // Of the offsets up to 255, only 0 leaves that range when 1 is taken off.
            let bad_offsets = _mm256_or_si256(offsets, _mm256_add_epi32(offsets, _mm256_set1_epi32(-1)));
            _mm256_or_si256(bad_offsets, _mm256_cmpgt_epi32(starts, ends))
        }
    }
}

/// An instruction that takes from two vectors works on each half by itself. This puts the first's before the second's.
#[inline]
#[target_feature(enable = "avx2")]
fn in_order(quarters: __m256i) -> __m256i {
    _mm256_permute4x64_epi64::<0b11_01_10_00>(quarters)
}
