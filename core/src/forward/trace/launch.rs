//! From particle indices to starting positions and momenta.

use super::batch::{Batch, FLYING, get, get3, set, set3, splat3, status};
use super::course::{Course, RANGE};
use super::shot::{Aim, Shot};
use crate::array::{Array, Frame, STEEPEST};
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::numeric::math::{cos_sin, exp, ln};
use crate::numeric::random::{Key, Purpose, normals};
use crate::numeric::simd::Vector;
use crate::numeric::space::{along, dot, norm, scale};
use crate::numeric::{Real, Scalar};
use crate::setup::units::MEV;
use crate::setup::{Energies, Fate, Lines, Source};
use core::ops::Range;

/// Tiles are made to hold about this many particles, up to this many tiles a side.
const TILE_PARTICLES: u64 = 24;
const TILES: u64 = 1024;

/// Turns uniform deviates into energies, in MeV.
#[inline(never)]
fn draw_lines<T: Real>(lines: &Lines, deviates: &mut [T]) {
    deviates.iter_mut().for_each(|value| *value = T::of(lines.quantile(value.double()) / MEV));
}

pub(super) struct Launcher<'a, T> {
    /// Tiles along each side of the unit square that is mapped onto the aim.
    pub tiles: usize,
    key: Key,
    /// A tile's extent in the unit square.
    tile: [T; 2],
    /// Whether particles go through their tiles' centres.
    regular: bool,
    /// The rectangle's middle and size in the mid-plane.
    middle: [T; 2],
    size: [T; 2],
    /// 1 − cos of a cone's half-angle.
    cone: Option<T>,
    distance: T,
    is_collimated: bool,
    source: Source,
    source_size: T,
    energies: Energies,
    /// The spread; or the temperature, the lowest energy and the share that lies below the highest;
    /// or the unit in which lines are drawn.
    spectrum: [T; 3],
    /// Twice the rest energy, over the set-up's energy.
    rest: T,
    /// The caller's particles, and the unit of their momenta.
    list: Option<(Array<'a>, f64)>,
}

impl<'a, T: Real> Launcher<'a, T> {
    pub fn new(
        course: &Course<'_, T>,
        shot: &Shot<'a>,
        frame: Frame,
        range: &Range<u64>,
    ) -> Result<Self> {
        let (setup, beam) = (&shot.setup, &shot.setup.beam);
        let [width, height] = setup.object_pixel();
        let (middle, size, cone) = match shot.aim {
            Aim::Detector => {
                let middle = shot.image_centre().map(|offset| offset / setup.magnification());
                (middle, [width * frame.columns as f64, height * frame.rows as f64], None)
            }
            Aim::Rectangle { size } => ([0.0; 2], size, None),
            Aim::Cone { half_angle } => {
                ([0.0; 2], [0.0; 2], Some(T::of(2.0 * libm::sin(0.5 * half_angle).squared())))
            }
        };
        let source_size = match shot.source {
            Source::Point => 0.0,
            Source::Sphere { radius } => radius,
            Source::Gaussian { fwhm } => fwhm * Source::SIGMA_PER_FWHM,
        };
        let fits = size[0].max(size[1]).max(source_size) < RANGE * course.unit
            && setup.source_lever() * RANGE > course.unit;
        ensure(
            fits,
            ErrorKind::OutOfRange,
            "the beam's size",
            "it must be within a factor of 1e9 of the smallest field's box",
        )?;
        let spectrum = match shot.energies {
            Energies::Single => [0.0; 3],
            Energies::Lines(_) => [MEV / beam.energy, 0.0, 0.0],
            Energies::Gaussian { spread } => [spread / beam.energy, 0.0, 0.0],
            Energies::Exponential { temperature, lowest, highest } => {
                // A spectrum flatter than this is flat, and its logarithm would lose its digits.
                let temperature = temperature.min(1e3 * (highest - lowest)).max(1e-9 * beam.energy);
                [
                    temperature / beam.energy,
                    lowest / beam.energy,
                    -libm::expm1((lowest - highest) / temperature),
                ]
            }
        };
        let speed = beam.momentum() / beam.species.mass;
        let list = shot
            .particles
            .map(|list| check_list(list, shot, range, (course.unit, speed)))
            .transpose()?;
        let tiles = if list.is_some() {
            1
        } else {
            (shot.protons / TILE_PARTICLES).isqrt().clamp(1, TILES) as usize
        };
        let length = |value: f64| T::of(value / course.unit);
        Ok(Self {
            tiles,
            key: Key(shot.seed, Purpose::Launch),
            tile: [T::ONE / T::count(tiles); 2],
            regular: false,
            middle: middle.map(length),
            size: size.map(length),
            cone,
            distance: length(setup.source_lever()),
            is_collimated: setup.is_collimated(),
            source: shot.source,
            source_size: length(source_size),
            energies: shot.energies,
            spectrum: spectrum.map(T::of),
            rest: T::of(2.0 * beam.species.rest_energy() / beam.energy),
            list: list.map(|list| (list, speed)),
        })
    }

    /// Sends one particle through the centre of each pixel, which takes the place of its tile.
    pub fn through_pixels(self, frame: Frame) -> Self {
        Self {
            tile: [frame.columns, frame.rows].map(|n| T::ONE / T::count(n)),
            regular: true,
            ..self
        }
    }

    /// Where in the source the particles start, from its centre.
    #[inline(always)]
    fn offset<V: Vector<T>>(&self, first: u64) -> [V; 3] {
        if self.source == Source::Point {
            return [V::zero(); 3];
        }
        let [a, b, c, d] = self.key.uniforms::<T, V>(first, 1);
        let offset = if matches!(self.source, Source::Gaussian { .. }) {
            let (x, y) = normals(a, b);
            [x, y, normals(c, d).0]
        } else {
            scale(on_sphere(a * V::of(2.0), b), exp(ln(c) * V::of(1.0 / 3.0)))
        };
        scale(offset, V::splat(self.source_size))
    }

    /// The size of the momentum, from two uniform deviates.
    #[inline(always)]
    fn momentum<V: Vector<T>>(&self, a: V, b: V) -> V {
        let [width, lowest, share] = splat3::<T, V>(self.spectrum);
        let energy = match &self.energies {
            Energies::Lines(lines) => {
                let mut drawn = a;
                draw_lines(lines, drawn.lanes_mut());
                drawn * width
            }
            Energies::Single => return V::one(),
            Energies::Gaussian { .. } => normals(a, b).0.mul_add(width, V::one()).max(V::of(1e-4)),
            Energies::Exponential { .. } => lowest - width * ln(V::one() - a * share),
        };
        let rest = V::splat(self.rest);
        (energy * (energy + rest) / (V::one() + rest)).sqrt()
    }

    /// Positions and momenta from the source.
    #[inline(always)]
    fn emit<V: Vector<T>>(
        &self,
        course: &Course<'_, T>,
        batch: &Batch<'_, T>,
        i: usize,
    ) -> [[V; 3]; 2] {
        let first = batch.first + i as u64;
        let random =
            if self.regular { [V::of(0.5); 4] } else { self.key.uniforms::<T, V>(first, 0) };
        let mut square = [V::zero(); 2];
        for (axis, value) in square.iter_mut().enumerate() {
            *value =
                (get::<T, V>(&batch.origin[axis], i) + random[axis]) * V::splat(self.tile[axis]);
        }
        let (offset, distance) = (self.offset::<V>(first), V::splat(self.distance));
        // In the beam's frame: a point of the ray near the mid-plane, and its distance from the start.
        let (point, direction, length) = if let Some(cone) = self.cone {
            let direction = on_sphere(square[1] * V::splat(cone), square[0]);
            (
                along([offset[0], offset[1], offset[2] - distance], direction, distance),
                direction,
                distance,
            )
        } else {
            let mut point = [V::zero(); 3];
            for axis in 0..2 {
                point[axis] = (square[axis] - V::of(0.5))
                    .mul_add(V::splat(self.size[axis]), V::splat(self.middle[axis]));
            }
            let aimed = if self.is_collimated { [V::zero(); 3] } else { point };
            let ray = [aimed[0] - offset[0], aimed[1] - offset[1], distance - offset[2]];
            let length = dot(ray, ray).sqrt().max(V::of(1e-18));
            let flown = if self.is_collimated { V::splat(T::HUGE) } else { length };
            (point, scale(ray, V::one() / length), flown)
        };
        // Starting just short of everything, rather than at a far source, saves digits.
        let back = length.min(V::splat(course.reach) + dot(point, point).sqrt());
        let start = along(point, direction, -back);
        let heading = scale(direction, self.momentum(random[2], random[3]));
        let mut world = [splat3(course.centre), [V::zero(); 3]];
        for axis in 0..3 {
            world[0] = along(world[0], splat3(course.axes[axis]), start[axis]);
            world[1] = along(world[1], splat3(course.axes[axis]), heading[axis]);
        }
        world
    }
}

/// The unit vector whose polar angle has 1 − cos θ = `drop`, at an azimuth in turns.
#[inline(always)]
fn on_sphere<T: Real, V: Vector<T>>(drop: V, turns: V) -> [V; 3] {
    let (sine, (cos, sin)) = ((drop * (V::of(2.0) - drop)).max(V::zero()).sqrt(), cos_sin(turns));
    [sine * cos, sine * sin, V::one() - drop]
}

/// Checks the rows of the caller's list that `range` uses.
fn check_list<'a>(
    list: Array<'a>,
    shot: &Shot<'_>,
    range: &Range<u64>,
    (unit, speed): (f64, f64),
) -> Result<Array<'a>> {
    let list =
        list.shaped("particles", &[usize::try_from(shot.protons).unwrap_or(usize::MAX), 6])?;
    list.table("particles", 6)?;
    for row in range.start as usize..range.end as usize {
        let values: [f64; 6] = core::array::from_fn(|column| list.get(&[row, column]));
        let fits = |column: usize| match column {
            0..3 => (values[column] - shot.centre[column]).abs() <= RANGE * unit,
            _ => values[column].abs() <= 1e4 * speed,
        };
        if let Some(column) = (0..6).find(|&column| !fits(column)) {
            return Err(Error::bad_element("particles", &[row, column], values[column]));
        }
        let size = norm([values[3], values[4], values[5]]);
        if size < 1e-4 * speed {
            let remedy = "its momentum must be within a factor of 1e4 of the set-up's";
            return Err(Error::new(ErrorKind::BadEnergy, "the momentum of particles", remedy)
                .at(&[row], size));
        }
    }
    Ok(list)
}

/// The slopes of `u` against the beam's axis, capped where it does not run forward.
#[inline(always)]
pub(super) fn slopes<T: Real, V: Vector<T>>(course: &Course<'_, T>, u: [V; 3]) -> [V; 2] {
    let (x, y) = (dot(u, splat3(course.axes[0])), dot(u, splat3(course.axes[1])));
    let least = x.abs().max(y.abs()).mul_add(V::of(4.0 / STEEPEST), V::of(1e-20));
    let forward = dot(u, splat3(course.axes[2])).max(least);
    [x / forward, y / forward]
}

/// Starts the batch's particles.
#[inline(always)]
pub(super) fn launch<T: Real, V: Vector<T>>(
    launcher: &Launcher<'_, T>,
    course: &Course<'_, T>,
    batch: &mut Batch<'_, T>,
) {
    if let Some((list, speed)) = launcher.list {
        for slot in 0..batch.count {
            let row = batch.first as usize + slot;
            for axis in 0..3 {
                batch.position[axis][slot] =
                    T::of((list.get(&[row, axis]) - course.origin[axis]) / course.unit);
                batch.momentum[axis][slot] = T::of(list.get(&[row, axis + 3]) / speed);
            }
        }
    }
    for i in (0..batch.count).step_by(V::LANES) {
        let [mut x, mut u] = match launcher.list {
            Some(_) => [get3::<T, V>(batch.position, i), get3(batch.momentum, i)],
            None => launcher.emit(course, batch, i),
        };
        // Spare lanes rest at the origin.
        let real = V::ramp(i).less(V::splat(T::count(batch.count)));
        for axis in 0..3 {
            (x[axis], u[axis]) = (x[axis].only(real), V::select(real, u[axis], V::one()));
        }
        set3(batch.position, i, x);
        set3(batch.momentum, i, u);
        set3(batch.impulse, i, [V::zero(); 3]);
        let (from_centre, slopes) = (along(x, splat3(course.centre), -V::one()), slopes(course, u));
        let depth = dot(from_centre, splat3(course.axes[2]));
        for (axis, slope) in slopes.into_iter().enumerate() {
            set(&mut batch.bend[axis], i, slope);
            set(
                &mut batch.origin[axis],
                i,
                dot(from_centre, splat3(course.axes[axis])) - depth * slope,
            );
        }
        if let Some((plane, _)) = &course.aperture {
            let before = dot(x, splat3(plane.normal)).at_most(V::splat(plane.offset));
            set(batch.side, i, V::select(before, -V::one(), V::one()));
        }
        if course.matter.is_some() {
            super::collide::begin(course, batch, i, x);
        }
        set(batch.half, i, V::zero());
        set(batch.clear, i, V::select(real, V::zero(), V::splat(T::HUGE)));
        set(batch.status, i, V::select(real, V::of(FLYING), V::splat(status(Fate::Trapped))));
    }
}
