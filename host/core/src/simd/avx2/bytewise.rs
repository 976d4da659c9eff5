//! The splitter's operations in AVX2.

use std::arch::x86_64::*;

use bytemuck::must_cast;

use super::Avx2;
use crate::simd::bytewise::{Bytewise, Edges, REACH, words};
use crate::simd::lanes::{COUNTING, Lanes, one_instruction};
use crate::simd::read_alone;
use crate::simd::sse2::Sse2;
use crate::simd::transpose::Interleave;

/// For each byte, the numbers of the bits that it has: four bits each, lowest first.
static SET_BITS: [u32; 256] = {
    let (mut table, mut byte) = ([0; _], 0);
    while byte < table.len() {
        let (mut bits, mut count) = (byte, 0);
        while bits != 0 {
            table[byte] |= bits.trailing_zeros() << (4 * count);
            (bits, count) = (bits & (bits - 1), count + 1);
        }
        byte += 1;
    }
    table
};

impl Bytewise for Avx2 {
    type Half = Sse2;

    #[inline(always)]
    fn half(self) -> Sse2 {
        Sse2
    }

    one_instruction! {
        or: _mm256_or_si256,
        xor: _mm256_xor_si256,
        sub: _mm256_sub_epi8,
        saturating_add: _mm256_adds_epu8,
        saturating_sub: _mm256_subs_epu8,
        min: _mm256_min_epu8,
        max: _mm256_max_epu8,
        flag_equal: _mm256_cmpeq_epi8,
        flag_greater: _mm256_cmpgt_epi8,
    }

    #[inline(always)]
    fn times_eight(self, vector: __m256i) -> __m256i {
        // SAFETY: see the type.
        unsafe { _mm256_slli_epi16::<3>(vector) }
    }

    #[inline(always)]
    fn select(self, flags: __m256i, flagged: __m256i, otherwise: __m256i) -> __m256i {
        // SAFETY: see the type.
        unsafe { _mm256_blendv_epi8(otherwise, flagged, flags) }
    }

    // A field has four bytes or more, so nearly always each 32-bit word has one flag at most. The words that have
    // one are packed together.
    //
    //   bytes     4 4 = 1   | 5 5 =   I B  M  |
    //   weights   0 1 2 3   4 5 6 7   8 9 10 11     each plus 64
    //   sums            0        68          75     128 or more if a word has two flags
    //   listed    4 11
    #[inline(always)]
    fn list_flagged(self, flags: &[__m256i], base: u32, list: &mut [u32; 64]) -> Option<usize> {
        const PRESENT: u8 = 64;
        // SAFETY: see the type.
        unsafe {
            let mut sums = [flags[0], flags[1]];
            for (sums, lanes) in sums.iter_mut().zip(COUNTING.chunks(Self::WIDTH)) {
                let weights = self.add(self.load(lanes), self.splat(PRESENT));
                // A flag is -1.
                *sums = _mm256_madd_epi16(_mm256_maddubs_epi16(weights, *sums), _mm256_set1_epi16(-1));
            }
            if _mm256_testz_si256(self.or(sums[0], sums[1]), _mm256_set1_epi32(!127)) == 0 {
                return None;
            }
            let (mut count, base) = (0, _mm256_set1_epi32(base.wrapping_sub(PRESENT.into()) as i32));
            for sums in sums {
                let present = _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_slli_epi32::<25>(sums))) as usize % 256;
                // Only the low three bits of each word count.
                let shifts = _mm256_setr_epi32(0, 4, 8, 12, 16, 20, 24, 28);
                let order = _mm256_srlv_epi32(_mm256_set1_epi32(SET_BITS[present] as i32), shifts);
                let packed = _mm256_add_epi32(_mm256_permutevar8x32_epi32(sums, order), base);
                list[count..][..8].copy_from_slice(&must_cast::<_, [u32; 8]>(packed));
                count += present.count_ones() as usize;
            }
            Some(count)
        }
    }

    #[inline(always)]
    unsafe fn around(self, bytes: &[u8], positions: &[u32], _: usize) -> Edges<__m256i> {
        let (mut heads, mut tails, positions) = ([self.splat(0); 8], [self.splat(0); 8], &positions[..=32]);
        // SAFETY: see the type. The caller vouches for the bytes.
        unsafe {
            let at = |lane: usize| bytes.as_ptr().add(read_alone(&positions[lane]) as usize - REACH).cast();
            let mut before = [_mm256_loadu2_m128i(at(16), at(0)), _mm256_loadu2_m128i(at(24), at(8))];
            for lane in 0..8 {
                let after = [
                    _mm256_loadu2_m128i(at(lane + 17), at(lane + 1)),
                    _mm256_loadu2_m128i(at(lane + 25), at(lane + 9)),
                ];
                heads[lane] = _mm256_unpackhi_epi8(before[0], before[1]);
                tails[lane] = _mm256_unpacklo_epi8(after[0], after[1]);
                before = after;
            }
        }
        Edges { heads: self.transposed(heads), tails: self.transposed(tails) }
    }

    #[inline(always)]
    fn gaps(self, positions: &[u32]) -> __m256i {
        let [befores, afters]: [[__m256i; 4]; 2] = [words(positions), words(&positions[1..])];
        // SAFETY: see the type.
        unsafe {
            let low =
                _mm256_packs_epi32(_mm256_sub_epi32(afters[0], befores[0]), _mm256_sub_epi32(afters[1], befores[1]));
            let high =
                _mm256_packs_epi32(_mm256_sub_epi32(afters[2], befores[2]), _mm256_sub_epi32(afters[3], befores[3]));
            // Each half packs by itself, which leaves the runs of four lanes out of order.
            _mm256_permutevar8x32_epi32(_mm256_packus_epi16(low, high), _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7))
        }
    }

    #[inline(always)]
    fn store_products(self, [a, b, c]: [__m256i; 3], shorts: &mut [u16]) -> __m256i {
        // SAFETY: see the type.
        unsafe {
            let ones = self.splat(1);
            let low = _mm256_maddubs_epi16(_mm256_unpacklo_epi8(a, c), _mm256_unpacklo_epi8(b, ones));
            let high = _mm256_maddubs_epi16(_mm256_unpackhi_epi8(a, c), _mm256_unpackhi_epi8(b, ones));
            // Each half of `low` has the first eight products of a run, and that of `high` the last eight.
            let runs = [_mm256_permute2x128_si256::<0x20>(low, high), _mm256_permute2x128_si256::<0x31>(low, high)];
            shorts[..32].copy_from_slice(&must_cast::<_, [u16; 32]>(runs));
            _mm256_packus_epi16(self.and(low, _mm256_set1_epi16(255)), self.and(high, _mm256_set1_epi16(255)))
        }
    }
}
