//! Fields, the tracer, the mapping and the kernels.

mod beams;
mod boris;
mod fields;
mod kernels;
mod layouts;
mod mapping;
mod orbits;
mod tracer;

use pradkit_core::field::{Field, Model};
use pradkit_core::forward::trace::{HIT_COLUMNS, Outputs, Shot};
use pradkit_core::units::MM;
use pradkit_core::{Precision, Tally};
use pradkit_tests::{Image, Stage, expose, with};

fn uniform(magnetic: [f64; 3], electric: [f64; 3]) -> Field<'static> {
    Field::new(Model::Uniform { magnetic, electric }, [MM; 3])
}

fn cocoon(strength: f64) -> Field<'static> {
    Field::new(Model::Cocoon { strength, radius: 0.12 * MM }, [MM; 3])
}

fn vacuum() -> Stage {
    Stage::new(&[], Precision::F64)
}

/// Each particle's row of hits, on a detector of 32² pixels.
fn hits(stage: &Stage, shot: &Shot<'_>) -> (Vec<[f64; HIT_COLUMNS]>, Tally) {
    let (mut image, mut table) =
        (Image::zeros(32, 32), Image::zeros(shot.protons as usize, HIT_COLUMNS));
    let outputs =
        with(Outputs::new(image.view_mut()), |outputs| outputs.hits = Some(table.view_mut()));
    let tally = expose(&stage.scene(), shot, 0..shot.protons, &outputs).unwrap();
    (table.data.as_chunks().0.to_vec(), tally)
}

/// χ² a pixel of counts about their expectation; 1 for Poisson noise.
fn chi_squared(counts: &Image, expected: &Image) -> f64 {
    counts.zip(expected, |count, mean| (count - mean).powi(2) / mean).mean()
}
