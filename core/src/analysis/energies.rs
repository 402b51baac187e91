//! What two images of one field at different energies can show.

use super::counts::Counts;
use super::spectrum;
use crate::array::workspace::{ALIGN, Arena, Need};
use crate::array::{Array, ArrayMut, Frame};
use crate::error::{ErrorKind, Result, check, ensure};
use crate::forward::mapping::{self, Inputs, Mapping};
use crate::numeric::{Precision, Real, Sum};
use crate::reconstruct::{self, FieldKind, Images, Maps, flux, state};
use crate::setup::Setup;
use libm::sqrt;

/// A pair passes when neither prediction misses by more than this share of the contrast.
const TOLERATED_MISFIT: f64 = 0.2;
/// Pixels along a side of the blocks that are compared. Smaller ones would show the
/// reconstruction's own smoothing.
const BLOCK: usize = 4;

/// The outcome of the two-energy test.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The contrast is too near the noise to tell.
    #[default]
    Inconclusive,
    /// Each image predicts the other.
    Consistent,
    /// They disagree.
    Inconsistent,
}

impl Verdict {
    /// A short name, fit for a key or a label.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Inconclusive => "inconclusive",
            Self::Consistent => "consistent",
            Self::Inconsistent => "inconsistent",
        }
    }

    /// What it means.
    pub const fn sentence(self) -> &'static str {
        match self {
            Self::Inconclusive => {
                "The contrast is too near the noise for either image to test the other."
            }
            Self::Consistent => {
                "Each image predicts the other, so neither has caustics at the resolved scales and the field is recovered."
            }
            Self::Inconsistent => {
                "The images do not predict each other: one has caustics, the field changed between them, or it has both electric and magnetic parts."
            }
        }
    }
}

/// The result of [`compare`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The verdict.
    pub verdict: Verdict,
    /// For each image, the rms error of its prediction over its rms contrast, both less the noise.
    pub misfit: [f64; 2],
    /// The rms difference of the two reconstructed fields, over the rms of the stronger.
    pub field_difference: f64,
    /// Whether both reconstructions converged.
    pub converged: bool,
}

const fn compare_need(frame: Frame, options: &reconstruct::Options) -> Need {
    let scratch = state::need(frame, options)
        .block(ALIGN, 1)
        .or(mapping::need(frame, frame).reals(4, frame.pixels(), Precision::F64));
    scratch.reals(6, frame.pixels(), Precision::F64)
}

/// The bytes of workspace for [`compare`] on images of `rows` by `columns`.
pub fn workspace_size(
    rows: usize,
    columns: usize,
    options: &reconstruct::Options,
) -> Result<usize> {
    compare_need(Frame::new("image", rows, columns)?, options).bytes()
}

fn check_grids([first, second]: [&Setup; 2]) -> Result<()> {
    first.validate()?;
    second.validate()?;
    let remedy = "both images must have the same pixels in the object plane";
    (0..2).try_for_each(|axis| {
        check::within(
            "the ratio of the object-plane pixels",
            first.object_pixel()[axis] / second.object_pixel()[axis],
            0.999..=1.001,
            remedy,
        )
    })
}

/// The paper's two-energy test: reconstructs each image, predicts the other from it, and compares.
///
/// `noise` gives the gains and the region. `predictions`, if given, receive what each image
/// should have been, in its own units.
pub fn compare(
    setups: [&Setup; 2],
    options: &reconstruct::Options,
    noise: &spectrum::Options,
    images: [&Images<'_>; 2],
    predictions: [Option<ArrayMut<'_>>; 2],
    workspace: &mut [u8],
) -> Result<Comparison> {
    check_grids(setups)?;
    noise.validate()?;
    let (_, frame) = images[0].image.image("image")?;
    images[1].image.shaped("the second image", &frame.shape())?;
    let patch = noise.patch(frame)?;
    let mut outputs = predictions;
    for output in &mut outputs {
        *output = output.map(|array| array.reals("prediction", &frame.shape())).transpose()?;
    }
    let rigidity = |setup: &Setup| match options.field_kind {
        FieldKind::Magnetic => setup.beam.rigidity(),
        FieldKind::Electric => setup.beam.electric_rigidity(),
    };
    let shifts = setups.map(|setup| setup.lever_arm() / rigidity(setup));
    let remedy = "the test needs beams that the field shifts by at least a tenth more or less; use other energies";
    ensure((shifts[0] / shifts[1] - 1.0).abs() > 0.09, ErrorKind::BadEnergy, "energy", remedy)?;

    let mut arena = Arena::new(workspace, compare_need(frame, options))?;
    let mut found = [(); 2].map(|()| arena.several::<f64, 2>(frame.pixels()));
    let predicted = arena.several::<f64, 2>(frame.pixels());
    let (mut converged, mut variances) = (true, [0.0; 2]);
    for (side, [x, y]) in found.iter_mut().enumerate() {
        let maps = Maps::deflection(ArrayMut::over(x, frame), ArrayMut::over(y, frame));
        converged &=
            reconstruct::run(setups[side], options, images[side], &maps, arena.rest())?.converged;
        variances[side] =
            Counts::load::<f64>(images[side], noise, patch, arena.lend().several(frame.pixels()))?
                .variance;
    }

    let (mut misfit, mut doubt) = ([0.0; 2], [0.0; 2]);
    for (side, other) in [(0, 1), (1, 0)] {
        let mut arena = arena.lend();
        let [contrast, reference, weights, spare] = arena.several::<f64, 4>(frame.pixels());
        let mean = flux::load(
            images[side],
            frame,
            [&mut *contrast, &mut *reference],
            [&mut *weights, &mut *spare],
        )?
        .counts
        .mean;
        Counts::load(
            images[side],
            noise,
            patch,
            [&mut *contrast, &mut *reference, &mut *weights, spare],
        )?;
        let ratio = rigidity(setups[other]) / rigidity(setups[side]);
        let deflection = [
            Array::over(found[other][0], frame).scaled(ratio)?,
            Array::over(found[other][1], frame).scaled(ratio)?,
        ];
        let inputs = Inputs { deflection, reference: Some(Array::over(reference, frame)) };
        let shares =
            mapping::spread(&Mapping::new(setups[side], [0.0; 2], &inputs, frame)?, &mut arena)?;
        let scale = frame.pixels() as f64 / Sum::over(shares, |share| share).max(1e-9);
        predicted[side]
            .iter_mut()
            .zip(&*shares)
            .for_each(|(value, share)| *value = share * scale * mean);
        for (to, from) in patch.places().enumerate() {
            shares[to] = (shares[from] * scale / reference[from].max(1e-9) - 1.0) * weights[to];
        }
        let inherited = variances[other] * (shifts[side] / shifts[other]).squared();
        (misfit[side], doubt[side]) =
            block_misfit(patch.frame, [contrast, shares, weights], [variances[side], inherited]);
    }
    for (output, values) in outputs.iter().zip(&predicted) {
        output.map_or(Ok(()), |array| {
            array.holds("prediction", crate::filter::counts::largest(values))
        })?;
    }
    outputs.iter().zip(&predicted).for_each(|(output, values)| {
        output.iter().for_each(|array| array.put_all(frame, values, 1.0))
    });

    let (mut difference, mut squares) = (0.0, [0.0; 2]);
    for (axis, at) in patch.places().flat_map(|at| [(0, at), (1, at)]) {
        let [a, b] = [0, 1].map(|side| found[side][axis][at] * rigidity(setups[side]));
        (difference, squares) =
            (difference + (a - b).squared(), [squares[0] + a * a, squares[1] + b * b]);
    }
    let limit = TOLERATED_MISFIT.squared();
    let verdict = if (0..2).any(|side| misfit[side].squared() > limit + doubt[side]) {
        Verdict::Inconsistent
    } else if doubt[0].min(doubt[1]) < limit {
        Verdict::Consistent
    } else {
        Verdict::Inconclusive
    };
    let field_difference = sqrt(difference / squares[0].max(squares[1]).max(f64::MIN_POSITIVE));
    Ok(Comparison { verdict, misfit, field_difference, converged })
}

/// The relative misfit over blocks, and how far noise may have moved its square. `variances` are
/// those of one pixel's seen and predicted contrast.
fn block_misfit(
    frame: Frame,
    [seen, predicted, weights]: [&[f64]; 3],
    variances: [f64; 2],
) -> (f64, f64) {
    let (mut error, mut signal, mut pixels, mut blocks) = (0.0, 0.0, 0.0, 0.0);
    for [row, column] in
        (Frame { rows: frame.rows / BLOCK, columns: frame.columns / BLOCK }).indices()
    {
        let places = || {
            (Frame { rows: BLOCK, columns: BLOCK })
                .indices()
                .map(|[j, i]| (row * BLOCK + j) * frame.columns + column * BLOCK + i)
        };
        let [seen, predicted, weight] =
            [seen, predicted, weights].map(|values| places().map(|at| values[at]).sum::<f64>());
        (error, signal) = (error + (seen - predicted).squared(), signal + seen * seen);
        (pixels, blocks) = (pixels + weight, blocks + f64::from(u8::from(weight > 0.0)));
    }
    let (noise, signal) = (pixels * (variances[0] + variances[1]), signal - pixels * variances[0]);
    if signal <= 1e-20 {
        return (0.0, f64::MAX);
    }
    // Three standard errors of the noise's own sum, and a margin for how it passes the solver.
    let doubt = noise * 3.0 * sqrt(2.0 / blocks) + 0.5 * pixels * variances[1];
    (sqrt((error - noise).max(0.0) / signal), doubt / signal)
}

/// The outputs of [`separate`], in the deflections' shape.
#[derive(Clone, Copy, Debug)]
pub struct Parts<'a> {
    /// ∫B dz along x and y, in T·m.
    pub magnetic: [ArrayMut<'a>; 2],
    /// ∫E dz along x and y, in volts.
    pub electric: [ArrayMut<'a>; 2],
}

/// Splits two deflections of one object into its magnetic and electric parts, which scale as
/// 1/p and 1/pv. Returns the factor by which that magnifies the deflections' errors.
pub fn separate(
    setups: [&Setup; 2],
    deflections: [[Array<'_>; 2]; 2],
    parts: &Parts<'_>,
) -> Result<f64> {
    check_grids(setups)?;
    let ((first, frame), (second, _)) =
        (Array::pair::<f64>(deflections[0])?, Array::pair::<f64>(deflections[1])?);
    second[0].shaped("the second deflection", &frame.shape())?;
    let (speeds, rigidities) =
        (setups.map(|setup| setup.beam.speed()), setups.map(|setup| setup.beam.rigidity()));
    let remedy = "the two beams' speeds must differ by at least 2 %";
    ensure((speeds[0] / speeds[1] - 1.0).abs() > 0.02, ErrorKind::BadEnergy, "energy", remedy)?;
    // R α = ẑ × P + Q/v for each beam.
    let solve = |index: [usize; 2]| {
        let pushes = [0, 1].map(|axis| {
            [first[axis].get(&index) * rigidities[0], second[axis].get(&index) * rigidities[1]]
        });
        let electric = pushes.map(|[a, b]| (a - b) / (1.0 / speeds[0] - 1.0 / speeds[1]));
        let [x, y] = [0, 1].map(|axis| pushes[axis][0] - electric[axis] / speeds[0]);
        [y, -x, electric[0], electric[1]]
    };
    let peaks = frame
        .indices()
        .map(solve)
        .fold([0.0f64; 4], |peaks, values| [0, 1, 2, 3].map(|i| peaks[i].max(values[i].abs())));
    let mut outputs = [parts.magnetic[0], parts.magnetic[1], parts.electric[0], parts.electric[1]];
    for ((output, name), peak) in
        outputs.iter_mut().zip(["magnetic_x", "magnetic_y", "electric_x", "electric_y"]).zip(peaks)
    {
        *output = output.reals(name, &frame.shape())?;
        output.holds(name, peak)?;
    }
    for index in frame.indices() {
        outputs.iter().zip(solve(index)).for_each(|(output, value)| output.set(&index, value));
    }
    Ok(libm::hypot(speeds[0], speeds[1]) / (speeds[0] - speeds[1]).abs())
}
