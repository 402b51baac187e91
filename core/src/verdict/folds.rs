//! Whether the beam has folded, and so which regime an image is in.
//!
//! A reconstruction always returns a map without caustics, so one image cannot prove that there
//! are none. What it can show is a map that is pressed against the limit just where the field is
//! strong, the sharp edge that a fold leaves, or a random field that is focused nearly everywhere.
//! The limits are set on rings, turbulence and filaments on both sides of folding, so that
//! suspicion starts about where B_rms is under-read by 5 %.

use super::limits::MOST_TAKEN;
use super::regime::Regime;

/// The focusing that counts as disturbed, as focused, and as strongly focused.
pub(crate) const FOCUSING: [f64; 3] = [0.3, 0.5, 0.7];
/// Above this rms contrast the linear relations err by more than about a tenth.
pub(crate) const LINEAR_CONTRAST: f64 = 0.2;
/// A region this many correlation lengths wide is taken to hold a random field, whose rare
/// strong gradients fold the beam well before its typical ones do.
const RANDOM_WIDTH: f64 = 6.5;
/// The pressure at which a well-resolved field folds, and one whose detail nears the pixels.
const FOLDING: [f32; 2] = [0.43, 0.3];
/// The wavenumbers, in radians a pixel, between which the one limit gives way to the other.
const WAVENUMBERS: [f32; 2] = [0.25, 0.5];
/// The share of the field that is lost as folding starts, and for each further unit of pressure.
const FIRST_COST: f32 = 0.12;
const GROWTH: f32 = 2.0;
/// The share of the field that is typically hidden in the caustic regime, and in the diffusive one.
const HIDDEN: [f32; 2] = [0.3, 0.68];

/// What the verdict rests on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Evidence {
    /// The rms of δΨ/Ψ₀, less the noise.
    pub contrast: f64,
    /// The strongest focusing in the reconstructed map; a caustic has 1.
    pub focusing: f64,
    /// The share of the region that is focused beyond 0.3.
    pub disturbed_share: f64,
    /// The share of the field's energy that lies where the beam is focused beyond 0.5.
    pub focused_share: f64,
    /// The same beyond 0.7.
    pub strongly_focused_share: f64,
    /// The share of the bright flux that lies at a cliff, as it does along a caustic.
    pub cliff_share: f64,
}

impl Evidence {
    /// The regime of a region that is `lengths` correlation lengths wide, with this μ.
    pub(crate) fn regime(&self, lengths: f64, mu: f64) -> Regime {
        let is_linear = self.contrast < LINEAR_CONTRAST;
        let has_cliffs = self.cliff_share > 0.08 && self.focused_share > 0.31;
        let is_saturated =
            lengths > RANDOM_WIDTH && !is_linear && mu.max(self.disturbed_share) > 0.3;
        // Many overlapping folds wash each other out, while the disturbance keeps spreading.
        let is_washed_out =
            self.disturbed_share > 0.5 && self.strongly_focused_share < 0.45 * self.disturbed_share;
        match has_cliffs || is_saturated {
            true if is_washed_out => Regime::Diffusive,
            true => Regime::Caustic,
            false if is_linear && self.focusing < FOCUSING[1] => Regime::Linear,
            false => Regime::NonlinearInjective,
        }
    }
}

/// All that an image shows of folds.
#[derive(Clone, Copy, Default)]
pub(crate) struct Folds {
    /// The rms focusing, weighted by the field's energy.
    pub pressure: f32,
    /// That of the contrast, in radians a pixel.
    pub wavenumber: f32,
    /// What the spectrum's [`Evidence`] showed, if there is a spectrum.
    pub regime: Regime,
}

impl Folds {
    /// Whether the beam has surely folded, and not only come near it.
    pub fn are_sure(self) -> bool {
        self.regime >= Regime::Caustic
    }

    /// The share of the field that they may hide.
    pub fn cost(self) -> f32 {
        let [resolved, unresolved] = WAVENUMBERS;
        let fineness = ((self.wavenumber - resolved) / (unresolved - resolved)).clamp(0.0, 1.0);
        let excess = self.pressure - (FOLDING[0] + fineness * (FOLDING[1] - FOLDING[0]));
        let pressed =
            if excess > 0.0 { (FIRST_COST + GROWTH * excess).min(MOST_TAKEN) } else { 0.0 };
        pressed.max(match self.regime {
            Regime::Caustic => HIDDEN[0],
            Regime::Diffusive => HIDDEN[1],
            _ => 0.0,
        })
    }
}
