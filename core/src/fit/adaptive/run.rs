//! The whole fit: search, refits, refinement, verdict and maps.

use super::currents::halved;
use super::layout::Layout;
use super::outputs::{self, Outputs, at_pixel, put};
use super::problem::{Problem, strength};
use super::schedule::{Aim, REFINING, SEARCH, SHOWING, TRIAL};
use super::search::{self, Search};
use super::shot::Shot;
use super::trials::{self, Errors, depth};
use crate::analysis::Control;
use crate::array::workspace::{Arena, Need};
use crate::array::{Array, Frame};
use crate::error::Result;
use crate::fit::loading::{Costs, checking_need};
use crate::fit::options::{MAX_IMAGES, Report};
use crate::fit::outcome::predict;
use crate::forward::operator::Plate;
use crate::forward::operator::beams;
use crate::numeric::{Precision, Scalar};
use crate::reconstruct::Maps;
use crate::remedy::motion::sample;
use crate::setup::Images;
use crate::setup::rays::{Change, Rays};
use crate::verdict::angles::Angles;
use crate::verdict::refit::{Moves, Refitted};
use heapless::Vec;

/// A cell is unseen if it adds under this share of the mean cell's counts to the images.
const UNSEEN: f32 = 0.01;
/// The width of the frame's rim, over its side.
const RIM: f32 = 0.08;
/// A gain is judged from neighbouring pixels, so it reads low where they share their noise, as those of
/// a resampled film do. It is raised by up to this factor, if the misfit is within the second factor of
/// its own even scatter.
const MOST_NOISIER: f64 = 6.0;
const EVEN: f64 = 1.35;

pub(crate) struct Found {
    pub report: Report,
    /// The field in each image, over that in the first.
    pub strengths: [f64; MAX_IMAGES],
    pub moves: Moves,
}

fn layouts<'a>(shot: &'a Shot<'_>) -> impl Iterator<Item = Layout> + 'a {
    shot.pitches().map(|pitch| Layout::new(shot, pitch))
}

pub(crate) fn need(shot: &Shot<'_>) -> Need {
    let mut kept = Need::NONE;
    let mut scratch = Need::NONE;
    for frame in shot.records[..shot.count()].iter().map(|record| record.frame()) {
        kept = kept.reals(2, frame.pixels(), Precision::F32);
        scratch = scratch.or(checking_need(frame).and(beams::need(frame)).reals(
            2,
            frame.pixels(),
            Precision::F32,
        ));
    }
    for (index, layout) in layouts(shot).enumerate() {
        kept = kept.reals(1, layout.count(), Precision::F32);
        scratch = scratch.or(search::need(shot, layout, SHOWING).reals(
            1,
            halved(layout.level).nodes.pixels(),
            Precision::F32,
        ));
        if index == 0 {
            kept = kept.reals(3, layout.level.nodes.pixels(), Precision::F32);
            scratch = scratch.or(trials::need(shot, layout));
        }
    }
    kept.and(scratch)
}

/// Carries the unknowns on to a finer level.
fn refine((coarse, from): (Layout, &[f32]), fine: Layout, to: &mut [f32]) {
    to[..fine.extras()].copy_from_slice(&from[..fine.extras()]);
    let nodes = coarse.level.nodes;
    for part in 0..fine.parts {
        let current = &from[coarse.current(part)];
        for (value, index) in to[fine.current(part)].iter_mut().zip(fine.level.nodes.indices()) {
            // A current lies half a node beyond its own.
            let point = fine
                .level
                .point(index)
                .map(|at| at + 0.5 * (fine.level.pitch - coarse.level.pitch));
            *value = sample(
                nodes,
                |row, column| current[row * nodes.columns + column].into(),
                coarse.level.place(point),
            ) as f32;
        }
    }
}

/// What the best fit itself shows. Displacements are rms values over the frame, in pixels' widths.
struct Measured {
    chi_squared: [f64; MAX_IMAGES],
    /// The variance of the images' noise, over what their gains said.
    noisier: f32,
    rms: f32,
    rim: f32,
    unseen: f32,
    change: Change,
}

fn measure(problem: &mut Problem<'_>, values: &[f32], seen: &mut [f32]) -> Measured {
    let (shot, level) = (problem.shot, halved(problem.layout.level));
    problem.prepare(values);
    let mut chi = [0.0; MAX_IMAGES];
    let mut noisier = 0.0;
    for ((camera, chi), exposure) in problem.cameras.iter_mut().zip(&mut chi).zip(shot.exposures) {
        *chi = camera.screen.chi_squared();
        let scatter = camera.screen.scatter().clamp(1.0, MOST_NOISIER);
        let factor = if exposure.gain == 0.0 && *chi <= EVEN * scatter { scatter } else { 1.0 };
        *chi /= factor;
        noisier += factor / shot.count() as f64;
    }
    problem.trace_back();
    seen.fill(0.0);
    for camera in &mut problem.cameras {
        seen.iter_mut().zip(camera.beam_pulls().flatten()).for_each(|(sum, counts)| *sum += counts);
    }
    let faint = UNSEEN * seen.iter().sum::<f32>() / seen.len() as f32;
    let applied = shot.applied();
    let layout = problem.layout;
    let current = |[row, column]: [usize; 2]| {
        values[layout.current(0)][row / 2 * layout.level.nodes.columns + column / 2].squared()
    };
    let [_, shifts] = problem.displace(values, 0);
    let square = |at: usize, [x, y]: [f32; 2]| {
        (shifts[0][at] - x).squared() + ((shifts[1][at] - y) * level.aspect).squared()
    };
    let rms = |value: &dyn Fn(usize, [usize; 2]) -> Option<f32>| {
        let inside = level
            .nodes
            .indices()
            .enumerate()
            .filter(|(_, index)| depth(shot, level, *index) >= 0.0);
        let [sum, count] = inside
            .filter_map(|(at, index)| value(at, index))
            .fold([0.0; 2], |[sum, count], own| [sum + f64::from(own), count + 1.0]);
        libm::sqrt(sum / count.max(1.0)) as f32
    };
    let whole = rms(&|at, _| Some(square(at, [0.0; 2])));
    let is_rim = |index| depth(shot, level, index) < RIM * shot.side();
    // The canvases leave out their own rims.
    let is_unseen =
        |at: usize, index| seen[at] < faint && depth(shot, level, index) > 4.0 * level.pitch;
    let frame = shot.frame();
    let in_pixels = |pixel| shifts.map(|map| at_pixel(frame, (level, map), pixel) as f32);
    Measured {
        chi_squared: chi,
        noisier: noisier as f32,
        rms: whole,
        rim: rms(&|at, index| is_rim(index).then(|| square(at, applied)))
            * (rms(&|_, index| is_rim(index).then(|| current(index)))
                / rms(&|_, index| Some(current(index))).max(1e-12))
            .min(1.0),
        unseen: rms(&|at, index| {
            Some(if is_unseen(at, index) { square(at, applied).max(whole.squared()) } else { 0.0 })
        }),
        change: Rays::new(&shot.exposures[0].placed(), frame, false).change(frame, &in_pixels),
    }
}

/// Checks each image alone, in its fitted beam. Returns the doubts' costs, and the rms of the first
/// beam's relative variation.
fn check_alone(
    shot: &Shot<'_>,
    plates: &[Plate<'_>],
    best: (Layout, &[f32]),
    arena: &mut Arena<'_>,
) -> Result<(Costs, f64)> {
    let (mut costs, mut unevenness) = (Costs::default(), 0.0);
    for (image, (exposure, plate)) in shot.exposures.iter().zip(plates).enumerate() {
        let (frame, mut arena) = (plate.record.frame(), arena.lend());
        let flux = arena.take::<f32>(frame.pixels());
        outputs::beam(shot, best, image, plate, flux, &mut arena.lend());
        if image == 0 {
            let mean = |power: fn(f64) -> f64| {
                flux.iter().map(|&own| power(own.into())).sum::<f64>() / flux.len() as f64
            };
            unevenness =
                libm::sqrt((mean(|own| own * own) / mean(|own| own).squared() - 1.0).abs());
        }
        light(plate, flux);
        let images = Images { reference: Some(Array::over(flux, frame)), ..exposure.images() };
        exposure.check_alone(
            &images,
            &Maps::default(),
            shot.options.instruction_set,
            &mut costs,
            arena.rest(),
        )?;
    }
    Ok((costs, unevenness))
}

/// Multiplies a fitted beam by any reference.
fn light(plate: &Plate<'_>, flux: &mut [f32]) {
    if plate.record.has_reference != 0 {
        flux.iter_mut().zip(plate.reference).for_each(|(flux, given)| *flux *= given);
    }
}

fn write_beams(
    shot: &Shot<'_>,
    plates: &[Plate<'_>],
    best: (Layout, &[f32]),
    outputs: &Outputs<'_>,
    arena: &mut Arena<'_>,
) -> Result<()> {
    for (image, plate) in plates.iter().enumerate() {
        let (frame @ Frame { columns, .. }, mut arena) = (plate.record.frame(), arena.lend());
        let flux = arena.take::<f32>(frame.pixels());
        outputs::beam(shot, best, image, plate, flux, &mut arena);
        if image == 0 {
            let mean = flux.iter().map(|&own| f64::from(own)).sum::<f64>() / flux.len() as f64;
            put(outputs.maps.beam, frame, true, &|[row, column]| {
                f64::from(flux[row * columns + column]) / mean
            })?;
        }
        light(plate, flux);
        put(outputs.beams[image], frame, true, &|[row, column]| {
            f64::from(flux[row * columns + column]) * plate.record.gain
        })?;
    }
    Ok(())
}

/// A fit that fails is still written, and its report says so.
pub(crate) fn run(
    mut shot: Shot<'_>,
    outputs: &Outputs<'_>,
    control: &Control<'_>,
    arena: &mut Arena<'_>,
) -> Result<Found> {
    let isa = shot.options.instruction_set.checked()?;
    let mut arrays = Vec::<_, MAX_IMAGES>::new();
    for (image, exposure) in shot.exposures.iter().enumerate() {
        let (first, pixels) = (shot.records[0], shot.records[image].frame().pixels());
        let [counts, reference] = arena.several::<f32, 2>(pixels);
        exposure.load(
            &mut shot.records[image],
            &first,
            [counts, reference],
            arena.lend().several(pixels),
        )?;
        arrays.extend([[&*counts, &*reference]]);
    }
    let shot = &shot;
    outputs.check(shot)?;
    let plates: Vec<_, MAX_IMAGES> = shot
        .records
        .iter()
        .zip(arrays)
        .map(|(record, [counts, reference])| Plate { record, counts, reference })
        .collect();

    let mut layout = Layout::new(shot, shot.pitches().next().unwrap_or(1));
    let refits = f64::from(trials::OTHERS)
        + f64::from(shot.options.resamples.max(1)) / f64::from(TRIAL.rounds);
    let finer: f64 = layouts(shot)
        .skip(1)
        .map(|own| f64::from(layout.level.pitch / own.level.pitch).squared())
        .sum();
    let work = SEARCH.iter().map(|stage| stage.work()).sum::<f64>()
        + refits * TRIAL.work()
        + finer * REFINING.work();
    let mut search = Search { shot, isa, control, done: 0.0, work, evaluations: 0, misfit: 0.0 };
    let mut values = arena.take::<f32>(layout.count());
    values.fill(0.0);
    for stage in SEARCH {
        search.run(&plates, (layout, stage), search.freedom(stage.aim), values, arena)?;
    }
    let count = layout.level.nodes.pixels();
    let mut errors =
        Errors { level: layout.level, noise: arena.several(count), total: arena.take(count) };
    let mut moves =
        trials::run(&mut search, &plates, (layout, values), &mut errors, &mut arena.lend())?;
    for finer in layouts(shot).skip(1) {
        let refined = arena.take::<f32>(finer.count());
        refine((layout, values), finer, refined);
        (layout, values) = (finer, refined);
        search.run(&plates, (layout, REFINING), search.freedom(Aim::Late), values, arena)?;
    }

    let values = &*values;
    let measured = {
        let mut arena = arena.lend();
        let seen = arena.take(halved(layout.level).nodes.pixels());
        measure(&mut search.problem(&plates, (layout, REFINING), &mut arena), values, seen)
    };
    let mapped = f64::from(moves.total());
    moves.noise *= Scalar::sqrt(measured.noisier);
    errors
        .noise
        .iter_mut()
        .flat_map(|map| map.iter_mut())
        .for_each(|square| *square *= measured.noisier);
    let (alone, beam_unevenness) = check_alone(shot, &plates, (layout, values), arena)?;
    let unit = shot.units[0].abs();
    let deflection = f64::from(measured.rms) * unit / shot.exposures[0].setup.beam.rigidity().abs();
    let refitted = Refitted {
        unit,
        shape: shot.frame().shape(),
        chi_squared: &measured.chi_squared[..shot.count()],
        rms: measured.rms,
        rim: measured.rim,
        unseen: measured.unseen,
        moves,
        alone: &alone,
        angles: Angles {
            change: measured.change,
            is_corrected: !shot.options.paraxial,
            left: 0.0,
            deflection: deflection as f32,
        },
    };
    let diagnosis = refitted.verdict();
    let even = (diagnosis.budget.total.squared() - (mapped * unit).squared()).max(0.0);
    {
        let mut arena = arena.lend();
        let mut problem = search.problem(&plates, (layout, SHOWING), &mut arena);
        for writes in [false, true] {
            outputs.put_errors(shot, &errors, even, writes)?;
            for part in 0..layout.parts {
                outputs.put_field(
                    shot,
                    part,
                    (halved(layout.level), problem.displace(values, part)[1]),
                    writes,
                )?;
            }
        }
        problem.prepare(values);
        for ((camera, plate), array) in
            problem.cameras.iter_mut().zip(&plates).zip(outputs.predictions)
        {
            array
                .into_iter()
                .for_each(|array| predict(&mut camera.screen, plate, &shot.records[0], array));
        }
    }
    write_beams(shot, &plates, (layout, values), outputs, arena)?;

    let mut report = Report {
        done: true,
        progress: 1.0,
        converged: refitted.explains(),
        evaluations: search.evaluations,
        chi_squared: measured.chi_squared,
        gains: shot.records.map(|record| record.gain),
        beam_unevenness,
        close_energies: shot.count() > 1 && shot.is_close(),
        diagnosis,
        ..Report::default()
    };
    let mut strengths = [0.0; MAX_IMAGES];
    for (image, own) in strengths[..shot.count()].iter_mut().enumerate() {
        *own = strength(layout, values, image).into();
        report.shifts[image] = [0, 1]
            .map(|axis| (values[layout.own(image) + axis] * shot.records[image].zoom[axis]).into());
    }
    Ok(Found { report, strengths, moves })
}
