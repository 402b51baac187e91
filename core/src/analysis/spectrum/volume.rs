//! The spectrum of a field that is known in three dimensions.

use super::bins::{self, Bins, Mode, Units};
use super::options::{Options, Outputs, Summary};
use crate::array::Array;
use crate::array::workspace::{Arena, Need};
use crate::error::Result;
use crate::field::{Lattice, STRONGEST};
use crate::numeric::Real;
use crate::numeric::fft::{Block, block_need, signed};
use core::f64::consts::PI;

const fn longest([nx, ny, nz]: [usize; 3]) -> usize {
    let wide = if nx > ny { nx } else { ny };
    if wide > nz { wide } else { nz }
}

pub(super) const fn need(nodes: [usize; 3], options: &Options) -> Need {
    let arrays = block_need(nodes, options.precision).reals(
        4,
        nodes[0] * nodes[1] * nodes[2],
        options.precision,
    );
    arrays.and(bins::need(options.bins, longest(nodes), options.precision))
}

pub(super) fn measure<T: Real>(
    options: &Options,
    lattice: Lattice,
    field: [Array<'_>; 3],
    outputs: &Outputs<'_>,
    arena: &mut Arena<'_>,
) -> Result<Summary> {
    let nodes @ [nx, ny, nz] = lattice.nodes;
    let (count, mut peak) = (nx * ny * nz, 1e-20f64);
    for (component, name) in field.iter().zip(["Bx", "By", "Bz"]) {
        peak = peak.max(component.peak::<T>(name, STRONGEST[0])?.double());
    }
    let mut block = Block::<T>::new(nodes, options.instruction_set.checked()?, arena);
    let mut arrays = arena.several::<T, 4>(count);
    for (values, component) in arrays.iter_mut().zip(field) {
        for (z, slab) in values.chunks_exact_mut(nx * ny).enumerate() {
            component.layer(z).reader(1.0 / peak).all(slab);
        }
    }
    let [x, y, z, spare] = arrays;
    spare.fill(T::ZERO);
    block.fourier(x, y);
    block.fourier(z, spare);

    let length = lattice.spacing.into_iter().fold(0.0, f64::max);
    let steps = [0, 1, 2].map(|axis| lattice.fundamental(axis) * length);
    let highest = PI * crate::numeric::space::norm(lattice.spacing.map(|spacing| length / spacing));
    let mut bins = Bins::<T>::new(
        options,
        [steps.into_iter().fold(f64::MAX, f64::min), PI, highest],
        longest(nodes),
        arena,
    );
    let (shells, scale) = (
        T::of(4.0 * PI / (steps[0] * steps[1] * steps[2] * count as f64)),
        T::ONE / T::count(count),
    );
    let steps = steps.map(T::of);
    for row in 0..ny * nz {
        let across = (steps[1] * signed(row % ny, ny)).squared()
            + (steps[2] * signed(row / ny, nz)).squared();
        for (column, at) in (row * nx..(row + 1) * nx).enumerate().skip(usize::from(row == 0)) {
            let square = across + (steps[0] * signed(column, nx)).squared();
            let energy =
                (x[at].squared() + y[at].squared() + z[at].squared() + spare[at].squared()) * scale;
            bins.add(Mode { k: square.sqrt(), energy, noise: T::ZERO, density: shells * square });
        }
    }
    // Two polarisations halve the variance of a mode.
    let side = lattice.size.into_iter().fold(f64::MAX, f64::min) / length;
    let modes = count as f64;
    let units = Units {
        length,
        energy: peak * peak / modes,
        modes,
        inflation: 0.5,
        peakedness: 1.5,
        floor_error: 0.0,
        resolved: PI,
        side,
    };
    bins.fits(outputs, &units)?;
    bins.write(outputs, &units);
    Ok(bins.summary(options, &units))
}
