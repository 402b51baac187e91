//! pradformat's radiographs and inversions. Arrays keep our layout; X and Y give their frame.

use super::Folder;
use crate::image::Image;
use crate::quantity::{species_name, tidy};
use anyhow::Result;
use hdf5_pure::{AttrValue, FileBuilder};
use pradkit_core::Setup;
use pradkit_core::units::EV;

fn write(
    folder: &mut Folder,
    (stem, kind): (&str, &str),
    setup: &Setup,
    [width, height]: [f64; 2],
    numbers: &[(&str, f64)],
    images: &[(&str, &Image)],
) -> Result<()> {
    let mut builder = FileBuilder::new();
    let (variant, beam) = (format!("{kind}_type"), setup.beam);
    for (name, text) in [
        ("object_type", kind),
        (&variant, "simple"),
        ("pradformat_version", "0.2.0"),
        ("spec_name", species_name(beam.species)),
    ] {
        builder.set_attr(name, AttrValue::VarLenString(text.into()));
    }
    let shared = [
        ("source_object_dist", setup.source_distance),
        ("object_image_dist", setup.detector_distance),
        ("spec_mass", beam.species.mass),
        ("spec_charge", beam.species.charge),
        ("spec_energy", tidy(beam.energy / EV)),
    ];
    for &(name, value) in shared.iter().filter(|(_, value)| *value != 0.0).chain(numbers) {
        builder.set_attr(name, AttrValue::F64(value));
    }
    let centre = setup.centre.map(|part| part * width / setup.pixel_width);
    // Its Z points at the source, so X = −x.
    let Image { rows, columns, .. } = *images[0].1;
    let x = Image::build(rows, columns, |_, column| {
        width * (0.5 * (columns - 1) as f64 - column as f64) - centre[0]
    })?;
    let y = Image::build(rows, columns, |row, _| {
        height * (row as f64 - 0.5 * (rows - 1) as f64) + centre[1]
    })?;
    for (name, image) in images.iter().chain(&[("X", &x), ("Y", &y)]) {
        builder
            .create_dataset(name)
            .with_f64_data(&image.data)
            .with_shape(&[rows as u64, columns as u64]);
    }
    let bytes = builder.finish()?;
    folder.add(&format!("{stem}.h5"), &mut |file| Ok(file.write_all(&bytes)?))
}

pub fn radiograph(folder: &mut Folder, setup: &Setup, image: &Image) -> Result<()> {
    layer(folder, None, setup, image)
}

/// The radiograph on a stack's layer, if it has a `number`. A distance of zero is left out.
pub fn layer(
    folder: &mut Folder,
    number: Option<usize>,
    setup: &Setup,
    image: &Image,
) -> Result<()> {
    let [width, height] = setup.pixel();
    let mut numbers =
        vec![("scale_factor", 1.0), ("pixel_width", height), ("pixel_width_ax2", width)];
    numbers.extend(number.map(|number| ("pradkit_layer", number as f64)));
    let stem = number.map_or("radiograph".into(), |number| format!("layer_{number}"));
    write(folder, (&stem, "radiograph"), setup, [width, height], &numbers, &[("image", image)])
}

pub fn inversion(
    folder: &mut Folder,
    setup: &Setup,
    potential: &Image,
    [x, y]: &[Image; 2],
) -> Result<()> {
    let [width, height] = setup.object_pixel();
    // As for a radiograph's pixels, a second width goes with the arrays' second axis.
    let widths = [("dr", height), ("dr_ax2", width)];
    write(
        folder,
        ("inversion", "inversion"),
        setup,
        [width, height],
        &widths[..if width == height { 1 } else { 2 }],
        &[("phi", potential), ("defl_ax1", y), ("defl_ax2", x)],
    )
}
