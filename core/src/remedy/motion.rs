//! Shifting, turning and enlarging an image.

use crate::array::{Array, ArrayMut, Frame};
use crate::error::{Error, Result, check};
use crate::setup::Setup;

/// The most samples along the side of a pixel of the result.
const MOST_SAMPLES: f64 = 16.0;

/// Where one image lies against another. What is at r from the fixed image's centre is at
/// `shift` + (1 + `zoom`) R(`turn`) r from the moved one's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Motion {
    /// Along x and y, in pixel widths.
    pub shift: [f64; 2],
    /// From x towards y, in radians.
    pub turn: f64,
    /// The enlargement, less 1.
    pub zoom: f64,
}

impl Motion {
    /// A motion from its parts.
    pub const fn new(shift: [f64; 2], turn: f64, zoom: f64) -> Self {
        Self { shift, turn, zoom }
    }

    /// The motion that undoes this one.
    #[must_use]
    pub fn inverse(self) -> Self {
        let back = Self { shift: [0.0; 2], turn: -self.turn, zoom: 1.0 / (1.0 + self.zoom) - 1.0 };
        Self { shift: back.mapping()(self.shift).map(|part| -part), ..back }
    }

    pub(super) fn mapping(self) -> impl Fn([f64; 2]) -> [f64; 2] {
        let (sin, cos) = libm::sincos(self.turn);
        let [sin, cos] = [sin, cos].map(|part| part * (1.0 + self.zoom));
        move |[x, y]| [self.shift[0] + cos * x - sin * y, self.shift[1] + sin * x + cos * y]
    }

    /// The rms distance by which it moves a disc of this radius.
    pub(crate) fn distance(self, radius: f64) -> f64 {
        let [x, y] = self.shift;
        libm::sqrt(
            x * x + y * y + 0.5 * radius * radius * (self.turn * self.turn + self.zoom * self.zoom),
        )
    }
}

/// The bilinear value at a column and a row, or at the nearest point of the frame.
#[inline]
pub(crate) fn sample(frame: Frame, value: impl Fn(usize, usize) -> f64, [x, y]: [f64; 2]) -> f64 {
    let split = |place: f64, size: usize| {
        let place = place.max(0.0).min((size - 1) as f64);
        let low = place as usize;
        (low, low + usize::from(place > low as f64), place - low as f64)
    };
    let ((left, right, along), (bottom, top, up)) = (split(x, frame.columns), split(y, frame.rows));
    let [low, high] =
        [bottom, top].map(|row| value(row, left) * (1.0 - along) + value(row, right) * along);
    low * (1.0 - up) + high * up
}

/// Calls `put` with the flux that falls in each pixel of `target`. Beyond its own frame the image
/// is NaN, unless it is `extended` by its outermost pixels.
pub(super) fn resample(
    (image, frame): (Array<'_>, Frame),
    target: Frame,
    aspect: f64,
    motion: Motion,
    extended: bool,
    mut put: impl FnMut([usize; 2], f64),
) {
    let (mapping, size) = (motion.mapping(), 1.0 + motion.zoom);
    let count = libm::ceil(size - 0.2).clamp(1.0, MOST_SAMPLES);
    let samples = Frame { rows: count as usize, columns: count as usize };
    let weight = size * size / (count * count);
    let [width, height] = [frame.columns as f64, frame.rows as f64];
    for index in target.indices() {
        let flux = samples.indices().map(|part| {
            let [y, x] = [0, 1].map(|axis| {
                index[axis] as f64 + (part[axis] as f64 + 0.5) / count
                    - 0.5 * target.shape()[axis] as f64
            });
            let [x, y] = mapping([x, y * aspect]);
            let y = y / aspect;
            let is_inside = extended || (2.0 * x.abs() <= width && 2.0 * y.abs() <= height);
            let place = [x + 0.5 * (width - 1.0), y + 0.5 * (height - 1.0)];
            if is_inside {
                sample(frame, |row, column| image.get(&[row, column]), place)
            } else {
                f64::NAN
            }
        });
        put(index, weight * flux.sum::<f64>());
    }
}

/// Undoes a motion, and keeps the flux. The result may have another shape, and is NaN where the
/// image does not reach. The set-up gives the pixels' shape.
pub fn move_image(
    setup: &Setup,
    motion: &Motion,
    image: Array<'_>,
    result: ArrayMut<'_>,
) -> Result<()> {
    setup.validate()?;
    check::position("shift", &motion.shift)?;
    check::within("turn", motion.turn, -7.0..=7.0, "give radians, from -7 to 7")?;
    check::within(
        "zoom",
        motion.zoom,
        -0.99..=15.0,
        "give the enlargement less 1, from -0.99 to 15",
    )?;
    let ((image, frame), (_, target)) = (image.image("image")?, result.image("result")?);
    let result = result.reals("result", &target.shape())?;
    for (index, value) in
        frame.indices().map(|index| (index, image.get(&index))).filter(|(_, value)| !value.is_nan())
    {
        result
            .holds("result", value * (2.0 + motion.zoom) * (2.0 + motion.zoom))
            .map_err(|_| Error::bad_element("image", &index, value))?;
    }
    resample((image, frame), target, setup.aspect(), *motion, false, |index, flux| {
        result.set(&index, flux)
    });
    Ok(())
}
