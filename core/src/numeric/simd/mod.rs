//! Vectors of reals, with the instruction set chosen at run time.
//!
//! A kernel is an `#[inline(always)]` function, generic over [`Vector`], that [`dispatch!`]
//! compiles once for each instruction set. Closures inside a kernel must be
//! `#[inline(always)]` too, or they lose the instruction set and turn slow.
//! All of the crate's `unsafe` code is in this module.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod lookup;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
pub(crate) mod neon;
mod portable;
#[cfg(target_arch = "x86_64")]
mod shuffle;
#[cfg(target_arch = "x86_64")]
pub(crate) mod x86;

pub(crate) use portable::{Pack, sqrt_double, sqrt_single};

use super::Real;
use crate::error::{Error, ErrorKind, Result};
use bytemuck::Pod;
use core::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

pub(crate) const HAS_VECTORS: bool = cfg!(any(target_arch = "x86_64", target_arch = "aarch64"));
/// Lanes of the portable path: the compiler maps four onto the baseline vectors.
pub(crate) const PORTABLE_LANES: usize = if HAS_VECTORS { 4 } else { 1 };
/// The most lanes in any vector.
pub(crate) const MAX_LANES: usize = if HAS_VECTORS { 16 } else { 1 };
/// The size of the widest vector, for which workspaces leave room.
pub(crate) const MAX_BYTES: usize = if HAS_VECTORS { 64 } else { 8 };

/// The vector instructions to use. Paths agree to rounding, not bit for bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstructionSet {
    /// The widest that the processor has.
    #[default]
    Auto,
    /// Plain Rust, for any processor.
    Portable,
    /// AVX2 with FMA.
    Avx2,
    /// AVX-512 F, BW, DQ and VL.
    Avx512,
    /// The vectors of 64-bit Arm.
    Neon,
}

impl InstructionSet {
    /// Whether this processor can run it.
    pub fn is_available(self) -> bool {
        match self {
            Self::Auto | Self::Portable => true,
            Self::Neon => cfg!(all(target_arch = "aarch64", target_feature = "neon")),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => x86::has_avx2(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => x86::has_avx512(),
            #[cfg(not(target_arch = "x86_64"))]
            Self::Avx2 | Self::Avx512 => false,
        }
    }

    /// The set that a call with this choice runs: never `Auto`.
    pub fn resolved(self) -> Self {
        let mut widest =
            [Self::Avx512, Self::Avx2, Self::Neon].into_iter().filter(|set| set.is_available());
        if self == Self::Auto { widest.next().unwrap_or(Self::Portable) } else { self }
    }

    /// The set whose discriminant a saved state holds.
    pub(crate) fn from_code(code: u32) -> Self {
        let known = [Self::Portable, Self::Avx2, Self::Avx512, Self::Neon];
        known.into_iter().find(|&set| set as u32 == code).unwrap_or_default()
    }

    pub(crate) fn checked(self) -> Result<Isa> {
        if self.is_available() {
            return Ok(Isa(self.resolved()));
        }
        let remedy = "this processor lacks it; leave the choice automatic";
        Err(Error::new(ErrorKind::Unsupported, "instruction_set", remedy))
    }
}

/// An instruction set that this processor is known to have.
#[derive(Clone, Copy)]
pub(crate) struct Isa(InstructionSet);

impl Isa {
    #[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), allow(dead_code))]
    pub fn get(self) -> InstructionSet {
        self.0
    }
}

/// Calls `$kernel::<$t, V>(…)` with the vector type of `$isa`. Nothing else may name the x86
/// vector types: that is what makes their methods safe.
macro_rules! dispatch {
    ($isa:expr, $t:ty, $kernel:ident($($argument:expr),* $(,)?)) => {{
        let _isa: $crate::numeric::simd::Isa = $isa;
        match () {
            #[cfg(target_arch = "x86_64")]
            () if _isa.get() == $crate::InstructionSet::Avx512 => {
                $crate::numeric::simd::dispatch!(@ Avx512, $t, $kernel($($argument),*))
            }
            #[cfg(target_arch = "x86_64")]
            () if _isa.get() == $crate::InstructionSet::Avx2 => {
                $crate::numeric::simd::dispatch!(@ Avx2, $t, $kernel($($argument),*))
            }
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            () if _isa.get() == $crate::InstructionSet::Neon => {
                $crate::numeric::simd::dispatch!(@ Neon, $t, $kernel($($argument),*))
            }
            () => $crate::numeric::simd::dispatch!(@ Portable, $t, $kernel($($argument),*)),
        }
    }};
    (@ $path:ident, $t:ty, $kernel:ident($($argument:expr),*)) => {
        <<$t as $crate::numeric::Real>::$path as $crate::numeric::simd::Vector<$t>>::enter(
            #[inline(always)]
            || $kernel::<$t, <$t as $crate::numeric::Real>::$path>($($argument),*),
        )
    };
}
pub(crate) use dispatch;

/// Runs `$body` with `$span` as each vector's range of `0..$length`. The body is compiled apart
/// for a short last vector, so that the others are known to be whole.
macro_rules! each_vector {
    ($span:ident in $length:expr => $body:block) => {{
        let length: usize = $length;
        let whole = length / V::LANES * V::LANES;
        for n in 0..whole / V::LANES {
            let $span = || n * V::LANES..n * V::LANES + V::LANES;
            $body
        }
        if whole < length {
            let $span = || whole..length;
            $body
        }
    }};
}
pub(crate) use each_vector;

/// One truth value for each lane.
pub(crate) trait Mask:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self>
{
}
impl<M: Copy + BitAnd<Output = M> + BitOr<Output = M> + Not<Output = M>> Mask for M {}

/// A grid of three-component nodes, `[z][y][x][3]`, followed by two spare reals.
#[derive(Clone, Copy)]
pub(crate) struct Nodes<'a, T> {
    pub data: &'a [T],
    /// Reals from one row to the next, and from one plane to the next.
    pub strides: [usize; 2],
}

/// Where in a grid each lane's cell lies. The x86 paths make and use their own, which are in bounds.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a, T> {
    nodes: Nodes<'a, T>,
    /// The first real of a small patch that holds all the cells, if the path found one.
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    patch: Option<u32>,
    /// Each cell's first real, in the grid or in the patch.
    first: [u32; MAX_LANES],
}

impl<'a, T> Place<'a, T> {
    /// The same cells in another grid of the same size.
    #[inline(always)]
    pub fn on(&self, data: &'a [T]) -> Self {
        assert!(data.len() == self.nodes.data.len());
        Self {
            nodes: Nodes { data, strides: self.nodes.strides },
            patch: self.patch,
            first: self.first,
        }
    }
}

/// A fixed number of reals that are processed together.
pub(crate) trait Vector<T: Real>:
    Pod
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    const LANES: usize;
    type Mask: Mask;

    /// Runs `body` in a function of its own that is compiled for this instruction set.
    fn enter<R>(body: impl FnOnce() -> R) -> R;
    fn splat(value: T) -> Self;
    /// Loads the start of `source`; lanes beyond its end are zero.
    fn load(source: &[T]) -> Self;
    /// Stores as many lanes as `target` has room for.
    fn store(self, target: &mut [T]);
    /// `self * factor + term`, fused where the hardware can.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    fn sqrt(self) -> Self;
    /// The smaller; `other` if either is NaN.
    fn min(self, other: Self) -> Self;
    /// The larger; `other` if either is NaN.
    fn max(self, other: Self) -> Self;
    /// Rounds down values that fit an `i32`.
    fn floor(self) -> Self;
    fn less(self, other: Self) -> Self::Mask;
    fn at_most(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    /// Bit `i` is lane `i`.
    fn bits(mask: Self::Mask) -> u32;
    /// Transposes the square that the first `LANES` vectors form.
    fn transpose(square: &mut [Self; MAX_LANES]);
    /// Parts the even from the odd reals of two vectors, in an order that [`Self::zip`] undoes.
    fn unzip(first: Self, second: Self) -> (Self, Self);
    fn zip(even: Self, odd: Self) -> (Self, Self);

    /// Finds the cells with these indices along x, y and z.
    #[inline(always)]
    fn locate(nodes: Nodes<'_, T>, cell: [Self; 3]) -> Place<'_, T> {
        let ([row, plane], mut first) = (nodes.strides, [0; MAX_LANES]);
        for (lane, first) in first[..Self::LANES].iter_mut().enumerate() {
            let index = |axis: usize| cell[axis].lanes()[lane].whole() as usize;
            *first = (3 * index(0) + row * index(1) + plane * index(2)) as u32;
        }
        Place { nodes, patch: None, first }
    }

    /// For each lane, its cell's two nodes along x, interpolated along y and z.
    #[inline(always)]
    fn node_pairs(place: &Place<'_, T>, along_y: Self, along_z: Self) -> [Self; 6] {
        let (nodes @ Nodes { strides: [row, plane], .. }, mut pairs) =
            (place.nodes, [Self::zero(); 6]);
        for lane in 0..Self::LANES {
            let first = place.first[lane] as usize;
            let corner = |offset: usize| &nodes.data[first + offset..][..6];
            let (a, b, c, d) = (corner(0), corner(row), corner(plane), corner(plane + row));
            let (y, z) = (along_y.lanes()[lane], along_z.lanes()[lane]);
            for (i, pair) in pairs.iter_mut().enumerate() {
                let (near, far) = (a[i] + y * (b[i] - a[i]), c[i] + y * (d[i] - c[i]));
                pair.lanes_mut()[lane] = near + z * (far - near);
            }
        }
        pairs
    }

    /// `data[index + offset]` for each lane's index; beyond the end, the last element.
    #[inline(always)]
    fn gather(data: &[T], indices: &[u32; MAX_LANES], offset: u32) -> Self {
        let (mut values, last) = (Self::zero(), data.len() - 1);
        for (value, &index) in values.lanes_mut().iter_mut().zip(indices) {
            *value = data[(index.wrapping_add(offset) as usize).min(last)];
        }
        values
    }

    /// [`Self::gather`] at `offset` and the three after it. They must all lie within `data`.
    #[inline(always)]
    fn gather_fours(data: &[T], indices: &[u32; MAX_LANES], offset: u32) -> [Self; 4] {
        let mut values = [Self::zero(); 4];
        for (lanes, offset) in values.iter_mut().zip(offset..) {
            *lanes = Self::gather(data, indices, offset);
        }
        values
    }

    #[inline(always)]
    fn zero() -> Self {
        Self::splat(T::ZERO)
    }

    #[inline(always)]
    fn one() -> Self {
        Self::splat(T::ONE)
    }

    #[inline(always)]
    fn of(value: f64) -> Self {
        Self::splat(T::of(value))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.max(-self)
    }

    #[inline(always)]
    fn any(mask: Self::Mask) -> bool {
        Self::bits(mask) != 0
    }

    /// `self` where `mask` holds, and zero elsewhere.
    #[inline(always)]
    fn only(self, mask: Self::Mask) -> Self {
        Self::select(mask, self, Self::zero())
    }

    /// `start`, `start + 1` and so on.
    #[inline(always)]
    fn ramp(start: usize) -> Self {
        let mut ramp = Self::zero();
        for (i, lane) in ramp.lanes_mut().iter_mut().enumerate() {
            *lane = T::count(i);
        }
        ramp + Self::splat(T::count(start))
    }

    #[inline(always)]
    fn lanes(&self) -> &[T] {
        bytemuck::cast_slice(core::slice::from_ref(self))
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(core::slice::from_mut(self))
    }

    #[inline(always)]
    fn sum(self) -> T {
        let (mut sums, mut width) = (self, Self::LANES);
        while width > 1 {
            width /= 2;
            for lane in 0..width {
                sums.lanes_mut()[lane] = sums.lanes()[lane] + sums.lanes()[lane + width];
            }
        }
        sums.lanes()[0]
    }
}

/// The lanes that are set in what [`Vector::bits`] gave.
#[inline(always)]
pub(crate) fn set_lanes(mut bits: u32) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let lane = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// Asks the processor to fetch `data[index]`; an index out of bounds is harmless.
#[inline(always)]
pub(crate) fn prefetch<T>(data: &[T], index: usize) {
    let _address = data.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, and SSE is part of x86-64.
    unsafe {
        core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch never faults.
    unsafe {
        core::arch::asm!("prfm pldl1keep, [{}]", in(reg) _address, options(readonly, nostack, preserves_flags));
    }
}
