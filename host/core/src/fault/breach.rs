//! A fault of a well-framed message, as the checks record it.

use crate::rule::Rule;
use crate::split::Fields;
use crate::tag;
use crate::wire::FIXT;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Breach {
    pub(crate) rule: Rule,
    pub(super) is_absent: bool,
    pub(super) tag: u32,
    /// The faulty field, or the first of the entry or message from which it is absent.
    pub(super) row: u32,
    pub(super) detail: Detail,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    None,
    /// Another tag that the rule is about.
    Tag(u32),
    /// The entries that were found.
    Count(u32),
    /// The row of the field that brings the rule into play.
    Because(u32),
    /// The cross that a request names was cancelled rather than replaced.
    Cancelled,
}

impl Breach {
    pub(crate) fn at(rule: Rule, tag: u32, row: usize, detail: Detail) -> Self {
        Breach { rule, is_absent: false, tag, row: row as u32, detail }
    }

    pub(crate) fn absent(rule: Rule, tag: u32, entry_row: usize, detail: Detail) -> Self {
        Breach { is_absent: true, ..Breach::at(rule, tag, entry_row, detail) }
    }

    pub(crate) fn row(self) -> usize {
        self.row as usize
    }

    /// The message is a cross in a version that has no dictionary.
    #[cold]
    pub(crate) fn version(message: &[u8], fields: &Fields) -> Self {
        match fields.row_of(tag::APPL_VER_ID) {
            _ if fields.value(message, 0) != FIXT.as_bytes() => {
                Breach::at(Rule::Version, tag::BEGIN_STRING, 0, Detail::None)
            }
            Some(row) => Breach::at(Rule::Version, tag::APPL_VER_ID, row, Detail::None),
            None => Breach::absent(Rule::Version, tag::APPL_VER_ID, 0, Detail::None),
        }
    }
}
