//! Structs that start with their own size, so that they can grow.

use core::ptr::copy_nonoverlapping;
use pradkit_core::{Error, ErrorKind, Result};

/// A struct whose first member is `size_t size`.
///
/// # Safety
///
/// That must be so, and any bytes must be a valid value.
pub(crate) unsafe trait Prefixed: Copy + Default {}

/// Refuses a size that no version of the header gives this struct.
pub(super) fn known<T>(name: &'static str, size: usize) -> Result<usize> {
    if (size_of::<usize>()..=size_of::<T>()).contains(&size) && size.is_multiple_of(4) {
        return Ok(size);
    }
    let remedy = "set its member `size` to its sizeof, and link a library as new as the header";
    Err(Error::new(ErrorKind::BadStructSize, name, remedy))
}

/// The size that the caller's struct claims.
pub(super) unsafe fn claimed<T: Prefixed>(name: &'static str, pointer: *const T) -> Result<usize> {
    // SAFETY: every version of the struct starts with its size.
    known::<T>(name, unsafe { pointer.cast::<usize>().read_unaligned() })
}

/// A copy of the caller's struct, with defaults for a null pointer and for members that it lacks.
pub(crate) unsafe fn optional<T: Prefixed>(name: &'static str, pointer: *const T) -> Result<T> {
    let mut value = T::default();
    if !pointer.is_null() {
        // SAFETY: the caller's struct has the size that it claims, which is at most ours.
        unsafe {
            let size = claimed(name, pointer)?;
            copy_nonoverlapping(pointer.cast::<u8>(), (&raw mut value).cast(), size);
        }
    }
    Ok(value)
}

/// [`optional`], but a null pointer is refused.
pub(crate) unsafe fn required<T: Prefixed>(name: &'static str, pointer: *const T) -> Result<T> {
    // SAFETY: passed on from the caller.
    if pointer.is_null() { Err(absent(name)) } else { unsafe { optional(name, pointer) } }
}

/// Copies of a list of up to `N` of the caller's structs, each of the size that it claims.
pub(crate) unsafe fn each<T: Prefixed, const N: usize>(
    name: &'static str,
    first: *const T,
    count: usize,
) -> Result<heapless::Vec<T, N>> {
    if count > N {
        let error =
            Error::new(ErrorKind::TooLarge, name, "there are too many; see the limit in pradkit.h");
        return Err(error.with_value(count as f64));
    }
    let mut next = first;
    let read = |_| {
        // SAFETY: the caller's list has `count` structs.
        let (value, size) = unsafe { (required(name, next)?, claimed(name, next)?) };
        next = next.wrapping_byte_add(size);
        Ok(value)
    };
    (0..count).map(read).collect()
}

/// Where a report goes: nowhere, or a checked struct of the caller's.
pub(crate) struct Slot<T>(*mut T, usize);

impl<T: Prefixed> Slot<T> {
    /// `pointer` must be null, or writable for a [`known`] `size` until the slot is filled.
    pub(super) unsafe fn new(pointer: *mut T, size: usize) -> Self {
        Self(pointer, size)
    }

    /// [`Self::fill`], with any copy made in a frame of its own.
    #[inline(never)]
    pub fn fill_from(self, value: &(impl Into<T> + Copy)) {
        self.fill(*value);
    }

    /// Writes the members that the caller's version has.
    pub fn fill(self, value: impl Into<T>) {
        if !self.0.is_null() {
            let value = value.into();
            // SAFETY: see `new`.
            unsafe {
                copy_nonoverlapping((&raw const value).cast::<u8>(), self.0.cast(), self.1);
                self.0.cast::<usize>().write_unaligned(self.1);
            }
        }
    }
}

/// The error for a null pointer.
pub(crate) fn absent(name: &'static str) -> Error {
    Error::new(ErrorKind::NullPointer, name, "it is a null pointer, but the call needs it")
}
