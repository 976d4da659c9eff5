//! Turns a framed message into [`Fields`]: in software on any of three engines, or from a card's
//! descriptors.

#[cfg(target_arch = "x86_64")]
mod avx2_card;
#[cfg(target_arch = "x86_64")]
mod avx512_card;
mod bytewise;
mod card;
mod columns;
mod engine;
mod fields;
mod pairs;
mod scalar;
mod search;
#[cfg(test)]
mod tests;
pub(crate) mod token;

pub use card::{Split, SplitRefused};
pub use engine::Engine;
pub(crate) use engine::{Splitter, Unpacks, adopt};
pub(crate) use fields::{Fields, short_tag};
pub(crate) use pairs::DataPairs;
