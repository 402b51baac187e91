//! The modes of an image, and how the detector and the reconstruction act on each.
//!
//! Lengths are in pixel widths.

use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::filter::band::{self, Band};
use crate::filter::deconvolve;
use crate::filter::kernel::Response;
use crate::numeric::fft::{Direction, Plane, plane_need};
use crate::numeric::math::turn;
use crate::numeric::simd::Isa;
use crate::numeric::{Precision, Real, Sum};
use core::f64::consts::PI;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Basis {
    Fourier,
    Cosine,
    /// Each component of a displacement has sines along itself and cosines across. These are the
    /// modes of a closed boundary.
    Closed,
}

/// What has been done to the true displacement.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    Exact,
    /// Its divergence was averaged over pixels; the data are that contrast.
    Flux,
    /// It was then solved for on the grid, and interpolated.
    Reconstructed,
}

/// Filters that the image went through, and that so shaped its noise.
#[derive(Clone, Copy)]
pub(crate) struct Filters<T> {
    pub deblur: Option<(Response<T>, u32)>,
    pub high_pass: Option<Band>,
    /// The [`stagger`] of the displacement along x and y.
    pub stagger: [T; 2],
}

impl<T: Real> Filters<T> {
    pub const NONE: Self = Self { deblur: None, high_pass: None, stagger: [T::ZERO; 2] };

    #[inline(always)]
    fn gain(&self, phases: [T; 2]) -> T {
        let sharpened =
            self.deblur.map_or(T::ONE, |(blur, steps)| deconvolve::gain(blur.at(phases), steps));
        sharpened * self.high_pass.map_or(T::ONE, |band| band::passed(band.cycles(phases)))
    }
}

/// Four times the mean square distance from a displacement, in pixels, to the nearest whole number.
///
/// The reconstruction interpolates between a cell's corners. At the cell's middle that multiplies
/// a wave's power by cos²(θ/2); a distance s from the middle, it adds 4s² sin²(θ/2).
pub(crate) fn stagger<T: Real>(shifts: &[T]) -> T {
    let whole = T::of(1.5) / T::EPSILON;
    let squares = Sum::over(shifts, |shift| (shift - ((shift + whole) - whole)).squared());
    (T::of(4.0) * squares / T::count(shifts.len())).min(T::ONE)
}

/// One mode.
#[derive(Clone, Copy)]
pub(crate) struct Wave<T> {
    pub phases: [T; 2],
    pub k: T,
    /// The factor on the true displacement's power.
    pub transfer: T,
    /// The displacement's power from noise, for a contrast of unit power.
    pub noise: T,
}

pub(crate) struct Modes<'w, T> {
    pub plane: Plane<'w, T>,
    pub aspect: T,
    pub basis: Basis,
    pub origin: Origin,
    pub filters: Filters<T>,
    /// For each index along x and y: the phase a pixel θ, sin²(θ/2) and sinc²(θ/2).
    tables: [&'w [[T; 3]]; 2],
}

pub(crate) const fn need(frame: Frame, precision: Precision) -> Need {
    plane_need(frame, precision).reals(1, 3 * frame.columns, precision).reals(
        1,
        3 * frame.rows,
        precision,
    )
}

impl<'w, T: Real> Modes<'w, T> {
    #[inline(never)]
    pub fn new(
        frame: Frame,
        aspect: f64,
        (basis, origin): (Basis, Origin),
        filters: Filters<T>,
        isa: Isa,
        arena: &mut Arena<'w>,
    ) -> Self {
        let plane = Plane::new(frame, isa, arena);
        let tables = [frame.columns, frame.rows].map(|size| {
            let table = arena.take::<[T; 3]>(size);
            for (i, entry) in table.iter_mut().enumerate() {
                let halves = if basis == Basis::Fourier { 2 * i.min(size - i) } else { i };
                let (phase, square) = (
                    T::of(PI) * T::count(halves) / T::count(size),
                    turn::<T>(halves, 4 * size).1.squared(),
                );
                *entry = [
                    phase,
                    square,
                    if i == 0 { T::ONE } else { square / (T::HALF * phase).squared() },
                ];
            }
            &*table
        });
        Self { plane, aspect: T::of(aspect), basis, origin, filters, tables }
    }

    /// The lowest wavenumber, the Nyquist one along the coarser axis, and the highest.
    pub fn limits(&self) -> [f64; 3] {
        let (Frame { rows, columns }, aspect) = (self.plane.frame, self.aspect.double());
        let lowest = if self.basis == Basis::Fourier { 2.0 } else { 1.0 } * PI
            / (columns as f64).max(rows as f64 * aspect);
        [lowest, PI / aspect.max(1.0), PI * libm::sqrt(1.0 + 1.0 / (aspect * aspect))]
    }

    /// Modes in a unit of k, over k.
    pub fn density(&self) -> T {
        T::count(self.plane.frame.pixels()) * self.aspect / T::of(2.0 * PI)
    }

    /// Calls `visit` with the place of every mode but the constant one.
    #[inline(always)]
    pub fn each(&self, mut visit: impl FnMut(usize, Wave<T>)) {
        let (squeeze, four) = (T::ONE / self.aspect.squared(), T::of(4.0));
        for (row, &[phase_y, sine_y, sinc_y]) in self.tables[1].iter().enumerate() {
            for (column, &[phase_x, sine_x, sinc_x]) in
                self.tables[0].iter().enumerate().skip(usize::from(row == 0))
            {
                let (phases, square) =
                    ([phase_x, phase_y], phase_x.squared() + phase_y.squared() * squeeze);
                let response = if self.origin == Origin::Reconstructed {
                    // A slope is sin θ over the five-point Laplacian, and cos²(θ/2) across itself.
                    let (cos_x, cos_y) = (T::ONE - sine_x, T::ONE - sine_y);
                    let [along_x, along_y] = self.filters.stagger;
                    (cos_x + along_x * sine_x)
                        * (cos_y + along_y * sine_y)
                        * (sine_x * cos_y + sine_y * cos_x * squeeze)
                        / (four * (sine_x + sine_y * squeeze).squared())
                } else {
                    T::ONE / square
                };
                let transfer = if self.origin == Origin::Exact {
                    T::ONE
                } else {
                    response * square * sinc_x * sinc_y
                };
                let noise = response * self.filters.gain(phases).squared();
                visit(
                    row * self.tables[0].len() + column,
                    Wave { phases, k: square.sqrt(), transfer, noise },
                );
            }
        }
    }

    /// Transforms component `axis` of a displacement in the cosine or the closed basis. A sine
    /// transform is the cosine transform of alternating signs, with its frequencies reversed.
    pub fn transform(&mut self, values: &mut [T], axis: usize, direction: Direction) {
        let Frame { rows, columns } = self.plane.frame;
        let (values, sines) = (&mut values[..rows * columns], self.basis == Basis::Closed);
        let alternate = |values: &mut [T]| {
            for (row, line) in values.chunks_exact_mut(columns).enumerate() {
                let (first, step) =
                    if axis == 0 { (1, 2) } else { (if row % 2 == 1 { 0 } else { columns }, 1) };
                line[first..].iter_mut().step_by(step).for_each(|value| *value = -*value);
            }
        };
        let reverse = |values: &mut [T]| {
            if axis == 1 {
                values[..columns].fill(T::ZERO);
                values[columns..].reverse();
            }
            for line in values.chunks_exact_mut(columns) {
                line[1 - axis..].reverse();
                line[0] = if axis == 0 { T::ZERO } else { line[0] };
            }
        };
        let forward = direction == Direction::Forward;
        if sines {
            if forward { alternate(values) } else { reverse(values) }
        }
        self.plane.cosine(values, direction);
        if sines {
            if forward { reverse(values) } else { alternate(values) }
        }
    }

    /// A mode's part of the mean square, from the two transformed components at place `at`.
    #[inline(always)]
    pub fn power(&self, at: usize, wave: &Wave<T>, [a, b]: [&[T]; 2]) -> T {
        let weight = |phase: T| {
            if self.basis == Basis::Fourier {
                T::ONE
            } else if phase == T::ZERO {
                T::of(0.25)
            } else {
                T::HALF
            }
        };
        let scale = T::ONE / T::count(self.plane.frame.pixels());
        ((a[at] * scale).squared() + (b[at] * scale).squared())
            * weight(wave.phases[0])
            * weight(wave.phases[1])
    }
}
