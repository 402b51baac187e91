//! The array descriptor and its constructors.

use core::ffi::c_void;

/// Element types; the first two also name precisions. `double`.
pub const PRADKIT_F64: i32 = 1;
/// `float`.
pub const PRADKIT_F32: i32 = 2;
/// `uint16_t`.
pub const PRADKIT_U16: i32 = 3;
/// `int32_t`.
pub const PRADKIT_I32: i32 = 4;
/// `int64_t`.
pub const PRADKIT_I64: i32 = 5;
/// `uint8_t`.
pub const PRADKIT_U8: i32 = 6;

/// Up to four axes over the caller's memory, slowest first: an image is [y][x], with row 0 at the
/// lowest y. All zeros is an absent array. This struct never grows.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_array {
    /// The element at index zero.
    pub data: *mut c_void,
    /// PRADKIT_F64, PRADKIT_F32 and so on.
    pub element: i32,
    /// The axes in use.
    pub rank: i32,
    /// The length of each axis.
    pub extent: [usize; 4],
    /// The step along each axis, in elements. It may be negative.
    pub stride: [isize; 4],
    /// The SI value of one stored unit, such as PRADKIT_GAUSS; 0 counts as 1.
    pub scale: f64,
}

/// An array that a call reads.
pub type pradkit_input = pradkit_array;
/// The same, but it may be absent.
pub type pradkit_optional_input = pradkit_array;
/// An array that a call writes. It may interleave with other arguments, but share no element.
pub type pradkit_output = pradkit_array;
/// The same, but it may be absent.
pub type pradkit_optional_output = pradkit_array;

fn dense(data: *const c_void, element: i32, shape: &[usize]) -> pradkit_array {
    let rank = shape.len() as i32;
    let mut array =
        pradkit_array { data: data.cast_mut(), element, rank, scale: 1.0, ..Default::default() };
    let mut count = 1usize;
    for (axis, &extent) in shape.iter().enumerate().rev() {
        (array.extent[axis], array.stride[axis]) =
            (extent, count.min(isize::MAX as usize) as isize);
        count = count.saturating_mul(extent);
    }
    array
}

/// An absent array.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_array_none() -> pradkit_array {
    pradkit_array::default()
}

/// A row-major image or table of `double`. A lineout has one row.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_array_f64(
    data: *const f64,
    rows: usize,
    columns: usize,
) -> pradkit_array {
    dense(data.cast(), PRADKIT_F64, &[rows, columns])
}

/// The same of `float`.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_array_f32(
    data: *const f32,
    rows: usize,
    columns: usize,
) -> pradkit_array {
    dense(data.cast(), PRADKIT_F32, &[rows, columns])
}

/// The same of any element type.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_array_2d(
    data: *const c_void,
    element: i32,
    rows: usize,
    columns: usize,
) -> pradkit_array {
    dense(data, element, &[rows, columns])
}

/// A row-major [z][y][x] array.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_array_3d(
    data: *const c_void,
    element: i32,
    nz: usize,
    ny: usize,
    nx: usize,
) -> pradkit_array {
    dense(data, element, &[nz, ny, nx])
}

/// A row-major [z][y][x][3] field.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_array_vectors(
    data: *const c_void,
    element: i32,
    nz: usize,
    ny: usize,
    nx: usize,
) -> pradkit_array {
    dense(data, element, &[nz, ny, nx, 3])
}

/// The same elements with the order of the axes reversed, for data stored as [x][y].
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_array_transposed(mut array: pradkit_array) -> pradkit_array {
    let rank = array.rank.clamp(0, 4) as usize;
    array.extent[..rank].reverse();
    array.stride[..rank].reverse();
    array
}

/// The same elements in units of `scale`.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_array_scaled(array: pradkit_array, scale: f64) -> pradkit_array {
    pradkit_array { scale, ..array }
}

/// `length` elements from `start` along `axis`, as when guard cells are left out. A window that
/// does not fit gives an array that every call refuses.
#[unsafe(no_mangle)]
pub extern "C" fn pradkit_array_window(
    mut array: pradkit_array,
    axis: i32,
    start: usize,
    length: usize,
) -> pradkit_array {
    let size = match array.element {
        PRADKIT_U8 => 1,
        PRADKIT_U16 => 2,
        PRADKIT_F32 | PRADKIT_I32 => 4,
        _ => 8,
    };
    let (known, axis) = ((0..array.rank.min(4)).contains(&axis), axis as usize);
    if !known || array.data.is_null() || start.saturating_add(length) > array.extent[axis] {
        return pradkit_array { rank: 0, ..array };
    }
    array.data = array
        .data
        .wrapping_byte_offset((start as isize).wrapping_mul(array.stride[axis]).wrapping_mul(size));
    array.extent[axis] = length;
    array
}
