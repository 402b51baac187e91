//! Planning an experiment.

use super::*;
use crate::boundary::{call, required, resolve};
use core::ffi::c_char;
use pradkit_core::analysis::plan::{self, Plan, Proposal};

/// An assumption holds while its parameter in the plan is under this.
pub const PRADKIT_ASSUMPTION_LIMIT: f64 = 0.2;
const _: () = assert!(PRADKIT_ASSUMPTION_LIMIT == plan::LIMIT);

/// A proposed object and exposure. A zero leaves out what depends on that member.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct pradkit_proposal {
    /// Its sizeof.
    pub size: usize,
    /// B_rms, in tesla.
    pub b_rms: f64,
    /// l_B, in metres.
    pub correlation_length: f64,
    /// The object's width, in metres; 0 for its depth.
    pub width: f64,
    /// The radius of a spherical source, in metres.
    pub source_radius: f64,
    /// Or the full width at half maximum of a Gaussian one.
    pub source_fwhm: f64,
    /// The particles expected in a pixel.
    pub counts: f64,
    /// The time over which the field changes, in seconds.
    pub evolution_time: f64,
    /// The length of the beam's pulse, in seconds.
    pub pulse_length: f64,
    /// The plasma's electrons in a cubic metre.
    pub electron_density: f64,
    /// The charge number of its ions.
    pub ion_charge: f64,
    /// Their mass number.
    pub ion_mass: f64,
    /// The Coulomb logarithm.
    pub coulomb_logarithm: f64,
    /// The `energy`, `angle` and `blur` of the `pradkit_passage` of a foil in the beam.
    pub foil: [f64; 3],
}

impl Default for pradkit_proposal {
    fn default() -> Self {
        let Proposal { ion_charge, ion_mass, coulomb_logarithm, .. } = Proposal::new(0.0, 0.0);
        Self {
            size: size_of::<Self>(),
            b_rms: 0.0,
            correlation_length: 0.0,
            width: 0.0,
            source_radius: 0.0,
            source_fwhm: 0.0,
            counts: 0.0,
            evolution_time: 0.0,
            pulse_length: 0.0,
            electron_density: 0.0,
            ion_charge,
            ion_mass,
            coulomb_logarithm,
            foil: [0.0; 3],
        }
    }
}

/// What a set-up would see of a proposed field.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_plan {
    /// Its sizeof.
    pub size: usize,
    /// The rms deflection, in radians.
    pub rms_angle: f64,
    /// The contrast parameter.
    pub mu: f64,
    /// The mu at which caustics are expected.
    pub mu_caustic: f64,
    /// The mu at which paths cross inside the field.
    pub mu_diffusive: f64,
    /// The B_rms at which caustics are expected, in tesla.
    pub caustic_field: f64,
    /// The shortest resolved wavelength in the object plane, in metres.
    pub resolution: f64,
    /// The Poisson floor of the spectrum, in T^2 m.
    pub noise_floor: f64,
    /// The B_rms of that floor, in tesla.
    pub noise_field: f64,
    /// The particles a pixel that bring that noise down to a third of B_rms.
    pub counts_needed: f64,
    /// The time to cross the field, in seconds.
    pub transit_time: f64,
    /// Assumptions, each 0 if it cannot be judged: the object's size over the source distance.
    pub paraxial: f64,
    /// Its depth over the detector distance.
    pub point_projection: f64,
    /// The rms deflection, in radians.
    pub small_angles: f64,
    /// The transit time and the pulse's length, over the field's evolution time.
    pub transit_share: f64,
    /// The share of the beam's energy that the plasma takes.
    pub stopping: f64,
    /// The angle of Coulomb scattering, over the rms deflection.
    pub scattering: f64,
    /// The angle from beam-plasma instabilities, over the rms deflection.
    pub beam_instability: f64,
    /// The expected PRADKIT_REGIME_ constant.
    pub regime: i32,
}

impl From<Plan> for pradkit_plan {
    fn from(plan: Plan) -> Self {
        Self {
            size: 0,
            rms_angle: plan.rms_angle,
            mu: plan.mu,
            mu_caustic: plan.mu_caustic,
            mu_diffusive: plan.mu_diffusive,
            caustic_field: plan.caustic_field,
            resolution: plan.resolution,
            noise_floor: plan.noise_floor,
            noise_field: plan.noise_field,
            counts_needed: plan.counts_needed,
            transit_time: plan.transit_time,
            paraxial: plan.assumptions.paraxial,
            point_projection: plan.assumptions.point_projection,
            small_angles: plan.assumptions.small_angles,
            transit_share: plan.assumptions.transit_share,
            stopping: plan.assumptions.stopping,
            scattering: plan.assumptions.scattering,
            beam_instability: plan.assumptions.beam_instability,
            regime: plan.regime as i32,
        }
    }
}

/// Forecasts what the set-up, which must have a depth, would see.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_forecast(
    setup: *const pradkit_setup,
    proposal: *const pradkit_proposal,
    plan: *mut pradkit_plan,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let (setup, given) = (read_setup(setup)?, required("proposal", proposal)?);
        let mut proposal = Proposal::new(given.b_rms, given.correlation_length);
        proposal.source = source(given.source_radius, given.source_fwhm)?;
        (proposal.width, proposal.counts) = (given.width, given.counts);
        (proposal.evolution_time, proposal.pulse_length) =
            (given.evolution_time, given.pulse_length);
        (proposal.electron_density, proposal.coulomb_logarithm) =
            (given.electron_density, given.coulomb_logarithm);
        let mut passage = pradkit_core::matter::Passage::default();
        [passage.energy, passage.angle, passage.blur] = given.foil;
        proposal.passage = (given.foil != [0.0; 3]).then_some(passage);
        (proposal.ion_charge, proposal.ion_mass) = (given.ion_charge, given.ion_mass);
        resolve(|writes| writes.report("plan", plan))?.fill(plan::forecast(&setup, &proposal)?);
        Ok(PRADKIT_OK)
    })
}
