//! The two-energy test.

use super::misfit::Misfit;
use super::outcome::{Comparison, Verdict};
use super::separate::check_grids;
use crate::analysis::counts::Counts;
use crate::analysis::spectrum::{self, Patch};
use crate::array::workspace::{ALIGN, Arena, Need};
use crate::array::{Array, ArrayMut, Frame};
use crate::diagnose;
use crate::error::{ErrorKind, Result, ensure};
use crate::filter::counts::{largest, load_counts};
use crate::forward::mapping::{self, Inputs, Mapping};
use crate::numeric::{Precision, Scalar, Sum};
use crate::reconstruct::{self, FieldKind, Images, Maps, Reconstruction, flux, state};
use crate::remedy::{Motion, register};
use crate::setup::Setup;
use crate::verdict::Diagnosis;
use crate::verdict::pair::Observed;
use libm::sqrt;

const fn need(frame: Frame, options: &reconstruct::Options) -> Need {
    let predicting = mapping::need(frame, frame).reals(4, frame.pixels(), Precision::F64);
    state::need(frame, options).block(ALIGN, 1).or(predicting).reals(
        6,
        frame.pixels(),
        Precision::F64,
    )
}

/// The bytes of workspace for [`compare`] on images of `rows` by `columns`.
pub fn workspace_size(
    rows: usize,
    columns: usize,
    options: &reconstruct::Options,
) -> Result<usize> {
    need(Frame::new("image", rows, columns)?, options).bytes()
}

/// One image, and what it gives alone.
struct Side<'a> {
    setup: &'a Setup,
    images: &'a Images<'a>,
    rigidity: f64,
    deflection: [&'a mut [f64]; 2],
    variance: f64,
    analysed: Option<Array<'a>>,
}

impl Side<'_> {
    /// The shift that a unit of field gives.
    fn shift(&self) -> f64 {
        self.setup.lever_arm() / self.rigidity
    }

    /// Predicts this image, in its own units, from the other's field.
    fn predict(
        &self,
        other: &Self,
        (noise, patch): (&spectrum::Options, Patch),
        predicted: &mut [f64],
        arena: &mut Arena<'_>,
    ) -> Result<Misfit> {
        let frame = patch.whole;
        let [contrast, reference, weights, spare] = arena.several::<f64, 4>(frame.pixels());
        let mean = flux::load(
            self.images,
            frame,
            [&mut *contrast, &mut *reference],
            [&mut *weights, &mut *spare],
        )?
        .counts
        .mean;
        Counts::load(
            self.images,
            noise,
            patch,
            [&mut *contrast, &mut *reference, &mut *weights, spare],
        )?;
        if let Some(marks) = self.analysed {
            patch.keep_marked(marks, contrast);
            patch.keep_marked(marks, weights);
        }
        let scaled = |axis: usize| {
            Array::over(other.deflection[axis], frame).scaled(other.rigidity / self.rigidity)
        };
        let inputs = Inputs {
            deflection: [scaled(0)?, scaled(1)?],
            reference: Some(Array::over(reference, frame)),
        };
        let shares = mapping::spread(&Mapping::new(self.setup, [0.0; 2], &inputs, frame)?, arena)?;
        let scale = frame.pixels() as f64 / Sum::over(shares, |share| share).max(1e-9);
        predicted.iter_mut().zip(&*shares).for_each(|(value, share)| *value = share * scale * mean);
        for (to, from) in patch.places().enumerate() {
            shares[to] = (shares[from] * scale / reference[from].max(1e-9) - 1.0) * weights[to];
        }
        let inherited = other.variance * (self.shift() / other.shift()).squared();
        Ok(Misfit::new(patch.frame, [contrast, shares, weights], [self.variance, inherited]))
    }
}

/// The rms difference of the two deflections times their `factors`, over the rms of the larger.
fn difference(sides: &[Side<'_>; 2], patch: Patch, factors: [f64; 2]) -> f64 {
    let (mut difference, mut squares) = (0.0, [0.0; 2]);
    let columns = patch.whole.columns;
    let counts = |at: &usize| {
        sides[0].analysed.is_none_or(|marks| marks.get(&[at / columns, at % columns]) != 0.0)
    };
    for (axis, at) in patch.places().filter(counts).flat_map(|at| [(0, at), (1, at)]) {
        let [a, b] = [0, 1].map(|side| sides[side].deflection[axis][at] * factors[side]);
        difference += (a - b).squared();
        squares = [squares[0] + a * a, squares[1] + b * b];
    }
    sqrt(difference / squares[0].max(squares[1]).max(f64::MIN_POSITIVE))
}

/// Lays the image that is deflected more on its prediction, which comes from the safer field.
fn motion(
    sides: &[Side<'_>; 2],
    frame: Frame,
    predicted: [&[f64]; 2],
    arena: &mut Arena<'_>,
) -> Result<Option<Motion>> {
    let side = usize::from(sides[1].shift().abs() > sides[0].shift().abs());
    let (Side { setup, images, .. }, seen) = (&sides[side], arena.take::<f64>(frame.pixels()));
    load_counts("image", images.image, images.mask, frame, seen)?;
    let found = register::find(frame, setup.aspect(), [predicted[side], seen], arena);
    Ok(found.map(|motion| if side == 1 { motion } else { motion.inverse() }))
}

fn judge(found: &Comparison, sides: &[Side<'_>; 2], patch: Patch) -> Diagnosis {
    let stiffer = usize::from(sides[1].shift().abs() < sides[0].shift().abs());
    let levers = sides.each_ref().map(|side| side.setup.lever_arm());
    let radius = 0.5 * patch.whole.longest() as f64;
    let observed = Observed {
        images: [&found.images[stiffer], &found.images[1 - stiffer]],
        has_passed: found.verdict == Verdict::Consistent,
        has_failed: found.verdict == Verdict::Inconsistent,
        field_difference: found.field_difference,
        displacement_difference: difference(sides, patch, levers),
        moved: found.motion.map_or(0.0, |motion| motion.distance(radius)),
        region: [patch.first[0], patch.first[1], patch.frame.rows, patch.frame.columns],
    };
    observed.verdict()
}

/// The paper's two-energy test: reconstructs each image, predicts the other from it, and compares.
///
/// `noise` gives the gains and the region. `predictions`, if given, receive what each image
/// should have been, in its own units. To align the second image, undo the result's `motion` with
/// [`move_image`](crate::remedy::move_image) and compare again.
pub fn compare(
    setups: [&Setup; 2],
    options: &reconstruct::Options,
    noise: &spectrum::Options,
    images: [&Images<'_>; 2],
    predictions: [Option<ArrayMut<'_>>; 2],
    workspace: &mut [u8],
) -> Result<Comparison> {
    compare_within(setups, options, (noise, None), images, predictions, workspace)
}

/// [`compare`], over those pixels of the region that are marked as `analysed`.
pub(crate) fn compare_within(
    setups: [&Setup; 2],
    options: &reconstruct::Options,
    (noise, analysed): (&spectrum::Options, Option<Array<'_>>),
    images: [&Images<'_>; 2],
    predictions: [Option<ArrayMut<'_>>; 2],
    workspace: &mut [u8],
) -> Result<Comparison> {
    check_grids(setups)?;
    noise.validate()?;
    let (_, frame) = images[0].image.image("image")?;
    images[1].image.shaped("the second image", &frame.shape())?;
    let patch = noise.patch(frame)?;
    let analysed = analysed.map(|marks| marks.shaped("region", &frame.shape())).transpose()?;
    for output in predictions.iter().flatten() {
        output.reals("prediction", &frame.shape())?;
    }
    let rigidities = setups.map(|setup| match options.field_kind {
        FieldKind::Magnetic => setup.beam.rigidity(),
        FieldKind::Electric => setup.beam.electric_rigidity(),
    });
    let ratio = setups[0].lever_arm() * rigidities[1] / (setups[1].lever_arm() * rigidities[0]);
    let remedy = "the test needs beams that the field shifts by at least a tenth more or less; use other energies";
    ensure((ratio - 1.0).abs() > 0.09, ErrorKind::BadEnergy, "energy", remedy)?;

    let mut arena = Arena::new(workspace, need(frame, options))?;
    let mut sides = [0, 1].map(|side| Side {
        setup: setups[side],
        images: images[side],
        rigidity: rigidities[side],
        deflection: arena.several(frame.pixels()),
        variance: 0.0,
        analysed,
    });
    let [first, second] = arena.several::<f64, 2>(frame.pixels());
    let mut found = Comparison { converged: true, ..Comparison::default() };
    let checks = diagnose::Options {
        gain: noise.gain,
        reference_gain: noise.reference_gain,
        ..diagnose::Options::DEFAULT
    };
    for (Side { setup, images, deflection: [x, y], variance, .. }, diagnosis) in
        sides.iter_mut().zip(&mut found.images)
    {
        let mut run = Reconstruction::new(setup, options, images, arena.rest())?;
        run.advance(u32::MAX);
        run.finish(&Maps::deflection(ArrayMut::over(x, frame), ArrayMut::over(y, frame)))?;
        let report = run.diagnose(setup, &checks, images)?;
        found.converged &= report.converged;
        *diagnosis = report.diagnosis;
        *variance =
            Counts::load::<f64>(images, noise, patch, arena.lend().several(frame.pixels()))?
                .variance;
    }
    let misfits = [
        sides[0].predict(&sides[1], (noise, patch), first, &mut arena.lend())?,
        sides[1].predict(&sides[0], (noise, patch), second, &mut arena.lend())?,
    ];
    found.motion = motion(&sides, frame, [first, second], &mut arena)?;
    let outputs = || {
        predictions
            .iter()
            .zip([&*first, &*second])
            .filter_map(|(output, values)| Some(((*output)?, values)))
    };
    outputs().try_for_each(|(array, values)| array.holds("prediction", largest(values)))?;
    outputs().for_each(|(array, values)| array.put_all(frame, values, 1.0));

    found.misfit = misfits.map(Misfit::share);
    found.chi_squared = misfits.map(Misfit::chi_squared);
    found.field_difference = difference(&sides, patch, rigidities);
    found.verdict = if misfits.into_iter().any(Misfit::fails) {
        Verdict::Inconsistent
    } else if misfits.into_iter().all(Misfit::is_blind) {
        Verdict::Inconclusive
    } else {
        Verdict::Consistent
    };
    found.diagnosis = judge(&found, &sides, patch);
    Ok(found)
}
