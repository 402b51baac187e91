//! The least of a function of one number.

/// The argument of the least of `cost` between two bounds: a scan, then golden sections.
pub(crate) fn minimise(
    [low, high]: [f64; 2],
    sections: usize,
    mut cost: impl FnMut(f64) -> f64,
) -> f64 {
    const SCAN: u8 = 8;
    let step = (high - low) / f64::from(SCAN);
    let scan = (0..=SCAN).map(|i| low + step * f64::from(i)).map(|x| (x, cost(x)));
    let (mut best, mut least) =
        scan.fold((low, f64::MAX), |best, next| if next.1 < best.1 { next } else { best });
    let mut ends = [(best - step).max(low), (best + step).min(high)];
    for _ in 0..sections {
        let far = usize::from(ends[1] - best > best - ends[0]);
        let x = best + 0.381_966 * (ends[far] - best);
        match cost(x) {
            value if value < least => (ends[1 - far], best, least) = (best, x, value),
            _ => ends[far] = x,
        }
    }
    best
}
