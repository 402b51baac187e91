//! Exact Poisson and binomial deviates: inversion for small means, and Hörmann's transformed
//! rejection (1993) for the rest.

use super::Scalar;
use super::random::Stream;
use libm::{exp, floor, log, log1p};

/// Below this mean, inversion is the faster and the rejection constants do not hold.
const SMALL_MEAN: f64 = 10.0;

/// `ln k!` less `k ln k − k`, which stays small however large `k` is.
fn stirling_rest(k: f64) -> f64 {
    if k < 16.0 {
        return if k == 0.0 { 0.0 } else { libm::lgamma(k + 1.0) - k * log(k) + k };
    }
    let r = 1.0 / k;
    0.5 * log(core::f64::consts::TAU * k)
        + r * (1.0 / 12.0 - r * r * (1.0 / 360.0 - r * r / 1260.0))
}

/// The logarithm of the Poisson probability of `k`, without cancellation at large means.
fn ln_poisson(k: f64, mean: f64) -> f64 {
    if k == 0.0 { -mean } else { k - mean - k * log1p((k - mean) / mean) - stirling_rest(k) }
}

/// Walks up from zero, whose probability is `chance`; `ratio(k)` is P(k) / P(k − 1).
fn invert(stream: &mut Stream, mut chance: f64, ratio: impl Fn(f64) -> f64) -> f64 {
    let (mut left, mut k) = (stream.uniform(), 0.0);
    while left > chance && chance > 0.0 {
        left -= chance;
        k += 1.0;
        chance *= ratio(k);
    }
    k
}

/// A Poisson count with a finite `mean`.
pub(crate) fn poisson(stream: &mut Stream, mean: f64) -> f64 {
    if mean < SMALL_MEAN {
        return invert(stream, exp(-mean), |k| mean / k);
    }
    let b = 0.931 + 2.53 * Scalar::sqrt(mean);
    let a = -0.059 + 0.02483 * b;
    loop {
        let (u, v) = (stream.uniform() - 0.5, stream.uniform());
        let edge = 0.5 - u.abs();
        let k = floor((2.0 * a / edge + b) * u + mean + 0.43);
        if edge >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2.0) {
            return k;
        }
        let hat = (1.1239 + 1.1328 / (b - 3.4)) / (a / (edge * edge) + b);
        if k >= 0.0 && log(v * hat) <= ln_poisson(k, mean) {
            return k;
        }
    }
}

/// How many of `trials` succeed, each with probability `p`.
pub(crate) fn binomial(stream: &mut Stream, trials: u64, p: f64) -> u64 {
    if p > 0.5 {
        return trials - binomial(stream, trials, 1.0 - p);
    }
    let n = trials as f64;
    if n * p < SMALL_MEAN {
        let k = invert(stream, exp(n * log1p(-p)), |k| (n + 1.0 - k) / k * p / (1.0 - p));
        return (k as u64).min(trials);
    }
    let spread = Scalar::sqrt(n * p * (1.0 - p));
    let b = 1.15 + 2.53 * spread;
    let a = -0.0873 + 0.0248 * b + 0.01 * p;
    // A binomial probability is proportional to the product of two Poisson ones.
    let ln_chance = |k: f64| ln_poisson(k, n * p) + ln_poisson(n - k, n * (1.0 - p));
    loop {
        let (u, v) = (stream.uniform() - 0.5, stream.uniform());
        let edge = 0.5 - u.abs();
        let k = floor((2.0 * a / edge + b) * u + n * p + 0.5);
        let hat = (2.83 + 5.1 / b) * spread / (a / (edge * edge) + b);
        if (0.0..=n).contains(&k)
            && (edge >= 0.07 && v <= 0.92 - 4.2 / b
                || log(v * hat) <= ln_chance(k) - ln_chance(floor((n + 1.0) * p)))
        {
            return k as u64;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::{Key, Purpose};
    use libm::lgamma;

    /// Pearson's statistic over counts 0 to 199 must be near its degrees of freedom.
    fn follows(draw: impl Fn(&mut Stream) -> f64, ln_chance: impl Fn(f64) -> f64) {
        const DRAWS: u64 = 200_000;
        let mut seen = [0.0; 200];
        (0..DRAWS).for_each(|i| seen[draw(&mut Key(7, Purpose::Noise).stream(i)) as usize] += 1.0);
        let (mut statistic, mut freedom) = (0.0, 0.0);
        for (k, count) in seen.iter().enumerate() {
            let expected = DRAWS as f64 * exp(ln_chance(k as f64));
            if expected > 10.0 {
                statistic += (count - expected) * (count - expected) / expected;
                freedom += 1.0;
            }
        }
        assert!(
            freedom > 3.0 && statistic < freedom + 4.0 * libm::sqrt(2.0 * freedom),
            "{statistic}"
        );
    }

    #[test]
    fn deviates_follow_their_distributions() {
        for mean in [0.7, 9.9, 10.0, 83.0] {
            follows(|s| poisson(s, mean), |k| k * log(mean) - mean - lgamma(k + 1.0));
        }
        for (n, p) in [(12.0, 0.5), (21.0, 0.5), (190.0, 0.8), (900.0, 0.1)] {
            let ways = |k: f64| lgamma(n + 1.0) - lgamma(k + 1.0) - lgamma(n - k + 1.0);
            let ln_chance = |k: f64| ways(k) + k * log(p) + (n - k) * log(1.0 - p);
            follows(|s| binomial(s, n as u64, p) as f64, ln_chance);
        }
    }
}
