//! The end of a panic. No input leads here; if a bug does, stopping is better than a wrong answer.

use core::panic::PanicInfo;

/// cbindgen:ignore
#[cfg(not(target_os = "none"))]
mod hosted {
    use core::ffi::{c_int, c_void};
    use core::fmt;

    #[cfg(windows)]
    type Length = core::ffi::c_uint;
    #[cfg(not(windows))]
    type Length = usize;

    unsafe extern "C" {
        #[cfg_attr(windows, link_name = "_write")]
        fn write(file: c_int, bytes: *const c_void, length: Length);
        pub safe fn abort() -> !;
    }

    pub struct StandardError;

    impl fmt::Write for StandardError {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            // SAFETY: the text has that many bytes.
            unsafe { write(2, text.as_ptr().cast(), text.len() as Length) };
            Ok(())
        }
    }

    /// The precompiled `core` refers to this. Nothing unwinds, so it is never called.
    #[unsafe(export_name = "rust_eh_personality")]
    extern "C" fn personality() {}
}

#[cfg(not(target_os = "none"))]
#[panic_handler]
fn panic(cause: &PanicInfo<'_>) -> ! {
    use core::fmt::Write;
    let _infallible =
        writeln!(hosted::StandardError, "pradkit has met a bug of its own, and {cause}");
    hosted::abort()
}

/// Firmware's fault handler takes over.
#[cfg(target_os = "none")]
#[panic_handler]
fn panic(_: &PanicInfo<'_>) -> ! {
    loop {
        // SAFETY: an undefined instruction traps, and touches no memory.
        #[cfg(any(target_arch = "arm", target_arch = "aarch64"))]
        unsafe {
            core::arch::asm!("udf #0");
        }
        core::hint::spin_loop();
    }
}
