//! Where a deflection field folds the beam.
//!
//! Deflections are in radians on the object's grid, and are differenced over neighbouring pixels.

use super::gradient::{Displacement, Gradient};
use crate::array::workspace::{Arena, Need};
use crate::array::{Array, ArrayMut, Frame};
use crate::error::Result;
use crate::filter::counts::largest;
use crate::numeric::Precision;
use crate::setup::Setup;

/// The outputs, each optional.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Outputs<'a> {
    /// The determinant of the mapping's Jacobian matrix, in the deflection's shape.
    pub jacobian: Option<ArrayMut<'a>>,
    /// `[n][4]`: pieces of the caustic curves, each from (x, y) to (x, y) on the detector, in
    /// metres. Rows beyond [`Report::segments`] are left as they were.
    pub curves: Option<ArrayMut<'a>>,
}

/// What was found.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The strongest focusing. Caustics begin at 1, so they begin when the field is multiplied by
    /// its reciprocal; at 0 they never do.
    pub focusing: f64,
    /// The least determinant.
    pub least_jacobian: f64,
    /// The share of the object in which the beam has crossed itself.
    pub folded_share: f64,
    /// The pieces of caustic curve that there are, whether or not all fitted into the output.
    pub segments: usize,
}

const fn need(frame: Frame) -> Need {
    Need::NONE.reals(3, frame.pixels(), Precision::F64)
}

/// The bytes of workspace for a deflection of `rows` by `columns`.
pub fn workspace_size(rows: usize, columns: usize) -> Result<usize> {
    need(Frame::new("deflection", rows, columns)?).bytes()
}

/// Finds the Jacobian, the caustics, and how near the field is to having any.
pub fn find(
    setup: &Setup,
    deflection: [Array<'_>; 2],
    outputs: &Outputs<'_>,
    workspace: &mut [u8],
) -> Result<Report> {
    setup.validate()?;
    let (deflection, frame) = Array::pair::<f64>(deflection)?;
    let jacobian =
        outputs.jacobian.map(|array| array.reals("jacobian", &frame.shape())).transpose()?;
    let curves = outputs.curves.map(|array| array.table("curves", 4)).transpose()?;
    let [x, y, values] = Arena::new(workspace, need(frame))?.several::<f64, 3>(frame.pixels());
    let (angle, pixel) = (setup.pixel_angle(), setup.pixel());
    deflection[0].reader(1.0 / angle[0]).all(x);
    deflection[1].reader(1.0 / angle[1]).all(y);
    let displacement = Displacement { frame, x, y };
    displacement.map(values, Gradient::focusing);
    let focusing = values.iter().fold(0.0, |peak: f64, &value| peak.max(value));
    let folded = values.iter().filter(|&&value| value >= 1.0).count();
    displacement.map(values, Gradient::jacobian);
    jacobian.map_or(Ok(()), |array| array.holds("jacobian", largest(values)))?;
    if let Some((array, rows)) = curves {
        let reach = (frame.longest() as f64 + largest(x).max(largest(y))) * pixel[0].max(pixel[1]);
        array.reals("curves", &[rows, 4])?.holds("curves", reach)?;
    }

    jacobian.inspect(|array| array.put_all(frame, values, 1.0));
    let landing = |[row, column]: [usize; 2]| {
        let at = row * frame.columns + column;
        let centred = |index: usize, size: usize| index as f64 - 0.5 * (size - 1) as f64;
        [
            (centred(column, frame.columns) + x[at]) * pixel[0],
            (centred(row, frame.rows) + y[at]) * pixel[1],
        ]
    };
    let mut segments = 0;
    contour(frame, values, landing, |ends| {
        if let Some((array, _)) = curves.filter(|&(_, rows)| segments < rows) {
            ends.as_flattened()
                .iter()
                .enumerate()
                .for_each(|(column, &value)| array.set(&[segments, column], value));
        }
        segments += 1;
    });
    let least_jacobian = values.iter().fold(f64::MAX, |least, &value| least.min(value));
    Ok(Report {
        focusing,
        least_jacobian,
        folded_share: folded as f64 / frame.pixels() as f64,
        segments,
    })
}

/// Marches over the squares between pixels, and emits the mapped pieces of the zero contour.
/// In a lineout each piece is a point.
fn contour(
    frame: Frame,
    values: &[f64],
    landing: impl Fn([usize; 2]) -> [f64; 2],
    mut emit: impl FnMut([[f64; 2]; 2]),
) {
    for row in 0..frame.rows.max(2) - 1 {
        for column in 0..frame.columns.max(2) - 1 {
            let (north, east) =
                ((row + 1).min(frame.rows - 1), (column + 1).min(frame.columns - 1));
            let corners = [[row, column], [row, east], [north, east], [north, column]];
            let mut start = None;
            for (side, from) in corners.into_iter().enumerate() {
                let to = corners[(side + 1) % 4];
                let [a, b] = [from, to].map(|[row, column]| values[row * frame.columns + column]);
                if (a < 0.0) != (b < 0.0) {
                    let (from, to) = (landing(from), landing(to));
                    let point =
                        [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * a / (a - b));
                    match start.take() {
                        Some(start) => emit([start, point]),
                        None => start = Some(point),
                    }
                }
            }
        }
    }
}
