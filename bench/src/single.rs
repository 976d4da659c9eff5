//! One typical message at a time, with nothing before or after it for the CPU to overlap it with.

use std::hint::black_box;
use std::time::Instant;

use fixcross::{Decoder, Outcome, Version};
use fixcross_traffic::Workload;

use crate::corpus::Corpus;
use crate::peers;

/// The parsers take short turns, so that a busy spell of the machine meets them all. A warm turn must be long enough
/// for its cold start to count for nothing.
const TURNS: usize = 200;
const WARM_TURN: usize = crate::MESSAGES;
const EVICTED_TURN: usize = 100;
/// More than any core's own caches hold. A shared last level keeps what it will.
const EVICTION_BYTES: usize = 4 << 20;
const LINE: usize = 64;

type Parser = Box<dyn FnMut(&[u8]) -> bool>;

/// Each row's name, and its p50, p99 and p99.9 in nanoseconds.
pub fn rows() -> Vec<(String, [u64; 3])> {
    let mut decoder = Decoder::new();
    let ours = move |message: &[u8]| matches!(black_box(&decoder.feed(message).next()), Some(Outcome::Valid(_)));
    let mut parsers: Vec<(&str, Parser)> = vec![
        ("the clock alone", Box::new(|_| true)),
        ("fastest engine", Box::new(ours)),
        #[cfg(feature = "released")]
        ("last release", Box::new(crate::released::accepts())),
        ("turbojet's Validator", Box::new(peers::turbojet(Some(peers::turbojet_validator(Version::Fix44))))),
    ];
    let (mut corpus, mut rows) = (Corpus::new(Workload::Typical), Vec::new());
    for (evicted, messages, state) in [(0, WARM_TURN, "warm"), (EVICTION_BYTES, EVICTED_TURN, "after eviction")] {
        let (other_work, mut times) = (vec![1u8; evicted], vec![Vec::new(); parsers.len()]);
        for _ in 0..TURNS {
            for ((_, accepts), times) in parsers.iter_mut().zip(&mut times) {
                corpus.shuffle();
                times.extend(turn(&corpus, messages, &other_work, accepts));
            }
        }
        let clock = percentiles(&mut times[0])[0];
        for ((name, _), times) in parsers.iter().zip(&mut times).skip(1) {
            rows.push((format!("{name}, {state}"), percentiles(times).map(|time| time.saturating_sub(clock))));
        }
    }
    rows
}

fn turn(corpus: &Corpus, messages: usize, other_work: &[u8], accepts: &mut Parser) -> Vec<u64> {
    let (mut received, mut times) = (Vec::new(), Vec::with_capacity(messages));
    for message in corpus.messages().take(messages) {
        black_box(black_box(other_work).iter().step_by(LINE).fold(0, |all, byte| all | byte));
        // A message that has just been received is in cache, whatever else is not.
        message.clone_into(&mut received);
        // Reading the clock waits for all earlier instructions, and the second of two reads is warm.
        black_box(Instant::now());
        let start = Instant::now();
        let is_accepted = accepts(black_box(&received));
        times.push(start.elapsed().as_nanos() as u64);
        assert!(is_accepted);
    }
    times
}

fn percentiles(times: &mut [u64]) -> [u64; 3] {
    times.sort_unstable();
    [500, 990, 999].map(|thousandths| times[times.len() * thousandths / 1000])
}
