//! Square roots of single numbers.

/// The square root, by the processor's instruction where `libm` would not use it.
#[inline(always)]
pub(crate) fn sqrt_single(value: f32) -> f32 {
    #[cfg(all(target_arch = "arm", target_abi = "eabihf"))]
    {
        let mut bits = value.to_bits();
        // SAFETY: the hard-float ABI guarantees a single-precision unit, and s15 is declared lost.
        // Rust offers such registers as operands only where there is a double-precision unit too.
        unsafe {
            core::arch::asm!(
                "vmov s15, {0}", "vsqrt.f32 s15, s15", "vmov {0}, s15",
                inout(reg) bits, out("s15") _, options(pure, nomem, nostack),
            );
        }
        f32::from_bits(bits)
    }
    #[cfg(target_arch = "x86_64")]
    {
        use core::arch::x86_64::{_mm_cvtss_f32, _mm_set_ss, _mm_sqrt_ss};
        // SAFETY: SSE is part of x86-64.
        unsafe { _mm_cvtss_f32(_mm_sqrt_ss(_mm_set_ss(value))) }
    }
    #[cfg(not(any(target_arch = "x86_64", all(target_arch = "arm", target_abi = "eabihf"))))]
    libm::sqrtf(value)
}

/// The square root, inlined.
#[inline(always)]
pub(crate) fn sqrt_double(value: f64) -> f64 {
    #[cfg(target_arch = "x86_64")]
    {
        use core::arch::x86_64::{_mm_cvtsd_f64, _mm_set_sd, _mm_sqrt_sd};
        // SAFETY: SSE2 is part of x86-64.
        unsafe { _mm_cvtsd_f64(_mm_sqrt_sd(_mm_set_sd(value), _mm_set_sd(value))) }
    }
    #[cfg(not(target_arch = "x86_64"))]
    libm::sqrt(value)
}
