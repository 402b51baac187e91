//! The verdict on a field from one image.

use super::angles::Angles;
use super::diagnosis::Diagnosis;
use super::doubt::Kind;
use super::findings::Findings;
use super::findings::Standing::{self, Excused, Measured, Rough};
use super::folds::Folds;
use super::limits::{MATTERS, MOST_TAKEN};
use crate::numeric::Scalar;

/// A displacement along the rim of under this share of the rms is only a field's dying tail. Those
/// of sound turbulence reach 0.13, and cost under the second share of themselves.
const TAIL: f32 = 0.15;
const TAIL_COST: f32 = 0.4;
/// A flaw that explains this share of what was seen leaves no need for another.
pub(crate) const EXPLAINS: f32 = 0.6;
/// Flaws that make up this share of the result can mimic even the sure signs of folds.
const MIMICS_FOLDS: f32 = 0.9;
/// Saturation that displaces by this share of a suspected flaw is the likelier cause of it.
const SATURATION_EXPLAINS: f32 = 0.3;
/// The share of the field that a blur takes, over (σk)², after deblurring and without it. The
/// first is measured on random scenes. The second is larger because the contrast hides the finest detail.
const BLUR_LOSS: [f32; 2] = [1.2, 2.0];
/// The same for the pixels themselves, over k²: their own width and the solver's interpolation.
const PIXEL_LOSS: f32 = 0.25;
/// A sharp focus raises k without losing as much, so that loss is held under [`MATTERS`].
const MOST_PIXEL_LOSS: f32 = 0.08;

/// How an image belies the beam that was estimated from its field-free region. Each is the rms
/// displacement that it stands for, in pixel widths.
#[derive(Clone, Copy, Default)]
pub(crate) struct Misfit {
    /// Flux has crossed the region, so the field reaches into it.
    pub tail: f32,
    /// The beam does not carry on smoothly from the region.
    pub seam: f32,
}

/// What the checks have measured. Displacements are rms values in pixel widths.
#[derive(Clone, Copy)]
pub(crate) struct Observed {
    /// The field that displaces by a pixel's width.
    pub unit: f64,
    /// The result's displacement, and the image's contrast less its noise.
    pub rms: f32,
    pub contrast: f32,
    pub folds: Folds,
    pub noise: f32,
    /// The displacement from a beam whose unevenness was stated or estimated.
    pub known_beam: f32,
    pub misfit: Misfit,
    /// What the rim puts down to the beam and to the edge.
    pub rim_beam: f32,
    pub rim_edge: f32,
    /// What opening the boundary took out, if it was opened.
    pub opened: Option<f32>,
    /// What a high-pass filter took out.
    pub filtered: f32,
    pub misalignment: f32,
    pub shadow: f32,
    pub defects: f32,
    /// Whether only the balance of the flux speaks for those two.
    pub flaws_suspected: bool,
    /// The error from filling in the pixels that were cleaned.
    pub filled: f32,
    /// The displacement from saturation, and the share of the field that it cuts off.
    pub saturation: f32,
    pub saturated_share: f32,
    /// The displacement of whichever flaw of the detector shifts the rim most.
    pub stray: f32,
    /// The standard deviation of the source's blur, and whether that was removed.
    pub source_blur: f32,
    pub is_deblurred: bool,
    /// The variance by which the solver blurred the images, and the shadow flux that it added.
    pub softened: f32,
    pub shadow_flux: f32,
    /// The solver's residual, if it did not converge.
    pub unconverged: Option<f32>,
    /// Whether the contrast was taken as linear in the field, and is too strong for that.
    pub is_overdriven: bool,
    pub angles: Angles,
}

impl Observed {
    pub(super) fn share(&self, displacement: f32) -> f32 {
        (displacement / self.scale()).min(1e12)
    }

    /// The rms, kept above zero so that an even image still has a budget.
    fn scale(&self) -> f32 {
        self.rms.max(1e-12)
    }

    /// The cost of folds, unless flaws make up most of the result, and so press the map too.
    fn fold_cost(&self, beam: f32) -> f32 {
        let most = if self.folds.are_sure() { MIMICS_FOLDS } else { EXPLAINS };
        if self.share(beam.max(self.stray).max(self.noise)) > most {
            0.0
        } else {
            self.folds.cost()
        }
    }

    /// What spoils every scale of the field alike. `beam` is the displacement from the beam.
    pub(super) fn common(&self, beam: f32) -> Findings {
        let mut findings = Findings::new(f64::from(self.scale()) * self.unit);
        let folds = self.fold_cost(beam);
        findings.add(Kind::Caustics, folds, Rough);
        findings.add(Kind::Noise, self.share(self.noise).max(f32::from(self.rms == 0.0)), Measured);
        findings.add(Kind::Defects, self.share(self.filled), Measured);
        findings.add(Kind::Alignment, self.share(self.misalignment), Rough);
        for (kind, displacement) in [(Kind::Shadow, self.shadow), (Kind::Defects, self.defects)] {
            let cost = self.share(displacement);
            let is_explained =
                self.saturation > SATURATION_EXPLAINS * displacement || cost <= folds;
            findings.add(
                kind,
                cost,
                if self.flaws_suspected && is_explained { Excused } else { Rough },
            );
        }
        findings.add(
            Kind::Saturation,
            self.share(self.saturation).max(self.saturated_share),
            Rough,
        );

        let blurred = |variance: f32, loss: f32| {
            (loss * variance * self.folds.wavenumber.squared()).min(MOST_TAKEN)
        };
        let source_loss = BLUR_LOSS[usize::from(!self.is_deblurred)];
        findings.add(Kind::Blur, blurred(self.source_blur.squared(), source_loss), Rough);
        findings.add(Kind::Blur, blurred(self.softened, BLUR_LOSS[1]), Rough);
        findings.add_own_error(blurred(1.0, PIXEL_LOSS).min(MOST_PIXEL_LOSS));

        findings.add(Kind::Convergence, self.shadow_flux / (1.0 + self.shadow_flux), Rough);
        if let Some(residual) = self.unconverged {
            findings.add(
                Kind::Convergence,
                (residual / self.contrast.max(1e-6)).max(MATTERS),
                Rough,
            );
        }
        if self.is_overdriven {
            findings.add(Kind::Convergence, self.contrast.clamp(MATTERS, MOST_TAKEN), Rough);
        }
        self.angles.judge(&mut findings);
        findings
    }

    /// The verdict on the whole field. `place` gives the region in which a kind of doubt shows.
    pub fn verdict(&self, place: &dyn Fn(Kind) -> [usize; 4]) -> Diagnosis {
        // The result holds the errors that the rim shows, so none is larger than it.
        let rim_beam = self.rim_beam.min(self.rms);
        let beam = self.known_beam.max(rim_beam);
        let mut findings = self.common(beam);
        // A folded beam scatters protons across the edge, and leaves marks that look like flaws.
        let folds = self.fold_cost(beam);
        let unless_folded = |cost: f32| -> Standing { if cost > folds { Rough } else { Excused } };

        findings.add(Kind::Beam, self.share(self.known_beam), Measured);
        let (shown, known) = (self.share(rim_beam), self.share(self.known_beam));
        if shown > known {
            let standing = if known >= MATTERS { Rough } else { unless_folded(shown) };
            findings.add(Kind::Beam, shown, standing);
        }
        findings.add(Kind::Beam, self.share(self.misfit.seam).min(MOST_TAKEN), Rough);
        findings.add_missing(Kind::Beam, self.share(self.filtered));

        let edge = self.share(self.opened.unwrap_or(self.rim_edge.min(self.rms)));
        let edge = if edge > TAIL { edge } else { TAIL_COST * edge };
        findings.add(Kind::Edge, edge, unless_folded(edge.min(MOST_TAKEN + 0.05)));
        findings.add(Kind::Edge, self.share(self.misfit.tail), Rough);

        let mut diagnosis = findings.verdict(place);
        diagnosis.field_rms = f64::from(self.rms) * self.unit;
        diagnosis.filtered_field = f64::from(self.filtered) * self.unit;
        diagnosis
    }
}
