//! Holds the vector check to the plain checks, in tests and while fuzzing.

#[cfg(fuzzing)]
use std::sync::atomic::{AtomicBool, Ordering};

use super::structure::Scratch;
use super::vector::{Job, Verdict};
use super::{plain, values};
use crate::split::Fields;

#[cfg(fuzzing)]
static IS_ON: AtomicBool = AtomicBool::new(false);

/// From now on every decoder panics if its vector check changes a result. Do not give them false descriptors.
#[cfg(fuzzing)]
pub fn compare_with_plain_checks() {
    IS_ON.store(true, Ordering::Relaxed);
}

#[cfg(fuzzing)]
pub(super) fn is_on() -> bool {
    IS_ON.load(Ordering::Relaxed)
}

/// Panics unless `verdict` leads to what the plain checks alone find. Returns whether the message is valid.
pub(super) fn compare(verdict: Verdict, job: &Job<'_>, fields: &mut Fields, scratch: &mut Scratch) -> bool {
    let shown = job.bytes.escape_ascii();
    let found = plain::check(verdict, job, fields, scratch);
    let levels = fields.levels().to_vec();
    let wanted = plain::check(Verdict::Unsure, job, fields, scratch);
    assert_eq!((found, &levels[..]), (wanted, fields.levels()), "{verdict:?}: {shown}");

    // Both trust the tables for what a token settles, and `is_plainly_right` for the commonest other values.
    let is_right = |row| values::check(job.dictionary, job.tables.rules, job.bytes, fields, row).is_ok();
    assert!(wanted.is_some() || fields.inner().all(is_right), "{shown}");
    wanted.is_none()
}
