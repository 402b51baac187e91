//! The `pradkit` command: files and pictures around `pradkit-core`.
//!
//! The Python package runs the same commands. Other programs should rely on `pradkit-core`.

mod commands;
mod flags;
mod terminal;

use anyhow::Result;
use clap::{CommandFactory, Parser};
use commands::{
    Outcome, compare, demo, diffusion, field, fit, inspect, mesh, plan, reconstruct, simulate,
    stack,
};
use std::ffi::OsString;

const EXAMPLES: &str = "\
Examples:
  pradkit reconstruct shot.csv --out result --source-distance 1cm --detector-distance 31cm \\
      --energy 3.3MeV --pixel 200um --depth 1mm
  pradkit field --out field --b-rms 10kG --box 1mm
  pradkit demo --out demo

Every quantity carries its unit. `pradkit help COMMAND` lists a command's flags.
Exit status: 0 done; 2 bad input, with nothing written; 3 written, but not converged;
4 written, but in doubt, if --fail-on-doubt was given.";

/// Proton radiography: from an image to a magnetic field and its spectrum, and back.
#[allow(clippy::large_enum_variant, reason = "one is made in a run")]
#[derive(Parser)]
#[command(name = "pradkit", version, after_help = EXAMPLES, arg_required_else_help = true)]
enum Command {
    /// Turn images into path-integrated fields, with their doubts; with --depth, also into spectra
    Reconstruct(Box<reconstruct::Flags>),
    /// See through caustics: fit one field to images at several energies
    Fit(Box<fit::Flags>),
    /// Measure a field from the shifts of a mesh's beamlets
    Mesh(Box<mesh::Flags>),
    /// Give a film stack's energies and, from its scans, each layer's particles
    Stack(Box<stack::Flags>),
    /// Make the radiograph of a field
    Simulate(Box<simulate::Flags>),
    /// Draw a random magnetic field
    Field(field::Flags),
    /// Forecast what a proposed experiment would see
    Plan(plan::Flags),
    /// Test two images of one object, taken at two energies, against each other
    Compare(compare::Flags),
    /// Measure diffusion from the blurred shadow of a pinhole or an edge
    Diffusion(diffusion::Flags),
    /// Show how a file is understood, and convert it
    Inspect(inspect::Flags),
    /// Redo the four-regime experiment of Bott et al. (2017)
    Demo(demo::Flags),
}

impl Command {
    fn run(&self) -> Result<Outcome> {
        match self {
            Self::Reconstruct(flags) => reconstruct::run(flags),
            Self::Fit(flags) => fit::run(flags),
            Self::Mesh(flags) => mesh::run(flags),
            Self::Stack(flags) => stack::run(flags),
            Self::Simulate(flags) => simulate::run(flags),
            Self::Field(flags) => field::run(flags),
            Self::Plan(flags) => plan::run(flags),
            Self::Compare(flags) => compare::run(flags),
            Self::Diffusion(flags) => diffusion::run(flags),
            Self::Inspect(flags) => inspect::run(flags),
            Self::Demo(flags) => demo::run(flags),
        }
    }
}

/// Every command, with its flags.
#[doc(hidden)]
pub fn commands() -> clap::Command {
    Command::command()
}

/// Runs the current session's command. An error is a sentence for the user.
#[doc(hidden)]
pub fn run(arguments: &[String]) -> Result<(), String> {
    let line = ["pradkit"].into_iter().chain(arguments.iter().map(String::as_str));
    let command = Command::try_parse_from(line).map_err(|error| {
        let text = error.to_string();
        let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        cause.split_whitespace().collect::<Vec<_>>().join(" ")
    })?;
    command.run().map(drop).map_err(|error| terminal::explain(&error))
}

/// The whole program, which takes over the process's interrupts. It returns the exit status.
#[doc(hidden)]
pub fn main(line: impl IntoIterator<Item = OsString>) -> u8 {
    // Without the handler, an interrupt only leaves a hidden folder behind.
    drop(ctrlc::set_handler(|| {
        let _held = pradkit_host::write::abandon();
        std::process::exit(130);
    }));
    match Outcome::of(Command::parse_from(line).run()) {
        Outcome::Done => 0,
        Outcome::Refused => 2,
        Outcome::NotConverged => 3,
        Outcome::Doubted => 4,
    }
}
