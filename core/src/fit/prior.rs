//! What is expected of the unknowns, and how sharply the images fix each.

use super::unknowns::{BEAM_MODES, Unknowns};
use crate::forward::operator::Level;
use crate::forward::operator::screen::Screen;
use crate::numeric::Scalar;
use crate::numeric::math::exp_of;
use bytemuck::{Pod, Zeroable};
use core::f32::consts::PI;

/// The beam's correlation scale, over the grid's side.
const BEAM_SCALE: f32 = 0.2;
/// The rms shift of an image that is to be aligned, over the grid's side.
const SHIFT: f32 = 0.05;

/// How much the images' own contrast stiffens a mode, and how much blur relaxes that. They only
/// scale the steps, and were set by the speed of descent on rings and on turbulence.
const STEEPNESS: f32 = 2.0;
const RELAXATION: f32 = 15.0;

/// The cost of a contained field's displacing the rim's particles by a pixel, for each of them. It
/// is what the images make of a wave of about 40 pixels.
pub(super) const CONTAINMENT: f32 = 0.03;

/// A potential's modes have the variance `level` / (1 + k²/`knee`)^3.5. The field's spectrum then
/// falls as k⁻³, between that of turbulence and that of a sharp front.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Prior {
    pub level: f32,
    pub knee: f32,
    /// 1 to make that power 4, which favours smoother fields.
    pub is_steep: u16,
    /// 1 if the field is taken to die away before the first image's edge.
    pub is_contained: u16,
    /// The rms of the beam's logarithm, and 1 if the images' shifts are fitted.
    pub unevenness: f32,
    pub aligns: u32,
}

/// The curvature of the misfit along a mode of one part of the field. A mode changes the contrast
/// as k², and moves what contrast there is as k.
pub(super) fn curvature(screens: &[Screen<'_>], part: usize, square: f32, steepness: f32) -> f32 {
    let of = |screen: &Screen<'_>| {
        // Near enough to exp(−x), and far quicker.
        let kept = (1.0 + 0.125 * square * screen.variance).recip().squared().squared().squared();
        let seen = square * kept / (1.0 + RELAXATION * screen.steepness * screen.variance);
        screen.counts
            * screen.throw.strengths[part].squared()
            * square
            * (seen + steepness * screen.steepness)
    };
    screens.iter().map(of).sum()
}

impl Prior {
    /// Sets the knee to that of some modes, and the level to `slack` times theirs.
    pub fn learn(&mut self, level: Level, modes: &[f32], slack: f32) {
        let squares = || level.nodes.indices().map(|index| level.wavenumber_squared(index));
        let moment = |weight: &dyn Fn(f32) -> f32| {
            squares()
                .zip(modes)
                .skip(1)
                .map(|(square, mode)| weight(square) * mode * mode)
                .sum::<f32>()
        };
        let (energy, flat) =
            (moment(&|square| square).max(1e-12), moment(&Scalar::sqrt).max(1e-12));
        self.knee = (energy / flat).squared().max(level.wavenumber_squared([1, 1]));
        self.level = 1.0;
        self.level =
            slack * energy / squares().map(|square| square * self.variance(square)).sum::<f32>();
    }

    pub fn variance(&self, square: f32) -> f32 {
        let fall = self.knee / (square + self.knee);
        self.level
            * fall.squared()
            * fall
            * if self.is_steep != 0 { fall } else { Scalar::sqrt(fall) }
    }

    /// Sets each unknown's scale, over which the loss rises by about a half, and the prior's
    /// curvature in that unit. An unknown that is not fitted has a scale of zero.
    pub fn describe(
        &self,
        level: Level,
        unknowns: Unknowns,
        screens: &[Screen<'_>],
        [scales, stiffness]: [&mut [f32]; 2],
    ) {
        scales.fill(0.0);
        stiffness.fill(0.0);
        let mut set = |at: usize, variance: f32, curvature: f32| {
            stiffness[at] = 1.0 / (1.0 + variance * curvature);
            scales[at] = Scalar::sqrt(variance * stiffness[at]);
        };
        let counts: f32 = screens.iter().map(|screen| screen.counts).sum();
        let share = |m: usize| {
            Scalar::sqrt(2.0 * PI)
                * BEAM_SCALE
                * if m == 0 { 1.0 } else { 2.0 }
                * exp_of(-0.5 * (PI * BEAM_SCALE * m as f32).squared())
        };
        for at in Unknowns::BEAM.skip(1) {
            set(
                at,
                self.unevenness.squared() * share(at / BEAM_MODES) * share(at % BEAM_MODES),
                0.3 * counts,
            );
        }
        let reach = SHIFT * level.pitch * level.nodes.longest() as f32;
        for (index, screen) in screens.iter().enumerate().skip(1).filter(|_| self.aligns != 0) {
            (0..2).for_each(|axis| {
                set(
                    Unknowns::shift(index) + axis,
                    reach.squared(),
                    0.5 * screen.counts * screen.steepness,
                )
            });
        }
        // About a fifth of the nodes lie on the rim.
        let held = 0.2 * CONTAINMENT * counts * f32::from(self.is_contained);
        for part in 0..unknowns.parts {
            for (at, index) in unknowns.part(part).zip(level.nodes.indices()).skip(1) {
                let square = level.wavenumber_squared(index);
                let seen = curvature(screens, part, square, STEEPNESS);
                set(at, self.variance(square), seen + held * square);
            }
        }
    }
}
