//! Which tags are data fields, and which tag gives the length of each.

use crate::tag::SIGNATURE;

/// Tags below this have a bit of their own in the filter. Larger ones, which are rarer, share as many bits.
const EXACT_TAGS: u32 = 1024;

/// A bit for each tag, modulo its size.
type Filter = [u32; EXACT_TAGS as usize / 32];

#[derive(Clone)]
pub(crate) struct DataPairs {
    /// Sorted. Each is [`joined`], so that a search compares words.
    pairs: Vec<u64>,
    /// The data tags below [`EXACT_TAGS`], and the others.
    filters: [Filter; 2],
    /// Most data tags are one more than their length tags. These are the low bytes of the others that have up to
    /// four digits, except [`SIGNATURE`], which every version has and the splitter always looks for.
    pub(super) apart: Vec<u8>,
}

impl DataPairs {
    /// From each length tag and its data tag.
    pub(crate) fn new(pairs: Vec<(u32, u32)>) -> Self {
        let mut filters = [[0; _]; 2];
        for &(_, data) in &pairs {
            filters[usize::from(data >= EXACT_TAGS)][(data % EXACT_TAGS / 32) as usize] |= 1 << (data % 32);
        }
        let apart = pairs
            .iter()
            .filter(|&&(length, data)| data < 10_000 && data != SIGNATURE && data.wrapping_sub(length) != 1);
        let mut apart: Vec<u8> = apart.map(|&(_, data)| data as u8).collect();
        apart.sort_unstable();
        apart.dedup();
        let mut pairs: Vec<u64> = pairs.into_iter().map(|(length, data)| joined(length, data)).collect();
        pairs.sort_unstable();
        DataPairs { pairs, filters, apart }
    }

    /// False for nearly every tag that is no data tag.
    #[inline]
    pub(super) fn may_be_data(&self, tag: u32) -> bool {
        self.filters[usize::from(tag >= EXACT_TAGS)][(tag % EXACT_TAGS / 32) as usize] >> (tag % 32) & 1 == 1
    }

    pub(super) fn contains(&self, length_tag: u32, data_tag: u32) -> bool {
        self.pairs.binary_search(&joined(length_tag, data_tag)).is_ok()
    }
}

fn joined(length_tag: u32, data_tag: u32) -> u64 {
    u64::from(length_tag) << 32 | u64::from(data_tag)
}
