//! 16 lanes, which every x86-64 CPU has. Every `unsafe` below rests on that.

mod bytewise;

use std::arch::x86_64::*;

use bytemuck::{must_cast, pod_read_unaligned};

use super::lanes::{COUNTING, KeyBytes, Lanes, STRIDE, Table, one_instruction, union_at};
use super::read_alone;
use super::transpose::Interleave;
use super::wide::Wide;

#[derive(Clone, Copy)]
pub(crate) struct Sse2;

impl Sse2 {
    /// The mask of the words that are this one.
    #[inline(always)]
    pub(crate) fn equal_words(self, words: &[u16; 16], word: u16) -> u64 {
        let [low, high]: [__m128i; 2] = must_cast(*words);
        // SAFETY: see the module.
        unsafe {
            let wanted = _mm_set1_epi16(word as i16);
            _mm_movemask_epi8(_mm_packs_epi16(_mm_cmpeq_epi16(low, wanted), _mm_cmpeq_epi16(high, wanted))) as u64
        }
    }

    /// The number that the lanes spell, each a digit from 0 to 9. Each step joins neighbours:
    ///
    /// ```text
    /// lanes   .. 0 0 0 1 8 7 2 5
    /// pairs   ..   0   1  87  25     a word is `first + 256 * second`, so times 2561 its high byte is the pair
    /// fours   ..       1    8725
    /// eights  ..           18725
    /// ```
    #[inline(always)]
    pub(crate) fn sixteen_digits(self, digits: __m128i) -> u64 {
        // SAFETY: see the module.
        let eights = unsafe {
            let pairs = _mm_srli_epi16::<8>(_mm_mullo_epi16(digits, _mm_set1_epi16(10 << 8 | 1)));
            let fours = _mm_madd_epi16(pairs, _mm_set1_epi32(1 << 16 | 100));
            _mm_cvtsi128_si64(_mm_madd_epi16(_mm_packs_epi32(fours, fours), _mm_set1_epi32(1 << 16 | 10_000))) as u64
        };
        u64::from(eights as u32) * 100_000_000 + (eights >> 32)
    }

    /// Lanes 0 to 7, and lanes 8 to 15, in 16 bits each.
    #[inline(always)]
    fn widened(self, vector: __m128i) -> [__m128i; 2] {
        // SAFETY: see the module.
        unsafe { [_mm_unpacklo_epi8(vector, self.splat(0)), _mm_unpackhi_epi8(vector, self.splat(0))] }
    }

    /// `a * b + c` for each lane, in 16 bits.
    #[inline(always)]
    fn products(self, [a, b, c]: [[__m128i; 2]; 3]) -> [__m128i; 2] {
        // SAFETY: see the module.
        unsafe { [_mm_add_epi16(_mm_mullo_epi16(a[0], b[0]), c[0]), _mm_add_epi16(_mm_mullo_epi16(a[1], b[1]), c[1])] }
    }
}

impl Interleave for Sse2 {
    #[inline(always)]
    fn interleave(self, a: __m128i, b: __m128i) -> [__m128i; 2] {
        // SAFETY: see the module.
        unsafe { [_mm_unpacklo_epi8(a, b), _mm_unpackhi_epi8(a, b)] }
    }
}

impl Lanes for Sse2 {
    const WIDTH: usize = 16;
    type Vector = __m128i;
    type Keys = KeyBytes;
    type Widest = Wide<Self, 4>;

    #[inline(always)]
    fn widest(self) -> Self::Widest {
        Wide(self)
    }

    #[inline(never)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m128i {
        // SAFETY: see the module.
        unsafe { _mm_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> __m128i {
        pod_read_unaligned(&bytes[..16])
    }

    #[inline(always)]
    fn store(self, vector: __m128i, bytes: &mut [u8]) {
        bytes[..16].copy_from_slice(bytemuck::bytes_of(&vector));
    }

    one_instruction! {
        and: _mm_and_si128,
        add: _mm_add_epi8,
    }

    #[inline(always)]
    fn keep_first(self, vector: __m128i, count: usize) -> __m128i {
        // SAFETY: see the module.
        self.and(vector, unsafe { _mm_cmpgt_epi8(self.splat(count as u8), self.load(&COUNTING)) })
    }

    #[inline(always)]
    fn total(self, vector: __m128i) -> u32 {
        // SAFETY: see the module.
        let [low, high]: [u64; 2] = must_cast(unsafe { _mm_sad_epu8(vector, self.splat(0)) });
        (low + high) as u32
    }

    #[inline(always)]
    fn equal(self, a: __m128i, b: __m128i) -> u64 {
        // SAFETY: see the module.
        u64::from(unsafe { _mm_movemask_epi8(_mm_cmpeq_epi8(a, b)) } as u32)
    }

    #[inline(always)]
    fn at_most(self, a: __m128i, b: __m128i) -> u64 {
        // SAFETY: see the module.
        self.equal(unsafe { _mm_min_epu8(a, b) }, a)
    }

    #[inline(always)]
    fn has(self, vector: __m128i, bit: u8) -> u64 {
        // SAFETY: see the module.
        u64::from(
            unsafe { _mm_movemask_epi8(_mm_sll_epi16(vector, _mm_cvtsi32_si128(bit.leading_zeros() as i32))) } as u32
        )
    }

    #[inline(always)]
    fn words_within(self, words: &[u16], low: u16, excess: u16) -> u64 {
        let mut halves: [__m128i; 2] = pod_read_unaligned(bytemuck::cast_slice(&words[..16]));
        // SAFETY: see the module.
        unsafe {
            for half in &mut halves {
                let beyond =
                    _mm_subs_epu16(_mm_sub_epi16(*half, _mm_set1_epi16(low as i16)), _mm_set1_epi16(excess as i16));
                *half = _mm_cmpeq_epi16(beyond, self.splat(0));
            }
            self.has(_mm_packs_epi16(halves[0], halves[1]), 0x80)
        }
    }

    #[inline(always)]
    fn previous(self, vector: __m128i, before: __m128i) -> __m128i {
        // SAFETY: see the module.
        unsafe { _mm_or_si128(_mm_slli_si128::<1>(vector), _mm_srli_si128::<15>(before)) }
    }

    #[inline(always)]
    fn look_up(self, table: &Table, indexes: &[u16], _: usize) -> [__m128i; 8] {
        let mut vectors = [self.splat(0); 8];
        for (lane, vector) in vectors.iter_mut().enumerate() {
            let entry = |lane: usize| must_cast([table[usize::from(read_alone(&indexes[lane]))], 0]);
            // SAFETY: see the module.
            *vector = unsafe { _mm_unpacklo_epi8(entry(lane), entry(lane + 8)) };
        }
        self.transposed(vectors)
    }

    #[inline(always)]
    fn union_of(self, table: &Table, rows: __m128i, columns: __m128i, _: usize) -> u64 {
        let indexes = self.products([self.widened(rows), must_cast([STRIDE; 16]), self.widened(columns)]);
        union_at(table, &must_cast(indexes))
    }

    #[inline(always)]
    fn no_keys(self) -> KeyBytes {
        KeyBytes::new()
    }

    #[inline(always)]
    fn add_keys(self, set: &mut KeyBytes, keys: __m128i, flags: __m128i, _: usize) {
        // SAFETY: see the module.
        set.add(&must_cast(unsafe { _mm_or_si128(keys, _mm_cmpgt_epi8(flags, self.splat(KeyBytes::NONE))) }));
    }

    #[inline(always)]
    fn count_keys(self, set: &KeyBytes) -> u32 {
        set.count(self)
    }
}
