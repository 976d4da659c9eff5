//! Splits one field at a time. The vector splitter leaves every unusual field to this.

use std::hint::select_unpredictable as select;

use super::fields::Fields;
use super::pairs::DataPairs;
use super::token;
use crate::value;
use crate::wire::{SOH, TRAILER_LENGTH};
use crate::word::{self, non_digits, repeat};

const MOST_TAG_DIGITS: usize = 9;

/// Fills a row with the field that follows the row before it, and returns where that field ends. `end` is the next SOH.
#[inline(never)]
pub(super) fn split_one(message: &[u8], row: usize, end: usize, pairs: &DataPairs, fields: &mut Fields) -> usize {
    let at = fields.position(row);
    let Some((tag, digits)) = usual_tag(word::at(message, at)).or_else(|| any_tag(&message[at..end])) else {
        fields.set(row, 0, 1, end, token::TEXT);
        return end;
    };
    let (offset, start) = (digits as u8 + 2, at + digits + 1);
    if pairs.may_be_data(tag)
        && let Some(end) = data_end(message, row, tag, start, pairs, fields)
    {
        fields.set(row, tag, offset, end, token::DATA);
        return end;
    }
    fields.set(row, tag, offset, end, token_of(word::at(message, end - 8), end - start));
    end
}

/// The value and length of a well-formed tag of up to four digits, with no branch on its length.
#[inline(always)]
fn usual_tag(first_bytes: u64) -> Option<(u32, usize)> {
    let (tag, digits) = word::leading_number(first_bytes as u32)?;
    (((first_bytes >> (8 * digits)) as u8 == b'=') & (first_bytes as u8 != b'0')).then_some((tag, digits))
}

#[cold]
fn any_tag(field: &[u8]) -> Option<(u32, usize)> {
    let digits = field.iter().take(MOST_TAG_DIGITS + 1).position(|&byte| byte == b'=')?;
    let tag = value::unsigned(&field[..digits]).filter(|_| field[0] != b'0')?;
    Some((tag as u32, digits))
}

/// Where a data field ends, if the field before it gives a length that lands on an SOH in the body.
#[cold]
fn data_end(message: &[u8], row: usize, tag: u32, start: usize, pairs: &DataPairs, fields: &Fields) -> Option<usize> {
    let before = row - 1;
    let length = value::unsigned(fields.value(message, before)).filter(|_| pairs.contains(fields.tag(before), tag))?;
    let end = start.checked_add(length.try_into().ok()?)?;
    (end < message.len() - TRAILER_LENGTH && message[end] == SOH).then_some(end)
}

/// The token of the value of this length that ends `last_bytes`. Kinds of value follow no pattern that
/// a branch predictor could learn, so all are worked out and one is selected.
///
/// ```text
/// last bytes   |  4  4  =  1  .  2  5
/// in_value     .  .  .  .  1  1  1  1
/// others       .  .  .  .  .  1  .  .     one bit at most, and on a point: a number
/// ```
#[inline(always)]
fn token_of(last_bytes: u64, length: usize) -> u8 {
    let in_value = u64::MAX << (64usize.wrapping_sub(length.wrapping_mul(8)) % 64);
    let others = non_digits(last_bytes) & in_value;
    let other_bytes = (others >> 7) * 0xff;
    let one_point = (others & others.wrapping_sub(1) == 0) & ((last_bytes ^ repeat(b'.')) & other_bytes == 0);
    let [.., tens, ones] = last_bytes.to_le_bytes();
    let two_digits = token::TWO_DIGITS.wrapping_add((tens & 15) * 10 + (ones & 15));

    let number = select(others == 0, select(length == 2, two_digits, token::DIGITS), token::DECIMAL);
    let longer = select(one_point & (length <= 8), number, token::TEXT);
    select(length < 2, select(length == 0, token::EMPTY, ones.min(token::HIGH_BYTE)), longer)
}
