//! The mesh's pitch and rotation, and the quietest place from which to follow it.

use super::beamlet::{Cell, Pair, Picture};
use crate::array::Frame;
use crate::array::workspace::{Arena, Need};
use crate::numeric::fft::{Plane, plane_need};
use crate::numeric::math::ln_of;
use crate::numeric::simd::Isa;
use crate::numeric::{Precision, Scalar};
use core::f32::consts::TAU;

/// The finest pitch, in pixels, and the fewest cells across the image.
pub(super) const FINEST: f32 = 3.5;
const FEWEST: f32 = 4.0;
/// A peak's power over that typical of its wavenumber. Noise reaches 25 in a million modes.
const PEAK: f32 = 60.0;
const RINGS: usize = 48;
/// The places along each side that are tried as a start, and the cells around each that count.
const STARTS: usize = 14;
const REACH: f32 = 1.5;

pub(super) const fn need(frame: Frame) -> Need {
    plane_need(frame, Precision::F32).reals(2, frame.pixels(), Precision::F32)
}

/// The steps between cells, from the image's two strongest waves. `pitch` in pixels, if not 0, narrows the search.
pub(super) fn steps(
    Picture { frame, values }: Picture<'_>,
    pitch: f32,
    isa: Isa,
    arena: &mut Arena<'_>,
) -> Option<[Pair; 2]> {
    let [power, spare] = arena.several::<f32, 2>(frame.pixels());
    power
        .iter_mut()
        .zip(values)
        .for_each(|(wave, value)| *wave = if value.is_nan() { 0.0 } else { value - 1.0 });
    spare.fill(0.0);
    Plane::new(frame, isa, arena).fourier(power, spare);
    power
        .iter_mut()
        .zip(&*spare)
        .for_each(|(real, imaginary)| *real = real.squared() + imaginary.squared() + 1e-4);
    let wave = |[row, column]: [usize; 2]| {
        [(column, frame.columns), (row, frame.rows)]
            .map(|(at, size)| at as f32 / size as f32 - if 2 * at > size { 1.0 } else { 0.0 })
    };
    let size = |[x, y]: Pair| Scalar::sqrt(x * x + y * y);
    let band = if pitch > 0.0 {
        0.75 / pitch..1.25 / pitch
    } else {
        FEWEST / frame.rows.min(frame.columns) as f32..1.0 / FINEST
    };
    let modes = || {
        frame
            .indices()
            .zip(&*power)
            .take(frame.pixels() / 2 + frame.columns)
            .map(|(index, &power)| (wave(index), power))
            .filter(|(wave, _)| band.contains(&size(*wave)))
    };
    let ring =
        |wave: Pair| ((Scalar::sqrt(size(wave) * FINEST) * RINGS as f32) as usize).min(RINGS);
    let mut levels = [[0.0f64; 2]; RINGS + 1];
    for (wave, power) in modes() {
        let level = &mut levels[ring(wave)];
        *level = [level[0] + f64::from(ln_of(power)), level[1] + 1.0];
    }
    let floors = levels.map(|[sum, count]| PEAK * libm::exp(sum / count.max(1.0)) as f32);
    let strongest = |allows: &dyn Fn(Pair) -> bool| {
        modes()
            .filter(|&(wave, power)| power > floors[ring(wave)] && allows(wave))
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|peak| peak.0)
    };
    let first = strongest(&|_| true)?;
    let second = strongest(&|wave| {
        (wave[0] * first[0] + wave[1] * first[1]).abs() < 0.55 * size(wave) * size(first)
            && (0.5..2.0).contains(&(size(wave) / size(first)))
    })?;
    // The first axis is the one nearer to +x, and the second lies anticlockwise of it.
    let [along, up] = if first[0].abs() / size(first) > second[0].abs() / size(second) {
        [first, second]
    } else {
        [second, first]
    };
    let waves = [along.map(|part| part * along[0].signum()), up.map(|part| part * up[1].signum())];
    Some(Cell { centre: [0.0; 2], steps: waves }.rates())
}

/// A cell where the image is most like the plain mesh, and the depth of its modulation.
pub(super) fn quietest(picture: Picture<'_>, steps: [Pair; 2]) -> Option<(Cell, f32)> {
    let size = [picture.frame.columns, picture.frame.rows];
    let trials = (Frame { rows: STARTS, columns: STARTS }).indices().filter_map(|[j, i]| {
        let cell = Cell {
            centre: [0, 1]
                .map(|axis| size[axis] as f32 * ([i, j][axis] as f32 + 0.5) / STARTS as f32),
            steps,
        };
        let (flux, sums) = picture.harmonics(&cell, REACH)?;
        let depth = sums
            .map(|[cos, sin]| Scalar::sqrt(cos * cos + sin * sin))
            .into_iter()
            .fold(f32::MAX, f32::min)
            / flux;
        // The picture's mean is 1. Where it is far darker, noise alone is deep.
        let brightness = (2.0 * flux / (4.0 * REACH * REACH * cell.area())).min(1.0);
        Some((
            Cell { centre: cell.at(sums.map(|[cos, sin]| libm::atan2f(sin, cos) / TAU)), steps },
            depth,
            brightness,
        ))
    });
    trials.max_by(|a, b| (a.1 * a.2).total_cmp(&(b.1 * b.2))).map(|best| (best.0, best.1))
}
