//! Length and data pairs that whoever split a message may not have known.
//!
//! A message is split before its version is known. The splitter has the pairs of FIX Latest only if the
//! configuration asks for that version, since under another their tags may mean something else. And a card has room
//! for only a few pairs beyond those of SP2.

use crate::config::Config;
use crate::dictionary::{LATEST_PAIRS, SP2_PAIRS};
use crate::frame::Head;
use crate::simd::{Cpu, Lanes};
use crate::split::{DataPairs, Fields, Splitter, short_tag};

pub(super) struct FurtherPairs {
    cpu: Cpu,
    /// Every pair of FIX Latest and of the user's dictionaries, in order.
    all: Vec<(u32, u32)>,
    /// The least tag in any of them but SP2's.
    least_tag: u32,
    /// Whether the decoder's own splitter has any but SP2's.
    pub(super) are_in_splitter: bool,
}

/// Whether this tag gives the length of a data field that only FIX Latest has.
#[inline]
pub(super) fn is_length_in_latest(tag: u32) -> bool {
    tag >= LATEST_PAIRS[0].0 && LATEST_PAIRS.binary_search_by_key(&tag, |pair| pair.0).is_ok()
}

impl FurtherPairs {
    pub(super) fn new(config: &Config) -> Self {
        let is_further = |pair: &&(u32, u32)| SP2_PAIRS.binary_search(pair).is_err();
        let all = config.clone().with_extension_packs(true).data_pairs();
        let least_tag = all.iter().filter(is_further).map(|&(length, data)| length.min(data)).min();
        FurtherPairs {
            cpu: config.engine().cpu(),
            least_tag: least_tag.unwrap_or(u32::MAX),
            are_in_splitter: config.data_pairs().iter().any(|pair| is_further(&pair)),
            all,
        }
    }

    /// Whether a data field follows its length and was taken for ordinary text.
    #[inline(always)]
    pub(super) fn any_unsplit<S: Lanes>(&self, simd: S, fields: &Fields) -> bool {
        fields.has_two_tags_from(simd, short_tag(self.least_tag)) && self.search(fields)
    }

    #[inline(never)]
    fn search(&self, fields: &Fields) -> bool {
        fields.tags_from(0).zip(fields.tags_from(1)).zip(1..).any(|(pair, data_row)| {
            pair.0.min(pair.1) >= self.least_tag && self.all.binary_search(&pair).is_ok() && !fields.is_data(data_row)
        })
    }

    /// Splits a message anew with all the pairs. `splitter` is made when the first such message comes.
    #[cold]
    pub(super) fn split(&self, message: &[u8], head: Head, fields: &mut Fields, splitter: &mut Option<Box<Splitter>>) {
        let new = || Box::new(Splitter::new(DataPairs::new(self.all.clone())));
        splitter.get_or_insert_with(new).split_on(self.cpu, message, head, fields);
    }
}
