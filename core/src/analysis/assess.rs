//! From an image and its reconstructed deflection to a judged spectrum.

use super::assessment::Assessment;
use super::control::Gauge;
use super::counts::Counts;
use super::evidence::cliff_share;
use super::solver::{Solution, Solver};
use super::spectrum::data::Data;
use super::spectrum::directions::{Anisotropy, Asked};
use super::spectrum::measure::Measured;
use super::spectrum::modes::{Filters, Origin, stagger};
use super::spectrum::{self, Options, Outputs, Patch};
use crate::array::workspace::Arena;
use crate::array::{Array, Frame};
use crate::error::Result;
use crate::filter::counts::rescale;
use crate::forward::gradient::Displacement;
use crate::numeric::{Real, with_precision};
use crate::reconstruct::{self, Images};
use crate::setup::Setup;
use crate::setup::rays::Rays;
use crate::verdict::{Caveats, Evidence, Regime};

/// An image's spectrum, with what is needed to judge it.
pub(super) struct Study<'w, T> {
    pub measured: Measured<'w, T>,
    pub counts: Counts,
    /// The pixel widths in a unit of the measured displacement.
    pub scale: f64,
    pub evidence: Evidence,
    pub filters: Filters<T>,
    pub anisotropy: Option<Anisotropy>,
}

/// What a [`Study`] is of.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a, T> {
    pub setup: &'a Setup,
    pub options: &'a Options,
    pub patch: Patch,
    pub filters: Filters<T>,
    /// The rays whose slopes the field is corrected for.
    pub rays: Rays,
    /// Whether the deflection came from the inverse map, and so was interpolated.
    pub inverted: bool,
    /// Whether the boundary was opened, and the share of the pixels whose noise reaches the field.
    pub opened: bool,
    pub noisy_share: f32,
    /// Non-zero marks the pixels of the patch that count, unless all do.
    pub analysed: Option<&'a Array<'a>>,
}

impl<T: Real> Subject<'_, T> {
    /// Reconstructs and studies one image. A `scale` from an earlier study keeps the two in the
    /// same units.
    pub fn solve<'s, 'w>(
        &self,
        solver: &'s mut Solver<'_, '_, T>,
        images: &Images<'s>,
        (scale, asked, gauge): (Option<f64>, Option<Asked<'_>>, Gauge<'_>),
        arena: &mut Arena<'w>,
    ) -> Result<(Solution<'s>, Study<'w, T>)> {
        let mut solution = solver.solve(images, gauge, arena)?;
        // The noise is that of the raw counts, in the beam that was assumed.
        let raw = Images { reference: solution.reference, ..*images };
        let (mut data, counts, evidence) = solution.run.edit(|[x, y]: [&mut [T]; 2]| {
            let ([across, up], frame) = (self.setup.pixel_angle(), self.patch.whole);
            let deflection =
                [Array::over(x, frame).scaled(across)?, Array::over(y, frame).scaled(up)?];
            self.gather(&raw, &deflection, scale, arena)
        })?;
        if let Some(marks) = self.analysed {
            self.patch.fade_to_marked(*marks, data.weights);
            data.closed = false;
        }
        let (scale, filters) = (data.scale, data.filters);
        let (subtracts, isa) =
            (self.options.subtract_noise, self.options.instruction_set.checked()?);
        let survey = asked.map(|asked| data.survey(self.setup, asked, subtracts, isa, arena));
        let measured = data.measure(self.setup, self.options, arena)?;
        let anisotropy =
            survey.map(|own| own.anisotropy(self.setup, measured.noise_square.double()));
        Ok((solution, Study { measured, counts, scale, evidence, filters, anisotropy }))
    }

    // Here and below, separate frames and borrowed results keep the stack within what firmware allows.
    #[inline(never)]
    fn gather<'w>(
        &self,
        images: &Images<'_>,
        deflection: &[Array<'_>; 2],
        scale: Option<f64>,
        arena: &mut Arena<'w>,
    ) -> Result<(Data<'w, T>, Counts, Evidence)> {
        let Self {
            setup, options, patch, mut filters, rays, inverted, opened, noisy_share, ..
        } = *self;
        let [x, y, weights, spare] = arena.several::<T, 4>(patch.whole.pixels());
        let counts =
            Counts::load(images, options, patch, [&mut *x, &mut *y, &mut *weights, spare])?;
        let cliff_share = cliff_share(patch.frame, x, weights, counts.variance);
        let angle = setup.pixel_angle();
        deflection[0].raised(2).reader(1.0 / angle[0]).all(x);
        deflection[1].raised(2).reader(1.0 / angle[1]).all(y);
        let evidence = Evidence {
            cliff_share,
            ..Evidence::gather(&counts, patch, Displacement { frame: patch.whole, x, y }, weights)
        };

        let mut variance = counts.variance * counts.share * f64::from(noisy_share);
        // What is left by unbending each pixel alone adds to a spectrum only in its square.
        if rays.are_oblique() && (Displacement { frame: patch.whole, x, y }).change(&rays).matters()
        {
            rays.unbend(patch.whole.columns, [&mut *x, &mut *y]);
            variance *= f64::from(rays.noise_kept(patch.whole));
        }
        let mut values = [x, y];
        for (values, own) in values.iter_mut().zip(&mut filters.stagger) {
            patch.crop(values);
            *own = if inverted { stagger(&values[..patch.frame.pixels()]) } else { T::ZERO };
        }
        rescale(values[1], T::of(setup.aspect()));
        let own = spectrum::normalise(&mut values, patch.frame, variance);
        let scale = scale.unwrap_or(own);
        values.iter_mut().for_each(|values| rescale(values, T::of(own / scale)));
        // The reconstruction has filled the gaps, so every pixel counts.
        weights.fill(T::ONE);
        let closed = patch.frame == patch.whole && images.edge_deflection.is_none() && !opened;
        let data = Data {
            frame: patch.frame,
            values,
            weights,
            scale,
            variance,
            contrast: counts.contrast,
            origin: Origin::Reconstructed,
            closed,
            filters,
        };
        Ok((data, counts, evidence))
    }

    #[inline(never)]
    pub fn judge(
        &self,
        measured: &Measured<'_, T>,
        counts: &Counts,
        evidence: &Evidence,
    ) -> Assessment {
        let mut summary = measured.summary(self.setup, self.options);
        let units = &measured.units;
        let lengths = units.side * units.length / summary.lengths.correlation_length.max(1e-30);
        let regime = evidence.regime(lengths, summary.mu);
        let lower_bound = regime >= Regime::Caustic;
        summary.caveats =
            summary.caveats | counts.caveats | Caveats::STRONG_FOCUSING.when(lower_bound);
        Assessment { summary, regime, evidence: *evidence, lower_bound }
    }
}

#[inline(never)]
fn frame_of<T: Real>(deflection: &[Array<'_>; 2]) -> Result<Frame> {
    Ok(Array::pair::<T>(*deflection)?.1)
}

/// Judges a deflection that was reconstructed from `images`: its spectrum less the Poisson floor,
/// B_rms and the regime. The workspace is that of [`spectrum::workspace_size`], which is small
/// enough for firmware to reuse the reconstruction's.
#[inline(never)]
pub fn assess(
    setup: &Setup,
    options: &Options,
    images: &Images<'_>,
    deflection: [Array<'_>; 2],
    outputs: &Outputs<'_>,
    workspace: &mut [u8],
) -> Result<Assessment> {
    with_precision!(options.precision, T => {
        let patch = spectrum::prepare(setup, options, frame_of::<T>(&deflection)?, outputs)?;
        let mut arena = Arena::new(workspace, spectrum::need(patch, options))?;
        let rays = reconstruct::Options::DEFAULT.rays(setup, patch.whole);
        let subject = Subject::<T> { setup, options, patch, filters: Filters::NONE, rays, inverted: true, opened: false, noisy_share: 1.0, analysed: None };
        let mut gathered = subject.gather(images, &deflection, None, &mut arena);
        let (data, counts, evidence) = gathered.as_mut().map_err(|error| *error)?;
        let measured = data.measure(setup, options, &mut arena);
        let measured = measured.as_ref().map_err(|error| *error)?;
        measured.bins.fits(outputs, &measured.units)?;
        measured.bins.write(outputs, &measured.units);
        Ok(subject.judge(measured, counts, evidence))
    })
}
