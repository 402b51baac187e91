//! Matter: foils, media and stacks of film.

use super::*;
use crate::boundary::{Reads, call, each, pick, required, resolve};
use core::ffi::c_char;
use pradkit_core::matter::{Foil, Material, Medium};
use pradkit_core::stack::{self, Kind, Layer};
use pradkit_core::{Error, ErrorKind, Result};

/// Kinds of layer: a plain sheet. A stack's film that is named as its material has this kind too.
pub const PRADKIT_LAYER_FOIL: i32 = 0;
/// A sheet of a stack that records the energy that it absorbs.
pub const PRADKIT_LAYER_FILM: i32 = 1;
/// A sheet of a stack that records tracks, as CR-39 does.
pub const PRADKIT_LAYER_TRACKS: i32 = 2;
/// What a traced aperture is made of.
pub const PRADKIT_LAYER_APERTURE: i32 = 3;
/// What the density of a scene's grids consists of.
pub const PRADKIT_LAYER_MEDIUM: i32 = 4;

/// The points of a stack's curves. They rise by equal ratios from 0.1 to 250 MeV for each proton's mass.
pub const PRADKIT_CURVE_POINTS: i32 = 4096;
/// The columns of a table of responses.
pub const PRADKIT_RESPONSE_COLUMNS: i32 = 5;
const _: () = assert!(
    PRADKIT_CURVE_POINTS as usize == stack::CURVE_POINTS
        && PRADKIT_RESPONSE_COLUMNS as usize == stack::COLUMNS
);

/// Matter in the beam. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_layer {
    /// Its sizeof.
    pub size: usize,
    /// An element's name or symbol; a formula such as "C2H4"; polystyrene, water, mylar, kapton,
    /// cr-39, polyethylene, parylene, pmma, quartz or air; or in a stack HD-V2, EBT3 or EBT-XD.
    pub material: [c_char; 32],
    /// In kg/m^3; 0 for the material's own.
    pub density: f64,
    /// In metres. A named film and a medium have none.
    pub thickness: f64,
    /// A traced foil's distance from the source, in metres; 0 for the object's mid-plane.
    pub distance: f64,
    /// The share of a medium's electrons that are free.
    pub ionisation: f64,
    /// Their temperature, in joules.
    pub electron_temperature: f64,
    /// [n][2]: your own stopping powers for protons, as rising energies in joules and J m^2/kg.
    pub stopping_table: pradkit_optional_input,
    /// A PRADKIT_LAYER_ constant.
    pub kind: i32,
}

/// What a foil does to a beam.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_passage {
    /// Its sizeof.
    pub size: usize,
    /// The mean energy behind it, in joules; 0 if the beam stops.
    pub energy: f64,
    /// The standard deviation of that energy.
    pub energy_spread: f64,
    /// The rms angle of scattering along one axis, in radians.
    pub angle: f64,
    /// The standard deviation of the blur that this makes on the detector, in metres.
    pub blur: f64,
    /// The `source_fwhm` that blurs as much. Add it to a source's own in quadrature.
    pub source_fwhm: f64,
    /// The beam's range in the material, in metres.
    pub range: f64,
    /// Its stopping power on entry, in joules a metre.
    pub stopping_power: f64,
    /// The energy with which the beam crosses the field, in joules. Reconstruct with this one.
    pub energy_at_field: f64,
}

/// Where a film lies in its scan, in pixels.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_outline {
    /// Its sizeof.
    pub size: usize,
    /// Its centre from the scan's, along x and y.
    pub centre: [f64; 2],
    /// Its width and height.
    pub sides: [f64; 2],
    /// Its rotation from x towards y, in radians.
    pub turn: f64,
}

impl pradkit_layer {
    fn named<R>(&self, job: impl FnOnce(&str) -> R) -> Result<R> {
        let bytes = self.material.map(|letter| letter.to_ne_bytes()[0]);
        // Fortran fills an array of letters with the first letter of any text that it is given.
        if bytes[0].is_ascii_graphic() && bytes.iter().all(|&byte| byte == bytes[0]) {
            let remedy = "it is one letter 32 times; in Fortran, write material=pradkit_name('Cu')";
            return Err(Error::new(ErrorKind::BadValue, "material", remedy));
        }
        let length = bytes.iter().position(|&byte| byte == 0).unwrap_or(bytes.len());
        Ok(job(core::str::from_utf8(&bytes[..length]).unwrap_or_default().trim()))
    }

    /// Refuses a member that its kind has no use for.
    pub(crate) fn uses(&self, holds: bool) -> Result<()> {
        let is_plasma = self.ionisation != 0.0 || self.electron_temperature != 0.0;
        let remedy = "it sets what its kind has no use for: only a traced foil has a distance, only a medium an ionisation, and no medium or named film a thickness or a density";
        (holds && (!is_plasma || self.kind == PRADKIT_LAYER_MEDIUM))
            .then_some(())
            .ok_or(Error::new(ErrorKind::BadValue, "layer", remedy))
    }

    pub(crate) unsafe fn foil(&self, reads: &Reads<'_>) -> Result<Foil> {
        let mut material = self.named(Material::named)??;
        if self.density != 0.0 {
            material = material.with_density(self.density)?;
        }
        if let Some(table) = reads.optional("stopping_table", &self.stopping_table)? {
            material = material.with_table(table)?;
        }
        let mut foil = Foil::new(material, self.thickness);
        foil.distance = self.distance;
        Ok(foil)
    }

    unsafe fn in_stack(&self, reads: &Reads<'_>) -> Result<Layer> {
        let kind = pick!("layer kind", self.kind; PRADKIT_LAYER_FOIL => Kind::Filter,
            PRADKIT_LAYER_FILM => Kind::Film, PRADKIT_LAYER_TRACKS => Kind::Tracks)?;
        let film = self.named(Layer::film)?;
        self.uses(
            self.distance == 0.0
                && (film.is_none()
                    || (self.thickness == 0.0
                        && self.density == 0.0
                        && self.stopping_table.data.is_null())),
        )?;
        film.map_or_else(|| Ok(Layer::new(kind, self.foil(reads)?.material, self.thickness)), Ok)
    }
}

/// The matter of a traced shot.
/// cbindgen:ignore
#[derive(Default)]
pub(crate) struct Obstacles {
    pub foils: heapless::Vec<Foil, 10>,
    pub aperture: Option<Foil>,
    pub medium: Option<Medium>,
}

impl Obstacles {
    pub(crate) unsafe fn new(
        reads: &Reads<'_>,
        layers: *const pradkit_layer,
        count: usize,
    ) -> Result<Self> {
        let mut found = Self::default();
        for given in each::<_, 10>("layers", layers, count)? {
            let foil = given.foil(reads)?;
            let is_second = pick!("layer kind", given.kind;
                PRADKIT_LAYER_FOIL => found.foils.push(foil).is_err(),
                PRADKIT_LAYER_APERTURE => found.aperture.replace(foil).is_some(),
                PRADKIT_LAYER_MEDIUM => {
                    let mut medium = Medium::new(foil.material);
                    (medium.ionisation, medium.electron_temperature) = (given.ionisation, given.electron_temperature);
                    found.medium.replace(medium).is_some()
                },
            )?;
            (!is_second).then_some(()).ok_or(Error::new(
                ErrorKind::BadValue,
                "layers",
                "give at most one aperture and one medium",
            ))?;
            given.uses(
                (given.distance == 0.0 || given.kind == PRADKIT_LAYER_FOIL)
                    && (given.kind != PRADKIT_LAYER_MEDIUM
                        || given.thickness + given.density == 0.0),
            )?;
        }
        Ok(found)
    }
}

/// Finds what one foil does to the set-up's beam, on average.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_foil_passage(
    setup: *const pradkit_setup,
    foil: *const pradkit_layer,
    passage: *mut pradkit_passage,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let (setup, given) = (read_setup(setup)?, required("foil", foil)?);
        given.uses(given.kind == PRADKIT_LAYER_FOIL)?;
        resolve(|writes| {
            let report = writes.report("passage", passage)?;
            let found = given.foil(&writes.reads())?.passage(&setup)?;
            let source_fwhm = if let pradkit_core::Source::Gaussian { fwhm } =
                found.widen(&setup, Default::default())
            {
                fwhm
            } else {
                0.0
            };
            report.fill(pradkit_passage {
                size: 0,
                energy: found.energy,
                energy_spread: found.energy_spread,
                angle: found.angle,
                blur: found.blur,
                source_fwhm,
                range: found.range,
                stopping_power: found.stopping_power,
                energy_at_field: found.energy_at_field,
            });
            Ok(PRADKIT_OK)
        })
    })
}

/// Finds the response of each of a stack's up to 128 layers that records. Of the set-up, only the
/// species and the source's distance are used. `responses` is [n][5]: the energy that it picks out,
/// that energy's full width at half height and the least that marks it, in joules; the time at which
/// those particles cross the object; and its recording mass in kg/m^2. `curves` is [n][4096]: the
/// joules that a particle leaves in a film, or its chance of a track.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_stack_respond(
    setup: *const pradkit_setup,
    layers: *const pradkit_layer,
    layer_count: usize,
    responses: pradkit_output,
    curves: pradkit_optional_output,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let setup = read_setup(setup)?;
        resolve(|writes| {
            let (responses, curves) =
                (writes.required("responses", &responses)?, writes.optional("curves", &curves)?);
            let given = each::<_, { stack::MAX_LAYERS }>("layers", layers, layer_count)?;
            let layers = given
                .iter()
                .map(|layer| layer.in_stack(&writes.reads()))
                .collect::<Result<heapless::Vec<_, { stack::MAX_LAYERS }>>>()?;
            stack::respond(&layers, setup.beam.species, setup.source_distance, responses, curves)
                .map(|()| PRADKIT_OK)
        })
    })
}

/// Adds a table of hits to `images`, which is [layer][y][x] of 64 bits, with a layer for each of the
/// curves. A film gains whole electronvolts, and a track detector tracks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_stack_expose(
    setup: *const pradkit_setup,
    curves: pradkit_input,
    hits: pradkit_input,
    images: pradkit_output,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let setup = read_setup(setup)?;
        resolve(|writes| {
            let images = writes.required("images", &images)?;
            stack::expose(
                &setup,
                writes.reads().required("curves", &curves)?,
                writes.reads().required("hits", &hits)?,
                images,
            )
            .map(|()| PRADKIT_OK)
        })
    })
}

/// Turns up to 64 films' `doses`, [film][y][x] in grays, into the particles a pixel that stop in each
/// or before the next. Of the set-up, the species and the pixel are used. `emptied` receives the share
/// of the pixels in which the faster particles' dose exceeds all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_stack_unfold(
    setup: *const pradkit_setup,
    responses: pradkit_input,
    curves: pradkit_input,
    doses: pradkit_input,
    particles: pradkit_output,
    emptied: *mut f64,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let setup = read_setup(setup)?;
        resolve(|writes| {
            let (particles, emptied, [width, height]) = (
                writes.required("particles", &particles)?,
                writes.number("emptied", emptied)?,
                setup.pixel(),
            );
            let reads = writes.reads();
            emptied(stack::unfold(
                setup.beam.species,
                reads.required("responses", &responses)?,
                reads.required("curves", &curves)?,
                width * height,
                reads.required("doses", &doses)?,
                particles,
            )?);
            Ok(PRADKIT_OK)
        })
    })
}

/// Finds a rectangle of film in a scan, given the value of the scanner's `white` bed. Its centre and
/// turn, as a `pradkit_motion`, let `pradkit_move_image` cut it out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_find_film(
    scan: pradkit_input,
    white: f64,
    outline: *mut pradkit_outline,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        resolve(|writes| {
            let report = writes.report("outline", outline)?;
            let stack::Outline { centre, size, turn, .. } =
                stack::find_film(writes.reads().required("scan", &scan)?, white)?;
            report.fill(pradkit_outline { size: 0, centre, sides: size, turn });
            Ok(PRADKIT_OK)
        })
    })
}
