//! Flags that several commands share.

pub mod each;
pub mod exposure;
pub mod foil;
pub mod geometry;
pub mod input;
pub mod method;
pub mod obstacle;
pub mod output;
pub mod rays;
pub mod remedies;
pub mod spectrum;

use anyhow::Result;

pub use pradkit_host::load::require;

#[derive(clap::Args)]
pub struct Threads {
    /// The threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    pub fn pool(&self) -> Result<rayon::ThreadPool> {
        pradkit_host::threads::pool(self.threads.map(usize::from))
    }
}

/// A sentence for each flag that was given in vain, and why.
pub fn no_effect<const N: usize>(flags: [(bool, &str, &str); N]) -> Vec<String> {
    flags
        .iter()
        .filter(|flag| flag.0)
        .map(|(_, flag, why)| format!("{flag} has no effect {why}."))
        .collect()
}
