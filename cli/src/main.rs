//! The `pradkit` command: files and pictures around `pradkit-core`.

mod commands;
mod flags;
mod terminal;

use clap::Parser;
use commands::{
    Outcome, compare, demo, diffusion, field, fit, inspect, mesh, plan, reconstruct, simulate,
    stack,
};
use std::process::ExitCode;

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

fn main() -> ExitCode {
    // Without the handler, an interrupt only leaves a hidden folder behind.
    drop(ctrlc::set_handler(|| {
        let _held = pradkit_host::write::abandon();
        std::process::exit(130);
    }));
    let result = match Command::parse() {
        Command::Reconstruct(flags) => reconstruct::run(&flags),
        Command::Fit(flags) => fit::run(&flags),
        Command::Mesh(flags) => mesh::run(&flags),
        Command::Stack(flags) => stack::run(&flags),
        Command::Simulate(flags) => simulate::run(&flags),
        Command::Field(flags) => field::run(&flags),
        Command::Plan(flags) => plan::run(&flags),
        Command::Compare(flags) => compare::run(&flags),
        Command::Diffusion(flags) => diffusion::run(&flags),
        Command::Inspect(flags) => inspect::run(&flags),
        Command::Demo(flags) => demo::run(&flags),
    };
    ExitCode::from(match Outcome::of(result) {
        Outcome::Done => 0,
        Outcome::Refused => 2,
        Outcome::NotConverged => 3,
        Outcome::Doubted => 4,
    })
}
