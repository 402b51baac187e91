//! What is wanted of a dump.

/// What to take from a dump.
#[derive(Clone, Debug, Default)]
pub struct Choice {
    /// openPMD's iteration; the last if none.
    pub step: Option<u64>,
    /// Whether to take the density, and the name of its record if that is not the usual one.
    pub density: Option<Option<String>>,
    /// The mass in kg that goes with each particle of a number density.
    pub particle_mass: Option<f64>,
    /// The extent along x, y and z, for any axis that the simulation lacks.
    pub sides: Option<[f64; 3]>,
    /// The electrons in a cubic metre, for a code whose units follow from the plasma frequency.
    pub plasma_density: Option<f64>,
    /// Whether a format that states no units is in Gaussian ones.
    pub is_cgs: bool,
    /// Whether a vector that is chosen by its name is E.
    pub is_electric: bool,
}
