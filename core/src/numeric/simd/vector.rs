//! What a vector of any instruction set can do.

use crate::numeric::Scalar;
use bytemuck::Pod;
use core::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

pub(crate) const HAS_VECTORS: bool = cfg!(any(target_arch = "x86_64", target_arch = "aarch64"));
/// Lanes of the portable path: the compiler maps four onto the baseline vectors.
pub(crate) const PORTABLE_LANES: usize = if HAS_VECTORS { 4 } else { 1 };
/// The most lanes in any vector.
pub(crate) const MAX_LANES: usize = if HAS_VECTORS { 16 } else { 1 };
/// The size of the widest vector, for which workspaces leave room.
pub(crate) const MAX_BYTES: usize = if HAS_VECTORS { 64 } else { 8 };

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
    pub(super) nodes: Nodes<'a, T>,
    /// The first real of a small patch that holds all the cells, if the path found one.
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    pub(super) patch: Option<u32>,
    /// Each cell's first real, in the grid or in the patch.
    pub(super) first: [u32; MAX_LANES],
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
pub(crate) trait Vector<T: Scalar>:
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
