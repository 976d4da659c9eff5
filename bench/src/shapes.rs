//! Traffic that is unlike the workloads, on the fastest engine. Times are scaled to the bytes of a typical message,
//! so each compares directly with that row.

use std::hint::black_box;

use fixcross::{Config, Decoder, Dictionary, Outcome, Rule, Version, tag};
use fixcross_io::quickfix;
use fixcross_traffic::{Draft, Traffic, Workload};

use crate::Row;
use crate::corpus::Corpus;
use crate::ours::{accept, loaded, software};

/// Each rule, and fields that need it to be allowed, which go after the first field with some tag.
const ALLOWED: [(&[Rule], u32, &str); 7] = [
    (&[Rule::UnknownTag], tag::SYMBOL, "20001=DARK"),
    (&[Rule::UnknownTag, Rule::DuplicateTag], tag::CL_ORD_ID, "2593=2|2594=2|2595=Y|2594=4|2595=N"),
    (&[Rule::TagNotInMessage], tag::SYMBOL, "17=EXEC1"),
    (&[Rule::EmptyValue], tag::SYMBOL, "107="),
    (&[Rule::BadCode], tag::SYMBOL, "167=WIDGET"),
    (&[Rule::FieldOrder], tag::SYMBOL, "115=BROKER"),
    (&[Rule::TimeDecimals], tag::TRANSACT_TIME, "126=20261221-16:00:00.1234567"),
];
/// The rules that are needed once a tag is left out.
const ALLOWED_ABSENCES: [(Rule, u32); 2] =
    [(Rule::RequiredField, tag::CROSS_PRIORITIZATION), (Rule::Price, tag::PRICE)];

pub fn rows() -> Vec<Row> {
    let mut rows = vec![valid("--strict", &Config::new().with_strict(true), typical)];
    for (rules, after, fields) in ALLOWED {
        rows.push(allowed(rules, move |traffic| with_fields(typical(traffic), after, parsed(fields))));
    }
    for (rule, absent) in ALLOWED_ABSENCES {
        rows.push(allowed(&[rule], move |traffic| {
            let mut draft = typical(traffic);
            draft.fields.retain(|field| field.0 != absent);
            draft
        }));
    }
    let latest = loaded(&quickfix::export(Version::FixLatest, false));
    rows.extend([
        valid("40 parties in a side", &Config::new(), forty_parties),
        valid("rare tags", &Config::new(), rare_tags),
        valid("each party's fields out of order", &Config::new(), out_of_order),
        valid("long prices, and lists of codes", &Config::new(), long_values),
        valid("FIX 4.3 and 4.4, mixed at random", &Config::new(), either_version),
        valid("FIX Latest", &Config::new(), Traffic::latest_order),
        valid("FIX Latest, by a loaded dictionary", &latest, Traffic::latest_order),
        valid("every kind of field, in any order", &Config::new(), |traffic| {
            traffic.defined_by(Dictionary::builtin(Version::Fix44), "s")
        }),
        scaled("refused, with its rule and tag", &Config::new(), Corpus::drawn(refused), reason),
    ]);
    rows
}

fn valid(name: &str, config: &Config, draw: impl Fn(&mut Traffic) -> Draft) -> Row {
    let corpus = Corpus::drawn(draw);
    assert_eq!(corpus.sound_under(config).len(), crate::MESSAGES, "{name}");
    scaled(name, config, corpus, accept)
}

fn allowed(rules: &[Rule], draw: impl Fn(&mut Traffic) -> Draft) -> Row {
    let config = rules.iter().fold(Config::new(), |config, &rule| config.allow(rule).expect("it can be allowed"));
    let names: Vec<_> = rules.iter().map(|rule| rule.name()).collect();
    valid(&format!("--allow {}", names.join(",")), &config, draw)
}

fn scaled(name: &str, config: &Config, corpus: Corpus, take: impl Fn(&Outcome<'_>) -> bool + 'static) -> Row {
    let factor = Corpus::new(Workload::Typical).stream.len() as f64 / corpus.stream.len() as f64;
    let mut row = software(format!("shape: {name}"), corpus, config, take);
    Row { pass: Box::new(move || (row.pass)().mul_f64(factor)), ..row }
}

#[inline(always)]
fn reason(outcome: &Outcome<'_>) -> bool {
    black_box(outcome.fault().map(|fault| (fault.rule(), fault.tag()))).is_some()
}

fn typical(traffic: &mut Traffic) -> Draft {
    traffic.order(Workload::Typical)
}

/// Random choices that depend on this message alone.
fn rng_of(draft: &Draft) -> fastrand::Rng {
    fastrand::Rng::with_seed(draft.wire().into_iter().map(u64::from).sum())
}

fn parsed(fields: &str) -> Vec<(u32, Vec<u8>)> {
    Draft::parse("", fields).fields
}

fn row_of(draft: &Draft, tag: u32) -> usize {
    draft.fields.iter().position(|field| field.0 == tag).expect("every typical order has this tag")
}

fn with_fields(mut draft: Draft, after: u32, fields: Vec<(u32, Vec<u8>)>) -> Draft {
    let row = row_of(&draft, after) + 1;
    draft.fields.splice(row..row, fields);
    draft
}

fn forty_parties(traffic: &mut Traffic) -> Draft {
    let (mut draft, mut parties) = (typical(traffic), Vec::new());
    let is_of_party =
        |field: &(u32, Vec<u8>)| [tag::PARTY_ID, tag::PARTY_ID_SOURCE, tag::PARTY_ROLE].contains(&field.0);
    while parties.len() < 3 * 40 {
        parties.extend(typical(traffic).fields.into_iter().filter(is_of_party));
    }
    let (count, end) = (row_of(&draft, tag::NO_PARTY_IDS), row_of(&draft, tag::ACCOUNT));
    draft.fields[count].1 = b"40".into();
    draft.fields.splice(count + 1..end, parties.into_iter().take(3 * 40));
    draft
}

/// Typical orders with six more fields, drawn from all that their top level may have.
fn rare_tags(traffic: &mut Traffic) -> Draft {
    let mut draft = typical(traffic);
    let (mut decoder, wanted) = (Decoder::new(), draft.fields.len() + 6);
    let mut rng = rng_of(&draft);
    while draft.fields.len() < wanted {
        let mut others = traffic.defined_by(Dictionary::builtin(Version::Fix44), "s").fields;
        rng.shuffle(&mut others);
        for field in others {
            draft.fields.push(field);
            if !matches!(decoder.feed(&draft.wire()).next(), Some(Outcome::Valid(_))) {
                draft.fields.pop();
            }
            if draft.fields.len() == wanted {
                break;
            }
        }
    }
    draft
}

fn out_of_order(traffic: &mut Traffic) -> Draft {
    let mut draft = typical(traffic);
    for row in 1..draft.fields.len() {
        if (draft.fields[row - 1].0, draft.fields[row].0) == (tag::PARTY_ID_SOURCE, tag::PARTY_ROLE) {
            draft.fields.swap(row - 1, row);
        }
    }
    draft
}

/// Values that their tokens do not settle.
fn long_values(traffic: &mut Traffic) -> Draft {
    let mut draft = typical(traffic);
    draft.fields.retain(|field| field.0 != tag::EXEC_INST);
    for (tag, value) in &mut draft.fields {
        if [tag::PRICE, tag::ORDER_QTY].contains(tag) {
            value.extend(if value.contains(&b'.') { b"000000" } else { b".00000" });
        }
    }
    with_fields(draft, tag::SYMBOL, parsed("18=1 G 5"))
}

/// The worst case for a decoder's memory of the last route.
fn either_version(traffic: &mut Traffic) -> Draft {
    let mut draft = typical(traffic);
    if rng_of(&draft).bool() {
        return draft;
    }
    // FIX 4.3 requires HandlInst, and has fewer roles.
    draft.begin_string = Version::Fix43.begin_string().into();
    draft.fields.retain(|field| field.0 != tag::HANDL_INST);
    for field in draft.fields.iter_mut().filter(|field| field.0 == tag::PARTY_ROLE) {
        field.1 = b"3".into();
    }
    with_fields(draft, tag::SYMBOL, parsed("21=1"))
}

/// A typical order with one field dropped, repeated, moved or changed.
fn refused(traffic: &mut Traffic) -> Draft {
    let mut decoder = Decoder::new();
    loop {
        let mut draft = typical(traffic);
        traffic.alter(&mut draft);
        if matches!(decoder.feed(&draft.wire()).next(), Some(Outcome::Invalid(_))) {
            return draft;
        }
    }
}
