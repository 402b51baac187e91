//! Tracing in other views, through other layouts and through matter, against an even grid along z.

use crate::table::Table;
use pradkit_core::field::{Field, Grid, Model};
use pradkit_core::forward::trace::Shot;
use pradkit_core::matter::{Material, Medium};
use pradkit_core::units::{MEV, MM};
use pradkit_core::{Array, Precision};
use pradkit_tests::*;

const PROTONS: u64 = 2_000_000;
const NODES: usize = 201;

fn stage(field: Field<'_>) -> Stage {
    Stage::new(&[field], Precision::F32)
}

fn magnetic<'a>(values: &'a [f64], shape: &[usize]) -> Grid<'a> {
    let strides: Vec<isize> =
        (1..=shape.len()).map(|at| 3 * shape[at..].iter().product::<usize>() as isize).collect();
    let part = |axis| Some(Array::strided(values, axis, shape, &strides).unwrap());
    with(Grid::default(), |grid| grid.magnetic = [0, 1, 2].map(part))
}

/// Eight blocks fill the box, and one of them is split in eight.
fn blocks() -> Vec<[f64; 6]> {
    let children = |low: f64, side: f64| {
        (0..8).map(move |child: usize| {
            std::array::from_fn(|at| low + side * ((child >> (at % 3) & 1) + at / 3) as f64)
        })
    };
    children(-0.5 * MM, 0.5 * MM).take(7).chain(children(0.0, 0.25 * MM)).collect()
}

pub fn views(table: &mut Table) {
    let volume = random_field(&paper::options(1.0, 1), [201; 3], paper::CUBE);
    let (cube, shot) =
        (stage(volume.field(paper::CUBE, 1.0)), Shot::new(paper::setup(200), PROTONS));
    for (name, direction) in [("along x", [1.0, 0.0, 0.0]), ("slanted", [0.6, 0.3, 1.0])] {
        let turned = with(shot, |shot| shot.direction = direction);
        table.ratio(
            &format!("trace through 201³, {name}"),
            || drop(cube.image(&turned, [200; 2])),
            (|| drop(cube.image(&shot, [200; 2])), "× the time along z"),
            1.2,
        );
    }
}

/// Every layout is stepped by the even grid's spacing, so that all take as many steps.
pub fn layouts(table: &mut Table) {
    let volume = random_field(&paper::options(1.0, 1), [NODES; 3], paper::CUBE);
    let (values, blocks) = (&volume.data[..], blocks());
    let axis: Vec<f64> = (0..NODES)
        .map(|at| 0.5 * MM * (2.0 * at as f64 / (NODES - 1) as f64 - 1.0).sinh() / 1f64.sinh())
        .collect();
    let density = vec![10.0; NODES.pow(3)];
    let (even, medium) =
        (magnetic(values, &[NODES; 3]), Medium::new(Material::named("CH").unwrap()));
    let grids = [
        ("a stretched grid", with(even, |grid| grid.axes = [Array::new(&axis, &[NODES]).ok(); 3])),
        ("an (r, z) grid", with(magnetic(values, &[NODES; 2]), |grid| grid.cylindrical = true)),
        (
            "refined blocks",
            with(magnetic(values, &[15, 50, 50, 50]), |grid| {
                grid.blocks = Array::new(blocks.as_flattened(), &[15, 6]).ok()
            }),
        ),
        (
            "10 mg/cm³ of CH as well",
            with(even, |grid| grid.density = Array::new(&density, &[NODES; 3]).ok()),
        ),
    ];
    let stepped = |grid| {
        stage(with(Field::new(Model::Grid(grid), paper::CUBE), |field| {
            field.step = MM / (NODES - 1) as f64
        }))
    };
    let fast = with(paper::setup(200), |setup| setup.beam.energy = 14.7 * MEV);
    let (plain, shot) = (stepped(even), Shot::new(fast, PROTONS));
    for (name, grid) in grids {
        let (own, is_dense) = (stepped(grid), grid.density.is_some());
        let through = with(shot, |shot| shot.medium = is_dense.then_some(&medium));
        table.ratio(
            &format!("trace through {name}"),
            || drop(own.image(&through, [200; 2])),
            (|| drop(plain.image(&shot, [200; 2])), "× the time on an even 201³"),
            if is_dense { 2.0 } else { 3.0 },
        );
    }
}
