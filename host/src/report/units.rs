//! The units in which results are written.

use pradkit_core::units::{CM, GAUSS, GAUSS_CM, SPEED_OF_LIGHT, STATVOLT};

/// A unit's name, and its value in SI.
type Unit = (&'static str, f64);

pub struct Units {
    /// The start of the field's file names.
    pub letter: char,
    /// Of the path-integrated field, and of the current or the charge that causes it.
    pub field: Unit,
    pub source: Unit,
    pub source_stem: &'static str,
    pub strength: Unit,
    pub spectrum: Unit,
    pub cgs: bool,
}

impl Units {
    /// Those of a magnetic field, in SI.
    pub const SI: Self = Self::new(false, false);

    pub const fn new(electric: bool, cgs: bool) -> Self {
        let statcoulomb = 0.1 / SPEED_OF_LIGHT;
        let (field, source) = match (electric, cgs) {
            (false, false) => (("T·m", 1.0), ("A/m", 1.0)),
            (false, true) => (("G·cm", GAUSS_CM), ("statA/cm", statcoulomb / CM)),
            (true, false) => (("V", 1.0), ("C/m²", 1.0)),
            (true, true) => (("statV", STATVOLT), ("statC/cm²", statcoulomb / (CM * CM))),
        };
        let (strength, spectrum) = if cgs {
            (("G", GAUSS), ("G²·cm", GAUSS * GAUSS_CM))
        } else {
            (("T", 1.0), ("T²·m", 1.0))
        };
        let (letter, source_stem) = if electric { ('e', "charge") } else { ('b', "current") };
        Self { letter, field, source, source_stem, strength, spectrum, cgs }
    }

    /// The ending of a key that holds a path-integrated field.
    pub fn key(&self) -> &'static str {
        if self.letter == 'b' { "tesla_m" } else { "volt" }
    }

    /// The names of the units of length and of field in a table's headings, and the first in metres.
    pub fn labels(&self) -> (&'static str, &'static str, f64) {
        if self.cgs { ("cm", "G", CM) } else { ("m", "T", 1.0) }
    }
}
