//! From the fitted unknowns to maps in SI, and to each image's prediction and χ².

use super::fields::Fields;
use super::options::Maps;
use super::state::Header;
use crate::array::{ArrayMut, Frame};
use crate::error::{ErrorKind, Result, ensure};
use crate::forward::operator::nodes::{self, BEAM, Nodes};
use crate::forward::operator::screen::{PAD, Screen};
use crate::forward::operator::{Plate, Record};
use crate::numeric::{Scalar, Sum};
use crate::remedy::motion::sample;

/// Pixels along a side of the blocks whose χ² is taken. Within one, the model cannot say just
/// where a caustic's protons fall.
pub(super) const BLOCK: usize = 3;
/// The variance of a block's sum that spreading the data has left, over that of its counts.
const SPREAD_NOISE: f32 = 0.806;
/// The model's own error: as a share of the flux, and as a shift in pixels.
const FLUX_ERROR: f32 = 0.01;
const PLACE_ERROR: f32 = 0.05;

/// A screen's χ² for each block, once it holds the difference of the roots.
pub(super) fn chi_squared(screen: &Screen<'_>) -> f64 {
    let (Frame { rows, columns }, left) = (screen.throw.canvas, &screen.canvases[0]);
    let (mut total, mut blocks) = (0.0, 0.0);
    for [row, column] in
        (Frame { rows: (rows - 2 * PAD) / BLOCK, columns: (columns - 2 * PAD) / BLOCK }).indices()
    {
        let places = (Frame { rows: BLOCK, columns: BLOCK })
            .indices()
            .map(|[j, i]| (PAD + BLOCK * row + j) * columns + PAD + BLOCK * column + i);
        if places.clone().any(|at| screen.cover[at] == 0.0) {
            continue;
        }
        let seen = |at: usize| screen.roots[at].squared();
        let sum = |term: &dyn Fn(usize) -> f32| places.clone().map(term).sum::<f32>();
        let (counts, predicted) = (sum(&seen), sum(&|at| (screen.roots[at] + left[at]).squared()));
        let slope = |stride: usize| {
            sum(&|at| {
                if screen.cover[at + stride].min(screen.cover[at - stride]) > 0.0 {
                    0.5 * (seen(at + stride) - seen(at - stride)).abs()
                } else {
                    0.0
                }
            })
        };
        let own = (FLUX_ERROR * counts).squared()
            + PLACE_ERROR.squared() * (slope(1).squared() + slope(columns).squared());
        total += f64::from(
            (predicted - counts).squared() / (SPREAD_NOISE * 0.5 * (counts + predicted) + own),
        );
        blocks += 1.0;
    }
    total / Scalar::max(blocks, 1.0)
}

/// One line of the nodes, at the centre of one of the first image's pixels.
fn at_pixel(header: &Header, nodes: Nodes<'_>, [row, column]: [usize; 2], line: usize) -> f64 {
    let (frame, grid) = (header.records[0].frame(), nodes.frame);
    let place = [
        column as f64 + 0.5 * (grid.columns - frame.columns) as f64,
        row as f64 + 0.5 * (grid.rows - frame.rows) as f64,
    ];
    sample(grid, |row, column| nodes.line(row, line)[column].into(), place)
}

pub(super) fn beam(header: &Header, nodes: Nodes<'_>, pixel: [usize; 2]) -> f64 {
    at_pixel(header, nodes, pixel, BEAM)
}

/// A component of ∫B dz, or of ∫E dz, at a pixel, as if its ray were along the axis.
pub(super) fn field(
    header: &Header,
    nodes: Nodes<'_>,
    pixel: [usize; 2],
    is_electric: bool,
    axis: usize,
) -> f64 {
    // B along x displaces along y, and B along y against x.
    let (from, sign) = if is_electric { (axis, 1.0) } else { (1 - axis, 1.0 - 2.0 * axis as f64) };
    let shifts = (0..nodes.parts).map(|part| {
        header.units[usize::from(is_electric)][part]
            * at_pixel(header, nodes, pixel, nodes::shift(part, from))
    });
    sign * shifts.sum::<f64>() * if from == 1 { header.grid.aspect.into() } else { 1.0 }
}

/// The displacement, in pixels along each axis, that one of the two fields makes. Its scale is the field's.
pub(super) fn shift(
    header: &Header,
    nodes: Nodes<'_>,
    pixel: [usize; 2],
    is_electric: bool,
) -> [f64; 2] {
    let [x, y] = [0, 1].map(|axis| field(header, nodes, pixel, is_electric, axis));
    let [along, up] = if is_electric { [x, y] } else { [-y, x] };
    [along, up / f64::from(header.grid.aspect)]
}

/// [`field`] along the pixel's own oblique ray, where that matters.
fn oblique_field(
    header: &Header,
    nodes: Nodes<'_>,
    pixel: [usize; 2],
    is_electric: bool,
    axis: usize,
) -> f64 {
    if !header.angles().corrects() {
        return field(header, nodes, pixel, is_electric, axis);
    }
    let rays = if is_electric { header.rays.electric() } else { header.rays };
    let [along, up] = rays.through(pixel).unbend(shift(header, nodes, pixel, is_electric));
    let up = up * f64::from(header.grid.aspect);
    (if is_electric { [along, up] } else { [up, -along] })[axis]
}

impl Maps<'_> {
    pub(super) fn check(&self, header: &Header) -> Result<()> {
        self.check_for(header.records[0].frame(), header.parts as usize, header.resamples)
    }

    pub(super) fn check_for(&self, frame: Frame, parts: usize, resamples: u32) -> Result<()> {
        let shape = frame.shape();
        for (arrays, name) in [
            (self.magnetic, "magnetic"),
            (self.electric, "electric"),
            (self.magnetic_error, "magnetic_error"),
            (self.deflection, "deflection"),
            ([self.beam, None], "beam"),
        ] {
            arrays.iter().flatten().try_for_each(|array| array.reals(name, &shape).map(drop))?;
        }
        let is_asked = |arrays: [Option<ArrayMut<'_>>; 2]| arrays.iter().any(Option::is_some);
        ensure(
            !is_asked(self.electric) || parts == 2,
            ErrorKind::BadValue,
            "electric",
            "ask for an electric part too",
        )?;
        ensure(
            !is_asked(self.magnetic_error) || resamples > 0,
            ErrorKind::BadValue,
            "magnetic_error",
            "ask for resamples too",
        )
    }

    pub(super) fn write(
        &self,
        header: &Header,
        fields: &Fields<'_>,
        squares: &[&mut [f32]; 2],
    ) -> Result<()> {
        let (frame, nodes) = (header.records[0].frame(), fields.nodes());
        let beam = |index| beam(header, nodes, index);
        let mean = frame.indices().map(beam).sum::<f64>() / frame.pixels() as f64;
        let value = |map: usize, index: [usize; 2]| match map {
            0..4 => oblique_field(header, nodes, index, map >= 2, map % 2),
            4..6 => {
                libm::sqrt(f64::from(squares[map - 4][index[0] * frame.columns + index[1]]))
                    * header.units[0][0].abs()
            }
            6 => -field(header, nodes, index, false, 1) / header.rigidity,
            7 => field(header, nodes, index, false, 0) / header.rigidity,
            _ => beam(index) / mean,
        };
        let arrays =
            [self.magnetic, self.electric, self.magnetic_error, self.deflection, [self.beam, None]];
        let asked = || {
            arrays
                .as_flattened()
                .iter()
                .enumerate()
                .filter_map(|(map, array)| Some((map, (*array)?)))
        };
        asked().try_for_each(|(map, array)| {
            frame.indices().try_for_each(|index| array.holds("a map", value(map, index)))
        })?;
        asked().for_each(|(map, array)| {
            frame.indices().for_each(|index| array.set(&index, value(map, index)))
        });
        Ok(())
    }
}

/// Writes a screen's prediction in its image's own pixels and units, once it is exposed. Beyond the
/// `first` image's field of view, that is its mean.
pub(crate) fn predict(
    screen: &mut Screen<'_>,
    Plate { record, counts, .. }: &Plate<'_>,
    first: &Record,
    prediction: ArrayMut<'_>,
) {
    screen.merge();
    let (canvas, frame) = (screen.throw.canvas, record.frame());
    let side = f64::from(record.zoom[0] / screen.throw.zoom[0]);
    let flux = |[row, column]: [usize; 2]| {
        sample(
            canvas,
            |row, column| screen.model[row * canvas.columns + column].into(),
            [column, row].map(|at| PAD as f64 - 0.5 + (at as f64 + 0.5) / side),
        )
        .max(0.0)
    };
    let made: f64 = frame
        .indices()
        .zip(*counts)
        .filter(|(_, count)| !count.is_nan())
        .map(|(index, _)| flux(index))
        .sum();
    let scale = record.gain * f64::from(Sum::over(counts, |count| Scalar::max(count, 0.0)))
        / made.max(1e-30);
    let mean = record.gain * f64::from(record.mean);
    for index in frame.indices() {
        prediction
            .set(&index, if record.is_within(first, index) { scale * flux(index) } else { mean });
    }
}
