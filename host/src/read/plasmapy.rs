//! The hits that PlasmaPy's tracker saves.

use super::hdf5::{File, slice};
use super::hits::{Bounds, Grid};
use super::{Hints, Radiograph};
use crate::image::Image;
use anyhow::{Result, bail, ensure};

const BATCH: u64 = 1 << 18;
const MOST_HITS: u64 = 1 << 32;

pub fn recognises(file: &File) -> bool {
    file.has("x")
        && file.has("y")
        && ["source", "detector", "mag"].iter().any(|name| file.numbers(name).is_some())
}

/// A particle that matter has stopped has a velocity of NaN, and weighs nothing.
///
/// Its vertical axis is the horizontal one across the beam's, so y is reversed to be right-handed.
fn each_hit(file: &File, names: [&str; 2], visit: &mut dyn FnMut([f64; 2], f64)) -> Result<()> {
    let [x, y] = [file.dataset(names[0])?, file.dataset(names[1])?];
    let (&[count], true) = (x.shape(), x.shape() == y.shape()) else {
        bail!("{} and {} must be lists of one length", names[0], names[1])
    };
    // No filter packs random places a hundredfold.
    ensure!(
        count <= MOST_HITS.min(100 * file.length()),
        "it claims {count} hits, which is more than it can hold, or beyond the limit of 2³²"
    );
    let has_velocity = names[0] == "x" && file.has("v");
    let velocity = has_velocity.then(|| file.dataset("v")).transpose()?;
    let velocity = velocity.filter(|own| own.shape() == [count, 3]);
    for start in (0..count).step_by(BATCH as usize) {
        let end = count.min(start + BATCH);
        let speeds = velocity.as_ref().map(|own| slice(own, start, end)).transpose()?;
        let places = slice(&x, start, end)?.into_iter().zip(slice(&y, start, end)?);
        for (at, (x, y)) in places.enumerate() {
            let speed = speeds.as_ref().and_then(|all| all.get(3 * at));
            visit([x, -y], f64::from(!speed.is_some_and(|speed| speed.is_nan())));
        }
    }
    Ok(())
}

pub fn read(file: &File, hints: &Hints) -> Result<Radiograph> {
    let mut found = Radiograph::new("PlasmaPy", Image::zeros(1, 1)?);
    let distance = |name: &str| {
        file.numbers(name)
            .filter(|place| place.len() == 3)
            .map(|place| place.iter().map(|part| part * part).sum::<f64>().sqrt())
    };
    found.stated.source_distance = distance("source");
    found.stated.detector_distance = distance("detector");
    // A few particles fly far out, so the frame is that of the beam with no field.
    let has_reference = file.has("x0") && file.has("y0");
    let undeflected = if has_reference { ["x0", "y0"] } else { ["x", "y"] };
    let bounds = Bounds::of(&mut |visit| each_hit(file, undeflected, visit))?;
    let Some(grid) = Grid::new(bounds, hints, Some(1.0), &mut found)? else { return Ok(found) };
    found.heeded.retain(|flag| *flag != "--list-unit");
    let mut stopped = 0;
    let lost;
    (found.image, lost) = grid.fill(&mut |visit| {
        each_hit(file, ["x", "y"], &mut |place, weight| {
            if weight > 0.0 { visit(place, weight) } else { stopped += 1 }
        })
    })?;
    let count: f64 = found.image.data.iter().sum();
    found.note(format!("It has {count} hits on the image and {lost} off it."));
    found.notes.extend(
        (stopped > 0)
            .then(|| format!("Another {stopped} particles were stopped, and are left out.")),
    );
    // Python writes this for a tracker, whose grid and axes it knows.
    if file.numbers("pradkit_placed").is_none() {
        found.note("The file does not say where the grid lies, so distances are from the origin. If it lies elsewhere, give --source-distance and --detector-distance.");
        found.note("Nor does it hold the detector's axes. PlasmaPy's usual ones are assumed, and y is reversed to be right-handed. If you gave it a detector_vdir that is right-handed already, add --flip y.");
    }
    if has_reference {
        found.reference = Some(grid.fill(&mut |visit| each_hit(file, undeflected, visit))?.0);
        found.note("Its hits with no field are the reference.");
    }
    Ok(found)
}
