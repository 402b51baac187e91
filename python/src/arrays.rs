//! Memory shared with NumPy, through its array interface. That ties us to no version of NumPy.

use pradkit_host::lent::{self, Lent, Numbers};
use pradkit_host::write::{self, Product};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// The bytes that an array's elements span.
struct Span {
    _array: Py<PyAny>,
    address: usize,
    length: usize,
}

impl AsRef<[u8]> for Span {
    fn as_ref(&self) -> &[u8] {
        if self.length == 0 {
            return &[];
        }
        let start = std::ptr::with_exposed_provenance(self.address);
        // SAFETY: an array's elements lie in one allocation, which NumPy neither frees nor moves while
        // the array is held. As with NumPy's own routines, the caller must not write to it meanwhile.
        unsafe { std::slice::from_raw_parts(start, self.length) }
    }
}

fn numbers(array: &Bound<'_, PyAny>, name: &str) -> PyResult<Numbers> {
    if !array.get_type().is(&array.py().import("numpy")?.getattr("ndarray")?) {
        return Err(PyTypeError::new_err("only a plain ndarray can be lent"));
    }
    let interface = array.getattr("__array_interface__")?;
    let (first, _): (usize, bool) = interface.get_item("data")?.extract()?;
    let dtype: String = interface.get_item("typestr")?.extract()?;
    let shape: Vec<usize> = array.getattr("shape")?.extract()?;
    let strides: Vec<isize> = array.getattr("strides")?.extract()?;
    let [before, length] = lent::span(&shape, &strides, array.getattr("itemsize")?.extract()?);
    let span = Span { _array: array.clone().unbind(), address: first - before, length };
    Numbers::new(Box::new(span), &dtype, shape, strides)
        .map_err(|error| PyValueError::new_err(format!("{name}: {error}")))
}

/// What messages call an array, the array, the SI value of its unit, and its mask.
#[derive(FromPyObject)]
pub struct Borrowed<'py>(String, Bound<'py, PyAny>, f64, Option<Bound<'py, PyAny>>);

impl Borrowed<'_> {
    pub fn lend(self) -> PyResult<Lent> {
        let Self(name, values, scale, mask) = self;
        let values = numbers(&values, &name)?;
        let mask = mask.map(|mask| numbers(&mask, &name)).transpose()?;
        Ok(Lent { name, values, scale, mask })
    }
}

/// A result, which `numpy.asarray` takes over without a copy. Bytes are a file's.
#[pyclass(frozen, module = "pradkit._native")]
pub struct Buffer {
    /// Only NumPy touches its contents.
    _values: Box<dyn Send + Sync>,
    address: usize,
    shape: Vec<usize>,
    dtype: String,
    /// Those of its columns, if it is a table.
    #[pyo3(get)]
    headings: Option<Vec<String>>,
}

impl Buffer {
    /// `letter` is NumPy's for the kind of number.
    fn of<T: Send + Sync + 'static>(mut values: Vec<T>, letter: char, shape: Vec<usize>) -> Self {
        let order = if cfg!(target_endian = "little") { '<' } else { '>' };
        Self {
            address: values.as_mut_ptr().expose_provenance(),
            _values: Box::new(values),
            shape,
            dtype: format!("{order}{letter}{}", size_of::<T>()),
            headings: None,
        }
    }

    pub fn new(product: Product) -> Self {
        match product {
            Product::Array(shape, write::Numbers::Double(values)) => Self::of(values, 'f', shape),
            Product::Array(shape, write::Numbers::Single(values)) => Self::of(values, 'f', shape),
            Product::Array(shape, write::Numbers::Whole(values)) => Self::of(values, 'i', shape),
            Product::Table(headings, rows) => {
                let shape = rows.shape().into();
                Self { headings: Some(headings), ..Self::of(rows.data, 'f', shape) }
            }
            Product::Bytes(bytes) => {
                let shape = vec![bytes.len()];
                Self::of(bytes, 'u', shape)
            }
        }
    }
}

#[pymethods]
impl Buffer {
    #[getter]
    fn __array_interface__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let interface = PyDict::new(py);
        interface.set_item("version", 3)?;
        interface.set_item("shape", pyo3::types::PyTuple::new(py, &self.shape)?)?;
        interface.set_item("typestr", &self.dtype)?;
        interface.set_item("data", (self.address, false))?;
        Ok(interface)
    }
}
