//! Whether a dump would fit in memory.

use anyhow::{Result, ensure};

/// The most bytes that a dump and its scene may take: the memory that is free, where that is known.
fn room() -> u64 {
    let text = std::fs::read_to_string("/proc/meminfo").unwrap_or_default();
    let free = text.lines().find_map(|line| {
        line.strip_prefix("MemAvailable:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok()
    });
    free.map_or(u64::MAX, |kilobytes| 1024 * kilobytes)
}

/// Refuses, before anything is read, so many samples of so many components.
pub(super) fn check_room(samples: u64, components: usize) -> Result<()> {
    // Each is kept once as read, and as three reals a kind in the scene. Reading takes two doubles.
    let bytes =
        samples.saturating_mul(4 * components as u64 + 12 * components.div_ceil(3) as u64 + 16);
    ensure!(
        samples <= crate::image::MAX_VALUES as u64,
        "it has {samples} samples of each component, but the limit is {}",
        crate::image::MAX_VALUES
    );
    ensure!(
        bytes <= room(),
        "it would take {} MB of memory, but only {} MB are free",
        bytes / 1_000_000,
        room() / 1_000_000
    );
    Ok(())
}
