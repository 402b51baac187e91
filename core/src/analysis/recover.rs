//! The one-call drivers: their arguments and their workspace.

use super::control::{Control, Gauge};
use super::options::{Options, Outputs, Report};
use super::resample::{self, Lanes};
use super::solver::{self, Solver};
use super::spectrum::{self, Patch};
use super::stages::Stages;
use super::wiener;
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::diagnose::{self, Noise};
use crate::error::{ErrorKind, Result, check, ensure};
use crate::numeric::workers::Workers;
use crate::numeric::{Scalar, with_precision};
use crate::reconstruct::{Images, Maps, state};
use crate::remedy;
use crate::setup::Setup;

/// The scratch of one reconstruction and its spectrum.
const fn scratch(frame: Frame, patch: Option<Patch>, options: &Options, opens: bool) -> Need {
    let solving = solver::need(frame, options, opens).1;
    let Some(patch) = patch else { return solving };
    let filtering = if options.wiener {
        wiener::need(frame, options.reconstruction.precision)
    } else {
        Need::NONE
    };
    let surveying = match options.symmetry {
        Some(_) => spectrum::surveying_need(patch, &options.spectrum()),
        None => Need::NONE,
    };
    solving.or(spectrum::need(patch, &options.spectrum()).and(filtering)).or(surveying)
}

/// `threads` is absent for [`run`], whose size is promised, and which has no room for strips.
const fn need(
    frame: Frame,
    patch: Option<Patch>,
    options: &Options,
    remedies: &remedy::Options<'_>,
    threads: Option<usize>,
) -> Need {
    let (mended, mending) = remedy::need(frame, remedies);
    let solving = solver::need(frame, options, remedies.open_boundary).0.and(scratch(
        frame,
        patch,
        options,
        remedies.open_boundary,
    ));
    let shared = match threads {
        Some(count) => {
            let lanes = solving
                .and(resample::lane_need(frame, options))
                .times(resample::lane_count(frame, options, count) - 1);
            lanes.and(Workers::need(
                frame,
                count,
                state::workers_need(frame, options.reconstruction.precision),
            ))
        }
        None => Need::NONE,
    };
    mended.and(mending.or(solving.and(resample::need(frame, options)).and(shared)))
}

/// The bytes of workspace for [`run`] on an image of `rows` by `columns`.
pub fn workspace_size(rows: usize, columns: usize, options: &Options) -> Result<usize> {
    let frame = Frame::new("image", rows, columns)?;
    need(frame, Some(options.spectrum.patch(frame)?), options, &remedy::Options::DEFAULT, None)
        .bytes()
}

/// Takes an image to a judged result. The set-up must have a depth.
pub fn run(
    setup: &Setup,
    options: &Options,
    images: &Images<'_>,
    maps: &Maps<'_>,
    outputs: &Outputs<'_>,
    workspace: &mut [u8],
) -> Result<Report> {
    images.image.image("image")?;
    setup.validate()?;
    check::depth(setup.depth)?;
    drive(setup, options, &remedy::Options::DEFAULT, images, (maps, outputs), None, workspace)
}

/// The bytes of workspace for [`recover`] on an image of `rows` by `columns`, with a depth or without,
/// on so many `threads`.
pub fn recover_workspace_size(
    rows: usize,
    columns: usize,
    options: &Options,
    remedies: &remedy::Options<'_>,
    threads: usize,
) -> Result<usize> {
    let frame = Frame::new("image", rows, columns)?;
    let options = &options.within(remedies);
    need(frame, options.spectrum.patch(frame).ok(), options, remedies, Some(threads)).bytes()
}

/// [`run`] with remedies, threads and progress. Without a depth it gives the field and its doubts,
/// but no spectrum.
#[allow(clippy::too_many_arguments, reason = "they are those of `run`, and two more")]
pub fn recover(
    setup: &Setup,
    options: &Options,
    remedies: &remedy::Options<'_>,
    images: &Images<'_>,
    maps: &Maps<'_>,
    outputs: &Outputs<'_>,
    control: &Control<'_>,
    workspace: &mut [u8],
) -> Result<Report> {
    drive(
        setup,
        &options.within(remedies),
        remedies,
        images,
        (maps, outputs),
        Some(control),
        workspace,
    )
}

fn drive(
    setup: &Setup,
    options: &Options,
    remedies: &remedy::Options<'_>,
    images: &Images<'_>,
    (maps, outputs): (&Maps<'_>, &Outputs<'_>),
    control: Option<&Control<'_>>,
    workspace: &mut [u8],
) -> Result<Report> {
    let frame = images.image.image("image")?.1;
    setup.validate()?;
    check::length_or_zero("high_pass", options.high_pass)?;
    let has_depth = setup.depth > 0.0;
    let patch = has_depth
        .then(|| spectrum::prepare(setup, &options.spectrum(), frame, &outputs.tables))
        .transpose()?;
    options.validate(has_depth)?;
    options.band(setup, frame)?;
    remedies.validate()?;
    let checks = diagnose::Options {
        gain: options.spectrum.gain,
        reference_gain: options.spectrum.reference_gain,
        source: options.source,
        beam_unevenness: remedies.beam_unevenness,
        beam_scale: remedies.beam_scale,
        clipped_share: remedies.clipped_share,
    };
    checks.validate()?;
    let remedy = "a stated edge deflection has opened it already; give one or the other";
    ensure(
        !remedies.open_boundary || images.edge_deflection.is_none(),
        ErrorKind::Unsupported,
        "boundary",
        remedy,
    )?;
    let remedy = "the field-free region measures the beam; give one or the other";
    for (name, value) in [
        ("high_pass", options.high_pass),
        ("beam_unevenness", remedies.beam_unevenness),
        ("beam_scale", remedies.beam_scale),
    ] {
        ensure(
            remedies.field_free.is_none() || value == 0.0,
            ErrorKind::Unsupported,
            name,
            remedy,
        )?;
    }
    maps.check(frame)?;
    outputs.check(options, frame, has_depth)?;
    spectrum::directions::check_spectrum(outputs.spectrum_2d, patch.map(|patch| patch.frame))?;
    let Control { threads, progress } = control.copied().unwrap_or_default();
    let mut arena = Arena::new(
        workspace,
        need(frame, patch, options, remedies, control.map(|_| threads.count())),
    )?;
    images.check(frame)?;
    remedies.analysed.map(|marks| marks.shaped("region", &frame.shape())).transpose()?;

    let isa = options.reconstruction.instruction_set.checked()?;
    let noise = Noise::measure(&checks, images, frame);
    let mended = remedy::mend(setup, remedies, (images, noise), isa, &mut arena)?;
    let mut options = *options;
    if remedies.mends() {
        // Mended images no longer show their gains by being whole numbers.
        options.spectrum.gain = if noise.counted { mended.noise.gain } else { 0.0 };
        options.spectrum.reference_gain =
            if checks.reference_gain > 0.0 { mended.noise.reference_gain } else { 0.0 };
    }
    let lanes = Lanes {
        threads,
        count: resample::lane_count(frame, &options, threads.count()),
        scratch: scratch(frame, patch, &options, remedies.open_boundary),
    };
    let gauge = Gauge { listener: progress, ..Gauge::SILENT };
    let stages = Stages {
        setup,
        checks: &checks,
        mended: &mended,
        maps,
        outputs,
        gauge,
        lanes,
        analysed: remedies.analysed.as_ref(),
    };
    with_precision!(options.reconstruction.precision, T => {
        let solver = &mut Solver::<T>::new(setup, &options, frame, remedies.open_boundary, &mut arena);
        if control.is_some() {
            solver.workers = Workers::new(frame, threads, state::workers_need(frame, T::PRECISION), &mut arena);
        }
        match patch {
            Some(patch) => stages.run(solver, patch, remedies.open_boundary, &mut arena),
            None => stages.run_plain(solver, &mut arena),
        }
    })
}
