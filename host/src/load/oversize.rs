//! A picture that is too large to hold, cropped and binned a band of rows at a time.

use super::arrange::Arrangement;
use super::reading::Reading;
use crate::data::Data;
use crate::image::{Image, check_size, reserve};
use crate::quantity::Rectangle;
use crate::read::{Order, Oversize, Radiograph};
use crate::words::percent;
use anyhow::{Result, ensure};

/// About so many pixels are read at once.
const BAND: usize = 1 << 21;

fn append(whole: Option<&mut Image>, band: Option<&Image>) -> Result<()> {
    if let Some((whole, band)) = whole.zip(band) {
        reserve(&mut whole.data, band.data.len())?;
        whole.data.extend(&band.data);
        whole.rows += band.rows;
    }
    Ok(())
}

/// What [`Reading::prepare`] would give, were there room for the whole picture.
pub(crate) fn read(reading: &Reading, data: &Data, size: &Oversize) -> Result<Radiograph> {
    let whole @ [rows, columns] = [size.rows, size.columns];
    let arrangement = reading.arrangement.after(Order::default(), whole)?;
    let crop = arrangement.crop.unwrap_or(Rectangle { columns: [0, columns], rows: [0, rows] });
    let side = arrangement.bin.unwrap_or(1);
    let [tall, wide] = [crop.rows, crop.columns].map(|[first, end]| end - first);
    ensure!(side <= tall.min(wide), "--bin {side} is more than its {wide} × {tall} pixels");
    check_size(tall / side, wide / side)?;
    let (height, end) = ((BAND / wide / side).max(1) * side, crop.rows[1] - tall % side);
    let band = |first: usize| {
        let mut own = Reading { arrangement: Arrangement::default(), ..reading.clone() };
        own.arrangement.bin = arrangement.bin;
        let columns = [crop.columns[0], crop.columns[1] - wide % side];
        own.hints.window =
            Some((whole, Rectangle { rows: [first, end.min(first + height)], columns }));
        own.prepare(data, data.radiograph(&own.hints)?)
    };
    let mut file = band(crop.rows[0])?;
    if !file.needs.is_empty() {
        return Ok(file);
    }
    let mut clipped = file.clipped_share * file.image.rows as f64;
    for first in (crop.rows[0]..end).step_by(height).skip(1) {
        let more = band(first)?;
        if !more.needs.is_empty() {
            return Ok(more);
        }
        append(Some(&mut file.image), Some(&more.image))?;
        append(file.reference.as_mut(), more.reference.as_ref())?;
        append(file.field_free.as_mut(), more.field_free.as_ref())?;
        append(file.analysed.as_mut(), more.analysed.as_ref())?;
        clipped += more.clipped_share * more.image.rows as f64;
        file.colour |= more.colour;
        // A note that counts one band's pixels does not hold for all.
        file.notes.retain(|note| more.notes.contains(note));
        file.coded_notes.retain(|note| more.coded_notes.contains(note));
    }
    file.clipped_share = clipped / file.image.rows as f64;
    if file.clipped_share > 0.0 {
        file.note(format!(
            "{} of the pixels are saturated, or beyond the calibration.",
            percent(file.clipped_share)
        ));
    }
    file.notes.extend(super::arrange::left_out([tall, wide], side));
    let order = arrangement.order;
    [&mut file.image]
        .into_iter()
        .chain(&mut file.reference)
        .chain(&mut file.field_free)
        .chain(&mut file.analysed)
        .try_for_each(|image| order.apply(image))?;
    file.stated.pixel =
        file.stated.pixel.map(|sides| Arrangement { order, ..Arrangement::default() }.pixel(sides));
    file.cropped_by = arrangement.offset(whole);
    Ok(file)
}
