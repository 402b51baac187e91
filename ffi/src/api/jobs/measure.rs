//! What is read off a map of the field.

use super::radiograph::{Given, pradkit_radiograph};
use crate::api::*;
use crate::boundary::{Reads, Writes, call, required, resolve};
use core::ffi::c_char;
use pradkit_core::analysis::measure::FieldMap;
use pradkit_core::verdict::Budget;
use pradkit_core::{Error, ErrorKind, Result};

/// A field, and one thing to read off it. Places are in metres from the axis, in the object plane.
/// Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_measure_request {
    /// Its sizeof.
    pub size: usize,
    /// The image on whose grid the field lies.
    pub radiograph: *const pradkit_radiograph,
    /// The path-integrated field along x.
    pub field_x: pradkit_input,
    /// The same along y.
    pub field_y: pradkit_input,
    /// The standard error of `field_x`, where there is a map of it.
    pub field_error_x: pradkit_optional_input,
    /// The same along y.
    pub field_error_y: pradkit_optional_input,
    /// The field's rms, as its `pradkit_result` gives it.
    pub field_rms: f64,
    /// And its errors.
    pub error: [f64; 5],
    /// The x and y of a lineout's start, and of its end.
    pub segment: [f64; 4],
    /// [n][8], at even steps along it: the distance, x and y, the field along x and y, along the
    /// segment and to its left, and the error of any of those four.
    pub lineout: pradkit_optional_output,
    /// The x and y of a profile's centre, and its radius.
    pub circle: [f64; 3],
    /// [n][7], for even rings: the radius; the mean outward field, and that from x towards y; their
    /// error; the scatter about them; and the current within the ring and its error, in A m.
    pub profile: pradkit_optional_output,
    /// [n][2]: the corners of a path, along which the field is integrated.
    pub path: pradkit_optional_input,
    /// Non-zero goes back from its last corner to its first.
    pub closed: i64,
}

/// The integrals along a path.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_measure_result {
    /// Its sizeof.
    pub size: usize,
    /// The flux across it, to its left, in webers.
    pub flux: f64,
    /// Its error.
    pub flux_error: f64,
    /// If it is closed, the current along the beam within it, integrated over the depth, in A m.
    pub current: f64,
    /// Its error.
    pub current_error: f64,
}

impl pradkit_measure_request {
    unsafe fn map<'a>(&self, reads: &Reads<'_>) -> Result<FieldMap<'a>> {
        let setup = Given::new(self.radiograph, 1)?.read(reads, 0.0)?[0].exposure.view.setup;
        let field =
            [reads.required("field_x", &self.field_x)?, reads.required("field_y", &self.field_y)?];
        let [noise, beam, edge, other, _] = self.error;
        let mut map = FieldMap::new(
            setup,
            field,
            self.field_rms,
            Budget::new(noise, beam, edge).with_other(other),
        );
        if !self.field_error_x.data.is_null() || !self.field_error_y.data.is_null() {
            let x = reads.required("field_error_x", &self.field_error_x)?;
            map.errors = Some([x, reads.required("field_error_y", &self.field_error_y)?]);
        }
        Ok(map)
    }

    unsafe fn run(&self, writes: &mut Writes) -> Result<pradkit_measure_result> {
        let lineout = writes.optional("lineout", &self.lineout)?;
        let profile = writes.optional("profile", &self.profile)?;
        let path = writes.reads().optional("path", &self.path)?;
        let map = self.map(&writes.reads())?;
        let mut result = pradkit_measure_result::default();
        let [x0, y0, x1, y1] = self.segment;
        let [x, y, radius] = self.circle;
        match (lineout, profile, path) {
            (Some(table), None, None) => map.lineout([[x0, y0], [x1, y1]], table)?,
            (None, Some(table), None) => map.profile([x, y], radius, table)?,
            (None, None, Some(corners)) => {
                let found = map.integrals(corners, self.closed != 0)?;
                [result.flux, result.flux_error] = [found.across, found.error];
                if self.closed != 0 {
                    [result.current, result.current_error] = found.current();
                }
            }
            _ => {
                return Err(Error::new(
                    ErrorKind::BadValue,
                    "request",
                    "give one of lineout, profile and path",
                ));
            }
        }
        Ok(result)
    }
}

/// Reads a lineout, a radial profile, a flux or a current off a field, with its error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_measure(
    request: *const pradkit_measure_request,
    result: *mut pradkit_measure_result,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let request = required("request", request)?;
        resolve(|writes| {
            writes.report("result", result)?.fill(request.run(writes)?);
            Ok(PRADKIT_OK)
        })
    })
}
