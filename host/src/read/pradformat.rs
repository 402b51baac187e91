//! pradformat's radiographs and fields, which are HDF5.

use super::{Radiograph, Stated};
use crate::image::{Block, zeros};
use anyhow::{Context, Result, bail, ensure};
use hdf5_pure::AttrValue;
use pradkit_core::Species;
use pradkit_core::units::EV;
use std::collections::HashMap;
use std::path::Path;

const DAMAGED: &str = "the HDF5 file is damaged or truncated";

struct File {
    file: hdf5_pure::File,
    attributes: HashMap<String, AttrValue>,
    datasets: Vec<String>,
}

impl File {
    fn open(path: &Path, kind: &str) -> Result<Self> {
        let file = hdf5_pure::File::open(path).context(DAMAGED)?;
        let (attributes, datasets) =
            (file.root().attrs().context(DAMAGED)?, file.root().datasets().context(DAMAGED)?);
        let file = Self { file, attributes, datasets };
        let found = file
            .text("object_type")
            .context("it is HDF5, but lacks pradformat's attribute object_type")?;
        ensure!(found == kind, "its object_type is {found:?}, but {kind:?} is needed here");
        let variant = file.text(&format!("{kind}_type")).unwrap_or("simple");
        ensure!(
            variant == "simple",
            "its {kind}_type is {variant:?}, but only \"simple\" is known"
        );
        Ok(file)
    }

    fn text(&self, name: &str) -> Option<&str> {
        let value = self.attributes.get(name)?;
        Some(
            value
                .as_str()
                .or_else(|| Some(value.as_strings()?.first()?))?
                .trim_end_matches(['\0', ' ']),
        )
    }

    fn number(&self, name: &str) -> Result<Option<f64>> {
        let Some(value) = self.attributes.get(name) else { return Ok(None) };
        let integers = || Some(value.to_i64s()?.into_iter().map(|value| value as f64).collect());
        match value.to_f64s().or_else(integers).as_deref() {
            Some(&[number]) => Ok(Some(number).filter(|number| !number.is_nan())),
            _ => bail!("its attribute {name} is not one number"),
        }
    }

    /// A dataset, or an attribute of the same name.
    fn array(
        &self,
        name: &str,
        accept: impl FnOnce(&[usize]) -> Result<()>,
    ) -> Result<Option<Block>> {
        if !self.datasets.iter().any(|found| found == name) {
            return Ok(self.number(name)?.map(|value| Block { shape: vec![1], data: vec![value] }));
        }
        let read = || -> Result<Block> {
            let dataset = self.file.dataset(name).context(DAMAGED)?;
            let claimed = dataset.shape().context(DAMAGED)?;
            let count = Block::count(&claimed)?;
            let shape: Vec<usize> = claimed.iter().map(|&extent| extent as usize).collect();
            accept(&shape)?;
            let chunk = dataset
                .chunk_shape()
                .context(DAMAGED)?
                .map_or(Ok(0), |chunk| Block::count(&chunk))?;
            // The decoder would abort where memory is short.
            drop(zeros::<f64>(2 * count + chunk)?);
            let data = dataset.read_f64().context(DAMAGED)?;
            ensure!(data.len() == count, DAMAGED);
            Ok(Block { shape, data })
        };
        read().map(Some).with_context(|| format!("dataset {name}"))
    }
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

pub fn radiograph(path: &Path) -> Result<Radiograph> {
    let file = File::open(path, "radiograph")?;
    let is_image = |shape: &[usize]| Block::frame(shape).map(drop);
    let mut image =
        file.array("image", is_image)?.context("it has no dataset `image`")?.into_image()?;
    let scale = file.number("scale_factor")?.unwrap_or(1.0);
    ensure!(scale > 0.0 && scale.is_finite(), "its scale_factor is {scale}, but must be positive");
    image.data.iter_mut().for_each(|value| *value *= scale);
    let first = file.number("pixel_width")?;
    let sides = first.zip(file.number("pixel_width_ax2")?.or(first)).map(<[f64; 2]>::from);

    let mut notes = Vec::new();
    let shape = image.shape();
    let coordinate = |name, usual| -> Result<Option<Run>> {
        let values = file.array(name, is_image)?.filter(|_| !shape.contains(&1));
        values.map(|values| Run::find(name, &values, &shape, usual)).transpose()
    };
    let [x, y] = match (coordinate("X", 1)?, coordinate("Y", 0)?) {
        (Some(x), Some(y)) => [x, y],
        _ => {
            notes.push("It has no X and Y, so X is taken to rise along its rows.".into());
            [1, 0].map(|axis| Run {
                axis,
                first: 0.0,
                step: sides.map_or(f64::NAN, |sides| sides[axis]),
            })
        }
    };
    ensure!(x.axis != y.axis, "X and Y run along the same axis");
    if x.axis == 0 {
        image = image.transposed()?;
    }
    // Its z points at the source and ours away from it, so x = −X keeps the frame right-handed.
    if x.step.is_nan() || x.step > 0.0 {
        image.flip_x();
    }
    if y.step < 0.0 {
        image.flip_y();
    }
    notes.push("Its Z points at the source, so the results have x = −X, y = Y and z = −Z.".into());

    let named = file.text("spec_name").and_then(|name| crate::quantity::species(name).ok());
    let stated = Stated {
        source_distance: file.number("source_object_dist")?,
        detector_distance: file.number("object_image_dist")?,
        energy: file.number("spec_energy")?.map(|energy| energy * EV),
        pixel: sides.map(|sides| [sides[x.axis], sides[y.axis]]).or(Some([
            x.step.abs(),
            y.step.abs(),
        ])
        .filter(|_| !x.step.is_nan())),
        species: file
            .number("spec_charge")?
            .zip(file.number("spec_mass")?)
            .map(|(charge, mass)| Species { charge, mass })
            .or(named),
        source_radius: file.number("source_radius")?,
        gain: (scale != 1.0).then_some(1.0),
    };
    let needs = (stated.species.is_none() && file.text("spec_name").is_some())
        .then_some("--species")
        .into_iter()
        .collect();
    Ok(Radiograph { format: "pradformat", image, stated, notes, needs, ..Radiograph::default() })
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

pub fn fields(path: &Path) -> Result<Fields> {
    let file = File::open(path, "fields")?;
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
            file.array(name, |_| Ok(()))?.with_context(|| format!("it has no dataset {name}"))?;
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
        let values = file.array(name, |shape| {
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
