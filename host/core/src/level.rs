//! Where a field stands in its message.

/// One of the three parts of a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Section {
    /// The standard header.
    Header,
    /// The message's own fields.
    Body,
    /// The standard trailer.
    Trailer,
}

/// A field's section, how many groups are around it, and whether it begins an entry.
///
/// Its low five bits are the *nesting*: twice the depth, plus one unless the field begins an entry. It is 0
/// at the top level. An entry thus goes on for as long as the nesting is above that of its first field:
///
/// ```text
/// tag       552  54  11  453  448  447  38  54  11  38  55
/// nesting    0    2   3   3    4    5    3   2   3   3   0
///                 '------- first side -------'
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Level(pub(crate) u8);

impl Level {
    pub(crate) const MAX_DEPTH: usize = 15;
    pub(crate) const NESTING: u8 = 0x1f;
    /// These bits grow from one section to the next.
    pub(crate) const SECTION: u8 = 0x60;
    const SECTION_SHIFT: u32 = Self::SECTION.trailing_zeros();

    #[inline]
    pub(crate) const fn new(section: Section, depth: usize, starts_entry: bool) -> Self {
        let continues_entry = depth > 0 && !starts_entry;
        Level((section as u8) << Self::SECTION_SHIFT | (2 * depth as u8) | continues_entry as u8)
    }

    /// The level of a later field of the same entry.
    #[inline]
    pub(crate) fn going_on(self) -> Self {
        Level(self.0 | u8::from(self.nesting() != 0))
    }

    #[inline]
    pub(crate) fn nesting(self) -> u8 {
        self.0 & Self::NESTING
    }

    #[inline]
    pub(crate) fn depth(self) -> usize {
        usize::from(self.nesting() / 2)
    }

    /// Cheaper than comparing [`depth`](Self::depth), since it needs no shift.
    #[inline]
    pub(crate) fn has_depth(self, depth: usize) -> bool {
        (self.nesting() & !1) == 2 * depth as u8
    }

    #[inline]
    pub(crate) fn starts_entry(self) -> bool {
        (self.nesting() != 0) & self.nesting().is_multiple_of(2)
    }

    #[inline]
    pub(crate) fn section(self) -> Section {
        static SECTIONS: [Section; 4] = [Section::Header, Section::Body, Section::Trailer, Section::Trailer];
        SECTIONS[usize::from((self.0 & Self::SECTION) >> Self::SECTION_SHIFT)]
    }
}
