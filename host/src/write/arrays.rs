//! Arrays, tables and pictures, as files of a folder.

use super::folder::Folder;
use super::product::{Numbers, Product};
use crate::draw::{Panel, Sheet};
use crate::image::{Block, Image};
use anyhow::Result;
use npyz::WriterBuilder;
use std::borrow::Cow;
use std::io::Write;

fn write_csv(sink: &mut dyn Write, heading: &[&str], table: &Image) -> Result<()> {
    let mut writer = csv::Writer::from_writer(sink);
    if !heading.is_empty() {
        writer.write_record(heading)?;
    }
    table.data.chunks(table.columns).try_for_each(|row| writer.serialize(row))?;
    Ok(writer.flush()?)
}

fn write_npy<T: npyz::AutoSerialize + bytemuck::Pod>(
    sink: &mut dyn Write,
    shape: &[usize],
    values: &[T],
) -> Result<()> {
    // The writer makes only the header, since it would take the values one at a time.
    let shape: Vec<u64> = shape.iter().map(|&extent| extent as u64).collect();
    drop(
        npyz::WriteOptions::<T>::new()
            .default_dtype()
            .shape(&shape)
            .writer(&mut *sink)
            .begin_nd()?,
    );
    Ok(sink.write_all(bytemuck::cast_slice(values))?)
}

impl Folder {
    /// Stores an array that was given in place of a file, and returns the file's name.
    pub fn input(&mut self, stem: &str, Block { shape, data }: &Block) -> Result<String> {
        let name = format!("{stem}.npy");
        self.store(&name, &mut |file| write_npy(file, shape, data)).map(|()| name)
    }

    pub fn npy<T>(&mut self, name: &str, shape: &[usize], values: Cow<'_, [T]>) -> Result<()>
    where
        T: npyz::AutoSerialize + bytemuck::Pod,
        Numbers: From<Vec<T>>,
    {
        self.store(name, &mut |file| write_npy(file, shape, &values))?;
        self.keep(name, || Product::Array(shape.into(), values.into_owned().into()));
        Ok(())
    }

    /// Rows of numbers under their headings, each in the fewest digits that read back exactly.
    pub fn csv(&mut self, name: &str, heading: &[&str], table: &Image) -> Result<()> {
        self.store(name, &mut |file| write_csv(file, heading, table))?;
        self.keep(name, || {
            Product::Table(heading.iter().map(|&name| name.into()).collect(), table.clone())
        });
        Ok(())
    }

    /// An image as `<stem>.csv`, with no headings.
    pub fn grid(&mut self, stem: &str, image: &Image) -> Result<()> {
        self.add(&format!("{stem}.csv"), &mut |file| write_csv(file, &[], image))
    }

    /// `<stem>.npy`, and perhaps `<stem>.csv`.
    pub fn image(&mut self, stem: &str, image: &Image, csv: bool) -> Result<()> {
        self.npy(&format!("{stem}.npy"), &image.shape(), image.data[..].into())?;
        if csv { self.grid(stem, image) } else { Ok(()) }
    }

    /// The same, which spares a calling program the copy.
    pub fn last_image(&mut self, stem: &str, image: Image, csv: bool) -> Result<()> {
        if csv {
            self.grid(stem, &image)?;
        }
        self.npy(&format!("{stem}.npy"), &image.shape(), image.data.into())
    }

    /// A vector's two components, with `@` in their stem standing for the axis.
    pub fn pair(&mut self, stem: &str, pair: &[Image; 2], csv: bool) -> Result<()> {
        pair.iter()
            .zip(["x", "y"])
            .try_for_each(|(image, axis)| self.image(&stem.replace('@', axis), image, csv))
    }

    /// deflection.npy, of shape (ny, nx, 2).
    pub fn deflection(&mut self, [x, y]: &[Image; 2]) -> Result<()> {
        let values = x.data.iter().zip(&y.data).flat_map(|(&x, &y)| [x, y]);
        self.npy("deflection.npy", &[x.rows, x.columns, 2], values.collect())
    }

    /// Adds report.png with `across` panels in a row, and each panel as SVG, as far as they are wanted.
    pub fn report(&mut self, title: &str, across: usize, panels: &[Panel<'_>]) -> Result<()> {
        for (panel, number) in
            panels.iter().zip(1..).take(if self.draws_svg { panels.len() } else { 0 })
        {
            self.add(&format!("panel_{number}.svg"), &mut |file| panel.write_svg(file))?;
        }
        if self.draws_png {
            self.add("report.png", &mut |file| Sheet { title, across, panels }.write_png(file))?;
        }
        Ok(())
    }

    pub fn draws(&self) -> bool {
        self.draws_png || self.draws_svg
    }
}
