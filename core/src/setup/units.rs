//! Units and constants, each as its value in SI (CODATA 2018).

/// The elementary charge, in coulombs.
pub const ELEMENTARY_CHARGE: f64 = 1.602_176_634e-19;
/// The proton's mass, in kilograms.
pub const PROTON_MASS: f64 = 1.672_621_923_69e-27;
/// The electron's mass, in kilograms.
pub const ELECTRON_MASS: f64 = 9.109_383_701_5e-31;
/// The deuteron's mass, in kilograms.
pub const DEUTERON_MASS: f64 = 3.343_583_772_4e-27;
/// The triton's mass, in kilograms.
pub const TRITON_MASS: f64 = 5.007_356_744_6e-27;
/// The alpha particle's mass, in kilograms.
pub const ALPHA_MASS: f64 = 6.644_657_335_7e-27;
/// The speed of light, in metres a second.
pub const SPEED_OF_LIGHT: f64 = 299_792_458.0;
/// The vacuum permeability, in henries a metre.
pub const VACUUM_PERMEABILITY: f64 = 1.256_637_062_12e-6;
/// The vacuum permittivity, in farads a metre.
pub const VACUUM_PERMITTIVITY: f64 = 8.854_187_812_8e-12;

/// One electronvolt, in joules.
pub const EV: f64 = ELEMENTARY_CHARGE;
/// One megaelectronvolt, in joules.
pub const MEV: f64 = 1e6 * EV;
/// One centimetre, in metres.
pub const CM: f64 = 1e-2;
/// One millimetre, in metres.
pub const MM: f64 = 1e-3;
/// One micrometre, in metres.
pub const UM: f64 = 1e-6;
/// One gauss, in tesla.
pub const GAUSS: f64 = 1e-4;
/// One gauss centimetre, in tesla metres.
pub const GAUSS_CM: f64 = 1e-6;
/// One statvolt, in volts.
pub const STATVOLT: f64 = 299.792_458;
