//! The splitter's operations in AVX-512.

use std::arch::x86_64::*;

use bytemuck::must_cast;

use super::Avx512;
use crate::simd::avx2::Avx2;
use crate::simd::bytewise::{Bytewise, Edges, REACH, RUN, words};
use crate::simd::lanes::{COUNTING, Lanes, counting, one_instruction};
use crate::simd::read_alone;
use crate::simd::transpose::Interleave;

impl Bytewise for Avx512 {
    type Half = Avx2;

    #[inline(always)]
    fn half(self) -> Avx2 {
        self.0
    }

    one_instruction! {
        or: _mm512_or_si512,
        xor: _mm512_xor_si512,
        sub: _mm512_sub_epi8,
        saturating_add: _mm512_adds_epu8,
        saturating_sub: _mm512_subs_epu8,
        min: _mm512_min_epu8,
        max: _mm512_max_epu8,
    }

    #[inline(always)]
    fn times_eight(self, vector: __m512i) -> __m512i {
        // SAFETY: see the type.
        unsafe { _mm512_slli_epi16::<3>(vector) }
    }

    // The compiler keeps nearly all flags in mask registers.

    #[inline(always)]
    fn flag_equal(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: see the type.
        unsafe { _mm512_movm_epi8(_mm512_cmpeq_epi8_mask(a, b)) }
    }

    #[inline(always)]
    fn flag_greater(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: see the type.
        unsafe { _mm512_movm_epi8(_mm512_cmpgt_epi8_mask(a, b)) }
    }

    #[inline(always)]
    fn select(self, flags: __m512i, flagged: __m512i, otherwise: __m512i) -> __m512i {
        // SAFETY: see the type.
        unsafe { _mm512_mask_blend_epi8(_mm512_movepi8_mask(flags), otherwise, flagged) }
    }

    // A field has four bytes or more, so nearly always there are 16 flags at most.
    #[inline(always)]
    fn list_flagged(self, flags: &[__m512i], base: u32, list: &mut [u32; 64]) -> Option<usize> {
        let flagged = self.has(flags[0], 0x80);
        let count = flagged.count_ones() as usize;
        if count > RUN {
            return None;
        }
        // SAFETY: see the type.
        let positions: [u32; RUN] = must_cast(unsafe {
            let lanes = _mm512_castsi512_si128(_mm512_maskz_compress_epi8(flagged, const { must_cast(COUNTING) }));
            _mm512_add_epi32(_mm512_cvtepu8_epi32(lanes), _mm512_set1_epi32(base as i32))
        });
        list[..RUN].copy_from_slice(&positions);
        Some(count)
    }

    #[inline(always)]
    unsafe fn around(self, bytes: &[u8], positions: &[u32], count: usize) -> Edges<__m512i> {
        // Each quarter of vector `i` has the bytes around position `i` of one run.
        let (mut around, positions) = ([self.splat(0); RUN + 1], &positions[..=64]);
        // SAFETY: see the type. The caller vouches for the bytes.
        unsafe {
            let at = |lane: usize| bytes.as_ptr().add(read_alone(&positions[lane]) as usize - REACH).cast();
            for (lane, around) in around.iter_mut().enumerate() {
                let two = _mm512_castsi256_si512(_mm256_loadu2_m128i(at(lane + RUN), at(lane)));
                *around = _mm512_inserti32x4::<2>(two, _mm_loadu_si128(at(lane + 2 * RUN)));
            }
            if count > 3 * RUN {
                for (lane, around) in around.iter_mut().enumerate() {
                    *around = _mm512_inserti32x4::<3>(*around, _mm_loadu_si128(at(lane + 3 * RUN)));
                }
            }
        }
        let (mut heads, mut tails) = ([self.splat(0); 8], [self.splat(0); 8]);
        for lane in 0..8 {
            [_, heads[lane]] = self.interleave(around[lane], around[lane + 8]);
            [tails[lane], _] = self.interleave(around[lane + 1], around[lane + 9]);
        }
        Edges { heads: self.transposed(heads), tails: self.transposed(tails) }
    }

    #[inline(always)]
    fn gaps(self, positions: &[u32]) -> __m512i {
        let [befores, afters]: [[__m512i; 4]; 2] = [words(positions), words(&positions[1..])];
        // SAFETY: see the type.
        unsafe {
            let low =
                _mm512_packs_epi32(_mm512_sub_epi32(afters[0], befores[0]), _mm512_sub_epi32(afters[1], befores[1]));
            let high =
                _mm512_packs_epi32(_mm512_sub_epi32(afters[2], befores[2]), _mm512_sub_epi32(afters[3], befores[3]));
            // Each quarter packs by itself, which leaves the runs of four lanes out of order.
            let order = _mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
            _mm512_permutexvar_epi32(order, _mm512_packus_epi16(low, high))
        }
    }

    #[inline(always)]
    fn store_products(self, [a, b, c]: [__m512i; 3], shorts: &mut [u16]) -> __m512i {
        let ([low_ac, high_ac], [low_b, high_b]) = (self.interleave(a, c), self.interleave(b, self.splat(1)));
        // SAFETY: see the type.
        unsafe {
            // Each quarter of `low` has the first eight products of a run, and that of `high` the last eight.
            let (low, high) = (_mm512_maddubs_epi16(low_ac, low_b), _mm512_maddubs_epi16(high_ac, high_b));
            let products = [
                _mm512_permutex2var_epi64(low, _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11), high),
                _mm512_permutex2var_epi64(low, _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15), high),
            ];
            shorts[..64].copy_from_slice(&must_cast::<_, [u16; 64]>(products));
            _mm512_permutex2var_epi8(products[0], const { must_cast(counting(0, 2)) }, products[1])
        }
    }
}
