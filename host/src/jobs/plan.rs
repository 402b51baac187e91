//! `pradkit plan`.

use crate::image::Block;
use crate::jobs::job::{Context, Headline, Images, Job, Out, Outcome};
use crate::jobs::shared::beam::Beam;
use crate::jobs::shared::geometry::{self, Geometry};
use crate::jobs::shared::spectrum::FieldSpectrum;
use crate::quantity::{density, length, list, magnetic, number, time};
use crate::read::Stated;
use crate::report::records::positive;
use crate::settings::*;
use crate::words::{amount, direction, distance, figures, row};
use anyhow::Result;
use pradkit_core::Setup;
use pradkit_core::analysis::plan::{self, LIMIT, Plan, Proposal};
use pradkit_core::pipeline::volume::next_view;
use pradkit_core::units::MEV;
use serde::Serialize;

const EXAMPLES: &str = "\
Example:
  pradkit plan --b-rms 100kG --correlation-length 60um --depth 1mm --source-distance 1cm \\
      --detector-distance 28cm --energy 14.7MeV --pixel 150um --counts 500 --source-fwhm 45um \\
      --electron-density 1e20/cm3 --evolution-time 2ns";

settings! {
    pub struct Request {
        /// The expected rms field
        b_rms: Option<f64> = value("FIELD", magnetic),
        /// Its correlation length [default: that of the spectrum below]
        correlation_length: Option<f64> =
            value("LENGTH", length).conflicts("index k-min k-max cocoon-radius spectrum"),
        /// Its depth along the beam
        depth: Option<f64> = value("LENGTH", length),
        /// Its width [default: its depth]
        width: Option<f64> = value("LENGTH", length),
        /// The particles expected in a pixel
        counts: Option<f64> = value("N", number),
        /// The time over which the field changes
        evolution_time: Option<f64> = value("TIME", time),
        /// The length of the beam's pulse
        pulse_length: Option<f64> = value("TIME", time),
        /// The plasma's electron density, as in 1e20/cm3
        electron_density: Option<f64> = value("DENSITY", density),
        /// The charge number of its ions
        ion_charge: f64 = value("Z", number).or("1"),
        /// Their mass number
        ion_mass: f64 = value("A", number).or("1"),
        /// Its Coulomb logarithm
        coulomb_logarithm: f64 = value("NUMBER", number).or("10"),
        /// Print JSON
        json: bool = switch(),
        /// A view that you have of a field in 3-D; with these, it names the one that would help most
        views: Vec<[f64; 3]> = repeated("X,Y,Z", list(number)).named("view"),
        /// That field's axis of symmetry
        axis: Option<[f64; 3]> = value("X,Y,Z", list(number)).requires("view"),
        geometry: Geometry = group(),
        shape: FieldSpectrum = group(),
        beam: Beam = group(),
    }
}

#[derive(Serialize)]
pub struct FoilRecord {
    pub energy_mev: f64,
    pub energy_spread_mev: f64,
    pub angle_rad: f64,
    pub blur_m: f64,
    pub range_m: f64,
    pub stopping_power_mev_per_m: f64,
}

#[derive(Serialize)]
pub struct Summary {
    pub version: &'static str,
    pub regime: &'static str,
    pub correlation_length_m: f64,
    pub rms_angle_rad: f64,
    pub mu: f64,
    pub mu_caustic: f64,
    pub mu_diffusive: f64,
    pub caustic_field_tesla: f64,
    pub resolution_m: f64,
    pub noise_floor_tesla2_m: Option<f64>,
    pub b_rms_noise_tesla: Option<f64>,
    pub counts_needed: f64,
    pub foil: Option<FoilRecord>,
    pub transit_time_s: f64,
    /// Each assumption's parameter, where it is known.
    pub assumptions: serde_json::Map<String, serde_json::Value>,
    pub failed_assumptions: Vec<&'static str>,
    /// The further view that would show most, and whether those given miss a whole part of the field.
    pub next_view: Option<[f64; 3]>,
    pub views_miss_a_part: Option<bool>,
}

fn record(proposal: &Proposal, plan: &Plan) -> Summary {
    Summary {
        version: env!("CARGO_PKG_VERSION"),
        regime: plan.regime.name(),
        correlation_length_m: proposal.correlation_length,
        rms_angle_rad: plan.rms_angle,
        mu: plan.mu,
        mu_caustic: plan.mu_caustic,
        mu_diffusive: plan.mu_diffusive,
        caustic_field_tesla: plan.caustic_field,
        resolution_m: plan.resolution,
        noise_floor_tesla2_m: positive(plan.noise_floor),
        b_rms_noise_tesla: positive(plan.noise_field),
        counts_needed: plan.counts_needed,
        foil: proposal.passage.map(|foil| FoilRecord {
            energy_mev: foil.energy / MEV,
            energy_spread_mev: foil.energy_spread / MEV,
            angle_rad: foil.angle,
            blur_m: foil.blur,
            range_m: foil.range,
            stopping_power_mev_per_m: foil.stopping_power / MEV,
        }),
        transit_time_s: plan.transit_time,
        assumptions: plan
            .assumptions
            .named()
            .map(|(name, value)| (name.into(), positive(value).into()))
            .collect(),
        next_view: None,
        views_miss_a_part: None,
        failed_assumptions: plan
            .assumptions
            .named()
            .filter(|entry| entry.1 >= LIMIT)
            .map(|entry| entry.0)
            .collect(),
    }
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

impl Request {
    fn proposal(&self, setup: &Setup) -> Result<Proposal> {
        let of_spectrum = || {
            let width = self.width.unwrap_or(setup.depth);
            anyhow::Ok(
                self.shape.spectrum(width, &mut Block::default())?.lengths()?.correlation_length,
            )
        };
        let mut proposal = Proposal::new(
            self.b_rms.unwrap_or_default(),
            self.correlation_length.map_or_else(of_spectrum, Ok)?,
        );
        proposal.width = self.width.unwrap_or_default();
        proposal.counts = self.counts.unwrap_or_default();
        proposal.evolution_time = self.evolution_time.unwrap_or_default();
        proposal.pulse_length = self.pulse_length.unwrap_or_default();
        proposal.electron_density = self.electron_density.unwrap_or_default();
        proposal.ion_charge = self.ion_charge;
        proposal.ion_mass = self.ion_mass;
        proposal.coulomb_logarithm = self.coulomb_logarithm;
        let exposure = self.beam.exposure(*setup, None);
        proposal.source = exposure.source;
        proposal.passage = exposure.passage(setup.beam.energy)?;
        Ok(proposal)
    }
}

impl Job for Request {
    const NAME: &str = "plan";
    const ABOUT: &str = "Forecast what a proposed experiment would see";
    const EXAMPLES: &str = EXAMPLES;
    const IMAGES: Images = Images::None;
    const OUT: Out = Out::Optional;
    const WITHOUT: &str = "emission direction up fail-on-doubt no-plot svg";

    type Summary = Summary;

    fn run(&self, _: &mut Context<'_>) -> Result<Outcome<Summary>> {
        let needs = [(self.b_rms, "--b-rms"), (self.depth, "--depth")];
        let needs: Vec<&str> =
            needs.iter().filter(|need| need.0.is_none()).map(|need| need.1).collect();
        let mut setup = self.geometry.setup(&Stated::default(), &needs)?;
        setup.depth = self.depth.unwrap_or_default();
        let proposal = self.proposal(&setup)?;
        let plan = plan::forecast(&setup, &proposal)?;
        let mut summary = record(&proposal, &plan);
        let advice =
            (!self.views.is_empty()).then(|| next_view(&self.views, self.axis)).transpose()?;
        (summary.next_view, summary.views_miss_a_part) = advice.unzip();
        let advised = advice.iter().flat_map(|&(view, is_blind)| {
            let seen = if is_blind {
                "miss a whole part of the field"
            } else {
                "miss no whole part of the field"
            };
            [row("the views", seen), row("next view", direction(view))]
        });
        let lines = match self.json {
            true => serde_json::to_string_pretty(&summary)?.lines().map(String::from).collect(),
            false => [
                vec!["Forecast".into()],
                geometry::describe(&setup),
                lines(&proposal, &plan),
                advised.collect(),
            ]
            .concat(),
        };
        let headline =
            Headline::default().with("mu", plan.mu).with("caustic_field_tesla", plan.caustic_field);
        Ok(Outcome::new(summary, lines, Vec::new()).headed(headline))
    }
}
