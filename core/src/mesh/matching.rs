//! Which hole each beamlet came through.
//!
//! Following the beamlets fixes that up to one shift by whole pitches. Unless the user names a
//! beamlet, it is the one that moves the quiet parts of the image least.

use super::beamlet::{Cell, Pair};
use super::follow::Net;
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::numeric::Scalar;

/// A cell is quiet while its sides differ from the plain mesh's by under about this share.
const QUIET: f32 = 0.03;
/// Beyond this share of a pitch, the quiet parts' shift could as well be the next whole pitch's.
const AMBIGUOUS: f32 = 0.42;
/// The share of the quiet beamlets that must agree on the match.
const AGREED: f32 = 0.7;
/// A reference is suspect once it is this many times less even than the image, beyond its noise.
const LESS_EVEN: f32 = 2.0;
/// The greatest cosine between a square mesh's axes, and ratio of their steps. A hexagonal one has 0.5.
const SKEW: f32 = 0.3;
const OBLONG: f32 = 1.3;

/// The unshifted mesh, in the indices of the image's net.
pub(super) struct Match<'a, 'w> {
    /// The even lattice, about the site of index zero.
    pub lattice: Cell,
    reference: Option<Reference<'a, 'w>>,
    pub is_ambiguous: bool,
    /// Whether the reference is the less even mesh, as it is where the two have been swapped.
    pub is_swapped: bool,
}

struct Reference<'a, 'w> {
    net: &'a Net<'w>,
    /// Its index less the image's.
    offset: [isize; 2],
    /// The share of a hole's own departure from the lattice that is not noise, and the factor on its variance.
    trust: f32,
    scatter: f32,
}

fn real(index: [usize; 2]) -> Pair {
    index.map(|part| part as f32)
}

/// From 1 for a cell like the plain mesh's, to 0 for a strained one.
fn quietness(net: &Net<'_>, plain: &Cell, index: [usize; 2]) -> f32 {
    let strain = |cell: Cell| {
        (0..4)
            .map(|at| (cell.steps[at / 2][at % 2] - plain.steps[at / 2][at % 2]).squared())
            .sum::<f32>()
            / plain.area()
    };
    net.predict(index)
        .map_or(0.0, |(cell, _)| (1.0 + strain(cell) / (2.0 * QUIET).squared()).recip().squared())
}

/// The index of the beamlet that the user has named.
fn named(net: &Net<'_>, place: Pair) -> Result<[usize; 2]> {
    let distance = |index| {
        net.found(index, [0, 0]).map_or(f32::MAX, |site| {
            (site.centre[0] - place[0]).squared() + (site.centre[1] - place[1]).squared()
        })
    };
    let nearest = net
        .indices()
        .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
        .filter(|&index| distance(index) < 0.16 * net.plain.area());
    nearest.ok_or(Error::new(ErrorKind::BadValue, "beamlet", "no beamlet that could be followed lies there; give its place with no field, and then in the image"))
}

const NO_LATTICE: Error =
    Error::new(ErrorKind::BadValue, "image", "its beamlets form no even mesh");

impl<'a, 'w> Match<'a, 'w> {
    pub fn with_reference(
        net: &Net<'_>,
        holes: &'a Net<'w>,
        known: Option<[Pair; 2]>,
    ) -> Result<Self> {
        let even = holes.lattice(|_| 1.0).ok_or(NO_LATTICE.about("reference"))?;
        // How far a beamlet's index in the reference would be from its own, had it not moved.
        let lags = || {
            net.indices()
                .filter_map(|index| Some((index, even.place(net.found(index, [0, 0])?.centre))))
                .map(|(index, place)| {
                    (
                        [0, 1].map(|axis| place[axis] - index[axis] as f32),
                        quietness(net, &even, index),
                    )
                })
        };
        let mean = |weight: &dyn Fn(Pair) -> f32| {
            let [u, v, total] = lags().fold([0.0, 0.0, 1e-9], |sums, (lag, quiet)| {
                [0, 1, 2].map(|at| sums[at] + quiet * weight(lag) * [lag[0], lag[1], 1.0][at])
            });
            ([u / total, v / total], total)
        };
        let (rough, quiet) = mean(&|_| 1.0);
        let (lag, agreed) =
            mean(&|lag| f32::from((lag[0] - rough[0]).abs().max((lag[1] - rough[1]).abs()) < 0.5));
        let mut offset = lag.map(|lag| libm::roundf(lag) as isize);
        let quiet_share = quiet / net.count() as f32;
        let mut is_ambiguous = agreed < AGREED * quiet
            || quiet_share < 0.05
            || (0..2).any(|axis| (lag[axis] - offset[axis] as f32).abs() > AMBIGUOUS);
        if let Some([from, to]) = known {
            let (hole, beamlet) = (named(holes, from)?, named(net, to)?);
            (offset, is_ambiguous) =
                ([0, 1].map(|axis| hole[axis] as isize - beamlet[axis] as isize), false);
        }
        let [seen, counted] = holes.departure(&even);
        let scatter = holes.scatter();
        let own = net.lattice(|_| 1.0).map_or(f32::MAX, |lattice| net.departure(&lattice)[0]);
        let is_swapped = seen > LESS_EVEN.squared() * own.max(scatter * counted);
        let reference = Reference {
            net: holes,
            offset,
            trust: (1.0 - scatter * counted / seen).max(0.0),
            scatter,
        };
        Ok(Self {
            lattice: Cell { centre: even.at(offset.map(|part| part as f32)), ..even },
            reference: Some(reference),
            is_ambiguous,
            is_swapped,
        })
    }

    /// The square mesh of a `pitch` in pixel widths that the quiet parts lie on.
    pub fn with_pitch(
        net: &Net<'_>,
        pitch: f32,
        aspect: f32,
        known: Option<[Pair; 2]>,
    ) -> Result<Self> {
        let square = |cell: Cell| {
            let [a, b] = cell.steps;
            let (sin, cos) =
                libm::sincosf(libm::atan2f(aspect * a[1] - b[0], a[0] + aspect * b[1]));
            Cell {
                steps: [[cos, sin / aspect], [-sin, cos / aspect]]
                    .map(|step| step.map(|part| pitch * part)),
                ..cell
            }
        };
        let rough = net.lattice(|_| 1.0).ok_or(NO_LATTICE)?;
        let [a, b] = rough.steps.map(|[x, y]| [x, aspect * y]);
        let sides = [a, b].map(|[x, y]| libm::hypotf(x, y));
        let is_square = (a[0] * b[0] + a[1] * b[1]).abs() < SKEW * sides[0] * sides[1]
            && (1.0 / OBLONG..OBLONG).contains(&(sides[0] / sides[1]));
        let remedy = "its mesh is not square, so a pitch does not describe it; give a reference";
        ensure(is_square, ErrorKind::BadValue, "image", remedy)?;
        let rough = square(rough);
        let mut lattice =
            square(net.lattice(|index| quietness(net, &rough, index)).ok_or(NO_LATTICE)?);
        let shifts = |lattice: Cell| {
            net.indices()
                .filter_map(move |index| {
                    Some((index, net.found(index, [0, 0])?.centre, lattice.at(real(index))))
                })
                .map(move |(index, seen, plain)| {
                    ([seen[0] - plain[0], seen[1] - plain[1]], quietness(net, &lattice, index))
                })
        };
        let mut quiet = 0.0;
        // Ever more narrowly, the place on which most of the quiet beamlets agree.
        for width in [10.0, 0.5, 0.2, 0.1, 0.05] {
            let near = |[x, y]: Pair| {
                (1.0 + (x * x + y * y) / (width * pitch).squared()).recip().squared()
            };
            let [x, y, total] = shifts(lattice).fold([0.0, 0.0, 1e-9], |sums, (shift, quiet)| {
                [0, 1, 2].map(|at| sums[at] + quiet * near(shift) * [shift[0], shift[1], 1.0][at])
            });
            (lattice.centre, quiet) =
                ([lattice.centre[0] + x / total, lattice.centre[1] + y / total], total);
        }
        if let Some([from, to]) = known {
            let plain = lattice.at(real(named(net, to)?));
            lattice.centre = [0, 1].map(|axis| lattice.centre[axis] + from[axis] - plain[axis]);
        }
        let quiet_share = quiet / net.count() as f32;
        let is_ambiguous = known.is_none() && quiet_share < 0.1;
        Ok(Self { lattice, reference: None, is_ambiguous, is_swapped: false })
    }

    /// Where a beamlet lies with no field, the variance of that, and whether the reference has it.
    pub fn hole(&self, index: [usize; 2]) -> (Pair, f32, Option<bool>) {
        let even = self.lattice.at(real(index));
        let Some(Reference { net, offset, trust, scatter }) = &self.reference else {
            return (even, 0.0, None);
        };
        match net.found(index, *offset) {
            Some(site) => (
                [0, 1].map(|axis| even[axis] + trust * (site.centre[axis] - even[axis])),
                trust * scatter * site.variance,
                Some(true),
            ),
            None => (even, 0.0, Some(false)),
        }
    }
}
