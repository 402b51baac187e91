//! Hairs and curved scratches: long, thin lines that gain or lose flux with no trace beside them.
//!
//! A hair that only partly covers its pixels is no plain blot for [`defects`](super::defects), and a
//! faint one shows only along its length. So its ridge is followed instead. A line that a field has
//! made draws its protons from nearby, and so has wings or a moat.

use super::plate::Plate;
use super::rim::Rim;
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::numeric::Scalar;

/// A ridge stands out from the pixels this far to both sides, by this share and these standard errors.
const SIDE: usize = 4;
const LEAST_HEIGHT: f32 = 0.2;
const CLEAR: f32 = 2.8;
/// Each of its flanks falls by this share of its height within a pixel, as no resolved focus does.
const SHARP: f32 = 0.45;
/// The pixel within each side differs from that side by under this share of the height.
const FLAT: f32 = 0.2;
/// Pixels of one ridge are at most this far apart.
const GAP: usize = 2;
/// A hair that is known goes on over breaks of this many pixels, through so many turns.
const LEAP: usize = 6;
const SWEEPS: usize = 3;
/// That may make it so many times larger.
const MOST_GROWTH: usize = 2;
/// A ridge belongs to it only if it is this share as deep.
const ALIKE: f32 = 0.55;
/// A ridge is judged in pieces of at most so many pixels, so that a focus which it crosses spoils
/// only one. A piece must reach this far.
const PIECE: usize = 96;
const SHORTEST: usize = 10;
/// A hair's ridge has this many pixels in all, in pieces that pass.
const FEWEST: usize = 24;
/// The reach of a ridge's mean profile, and where its wings and its ground lie on that.
const REACH: usize = 11;
const WINGS: core::ops::Range<usize> = 3..6;
const GROUND: core::ops::Range<usize> = 7..REACH;
/// The share of a hair's height by which its wings may differ from its ground.
const LEVEL: f32 = 0.12;

/// Bits of a pixel's mark. The lowest holds the axis across the ridge, as an index into `[row, column]`.
const BRIGHT: u8 = 4;
const DARK: u8 = 8;
const VISITED: u8 = 16;
const HAIR: u8 = 32;
const ADDED: u8 = 64;

pub(crate) const fn need(frame: Frame) -> Need {
    Need::NONE.block(frame.pixels(), 1)
}

struct Ridges<'a> {
    frame: Frame,
    flux: &'a [f32],
    /// The variance of a pixel of flux 1.
    variance: f32,
    marks: &'a mut [u8],
}

impl Ridges<'_> {
    /// The flux some `steps` from a pixel along an axis; NaN beyond the frame.
    fn beside(&self, mut index: [usize; 2], axis: usize, steps: isize) -> f32 {
        index[axis] = index[axis].wrapping_add_signed(steps);
        let [row, column] = index;
        let is_inside = row < self.frame.rows && column < self.frame.columns;
        if is_inside { self.flux[row * self.frame.columns + column] } else { f32::NAN }
    }

    /// The signed height of a sharp ridge at a pixel, across pixels that are `stride` apart; or 0.
    #[inline(always)]
    fn height(&self, at: usize, stride: usize) -> f32 {
        let own = self.flux[at];
        let sides = [self.flux[at - SIDE * stride], self.flux[at + SIDE * stride]];
        let ground = if own > sides[0] { sides[0].max(sides[1]) } else { sides[0].min(sides[1]) };
        let height = own - ground;
        let variance = self.variance * Scalar::max(own, ground);
        let stands_out = (own - sides[0]) * (own - sides[1]) > 0.0
            && height.abs() > LEAST_HEIGHT * Scalar::max(own, ground)
            && height.squared() > CLEAR.squared() * variance;
        let is_sharp = |flux: &dyn Fn(usize) -> f32| {
            let fall = |steps: usize| (flux(steps) - flux(steps + 1)) * height.signum();
            let drop = (own - flux(SIDE)).abs();
            (0..SIDE).any(|steps| fall(steps) > SHARP * drop)
                && fall(SIDE - 1).abs() < FLAT * height.abs() + 2.0 * Scalar::sqrt(variance)
        };
        let is_ridge = stands_out
            && is_sharp(&|steps| self.flux[at - steps * stride])
            && is_sharp(&|steps| self.flux[at + steps * stride]);
        if is_ridge { height } else { 0.0 }
    }

    /// Marks each pixel of a ridge, with the axis along which it stands out most.
    fn mark(&mut self) {
        let Frame { rows, columns } = self.frame;
        self.marks.fill(0);
        for row in SIDE..rows - SIDE {
            for at in row * columns + SIDE..(row + 1) * columns - SIDE {
                let heights = [self.height(at, columns), self.height(at, 1)];
                let axis = usize::from(heights[1].abs() > heights[0].abs());
                if heights[axis] != 0.0 {
                    self.marks[at] = axis as u8 | if heights[axis] > 0.0 { BRIGHT } else { DARK };
                }
            }
        }
    }

    /// Gathers the piece of ridge that starts at a pixel.
    fn follow(&mut self, seed: [usize; 2]) -> heapless::Vec<[usize; 2], PIECE> {
        let columns = self.frame.columns;
        let sign = self.marks[seed[0] * columns + seed[1]] & (BRIGHT | DARK);
        self.marks[seed[0] * columns + seed[1]] |= VISITED;
        let mut piece = heapless::Vec::from_iter([seed]);
        let mut next = 0;
        while next < piece.len() {
            for index @ [row, column] in self.frame.around(piece[next], GAP) {
                let mark = &mut self.marks[row * columns + column];
                if *mark & (BRIGHT | DARK | VISITED) == sign && piece.push(index).is_ok() {
                    *mark |= VISITED;
                }
            }
            next += 1;
        }
        piece
    }

    /// Marks the pieces of one sign that are a hair's. Returns the share of the flux that they have
    /// added, if there are enough.
    fn find_hairs(&mut self, sign: u8) -> Option<f32> {
        let columns = self.frame.columns;
        let mut gained = 0.0;
        let mut count = 0;
        for at in 0..self.frame.pixels() {
            if self.marks[at] & (sign | VISITED) != sign {
                continue;
            }
            let piece = self.follow([at / columns, at % columns]);
            let Some(flux) = self.gained(&piece) else { continue };
            gained += flux;
            count += piece.len();
            piece.iter().for_each(|[row, column]| self.marks[row * columns + column] |= HAIR);
        }
        (count >= FEWEST).then_some(gained / f32::count(self.frame.pixels()))
    }

    /// Unmarks the ridges that are much fainter than the hair, since those are the field's.
    fn prune(&mut self, sign: u8) {
        let depth = |ridges: &Self, at: usize| {
            let stride = if ridges.marks[at] & 1 == 0 { ridges.frame.columns } else { 1 };
            let height = ridges.height(at, stride);
            height.abs() / (ridges.flux[at] - height).max(1e-6)
        };
        let hair =
            (0..self.frame.pixels()).filter(|&at| self.marks[at] & (sign | HAIR) == sign | HAIR);
        let [sum, squares] = hair
            .map(|at| depth(self, at))
            .fold([0.0; 2], |[sum, squares], own| [sum + own, squares + own * own]);
        for at in 0..self.frame.pixels() {
            if self.marks[at] & sign != 0 && depth(self, at) * sum < ALIKE * squares {
                self.marks[at] = 0;
            }
        }
    }

    /// Lets a hair take in the fragments of ridge that carry it on, where noise or a field has broken it.
    /// Among a field's own ridges that would spread without end, and is then undone.
    fn extend(&mut self, sign: u8) {
        let (frame, pixels) = (self.frame, self.frame.pixels());
        let count =
            |marks: &[u8]| marks.iter().filter(|&mark| mark & (sign | HAIR) == sign | HAIR).count();
        let before = count(self.marks);
        for _ in 0..SWEEPS {
            for at in (0..pixels).chain((0..pixels).rev()) {
                if self.marks[at] & (sign | HAIR) == sign {
                    let mut near = frame.around([at / frame.columns, at % frame.columns], LEAP);
                    let is_hair = |[row, column]: [usize; 2]| {
                        self.marks[row * frame.columns + column] & (sign | HAIR) == sign | HAIR
                    };
                    self.marks[at] |= if near.any(is_hair) { HAIR | ADDED } else { 0 };
                }
            }
        }
        if count(self.marks) > MOST_GROWTH * before {
            let added =
                self.marks.iter_mut().filter(|mark| **mark & (sign | ADDED) == sign | ADDED);
            added.for_each(|mark| *mark &= !HAIR);
        }
    }

    /// The flux that a piece has gained, in pixels' worth, if it is a hair's.
    fn gained(&self, piece: &[[usize; 2]]) -> Option<f32> {
        let span = |axis: usize| {
            let places = || piece.iter().map(|index| index[axis]);
            places().max().unwrap_or(0) - places().min().unwrap_or(0)
        };
        if piece.len() < SHORTEST || span(0).pow(2) + span(1).pow(2) < SHORTEST.pow(2) {
            return None;
        }
        let profile: [f32; REACH] = core::array::from_fn(|steps| {
            let sides = piece.iter().flat_map(|&index @ [row, column]| {
                let axis = usize::from(self.marks[row * self.frame.columns + column] & 1);
                [-1, 1].map(|side| self.beside(index, axis, side * steps as isize))
            });
            let known = sides.filter(|flux| !flux.is_nan());
            known.clone().sum::<f32>() / f32::count(known.count().max(1))
        });
        let ground = profile[GROUND].iter().sum::<f32>() / f32::count(GROUND.len());
        let height = profile[0] - ground;
        let count = f32::count(piece.len());
        let allowed = LEVEL * height.abs() + Scalar::sqrt(self.variance / count);
        let is_level = profile[WINGS].iter().all(|flux| (flux - ground).abs() < allowed);
        (height.abs() > LEAST_HEIGHT * ground && is_level).then_some(height * count)
    }
}

/// Calls `visit` with the place of each pixel in or beside a hair. A sharp focus can pass for a
/// bright one, so the rim must show its flux. A dark one stands unless the rim rules it out.
pub(crate) fn each_pixel(
    plate: &Plate<'_>,
    rim: &Rim,
    arena: &mut Arena<'_>,
    mut visit: impl FnMut(usize),
) {
    let frame @ Frame { rows, columns } = plate.tiling.frame;
    if rows.min(columns) <= 2 * SIDE {
        return;
    }
    let variance = plate.lit_mean(|cell| plate.variance_in(cell));
    let mut ridges =
        Ridges { frame, flux: plate.flux, variance, marks: arena.take(frame.pixels()) };
    ridges.mark();
    for sign in [DARK, BRIGHT] {
        let Some(gained) = ridges.find_hairs(sign) else { continue };
        if rim.rules_out(gained) || (sign == BRIGHT && !rim.shows_gain(gained)) {
            continue;
        }
        // A field makes sharp bright lines, but no sharp dark ones.
        if sign == BRIGHT {
            ridges.prune(sign);
        }
        ridges.extend(sign);
        for at in (0..frame.pixels()).filter(|&at| ridges.marks[at] & (sign | HAIR) == sign | HAIR)
        {
            frame
                .around([at / columns, at % columns], 1)
                .for_each(|[row, column]| visit(row * columns + column));
        }
    }
}
