//! The first pass: where each SOH is, and the sum of the bytes.

use crate::simd::{Baseline, Bytewise, Lanes, MAX_WIDTH, RUN, fetch_ahead, write_alone};
use crate::wire::SOH;
use crate::word::rarely;

const BLOCK: usize = 64;
/// The entries after the last that a batch may read.
const SLACK: usize = MAX_WIDTH;
/// Enough for messages of 2 kB.
const FIRST_ROOM: usize = 1024;

/// The positions of a message's SOHs.
pub(in crate::split) struct Delimiters(Vec<u32>);

impl Delimiters {
    pub(in crate::split) fn new() -> Self {
        Delimiters(vec![0; FIRST_ROOM])
    }

    #[inline]
    pub(in crate::split) fn memory(&self) -> usize {
        self.0.capacity() * size_of::<u32>()
    }

    pub(in crate::split) fn shrink(&mut self) {
        self.0.truncate(FIRST_ROOM);
        self.0.shrink_to_fit();
    }

    /// Lists the SOHs of bytes that end with one. Returns them and the sum of the bytes.
    #[inline(always)]
    pub(super) fn fill<S: Bytewise>(&mut self, simd: S, bytes: &[u8]) -> (Listed<'_>, u8) {
        let (len, sum) = match fill(simd, bytes, &mut self.0) {
            Some(filled) => filled,
            None => self.grow_and_fill(bytes),
        };
        (Listed { padded: &self.0[..len + SLACK], len }, sum)
    }

    #[cold]
    #[inline(never)]
    fn grow_and_fill(&mut self, bytes: &[u8]) -> (usize, u8) {
        loop {
            self.0 = vec![0; 2 * self.0.len()];
            if let Some(filled) = fill(Baseline, bytes, &mut self.0) {
                return filled;
            }
        }
    }
}

/// The SOHs of one message.
#[derive(Clone, Copy)]
pub(super) struct Listed<'a> {
    /// The positions, then the last of them [`RUN`] times more, then whatever was there before.
    padded: &'a [u32],
    len: usize,
}

impl<'a> Listed<'a> {
    #[inline(always)]
    pub(super) fn len(self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(super) fn all(self) -> &'a [u32] {
        &self.padded[..self.len]
    }

    /// Enough positions for a batch, from this one on.
    #[inline(always)]
    pub(super) fn window(self, index: usize) -> &'a [u32; SLACK + 1] {
        assert!(index < self.len);
        // SAFETY: there are `SLACK` entries after the last position.
        unsafe { &*self.padded.as_ptr().add(index).cast() }
    }
}

/// Gives `None` if the list is too short.
#[inline(always)]
fn fill<S: Bytewise>(simd: S, bytes: &[u8], list: &mut [u32]) -> Option<(usize, u8)> {
    // A block read from `n` bytes into this keeps its last `n` bytes.
    const KEEP: [[u8; BLOCK]; 2] = [[0; BLOCK], [0xff; BLOCK]];
    let (mut count, mut sums, mut at) = (0, simd.splat(0), 0u32);
    let (blocks, rest) = bytes[..bytes.len() - 1].as_chunks::<BLOCK>();
    let most = list.len().checked_sub(2 * BLOCK + SLACK)?;
    for block in blocks {
        if count > most {
            return None;
        }
        fetch_ahead(block, 0);
        // SAFETY: as just checked, there is room for two blocks. The compiler would check that again.
        let room = unsafe { &mut *list.as_mut_ptr().add(count).cast() };
        count += search(simd, block, None, at, &mut sums, room);
        at += BLOCK as u32;
    }

    // The last block overlaps the one before it, so that nothing after the bytes is read.
    let mut short;
    let block = match bytes.last_chunk::<BLOCK>() {
        Some(block) => block,
        None => {
            rarely();
            short = [0; BLOCK];
            short[BLOCK - bytes.len()..].copy_from_slice(bytes);
            &short
        }
    };
    fetch_ahead(block, 0);
    let (keep, at) = (&KEEP.as_flattened()[rest.len() + 1..], (bytes.len() as u32).wrapping_sub(BLOCK as u32));
    let room = &mut list[count..][..BLOCK + RUN];
    let more = search(simd, block, Some(keep), at, &mut sums, room.first_chunk_mut()?);
    room[more..][..RUN].fill(bytes.len() as u32 - 1);
    Some((count + more, simd.total(sums) as u8))
}

/// Lists the SOHs of the block `at` some position, and returns their number. Adds its bytes to `sums`. `keep` may
/// mask some out.
#[inline(always)]
fn search<S: Bytewise>(
    simd: S,
    block: &[u8; BLOCK],
    keep: Option<&[u8]>,
    at: u32,
    sums: &mut S::Vector,
    list: &mut [u32; BLOCK],
) -> usize {
    let mut room = [simd.splat(0); BLOCK / Baseline::WIDTH];
    let flags = &mut room[..BLOCK / S::WIDTH];
    for (part, flags) in flags.iter_mut().enumerate() {
        let mut kept = simd.load(&block[part * S::WIDTH..]);
        if let Some(keep) = keep {
            kept = simd.and(kept, simd.load(&keep[part * S::WIDTH..]));
        }
        *sums = simd.add(*sums, kept);
        *flags = simd.flag_equal(kept, simd.splat(SOH));
    }
    if let Some(count) = simd.list_flagged(flags, at, list) {
        return count;
    }
    let mut found = 0;
    for (part, &flags) in flags.iter().enumerate() {
        found |= simd.has(flags, 0x80) << (part * S::WIDTH);
    }
    write_positions(found, at, list)
}

/// Writes more entries than most blocks have, which is cheaper than a mispredicted loop.
#[inline(always)]
fn write_positions(mut bits: u64, base: u32, list: &mut [u32]) -> usize {
    const USUAL: usize = 11;
    let count = bits.count_ones() as usize;
    for entry in &mut list[..USUAL] {
        write_alone(entry, base.wrapping_add(bits.trailing_zeros()));
        bits &= bits.wrapping_sub(1);
    }
    if count > USUAL {
        rarely();
        for entry in &mut list[USUAL..count] {
            write_alone(entry, base.wrapping_add(bits.trailing_zeros()));
            bits &= bits - 1;
        }
    }
    count
}
