//! How one image was taken. The simulator and every inverse start from this.

use crate::array::workspace::{Arena, Need};
use crate::array::{Array, ArrayMut, Frame};
use crate::error::{Error, ErrorKind, Result, check, ensure};
use crate::matter::{Foil, Passage};
use crate::numeric::Precision;
use crate::setup::{Aperture, Energies, Images, Lines, MAX_LINES, Setup, Source, Viewpoint};
use heapless::Vec;

/// The most foils in a beam.
pub const MAX_FOILS: usize = 8;

/// How the source's flux varies with the angle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Emission {
    /// The undisturbed flux is even over the detector.
    #[default]
    Even,
    /// The source emits alike in all directions, so the flux falls as cos³θ.
    Isotropic,
}

/// A view, the particles' energies, their source, and the matter on their way.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Exposure<'a> {
    /// The geometry, and how it lies in the object's frame.
    pub view: Viewpoint,
    /// One energy, or a spectrum.
    pub energies: Energies,
    /// The source's size.
    pub source: Source,
    /// How its flux varies with the angle.
    pub emission: Emission,
    /// Sheets of matter across the beam, in any order.
    pub foils: &'a [Foil],
    /// A pinhole, an edge or a mesh in the beam.
    pub aperture: Option<Aperture>,
}

/// An exposure's beam as it crosses the field.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AtField {
    /// The set-up, with the one energy that is deflected as the beam is on average.
    pub setup: Setup,
    /// The spectrum there, unless it is one line.
    pub lines: Option<Lines>,
    /// A source that blurs as much as the true one and the foils do together.
    pub source: Source,
    /// What the foils do together, to a particle of the mean energy.
    pub passage: Option<Passage>,
}

const STOPPED: Error = Error::new(
    ErrorKind::BadEnergy,
    "foil",
    "it stops these particles; check its thickness and their energy",
);

/// The energy whose 1/p is the mean of the lines'.
fn mean_energy(setup: &Setup, lines: &Lines) -> f64 {
    let species = setup.beam.species;
    let slowness = lines.iter().map(|[energy, share]| share / species.reduced_momentum(energy));
    species.energy_at(1.0 / slowness.sum::<f64>())
}

impl Exposure<'_> {
    /// A point source of one energy on the −z axis, with nothing but the field in its way.
    pub const fn new(setup: Setup) -> Self {
        Self {
            view: Viewpoint::new(setup),
            energies: Energies::Single,
            source: Source::Point,
            emission: Emission::Even,
            foils: &[],
            aperture: None,
        }
    }

    /// Refuses values that are not physical.
    pub fn validate(&self) -> Result<()> {
        self.view.validate()?;
        self.energies.validate(self.view.setup.beam.energy)?;
        self.source.validate()?;
        self.aperture.map(|aperture| aperture.depth(&self.view.setup)).transpose()?;
        ensure(self.foils.len() <= MAX_FOILS, ErrorKind::TooLarge, "foils", "give at most 8")
    }

    /// What the foils, if there are any, do together to a particle of this `energy`.
    pub fn passage(&self, energy: f64) -> Result<Option<Passage>> {
        self.validate()?;
        let mut setup = self.view.setup;
        let placed = self.foils.iter().map(|foil| Ok((foil.depth(&setup)?, foil)));
        let mut foils = placed.collect::<Result<Vec<_, MAX_FOILS>>>()?;
        foils.sort_unstable_by(|first, second| first.0.total_cmp(&second.0));
        let mut whole: Option<Passage> = None;
        for (_, foil) in foils {
            setup.beam.energy = whole.map_or(energy, |before| before.energy);
            if setup.beam.energy > 0.0 {
                let own = foil.passage(&setup)?;
                whole = Some(whole.map_or(own, |before| before.then(&own)));
            }
        }
        Ok(whole)
    }

    /// The beam as it crosses the field. It is an error if the foils stop all of it.
    pub fn at_field(&self) -> Result<AtField> {
        self.validate()?;
        let mut setup = self.view.setup;
        let mut rows = Vec::<_, MAX_LINES>::new();
        let mut lines = self.energies.lines(setup.beam.energy);
        if let Some(sent) = lines {
            let mut passed = Vec::<_, MAX_LINES>::new();
            for [energy, share] in sent.iter() {
                let there = self.passage(energy)?.map_or(energy, |own| own.energy_at_field);
                let share = if there > 0.0 { share } else { 0.0 };
                passed.extend([[energy, share]]);
                rows.extend([[there, share]]);
            }
            setup.beam.energy =
                mean_energy(&setup, &Lines::gather(passed.iter().copied()).ok_or(STOPPED)?);
            lines = Lines::gather(rows.iter().copied());
        }
        let passage = self.passage(setup.beam.energy)?;
        let source = passage.map_or(self.source, |passage| passage.widen(&setup, self.source));
        setup.beam.energy = match (&lines, passage) {
            (Some(lines), _) => mean_energy(&setup, lines),
            (_, Some(passage)) => passage.energy_at_field,
            _ => setup.beam.energy,
        };
        (setup.beam.energy > 0.0)
            .then_some(AtField { setup, lines, source, passage })
            .ok_or(STOPPED)
    }
}

/// An exposure, and what it recorded.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Radiograph<'a> {
    /// How it was taken.
    pub exposure: Exposure<'a>,
    /// The counts, with any reference and mask.
    pub images: Images<'a>,
    /// The image's value for one particle; 0 if unknown.
    pub gain: f64,
    /// The same for a reference that has noise of its own.
    pub reference_gain: f64,
    /// The share of the pixels that were beyond a calibration's range.
    pub clipped_share: f64,
}

impl<'a> Radiograph<'a> {
    /// An image of counts, `[y][x]`, in which NaN marks a dead pixel.
    pub const fn new(exposure: Exposure<'a>, image: Array<'a>) -> Self {
        Self {
            exposure,
            images: Images::new(image),
            gain: 0.0,
            reference_gain: 0.0,
            clipped_share: 0.0,
        }
    }

    /// The image's frame, once all of the description has been checked.
    pub(crate) fn frame(&self) -> Result<Frame> {
        let frame = self.images.image.image("image")?.1;
        self.exposure.validate()?;
        self.images.check(frame)?;
        check::gain("gain", self.gain)?;
        check::gain("reference_gain", self.reference_gain)?;
        Ok(frame)
    }

    /// Whether an isotropic source's flux stands in for a reference.
    pub fn is_lit_isotropically(&self) -> bool {
        self.exposure.emission == Emission::Isotropic
            && self.images.reference.is_none()
            && !self.exposure.view.setup.is_collimated()
    }

    /// What [`Self::lit`] takes.
    pub(crate) fn lighting_need(&self) -> Result<Need> {
        Ok(Need::NONE.reals(
            self.is_lit_isotropically().into(),
            self.frame()?.pixels(),
            Precision::F64,
        ))
    }

    /// The images, with the reference that the emission implies.
    pub(crate) fn lit<'w>(&self, arena: &mut Arena<'w>) -> Result<Images<'w>>
    where
        'a: 'w,
    {
        if !self.is_lit_isotropically() {
            return Ok(self.images);
        }
        let frame = self.frame()?;
        let flux = arena.take::<f64>(frame.pixels());
        self.exposure.view.setup.isotropic_beam(ArrayMut::over(flux, frame))?;
        Ok(Images { reference: Some(Array::over(flux, frame)), ..self.images })
    }
}
