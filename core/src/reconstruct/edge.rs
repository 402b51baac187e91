//! The open boundary: from a known deflection near the object's edge to the inverse map's
//! slope on the detector's edge.

use crate::array::{Array, Frame, Reader};
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::numeric::Real;

/// Damped steps that find where a proton on the detector's edge came from.
const STEPS: usize = 24;

/// The stated displacement, in pixels.
struct Known<'a, T> {
    parts: [Reader<'a, T>; 2],
    /// Columns, then rows.
    size: [usize; 2],
}

impl<T: Real> Known<'_, T> {
    fn at(&self, [x, y]: [usize; 2]) -> [T; 2] {
        [self.parts[0].get(&[y, x]), self.parts[1].get(&[y, x])]
    }

    fn is_outermost(&self, node: [usize; 2]) -> bool {
        (0..2).any(|axis| {
            self.size[axis] > 1 && (node[axis] == 0 || node[axis] == self.size[axis] - 1)
        })
    }

    /// Interpolates or extrapolates linearly; `None` if that needs an unknown pixel.
    fn sample(&self, point: [T; 2]) -> Option<[T; 2]> {
        let cell = [0, 1].map(|axis| {
            let low =
                (point[axis].truncated().max(0) as usize).min(self.size[axis].saturating_sub(2));
            let part = if self.size[axis] == 1 { T::ZERO } else { point[axis] - T::count(low) };
            [(low, T::ONE - part), (low + 1, part)]
        });
        let mut total = [T::ZERO; 2];
        for (x, across) in cell[0] {
            for (y, up) in cell[1].into_iter().filter(|&(_, up)| across * up != T::ZERO) {
                let value = self.at([x, y]);
                let blank = value == [T::ZERO; 2] && !self.is_outermost([x, y]);
                if blank || !value.iter().all(|part| part.abs().at_most(T::of(1e6))) {
                    return None;
                }
                total = [0, 1].map(|axis| total[axis] + across * up * value[axis]);
            }
        }
        Some(total)
    }

    /// The displacement along `axis` of the proton that lands at `target`, on the side whose
    /// outermost pixels have the index `ring` along that axis.
    fn landing(&self, target: [T; 2], axis: usize, ring: usize) -> T {
        let mut shift = [T::ZERO; 2];
        for step in 0..STEPS {
            let mut origin = [0, 1].map(|a| {
                let size = T::count(self.size[a]);
                (target[a] - shift[a]).max(-size).min(T::TWO * size)
            });
            let found = self.sample(origin).or_else(|| {
                origin[axis] = T::count(ring);
                self.sample(origin)
            });
            let (found, damping) =
                (found.unwrap_or(shift), if step == 0 { T::ONE } else { T::HALF });
            shift = [0, 1].map(|a| shift[a] + damping * (found[a] - shift[a]));
        }
        shift[axis]
    }
}

/// Fills the left, right, bottom and top slopes.
pub(super) fn load<T: Real>(
    deflection: [Array<'_>; 2],
    frame: Frame,
    angle: [f64; 2],
    edges: &mut [&mut [T]; 4],
) -> Result<()> {
    const NAMES: [&str; 2] = ["edge_deflection_x", "edge_deflection_y"];
    let arrays = [
        deflection[0].shaped(NAMES[0], &frame.shape())?,
        deflection[1].shaped(NAMES[1], &frame.shape())?,
    ];
    let parts = [0, 1].map(|axis| arrays[axis].reader::<T>(1.0 / angle[axis]));
    let known = Known { parts, size: [frame.columns, frame.rows] };
    let too_far = "it shifts protons by more than the frame's size; check its unit";
    for (side, slopes) in edges.iter_mut().enumerate() {
        let (axis, size) = (side / 2, known.size[side / 2]);
        let (ring, face) =
            if side % 2 == 0 { (0, -T::HALF) } else { (size - 1, T::count(size) - T::HALF) };
        // A lineout has no edge across its thickness.
        for (along, slope) in slopes.iter_mut().enumerate().filter(|_| size > 1) {
            let (mut node, mut target) = ([along; 2], [T::count(along); 2]);
            (node[axis], target[axis]) = (ring, face);
            if let Some(bad) =
                known.at(node).iter().position(|part| !part.abs().at_most(T::of(1e6)))
            {
                let index = [node[1], node[0]];
                return Err(Error::bad_element(NAMES[bad], &index, arrays[bad].get(&index)));
            }
            *slope = -known.landing(target, axis, ring);
            ensure(slope.abs() < T::count(size), ErrorKind::OutOfRange, NAMES[axis], too_far)?;
        }
    }
    for (axis, pair) in edges.chunks_exact(2).enumerate() {
        let open = pair[0]
            .iter()
            .zip(&*pair[1])
            .all(|(&low, &high)| low - high < T::count(known.size[axis]));
        ensure(
            open,
            ErrorKind::OutOfRange,
            NAMES[axis],
            "it makes opposite edges cross; check its unit",
        )?;
    }
    Ok(())
}
