//! The beam, from where there is known to be no field.
//!
//! There the image is the beam. Its logarithm is fitted by a Gaussian process and carried on under
//! the field, where it is scaled so that the flux balances.

use super::process::{self, Process};
use crate::array::workspace::{Arena, Need};
use crate::array::{Array, Frame};
use crate::diagnose::Noise;
use crate::error::{ErrorKind, Result, ensure};
use crate::filter::tiling::{MOST_CELLS, Tiling};
use crate::numeric::random::{Key, Purpose, normals};
use crate::numeric::{Real, Scalar};
use crate::verdict::image::Misfit;
use libm::{exp, log, sqrt};

/// The least share of the frame, and the fewest cells, from which a beam is estimated.
const LEAST_SHARE: f64 = 0.05;
const FEWEST_CELLS: usize = 4;
/// A cell under this share of the mean flux is outside the beam.
const DARK: f64 = 0.2;
/// A cell that differs from its neighbour by this logarithm, besides noise, is on the beam's brink.
const STEEP: f64 = 0.25;
/// The relative error of a cell beside the brink, whose soft foot may reach into it.
const FOOT: f64 = 0.04;
/// A beam with a brink is less alike all over than the process assumes. Oval ones were this many
/// times further off than it expected.
const BRINK_ERROR: f32 = 1.8;
/// The relative error that a cell has even without noise.
const FLOOR: f64 = 2e-3;
/// The draws from which the uncertainty is found. They fix it to about a tenth.
const DRAWS: usize = 24;
/// The beam's standard errors by which the flux may be out of balance before that is put down to a cause.
/// The second is for a contrast of both signs. It is wide, since the process's own scale is only estimated.
const LEEWAY: [f64; 2] = [1.8, 4.5];
/// The same for the counting noise.
const NOISE_LEEWAY: f64 = 2.5;
/// The contrast is one-sided once its sum is this share of the sum of its size.
const ONE_SIDED: f64 = 0.25;
/// The rms displacement over a frame, from a disc of unit radius that has lost all of its flux
/// evenly. It is r/2 within the disc, and 1/2r beyond.
const TAIL_SHIFT: f64 = 0.38;
/// Beside the free region, the image may differ from the beam by this share besides its noise.
const SEAM: f64 = 0.03;

pub(super) const fn need(frame: Frame) -> Need {
    let cells = Tiling::cells_of(frame, MOST_CELLS).pixels();
    process::NEED
        .block(cells, size_of::<Sums>())
        .block(cells, 16)
        .block(cells, 8)
        .block(cells, 8)
        .block(frame.pixels(), 1)
}

/// One cell's live pixels.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Sums {
    /// The free ones, and their flux in the image and in the reference.
    free: f64,
    seen: f64,
    sent: f64,
    /// The rest.
    hidden: f64,
}

/// The share by which the flux under the field exceeds the estimated beam's, where that is beyond chance.
///
/// A field that ends short of the free region only moves flux about within it. So an excess has
/// come across the region, as it does where a current's 1/r tail lies there.
fn imbalance(cells: &[[f64; 2]], scale: f64, [level, noise]: [f64; 2]) -> f64 {
    let total = |part: &dyn Fn(f64, f64) -> f64| {
        cells.iter().map(|&[seen, sent]| part(seen, scale * sent)).sum::<f64>()
    };
    let net = total(&|seen, sent| seen - sent);
    let excess = (net / total(&|_, sent| sent)).clamp(-1.0, 1.0);
    // A current with no return gives the contrast one sign, which a field that ends cannot.
    let is_one_sided = net.abs() > ONE_SIDED * total(&|seen, sent| (seen - sent).abs());
    let leeway = LEEWAY[usize::from(!is_one_sided)];
    let chance = leeway.squared() * level + NOISE_LEEWAY.squared() * (noise + FLOOR * FLOOR);
    sqrt((excess.squared() - chance).max(0.0))
}

/// The rms displacement from where the image fails to meet the estimated beam, along the border of
/// the free region. There the field is still zero, so a difference is the beam's own, such as its brink.
fn seam(tiling: Tiling, sums: &[Sums], contrast: &[[f64; 2]]) -> f32 {
    tiling.displacement(|at| {
        let [value, deviation] = contrast[at];
        let differs = value.abs() > SEAM + 4.0 * deviation
            && tiling.around(at).any(|other| sums[other].free > 0.0);
        if differs { (value * sums[at].hidden) as f32 / tiling.area() } else { 0.0 }
    })
}

/// What was found of the beam.
pub(super) struct Estimate {
    pub unevenness: f64,
    /// In pixel widths, as is the rms displacement that its uncertainty could cause.
    pub scale: f64,
    pub error: f32,
    /// The share of the lit area that is free.
    pub free_share: f32,
    pub misfit: Misfit,
}

/// Fills in each cell's logarithm of the image over the reference, and its inverse variance.
/// Returns whether the beam's brink lies in the free region.
fn observe(tiling: Tiling, sums: &[Sums], noise: &Noise, data: &mut [[f64; 2]]) -> Result<bool> {
    let total = |part: fn(&Sums) -> f64| sums.iter().map(part).sum::<f64>();
    let (free, seen, sent) =
        (total(|cell| cell.free), total(|cell| cell.seen), total(|cell| cell.sent));
    let remedy = "it marks no live pixel; non-zero marks where there is no field";
    ensure(free > 0.0, ErrorKind::EmptyImage, "field_free", remedy)?;
    let remedy = "it marks the whole image, which leaves no field to find; zero marks where there may be one";
    ensure(total(|cell| cell.hidden) > 0.0, ErrorKind::AllMasked, "field_free", remedy)?;
    let level = |cell: &Sums| {
        log((cell.seen / seen.max(1e-200)).max(1e-30) / (cell.sent / sent.max(1e-200)).max(1e-30))
    };
    let variance = |cell: &Sums| {
        noise.gain / cell.seen.max(1e-200)
            + noise.reference_gain / cell.sent.max(1e-200)
            + FLOOR * FLOOR
    };
    let is_free = |cell: &Sums| cell.free > 0.5 * f64::from(tiling.area());
    for (at, (cell, datum)) in sums.iter().zip(data.iter_mut()).enumerate() {
        let around = tiling.around(at).map(|other| &sums[other]);
        let mut steps =
            around.filter(|other| is_free(other)).map(|other| (level(other) - level(cell)).abs());
        let is_lit = is_free(cell) && cell.seen > DARK * seen / free * cell.free && cell.sent > 0.0;
        let is_used = is_lit && !steps.any(|step| step > STEEP + 5.0 * sqrt(variance(cell)));
        *datum = if is_used { [level(cell), 1.0 / variance(cell)] } else { [0.0; 2] };
    }
    for at in 0..data.len() {
        let is_brink = |other: usize| is_free(&sums[other]) && data[other][1] == 0.0;
        if data[at][1] > 0.0 && tiling.around(at).any(is_brink) {
            data[at][1] = 1.0 / (1.0 / data[at][1] + FOOT * FOOT);
        }
    }
    let used = data.iter().filter(|datum| datum[1] > 0.0).count();
    let remedy = "it is too small; mark at least 5 % of the frame, in patches 4 pixels wide or more, where the beam is bright and smooth";
    ensure(
        used >= FEWEST_CELLS && used as f64 >= LEAST_SHARE * data.len() as f64,
        ErrorKind::TooFewPixels,
        "field_free",
        remedy,
    )?;
    Ok(sums.iter().filter(|cell| is_free(cell)).count() > used)
}

/// Multiplies the hidden pixels by the exponential of the cells' values, interpolated.
fn spread(tiling: Tiling, cells: &[f64], free: &[u8], beam: &mut [f64]) {
    let between = |index: usize, pixels: usize, cells: usize| {
        let place = (index as f64 + 0.5) * cells as f64 / pixels as f64 - 0.5;
        let low = (place as usize).min(cells.saturating_sub(2));
        (low, (low + 1).min(cells - 1), place - low as f64)
    };
    let (Frame { rows, columns }, mut line) = (tiling.frame, [0.0; MOST_CELLS]);
    for (row, (beam, free)) in
        beam.chunks_exact_mut(columns).zip(free.chunks_exact(columns)).enumerate()
    {
        let (low, high, up) = between(row, rows, tiling.cells.rows);
        for (column, value) in line[..tiling.cells.columns].iter_mut().enumerate() {
            let [low, high] = [low, high].map(|row| cells[row * tiling.cells.columns + column]);
            *value = exp((low + up * (high - low)).clamp(-30.0, 30.0));
        }
        for column in (0..columns).filter(|&column| free[column] == 0) {
            let (low, high, along) = between(column, columns, tiling.cells.columns);
            beam[column] *= (line[low] + along * (line[high] - line[low])).max(0.0);
        }
    }
}

/// Turns `beam`, which holds the reference or ones, into the estimated beam in the same units.
pub(super) fn estimate(
    tiling: Tiling,
    marks: Array<'_>,
    image: &[f64],
    beam: &mut [f64],
    noise: &Noise,
    arena: &mut Arena<'_>,
) -> Result<Estimate> {
    let (frame, count) = (tiling.frame, tiling.cells.pixels());
    let marks = marks.shaped("field_free", &frame.shape())?;
    marks.peak::<f64>("field_free", f64::MAX)?;
    let (sums, data, free) = (
        arena.take::<Sums>(count),
        arena.take::<[f64; 2]>(count),
        arena.take::<u8>(frame.pixels()),
    );
    let [values, mean] = arena.several::<f64, 2>(count);
    sums.fill(bytemuck::Zeroable::zeroed());
    let spans = tiling.spans();
    for row in 0..frame.rows {
        for (cell, span) in sums[tiling.row_of(row) * tiling.cells.columns..].iter_mut().zip(&spans)
        {
            for (column, at) in span.clone().map(|column| (column, row * frame.columns + column)) {
                let (is_marked, is_live) =
                    (marks.get(&[row, column]) != 0.0, !(image[at] + beam[at]).is_nan());
                free[at] = u8::from(is_marked && is_live);
                if is_marked && is_live {
                    *cell = Sums {
                        free: cell.free + 1.0,
                        seen: cell.seen + image[at],
                        sent: cell.sent + beam[at],
                        ..*cell
                    };
                } else if is_live {
                    cell.hidden += 1.0;
                }
            }
        }
    }
    let has_brink = observe(tiling, sums, noise, data)?;

    let mut process = Process::fit(tiling, data, arena);
    let hidden: f64 = sums.iter().map(|cell| cell.hidden).sum();
    let mut index = 0;
    let mut squares = 0.0;
    let mut level_variance = 0.0;
    let deviate = || {
        index += 1;
        let [radial, angular, ..] =
            Key(0, Purpose::Noise).words(index, 0).map(|bits| f64::unit(bits).lane());
        normals::<f64, _>(radial, angular).0.get()
    };
    process.sample(DRAWS, deviate, values, |draw, values| {
        if draw == 0 {
            return mean.copy_from_slice(values);
        }
        let level = values.iter().zip(&*sums).map(|(value, cell)| value * cell.hidden).sum::<f64>()
            / hidden;
        level_variance += level.squared() / DRAWS as f64;
        squares += tiling
            .displacement(|at| ((values[at] - level) * sums[at].hidden) as f32 / tiling.area())
            .squared();
    });
    spread(tiling, mean, free, beam);

    let used =
        || data.iter().zip(&*mean).filter(|(datum, _)| datum[1] > 0.0).map(|(_, value)| value);
    let count = used().count() as f64;
    let level = used().sum::<f64>() / count;
    let unevenness = sqrt(used().map(|value| (value - level).squared()).sum::<f64>() / count);
    let lit = count * f64::from(tiling.area());

    // The cells' room now takes the flux that is seen and sent under the field.
    data.fill([0.0; 2]);
    for row in 0..frame.rows {
        for (cell, span) in data[tiling.row_of(row) * tiling.cells.columns..].iter_mut().zip(&spans)
        {
            let places = span.clone().map(|column| row * frame.columns + column);
            for at in places.filter(|&at| free[at] == 0 && !(image[at] + beam[at]).is_nan()) {
                *cell = [cell[0] + image[at], cell[1] + beam[at]];
            }
        }
    }
    let [seen, sent] = [0, 1].map(|part| data.iter().map(|cell| cell[part]).sum::<f64>());
    let remedy = "the image has no counts outside it; zero marks where there may be a field";
    ensure(seen > 0.0 && sent > 0.0, ErrorKind::EmptyImage, "field_free", remedy)?;
    let total = |part: fn(&Sums) -> f64| sums.iter().map(part).sum::<f64>().max(1e-200);
    let scale = total(|cell| cell.seen) / total(|cell| cell.sent);
    let variance = |seen: f64, sent: f64| {
        noise.gain / seen.max(1e-200) + noise.reference_gain / sent.max(1e-200)
    };
    let excess = imbalance(data, scale, [level_variance, variance(seen, sent)]);
    for cell in data.iter_mut() {
        let expected = (scale * cell[1]).max(1e-200);
        *cell = [(cell[0] / expected - 1.0).min(10.0), sqrt(variance(expected, cell[1]).min(1e6))];
    }
    let radius = sqrt(hidden * f64::from(tiling.aspect) / core::f64::consts::PI);
    let misfit = Misfit {
        tail: (TAIL_SHIFT * excess * radius) as f32,
        // Without a brink, what starts right beside the free region is the field.
        seam: if has_brink { seam(tiling, sums, data) } else { 0.0 },
    };

    // The free pixels become their own reference, so that they show no contrast at all.
    (0..frame.pixels())
        .filter(|&at| free[at] != 0)
        .for_each(|at| beam[at] = image[at] * (sent / seen));
    Ok(Estimate {
        unevenness,
        scale: process.scale,
        error: Scalar::sqrt(squares / DRAWS as f32) * if has_brink { BRINK_ERROR } else { 1.0 },
        free_share: (lit / (lit + hidden)) as f32,
        misfit,
    })
}
