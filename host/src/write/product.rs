//! A result as a calling program keeps it, in place of a file.

use crate::image::Image;

pub enum Numbers {
    Double(Vec<f64>),
    Single(Vec<f32>),
    Whole(Vec<i64>),
}

macro_rules! numbers {
    ($($variant:ident $type:ty),*) => {$(
        impl From<Vec<$type>> for Numbers {
            fn from(values: Vec<$type>) -> Self {
                Self::$variant(values)
            }
        }
    )*};
}
numbers!(Double f64, Single f32, Whole i64);

pub enum Product {
    /// Its shape, and its values with the last axis fastest.
    Array(Vec<usize>, Numbers),
    /// Its headings, and its rows.
    Table(Vec<String>, Image),
    /// A file that holds no array.
    Bytes(Vec<u8>),
}
