//! The verdict on a fit that has been repeated under other priors.
//!
//! A refit moves the field wherever the images leave it free, though the first prior may be right.
//! So a small share of each move always counts, and more of it the better the refit explains the
//! images. The shares were set on film stacks, turbulence and wires, and on shots that go against
//! the priors.

use super::angles::Angles;
use super::diagnosis::Diagnosis;
use super::doubt::Kind;
use super::findings::Findings;
use super::findings::Standing::{Measured, Rough};
use super::fit::UNSETTLED;
use super::limits::{MATTERS, MOST_TAKEN};

/// A field explains the images up to this mean χ², and each up to twice it. Right fields gave up to
/// 1.6, through thick turbulence.
const EXPLAINED: f64 = 2.2;
/// For finer ripples, currents beyond the frame, and unstated shifts or growth: the share of the move
/// that always counts, and what is added for each share by which the misfit falls.
const SHARES: [[f32; 2]; 3] = [[0.3, 2.5], [0.25, 10.0], [0.3, 10.0]];
/// The same where all the images are deflected alike. They then test nothing beyond the frame.
const SHARES_ALONE: [[f32; 2]; 3] = [[0.22, 2.5], [0.12, 0.0], [0.3, 10.0]];
/// The error of a thin screen on these nodes, and what each unit of χ² beyond noise adds to it. An
/// unstated spectrum that raises χ² by a third costs about a tenth of the field.
const OWN_ERROR: f32 = 0.022;
const MISFIT_ERROR: f32 = 0.125;
/// The χ² of a right fit, which has taken up some of the noise.
const NOISE_LEFT: f32 = 0.9;
/// Of a field whose current reaches the rim, this much of its size there may come from beyond.
const RIM_ERROR: f32 = 1.2;
/// The share that is wrong of a field which no image has seen.
const UNSEEN_ERROR: f32 = 0.5;
/// Unstated shifts or growth are a doubt once they lower the misfit by this share.
const TELLING: f32 = 0.25;
/// A shift of this many pixels is then the cause.
const VISIBLE_SHIFT: f32 = 0.6;

/// What one refit did.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Move {
    /// The rms by which the displacement changed, in pixels' widths.
    pub size: f32,
    /// The share by which the misfit fell.
    pub gain: f32,
}

/// What all the refits did.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Moves {
    /// Whether the images are deflected so much alike that they say no more than one does.
    pub is_alone: bool,
    /// The size of the move with the counts drawn afresh.
    pub noise: f32,
    /// With finer ripples in the beams.
    pub beam: Move,
    /// With currents beyond the frame.
    pub edge: Move,
    /// With each image free to shift and to have a strength of its own.
    pub unstated: Move,
    /// The most by which an image then shifted, and the logarithm of its strength changed.
    pub shift: f32,
    pub growth: f32,
}

impl Moves {
    fn kinds(&self) -> [Move; 3] {
        [self.beam, self.edge, self.unstated]
    }

    /// The share of each of those three moves that counts as an error.
    pub fn shares(&self) -> [f32; 3] {
        let rules = if self.is_alone { SHARES_ALONE } else { SHARES };
        core::array::from_fn(|at| (rules[at][0] + rules[at][1] * self.kinds()[at].gain).min(1.0))
    }

    fn errors(&self) -> [f32; 3] {
        core::array::from_fn(|at| self.shares()[at] * self.kinds()[at].size)
    }

    pub fn total(&self) -> f32 {
        self.errors().into_iter().fold(self.noise, libm::hypotf)
    }

    /// The shift and the growth that the images call for, though they were not stated; or zeros.
    pub fn suspected(&self) -> [f32; 2] {
        match (self.unstated.gain >= TELLING, self.shift >= VISIBLE_SHIFT) {
            (false, _) => [0.0; 2],
            (true, true) => [self.shift, 0.0],
            (true, false) => [0.0, self.growth],
        }
    }
}

/// What such a fit has measured. Displacements are rms values in pixels' widths.
pub(crate) struct Refitted<'a> {
    /// The field that displaces by a pixel's width.
    pub unit: f64,
    pub shape: [usize; 2],
    pub chi_squared: &'a [f64],
    /// The displacement over the frame; along its rim, as far as current lies there; and where no
    /// image has seen it.
    pub rms: f32,
    pub rim: f32,
    pub unseen: f32,
    pub moves: Moves,
    /// The worst cost of each of [`Kind::ALL`] in any image alone, in its fitted beam.
    pub alone: &'a [f32],
    pub angles: Angles,
}

impl Refitted<'_> {
    /// The mean and the worst χ², without what finer ripples in the beams explain.
    fn misfits(&self) -> [f64; 2] {
        let mean = self.chi_squared.iter().sum::<f64>() / self.chi_squared.len() as f64;
        let worst = self.chi_squared.iter().copied().fold(0.0, f64::max);
        [mean, worst].map(|chi| chi * f64::from(1.0 - self.moves.beam.gain))
    }

    pub fn explains(&self) -> bool {
        let [mean, worst] = self.misfits();
        mean <= EXPLAINED && worst <= 2.0 * EXPLAINED
    }

    pub fn verdict(&self) -> Diagnosis {
        let rms = self.rms.max(1e-12);
        let mut findings = Findings::new(f64::from(rms) * self.unit);
        findings.is_weakest = false;
        let [beam, edge, unstated] = self.moves.errors().map(|error| error / rms);
        findings.add(Kind::Noise, self.moves.noise / rms, Measured);
        findings.add(Kind::Beam, beam, Measured);
        let beyond = libm::hypotf(RIM_ERROR * self.rim, UNSEEN_ERROR * self.unseen) / rms;
        findings.add(Kind::Edge, libm::hypotf(edge, beyond), Measured);
        findings.add_own_error(OWN_ERROR);
        let has_failed = !self.explains();
        if has_failed {
            findings.add(Kind::Convergence, MOST_TAKEN, Rough);
        } else {
            findings.add_own_error(MISFIT_ERROR * (self.misfits()[1] as f32 - NOISE_LEFT).max(0.0));
        }
        match self.moves.suspected() {
            _ if unstated < MATTERS => findings.add_own_error(unstated),
            [0.0, 0.0] => findings.add(Kind::Alignment, unstated, Measured),
            [0.0, _] => findings.add(Kind::Convergence, unstated.min(MOST_TAKEN), Rough),
            _ => findings.add(Kind::Alignment, unstated.min(MOST_TAKEN), Rough),
        }
        let alone = |kind: Kind| self.alone[kind as usize].min(UNSETTLED);
        findings.add(Kind::Blur, alone(Kind::Blur), Measured);
        findings.add(Kind::Saturation, alone(Kind::Saturation), Rough);
        // A field that explains images at several energies has settled what one image leaves open.
        for kind in [Kind::Caustics, Kind::Shadow, Kind::Defects] {
            if self.moves.is_alone || (has_failed && kind != Kind::Caustics) {
                findings.add(kind, alone(kind), Rough);
            }
        }
        self.angles.judge(&mut findings);
        findings.verdict(&|_| [0, 0, self.shape[0], self.shape[1]])
    }
}
