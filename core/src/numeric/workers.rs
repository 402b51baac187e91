//! Sharing an image's rows among threads.
//!
//! The rows are cut into *strips* by the frame alone, and sums over strips are added in order. So a
//! result does not depend on the number of threads.

use super::parallel::{Parallel, each};
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use core::ops::Range;
use heapless::Vec;

/// Small processors leave all of this out, and save its flash.
pub(crate) const SPLITS: bool = cfg!(target_pointer_width = "64");
/// The most strips, and so the most threads that one image can use.
pub(crate) const MOST_STRIPS: usize = 32;
/// A strip is a whole number of bands, each of which is transformed at once.
pub(crate) const BAND: usize = 32;
/// A smaller strip takes less time than waking a thread.
const FEWEST_PIXELS: usize = 1 << 16;

const fn strip_rows(frame: Frame) -> usize {
    let (even, least) = (frame.rows.div_ceil(MOST_STRIPS), FEWEST_PIXELS.div_ceil(frame.columns));
    (if even > least { even } else { least }).next_multiple_of(BAND)
}

pub(crate) const fn strip_count(frame: Frame) -> usize {
    if SPLITS { frame.rows.div_ceil(strip_rows(frame)) } else { 1 }
}

/// The threads out of `count` that so many pieces of work can use.
pub(crate) const fn usable(count: usize, pieces: usize) -> usize {
    let most = if pieces < MOST_STRIPS { pieces } else { MOST_STRIPS };
    if count == 0 || most == 0 {
        1
    } else if count < most {
        count
    } else {
        most
    }
}

/// The first `count` of some values, which are left with the rest.
pub(crate) fn front<'a, T>(values: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    let (front, rest) = core::mem::take(values).split_at_mut(count);
    *values = rest;
    front
}

#[derive(Clone, Copy)]
pub(crate) enum Split {
    Fixed,
    /// One long strip for each thread, for work whose result is the same however it is cut.
    ByThread,
}

struct Lent<'a> {
    threads: &'a dyn Parallel,
    count: usize,
    /// Each thread's scratch, and its size.
    scratch: Arena<'a>,
    each: Need,
    /// What strips keep between two loops.
    kept: Arena<'a>,
}

/// Threads with their scratch, or the calling thread alone.
pub(crate) struct Workers<'a>([Option<Lent<'a>>; SPLITS as usize]);

impl<'a> Workers<'a> {
    /// The calling thread, for which the whole image is one strip.
    pub const fn alone() -> Self {
        Self([const { None }; SPLITS as usize])
    }

    /// What [`Self::new`] takes, if each thread and each strip need so much.
    pub const fn need(frame: Frame, count: usize, [each, kept]: [Need; 2]) -> Need {
        match strip_count(frame) {
            1 => Need::NONE,
            strips => each.times(usable(count, strips)).and(kept.times(strips)),
        }
    }

    pub fn new(
        frame: Frame,
        threads: &'a dyn Parallel,
        [each, kept]: [Need; 2],
        arena: &mut Arena<'a>,
    ) -> Self {
        let (strips, mut workers) = (strip_count(frame), Self::alone());
        if let Some(lent) = workers.0.first_mut().filter(|_| strips > 1) {
            let count = usable(threads.count(), strips);
            *lent = Some(Lent {
                threads,
                count,
                scratch: arena.part(each.times(count)),
                each,
                kept: arena.part(kept.times(strips)),
            });
        }
        workers
    }

    /// Lends it to a shorter job.
    pub fn lend(&mut self) -> Workers<'_> {
        Workers(self.0.each_mut().map(|lent| {
            lent.as_mut().map(|lent| Lent {
                scratch: lent.scratch.lend(),
                kept: lent.kept.lend(),
                ..*lent
            })
        }))
    }

    fn lent(&mut self, frame: Frame) -> Option<&mut Lent<'a>> {
        self.0.first_mut()?.as_mut().filter(|_| strip_count(frame) > 1)
    }

    /// The room that strips keep, if this frame has several.
    pub fn kept(&mut self, frame: Frame) -> Option<&mut Arena<'a>> {
        self.lent(frame).map(|lent| &mut lent.kept)
    }

    /// The rows of each strip of a frame that has several.
    pub fn rows(frame: Frame) -> impl DoubleEndedIterator<Item = Range<usize>> + ExactSizeIterator {
        let rows = strip_rows(frame);
        (0..strip_count(frame)).map(move |strip| strip * rows..frame.rows.min((strip + 1) * rows))
    }

    /// Runs `job` on each strip, with a thread's scratch or with `own`. `cut` hands out the strips'
    /// data in order, and `done` takes them back in order.
    #[inline(always)]
    pub fn run<S: Send>(
        &mut self,
        (frame, split, own): (Frame, Split, &mut Arena<'_>),
        mut cut: impl FnMut(Range<usize>) -> S,
        job: impl Fn(&mut S, &mut Arena<'_>) + Sync,
        mut done: impl FnMut(&S),
    ) {
        match (self.lent(frame), split) {
            (Some(lent), Split::Fixed) => {
                lent.run(&mut Self::rows(frame).map(cut), &job, &mut done)
            }
            (Some(lent), Split::ByThread) => {
                lent.run(&mut shares(frame.rows, lent.count).map(cut), &job, &mut done)
            }
            (None, _) => {
                let mut whole = cut(0..frame.rows);
                job(&mut whole, &mut own.lend());
                done(&whole);
            }
        }
    }
}

/// `0..length` in `count` nearly equal parts.
pub(crate) fn shares(length: usize, count: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).map(move |part| part * length / count..(part + 1) * length / count)
}

impl Lent<'_> {
    #[inline(never)]
    fn run<S: Send>(
        &mut self,
        strips: &mut dyn Iterator<Item = S>,
        job: &(dyn Fn(&mut S, &mut Arena<'_>) + Sync),
        done: &mut dyn FnMut(&S),
    ) {
        let mut strips: Vec<S, MOST_STRIPS> = strips.collect();
        let (parts, mut rest) =
            (shares(strips.len(), self.count.min(strips.len())), &mut strips[..]);
        let mut loads: Vec<_, MOST_STRIPS> = parts
            .map(|part| front(&mut rest, part.len()))
            .zip(self.scratch.parts(self.each))
            .collect();
        each(self.threads, &mut loads, &|(strips, scratch)| {
            strips.iter_mut().for_each(|strip| job(strip, &mut scratch.lend()))
        });
        drop(loads);
        strips.iter().for_each(done);
    }
}
