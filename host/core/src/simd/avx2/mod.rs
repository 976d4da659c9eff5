//! 32 lanes: Haswell, Zen and later.

mod bytewise;

use std::arch::x86_64::*;

use bytemuck::{must_cast, pod_read_unaligned};

use super::lanes::{COUNTING, KeyBytes, Lanes, STRIDE, Table, one_instruction, union_at};
use super::read_alone;
use super::transpose::Interleave;
use super::wide::Wide;

/// Proof that the CPU has these instructions. Every `unsafe` below rests on it.
#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub(crate) fn detect() -> Option<Self> {
        let is_there = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        is_there.then_some(Avx2(()))
    }

    /// The entries at the first `count` of 32 indexes, ready to be [transposed](Interleave::transposed). So many loads
    /// are faster than the gather instruction.
    #[inline(always)]
    pub(super) fn entries(self, table: &Table, indexes: &[u16], count: usize) -> [__m256i; 8] {
        let mut vectors = [self.splat(0); 8];
        // Only the first eight bytes are used, but a load of 16 can go straight to a vector's upper half.
        let entry = |lane: usize| table[usize::from(read_alone(&indexes[lane]))..][..2].as_ptr().cast();
        // SAFETY: see the type. Each address is that of two entries.
        unsafe {
            if count > 16 {
                for (lane, vector) in vectors.iter_mut().enumerate() {
                    let low = _mm256_loadu2_m128i(entry(lane + 16), entry(lane));
                    *vector = _mm256_unpacklo_epi8(low, _mm256_loadu2_m128i(entry(lane + 24), entry(lane + 8)));
                }
            } else {
                for (lane, vector) in vectors.iter_mut().enumerate() {
                    let both = _mm_unpacklo_epi8(_mm_loadu_si128(entry(lane)), _mm_loadu_si128(entry(lane + 8)));
                    *vector = _mm256_zextsi128_si256(both);
                }
            }
        }
        vectors
    }

    /// `row * STRIDE + column` for 16 lanes.
    #[inline(always)]
    fn indexes(self, rows: __m128i, columns: __m128i) -> [u16; 16] {
        // SAFETY: see the type.
        must_cast(unsafe {
            let starts = _mm256_mullo_epi16(_mm256_cvtepu8_epi16(rows), _mm256_set1_epi16(STRIDE as i16));
            _mm256_add_epi16(starts, _mm256_cvtepu8_epi16(columns))
        })
    }
}

impl Interleave for Avx2 {
    #[inline(always)]
    fn interleave(self, a: __m256i, b: __m256i) -> [__m256i; 2] {
        // SAFETY: see the type.
        unsafe { [_mm256_unpacklo_epi8(a, b), _mm256_unpackhi_epi8(a, b)] }
    }
}

impl Lanes for Avx2 {
    const WIDTH: usize = 32;
    type Vector = __m256i;
    type Keys = KeyBytes;
    type Widest = Wide<Self, 2>;

    #[inline(always)]
    fn widest(self) -> Self::Widest {
        Wide(self)
    }

    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        #[inline(never)]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: see the type.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m256i {
        // SAFETY: see the type.
        unsafe { _mm256_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> __m256i {
        pod_read_unaligned(&bytes[..32])
    }

    #[inline(always)]
    fn store(self, vector: __m256i, bytes: &mut [u8]) {
        bytes[..32].copy_from_slice(bytemuck::bytes_of(&vector));
    }

    one_instruction! {
        and: _mm256_and_si256,
        add: _mm256_add_epi8,
    }

    #[inline(always)]
    fn keep_first(self, vector: __m256i, count: usize) -> __m256i {
        // SAFETY: see the type.
        self.and(vector, unsafe { _mm256_cmpgt_epi8(self.splat(count as u8), self.load(&COUNTING)) })
    }

    #[inline(always)]
    fn total(self, vector: __m256i) -> u32 {
        // SAFETY: see the type.
        let sums: [u64; 4] = must_cast(unsafe { _mm256_sad_epu8(vector, self.splat(0)) });
        sums.into_iter().sum::<u64>() as u32
    }

    #[inline(always)]
    fn equal(self, a: __m256i, b: __m256i) -> u64 {
        // SAFETY: see the type.
        u64::from(unsafe { _mm256_movemask_epi8(_mm256_cmpeq_epi8(a, b)) } as u32)
    }

    #[inline(always)]
    fn at_most(self, a: __m256i, b: __m256i) -> u64 {
        // SAFETY: see the type.
        self.equal(unsafe { _mm256_min_epu8(a, b) }, a)
    }

    #[inline(always)]
    fn has(self, vector: __m256i, bit: u8) -> u64 {
        // SAFETY: see the type.
        u64::from(unsafe {
            _mm256_movemask_epi8(_mm256_sll_epi16(vector, _mm_cvtsi32_si128(bit.leading_zeros() as i32)))
        } as u32)
    }

    #[inline(always)]
    fn words_within(self, words: &[u16], low: u16, excess: u16) -> u64 {
        let mut halves: [__m256i; 2] = pod_read_unaligned(bytemuck::cast_slice(&words[..32]));
        // SAFETY: see the type.
        unsafe {
            for half in &mut halves {
                let above_low = _mm256_sub_epi16(*half, _mm256_set1_epi16(low as i16));
                *half =
                    _mm256_cmpeq_epi16(_mm256_subs_epu16(above_low, _mm256_set1_epi16(excess as i16)), self.splat(0));
            }
            // Each half packs by itself, which leaves the runs of eight lanes out of order.
            self.has(_mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packs_epi16(halves[0], halves[1])), 0x80)
        }
    }

    #[inline(always)]
    fn previous(self, vector: __m256i, before: __m256i) -> __m256i {
        // SAFETY: see the type.
        unsafe { _mm256_alignr_epi8::<15>(vector, _mm256_permute2x128_si256::<0x21>(before, vector)) }
    }

    #[inline(always)]
    fn look_up(self, table: &Table, indexes: &[u16], count: usize) -> [__m256i; 8] {
        self.transposed(self.entries(table, indexes, count))
    }

    #[inline(always)]
    fn union_of(self, table: &Table, rows: __m256i, columns: __m256i, count: usize) -> u64 {
        let [rows, columns]: [[__m128i; 2]; 2] = must_cast([rows, columns]);
        let mut union = union_at(table, &self.indexes(rows[0], columns[0]));
        if count > 16 {
            union |= union_at(table, &self.indexes(rows[1], columns[1]));
        }
        union
    }

    #[inline(always)]
    fn no_keys(self) -> KeyBytes {
        KeyBytes::new()
    }

    #[inline(always)]
    fn add_keys(self, set: &mut KeyBytes, keys: __m256i, flags: __m256i, count: usize) {
        // SAFETY: see the type.
        let halves: [[u8; 16]; 2] = must_cast(unsafe { _mm256_blendv_epi8(self.splat(KeyBytes::NONE), keys, flags) });
        set.add(&halves[0]);
        if count > 16 {
            set.add(&halves[1]);
        }
    }

    #[inline(always)]
    fn count_keys(self, set: &KeyBytes) -> u32 {
        set.count(self)
    }
}
