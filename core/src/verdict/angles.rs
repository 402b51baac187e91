//! What large angles cost.

use super::doubt::Kind;
use super::findings::{Findings, Standing};
use super::limits::MATTERS;
use crate::numeric::Scalar;
use crate::setup::rays::Change;

/// How far a field's rays are from the axis, and what was done about it.
#[derive(Clone, Copy)]
pub(crate) struct Angles {
    pub change: Change,
    pub is_corrected: bool,
    /// The share of the change that a correction leaves wrong.
    pub left: f32,
    /// The rms deflection, in radians.
    pub deflection: f32,
}

impl Angles {
    /// Whether the reported field differs from that which small angles would give.
    pub fn corrects(&self) -> bool {
        self.is_corrected && self.change.matters()
    }

    /// The rms of the reported field, over that which small angles would give.
    pub fn factor(&self) -> f64 {
        if self.corrects() { self.change.kept.into() } else { 1.0 }
    }

    /// Notes their cost, as a share of the reported field.
    pub(super) fn judge(&self, findings: &mut Findings) {
        let left = if self.is_corrected { self.left } else { 1.0 };
        let oblique = left * self.change.share / (self.factor() as f32).max(1e-6);
        // A ray's own turn makes it oblique too, which nothing corrects. It peaks well above its rms.
        let turned = self.deflection.min(1.0).squared();
        let standing = if turned < MATTERS { Standing::Measured } else { Standing::Rough };
        findings.add(Kind::Angles, libm::hypotf(oblique, turned), standing);
    }
}
