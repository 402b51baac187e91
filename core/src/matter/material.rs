//! Materials, by name or by formula.

use super::bethe;
use super::elements::ELEMENTS;
use super::pstar::{ENERGIES, POINTS, STOPPING};
use super::scattering::Scatterers;
use crate::array::Array;
use crate::error::{Error, ErrorKind, Result, check, ensure};
use crate::setup::units::MEV;
use libm::{exp, log};

/// The least and the greatest energy of a proton in matter, in joules.
pub const LOWEST: f64 = 0.1 * MEV;
/// See [`LOWEST`].
pub const HIGHEST: f64 = 250.0 * MEV;

/// From MeV cm²/g to J m²/kg.
const MASS_STOPPING: f64 = 0.1 * MEV;
/// The mean excitation energies of the tabulated materials, in eV.
const EXCITATIONS: [f64; 9] = [68.7, 75.0, 78.7, 79.6, 166.0, 286.0, 322.0, 727.0, 790.0];
const TABULATED: [&str; 9] =
    ["polystyrene", "water", "mylar", "kapton", "aluminium", "iron", "copper", "tungsten", "gold"];
/// Each compound's name, formula and density in g/cm³.
const COMPOUNDS: [(&str, &str, f64); 10] = [
    ("polystyrene", "C8H8", 1.06),
    ("water", "H2O", 1.0),
    ("mylar", "C10H8O4", 1.4),
    ("kapton", "C22H10N2O5", 1.42),
    ("cr-39", "C12H18O7", 1.31),
    ("polyethylene", "C2H4", 0.94),
    ("parylene", "C8H8", 1.11),
    ("pmma", "C5H8O2", 1.19),
    ("quartz", "SiO2", 2.2),
    ("air", "N1.562O0.42Ar0.0093", 1.205e-3),
];
const ALIASES: [(&str, &str); 5] = [
    ("aluminum", "aluminium"),
    ("polyester", "mylar"),
    ("polyimide", "kapton"),
    ("cr39", "cr-39"),
    ("cesium", "caesium"),
];

/// A cold solid, liquid or gas.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Material {
    /// In kg/m³; 0 for a formula that has been given none.
    density: f64,
    /// Moles of electrons, and of atoms, in a gram.
    pub(super) electrons: f64,
    pub(super) atoms: f64,
    pub(super) scatterers: Scatterers,
    /// For protons at PSTAR's energies, in MeV cm²/g, up to the `highest` of them in MeV.
    pub(super) stopping: [f32; POINTS],
    pub(super) highest: f64,
}

/// Calls `visit` with each element's index and count, if the text is a formula such as C12H18O7.
fn parse(mut formula: &str, mut visit: impl FnMut(usize, f64)) -> Option<()> {
    formula.is_ascii().then_some(())?;
    loop {
        let (symbol, rest) = formula
            .split_at(1 + formula.get(1..)?.bytes().take_while(u8::is_ascii_lowercase).count());
        let (digits, rest) = rest.split_at(
            rest.bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b'.').count(),
        );
        let count = if digits.is_empty() {
            1.0
        } else {
            digits.parse().ok().filter(|count| (1e-9..1e9).contains(count))?
        };
        visit(ELEMENTS.iter().position(|element| element.0 == symbol)?, count);
        if rest.is_empty() {
            return Some(());
        }
        formula = rest;
    }
}

/// Interpolates between rising places, as a power law.
fn power_law(count: usize, point: impl Fn(usize) -> [f64; 2], place: f64) -> f64 {
    let above = (1..count - 1).find(|&at| point(at)[0] >= place).unwrap_or(count - 1);
    let [low, high] = [above - 1, above].map(point);
    low[1] * exp(log(high[1] / low[1]) * log(place / low[0]) / log(high[0] / low[0]))
}

/// An element's stopping power. Where Bethe's formula fails, it goes on with the shape that the
/// tabulated materials of the nearest excitation energies have.
fn element_stopping(index: usize, point: usize) -> f64 {
    let ((_, _, weight, excitation, _), mev) = (ELEMENTS[index], f64::from(ENERGIES[point]));
    let fast = bethe::stopping(
        mev.max(bethe::SLOWEST),
        (index + 1) as f64,
        weight.into(),
        excitation.into(),
    );
    let joint = ENERGIES.partition_point(|&mev| f64::from(mev) < bethe::SLOWEST);
    let shape = |at: usize| {
        [EXCITATIONS[at], f64::from(STOPPING[at][point.min(joint)] / STOPPING[at][joint])]
    };
    fast * power_law(
        EXCITATIONS.len(),
        shape,
        f64::from(excitation).clamp(EXCITATIONS[0], EXCITATIONS[8]),
    )
}

impl Material {
    /// The names that are known, besides those of the elements.
    pub fn compounds() -> impl Iterator<Item = &'static str> {
        COMPOUNDS.iter().map(|compound| compound.0)
    }

    /// An element's name or symbol, one of the [`compounds`](Self::compounds), or a formula, which
    /// then needs a density. PSTAR's table is used where there is one, and Bethe's formula otherwise.
    pub fn named(name: &str) -> Result<Self> {
        let name = ALIASES
            .iter()
            .find(|alias| alias.0.eq_ignore_ascii_case(name))
            .map_or(name, |alias| alias.1);
        let elements = ELEMENTS.iter().map(|element| (element.1, element.0, f64::from(element.4)));
        let is_it = |&(own, formula, _): &(&str, &str, f64)| {
            own.eq_ignore_ascii_case(name) || (formula == name && name.len() <= 2)
        };
        let Some((name, formula, density)) = elements.chain(COMPOUNDS).find(is_it) else {
            return Self::from_formula(name);
        };
        let own = Self::from_formula(formula)?;
        let table = TABULATED.iter().position(|&tabulated| tabulated == name);
        Ok(Self {
            density: 1e3 * density,
            stopping: table.map_or(own.stopping, |at| STOPPING[at]),
            ..own
        })
    }

    /// A formula such as `C12H18O7`, always by Bethe's formula and Bragg's rule, and with no density.
    pub fn from_formula(formula: &str) -> Result<Self> {
        let (mut mass, mut electrons, mut atoms) = (0.0, 0.0, 0.0);
        let mut scatterers = Scatterers::default();
        let mut stopping = [0.0; POINTS];
        let known = parse(formula, |index, count| {
            let (number, weight) = ((index + 1) as f64, f64::from(ELEMENTS[index].2));
            mass += count * weight;
            electrons += count * number;
            atoms += count;
            scatterers.add(number, count);
            stopping
                .iter_mut()
                .enumerate()
                .for_each(|(point, sum)| *sum += count * weight * element_stopping(index, point));
        });
        let remedy = "name an element, a formula such as C2H4, or polystyrene, water, mylar, kapton, cr-39, polyethylene, parylene, pmma, quartz or air";
        known.ok_or(Error::new(ErrorKind::BadValue, "material", remedy))?;
        let stopping = stopping.map(|sum| (sum / mass) as f32);
        Ok(Self {
            density: 0.0,
            electrons: electrons / mass,
            atoms: atoms / mass,
            scatterers: scatterers.per_gram(mass),
            stopping,
            highest: HIGHEST / MEV,
        })
    }

    /// The same at another density, in kg/m³.
    pub fn with_density(self, density: f64) -> Result<Self> {
        check::within("density", density, 1e-9..=1e7, "give kg a cubic metre, from 1e-9 to 1e7")?;
        Ok(Self { density, ..self })
    }

    /// The same with the caller's stopping powers for protons, `[n][2]`: rising energies in joules,
    /// and J m²/kg. Below the table, its own are scaled to meet it. Above it, particles are refused.
    pub fn with_table(mut self, table: Array<'_>) -> Result<Self> {
        let (table, rows) = table.table("stopping_table", 2)?;
        let point = |row: usize| [table.get(&[row, 0]) / MEV, table.get(&[row, 1]) / MASS_STOPPING];
        let remedy = "give 2 to 10000 rows of rising energies, from under 10 MeV, and stopping powers of 0.1 to 1e5 MeV cm2/g";
        let is_sound = |row: usize| {
            (1e-6..1e6).contains(&point(row)[0])
                && (0.1..=1e5).contains(&point(row)[1])
                && (row == 0 || point(row - 1)[0] < point(row)[0])
        };
        let spans = (2..=10_000).contains(&rows)
            && (0..rows).all(is_sound)
            && point(0)[0] < 10.0
            && point(rows - 1)[0] > 0.2;
        ensure(spans, ErrorKind::BadValue, "stopping_table", remedy)?;
        let ([first, level], last) = (point(0), point(rows - 1));
        let factor = level / self.proton_stopping(first);
        for (value, mev) in self.stopping.iter_mut().zip(ENERGIES.map(f64::from)) {
            *value = if mev < first {
                factor * f64::from(*value)
            } else {
                power_law(rows, point, mev.min(1.3 * last[0])).clamp(0.1, 1e5)
            } as f32;
        }
        Ok(Self { highest: self.highest.min(last[0]), ..self })
    }

    /// In kg/m³.
    pub fn density(&self) -> Result<f64> {
        ensure(
            self.density > 0.0,
            ErrorKind::BadValue,
            "density",
            "a material that is given by its formula needs one",
        )
        .map(|()| self.density)
    }

    pub(super) fn proton_stopping(&self, mev: f64) -> f64 {
        power_law(POINTS, |at| [ENERGIES[at].into(), self.stopping[at].into()], mev)
    }
}
