//! Ranges, straggling and scattering of one species in one material.
//!
//! Energies are in MeV, and paths in g/cm². Each effect is the difference of an integral between
//! two residual ranges, so a path may be cut into any steps.

use super::bethe::{PROTON_MEV, speeds};
use super::material::Material;
use super::pstar::{ENERGIES, POINTS};
use super::scattering::Crossed;
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::numeric::Scalar;
use crate::setup::units::{ELEMENTARY_CHARGE, MEV, PROTON_MASS};
use crate::setup::{Beam, Species};
use libm::{exp, log};

/// Bohr's straggling, 4π N_A r_e² (m_e c²)², in MeV² cm²/mol.
const BOHR: f64 = 0.156_915;
/// The range of a proton of 0.1 MeV, over its energy divided by its stopping power, in PSTAR.
const LAST_STRETCH: f64 = 1.35;
/// Helium is partly neutral below about this energy for each proton's mass. It fits NIST's ASTAR.
const CAPTURE: f64 = 0.09;

/// A beam's (z/pv)², in MeV⁻².
fn softness(beam: &Beam) -> f64 {
    (MEV * beam.species.charge / (ELEMENTARY_CHARGE * beam.momentum() * beam.speed())).squared()
}

#[derive(Clone, Copy, Default)]
struct Node {
    ln_energy: f64,
    ln_range: f64,
    range: f64,
    /// The variance of that range, and the integral of (z/pv)² along it.
    variance: f64,
    softness: f64,
    /// The mean of ln χa² since the node below, and its integral over the softness.
    ln_screening: f64,
    screening: f64,
}

/// A particle's state.
#[derive(Clone, Copy, Default)]
pub(crate) struct Point {
    pub energy: f64,
    pub range: f64,
    pub variance: f64,
    softness: f64,
    ln_screening: f64,
    screening: f64,
    pub stopping: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Slowing {
    nodes: [Node; POINTS],
    highest: f64,
    /// χc² for each unit of softness.
    characteristic: f64,
}

impl Slowing {
    pub fn new(material: &Material, species: Species) -> Result<Self> {
        let (mass, charge) = (species.mass / PROTON_MASS, species.charge / ELEMENTARY_CHARGE);
        let is_light_ion = (0.99..4.1).contains(&mass) && (0.99..2.01).contains(&charge);
        ensure(
            is_light_ion,
            ErrorKind::Unsupported,
            "species",
            "matter is modelled only for protons, deuterons, tritons and alphas",
        )?;
        let mut nodes = [Node::default(); POINTS];
        let mut before = (Node::default(), [0.0; 3]);
        let mut last_screening = 0.0;
        for (at, node) in nodes.iter_mut().enumerate() {
            let mev = f64::from(ENERGIES[at]);
            let ([beta, reduced], energy) = (speeds(mev), mass * mev);
            let stripped = if charge > 1.5 { 1.0 - exp(-mev / CAPTURE) } else { 1.0 };
            let stopping = charge.squared() * stripped * f64::from(material.stopping[at]);
            let straggling =
                BOHR * charge.squared() * material.electrons * (1.0 - 0.5 * beta) * (1.0 + reduced);
            let softness = charge.squared() / ((mass * PROTON_MEV).squared() * beta * reduced);
            // Each integrand over ln E, which is taken as a power law between the nodes.
            let rates = [1.0, straggling / stopping.squared(), softness]
                .map(|factor| factor * energy / stopping);
            let rise = |part: usize| {
                let ratio = log(rates[part] / before.1[part]);
                (log(energy) - before.0.ln_energy)
                    * if ratio.abs() < 1e-9 {
                        rates[part]
                    } else {
                        (rates[part] - before.1[part]) / ratio
                    }
            };
            let [range, variance, softness] = if at == 0 {
                [LAST_STRETCH * rates[0], 0.0, 0.0]
            } else {
                [before.0.range + rise(0), before.0.variance + rise(1), before.0.softness + rise(2)]
            };
            let momentum_squared = (mass * PROTON_MEV).squared() * reduced;
            let own = material.scatterers.ln_screening(charge.squared() / beta, momentum_squared);
            let ln_screening = 0.5 * (own + core::mem::replace(&mut last_screening, own));
            *node = Node {
                ln_energy: log(energy),
                ln_range: log(range),
                range,
                variance,
                softness,
                ln_screening,
                screening: before.0.screening + ln_screening * (softness - before.0.softness),
            };
            before = (*node, rates);
        }
        Ok(Self {
            nodes,
            highest: mass * material.highest,
            characteristic: material.scatterers.characteristic(),
        })
    }

    pub fn lowest(&self) -> f64 {
        exp(self.nodes[0].ln_energy)
    }

    pub fn highest(&self) -> f64 {
        self.highest
    }

    /// Refuses an energy, in joules, at which the tables do not hold.
    pub fn check(&self, energy: f64) -> Result<()> {
        let remedy = "in matter, it must be from 0.1 to 250 MeV for each proton's mass, and within any table of your own";
        let holds = (0.999 * self.lowest()..=1.001 * self.highest).contains(&(energy / MEV));
        if holds {
            Ok(())
        } else {
            Err(Error::new(ErrorKind::BadEnergy, "energy in MeV", remedy).with_value(energy / MEV))
        }
    }

    /// The point at which `key`, the logarithm of the energy or of the range, has a value. `known` has
    /// that one itself. Between nodes the range is a power of the energy.
    #[inline(always)]
    fn point(&self, key: fn(&Node) -> f64, value: f64, known: [Option<f64>; 2]) -> Point {
        let above = self.nodes.partition_point(|node| key(node) < value).clamp(1, POINTS - 1);
        let (low, high) = (&self.nodes[above - 1], &self.nodes[above]);
        let share = (value - key(low)) / (key(high) - key(low));
        let mix = |part: fn(&Node) -> f64, share: f64| part(low) + share * (part(high) - part(low));
        let energy = known[0].unwrap_or_else(|| exp(mix(|node| node.ln_energy, share)));
        let range = known[1].unwrap_or_else(|| exp(mix(|node| node.ln_range, share)));
        let stopping =
            energy / range * (high.ln_energy - low.ln_energy) / (high.ln_range - low.ln_range);
        let along = (range - low.range) / (high.range - low.range);
        Point {
            energy,
            range,
            variance: mix(|node| node.variance, along),
            softness: mix(|node| node.softness, share),
            ln_screening: high.ln_screening,
            screening: mix(|node| node.screening, share),
            stopping,
        }
    }

    pub fn at_energy(&self, mev: f64) -> Point {
        self.point(|node| node.ln_energy, log(mev), [Some(mev), None])
    }

    /// `None` if a particle with so little range left has stopped.
    pub fn at_range(&self, range: f64) -> Option<Point> {
        (range >= self.nodes[0].range)
            .then(|| self.point(|node| node.ln_range, log(range), [None, Some(range)]))
    }

    /// What scatters a particle along a `path` between two states. `beam` has the first one's
    /// energy, which serves where the path is too short to slow it.
    pub fn crossed(&self, [start, end]: [&Point; 2], path: f64, beam: &Beam) -> Crossed {
        let (used, sum) = (start.range - end.range, start.softness - end.softness);
        let (softness, ln_screening) = if used > 1e-6 * start.range {
            (sum / used, (start.screening - end.screening) / sum)
        } else {
            (softness(beam), start.ln_screening)
        };
        Crossed { characteristic: self.characteristic * softness * path, ln_screening }
    }

    /// One particle's state after a `path`, given a normal deviate. It never gains energy.
    pub fn pass(&self, start: &Point, path: f64, deviate: f64) -> Option<Point> {
        let left = start.range - path;
        let variance = start.variance - self.at_range(left).map_or(0.0, |end| end.variance);
        // The loss is log-normal, so that in a thin layer it stays positive and keeps its mean.
        let width = log(1.0 + (variance / path.squared().max(1e-60)).clamp(0.0, 1.0));
        self.at_range(start.range - path * exp(deviate * Scalar::sqrt(width) - 0.5 * width))
    }
}
