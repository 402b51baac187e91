//! The parts that several summaries share.

use crate::quantity::{species_name, tidy};
use pradkit_core::Setup;
use pradkit_core::remedy::Motion;
use pradkit_core::units::MEV;
use pradkit_core::verdict::{Budget, Diagnosis};
use serde::{Serialize, Serializer};

/// A value whose key ends in a unit that varies. It is flattened into its holder.
pub struct InUnit<T> {
    key: String,
    pub value: T,
}

impl<T> InUnit<T> {
    pub fn new(stem: &str, unit: &str, value: T) -> Self {
        Self { key: format!("{stem}_{unit}"), value }
    }
}

impl<T: Serialize> Serialize for InUnit<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([(&self.key, &self.value)])
    }
}

#[derive(Serialize)]
pub struct BudgetRecord {
    pub noise: f64,
    pub beam: f64,
    pub edge: f64,
    pub other: f64,
    pub total: f64,
}

impl From<Budget> for BudgetRecord {
    fn from(Budget { noise, beam, edge, other, total, .. }: Budget) -> Self {
        Self { noise, beam, edge, other, total }
    }
}

/// A field's rms and its error budget.
#[derive(Serialize)]
pub struct FieldRecord {
    #[serde(flatten)]
    pub rms: InUnit<f64>,
    #[serde(flatten)]
    pub error: InUnit<BudgetRecord>,
    /// That of the arrays.
    pub field_unit: String,
}

impl FieldRecord {
    pub fn new(diagnosis: &Diagnosis, units: &super::units::Units) -> Self {
        Self {
            rms: InUnit::new("field_rms", units.key(), diagnosis.field_rms),
            error: InUnit::new("field_error", units.key(), diagnosis.budget.into()),
            field_unit: units.field.0.replace('·', " "),
        }
    }
}

#[derive(Serialize)]
pub struct MotionRecord {
    pub shift_pixels: [f64; 2],
    pub turn_rad: f64,
    pub scale: f64,
}

impl From<Motion> for MotionRecord {
    fn from(Motion { shift, turn, zoom, .. }: Motion) -> Self {
        Self { shift_pixels: shift, turn_rad: turn, scale: 1.0 + zoom }
    }
}

#[derive(Serialize)]
pub struct SetupRecord {
    pub rows: usize,
    pub columns: usize,
    /// JSON has no infinity, so that of a collimated beam is null.
    pub source_distance_m: f64,
    pub collimated: bool,
    pub detector_distance_m: f64,
    pub energy_mev: f64,
    pub species: &'static str,
    pub charge_coulomb: f64,
    pub mass_kg: f64,
    pub pixel_width_m: f64,
    pub pixel_height_m: f64,
    pub centre_x_m: f64,
    pub centre_y_m: f64,
    pub depth_m: Option<f64>,
    pub magnification: f64,
    pub object_pixel_width_m: f64,
    pub object_pixel_height_m: f64,
}

impl SetupRecord {
    pub fn new(setup: &Setup, [rows, columns]: [usize; 2]) -> Self {
        Self {
            rows,
            columns,
            source_distance_m: setup.source_distance,
            collimated: setup.is_collimated(),
            detector_distance_m: setup.detector_distance,
            energy_mev: tidy(setup.beam.energy / MEV),
            species: species_name(setup.beam.species),
            charge_coulomb: setup.beam.species.charge,
            mass_kg: setup.beam.species.mass,
            pixel_width_m: setup.pixel()[0],
            pixel_height_m: setup.pixel()[1],
            centre_x_m: setup.centre[0],
            centre_y_m: setup.centre[1],
            depth_m: positive(setup.depth),
            magnification: setup.magnification(),
            object_pixel_width_m: setup.object_pixel()[0],
            object_pixel_height_m: setup.object_pixel()[1],
        }
    }
}

/// A value of the core's, for which zero means that there is none.
pub fn positive(value: f64) -> Option<f64> {
    (value > 0.0).then_some(value)
}
