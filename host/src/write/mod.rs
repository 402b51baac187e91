//! Writers, and the folder that receives their files.

mod folder;
pub mod pradformat;

pub use folder::{Folder, abandon};

use crate::image::Image;
use crate::session::Item;
use anyhow::Result;
use npyz::WriterBuilder;
use serde_json::Value;
use std::io::Write;

/// The members of two JSON objects.
pub fn merged(mut first: Value, second: Value) -> Value {
    if let (Some(first), Value::Object(second)) = (first.as_object_mut(), second) {
        first.extend(second);
    }
    first
}

impl Folder {
    pub fn npy<T: npyz::AutoSerialize>(
        &mut self,
        name: &str,
        shape: &[usize],
        values: impl IntoIterator<Item = T>,
    ) -> Result<()> {
        let shape: Vec<u64> = shape.iter().map(|&extent| extent as u64).collect();
        self.add(name, |file| {
            let mut writer =
                npyz::WriteOptions::new().default_dtype().shape(&shape).writer(file).begin_nd()?;
            writer.extend(values)?;
            Ok(writer.finish()?)
        })
    }

    /// Rows of numbers, each in the fewest digits that read back exactly.
    pub fn csv(&mut self, name: &str, heading: &[&str], table: &Image) -> Result<()> {
        self.add(name, |file| {
            let mut writer = csv::Writer::from_writer(file);
            if !heading.is_empty() {
                writer.write_record(heading)?;
            }
            table.data.chunks(table.columns).try_for_each(|row| writer.serialize(row))?;
            Ok(writer.flush()?)
        })
    }

    /// `<stem>.npy`, and perhaps `<stem>.csv`.
    pub fn image(&mut self, stem: &str, image: &Image, csv: bool) -> Result<()> {
        self.add(&format!("{stem}.npy"), |file| {
            // The writer makes only the header, since it would take the values one at a time.
            let shape = image.shape().map(|extent| extent as u64);
            let options = npyz::WriteOptions::<f64>::new().default_dtype().shape(&shape);
            drop(options.writer(&mut *file).begin_nd()?);
            Ok(file.write_all(bytemuck::cast_slice(&image.data))?)
        })?;
        if csv { self.csv(&format!("{stem}.csv"), &[], image) } else { Ok(()) }
    }

    /// The same, which spares a session the copy.
    pub fn last_image(&mut self, stem: &str, image: Image, csv: bool) -> Result<()> {
        if csv || !self.is_in_memory() {
            return self.image(stem, &image, csv);
        }
        self.keep(&format!("{stem}.npy"), Item::Image(image));
        Ok(())
    }

    /// deflection.npy, of shape (ny, nx, 2).
    pub fn deflection(&mut self, [x, y]: &[Image; 2]) -> Result<()> {
        self.npy(
            "deflection.npy",
            &[x.rows, x.columns, 2],
            x.data.iter().zip(&y.data).flat_map(|(&x, &y)| [x, y]),
        )
    }
}
