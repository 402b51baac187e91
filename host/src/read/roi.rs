//! ImageJ's regions of interest: a `.roi` file, or several in a `RoiSet.zip`.
//!
//! Numbers are big-endian. ImageJ puts a pixel's corner at whole coordinates, where a
//! [`Shape`](crate::shape::Shape) puts its centre.

use crate::shape::{MAX_CORNERS, Outline, Point};
use anyhow::{Context, Result, bail, ensure};
use std::f64::consts::FRAC_PI_2;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

const MAGIC: &[u8] = b"Iout";
const HEADER: usize = 64;
/// The most bytes in all the regions of a file, and the most regions.
const LARGEST: u64 = 1 << 24;
const MOST_REGIONS: usize = 10_000;
/// The bits of its options for a fitted spline, and for coordinates finer than a pixel.
const SPLINE: u16 = 1;
const SUBPIXEL: u16 = 128;
/// Coordinates under this have wrapped round from above 32767.
const WRAPPED: f64 = -5000.0;
/// The straight pieces that stand for one curve.
const PIECES: usize = 16;

struct Roi<'a>(&'a [u8]);

impl Roi<'_> {
    fn bytes<const N: usize>(&self, at: usize) -> Result<[u8; N]> {
        self.0
            .get(at..)
            .and_then(|rest| rest.first_chunk().copied())
            .context("the file is truncated")
    }

    fn short(&self, at: usize) -> Result<u16> {
        self.bytes(at).map(u16::from_be_bytes)
    }

    fn whole(&self, at: usize) -> Result<f64> {
        let value = f64::from(self.short(at)? as i16);
        Ok(if value < WRAPPED { value + 65536.0 } else { value })
    }

    fn real(&self, at: usize) -> Result<f64> {
        let value = f64::from(f32::from_be_bytes(self.bytes(at)?));
        ensure!(value.abs() < 1e9, "the file is damaged: it has a coordinate of {value}");
        Ok(value)
    }

    fn is_subpixel(&self) -> Result<bool> {
        Ok(self.short(50)? & SUBPIXEL != 0 && self.short(4)? >= 222)
    }

    /// The least and the greatest corner of its box.
    fn bounds(&self) -> Result<[Point; 2]> {
        if self.is_subpixel()? && self.short(4)? >= 223 {
            let [x, y, width, height] =
                [self.real(18)?, self.real(22)?, self.real(26)?, self.real(30)?];
            return Ok([[x, y], [x + width, y + height]].map(centred));
        }
        Ok([[self.whole(10)?, self.whole(8)?], [self.whole(14)?, self.whole(12)?]].map(centred))
    }

    fn polygon(&self) -> Result<Vec<Point>> {
        ensure!(
            self.short(50)? & SPLINE == 0,
            "it is a fitted spline, of which only the knots are stored; in ImageJ, apply Edit > Selection > Interpolate first"
        );
        let count = match self.short(16)? {
            0 => u32::from_be_bytes(self.bytes(18)?) as usize,
            count => count.into(),
        };
        ensure!(
            (3..=MAX_CORNERS).contains(&count),
            "it has {count} corners, but needs from 3 to {MAX_CORNERS}"
        );
        let corner = |index: usize| {
            Ok(centred(if self.is_subpixel()? {
                [
                    self.real(HEADER + 4 * (count + index))?,
                    self.real(HEADER + 4 * (2 * count + index))?,
                ]
            } else {
                [
                    self.whole(10)? + self.whole(HEADER + 2 * index)?,
                    self.whole(8)? + self.whole(HEADER + 2 * (count + index))?,
                ]
            }))
        };
        (0..count).map(corner).collect()
    }

    /// A composite, which is `length` reals: each step of a pen, then its points.
    fn composite(&self, length: usize) -> Result<Vec<Vec<Point>>> {
        let mut paths: Vec<Vec<Point>> = Vec::new();
        let mut at = HEADER;
        while (at - HEADER) / 4 < length {
            let step = self.real(at)? as usize;
            let count = *[1, 1, 2, 3, 0]
                .get(step)
                .context("the file is damaged: its path has an unknown step")?;
            let point = |index: usize| {
                Ok(centred([self.real(at + 4 + 8 * index)?, self.real(at + 8 + 8 * index)?]))
            };
            let points = (0..count).map(point).collect::<Result<Vec<_>>>()?;
            match (step, paths.last_mut()) {
                (0, _) | (1, None) => paths.push(points),
                (2 | 3, Some(path)) => {
                    path.extend(curve(&[&path[path.len() - 1..], &points].concat()))
                }
                (_, Some(path)) => path.extend(points),
                _ => bail!("the file is damaged: its path has no start"),
            }
            at += 4 + 8 * count;
        }
        Ok(paths)
    }

    fn outline(&self) -> Result<Outline> {
        ensure!(self.0.starts_with(MAGIC), "it is no region of ImageJ's");
        let [kind] = self.bytes(6)?;
        let composite = u32::from_be_bytes(self.bytes(36)?) as usize;
        ensure!(
            ![1, 2, 4].contains(&self.short(48)?),
            "it is text, an arrow or a picture, and not an area"
        );
        Ok(match kind {
            _ if composite > 0 => Outline::Polygons(self.composite(composite)?),
            1 if self.short(54)? > 0 => {
                Outline::Polygons(vec![rounded(self.bounds()?, self.short(54)?.into())])
            }
            1 => Outline::Rectangle(self.bounds()?),
            2 => {
                let [low, high] = self.bounds()?;
                let radii = [0, 1].map(|axis| 0.5 * (high[axis] - low[axis]));
                ensure!(radii.iter().all(|&radius| radius > 0.0), "its oval has no area");
                Outline::Ellipse { centre: [0, 1].map(|axis| low[axis] + radii[axis]), radii }
            }
            0 | 7 | 8 => Outline::Polygons(vec![self.polygon()?]),
            _ => bail!(
                "it is a line or a point, and not an area; in ImageJ, apply Edit > Selection > Line to Area"
            ),
        })
    }
}

fn centred(point: Point) -> Point {
    point.map(|part| part - 0.5)
}

/// Points along the Bézier curve of some control points, after the first.
fn curve(controls: &[Point]) -> Vec<Point> {
    let at = |piece: usize| {
        let share = piece as f64 / PIECES as f64;
        let mut points = controls.to_vec();
        while points.len() > 1 {
            points = points
                .windows(2)
                .map(|ends| {
                    [0, 1].map(|axis| ends[0][axis] + share * (ends[1][axis] - ends[0][axis]))
                })
                .collect();
        }
        points[0]
    };
    (1..=PIECES).map(at).collect()
}

/// A rectangle whose corners are arcs of this diameter.
fn rounded([low, high]: [Point; 2], diameter: f64) -> Vec<Point> {
    let radii = [0, 1].map(|axis| 0.5 * diameter.min(high[axis] - low[axis]));
    let [left, bottom] = [0, 1].map(|axis| low[axis] + radii[axis]);
    let [right, top] = [0, 1].map(|axis| high[axis] - radii[axis]);
    let arc = |([x, y], quarter): (Point, usize)| {
        (0..=PIECES).map(move |piece| {
            let (sin, cos) =
                (FRAC_PI_2 * (quarter as f64 + piece as f64 / PIECES as f64)).sin_cos();
            [x + radii[0] * cos, y + radii[1] * sin]
        })
    };
    [[right, top], [left, top], [left, bottom], [right, bottom]]
        .into_iter()
        .zip(0..)
        .flat_map(arc)
        .collect()
}

fn whole(source: impl Read, room: &mut u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(*room + 1).read_to_end(&mut bytes).context("the file is damaged")?;
    *room = room
        .checked_sub(bytes.len() as u64)
        .context("its regions are beyond the limit of 16 MiB")?;
    Ok(bytes)
}

/// The outlines in a file, in its image's pixels; or `None` if it is no file of ImageJ's regions.
pub fn read(path: &Path) -> Result<Option<Vec<Outline>>> {
    let mut start = [0; 4];
    if !path.is_file() || File::open(path)?.read_exact(&mut start).is_err() {
        return Ok(None);
    }
    let mut room = LARGEST;
    let mut outlines = Vec::new();
    if start == MAGIC {
        outlines.push(Roi(&whole(File::open(path)?, &mut room)?).outline()?);
    } else if let Ok(mut archive) = zip::ZipArchive::new(BufReader::new(File::open(path)?)) {
        for index in 0..archive.len() {
            let member = archive.by_index(index).context("the archive is damaged")?;
            let name = member.name().context("the archive is damaged")?.into_owned();
            // macOS adds a file of its own for each, when it packs a folder.
            if name.to_lowercase().ends_with(".roi") && !name.starts_with("__MACOSX") {
                ensure!(outlines.len() < MOST_REGIONS, "it has over {MOST_REGIONS} regions");
                outlines.push(Roi(&whole(member, &mut room)?).outline().context(name)?);
            }
        }
    }
    let corners = outlines.iter().map(|outline| {
        if let Outline::Polygons(paths) = outline { paths.iter().map(Vec::len).sum() } else { 0 }
    });
    ensure!(corners.sum::<usize>() <= MAX_CORNERS, "it has over {MAX_CORNERS} corners in all");
    Ok(Some(outlines).filter(|outlines| !outlines.is_empty()))
}
