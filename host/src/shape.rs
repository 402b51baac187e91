//! Rectangles, discs and polygons, and the pixels that they hold.

use crate::image::Image;
use crate::quantity::{length, number};
use std::f64::consts::TAU;

/// The most corners in all the shapes of one setting.
pub const MAX_CORNERS: usize = 1 << 17;
/// The corners of the polygon that stands for an ellipse, where one is needed.
const ROUND: usize = 360;
const FORMS: &str =
    "give X0:X1,Y0:Y1 or disc:X,Y,R or polygon:X,Y,X,Y,X,Y…, all in pixels or all with units";

pub type Point = [f64; 2];

/// Where a shape's coordinates are measured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Plane {
    /// In columns and rows, with the first pixel's centre at 0.
    Pixels,
    /// In metres from the axis.
    Detector,
    Object,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Outline {
    /// From the first corner, and short of the second.
    Rectangle([Point; 2]),
    Ellipse {
        centre: Point,
        radii: Point,
    },
    /// Closed paths. A point is inside if it is within an odd number of them.
    Polygons(Vec<Vec<Point>>),
}

/// Where the pixels' centres lie: the first one's place, and the step to the next along x and y.
#[derive(Clone, Copy)]
pub struct Lattice {
    pub first: Point,
    pub step: Point,
}

impl Lattice {
    /// That of an image of `[rows, columns]`, given its centre and its pixel's sides.
    pub fn centred([rows, columns]: [usize; 2], centre: Point, step: Point) -> Self {
        let first = [(0, columns), (1, rows)]
            .map(|(axis, count)| centre[axis] - 0.5 * (count - 1) as f64 * step[axis]);
        Self { first, step }
    }

    /// The place of a column and a row.
    pub fn place(&self, pixel: Point) -> Point {
        [0, 1].map(|axis| self.first[axis] + pixel[axis] * self.step[axis])
    }
}

impl Outline {
    /// The rising x at which a line along x goes in, and out again.
    fn crossings(&self, y: f64, slack: f64) -> Vec<f64> {
        match self {
            Self::Rectangle([[left, bottom], [right, top]]) if (*bottom..*top).contains(&y) => {
                vec![*left, *right]
            }
            Self::Rectangle(_) => Vec::new(),
            Self::Ellipse { centre, radii } => {
                // A point on the rim is inside.
                let square = 1.0 + 1e-12 - ((y - centre[1]) / radii[1]).powi(2);
                let half = radii[0] * square.sqrt() + slack;
                if square >= 0.0 { vec![centre[0] - half, centre[0] + half] } else { Vec::new() }
            }
            Self::Polygons(paths) => {
                let sides =
                    paths.iter().flat_map(|path| path.iter().zip(path.iter().cycle().skip(1)));
                let crossed = sides.filter(|(from, to)| (from[1] <= y) != (to[1] <= y));
                let mut places: Vec<f64> = crossed
                    .map(|(from, to)| {
                        from[0] + (y - from[1]) / (to[1] - from[1]) * (to[0] - from[0])
                    })
                    .collect();
                places.sort_by(f64::total_cmp);
                places
            }
        }
    }

    /// Sets the pixels whose centres it holds to 1.
    pub fn paint(&self, lattice: Lattice, marks: &mut Image) {
        let Lattice { first, step } = lattice;
        let columns = marks.columns;
        let column = |x: f64| (((x - first[0]) / step[0]).ceil() as usize).min(columns);
        for (row, line) in marks.data.chunks_mut(columns).enumerate() {
            for span in
                self.crossings(first[1] + row as f64 * step[1], 1e-9 * step[0]).chunks_exact(2)
            {
                line[column(span[0])..column(span[1])].fill(1.0);
            }
        }
    }

    /// The corners of a path round it.
    fn corners(&self) -> Vec<Point> {
        match self {
            &Self::Rectangle([[left, bottom], [right, top]]) => {
                vec![[left, bottom], [right, bottom], [right, top], [left, top]]
            }
            Self::Ellipse { centre, radii } => {
                let turns = (0..ROUND).map(|corner| (TAU * corner as f64 / ROUND as f64).sin_cos());
                turns
                    .map(|(sin, cos)| [centre[0] + radii[0] * cos, centre[1] + radii[1] * sin])
                    .collect()
            }
            Self::Polygons(paths) => paths.concat(),
        }
    }
}

/// Coordinates that are all in pixels or all lengths. Lengths are in the `usual` plane unless the
/// text starts with another.
pub fn coordinates(text: &str, usual: Plane) -> Result<(Vec<f64>, Plane), String> {
    let (text, stated) = strip_plane(text);
    let parts: Vec<&str> = text.split([',', ':']).map(str::trim).collect();
    if parts.len() > 2 * MAX_CORNERS {
        return Err(format!("it has over {MAX_CORNERS} corners"));
    }
    let in_pixels: Result<Vec<f64>, _> =
        parts.iter().map(|part| number(part.trim_end_matches("px"))).collect();
    let size = |part: &&str| if *part == "0" { Ok(0.0) } else { length(part) };
    match in_pixels {
        Ok(values) if stated.is_none() => Ok((values, Plane::Pixels)),
        _ => Ok((parts.iter().map(size).collect::<Result<_, _>>()?, stated.unwrap_or(usual))),
    }
}

fn strip_plane(text: &str) -> (&str, Option<Plane>) {
    let planes = [("object:", Plane::Object), ("detector:", Plane::Detector)];
    let found =
        planes.into_iter().find_map(|(name, plane)| Some((text.strip_prefix(name)?, Some(plane))));
    found.unwrap_or((text, None))
}

#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    pub outline: Outline,
    pub plane: Plane,
}

impl Shape {
    /// The corners of a path round it. In pixels, a rectangle's sides lie between them.
    pub fn corners(&self) -> Vec<Point> {
        let is_of_pixels =
            self.plane == Plane::Pixels && matches!(self.outline, Outline::Rectangle(_));
        let corners = self.outline.corners().into_iter();
        corners
            .map(|corner| corner.map(|part| part - if is_of_pixels { 0.5 } else { 0.0 }))
            .collect()
    }

    /// Whether some text is meant as a shape, and not as a file's name.
    pub fn is_meant(text: &str) -> bool {
        let text = strip_plane(text).0;
        let is_named = ["rectangle:", "disc:", "disk:", "circle:", "polygon:"]
            .iter()
            .any(|kind| text.starts_with(kind));
        let is_range = |part: &str| {
            part.trim().starts_with(|letter: char| letter.is_ascii_digit() || "-.".contains(letter))
                && part.contains(':')
        };
        is_named
            || text.split_once(',').is_some_and(|(across, up)| is_range(across) && is_range(up))
    }

    pub fn parse(text: &str, usual: Plane) -> Result<Self, String> {
        let (rest, stated) = strip_plane(text.trim());
        let named = rest.split_once(':').filter(|(kind, _)| kind.starts_with(char::is_alphabetic));
        let (kind, numbers) = named.unwrap_or(("rectangle", rest));
        let prefix = &text.trim()[..text.trim().len() - rest.len()];
        let (values, plane) = coordinates(&format!("{prefix}{numbers}"), stated.unwrap_or(usual))
            .map_err(|cause| format!("{cause}; {FORMS}"))?;
        let outline = match (kind, &values[..]) {
            ("rectangle", &[left, right, bottom, top])
                if numbers.matches(':').count() == 2 && left < right && bottom < top =>
            {
                Outline::Rectangle([[left, bottom], [right, top]])
            }
            ("rectangle", _) => {
                return Err(
                    "give the columns and then the rows, each rising, as in 10:110,20:120".into()
                );
            }
            ("disc" | "disk" | "circle", &[x, y, radius]) if radius > 0.0 => {
                Outline::Ellipse { centre: [x, y], radii: [radius; 2] }
            }
            ("polygon", values) if values.len() >= 6 && values.len() % 2 == 0 => {
                Outline::Polygons(vec![values.as_chunks().0.into()])
            }
            _ => return Err(FORMS.into()),
        };
        Ok(Self { outline, plane })
    }
}
