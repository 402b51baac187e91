//! What is known before the fit: how each image lies, and how strongly the field moves it.

use crate::array::Frame;
use crate::error::{ErrorKind, Result, check, ensure};
use crate::fit::grid::smooth_length;
use crate::fit::options::{Exposure, MAX_IMAGES, Options};
use crate::fit::plate::{self, CLOSE};
use crate::forward::operator::camera::Line;
use crate::forward::operator::{Level, Record};
use crate::setup::rays::Rays;
use crate::setup::{Beam, Lines, MAX_LINES, Setup};
use heapless::Vec;

/// The most nodes across the frame on which the field is searched for, and on which it is refined.
const SEARCHED: usize = 90;
const REFINED: usize = 512;
/// The fewest across its shorter side.
const FEWEST: usize = 12;
/// Rays also start this share of the frame beyond each side, and at least so many nodes beyond it.
const MARGIN: f32 = 0.125;
const LEAST_MARGIN: f32 = 3.0;
/// Beams that one field moves more unequally than this are taken for a slip of units.
const MOST_UNEQUAL: f64 = 100.0;
/// An electric field can be told from a magnetic one if the speeds differ by this share.
const UNEQUAL_SPEEDS: f64 = 0.02;

/// What the user has said besides the [`Options`].
#[derive(Clone, Copy)]
pub(crate) struct Choices {
    pub has_separate_beams: bool,
    pub is_evolving: bool,
    /// A uniform ∫B dz from currents beyond the frame, if it is known.
    pub applied: Option<[f64; 2]>,
}

pub(crate) struct Shot<'a> {
    pub(super) exposures: &'a [Exposure<'a>],
    spectra: &'a [Option<Lines>],
    pub(super) options: Options,
    pub(super) choices: Choices,
    pub(super) records: [Record; MAX_IMAGES],
    /// The image that is deflected least. The field is held as that image's displacement.
    pub(super) fastest: usize,
    /// The ∫B dz, and the ∫E dz, that displace it by one of the first image's pixels' widths.
    pub(super) units: [f64; 2],
}

/// How far a unit of ∫B dz, and of ∫E dz, displaces a beam in the object's plane.
fn displacements(setup: &Setup, beam: Beam) -> [f64; 2] {
    [beam.rigidity(), beam.electric_rigidity()].map(|rigidity| setup.lever_arm() / rigidity)
}

impl<'a> Shot<'a> {
    /// There is a spectrum for each image, unless that is one line.
    pub fn new(
        exposures: &'a [Exposure<'a>],
        spectra: &'a [Option<Lines>],
        options: Options,
        choices: Choices,
    ) -> Result<Self> {
        options.validate()?;
        let count = exposures.len();
        check::within(
            "the number of images",
            count as f64,
            1.0..=MAX_IMAGES as f64,
            "give from 1 to 16",
        )?;
        let frame =
            |exposure: &Exposure<'_>| plate::frame(exposure.image.image("image")?.1.shape());
        let frames = exposures.iter().map(frame).collect::<Result<Vec<_, MAX_IMAGES>>>()?;
        let own =
            |image: usize| displacements(&exposures[image].setup, exposures[image].setup.beam);
        let records = plate::place(exposures, &frames)?;
        let fastest =
            (0..count).min_by(|&a, &b| own(a)[0].abs().total_cmp(&own(b)[0].abs())).unwrap_or(0);
        let units = own(fastest).map(|shift| exposures[0].setup.object_pixel()[0] / shift);
        let mut shot = Self { exposures, spectra, options, choices, records, fastest, units };
        let mut speeds_differ = false;
        for image in 0..count {
            let [magnetic, electric] = [0, 1].map(|part| own(image)[part] / own(fastest)[part]);
            let remedy =
                "one beam is deflected over 100 times more than another; check their units";
            ensure(magnetic.abs() < MOST_UNEQUAL, ErrorKind::BadEnergy, "energies", remedy)?;
            speeds_differ |= (electric / magnetic - 1.0).abs() > UNEQUAL_SPEEDS;
            shot.records[image].strengths = [magnetic as f32, electric as f32];
        }
        let remedy = "to tell it from a magnetic one, the beams' speeds must differ by more";
        ensure(!options.electric || speeds_differ, ErrorKind::BadEnergy, "electric", remedy)?;
        let remedy = "it needs two images or more";
        ensure(count > 1 || !choices.is_evolving, ErrorKind::BadValue, "evolving", remedy)?;
        ensure(count > 1 || !options.align, ErrorKind::BadValue, "align", remedy)?;
        let reach = shot.frame().longest() as f64;
        for part in choices.applied.into_iter().flatten() {
            let remedy = "it would move the beam out of the frame; give that as the image's centre";
            ensure((part / units[0]).abs() <= reach, ErrorKind::BadValue, "applied_field", remedy)?;
        }
        Ok(shot)
    }

    pub(super) fn count(&self) -> usize {
        self.exposures.len()
    }

    pub(super) fn parts(&self) -> usize {
        1 + usize::from(self.options.electric)
    }

    pub(super) fn frame(&self) -> Frame {
        self.records[0].frame()
    }

    pub(super) fn aspect(&self) -> f32 {
        self.exposures[0].setup.aspect() as f32
    }

    /// The frame's longer side, in pixels' widths.
    pub(super) fn side(&self) -> f32 {
        (self.frame().columns as f32).max(self.frame().rows as f32 * self.aspect())
    }

    /// Whether the beams are deflected too much alike to settle folds.
    pub(super) fn is_close(&self) -> bool {
        self.records[..self.count()]
            .iter()
            .all(|own| f64::from(own.strengths[0] - 1.0).abs() < CLOSE)
    }

    pub(super) fn rays(&self, image: usize) -> Rays {
        let rays = Rays::new(&self.exposures[image].placed(), self.records[image].frame(), false);
        if self.options.paraxial { Rays::default() } else { rays }
    }

    pub(super) fn lines(&self, image: usize) -> Vec<Line, MAX_LINES> {
        let setup = &self.exposures[image].setup;
        let pixel = self.exposures[0].setup.object_pixel()[0];
        let line = |[energy, share]: [f64; 2]| {
            let shifts = displacements(setup, Beam::new(setup.beam.species, energy));
            let strengths = [0, 1].map(|part| (shifts[part] * self.units[part] / pixel) as f32);
            Line { strengths, share: share as f32 }
        };
        match &self.spectra[image] {
            Some(lines) => lines.iter().map(line).collect(),
            None => [line([setup.beam.energy, 1.0])].into_iter().collect(),
        }
    }

    /// The displacement by the applied field, in pixels along each axis.
    pub(super) fn applied(&self) -> [f32; 2] {
        let [x, y] =
            self.choices.applied.unwrap_or_default().map(|part| (part / self.units[0]) as f32);
        [-y, x / self.aspect()]
    }

    /// The nodes of the field, `pitch` pixels apart.
    pub(super) fn level(&self, pitch: usize) -> Level {
        let [rows, columns] = self.frame().shape().map(|side| {
            let across = side as f32 / pitch as f32;
            smooth_length(libm::ceilf(across + 2.0 * (MARGIN * across).max(LEAST_MARGIN)) as usize)
        });
        Level { nodes: Frame { rows, columns }, pitch: pitch as f32, aspect: self.aspect() }
    }

    /// The pitch at which the field is searched for, and each finer one at which it is refined.
    pub(super) fn pitches(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        let Frame { rows, columns } = self.frame();
        let mut first = 1;
        while rows.max(columns) > SEARCHED * first && rows.min(columns) >= 2 * FEWEST * first {
            first *= 2;
        }
        let is_refined = move |pitch: &usize| *pitch >= 2 && rows.max(columns) <= REFINED * pitch;
        core::iter::successors(Some(first), move |pitch| Some(pitch / 2).filter(is_refined))
    }
}
