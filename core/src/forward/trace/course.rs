//! A scene and a shot in working units.
//!
//! Lengths are in half-diagonals of the smallest box, from its centre, so `f32` is finest where
//! the field is. Momenta are in units of the set-up's, and time is such that dx/dt = u/γ.

use super::matter::Matter;
use super::shot::{MAX_STEPS, Route, Shot};
use crate::error::{Error, ErrorKind, Result, check, ensure};
use crate::exposure::MAX_FOILS;
use crate::field::{MAX_FIELDS, Probe, Scene};
use crate::numeric::Real;
use crate::numeric::space::{along, dot, norm, scale};
use crate::setup::Opening;
use crate::setup::units::SPEED_OF_LIGHT;
use core::cell::Cell;

/// The most that a particle turns in one step, in radians.
const TURN: f64 = 0.1;
/// The largest share by which its momentum changes in one step.
const IMPULSE: f64 = 0.05;
/// Lengths may be this many times the smallest box, and fields may turn a particle this many
/// radians across it, before `f32` products overflow.
pub(super) const RANGE: f64 = 1e9;

/// The points x with normal · x = offset.
#[derive(Clone, Copy)]
pub(super) struct Surface<T> {
    pub normal: [T; 3],
    pub offset: T,
}

/// Limits on the step inside one field.
#[derive(Clone, Copy)]
pub(super) struct Limits<T> {
    pub length: T,
    /// Bounds on |B| and |E| as rates.
    pub peaks: [T; 2],
}

pub(super) struct Course<'s, T> {
    pub probes: heapless::Vec<Probe<'s, T>, MAX_FIELDS>,
    pub limits: heapless::Vec<Limits<T>, MAX_FIELDS>,
    pub origin: [f64; 3],
    pub unit: f64,
    /// The image's x and y, and the beam's axis.
    pub axes: [[T; 3]; 3],
    /// Where the axis meets the mid-plane.
    pub centre: [T; 3],
    pub detector: Surface<T>,
    /// The detector's x and y, each through its centre.
    pub detector_axes: [Surface<T>; 2],
    pub aperture: Option<(Surface<T>, Opening)>,
    pub matter: Option<&'s Matter>,
    /// Where the matter's sheets lie along the beam's axis.
    pub sheets: heapless::Vec<T, { MAX_FOILS + 1 }>,
    /// The longest flight through a medium before its effects are applied.
    pub longest_flight: T,
    /// From SI to rates of change of momentum, for B and E.
    pub rates: [T; 2],
    /// The largest turn and relative impulse in a step.
    pub changes: [T; 2],
    /// A bound on |B| as a rate, over all the fields; none if one is a function.
    pub strongest: Option<T>,
    /// (γβ)² of the unit momentum.
    pub unit_squared: T,
    /// The distance from the centre within which everything lies.
    pub reach: T,
    pub max_steps: u32,
    pub electric: bool,
    pub straight: bool,
    pub fault: Cell<Option<Error>>,
}

impl<'s, T: Real> Course<'s, T> {
    pub fn new(
        scene: &Scene<'s>,
        matter: Option<&'s Matter>,
        shot: &Shot<'_>,
        route: Route,
    ) -> Result<Self> {
        let (setup, parts) = (&shot.setup, scene.parts());
        let smallest = parts.iter().min_by(|a, b| norm(a.size).total_cmp(&norm(b.size)));
        let (origin, unit) = smallest.map_or((shot.centre, setup.source_lever()), |part| {
            (part.centre, 0.5 * norm(part.size))
        });
        let local = |point: [f64; 3]| scale(along(point, origin, -1.0), 1.0 / unit);
        let surface = |normal: [f64; 3], point: [f64; 3]| Surface {
            normal: normal.map(T::of),
            offset: T::of(dot(normal, local(point))),
        };

        let [x, y, z] = shot.axes();
        let on_axis = |distance: f64| along(shot.centre, z, distance);
        let middle = along(
            along(on_axis(setup.detector_distance), x, shot.image_centre()[0]),
            y,
            shot.image_centre()[1],
        );
        let [across, up, normal] = shot.detector_axes();
        let ray = if setup.is_collimated() {
            z
        } else {
            along(middle, on_axis(-setup.source_distance), -1.0)
        };
        let faces = dot(normal, ray) > 0.0;
        ensure(
            faces,
            ErrorKind::BadValue,
            "detector_tilt",
            "with this offset it turns the detector away from the source",
        )?;
        let obstacle = shot
            .aperture
            .filter(|_| shot.aperture_body.is_none())
            .map(|aperture| aperture.depth(setup).map(|depth| (depth, aperture.opening())))
            .transpose()?;

        let corners = parts
            .iter()
            .map(|part| norm(along(part.centre, shot.centre, -1.0)) + 0.5 * norm(part.size));
        let depths = matter.iter().flat_map(|matter| &matter.sheets).map(|sheet| sheet.depth);
        let densest: f64 = parts.iter().filter_map(|part| part.densest()).sum();
        let reach = corners
            .chain(depths.clone().map(f64::abs))
            .chain(obstacle.map(|(distance, _)| distance.abs()))
            .fold(0.0, f64::max);
        let extent = reach.max(setup.source_lever()).max(norm(along(middle, shot.centre, -1.0)));
        let remedy = "the geometry may span at most 1e9 times the smallest field's box";
        check::within("the geometry's extent in metres", extent, 0.0..=RANGE * unit, remedy)?;

        let reduced = setup.beam.species.reduced_momentum(setup.beam.energy);
        let rates = [1.0, 1.0 / (reduced * SPEED_OF_LIGHT)]
            .map(|factor| factor * unit / setup.beam.rigidity());
        let (mut limits, mut steps) = (heapless::Vec::<Limits<T>, MAX_FIELDS>::new(), 10_000.0);
        for part in parts {
            let peaks = [0, 1].map(|kind| (part.peaks[kind] * rates[kind]).abs());
            let remedy = "it is too strong for this beam; check its unit";
            ensure(peaks[0].max(peaks[1]) < RANGE, ErrorKind::OutOfRange, "field", remedy)?;
            steps += 20.0 * norm(part.size) / part.step;
            let length = T::of((shot.step_scale * part.step / unit).max(1.0 / RANGE));
            limits.extend([Limits { length, peaks: peaks.map(T::of) }]);
        }
        let automatic = (steps / shot.step_scale.min(1.0)).min(MAX_STEPS.into()) as u32;
        Ok(Self {
            probes: scene.probes((origin, unit))?,
            strongest: (!parts.iter().any(|part| part.is_function()))
                .then(|| limits.iter().fold(T::of(1e-6), |sum, own| sum + own.peaks[0])),
            limits,
            origin,
            unit,
            axes: [x, y, z].map(|axis| axis.map(T::of)),
            centre: local(shot.centre).map(T::of),
            detector: surface(normal, middle),
            detector_axes: [surface(across, middle), surface(up, middle)],
            aperture: obstacle.map(|(distance, opening)| (surface(z, on_axis(distance)), opening)),
            matter,
            sheets: depths.map(|depth| surface(z, on_axis(depth)).offset).collect(),
            longest_flight: T::of(
                matter
                    .filter(|_| densest > 0.0)
                    .map_or(RANGE, |matter| (10.0 * matter.segment / (densest * unit)).min(RANGE)),
            ),
            rates: rates.map(T::of),
            changes: [TURN, IMPULSE].map(|change| T::of(change * shot.step_scale)),
            unit_squared: T::of(reduced * reduced),
            reach: T::of(1.01 * reach / unit),
            max_steps: if shot.max_steps == 0 { automatic } else { shot.max_steps },
            electric: parts.iter().any(|part| part.has(1)),
            straight: route == Route::Straight,
            fault: Cell::new(None),
        })
    }
}
