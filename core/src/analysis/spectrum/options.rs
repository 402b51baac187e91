//! What a spectrum takes and gives.

use crate::array::{Array, ArrayMut, Frame};
use crate::error::{Error, ErrorKind, Result, check, ensure};
use crate::field::Lengths;
use crate::numeric::{InstructionSet, Precision, Real};
use crate::verdict::Caveats;

/// The fewest pixels along each side of an analysed region.
pub const MIN_SIDE: usize = 8;
/// The share of a shaped region's size over which its weight fades at its edge.
const FADING: f64 = 0.2;
/// The most bins, and the most rows of an autocorrelation function.
pub const MAX_BINS: usize = 4096;
/// The columns of [`Outputs::spectrum`].
pub const COLUMNS: usize = 6;

/// A taper that brings the data to zero at the region's edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Window {
    /// No taper.
    #[default]
    None,
    /// A raised cosine over the whole region.
    Hann,
    /// A raised cosine over the outer quarter at each edge.
    Tukey,
}

/// How the data are split into scales.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// `Fourier` for a given deflection or a window; otherwise modes that suit the boundary.
    #[default]
    Auto,
    /// Fourier modes, which are exact for periodic data.
    Fourier,
    /// Cosine modes, which mirror the data at the edges and so leak little.
    Cosine,
    /// The Δ-variance (Arévalo et al., 2012), which copes with masks at the price of resolution.
    /// It fills the bins; the totals come from cosine modes. It needs the `delta-variance` feature.
    DeltaVariance,
}

/// Choices for a spectrum.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The first row, the first column, the rows and the columns to analyse. A size of 0 runs to
    /// the edge.
    pub region: [usize; 4],
    /// The taper.
    pub window: Window,
    /// The method.
    pub method: Method,
    /// The bins between the region's lowest wavenumber and the grid's Nyquist one.
    pub bins: usize,
    /// Whether the bins are of equal width, rather than of equal ratio.
    pub linear_bins: bool,
    /// The wavenumbers over which the slope is fitted, in rad/m. A 0 picks that end of the
    /// resolved band: above the peak, above the noise, and over four pixels a wavelength
    /// (more at high contrast).
    pub band: [f64; 2],
    /// Whether the Poisson floor is subtracted.
    pub subtract_noise: bool,
    /// The image's value for one particle. With 0, whole numbers are taken as counts, and any
    /// other image as free of noise.
    pub gain: f64,
    /// The same for the reference, except that 0 always means free of noise.
    pub reference_gain: f64,
    /// σ of the field's Gaussian envelope, for [`Summary::b_rms_centre`].
    pub envelope: f64,
    /// The working precision.
    pub precision: Precision,
    /// The vector instructions.
    pub instruction_set: InstructionSet,
}

impl Options {
    /// The whole image in 24 logarithmic bins, with no window and the noise subtracted.
    pub const DEFAULT: Self = Self {
        region: [0; 4],
        window: Window::None,
        method: Method::Auto,
        bins: 24,
        linear_bins: false,
        band: [0.0; 2],
        subtract_noise: true,
        gain: 0.0,
        reference_gain: 0.0,
        envelope: 0.0,
        precision: Precision::DEFAULT,
        instruction_set: InstructionSet::Auto,
    };

    pub(crate) fn validate(&self) -> Result<()> {
        check::within("bins", self.bins as f64, 1.0..=MAX_BINS as f64, "give from 1 to 4096")?;
        let remedy = "give wavenumbers in rad/m, the second above the first, or 0";
        check::within("band", self.band[0], 0.0..=1e13, remedy)?;
        check::within(
            "band",
            self.band[1],
            if self.band[1] == 0.0 { 0.0 } else { self.band[0] }..=1e13,
            remedy,
        )?;
        check::gain("gain", self.gain)?;
        check::gain("reference_gain", self.reference_gain)?;
        let built = cfg!(feature = "delta-variance") || self.method != Method::DeltaVariance;
        ensure(built, ErrorKind::Unsupported, "method", "this build has no delta-variance")?;
        check::envelope(self.envelope)
    }

    /// The region within `frame`.
    pub(crate) const fn patch(&self, frame: Frame) -> Result<Patch> {
        let [row, column, rows, columns] = self.region;
        let rows = if rows == 0 { frame.rows.saturating_sub(row) } else { rows };
        let columns = if columns == 0 { frame.columns.saturating_sub(column) } else { columns };
        if row.saturating_add(rows) > frame.rows || column.saturating_add(columns) > frame.columns {
            return Err(Error::new(
                ErrorKind::ShapeMismatch,
                "region",
                "it must lie inside the image",
            ));
        }
        if rows < MIN_SIDE || columns < MIN_SIDE {
            let remedy = "it has too few pixels; a spectrum needs at least 8 along each side";
            let name = if matches!(self.region, [0, 0, 0, 0]) { "image" } else { "region" };
            return Err(Error::new(ErrorKind::TooFewPixels, name, remedy));
        }
        Ok(Patch { first: [row, column], frame: Frame { rows, columns }, whole: frame })
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// The analysed part of an image.
#[derive(Clone, Copy)]
pub(crate) struct Patch {
    /// Its first row and column.
    pub first: [usize; 2],
    pub frame: Frame,
    pub whole: Frame,
}

impl Patch {
    /// Zeroes the patch's values where `marks`, which has the whole image's shape, is zero.
    pub fn keep_marked<T: Real>(self, marks: Array<'_>, values: &mut [T]) {
        let marks = marks.raised(2);
        for ([row, column], value) in self.frame.indices().zip(values) {
            if marks.get(&[self.first[0] + row, self.first[1] + column]) == 0.0 {
                *value = T::ZERO;
            }
        }
    }

    /// Fades the patch's weights of 0 and 1 out towards the edge of what is marked. A sharp edge would
    /// spread the field's power to fine scales, which count most in B_rms.
    pub fn fade_to_marked<T: Real>(self, marks: Array<'_>, weights: &mut [T]) {
        let Frame { rows, columns } = self.frame;
        let weights = &mut weights[..rows * columns];
        let width = T::of(FADING) * T::count(rows.min(columns));
        // Each becomes its distance from the edge, with a minus sign if its pixel is dead.
        weights.iter_mut().for_each(|weight| *weight = width * (T::TWO * *weight - T::ONE));
        self.keep_marked(marks, weights);
        for _ in 0..2 {
            for (at, [row, column]) in self.frame.indices().enumerate() {
                let mut distance = weights[at].abs();
                for (up, left, step) in [(0, 1, 1.0), (1, 0, 1.0), (1, 1, 1.4), (1, -1, 1.4)] {
                    let beside = column.wrapping_add_signed(-left);
                    if row >= up && beside < columns {
                        let known = weights[(row - up) * columns + beside].abs();
                        distance = distance.min(known + T::of(step));
                    }
                }
                weights[at] = if weights[at] < T::ZERO { -distance } else { distance };
            }
            weights.reverse();
        }
        for weight in weights {
            let share = weight.max(T::ZERO) / width;
            *weight = share.squared() * (T::of(3.0) - T::TWO * share);
        }
    }

    /// The place of each of its pixels in the whole image.
    pub fn places(self) -> impl Iterator<Item = usize> {
        self.frame.indices().map(move |[row, column]| {
            (self.first[0] + row) * self.whole.columns + self.first[1] + column
        })
    }

    /// Moves its pixels to the front of an image.
    pub fn crop<T: Copy>(self, values: &mut [T]) {
        for row in 0..self.frame.rows {
            let start = (self.first[0] + row) * self.whole.columns + self.first[1];
            values.copy_within(start..start + self.frame.columns, row * self.frame.columns);
        }
    }
}

/// The tables of a spectrum, each optional.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Outputs<'a> {
    /// `[bins][6]`. The columns are: the mean k, in rad/m; S, in T²·m, which noise can leave
    /// negative; its standard error as an estimate of the ensemble's spectrum; the Poisson floor;
    /// the part of the error that is due to noise; and the number of modes. A bin with no modes
    /// is all zeros.
    pub spectrum: Option<ArrayMut<'a>>,
    /// `[n][2]`: r in metres, from 0 to half of the region's shorter side, and ⟨B(x)·B(x + r)⟩ in T².
    pub autocorrelation: Option<ArrayMut<'a>>,
}

impl Outputs<'_> {
    pub(crate) fn check(&self, options: &Options) -> Result<()> {
        if let Some(array) = &self.spectrum {
            array.reals("spectrum", &[options.bins, COLUMNS])?;
        }
        if let Some(array) = &self.autocorrelation {
            let (rows, remedy) =
                (array.table("autocorrelation", 2)?.1, "give it at most 4096 rows");
            ensure(rows <= MAX_BINS, ErrorKind::TooLarge, "autocorrelation", remedy)?;
            array.reals("autocorrelation", &[rows, 2])?;
        }
        Ok(())
    }
}

/// What a spectrum says of the field. It assumes a field that is isotropic.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// B_rms, in tesla; zero if no more than the noise was found.
    pub b_rms: f64,
    /// Its standard error from Poisson noise.
    pub b_rms_error: f64,
    /// Its scatter from one realisation of the field to another.
    pub b_rms_scatter: f64,
    /// The B_rms that the noise alone would give.
    pub b_rms_noise: f64,
    /// B_rms on the axis of the stated envelope.
    pub b_rms_centre: f64,
    /// P_rms / l_z: a lower bound on B_rms in every regime, isotropic or not.
    pub b_rms_bound: f64,
    /// l_B, l_Ψ and μ₀; zero where the noise hides them.
    pub lengths: Lengths,
    /// δθ = B_rms √(l_z l_B) / |R|, in radians.
    pub rms_angle: f64,
    /// The contrast parameter μ = L δθ / l_B.
    pub mu: f64,
    /// The slope of ln S against ln k.
    pub slope: f64,
    /// Its standard error.
    pub slope_error: f64,
    /// The bins that were fitted. With none, as where there is no power law, the slope and the
    /// band are zero.
    pub fitted_bins: usize,
    /// The wavenumbers that the fitted bins span, in rad/m.
    pub band: [f64; 2],
    /// Reasons to distrust the result.
    pub caveats: Caveats,
}
