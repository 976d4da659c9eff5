//! Which values a field takes: its type's spelling, then its code set.

use super::model::{FieldDef, Open, Spelling};
use super::short_codes::ShortCodes;
use crate::rule::Rule;
use crate::value::{self, Date, Decimal, FromValue, MonthYear, Time, Timestamp, ZonedTime};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct ValueRule {
    pub(crate) spelling: Spelling,
    pub(crate) length_tag: Option<u32>,
    /// Whether it gives the length of a data field.
    pub(crate) is_length: bool,
    /// `None` if any value of the type will do.
    codes: Option<Box<CodeSet>>,
    former_spelling: Option<Spelling>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct CodeSet {
    short: ShortCodes,
    long: Vec<Box<[u8]>>,
    /// Sorted. The codes of an integer field, which compare by value.
    integers: Vec<i64>,
    open: Option<Open>,
}

impl CodeSet {
    fn new(field: &FieldDef) -> Self {
        let codes = field.codes.iter().map(|code| code.value.as_bytes());
        let short = ShortCodes::new(codes.clone());
        let mut set = CodeSet { short, long: Vec::new(), integers: Vec::new(), open: field.open };
        for code in codes {
            if !ShortCodes::LENGTHS.contains(&code.len()) {
                set.long.push(code.into());
            }
            set.integers.extend(value::int(code).filter(|_| field.kind.spelling().is_integer()));
        }
        set.long.sort_unstable();
        set.integers.sort_unstable();
        set
    }

    fn lists(&self, text: &[u8]) -> bool {
        self.short.contains(text) || self.long.binary_search_by(|code| (**code).cmp(text)).is_ok()
    }

    /// Whether it takes a value that it does not list letter for letter.
    fn admits(&self, text: &[u8]) -> bool {
        let number = value::int(text);
        number.is_some_and(|number| self.integers.binary_search(&number).is_ok())
            || match (self.open, text) {
                (Some(Open::From(first)), _) => number.is_some_and(|number| number >= first),
                (Some(Open::Tenor), [b'D' | b'W' | b'M' | b'Y', count @ ..]) => value::unsigned(count) > Some(0),
                _ => false,
            }
    }
}

impl ValueRule {
    /// One for each of these fields.
    pub(crate) fn for_each(fields: &[FieldDef]) -> Vec<Self> {
        let mut lengths: Vec<u32> =
            fields.iter().filter(|it| it.kind.is_data()).filter_map(|it| it.length_tag).collect();
        lengths.sort_unstable();
        fields.iter().map(|field| Self::new(field, lengths.binary_search(&field.tag).is_ok())).collect()
    }

    fn new(field: &FieldDef, is_length: bool) -> Self {
        let closed = !field.codes.is_empty() && field.open != Some(Open::Any);
        let spelling = match field.kind.spelling() {
            // With no length field, nothing sets it apart from text.
            Spelling::Data if field.length_tag.is_none() => Spelling::Text,
            spelling => spelling,
        };
        ValueRule {
            spelling,
            former_spelling: field.former_kind.map(|kind| kind.spelling()),
            length_tag: field.length_tag,
            is_length,
            codes: closed.then(|| Box::new(CodeSet::new(field))),
        }
    }

    pub(crate) fn has_codes(&self) -> bool {
        self.codes.is_some()
    }

    /// Whether the value that ends `bytes` is one of the commonest right ones whose tokens say too little: short
    /// codes, text, a date, a timestamp or a long price. False says nothing.
    #[inline(always)]
    pub(crate) fn plainly_accepts(&self, bytes: &[u8], start: usize) -> bool {
        let text = &bytes[start..];
        match (&self.codes, self.spelling) {
            (Some(codes), Spelling::Words | Spelling::Chars) => {
                text.split(|&byte| byte == b' ').all(|word| codes.short.contains(word))
            }
            (Some(codes), _) => codes.short.contains(text),
            (None, Spelling::Text) => !text.is_empty(),
            (None, Spelling::Timestamp) => value::is_usual_timestamp(text, false),
            (None, Spelling::Date) => Date::parse(text).is_some(),
            (None, Spelling::MonthYear) => MonthYear::parse(text).is_some(),
            (None, Spelling::Decimal) => Decimal::from_end_of(bytes, start).is_some(),
            _ => false,
        }
    }

    /// The rule that a value breaks, if any. A data field's length is not this function's concern.
    #[inline]
    pub(crate) fn check(&self, text: &[u8]) -> Result<(), Rule> {
        if text.is_empty() {
            return Err(Rule::EmptyValue);
        }
        let Some(codes) = &self.codes else {
            let is_spelled = self.spelling.accepts(text) || self.former_spelling.is_some_and(|it| it.accepts(text));
            return is_spelled.then_some(()).ok_or(Rule::BadFormat);
        };
        // A listed code is right whatever the type says: some dictionaries list "10" for a char.
        if codes.lists(text) {
            return Ok(());
        }
        let (well_formed, admitted) = match self.spelling {
            Spelling::Words | Spelling::Chars => {
                (Spelling::Words.accepts(text), text.split(|&byte| byte == b' ').all(|word| codes.lists(word)))
            }
            spelling => (spelling.accepts(text), codes.admits(text)),
        };
        match (well_formed, admitted) {
            (false, _) => Err(Rule::BadFormat),
            (true, false) => Err(Rule::BadCode),
            (true, true) => Ok(()),
        }
    }
}

impl Spelling {
    pub(crate) fn is_integer(self) -> bool {
        matches!(self, Self::Int | Self::Unsigned | Self::DayOfMonth)
    }

    #[inline]
    fn accepts(self, text: &[u8]) -> bool {
        let mut words = text.split(|&byte| byte == b' ');
        match self {
            Self::Text | Self::Data => true,
            Self::Int => value::int(text).is_some(),
            Self::Unsigned => value::unsigned(text).is_some(),
            Self::DayOfMonth => matches!(value::unsigned(text), Some(1..=31)),
            Self::Decimal => Decimal::parse(text).is_some(),
            Self::Char => text.len() == 1,
            Self::Boolean => value::boolean(text).is_some(),
            Self::Words => words.all(|word| !word.is_empty()),
            Self::Chars => words.all(|word| word.len() == 1),
            Self::Date => Date::parse(text).is_some(),
            Self::MonthYear => MonthYear::parse(text).is_some(),
            Self::Time => Time::parse(text).is_some(),
            Self::Timestamp => Timestamp::parse(text).is_some(),
            Self::ZonedTime => ZonedTime::parse(text).is_some(),
            Self::ZonedTimestamp => value::after_date(text).and_then(ZonedTime::parse).is_some(),
        }
    }

    /// Whether it is a time of this spelling, given 1 to 12 decimals.
    pub(crate) fn accepts_any_decimals(self, text: &[u8]) -> bool {
        match self {
            Self::Time => Time::from_value(text).is_some(),
            Self::Timestamp => Timestamp::from_value(text).is_some(),
            Self::ZonedTime => ZonedTime::from_value(text).is_some(),
            Self::ZonedTimestamp => value::after_date(text).and_then(ZonedTime::from_value).is_some(),
            _ => false,
        }
    }

    /// The spelling in words, to follow "expected".
    pub(crate) fn describe(self) -> &'static str {
        match self {
            Self::Text | Self::Data => "text",
            Self::Int => "an integer that fits in 64 bits",
            Self::Unsigned => "an unsigned integer that fits in 64 bits",
            Self::DayOfMonth => "a day of the month, 1 to 31",
            Self::Decimal => "a decimal number with no plus sign or exponent",
            Self::Char => "one character",
            Self::Boolean => "Y or N",
            Self::Words => "values separated by single spaces",
            Self::Chars => "characters separated by single spaces",
            Self::Date => "a calendar day as YYYYMMDD",
            Self::MonthYear => "YYYYMM, YYYYMMDD or YYYYMMwN",
            Self::Time => "HH:MM:SS with 0, 3, 6, 9 or 12 decimals",
            Self::Timestamp => "a real time as YYYYMMDD-HH:MM:SS with 0, 3, 6, 9 or 12 decimals",
            Self::ZonedTime => "HH:MM[:SS] with an optional zone",
            Self::ZonedTimestamp => "YYYYMMDD-HH:MM[:SS] with an optional zone",
        }
    }
}
