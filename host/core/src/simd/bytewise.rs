//! What the bytewise splitter asks of an instruction set.

use super::Lanes;

/// The bytes that [`Bytewise::around`] reads before a delimiter, and from the delimiter on.
pub(crate) const REACH: usize = 8;

/// The lanes of the narrowest vector.
pub(crate) const RUN: usize = 16;

/// The first and last bytes of as many fields as there are lanes.
pub(crate) struct Edges<V> {
    /// Vector 0 has the delimiter before each field, vector 1 its first byte, and so on.
    pub(crate) heads: [V; REACH],
    /// Vector 7 has the last byte of each field, vector 6 the byte before that, and so on.
    pub(crate) tails: [V; REACH],
}

/// Arithmetic on lanes. A comparison gives a vector of *flags*: 255 in each lane where it holds, else 0.
pub(crate) trait Bytewise: Lanes {
    /// The instructions for half as many lanes, or for as many if that is [`RUN`].
    type Half: Bytewise;

    fn half(self) -> Self::Half;

    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Wraps around.
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn saturating_add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn saturating_sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// No lane may be above 31.
    fn times_eight(self, vector: Self::Vector) -> Self::Vector;

    fn flag_equal(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// No lane may be above 127.
    fn flag_greater(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn select(self, flags: Self::Vector, flagged: Self::Vector, otherwise: Self::Vector) -> Self::Vector;

    /// Lists `base + lane` for each flagged lane of 64, and returns their number. It may write 64 entries. Gives
    /// `None` if it has no quick way, and the caller must go bit by bit.
    #[inline(always)]
    fn list_flagged(self, _flags: &[Self::Vector], _base: u32, _list: &mut [u32; 64]) -> Option<usize> {
        None
    }

    /// The fields between `WIDTH + 1` positions, of which only the first `count` matter.
    ///
    /// # Safety
    ///
    /// `bytes` must have [`REACH`] bytes before a position, and as many from it on. That goes for the positions of
    /// `count` fields, rounded up to a whole [`RUN`]. Except in the narrowest vector, `count` must be more than half
    /// of the lanes.
    unsafe fn around(self, bytes: &[u8], positions: &[u32], count: usize) -> Edges<Self::Vector>;
    /// From each of the first `WIDTH` positions to the next, or 255 if that is more. Where they do not ascend, the
    /// lane holds anything.
    fn gaps(self, positions: &[u32]) -> Self::Vector;
    /// Writes `a * b + c` for each lane, and returns its low byte. No lane may be above 127.
    fn store_products(self, abc: [Self::Vector; 3], products: &mut [u16]) -> Self::Vector;
}

/// As many of the first words as fill some vectors.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn words<T: bytemuck::Pod>(words: &[u32]) -> T {
    bytemuck::pod_read_unaligned(bytemuck::cast_slice(&words[..size_of::<T>() / size_of::<u32>()]))
}
