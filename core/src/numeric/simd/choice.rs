//! The choice of an instruction set.

#[cfg(target_arch = "x86_64")]
use super::x86;
use crate::error::{Error, ErrorKind, Result};

/// The vector instructions to use. Paths agree to rounding, not bit for bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstructionSet {
    /// The widest that the processor has.
    #[default]
    Auto,
    /// Plain Rust, for any processor.
    Portable,
    /// AVX2 with FMA.
    Avx2,
    /// AVX-512 F, BW, DQ and VL.
    Avx512,
    /// The vectors of 64-bit Arm.
    Neon,
}

impl InstructionSet {
    /// Whether this processor can run it.
    pub fn is_available(self) -> bool {
        match self {
            Self::Auto | Self::Portable => true,
            Self::Neon => cfg!(all(target_arch = "aarch64", target_feature = "neon")),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => x86::has_avx2(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => x86::has_avx512(),
            #[cfg(not(target_arch = "x86_64"))]
            Self::Avx2 | Self::Avx512 => false,
        }
    }

    /// The set that a call with this choice runs: never `Auto`.
    pub fn resolved(self) -> Self {
        let mut widest =
            [Self::Avx512, Self::Avx2, Self::Neon].into_iter().filter(|set| set.is_available());
        if self == Self::Auto { widest.next().unwrap_or(Self::Portable) } else { self }
    }

    /// The set whose discriminant a saved state holds.
    pub(crate) fn from_code(code: u32) -> Self {
        let known = [Self::Portable, Self::Avx2, Self::Avx512, Self::Neon];
        known.into_iter().find(|&set| set as u32 == code).unwrap_or_default()
    }

    pub(crate) fn checked(self) -> Result<Isa> {
        if self.is_available() {
            return Ok(Isa(self.resolved()));
        }
        let remedy = "this processor lacks it; leave the choice automatic";
        Err(Error::new(ErrorKind::Unsupported, "instruction_set", remedy))
    }
}

/// An instruction set that this processor is known to have.
#[derive(Clone, Copy)]
pub(crate) struct Isa(InstructionSet);

impl Isa {
    #[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), allow(dead_code))]
    pub fn get(self) -> InstructionSet {
        self.0
    }
}

/// Calls `$kernel::<$t, V>(…)` with the vector type of `$isa`. Nothing else may name the x86
/// vector types: that is what makes their methods safe.
macro_rules! dispatch {
    ($isa:expr, $t:ty, $kernel:ident($($argument:expr),* $(,)?)) => {{
        let _isa: $crate::numeric::simd::Isa = $isa;
        match () {
            #[cfg(target_arch = "x86_64")]
            () if _isa.get() == $crate::InstructionSet::Avx512 => {
                $crate::numeric::simd::dispatch!(@ Avx512, $t, $kernel($($argument),*))
            }
            #[cfg(target_arch = "x86_64")]
            () if _isa.get() == $crate::InstructionSet::Avx2 => {
                $crate::numeric::simd::dispatch!(@ Avx2, $t, $kernel($($argument),*))
            }
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            () if _isa.get() == $crate::InstructionSet::Neon => {
                $crate::numeric::simd::dispatch!(@ Neon, $t, $kernel($($argument),*))
            }
            () => $crate::numeric::simd::dispatch!(@ Portable, $t, $kernel($($argument),*)),
        }
    }};
    (@ $path:ident, $t:ty, $kernel:ident($($argument:expr),*)) => {
        <<$t as $crate::numeric::Real>::$path as $crate::numeric::simd::Vector<$t>>::enter(
            #[inline(always)]
            || $kernel::<$t, <$t as $crate::numeric::Real>::$path>($($argument),*),
        )
    };
}
pub(crate) use dispatch;
