//! Vector instructions behind safe types.
//!
//! A value of [`Avx512`] or [`Avx2`] proves that this CPU has those instructions, so code that is generic
//! over [`Lanes`] needs no `unsafe`. [`Baseline`] is what every CPU of the architecture has.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod bytewise;
mod lanes;
#[cfg(any(test, not(target_arch = "x86_64")))]
mod plain;
#[cfg(target_arch = "x86_64")]
mod sse2;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod transpose;
mod wide;

pub(crate) use bytewise::{Bytewise, REACH, RUN};
pub(crate) use lanes::{Lanes, MAX_WIDTH, STRIDE, Table, empty_table, first_bits, lanes_of};
#[cfg(not(target_arch = "x86_64"))]
pub(crate) use plain::Plain as Baseline;
#[cfg(target_arch = "x86_64")]
pub(crate) use {avx2::Avx2, avx512::Avx512, sse2::Sse2 as Baseline};

/// An instruction set that this CPU has.
#[derive(Clone, Copy)]
pub(crate) enum Cpu {
    Baseline,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

/// Evaluates an expression with the [`Lanes`] of a [`Cpu`], in a function of its own for each instruction set.
macro_rules! with_simd {
    ($cpu:expr, |$simd:ident| $work:expr) => {
        match $cpu {
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Cpu::Avx512($simd) => $crate::simd::with_simd!(@run $simd, $work),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Cpu::Avx2($simd) => $crate::simd::with_simd!(@run $simd, $work),
            $crate::simd::Cpu::Baseline => {
                let $simd = $crate::simd::Baseline;
                $crate::simd::with_simd!(@run $simd, $work)
            }
        }
    };
    (@run $simd:ident, $work:expr) => {
        $crate::simd::Lanes::run($simd, #[inline(always)] move || $work)
    };
}
pub(crate) use with_simd;

/// Asks for the line some way after `at`. A stream is read in jumps, from a message's start to its end,
/// which the CPU's own prefetcher does not foresee.
#[inline(always)]
pub(crate) fn fetch_ahead(bytes: &[u8], at: usize) {
    const AHEAD: usize = 3072;
    let address = bytes.as_ptr().wrapping_add(at + AHEAD);
    // SAFETY: SSE is part of x86-64, and a prefetch of any address is harmless.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast())
    };
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// Asks for a later part of a ring, of the size of this one.
#[inline(always)]
pub(crate) fn fetch_as_much_ahead(bytes: &[u8]) {
    // Four lines a turn give most messages the same number of turns.
    for at in (0..bytes.len()).step_by(256) {
        for line in [0, 64, 128, 192] {
            fetch_ahead(bytes, at + line);
        }
    }
}

/// Hides a value from the optimiser, which would otherwise pack scalar work into vectors one lane at a time.
#[inline(always)]
pub(crate) fn read_alone<T: Copy>(value: &T) -> T {
    // SAFETY: a reference is valid for a read.
    unsafe { std::ptr::read_volatile(value) }
}

/// The same for a write.
#[inline(always)]
pub(crate) fn write_alone<T: Copy>(place: &mut T, value: T) {
    // SAFETY: a mutable reference is valid for a write.
    unsafe { std::ptr::write_volatile(place, value) }
}

/// Has a value worked out here. The optimiser would put that off until its first use, and spill all its inputs.
#[inline(always)]
pub(crate) fn finish_now(value: u64) -> u64 {
    // SAFETY: it is no instruction at all.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::asm!("/* {} */", in(reg) value, options(nomem, nostack, preserves_flags))
    };
    value
}
