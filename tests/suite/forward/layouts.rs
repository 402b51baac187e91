//! Stretched, cylindrical and refined grids, against a closed form.

use pradkit_core::field::{Field, Grid, Model, Scene};
use pradkit_core::forward::trace::{Route, Shot};
use pradkit_core::units::{MEV, MM};
use pradkit_core::{Array, Beam, Precision, Setup};
use pradkit_tests::*;

const RADIUS: f64 = 0.14 * MM;

/// A cocoon's B at a place in metres.
fn cocoon([x, y, z]: [f64; 3]) -> [f64; 3] {
    let size = 5.0 / RADIUS * (-(x * x + y * y + z * z) / (RADIUS * RADIUS)).exp();
    [-y * size, x * size, 0.0]
}

/// The error of the deflection in a slanted view, against the closed form's own. `f32` has a floor
/// of rounding, which grows with the number of steps.
fn error(field: Field<'_>) -> f64 {
    let shot =
        with(Shot::new(Setup::new(0.01, 0.1, 0.3 * MM, Beam::protons(14.7 * MEV)), 1), |shot| {
            shot.direction = [0.6, 0.3, 1.0]
        });
    let exact =
        with(Field::new(Model::Cocoon { strength: 5.0, radius: RADIUS }, [MM; 3]), |field| {
            field.step = 2e-6
        });
    let [found, wanted] = [field, exact].map(|field| {
        Stage::new(&[field], Precision::F64).deflection(&shot, Route::Traced, [21; 2])
    });
    found.error(&wanted)
}

fn is_second_order(error: impl Fn(usize) -> f64) {
    let [coarse, fine] = [1, 2].map(error);
    assert!(fine < 0.01 && (3.3..4.8).contains(&(coarse / fine)), "{coarse} {fine}");
}

fn magnetic<'a>(values: &'a [[f64; 3]], shape: &[usize]) -> Grid<'a> {
    let strides: Vec<isize> = (1..=shape.len())
        .map(|axis| 3 * shape[axis..].iter().product::<usize>() as isize)
        .collect();
    with(Grid::default(), |grid| {
        grid.magnetic = [0, 1, 2]
            .map(|axis| Some(Array::strided(values.as_flattened(), axis, shape, &strides).unwrap()))
    })
}

fn stretched(count: usize, low: f64) -> Vec<f64> {
    (0..count)
        .map(|at| {
            0.5 * MM * (1.5 * (low + (1.0 - low) * at as f64 / (count - 1) as f64)).sinh()
                / 1.5f64.sinh()
        })
        .collect()
}

#[test]
fn a_stretched_grid_converges_at_second_order() {
    is_second_order(|fineness| {
        let (n, axis) = (24 * fineness + 1, stretched(24 * fineness + 1, -1.0));
        let values: Vec<_> = (0..n * n * n)
            .map(|at| cocoon([axis[at % n], axis[at / n % n], axis[at / n / n]]))
            .collect();
        error(
            Field::placed(with(magnetic(&values, &[n; 3]), |grid| {
                grid.axes = [Some(Array::new(&axis, &[n]).unwrap()); 3]
            }))
            .unwrap(),
        )
    });
}

#[test]
fn an_axisymmetric_grid_converges_at_second_order() {
    is_second_order(|fineness| {
        let (n, radii) = (32 * fineness + 1, stretched(32 * fineness + 1, 0.0));
        let values: Vec<_> = (0..n * n)
            .map(|at| cocoon([radii[at % n], 0.0, MM * ((at / n) as f64 / (n - 1) as f64 - 0.5)]))
            .collect();
        let grid = with(magnetic(&values, &[n; 2]), |grid| {
            (grid.cylindrical, grid.axes[0]) = (true, Some(Array::new(&radii, &[n]).unwrap()))
        });
        error(Field::new(Model::Grid(grid), [MM; 3]))
    });
}

/// Leaves of a box of 1 mm, halved wherever they are within reach of a point near the middle.
fn leaves(corner: [f64; 3], side: f64, dimensions: usize, all: &mut Vec<[f64; 6]>) {
    let reaches = (0..dimensions).all(|axis| (corner[axis] + 0.5 * side - 0.03 * MM).abs() < side);
    if side < 0.02 * MM || (side < 0.3 * MM && !reaches) {
        return all.push(std::array::from_fn(|at| corner[at % 3] + side * (at / 3) as f64));
    }
    (0..1 << dimensions).for_each(|child| {
        leaves(
            [0, 1, 2].map(|axis| corner[axis] + 0.5 * side * f64::from(child >> axis & 1)),
            0.5 * side,
            dimensions,
            all,
        )
    });
}

#[test]
fn refined_blocks_converge_at_second_order_in_three_dimensions_and_in_two() {
    for dimensions in [3, 2] {
        let mut blocks = Vec::new();
        let roots: &[_] = if dimensions == 3 {
            &[([-0.5 * MM; 3], MM)]
        } else {
            &[([0.0, -0.5 * MM, 0.0], 0.5 * MM), ([0.0; 3], 0.5 * MM)]
        };
        roots.iter().for_each(|&(corner, side)| leaves(corner, side, dimensions, &mut blocks));
        is_second_order(|fineness| {
            let n = 4 * fineness;
            let sample = |block: [f64; 6], at: usize| {
                let [x, y, z] = [0, 1, 2].map(|axis| {
                    block[axis]
                        + (block[3 + axis] - block[axis])
                            * ((at / n.pow(axis as u32) % n) as f64 + 0.5)
                            / n as f64
                });
                cocoon(if dimensions == 3 { [x, y, z] } else { [x, 0.0, y] })
            };
            let values: Vec<_> = blocks
                .iter()
                .flat_map(|&block| (0..n.pow(dimensions as u32)).map(move |at| sample(block, at)))
                .collect();
            let mut grid = magnetic(&values, &[blocks.len(), n, n, n][..=dimensions]);
            (grid.cylindrical, grid.blocks) = (
                dimensions == 2,
                Some(Array::new(blocks.as_flattened(), &[blocks.len(), 6]).unwrap()),
            );
            let field = Field::placed(grid).unwrap();
            under(
                Scene::storage_size(&[field], Precision::F32).unwrap() as f64,
                12.0 * values.len() as f64 + 1200.0 * blocks.len() as f64,
            );
            error(field)
        });
    }
}

#[test]
fn the_first_mode_makes_a_uniform_field_across_the_axis() {
    // B = (2, 3, 0) has B_r = 2 cos θ + 3 sin θ, and B_θ = 3 cos θ − 2 sin θ.
    let values: Vec<_> = [[0.0; 3], [2.0, 3.0, 0.0], [3.0, -2.0, 0.0]]
        .into_iter()
        .flat_map(|layer| [layer; 4])
        .collect();
    let stage = Stage::new(
        &[Field::new(
            Model::Grid(with(magnetic(&values, &[3, 2, 2]), |grid| grid.cylindrical = true)),
            [MM; 3],
        )],
        Precision::F64,
    );
    let (points, mut found) =
        ([1e-4, -3e-4, 2e-4, 0.0, 0.0, 0.0, 4e-4, 4e-4, 0.0], Image::zeros(3, 3));
    stage
        .scene()
        .evaluate(Array::new(&points, &[3, 3]).unwrap(), Some(found.view_mut()), None)
        .unwrap();
    under(
        found.distance(&Image {
            rows: 3,
            columns: 3,
            data: vec![2.0, 3.0, 0.0, 2.0, 3.0, 0.0, 0.0, 0.0, 0.0],
        }),
        1e-9,
    );
}

#[test]
fn blocks_that_overlap_or_are_no_tree_and_axes_that_fall_are_refused() {
    let values = [[1.0; 3]; 16];
    let prepare = |grid| {
        let fields = [Field::placed(grid)?];
        Scene::new(
            &fields,
            Precision::F32,
            &mut dirty(Scene::storage_size(&fields, Precision::F32)),
        )
        .map(drop)
    };
    let lists = [[0.0, 0.0, 0.0, 0.5, 0.5, 0.5], [1.0, 0.0, 0.0, 1.7, 0.7, 0.7]]
        .map(|second| [[0.0, 0.0, 0.0, 1.0, 1.0, 1.0], second]);
    for blocks in &lists {
        assert!(
            prepare(with(magnetic(&values, &[2; 4]), |grid| grid.blocks =
                Some(Array::new(blocks.as_flattened(), &[2, 6]).unwrap())))
            .is_err()
        );
    }
    assert!(
        prepare(with(magnetic(&values, &[2; 3]), |grid| grid.axes =
            [Some(Array::new(&[1.0, 0.0], &[2]).unwrap()); 3]))
        .is_err()
    );
}
