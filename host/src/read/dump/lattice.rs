//! Components that are staggered within one box, brought on to one grid.

use super::choice::Choice;
use super::meshes::Mesh;
use super::samples::{Axis, Samples};
use anyhow::{Context, Result, ensure};

/// Whether two components lie in one box, with cells of one size.
fn are_alike(a: &Samples, b: &Samples) -> bool {
    a.axes.iter().zip(&b.axes).all(|(a, b)| {
        a.len().abs_diff(b.len()) <= 1
            && (0..2).all(|end| (a.ends[end] - b.ends[end]).abs() <= 1.01 * a.step())
    })
}

/// The axis that components share: the cells' centres if any has cells, and otherwise the most nodes.
fn shared(parts: &[Samples], axis: usize) -> Axis {
    let all = parts.iter().map(|part| &part.axes[axis]);
    let best = all.max_by_key(|own| (own.has_cells(), own.is_even(), own.len()));
    best.cloned().unwrap_or_else(Axis::absent)
}

/// The same, with samples on the faces too.
fn padded(axis: &Axis) -> Axis {
    let mut places = [&axis.ends[..1], &axis.places, &axis.ends[1..]].concat();
    places.dedup();
    Axis::nodes(places)
}

fn mesh(parts: Vec<Samples>, is_cylindrical: bool, choice: &Choice) -> Result<Mesh> {
    let dimensions = if is_cylindrical { 2 } else { 3 };
    let mut axes = [0, 1, 2].map(|axis| shared(&parts, axis));
    let present = || axes[..dimensions].iter().filter(|axis| !axis.is_absent());
    ensure!(
        present().count() >= if is_cylindrical { 2 } else { 1 },
        "its grid has no extent along its axes"
    );
    let step = present().map(Axis::step).fold(f64::MAX, f64::min);
    let is_even = present().all(Axis::is_even);
    let is_centred = is_even
        && present().all(|axis| axis.has_cells() && axis.len() > 1)
        && (!is_cylindrical || axes[0].ends[0] == 0.0);
    if !is_centred {
        axes = axes.each_ref().map(padded);
    }
    let [columns, rows, planes] = axes.each_ref().map(Axis::len);
    let mut mesh = Mesh {
        shape: vec![planes, rows, columns],
        strides: [rows * columns, columns, 1].map(|stride| stride as isize).into(),
        is_cylindrical,
        is_centred,
        // The half cells at the faces need no shorter step.
        step: if is_even && !is_centred { step } else { 0.0 },
        ..Mesh::default()
    };
    for (index, axis) in axes[..dimensions].iter().enumerate() {
        let mut places = if is_centred { axis.ends.into() } else { axis.places.clone() };
        if axis.is_absent() {
            let name = ["x", "y", "z"][index];
            let side = choice.sides.with_context(|| {
                format!(
                    "it has no {name} axis, so give the field's extent along {name} as --extrude"
                )
            })?[index];
            places = vec![-0.5 * side, 0.5 * side];
            (mesh.shape[2 - index], mesh.strides[2 - index]) = (2, 0);
            mesh.extruded.push(index);
        }
        mesh.axes.push(places);
    }
    for part in parts {
        let slot = part.slot;
        mesh.components[slot] = part.on(&axes)?;
    }
    Ok(mesh)
}

/// A mesh for each box that the components have.
pub(super) fn meshes(
    mut parts: Vec<Samples>,
    is_cylindrical: bool,
    choice: &Choice,
) -> Result<Vec<Mesh>> {
    let mut meshes = Vec::new();
    while !parts.is_empty() {
        let mut group = vec![parts.remove(0)];
        let others: Vec<_> = parts.extract_if(.., |part| are_alike(&group[0], part)).collect();
        group.extend(others);
        meshes.push(mesh(group, is_cylindrical, choice)?);
    }
    Ok(meshes)
}
