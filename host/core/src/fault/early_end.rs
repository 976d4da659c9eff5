//! Finds the field that ended a group too early. That field is the cause, but what the checks meet first is a wrong
//! count, an entry that lacks a field, or a field outside its group.
//!
//! ```text
//! 552=2  54=1  11=B  15=EUR  38=700  54=2
//! count              ends    belongs to the group, and comes too late
//! ```

use super::Breach;
use crate::dictionary::Template;
use crate::rule::Rule;
use crate::split::Fields;

/// The tags of the three fields in the drawing.
pub(super) struct EarlyEnd {
    pub(super) count_tag: u32,
    pub(super) ended_by: u32,
    pub(super) too_late: u32,
}

pub(super) fn find(template: &Template, fields: &Fields, breach: Breach) -> Option<EarlyEnd> {
    let levels = fields.levels();
    let count_row = count_row(template, fields, breach)?;
    let (count_tag, outer_depth) = (fields.tag(count_row), levels[count_row].depth());
    let end = (count_row + 1..fields.len()).find(|&row| levels[row].depth() <= outer_depth)?;
    for (row, level) in levels.iter().enumerate().skip(end) {
        let begins_outer_entry = level.starts_entry() && level.depth() <= outer_depth;
        if begins_outer_entry || fields.tag(row) == count_tag {
            return None;
        }
        if row > end && template.is_only_within(fields.tag(row), count_tag) {
            return Some(EarlyEnd { count_tag, ended_by: fields.tag(end), too_late: fields.tag(row) });
        }
    }
    None
}

/// The count of the group that the breach is about.
fn count_row(template: &Template, fields: &Fields, breach: Breach) -> Option<usize> {
    let row = breach.row as usize;
    match breach.rule {
        Rule::GroupCount => Some(row),
        Rule::RequiredField | Rule::TagNotInMessage => {
            let count_tag = template.group_of(breach.tag)?;
            (0..row).rfind(|&earlier| fields.tag(earlier) == count_tag)
        }
        _ => None,
    }
}
