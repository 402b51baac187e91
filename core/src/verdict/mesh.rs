//! The verdict on a field from a mesh's beamlets.

use super::angles::Angles;
use super::diagnosis::Diagnosis;
use super::doubt::Kind;
use super::findings::Findings;
use super::findings::Standing::{Measured, Rough};
use super::limits::{MATTERS, MOST_TAKEN};
use crate::numeric::Scalar;

/// The shares of a smooth field that are lost within the cells, and past the last whole holes of a
/// mesh with a rim. They were measured on cocoons two to three pitches in radius.
const CELL_ERROR: f32 = 0.025;
const RIM_ERROR: f32 = 0.05;

/// What following a mesh has measured. Lengths are in pixel widths, and regions as in a doubt.
pub(crate) struct Observed {
    /// The field that displaces by a pixel's width.
    pub unit: f64,
    /// The image's rows and columns.
    pub shape: [usize; 2],
    pub pitch: f32,
    /// The rms of the matched beamlets' shifts, and of their errors.
    pub rms: f32,
    pub noise: f32,
    /// Whether the beamlets could as well be matched a whole pitch along.
    pub is_ambiguous: bool,
    /// Whether the reference is the less even mesh.
    pub is_swapped: bool,
    /// Whether the mesh ends within the frame.
    pub has_rim: bool,
    /// The beamlets that are lost, over those that are matched, and the region round them.
    pub lost_share: f32,
    pub gap: [usize; 4],
    /// Whether any were lost by crowding together.
    pub is_folded: bool,
    /// An open window in the mesh, or zeros.
    pub window: [usize; 4],
    pub angles: Angles,
}

impl Observed {
    pub fn verdict(&self) -> Diagnosis {
        let [rows, columns] = self.shape;
        let mut findings = Findings::new(f64::from(self.rms) * self.unit);
        findings.add(Kind::Noise, self.noise / self.rms, Measured);
        findings.add_own_error(CELL_ERROR);
        findings.add_own_error(if self.has_rim { RIM_ERROR } else { 0.0 });
        self.angles.judge(&mut findings);
        if self.is_ambiguous {
            findings.add(
                Kind::Alignment,
                (self.pitch / self.rms).clamp(MATTERS, MOST_TAKEN),
                Rough,
            );
        }
        if self.is_swapped {
            findings.add(Kind::Alignment, MOST_TAKEN, Rough);
        }
        // Where beamlets are lost, the field is at its strongest.
        let lost = (2.0 * Scalar::sqrt(self.lost_share)).min(MOST_TAKEN);
        let loss = if self.is_folded { Kind::Caustics } else { Kind::Shadow };
        findings.add(loss, lost, Rough);
        let open = Scalar::sqrt((self.window[2] * self.window[3]) as f32 / (rows * columns) as f32);
        let open = if open > 0.0 { open.clamp(MATTERS, MOST_TAKEN) } else { 0.0 };
        findings.add(Kind::Shadow, open, Rough);
        findings.verdict(&|kind| match kind {
            Kind::Shadow if open > 0.0 && (self.is_folded || open > lost) => self.window,
            _ if kind == loss => self.gap,
            _ => [0, 0, rows, columns],
        })
    }
}
