//! A stack's doses to each film's own particles: cut out, laid on each other, and unfolded.

use crate::array::workspace::{Arena, Need};
use crate::array::{Array, ArrayMut, Frame};
use crate::error::{ErrorKind, Result, check, ensure};
use crate::numeric::Precision;
use crate::remedy::{self, Motion};
use crate::setup::units::MEV;
use crate::setup::{Beam, MAX_LINES, Setup, Species};
use crate::stack::{MAX_FILMS, Outline, unfold_with_spectra};

/// The share of its shorter side that is trimmed from each edge of a film, where cutting has marked it.
const TRIM: f64 = 0.025;
/// Films that differ in size by more than this share were not cut alike.
const ALIKE: f64 = 0.1;
/// A film is matched among turns of up to this many radians either way.
const MOST_TURN: f64 = 0.55;
/// Only the square pixels of this set-up are used.
const SQUARE: Setup = Setup::new(1.0, 1.0, 1.0, Beam::protons(MEV));

/// One scanned film.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Film<'a> {
    /// Its dose in grays over the whole scan, `[y][x]`.
    pub dose: Array<'a>,
    /// Where it [lies](crate::stack::find_film_on_bed) in the scan, unless it fills it.
    pub outline: Option<Outline>,
    /// By how much it is to be turned from x towards y, in radians, once its edges are upright.
    pub turn: f64,
}

impl<'a> Film<'a> {
    /// A film that fills its scan, and lies the right way round.
    pub const fn new(dose: Array<'a>) -> Self {
        Self { dose, outline: None, turn: 0.0 }
    }

    /// Its usable width and height in pixels, once it is turned.
    fn size(&self) -> Result<[f64; 2]> {
        let Frame { rows, columns } = self.dose.image("dose")?.1;
        check::within("turn", self.turn, -1e3..=1e3, "give radians")?;
        let trimmed =
            |Outline { size, .. }| size.map(|side| side - 2.0 * TRIM * size[0].min(size[1]));
        let mut size = self.outline.map_or([columns as f64, rows as f64], trimmed);
        size.iter().try_for_each(|&side| {
            check::within("a film's side", side, 1.0..=1e5, "give it in pixels")
        })?;
        let (sin, cos) = libm::sincos(self.turn);
        size.rotate_left(usize::from(sin.abs() > cos.abs()));
        Ok(size)
    }

    /// Where its edges put it.
    fn motion(&self) -> Motion {
        let (centre, turn) = self.outline.map_or(([0.0; 2], 0.0), |own| (own.centre, own.turn));
        let (sin, cos) = libm::sincos(self.turn);
        Motion::new(centre, turn - libm::atan2(sin, cos), 0.0)
    }

    /// Writes its dose on a frame. Moving keeps the flux, but a dose is a density.
    fn lay(&self, motion: &Motion, frame: Frame, dose: &mut [f64]) -> Result<()> {
        remedy::move_image(&SQUARE, motion, self.dose, ArrayMut::over(dose, frame))?;
        dose.iter_mut().for_each(|dose| *dose /= (1.0 + motion.zoom) * (1.0 + motion.zoom));
        Ok(())
    }

    /// Where it lies, so as to match the dose `before` it; `None` if they have too little in common.
    fn matched(
        &self,
        frame: Frame,
        [before, own]: [&[f64]; 2],
        room: &mut [u8],
    ) -> Result<Option<Motion>> {
        let [before, own] = [before, own].map(|dose| Array::over(dose, frame));
        let found = match remedy::register_turned(&SQUARE, before, own, MOST_TURN, room) {
            Err(error) if error.kind() == ErrorKind::TooFewPixels => return Ok(None),
            found => found?,
        };
        let edges = self.motion();
        let (sin, cos) = libm::sincos(edges.turn);
        let [x, y] = found.shift;
        let shift = [edges.shift[0] + cos * x - sin * y, edges.shift[1] + sin * x + cos * y];
        Ok(Some(Motion::new(shift, edges.turn + found.turn, found.zoom)))
    }
}

/// The development of some of a stack's films.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Request<'a> {
    /// The films, front first.
    pub films: &'a [Film<'a>],
    /// Their rows of the responses that [`respond`](crate::stack::respond) gives.
    pub responses: Array<'a>,
    /// And of its curves.
    pub curves: Array<'a>,
    /// The particles.
    pub species: Species,
    /// The side of the scans' square pixels, in metres.
    pub pixel: f64,
    /// Whether each film is moved on to the one before by what they show, once they lie edge on edge.
    pub align: bool,
}

/// The arrays to write, each optional.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Outputs<'a> {
    /// `[film][y][x]`, of the request's [shape](Request::shape), in grays.
    pub doses: Option<ArrayMut<'a>>,
    /// Likewise, the particles a pixel that stop in each film or before the next.
    pub particles: Option<ArrayMut<'a>>,
    /// `[film][32][2]`: the energies of those particles in joules, and their shares of the film's
    /// signal. Spare rows are zeros.
    pub spectra: Option<ArrayMut<'a>>,
}

/// How the films were laid.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// Where each lay in its scan.
    pub motions: [Motion; MAX_FILMS],
    /// Whether what it shows was to place it, and could not.
    pub is_unmatched: [bool; MAX_FILMS],
    /// The share of the pixels in which the faster particles' dose exceeds all.
    pub emptied_share: f64,
}

impl<'a> Request<'a> {
    /// Protons, on films that are laid edge on edge.
    pub const fn new(
        films: &'a [Film<'a>],
        [responses, curves]: [Array<'a>; 2],
        pixel: f64,
    ) -> Self {
        Self { films, responses, curves, species: Species::PROTON, pixel, align: false }
    }

    /// The least width and height of the films, and the greatest, in pixels.
    pub fn sizes(&self) -> Result<[[f64; 2]; 2]> {
        let count = self.films.len();
        ensure(
            (1..=MAX_FILMS).contains(&count),
            ErrorKind::TooLarge,
            "films",
            "give from 1 to 64",
        )?;
        self.films.iter().try_fold([[f64::MAX; 2], [0.0; 2]], |[least, most], film| {
            let size = film.size()?;
            Ok([
                [0, 1].map(|axis| size[axis].min(least[axis])),
                [0, 1].map(|axis| size[axis].max(most[axis])),
            ])
        })
    }

    /// Whether the films are so alike in size that their edges can align them.
    pub fn are_cut_alike(&self) -> Result<bool> {
        let [least, most] = self.sizes()?;
        Ok((0..2).all(|axis| most[axis] < (1.0 + ALIKE) * least[axis]))
    }

    /// The films, rows and columns of the results: the size that all the films share.
    pub fn shape(&self) -> Result<[usize; 3]> {
        let [[width, height], _] = self.sizes()?;
        Ok([self.films.len(), height as usize, width as usize])
    }

    fn need(&self) -> Result<Need> {
        let [count, rows, columns] = self.shape()?;
        let values = Frame::new("film", rows, columns)?.pixels().saturating_mul(count);
        let matching =
            if self.align { remedy::register_turned_workspace_size(rows, columns)? } else { 0 };
        Ok(Need::NONE.reals(2, values, Precision::F64).job(matching))
    }
}

/// The bytes of workspace for a request.
pub fn workspace_size(request: &Request<'_>) -> Result<usize> {
    request.need()?.bytes()
}

/// Cuts each film out upright, centre on centre, and takes the faster particles' dose off it.
pub fn run(request: &Request<'_>, outputs: &Outputs<'_>, workspace: &mut [u8]) -> Result<Outcome> {
    let shape @ [count, rows, columns] = request.shape()?;
    let frame = Frame::new("film", rows, columns)?;
    let remedy = "they differ in size by over a tenth, so their edges cannot align them; align them by what they show";
    ensure(request.align || request.are_cut_alike()?, ErrorKind::ShapeMismatch, "films", remedy)?;
    check::length("pixel", request.pixel)?;
    let doses_output = outputs.doses.map(|array| array.reals("doses", &shape)).transpose()?;
    let particles_output =
        outputs.particles.map(|array| array.reals("particles", &shape)).transpose()?;
    let spectra =
        outputs.spectra.map(|array| array.reals("spectra", &[count, MAX_LINES, 2])).transpose()?;
    let mut arena = Arena::new(workspace, request.need()?)?;
    let [doses, particles] = arena.several::<f64, 2>(count * frame.pixels());

    let mut outcome = Outcome {
        motions: [Motion::default(); MAX_FILMS],
        is_unmatched: [false; MAX_FILMS],
        emptied_share: 0.0,
    };
    let mut before: Option<&[f64]> = None;
    for (index, (film, dose)) in
        request.films.iter().zip(doses.chunks_exact_mut(frame.pixels())).enumerate()
    {
        let motion = &mut outcome.motions[index];
        *motion = film.motion();
        film.lay(motion, frame, dose)?;
        if let Some(before) = before.filter(|_| request.align) {
            let found = film.matched(frame, [before, dose], arena.rest())?;
            outcome.is_unmatched[index] = found.is_none();
            *motion = found.unwrap_or(*motion);
            film.lay(motion, frame, dose)?;
        }
        before = Some(dose);
    }
    let is_shared =
        |pixel: usize| doses[pixel..].iter().step_by(frame.pixels()).all(|dose| !dose.is_nan());
    let remedy =
        "they have no place at which all of them hold a dose; check their masks and alignment";
    ensure((0..frame.pixels()).any(is_shared), ErrorKind::AllMasked, "films", remedy)?;
    let laid = Array::new(doses, &shape)?;
    let largest = doses.iter().fold(0.0, |most, dose| dose.abs().max(most));
    doses_output.map_or(Ok(()), |array| array.holds("doses", largest))?;
    outcome.emptied_share = unfold_with_spectra(
        request.species,
        [request.responses, request.curves],
        request.pixel * request.pixel,
        laid,
        (ArrayMut::new(particles, &shape)?, spectra),
    )?;
    for (output, values) in [(doses_output, &*doses), (particles_output, &*particles)] {
        for (film, values) in values.chunks_exact(frame.pixels()).enumerate() {
            output.inspect(|array| array.layer(film).put_all(frame, values, 1.0));
        }
    }
    Ok(outcome)
}
