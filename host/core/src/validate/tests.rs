//! The vector check against the plain checks, on every engine.

use fixcross_traffic::{Draft, Traffic, Workload};

use super::*;
use crate::dictionary::{FieldDef, FieldType, Member, Part};
use crate::frame::Framer;
use crate::simd::Baseline;
use crate::split::{DataPairs, Splitter};
use crate::{Config, Engine, Rule, Version};

const HEAD: &str = "35=s|49=A|56=B|34=1|52=20261221-09:30:00|548=X|549=1|550=0|55=IBM|60=20261221-09:30:00|40=1";
const STRUCTURAL: [Rule; 8] = [
    Rule::UnknownTag,
    Rule::TagNotInMessage,
    Rule::RequiredField,
    Rule::EmptyValue,
    Rule::BadCode,
    Rule::DuplicateTag,
    Rule::FieldOrder,
    Rule::TimeDecimals,
];

/// A splitter and a checker for each engine.
struct Engines(Vec<(Cpu, Splitter, Checker)>, Fields);

impl Engines {
    fn new(config: &Config) -> Self {
        let configs = Engine::ALL.iter().filter_map(|&engine| config.clone().with_engine(engine).ok());
        let parts = |it: Config| (it.engine().cpu(), Splitter::new(DataPairs::new(it.data_pairs())), Checker::new(&it));
        Engines(configs.map(parts).collect(), Fields::new())
    }

    /// Checks that the vector check changes no result of the plain checks. Returns whether it proved the message
    /// valid on every engine, and whether the message is valid.
    fn compare(&mut self, draft: &Draft) -> (bool, bool) {
        let (bytes, Engines(engines, fields)) = (&draft.wire()[..], self);
        let head = Framer::new(1 << 20).whole(bytes).unwrap();
        let (mut is_proved, mut is_valid) = (true, true);
        for (cpu, splitter, checker) in engines {
            splitter.split_on(*cpu, bytes, head, fields);
            let Route::Checked(dictionary, template) =
                checker.routes.of(Baseline, bytes, head, fields, &mut checker.route_state)
            else {
                return (false, false);
            };
            let index = checker.plans.choose(RouteKey::default(), head.msg_type(bytes), dictionary, template);
            let job = checker.plans.get(index).job(bytes);
            let verdict = vector_check(*cpu, job, fields);
            is_proved &= verdict == Verdict::Valid;
            is_valid &= self_check::compare(verdict, &job, fields, &mut checker.scratch);
        }
        (is_proved, is_valid)
    }

    fn compare_altered(&mut self, traffic: &mut Traffic, sound: &Draft, rounds: usize) {
        for changes in [1, 1, 1, 2, 1, 3, 1, 2, 1, 4].into_iter().cycle().take(rounds) {
            let mut draft = sound.clone();
            (0..changes).for_each(|_| traffic.alter(&mut draft));
            self.compare(&draft);
        }
    }
}

fn vector_check(cpu: Cpu, job: Job<'_>, fields: &mut Fields) -> Verdict {
    with_simd!(cpu, |simd| vector::check(simd, job, fields))
}

fn allowing(rules: &[Rule]) -> Config {
    rules.iter().fold(Config::new(), |config, &rule| config.allow(rule).unwrap())
}

#[test]
fn the_vector_check_alone_settles_every_workload() {
    let (mut traffic, mut engines) = (Traffic::new(3), Engines::new(&Config::new()));
    for &workload in Workload::ALL.iter().cycle().take(500) {
        let (is_proved, is_valid) = engines.compare(&traffic.order(workload));
        assert_eq!(is_proved, is_valid);
        assert_eq!(engines.compare(&traffic.latest_order()), (true, true));
    }
    let mut strict = Engines::new(&Config::new().with_strict(true));
    for workload in [Workload::Small, Workload::Typical, Workload::Large].repeat(50) {
        assert_eq!(strict.compare(&traffic.order(workload)), (true, true));
    }
}

#[test]
fn the_vector_check_alone_settles_what_an_allowed_rule_lets_in() {
    use Rule::*;
    for (rules, side, end) in [
        (&[UnknownTag][..], "|20001=A", "|15=USD|20001=B|999999999=C"),
        (&[UnknownTag, DuplicateTag], "|2593=2|2594=2|2594=4", ""),
        (&[TagNotInMessage], "|17=A", "|15=USD|17=B"),
        (&[RequiredField], "|54=2|38=1", ""),
        (&[EmptyValue], "|1=", "|15="),
        (&[BadCode], "|528=?", "|59=Z"),
        (&[FieldOrder], "", "|50=LATE"),
        (&[TimeDecimals], "", "|126=20261221-09:30:00.1234567"),
        (&[Price], "", ""),
    ] {
        let sides = 1 + usize::from(rules == [RequiredField]);
        let head = if rules == [Price] { HEAD.replace("40=1", "40=2") } else { HEAD.into() };
        let draft = Draft::parse("FIX.4.4", &format!("{head}|552={sides}|54=1|11=B|38=1{side}{end}"));
        assert_eq!(Engines::new(&allowing(rules)).compare(&draft), (true, true), "{rules:?}");
        assert_eq!(Engines::new(&Config::new()).compare(&draft), (false, false), "{rules:?}");
    }
}

#[test]
fn the_vector_check_is_never_wrong_about_altered_crosses() {
    let mut configs = vec![Config::new(), Config::new().with_strict(true)];
    configs.extend([allowing(&STRUCTURAL), allowing(&STRUCTURAL).with_strict(true), allowing(&STRUCTURAL[..2])]);
    configs.extend(STRUCTURAL.map(|rule| allowing(&[rule])));
    let mut traffic = Traffic::new(4);
    for (index, config) in configs.iter().enumerate() {
        let mut engines = Engines::new(config);
        for round in 0..if index < 5 { 400 } else { 100 } {
            let sound = if round % 2 == 0 { traffic.any_cross() } else { traffic.order(Workload::ALL[round % 5]) };
            let is_valid = engines.compare(&sound).1;
            assert!(is_valid || round % 2 == 1 || config.is_strict(), "{sound:?}");
            engines.compare_altered(&mut traffic, &sound, 10);
        }
    }
}

#[test]
fn the_vector_check_is_never_wrong_about_fix_latest() {
    let mut traffic = Traffic::new(6);
    for config in [Config::new(), allowing(&STRUCTURAL).with_strict(true)] {
        let mut engines = Engines::new(&config);
        for msg_type in ["s", "t", "u"].repeat(15) {
            let sound = traffic.any_latest(msg_type);
            assert!(engines.compare(&sound).1 || config.is_strict(), "{sound:?}");
            engines.compare_altered(&mut traffic, &sound, 10);
        }
    }
}

#[test]
fn the_vector_check_is_never_wrong_about_a_tangled_dialect() {
    let field = |tag: u32, required: bool| Member::new(Part::Field(tag), required);
    let group = |tag: u32, members: Vec<Member>| Member::new(Part::Group(tag, members), false);
    let mut definition = Dictionary::builtin(Version::Fix44).definition().clone();
    let own_tags = (20001..20010).chain([101, 70_000]);
    definition.fields.extend(own_tags.map(|tag| FieldDef::new(tag, format!("Own{tag}"), FieldType::Int)));
    // Tags in two scopes, a tag past 16 bits, a count that begins an entry, and five levels of groups.
    let deep = [20004, 20005, 20006, 20007]
        .into_iter()
        .fold(field(58, true), |inner, tag| group(tag, vec![field(tag - 19904, true), inner]));
    let party = vec![field(448, true), field(44, false)];
    let side = vec![field(54, true), field(44, false), field(38, true), group(453, party), deep];
    let count_first = group(20002, vec![group(20003, vec![field(55, true)]), field(11, true)]);
    definition.messages[0].members = vec![
        field(20001, true),
        group(552, side),
        field(44, false),
        field(54, false),
        count_first,
        field(40, false),
        field(70_000, false),
    ];
    let dictionary = Dictionary::new(definition).unwrap();

    let mut traffic = Traffic::new(5);
    let start =
        "35=s|49=A|56=B|34=1|52=20261221-09:30:00|20001=7|552=2|54=1|44=1|38=1|453=2|448=P|44=2|448=Q|54=2|38=1";
    for config in [Config::new(), Config::new().with_strict(true), allowing(&STRUCTURAL)] {
        let mut engines = Engines::new(&config.clone().with_dictionary(dictionary.clone()));
        for (rest, is_proved) in [
            ("|40=1|54=1|44=3|70000=5", true),
            ("|44=2|44=3|54=1", false),
            ("|20002=2|20003=1|55=X|11=A|20003=0|11=B", true),
            ("|20007=1|103=1|20006=1|102=1|20005=1|101=1|20004=1|100=X|58=deep", true),
        ] {
            let sound = Draft::parse("FIX.4.4", &format!("{start}{rest}"));
            assert!(config.is_strict() || engines.compare(&sound) == (is_proved, true), "{rest}");
            engines.compare_altered(&mut traffic, &sound, 1500);
        }
    }
}

#[test]
fn every_count_is_compared_wherever_its_group_ends() {
    let mut engines = Engines::new(&Config::new());
    let counts = [0, 1, 2, 15, 16, 17, 31, 32, 33, 48, 49, 64, 99, 100, 128, 256, 257];
    for (stated, actual) in counts.into_iter().flat_map(|stated| counts.map(|actual| (stated, actual))) {
        for (before, count, entry) in [
            ("", 555, "600=L"),
            ("", 453, "448=P"),
            ("|78=1|79=A", 539, "524=P"),
            ("|78=1|79=A|539=1|524=P", 804, "545=S"),
        ] {
            let entries = format!("|{entry}").repeat(actual);
            let draft =
                Draft::parse("FIX.4.4", &format!("{HEAD}|552=1|54=1|11=B|38=1{before}|{count}={stated}{entries}"));
            assert_eq!(engines.compare(&draft), (stated == actual, stated == actual));
        }
    }
}

#[test]
fn each_fault_is_found_in_each_lane() {
    let mut engines = Engines::new(&Config::new().with_strict(true));
    for parties in 0..70 {
        // Three fields an entry visit every lane, since the widths are powers of two.
        let padding = format!("453={parties}{}", "|448=P|447=D|452=1".repeat(parties));
        for (rest, is_valid) in [
            ("38=1|54=2|11=S|38=1", true),
            ("54=2|11=S|38=1", false),
            ("38=1|54=2|11=S", false),
            ("38=1|54=2|38=1", false),
            ("38=1|38=1|54=2|11=S|38=1", false),
            ("38=1|1=A|54=2|11=S|38=1", false),
            ("78=1|80=1|79=A|38=1|54=2|11=S|38=1", false),
            ("38=1|54=2|11=S|38=1|55=TWICE", false),
            ("38=1|54=2|11=S|38=1|50=LATE", false),
        ] {
            let draft = Draft::parse("FIX.4.4", &format!("{HEAD}|552=2|54=1|11=B|{padding}|{rest}"));
            assert_eq!(engines.compare(&draft), (is_valid, is_valid), "{parties} parties, then {rest}");
        }
    }
}

#[test]
fn a_repeat_is_found_among_fields_out_of_order() {
    let mut engines = Engines::new(&allowing(&[Rule::UnknownTag, Rule::DuplicateTag]));
    for parties in 1..50 {
        // 581 has the bit of 453, and the stray 20000 that of 544.
        let party = "|448=P|452=3|447=D";
        let side = format!("|11=B|38=1|544=1|20000=A|20000=A|453={parties}{}|581=1|1=A", party.repeat(parties));
        let sound = Draft::parse("FIX.4.4", &format!("{HEAD}|552=2|54=1{side}|54=2{side}"));
        assert_eq!(engines.compare(&sound), (true, true), "{parties} parties");
        let sides = sound.fields.iter().position(|field| field.0 == 54).unwrap();
        for row in (sides..sound.fields.len()).step_by(parties) {
            for distance in [1, 2, 3 * parties + 3].into_iter().filter(|it| row + it <= sound.fields.len()) {
                let mut draft = sound.clone();
                draft.fields.insert(row + distance, sound.fields[row].clone());
                let (_, is_valid) = engines.compare(&draft);
                assert!(distance > 1 || is_valid == (sound.fields[row].0 == 20000));
            }
        }
    }
}

#[test]
fn a_required_data_field_of_no_bytes_is_absent() {
    let mut definition = Dictionary::builtin(Version::Fix44).definition().clone();
    definition.messages[0].members = [354, 355].map(|tag| Member::new(Part::Field(tag), true)).into();
    let mut engines =
        Engines::new(&allowing(&[Rule::EmptyValue]).with_dictionary(Dictionary::new(definition).unwrap()));
    for (data, is_valid) in [("354=1|355=x", true), ("354=0|355=", false)] {
        let draft = Draft::parse("FIX.4.4", &format!("35=s|49=A|56=B|34=1|52=20261221-09:30:00|{data}"));
        assert_eq!(engines.compare(&draft), (is_valid, is_valid));
    }
}

#[test]
fn very_many_strays_are_left_to_the_plain_checks() {
    let mut engines = Engines::new(&allowing(&[Rule::UnknownTag]));
    for (first_tag, count, is_proved) in
        [(10_000, 400, true), (10_000, 600, false), (100_000, 99, true), (100_000, 200, false)]
    {
        let strays: String = (first_tag..first_tag + count).map(|tag| format!("|{tag}=1")).collect();
        let fields = format!("{HEAD}|552=1|54=1|11=B|38=1|15=USD{strays}");
        assert_eq!(engines.compare(&Draft::parse("FIX.4.4", &fields)), (is_proved, true));
        assert_eq!(engines.compare(&Draft::parse("FIX.4.4", &format!("{fields}|{first_tag}=2"))), (false, false));
    }
}
