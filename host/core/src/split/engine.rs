//! The instruction sets to choose from, and the ways into the splitter.

#![allow(unsafe_code)]

use std::fmt;

use super::bytewise::{self, Delimiters};
use super::card::{self, Split, Tiling};
use super::fields::Fields;
use super::pairs::DataPairs;
#[cfg(target_arch = "x86_64")]
use super::{avx2_card, avx512_card};
use crate::frame::Head;
#[cfg(target_arch = "x86_64")]
use crate::simd::{Avx2, Avx512};
use crate::simd::{Baseline, Bytewise, Cpu, with_simd};

/// The instructions that split and validate. All give the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// For any CPU.
    Portable,
    /// For x86-64 with AVX2 and BMI2.
    Avx2,
    /// For x86-64 with AVX-512 VBMI2 and GFNI: Ice Lake, Zen 4 and later.
    Avx512,
}

impl Engine {
    /// Every engine, slowest first.
    pub const ALL: &[Engine] = &[Self::Portable, Self::Avx2, Self::Avx512];

    /// The fastest that this CPU has.
    pub fn best() -> Self {
        Self::ALL.iter().copied().rfind(|engine| engine.is_available()).unwrap_or(Self::Portable)
    }

    /// Whether this CPU can run it.
    pub fn is_available(self) -> bool {
        self.detect().is_some()
    }

    /// The proof that this CPU can run it. A [`Config`](crate::Config) takes no other engine.
    pub(crate) fn cpu(self) -> Cpu {
        self.detect().unwrap_or(Cpu::Baseline)
    }

    fn detect(self) -> Option<Cpu> {
        match self {
            Self::Portable => Some(Cpu::Baseline),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => crate::simd::Avx2::detect().map(Cpu::Avx2),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => crate::simd::Avx512::detect().map(Cpu::Avx512),
            #[cfg(not(target_arch = "x86_64"))]
            _ => None,
        }
    }

    /// `portable`, `avx2` or `avx512`.
    pub fn name(self) -> &'static str {
        ["portable", "avx2", "avx512"][self as usize]
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

pub(crate) struct Splitter {
    pairs: DataPairs,
    delimiters: Delimiters,
}

impl Splitter {
    pub(crate) fn new(pairs: DataPairs) -> Self {
        Splitter { pairs, delimiters: Delimiters::new() }
    }

    #[inline]
    pub(crate) fn memory(&self) -> usize {
        self.delimiters.memory()
    }

    pub(crate) fn shrink(&mut self) {
        self.delimiters.shrink();
    }

    /// Splits the message that `bytes` begins with, and returns what its CheckSum should be.
    #[inline(always)]
    pub(crate) fn split<S: Bytewise>(&mut self, simd: S, bytes: &[u8], head: Head, fields: &mut Fields) -> u8 {
        bytewise::split(simd, bytes, head, &self.pairs, fields, &mut self.delimiters)
    }

    /// The same, away from the hot path.
    #[inline(never)]
    pub(crate) fn split_on(&mut self, cpu: Cpu, bytes: &[u8], head: Head, fields: &mut Fields) -> u8 {
        with_simd!(cpu, |simd| self.split(simd, bytes, head, fields))
    }
}

/// Takes a card's descriptors instead of splitting. Returns whether they fit the message.
#[inline(always)]
pub(crate) fn adopt<S: Unpacks>(simd: S, split: Split<'_>, head: Head, fields: &mut Fields) -> bool {
    simd.unpack(split, fields).fits(split, head, fields)
}

/// An instruction set's own way to read descriptors.
pub(crate) trait Unpacks: Bytewise {
    #[inline(always)]
    fn unpack(self, split: Split<'_>, fields: &mut Fields) -> Tiling {
        card::unpack(split, fields)
    }
}

impl Unpacks for Baseline {}

#[cfg(target_arch = "x86_64")]
impl Unpacks for Avx2 {
    #[inline(always)]
    fn unpack(self, split: Split<'_>, fields: &mut Fields) -> Tiling {
        avx2_card::unpack(self, split, fields)
    }
}

#[cfg(target_arch = "x86_64")]
impl Unpacks for Avx512 {
    #[inline(always)]
    fn unpack(self, split: Split<'_>, fields: &mut Fields) -> Tiling {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe { avx512_card::unpack(split, fields) }
    }
}
