//! Between an array's elements and the working precision.

use super::element::Sealed;
use crate::numeric::Real;

/// Converts without passing through `f64` when `T` is `f32`.
#[inline(always)]
pub(super) fn to_real<E: Sealed, T: Real>(value: E) -> T {
    if T::IS_SINGLE { T::from_single(value.single()) } else { T::from_double(value.double()) }
}

/// The inverse of [`to_real`].
#[inline(always)]
pub(super) fn from_real<E: Sealed, T: Real>(value: T) -> E {
    if T::IS_SINGLE { E::from_single(value.single()) } else { E::from_double(value.double()) }
}
