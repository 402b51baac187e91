//! A cubic B-spline over an image, with even knots and free ends.

use crate::array::Frame;

/// The rows of an image that a [`Spline::sweep`] needs as room.
pub(crate) const SWEEP_ROWS: usize = 9;

/// The knots along one axis.
#[derive(Clone, Copy)]
pub(crate) struct Knots {
    /// The intervals between them, and how many of those the image spans, about its middle.
    pub cells: usize,
    pub span: f32,
}

impl Knots {
    /// The interval that holds one of `count` pixels, and the four splines' values there.
    fn at(self, index: usize, count: usize) -> (usize, [f32; 4]) {
        let place =
            0.5 * self.cells as f32 + self.span * ((index as f32 + 0.5) / count as f32 - 0.5);
        let cell = (place as usize).min(self.cells - 1);
        let t = place - cell as f32;
        let s = 1.0 - t;
        let inner = |t: f32| 2.0 / 3.0 - t * t * (1.0 - 0.5 * t);
        (cell, [s * s * s / 6.0, inner(t), inner(s), t * t * t / 6.0])
    }
}

/// The knots along x and y.
#[derive(Clone, Copy)]
pub(crate) struct Spline(pub [Knots; 2]);

impl Spline {
    /// The frame of its coefficients.
    pub const fn coefficients(self) -> Frame {
        Frame { rows: self.0[1].cells + 3, columns: self.0[0].cells + 3 }
    }

    /// Passes over an image of any `frame`, a row at a time. `visit` receives the spline's values,
    /// and what it leaves there is added into `sums` with each coefficient's weight.
    pub fn sweep(
        self,
        frame: Frame,
        coefficients: &[f32],
        sums: &mut [f32],
        room: &mut [f32],
        visit: &mut dyn FnMut(usize, &mut [f32]),
    ) {
        let Frame { rows, columns } = frame;
        let [across, up] = self.0;
        let width = self.coefficients().columns;
        let (values, room) = room.split_at_mut(columns);
        let (spread, room) = room.split_at_mut(4 * columns);
        let gathered = &mut room[..4 * columns];
        let mut row = 0;
        while row < rows {
            let band = up.at(row, rows).0;
            for column in 0..columns {
                let (cell, weights) = across.at(column, columns);
                for line in 0..4 {
                    let near = &coefficients[(band + line) * width + cell..][..4];
                    spread[line * columns + column] = (0..4).map(|i| weights[i] * near[i]).sum();
                }
            }
            gathered.fill(0.0);
            while row < rows && up.at(row, rows).0 == band {
                let weights = up.at(row, rows).1;
                values.fill(0.0);
                for (line, weight) in spread.chunks_exact(columns).zip(weights) {
                    values.iter_mut().zip(line).for_each(|(value, part)| *value += weight * part);
                }
                visit(row, values);
                for (line, weight) in gathered.chunks_exact_mut(columns).zip(weights) {
                    line.iter_mut().zip(&*values).for_each(|(sum, value)| *sum += weight * value);
                }
                row += 1;
            }
            for column in 0..columns {
                let (cell, weights) = across.at(column, columns);
                for line in 0..4 {
                    let near = &mut sums[(band + line) * width + cell..][..4];
                    (0..4).for_each(|i| near[i] += weights[i] * gathered[line * columns + column]);
                }
            }
        }
    }
}
