//! Planning an experiment: what a proposed set-up would see of a proposed field.

use crate::error::{Result, check};
use crate::matter::{self, Passage};
use crate::numeric::Scalar;
use crate::setup::units::{ELECTRON_MASS, PROTON_MASS, VACUUM_PERMITTIVITY};
use crate::setup::{Beam, Setup, Source};
use crate::verdict::Regime;
use core::f64::consts::{PI, TAU};
use libm::{log, sqrt};

/// An assumption holds while its small parameter is under this.
pub const LIMIT: f64 = 0.2;
/// The μ up to which an image counts as linear: a contrast of about 0.2.
const LINEAR_MU: f64 = 0.1;

/// μ √ln(l⊥/l_B) at the first fold. The paper's estimate is of order 1. In simulated Gaussian
/// fields it is 0.3 to 0.5, the lower where the spectrum reaches far below l_B.
const FIRST_FOLD: f64 = 0.43;

/// The proposed object and exposure. A zero leaves out what depends on that entry.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Proposal {
    /// B_rms, in tesla.
    pub b_rms: f64,
    /// l_B, in metres.
    pub correlation_length: f64,
    /// The object's width, in metres; 0 for its depth.
    pub width: f64,
    /// The source.
    pub source: Source,
    /// The particles expected in a pixel.
    pub counts: f64,
    /// The time over which the field changes, in seconds.
    pub evolution_time: f64,
    /// The length of the beam's pulse, in seconds.
    pub pulse_length: f64,
    /// The plasma's electrons, in m⁻³.
    pub electron_density: f64,
    /// The charge number of its ions.
    pub ion_charge: f64,
    /// Their mass number.
    pub ion_mass: f64,
    /// The Coulomb logarithm.
    pub coulomb_logarithm: f64,
    /// What a [foil](crate::matter::Foil::passage) in the beam does.
    pub passage: Option<Passage>,
}

impl Proposal {
    /// A field in a hydrogen plasma with ln Λ = 10, lit by a point source.
    pub const fn new(b_rms: f64, correlation_length: f64) -> Self {
        Self {
            b_rms,
            correlation_length,
            width: 0.0,
            source: Source::Point,
            counts: 0.0,
            evolution_time: 0.0,
            pulse_length: 0.0,
            electron_density: 0.0,
            ion_charge: 1.0,
            ion_mass: 1.0,
            coulomb_logarithm: 10.0,
            passage: None,
        }
    }

    fn validate(&self) -> Result<()> {
        check::within(
            "b_rms",
            self.b_rms,
            1e-12..=1e7,
            "give a field in tesla, from 1e-12 to 1e7",
        )?;
        check::length("correlation_length", self.correlation_length)?;
        check::length_or_zero("width", self.width)?;
        self.source.validate()?;
        let foil = self.passage.iter().flat_map(|foil| [foil.energy, foil.angle, foil.blur]);
        foil.into_iter().try_for_each(|value| {
            check::within("foil", value, 0.0..=1e6, "give what its passage gave")
        })?;
        let optional = |name, value: f64, range, remedy| {
            if value == 0.0 { Ok(()) } else { check::within(name, value, range, remedy) }
        };
        optional("counts", self.counts, 1e-6..=1e15, "give particles a pixel, from 1e-6 to 1e15")?;
        optional(
            "evolution_time",
            self.evolution_time,
            1e-18..=1e6,
            "give seconds, from 1e-18 to 1e6",
        )?;
        optional(
            "pulse_length",
            self.pulse_length,
            1e-18..=1e6,
            "give seconds, from 1e-18 to 1e6",
        )?;
        optional(
            "electron_density",
            self.electron_density,
            1.0..=1e36,
            "give electrons a cubic metre, from 1 to 1e36",
        )?;
        check::within(
            "ion_charge",
            self.ion_charge,
            0.01..=120.0,
            "give a charge number from 0.01 to 120",
        )?;
        check::within(
            "ion_mass",
            self.ion_mass,
            0.5..=300.0,
            "give a mass number from 0.5 to 300",
        )?;
        check::within(
            "coulomb_logarithm",
            self.coulomb_logarithm,
            0.1..=100.0,
            "give a value from 0.1 to 100",
        )
    }
}

/// The paper's assumptions, each as a parameter that should be under [`LIMIT`]. One that the
/// proposal says too little to judge is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Assumptions {
    /// The object's width or depth over the source distance.
    pub paraxial: f64,
    /// Its depth over the detector distance.
    pub point_projection: f64,
    /// δθ, in radians.
    pub small_angles: f64,
    /// The transit time and the pulse's length, over the field's evolution time.
    pub transit_share: f64,
    /// The share of the beam's energy that the plasma (by Bohr's formula) and any foil take.
    pub stopping: f64,
    /// The angle of Coulomb scattering, over δθ.
    pub scattering: f64,
    /// The angle from beam-plasma instabilities, over δθ.
    pub beam_instability: f64,
}

impl Assumptions {
    /// Each assumption's name and parameter.
    pub fn named(&self) -> impl Iterator<Item = (&'static str, f64)> {
        [
            ("paraxial", self.paraxial),
            ("point_projection", self.point_projection),
            ("small_angles", self.small_angles),
            ("transit_time", self.transit_share),
            ("stopping", self.stopping),
            ("scattering", self.scattering),
            ("beam_instability", self.beam_instability),
        ]
        .into_iter()
    }
}

/// The forecast.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// δθ = B_rms √(l_z l_B) / |R|, in radians.
    pub rms_angle: f64,
    /// The contrast parameter μ = L δθ / l_B.
    pub mu: f64,
    /// The μ at which caustics are expected, 0.43/√ln(l⊥/l_B) and at most 0.43.
    pub mu_caustic: f64,
    /// The μ at which paths cross inside the field, L / l_z.
    pub mu_diffusive: f64,
    /// The expected regime.
    pub regime: Regime,
    /// The B_rms at which caustics are expected, in tesla.
    pub caustic_field: f64,
    /// The shortest resolved wavelength in the object plane, in metres: two pixels or, if more,
    /// the wavelength whose contrast the source's blur halves.
    pub resolution: f64,
    /// The Poisson floor of S, which is flat, in T²·m.
    pub noise_floor: f64,
    /// The B_rms of that floor over the resolved wavenumbers, in tesla.
    pub noise_field: f64,
    /// The particles a pixel that bring that noise down to a third of B_rms.
    pub counts_needed: f64,
    /// The time to cross the field, in seconds.
    pub transit_time: f64,
    /// The paper's assumptions.
    pub assumptions: Assumptions,
}

/// Forecasts what the set-up, which must have a depth, would see.
pub fn forecast(setup: &Setup, proposal: &Proposal) -> Result<Plan> {
    setup.validate()?;
    check::depth(setup.depth)?;
    proposal.validate()?;
    let (beam, depth, lever) = (&setup.beam, setup.depth, setup.lever_arm());
    let (length, width) =
        (proposal.correlation_length, if proposal.width == 0.0 { depth } else { proposal.width });
    let slowed = proposal.passage.map(|foil| foil.energy_at_field).filter(|&energy| energy > 0.0);
    let rigidity = Beam { energy: slowed.unwrap_or(beam.energy), ..*beam }.rigidity();
    let rms_angle = proposal.b_rms * sqrt(depth * length) / rigidity.abs();
    let (mu, mu_caustic, mu_diffusive) = (
        lever * rms_angle / length,
        FIRST_FOLD / sqrt(log(width / length).max(1.0)),
        lever / depth,
    );
    let regime = match mu {
        _ if mu < LINEAR_MU => Regime::Linear,
        _ if mu < mu_caustic => Regime::NonlinearInjective,
        _ if mu < mu_diffusive => Regime::Caustic,
        _ => Regime::Diffusive,
    };

    // A ball's image halves a wave at kb = 2.498, and a Gaussian at kσ = √(2 ln 2).
    let foil = proposal.passage.unwrap_or(Passage { energy: beam.energy, ..Passage::default() });
    let blurred = match foil.widen(setup, proposal.source) {
        Source::Point => 0.0,
        Source::Sphere { radius } => TAU * radius / 2.498,
        Source::Gaussian { fwhm } => TAU * fwhm * Source::SIGMA_PER_FWHM / 1.177,
    };
    let [across, up] = setup.object_pixel();
    let resolution = (2.0 * across.max(up)).max(blurred * lever / setup.source_lever());
    let floor_of_one = rigidity.squared() * across * up / (PI * PI * lever * lever * depth);
    let over = |value: f64, divisor: f64| if divisor > 0.0 { value / divisor } else { 0.0 };
    let noise_floor = over(floor_of_one, proposal.counts);

    let (speed, charge, density) = (beam.speed(), beam.species.charge, proposal.electron_density);
    let coupling = matter::coupling(beam) * density * proposal.coulomb_logarithm;
    let scattered =
        sqrt(4.0 * coupling * proposal.ion_charge.max(1.0) * depth) / (beam.momentum() * speed);
    let beam_density = over(proposal.counts / (across * up * speed), proposal.pulse_length);
    let beam_frequency = sqrt(beam_density * charge * charge / (VACUUM_PERMITTIVITY * PROTON_MASS));
    let growth = proposal.ion_charge / proposal.ion_mass * beam_frequency * depth / speed;
    let unstable = sqrt(sqrt(over(beam_density * proposal.ion_charge, density)) * growth);
    let assumptions = Assumptions {
        paraxial: width.max(depth) / setup.source_distance,
        point_projection: depth / setup.detector_distance,
        small_angles: rms_angle,
        transit_share: over(depth / speed + proposal.pulse_length, proposal.evolution_time),
        stopping: coupling * depth / (ELECTRON_MASS * speed * speed * beam.energy)
            + (1.0 - foil.energy / beam.energy).max(0.0),
        scattering: sqrt(scattered.squared() + 2.0 * foil.angle.squared()) / rms_angle,
        beam_instability: unstable / rms_angle,
    };
    Ok(Plan {
        rms_angle,
        mu,
        mu_caustic,
        mu_diffusive,
        regime,
        caustic_field: proposal.b_rms * mu_caustic / mu,
        resolution,
        noise_floor,
        noise_field: sqrt(noise_floor * TAU / resolution),
        counts_needed: 9.0 * floor_of_one * TAU / resolution / proposal.b_rms.squared(),
        transit_time: depth / speed,
        assumptions,
    })
}
