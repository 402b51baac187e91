//! What a stated source's blur costs.
//!
//! A blur that is not stated cannot be told from a smooth field.

use crate::numeric::Real;

/// The share of the field that is lost, over (σk)², after deblurring and without it. The first is
/// measured on random scenes. The second is larger because the contrast hides the finest detail.
const LOSS: [f32; 2] = [1.2, 2.0];

/// The share of the field that a blur of `sigma` pixels takes, given its contrast's `wavenumber`.
pub(super) fn cost(sigma: f32, wavenumber: f32, deblurred: bool) -> f32 {
    (LOSS[usize::from(!deblurred)] * (sigma * wavenumber).squared()).min(0.6)
}
