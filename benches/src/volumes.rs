//! Models and volumes.

use crate::table::Table;
use pradkit_core::Array;
use pradkit_core::field::parts::{Part, Shape, Value};
use pradkit_core::field::{Field, Grid, Model, Scene};
use pradkit_core::forward::trace::{self, Shot};
use pradkit_core::pipeline::{Control, model, reconstruct, volume};
use pradkit_core::units::{MEV, MM};
use pradkit_core::{Beam, Exposure, Precision, Radiograph, Serial, Setup, filter};
use pradkit_tests::*;

fn views(
    part: Part<'_>,
    setup: Setup,
    side: usize,
    directions: &[[f64; 3]],
) -> Vec<(Exposure<'static>, Image)> {
    let view = |(&direction, seed)| {
        let exposure = with(Exposure::new(setup), |own| own.view.direction = direction);
        let [mut mean, mut image] = [(); 2].map(|()| Image::zeros(side, side));
        let mut room = dirty(model::simulate_workspace_size(&exposure, [side; 2]));
        model::simulate(&[part], &exposure, 1e3, mean.view_mut(), &Serial, &mut room).unwrap();
        filter::add_noise(mean.view(), seed, image.view_mut()).unwrap();
        (exposure, image)
    };
    directions.iter().zip(1..).map(view).collect()
}

fn radiographs<'a>(views: &'a [(Exposure<'a>, Image)]) -> Vec<Radiograph<'a>> {
    views.iter().map(|(exposure, image)| Radiograph::new(*exposure, image.view())).collect()
}

fn coil(table: &mut Table) {
    let mut coil =
        Part::new(Shape::Loop).with(Value::Radius, 0.5 * MM).with(Value::WireRadius, 0.05 * MM);
    coil.axis = [1.0, 0.0, 0.0];
    let setup = Setup::new(6.0 * MM, 60.0 * MM, 0.258 * MM, Beam::protons(10.0 * MEV));
    let real = coil.with(Value::Current, 15e3).with(Value::Charge, -3e-9);
    let images = views(real, setup, 128, &[[0.0, 0.0, 1.0], [1.0, 0.0, 0.3]]);
    let (images, parts) =
        (radiographs(&images), [coil.guessing(Value::Current, 5e3).guessing(Value::Charge, 0.0)]);
    let request = model::Request::new(&images, &parts);
    let mut room = dirty(model::workspace_size(&request));
    let fit =
        || _ = model::run(&request, &Default::default(), &Control::DEFAULT, &mut room).unwrap();

    let nodes: Vec<f32> = (0..3 * 201usize.pow(3)).map(|at| (at as f32).sin()).collect();
    let grid = Grid::magnetic(Array::new(&nodes, &[201, 201, 201, 3]).unwrap()).unwrap();
    let fields = [Field::new(Model::Grid(grid), [3.0 * MM; 3])];
    let mut storage = dirty(Scene::storage_size(&fields, Precision::F32));
    let scene = Scene::new(&fields, Precision::F32, &mut storage).unwrap();
    let (mut image, mut room) = (Image::zeros(128, 128), vec![0; trace::workspace_size()]);
    let shot = Shot::new(setup, 1_000_000);
    let trace = || {
        _ = trace::run(
            &scene,
            &shot,
            0..shot.protons,
            &trace::Outputs::new(image.view_mut()),
            &mut room,
        )
        .unwrap()
    };
    table.ratio("a coil from two views", fit, (trace, "traces of a million through 201³"), 20.0);
}

pub fn volumes(table: &mut Table) {
    coil(table);
    let sizes = [Value::Radius, Value::Width, Value::Depth];
    let ring = sizes
        .into_iter()
        .fold(Part::new(Shape::Toroid).with(Value::Strength, 4.0), |part, name| {
            part.with(name, 0.25 * MM)
        });
    let setup = Setup::new(10.0 * MM, 150.0 * MM, 0.4 * MM, Beam::protons(14.7 * MEV));
    let directions = [
        [1.0, 0.6, 0.0],
        [1.0, -0.6, 0.0],
        [0.0, 1.0, 0.6],
        [0.0, 1.0, -0.6],
        [0.6, 0.0, 1.0],
        [-0.6, 0.0, 1.0],
    ];
    let images = views(ring, setup, 96, &directions);
    let images = &radiographs(&images);
    let job = |nodes| {
        let request = with(volume::Request::new(images, 2.0 * MM), |own| own.nodes = nodes);
        let mut room = dirty(volume::workspace_size(&request));
        move || {
            _ = volume::run(&request, &Default::default(), &Control::DEFAULT, &mut room).unwrap()
        }
    };
    let request = reconstruct::Request::new(images[0]);
    let mut room = dirty(reconstruct::workspace_size(&request, 1));
    let alone = || {
        _ = reconstruct::run(&request, &Default::default(), &Control::DEFAULT, &mut room).unwrap()
    };
    table.ratio("six views on 33³ nodes", job(33), (alone, "reconstructions of one"), 500.0);
    table.ratio("the same on 65³", job(65), (job(33), "× 33³"), 12.0);
}
