//! pradformat's radiographs and fields, which are HDF5.

use super::hdf5::File;
use super::{Order, Radiograph, Stated};
use crate::image::Block;
use crate::words::{amount, figures};
use anyhow::{Context, Result, ensure};
use pradkit_core::Species;
use pradkit_core::units::EV;

fn check_kind(file: &File, kind: &str) -> Result<()> {
    let found = file.text("object_type").context(
        "it is HDF5, but lacks pradformat's attribute object_type; name a dataset as FILE:NAME",
    )?;
    ensure!(found == kind, "its object_type is {found:?}, but {kind:?} is needed here");
    let variant = file.text(&format!("{kind}_type")).unwrap_or("simple".into());
    ensure!(variant == "simple", "its {kind}_type is {variant:?}, but only \"simple\" is known");
    Ok(())
}

/// A dataset, or an attribute of the same name.
fn array(
    file: &File,
    name: &str,
    accept: impl FnOnce(&[usize]) -> Result<()>,
) -> Result<Option<Block>> {
    if file.has(name) {
        return file.read(name, accept).map(Some);
    }
    Ok(file.number(name)?.map(|value| Block { shape: vec![1], data: vec![value] }))
}

/// How one coordinate runs through an array.
struct Run {
    axis: usize,
    first: f64,
    step: f64,
}

impl Run {
    /// `coordinate` has the array's `shape`, or lists the values along `usual`.
    fn find(name: &str, coordinate: &Block, shape: &[usize], usual: usize) -> Result<Self> {
        let (data, gridded) = (&coordinate.data, coordinate.shape == shape);
        let stride = |axis: usize| if gridded { shape[axis + 1..].iter().product() } else { 1 };
        let change = |axis: usize| (data[(shape[axis] - 1) * stride(axis)] - data[0]).abs();
        let axis = if gridded {
            (0..shape.len()).max_by(|&a, &b| change(a).total_cmp(&change(b)))
        } else {
            [usual].into_iter().chain(0..shape.len()).find(|&axis| shape[axis] == data.len())
        };
        let axis = axis.with_context(|| {
            format!("{name} has shape {:?}, which does not suit {shape:?}", coordinate.shape)
        })?;
        let (first, stride) = (data[0], stride(axis));
        let step = (data[(shape[axis] - 1) * stride] - first) / (shape[axis] - 1) as f64;
        let even = data.iter().enumerate().all(|(at, value)| {
            (value - first - step * (at / stride % shape[axis]) as f64).abs() < 0.01 * step.abs()
        });
        ensure!(even, "{name} does not step evenly along one axis");
        Ok(Self { axis, first, step })
    }
}

/// What X and Y change by from one row to the next, and from one column to the next.
fn steps([x, y]: [&Block; 2], [rows, columns]: [usize; 2]) -> Result<[[f64; 2]; 2]> {
    if x.shape != [rows, columns] || y.shape != [rows, columns] {
        let [x, y] =
            [Run::find("X", x, &[rows, columns], 1)?, Run::find("Y", y, &[rows, columns], 0)?];
        ensure!(x.axis != y.axis, "X and Y run along the same axis");
        return Ok(
            [0, 1].map(|axis| [&x, &y].map(|run| if run.axis == axis { run.step } else { 0.0 }))
        );
    }
    let step = |last: usize, count: usize| {
        [x, y].map(|Block { data, .. }| (data[last] - data[0]) / (count - 1) as f64)
    };
    let [down, across] = [step((rows - 1) * columns, rows), step(columns - 1, columns)];
    let [tall, wide] = [down, across].map(|[x, y]| x.hypot(y));
    for (part, Block { data, .. }) in [x, y].into_iter().enumerate() {
        let even = |at: usize| {
            (data[at]
                - data[0]
                - down[part] * (at / columns) as f64
                - across[part] * (at % columns) as f64)
                .abs()
                < 0.01 * tall.min(wide)
        };
        ensure!(
            (0..data.len()).all(even),
            "{} does not step evenly along the axes",
            ["X", "Y"][part]
        );
    }
    ensure!(
        (down[0] * across[0] + down[1] * across[1]).abs() < 0.01 * tall * wide,
        "X and Y make a grid whose axes are not at right angles"
    );
    Ok([down, across])
}

pub(super) fn radiograph(file: &File) -> Result<Radiograph> {
    check_kind(file, "radiograph")?;
    let is_image = |shape: &[usize]| Block::frame(shape).map(drop);
    let mut image =
        array(file, "image", is_image)?.context("it has no dataset `image`")?.into_image()?;
    let scale = file.number("scale_factor")?.unwrap_or(1.0);
    ensure!(scale > 0.0 && scale.is_finite(), "its scale_factor is {scale}, but must be positive");
    image.data.iter_mut().for_each(|value| *value *= scale);
    let first = file.number("pixel_width")?;
    let mut pixel = file.number("pixel_width_ax2")?.or(first).zip(first).map(<[f64; 2]>::from);

    let (mut notes, shape) = (Vec::new(), image.shape());
    let mut middle = [0.0; 2];
    let [down, across] = match array(file, "X", is_image)?
        .zip(array(file, "Y", is_image)?)
        .filter(|_| !shape.contains(&1))
    {
        Some((x, y)) => {
            let steps = steps([&x, &y], shape)?;
            let sides = [1, 0].map(|axis| steps[axis][0].hypot(steps[axis][1]));
            // MATLAB's files have their axes reversed, but not their pixel widths.
            let agrees = |stated: &[f64; 2]| {
                (0..2).all(|axis| (stated[axis] / sides[axis] - 1.0).abs() < 0.01)
            };
            let stated = pixel.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]).find(agrees);
            notes.extend(
                (pixel.is_some() && stated.is_none())
                    .then(|| "Its pixel_width disagrees with X and Y, which are followed.".into()),
            );
            pixel = stated.or(Some(sides));
            middle = [&x, &y].map(|axis| 0.5 * (axis.data[0] + axis.data[axis.data.len() - 1]));
            steps
        }
        None => {
            notes.push("It has no X and Y, so X is taken to rise along its rows.".into());
            [[0.0, 1.0], [1.0, 0.0]]
        }
    };
    let transpose =
        across[0].abs() * down[0].hypot(down[1]) < down[0].abs() * across[0].hypot(across[1]);
    let [along_x, along_y] = if transpose { [down, across] } else { [across, down] };
    // Its z points at the source and ours away from it, so x = −X keeps the frame right-handed.
    let order = Order { transpose, flip_x: along_x[0] > 0.0, flip_y: along_y[1] < 0.0 };
    notes.push("Its Z points at the source, so the results have x = −X, y = Y and z = −Z.".into());
    let turn = (along_x[1] / along_x[0]).atan().to_degrees();
    notes.extend((turn.abs() > 0.01).then(|| {
        format!(
            "Its grid is turned by {}° from X towards Y, and the results' axes are turned with it.",
            figures(turn, 3)
        )
    }));

    let (sin, cos) = turn.to_radians().sin_cos();
    let centre = [-(cos * middle[0] + sin * middle[1]), cos * middle[1] - sin * middle[0]];
    let is_off_axis = pixel.is_some_and(|sides| centre[0].hypot(centre[1]) > 1e-3 * sides[0]);
    notes.extend(is_off_axis.then(|| {
        let [x, y] = centre.map(|part| amount(part, "m"));
        format!("Its X and Y put its centre at ({x}, {y}) from the axis. If it was on the axis, give --centre 0m,0m.")
    }));

    let named = file.text("spec_name").and_then(|name| crate::quantity::species(&name).ok());
    let stated = Stated {
        is_layer: file.number("pradkit_layer")?.is_some(),
        source_distance: file.number("source_object_dist")?,
        detector_distance: file.number("object_image_dist")?,
        energy: file.number("spec_energy")?.map(|energy| energy * EV),
        pixel,
        species: file
            .number("spec_charge")?
            .zip(file.number("spec_mass")?)
            .map(|(charge, mass)| Species { charge, mass })
            .or(named),
        source_radius: file.number("source_radius")?,
        gain: (scale != 1.0).then_some(1.0),
        centre: is_off_axis.then_some(centre),
    };
    let needs = (stated.species.is_none() && file.text("spec_name").is_some())
        .then_some("--species")
        .into_iter()
        .collect();
    let mut found = Radiograph { stated, notes, needs, ..Radiograph::new("pradformat", image) };
    found.reorder(order)?;
    Ok(found)
}

/// B and E on nodes that span a box.
pub struct Fields {
    pub size: [f64; 3],
    pub centre: [f64; 3],
    /// Bx to Bz, then Ex to Ez; a scalar has one value, and a zero none.
    components: [Vec<f64>; 6],
    /// The nodes along z, y and x, their strides, and where the lowest corner is stored.
    shape: [usize; 3],
    strides: [isize; 3],
    offset: usize,
}

impl Fields {
    pub fn grid(&self) -> Result<pradkit_core::field::Grid<'_>> {
        let mut grid = pradkit_core::field::Grid::default();
        for (slot, values) in
            grid.magnetic.iter_mut().chain(&mut grid.electric).zip(&self.components)
        {
            let (offset, strides) =
                if values.len() == 1 { (0, [0; 3]) } else { (self.offset, self.strides) };
            *slot = (!values.is_empty())
                .then(|| pradkit_core::Array::strided(values, offset, &self.shape, &strides))
                .transpose()?;
        }
        Ok(grid)
    }
}

pub(super) fn fields(file: &File) -> Result<Fields> {
    check_kind(file, "fields")?;
    let mut stored = Vec::new();
    let mut fields = Fields {
        size: [0.0; 3],
        centre: [0.0; 3],
        components: Default::default(),
        shape: [0; 3],
        strides: [0; 3],
        offset: 0,
    };
    let mut taken = [false; 3];
    for (index, name) in ["X", "Y", "Z"].into_iter().enumerate() {
        let values =
            array(file, name, |_| Ok(()))?.with_context(|| format!("it has no dataset {name}"))?;
        stored = if index == 0 { values.shape.clone() } else { stored };
        ensure!(
            stored.len() == 3 && values.shape == stored,
            "X, Y and Z must have three axes and one shape, but {name} has {:?}",
            values.shape
        );
        let Run { axis, first, step } = Run::find(name, &values, &stored, 0)?;
        ensure!(
            !std::mem::replace(&mut taken[axis], true),
            "two of X, Y and Z run along the same axis"
        );
        let (last, stride) = (stored[axis] - 1, stored[axis + 1..].iter().product::<usize>());
        (fields.size[index], fields.centre[index]) =
            (step.abs() * last as f64, first + 0.5 * step * last as f64);
        (fields.shape[2 - index], fields.strides[2 - index]) =
            (stored[axis], stride as isize * step.signum() as isize);
        fields.offset += if step < 0.0 { last * stride } else { 0 };
    }
    for (component, name) in fields.components.iter_mut().zip(["Bx", "By", "Bz", "Ex", "Ey", "Ez"])
    {
        let values = array(file, name, |shape| {
            ensure!(
                shape == stored || shape.iter().all(|&extent| extent == 1),
                "its shape is {shape:?}, but that of X is {stored:?}"
            );
            Ok(())
        })?;
        *component = values
            .map(|values| values.data)
            .filter(|data| data.iter().any(|&value| value != 0.0))
            .unwrap_or_default();
    }
    if fields.components.iter().all(Vec::is_empty) {
        fields.components[0] = vec![0.0];
    }
    Ok(fields)
}
