//! The splitter's operations in SSE2.

use std::arch::x86_64::*;

use bytemuck::must_cast;

use super::Sse2;
use crate::simd::bytewise::{Bytewise, Edges, REACH, words};
use crate::simd::lanes::{Lanes, one_instruction};
use crate::simd::read_alone;
use crate::simd::transpose::Interleave;

impl Bytewise for Sse2 {
    type Half = Self;

    #[inline(always)]
    fn half(self) -> Self {
        self
    }

    one_instruction! {
        or: _mm_or_si128,
        xor: _mm_xor_si128,
        sub: _mm_sub_epi8,
        saturating_add: _mm_adds_epu8,
        saturating_sub: _mm_subs_epu8,
        min: _mm_min_epu8,
        max: _mm_max_epu8,
        flag_equal: _mm_cmpeq_epi8,
        flag_greater: _mm_cmpgt_epi8,
    }

    #[inline(always)]
    fn times_eight(self, vector: __m128i) -> __m128i {
        // SAFETY: see the parent module.
        unsafe { _mm_slli_epi16::<3>(vector) }
    }

    #[inline(always)]
    fn select(self, flags: __m128i, flagged: __m128i, otherwise: __m128i) -> __m128i {
        self.xor(otherwise, self.and(flags, self.xor(flagged, otherwise)))
    }

    #[inline(always)]
    unsafe fn around(self, bytes: &[u8], positions: &[u32], _: usize) -> Edges<__m128i> {
        let (mut heads, mut tails, positions) = ([self.splat(0); 8], [self.splat(0); 8], &positions[..=16]);
        // SAFETY: see the parent module. The caller vouches for the bytes.
        unsafe {
            let at = |lane: usize| bytes.as_ptr().add(read_alone(&positions[lane]) as usize - REACH).cast();
            let mut before = [_mm_loadu_si128(at(0)), _mm_loadu_si128(at(8))];
            for lane in 0..8 {
                let after = [_mm_loadu_si128(at(lane + 1)), _mm_loadu_si128(at(lane + 9))];
                heads[lane] = _mm_unpackhi_epi8(before[0], before[1]);
                tails[lane] = _mm_unpacklo_epi8(after[0], after[1]);
                before = after;
            }
        }
        Edges { heads: self.transposed(heads), tails: self.transposed(tails) }
    }

    #[inline(always)]
    fn gaps(self, positions: &[u32]) -> __m128i {
        let [befores, afters]: [[__m128i; 4]; 2] = [words(positions), words(&positions[1..])];
        // SAFETY: see the parent module.
        unsafe {
            let gaps = |quarter: usize| _mm_sub_epi32(afters[quarter], befores[quarter]);
            _mm_packus_epi16(_mm_packs_epi32(gaps(0), gaps(1)), _mm_packs_epi32(gaps(2), gaps(3)))
        }
    }

    #[inline(always)]
    fn store_products(self, [a, b, c]: [__m128i; 3], shorts: &mut [u16]) -> __m128i {
        let products = self.products([self.widened(a), self.widened(b), self.widened(c)]);
        shorts[..16].copy_from_slice(&must_cast::<_, [u16; 16]>(products));
        let low_bytes: __m128i = must_cast([255u16; 8]);
        // SAFETY: see the parent module.
        unsafe { _mm_packus_epi16(self.and(products[0], low_bytes), self.and(products[1], low_bytes)) }
    }
}
