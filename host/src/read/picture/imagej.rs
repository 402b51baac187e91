//! What ImageJ writes in a TIFF's description.

use crate::quantity;
use anyhow::{Context, Result, bail};

/// A function of some coefficients and a stored value.
type Curve = fn(&[f64], f64) -> f64;

pub struct Description<'a>(&'a str);

impl<'a> Description<'a> {
    pub fn new(text: &'a str) -> Option<Self> {
        text.starts_with("ImageJ=").then_some(Self(text))
    }

    fn get(&self, key: &str) -> Option<&'a str> {
        self.0
            .lines()
            .find_map(|line| line.strip_prefix(key)?.strip_prefix('='))
            .map(|value| value.trim_matches([' ', '\0']))
    }

    /// The pages of a stack.
    pub fn images(&self) -> usize {
        self.get("images").and_then(|count| count.parse().ok()).unwrap_or(1)
    }

    /// The unit of the resolution along x and y, in metres.
    pub fn units(&self) -> Option<[f64; 2]> {
        let unit = |key: &str| {
            quantity::length_unit(&self.get(key)?.replace("\\u00B5", "u").replace('\u{fffd}', "u"))
        };
        unit("unit").map(|along| [along, unit("yunit").unwrap_or(along)])
    }

    /// The curve from stored values to true ones, if there is one.
    pub fn calibration(&self) -> Result<Option<impl Fn(f64) -> f64 + use<>>> {
        // The numbers are those of ImageJ's curve fitter. 20 is no calibration.
        let Some(kind) = self.get("cf").filter(|&kind| kind != "20") else { return Ok(None) };
        let (count, curve): (usize, Curve) = match kind.parse::<usize>() {
            Ok(degree @ 0..=3) => {
                (degree + 2, |c, x| c.iter().rev().fold(0.0, |sum, term| sum * x + term))
            }
            Ok(4) => (2, |c, x| c[0] * (c[1] * x).exp()),
            Ok(5) => (2, |c, x| c[0] * x.powf(c[1])),
            _ => bail!(
                "ImageJ has calibrated it by its curve {kind:?}, which is not supported; convert it there to 32 bits, which applies the curve"
            ),
        };
        let term = |index: usize| {
            self.get(&format!("c{index}"))
                .and_then(|text| text.parse().ok())
                .with_context(|| format!("ImageJ's calibration lacks c{index}"))
        };
        let terms = (0..count).map(term).collect::<Result<Vec<f64>>>()?;
        Ok(Some(move |stored| curve(&terms, stored)))
    }
}
