//! CR-39 scans in the `.cpsa` format, whose tracks are cut and binned as they are read.

use super::hits::{self, Bounds};
use super::source::unreadable;
use super::{Cuts, Hints, Radiograph};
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

/// Gives `visit` the place in µm of each track that passes the cuts. Returns how many there are in all.
fn each_track(path: &Path, cuts: &Cuts, visit: &mut dyn FnMut([f64; 2])) -> Result<u64> {
    let mut source = BufReader::with_capacity(1 << 16, File::open(path)?);
    let (mut header, mut frame, mut tracks, mut total) =
        ([0; HEADER], [0; FRAME_HEADER], Vec::new(), 0);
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
            let measures = [
                (cuts.diameter, 0.01 * pixel * UM * short(0, track)),
                (cuts.eccentricity, tracks[2 * count + track].into()),
                (cuts.contrast, tracks[3 * count + track].into()),
            ];
            if measures
                .iter()
                .all(|(cut, value)| cut.is_none_or(|[low, high]| (low..=high).contains(value)))
            {
                visit([0, 1].map(|axis| {
                    0.1 * f64::from(word(&frame, 1 + axis))
                        + pixel
                            * (short(5 + 2 * axis, track)
                                - 0.5 * f64::from(word(&header, 10 + axis)))
                }));
            }
        }
        total += count as u64;
    }
    Ok(total)
}

pub fn read(path: &Path, hints: &Hints) -> Result<Radiograph> {
    let Cuts { diameter, contrast, eccentricity } = hints.cuts;
    ensure!(
        [diameter, contrast, eccentricity].iter().flatten().all(|[low, high]| low <= high),
        "a cut's lower end must come first"
    );
    // The frame is that of all the tracks, so that images with different cuts lie on one grid.
    let mut bounds = Bounds::EMPTY;
    let total = each_track(path, &Cuts::default(), &mut |place| bounds.take_in(place))?;
    let mut found = hits::bin_within("CR-39 scan", bounds, hints, Some(UM), &mut |visit| {
        each_track(path, &hints.cuts, visit).map(drop)
    })?;
    found.heeded.retain(|flag| *flag != "--list-unit");
    found.heeded.extend(["--diameter", "--contrast", "--eccentricity"]);
    found.note(format!("It has {total} tracks before any cuts. Its x and y are the stage's. Seen along the beam that may be a mirror image, which reverses the field: if so, add --flip x."));
    Ok(found)
}
