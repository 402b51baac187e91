//! Memory shared with NumPy, through its array interface. That ties us to no version of NumPy.

use pradkit_core::Species;
use pradkit_core::units::MEV;
use pradkit_host::loan::{self, Loan, Numbers};
use pradkit_host::read::Stated;
use pradkit_host::session::Item;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::collections::HashMap;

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
    let [before, length] = loan::span(&shape, &strides, array.getattr("itemsize")?.extract()?);
    let span = Span { _array: array.clone().unbind(), address: first - before, length };
    Numbers::new(Box::new(span), &dtype, shape, strides)
        .map_err(|error| PyValueError::new_err(format!("{name}: {error}")))
}

/// An array, the SI value of its unit, its mask, and what is known of it by the keys of a summary.
#[derive(FromPyObject)]
pub struct Lent<'py>(Bound<'py, PyAny>, f64, Option<Bound<'py, PyAny>>, HashMap<String, f64>);

impl Lent<'_> {
    pub fn loan(self, name: &str) -> PyResult<Loan> {
        let Self(values, scale, mask, known) = self;
        let known = |key: &str| known.get(key).copied();
        let species = known("charge_coulomb").zip(known("mass_kg"));
        Ok(Loan {
            values: numbers(&values, name)?,
            scale,
            mask: mask.map(|mask| numbers(&mask, name)).transpose()?,
            stated: Stated {
                source_distance: known("source_distance_m"),
                detector_distance: known("detector_distance_m"),
                energy: known("energy_mev").map(|energy| energy * MEV),
                pixel: known("pixel_width_m").zip(known("pixel_height_m")).map(Into::into),
                species: species.map(|(charge, mass)| Species { charge, mass }),
                source_radius: known("source_radius_m"),
                gain: known("gain"),
                centre: known("centre_x_m").zip(known("centre_y_m")).map(Into::into),
            },
            clipped_share: known("clipped_share").unwrap_or(0.0),
        })
    }
}

/// A result, which `numpy.asarray` takes over without a copy.
#[pyclass(frozen, module = "pradkit._native")]
pub struct Buffer {
    /// Only NumPy touches its contents.
    _item: Item,
    address: usize,
    shape: Vec<usize>,
    dtype: &'static str,
}

impl Buffer {
    pub fn new(mut item: Item) -> Self {
        let double = if cfg!(target_endian = "little") { "<f8" } else { ">f8" };
        let (address, shape, dtype) = match &mut item {
            Item::Image(image) => {
                (image.data.as_mut_ptr().expose_provenance(), image.shape().into(), double)
            }
            Item::Bytes(bytes) => {
                (bytes.as_mut_ptr().expose_provenance(), vec![bytes.len()], "|u1")
            }
        };
        Self { _item: item, address, shape, dtype }
    }
}

#[pymethods]
impl Buffer {
    #[getter]
    fn __array_interface__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let interface = PyDict::new(py);
        interface.set_item("version", 3)?;
        interface.set_item("shape", pyo3::types::PyTuple::new(py, &self.shape)?)?;
        interface.set_item("typestr", self.dtype)?;
        interface.set_item("data", (self.address, false))?;
        Ok(interface)
    }
}
