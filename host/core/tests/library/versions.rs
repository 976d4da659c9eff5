use fixcross::{Config, Decoder, Dictionary, RejectReason, Rule, Status, Version};
use fixcross_traffic::Draft;

use crate::support::*;

fn fixt(fields: &str) -> Vec<u8> {
    Draft::parse("FIXT.1.1", fields).wire()
}

fn versions(config: &Config, messages: &[String]) -> Vec<Option<Version>> {
    let mut found = Vec::new();
    let stream: Vec<u8> = messages.iter().flat_map(|fields| fixt(fields)).collect();
    Decoder::with_config(config).feed(&stream).for_each(|outcome| found.push(outcome.message().unwrap().version()));
    found
}

#[test]
fn appl_ver_id_comes_before_the_logon_and_that_before_the_default() {
    let named = edited("34=7", "34=7|1128=6");
    let stranger = edited("49=DESK", "49=OTHER");
    let answer = edited("49=DESK|56=VENUE", "49=VENUE|56=DESK");
    let messages = [order(), format!("35=A|{HEADER}|1137=7"), order(), named, stranger, answer, order()];
    let [v44, v50, sp1, sp2] = [Version::Fix44, Version::Fix50, Version::Fix50Sp1, Version::Fix50Sp2].map(Some);
    assert_eq!(versions(&Config::new(), &messages), [sp2, v50, v50, v44, sp2, v50, v50]);
    assert_eq!(
        versions(&Config::new().with_appl_version(Version::Fix50Sp1), &messages),
        [sp1, v50, v50, v44, sp1, v50, v50]
    );
}

#[test]
fn the_message_before_has_no_say_in_the_choice_of_dictionary() {
    let begin_strings = ["FIX.4.4", "FIX.4.3", "FIX.4.2", "FIX.4.44", "FIX.4.", "FIX", "FIXT.1.1", "FIXT.1.10"];
    let mut messages = Vec::new();
    for begin_string in begin_strings {
        // The decoder keeps `s`, `o` and `w` in one place.
        for msg_type in ["s", "t", "u", "o", "w", "ss", "s|1128=6", "s|1128=7"] {
            messages.push(Draft::parse(begin_string, &edited("35=s", &format!("35={msg_type}"))).wire());
        }
    }
    let outcome_of = |decoder: &mut Decoder, message: &[u8]| {
        let mut feed = decoder.feed(message);
        let outcome = feed.next().unwrap();
        let version = outcome.message().unwrap().version();
        (outcome.status(), outcome.fault().map(|fault| (fault.rule(), fault.tag())), version)
    };
    let mut decoder = Decoder::new();
    for message in &messages {
        let alone = outcome_of(&mut Decoder::new(), message);
        for before in &messages {
            outcome_of(&mut decoder, before);
            assert_eq!(outcome_of(&mut decoder, message), alone, "after {}", before.escape_ascii());
        }
    }
}

#[test]
fn under_fixt_every_body_has_the_fixt_header() {
    let fields = edited("34=7", "34=7|1128=5|1156=1") + "|21=1";
    assert_eq!(verdict_under(&Config::new(), "FIXT.1.1", &fields), None);
    assert_eq!(verdict_under(&Config::new(), "FIXT.1.1", &(fields + "|847=1")), Some((Rule::UnknownTag, 847)));
}

#[test]
fn versions_differ_in_what_they_require() {
    assert_eq!(verdict_under(&Config::new(), "FIX.4.3", &order()), Some((Rule::RequiredField, 21)));
    let replace = edited("35=s", "35=t") + "|551=X0";
    assert_eq!(verdict(&replace), Some((Rule::RequiredField, 41)));
    assert_eq!(verdict_under(&Config::new(), "FIXT.1.1", &replace), None);
}

#[test]
fn a_cross_with_no_dictionary_is_invalid_and_another_type_is_handed_on() {
    for (begin_string, fields, reason) in
        [("FIX.4.2", order(), 11), ("FIX.5.0", order(), 11), ("FIXT.1.1", edited("34=7", "34=7|1128=4"), 18)]
    {
        with_outcome(&Config::new(), &Draft::parse(begin_string, &fields).wire(), |outcome| {
            let fault = outcome.fault().unwrap();
            assert_eq!((fault.rule(), fault.reject_reason()), (Rule::Version, Some(RejectReason::Session(reason))));
        });
        with_outcome(
            &Config::new(),
            &Draft::parse(begin_string, &(fields.replace("35=s", "35=AE") + "|95=3|96=a|b")).wire(),
            |outcome| {
                assert_eq!(
                    (outcome.status(), outcome.message().unwrap().get(96)),
                    (Status::Other, Some(&b"a\x01b"[..]))
                );
            },
        );
    }
}

#[test]
fn fields_are_deprecated_from_fix_5() {
    for tag in [111, 210, 848, 849] {
        assert!(Dictionary::builtin(Version::Fix50).is_deprecated(b"s", tag));
        assert!(!Dictionary::builtin(Version::Fix44).is_deprecated(b"s", tag));
    }
}

#[test]
fn sp2_has_every_data_field_of_the_older_versions() {
    let pairs = Config::new().data_pairs();
    for field in Version::ALL.iter().flat_map(|&version| &Dictionary::builtin(version).definition().fields) {
        assert!(field.length_tag.is_none_or(|length| pairs.contains(&(length, field.tag))), "{}", field.name);
    }
}
