//! Reading a Fortran array's C descriptor, for the module.
//!
//! gfortran 12 loses a component's stride on the way to `class(*)`, and keeps it on the way to
//! `type(*)`, whose type and strides only a C descriptor shows. The standard fixes that struct's
//! first members, and that its axes come last in three words each. The rest is found from probes.

use crate::api::pradkit_array;

/// The bytes from one element of a probe to the next, and the most words before that is stated.
const PROBE_STEP: isize = 56;
const MOST_WORDS: usize = 16;
/// The address and the element's length come first.
const FIXED_WORDS: usize = 2;
const WORD: usize = size_of::<isize>();

/// Marks an array that cannot be described.
pub(super) const UNDESCRIBED: i32 = -1;

/// If `array` has the type of `model`, sets the `element`, address and strides of a view whose rank
/// and extents are set. The probes are every seventh 64-bit real, and integer, of two lists.
///
/// cbindgen:ignore
#[unsafe(export_name = "pradkit_fortran_describe")]
unsafe extern "C" fn describe(
    array: *const isize,
    model: *const isize,
    reals: *const isize,
    integers: *const isize,
    element: i32,
    view: *mut pradkit_array,
) {
    // SAFETY: all four are descriptors. Nothing is read beyond a probe's first stride, which it
    // has, nor beyond the header of the model, nor beyond the axes of the array.
    unsafe {
        let view = &mut *view;
        let Some(stride) = (FIXED_WORDS..MOST_WORDS).find(|&word| *reals.add(word) == PROBE_STEP)
        else {
            return;
        };
        let byte = |descriptor: *const isize, at: usize| *descriptor.cast::<u8>().add(at);
        let code =
            (FIXED_WORDS * WORD..stride * WORD).find(|&at| byte(reals, at) != byte(integers, at));
        let size = *array.add(1);
        if size != *model.add(1) || code.is_none_or(|at| byte(array, at) != byte(model, at)) {
            return;
        }
        (view.element, view.data) = (element, *array.cast());
        let rank = view.rank as usize;
        for axis in 0..rank {
            let (bytes, extent) =
                (*array.add(stride + 3 * (rank - 1 - axis)), view.extent[axis] as isize);
            view.stride[axis] = bytes / size;
            if extent < 0 || (extent > 1 && bytes % size != 0) {
                view.element = UNDESCRIBED;
            }
        }
    }
}
