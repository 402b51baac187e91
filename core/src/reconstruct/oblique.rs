//! The field behind a displacement of oblique rays.
//!
//! The solver finds a gradient **d** that makes the image. But it is the field's own **k** that is a
//! gradient, and G **k** that displaces (see [`Rays`]). The two make the same image if
//! ∇·(G **k**) = ∇·**d**. With **k** = **d** + ∇χ, Richardson's iteration solves that for χ, one
//! Poisson solve a step. It needs a single spare image, so it fits the leanest workspace.

use super::potential::integrate_in_place;
use crate::array::Frame;
use crate::array::workspace::Arena;
use crate::forward::gradient::Displacement;
use crate::numeric::Real;
use crate::numeric::poisson::Poisson;
use crate::numeric::simd::Isa;
use crate::numeric::workers::Workers;
use crate::setup::rays::{Change, NEGLIGIBLE, Rays};

/// Unbending pixel by pixel leaves this share of the change undone, since its result is no gradient.
pub(crate) const LEFT_BY_PIXELS: f32 = 1.0 / 3.0;
/// Enough steps for a frame that reaches 75° from the axis.
const MOST_STEPS: usize = 200;

impl<T: Real> Displacement<'_, T> {
    /// What unbending would do to it.
    pub fn change(&self, rays: &Rays) -> Change {
        rays.change(self.frame, &|[row, column]| {
            let at = row * self.frame.columns + column;
            [self.x[at].single(), self.y[at].single()]
        })
    }
}

/// **k** along one row of a frame, in pixels along each axis.
pub(super) struct Straightened<'a, T> {
    displacement: Displacement<'a, T>,
    rays: Rays,
    aspect: T,
    /// χ, in pixel widths². Without it, each pixel is unbent by itself.
    potential: Option<&'a [T]>,
}

/// Writes **d** + ∇χ along a row, given χ on the rows below, at and above it.
fn add_slope<T: Real>(
    displacement: Displacement<'_, T>,
    aspect: T,
    row: usize,
    [below, own, above]: [&[T]; 3],
    [x, y]: [&mut [T]; 2],
) {
    let Frame { rows, columns } = displacement.frame;
    let span = if row == 0 || row + 1 == rows { T::ONE } else { T::TWO };
    let factor = T::ONE / (span * aspect.squared());
    let line = row * columns..(row + 1) * columns;
    for (((y, &shift), &below), &above) in
        y.iter_mut().zip(&displacement.y[line.clone()]).zip(below).zip(above)
    {
        *y = shift + factor * (above - below);
    }
    x.copy_from_slice(&displacement.x[line]);
    x[1..].iter_mut().zip(own.windows(3)).for_each(|(x, near)| *x += T::HALF * (near[2] - near[0]));
    x[0] += own[1] - own[0];
    x[columns - 1] += own[columns - 1] - own[columns - 2];
}

/// Replaces χ, which starts the image `spare`, by the Laplacian of its next iterate, which starts
/// one row further on. It works downward, so that each row of χ is last read before it is overwritten.
fn next_source<T: Real>(
    displacement: Displacement<'_, T>,
    (rays, aspect): (&Rays, T),
    weight: T,
    spare: &mut [T],
    lines: &mut [T],
) {
    let Frame { rows, columns } = displacement.frame;
    let mut lines = lines.chunks_exact_mut(columns);
    let [mut x, mut y, mut next_x, mut next_y, upper_face] =
        core::array::from_fn(|_| lines.next().unwrap_or_default());
    // The weighted residual d − G k of a row.
    let residual = |potential: &[T], row: usize, [x, y]: [&mut [T]; 2]| {
        let near = [row.saturating_sub(1), row, (row + 1).min(rows - 1)];
        let near = near.map(|row| &potential[row * columns..][..columns]);
        add_slope(displacement, aspect, row, near, [&mut *x, &mut *y]);
        let shifts = displacement.x[row * columns..].iter().zip(&displacement.y[row * columns..]);
        for (column, ((x, y), (&along, &up))) in x.iter_mut().zip(y).zip(shifts).enumerate() {
            let bent = rays.through([row, column]).bend([*x, *y]);
            (*x, *y) = (weight * (along - bent[0]), weight * (up - bent[1]));
        }
    };
    residual(spare, rows - 1, [&mut *x, &mut *y]);
    upper_face.fill(T::ZERO);
    let squeeze = T::ONE / aspect.squared();
    for row in (0..rows).rev() {
        if row > 0 {
            residual(spare, row - 1, [&mut *next_x, &mut *next_y]);
        }
        let (potential, source) = spare.split_at_mut((row + 1) * columns);
        let (lower, own) = potential.split_at(row * columns);
        let source = &mut source[..columns];
        source.copy_from_slice(upper_face);
        if row > 0 {
            let below = &lower[lower.len() - columns..];
            for column in 0..columns {
                upper_face[column] = squeeze * (own[column] - below[column])
                    + T::HALF * (y[column] + next_y[column]);
                source[column] -= upper_face[column];
            }
        }
        // The faces between columns take the room of y, which is no longer needed.
        for column in 0..columns - 1 {
            y[column] = own[column + 1] - own[column] + T::HALF * (x[column] + x[column + 1]);
        }
        y[columns - 1] = T::ZERO;
        source[0] += y[0];
        for column in 1..columns {
            source[column] += y[column] - y[column - 1];
        }
        core::mem::swap(&mut x, &mut next_x);
        core::mem::swap(&mut y, &mut next_y);
    }
}

impl<'a, T: Real> Straightened<'a, T> {
    /// `None` where the correction would change nothing that matters. `spare` has one row more
    /// than the frame.
    #[inline(never)]
    pub fn new(
        displacement: Displacement<'a, T>,
        (rays, aspect): (&Rays, T),
        spare: &'a mut [T],
        (isa, workers): (Isa, &mut Workers<'_>),
        arena: &mut Arena<'_>,
    ) -> Option<Self> {
        let frame @ Frame { columns, .. } = displacement.frame;
        let change = Some(displacement.change(rays)).filter(|change| change.matters())?;
        let mut straightened = Self { displacement, rays: *rays, aspect, potential: None };
        if LEFT_BY_PIXELS * change.share < NEGLIGIBLE || frame.is_lineout() {
            return Some(straightened);
        }
        let mut poisson = Poisson::new(frame, aspect, isa, arena);
        let lines = arena.take::<T>(5 * columns);
        let (least, most) = (rays.least_stretch(frame), rays.most_stretch(frame));
        let weight = T::from_single(2.0 / (least + most));
        let mut left = change.share / change.kept.max(1e-6);
        spare.fill(T::ZERO);
        for _ in 0..MOST_STEPS {
            next_source(displacement, (rays, aspect), weight, spare, lines);
            integrate_in_place(frame, aspect, &mut poisson, spare, lines, workers);
            left *= (most - least) / (most + least);
            if left < NEGLIGIBLE {
                break;
            }
        }
        straightened.potential = Some(spare);
        Some(straightened)
    }

    /// Writes one row's two components.
    pub fn row(&self, row: usize, [x, y]: [&mut [T]; 2]) {
        let Frame { rows, columns } = self.displacement.frame;
        if let Some(potential) = self.potential {
            let near = [row.saturating_sub(1), row, (row + 1).min(rows - 1)];
            let near = near.map(|row| &potential[row * columns..][..columns]);
            return add_slope(self.displacement, self.aspect, row, near, [x, y]);
        }
        let first = row * columns;
        let shifts = self.displacement.x[first..].iter().zip(&self.displacement.y[first..]);
        for (column, ((x, y), (&along, &up))) in x.iter_mut().zip(y).zip(shifts).enumerate() {
            [*x, *y] = self.rays.through([row, column]).unbend([along, up]);
        }
    }

    /// Writes ∇·**k** along one row, by central differences. `lines` is room for two more rows.
    pub fn divergence(&self, row: usize, values: &mut [T], lines: &mut [T]) {
        let Frame { rows, columns } = self.displacement.frame;
        let (x, rest) = lines.split_at_mut(columns);
        let y = &mut rest[..columns];
        let (south, north) = (row.saturating_sub(1), (row + 1).min(rows - 1));
        self.row(north, [&mut *x, &mut *values]);
        self.row(south, [&mut *x, &mut *y]);
        let tall = T::count((north - south).max(1));
        values.iter_mut().zip(&*y).for_each(|(value, &below)| *value = (*value - below) / tall);
        self.row(row, [&mut *x, y]);
        for (column, value) in values.iter_mut().enumerate() {
            let (west, east) = (column.saturating_sub(1), (column + 1).min(columns - 1));
            *value += (x[east] - x[west]) / T::count((east - west).max(1));
        }
    }
}
