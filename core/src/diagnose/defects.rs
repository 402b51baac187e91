//! Hot pixels, scratches, dust and thin shadows: flux that comes or goes with no trace around it.
//!
//! A short run between two sharp steps is a candidate, and touching runs make a blot. A true focus
//! draws its protons from somewhere, so the flux beside it differs from that further out: it has
//! wings, or a moat. A blot that has neither is a flaw.

use super::steps::{HEADINGS, Relief, Step, Walk};
use crate::array::Frame;
use crate::numeric::Scalar;
use crate::numeric::math::ln_of;
use crate::numeric::simd::Isa;

/// The widest blot, in pixels.
pub(super) const WIDEST: usize = 10;
/// A blot's flux stands this many standard errors clear of the noise.
const SIGNIFICANT: f32 = 6.5;

/// What a blot's surroundings must be like. Its depth is the |ln| of its flux over theirs.
struct Limits {
    depth: f32,
    /// The share of that depth that its wings or its moat may have.
    moat: f32,
    /// The same for the pixels that touch it.
    fringe: f32,
}

/// Among the random scenes, true foci and voids met the first two sets only where the beam folded.
/// Many meet the third.
const PLAINLY_BRIGHT: Limits = Limits { depth: 0.8, moat: 0.1, fringe: 0.07 };
const PLAINLY_DARK: Limits = Limits { depth: 0.5, moat: 0.11, fringe: 0.14 };
const SUSPECT: Limits = Limits { depth: 0.25, moat: 0.2, fringe: 0.3 };
/// A blot this deep and sharp is a flaw even on a field's slope, once others are known to be there.
const LIKELY: Limits = Limits { depth: 1.0, moat: 0.35, fringe: 0.2 };
/// A blot's core is within this share of its greatest depth. The rest may only happen to touch it.
const CORE: f32 = 0.6;
/// A pixel outside the core is part of the flaw if it differs from a neighbour by this factor.
const SHARP: f32 = 1.7;
/// A pixel beside a blot belongs to it if it differs from the next one out by this share.
const FRINGE: f32 = 0.35;
/// Darker than this, a blot's depth says no more about it.
const DARKEST: f32 = 0.15;

/// Bits of a pixel's mark.
const BRIGHT: u8 = 1;
const DARK: u8 = 2;
const VISITED: u8 = 4;
const FLAW: u8 = 8;

/// A flaw, or a suspect.
pub(super) struct Blot<'a> {
    pub pixels: &'a [u32],
    /// The flux around it.
    pub ground: f32,
    pub bright: bool,
    /// Whether no field could well have made it.
    pub plain: bool,
    pub likely: bool,
    /// Its pixels over those along its border: about half of its width.
    pub thickness: f32,
}

/// A running mean that skips what is not known.
#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f32,
    count: f32,
}

impl Mean {
    fn add(&mut self, value: f32) {
        if !value.is_nan() {
            self.sum += value;
            self.count += 1.0;
        }
    }

    fn get(self) -> f32 {
        (self.sum / self.count.max(1.0)).max(1e-3)
    }
}

/// The mean flux on the way out of a blot.
#[derive(Default)]
struct Surroundings {
    touching: Mean,
    near: Mean,
    far: Mean,
    sides: f32,
}

/// Marks the run behind a step, if it is short and ends as sharply as it starts.
fn mark_run(relief: &Relief<'_>, Step { walk, ground, beyond, .. }: Step, marks: &mut [u8]) {
    let bright = beyond > ground;
    let half_way = (0.5 * (ground + beyond)).min(2.0 * ground.max(0.5));
    let inside = |step: &usize| (relief.along(&walk, *step) - half_way) * (beyond - ground) > 0.0;
    let Some(end) = (Step::FAR + 1..=Step::FAR + WIDEST).find(|step| !inside(step)) else { return };
    let after = 0.5 * (relief.along(&walk, end + 1) + relief.along(&walk, end + 2));
    if (after - ground).abs() > 0.5 * (beyond - ground).abs() {
        return;
    }
    for step in (Step::FAR - 1..end).filter(inside) {
        marks[walk.at(step)] = if bright { BRIGHT } else { DARK };
    }
}

/// Gathers the candidates that touch `seed`, corners included, as far as the queue has room.
fn gather<'q>(
    Frame { rows, columns }: Frame,
    seed: usize,
    marks: &mut [u8],
    queue: &'q mut [u32],
) -> &'q [u32] {
    let (kind, mut count, mut next) = (marks[seed], 1, 0);
    queue[0] = seed as u32;
    marks[seed] |= VISITED;
    while next < count {
        let (row, column) = (queue[next] as usize / columns, queue[next] as usize % columns);
        for row in row.saturating_sub(1)..(row + 2).min(rows) {
            let span =
                row * columns + column.saturating_sub(1)..row * columns + (column + 2).min(columns);
            for (at, mark) in span.clone().zip(&mut marks[span]) {
                if *mark == kind && count < queue.len() {
                    *mark |= VISITED;
                    queue[count] = at as u32;
                    count += 1;
                }
            }
        }
        next += 1;
    }
    &queue[..count]
}

fn surroundings(relief: &Relief<'_>, pixels: &[u32], marks: &[u8]) -> Surroundings {
    let (kind, mut found) = (marks[pixels[0] as usize] & (BRIGHT | DARK), Surroundings::default());
    for &at in pixels {
        for walk in HEADINGS.map(|heading| Walk::new(relief.frame, at as usize, heading)) {
            if walk.length > 1 && marks[walk.at(1)] & kind == 0 {
                found.sides += 1.0;
                found.touching.add(relief.along(&walk, 1));
                // Other blots are left out, lest one hot pixel pass for another's wings.
                let clear = |step: usize| match relief.along(&walk, step) {
                    flux if flux.is_nan()
                        || (marks[walk.at(step)] != 0 && (flux > 4.0 || kind == DARK)) =>
                    {
                        f32::NAN
                    }
                    flux => flux,
                };
                (2..4).for_each(|step| found.near.add(clear(step)));
                (5..9).for_each(|step| found.far.add(clear(step)));
            }
        }
    }
    found
}

/// The blot, if these candidates could be a flaw.
fn judge<'a>(relief: &Relief<'_>, pixels: &'a [u32], marks: &[u8]) -> Option<Blot<'a>> {
    let (count, around) = (f32::count(pixels.len()), surroundings(relief, pixels, marks));
    let inner = pixels.iter().map(|&at| relief.flux[at as usize]).sum::<f32>() / count;
    let ground = around.near.get();
    let apart = |flux: f32| ln_of(flux / ground).abs();
    let error = |mean: Mean| Scalar::sqrt(relief.variance / (ground * mean.count.max(1.0)));
    let depth = apart(inner.max(DARKEST * ground));
    // Roots have the same variance at any flux, even for a few counts.
    let significance =
        2.0 * (Scalar::sqrt(inner.max(0.0)) - Scalar::sqrt(ground)).abs() * Scalar::sqrt(count);
    let meets = |limits: &Limits| {
        depth > limits.depth
            && apart(around.far.get()) < limits.moat * depth + error(around.near)
            && apart(around.touching.get()) < limits.fringe * depth + error(around.touching)
    };
    let (bright, known) = (inner > ground, around.near.count > 0.0 && around.far.count > 0.0);
    let plain = meets(if bright { &PLAINLY_BRIGHT } else { &PLAINLY_DARK });
    (known
        && significance > SIGNIFICANT * Scalar::sqrt(relief.variance)
        && (meets(&SUSPECT) || meets(&LIKELY)))
    .then_some(Blot {
        pixels,
        ground,
        bright,
        plain,
        likely: meets(&LIKELY),
        thickness: count / around.sides,
    })
}

fn depth_at(relief: &Relief<'_>, at: u32, ground: f32) -> f32 {
    ln_of((relief.flux[at as usize] / ground).max(DARKEST)).abs()
}

/// Lets a deep blot's core be gathered anew, without the field's own bumps that had joined it.
fn keep_core(relief: &Relief<'_>, pixels: &[u32], marks: &mut [u8]) {
    let depth = |at: u32| depth_at(relief, at, 1.0);
    let greatest = pixels.iter().fold(0.0, |most, &at| depth(at).max(most));
    if greatest > LIKELY.depth && pixels.iter().any(|&at| depth(at) < CORE * greatest) {
        for &at in pixels {
            marks[at as usize] &= if depth(at) < CORE * greatest { 0 } else { !VISITED };
        }
    }
}

/// Calls `visit` with each blot, and marks those that it accepts. `marks` has room for each pixel; a blot that overfills the
/// `queue` is judged in pieces.
pub(super) fn each_blot(
    relief: &Relief<'_>,
    isa: Isa,
    marks: &mut [u8],
    queue: &mut [u32],
    mut visit: impl FnMut(Blot<'_>) -> bool,
) {
    let marks = &mut marks[..relief.frame.pixels()];
    marks.fill(0);
    relief.each_step(isa, |step| mark_run(relief, step, marks));
    let mut from = 0;
    while let Some(skipped) = marks[from..].iter().position(|&mark| mark == BRIGHT || mark == DARK)
    {
        from += skipped;
        let pixels = gather(relief.frame, from, marks, queue);
        if judge(relief, pixels, marks).is_some_and(&mut visit) {
            pixels.iter().for_each(|&at| marks[at as usize] |= FLAW);
        } else {
            keep_core(relief, pixels, marks);
        }
    }
}

/// Whether [`each_blot`] has marked a pixel as part of an accepted flaw.
pub(super) fn is_flaw(mark: u8) -> bool {
    mark & FLAW != 0
}

/// Calls `visit` with a blot's pixels, and with those beside them that it partly covers.
pub(super) fn each_with_fringe(relief: &Relief<'_>, blot: &Blot<'_>, mut visit: impl FnMut(usize)) {
    let depths = || blot.pixels.iter().map(|&at| depth_at(relief, at, blot.ground));
    let typical = depths().map(Scalar::squared).sum::<f32>() / depths().sum::<f32>().max(1e-6);
    // How many times brighter, or darker, one pixel is than another.
    let ratio = |own: f32, other: f32| {
        if blot.bright { own / other.max(1e-3) } else { other / own.max(1e-3) }
    };
    let least = 1.0 + FRINGE.max(4.0 * Scalar::sqrt(relief.variance / blot.ground));
    for &at in blot.pixels {
        let walks = HEADINGS.map(|heading| Walk::new(relief.frame, at as usize, heading));
        let stands_out = |walk: &Walk, step: usize, factor: f32| {
            ratio(relief.along(walk, step), relief.along(walk, step + 1)) > factor
        };
        let is_deep = |walk: &Walk| {
            walk.length < 2 || depth_at(relief, walk.at(1) as u32, blot.ground) > CORE * typical
        };
        if (walks.iter().all(is_deep) && depth_at(relief, at, blot.ground) > 0.8 * typical)
            || walks.iter().any(|walk| stands_out(walk, 0, SHARP))
        {
            visit(at as usize);
            walks
                .iter()
                .filter(|walk| stands_out(walk, 1, least))
                .for_each(|walk| visit(walk.at(1)));
        }
    }
}
