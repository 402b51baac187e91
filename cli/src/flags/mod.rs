//! Flags that several commands share.

pub mod geometry;
pub mod input;
pub mod method;
pub mod obstacle;
pub mod output;
pub mod remedies;
pub mod spectrum;

use anyhow::{Result, ensure};

/// Names every missing flag at once.
pub fn require(missing: &[&str]) -> Result<()> {
    ensure!(
        missing.is_empty(),
        "give {}",
        match missing {
            [others @ .., last] if !others.is_empty() =>
                format!("{} and {last}", others.join(", ")),
            _ => missing.concat(),
        }
    );
    Ok(())
}

#[derive(clap::Args)]
pub struct Threads {
    /// The threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    pub fn pool(&self) -> Result<rayon::ThreadPool> {
        Ok(rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or(0, usize::from))
            .build()?)
    }
}
