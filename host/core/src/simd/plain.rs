//! 16 lanes in plain Rust: for CPUs other than x86-64, and what the others are tested against.

use std::array::from_fn;

use super::bytewise::{Bytewise, Edges, REACH};
use super::lanes::{KeyBytes, Lanes, STRIDE, Table, union_at};
use super::wide::Wide;
use crate::word;

type Vector = [u8; 16];

#[derive(Clone, Copy)]
pub(crate) struct Plain;

/// Multiplying moves bit 0 of each of eight bytes to its own bit of the top byte; no two products collide.
#[inline(always)]
fn mask(holds: impl Fn(usize) -> bool) -> u64 {
    let ones: Vector = from_fn(|lane| u8::from(holds(lane)));
    let [low, high]: [[u8; 8]; 2] = bytemuck::must_cast(ones);
    let bits = |bytes| u64::from_le_bytes(bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    bits(low) | bits(high) << 8
}

impl Plain {
    /// The mask of the words that are this one.
    #[inline(always)]
    pub(crate) fn equal_words(self, words: &[u16; 16], word: u16) -> u64 {
        mask(|lane| words[lane] == word)
    }

    /// The number that the lanes spell, each a digit from 0 to 9.
    #[inline(always)]
    pub(crate) fn sixteen_digits(self, digits: Vector) -> u64 {
        let [high, low] = [0, 8].map(|at| u64::from(word::eight_digits(word::at(&digits, at))));
        high * 100_000_000 + low
    }
}

impl Lanes for Plain {
    const WIDTH: usize = 16;
    type Vector = Vector;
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
    fn splat(self, byte: u8) -> Vector {
        [byte; _]
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> Vector {
        bytemuck::pod_read_unaligned(&bytes[..16])
    }

    #[inline(always)]
    fn store(self, vector: Vector, bytes: &mut [u8]) {
        bytes[..16].copy_from_slice(&vector);
    }

    #[inline(always)]
    fn and(self, a: Vector, b: Vector) -> Vector {
        from_fn(|lane| a[lane] & b[lane])
    }

    #[inline(always)]
    fn add(self, a: Vector, b: Vector) -> Vector {
        from_fn(|lane| a[lane].wrapping_add(b[lane]))
    }

    #[inline(always)]
    fn keep_first(self, vector: Vector, count: usize) -> Vector {
        from_fn(|lane| if lane < count { vector[lane] } else { 0 })
    }

    #[inline(always)]
    fn total(self, vector: Vector) -> u32 {
        vector.into_iter().map(u32::from).sum()
    }

    #[inline(always)]
    fn equal(self, a: Vector, b: Vector) -> u64 {
        mask(|lane| a[lane] == b[lane])
    }

    #[inline(always)]
    fn at_most(self, a: Vector, b: Vector) -> u64 {
        mask(|lane| a[lane] <= b[lane])
    }

    #[inline(always)]
    fn has(self, vector: Vector, bit: u8) -> u64 {
        mask(|lane| vector[lane] & bit != 0)
    }

    #[inline(always)]
    fn words_within(self, words: &[u16], low: u16, excess: u16) -> u64 {
        mask(|lane| words[lane].wrapping_sub(low) <= excess)
    }

    #[inline(always)]
    fn previous(self, vector: Vector, before: Vector) -> Vector {
        from_fn(|lane| if lane == 0 { before[15] } else { vector[lane - 1] })
    }

    #[inline(always)]
    fn look_up(self, table: &Table, indexes: &[u16], _: usize) -> [Vector; 8] {
        let entries: [[u8; 8]; 16] = from_fn(|lane| table[usize::from(indexes[lane])].to_le_bytes());
        from_fn(|byte| from_fn(|lane| entries[lane][byte]))
    }

    #[inline(always)]
    fn union_of(self, table: &Table, rows: Vector, columns: Vector, _: usize) -> u64 {
        union_at(table, &from_fn(|lane| u16::from(rows[lane]) * STRIDE + u16::from(columns[lane])))
    }

    #[inline(always)]
    fn no_keys(self) -> KeyBytes {
        KeyBytes::new()
    }

    #[inline(always)]
    fn add_keys(self, set: &mut KeyBytes, keys: Vector, flags: Vector, _: usize) {
        set.add(&from_fn(|lane| if flags[lane] >= 0x80 { keys[lane] } else { KeyBytes::NONE }));
    }

    #[inline(always)]
    fn count_keys(self, set: &KeyBytes) -> u32 {
        set.count(self)
    }
}

/// Writes the methods that do the same to each pair of lanes.
macro_rules! lane_by_lane {
    ($($method:ident: $operation:expr,)*) => {$(
        #[inline(always)]
        fn $method(self, a: Vector, b: Vector) -> Vector {
            from_fn(|lane| $operation(a[lane], b[lane]))
        }
    )*};
}

impl Bytewise for Plain {
    type Half = Self;

    #[inline(always)]
    fn half(self) -> Self {
        self
    }

    lane_by_lane! {
        or: |a, b| a | b,
        xor: |a, b| a ^ b,
        sub: u8::wrapping_sub,
        saturating_add: u8::saturating_add,
        saturating_sub: u8::saturating_sub,
        min: u8::min,
        max: u8::max,
        flag_equal: |a, b| if a == b { u8::MAX } else { 0 },
        flag_greater: |a, b| if a > b { u8::MAX } else { 0 },
    }

    #[inline(always)]
    fn times_eight(self, vector: Vector) -> Vector {
        vector.map(|byte| byte << 3)
    }

    #[inline(always)]
    fn select(self, flags: Vector, flagged: Vector, otherwise: Vector) -> Vector {
        from_fn(|lane| flags[lane] & flagged[lane] | !flags[lane] & otherwise[lane])
    }

    #[inline(always)]
    unsafe fn around(self, bytes: &[u8], positions: &[u32], _: usize) -> Edges<Vector> {
        let around: [Vector; 17] = from_fn(|lane| self.load(&bytes[positions[lane] as usize - REACH..]));
        Edges {
            heads: from_fn(|byte| from_fn(|lane| around[lane][REACH + byte])),
            tails: from_fn(|byte| from_fn(|lane| around[lane + 1][byte])),
        }
    }

    #[inline(always)]
    fn gaps(self, positions: &[u32]) -> Vector {
        from_fn(|lane| positions[lane + 1].wrapping_sub(positions[lane]).min(u8::MAX.into()) as u8)
    }

    #[inline(always)]
    fn store_products(self, [a, b, c]: [Vector; 3], shorts: &mut [u16]) -> Vector {
        for lane in 0..Self::WIDTH {
            shorts[lane] = u16::from(a[lane]) * u16::from(b[lane]) + u16::from(c[lane]);
        }
        from_fn(|lane| shorts[lane] as u8)
    }
}
