//! Turns entries of eight bytes on their side, 16 of them in each 128 bits of a vector.

use super::Lanes;

pub(super) trait Interleave: Lanes {
    /// In each 128 bits: the first eight bytes of `a` and `b` in turns, and then the last eight.
    fn interleave(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];

    /// Vector `i` has entries `i` and `i + 8`, interleaved. Each riffle rotates the seven bits of a byte's position
    /// by one:
    ///
    /// ```text
    /// position at first   2 1 0 b b b 3     byte b of the entry whose number has the bits 3 2 1 0
    /// after one           1 0 b b b 3 2
    /// after three         b b b 3 2 1 0     that lane of vector b
    /// ```
    #[inline(always)]
    fn transposed(self, vectors: [Self::Vector; 8]) -> [Self::Vector; 8] {
        self.riffled(self.riffled(self.riffled(vectors)))
    }

    /// Interleaves the first four vectors with the last four, as in shuffling cards.
    #[inline(always)]
    fn riffled(self, vectors: [Self::Vector; 8]) -> [Self::Vector; 8] {
        let mut riffled = vectors;
        for pair in 0..4 {
            [riffled[2 * pair], riffled[2 * pair + 1]] = self.interleave(vectors[pair], vectors[pair + 4]);
        }
        riffled
    }
}
