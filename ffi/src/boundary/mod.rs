//! What every entry point does on the way in and out.

pub mod defaults;
mod fortran;
mod memory;
mod sized;
pub(crate) mod text;
mod traps;

pub(crate) use memory::{Reads, Writes, resolve};
pub(crate) use sized::{Prefixed, Slot, absent, each, optional, required};
pub(crate) use text::c_text;
pub(crate) use traps::Environment;

use core::ffi::c_char;
use core::fmt::{self, Write};
use pradkit_core::{Error, ErrorKind, Result};

/// Keeps as much of a sentence as fits.
struct Message<'a>(&'a mut [u8]);

impl Write for Message<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let (filled, rest) = {
            let length = text.len().min(self.0.len());
            core::mem::take(&mut self.0).split_at_mut(length)
        };
        filled.copy_from_slice(&text.as_bytes()[..filled.len()]);
        self.0 = rest;
        Ok(())
    }
}

/// Runs a job with floating-point traps off, and turns its outcome into a status and a sentence.
/// The job receives the caller's own environment, for callbacks.
pub(crate) unsafe fn call(
    message: *mut c_char,
    size: usize,
    job: &mut dyn FnMut(Environment) -> Result<i32>,
) -> i32 {
    let mut status = 0;
    Environment::QUIET.run(&mut |callers| {
        let outcome = job(callers);
        status = outcome.as_ref().map_or_else(|error| error.kind() as i32, |&status| status);
        if !message.is_null() && size > 0 {
            // SAFETY: the caller owns `size` bytes there, and the job's borrows have ended.
            tell(&outcome, unsafe {
                core::slice::from_raw_parts_mut(
                    message.cast(),
                    size.min(crate::PRADKIT_MESSAGE_SIZE as usize),
                )
            });
        }
    });
    status
}

/// [`call`], for a job that some settings may not apply to. Released programs rely on the status,
/// so it stays, and the message holds the sentence that `idle` gives.
pub(crate) unsafe fn noted(
    message: *mut c_char,
    size: usize,
    idle: &dyn Fn() -> Option<&'static str>,
    job: &mut dyn FnMut(Environment) -> Result<i32>,
) -> i32 {
    let mut sentence = None;
    // SAFETY: passed on from the caller.
    let status =
        unsafe { call(message, size, &mut |callers| job(callers).inspect(|_| sentence = idle())) };
    if let Some(sentence) =
        sentence.filter(|_| status == crate::PRADKIT_OK && !message.is_null() && size > 0)
    {
        let length = sentence.len().min(size - 1);
        // SAFETY: the caller owns `size` bytes there.
        unsafe {
            message.cast::<u8>().copy_from_nonoverlapping(sentence.as_ptr(), length);
            message.add(length).write(0);
        }
    }
    status
}

/// The message of a call that did not fail.
fn sentence(status: i32) -> &'static str {
    match status {
        crate::PRADKIT_NOT_CONVERGED => const { pradkit_core::Caveats::NOT_CONVERGED.sentence() },
        crate::PRADKIT_SATURATED => {
            "Some pixels are full, so the image lacks particles; use a wider element type."
        }
        _ => "",
    }
}

/// Writes an outcome's sentence and its terminator, for which there must be room.
#[inline(never)]
fn tell(outcome: &Result<i32>, buffer: &mut [u8]) {
    let room = buffer.len() - 1;
    let mut text = Message(&mut buffer[..room]);
    let _infallible = match outcome {
        Ok(status) => text.write_str(sentence(*status)),
        Err(error) => write!(text, "{error}"),
    };
    buffer[room - text.0.len()] = 0;
}

/// Runs a size query, which answers 0 to arguments that the job itself would refuse.
pub(crate) fn query(job: &mut dyn FnMut() -> Result<usize>) -> usize {
    let mut size = 0;
    Environment::QUIET.run(&mut |_| size = job().unwrap_or(0));
    size
}

/// Borrows a large result where it lies: a copy would overrun the stack that firmware allows.
pub(crate) fn borrow<T>(result: &Result<T>) -> Result<&T> {
    result.as_ref().map_err(|error| *error)
}

/// Runs `job` in a stack frame of its own, for the same reason.
#[inline(never)]
pub(crate) fn apart<R>(job: impl FnOnce() -> R) -> R {
    job()
}

/// The Rust value that a C enumeration's member stands for.
macro_rules! pick {
    ($name:literal, $value:expr; $($member:pat => $meaning:expr),* $(,)?) => {
        match $value {
            $($member => Ok($meaning),)*
            other => Err($crate::boundary::unknown($name, other)),
        }
    };
}
pub(crate) use pick;

pub(crate) fn unknown(name: &'static str, value: i32) -> Error {
    Error::new(ErrorKind::UnknownEnum, name, "use one of its constants in pradkit.h")
        .with_value(value.into())
}
