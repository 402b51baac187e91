//! Timing through criterion, and the table of results.

use criterion::{Criterion, SamplingMode};
use std::time::{Duration, Instant};

/// A job of over so many seconds takes three turns, and one of ten times that takes one. Criterion needs ten.
const SLOW: f64 = 1.0;

pub enum Target {
    AtMost(f64),
    AtLeast(f64),
}

pub struct Table {
    criterion: Criterion,
    rows: Vec<String>,
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The mean time of a job, over `count` runs.
fn mean_time(count: u64, job: &mut dyn FnMut()) -> f64 {
    let start = Instant::now();
    (0..count).for_each(|_| job());
    start.elapsed().as_secs_f64() / count as f64
}

fn figures(value: f64) -> String {
    let places = (2.0 - value.log10().floor()).clamp(0.0, 3.0) as usize;
    format!("{value:.places$}")
}

impl Table {
    pub fn new() -> Self {
        let criterion = Criterion::default()
            .sample_size(10)
            .nresamples(2000)
            .warm_up_time(Duration::from_millis(200))
            .measurement_time(Duration::from_secs(1));
        Self { criterion, rows: Vec::new() }
    }

    /// The job's median time in seconds, and its median ratio to the baseline's. The two take
    /// turns, so that a busy machine slows both.
    pub fn against(
        &mut self,
        name: &str,
        mut job: impl FnMut(),
        mut baseline: impl FnMut(),
    ) -> (f64, f64) {
        let (mut times, mut ratios) = (Vec::new(), Vec::new());
        let repeats = (0.05 / mean_time(1, &mut baseline).max(1e-5)) as u64 + 1;
        let first = mean_time(1, &mut job);
        if first > SLOW {
            let turns = if first > 10.0 * SLOW { 1 } else { 3 };
            for turn in 0..turns {
                let time = if turn == 0 { first } else { mean_time(1, &mut job) };
                times.push(time);
                ratios.push(time / mean_time(repeats, &mut baseline).max(1e-12));
            }
            return (median(times), median(ratios));
        }
        let mut group = self.criterion.benchmark_group("table");
        group.sampling_mode(SamplingMode::Flat).bench_function(name, |bencher| {
            bencher.iter_custom(|count| {
                let time = mean_time(count, &mut job);
                times.push(time);
                ratios.push(time / mean_time(repeats, &mut baseline).max(1e-12));
                Duration::from_secs_f64(time * count as f64)
            });
        });
        group.finish();
        (median(times), median(ratios))
    }

    pub fn time(&mut self, name: &str, job: impl FnMut()) -> f64 {
        self.against(name, job, || ()).0
    }

    pub fn row(&mut self, job: &str, seconds: f64, (figure, unit): (f64, &str), target: Target) {
        let (target, met) = match target {
            Target::AtMost(limit) => (format!("≤ {limit}"), figure <= limit),
            Target::AtLeast(limit) => (format!("≥ {limit}"), figure >= limit),
        };
        let time =
            if seconds < 1.0 { figures(1e3 * seconds) + " ms" } else { figures(seconds) + " s" };
        self.rows.push(format!(
            "| {job} | {time} | {} {unit} | {target}{} |",
            figures(figure),
            if met { "" } else { ", **missed**" }
        ));
    }

    /// Times a job against a baseline, and adds the row.
    pub fn ratio(
        &mut self,
        job: &str,
        run: impl FnMut(),
        (baseline, unit): (impl FnMut(), &str),
        limit: f64,
    ) {
        let (seconds, ratio) = self.against(job, run, baseline);
        self.row(job, seconds, (ratio, unit), Target::AtMost(limit));
    }

    pub fn print(&self) {
        let set = pradkit_core::InstructionSet::Auto.resolved();
        println!(
            "\nWith {set:?}:\n\n| job | time | figure | target |\n|---|---|---|---|\n{}",
            self.rows.join("\n")
        );
    }
}
