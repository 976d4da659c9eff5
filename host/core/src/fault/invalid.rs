//! The words for a fault of a well-framed message.

use std::fmt;

use super::early_end::{self, EarlyEnd};
use super::version::{Unknown, extension_pack_hint};
use super::{Breach, Detail, Fault, Quoted};
use crate::dictionary::{Dictionary, FieldDef, Open};
use crate::level::Section;
use crate::message::Message;
use crate::rule::Rule;
use crate::version::Version;
use crate::{tag, value};

/// The most codes that a sentence lists.
const LISTED: usize = 12;

/// A tag with its name, if it has one.
#[derive(Clone, Copy)]
struct Named<'a>(u32, Option<&'a FieldDef>);

impl fmt::Display for Named<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Named(tag, Some(field)) => write!(f, "{} ({tag})", value::Text::new(field.name.as_bytes())),
            Named(tag, None) => write!(f, "tag {tag}"),
        }
    }
}

pub(super) fn describe(
    fault: &Fault<'_>,
    message: Message<'_>,
    breach: Breach,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let dictionary = message.dictionary.unwrap_or_else(|| Dictionary::builtin(Version::Fix50Sp2));
    let named = |tag: u32| Named(tag, dictionary.field(tag));
    let (row, subject) = (breach.row as usize, named(breach.tag));
    let found = Quoted(message.value(row));
    match breach.rule {
        Rule::BadTag => write!(f, "the field {found}"),
        _ => write!(f, "{subject}"),
    }?;
    for (index, entry) in fault.entries().rev().enumerate() {
        write!(
            f,
            " {} entry {} of {}",
            if index == 0 { "in" } else { "within" },
            entry.number,
            named(entry.count_tag)
        )?;
    }
    let (other, count) = match breach.detail {
        Detail::Tag(tag) => (named(tag), 0),
        Detail::Because(row) => (named(message.fields.tag(row as usize)), 0),
        Detail::Count(count) => (subject, count),
        Detail::None | Detail::Cancelled => (subject, 0),
    };
    let cause = Quoted(if let Detail::Because(row) = breach.detail { message.value(row as usize) } else { b"" });
    let version = value::Text::new(dictionary.definition().name.as_bytes());
    let template = dictionary.template(message.msg_type());
    match breach.rule {
        Rule::Version if breach.is_absent => {
            f.write_str(" is absent, and the session's default version has no dictionary for crosses")
        }
        Rule::Version => write!(f, " is {found}, {}", Unknown(breach.tag, found.0)),
        Rule::BadTag if found.0.contains(&b'=') => {
            f.write_str(" has a malformed tag; expected 1 to 9 digits with no leading zero")
        }
        Rule::BadTag => f.write_str(" has no \"=\"; expected tag=value"),
        Rule::UnknownTag => write!(f, " is not defined in {version}"),
        Rule::RequiredField => f.write_str(" is required but absent"),
        Rule::TagNotInMessage => match template.and_then(|template| template.group_of(breach.tag)) {
            Some(count_tag) => write!(f, " stands outside its group, {}", named(count_tag)),
            None => write!(f, " has no place in MsgType {} of {version}", Quoted(message.msg_type())),
        },
        Rule::EmptyValue => f.write_str(" has no value"),
        Rule::BadCode => {
            write!(f, " is {found}; expected ")?;
            subject.1.map_or(Ok(()), |field| codes(field, f))
        }
        Rule::BadFormat => {
            write!(f, " is {found}; expected {}", subject.1.map_or("text", |field| field.kind.spelling().describe()))
        }
        Rule::DataLength if subject.1.is_some_and(|field| !field.kind.is_data()) => {
            let data = dictionary.definition().fields.iter().find(|field| field.length_tag == Some(breach.tag));
            write!(f, " is {found}, but its data field, {}, does not follow", named(data.map_or(0, |field| field.tag)))
        }
        Rule::DataLength => match subject.1.and_then(|field| field.length_tag).map(named) {
            Some(length) if length.0 == message.fields.tag(row - 1) => {
                write!(f, " does not end after the {} bytes that {length} gives", Quoted(message.value(row - 1)))
            }
            length => write!(f, " does not directly follow its length, {}", length.unwrap_or(subject)),
        },
        Rule::DuplicateTag if template.is_some_and(|template| template.slots_of(breach.tag).next().is_none()) => {
            write!(
                f,
                " comes a second time, as {found}; if it is in a group, declare that in a dictionary or allow duplicate-tag"
            )
        }
        Rule::DuplicateTag => write!(f, " comes a second time, as {found}"),
        Rule::FieldOrder => match message.fields.levels()[row].section() {
            Section::Header => f.write_str(" belongs in the header, but comes after it ended"),
            _ => f.write_str(" belongs in the body, but comes after the trailer began"),
        },
        Rule::GroupFirst => write!(f, " begins the entry; expected {other} first"),
        Rule::GroupCount => {
            write!(f, " is {found}, but {count} {}", if count == 1 { "entry follows" } else { "entries follow" })
        }
        Rule::GroupOrder => write!(f, " comes after {other}; expected it before"),
        Rule::SideCount if count == 1 => {
            write!(f, " is 1; a new cross has one side only if {} is 1", named(tag::CROSS_TYPE))
        }
        Rule::SideCount => write!(f, " gives {count} sides; expected 1 or 2"),
        Rule::SidePair => write!(f, " is {found} and the first side is {cause}; expected one to buy and one to sell"),
        Rule::Instrument => write!(f, " is absent, and so is {}; expected one of them", named(tag::SECURITY_ID)),
        Rule::OrderQty => {
            write!(
                f,
                " is absent, and so are {} and {}; expected one of them",
                named(tag::CASH_ORDER_QTY),
                named(tag::ORDER_PERCENT)
            )
        }
        Rule::Expiry => write!(
            f,
            " is absent, and so is {}; expected one of them since {other} is {cause}",
            named(tag::EXPIRE_TIME)
        ),
        Rule::Peg if !breach.is_absent => {
            write!(f, " is {found}; expected exactly one of L, R, M, P, O, T and W since {other} is {cause}")
        }
        Rule::SettlDateForbidden => write!(f, " is {found}; expected none since {other} is {cause}"),
        Rule::Discretion | Rule::SecurityIdSource | Rule::PartyFields | Rule::MessageEncoding => {
            write!(f, " is absent; expected it with {other}")
        }
        Rule::DuplicateCross => write!(f, " is {found}, which this sender has used before"),
        Rule::UnknownCross => write!(f, " is {found}, which is no cross that this sender has sent"),
        Rule::StaleCross if breach.detail == Detail::Cancelled => write!(f, " is {found}, which is already cancelled"),
        Rule::StaleCross => write!(f, " is {found}, which is already replaced; expected the latest cross of its chain"),
        Rule::SideChain => write!(f, " is {found}; expected the current ClOrdID of a side of cross {cause}"),
        _ => write!(f, " is absent; expected it since {other} is {cause}"),
    }?;
    if let Some(EarlyEnd { count_tag, ended_by, too_late }) =
        template.and_then(|template| early_end::find(template, message.fields, breach))
    {
        let [group, ended_by, too_late] = [count_tag, ended_by, too_late].map(named);
        write!(f, "; {ended_by} has no place in {group}, and so ends that group before {too_late}")?;
    }
    f.write_str(extension_pack_hint(dictionary, message.msg_type(), breach.rule, breach.tag, found.0))
}

fn codes(field: &FieldDef, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.write_str("one of ")?;
    for (index, code) in field.codes.iter().take(LISTED).enumerate() {
        write!(f, "{}{}", if index == 0 { "" } else { ", " }, value::Text::new(code.value.as_bytes()))?;
    }
    if field.codes.len() > LISTED {
        write!(f, " and {} more", field.codes.len() - LISTED)?;
    }
    match field.open {
        Some(Open::From(first)) => write!(f, ", or a number from {first} up"),
        Some(Open::Tenor) => f.write_str(", or a tenor such as M3"),
        _ => Ok(()),
    }
}
