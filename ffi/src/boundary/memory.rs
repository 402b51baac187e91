//! From the caller's pointers to views, once it is known that no output shares memory.

use super::absent;
use super::sized::{Prefixed, Slot, claimed};
use crate::api::array::*;
use core::ffi::c_void;
use core::slice::{from_raw_parts, from_raw_parts_mut};
use pradkit_core::{Array, ArrayMut, Error, ErrorKind, Result, View};

/// The most outputs of one call. The calls that firmware makes have room for no more on the stack.
const MOST_WRITES: usize = if cfg!(target_os = "none") { 16 } else { 64 };

/// The bytes that an argument covers.
#[derive(Clone, Copy)]
struct Span {
    start: usize,
    length: usize,
    /// Each axis's stride and reach, in bytes.
    axes: [[usize; 2]; 4],
}

impl Span {
    fn bytes(name: &'static str, start: usize, length: usize) -> Result<Self> {
        if length > isize::MAX as usize || start.checked_add(length).is_none() {
            return Err(overflow(name));
        }
        Ok(Self { start, length, axes: [[0; 2]; 4] })
    }

    /// How many bytes of each `period` it covers at most.
    fn width(&self, period: usize) -> usize {
        let whole = self.axes.iter().filter(|[stride, _]| stride.is_multiple_of(period));
        self.length - whole.map(|[_, reach]| reach).sum::<usize>()
    }

    /// Whether the two lie apart, or interleave as components and side-by-side blocks do.
    fn avoids(&self, other: &Self) -> bool {
        let (low, high) = if self.start <= other.start { (self, other) } else { (other, self) };
        let gap = high.start - low.start;
        let interleaved = |&[period, _]: &[usize; 2]| {
            period > 0
                && gap % period >= low.width(period)
                && high.width(period) <= period - gap % period
        };
        high.length == 0 || gap >= low.length || low.axes.iter().chain(&high.axes).any(interleaved)
    }
}

fn overflow(name: &'static str) -> Error {
    Error::new(ErrorKind::TooLarge, name, "its extents overflow the address space; check them")
}

/// Runs `$body` with `$t` naming the element type of a descriptor.
macro_rules! typed {
    ($array:expr, $name:expr, $t:ident => $body:expr) => {
        typed!(@ $array, $name, $t, $body; PRADKIT_F64 f64, PRADKIT_F32 f32, PRADKIT_U16 u16,
            PRADKIT_I32 i32, PRADKIT_I64 i64, PRADKIT_U8 u8)
    };
    (@ $array:expr, $name:expr, $t:ident, $body:expr; $($code:ident $element:ty),*) => {
        match $array.element {
            $($code => {
                type $t = $element;
                $body
            })*
            super::fortran::UNDESCRIBED => {
                let remedy = "it is of assumed size or packed; pass a section with all bounds, or a copy";
                return Err(Error::new(ErrorKind::BadArray, $name, remedy));
            }
            _ => {
                let remedy = "its element type is unknown; use PRADKIT_F64, F32, U16, I32, I64 or U8";
                return Err(Error::new(ErrorKind::UnknownEnum, $name, remedy));
            }
        }
    };
}

/// A checked descriptor: its bytes, and its storage in elements.
struct Extent {
    span: Span,
    rank: usize,
    /// The elements that precede the one at index zero, and all of them.
    before: usize,
    count: usize,
}

impl Extent {
    fn new(name: &'static str, array: &pradkit_array) -> Result<Self> {
        let size = typed!(array, name, E => size_of::<E>());
        let bad = |remedy| Err(Error::new(ErrorKind::BadArray, name, remedy));
        let rank @ 1..=4 = array.rank as usize else {
            return bad("its rank must be from 1 to 4, and any window must lie inside its array");
        };
        if !array.data.addr().is_multiple_of(size) {
            return bad("its address must be a multiple of its element's size");
        }
        let (mut axes, mut before, mut count) = ([[0; 2]; 4], 0usize, 1usize);
        for axis in (0..rank).filter(|&axis| array.extent[axis] > 1) {
            let stride = array.stride[axis].unsigned_abs();
            let reach = (array.extent[axis] - 1).saturating_mul(stride);
            axes[axis] = [stride, reach].map(|elements| elements.saturating_mul(size));
            count = count.saturating_add(reach);
            before = before.saturating_add(if array.stride[axis] < 0 { reach } else { 0 });
        }
        if array.extent[..rank].contains(&0) {
            (axes, before, count) = ([[0; 2]; 4], 0, 0);
        }
        let start = array.data.addr().checked_sub(before.saturating_mul(size));
        let start = start.filter(|&start| start > 0).ok_or(overflow(name))?;
        let span = Span { axes, ..Span::bytes(name, start, count.saturating_mul(size))? };
        Ok(Self { span, rank, before, count })
    }
}

fn in_units<S: Copy>(name: &'static str, view: Result<View<S>>, scale: f64) -> Result<View<S>> {
    let scaled =
        view.map_err(|error| error.about(name))?.scaled(if scale == 0.0 { 1.0 } else { scale });
    let remedy = "its scale must be the SI value of one stored unit, from 1e-30 to 1e30";
    scaled.map_err(|error| Error::new(error.kind(), name, remedy))
}

/// The memory that a call will write. Claim all of it before any input is read.
/// cbindgen:ignore
pub(crate) struct Writes(heapless::Vec<Span, MOST_WRITES>);

/// Reads inputs, which must avoid every output.
pub(crate) struct Reads<'a>(&'a Writes);

/// Lets `job` claim a call's arguments. The bookkeeping leaves the stack before the work starts.
#[inline(never)]
pub(crate) fn resolve<R>(job: impl FnOnce(&mut Writes) -> Result<R>) -> Result<R> {
    job(&mut Writes(heapless::Vec::new()))
}

// The methods' contract is the crate's; the lifetime that they return must end with the call.
impl Writes {
    fn check(&self, name: &'static str, span: &Span) -> Result<()> {
        if self.0.iter().all(|other| span.avoids(other)) {
            return Ok(());
        }
        let remedy = "it shares memory with an output or the workspace; give each its own";
        Err(Error::new(ErrorKind::Overlap, name, remedy))
    }

    fn claim(&mut self, name: &'static str, span: Span) -> Result<()> {
        self.check(name, &span)?;
        self.0.push(span).map_err(|_| overflow(name))
    }

    pub fn reads(&self) -> Reads<'_> {
        Reads(self)
    }

    pub unsafe fn bytes<'a>(
        &mut self,
        name: &'static str,
        start: *mut c_void,
        size: usize,
    ) -> Result<&'a mut [u8]> {
        if start.is_null() {
            return Err(absent(name));
        }
        self.claim(name, Span::bytes(name, start.addr(), size)?)?;
        // SAFETY: the caller owns these bytes, and no other argument lies in them.
        Ok(unsafe { from_raw_parts_mut(start.cast(), size) })
    }

    pub unsafe fn report<T: Prefixed>(
        &mut self,
        name: &'static str,
        report: *mut T,
    ) -> Result<Slot<T>> {
        // SAFETY: the caller's struct has the size that it claims.
        unsafe {
            let size = if report.is_null() { 0 } else { claimed(name, report)? };
            self.claim(name, Span::bytes(name, report.addr(), size)?)?;
            Ok(Slot::new(report, size))
        }
    }

    /// A function that stores one number, unless the pointer is null.
    pub unsafe fn number(
        &mut self,
        name: &'static str,
        number: *mut f64,
    ) -> Result<impl FnOnce(f64) + use<>> {
        self.claim(name, Span::bytes(name, number.addr(), if number.is_null() { 0 } else { 8 })?)?;
        Ok(move |value| {
            if !number.is_null() {
                // SAFETY: the caller owns the number, and no other argument lies in it.
                unsafe { number.write_unaligned(value) };
            }
        })
    }

    pub unsafe fn optional<'a>(
        &mut self,
        name: &'static str,
        array: &pradkit_array,
    ) -> Result<Option<ArrayMut<'a>>> {
        if array.data.is_null() {
            return Ok(None);
        }
        let Extent { span, rank, before, count } = Extent::new(name, array)?;
        self.claim(name, span)?;
        let view = typed!(array, name, E => {
                    let data = (array.data.cast::<E>().wrapping_sub(before), count);
                    // SAFETY: the descriptor spans the caller's memory, and no other argument holds any of
                    // its own elements.
                    unsafe { ArrayMut::from_raw(data, before, &array.extent[..rank], &array.stride[..rank]) }
        });
        in_units(name, view, array.scale).map(Some)
    }

    pub unsafe fn required<'a>(
        &mut self,
        name: &'static str,
        array: &pradkit_array,
    ) -> Result<ArrayMut<'a>> {
        // SAFETY: passed on from the caller.
        unsafe { self.optional(name, array) }?.ok_or(absent(name))
    }
}

impl Reads<'_> {
    pub unsafe fn bytes<'a>(
        &self,
        name: &'static str,
        start: *const c_void,
        size: usize,
    ) -> Result<&'a [u8]> {
        if start.is_null() {
            return Err(absent(name));
        }
        self.0.check(name, &Span::bytes(name, start.addr(), size)?)?;
        // SAFETY: the caller owns these bytes, and no output lies in them.
        Ok(unsafe { from_raw_parts(start.cast(), size) })
    }

    pub unsafe fn optional<'a>(
        &self,
        name: &'static str,
        array: &pradkit_array,
    ) -> Result<Option<Array<'a>>> {
        if array.data.is_null() {
            return Ok(None);
        }
        let Extent { span, rank, before, count } = Extent::new(name, array)?;
        self.0.check(name, &span)?;
        let view = typed!(array, name, E => {
                    let data = (array.data.cast::<E>().cast_const().wrapping_sub(before), count);
                    // SAFETY: the descriptor spans the caller's memory, and no output holds any of its own
                    // elements.
                    unsafe { Array::from_raw(data, before, &array.extent[..rank], &array.stride[..rank]) }
        });
        in_units(name, view, array.scale).map(Some)
    }

    pub unsafe fn required<'a>(
        &self,
        name: &'static str,
        array: &pradkit_array,
    ) -> Result<Array<'a>> {
        // SAFETY: passed on from the caller.
        unsafe { self.optional(name, array) }?.ok_or(absent(name))
    }
}
