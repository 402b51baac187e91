//! The public transform of a whole array.

use super::Complex;
use super::axis::{self, Axis, Direction};
use super::lines::Lines;
use crate::array::Element;
use crate::array::workspace::{Arena, Need};
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::numeric::{InstructionSet, Precision, Real};
use bytemuck::{Pod, cast_slice, cast_slice_mut};
use core::marker::PhantomData;

/// The longest axis of a transform.
pub const MAX_LENGTH: usize = 1 << 24;

/// `f32` or `f64`.
pub trait Float: Element + Pod {}
impl Float for f32 {}
impl Float for f64 {}

/// A plan for one shape. Its tables and scratch live in the caller's workspace.
pub struct Fft<'w, T> {
    shape: [usize; 3],
    axes: Axes<'w>,
    float: PhantomData<T>,
}

/// The axes from the fastest on. Naming both types here compiles the kernels once, in this crate.
enum Axes<'w> {
    Single([Option<Axis<'w, f32>>; 3]),
    Double([Option<Axis<'w, f64>>; 3]),
}

enum Job<'a> {
    Complex(&'a mut [u8], Direction),
    Cosine(&'a mut [u8], Direction),
    RealForward(&'a [u8], &'a mut [u8]),
    RealBackward(&'a mut [u8], &'a mut [u8]),
}

/// The extents from the fastest axis on, and the workspace that they need.
fn measure(shape: &[usize], precision: Precision) -> Result<([usize; 3], Need)> {
    let sound = (1..=3).contains(&shape.len()) && !shape.contains(&0);
    ensure(sound, ErrorKind::ShapeMismatch, "shape", "give 1 to 3 extents, none of them zero")?;
    let count = shape.iter().fold(1usize, |count, &extent| count.saturating_mul(extent));
    let fits = count <= isize::MAX as usize / 32 && shape.iter().all(|&n| n <= MAX_LENGTH);
    ensure(fits, ErrorKind::TooLarge, "shape", "the limit is 2^24 points an axis")?;
    let (mut extents, mut need) = ([0; 3], Need::NONE);
    for (i, &length) in shape.iter().rev().enumerate() {
        extents[i] = length;
        need = need.and(axis::need(length, count / length, i > 0, precision));
    }
    Ok((extents, need))
}

impl<'w> Axes<'w> {
    fn new(
        shape: &[usize],
        precision: Precision,
        set: InstructionSet,
        workspace: &'w mut [u8],
    ) -> Result<([usize; 3], Self)> {
        let ((extents, need), isa) = (measure(shape, precision)?, set.checked()?);
        let mut arena = Arena::new(workspace, need)?;
        let count: usize = shape.iter().product();
        macro_rules! axes {
            () => {
                core::array::from_fn(|i| {
                    let length = extents[i];
                    (length > 0).then(|| Axis::new(length, count / length, i > 0, isa, &mut arena))
                })
            };
        }
        let axes = match precision {
            Precision::F32 => Self::Single(axes!()),
            Precision::F64 => Self::Double(axes!()),
        };
        Ok((extents.map(|length| length.max(1)), axes))
    }

    fn run(&mut self, shape: [usize; 3], job: Job<'_>) {
        match self {
            Self::Single(axes) => run(axes, shape, job),
            Self::Double(axes) => run(axes, shape, job),
        }
    }
}

fn run<T: Real>(axes: &mut [Option<Axis<'_, T>>; 3], [nx, ny, nz]: [usize; 3], job: Job<'_>) {
    let [Some(x), y, z] = axes else { return };
    let mut across = |data: &mut [T], direction: Direction| {
        if let Some(y) = y {
            data.chunks_exact_mut(data.len() / nz)
                .for_each(|slab| y.complex_columns(slab, direction));
        }
        if let Some(z) = z {
            z.complex_columns(data, direction);
        }
    };
    match job {
        Job::Complex(data, direction) => {
            x.complex_rows(cast_slice_mut(data), direction);
            across(cast_slice_mut(data), direction);
        }
        Job::RealForward(samples, spectrum) => {
            x.real_forward(cast_slice(samples), cast_slice_mut(spectrum));
            across(cast_slice_mut(spectrum), Direction::Forward);
        }
        Job::RealBackward(spectrum, samples) => {
            across(cast_slice_mut(spectrum), Direction::Backward);
            x.real_backward(cast_slice(spectrum), cast_slice_mut(samples));
        }
        Job::Cosine(data, direction) => {
            let data: &mut [T] = cast_slice_mut(data);
            x.cosine(Lines::rows(ny * nz, nx), data, direction);
            if let Some(y) = y {
                for slab in data.chunks_exact_mut(nx * ny) {
                    y.cosine(Lines::columns(ny, nx), slab, direction);
                }
            }
            if let Some(z) = z {
                z.cosine(Lines::columns(nz, nx * ny), data, direction);
            }
        }
    }
}

impl<'w, T: Float> Fft<'w, T> {
    const PRECISION: Precision = if size_of::<T>() == 4 { Precision::F32 } else { Precision::F64 };

    /// The bytes of workspace that [`Self::new`] needs.
    pub fn workspace_size(shape: &[usize]) -> Result<usize> {
        measure(shape, Self::PRECISION)?.1.bytes()
    }

    /// Plans transforms of `shape`, slowest axis first.
    pub fn new(shape: &[usize], set: InstructionSet, workspace: &'w mut [u8]) -> Result<Self> {
        let (shape, axes) = Axes::new(shape, Self::PRECISION, set, workspace)?;
        Ok(Self { shape, axes, float: PhantomData })
    }

    fn expect(&self, name: &'static str, length: usize, halved: bool) -> Result<()> {
        let [nx, ny, nz] = self.shape;
        let wanted = if halved { nx / 2 + 1 } else { nx } * ny * nz;
        if length == wanted { Ok(()) } else { Err(Error::shape(name, &[length], &[wanted])) }
    }

    /// The Fourier transform, in place.
    pub fn complex(&mut self, data: &mut [Complex<T>], direction: Direction) -> Result<()> {
        self.expect("data", data.len(), false)?;
        self.axes.run(self.shape, Job::Complex(cast_slice_mut(data), direction));
        Ok(())
    }

    /// The cosine transform, in place: FFTW's `REDFT10` forward and `REDFT01` backward.
    pub fn cosine(&mut self, data: &mut [T], direction: Direction) -> Result<()> {
        self.expect("data", data.len(), false)?;
        self.axes.run(self.shape, Job::Cosine(cast_slice_mut(data), direction));
        Ok(())
    }

    /// The Fourier transform of real data. The last axis of `spectrum` has `n/2 + 1` points.
    pub fn real_forward(&mut self, samples: &[T], spectrum: &mut [Complex<T>]) -> Result<()> {
        self.expect("samples", samples.len(), false)?;
        self.expect("spectrum", spectrum.len(), true)?;
        self.axes.run(self.shape, Job::RealForward(cast_slice(samples), cast_slice_mut(spectrum)));
        Ok(())
    }

    /// The way back from [`Self::real_forward`]. It overwrites `spectrum`.
    pub fn real_backward(&mut self, spectrum: &mut [Complex<T>], samples: &mut [T]) -> Result<()> {
        self.expect("samples", samples.len(), false)?;
        self.expect("spectrum", spectrum.len(), true)?;
        let job = Job::RealBackward(cast_slice_mut(spectrum), cast_slice_mut(samples));
        self.axes.run(self.shape, job);
        Ok(())
    }
}
