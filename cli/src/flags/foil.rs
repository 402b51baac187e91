//! A foil in the beam, for the commands that only need to know its blur.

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
    /// A foil in the beam, whose scattering blurs the image; it lies at the mid-plane unless it has a distance from the source
    #[arg(long, value_name = "MATERIAL,THICKNESS[,DISTANCE]", value_parser = parse)]
    pub foil: Option<Foil>,
}

impl Scatterer {
    pub fn passage(&self, setup: &Setup) -> Result<Option<Passage>> {
        Ok(self.foil.map(|foil| foil.passage(setup)).transpose()?)
    }

    /// The source that blurs as much as this one and the foil do, and a note on that.
    pub fn widen(&self, setup: &Setup, source: Source) -> Result<(Source, Option<String>)> {
        let Some(passage) = self.passage(setup)? else { return Ok((source, None)) };
        ensure!(
            passage.energy > 0.0,
            "--foil stops these particles, whose range in it is {}",
            amount(passage.range, "m")
        );
        let note = format!(
            "The foil scatters by {}, which blurs the image by {}. It slows the beam to {}; the field is found for the stated energy.",
            amount(passage.angle, "rad"),
            amount(passage.blur, "m"),
            amount(passage.energy / EV, "eV")
        );
        Ok((passage.widen(setup, source), Some(note)))
    }
}
