//! Choosing one of the arrays in a file.

use anyhow::{Result, bail};

/// The most arrays in a file, and the most that a message lists.
pub const MOST_ARRAYS: usize = 10_000;
const LISTED: usize = 20;

/// An array's name and its shape.
pub type Entry = (String, Vec<u64>);

fn list(entries: &[Entry]) -> String {
    let describe = |(name, shape): &Entry| match &shape[..] {
        [] => format!("{name:?}"),
        shape => format!(
            "{name:?} ({})",
            shape.iter().map(u64::to_string).collect::<Vec<_>>().join(" × ")
        ),
    };
    let more = if entries.len() > LISTED { ", and more" } else { "" };
    entries.iter().take(LISTED).map(describe).collect::<Vec<_>>().join(", ") + more
}

/// The index of the array that is `wanted`, or else of the only one that could be an image; and a
/// note, if there were others.
pub fn choose(entries: &[Entry], wanted: Option<&str>) -> Result<(usize, Option<String>)> {
    if entries.is_empty() {
        bail!("it holds no array of real numbers");
    }
    if let Some(wanted) = wanted {
        let Some(index) =
            entries.iter().position(|(name, _)| name == wanted.trim_start_matches('/'))
        else {
            bail!("it has no {wanted:?}; it holds {}", list(entries));
        };
        return Ok((index, None));
    }
    let sides = |shape: &[u64]| shape.iter().filter(|&&extent| extent > 1).count().min(2);
    let most = entries.iter().map(|(_, shape)| sides(shape)).max();
    match (0..entries.len())
        .filter(|&index| Some(sides(&entries[index].1)) == most)
        .collect::<Vec<_>>()[..]
    {
        [index] => Ok((
            index,
            (entries.len() > 1).then(|| {
                format!("Of {}, it is {:?} that was read.", list(entries), entries[index].0)
            }),
        )),
        _ => bail!("it holds {}; choose one with --array NAME, or as FILE:NAME", list(entries)),
    }
}
