//! The search for defects and shadows, and its check against the balance of the flux.
//!
//! A field only moves flux about, while a flaw adds or removes some, which shifts the rest of the
//! image against its mean. So the rim's level has the last word. It overrules even a plain flaw
//! that would upset a balanced image, and where it shows flux gained or lost, fainter suspects are
//! believed too. Binning brings those out.

use super::defects::{self, Blot};
use super::plate::{Cell, Plate};
use super::rim::Rim;
use super::shadow;
use super::steps::{self, Relief};
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::numeric::Scalar;
use crate::numeric::simd::Isa;
use crate::verdict::Kind;

/// The most pixels along the side of a bin.
const COARSEST: usize = 4;
/// Beyond this variance, a pixel is too noisy to show even an opaque shadow's border well.
const NOISY: f32 = 0.015;
/// A dark blot is a shadow, such as a stalk's, if it is this long and, by its thickness, this wide.
const STALK_LENGTH: f32 = 20.0;
const STALK_THICKNESS: f32 = 0.9;
/// Suspects are believed if they hold this share of the flux that is unaccounted for.
const LEAST_SHARE: f32 = 0.1;

const fn queue_length(frame: Frame) -> usize {
    frame.pixels() / 8 + 1
}

/// What [`Search::new`] takes.
pub(crate) const fn need(frame: Frame) -> Need {
    Need::NONE.block(frame.pixels(), 1).block(queue_length(frame), size_of::<u32>())
}

/// The rms displacements, in pixel widths, that flaws cause.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Flaws {
    pub defects: f32,
    pub shadow: f32,
    /// Whether only the balance of the flux speaks for some of them.
    pub suspected: bool,
    /// The share of the flux that the plain ones have added.
    pub gained: f32,
}

/// The plate's flux in bins of `side` pixels.
#[derive(Clone, Copy)]
struct Scale {
    frame: Frame,
    side: usize,
    /// The pixels in a bin, and a bin's variance.
    area: f32,
    variance: f32,
}

impl Scale {
    fn relief<'a>(&self, flux: &'a [f32]) -> Relief<'a> {
        Relief { frame: self.frame, flux: &flux[..self.frame.pixels()], variance: self.variance }
    }

    /// The first pixel of a bin.
    fn pixel(&self, at: usize) -> [usize; 2] {
        [at / self.frame.columns, at % self.frame.columns].map(|index| index * self.side)
    }

    fn kind(&self, blot: &Blot<'_>) -> Kind {
        let side = f32::count(self.side);
        let length = 0.5 * f32::count(blot.pixels.len()) / blot.thickness * side;
        let is_stalk =
            !blot.bright && length > STALK_LENGTH && blot.thickness * side > STALK_THICKNESS;
        if is_stalk { Kind::Shadow } else { Kind::Defects }
    }
}

/// The flux of a cell's flaws, in pixels' worth. It lies where the displacement will.
fn shade(cell: &mut Cell) -> &mut f32 {
    &mut cell.shift[0]
}

fn suspects(cell: &mut Cell) -> &mut f32 {
    &mut cell.shift[1]
}

pub(crate) struct Search<'p, 'w> {
    plate: &'p mut Plate<'w>,
    scale: Scale,
    isa: Isa,
    marks: &'w mut [u8],
    queue: &'w mut [u32],
}

impl<'p, 'w> Search<'p, 'w> {
    pub fn new(plate: &'p mut Plate<'w>, isa: Isa, arena: &mut Arena<'w>) -> Self {
        let frame = plate.tiling.frame;
        let scale = Scale {
            frame,
            side: 1,
            area: 1.0,
            variance: plate.lit_mean(|cell| plate.variance_in(cell)),
        };
        Self {
            plate,
            scale,
            isa,
            marks: arena.take(frame.pixels()),
            queue: arena.take(queue_length(frame)),
        }
    }

    /// The share of all the flux that one part of each cell holds.
    fn share(&mut self, part: fn(&mut Cell) -> &mut f32) -> f32 {
        let total: f32 = self.plate.cells.iter().map(|cell| cell.seen * cell.live).sum();
        self.plate.cells.iter_mut().map(|cell| *part(cell)).sum::<f32>() / total.max(1e-6)
    }

    /// Adds the flux of the blots that `wanted` picks to the `part` of their cells.
    fn add_blots(
        &mut self,
        wanted: impl Fn(&Blot<'_>) -> bool,
        part: impl Fn(&mut Cell, Kind) -> &mut f32,
    ) {
        let (scale, Plate { tiling, flux, cells, .. }) = (self.scale, &mut *self.plate);
        defects::each_blot(&scale.relief(flux), self.isa, self.marks, self.queue, |blot| {
            let is_wanted = wanted(&blot);
            for &at in blot.pixels.iter().filter(|_| is_wanted) {
                let cell = &mut cells[tiling.cell_of(scale.pixel(at as usize))];
                let excess = (flux[at as usize] - blot.ground) * scale.area * cell.sent;
                *part(cell, scale.kind(&blot)) += excess;
            }
            is_wanted
        });
    }

    /// Leaves the flux that broad shadows lack in the cells' scratch, and says if they are plain.
    fn find_shadows(&mut self) -> bool {
        self.plate.clear_scratch();
        let (scale, Plate { tiling, flux, cells, .. }) = (self.scale, &mut *self.plate);
        shadow::each_pixel(&scale.relief(flux), self.isa, self.marks, |at, share| {
            let cell = &mut cells[tiling.cell_of(scale.pixel(at))];
            cell.scratch -= share * scale.area * cell.sent;
        })
    }

    /// Bins the flux further, if that is allowed.
    fn coarsen(&mut self) -> bool {
        let Scale { frame, side, area, variance } = self.scale;
        let allowed = side < COARSEST && frame.longest() >= 32;
        if allowed {
            let factor = if frame.is_lineout() { 2.0 } else { 4.0 };
            let frame = steps::halve(frame, self.plate.flux);
            self.scale =
                Scale { frame, side: 2 * side, area: factor * area, variance: variance / factor };
        }
        allowed
    }

    /// Puts the plain blots in the cells' stray flux and shade, unless the rim overrules them.
    fn find_plain_blots(&mut self, rim: &Rim) -> bool {
        self.add_blots(
            |blot| blot.plain,
            |cell, kind| if kind == Kind::Shadow { shade(cell) } else { &mut cell.stray },
        );
        let gained = self.share(|cell| &mut cell.stray) + self.share(shade);
        let believed = !rim.rules_out(gained);
        if !believed {
            self.plate.cells.iter_mut().for_each(|cell| (cell.stray, *shade(cell)) = (0.0, 0.0));
        }
        believed
    }

    /// Calls `visit` with the place of each pixel in or beside a blot that is to be cleaned.
    pub fn each_defect(mut self, rim: &Rim, mut visit: impl FnMut(usize)) {
        if !self.find_plain_blots(rim) {
            return;
        }
        let gained = self.share(|cell| &mut cell.stray) + self.share(shade);
        let unaccounted = rim.unaccounted(gained);
        // Suspects go too if they are large enough for the balance to speak for each of them.
        let (relief, total) =
            (self.scale.relief(self.plate.flux), f32::count(self.scale.frame.pixels()));
        defects::each_blot(&relief, self.isa, self.marks, self.queue, |blot| {
            let held =
                blot.pixels.iter().map(|&at| relief.flux[at as usize] - blot.ground).sum::<f32>()
                    / total;
            let is_owed = unaccounted != 0.0 && (LEAST_SHARE..2.0).contains(&(held / unaccounted));
            let is_flaw = blot.plain || (blot.likely && gained != 0.0) || is_owed;
            if is_flaw {
                defects::each_with_fringe(&relief, &blot, &mut visit);
            }
            is_flaw
        });
    }

    /// Keeps the most flux that suspects of one sign hold at any scale. Returns their kind.
    fn find_suspects(&mut self, bright: bool) -> Kind {
        let (mut most, mut kind) = (0.0, Kind::Defects);
        loop {
            if bright {
                self.plate.clear_scratch();
            } else {
                self.find_shadows();
            }
            let broad = self.share(|cell| &mut cell.scratch).abs();
            self.add_blots(|blot| blot.bright == bright, |cell, _| &mut cell.scratch);
            let held = self.share(|cell| &mut cell.scratch).abs();
            if held > most {
                most = held;
                let is_shadow = broad > 0.0 || (!bright && self.scale.side > 1);
                kind = if is_shadow { Kind::Shadow } else { Kind::Defects };
                self.plate.cells.iter_mut().for_each(|cell| *suspects(cell) = cell.scratch);
            }
            if !self.coarsen() {
                return kind;
            }
        }
    }

    /// Marks the cells that have a `part` with a kind of doubt, and returns what that displaces.
    fn cost(&mut self, kind: Kind, part: fn(&mut Cell) -> &mut f32) -> f32 {
        self.plate
            .cells
            .iter_mut()
            .for_each(|cell| cell.scratch = *part(cell) / cell.sent.max(1e-3));
        if self.plate.cells.iter().all(|cell| cell.scratch == 0.0) {
            return 0.0;
        }
        // A field's own voids may lie beside a shadow, but are shallower.
        let deepest = self.plate.cells.iter().fold(0.0, |most, cell| cell.scratch.abs().max(most));
        let least = if kind == Kind::Shadow { 0.6 * deepest } else { 0.0 };
        self.plate.mark(kind.bit(), |cell| cell.scratch.abs() > least);
        self.plate.scratch_displacement()
    }

    /// Finds the flaws, marks their cells, and leaves the flux of the plain ones as those cells'
    /// stray flux. It uses up the plate's pixels.
    ///
    /// Where the beam does not `fill` the frame, its own edge is no shadow.
    pub(super) fn run(mut self, rim: &Rim, fills: bool) -> Flaws {
        if self.find_plain_blots(rim) {
            let marked = self.plate.flux.iter_mut().zip(&*self.marks);
            marked
                .filter(|(_, mark)| defects::is_flaw(**mark))
                .for_each(|(flux, _)| *flux = f32::NAN);
        }
        let mut plain = fills && self.find_shadows();
        if fills && !plain && self.scale.variance > NOISY && self.coarsen() {
            plain = self.find_shadows();
        }
        if plain && !rim.rules_out(self.share(|cell| &mut cell.scratch)) {
            self.plate.cells.iter_mut().for_each(|cell| *shade(cell) += cell.scratch);
        }
        let mut flaws = Flaws {
            defects: self.cost(Kind::Defects, |cell| &mut cell.stray),
            shadow: self.cost(Kind::Shadow, shade),
            ..Flaws::default()
        };
        self.plate.cells.iter_mut().for_each(|cell| cell.stray += cell.shift[0]);

        flaws.gained = self.share(|cell| &mut cell.stray);
        let unaccounted = rim.unaccounted(flaws.gained);
        if fills && unaccounted != 0.0 && !rim.is_spot() {
            let kind = self.find_suspects(unaccounted > 0.0);
            let held = self.share(suspects) / unaccounted;
            if held > LEAST_SHARE {
                let cost = self.cost(kind, suspects) / held;
                let total =
                    if kind == Kind::Shadow { &mut flaws.shadow } else { &mut flaws.defects };
                flaws.suspected = cost > *total;
                *total += cost;
            }
        }
        flaws
    }
}
