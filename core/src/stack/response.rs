//! What each layer records of a particle of each energy.
//!
//! Particles are followed backwards, from their energy in a layer to that before the stack. This
//! resolves a thin layer's peak at any depth. Straggling then blurs the curve.

use super::layer::{Kind, Layer, MAX_LAYERS};
use crate::array::ArrayMut;
use crate::error::{ErrorKind, Result, check, ensure};
use crate::matter::{Foil, HIGHEST, LOWEST, Material, Slowing};
use crate::numeric::Scalar;
use crate::setup::units::{MEV, PROTON_MASS};
use crate::setup::{Beam, Species};
use libm::{erf, exp, log};

/// The energies at which a curve is given. See [`curve_energy`].
pub const CURVE_POINTS: usize = 4096;
/// The columns of the table of responses, which are the members of [`Response`] in order.
pub const COLUMNS: usize = 5;
/// The energies in a layer that are followed back.
const SAMPLES: usize = 160;
/// The energies on arrival that leave a track, in MeV for each proton's mass.
const TRACKED: [f64; 2] = [0.5, 8.0];

/// The energy of a curve's point, in joules. They rise by equal ratios over all that matter is modelled for.
pub fn curve_energy(species: Species, point: f64) -> f64 {
    species.mass / PROTON_MASS
        * LOWEST
        * exp(point / (CURVE_POINTS - 1) as f64 * log(HIGHEST / LOWEST))
}

/// The inverse of [`curve_energy`].
pub(super) fn curve_point(species: Species, energy: f64) -> f64 {
    log(energy / curve_energy(species, 0.0)) / log(HIGHEST / LOWEST) * (CURVE_POINTS - 1) as f64
}

/// Which particles one layer sees. Energies are those before the stack, in joules.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Response {
    /// Where a film's response peaks, or the middle of the range that leaves tracks.
    pub energy: f64,
    /// The full width of the response at half of its height.
    pub spread: f64,
    /// The least energy that marks it.
    pub threshold: f64,
    /// When particles of `energy` cross the object, in seconds after they leave the source.
    pub time: f64,
    /// Its recording mass, in kg/m².
    pub areal_density: f64,
}

impl Response {
    /// A film's dose in grays for each joule that a pixel of this area, in m², absorbs.
    pub fn grays_per_joule(&self, pixel_area: f64) -> f64 {
        1.0 / (pixel_area * self.areal_density)
    }

    /// Its row of a table.
    pub fn row(&self) -> [f64; COLUMNS] {
        [self.energy, self.spread, self.threshold, self.time, self.areal_density]
    }
}

/// A particle in MeV: its energy so far back, that energy's variance, and what the layer records.
#[derive(Clone, Copy)]
struct Sample {
    energy: f64,
    variance: f64,
    signal: f64,
}

fn undo(sheet: &Foil, species: Species, samples: &mut [Sample]) -> Result<()> {
    let (slowing, path) = (Slowing::new(&sheet.material, species)?, sheet.path()?);
    for sample in samples {
        let after = slowing.at_energy(sample.energy);
        let before = slowing.at_range((after.range + path).min(1e4)).unwrap_or(after);
        sample.variance = (sample.variance / after.stopping.squared()
            + (before.variance - after.variance).max(0.0))
            * before.stopping.squared();
        sample.energy = before.energy;
    }
    Ok(())
}

/// Follows samples back from the last of the layers.
fn samples(layers: &[Layer], species: Species) -> Result<[Sample; SAMPLES]> {
    let (own, polyester) = (&layers[layers.len() - 1], Material::named("mylar")?);
    let (slowing, path, mass) =
        (Slowing::new(&own.body.material, species)?, own.body.path()?, species.mass / PROTON_MASS);
    let mut samples = core::array::from_fn(|at| {
        let share = at as f64 / (SAMPLES - 1) as f64;
        let between = |low: f64, high: f64| low * exp(share * log(high / low));
        if own.kind == Kind::Tracks {
            return Sample {
                energy: mass * between(TRACKED[0], TRACKED[1]),
                variance: 0.0,
                signal: 1.0,
            };
        }
        let start = slowing.at_energy(between(slowing.lowest(), 1.1 * slowing.highest()));
        Sample {
            energy: start.energy,
            variance: 0.0,
            signal: MEV
                * (start.energy
                    - slowing.at_range(start.range - path).map_or(0.0, |end| end.energy)),
        }
    });
    for (at, layer) in layers.iter().enumerate().rev() {
        let sheets =
            [Foil::new(polyester, layer.base[1]), layer.body, Foil::new(polyester, layer.base[0])];
        let before = sheets.iter().skip(if at + 1 == layers.len() { 2 } else { 0 });
        before
            .filter(|sheet| sheet.thickness > 0.0)
            .try_for_each(|sheet| undo(sheet, species, &mut samples))?;
    }
    Ok(samples)
}

/// The signal at an energy in MeV: that between the samples, averaged over the straggling.
fn signal(samples: &[Sample; SAMPLES], energy: f64) -> f64 {
    let near = samples.partition_point(|sample| sample.energy < energy).min(SAMPLES - 1);
    let width = Scalar::sqrt(2.0 * samples[near].variance).max(1e-3 * energy);
    let below = |edge: f64| 0.5 * erf((edge - energy) / width);
    let pieces = samples.windows(2).filter(|pair| {
        pair[1].energy > energy - 4.0 * width && pair[0].energy < energy + 4.0 * width
    });
    let part = |pair: &[Sample]| {
        let share = if pair[1].energy - pair[0].energy > width {
            ((energy - pair[0].energy) / (pair[1].energy - pair[0].energy)).clamp(0.0, 1.0)
        } else {
            0.5
        };
        (pair[0].signal + share * (pair[1].signal - pair[0].signal))
            * (below(pair[1].energy) - below(pair[0].energy))
    };
    pieces.map(part).fold(0.0, |sum, part| sum + part)
}

/// Finds the response of each layer that records, in order, for particles that arrive squarely.
///
/// `responses` receives a row of [`COLUMNS`] for each, and `curves` one of [`CURVE_POINTS`]: the
/// joules that a particle leaves in a film, or its chance of a track. `source_distance` may be 0,
/// which leaves out the times.
pub fn respond(
    layers: &[Layer],
    species: Species,
    source_distance: f64,
    responses: ArrayMut<'_>,
    curves: Option<ArrayMut<'_>>,
) -> Result<()> {
    species.validate()?;
    // A collimated beam has no start from which to time it.
    let source_distance = if source_distance == f64::INFINITY { 0.0 } else { source_distance };
    check::length_or_zero("source_distance", source_distance)?;
    let recorders = || (0..layers.len()).filter(|&at| layers[at].kind != Kind::Filter);
    ensure(
        layers.len() <= MAX_LAYERS && recorders().count() > 0,
        ErrorKind::BadValue,
        "layers",
        "give up to 128, with at least one film or track detector",
    )?;
    layers.iter().try_for_each(Layer::validate)?;
    let responses = responses.reals("responses", &[recorders().count(), COLUMNS])?;
    let curves = curves
        .map(|curves| curves.reals("curves", &[recorders().count(), CURVE_POINTS]))
        .transpose()?;
    [Some(responses), curves]
        .iter()
        .flatten()
        .try_for_each(|array| array.holds("responses", 1e13))?;
    let deepest = samples(&layers[..=recorders().next_back().unwrap_or(0)], species)?;
    layers.iter().try_for_each(|layer| {
        Slowing::new(&layer.body.material, species)?
            .check(deepest[0].energy * MEV)
            .map_err(|error| error.about("the energy in MeV that reaches the last layer"))
    })?;
    for (row, at) in recorders().enumerate() {
        let (samples, mut curve) = (samples(&layers[..=at], species)?, [0.0f32; CURVE_POINTS]);
        let energy = |point: usize| curve_energy(species, point as f64);
        curve
            .iter_mut()
            .enumerate()
            .for_each(|(point, value)| *value = signal(&samples, energy(point) / MEV) as f32);
        let peak = (0..CURVE_POINTS).max_by(|&a, &b| curve[a].total_cmp(&curve[b])).unwrap_or(0);
        let first = |share: f32| {
            energy(curve.iter().position(|&value| value >= share * curve[peak]).unwrap_or(0))
        };
        let (low, high) = (
            first(0.5),
            energy(curve.iter().rposition(|&value| value >= 0.5 * curve[peak]).unwrap_or(0)),
        );
        let energy =
            if layers[at].kind == Kind::Tracks { 0.5 * (low + high) } else { energy(peak) };
        let time = source_distance / Beam::new(species, energy).speed();
        let response = Response {
            energy,
            spread: high - low,
            threshold: first(0.02),
            time,
            areal_density: 10.0 * layers[at].body.path()?,
        };
        response
            .row()
            .into_iter()
            .enumerate()
            .for_each(|(column, value)| responses.set(&[row, column], value));
        curves.inspect(|curves| {
            curve
                .iter()
                .enumerate()
                .for_each(|(point, &value)| curves.set(&[row, point], value.into()))
        });
    }
    Ok(())
}
