//! 32 lanes: Haswell, Zen and later.

use std::arch::x86_64::*;

use bytemuck::{must_cast, pod_read_unaligned};

use super::bytewise::{Bytewise, Edges, REACH, words};
use super::lanes::{COUNTING, KeyBytes, Lanes, STRIDE, Table, one_instruction, union_at};
use super::read_alone;
use super::wide::Wide;

/// For each byte, the numbers of the bits that it has, lowest first.
static SET_BITS: [[u8; 8]; 256] = {
    let (mut table, mut byte) = ([[0; _]; _], 0);
    while byte < table.len() {
        let (mut bits, mut count) = (byte, 0);
        while bits != 0 {
            table[byte][count] = bits.trailing_zeros() as u8;
            (bits, count) = (bits & (bits - 1), count + 1);
        }
        byte += 1;
    }
    table
};

/// Proof that the CPU has these instructions. Every `unsafe` below rests on it alone.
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

    /// `row * STRIDE + column` for 16 lanes.
    #[inline(always)]
    fn indexes(self, rows: __m128i, columns: __m128i) -> [u16; 16] {
        // SAFETY: see the type.
        must_cast(unsafe {
            let starts = _mm256_mullo_epi16(_mm256_cvtepu8_epi16(rows), _mm256_set1_epi16(STRIDE as i16));
            _mm256_add_epi16(starts, _mm256_cvtepu8_epi16(columns))
        })
    }

    /// As [`Sse2`](super::sse2::Sse2) draws it, in each half by itself.
    #[inline(always)]
    fn transposed(self, vectors: [__m256i; 8]) -> [__m256i; 8] {
        self.riffled(self.riffled(self.riffled(vectors)))
    }

    #[inline(always)]
    fn riffled(self, vectors: [__m256i; 8]) -> [__m256i; 8] {
        let mut riffled = vectors;
        for pair in 0..4 {
            // SAFETY: see the type.
            unsafe {
                riffled[2 * pair] = _mm256_unpacklo_epi8(vectors[pair], vectors[pair + 4]);
                riffled[2 * pair + 1] = _mm256_unpackhi_epi8(vectors[pair], vectors[pair + 4]);
            }
        }
        riffled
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
        self.transposed(vectors)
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

impl Bytewise for Avx2 {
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
                let order = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(i64::from_le_bytes(SET_BITS[present])));
                let packed = _mm256_add_epi32(_mm256_permutevar8x32_epi32(sums, order), base);
                list[count..][..8].copy_from_slice(&must_cast::<_, [u32; 8]>(packed));
                count += present.count_ones() as usize;
            }
            Some(count)
        }
    }

    #[inline(always)]
    unsafe fn around(self, bytes: &[u8], positions: &[u32]) -> Edges<__m256i> {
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
    fn store_products(self, [a, b, c]: [__m256i; 3], shorts: &mut [u16], words: &mut [u32]) -> __m256i {
        // SAFETY: see the type.
        unsafe {
            let ones = self.splat(1);
            let low = _mm256_maddubs_epi16(_mm256_unpacklo_epi8(a, c), _mm256_unpacklo_epi8(b, ones));
            let high = _mm256_maddubs_epi16(_mm256_unpackhi_epi8(a, c), _mm256_unpackhi_epi8(b, ones));
            let [first, third, second, fourth]: [__m128i; 4] = must_cast([low, high]);
            for (quarter, products) in [first, second, third, fourth].into_iter().enumerate() {
                shorts[8 * quarter..][..8].copy_from_slice(&must_cast::<_, [u16; 8]>(products));
                words[8 * quarter..][..8].copy_from_slice(&must_cast::<_, [u32; 8]>(_mm256_cvtepu16_epi32(products)));
            }
            _mm256_packus_epi16(self.and(low, _mm256_set1_epi16(255)), self.and(high, _mm256_set1_epi16(255)))
        }
    }

    #[inline(always)]
    fn store_sums(self, vector: __m256i, bases: &[u32], sums: &mut [u32]) {
        let mut quarters: [__m256i; 4] = words(bases);
        for (quarter, lanes) in quarters.iter_mut().zip(must_cast::<_, [i64; 4]>(vector)) {
            // SAFETY: see the type.
            *quarter = unsafe { _mm256_add_epi32(*quarter, _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(lanes))) };
        }
        sums[..32].copy_from_slice(&must_cast::<_, [u32; 32]>(quarters));
    }
}
