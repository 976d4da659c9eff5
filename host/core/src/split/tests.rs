//! Every splitter against a naive one.

use fixcross_traffic::{Draft, Traffic};

use super::{DataPairs, Engine, Fields, Split, Splitter, short_tag, token};
use crate::frame::{Frame, Framer, Head, Unread};
use crate::simd::{Cpu, with_simd};
use crate::value::{self, Decimal};
use crate::wire::{SOH, checksum};

const PAIRS: [(u32, u32); 9] = [
    (354, 355),
    (93, 89),
    (1184, 1185),
    (20100, 20101),
    (511, 512),
    (1525, 1527),
    (9999, 10_000),
    (20200, 777),
    (100_000, 5000),
];

/// Each field's tag, value, and whether it is data.
fn naive(message: &[u8]) -> Vec<(u32, &[u8], bool)> {
    let (mut fields, mut rest) = (Vec::<(u32, &[u8], bool)>::new(), message);
    while !rest.is_empty() {
        let text = rest.split(|&byte| byte == SOH).next().unwrap();
        let name = text.split(|&byte| byte == b'=').next().unwrap();
        let is_tag = name.len() < text.len() && (1..=9).contains(&name.len()) && name[0] != b'0';
        let tag = value::unsigned(name).filter(|_| is_tag).unwrap_or(0) as u32;
        let start = if tag == 0 { 0 } else { name.len() + 1 };
        let length =
            fields.last().filter(|before| PAIRS.contains(&(before.0, tag))).and_then(|it| value::unsigned(it.1));
        let data_end =
            length.map(|length| start + length as usize).filter(|&end| end < rest.len() - 7 && rest[end] == SOH);
        let end = data_end.unwrap_or(text.len());
        fields.push((tag, &rest[start..end], data_end.is_some()));
        rest = &rest[end + 1..];
    }
    fields
}

fn token_is_true(token: u8, text: &[u8]) -> bool {
    match token {
        token::HIGH_BYTE => matches!(text, [byte] if *byte >= token),
        token::DIGITS => (3..=18).contains(&text.len()) && text.iter().all(u8::is_ascii_digit),
        token::DECIMAL => text.len() > 1 && Decimal::parse(text).is_some(),
        token::TEXT => text.len() > 1,
        token::EMPTY => text.is_empty(),
        _ => token::value(token, &mut [0; 2]) == Some(text),
    }
}

fn head_of(bytes: &[u8]) -> Head {
    match Framer::new(1 << 20).next(Unread { bytes, offset: 0, after_digit: false, is_all: true }) {
        Frame::Message(head) => head,
        _ => panic!("not framed: {}", bytes.escape_ascii()),
    }
}

fn splitters() -> Vec<(Cpu, Splitter)> {
    let available = Engine::ALL.iter().filter(|engine| engine.is_available());
    available.map(|engine| (engine.cpu(), Splitter::new(DataPairs::new(PAIRS.into())))).collect()
}

fn check(splitters: &mut [(Cpu, Splitter)], message: &[u8]) {
    let (head, mut fields) = (head_of(message), Fields::new());
    let followed = [message, &b"\x0155=A\x01".repeat(20)].concat();
    for (index, (cpu, splitter)) in splitters.iter_mut().enumerate() {
        for bytes in [message, &followed] {
            assert_eq!(splitter.split_on(*cpu, bytes, head, &mut fields), checksum(&message[..message.len() - 7]));
            let found: Vec<_> = (0..fields.len())
                .map(|row| (fields.tag(row), fields.value(message, row), fields.is_data(row)))
                .collect();
            assert_eq!(found, naive(message), "engine {index}: {}", message.escape_ascii());
            for (row, (tag, text, is_data)) in found.into_iter().enumerate().skip(Fields::FIRST_INNER) {
                let token = fields.0.rows().tokens[row];
                assert_eq!(fields.short_tag(row), short_tag(tag));
                assert!(
                    tag == 0 || is_data || token_is_true(token, text),
                    "engine {index}: {token} for {}",
                    text.escape_ascii()
                );
            }
        }
    }
}

#[test]
fn agree_on_sound_and_altered_crosses() {
    let (mut traffic, mut splitters) = (Traffic::new(1), splitters());
    for round in 0..1500 {
        let mut draft = traffic.any_cross();
        (0..round % 6).for_each(|_| traffic.alter(&mut draft));
        check(&mut splitters, &draft.wire());
    }
}

#[test]
fn agree_on_each_odd_field_at_each_alignment() {
    let mut splitters = splitters();
    let odd = [
        "",
        "|||||||||||||||||||||",
        "1=",
        "=",
        "7",
        "12",
        "0=1",
        "01=1",
        "1=1|2=2|3=3|4=4|5=5|6=6|7=7|8=8|9=9|1=1|2=2|3=3|4=4|5=5|6=6|7=7|8=8",
        "9999=1",
        "10000=1",
        "123456789=1",
        "1234567890=1",
        "12x=1",
        "5==",
        "5=6=7",
        "44=.",
        "44=.5",
        "44=5.",
        "44=1.2.3",
        "44=1..",
        "44=-1",
        "34=00",
        "34=99",
        "34=123456789012345678",
        "34=1234567890123456789",
        "44=1234567.8",
        "44=x2345678",
        "44=1.2345678.9",
        "58=\u{7f}",
        "58=é",
        "354=3|355=a|b",
        "354=0|355=",
        "354=2|355=a|b",
        "354=9999|355=a",
        "354=x|355=a",
        "355=a",
        "93=4|89=|||||1=1",
        "20100=3|20101=|||",
        "1184=70|1185=|123456789|123456789|123456789|123456789|123456789|123456789|123456789",
        "1379=1",
        "354=1|355=a|354=2|355=bc|354=1|355=|",
        "354=000000000003|355=a|b",
        "511=3|512=a|b",
        "1525=3|1527=a|b",
        "9999=3|10000=a|b",
        "20200=3|777=a|b",
        "100000=3|5000=a|b",
        "65535=1|65536=22|99999=1.5",
        "01234=1",
        "12345",
        "44=1/2",
        "44=1:;",
        "354=8|355=a|10=000",
    ];
    for (padding, field) in (1..70).flat_map(|padding| odd.map(|field| (padding, field))) {
        // The first moves it through each byte of a block, and the second through each lane.
        for (before, after) in [("x", ""), ("x", "|55=IBM"), ("7|1=7", ""), ("7|1=7", "|55=IBM")] {
            let fields = format!("35=s|58={}|{field}{after}", before.repeat(padding));
            check(&mut splitters, &Draft::parse("FIX.4.4", &fields).wire());
        }
    }
}

#[test]
fn agree_on_unusual_heads_and_very_many_fields() {
    let mut splitters = splitters();
    check(&mut splitters, &Draft::parse("FIX", "35=0").wire());
    check(&mut splitters, &Draft::parse("FIX.4.4", &format!("35={}|49=A", "U".repeat(200))).wire());
    check(&mut splitters, &Draft::parse("FIX.4.4", &format!("35=s|58={}|1=1", "7".repeat(70_000))).wire());
    for field in ["|1=1", "|354=1|355=x", "||||||||||||||||||||7"] {
        check(&mut splitters, &Draft::parse("FIX.4.4", &format!("35=s{}", field.repeat(3000))).wire());
    }
}

#[test]
fn agree_on_nothing_but_delimiters() {
    check(&mut splitters(), &Draft::parse("FIX.4.4", &format!("35=s{}", "|".repeat(3000))).wire());
}

/// What a card would write for these fields, if their message began at `origin`.
fn descriptors_of(fields: &Fields, origin: u16) -> Vec<u64> {
    let position = |at: usize| u64::from((at as u16).wrapping_add(origin));
    let descriptor = |row: usize| {
        position(fields.span(row).start)
            | position(fields.span(row).end) << 16
            | u64::from(fields.token(row)) << 32
            | u64::from(fields.tag(row)) << 40
    };
    (0..fields.len()).map(descriptor).collect()
}

fn digest(descriptors: &[u64]) -> u32 {
    descriptors.iter().fold(0, |digest, it| digest ^ (it ^ it >> 32) as u32)
}

#[test]
fn descriptors_are_adopted_only_if_they_fit() {
    let mut traffic = Traffic::new(2);
    for (round, (cpu, mut splitter)) in (0..60).flat_map(|round| splitters().into_iter().map(move |it| (round, it))) {
        let mut draft = traffic.any_cross();
        draft.fields.extend([65_534, 65_535, 200_001].map(|tag| (tag, b"1".into())));
        let (message, origin) = (draft.wire(), 65_400 + round);
        let (head, mut wanted, mut fields) = (head_of(&message), Fields::new(), Fields::new());
        splitter.split_on(cpu, &message, head, &mut wanted);
        let rows = wanted.0.rows();
        let sound = descriptors_of(&wanted, origin);
        let adopt = |descriptors: &[u64], digest, fields: &mut Fields| {
            with_simd!(cpu, |simd| super::adopt(simd, Split { descriptors, origin, digest }, head, fields))
        };

        assert!(adopt(&sound, digest(&sound), &mut fields));
        let found = fields.0.rows();
        assert_eq!(
            (found.short_tags, found.offsets, found.ends, found.tokens),
            (rows.short_tags, rows.offsets, rows.ends, rows.tokens)
        );
        assert!(fields.tags_from(0).eq(wanted.tags_from(0)));
        assert!(!adopt(&sound, !digest(&sound), &mut fields));
        for (row, change) in
            [0, 1, 2, sound.len() - 1].into_iter().flat_map(|row| [0, 16, 40].map(|bit| (row, 1 << bit)))
        {
            let mut false_frame = sound.clone();
            false_frame[row] ^= change;
            assert!(!adopt(&false_frame, digest(&false_frame), &mut fields));
        }
        for row in 1..sound.len() {
            let mut swapped = sound.clone();
            swapped.swap(row - 1, row);
            assert!(!adopt(&swapped, digest(&swapped), &mut fields));
            assert!(!adopt(&sound[..row - 1], digest(&sound[..row - 1]), &mut fields));
        }
    }
}

#[test]
fn a_value_starts_within_255_bytes_of_the_field_before() {
    for ((cpu, mut splitter), before) in (0..20).flat_map(|before| splitters().into_iter().map(move |it| (it, before)))
    {
        let message = Draft::parse("FIX.4.4", &format!("35=s{}|58={}", "|1=1".repeat(before), "x".repeat(600))).wire();
        let (head, mut fields) = (head_of(&message), Fields::new());
        splitter.split_on(cpu, &message, head, &mut fields);
        let (sound, row) = (descriptors_of(&fields, 0), Fields::FIRST_INNER + before);
        for offset in [0, 1, 4, 255, 256, 260, 512] {
            let mut moved = sound.clone();
            moved[row] = moved[row] + offset - "|58=".len() as u64;
            let split = Split { descriptors: &moved, origin: 0, digest: digest(&moved) };
            let is_adopted = with_simd!(cpu, |simd| super::adopt(simd, split, head, &mut Fields::new()));
            assert_eq!(is_adopted, matches!(offset, 1..=255), "offset {offset} in row {row}");
        }
    }
}
