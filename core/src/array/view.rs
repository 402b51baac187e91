//! Strided views: their construction and reshaping.

use super::Frame;
use super::element::{Cells, Element, Shared};
use super::reach::Reach;
use crate::error::{Error, ErrorKind, Result, ensure};
use core::cell::Cell;

/// The most rows of a table of points, hits or particles.
const MAX_ROWS: usize = 1 << 30;

/// Up to four axes over borrowed elements, slowest first: an image is `[y][x]`.
///
/// Use it as [`Array`] or [`ArrayMut`]. A stored value times the view's scale is the SI value.
#[derive(Clone, Copy, Debug)]
pub struct View<S> {
    pub(super) storage: S,
    pub(super) offset: usize,
    pub(super) rank: usize,
    pub(super) extents: [usize; 4],
    pub(super) strides: [isize; 4],
    pub(super) scale: f64,
}

/// An input array.
pub type Array<'a> = View<Shared<'a>>;
/// An output array.
pub type ArrayMut<'a> = View<Cells<'a>>;

impl<'a> Array<'a> {
    /// A row-major array that fills `data`.
    pub fn new<E: Element>(data: &'a [E], shape: &[usize]) -> Result<Self> {
        Self::dense(E::shared(Reach::of(data)), data.len(), shape)
    }

    /// An array whose first element is `data[offset]`, with strides in elements.
    pub fn strided<E: Element>(
        data: &'a [E],
        offset: usize,
        shape: &[usize],
        strides: &[isize],
    ) -> Result<Self> {
        Self::checked(E::shared(Reach::of(data)), data.len(), offset, shape, strides)
    }

    /// [`Self::strided`] over `length` elements, of which others may write those that it skips.
    ///
    /// # Safety
    /// They must lie in one allocation and be aligned. For `'a`, the array's own elements must be
    /// initialised, and nothing may write them.
    #[allow(unsafe_code)]
    pub unsafe fn from_raw<E: Element>(
        (data, length): (*const E, usize),
        offset: usize,
        shape: &[usize],
        strides: &[isize],
    ) -> Result<Self> {
        // SAFETY: passed on from the caller.
        let elements = unsafe { Reach::from_raw(data, length) };
        Self::checked(E::shared(elements), length, offset, shape, strides)
    }

    pub(crate) fn over<E: Element>(data: &'a [E], frame: Frame) -> Self {
        Self::framed(E::shared(Reach::of(&data[..frame.pixels()])), frame)
    }
}

impl<'a> ArrayMut<'a> {
    /// A row-major array that fills `data`.
    pub fn new<E: Element>(data: &'a mut [E], shape: &[usize]) -> Result<Self> {
        let length = data.len();
        Self::dense(E::cells(Reach::of(Cell::from_mut(data).as_slice_of_cells())), length, shape)
    }

    /// An array whose first element is `data[offset]`, with strides in elements.
    pub fn strided<E: Element>(
        data: &'a [Cell<E>],
        offset: usize,
        shape: &[usize],
        strides: &[isize],
    ) -> Result<Self> {
        Self::checked(E::cells(Reach::of(data)), data.len(), offset, shape, strides)?.nested()
    }

    /// [`Self::strided`] over `length` elements, of which others may own those that it skips.
    ///
    /// # Safety
    /// They must lie in one allocation and be aligned. For `'a`, the array's own elements must be
    /// initialised, and nothing else may use them.
    #[allow(unsafe_code)]
    pub unsafe fn from_raw<E: Element>(
        (data, length): (*mut E, usize),
        offset: usize,
        shape: &[usize],
        strides: &[isize],
    ) -> Result<Self> {
        // SAFETY: passed on from the caller. A cell has its element's layout.
        let cells = unsafe { Reach::from_raw(data.cast::<Cell<E>>(), length) };
        Self::checked(E::cells(cells), length, offset, shape, strides)?.nested()
    }

    fn nested(self) -> Result<Self> {
        let remedy = "its strides make elements coincide; give each element its own place";
        ensure(self.is_nested(), ErrorKind::Overlap, "array", remedy).map(|()| self)
    }

    pub(crate) fn over<E: Element>(data: &'a mut [E], frame: Frame) -> Self {
        let cells = Cell::from_mut(&mut data[..frame.pixels()]).as_slice_of_cells();
        Self::framed(E::cells(Reach::of(cells)), frame)
    }

    /// Whether each axis steps beyond all that the finer axes span.
    fn is_nested(&self) -> bool {
        let span = |b: usize| (self.extents[b] - 1) * self.strides[b].unsigned_abs();
        let key = |axis: usize| (self.strides[axis].unsigned_abs(), axis);
        self.shape().contains(&0)
            || (0..self.rank).filter(|&a| self.extents[a] > 1).all(|a| {
                key(a).0 > (0..self.rank).filter(|&b| key(b) < key(a)).map(span).sum::<usize>()
            })
    }
}

impl<S: Copy> View<S> {
    fn framed(storage: S, frame: Frame) -> Self {
        let extents = [frame.rows, frame.columns, 1, 1];
        let strides = [frame.columns as isize, 1, 0, 0];
        Self { storage, offset: 0, rank: 2, extents, strides, scale: 1.0 }
    }

    fn dense(storage: S, length: usize, shape: &[usize]) -> Result<Self> {
        let mut strides = [0; 4];
        let mut count = 1usize;
        for (stride, &extent) in strides.iter_mut().zip(shape).rev() {
            *stride = count as isize;
            count = count.saturating_mul(extent);
        }
        if count != length && shape.len() <= 4 {
            return Err(Error::shape("data", &[length], shape));
        }
        Self::checked(storage, length, 0, shape, &strides[..shape.len().min(4)])
    }

    fn checked(
        storage: S,
        length: usize,
        offset: usize,
        shape: &[usize],
        strides: &[isize],
    ) -> Result<Self> {
        let rank = shape.len();
        let sound = (1..=4).contains(&rank) && strides.len() == rank;
        ensure(sound, ErrorKind::BadArray, "array", "give 1 to 4 extents and as many strides")?;
        let mut view = Self { storage, offset, rank, extents: [1; 4], strides: [0; 4], scale: 1.0 };
        view.extents[..rank].copy_from_slice(shape);
        if shape.contains(&0) {
            return Ok(view);
        }
        let (mut back, mut ahead) = (0usize, 0usize);
        for axis in (0..rank).filter(|&axis| shape[axis] > 1) {
            view.strides[axis] = strides[axis];
            let reach = if strides[axis] < 0 { &mut back } else { &mut ahead };
            let span = (shape[axis] - 1).saturating_mul(strides[axis].unsigned_abs());
            *reach = reach.saturating_add(span);
        }
        let inside = back <= offset && offset.saturating_add(ahead) < length;
        ensure(inside, ErrorKind::BadArray, "array", "its strides reach outside its data")?;
        Ok(view)
    }

    /// The extents, slowest axis first.
    pub fn shape(&self) -> &[usize] {
        &self.extents[..self.rank]
    }

    /// The same elements in units of `scale`: [`GAUSS`](crate::units::GAUSS) for CGS fields.
    pub fn scaled(self, scale: f64) -> Result<Self> {
        let scale = self.scale * scale;
        if !(1e-30..=1e30).contains(&scale.abs()) {
            let remedy = "give the SI value of one stored unit (1 for SI), from 1e-30 to 1e30";
            return Err(Error::new(ErrorKind::BadArray, "scale", remedy).with_value(scale));
        }
        Ok(Self { scale, ..self })
    }

    /// The same elements with the order of the axes reversed.
    #[must_use]
    pub fn transposed(mut self) -> Self {
        self.extents[..self.rank].reverse();
        self.strides[..self.rank].reverse();
        self
    }

    /// The elements `start..start + length` along `axis`.
    pub fn window(mut self, axis: usize, start: usize, length: usize) -> Result<Self> {
        let inside = axis < self.rank
            && length > 0
            && start.checked_add(length).is_some_and(|end| end <= self.extents[axis]);
        ensure(inside, ErrorKind::ShapeMismatch, "region", "it must lie inside the array")?;
        self.offset = self.offset.wrapping_add_signed(start as isize * self.strides[axis]);
        self.extents[axis] = length;
        Ok(self)
    }

    /// The x, y and z components of a `[z][y][x][3]` field.
    pub fn components(self) -> Result<[Self; 3]> {
        let [a, b, c, _] = self.extents;
        if self.shape() != [a, b, c, 3] {
            return Err(Error::shape("field", self.shape(), &[a, b, c, 3]));
        }
        Ok([0, 1, 2].map(|axis| self.transposed().layer(axis).transposed()))
    }

    /// The view as a table with `columns` columns, and its number of rows.
    pub(crate) fn table(self, name: &'static str, columns: usize) -> Result<(Self, usize)> {
        let rows = self.raised(2).extents[0];
        ensure(rows <= MAX_ROWS, ErrorKind::TooLarge, name, "pass at most 2^30 rows in one call")?;
        Ok((self.shaped(name, &[rows, columns])?, rows))
    }

    /// The sub-array at `index` of the slowest axis.
    pub(crate) fn layer(mut self, index: usize) -> Self {
        self.offset = self.position(&[index]);
        self.extents = [self.extents[1], self.extents[2], self.extents[3], 1];
        self.strides = [self.strides[1], self.strides[2], self.strides[3], 0];
        self.rank -= 1;
        self
    }

    /// Prepends axes of extent 1 until the rank is `rank`.
    pub(crate) fn raised(mut self, rank: usize) -> Self {
        while self.rank < rank {
            self.extents = [1, self.extents[0], self.extents[1], self.extents[2]];
            self.strides = [0, self.strides[0], self.strides[1], self.strides[2]];
            self.rank += 1;
        }
        self
    }

    /// Where in the storage the element at `index` lies; missing indices are zero.
    #[inline(always)]
    pub(crate) fn position(&self, index: &[usize]) -> usize {
        let steps = index.iter().zip(&self.strides).map(|(&i, &stride)| i as isize * stride);
        self.offset.wrapping_add_signed(steps.sum())
    }

    /// The view as an image and its frame; one axis is a lineout along x.
    pub(crate) fn image(self, name: &'static str) -> Result<(Self, Frame)> {
        let remedy = "an image has two axes, and a lineout one";
        ensure(self.rank <= 2, ErrorKind::ShapeMismatch, name, remedy)?;
        let view = self.raised(2);
        Ok((view, Frame::new(name, view.extents[0], view.extents[1])?))
    }

    /// The view, which must have `shape` once leading axes of extent 1 are added.
    pub(crate) fn shaped(self, name: &'static str, shape: &[usize]) -> Result<Self> {
        let view = self.raised(shape.len());
        if view.shape() == shape { Ok(view) } else { Err(Error::shape(name, self.shape(), shape)) }
    }
}
