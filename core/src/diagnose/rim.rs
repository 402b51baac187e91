//! The outer band of the lit area.
//!
//! An even beam that has passed a field within the frame arrives there undisturbed: with no
//! contrast and no displacement. So what the rim does show is the beam's own profile, or a field
//! that reaches the edge. The first is smooth along the rim, and the second seldom is.

use super::plate::{Cell, Plate};
use crate::numeric::Scalar;
use crate::numeric::math::turn;
use core::f32::consts::TAU;

/// The rim's width over the frame's shorter side.
const WIDTH: f32 = 0.06;
/// The arcs into which the rim is cut. A beam varies little within one.
const SECTORS: usize = 32;
/// The sides of the polygon that is drawn round the lit cells.
const SIDES: usize = 16;
/// The standard errors by which a measure must stand clear of the noise.
pub(super) const SURE: f32 = 3.5;
/// The most power that a fine field puts between sectors, over that within them.
const FINE_FIELD: f32 = 1.5;
/// A corner is dark under this share of the mean flux.
const DARK: f32 = 0.35;

/// The convex outline of the lit cells. Masks and shadows within it make no rim.
pub(crate) struct Outline {
    normals: [[f32; SIDES]; 2],
    reach: [f32; SIDES],
    width: f32,
}

impl Outline {
    pub fn new(plate: &Plate<'_>) -> Self {
        let cells = plate.tiling.cells;
        let normal = |side: usize| match (cells.rows, cells.columns) {
            (1, _) => turn::<f32>(side % 2, 2),
            (_, 1) => turn::<f32>(2 * (side % 2) + 1, 4),
            _ => turn::<f32>(side, SIDES),
        };
        let normals = [
            core::array::from_fn(|side| normal(side).0),
            core::array::from_fn(|side| normal(side).1),
        ];
        let [wide, tall] = plate.tiling.pitch();
        let width = (WIDTH * plate.tiling.side() - 0.4 * wide.min(tall)).max(0.45 * wide.min(tall));
        let mut outline = Self { normals, reach: [f32::MIN; SIDES], width };
        for ([x, y], _) in
            plate.tiling.centres().zip(plate.cells.iter()).filter(|(_, cell)| cell.lit != 0)
        {
            for (side, reach) in outline.reach.iter_mut().enumerate() {
                *reach = Scalar::max(normals[0][side] * x + normals[1][side] * y, *reach);
            }
        }
        outline
    }

    /// How far inside a point is, in rim widths. The rim is under 1.
    pub fn depth(&self, [x, y]: [f32; 2]) -> f32 {
        let gaps: [f32; SIDES] = core::array::from_fn(|side| {
            self.reach[side] - self.normals[0][side] * x - self.normals[1][side] * y
        });
        gaps.into_iter().fold(f32::MAX, Scalar::min) / self.width
    }

    fn sector(&self, [x, y]: [f32; 2]) -> usize {
        let from_middle = |place: f32, side: usize| {
            let (high, low) = (self.reach[side], -self.reach[side + SIDES / 2]);
            (2.0 * place - high - low) / (high - low).max(1.0)
        };
        let angle = if self.normals[0][0] == self.normals[0][2]
            && self.normals[1][0] == self.normals[1][2]
        {
            libm::atan2f(y, x)
        } else {
            libm::atan2f(from_middle(y, SIDES / 4), from_middle(x, 0))
        };
        ((angle / TAU + 1.0) * SECTORS as f32) as usize % SECTORS
    }
}

/// Whether the beam reaches the frame's corners, or all but one side's.
pub(super) fn fills_frame(plate: &Plate<'_>) -> bool {
    let (rows, columns) = (plate.tiling.cells.rows, plate.tiling.cells.columns);
    let corners =
        [0, columns - 1, (rows - 1) * columns, rows * columns - 1].map(|at| &plate.cells[at]);
    corners.iter().filter(|cell| cell.lit != 0 && cell.seen < DARK * cell.sent).count() < 3
}

/// A mean square, less what noise alone would give, and the standard error of that.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Power {
    pub square: f32,
    pub error: f32,
}

impl Power {
    /// The rms, if it stands `errors` standard errors clear of zero; otherwise 0.
    pub fn beyond(self, errors: f32) -> f32 {
        if self.square > errors * self.error { Scalar::sqrt(self.square) } else { 0.0 }
    }
}

/// The rim's contrast, split into parts, and its displacement.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rim {
    /// The mean contrast, and its standard error.
    pub(super) level: f32,
    pub(super) level_error: f32,
    /// The change of the contrast across the rim that all sectors share.
    pub(super) slope: Power,
    /// Whether that change carries on outward as the level lies from the mean, as a spot's does.
    pub(super) peaked: bool,
    /// The variation between sectors, and what is left within them.
    pub(super) smooth: Power,
    pub(super) rough: Power,
    /// The rms of the sectors' mean displacements, in pixel widths.
    pub(super) shift: f32,
}

impl Rim {
    /// How far noise and the beam's unevenness could move the level.
    fn leeway(&self) -> f32 {
        SURE * self.level_error + 1.5 * self.smooth.beyond(SURE)
    }

    /// Whether the image is in balance, and would not be if flaws had added this share of its flux.
    pub(super) fn rules_out(&self, gained: f32) -> bool {
        self.level_error > 0.0
            && (self.level + gained).abs() > 2.0 * self.level.abs() + self.leeway()
    }

    /// Whether the rim is as dim as flaws that added this share of the flux would leave it.
    pub(super) fn shows_gain(&self, gained: f32) -> bool {
        -self.level > (0.5 * gained).max(0.6 * self.leeway())
    }

    /// Whether this rim, measured without flaws that added this share of the flux, is in a balance
    /// that they would have upset.
    pub(super) fn confirms(&self, gained: f32) -> bool {
        gained.abs() > self.leeway().max(2.0 * self.level.abs())
    }

    /// Whether the rim shows anything but noise.
    pub(super) fn is_disturbed(&self) -> bool {
        self.smooth.beyond(SURE) + self.rough.beyond(SURE) > 0.0 || self.smooth_contrast() > 0.0
    }

    /// The rms of the contrast that is too smooth to be a fine field's. Such a field leaves about
    /// as much between sectors as within them, and moves the level too.
    pub(super) fn smooth_contrast(&self) -> f32 {
        let rough = self.rough.beyond(2.0).squared();
        let level =
            if self.level.abs() > SURE * self.level_error { self.level.squared() } else { 0.0 };
        let slope = self.slope.beyond(3.0 * SURE).squared();
        Scalar::sqrt(
            (self.smooth.beyond(SURE).squared() + level + slope - FINE_FIELD * rough).max(0.0),
        )
    }

    /// Whether the flux falls outward all round, as a beam's own spot does.
    pub(super) fn is_spot(&self) -> bool {
        self.peaked
            && self.slope.beyond(3.0 * SURE) > 0.1 * self.level.abs()
            && self.level < -SURE * self.level_error
    }

    /// The share of the flux that has been gained besides this; 0 if none clearly has.
    pub(super) fn unaccounted(&self, gained: f32) -> f32 {
        let rest = 1.0 - gained - (1.0 + self.level);
        if rest.abs() > self.leeway() + 0.25 * gained.abs() && self.level_error > 0.0 {
            rest
        } else {
            0.0
        }
    }
}

/// Sums over one sector's cells.
#[derive(Clone, Copy, Default)]
struct Sector {
    cells: f32,
    contrast: f32,
    contrast_squared: f32,
    depth: f32,
    depth_squared: f32,
    product: f32,
    variance: f32,
    variance_squared: f32,
    shift: [f32; 2],
}

/// A cell's contrast, with the flaws' flux taken out and the rest balanced again.
fn contrast(cell: &Cell, balance: f32) -> f32 {
    (cell.seen - cell.stray / cell.live) / (cell.sent * balance) - 1.0
}

/// Measures the rim, and leaves the contrast of each of its cells in that cell's scratch.
pub(crate) fn measure(plate: &mut Plate<'_>, outline: &Outline) -> Rim {
    let total = |part: fn(&Cell) -> f32| plate.cells.iter().map(part).sum::<f32>();
    let balance =
        (1.0 - total(|cell| cell.stray) / total(|cell| cell.seen * cell.live).max(1e-6)).max(1e-3);
    let mut sectors = [Sector::default(); SECTORS];
    for (at, place) in plate.tiling.centres().enumerate() {
        let (cell, depth) = (plate.cells[at], outline.depth(place));
        plate.cells[at].scratch = 0.0;
        // What is left where a flaw was taken out is not to be trusted.
        if cell.lit == 0 || depth >= 1.0 || cell.stray != 0.0 {
            continue;
        }
        let (contrast, variance) =
            (contrast(&cell, balance), plate.variance_in(&cell) / (cell.live * balance * balance));
        plate.cells[at].scratch = contrast;
        let sector = &mut sectors[outline.sector(place)];
        sector.cells += 1.0;
        sector.contrast += contrast;
        sector.contrast_squared += contrast * contrast;
        sector.depth += depth;
        sector.depth_squared += depth * depth;
        sector.product += depth * contrast;
        sector.variance += variance;
        sector.variance_squared += variance * variance;
        sector.shift = [0, 1].map(|axis| sector.shift[axis] + cell.shift[axis]);
    }

    let sum = |term: &dyn Fn(&Sector) -> f32| {
        sectors.iter().filter(|sector| sector.cells > 0.0).map(term).sum::<f32>()
    };
    let (count, cells) = (sum(&|_| 1.0), sum(&|sector| sector.cells));
    if count < 2.0 {
        return Rim::default();
    }
    let variance = sum(&|sector| sector.variance) / cells;
    let spread = Scalar::sqrt(sum(&|sector| sector.variance_squared) / cells);
    // A sum of squares with so many degrees of freedom, as a mean over the cells.
    let power = |squares: f32, freedom: f32| Power {
        square: (squares - freedom * variance) / cells,
        error: spread * Scalar::sqrt(2.0 * freedom.max(1.0)) / cells + 1e-9,
    };
    let level = sum(&|sector| sector.contrast) / cells;
    let between = sum(&|sector| sector.cells * (sector.contrast / sector.cells - level).squared());
    let within = sum(&|sector| sector.contrast_squared - sector.contrast.squared() / sector.cells);
    let lever = sum(&|sector| sector.depth_squared - sector.depth.squared() / sector.cells);
    let moment = sum(&|sector| sector.product - sector.depth * sector.contrast / sector.cells);
    let sloping = if lever > 1e-3 * cells { moment * moment / lever } else { 0.0 };
    Rim {
        level,
        level_error: Scalar::sqrt(variance / cells).max(1e-5),
        slope: power(sloping, 1.0),
        peaked: moment * level < 0.0,
        smooth: power(between, count - 1.0),
        rough: power(within - sloping, (cells - count - 1.0).max(0.0)),
        shift: Scalar::sqrt(
            sum(&|sector| (sector.shift[0].squared() + sector.shift[1].squared()) / sector.cells)
                / cells,
        ),
    }
}
