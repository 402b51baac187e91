//! The subcommands.

pub mod compare;
pub mod demo;
pub mod diffusion;
mod doubts;
pub mod field;
pub mod fit;
pub mod inspect;
pub mod mesh;
pub mod plan;
pub mod reconstruct;
pub mod simulate;
pub mod stack;
mod units;

use crate::terminal;
use anyhow::{Result, ensure};
use pradkit_core::Array;
use pradkit_core::diagnose::{Diagnosis, Kind};
use pradkit_host::image::Image;

/// From best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Done,
    Doubted,
    NotConverged,
    Refused,
}

impl Outcome {
    /// Prints the error, if there is one.
    pub fn of(result: Result<Self>) -> Self {
        result.inspect_err(terminal::complain).unwrap_or(Self::Refused)
    }

    /// `strict` is whether the user has asked for a doubt to fail the command.
    fn judged(converged: bool, diagnosis: &Diagnosis, strict: bool) -> Self {
        let doubted = strict && diagnosis.all().any(|doubt| doubt.kind != Kind::Noise);
        Self::converged(converged).max(if doubted { Self::Doubted } else { Self::Done })
    }

    fn converged(converged: bool) -> Self {
        if converged { Self::Done } else { Self::NotConverged }
    }
}

fn views(pair: &[Image; 2]) -> [Array<'_>; 2] {
    pair.each_ref().map(Image::view)
}

/// Reads an array of shape (ny, nx, 2).
fn read_deflection(path: &std::path::Path) -> Result<[Image; 2]> {
    let block = pradkit_host::read::measured(path, &[pradkit_host::quantity::angle], 1.0)?;
    ensure!(
        matches!(block.shape[..], [_, _, 2]),
        "{}: its shape is {:?}, but a deflection's is (ny, nx, 2)",
        path.display(),
        block.shape
    );
    let (rows, columns) = (block.shape[0], block.shape[1]);
    let part = |axis: usize| {
        Image::build(rows, columns, |row, column| block.data[2 * (row * columns + column) + axis])
    };
    Ok([part(0)?, part(1)?])
}

/// Labelled values, as a summary's lines.
fn listed(facts: &[Vec<String>]) -> impl Iterator<Item = String> {
    facts.iter().map(|fact| terminal::row(&fact[0], &fact[1]))
}

fn fact(label: &str, text: impl ToString) -> Vec<String> {
    vec![label.into(), text.to_string()]
}
