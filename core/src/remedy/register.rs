//! Finding where one image lies against another, to a fraction of a pixel.
//!
//! Whole shifts are searched on a coarse grid. Gauss-Newton steps then refine the shift, the turn
//! and the zoom on finer ones. They work on the root of the flux, whose noise is even, and they
//! discount pixels that do not match, such as those where a field has acted on only one image.

use super::motion::{Motion, sample};
use crate::array::workspace::{Arena, Need};
use crate::array::{Array, Frame};
use crate::error::{Error, ErrorKind, Result, check, ensure};
use crate::filter::counts::{load_counts, smooth};
use crate::numeric::dense::LeastSquares;
use crate::numeric::{Precision, Scalar};
use crate::setup::Setup;
use libm::sqrt;

/// The most bins along a side on the coarsest grid, and on the finest.
const COARSEST: usize = 48;
const FINEST: usize = 256;
/// The fewest pixels along a side.
const FEWEST: usize = 16;
/// The search reaches this share of the frame.
const REACH: usize = 6;
/// A search among turns takes steps of this many radians, and reaches further.
const TURN_STEP: f64 = 0.07;
const WIDE_REACH: usize = 4;
/// Its match must correlate the slopes this well, and not slightly worse than no motion does.
const LEAST_LIKENESS: f64 = 0.3;
const SLIGHT: f64 = 0.05;
const MOST_STEPS: usize = 12;
/// Steps end once they move by under this share of a bin.
const SETTLED: f64 = 0.01;
/// The χ² that a turn or a zoom must remove. Smoothing has made neighbours alike, so it is high.
const SIGNIFICANT: f64 = 150.0;
/// The squared slope that the images must share, over the square of what is left between them.
const LEAST_FEATURES: f64 = 6.0;

const fn binned(frame: Frame, side: usize) -> Frame {
    Frame { rows: frame.rows.div_ceil(side), columns: frame.columns.div_ceil(side) }
}

/// The pixels along a side of the coarsest grid's bins.
fn coarsest(frame: Frame) -> usize {
    let side = frame.longest().div_ceil(COARSEST).min(frame.rows.min(frame.columns) / 8);
    side.max(frame.longest().div_ceil(FINEST))
}

/// What [`find`] takes.
pub(crate) const fn need(frame: Frame) -> Need {
    Need::NONE.reals(2, binned(frame, frame.longest().div_ceil(FINEST)).pixels(), Precision::F64)
}

/// The bytes of workspace for [`register`] on images of `rows` by `columns`.
pub fn register_workspace_size(rows: usize, columns: usize) -> Result<usize> {
    let frame = Frame::new("image", rows, columns)?;
    need(frame).reals(2, frame.pixels(), Precision::F64).bytes()
}

/// Both images' roots, in smoothed bins.
struct Level<'w> {
    frame: Frame,
    /// A bin's width and height in pixel widths, and the image's centre in bins.
    pitch: [f64; 2],
    centre: [f64; 2],
    images: [&'w mut [f64]; 2],
}

impl<'w> Level<'w> {
    fn new(
        whole: Frame,
        aspect: f64,
        side: usize,
        sources: [&[f64]; 2],
        arena: &mut Arena<'w>,
    ) -> Self {
        let frame = binned(whole, side);
        let mut images = arena.several::<f64, 2>(frame.pixels());
        for (bins, source) in images.iter_mut().zip(sources) {
            for (bin, [row, column]) in bins.iter_mut().zip(frame.indices()) {
                let lines =
                    source[row * side * whole.columns..].chunks_exact(whole.columns).take(side);
                let live = lines
                    .flat_map(|line| line[column * side..].iter().take(side))
                    .filter(|value| !value.is_nan());
                let (sum, count) =
                    live.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
                *bin = if count > 0.0 { sum / count } else { f64::NAN };
            }
            smooth(frame, bins);
            let (sum, count) = bins
                .iter()
                .filter(|bin| !bin.is_nan())
                .fold((0.0, 0.0), |(sum, count), bin| (sum + bin, count + 1.0));
            bins.iter_mut().for_each(|bin| *bin = sqrt(*bin * count / Scalar::max(sum, 1e-200)));
        }
        let centre =
            [whole.columns, whole.rows].map(|pixels| 0.5 * pixels as f64 / side as f64 - 0.5);
        Self { frame, pitch: [side as f64, side as f64 * aspect], centre, images }
    }

    /// The whole shift at which the slopes of the fixed image and of `moved` agree best, up to one
    /// `part` of the frame away; and how well they do.
    fn search(&self, moved: &[f64], part: usize) -> (f64, [f64; 2]) {
        let (Frame { rows, columns }, fixed) = (self.frame, &self.images[0]);
        let reach = [rows / part, columns / part];
        let inner = Frame { rows: rows.saturating_sub(1), columns: columns.saturating_sub(1) };
        let mut best = (f64::MIN, [0.0; 2]);
        for [up, along] in (Frame { rows: 2 * reach[0] + 1, columns: 2 * reach[1] + 1 }).indices() {
            let mut agreement = 0.0;
            for row in reach[0].saturating_sub(up)
                ..inner.rows.min((inner.rows + reach[0]).saturating_sub(up))
            {
                for column in reach[1].saturating_sub(along)
                    ..inner.columns.min((inner.columns + reach[1]).saturating_sub(along))
                {
                    let (a, b) = (
                        row * columns + column,
                        (row + up - reach[0]) * columns + column + along - reach[1],
                    );
                    let product = (fixed[a + 1] - fixed[a]) * (moved[b + 1] - moved[b])
                        + (fixed[a + columns] - fixed[a]) * (moved[b + columns] - moved[b]);
                    agreement += if product.is_nan() { 0.0 } else { product };
                }
            }
            if agreement > best.0 {
                best = (
                    agreement,
                    [
                        (along as f64 - reach[1] as f64) * self.pitch[0],
                        (up as f64 - reach[0] as f64) * self.pitch[1],
                    ],
                );
            }
        }
        best
    }

    /// Fills `laid` with the moved image, as it lies once a motion is undone.
    fn lay(&self, motion: Motion, laid: &mut [f64]) {
        let (frame @ Frame { rows, columns }, mapping) = (self.frame, motion.mapping());
        for (bin, [row, column]) in laid.iter_mut().zip(frame.indices()) {
            let index = [column, row];
            let place = mapping(
                [0, 1].map(|axis| (index[axis] as f64 - self.centre[axis]) * self.pitch[axis]),
            );
            let [x, y] = [0, 1].map(|axis| place[axis] / self.pitch[axis] + self.centre[axis]);
            let is_inside = x.min(y) >= 0.0 && x <= (columns - 1) as f64 && y <= (rows - 1) as f64;
            let value = |row: usize, column: usize| self.images[1][row * columns + column];
            *bin = if is_inside { sample(frame, value, [x, y]) } else { f64::NAN };
        }
    }

    /// [`Self::search`] among turns of up to `most` either way. `laid` has room for one image.
    fn search_turns(&self, most: f64, laid: &mut [f64]) -> Motion {
        let (steps, mut best) = ((most / TURN_STEP) as i32, (f64::MIN, Motion::default()));
        for step in -steps..=steps {
            let turned = Motion::new([0.0; 2], f64::from(step) * TURN_STEP, 0.0);
            self.lay(turned, laid);
            let (agreement, shift) = self.search(laid, WIDE_REACH);
            if agreement > best.0 {
                best = (agreement, Motion { shift: turned.mapping()(shift), ..turned });
            }
        }
        best.1
    }

    /// The correlation of the two images' slopes, once a motion is undone.
    fn likeness(&self, motion: Motion, laid: &mut [f64]) -> f64 {
        self.lay(motion, laid);
        let (Frame { rows, columns }, fixed) = (self.frame, &self.images[0]);
        let mut sums = [0.0; 3];
        for [row, column] in (Frame { rows: rows - 1, columns: columns - 1 }).indices() {
            let at = row * columns + column;
            for next in [at + 1, at + columns] {
                let (a, b) = (fixed[next] - fixed[at], laid[next] - laid[at]);
                if !(a + b).is_nan() {
                    sums = [sums[0] + a * b, sums[1] + a * a, sums[2] + b * b];
                }
            }
        }
        sums[0] / sqrt(sums[1] * sums[2]).max(1e-300)
    }

    /// Refines a motion. Returns how much the images have in common to go by.
    fn refine(&self, motion: &mut Motion) -> f64 {
        let (frame @ Frame { rows, columns }, [fixed, moved]) = (self.frame, &self.images);
        let radius = 0.5 * frame.longest() as f64 * self.pitch[0];
        // The ratio of the two images' roots, with its tilt, and the typical misfit.
        let (mut gain, mut misfit, mut features) = ([1.0, 0.0, 0.0], 0.1, 0.0);
        for step in 0..MOST_STEPS {
            let (mapping, mut fit) = (
                motion.mapping(),
                LeastSquares::new([1.0, 1.0, 1.0, radius, radius, radius, radius]),
            );
            let (mut weights, mut squares, mut shared) = (0.0, 0.0, 0.0);
            for [row, column] in frame.indices().filter(|[row, column]| {
                (1..rows - 1).contains(row) && (1..columns - 1).contains(column)
            }) {
                let place = [
                    (column as f64 - self.centre[0]) * self.pitch[0],
                    (row as f64 - self.centre[1]) * self.pitch[1],
                ];
                let landed = mapping(place);
                let [x, y] = [0, 1].map(|axis| landed[axis] / self.pitch[axis] + self.centre[axis]);
                let value = |x: f64, y: f64| {
                    sample(frame, |row, column| moved[row * columns + column], [x, y])
                };
                let (at, own, [u, v]) =
                    (row * columns + column, value(x, y), place.map(|part| part / radius));
                let left = fixed[at] - own * (gain[0] + gain[1] * u + gain[2] * v);
                let slopes = [
                    [value(x + 1.0, y) - value(x - 1.0, y), fixed[at + 1] - fixed[at - 1]],
                    [
                        value(x, y + 1.0) - value(x, y - 1.0),
                        fixed[at + columns] - fixed[at - columns],
                    ],
                ];
                let common = 0.25 * (slopes[0][0] * slopes[0][1] + slopes[1][0] * slopes[1][1]);
                if !(0.0..=(columns - 1) as f64).contains(&x)
                    || !(0.0..=(rows - 1) as f64).contains(&y)
                    || (left + common).is_nan()
                {
                    continue;
                }
                // A slope counts only if both images have it, so noise and one-sided features do not.
                let steepness =
                    0.125 * slopes.as_flattened().iter().map(|slope| slope * slope).sum::<f64>();
                let trust = (common.max(0.0) / (steepness + misfit * misfit)).squared();
                let weight = 1.0
                    / (1.0 + left * left / (4.0 * misfit * misfit + 0.25 * common.max(0.0)))
                        .squared();
                let [along, up] = [0, 1]
                    .map(|axis| 0.25 * (slopes[axis][0] + slopes[axis][1]) / self.pitch[axis]);
                let terms =
                    [own, own * u, own * v, along, up, u * up - v * along, u * along + v * up];
                fit.add(terms, left, weight * (trust + 0.01) / (misfit * misfit));
                (weights, squares, shared) =
                    (weights + weight, squares + weight * left * left, shared + weight * common);
            }
            let Some(found) = fit.solve() else { break };
            let [_, _, _, x, y, turn, zoom] = found.values;
            (0..3).for_each(|term| gain[term] += found.values[term]);
            let [turn, zoom] = [(turn, 5), (zoom, 6)].map(|(change, term)| {
                if found.explained[term] > SIGNIFICANT
                    || [motion.turn, motion.zoom][term - 5] != 0.0
                {
                    change / radius
                } else {
                    0.0
                }
            });
            *motion = Motion {
                shift: [motion.shift[0] + x, motion.shift[1] + y],
                turn: motion.turn + turn,
                zoom: (motion.zoom + zoom).clamp(-0.5, 1.0),
            };
            misfit = (1.3 * sqrt(squares / Scalar::max(weights, 1e-9))).max(1e-3);
            features = shared / (misfit * misfit * sqrt(Scalar::max(weights, 1.0)));
            if step > 1
                && Motion::new([x, y], turn, zoom).distance(radius) < SETTLED * self.pitch[0]
            {
                break;
            }
        }
        features
    }
}

/// Where the second image lies against the first; `None` if they share too little to tell.
pub(crate) fn find(
    frame: Frame,
    aspect: f64,
    images: [&[f64]; 2],
    arena: &mut Arena<'_>,
) -> Option<Motion> {
    let start =
        &mut |level: &Level<'_>| Motion::new(level.search(level.images[1], REACH).1, 0.0, 0.0);
    find_from(frame, aspect, images, start, arena)
}

/// The same, from the motion that `start` finds on the coarsest grid.
fn find_from(
    frame: Frame,
    aspect: f64,
    images: [&[f64]; 2],
    start: &mut dyn FnMut(&Level<'_>) -> Motion,
    arena: &mut Arena<'_>,
) -> Option<Motion> {
    let (finest, shortest) = (frame.longest().div_ceil(FINEST), frame.rows.min(frame.columns));
    if shortest < FEWEST * finest {
        return None;
    }
    let mut side = coarsest(frame);
    let mut motion = start(&Level::new(frame, aspect, side, images, &mut arena.lend()));
    let mut features = 0.0;
    loop {
        features = Level::new(frame, aspect, side, images, &mut arena.lend())
            .refine(&mut motion)
            .max(features);
        if side == finest {
            return (features > LEAST_FEATURES).then_some(motion);
        }
        side = (side / 2).max(finest);
    }
}

/// The error for images that cannot be aligned.
pub(crate) const UNALIGNED: Error = Error::new(
    ErrorKind::TooFewPixels,
    "align",
    "the images share no feature to go by, such as the beam's edge or a mesh; they need 16 pixels a side too",
);

/// Finds where `moved` lies against `fixed`, up to a sixth of the frame away. They may differ in
/// brightness, and NaN marks a dead pixel. The set-up gives the pixels' shape.
pub fn register(
    setup: &Setup,
    fixed: Array<'_>,
    moved: Array<'_>,
    workspace: &mut [u8],
) -> Result<Motion> {
    let (frame, [first, second], mut arena) = load(setup, [fixed, moved], 2, workspace)?;
    find(frame, setup.aspect(), [first, second], &mut arena).ok_or(UNALIGNED)
}

/// The bytes of workspace for [`register_turned`] on images of `rows` by `columns`.
pub fn register_turned_workspace_size(rows: usize, columns: usize) -> Result<usize> {
    let frame = Frame::new("image", rows, columns)?;
    need(frame).reals(3, frame.pixels(), Precision::F64).bytes()
}

/// [`register`] for films that were cut and laid by hand. They may lie a quarter of the frame
/// apart, and be turned by up to `most_turn` radians either way.
pub fn register_turned(
    setup: &Setup,
    fixed: Array<'_>,
    moved: Array<'_>,
    most_turn: f64,
    workspace: &mut [u8],
) -> Result<Motion> {
    check::within("most_turn", most_turn, 0.0..=3.2, "give radians, from 0 to 3.2")?;
    let (frame, [first, second], mut arena) = load(setup, [fixed, moved], 3, workspace)?;
    let (laid, images) = (arena.take::<f64>(frame.pixels()), [&*first, &*second]);
    let start = &mut |level: &Level<'_>| level.search_turns(most_turn, laid);
    let found = find_from(frame, setup.aspect(), images, start, &mut arena).ok_or(UNALIGNED)?;
    // Beams that differ in width can draw the refinement far astray.
    let level = Level::new(frame, setup.aspect(), coarsest(frame), images, &mut arena);
    let least = (level.likeness(Motion::default(), laid) - SLIGHT).max(LEAST_LIKENESS);
    (level.likeness(found, laid) > least).then_some(found).ok_or(UNALIGNED)
}

/// Copies both images into a workspace that must have room for so many `images`.
fn load<'w>(
    setup: &Setup,
    [fixed, moved]: [Array<'_>; 2],
    images: usize,
    workspace: &'w mut [u8],
) -> Result<(Frame, [&'w mut [f64]; 2], Arena<'w>)> {
    setup.validate()?;
    let (_, frame) = fixed.image("fixed")?;
    ensure(!frame.is_lineout(), ErrorKind::Unsupported, "align", "a lineout cannot be aligned")?;
    let mut arena =
        Arena::new(workspace, need(frame).reals(images, frame.pixels(), Precision::F64))?;
    let [first, second] = arena.several::<f64, 2>(frame.pixels());
    load_counts("fixed", fixed, None, frame, first)?;
    load_counts("moved", moved, None, frame, second)?;
    Ok((frame, [first, second], arena))
}
