//! The floating-point environment.
//!
//! Legacy codes trap on invalid operations, but vector code computes in lanes that it then
//! discards, and NaN marks dead pixels. So a call turns the traps off, and afterwards restores
//! the caller's traps, rounding and flags.

/// The processor's floating-point control register.
#[derive(Clone, Copy)]
pub(crate) struct Environment(u32);

impl Environment {
    /// No traps, rounding to nearest.
    pub const QUIET: Self = Self(if cfg!(target_arch = "x86_64") { 0x1f80 } else { 0 });

    /// Runs `body` in this environment, and hands it the one that was replaced. Being opaque to
    /// the optimiser keeps arithmetic from moving across the switch.
    #[inline(never)]
    pub fn run(self, body: &mut dyn FnMut(Self)) {
        let previous = self.install();
        core::hint::black_box(body)(previous);
        previous.install();
    }

    #[cfg(target_arch = "x86_64")]
    fn install(self) -> Self {
        let mut previous = 0u32;
        // SAFETY: both operands are live words, and the new value is valid for MXCSR.
        unsafe {
            core::arch::asm!("stmxcsr [{}]", "ldmxcsr [{}]", in(reg) &raw mut previous, in(reg) &raw const self.0);
        }
        Self(previous)
    }

    #[cfg(target_arch = "aarch64")]
    fn install(self) -> Self {
        let previous: u64;
        // SAFETY: FPCR is writable by user code, and the new value is valid for it.
        unsafe {
            core::arch::asm!("mrs {}, fpcr", "msr fpcr, {}", out(reg) previous, in(reg) u64::from(self.0));
        }
        Self(previous as u32)
    }

    /// Writing the register back cannot trap, since a program whose traps are on has none pending.
    #[cfg(target_arch = "powerpc64")]
    fn install(self) -> Self {
        let previous: f64;
        // SAFETY: FPSCR is writable by user code, and the new value is valid for it.
        unsafe {
            core::arch::asm!("mffs {}", "mtfsf 0xff, {}", out(freg) previous, in(freg) f64::from_bits(self.0.into()));
        }
        Self(previous.to_bits() as u32)
    }

    /// A Cortex-M cannot trap on arithmetic.
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "powerpc64")))]
    fn install(self) -> Self {
        Self(self.0)
    }
}
