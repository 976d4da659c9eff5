//! The vector check: every rule at once, with one field in each byte lane.
//!
//! Each field's tag gives an [`entry`] of eight bytes, and each byte of the entries makes one vector. The rules
//! are then comparisons of those vectors, and arithmetic on the masks that they give. A message with more
//! fields than there are lanes is checked a [`batch`] at a time.
//!
//! It proves that a message is valid, or says what is still in doubt. It never gives a reason.

mod batch;
mod effects;
mod entry;
mod facts;
mod groups;
mod oddities;
mod placing;
mod tables;

pub(super) use batch::{Job, Verdict};
pub(super) use tables::Tables;

use crate::simd::{Lanes, MAX_WIDTH};
use crate::split::Fields;

/// Gives each field its level too, unless the verdict is [`Verdict::Structure`] or [`Verdict::Unsure`].
#[inline(always)]
pub(super) fn check<S: Lanes>(simd: S, job: Job<'_>, fields: &mut Fields) -> Verdict {
    // Told that one batch holds the message, the compiler drops all that is carried between batches.
    let count = fields.len() - 1 - Fields::FIRST_INNER;
    if S::WIDTH == 32 && count <= S::WIDTH {
        return batch::check_all::<S, true>(simd, job, fields, count);
    }
    if count <= MAX_WIDTH {
        return batch::check_all::<_, true>(simd.widest(), job, fields, count);
    }
    simd.run(
        #[inline(always)]
        move || batch::check_all::<_, false>(simd.widest(), job, fields, count),
    )
}
