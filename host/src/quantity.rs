//! Values of flags: numbers with units, counts and lists.

use pradkit_core::Species;
use pradkit_core::units::{ELEMENTARY_CHARGE, EV, GAUSS, MEV, STATVOLT};
use std::f64::consts::PI;

type Parsed<T> = Result<T, String>;
type Units<'a> = &'a [(&'a str, f64)];

pub const ATOMIC_MASS: f64 = 1.660_539_066_60e-27;

/// Drops the rounding error of a conversion, so that 1.4cm is 0.014.
pub fn tidy(value: f64) -> f64 {
    format!("{value:.14e}").parse().unwrap_or(value)
}

/// Other ways to write a unit, in lower case.
const SPELLINGS: [(&str, &str); 12] = [
    ("m", "metre meter"),
    ("cm", "centimetre centimeter"),
    ("mm", "millimetre millimeter"),
    ("um", "micron micrometre micrometer mum"),
    ("nm", "nanometre nanometer"),
    ("in", "inch inche"),
    ("T", "tesla"),
    ("G", "gauss"),
    ("kG", "kilogauss kgauss"),
    ("MG", "megagauss"),
    ("deg", "° degree"),
    ("rad", "radian"),
];
const LENGTHS: Units<'static> =
    &[("m", 1.0), ("cm", 1e-2), ("mm", 1e-3), ("um", 1e-6), ("nm", 1e-9), ("in", 0.0254)];
const COMMA: &str =
    "a comma parts the values of a list, so write a decimal with a point, as in 14.7";

fn unit(name: &str, units: Units<'_>) -> Option<f64> {
    let mut name = name
        .replace(['µ', 'μ'], "u")
        .replace('³', "3")
        .replace('⁻', "-")
        .replace('¹', "1")
        .replace([' ', '^'], "");
    if let Some(base) = name.strip_suffix("-3") {
        name = format!("/{base}3");
    } else if let Some(base) = name.strip_suffix("-1").or(name.strip_prefix("rad/")) {
        name = format!("/{base}");
    }
    let word = name.to_lowercase();
    let spells = |symbol: &str| {
        SPELLINGS.iter().any(|(own, others)| {
            *own == symbol
                && others.split(' ').any(|other| {
                    word.strip_prefix(other).is_some_and(|rest| matches!(rest, "" | "s"))
                })
        })
    };
    // Case matters in a prefix, but nobody images with millielectronvolts unless they say so.
    let is_volts = |symbol: &str| {
        symbol.ends_with("eV") && symbol.eq_ignore_ascii_case(&name) && name != "meV"
    };
    units
        .iter()
        .find(|(symbol, _)| *symbol == name || spells(symbol) || is_volts(symbol))
        .map(|unit| unit.1)
}

/// The metres in a unit of length.
pub fn length_unit(name: &str) -> Option<f64> {
    unit(name, LENGTHS)
}

fn quantity(text: &str, units: Units<'_>, example: &str) -> Parsed<f64> {
    let names = units.iter().map(|unit| unit.0).collect::<Vec<_>>().join(", ");
    let advice = format!("as in {example}; the units are {names}");
    let text = text.trim().replace('−', "-");
    let parsed =
        fast_float2::parse_partial::<f64, _>(&text).ok().filter(|(value, _)| value.is_finite());
    let (value, length) = parsed.ok_or(format!("give a number and its unit, {advice}"))?;
    match text[length..].trim() {
        "" => Err(format!("the number needs its unit, {advice}")),
        name if name.starts_with(',') => Err(COMMA.into()),
        name => unit(name, units)
            .map(|unit| tidy(value * unit))
            .ok_or(format!("{name:?} is no unit of this quantity; write it {advice}")),
    }
}

pub fn length(text: &str) -> Parsed<f64> {
    quantity(text, LENGTHS, "1.4cm")
}

/// A length, or `inf`. A quantity from Python keeps its unit after that.
pub fn source_distance(text: &str) -> Parsed<f64> {
    let word = text.trim().trim_start_matches('+').to_lowercase();
    let rest = ["infinity", "inf", "∞"].into_iter().find_map(|name| word.strip_prefix(name));
    if rest.is_some_and(|unit| unit.is_empty() || length_unit(unit).is_some()) {
        return Ok(f64::INFINITY);
    }
    length(text)
}

pub fn energy(text: &str) -> Parsed<f64> {
    quantity(
        text,
        &[("eV", EV), ("keV", 1e3 * EV), ("MeV", MEV), ("GeV", 1e3 * MEV), ("J", 1.0)],
        "14.7MeV",
    )
}

pub fn magnetic(text: &str) -> Parsed<f64> {
    quantity(
        text,
        &[("T", 1.0), ("mT", 1e-3), ("kT", 1e3), ("G", GAUSS), ("kG", 0.1), ("MG", 100.0)],
        "10kG",
    )
}

pub fn electric(text: &str) -> Parsed<f64> {
    let units = [
        ("V/m", 1.0),
        ("kV/m", 1e3),
        ("MV/m", 1e6),
        ("GV/m", 1e9),
        ("V/cm", 1e2),
        ("kV/cm", 1e5),
        ("statV/cm", 1e2 * STATVOLT),
    ];
    quantity(text, &units, "50MV/m")
}

pub fn current(text: &str) -> Parsed<f64> {
    quantity(text, &[("A", 1.0), ("mA", 1e-3), ("kA", 1e3), ("MA", 1e6)], "10kA")
}

pub fn charge(text: &str) -> Parsed<f64> {
    quantity(text, &[("C", 1.0), ("mC", 1e-3), ("uC", 1e-6), ("nC", 1e-9), ("pC", 1e-12)], "-3nC")
}

pub fn angle(text: &str) -> Parsed<f64> {
    quantity(text, &[("rad", 1.0), ("mrad", 1e-3), ("deg", PI / 180.0)], "15deg")
}

pub fn time(text: &str) -> Parsed<f64> {
    quantity(
        text,
        &[("s", 1.0), ("ms", 1e-3), ("us", 1e-6), ("ns", 1e-9), ("ps", 1e-12), ("fs", 1e-15)],
        "2ns",
    )
}

pub fn speed(text: &str) -> Parsed<f64> {
    let light = pradkit_core::units::SPEED_OF_LIGHT;
    quantity(
        text,
        &[("m/s", 1.0), ("cm/s", 1e-2), ("km/s", 1e3), ("mm/ns", 1e6), ("c", light)],
        "5e7m/s",
    )
}

/// In kg/m³.
pub fn mass_density(text: &str) -> Parsed<f64> {
    quantity(text, &[("kg/m3", 1.0), ("g/cm3", 1e3), ("mg/cm3", 1.0), ("g/cc", 1e3)], "1.3g/cm3")
}

pub fn density(text: &str) -> Parsed<f64> {
    quantity(text, &[("/m3", 1.0), ("/cm3", 1e6)], "1e20/cm3")
}

/// In radians a metre.
pub fn wavenumber(text: &str) -> Parsed<f64> {
    quantity(text, &[("/m", 1.0), ("/cm", 1e2), ("/mm", 1e3), ("/um", 1e6)], "18.8/mm")
}

/// A plain number, or a fraction such as 11/3.
pub fn number(text: &str) -> Parsed<f64> {
    let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
    let value = top
        .trim()
        .parse::<f64>()
        .ok()
        .zip(bottom.trim().parse::<f64>().ok())
        .map(|(top, bottom)| top / bottom);
    value
        .filter(|value| value.is_finite())
        .ok_or(if text.contains(',') { COMMA } else { "give a number with no unit" }.into())
}

/// A share such as 5% or 0.05.
pub fn share(text: &str) -> Parsed<f64> {
    let value = text
        .trim()
        .strip_suffix('%')
        .map_or_else(|| number(text), |text| number(text).map(|value| value / 100.0));
    value
        .ok()
        .filter(|value| (0.0..=1.0).contains(value))
        .ok_or("give a share up to 100%, as in 5% or 0.05".into())
}

/// A whole number from 1, such as 3e7.
pub fn count(text: &str) -> Parsed<u64> {
    let value = number(&text.replace('_', ""))
        .ok()
        .filter(|value| value.fract() == 0.0 && (1.0..=1e15).contains(value));
    value.map(|value| value as u64).ok_or("give a whole number from 1 to 1e15".into())
}

/// Values with commas between them.
pub fn values<T>(item: fn(&str) -> Parsed<T>, text: &str) -> Parsed<Vec<T>> {
    let parts: Vec<&str> = text.split(',').collect();
    let is_digit = |letter: char| letter.is_ascii_digit();
    let is_decimal = |at: usize| {
        parts[at].trim_start_matches(['-', ' ']).chars().all(is_digit)
            && parts.get(at + 1).is_some_and(|next| next.starts_with(is_digit))
    };
    (0..parts.len())
        .map(|at| {
            item(parts[at]).map_err(|cause| {
                if is_decimal(at) {
                    format!("{COMMA}, and give each value its unit")
                } else {
                    cause
                }
            })
        })
        .collect()
}

/// Exactly `N` of them.
pub fn list<T, const N: usize>(
    item: fn(&str) -> Parsed<T>,
) -> impl Fn(&str) -> Parsed<[T; N]> + Clone {
    move |text| {
        values(item, text)?.try_into().map_err(|_| format!("give {N} values, separated by commas"))
    }
}

/// One value for all `N`, or a list of them.
pub fn sides<T: Copy, const N: usize>(
    item: fn(&str) -> Parsed<T>,
) -> impl Fn(&str) -> Parsed<[T; N]> + Clone {
    move |text| {
        if text.contains(',') { list(item)(text) } else { item(text).map(|value| [value; N]) }
    }
}

/// A field and a length, as in 10T,100um.
pub fn structure(text: &str) -> Parsed<[f64; 2]> {
    let (strength, width) =
        text.split_once(',').ok_or("give a field and a length, as in 10T,100um")?;
    Ok([magnetic(strength)?, length(width)?])
}

/// The first column and row, and those after the last.
#[derive(Clone, Copy, Debug)]
pub struct Rectangle {
    pub columns: [usize; 2],
    pub rows: [usize; 2],
}

pub fn rectangle(text: &str) -> Parsed<Rectangle> {
    let range = |text: &str| {
        let ends = text
            .split_once(':')
            .and_then(|(from, to)| from.trim().parse().ok().zip(to.trim().parse().ok()));
        ends.filter(|(from, to)| from < to).map(<[usize; 2]>::from).ok_or(String::new())
    };
    let [columns, rows] = list(range)(text)
        .map_err(|_| "give the columns and then the rows, from 0, as in 10:110,20:120")?;
    Ok(Rectangle { columns, rows })
}

/// Each species' names, with no blanks, hyphens or carets.
const SPECIES: [(&[&str], Species); 5] = [
    (
        &["proton", "p", "p+", "p1+", "h", "h+", "h1+", "h11+", "1h", "1h+", "hydrogen", "protium"],
        Species::PROTON,
    ),
    (&["electron", "e", "e1", "beta"], Species::ELECTRON),
    (&["deuteron", "d", "d+", "d1+", "h21+", "2h", "2h+", "deuterium"], Species::DEUTERON),
    (&["triton", "t", "t+", "t1+", "h31+", "3h", "3h+", "tritium"], Species::TRITON),
    (
        &[
            "alpha",
            "α",
            "alphaparticle",
            "he++",
            "he2+",
            "he4",
            "he42+",
            "he4++",
            "4he",
            "4he2+",
            "4he++",
            "helium",
            "helium4",
        ],
        Species::ALPHA,
    ),
];

pub fn species(text: &str) -> Parsed<Species> {
    let name = text.to_lowercase().replace([' ', '-', '^', '_'], "");
    let is_anion = text.trim().ends_with('-') && !name.starts_with('e');
    if let Some((_, species)) =
        SPECIES.iter().find(|(names, _)| !is_anion && names.contains(&name.trim_end_matches('s')))
    {
        return Ok(*species);
    }
    let advice = "name a proton, electron, deuteron, triton or alpha, or give a charge and a mass as in 6e,12u";
    let (charge, mass) = text.split_once(',').ok_or(advice)?;
    Ok(Species {
        charge: quantity(charge, &[("e", ELEMENTARY_CHARGE), ("C", 1.0)], "6e")?,
        mass: quantity(mass, &[("u", ATOMIC_MASS), ("kg", 1.0)], "12u")?,
    })
}

pub fn species_name(species: Species) -> &'static str {
    let near = |a: f64, b: f64| (a / b - 1.0).abs() < 1e-3;
    let known = SPECIES
        .iter()
        .find(|(_, known)| near(species.charge, known.charge) && near(species.mass, known.mass));
    known.map_or("particle", |(names, _)| names[0])
}

pub fn positive_length(text: &str) -> Parsed<f64> {
    length(text)
        .and_then(|value| if value > 0.0 { Ok(value) } else { Err("it must be positive".into()) })
}
