//! CR-39 scans in the `.cpsa` format, whose tracks are cut and binned as they are read.

use super::hits::{self, Bounds};
use super::source::unreadable;
use super::{Cuts, Hints, Radiograph, Tracks};
use crate::image::Image;
use anyhow::{Result, ensure};
use pradkit_core::units::UM;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

const HEADER: usize = 48;
const FRAME_HEADER: usize = 40;
/// A track's bytes: its diameter, three small measures, and its x and y.
const TRACK: usize = 9;
const MOST_FRAMES: i64 = 1 << 24;
const MOST_TRACKS_A_FRAME: i32 = 1 << 20;

fn word(bytes: &[u8], index: usize) -> i32 {
    i32::from_le_bytes(std::array::from_fn(|byte| bytes[4 * index + byte]))
}

/// The microscope's pixel, in µm.
fn pixel(header: &[u8]) -> f64 {
    f32::from_bits(word(header, 4) as u32).into()
}

pub fn recognises(start: &[u8]) -> bool {
    let is_count = |index: usize| (1..1 << 20).contains(&word(start, index));
    start.len() >= HEADER
        && (-9999..0).contains(&word(start, 0))
        && [1, 2, 10, 11].into_iter().all(is_count)
        && (1e-3..1e3).contains(&pixel(start))
}

/// One track, as the scanner measured it.
struct Track {
    /// In µm on the stage.
    place: [f64; 2],
    /// In metres, and in percent.
    diameter: f64,
    eccentricity: f64,
    contrast: f64,
}

impl Track {
    fn passes(&self, cuts: &Cuts) -> bool {
        [
            (cuts.diameter, self.diameter),
            (cuts.eccentricity, self.eccentricity),
            (cuts.contrast, self.contrast),
        ]
        .iter()
        .all(|(cut, value)| cut.is_none_or(|[low, high]| (low..=high).contains(value)))
    }
}

fn each_track(path: &Path, visit: &mut dyn FnMut(Track)) -> Result<()> {
    let mut source = BufReader::with_capacity(1 << 16, File::open(path)?);
    let (mut header, mut frame, mut tracks) = ([0; HEADER], [0; FRAME_HEADER], Vec::new());
    source.read_exact(&mut header).map_err(unreadable)?;
    let (frames, pixel) =
        (i64::from(word(&header, 1)) * i64::from(word(&header, 2)), pixel(&header));
    ensure!(frames <= MOST_FRAMES, "it claims {frames} frames, which is beyond the limit of 2²⁴");
    for number in 1..=frames {
        source.read_exact(&mut frame).map_err(unreadable)?;
        let count = word(&frame, 3);
        ensure!(
            (0..=MOST_TRACKS_A_FRAME).contains(&count),
            "frame {number} claims {count} tracks; the file is damaged, or beyond the limit of 2²⁰"
        );
        let count = count as usize;
        tracks.resize(TRACK * count, 0);
        source.read_exact(&mut tracks).map_err(unreadable)?;
        let short = |column: usize, track: usize| {
            f64::from(i16::from_le_bytes(
                [0, 1].map(|byte| tracks[column * count + 2 * track + byte]),
            ))
        };
        for track in 0..count {
            // The camera's x runs against the stage's.
            let place = [(0, -pixel), (1, pixel)].map(|(axis, step)| {
                let within = short(5 + 2 * axis, track) - 0.5 * f64::from(word(&header, 10 + axis));
                0.1 * f64::from(word(&frame, 1 + axis)) + step * within
            });
            visit(Track {
                place,
                diameter: 0.01 * pixel * UM * short(0, track),
                eccentricity: tracks[2 * count + track].into(),
                contrast: tracks[3 * count + track].into(),
            });
        }
    }
    Ok(())
}

pub fn read(path: &Path, hints: &Hints) -> Result<Radiograph> {
    let Cuts { diameter, contrast, eccentricity } = hints.cuts;
    ensure!(
        [diameter, contrast, eccentricity].iter().flatten().all(|[low, high]| low <= high),
        "a cut's lower end must come first"
    );
    // The frame is that of all the tracks, so that images with different cuts lie on one grid.
    let mut bounds = Bounds::EMPTY;
    let mut tracks = Tracks { counts: Image::zeros(Tracks::SHAPE[0], Tracks::SHAPE[1])? };
    each_track(path, &mut |track| {
        bounds.take_in(track.place);
        tracks.add(track.diameter, track.contrast);
    })?;
    let mut found = hits::bin_within("CR-39 scan", bounds, hints, Some(UM), &mut |visit| {
        each_track(path, &mut |track| {
            if track.passes(&hints.cuts) {
                visit(track.place, 1.0);
            }
        })
    })?;
    let total: f64 = tracks.counts.data.iter().sum();
    found.tracks = Some(tracks);
    found.heeded.retain(|flag| *flag != "--list-unit");
    found.heeded.extend(["--diameter", "--contrast", "--eccentricity"]);
    found.note(format!("It has {total} tracks before any cuts. Its x and y are the stage's. Seen along the beam that may be a mirror image, which reverses the field: if so, add --flip x."));
    Ok(found)
}
