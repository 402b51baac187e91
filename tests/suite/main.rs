//! The library's tests: laws as seeded properties, closed forms, the paper and reference data.

mod abi;
mod analysis;
mod doubts;
mod fft;
mod fit;
mod forward;
mod matter;
mod mesh;
mod parts;
mod reconstruct;
mod threads;

use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run.
fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2017), failure_persistence: None, ..Config::default() }
}

/// Reproducible values between −1 and 1 that owe nothing to the library.
fn scatter(mut state: u64) -> impl FnMut() -> f64 {
    move || {
        state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (state ^ state >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        ((mixed ^ mixed >> 29).wrapping_mul(0x94d0_49bb_1331_11eb) >> 11) as f64
            / (1u64 << 52) as f64
            - 1.0
    }
}

fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.into_iter().collect();
    values.iter().sum::<f64>() / values.len() as f64
}
