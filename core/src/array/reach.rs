//! The elements that a view can reach.
//!
//! A strided view owns only some of the elements between its first and its last. The rest may be
//! another array's, which is written meanwhile. So no slice is ever made of them all: a reference
//! covers one element, or a run of neighbours that are all the view's own.

#![allow(unsafe_code)]

use core::marker::PhantomData;
use core::ops::{Index, Range};

/// Like `&'a [X]`, but it borrows only the elements that are asked for.
#[derive(Debug)]
pub struct Reach<'a, X> {
    first: *const X,
    length: usize,
    borrow: PhantomData<&'a [X]>,
}

impl<X> Clone for Reach<'_, X> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<X> Copy for Reach<'_, X> {}

// SAFETY: it gives out only shared references, as a slice does.
unsafe impl<X: Sync> Send for Reach<'_, X> {}
// SAFETY: likewise.
unsafe impl<X: Sync> Sync for Reach<'_, X> {}

impl<'a, X> Reach<'a, X> {
    pub(super) const fn of(all: &'a [X]) -> Self {
        Self { first: all.as_ptr(), length: all.len(), borrow: PhantomData }
    }

    /// # Safety
    /// The `length` elements must lie in one allocation. Each that is indexed must be fit to be
    /// borrowed for `'a`.
    pub(super) const unsafe fn from_raw(first: *const X, length: usize) -> Self {
        Self { first, length, borrow: PhantomData }
    }
}

impl<X> Index<usize> for Reach<'_, X> {
    type Output = X;

    #[inline(always)]
    fn index(&self, at: usize) -> &X {
        assert!(at < self.length);
        // SAFETY: it is within the allocation, and a view indexes only its own elements.
        unsafe { &*self.first.add(at) }
    }
}

impl<X> Index<Range<usize>> for Reach<'_, X> {
    type Output = [X];

    #[inline(always)]
    fn index(&self, run: Range<usize>) -> &[X] {
        assert!(run.start <= run.end && run.end <= self.length);
        // SAFETY: as for one element.
        unsafe { core::slice::from_raw_parts(self.first.add(run.start), run.end - run.start) }
    }
}
