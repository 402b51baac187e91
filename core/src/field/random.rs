//! Gaussian random fields with a given spectrum.
//!
//! White noise is shaped into a vector potential, multiplied by the envelope, and differentiated
//! spectrally, so the field has no divergence even under the envelope.

use super::lattice::{Lattice, excite};
use super::model::{check_nodes, volume};
use super::spectrum::Spectrum;
use crate::array::workspace::{Arena, Need};
use crate::array::{ArrayMut, Frame, Sealed};
use crate::error::{Error, ErrorKind, Result, check, ensure};
use crate::filter::counts::largest;
use crate::numeric::fft::{Block, Lines, block_need};
use crate::numeric::simd::{Isa, dispatch};
use crate::numeric::{InstructionSet, Precision, Real, Scalar, Sum, with_precision};
use crate::setup::Setup;
use libm::sqrt;

/// What a random field is drawn from.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options<'a> {
    /// The spectrum's shape.
    pub spectrum: Spectrum<'a>,
    /// B_rms over the whole box, in tesla.
    pub b_rms: f64,
    /// σ of the envelope exp(−4σ x²/l²) along each side l of the box; 0 for a periodic field.
    pub envelope: f64,
    /// The same seed and shape give the same field, to rounding.
    pub seed: u64,
    /// The working precision.
    pub precision: Precision,
    /// The vector instructions.
    pub instruction_set: InstructionSet,
    /// The factors by which its structures are drawn out along x, y and z. The spectrum is that of the
    /// potential before they are. Drawn out along one axis, the field runs mostly along it.
    pub stretch: [f64; 3],
}

impl<'a> Options<'a> {
    /// A periodic field, drawn in `f32` with seed 1.
    pub const fn new(spectrum: Spectrum<'a>, b_rms: f64) -> Self {
        Self {
            spectrum,
            b_rms,
            envelope: 0.0,
            seed: 1,
            precision: Precision::F32,
            instruction_set: InstructionSet::Auto,
            stretch: [1.0; 3],
        }
    }

    fn checked(&self) -> Result<Isa> {
        self.spectrum.validate()?;
        check::field("b_rms", self.b_rms)?;
        check::envelope(self.envelope)?;
        for factor in self.stretch {
            check::within("stretch", factor, 0.01..=100.0, "give factors from 0.01 to 100")?;
        }
        self.instruction_set.checked()
    }
}

const fn need(nodes: [usize; 3], precision: Precision) -> Need {
    let slab = nodes[0] * nodes[1];
    let (volumes, slabs) = if nodes[2] == 1 { (4, 0) } else { (5, 2) };
    block_need(nodes, precision)
        .reals(volumes, slab * nodes[2], precision)
        .reals(slabs, slab, precision)
        .reals(1, nodes[0], precision)
}

/// The bytes of workspace for a field of this `shape`: `[z, y, x]` for [`magnetic`], or `[y, x]`
/// for [`deflection`].
pub fn workspace_size(shape: &[usize], options: &Options<'_>) -> Result<usize> {
    let nodes = match *shape {
        [nz, ny, nx] => check_nodes("shape", [nx, ny, nz])?,
        [rows, columns] => Frame::new("shape", rows, columns).map(|_| [columns, rows, 1])?,
        _ => return Err(Error::new(ErrorKind::ShapeMismatch, "shape", "give 2 or 3 extents")),
    };
    need(nodes, options.precision).bytes()
}

/// Draws a solenoidal field on nodes that span a box of `size` metres along x, y and z. Each
/// component of `field` is `[z][y][x]`, in tesla. Its rms over the nodes is exactly the one asked.
pub fn magnetic(
    options: &Options<'_>,
    size: [f64; 3],
    field: [ArrayMut<'_>; 3],
    workspace: &mut [u8],
) -> Result<()> {
    let isa = options.checked()?;
    let nodes = volume("field", &field[0])?;
    for component in field {
        component.reals("a component of the field", field[0].shape())?;
    }
    let lattice = Lattice::spanning(nodes, size)?;
    let mut arena = Arena::new(workspace, need(nodes, options.precision))?;
    with_precision!(options.precision, T => curl::<T>(options, lattice, field, isa, &mut arena))
}

fn curl<T: Real>(
    options: &Options<'_>,
    lattice: Lattice,
    field: [ArrayMut<'_>; 3],
    isa: Isa,
    arena: &mut Arena<'_>,
) -> Result<()> {
    let nodes @ [nx, ny, nz] = lattice.nodes;
    let (slab, mut block) = (nx * ny, Block::<T>::new(nodes, isa, arena));
    let [ax, ay, az, bz, extra] = arena.several::<T, 5>(slab * nz);
    let ([first, second], line) = (arena.several::<T, 2>(slab), arena.take::<T>(nx));
    lattice.amplitudes(&options.spectrum, options.stretch, extra)?;
    // The real and imaginary parts of shaped complex noise are independent real fields.
    dispatch!(
        isa,
        T,
        excite(nodes, options.seed, extra, line, &mut [&mut *ax, &mut *ay, &mut *az, &mut *bz])
    );
    block.fourier(ax, ay);
    block.fourier(az, bz);
    lattice.wrap(options.envelope, &mut [&mut *ax, &mut *ay, &mut *az], line);

    let [dx, dy, dz] = lattice.spacing.map(|step| T::of(step / lattice.spacing[0]));
    for start in (0..slab * nz).step_by(slab) {
        let span = start..start + slab;
        let (dx_az, dy_az) = (&mut extra[span.clone()], &mut az[span.clone()]);
        dx_az.copy_from_slice(dy_az);
        first.copy_from_slice(&ay[span.clone()]);
        second.copy_from_slice(&ax[span.clone()]);
        block.x.differentiate(Lines::rows(ny, nx), dx_az, first, dx);
        block.y.differentiate(Lines::columns(ny, nx), dy_az, second, dy);
        bz[span]
            .iter_mut()
            .zip(first.iter().zip(&*second))
            .for_each(|(b, (&dx_ay, &dy_ax))| *b = dx_ay - dy_ax);
    }
    block.z.differentiate(Lines::columns(nz, slab), ax, ay, dz);
    az.iter_mut().zip(&*ay).for_each(|(dy_az, &dz_ay)| *dy_az -= dz_ay);
    ax.iter_mut().zip(&*extra).for_each(|(dz_ax, &dx_az)| *dz_ax -= dx_az);

    let components = [&*az, &*ax, &*bz];
    let square: f64 = components.iter().map(|values| Sum::over(values, T::squared).double()).sum();
    ensure(
        square > 0.0,
        ErrorKind::BadValue,
        "envelope",
        "it leaves no field on this grid; use a smaller one",
    )?;
    let factor = options.b_rms / sqrt(square / az.len() as f64);
    field.iter().try_for_each(|array| array.holds("field", factor * sqrt(square)))?;
    let multipliers = field.map(|array| array.multiplier::<T>(factor));
    for row in 0..ny * nz {
        for axis in 0..3 {
            field[axis].put(
                &[row / ny, row % ny, 0],
                &components[axis][row * nx..][..nx],
                multipliers[axis],
            );
        }
    }
    Ok(())
}

/// Draws the deflection, in radians on the object's grid, that a slab of random field of the
/// set-up's depth would cause. On average it has the spectrum and the rms asked for, less the
/// part that is finer than the pixels or larger than the frame.
pub fn deflection(
    setup: &Setup,
    options: &Options<'_>,
    deflection: [ArrayMut<'_>; 2],
    workspace: &mut [u8],
) -> Result<()> {
    setup.validate()?;
    check::depth(setup.depth)?;
    let isa = options.checked()?;
    let (outputs, frame) = ArrayMut::pair(deflection)?;
    let (nodes, [width, height]) = ([frame.columns, frame.rows, 1], setup.object_pixel());
    let size = [width * frame.columns as f64, height * frame.rows as f64, 1.0];
    let lattice = Lattice { nodes, spacing: [width, height, 1.0], size };
    let mut arena = Arena::new(workspace, need(nodes, options.precision))?;
    with_precision!(options.precision, T => {
        let mut block = Block::<T>::new(nodes, isa, &mut arena);
        let ([x, y, spare, table], line) = (arena.several::<T, 4>(frame.pixels()), arena.take(frame.columns));
        let scale = lattice.amplitudes(&options.spectrum, options.stretch, table)?;
        dispatch!(isa, T, excite(nodes, options.seed, table, line, &mut [&mut *x, &mut *spare]));
        block.fourier(x, spare);
        lattice.wrap(options.envelope, &mut [&mut *x], line);
        y.copy_from_slice(x);
        block.x.differentiate(Lines::rows(frame.rows, frame.columns), x, spare, T::ONE);
        block.y.differentiate(Lines::columns(frame.rows, frame.columns), y, spare, T::of(setup.aspect()));

        // A mode of P holds E_P dk²/2πk, with E_P = π l_z S / 2k.
        let cell = lattice.fundamental(0) * lattice.fundamental(1);
        let kept = lattice.kept(options.envelope, 0) * lattice.kept(options.envelope, 1);
        // A stretch leaves fewer modes in the spectrum, and each has a smaller curl.
        let curl = options.stretch.iter().map(|factor| 1.0 / factor.squared()).sum::<f64>() / 3.0;
        let cell = cell * (options.stretch.iter().product::<f64>() / curl);
        let share = setup.depth * cell / (4.0 * options.spectrum.moment(0.0) * kept);
        let factor = options.b_rms * sqrt(share) * scale / (width * setup.beam.rigidity());
        let peak = largest(x).max(largest(y)).double() * factor;
        outputs.iter().try_for_each(|array| array.holds("deflection", peak))?;
        outputs[0].put_all(frame, x, factor);
        outputs[1].put_all(frame, y, factor);
        Ok(())
    })
}
