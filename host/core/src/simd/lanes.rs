//! What the validator asks of an instruction set.

use std::num::NonZeroU64;

use super::{finish_now, read_alone};

/// The lanes of the widest vector.
pub(crate) const MAX_WIDTH: usize = 64;

/// Eight bytes for every 16-bit index, so that no look-up needs a bounds check. One more entry lets a look-up load
/// 16 bytes.
pub(crate) type Table = [u64; ENTRIES];
const ENTRIES: usize = (1 << 16) + 1;

/// From one row of a table to the next. Past 256, so that a column does not always fall in the same few sets of
/// the cache.
pub(crate) const STRIDE: u16 = 264;

/// A table of zeros. The system gives it memory only where it is used.
pub(crate) fn empty_table() -> Box<Table> {
    vec![0; ENTRIES].try_into().expect("it has this length")
}

/// Operations on a vector of bytes. A lane is one byte, and a mask has bit `i` for lane `i`.
///
/// Every method is inlined. Call them inside [`run`](Self::run), where the compiler may use the instructions.
pub(crate) trait Lanes: Copy {
    const WIDTH: usize;
    /// The mask of all lanes.
    const ALL: u64 = u64::MAX >> (MAX_WIDTH - Self::WIDTH);
    type Vector: Copy;
    /// A set of byte values; see [`add_keys`](Self::add_keys).
    type Keys;
    /// The same instructions with 64 lanes.
    type Widest: Lanes;

    fn widest(self) -> Self::Widest;

    fn run<R>(self, work: impl FnOnce() -> R) -> R;

    fn splat(self, byte: u8) -> Self::Vector;
    /// The first [`WIDTH`](Self::WIDTH) bytes. Panics if there are fewer.
    fn load(self, bytes: &[u8]) -> Self::Vector;
    fn store(self, vector: Self::Vector, bytes: &mut [u8]);
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Wraps around.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Zeros in all but the first `count` lanes.
    fn keep_first(self, vector: Self::Vector, count: usize) -> Self::Vector;
    /// The sum of all lanes.
    fn total(self, vector: Self::Vector) -> u32;

    fn equal(self, a: Self::Vector, b: Self::Vector) -> u64;
    /// The lanes where `a` is at most `b`, unsigned.
    fn at_most(self, a: Self::Vector, b: Self::Vector) -> u64;
    /// The lanes that have this one bit.
    fn has(self, vector: Self::Vector, bit: u8) -> u64;

    /// The mask of those of the first `WIDTH` words that are `low + excess` at most, and no less than `low`.
    fn words_within(self, words: &[u16], low: u16, excess: u16) -> u64;

    /// Gives each lane the byte of the lane before it. The first gets the last of `before`.
    fn previous(self, vector: Self::Vector, before: Self::Vector) -> Self::Vector;

    /// Looks up the first `count` indexes, and returns one vector for each byte of the entries. The other
    /// lanes hold any of the table's entries, or zero.
    ///
    /// ```text
    /// table[54] = a0 a1 .. a7                  vector 0:  a0 b0 c0 ..
    /// table[11] = b0 b1 .. b7    54 11 38 =>   vector 1:  a1 b1 c1 ..
    /// table[38] = c0 c1 .. c7                  vector 7:  a7 b7 c7 ..
    /// ```
    fn look_up(self, table: &Table, indexes: &[u16], count: usize) -> [Self::Vector; 8];

    /// The OR of the table's entries at `row * STRIDE + column`, over all lanes. Row 0 must be all zeros, and
    /// all but the first `count` lanes must have that row.
    fn union_of(self, table: &Table, rows: Self::Vector, columns: Self::Vector, count: usize) -> u64;

    fn no_keys(self) -> Self::Keys;
    /// Adds the keys of the lanes whose flags have the top bit, which are among the first `count`. No key may be 255.
    fn add_keys(self, set: &mut Self::Keys, keys: Self::Vector, flags: Self::Vector, count: usize);
    /// The number of keys that were added if all were different, and otherwise less.
    fn count_keys(self, set: &Self::Keys) -> u32;
}

/// Writes the methods that take two vectors, and are one instruction of their type's instruction set.
#[cfg(target_arch = "x86_64")]
macro_rules! one_instruction {
    ($($method:ident: $instruction:ident,)*) => {$(
        #[inline(always)]
        fn $method(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
            // SAFETY: `self` proves that the CPU has it.
            unsafe { $instruction(a, b) }
        }
    )*};
}
#[cfg(target_arch = "x86_64")]
pub(super) use one_instruction;

/// A mask of the first `count` lanes, or of all 64.
#[inline(always)]
pub(crate) fn first_bits(count: usize) -> u64 {
    if count >= MAX_WIDTH { u64::MAX } else { (1 << count) - 1 }
}

/// The lanes of a mask, lowest first.
#[inline(always)]
pub(crate) fn lanes_of(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = NonZeroU64::new(mask)?.trailing_zeros() as usize;
        mask &= mask - 1;
        Some(lane)
    })
}

/// The OR of the entries at these indexes.
#[inline(always)]
pub(super) fn union_at(table: &Table, indexes: &[u16; 16]) -> u64 {
    // Two sums halve the chain of waits.
    let (mut even, mut odd) = (0, 0);
    for [first, second] in indexes.as_chunks().0 {
        even |= table[usize::from(read_alone(first))];
        odd |= table[usize::from(read_alone(second))];
    }
    finish_now(even | odd)
}

/// A set of keys with a byte for each, for instruction sets that have nothing better.
#[repr(align(32))]
pub(crate) struct KeyBytes([u8; 256]);

impl KeyBytes {
    /// Stands in for the key of a lane that has none.
    pub(super) const NONE: u8 = 255;

    #[inline(always)]
    pub(super) fn new() -> Self {
        let mut set = KeyBytes([0; _]);
        set.0[usize::from(Self::NONE)] = 1;
        set
    }

    #[inline(always)]
    pub(super) fn add(&mut self, keys: &[u8; 16]) {
        for key in keys {
            self.0[usize::from(read_alone(key))] = 1;
        }
    }

    #[inline(always)]
    pub(super) fn count<S: Lanes>(&self, simd: S) -> u32 {
        let mut sums = simd.splat(0);
        for bytes in self.0.chunks_exact(S::WIDTH) {
            sums = simd.add(sums, simd.load(bytes));
        }
        simd.total(sums) - 1
    }
}

/// `COUNTING[i]` is `i`.
#[cfg(target_arch = "x86_64")]
pub(super) const COUNTING: [u8; MAX_WIDTH] = counting(0, 1);

/// `first`, then `first + step`, and so on.
#[cfg(target_arch = "x86_64")]
pub(super) const fn counting(first: u8, step: u8) -> [u8; MAX_WIDTH] {
    let (mut bytes, mut lane) = ([0; _], 0);
    while lane < MAX_WIDTH {
        bytes[lane] = first + step * lane as u8;
        lane += 1;
    }
    bytes
}
