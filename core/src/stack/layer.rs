//! The layers of a stack.

use crate::error::{Result, check};
use crate::matter::{Foil, Material};
use crate::setup::units::UM;

/// The most layers in a stack.
pub const MAX_LAYERS: usize = 128;

/// The active layer of radiochromic film, roughly: its formula, and its density in kg/m³.
const ACTIVE: (&str, f64) = ("C28H57O13", 1200.0);
/// Each film's names, and its polyester in front, its active layer and its polyester behind, in µm.
const FILMS: [(&[&str], [f64; 3]); 3] = [
    (&["HD-V2", "HDV2"], [0.0, 12.0, 97.0]),
    (&["EBT3", "EBT-3"], [125.0, 28.0, 125.0]),
    (&["EBT-XD", "EBTXD"], [125.0, 25.0, 125.0]),
];

/// What a layer records.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Nothing.
    #[default]
    Filter,
    /// The energy that it absorbs.
    Film,
    /// A track for each particle that arrives with 0.5 to 8 MeV for each proton's mass, as CR-39 does.
    Tracks,
}

/// One sheet of a stack.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// What it records.
    pub kind: Kind,
    /// Its material and thickness; of a film, those of its active layer.
    pub body: Foil,
    /// The polyester before the body and behind it, in metres.
    pub base: [f64; 2],
}

impl Layer {
    /// A plain sheet, of a thickness in metres.
    pub const fn new(kind: Kind, material: Material, thickness: f64) -> Self {
        Self { kind, body: Foil::new(material, thickness), base: [0.0; 2] }
    }

    /// The names of the films that [`Self::film`] knows.
    pub fn films() -> impl Iterator<Item = &'static str> {
        FILMS.iter().map(|film| film.0[0])
    }

    /// A radiochromic film by its name, with any bare active layer towards the source.
    pub fn film(name: &str) -> Option<Self> {
        let (_, [front, active, back]) =
            FILMS.iter().find(|film| film.0.iter().any(|own| own.eq_ignore_ascii_case(name)))?;
        let material = Material::from_formula(ACTIVE.0)
            .and_then(|material| material.with_density(ACTIVE.1))
            .ok()?;
        Some(Self { base: [front * UM, back * UM], ..Self::new(Kind::Film, material, active * UM) })
    }

    pub(super) fn validate(&self) -> Result<()> {
        self.base.iter().try_for_each(|&base| check::length_or_zero("base", base))?;
        self.body.path().map(drop)
    }
}
