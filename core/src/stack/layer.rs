//! The layers of a stack.

use crate::error::{Result, check};
use crate::matter::{Foil, Material};
use crate::setup::units::UM;

/// The most layers in a stack.
pub const MAX_LAYERS: usize = 128;

/// An active layer's formula, and its density in kg/m³.
type Active = (&'static str, f64);
const HIGH_DOSE: Active = ("H56.8C29.1O7.1N6.9", 1080.0);
const LOW_DOSE: Active = ("C28H57O13", 1200.0);

struct Film {
    names: [&'static str; 2],
    active: Active,
    /// Its polyester in front, its active layer and its polyester behind, in µm. Gelatine and
    /// adhesive count as the polyester that weighs as much.
    microns: [f64; 3],
    /// Whether a second source bears those out.
    is_checked: bool,
}

const fn film(names: [&'static str; 2], active: Active, microns: [f64; 3]) -> Film {
    Film { names, active, microns, is_checked: true }
}

const FILMS: [Film; 7] = [
    film(["HD-V2", "HDV2"], HIGH_DOSE, [0.0, 12.0, 97.0]),
    film(["EBT3", "EBT-3"], LOW_DOSE, [125.0, 28.0, 125.0]),
    film(["EBT-XD", "EBTXD"], LOW_DOSE, [125.0, 25.0, 125.0]),
    film(["HD-810", "HD810"], HIGH_DOSE, [0.64, 6.5, 97.0]),
    film(["EBT2", "EBT-2"], LOW_DOSE, [75.7, 30.0, 175.0]),
    Film { is_checked: false, ..film(["MD-V3", "MDV3"], HIGH_DOSE, [125.0, 10.0, 125.0]) },
    Film { is_checked: false, ..film(["EBT4", "EBT-4"], LOW_DOSE, [125.0, 28.0, 125.0]) },
];

fn named(name: &str) -> Option<&'static Film> {
    FILMS.iter().find(|film| film.names.iter().any(|own| own.eq_ignore_ascii_case(name)))
}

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
        FILMS.iter().map(|film| film.names[0])
    }

    /// Whether this names a film whose thicknesses could not be checked against a source.
    pub fn is_unchecked(name: &str) -> bool {
        named(name).is_some_and(|film| !film.is_checked)
    }

    /// A radiochromic film by its name, with any bare active layer towards the source.
    pub fn film(name: &str) -> Option<Self> {
        let &Film { active: (formula, density), microns: [front, active, back], .. } = named(name)?;
        let material = Material::from_formula(formula).ok()?.with_density(density).ok()?;
        Some(Self { base: [front * UM, back * UM], ..Self::new(Kind::Film, material, active * UM) })
    }

    pub(super) fn validate(&self) -> Result<()> {
        self.base.iter().try_for_each(|&base| check::length_or_zero("base", base))?;
        self.body.path().map(drop)
    }
}
