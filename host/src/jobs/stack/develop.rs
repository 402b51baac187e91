//! From a stack's scans to each layer's dose and particles.

use super::request::{Request, Scan};
use crate::data::Data;
use crate::image::{Image, views, workspace, zeros};
use crate::load::{Reading, require_for};
use crate::note::{self, Note};
use crate::read::Radiograph;
use crate::region::Drawing;
use crate::region::Region;
use crate::stack::Stack;
use crate::words::percent;
use anyhow::{Context as _, Result, ensure};
use pradkit_core::pipeline::stack::{self, Film, Outputs};
use pradkit_core::remedy::Motion;
use pradkit_core::stack::{Kind, Outline, find_film_on_bed};
use pradkit_core::{ArrayMut, Beam, MAX_LINES, Setup};

/// Beyond this share of emptied pixels, the layers do not agree.
const EMPTIED: f64 = 0.05;

const QUENCHING: &str = "Film responds less to particles that are about to stop in it. This quenching is not corrected, so the counts come out low. That is nearly alike across a film, and so leaves the field as it is.";

/// A film that was scanned.
pub struct Developed {
    pub layer: usize,
    pub setup: Setup,
    pub dose: Image,
    pub particles: Image,
    /// Rows of an energy in joules, and its share of the signal.
    pub spectrum: Image,
    pub motion: Motion,
}

/// A scan that has been read.
struct Dose<'a> {
    scan: &'a Scan,
    layer: usize,
    /// Its image is in grays.
    file: Radiograph,
    /// None if the file holds doses already, or if it is all film.
    outline: Option<Outline>,
}

/// The film that each scan is of.
fn layers(request: &Request, stack: &Stack) -> Result<Vec<usize>> {
    let layers: Vec<usize> =
        request.scans.iter().enumerate().map(|(index, scan)| scan.layer.unwrap_or(index)).collect();
    ensure!(
        layers.is_sorted_by(|a, b| a < b),
        "give the scans and --layers from the front of the stack to the back"
    );
    let last = layers[layers.len() - 1];
    ensure!(
        last < stack.names.len(),
        "there is a scan of film {}, but the stack has only {}",
        last + 1,
        stack.names.len()
    );
    ensure!(
        layers.iter().all(|&layer| stack.kinds[layer] == Kind::Film),
        "CR-39 holds counts already, so give its scan straight to `pradkit reconstruct`"
    );
    Ok(layers)
}

/// How each scan is read. One mask for all is only for those of its size, since films are cut and
/// laid apart.
fn readings(request: &Request, notes: &mut Vec<Note>) -> Vec<Reading> {
    let mut readings: Vec<Reading> =
        request.scans.iter().map(|scan| scan.image.reading()).collect();
    let common = request.input.reading(&request.geometry);
    let shape = |data: &Data| data.radiograph(&common.hints).map(|own| own.image.shape()).ok();
    let [Region { drawing: Drawing::Marked(mask), .. }] = &common.mask[..] else { return readings };
    let Some(own) = shape(mask) else { return readings };
    let fits: Vec<bool> =
        request.scans.iter().map(|scan| shape(&scan.image.file) == Some(own)).collect();
    for ((scan, reading), does_fit) in request.scans.iter().zip(&mut readings).zip(&fits) {
        if !does_fit && fits.contains(&true) && reading.mask == common.mask {
            reading.mask.clear();
            notes.push(Note::new("unmasked", format!("{} has another size than --mask, so it is not masked. Give each scan its own with --masks.", scan.image.file)));
        }
    }
    readings
}

/// Where a film lies on the scanner's bed.
fn find_outline(scan: &Scan, reading: &Reading) -> Result<Option<Outline>> {
    let mut raw =
        scan.image.read(&Reading { calibration: None, mask: Vec::new(), ..reading.clone() })?;
    let binned = reading.arrangement.binned();
    let reversed = raw.full_scale.filter(|_| raw.white_is_zero);
    for value in &mut raw.image.data {
        *value = reversed.map_or(*value / binned, |full| full - *value / binned);
    }
    Ok(raw
        .full_scale
        .or(reading.white)
        .map_or(Ok(None), |full| find_film_on_bed(raw.image.view(), full))?)
}

fn read_dose<'a>(scan: &'a Scan, layer: usize, reading: &Reading) -> Result<Dose<'a>> {
    let mut file = scan.image.read(reading)?;
    require_for(&file)?;
    ensure!(!file.colour, "it is a colour scan, so give --calibration");
    ensure!(
        !file.is_calibrated_in_particles,
        "--calibration must give the dose in Gy, under a heading that says so"
    );
    file.image.data.iter_mut().for_each(|dose| *dose /= reading.arrangement.binned());
    let outline = if reading.calibration.is_some() { find_outline(scan, reading)? } else { None };
    Ok(Dose { scan, layer, file, outline })
}

/// The scans that hold any dose.
fn read<'a>(request: &'a Request, stack: &Stack, notes: &mut Vec<Note>) -> Result<Vec<Dose<'a>>> {
    let layers = layers(request, stack)?;
    let readings = readings(request, notes);
    let kind = |layer: usize| stack.names[layer].to_lowercase().replace('-', "");
    let common = request.input.reading(&request.geometry).calibration;
    let shared: Vec<_> = layers
        .iter()
        .zip(&readings)
        .filter(|own| common.is_some() && own.1.calibration == common)
        .map(|own| kind(*own.0))
        .collect();
    ensure!(
        shared.iter().all(|own| *own == shared[0]),
        "these films are of different kinds, so give --calibrations"
    );
    let mut doses = Vec::new();
    for (index, ((scan, layer), reading)) in
        request.scans.iter().zip(layers).zip(&readings).enumerate()
    {
        let name = &scan.image.file;
        let dose = read_dose(scan, layer, reading).with_context(|| name.to_string())?;
        let plain = dose.file.notes.iter().map(|text| Note::new("reading", text));
        // Around the film, the scanner's bed is always lighter than any calibration.
        let is_news = |own: &Note| match own.code {
            note::TOO_LIGHT => dose.outline.is_none(),
            note::CALIBRATION => index == 0,
            _ => true,
        };
        let own = plain.chain(dose.file.coded_notes.iter().cloned()).filter(is_news);
        notes.extend(own.map(|own| Note::new(own.code, format!("{name}: {}", own.text))));
        if dose.file.image.present().next().is_some() {
            doses.push(dose);
        } else {
            notes.push(Note::new(
                "left-out",
                format!("{name} has no pixel with a dose, so its film is left out."),
            ));
        }
    }
    ensure!(!doses.is_empty(), "no scan has a pixel with a dose");
    Ok(doses)
}

/// The side of the pixels, which all the scans must share.
fn pixel(doses: &[Dose<'_>]) -> Result<f64> {
    let [width, _] = doses[0].file.stated.pixel.context("give --pixel")?;
    let is_alike = |sides: [f64; 2]| sides.iter().all(|side| (side / width - 1.0).abs() < 1e-3);
    ensure!(
        doses.iter().all(|dose| dose.file.stated.pixel.is_some_and(is_alike)),
        "the scans need square pixels, all of one size"
    );
    Ok(width)
}

/// Whether the films are to be aligned by what they show.
fn aligns(request: &Request, asked: &stack::Request<'_>, notes: &mut Vec<Note>) -> Result<bool> {
    if request.align || asked.are_cut_alike()? {
        return Ok(request.align);
    }
    let [[narrowest, shortest], [widest, tallest]] = asked.sizes()?;
    ensure!(
        request.scans.iter().any(|scan| scan.turn.is_some()),
        "the films measure from {narrowest:.0} × {shortest:.0} to {widest:.0} × {tallest:.0} pixels, so their edges cannot align them; give --align, and --rotate for any that lies another way round"
    );
    notes.push(Note::new(
        "aligned",
        "The films differ in size, so they are aligned by what they show.",
    ));
    Ok(true)
}

fn remark(outcome: &stack::Outcome, doses: &[Dose<'_>], stack: &Stack, notes: &mut Vec<Note>) {
    for (dose, _) in doses.iter().zip(outcome.is_unmatched).filter(|own| own.1) {
        notes.push(Note::new("unmatched", format!("{} shares no feature with the film before it, so it stays edge on edge. If it is turned by over 30°, give --rotate.", dose.scan.image.file)));
    }
    notes.push(Note::new("quenching", QUENCHING));
    if outcome.emptied_share > EMPTIED {
        notes.push(Note::new("emptied", format!("In {} of the pixels the faster particles' dose exceeds all, and none are left. Beyond the beam that is noise; within it, check the calibration and the alignment.", percent(outcome.emptied_share))));
    }
    if doses[doses.len() - 1].layer + 1 < stack.names.len() {
        notes.push(Note::new(
            "last-film",
            "No deeper film was given, so the last one's faster particles are only estimated.",
        ));
    }
}

pub fn develop(request: &Request, stack: &Stack, notes: &mut Vec<Note>) -> Result<Vec<Developed>> {
    let doses = read(request, stack, notes)?;
    let film = |dose| {
        let &Dose { scan, ref file, outline, .. } = dose;
        let mut film = Film::new(file.image.view());
        film.outline = outline;
        film.turn = scan.turn.unwrap_or(0.0);
        film
    };
    let films: Vec<_> = doses.iter().map(film).collect();
    let tables = stack.tables(&doses.iter().map(|dose| dose.layer).collect::<Vec<_>>())?;
    let mut asked = stack::Request::new(&films, views(&tables), pixel(&doses)?);
    asked.species = stack.species;
    asked.align = aligns(request, &asked, notes)?;
    let shape @ [count, rows, columns] = asked.shape()?;
    let mut laid = zeros::<f64>(count * rows * columns)?;
    let mut particles = zeros::<f64>(laid.len())?;
    let mut spectra = zeros::<f64>(count * MAX_LINES * 2)?;
    let mut wanted = Outputs::default();
    wanted.doses = Some(ArrayMut::new(&mut laid, &shape)?);
    wanted.particles = Some(ArrayMut::new(&mut particles, &shape)?);
    wanted.spectra = Some(ArrayMut::new(&mut spectra, &[count, MAX_LINES, 2])?);
    let outcome = stack::run(&asked, &wanted, &mut workspace(stack::workspace_size(&asked))?)?;
    remark(&outcome, &doses, stack, notes);

    let [near, far] = [request.geometry.source_distance, request.geometry.detector_distance]
        .map(Option::unwrap_or_default);
    let developed = |(index, &Dose { layer, .. }): (usize, &Dose<'_>)| {
        let own = |all: &[f64], rows, columns| Image {
            rows,
            columns,
            data: all[index * rows * columns..][..rows * columns].into(),
        };
        Developed {
            layer,
            setup: Setup::new(
                near,
                far,
                asked.pixel,
                Beam::new(stack.species, stack.response(layer).energy),
            ),
            dose: own(&laid, rows, columns),
            particles: own(&particles, rows, columns),
            spectrum: own(&spectra, MAX_LINES, 2),
            motion: outcome.motions[index],
        }
    };
    Ok(doses.iter().enumerate().map(developed).collect())
}
