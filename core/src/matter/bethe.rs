//! Bethe's formula for protons. Energies are in MeV, and stopping powers in MeV cm²/g.

use libm::log;

pub(super) const PROTON_MEV: f64 = 938.272;
/// 4π N_A r_e² m_e c², in MeV cm²/mol, and 2 m_e c² in eV.
pub(super) const FACTOR: f64 = 0.307_075;
pub(super) const TWO_ELECTRONS: f64 = 1.021_998e6;
/// The shell correction holds from about this energy up.
pub(super) const SLOWEST: f64 = 10.0;
const FINE_STRUCTURE: f64 = 1.0 / 137.036;

/// β² and (βγ)² of a proton.
pub(super) fn speeds(mev: f64) -> [f64; 2] {
    let excess = mev / PROTON_MEV;
    let square = excess * (excess + 2.0);
    [square / (1.0 + square), square]
}

/// The stopping power of one element, with Bloch's term and the shell correction of Barkas and
/// Berger (1964). The density effect is under 1 % at these speeds.
pub(super) fn stopping(mev: f64, number: f64, weight: f64, excitation: f64) -> f64 {
    let [beta, reduced] = speeds(mev);
    let series = |[a, b, c]: [f64; 3]| (a + (b + c / reduced) / reduced) / reduced;
    let kev = 1e-3 * excitation;
    let shell = kev
        * kev
        * (series([0.422_377, 0.030_404_3, -0.000_381_06])
            + kev * series([3.858_019, -0.166_798_9, 0.001_579_55]));
    let bloch = 1.202 * FINE_STRUCTURE * FINE_STRUCTURE / beta;
    FACTOR * number / weight / beta
        * (log(TWO_ELECTRONS * reduced / excitation) - beta - shell / number - bloch)
}
