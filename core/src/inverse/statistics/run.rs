//! The rounds of simulation, and what they find.

use super::binned::{self, Binned, MAX_IMAGES, Shot};
use super::family::{Bounds, ENVELOPE, INDEX, Known, LENGTH, Member, SHIFT, Values};
use super::light::{self, Light};
use super::measures::{self, COUNT, Measures, Powers};
use super::rays;
use super::regress::{self, Answer, Entry, REALISED, Region};
use super::screen::{self, Screen};
use crate::analysis::Control;
use crate::array::workspace::{Arena, Need};
use crate::array::{ArrayMut, Frame};
use crate::error::{Error, ErrorKind, Result};
use crate::exposure::Radiograph;
use crate::numeric::parallel::each;
use crate::numeric::random::{Key, Purpose, Stream};
use crate::numeric::simd::Isa;
use crate::numeric::workers::{MOST_STRIPS, front, shares, usable};
use crate::numeric::{Precision, Scalar};
use crate::verdict::statistics::Matched;
use heapless::Vec;
use libm::{exp, sqrt};

/// The shots that are simulated between two reports of progress.
const BATCH: usize = 64;
/// The batches in each round, for one image or two. Each further image needs half as many again.
const ROUNDS: [usize; 4] = [4, 3, 3, 10];
/// A round's fields are drawn within so many standard errors of the last answer, and at least so far.
const REACH: f64 = 3.6;
const LEAST_REACH: f64 = 0.15;
/// The draws after which the one that is nearest to a region will do.
const MOST_DRAWS: usize = 20_000;
/// The lattices of rays in an image that is shown.
const SHOWN_LATTICES: usize = 32;

#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub radiographs: &'a [Radiograph<'a>],
    pub known: Known,
    pub seed: u64,
}

pub(crate) struct Outputs<'a> {
    /// `[images][COUNT][3]`.
    pub measures: Option<ArrayMut<'a>>,
    pub examples: [Option<ArrayMut<'a>>; MAX_IMAGES],
}

fn rounds(images: usize) -> [usize; ROUNDS.len()] {
    ROUNDS.map(|batches| BATCH * (batches * images.max(2) / 2))
}

/// The scratch of one simulated shot.
fn lane_need(frames: &[Frame]) -> Need {
    let own = |&frame: &Frame| {
        let pair = Need::NONE.reals(3, frame.pixels(), Precision::F32);
        pair.and(light::need(frame)).and(rays::need(frame)).and(measures::need(frame))
    };
    let most = frames.iter().map(|frame| frame.pixels()).max().unwrap_or(0);
    let images = frames.iter().map(own).fold(Need::NONE, Need::or);
    screen::need(frames[0]).reals(1, most, Precision::F32).and(images)
}

pub(crate) fn need(task: &Task<'_>, threads: usize) -> Result<Need> {
    let frames = binned::frames(task.radiographs)?;
    let (kept, loading) = binned::need(task.radiographs)?;
    let entries = rounds(frames.len()).iter().sum();
    let scratch = lane_need(&frames).times(usable(threads, BATCH)).or(regress::need(entries));
    Ok(kept.and(loading.or(scratch.block(entries, size_of::<Entry>()))))
}

/// Makes the library's entries. Each depends only on the seed and its index.
struct Simulator<'a> {
    shot: &'a Shot<'a>,
    task: &'a Task<'a>,
    isa: Isa,
}

impl Simulator<'_> {
    fn stream(&self, index: usize, purpose: Purpose) -> Stream {
        Key(self.task.seed, purpose).stream(index as u64)
    }

    fn screen<'w>(&self, index: usize, values: &Values, arena: &mut Arena<'w>) -> Screen<'w> {
        let member = Member::new(values, &mut self.stream(index, Purpose::Sample));
        let first = &self.shot.images[0];
        // The modes' numbers lie apart from those of any field that `random` draws with this seed.
        let modes = (Key(self.task.seed, Purpose::Modes), (index as u64 + 1) << 40);
        Screen::draw(&member, (first.frame, first.size()), modes, self.isa, arena)
    }

    /// Two images of one exposure, each from so many `lattices` of rays.
    fn expose<'w>(
        &self,
        (screen, image): (&Screen<'_>, &Binned<'_>),
        lattices: usize,
        stream: &mut Stream,
        arena: &mut Arena<'w>,
    ) -> [&'w mut [f32]; 2] {
        let mut halves = arena.several::<f32, 2>(image.frame.pixels());
        let mut arena = arena.lend();
        let light = Light::new(image, self.task.known.unevenness, (stream, self.isa), &mut arena);
        for half in &mut halves {
            half.fill(0.0);
            (0..lattices).for_each(|_| light.expose(screen, half, (stream, self.isa), &mut arena));
        }
        light.record(halves.each_mut().map(|half| &mut **half), stream);
        halves
    }

    /// Measures each image as `make` gives it. It also gives the greatest rms contrast.
    fn measure(
        &self,
        make: &mut dyn for<'w> FnMut(&Binned<'_>, &mut Arena<'w>) -> [&'w mut [f32]; 2],
        arena: &mut Arena<'_>,
    ) -> ([Measures; MAX_IMAGES], f32) {
        let images = &self.shot.images;
        let most = images.iter().map(|image| image.frame.pixels()).max().unwrap_or(0);
        let mut arena = arena.lend();
        let last = arena.take::<f32>(most);
        let mut all = [Measures::default(); MAX_IMAGES];
        let mut last_powers = Powers::default();
        let mut contrast = 0.0;
        for (index, image) in images.iter().enumerate() {
            let mut arena = arena.lend();
            let [flux, other] = make(image, &mut arena);
            let (mut measures, powers) = Measures::new(image, [flux, other], &mut arena);
            flux.iter_mut().zip(other).for_each(|(flux, other)| *flux = 0.5 * (*flux + *other));
            if let Some(before) = index.checked_sub(1).filter(|&at| images[at].lies_on(image)) {
                let earlier = (&images[before], &last[..flux.len()], last_powers);
                measures.compare((image, flux, powers), earlier, &mut arena);
            }
            last[..flux.len()].copy_from_slice(flux);
            last_powers = powers;
            contrast = powers.iter().sum::<f32>().sqrt().max(contrast);
            all[index] = measures;
        }
        (all, contrast)
    }

    fn entry(&self, index: usize, values: &Values, entry: &mut Entry, arena: &mut Arena<'_>) {
        let mut arena = arena.lend();
        let screen = self.screen(index, values, &mut arena);
        let stream = &mut self.stream(index, Purpose::Launch);
        (entry.measures, _) = self.measure(
            &mut |image, arena| self.expose((&screen, image), 1, stream, arena),
            &mut arena,
        );
        entry.targets[..REALISED].copy_from_slice(values);
        entry.targets[REALISED] = libm::log(f64::from(screen.correlation_length).max(1e-6));
    }

    /// Values within the bounds and the region.
    fn values(&self, index: usize, bounds: &Bounds, region: Option<&Region>) -> Values {
        let stream = &mut self.stream(index, Purpose::Search);
        let mut best = (f64::MAX, bounds.draw(stream));
        let Some(region) = region else { return best.1 };
        for values in (0..MOST_DRAWS).map(|_| bounds.draw(stream)) {
            let distance = region.distance(&values);
            if distance <= 1.0 {
                return values;
            }
            best = if distance < best.0 { (distance, values) } else { best };
        }
        best.1
    }

    /// Writes one entry's images, on the true images' own pixels.
    fn show(&self, (index, entry): (usize, &Entry), outputs: &Outputs<'_>, arena: &mut Arena<'_>) {
        let mut arena = arena.lend();
        let screen = self.screen(index, &entry.values(), &mut arena);
        let stream = &mut self.stream(index, Purpose::Launch);
        for (image, array) in self.shot.images.iter().zip(outputs.examples) {
            let Some(array) = array else { continue };
            let mut arena = arena.lend();
            let halves = self.expose((&screen, image), SHOWN_LATTICES / 2, stream, &mut arena);
            let Frame { rows, columns } = image.frame;
            let whole = Frame { rows: array.shape()[0], columns: array.shape()[1] };
            for index @ [row, column] in whole.indices() {
                let at = (row / image.factor).min(rows - 1) * columns
                    + (column / image.factor).min(columns - 1);
                let flux = f64::from(0.5 * (halves[0][at] + halves[1][at])).max(0.0);
                array.set(&index, if image.live[at] > 0.0 { flux * image.level } else { f64::NAN });
            }
        }
    }
}

/// An answer in SI.
fn in_units(shot: &Shot<'_>, bounds: &Bounds, answer: &Answer, contrast: f32) -> Matched {
    let Answer { targets, covariance, .. } = answer;
    let setup = &shot.slowest;
    let within =
        |at: usize, own: usize| targets[at].clamp(bounds.0[own][0] - 1.0, bounds.0[own][1] + 1.0);
    let length = exp(within(REALISED, LENGTH));
    let angle = exp(within(SHIFT, SHIFT)) * shot.metres / setup.lever_arm();
    let value =
        |at: usize| [targets[at].clamp(bounds.0[at][0], bounds.0[at][1]), sqrt(covariance[at][at])];
    // The share of an answer's error by which it lies within a bound.
    let margin = |at: usize, end: usize| {
        (targets[at] - bounds.0[at][end]) * [1.0, -1.0][end] / sqrt(covariance[at][at]).max(1e-9)
    };
    let [root, its_error] = value(ENVELOPE);
    Matched {
        depth: shot.depth,
        rms_angle: angle,
        field_rms: angle * setup.beam.rigidity().abs(),
        correlation_length: length * shot.metres,
        lever: setup.lever_arm(),
        variances: [covariance[SHIFT][SHIFT], covariance[REALISED][REALISED]],
        covariance: covariance[SHIFT][REALISED],
        index: value(INDEX),
        envelope: [root.max(0.0).squared(), its_error * (2.0 * root.max(0.0) + its_error)],
        margins: [margin(SHIFT, 0), margin(SHIFT, 1), margin(LENGTH, 0)],
        frame: shot.metres,
        oddness: answer.oddness,
        contrast: contrast.into(),
        spread: shot.spread().into(),
        shape: shot.images[0].frame.shape().map(|side| side * shot.images[0].factor),
    }
}

pub(crate) fn run(
    task: &Task<'_>,
    outputs: &Outputs<'_>,
    (control, isa): (&Control<'_>, Isa),
    arena: &mut Arena<'_>,
) -> Result<Matched> {
    let shot = &Shot::load(task.radiographs, arena)?;
    let frames: Vec<_, MAX_IMAGES> = shot.images.iter().map(|image| image.frame).collect();
    let rounds = rounds(frames.len());
    let library = arena.take::<Entry>(rounds.iter().sum());
    let simulator = Simulator { shot, task, isa };
    let bounds = Bounds::new(&task.known, sqrt(frames[0].pixels() as f64));
    let (seen, contrast) = simulator.measure(
        &mut |image, arena| {
            let mut halves = arena.several::<f32, 2>(image.flux.len());
            halves.iter_mut().for_each(|half| half.copy_from_slice(image.flux));
            halves
        },
        arena,
    );

    let unfit = Error::new(ErrorKind::BadValue, "image", "no random field's images are near it");
    let mut region = None;
    let mut found = None;
    let mut done = 0;
    for entries in rounds {
        if let Some(mut answer) = found {
            let Answer { targets, .. } = &mut answer;
            targets
                .iter_mut()
                .zip(bounds.0)
                .for_each(|(own, [low, high])| *own = own.clamp(low, high));
            region = Region::new(&answer, REACH, LEAST_REACH);
        }
        for start in (done..done + entries).step_by(BATCH) {
            control.tell(start as f64 / library.len() as f64)?;
            let mut rest = &mut library[start..start + BATCH];
            let mut lanes: Vec<_, MOST_STRIPS> =
                shares(BATCH, usable(control.threads.count(), BATCH))
                    .map(|part| (start + part.start, front(&mut rest, part.len())))
                    .zip(arena.parts(lane_need(&frames)))
                    .collect();
            each(control.threads, &mut lanes, &|((first, entries), scratch)| {
                for (index, entry) in (*first..).zip(&mut **entries) {
                    simulator.entry(
                        index,
                        &simulator.values(index, &bounds, region.as_ref()),
                        entry,
                        scratch,
                    );
                }
            });
        }
        done += entries;
        found =
            regress::answer(&mut library[..done], region.as_ref(), (&seen, frames.len()), arena);
    }
    let answer = found.ok_or(unfit)?;

    if let Some(table) = outputs.measures {
        let values: &[f32] = bytemuck::cast_slice(&seen[..frames.len()]);
        for (at, (&value, [mean, scatter])) in values.iter().zip(answer.measures).enumerate() {
            for (column, value) in [value.into(), mean, scatter].into_iter().enumerate() {
                table.set(&[at / COUNT, at % COUNT, column], value);
            }
        }
    }
    let nearest = regress::nearest(library, &answer);
    simulator.show((nearest, &library[nearest]), outputs, arena);
    Ok(in_units(shot, &bounds, &answer, contrast))
}
