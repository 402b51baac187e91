//! From files to an image that is ready for the core.

use super::geometry::{self, Geometry};
use crate::terminal::{figures, paragraph, row};
use anyhow::{Context, Result, ensure};
use pradkit_core::reconstruct::Images;
use pradkit_core::remedy::{self, Motion};
use pradkit_core::{Setup, filter};
use pradkit_host::image::Image;
use pradkit_host::quantity::{Rectangle, count, number, rectangle};
use pradkit_host::read::{self, Hints, Radiograph, table};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Channel {
    Red,
    Green,
    Blue,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Flip {
    X,
    Y,
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Input {
    /// The image without the object
    #[arg(long, value_name = "FILE")]
    reference: Option<PathBuf>,
    /// An image in which non-zero marks the pixels to exclude
    #[arg(long, value_name = "FILE")]
    mask: Option<PathBuf>,
    /// Keep these columns and rows of the file, counted from 0 and without their ends
    #[arg(long, value_name = "X0:X1,Y0:Y1", value_parser = rectangle)]
    crop: Option<Rectangle>,
    /// Then sum squares of N × N pixels; --pixel stays that of the file
    #[arg(long, value_name = "N", value_parser = count)]
    bin: Option<u64>,
    /// Then swap x and y
    #[arg(long)]
    transpose: bool,
    /// Then reverse x, y or x,y
    #[arg(long, value_name = "AXES", value_delimiter = ',')]
    flip: Vec<Flip>,
    /// A film's response: a table of rising optical densities and the particles a pixel for each
    #[arg(long, value_name = "FILE")]
    calibration: Option<PathBuf>,
    /// The scan's value at an optical density of zero [default: a picture's full scale]
    #[arg(long, value_name = "VALUE", value_parser = number, requires = "calibration")]
    white: Option<f64>,
    /// The colour of a film scan to use
    #[arg(long, value_name = "COLOUR")]
    channel: Option<Channel>,
    /// The page of a TIFF, from 1
    #[arg(long, value_name = "N", value_parser = count)]
    page: Option<u64>,
    /// The pixels a side into which a FLASH list is binned, in place of --pixel
    #[arg(long, value_name = "N", value_parser = count)]
    pixels: Option<u64>,
    /// A table's decimal mark, where it is ambiguous
    #[arg(long, value_name = "MARK")]
    decimal: Option<table::Mark>,
    /// Whether a table's first row or column holds coordinates [default: detected]
    #[arg(long, value_name = "WHICH")]
    axes: Option<table::Axes>,
}

/// An image with its set-up. Excluded pixels are NaN.
pub struct Exposure {
    pub path: PathBuf,
    pub file: Radiograph,
    pub setup: Setup,
}

fn present(image: &Image) -> impl Iterator<Item = f64> {
    image.data.iter().copied().filter(|value| !value.is_nan())
}

/// Sums squares of pixels. Dead ones are made up for by their live neighbours in the square.
fn binned(image: &Image, side: usize) -> Result<Image> {
    let whole = present(image).all(|value| value.fract() == 0.0);
    Image::build(image.rows / side, image.columns / side, |row, column| {
        let lines = (row * side..(row + 1) * side)
            .flat_map(|row| &image.data[row * image.columns + column * side..][..side]);
        let (sum, live) = lines
            .filter(|value| !value.is_nan())
            .fold((0.0, 0.0), |(sum, live), value| (sum + value, live + 1.0));
        let total = sum * ((side * side) as f64 / live);
        if whole { total.round() } else { total }
    })
}

impl Input {
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.reference, &self.mask, &self.calibration].into_iter().flatten()
    }

    /// Reads the files, and converts film. `needs` then names the flags that were missing for that.
    pub fn read(&self, path: &Path, geometry: &Geometry) -> Result<Radiograph> {
        let hints = Hints {
            table: table::Hints { decimal: self.decimal, axes: self.axes },
            channel: self.channel.map(|channel| channel as usize),
            page: self.page.map(|page| page as usize),
            pixel: geometry.pixel.map(|sides| sides[0]),
            pixels: self.pixels.map(|pixels| pixels as usize),
        };
        let mut file = read::radiograph(path, &hints)?;
        file.stated.pixel = geometry.pixel.or(file.stated.pixel);
        if !file.needs.is_empty() {
            return Ok(file);
        }
        self.develop(&mut file)?;
        let shape = file.image.shape();
        file.stored = shape;
        let companion = |flag: &str, path: &Path, hints: &Hints| {
            let other = read::radiograph(path, hints)?;
            super::require(&other.needs).with_context(|| format!("{flag} {}", path.display()))?;
            let Image { rows, columns, .. } = other.image;
            ensure!(
                [rows, columns] == shape,
                "{flag} {} has {columns} × {rows} pixels, but the image has {} × {}",
                path.display(),
                shape[1],
                shape[0]
            );
            Ok(other)
        };
        if let Some(path) = &self.reference {
            let mut reference = companion("--reference", path, &hints)?;
            ensure!(
                !reference.colour || self.calibration.is_some(),
                "--reference is a colour scan, so it needs --calibration"
            );
            self.develop(&mut reference)?;
            file.reference = Some(reference.image);
        }
        if let Some(path) = &self.mask {
            file.mask = Some(companion("--mask", path, &Hints { page: None, ..hints })?.image);
        }
        if let Some(mask) = file.mask.take() {
            file.image =
                file.image.zip(&mask, |value, mask| if mask == 0.0 { value } else { f64::NAN })?;
        }
        self.arrange(&mut file).with_context(|| path.display().to_string())?;
        Ok(file)
    }

    /// The file's pixels in each of the image's.
    pub fn binned(&self) -> f64 {
        self.bin.map_or(1.0, |side| (side * side) as f64)
    }

    /// Reads marks that were drawn on a file, and arranges them as its image was. A binned pixel is
    /// marked if all of its parts were.
    pub fn marks(&self, flag: &str, path: &Path, file: &Radiograph) -> Result<Image> {
        let mut marks = read::radiograph(path, &Hints::default())?;
        let ([rows, columns], [wanted_rows, wanted_columns]) = (marks.image.shape(), file.stored);
        ensure!(
            [rows, columns] == file.stored,
            "{flag} {} has {columns} × {rows} pixels, but the image has {wanted_columns} × {wanted_rows}",
            path.display()
        );
        marks.image.data.iter_mut().for_each(|mark| *mark = f64::from(mark.abs() > 0.0));
        self.arrange(&mut marks)?;
        marks.image.zip(&marks.image, |sum, _| f64::from(sum == self.binned()))
    }

    /// [`Self::load`], with one image's own reference.
    pub fn with_reference(&self, reference: Option<&PathBuf>) -> Self {
        Self { reference: reference.or(self.reference.as_ref()).cloned(), ..self.clone() }
    }

    fn develop(&self, file: &mut Radiograph) -> Result<()> {
        let Some(path) = &self.calibration else { return Ok(()) };
        let white = self
            .white
            .or(file.full_scale)
            .context("give --white, since the file has no full scale")?;
        let (table, mut counts) =
            (read::array(path)?, Image::zeros(file.image.rows, file.image.columns)?);
        let dark = filter::convert_film(file.image.view(), white, table.view()?, counts.view_mut())
            .with_context(|| path.display().to_string())?;
        file.notes.extend((dark > 0).then(|| {
            format!("{dark} pixels are darker than the calibration reaches, and are excluded.")
        }));
        file.clipped_share = dark as f64 / counts.data.len() as f64;
        (file.image, file.colour) = (counts, false);
        Ok(())
    }

    /// Crops, bins, transposes and flips.
    fn arrange(&self, file: &mut Radiograph) -> Result<()> {
        let side = self.bin.map_or(1, |side| side as usize);
        for (index, image) in
            [Some(&mut file.image), file.reference.as_mut()].into_iter().flatten().enumerate()
        {
            if let Some(Rectangle { columns: [left, right], rows: [bottom, top] }) = self.crop {
                ensure!(
                    right <= image.columns && top <= image.rows,
                    "--crop reaches beyond its {} × {} pixels",
                    image.columns,
                    image.rows
                );
                *image = Image::build(top - bottom, right - left, |row, column| {
                    image.at(bottom + row, left + column)
                })?;
            }
            if side > 1 {
                let Image { rows, columns, .. } = *image;
                ensure!(
                    side <= rows.min(columns),
                    "--bin {side} is more than its {columns} × {rows} pixels"
                );
                ensure!(present(image).all(|value| value >= 0.0), "it holds a negative count");
                if index == 0 && (rows % side, columns % side) != (0, 0) {
                    file.notes.push(format!(
                        "Binning leaves out the last {} columns and {} rows.",
                        columns % side,
                        rows % side
                    ));
                }
                *image = binned(image, side)?;
            }
            if self.transpose {
                *image = image.transposed()?;
            }
            self.flip
                .iter()
                .for_each(|&axis| if axis == Flip::X { image.flip_x() } else { image.flip_y() });
        }
        if let Some(sides) = &mut file.stated.pixel {
            *sides = sides.map(|length| length * side as f64);
            sides.rotate_left(usize::from(self.transpose));
        }
        Ok(())
    }

    pub fn load(&self, path: &Path, geometry: &Geometry) -> Result<Exposure> {
        let mut file = self.read(path, geometry)?;
        let mut context = path.display().to_string();
        if file.colour && self.calibration.is_none() {
            context += " is a colour scan, which holds a film's optical density and not counts";
            file.needs.push("--calibration");
        }
        let setup = Geometry { pixel: None, ..geometry.clone() }
            .setup(&file.stated, &file.needs)
            .context(context)?;
        Ok(Exposure { path: path.into(), file, setup })
    }
}

/// What was read, for the terminal.
pub fn describe(path: &Path, file: &Radiograph) -> Vec<String> {
    let Image { rows, columns, data } = &file.image;
    let (least, most, sum, live) = present(&file.image).fold(
        (f64::INFINITY, f64::NEG_INFINITY, 0.0, 0),
        |(least, most, sum, live), value| {
            (value.min(least), value.max(most), sum + value, live + 1)
        },
    );
    let mut lines = vec![format!("{}: {}, {columns} × {rows} pixels", path.display(), file.format)];
    if live > 0 {
        lines.push(row(
            "values",
            format!(
                "{} to {}, mean {}",
                figures(least, 6),
                figures(most, 6),
                figures(sum / live as f64, 6)
            ),
        ));
    }
    lines.extend(
        (live < data.len()).then(|| row("excluded", format!("{} pixels", data.len() - live))),
    );
    lines.extend(file.reference.as_ref().map(|_| row("reference", "given")));
    lines.extend(file.notes.iter().flat_map(|note| paragraph("note", note)));
    lines
}

impl Exposure {
    pub fn images(&self) -> Images<'_> {
        let mut images = Images::new(self.file.image.view());
        images.reference = self.file.reference.as_ref().map(Image::view);
        images
    }

    /// Undoes a motion, and resamples on to another exposure's grid in the object plane.
    pub fn lay_on(&mut self, other: &Self, motion: Motion) -> Result<()> {
        let (own, wanted) = (self.setup.object_pixel(), other.setup.object_pixel());
        let [rows, columns] = other.file.image.shape();
        let ratios = [0, 1].map(|axis| wanted[axis] / own[axis]);
        let same_grid = self.file.image.shape() == [rows, columns]
            && ratios.iter().all(|ratio| (ratio - 1.0).abs() < 1e-3);
        if same_grid && motion == Motion::default() {
            return Ok(());
        }
        let name = self.path.display();
        ensure!(
            (ratios[0] / ratios[1] - 1.0).abs() < 1e-3,
            "{name} has pixels of another shape than the first image"
        );
        let is_rescaled = ratios.iter().any(|ratio| (ratio - 1.0).abs() >= 1e-3);
        ensure!(
            same_grid || is_rescaled,
            "{name} has {} × {} pixels of the same size as the first image's {columns} × {rows}; crop both to one frame",
            self.file.image.columns,
            self.file.image.rows
        );
        let motion = Motion::new(
            motion.shift.map(|shift| shift * ratios[0]),
            motion.turn,
            (1.0 + motion.zoom) * ratios[0] - 1.0,
        );
        for image in
            [Some(&mut self.file.image), self.file.reference.as_mut()].into_iter().flatten()
        {
            let mut moved = Image::zeros(rows, columns)?;
            remedy::move_image(&self.setup, &motion, image.view(), moved.view_mut())?;
            // Counts stay whole, so that their noise is still known.
            if present(image).all(|value| value.fract() == 0.0) {
                moved.data.iter_mut().for_each(|value| *value = value.round_ties_even());
            }
            *image = moved;
        }
        if is_rescaled {
            [self.setup.pixel_width, self.setup.pixel_height] =
                wanted.map(|side| side * self.setup.magnification());
            self.file
                .notes
                .push("It is resampled on to the first image's grid, centre on centre.".into());
        }
        Ok(())
    }

    pub fn describe(&self) -> Vec<String> {
        [describe(&self.path, &self.file), geometry::describe(&self.setup)].concat()
    }

    /// The inputs as they were understood.
    pub fn record(&self, input: &Input) -> Value {
        let name =
            |path: &Option<PathBuf>| path.as_ref().map(|path| path.to_string_lossy().into_owned());
        let record = json!({
            "image": self.path.to_string_lossy(),
            "format": self.file.format,
            "notes": self.file.notes,
            "reference": name(&input.reference),
            "mask": name(&input.mask),
            "calibration": name(&input.calibration),
        });
        pradkit_host::write::merged(record, geometry::record(&self.setup, self.file.image.shape()))
    }
}
