//! `pradkit plan`.

use super::Outcome;
use crate::flags::geometry::{self, Geometry, SourceSize, distance};
use crate::flags::spectrum::Shape;
use crate::terminal::{amount, figures, row, say};
use anyhow::Result;
use pradkit_core::analysis::plan::{self, LIMIT, Plan, Proposal};
use pradkit_core::units::MEV;
use pradkit_host::image::Block;
use pradkit_host::quantity::{density, length, magnetic, number, time};
use pradkit_host::read::Stated;
use serde_json::{Value, json};

const EXAMPLES: &str = "\
Example:
  pradkit plan --b-rms 100kG --correlation-length 60um --depth 1mm --source-distance 1cm \\
      --detector-distance 28cm --energy 14.7MeV --pixel 150um --counts 500 --source-fwhm 45um \\
      --electron-density 1e20/cm3 --evolution-time 2ns";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Flags {
    /// The expected rms field
    #[arg(long, value_name = "FIELD", value_parser = magnetic)]
    b_rms: Option<f64>,
    /// Its correlation length [default: that of the spectrum below]
    #[arg(long, value_name = "LENGTH", value_parser = length, conflicts_with = "Shape")]
    correlation_length: Option<f64>,
    /// Its depth along the beam
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    depth: Option<f64>,
    /// Its width [default: its depth]
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    width: Option<f64>,
    /// The particles expected in a pixel
    #[arg(long, value_name = "N", value_parser = number)]
    counts: Option<f64>,
    /// The time over which the field changes
    #[arg(long, value_name = "TIME", value_parser = time)]
    evolution_time: Option<f64>,
    /// The length of the beam's pulse
    #[arg(long, value_name = "TIME", value_parser = time)]
    pulse_length: Option<f64>,
    /// The plasma's electron density, as in 1e20/cm3
    #[arg(long, value_name = "DENSITY", value_parser = density)]
    electron_density: Option<f64>,
    /// The charge number of its ions
    #[arg(long, value_name = "Z", default_value = "1", value_parser = number)]
    ion_charge: f64,
    /// Their mass number
    #[arg(long, value_name = "A", default_value = "1", value_parser = number)]
    ion_mass: f64,
    /// Its Coulomb logarithm
    #[arg(long, value_name = "NUMBER", default_value = "10", value_parser = number)]
    coulomb_logarithm: f64,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    geometry: Geometry,
    #[command(flatten)]
    source: SourceSize,
    #[command(flatten)]
    scatterer: crate::flags::foil::Scatterer,
    #[command(flatten)]
    shape: Shape,
}

fn record(proposal: &Proposal, plan: &Plan) -> Value {
    let known = |value: f64| (value > 0.0).then_some(value);
    json!({
        "version": env!("CARGO_PKG_VERSION"),
        "regime": plan.regime.name(),
        "correlation_length_m": proposal.correlation_length,
        "rms_angle_rad": plan.rms_angle,
        "mu": plan.mu,
        "mu_caustic": plan.mu_caustic,
        "mu_diffusive": plan.mu_diffusive,
        "caustic_field_tesla": plan.caustic_field,
        "resolution_m": plan.resolution,
        "noise_floor_tesla2_m": known(plan.noise_floor),
        "b_rms_noise_tesla": known(plan.noise_field),
        "counts_needed": plan.counts_needed,
        "foil": proposal.passage.map(|foil| json!({
            "energy_mev": foil.energy / MEV,
            "energy_spread_mev": foil.energy_spread / MEV,
            "angle_rad": foil.angle,
            "blur_m": foil.blur,
            "range_m": foil.range,
            "stopping_power_mev_per_m": foil.stopping_power / MEV,
        })),
        "transit_time_s": plan.transit_time,
        "assumptions": plan.assumptions.named().map(|(name, value)| (name, json!(known(value)))).collect::<Value>(),
        "failed_assumptions": plan.assumptions.named().filter(|entry| entry.1 >= LIMIT).map(|entry| entry.0).collect::<Vec<_>>(),
    })
}

fn lines(proposal: &Proposal, plan: &Plan) -> Vec<String> {
    let [mu, caustic, diffusive] =
        [plan.mu, plan.mu_caustic, plan.mu_diffusive].map(|mu| figures(mu, 3));
    let noise = format!(
        "{} T²·m, as from a B_rms of {}",
        figures(plan.noise_floor, 3),
        amount(plan.noise_field, "T")
    );
    let mut lines = vec![
        row(
            "field",
            format!(
                "B_rms {}, l_B {}",
                amount(proposal.b_rms, "T"),
                distance(proposal.correlation_length)
            ),
        ),
        row("regime", plan.regime.name()),
        row("μ", format!("{mu}; caustics from about {caustic}, diffusion from about {diffusive}")),
        row("caustics from", format!("about {}", amount(plan.caustic_field, "T"))),
        row("rms deflection", amount(plan.rms_angle, "rad")),
        row("resolution", format!("wavelengths down to {}", distance(plan.resolution))),
        row("noise floor", if proposal.counts > 0.0 { &noise } else { "give --counts" }),
        row(
            "counts needed",
            format!("{} a pixel, for noise under a third of B_rms", figures(plan.counts_needed, 2)),
        ),
    ];
    lines.extend(proposal.passage.map(|foil| match foil.energy {
        0.0 => row("foil", format!("stops the beam, after {}", distance(foil.range))),
        energy => row(
            "foil",
            format!(
                "leaves {} MeV, and scatters by {}",
                figures(energy / MEV, 4),
                amount(foil.angle, "rad")
            ),
        ),
    }));
    lines.push(format!("Assumptions, which hold while their parameter is under {LIMIT}"));
    lines.extend(plan.assumptions.named().map(|(name, value)| {
        let finding = match name {
            _ if value > 0.0 => {
                format!("{} ({})", if value < LIMIT { "holds" } else { "FAILS" }, figures(value, 2))
            }
            "transit_time" => "give --evolution-time".into(),
            _ if proposal.electron_density == 0.0 => "give --electron-density".into(),
            _ => "give --counts and --pulse-length".into(),
        };
        row(&name.replace('_', " "), finding)
    }));
    lines
}

pub fn run(flags: &Flags) -> Result<Outcome> {
    let needs: Vec<&str> = [(flags.b_rms, "--b-rms"), (flags.depth, "--depth")]
        .iter()
        .filter(|need| need.0.is_none())
        .map(|need| need.1)
        .collect();
    let mut setup = flags.geometry.setup(&Stated::default(), &needs)?;
    setup.depth = flags.depth.unwrap_or_default();
    let correlation_length = match flags.correlation_length {
        Some(length) => length,
        None => {
            flags
                .shape
                .spectrum(flags.width.unwrap_or(setup.depth), &mut Block::default())?
                .lengths()?
                .correlation_length
        }
    };
    let mut proposal = Proposal::new(flags.b_rms.unwrap_or_default(), correlation_length);
    [
        proposal.width,
        proposal.counts,
        proposal.evolution_time,
        proposal.pulse_length,
        proposal.electron_density,
    ] = [
        flags.width,
        flags.counts,
        flags.evolution_time,
        flags.pulse_length,
        flags.electron_density,
    ]
    .map(Option::unwrap_or_default);
    (proposal.ion_charge, proposal.ion_mass, proposal.coulomb_logarithm) =
        (flags.ion_charge, flags.ion_mass, flags.coulomb_logarithm);
    proposal.source = flags.source.source();
    proposal.passage = flags.scatterer.passage(&setup)?;
    let plan = plan::forecast(&setup, &proposal)?;
    if let Some(session) = pradkit_host::session::current() {
        session.record().summary = record(&proposal, &plan);
    }
    if flags.json {
        say(&format!("{:#}", record(&proposal, &plan))
            .lines()
            .map(String::from)
            .collect::<Vec<_>>());
    } else {
        say(&[vec!["Forecast".into()], geometry::describe(&setup), lines(&proposal, &plan)]
            .concat());
    }
    Ok(Outcome::Done)
}
