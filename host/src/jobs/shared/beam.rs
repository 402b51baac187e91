//! The source, its spectrum, and the matter on the particles' way.

use crate::data::Data;
use crate::quantity::{length, list, number};
use crate::settings::*;
use crate::stopping::energy_unit;
use crate::words::amount;
use anyhow::{Context, Result, bail, ensure};
use pradkit_core::matter::Foil;
use pradkit_core::units::{EV, MEV};
use pradkit_core::{Array, AtField, Emission, Energies, Exposure, Lines, Setup, Source};

const EMISSIONS: Choices<Emission> = &[
    ("even", Emission::Even, "The undisturbed flux is even over the detector"),
    (
        "isotropic",
        Emission::Isotropic,
        "The source emits alike in all directions, so the flux falls as cos³θ",
    ),
];

pub fn foil(text: &str) -> Result<Foil, String> {
    crate::material::foil(text).map_err(|error| format!("{error:#}"))
}

settings! {
    pub struct Beam under "Set-up" {
        /// How the source's flux varies with the angle
        pub emission: Emission = choice("EMISSION", EMISSIONS).or("even"),
        /// The radius of a uniform spherical source
        source_radius: Option<f64> = value("LENGTH", length),
        /// The full width at half maximum of a Gaussian source
        source_fwhm: Option<f64> = value("LENGTH", length).conflicts("source-radius"),
        /// A foil in the beam, which slows and scatters it; it lies at the mid-plane unless it has a distance from the source; may be repeated
        pub foil: Vec<Foil> = repeated("MATERIAL,THICKNESS[,DISTANCE]", foil).kind(Kind::Material),
        /// The beam's axis, in the object's frame
        direction: [f64; 3] = value("X,Y,Z", list(number)).or("0,0,1"),
        /// The image's y axis, in that frame
        up: [f64; 3] = value("X,Y,Z", list(number)).or("0,1,0"),
    }
}

settings! {
    pub struct BeamSpectrum under "Set-up" {
        /// The particles' spectrum, as rows of MeV and the share of the signal; --energy is then only nominal
        spectrum: Option<Data> = file(),
    }
}

impl BeamSpectrum {
    pub fn lines(&self) -> Result<Option<Lines>> {
        let read = |data: &Data| read_spectrum(data).with_context(|| format!("--spectrum {data}"));
        self.spectrum.as_ref().map(read).transpose()
    }
}

fn read_spectrum(data: &Data) -> Result<Lines> {
    let mut columns = data.columns(None)?;
    // A first row with one bad cell would pass for the headings.
    let is_number =
        |name: &str| name.split_whitespace().last().is_some_and(|word| word.parse::<f64>().is_ok());
    if let Some((name, _)) = columns.iter().find(|column| is_number(&column.0)) {
        bail!("the row that holds {name:?} is neither two headings nor two numbers");
    }
    let is_energy = |name: &str| name.contains("energy") || name.contains("ev");
    if let [first, second] = &mut columns[..]
        && is_energy(&second.0)
        && !is_energy(&first.0)
    {
        std::mem::swap(first, second);
    }
    let [(heading, energies), (_, shares)] = &columns[..] else {
        bail!("it has {} columns, but needs two: MeV, and the share of the signal", columns.len())
    };
    let unit = energy_unit(heading)? * MEV;
    let mut rows: Vec<[f64; 2]> =
        energies.iter().zip(shares).map(|(energy, &share)| [energy * unit, share]).collect();
    if let Some([energy, share]) = rows.iter().find(|[_, share]| *share < 0.0 || share.is_nan()) {
        bail!(
            "its weight at {} is {share}, but a share of the signal cannot be negative or missing",
            amount(energy / EV, "eV")
        );
    }
    rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
    Ok(Lines::new(Array::new(rows.as_flattened(), &[rows.len(), 2])?)?)
}

impl Beam {
    pub fn source(&self) -> Source {
        match (self.source_radius, self.source_fwhm) {
            (Some(radius), _) if radius != 0.0 => Source::Sphere { radius },
            (_, Some(fwhm)) if fwhm != 0.0 => Source::Gaussian { fwhm },
            _ => Source::Point,
        }
    }

    pub fn exposure(&self, setup: Setup, lines: Option<Lines>) -> Exposure<'_> {
        let mut exposure = Exposure::new(setup);
        exposure.view.direction = self.direction;
        exposure.view.up = self.up;
        exposure.energies = lines.map_or(Energies::Single, Energies::Lines);
        exposure.source = self.source();
        exposure.emission = self.emission;
        exposure.foils = &self.foil;
        exposure
    }
}

/// The energy that stands for a spectrum, where none is given.
pub fn nominal(lines: Option<&Lines>) -> Option<f64> {
    lines.map(|lines| lines.iter().map(|[energy, share]| energy * share).sum())
}

/// The beam as it crosses the field, and notes on how it differs from what was stated.
pub fn at_field(exposure: &Exposure<'_>) -> Result<(AtField, Vec<String>)> {
    let sent = exposure.view.setup.beam.energy;
    let volts = |energy: f64| amount(energy / EV, "eV");
    if let Some(passage) = exposure.passage(sent)?.filter(|_| exposure.energies == Energies::Single)
    {
        ensure!(
            passage.energy > 0.0,
            "--foil stops these particles, whose range in it is {}",
            amount(passage.range, "m")
        );
    }
    let beam = exposure.at_field()?;
    let used = volts(beam.setup.beam.energy);
    let scatters = beam.passage.map(|passage| {
        format!(
            "The foil scatters by {}, which blurs the image by {}",
            amount(passage.angle, "rad"),
            amount(passage.blur, "m")
        )
    });
    let notes = match (beam.lines, beam.passage.zip(scatters)) {
        (Some(_), foil) => {
            let mean = format!("At the field, its spectrum is deflected on average as {used} is.");
            foil.map(|(_, scatters)| scatters + ".").into_iter().chain([mean]).collect()
        }
        (_, Some((passage, scatters))) => {
            let place = match passage.energy_at_field {
                energy if energy == passage.energy => "before",
                energy if energy == sent => "behind",
                _ => "within",
            };
            vec![format!(
                "{scatters}, and slows the beam from {} to {}. It lies {place} the field, so the field is found for {used}.",
                volts(sent),
                volts(passage.energy)
            )]
        }
        _ => Vec::new(),
    };
    Ok((beam, notes))
}
