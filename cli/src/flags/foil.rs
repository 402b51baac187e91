//! A foil in the beam, for the commands that only need to know its blur and its loss.

use anyhow::{Result, ensure};
use pradkit_core::matter::{Foil, Passage};
use pradkit_core::units::EV;
use pradkit_core::{Setup, Source};
use pradkit_host::words::amount;

pub fn parse(text: &str) -> Result<Foil, String> {
    pradkit_host::material::foil(text).map_err(|error| format!("{error:#}"))
}

#[derive(clap::Args)]
#[command(next_help_heading = "Set-up")]
pub struct Scatterer {
    /// A foil in the beam, which slows and scatters it; it lies at the mid-plane unless it has a distance from the source
    #[arg(long, value_name = "MATERIAL,THICKNESS[,DISTANCE]", value_parser = parse)]
    pub foil: Option<Foil>,
}

impl Scatterer {
    pub fn passage(&self, setup: &Setup) -> Result<Option<Passage>> {
        Ok(self.foil.map(|foil| foil.passage(setup)).transpose()?)
    }

    /// Lowers the set-up's energy to that at the field. Returns the source that blurs as much as
    /// this one and the foil do, and a note on both.
    pub fn cross(&self, setup: &mut Setup, source: Source) -> Result<(Source, Option<String>)> {
        let Some(passage) = self.passage(setup)? else { return Ok((source, None)) };
        ensure!(
            passage.energy > 0.0,
            "--foil stops these particles, whose range in it is {}",
            amount(passage.range, "m")
        );
        let [before, after, used] = [setup.beam.energy, passage.energy, passage.energy_at_field]
            .map(|energy| amount(energy / EV, "eV"));
        let place = if passage.energy_at_field == passage.energy {
            "It lies before the field"
        } else if passage.energy_at_field == setup.beam.energy {
            "It lies behind the field"
        } else {
            "It lies within the field"
        };
        let note = format!(
            "The foil scatters by {}, which blurs the image by {}, and slows the beam from {before} to {after}. {place}, so the field is found for {used}.",
            amount(passage.angle, "rad"),
            amount(passage.blur, "m"),
        );
        setup.beam.energy = passage.energy_at_field;
        Ok((passage.widen(setup, source), Some(note)))
    }
}
