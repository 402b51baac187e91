//! From an image and its reconstructed deflection to a judged spectrum.

use super::counts::Counts;
use super::regime::{Evidence, Regime, cliff_share};
use super::spectrum::measure::{Data, Measured};
use super::spectrum::modes::{Filters, Origin};
use super::spectrum::{self, Options, Outputs, Patch, Summary};
use crate::array::Array;
use crate::array::workspace::Arena;
use crate::caveats::Caveats;
use crate::error::Result;
use crate::filter::counts::rescale;
use crate::forward::gradient::Displacement;
use crate::numeric::{Real, with_precision};
use crate::reconstruct::Images;
use crate::setup::Setup;

/// A spectrum's summary, and how far to trust it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Assessment {
    /// B_rms and the rest.
    pub summary: Summary,
    /// The regime that the image appears to be in.
    pub regime: Regime,
    /// Why.
    pub evidence: Evidence,
    /// Whether caustics or diffusion are suspected, so that B_rms is only a lower bound.
    pub lower_bound: bool,
}

/// An image's spectrum, with what is needed to judge it.
pub(super) struct Study<'w, T> {
    pub measured: Measured<'w, T>,
    pub counts: Counts,
    /// The pixel widths in a unit of the measured displacement.
    pub scale: f64,
    evidence: Evidence,
}

/// What a [`Study`] is of.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a, T> {
    pub setup: &'a Setup,
    pub options: &'a Options,
    pub patch: Patch,
    pub filters: Filters<T>,
}

impl<T: Real> Subject<'_, T> {
    /// A `scale` from an earlier study keeps the two in the same units.
    pub fn study<'w>(
        &self,
        images: &Images<'_>,
        deflection: [Array<'_>; 2],
        scale: Option<f64>,
        arena: &mut Arena<'w>,
    ) -> Result<Study<'w, T>> {
        let Self { setup, options, patch, filters } = *self;
        let [x, y, weights, spare] = arena.several::<T, 4>(patch.whole.pixels());
        let counts =
            Counts::load(images, options, patch, [&mut *x, &mut *y, &mut *weights, spare])?;
        let cliff_share = cliff_share(patch.frame, x, weights, counts.variance);
        let angle = setup.pixel_angle();
        deflection[0].reader(1.0 / angle[0]).all(x);
        deflection[1].reader(1.0 / angle[1]).all(y);
        let evidence = Evidence {
            cliff_share,
            ..Evidence::gather(&counts, patch, Displacement { frame: patch.whole, x, y }, weights)
        };

        rescale(y, T::of(setup.aspect()));
        let (mut values, variance) = ([x, y], counts.variance * counts.share);
        values.iter_mut().for_each(|values| patch.crop(values));
        let own = spectrum::normalise(&mut values, patch.frame, variance);
        let scale = scale.unwrap_or(own);
        values.iter_mut().for_each(|values| rescale(values, T::of(own / scale)));
        // The reconstruction has filled the gaps, so every pixel counts.
        weights.fill(T::ONE);
        let closed = patch.frame == patch.whole && images.edge_deflection.is_none();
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
        Ok(Study { measured: data.measure(setup, options, arena)?, counts, scale, evidence })
    }

    pub fn judge(&self, study: &Study<'_, T>) -> Assessment {
        let mut summary = study.measured.summary(self.setup, self.options);
        let units = &study.measured.units;
        let regime = study.evidence.regime(&study.counts, &summary, units.side * units.length);
        let lower_bound = regime >= Regime::Caustic;
        summary.caveats =
            summary.caveats | study.counts.caveats | Caveats::STRONG_FOCUSING.when(lower_bound);
        Assessment { summary, regime, evidence: study.evidence, lower_bound }
    }
}

/// Judges a deflection that was reconstructed from `images`: its spectrum less the Poisson floor,
/// B_rms and the regime. The workspace is that of [`spectrum::workspace_size`], which is small
/// enough for firmware to reuse the reconstruction's.
pub fn assess(
    setup: &Setup,
    options: &Options,
    images: &Images<'_>,
    deflection: [Array<'_>; 2],
    outputs: &Outputs<'_>,
    workspace: &mut [u8],
) -> Result<Assessment> {
    with_precision!(options.precision, T => {
        let (deflection, frame) = Array::pair::<T>(deflection)?;
        let (patch, outputs) = spectrum::prepare(setup, options, frame, outputs)?;
        let mut arena = Arena::new(workspace, spectrum::need(patch, options))?;
        let subject = Subject::<T> { setup, options, patch, filters: Filters::NONE };
        let study = subject.study(images, deflection, None, &mut arena)?;
        let Measured { bins, units, .. } = &study.measured;
        bins.fits(&outputs, units)?;
        bins.write(&outputs, units);
        Ok(subject.judge(&study))
    })
}
