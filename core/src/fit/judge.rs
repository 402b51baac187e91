//! Measuring a fitted field, for its verdict.

use super::options::{MAX_IMAGES, Report};
use super::outcome::{BLOCK, beam, chi_squared, field, shift};
use super::prior::curvature;
use super::stage::Stage;
use super::state::{Arrays, Header, plates};
use super::unknowns::Unknowns;
use crate::array::Frame;
use crate::array::workspace::Arena;
use crate::forward::operator::Record;
use crate::forward::operator::camera::Machine;
use crate::forward::operator::nodes::{self, Nodes};
use crate::numeric::Scalar;
use crate::verdict::fit::{Observed, explains};
use crate::verdict::{Diagnosis, Kind};

/// Another field matters if it differs by this share and by this many pixels, and its loss by under this share.
const DIFFERENT: f32 = 0.25;
const VISIBLE: f32 = 0.5;
const AS_GOOD: f64 = 0.03;
/// The share of fine field at the edge that a fit gets wrong. Of the longest modes it may be all.
const EDGE_ERROR: f32 = 0.1;
const LONGEST_MODES: usize = 3;
/// How much the images' contrast is taken to fix a mode, and the share by which that error grows
/// where the beam folds. They match the errors of fits to rings and turbulence.
const STEEPNESS: f32 = 0.02;
const FOLDED_NOISE: f32 = 1.0;
/// The wavenumber of the longest mode of a square that is held at its edge, times its side.
const CLAMPED: f32 = 6.0;
/// The share that a fit gets wrong of a field whose particles miss every image.
const UNSEEN_ERROR: f32 = 0.5;
/// The patches along a side of the image. A divergence is even over the outermost ones if its mean
/// holds this share of its power.
const PATCHES: usize = 5;
const EVEN: f64 = 0.8;

/// By what share the runner-up differs from the best, if it does and is as good; otherwise 0.
pub(super) fn ambiguity([own, apart]: [f32; 2], [best, next]: [f64; 2]) -> f32 {
    if next < (1.0 + AS_GOOD) * best && apart > VISIBLE.max(DIFFERENT * own) {
        apart / own.max(apart)
    } else {
        0.0
    }
}

/// How far the fitted field folds some image's beam: from 0 at the brink, to 1 where it turns a
/// patch right over. One image alone cannot tell these apart.
fn folding(header: &Header, nodes: Nodes<'_>) -> f32 {
    if header.costs[Kind::Caustics as usize] == 0.0 {
        return 0.0;
    }
    let least_stretch = |record: &Record, [row, column]: [usize; 2]| {
        let at = |row: usize, column: usize, axis: usize| -> f32 {
            let of = |part: usize| nodes.line(row, nodes::shift(part, axis))[column];
            (0..nodes.parts).map(|part| record.strengths[part] * of(part)).sum()
        };
        let [across, up] = [[row, column + 1], [row + 1, column]]
            .map(|[j, i]| [0, 1].map(|axis| at(j, i, axis) - at(row, column, axis)));
        1.0 + 0.5 * (across[0] + up[1] - libm::hypotf(across[0] - up[1], across[1] + up[0]))
    };
    let cells = Frame { rows: nodes.frame.rows - 1, columns: nodes.frame.columns - 1 };
    let depths = (header.records().iter())
        .flat_map(|record| cells.indices().map(move |cell| -least_stretch(record, cell)));
    depths.fold(0.0, f32::max).min(1.0)
}

/// The rms over the first image of the displacement whose particles miss every image.
fn unseen(header: &Header, nodes: Nodes<'_>) -> f32 {
    let (corner, frame) = (header.finest().corner(), header.records[0].frame());
    let squares = nodes.frame.indices().map(|[row, column]| {
        let shift = [0, 1].map(|axis| nodes.line(row, nodes::shift(0, axis))[column]);
        let reaches = |record: &Record, strength: f32| {
            let [x, y] = record.pixel_at([
                corner[0] + column as f32 + strength * shift[0],
                corner[1] + row as f32 + strength * shift[1],
            ]);
            x >= 0.0 && y >= 0.0 && x < record.shape[1] as f32 && y < record.shape[0] as f32
        };
        let is_lost = reaches(&header.records[0], 0.0)
            && !header.records().iter().any(|record| reaches(record, record.strengths[0]));
        if is_lost { shift[0].squared() + shift[1].squared() } else { 0.0 }
    });
    Scalar::sqrt(squares.sum::<f32>() / frame.pixels() as f32)
}

/// The rms displacement that is missing, if a net current's 1/r field crosses the edge.
///
/// An even current that returns it leaves no mark, since the beam's own level is not known. So it
/// stays in the fit, where it shows as one divergence all round the image's outer part.
fn tail(header: &Header, nodes: Nodes<'_>) -> f32 {
    let Frame { rows, columns } = header.records[0].frame();
    let at = |row: usize, column: usize| {
        shift(header, nodes, [row, column], false).map(|part| part / header.units[0][0])
    };
    let divergence = |[j, i]: [usize; 2]| {
        let [low, high] = [j, j + 1].map(|index| index * (rows - 1) / PATCHES);
        let [left, right] = [i, i + 1].map(|index| index * (columns - 1) / PATCHES);
        let across: f64 = (low..high).map(|row| at(row, right)[0] - at(row, left)[0]).sum();
        let up: f64 = (left..right).map(|column| at(high, column)[1] - at(low, column)[1]).sum();
        (across + up) / ((high - low) * (right - left)) as f64
    };
    let patches = (Frame { rows: PATCHES, columns: PATCHES }).indices();
    let outer = patches.filter(|index| index.iter().any(|part| part % (PATCHES - 1) == 0));
    let count = (4 * (PATCHES - 1)) as f64;
    let [mean, square] = outer.map(divergence).fold([0.0; 2], |[mean, square], value| {
        [mean + value / count, square + value * value / count]
    });
    let radius = libm::hypot(rows as f64, columns as f64) / libm::sqrt(12.0);
    let is_even = mean * mean > EVEN * square;
    if is_even { (0.5 * mean.abs() * radius) as f32 } else { 0.0 }
}

pub(super) fn has_converged(header: &Header) -> bool {
    explains(&header.chi_squared[..header.count as usize]) && header.ambiguity == 0.0
}

/// Measures the fitted field.
pub(super) fn measure<'w>(
    header: &mut Header,
    arrays: &Arrays<'_>,
    machine: Machine<'w>,
    arena: &mut Arena<'w>,
) {
    let mut problem = Stage::exact(header.grid.finest(), 0).problem(
        header,
        &plates(header.records(), &arrays.images),
        machine,
        arena,
    );
    problem.count_rays(arrays.best);
    problem.expose(arrays.best);
    let (level, frame) = (problem.level, header.records[0].frame());
    let clamped =
        f32::from(header.prior.is_contained) * (CLAMPED / frame.longest() as f32).squared();
    // The field takes up noise: a whole image's worth, of each mode that the prior leaves free.
    let (mut variance, mut absorbed, mut longest) = (0.0, 0.0, 0.0);
    for part in 0..header.parts as usize {
        let weight = (header.units[0][part] / header.units[0][0]).squared() as f32;
        for (index @ [n, m], mode) in
            level.nodes.indices().zip(&arrays.best[problem.unknowns.part(part)]).skip(1)
        {
            let square = level.wavenumber_squared(index);
            let freedom = header.prior.variance(square)
                * curvature(&problem.screens, part, square, STEEPNESS)
                * (1.0 + clamped / square);
            variance += weight * square * header.prior.variance(square) / (1.0 + freedom);
            if n * BLOCK < level.nodes.rows && m * BLOCK < level.nodes.columns {
                absorbed += freedom / (1.0 + freedom) * (BLOCK * BLOCK) as f32
                    / level.nodes.pixels() as f32;
            }
            longest += if n.max(m) <= LONGEST_MODES { weight * square * mode * mode } else { 0.0 };
        }
    }
    let left = (1.0 - f64::from(absorbed) / f64::from(header.count)).max(0.25);
    for (screen, chi) in problem.screens.iter_mut().zip(&mut header.chi_squared) {
        screen.merge();
        screen.subtract();
        *chi = chi_squared(screen) / left;
    }
    let nodes = problem.fields.nodes();
    header.noise = Scalar::sqrt(variance) * (1.0 + FOLDED_NOISE * folding(header, nodes));
    let square = |index| {
        (0..2)
            .map(|axis| (field(header, nodes, index, false, axis) / header.units[0][0]).squared())
            .sum::<f64>()
    };
    let mean = |values: &mut dyn Iterator<Item = f64>| {
        let (sum, count) =
            values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
        sum / count
    };
    let is_edge = |&[row, column]: &[usize; 2]| {
        row % (frame.rows - 1) == 0 || column % (frame.columns - 1) == 0
    };
    let beam = |index| libm::log(beam(header, nodes, index));
    let level = mean(&mut frame.indices().map(beam));
    let squares = [
        mean(&mut frame.indices().map(square)),
        mean(&mut frame.indices().filter(is_edge).map(square)),
        mean(&mut frame.indices().map(|index| (beam(index) - level).squared())),
    ];
    let [rms, edge, unevenness] = squares.map(|square| libm::sqrt(square) as f32);
    let along_edge = |axis: usize| {
        mean(
            &mut frame
                .indices()
                .filter(is_edge)
                .map(|index| field(header, nodes, index, false, axis) / header.units[0][0]),
        )
    };
    header.drift = libm::hypot(along_edge(0), along_edge(1)) as f32;
    header.edge = edge * (EDGE_ERROR + Scalar::sqrt(longest) / rms.max(1e-12)).min(1.0)
        + UNSEEN_ERROR * unseen(header, nodes)
        + tail(header, nodes);
    (header.rms, header.unevenness) = (rms, unevenness);
    let in_pixels =
        |pixel| shift(header, nodes, pixel, false).map(|part| (part / header.units[0][0]) as f32);
    let change = header.rays.change(frame, &in_pixels);
    header.change = [change.share, change.kept];
}

fn diagnose(header: &Header) -> Diagnosis {
    let observed = Observed {
        unit: header.units[0][0].abs() * header.angles().factor(),
        shape: header.records[0].frame().shape(),
        chi_squared: &header.chi_squared[..header.count as usize],
        rms: header.rms,
        noise: header.noise,
        edge: header.edge,
        drift: if header.prior.aligns == 0 { header.drift } else { 0.0 },
        unevenness: header.unevenness,
        expected_unevenness: header.prior.unevenness,
        ambiguity: header.ambiguity,
        has_close_energies: header.is_close != 0,
        alone: &header.costs,
        angles: header.angles(),
    };
    observed.verdict()
}

pub(super) fn report(header: &Header, best: &[f32]) -> Report {
    let shift = |image: usize| {
        [0, 1].map(|axis| {
            f64::from(best[Unknowns::shift(image) + axis] * header.records[image].zoom[axis])
        })
    };
    Report {
        done: true,
        progress: 1.0,
        converged: has_converged(header),
        evaluations: header.evaluations,
        chi_squared: header.chi_squared,
        gains: header.records.map(|record| record.gain),
        shifts: core::array::from_fn::<_, MAX_IMAGES, _>(shift),
        beam_unevenness: header.unevenness.into(),
        ambiguity: header.ambiguity.into(),
        close_energies: header.is_close != 0,
        diagnosis: diagnose(header),
    }
}
