//! Each image beside what a fit says that it should have been.

use super::imaging::Loaded;
use crate::draw::{Map, Palette, Panel};
use crate::image::Image;
use crate::words::{amount, fact, figures};
use crate::write::Folder;
use anyhow::Result;
use pradkit_core::ArrayMut;
use pradkit_core::units::EV;

pub fn blank(images: &[Loaded<'_>]) -> Result<Vec<Image>> {
    images.iter().map(|own| Image::zeros(own.shape()[0], own.shape()[1])).collect()
}

/// Points a job's `outputs` at some images.
pub fn lend<'a>(images: &'a mut [Image], outputs: &mut [Option<ArrayMut<'a>>]) {
    outputs.iter_mut().zip(images).for_each(|(output, image)| *output = Some(image.view_mut()));
}

pub fn write(folder: &mut Folder, predictions: &[Image], csv: bool) -> Result<()> {
    predictions
        .iter()
        .zip(1..)
        .try_for_each(|(image, number)| folder.image(&format!("prediction_{number}"), image, csv))
}

/// What was seen less what was predicted, in standard deviations.
pub fn residuals(
    images: &[Loaded<'_>],
    predictions: &[Image],
    gains: &[f64],
) -> Result<Vec<Image>> {
    let residual = |((own, predicted), &gain): ((&Loaded<'_>, &Image), &f64)| {
        own.file.image.zip(predicted, |seen, predicted| {
            (seen - predicted) / (gain * (0.5 * (seen + predicted)).max(gain)).sqrt()
        })
    };
    images.iter().zip(predictions).zip(gains).map(residual).collect()
}

pub fn chi_squared_fact(chi_squared: &[f64]) -> Vec<String> {
    let each: Vec<_> = chi_squared.iter().map(|&own| figures(own, 3)).collect();
    fact("χ² of each", format!("{}; noise alone gives 1", each.join(", ")))
}

/// Three for each image: itself, one of the `middle` ones under a title, and its residual.
pub fn panels<'a>(
    images: &'a [Loaded<'_>],
    (title, middle): (&str, &'a [Image]),
    residuals: &'a [Image],
    chi_squared: &[f64],
) -> Vec<Panel<'a>> {
    let three = |(index, own): (usize, &'a Loaded<'_>)| {
        let map = |title: &str, image, palette, unit| {
            Panel::Map(Map::detector(title, image, own.setup(), palette, unit))
        };
        let seen = format!("Seen at {}", amount(own.setup().beam.energy / EV, "eV"));
        let left = format!("Seen less predicted: χ² {}", figures(chi_squared[index], 3));
        [
            map(&seen, &own.file.image, Palette::Flux, "counts a pixel"),
            map(title, &middle[index], Palette::Flux, "counts a pixel"),
            map(&left, &residuals[index], Palette::Signed, "standard deviations"),
        ]
    };
    images.iter().enumerate().flat_map(three).collect()
}
