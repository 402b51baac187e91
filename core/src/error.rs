//! Errors: a kind to branch on, and a sentence that names the argument, its value and the remedy.

use core::fmt;

/// The result of a fallible pradkit call.
pub type Result<T> = core::result::Result<T, Error>;

/// What went wrong. Each discriminant is the status that the C ABI returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(i32)]
pub enum ErrorKind {
    /// A required pointer or array is absent.
    NullPointer = -1,
    /// The workspace is shorter than its size query asks for.
    WorkspaceTooSmall = -2,
    /// Extents overflow, or exceed a stated limit.
    TooLarge = -3,
    /// An output shares memory with another argument, or with itself.
    Overlap = -4,
    /// An integer names no member of its enumeration.
    UnknownEnum = -5,
    /// An image holds a negative count.
    NegativeCounts = -6,
    /// An array holds an infinity, or a NaN where none is allowed.
    NotFinite = -7,
    /// An image has no pixels or no counts.
    EmptyImage = -8,
    /// A distance or other length is not positive, or is absurd.
    BadDistance = -9,
    /// An energy is not positive, or is absurd.
    BadEnergy = -10,
    /// Some other scalar is outside its range.
    BadValue = -11,
    /// An array has the wrong rank or extents.
    ShapeMismatch = -12,
    /// An array's element type, alignment, strides or scale cannot be used.
    BadArray = -13,
    /// A C struct's leading `size` is not one that this library knows.
    BadStructSize = -14,
    /// Saved state is damaged or foreign.
    BadState = -15,
    /// This build, processor or combination of options cannot do what was asked.
    Unsupported = -16,
    /// A region is too small to analyse.
    TooFewPixels = -17,
    /// Every pixel that matters is masked.
    AllMasked = -18,
    /// The job needs the depth of the field region.
    MissingDepth = -19,
    /// A result would not fit the working precision or the output's element type.
    OutOfRange = -20,
    /// The caller asked for the work to stop.
    Cancelled = -21,
}

/// A refused call. Its [`Display`](fmt::Display) form is one sentence.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Error {
    kind: ErrorKind,
    argument: &'static str,
    remedy: &'static str,
    detail: Detail,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Detail {
    None,
    Value(f64),
    Element(Index, f64),
    Shape(Index, Index),
    Bytes(u64, u64),
}

/// Up to four indices or extents, printed as `[a][b]`.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Index(u8, [u32; 4]);

impl Index {
    fn new(values: &[usize]) -> Self {
        let mut index = Index(values.len().min(4) as u8, [0; 4]);
        for (slot, &value) in index.1.iter_mut().zip(values) {
            *slot = u32::try_from(value).unwrap_or(u32::MAX);
        }
        index
    }
}

impl Error {
    /// An error about `argument`; `remedy` ends the sentence.
    pub const fn new(kind: ErrorKind, argument: &'static str, remedy: &'static str) -> Self {
        Self { kind, argument, remedy, detail: Detail::None }
    }

    /// Adds the offending value to the sentence.
    #[must_use]
    pub const fn with_value(self, value: f64) -> Self {
        Self { detail: Detail::Value(value), ..self }
    }

    /// Blames another argument.
    #[must_use]
    pub const fn about(self, argument: &'static str) -> Self {
        Self { argument, ..self }
    }

    pub(crate) fn at(self, index: &[usize], value: f64) -> Self {
        Self { detail: Detail::Element(Index::new(index), value), ..self }
    }

    pub(crate) fn shape(argument: &'static str, found: &[usize], wanted: &[usize]) -> Self {
        let detail = Detail::Shape(Index::new(found), Index::new(wanted));
        Self { detail, ..Self::new(ErrorKind::ShapeMismatch, argument, "give it that shape") }
    }

    pub(crate) const fn short(found: usize, wanted: usize) -> Self {
        let error = Self::new(ErrorKind::WorkspaceTooSmall, "workspace", "use the size query");
        Self { detail: Detail::Bytes(found as u64, wanted as u64), ..error }
    }

    /// The kind of failure.
    pub const fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The name of the argument at fault.
    pub const fn argument(&self) -> &'static str {
        self.argument
    }
}

impl fmt::Display for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.1[..usize::from(self.0)].iter().try_for_each(|i| write!(f, "[{i}]"))
    }
}

/// Prints six significant digits. `core`'s float formatting costs firmware 20 KiB of flash.
struct Number(f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_nan() {
            return f.write_str("NaN");
        }
        f.write_str(if self.0 < 0.0 { "-" } else { "" })?;
        let mut size = self.0.abs();
        if size.is_infinite() {
            return f.write_str("infinity");
        }
        if size < 1e15 && size == size as u64 as f64 {
            return write!(f, "{}", size as u64);
        }
        let mut exponent = 0i32;
        while size >= 9.999_995 {
            (size, exponent) = (size / 10.0, exponent + 1);
        }
        while size < 0.999_999_5 {
            (size, exponent) = (size * 10.0, exponent - 1);
        }
        let plain = (-3..5).contains(&exponent);
        let mut places = if plain { 5 - exponent } else { 5 } as u32;
        let mut digits = (size * 1e5 + 0.5) as u32;
        while places > 0 && digits.is_multiple_of(10) {
            (digits, places) = (digits / 10, places - 1);
        }
        write!(f, "{}", digits / 10u32.pow(places))?;
        if places > 0 {
            write!(f, ".{:01$}", digits % 10u32.pow(places), places as usize)?;
        }
        if plain { Ok(()) } else { write!(f, "e{exponent}") }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.argument)?;
        match self.detail {
            Detail::None => Ok(()),
            Detail::Value(value) => write!(f, " is {}", Number(value)),
            Detail::Element(index, value) => write!(f, "{index} is {}", Number(value)),
            Detail::Shape(found, wanted) => write!(f, " has shape {found} but {wanted} is needed"),
            Detail::Bytes(found, wanted) => write!(f, " has {found} bytes but {wanted} are needed"),
        }?;
        write!(f, ": {}.", self.remedy)
    }
}

impl core::error::Error for Error {}

/// `Err` of the given kind unless `holds`.
pub(crate) const fn ensure(
    holds: bool,
    kind: ErrorKind,
    argument: &'static str,
    remedy: &'static str,
) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::new(kind, argument, remedy)) }
}

/// Range checks on scalars. The bounds keep every derived quantity finite.
pub(crate) mod check {
    use super::{Error, ErrorKind, Result};
    use core::ops::RangeInclusive;

    fn range(error: Error, value: f64, range: RangeInclusive<f64>) -> Result<()> {
        if range.contains(&value) { Ok(()) } else { Err(error.with_value(value)) }
    }

    pub fn within(
        name: &'static str,
        value: f64,
        bounds: RangeInclusive<f64>,
        remedy: &'static str,
    ) -> Result<()> {
        range(Error::new(ErrorKind::BadValue, name, remedy), value, bounds)
    }

    pub fn length(name: &'static str, value: f64) -> Result<()> {
        let remedy = "give a positive length in metres, from 1e-12 to 1e6";
        range(Error::new(ErrorKind::BadDistance, name, remedy), value, 1e-12..=1e6)
    }

    pub fn length_or_zero(name: &'static str, value: f64) -> Result<()> {
        if value == 0.0 { Ok(()) } else { length(name, value) }
    }

    pub fn position(name: &'static str, values: &[f64]) -> Result<()> {
        let remedy = "give coordinates in metres, within 1e6 of the origin";
        values.iter().try_for_each(|&value| within(name, value, -1e6..=1e6, remedy))
    }

    pub fn energy(name: &'static str, value: f64) -> Result<()> {
        let remedy = "give a positive energy in joules, from 1e-22 to 1e-5 (1 MeV is 1.602e-13)";
        range(Error::new(ErrorKind::BadEnergy, name, remedy), value, 1e-22..=1e-5)
    }

    pub fn field(name: &'static str, value: f64) -> Result<()> {
        within(name, value, 0.0..=1e7, "give a field in tesla, from 0 to 1e7")
    }

    pub fn gain(name: &'static str, value: f64) -> Result<()> {
        within(name, value, 0.0..=1e20, "give the value that one particle adds, or 0")
    }

    pub fn envelope(value: f64) -> Result<()> {
        within("envelope", value, 0.0..=100.0, "give a sigma from 0 to 100")
    }

    pub fn depth(value: f64) -> Result<()> {
        let remedy = "give the depth of the field region along the beam";
        super::ensure(value != 0.0, ErrorKind::MissingDepth, "depth is missing", remedy)?;
        length("depth", value)
    }
}

#[cfg(test)]
mod tests {
    extern crate std;
    use super::Number;
    use std::string::ToString;

    #[test]
    fn numbers_keep_six_digits() {
        let cases = [
            (-2.0, "-2"),
            (0.0, "0"),
            (0.001_25, "0.00125"),
            (1_234.567_89, "1234.57"),
            (1.602e-13, "1.602e-13"),
            (9.999_999_9e30, "1e31"),
            (f64::NEG_INFINITY, "-infinity"),
        ];
        for (value, text) in cases {
            assert_eq!(Number(value).to_string(), text);
        }
    }
}
