//! The verdict on the part of a field that lies in a band of scales.

use super::diagnosis::Diagnosis;
use super::doubt::Kind;
use super::findings::Standing::Measured;
use super::image::Observed;

/// About this share of a band's error from the beam is false field. The rest is true field that is missing.
const FALSE_SHARE: f32 = 0.5;

/// The errors that a band has of its own, as rms displacements in pixel widths.
#[derive(Clone, Copy)]
pub(crate) struct Errors {
    pub noise: f32,
    /// From the scales near the band's end, which the beam and the field share.
    pub beam: f32,
    pub edge: f32,
}

/// What may be said of the field below a length.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BandReport {
    /// The length, in metres in the object plane. A wave of this length is kept by half.
    pub longest: f64,
    /// The claim, the doubts and the budget, against the true field filtered to the same band.
    pub diagnosis: Diagnosis,
    /// B_rms within the band, in tesla. It is zero without a depth.
    pub b_rms: f64,
    /// Its error.
    pub b_rms_error: f64,
}

impl BandReport {
    /// The share of a wave's amplitude that lies in the band, given its wavenumber in rad/m.
    pub fn kept(&self, wavenumber: f64) -> f64 {
        crate::filter::band::kept(wavenumber * self.longest / core::f64::consts::TAU)
    }
}

impl Observed {
    /// The verdict on a band. Its rim shows nothing of the beam, which was fitted there too.
    pub fn band_verdict(&self, errors: Errors, place: &dyn Fn(Kind) -> [usize; 4]) -> Diagnosis {
        let mut findings = self.common(errors.beam);
        findings.add(Kind::Beam, self.share(errors.beam), Measured);
        findings.limit_false(Kind::Beam, FALSE_SHARE * self.share(errors.beam));
        findings.add(Kind::Edge, self.share(errors.edge), Measured);
        let mut diagnosis = findings.verdict(place);
        diagnosis.field_rms = f64::from(self.rms) * self.unit;
        diagnosis
    }
}
