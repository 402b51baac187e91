//! Tracing particles from the source, through a [`Scene`], to the detector.
//!
//! Every random number is keyed by the particle's index, so any split of `0..shot.protons` among
//! threads or ranks gives the same counts.
//!
//! ```
//! use pradkit_core::field::{Field, Model, Scene};
//! use pradkit_core::forward::trace::{self, Outputs, Shot};
//! use pradkit_core::units::{CM, MEV, MM};
//! use pradkit_core::{ArrayMut, Beam, Precision, Setup};
//!
//! let fields = [Field::new(Model::Cocoon { strength: 5.0, radius: 0.1 * MM }, [MM; 3])];
//! let mut storage = vec![0; Scene::storage_size(&fields, Precision::F32)?];
//! let scene = Scene::new(&fields, Precision::F32, &mut storage)?;
//! let shot = Shot::new(Setup::new(CM, 30.0 * CM, MM, Beam::protons(14.7 * MEV)), 10_000);
//! let (mut image, mut workspace) = ([0i64; 900], vec![0; trace::workspace_size()]);
//! let outputs = Outputs::new(ArrayMut::new(&mut image, &[30, 30])?);
//! let tally = trace::run(&scene, &shot, 0..shot.protons, &outputs, &mut workspace)?;
//! assert_eq!(tally.detected as i64, image.iter().sum());
//! # Ok::<(), pradkit_core::Error>(())
//! ```

mod batch;
mod collide;
mod course;
mod flight;
mod land;
mod launch;
mod matter;
mod shot;
mod survey;

pub use crate::exposure::MAX_FOILS;
pub use crate::setup::Energies;
pub use shot::{Aim, HIT_COLUMNS, MAX_STEPS, MAX_WINDOWS, Outputs, Route, Shot};

use super::tiles::{Tiles, check_range};
use crate::array::workspace::{ALIGN, Arena, Need};
use crate::array::{ArrayMut, Frame, Sealed};
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::field::Scene;
use crate::numeric::simd::{Isa, dispatch};
use crate::numeric::{Real, Scalar, with_precision};
use crate::setup::Tally;
use batch::{BATCH, Batch};
use core::ops::Range;
use course::Course;
use flight::fly;
use land::{Detector, land};
use launch::{Launcher, launch};
use matter::Matter;

const NEED: Need = Need::NONE.block(batch::ROWS * BATCH, 8);

/// The bytes of workspace for one call, whatever the number of particles.
pub const fn workspace_size() -> usize {
    NEED.aligned() + ALIGN
}

/// Traces the particles of `range`, a part of `0..shot.protons`, and adds them to the image.
///
/// If the scene's function gives a value that is not finite, the call stops with an error and
/// the outputs hold the particles traced until then.
pub fn run(
    scene: &Scene<'_>,
    shot: &Shot<'_>,
    range: Range<u64>,
    outputs: &Outputs<'_>,
    workspace: &mut [u8],
) -> Result<Tally> {
    shot.validate()?;
    check_range(shot.protons, &range)?;
    let (outputs, frame) = outputs.checked(shot, range.end - range.start)?;
    let mut arena = Arena::new(workspace, NEED)?;
    Matter::around(scene, shot, &mut |matter| {
        with_precision!(scene.precision(), T => {
            expose::<T>((scene, matter), shot, range.clone(), (&outputs, frame), &mut arena)
        })
    })
}

/// Takes a batch from the source to its fate. Each use of a kernel is compiled for every instruction set, so there is one.
fn send<T: Real>(
    isa: Isa,
    launcher: &Launcher<'_, T>,
    course: &Course<'_, T>,
    batch: &mut Batch<'_, T>,
) {
    dispatch!(isa, T, launch(launcher, course, batch));
    dispatch!(isa, T, fly(course, batch));
    dispatch!(isa, T, land(course, batch));
}

fn expose<T: Real>(
    (scene, matter): (&Scene<'_>, Option<&Matter>),
    shot: &Shot<'_>,
    range: Range<u64>,
    (outputs, frame): (&Outputs<'_>, Frame),
    arena: &mut Arena<'_>,
) -> Result<Tally> {
    let (isa, course) =
        (shot.instruction_set.checked()?, Course::<T>::new(scene, matter, shot, Route::Traced)?);
    let launcher = Launcher::new(&course, shot, frame, &range)?;
    let detector = Detector::new(&course, shot, outputs, frame, range.start);
    let (mut batch, mut tally) = (Batch::new(arena, range.start), Tally::default());
    let mut flush = |batch: &mut Batch<'_, T>| {
        if course.fault.get().is_none() {
            send(isa, &launcher, &course, batch);
        }
        if course.fault.get().is_none() {
            detector.record(batch, &mut tally);
        }
        batch.next();
    };
    let side = launcher.tiles;
    let tiles = Tiles { seed: shot.seed, before: &|tile| tile as f64, wanted: range };
    tiles.share(0..side * side, 0..shot.protons, &mut |tile, particles| {
        let mut left = particles.end - particles.start;
        while left > 0 && course.fault.get().is_none() {
            left -= batch.add([tile % side, tile / side].map(T::count), left);
            if batch.count == BATCH {
                flush(&mut batch);
            }
        }
    });
    flush(&mut batch);
    course.fault.get().map_or(Ok(tally), Err)
}

/// Writes the deflection, in radians, of a particle that is aimed from the source's centre at
/// each pixel of the object's grid. That is the change in its slope against the beam's axis.
///
/// Only the shot's set-up, view and step are used, and no matter. A particle that is trapped or turned back
/// leaves zero, and is counted in the tally; the others count as detected.
pub fn deflection(
    scene: &Scene<'_>,
    shot: &Shot<'_>,
    route: Route,
    deflection: [ArrayMut<'_>; 2],
    workspace: &mut [u8],
) -> Result<Tally> {
    let rows = ArrayMut::pair(deflection)?.1.rows;
    deflection_rows(scene, shot, route, [0, rows], deflection, workspace)
}

/// [`deflection`] for a part of the grid, so that threads can share it. The outputs hold the rows
/// from `first` on, of a grid that has `rows`.
pub fn deflection_rows(
    scene: &Scene<'_>,
    shot: &Shot<'_>,
    route: Route,
    [first, rows]: [usize; 2],
    deflection: [ArrayMut<'_>; 2],
    workspace: &mut [u8],
) -> Result<Tally> {
    let shot = shot.bare();
    shot.validate()?;
    let isa = shot.instruction_set.checked()?;
    let (outputs, frame) = ArrayMut::pair(deflection)?;
    let whole = Frame::new("the grid", rows, frame.columns)?;
    ensure(
        first <= rows && frame.rows <= rows - first,
        ErrorKind::ShapeMismatch,
        "deflection",
        "its rows must lie within the grid",
    )?;
    outputs.iter().try_for_each(|array| array.holds("deflection", crate::array::STEEPEST))?;
    let mut arena = Arena::new(workspace, NEED)?;
    with_precision!(scene.precision(), T => {
        let course = Course::<T>::new(scene, None, &shot, route)?;
        let launcher = Launcher::new(&course, &shot, whole, &(0..0))?.through_pixels(whole);
        let (mut batch, mut tally) = (Batch::new(&mut arena, 0), Tally::default());
        for start in (0..frame.pixels()).step_by(BATCH) {
            let pixels = (start..frame.pixels().min(start + BATCH)).map(|at| [at / frame.columns, at % frame.columns]);
            for [row, column] in pixels.clone() {
                batch.add([T::count(column), T::count(first + row)], 1);
            }
            send(isa, &launcher, &course, &mut batch);
            course.fault.get().map_or(Ok::<(), Error>(()), Err)?;
            for (slot, index) in pixels.enumerate() {
                tally.count(batch.fate(slot));
                outputs.iter().zip(&*batch.bend).for_each(|(array, bend)| array.set(&index, bend[slot].double()));
            }
            batch.next();
        }
        Ok(tally)
    })
}
