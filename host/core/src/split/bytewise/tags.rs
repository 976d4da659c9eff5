//! The tags of a batch of fields, one in each byte lane.

use crate::simd::{Bytewise, REACH};
use crate::word::rarely;

pub(super) struct Tags<V> {
    /// The number that the first four digits spell is `a * b + c`, since a byte cannot hold it.
    pub(super) first_four: [V; 3],
    pub(super) digits: V,
    /// The lanes that have one to five digits, no leading zero, and their `=`.
    pub(super) well_formed: u64,
    /// Those of them whose fifth digit must still be added.
    pub(super) of_five_digits: u64,
}

/// From the delimiter before each field and its first bytes. Only the `live` lanes have fields.
///
/// ```text
/// field      1=A   54=1   448=P   1128=9
/// has_two     .     1       1       1
/// has_three   .     .       1       1
/// has_four    .     .       .       1
/// a           1    54      44      11       the first two digits
/// b           1     1      10     100
/// c           0     0       8      28       the next two
/// ```
#[inline(always)]
pub(super) fn convert<S: Bytewise>(simd: S, heads: [S::Vector; REACH], live: u64) -> Tags<S::Vector> {
    let (first, is_digit) = digit(simd, heads[1]);
    let (second, has_two) = digit(simd, heads[2]);
    let (third, is_third_digit) = digit(simd, heads[3]);
    let (fourth, is_fourth_digit) = digit(simd, heads[4]);
    let has_three = simd.and(has_two, is_third_digit);
    let has_four = simd.and(has_three, is_fourth_digit);

    let a = appended(simd, first, second, has_two);
    let b = simd.add(simd.and(has_three, simd.splat(9)), simd.and(has_four, simd.splat(90)));
    let c = simd.and(has_three, appended(simd, third, fourth, has_four));
    // A flag is -1.
    let mut digits = simd.sub(simd.sub(simd.splat(1), has_two), simd.add(has_three, has_four));

    let mut has_equals = simd.flag_equal(heads[2], simd.splat(b'='));
    for (digits_before, byte) in [(has_two, heads[3]), (has_three, heads[4]), (has_four, heads[5])] {
        has_equals = simd.or(has_equals, simd.and(digits_before, simd.flag_equal(byte, simd.splat(b'='))));
    }
    let starts_well = simd.and(is_digit, simd.flag_greater(first, simd.splat(0)));
    let (mut well_formed, mut of_five_digits) = (simd.has(simd.and(starts_well, has_equals), 0x80), 0);
    if !well_formed & live != 0 {
        rarely();
        let ends_well = simd.and(digit(simd, heads[5]).1, simd.flag_equal(heads[6], simd.splat(b'=')));
        let has_five = simd.and(simd.and(starts_well, has_four), ends_well);
        digits = simd.sub(digits, has_five);
        of_five_digits = simd.has(has_five, 0x80) & live;
        well_formed |= of_five_digits;
    }
    Tags { first_four: [a, simd.add(b, simd.splat(1)), c], digits, well_formed, of_five_digits }
}

/// Each byte's value as a digit, or 9 if it is none, and a flag if it is one.
#[inline(always)]
fn digit<S: Bytewise>(simd: S, bytes: S::Vector) -> (S::Vector, S::Vector) {
    let values = simd.xor(bytes, simd.splat(b'0'));
    let digits = simd.min(values, simd.splat(9));
    (digits, simd.flag_equal(digits, values))
}

/// `10 * tens + ones` in the flagged lanes, and `tens` in the others.
#[inline(always)]
fn appended<S: Bytewise>(simd: S, tens: S::Vector, ones: S::Vector, flags: S::Vector) -> S::Vector {
    let difference = simd.add(simd.times_eight(tens), simd.add(tens, ones));
    simd.add(tens, simd.and(flags, difference))
}
