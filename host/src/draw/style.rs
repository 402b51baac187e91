//! What every panel is drawn on, and with.

use super::surface::Surface;
use crate::words::figures;
use plotters::coord::Shift;
use plotters::prelude::*;

pub type Area<'a> = DrawingArea<Surface<'a>, Shift>;

pub const INK: RGBColor = RGBColor(30, 30, 35);

pub fn font(size: u32) -> TextStyle<'static> {
    ("sans", f64::from(size) * 1.15).into_font().color(&INK)
}

pub fn bold(size: u32) -> TextStyle<'static> {
    ("sans-bold", f64::from(size) * 1.15).into_font().color(&INK)
}

/// A label on an axis that reaches `reach`. Stepping along an axis leaves rounding at zero.
pub fn tick(value: f64, reach: f64) -> String {
    figures(if value.abs() < 1e-9 * reach { 0.0 } else { value }, 5).replace('-', "−")
}
