//! Forecasts against simulations and published figures.

use super::{judge, slab};
use pradkit_core::analysis::plan::{LIMIT, Proposal, forecast};
use pradkit_core::analysis::{Options, Regime};
use pradkit_core::units::*;
use pradkit_tests::*;

fn proposal(b_rms: f64) -> Proposal {
    with(Proposal::new(b_rms, 61.0 * UM), |proposal| proposal.counts = 750.0)
}

#[test]
fn the_forecast_matches_what_a_simulation_shows() {
    let setup = paper::setup(200);
    let regimes =
        [0.1, 1.0, 4.0, 250.0].map(|b_rms| forecast(&setup, &proposal(b_rms)).unwrap().regime);
    assert_eq!(
        regimes,
        [Regime::Linear, Regime::NonlinearInjective, Regime::Caustic, Regime::Diffusive]
    );
    let plan = forecast(&setup, &proposal(0.1)).unwrap();
    let image = deposit(&setup, &slab(paper::GOLITSYN, 0.1, 1, 200), [200; 2], 750.0, Some(1));
    let seen = judge(&setup, &Options::DEFAULT, &image).summary;
    close(plan.mu, seen.mu, 0.2);
    close(plan.noise_field, seen.b_rms_noise, 0.1);
    close(plan.resolution, 10.0 * UM, 1e-9);
    let enough =
        forecast(&setup, &with(proposal(0.1), |proposal| proposal.counts = plan.counts_needed))
            .unwrap();
    close(enough.noise_field, 0.1 / 3.0, 1e-9);
}

#[test]
fn each_assumption_fails_for_its_own_cause() {
    let failed = |source_distance: f64, change: &dyn Fn(&mut Proposal)| {
        let setup = with(paper::setup(200), |setup| setup.source_distance = source_distance);
        let assumptions = forecast(&setup, &with(proposal(1.0), change)).unwrap().assumptions;
        assumptions
            .named()
            .filter(|(_, value)| *value > LIMIT)
            .map(|(name, _)| name)
            .collect::<Vec<_>>()
    };
    assert!(failed(CM, &|_| ()).is_empty());
    assert_eq!(failed(2.0 * MM, &|_| ()), ["paraxial"]);
    assert_eq!(failed(CM, &|proposal| proposal.b_rms = 300.0), ["small_angles"]);
    // 3.3 MeV protons cross a millimetre in 40 ps.
    assert_eq!(failed(CM, &|proposal| proposal.evolution_time = 150e-12), ["transit_time"]);
    assert_eq!(failed(CM, &|proposal| proposal.electron_density = 1e26), ["scattering"]);
    assert_eq!(
        failed(CM, &|proposal| proposal.electron_density = 1e28),
        ["stopping", "scattering"]
    );
    assert_eq!(
        failed(CM, &|proposal| (proposal.electron_density, proposal.pulse_length) = (1e20, 1e-12)),
        ["beam_instability"]
    );
}
