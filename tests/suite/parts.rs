//! A model's parts against closed forms, and its fit in steps.

use crate::seeded;
use pradkit_core::field::parts::{Part, Shape, Value, evaluate};
use pradkit_core::pipeline::{Control, model};
use pradkit_core::units::{MEV, MM, VACUUM_PERMEABILITY};
use pradkit_core::{Array, ArrayMut, Beam, ErrorKind, Exposure, Radiograph, Serial, Setup};
use proptest::prelude::*;
use std::f64::consts::TAU;

const COULOMB: f64 = 8.987_551_8e9;

fn wired(shape: Shape<'_>) -> Part<'_> {
    Part::new(shape)
        .with(Value::Current, 1e4)
        .with(Value::Charge, 2e-9)
        .with(Value::WireRadius, 1e-6)
}

fn ring() -> Part<'static> {
    wired(Shape::Loop).with(Value::Radius, MM)
}

fn column() -> Part<'static> {
    Part::new(Shape::Column)
        .with(Value::Current, 1e4)
        .with(Value::Radius, 0.3 * MM)
        .with(Value::Length, 5.0 * MM)
}

fn assert_near(found: f64, expected: f64) {
    assert!((found / expected - 1.0).abs() < 1e-4, "{found} is not {expected}");
}

#[test]
fn a_loop_on_its_axis_a_long_wire_and_a_far_ball() {
    let z = 0.7 * MM;
    let [b, e] = evaluate(&[ring()], [0.0, 0.0, z]).unwrap();
    assert_near(b[2], VACUUM_PERMEABILITY * 1e4 * MM * MM / (2.0 * MM.hypot(z).powi(3)));
    assert_near(e[2], COULOMB * 2e-9 * z / MM.hypot(z).powi(3));

    let ends = [[0.0, 0.0, -1.0], [0.0, 0.0, 0.3], [0.0, 0.0, 1.0]];
    let [b, e] = evaluate(&[wired(Shape::Wire(&ends))], [2.0 * MM, 0.0, 0.0]).unwrap();
    assert_near(b[1], VACUUM_PERMEABILITY * 1e4 / (TAU * 2.0 * MM));
    assert_near(e[0], 2.0 * COULOMB * 1e-9 / (2.0 * MM));
    assert_near(evaluate(&[column()], [2.0 * MM, 0.0, 0.0]).unwrap()[0][1], b[1]);

    let ball = Part::new(Shape::Sphere).with(Value::Charge, 1e-9).with(Value::Radius, 0.1 * MM);
    assert_near(evaluate(&[ball], [0.0, MM, 0.0]).unwrap()[1][1], COULOMB * 1e-9 / (MM * MM));
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_loop_is_a_fine_polygon_and_no_field_diverges(x in -2e-3..2e-3, y in -2e-3..2e-3, z in 2e-4..2e-3) {
        let corner = |at: u8| (TAU * f64::from(at) / 255.0).sin_cos();
        let corners: Vec<_> = (0..=255).map(corner).map(|(sin, cos)| [MM * cos, MM * sin, 0.0]).collect();
        let polygon = wired(Shape::Wire(&corners));
        let [exact, chained] = [ring(), polygon].map(|part| evaluate(&[part], [x, y, z]).unwrap());
        for (exact, chained) in exact.into_iter().zip(chained) {
            let size = exact.iter().map(|own| own * own).sum::<f64>().sqrt();
            prop_assert!((0..3).all(|axis| (exact[axis] - chained[axis]).abs() < 2e-3 * size));
        }

        let sizes = [Value::Radius, Value::Width, Value::Depth];
        let toroid = sizes.into_iter().fold(Part::new(Shape::Toroid).with(Value::Strength, 5.0), |part, name| part.with(name, MM));
        for part in [ring(), polygon, column(), toroid] {
            let slopes = [0, 1, 2].map(|axis| {
                let [after, before] = [1e-8, -1e-8].map(|step| {
                    let mut point = [x, y, z];
                    point[axis] += step;
                    evaluate(&[part], point).unwrap()[0][axis]
                });
                after - before
            });
            prop_assert!(slopes.iter().sum::<f64>().abs() <= 1e-4 * slopes.iter().map(|own| own.abs()).sum::<f64>() + 1e-11);
        }
    }
}

#[test]
fn the_steps_give_what_the_whole_job_does_and_must_come_in_order() {
    let exposure = Exposure::new(Setup::new(0.01, 0.1, MM, Beam::protons(10.0 * MEV)));
    let mut counts = vec![0.0; 24 * 24];
    let mut room = vec![0xff; model::simulate_workspace_size(&exposure, [24; 2]).unwrap()];
    let image = ArrayMut::new(&mut counts, &[24; 2]).unwrap();
    model::simulate(&[column()], &exposure, 1e3, image, &Serial, &mut room).unwrap();

    let mut radiographs = [Radiograph::new(exposure, Array::new(&counts, &[24; 2]).unwrap())];
    radiographs[0].gain = 1.0;
    let parts = [column().guessing(Value::Current, 4e3)];
    let request = model::Request::new(&radiographs, &parts);
    let mut room = vec![0xff; model::workspace_size(&request).unwrap()];
    let mut step = |index| model::step(&request, &Default::default(), index, &Serial, &mut room);
    assert_eq!(step(3).unwrap_err().kind(), ErrorKind::BadState);
    let stepped = (0..model::STEPS).find_map(|index| step(index).unwrap()).unwrap();
    assert!((stepped.values[0][Value::Current as usize] / 1e4 - 1.0).abs() < 0.05);
    assert_eq!(
        model::run(&request, &Default::default(), &Control::DEFAULT, &mut room),
        Ok(stepped)
    );
}
