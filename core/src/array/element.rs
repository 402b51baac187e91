//! The element types of arrays, erased so that one compiled routine serves them all.

use super::reach::Reach;
use core::cell::Cell;

/// A type that arrays may hold: `f64`, `f32`, `u16`, `i32`, `i64` or `u8`.
pub trait Element: Sealed {}

/// What the crate needs of an element; it cannot be named outside.
pub trait Sealed: Copy + 'static {
    /// The largest magnitude that the type holds.
    const LARGEST: f64;
    /// The largest count that the type holds exactly.
    const FULL: Self;
    /// Erases the type of an input.
    fn shared(data: Reach<'_, Self>) -> Shared<'_>;
    /// Erases the type of an output.
    fn cells(data: Reach<'_, Cell<Self>>) -> Cells<'_>;
    /// The nearest `f32`.
    fn single(self) -> f32;
    /// The nearest `f64`.
    fn double(self) -> f64;
    /// Converts from `f32`.
    fn from_single(value: f32) -> Self;
    /// Converts from `f64`.
    fn from_double(value: f64) -> Self;
    /// One more, unless the count is full.
    fn incremented(self) -> Option<Self>;
}

macro_rules! elements {
    ($($variant:ident $t:ident $full:expr, $half:expr;)*) => {
        /// The storage of an input.
        #[derive(Clone, Copy, Debug)]
        #[allow(missing_docs)]
        pub enum Shared<'a> { $($variant(Reach<'a, $t>)),* }

        /// The storage of an output. Cells let interleaved outputs share one buffer.
        #[derive(Clone, Copy, Debug)]
        #[allow(missing_docs)]
        pub enum Cells<'a> { $($variant(Reach<'a, Cell<$t>>)),* }

        $(impl Element for $t {}
        impl Sealed for $t {
            const LARGEST: f64 = $t::MAX as f64;
            const FULL: Self = $full;
            fn shared(data: Reach<'_, Self>) -> Shared<'_> { Shared::$variant(data) }
            fn cells(data: Reach<'_, Cell<Self>>) -> Cells<'_> { Cells::$variant(data) }
            #[inline(always)]
            fn single(self) -> f32 { self as f32 }
            #[inline(always)]
            fn double(self) -> f64 { self as f64 }
            #[inline(always)]
            fn from_single(value: f32) -> Self { (value + $half) as $t }
            #[inline(always)]
            fn from_double(value: f64) -> Self { (value + $half) as $t }
            #[inline(always)]
            fn incremented(self) -> Option<Self> { (self < Self::FULL).then(|| self + 1 as $t) }
        })*
    };
}

// The last column rounds counts to the nearest integer; adding -0.0 to a float is free.
elements! {
    F64 f64 9_007_199_254_740_992.0, -0.0;
    F32 f32 16_777_216.0, -0.0;
    U16 u16 u16::MAX, 0.5;
    I32 i32 i32::MAX, 0.5;
    I64 i64 i64::MAX, 0.5;
    U8 u8 u8::MAX, 0.5;
}

/// Runs `$body` with `$data` bound to the typed elements inside `$storage`.
macro_rules! typed {
    ($kind:ident, $storage:expr, $data:ident => $body:expr) => {
        match $storage {
            $kind::F64($data) => $body,
            $kind::F32($data) => $body,
            $kind::U16($data) => $body,
            $kind::I32($data) => $body,
            $kind::I64($data) => $body,
            $kind::U8($data) => $body,
        }
    };
}
pub(super) use typed;
