//! From a stack's scans to each layer's dose and particles.

use super::Flags;
use crate::terminal::{percent, progress};
use anyhow::{Context, Result, ensure};
use pradkit_core::remedy::Motion;
use pradkit_core::stack::Kind;
use pradkit_core::{Beam, Setup};
use pradkit_host::image::Image;
use pradkit_host::load::Reading;
use pradkit_host::scans::{self, Scan};
use pradkit_host::stack::Stack;
use std::path::Path;

/// Beyond this share of emptied pixels, the layers do not agree.
const EMPTIED: f64 = 0.05;
const QUENCHING: &str = "Film responds less to particles that are about to stop in it. This quenching is not corrected, so the counts come out low. That is nearly alike across a film, and so leaves the field as it is.";

/// A film that was scanned.
pub struct Developed {
    pub layer: usize,
    pub setup: Setup,
    pub dose: Image,
    pub particles: Image,
    pub motion: Motion,
}

/// A film's index in the stack, and its scan's file.
type Film<'a> = (usize, &'a Path);

/// The film that each scan is of.
fn layers(flags: &Flags, stack: &Stack) -> Result<Vec<usize>> {
    let count = flags.scans.len();
    let lists = [
        ("--layers", flags.layers.len()),
        ("--calibrations", flags.calibrations.len()),
        ("--masks", flags.masks.as_ref().map_or(0, Vec::len)),
        ("--rotate", flags.rotate.as_ref().map_or(0, Vec::len)),
    ];
    for (flag, length) in lists {
        ensure!(
            [0, count].contains(&length),
            "there are {count} scans, so {flag} needs {count} entries"
        );
    }
    let layers: Vec<usize> =
        if flags.layers.is_empty() { (0..count).collect() } else { flags.layers.clone() };
    ensure!(
        layers.is_sorted_by(|a, b| a < b),
        "give the scans and --layers from the front of the stack to the back"
    );
    ensure!(
        layers[count - 1] < stack.names.len(),
        "there is a scan of film {}, but the stack has only {}",
        layers[count - 1] + 1,
        stack.names.len()
    );
    ensure!(
        layers.iter().all(|&layer| stack.kinds[layer] == Kind::Film),
        "CR-39 holds counts already, so give its scan straight to `pradkit reconstruct`"
    );
    Ok(layers)
}

/// Which scans the one `--mask` is for: those of its size, since films are cut and laid apart.
fn masked(flags: &Flags, reading: &Reading, notes: &mut Vec<String>) -> Result<Vec<bool>> {
    let Some(mask) = &reading.mask else { return Ok(vec![false; flags.scans.len()]) };
    let shape = |path: &Path| {
        pradkit_host::read::radiograph(path, &reading.hints).map(|own| own.image.shape()).ok()
    };
    let own = shape(mask);
    let fits: Vec<bool> = flags.scans.iter().map(|path| shape(path) == own).collect();
    if !fits.contains(&true) {
        return Ok(vec![true; fits.len()]);
    }
    for (path, _) in flags.scans.iter().zip(&fits).filter(|own| !own.1) {
        notes.push(format!("{} has another size than --mask, so it is not masked. Give each scan its own with --masks.", path.display()));
    }
    Ok(fits)
}

/// The scans that hold any dose, each with its film and its file.
fn read<'a>(
    flags: &'a Flags,
    stack: &Stack,
    notes: &mut Vec<String>,
) -> Result<(Vec<Scan>, Vec<Film<'a>>)> {
    let (layers, common) = (layers(flags, stack)?, flags.input.reading(&flags.geometry));
    let name = |layer: usize| stack.names[layer].to_lowercase().replace('-', "");
    ensure!(
        layers.iter().all(|&layer| name(layer) == name(layers[0])) || common.calibration.is_none(),
        "these films are of different kinds, so give --calibrations"
    );
    let is_masked = masked(flags, &common, notes)?;
    let (mut scans, mut films) = (Vec::new(), Vec::new());
    for (index, path) in flags.scans.iter().enumerate() {
        let mut reading = common.clone();
        reading.calibration = flags.calibrations.get(index).cloned().or(reading.calibration);
        let own = flags.masks.as_ref().and_then(|masks| masks[index].clone());
        reading.mask = own.or(reading.mask.filter(|_| is_masked[index]));
        let mut scan = Scan::read(path, &reading)?;
        scan.turn = flags.rotate.as_ref().map_or(0.0, |turns| turns[index]);
        ensure!(
            !scan.file.notes.iter().any(|note| note.contains("gives particles a pixel")),
            "--calibration must give the dose in Gy, under a heading that says so"
        );
        // Around the film, the scanner's bed is always lighter than any calibration.
        let own = scan.file.notes.iter().filter(|note| {
            !(scan.outline.is_some() && note.contains("lighter than"))
                && (index == 0 || !note.starts_with("The calibration"))
        });
        notes.extend(own.map(|note| format!("{}: {note}", path.display())));
        if scan.file.image.present().next().is_none() {
            notes.push(format!(
                "{} has no pixel with a dose, so its film is left out.",
                path.display()
            ));
            continue;
        }
        scans.push(scan);
        films.push((layers[index], path.as_path()));
    }
    ensure!(!scans.is_empty(), "no scan has a pixel with a dose");
    Ok((scans, films))
}

pub fn develop(flags: &Flags, stack: &Stack, notes: &mut Vec<String>) -> Result<Vec<Developed>> {
    let _spinner = progress("developing", None);
    let (scans, films) = read(flags, stack, notes)?;
    let layers: Vec<usize> = films.iter().map(|film| film.0).collect();
    let [width, height] = scans[0].file.stated.pixel.context("give --pixel")?;
    ensure!(
        scans.iter().all(|scan| scan
            .file
            .stated
            .pixel
            .is_some_and(|sides| sides.iter().all(|side| (side / width - 1.0).abs() < 1e-3))),
        "the scans need square pixels, all of one size"
    );
    let is_needed = flags.rotate.is_some() && !flags.align && !scans::are_cut_alike(&scans);
    notes.extend(
        is_needed
            .then(|| "The films differ in size, so they are aligned by what they show.".into()),
    );
    let laid = scans::lay(&scans, flags.align || is_needed)?;
    for ((_, path), _) in films.iter().zip(&laid).filter(|own| own.1.is_unmatched) {
        notes.push(format!("{} shares no feature with the film before it, so it stays edge on edge. If it is turned by over 30°, give --rotate.", path.display()));
    }
    let (mut doses, motions): (Vec<_>, Vec<_>) =
        laid.into_iter().map(|own| (own.dose, own.motion)).unzip();
    let binned = flags.input.reading(&flags.geometry).arrangement.binned();
    doses.iter_mut().flat_map(|dose| &mut dose.data).for_each(|dose| *dose /= binned);
    let (particles, emptied) = stack.unfold(&layers, &doses, width * height)?;
    ensure!(
        particles[0].present().next().is_some(),
        "the films have no place at which all of them hold a dose; check their masks and alignment"
    );
    notes.push(QUENCHING.into());
    notes.extend((emptied > EMPTIED).then(|| format!("In {} of the pixels the faster particles' dose exceeds all, and none are left. Beyond the beam that is noise; within it, check the calibration and the alignment.", percent(emptied))));
    notes.extend((layers[layers.len() - 1] + 1 < stack.names.len()).then(|| {
        "No deeper film was given, so the last one's faster particles are only estimated.".into()
    }));
    let distances = [flags.geometry.source_distance, flags.geometry.detector_distance]
        .map(Option::unwrap_or_default);
    let setup = |layer: usize| {
        Setup::new(
            distances[0],
            distances[1],
            width,
            Beam::new(stack.species, stack.response(layer).energy),
        )
    };
    Ok(layers
        .into_iter()
        .zip(doses)
        .zip(particles)
        .zip(motions)
        .map(|(((layer, dose), particles), motion)| Developed {
            layer,
            setup: setup(layer),
            dose,
            particles,
            motion,
        })
        .collect())
}
