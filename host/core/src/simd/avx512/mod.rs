//! 64 lanes: Ice Lake, Zen 4 and later.

mod bytewise;

use std::arch::x86_64::*;

use bytemuck::{must_cast, pod_read_unaligned};

use super::avx2::Avx2;
use super::lanes::{Lanes, STRIDE, Table, counting, first_bits, one_instruction, union_at};
use super::transpose::Interleave;

/// Proof that the CPU has these instructions. Every `unsafe` below rests on it.
#[derive(Clone, Copy)]
pub(crate) struct Avx512(Avx2);

impl Avx512 {
    pub(crate) fn detect() -> Option<Self> {
        let is_there = is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2")
            && is_x86_feature_detected!("avx512vpopcntdq")
            && is_x86_feature_detected!("gfni");
        Avx2::detect().filter(|_| is_there).map(Avx512)
    }

    /// `row * STRIDE + column` for 32 lanes.
    #[inline(always)]
    fn indexes(self, rows: __m256i, columns: __m256i) -> [[u16; 16]; 2] {
        // SAFETY: see the type.
        must_cast(unsafe {
            let starts = _mm512_mullo_epi16(_mm512_cvtepu8_epi16(rows), _mm512_set1_epi16(STRIDE as i16));
            _mm512_add_epi16(starts, _mm512_cvtepu8_epi16(columns))
        })
    }

    /// For each run of eight lanes and each `value` from `first` to `first + 7`: one byte that says which of
    /// the lanes, of those `among`, have that value in the low four bits.
    #[inline(always)]
    fn lanes_by_value(self, nibbles: __m512i, among: u64, first: u32) -> __m512i {
        const EACH_BIT: u64 = 0x8040_2010_0804_0201;
        // SAFETY: see the type.
        unsafe {
            let bit_of_value = _mm512_broadcast_i32x4(must_cast(u128::from(EACH_BIT) << (8 * first)));
            let one_hot = _mm512_maskz_shuffle_epi8(among, bit_of_value, nibbles);
            // Multiplying by the identity, from this side, transposes each 8 by 8 matrix of bits.
            _mm512_gf2p8affine_epi64_epi8::<0>(_mm512_set1_epi64(EACH_BIT as i64), one_hot)
        }
    }

    /// XORs neighbouring 64-bit words: those of `a` land in the even places, and those of `b` in the odd.
    #[inline(always)]
    fn xor_pairs(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: see the type.
        unsafe { _mm512_xor_si512(_mm512_unpacklo_epi64(a, b), _mm512_unpackhi_epi64(a, b)) }
    }
}

impl Interleave for Avx512 {
    #[inline(always)]
    fn interleave(self, a: __m512i, b: __m512i) -> [__m512i; 2] {
        // SAFETY: see the type.
        unsafe { [_mm512_unpacklo_epi8(a, b), _mm512_unpackhi_epi8(a, b)] }
    }
}

impl Lanes for Avx512 {
    const WIDTH: usize = 64;
    type Vector = __m512i;
    /// The XOR of the four quarters of the first vector is half of a set of 256 bits; the second has the rest.
    type Keys = [__m512i; 2];
    type Widest = Self;

    #[inline(always)]
    fn widest(self) -> Self {
        self
    }

    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,gfni,bmi1,bmi2,lzcnt,popcnt")]
        #[inline(never)]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: see the type.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m512i {
        // SAFETY: see the type.
        unsafe { _mm512_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> __m512i {
        pod_read_unaligned(&bytes[..64])
    }

    #[inline(always)]
    fn store(self, vector: __m512i, bytes: &mut [u8]) {
        bytes[..64].copy_from_slice(bytemuck::bytes_of(&vector));
    }

    one_instruction! {
        and: _mm512_and_si512,
        add: _mm512_add_epi8,
    }

    #[inline(always)]
    fn keep_first(self, vector: __m512i, count: usize) -> __m512i {
        // SAFETY: see the type.
        unsafe { _mm512_maskz_mov_epi8(first_bits(count), vector) }
    }

    #[inline(always)]
    fn total(self, vector: __m512i) -> u32 {
        // SAFETY: see the type.
        unsafe { _mm512_reduce_add_epi64(_mm512_sad_epu8(vector, self.splat(0))) as u32 }
    }

    #[inline(always)]
    fn equal(self, a: __m512i, b: __m512i) -> u64 {
        // SAFETY: see the type.
        unsafe { _mm512_cmpeq_epi8_mask(a, b) }
    }

    #[inline(always)]
    fn at_most(self, a: __m512i, b: __m512i) -> u64 {
        // SAFETY: see the type.
        unsafe { _mm512_cmple_epu8_mask(a, b) }
    }

    #[inline(always)]
    fn has(self, vector: __m512i, bit: u8) -> u64 {
        // SAFETY: see the type.
        unsafe {
            if bit == 0x80 { _mm512_movepi8_mask(vector) } else { _mm512_test_epi8_mask(vector, self.splat(bit)) }
        }
    }

    #[inline(always)]
    fn words_within(self, words: &[u16], low: u16, excess: u16) -> u64 {
        let halves: [__m512i; 2] = pod_read_unaligned(bytemuck::cast_slice(&words[..64]));
        // SAFETY: see the type.
        unsafe {
            let (low, excess) = (_mm512_set1_epi16(low as i16), _mm512_set1_epi16(excess as i16));
            let first = _mm512_cmple_epu16_mask(_mm512_sub_epi16(halves[0], low), excess);
            u64::from(first) | u64::from(_mm512_cmple_epu16_mask(_mm512_sub_epi16(halves[1], low), excess)) << 32
        }
    }

    #[inline(always)]
    fn previous(self, vector: __m512i, before: __m512i) -> __m512i {
        // SAFETY: see the type.
        unsafe { _mm512_permutex2var_epi8(before, const { must_cast(counting(63, 1)) }, vector) }
    }

    #[inline(always)]
    fn look_up(self, table: &Table, indexes: &[u16], count: usize) -> [__m512i; 8] {
        let (low, mut vectors) = (self.0.entries(table, indexes, count), [self.splat(0); 8]);
        // SAFETY: see the type.
        unsafe {
            for (vector, low) in vectors.iter_mut().zip(low) {
                *vector = _mm512_zextsi256_si512(low);
            }
            if count > 32 {
                for (vector, high) in vectors.iter_mut().zip(self.0.entries(table, &indexes[32..], count - 32)) {
                    *vector = _mm512_inserti64x4::<1>(*vector, high);
                }
            }
        }
        self.transposed(vectors)
    }

    #[inline(always)]
    fn union_of(self, table: &Table, rows: __m512i, columns: __m512i, count: usize) -> u64 {
        // SAFETY: see the type.
        unsafe {
            // Only the lanes that have a row are looked up.
            let with_row = _mm512_test_epi8_mask(rows, rows);
            let packed = [_mm512_maskz_compress_epi8(with_row, rows), _mm512_maskz_compress_epi8(with_row, columns)];
            let [rows, columns]: [[__m256i; 2]; 2] = must_cast(packed);
            // About half do. A guess from `count`, which is known early, leaves the branches little to foresee.
            let wanted = (with_row.count_ones() as usize).max(count.saturating_sub(16));
            let [first, second] = self.indexes(rows[0], columns[0]);
            let mut union = union_at(table, &first);
            if wanted > 16 {
                union |= union_at(table, &second);
            }
            if wanted > 32 {
                let [third, fourth] = self.indexes(rows[1], columns[1]);
                union |= union_at(table, &third);
                if wanted > 48 {
                    union |= union_at(table, &fourth);
                }
            }
            union
        }
    }

    #[inline(always)]
    fn no_keys(self) -> Self::Keys {
        [self.splat(0); 2]
    }

    // A key is a cell of a grid of 16 by 16 bits. One matrix says which lanes have each high nibble, and one
    // which have each low nibble. Their product modulo 2 has the bit of each key that an odd number of lanes
    // have, so a key that comes twice cancels itself.
    //
    //   keys     12 34 12 14                          low 2   low 4
    //   high 1    1  .  1  1    low 2   1 . 1 .       1+1=0     1      high 1
    //   high 3    .  1  .  .    low 4   . 1 . 1         0       1      high 3
    #[inline(always)]
    fn add_keys(self, set: &mut Self::Keys, keys: __m512i, flags: __m512i, _: usize) {
        let among = self.has(flags, 0x80);
        // SAFETY: see the type.
        unsafe {
            let low = self.and(keys, self.splat(15));
            let high = self.and(_mm512_srli_epi16::<4>(keys), self.splat(15));
            let lows = [self.lanes_by_value(low, among, 0), self.lanes_by_value(low, among, 8)];
            for (half, first) in set.iter_mut().zip([0, 8]) {
                let highs = self.lanes_by_value(high, u64::MAX, first);
                let left = _mm512_gf2p8affine_epi64_epi8::<0>(highs, lows[0]);
                let right = _mm512_gf2p8affine_epi64_epi8::<0>(highs, lows[1]);
                *half = _mm512_xor_si512(*half, self.xor_pairs(left, right));
            }
        }
    }

    #[inline(always)]
    fn count_keys(self, &[first, second]: &Self::Keys) -> u32 {
        // SAFETY: see the type.
        unsafe {
            let evens = _mm512_shuffle_i64x2::<0x88>(first, second);
            let twice = _mm512_xor_si512(evens, _mm512_shuffle_i64x2::<0xdd>(first, second));
            let once = _mm512_xor_si512(twice, _mm512_permutex_epi64::<0x4e>(twice));
            let counts = _mm512_cvtepi64_epi8(_mm512_maskz_popcnt_epi64(0b0011_0011, once));
            _mm_cvtsi128_si32(_mm_sad_epu8(counts, _mm_setzero_si128())) as u32
        }
    }
}
