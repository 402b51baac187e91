//! Units, the set-up, and the small choices that several jobs share.

use super::*;
use crate::boundary::{call, optional, pick, required, resolve};
use core::ffi::c_char;
use pradkit_core::{
    Aperture, ApertureShape, Beam, Error, ErrorKind, InstructionSet, Precision, Result, Setup,
    Source, Species, units,
};

/// One electronvolt, in joules.
pub const PRADKIT_EV: f64 = 1.602176634e-19;
/// One megaelectronvolt, in joules.
pub const PRADKIT_MEV: f64 = 1.602176634e-13;
/// One centimetre, in metres.
pub const PRADKIT_CM: f64 = 1.0e-2;
/// One millimetre, in metres.
pub const PRADKIT_MM: f64 = 1.0e-3;
/// One micrometre, in metres.
pub const PRADKIT_UM: f64 = 1.0e-6;
/// One gauss, in tesla.
pub const PRADKIT_GAUSS: f64 = 1.0e-4;
/// One gauss centimetre, in tesla metres.
pub const PRADKIT_GAUSS_CM: f64 = 1.0e-6;
/// One statvolt, in volts.
pub const PRADKIT_STATVOLT: f64 = 299.792458;
/// The elementary charge, in coulombs.
pub const PRADKIT_ELEMENTARY_CHARGE: f64 = 1.602176634e-19;
/// The proton's mass, in kilograms.
pub const PRADKIT_PROTON_MASS: f64 = 1.67262192369e-27;
/// The electron's mass, in kilograms.
pub const PRADKIT_ELECTRON_MASS: f64 = 9.1093837015e-31;
/// The speed of light, in metres a second.
pub const PRADKIT_SPEED_OF_LIGHT: f64 = 299792458.0;

// cbindgen copies only literals, so the core's values are repeated and checked.
const _: () = assert!(
    PRADKIT_EV == units::EV
        && (PRADKIT_MEV / units::MEV - 1.0).abs() < 1e-15
        && PRADKIT_STATVOLT == units::STATVOLT
        && PRADKIT_ELEMENTARY_CHARGE == units::ELEMENTARY_CHARGE
        && PRADKIT_PROTON_MASS == units::PROTON_MASS
        && PRADKIT_ELECTRON_MASS == units::ELECTRON_MASS
        && PRADKIT_SPEED_OF_LIGHT == units::SPEED_OF_LIGHT
);

/// The job's own choice of a `precision`, an `instruction_set` or a `method`.
pub const PRADKIT_AUTO: i32 = 0;
/// Instruction sets: plain code, for any processor.
pub const PRADKIT_ISA_PORTABLE: i32 = 1;
/// AVX2 with FMA.
pub const PRADKIT_ISA_AVX2: i32 = 2;
/// AVX-512.
pub const PRADKIT_ISA_AVX512: i32 = 3;
/// The vectors of 64-bit Arm.
pub const PRADKIT_ISA_NEON: i32 = 4;

/// Apertures: a round hole in an opaque sheet.
pub const PRADKIT_APERTURE_PINHOLE: i32 = 1;
/// A straight edge that blocks the side of positive x.
pub const PRADKIT_APERTURE_EDGE: i32 = 2;
/// A square wire mesh with a hole at its centre.
pub const PRADKIT_APERTURE_MESH: i32 = 3;

/// The geometry and the beam. The beam runs along +z. Every default is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_setup {
    /// Its sizeof.
    pub size: usize,
    /// From the source to the object's mid-plane, in metres; INFINITY for a collimated beam. The
    /// distances of foils and apertures are then from the mid-plane, and negative before it, and a
    /// source's size is that of its blur on the detector.
    pub source_distance: f64,
    /// From the object's mid-plane to the detector, in metres.
    pub detector_distance: f64,
    /// A pixel's extent along x on the detector, in metres.
    pub pixel_width: f64,
    /// The same along y; 0 for square pixels.
    pub pixel_height: f64,
    /// The depth of the field region along the beam, in metres; 0 if unknown.
    pub depth: f64,
    /// The kinetic energy, in joules.
    pub energy: f64,
    /// The signed charge, in coulombs. With this and the mass both 0, the beam is of protons.
    pub charge: f64,
    /// The rest mass, in kilograms.
    pub mass: f64,
}

/// What follows from a set-up.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_geometry {
    /// Its sizeof.
    pub size: usize,
    /// M, by which the detector enlarges the object plane.
    pub magnification: f64,
    /// L, in metres: a deflection shifts a proton by L times its angle on the object's grid.
    pub lever_arm: f64,
    /// A pixel's width and height in the object plane, in metres.
    pub object_pixel: [f64; 2],
    /// The particle's speed, in m/s.
    pub speed: f64,
    /// Its momentum, in kg m/s.
    pub momentum: f64,
    /// p/q, in T m.
    pub rigidity: f64,
    /// pv/q, in volts.
    pub electric_rigidity: f64,
}

/// A thin opaque obstacle at right angles to the beam. Lengths are in metres, in its own plane.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct pradkit_aperture {
    /// Its sizeof.
    pub size: usize,
    /// From the source along the axis.
    pub distance: f64,
    /// A pinhole's radius.
    pub radius: f64,
    /// The distance between a mesh's wires.
    pub pitch: f64,
    /// The wires' diameter.
    pub wire: f64,
    /// Its centre's offset from the axis.
    pub centre: [f64; 2],
    /// Its rotation from x towards y, in radians.
    pub angle: f64,
    /// A PRADKIT_APERTURE_ constant.
    pub shape: i32,
}

pub(crate) fn species(charge: f64, mass: f64) -> Species {
    if charge == 0.0 && mass == 0.0 { Species::PROTON } else { Species { charge, mass } }
}

pub(crate) unsafe fn read_setup(setup: *const pradkit_setup) -> Result<Setup> {
    let given = required("setup", setup)?;
    let beam = Beam::new(species(given.charge, given.mass), given.energy);
    let mut setup =
        Setup::new(given.source_distance, given.detector_distance, given.pixel_width, beam);
    (setup.pixel_height, setup.depth) = (given.pixel_height, given.depth);

    Ok(setup)
}

pub(crate) unsafe fn read_aperture(aperture: *const pradkit_aperture) -> Result<Option<Aperture>> {
    if aperture.is_null() {
        return Ok(None);
    }
    let given = required("aperture", aperture)?;
    let shape = pick!("aperture shape", given.shape;
        PRADKIT_APERTURE_PINHOLE => ApertureShape::Pinhole { radius: given.radius },
        PRADKIT_APERTURE_EDGE => ApertureShape::Edge,
        PRADKIT_APERTURE_MESH => ApertureShape::Mesh { pitch: given.pitch, wire: given.wire },
    )?;
    let mut aperture = Aperture::new(shape, given.distance);
    (aperture.centre, aperture.angle) = (given.centre, given.angle);
    Ok(Some(aperture))
}

pub(crate) fn source(radius: f64, fwhm: f64) -> Result<Source> {
    match (radius == 0.0, fwhm == 0.0) {
        (true, true) => Ok(Source::Point),
        (false, true) => Ok(Source::Sphere { radius }),
        (true, false) => Ok(Source::Gaussian { fwhm }),
        _ => Err(Error::new(
            ErrorKind::BadValue,
            "source_fwhm",
            "give it or source_radius, not both",
        )),
    }
}

pub(crate) fn precision(value: i32, default: Precision) -> Result<Precision> {
    pick!("precision", value; PRADKIT_AUTO => default, PRADKIT_F64 => Precision::F64, PRADKIT_F32 => Precision::F32)
}

pub(crate) fn instruction_set(value: i32) -> Result<InstructionSet> {
    pick!("instruction_set", value;
        PRADKIT_AUTO => InstructionSet::Auto,
        PRADKIT_ISA_PORTABLE => InstructionSet::Portable,
        PRADKIT_ISA_AVX2 => InstructionSet::Avx2,
        PRADKIT_ISA_AVX512 => InstructionSet::Avx512,
        PRADKIT_ISA_NEON => InstructionSet::Neon,
    )
}

/// A count, which C passes signed so that a negative one is refused as such.
pub(crate) fn count<T: TryFrom<i64>>(name: &'static str, value: impl Into<i64>) -> Result<T> {
    let (value, remedy) = (value.into(), "give a count that is not negative, and within its limit");
    T::try_from(value)
        .map_err(|_| Error::new(ErrorKind::BadValue, name, remedy).with_value(value as f64))
}

/// Checks a set-up, and gives what follows from it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_describe(
    setup: *const pradkit_setup,
    geometry: *mut pradkit_geometry,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let setup = read_setup(setup)?;
        setup.validate()?;
        resolve(|writes| writes.report("geometry", geometry))?.fill(pradkit_geometry {
            size: 0,
            magnification: setup.magnification(),
            lever_arm: setup.lever_arm(),
            object_pixel: setup.object_pixel(),
            speed: setup.beam.speed(),
            momentum: setup.beam.momentum(),
            rigidity: setup.beam.rigidity(),
            electric_rigidity: setup.beam.electric_rigidity(),
        });
        Ok(PRADKIT_OK)
    })
}

/// Writes the undisturbed flux of a source that emits alike in all directions, to serve as a
/// reference. It is the cube of the cosine of each ray's angle. The image's centre lies at `centre_x`
/// and `centre_y` from the axis, in metres on the detector.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pradkit_isotropic_beam(
    setup: *const pradkit_setup,
    centre_x: f64,
    centre_y: f64,
    beam: pradkit_output,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    call(message, message_size, &mut |_| {
        let mut setup = read_setup(setup)?;
        setup.centre = [centre_x, centre_y];
        resolve(|writes| setup.isotropic_beam(writes.required("beam", &beam)?))?;
        Ok(PRADKIT_OK)
    })
}

pub(crate) unsafe fn idle_aperture(aperture: *const pradkit_aperture) -> idle::Sentence {
    let given = optional("", aperture).ok()?;
    idle::first([
        (
            idle::is_set(&[given.radius]) && given.shape != PRADKIT_APERTURE_PINHOLE,
            "The aperture's radius has no effect unless its shape is PRADKIT_APERTURE_PINHOLE.",
        ),
        (
            idle::is_set(&[given.pitch, given.wire]) && given.shape != PRADKIT_APERTURE_MESH,
            "pitch and wire have no effect unless the aperture's shape is PRADKIT_APERTURE_MESH.",
        ),
    ])
}
