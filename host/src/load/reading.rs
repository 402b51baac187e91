//! From files to an image that is ready for the core: its reference, its masks and its film.

use super::arrange::Arrangement;
use super::film::Calibration;
use crate::data::Data;
use crate::image::Image;
use crate::note::no_effect;
use crate::read::{Hints, Order, Radiograph, Stated, roi};
use crate::region::{Drawing, Region, painted};
use crate::shape::{Lattice, Outline, Plane};
use anyhow::{Context, Result, bail};

/// What masks, references and crops were drawn on, where a reader rearranges a file's array.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum DrawnOn {
    /// The array as the file stores it
    #[default]
    File,
    /// The image as it is understood, which `inspect` writes
    Image,
}

/// How to read an image.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub hints: Hints,
    pub reference: Option<Data>,
    /// The pixels to exclude, those with no field, and those whose spectrum is wanted.
    pub mask: Vec<Region>,
    pub field_free: Vec<Region>,
    pub analysed: Vec<Region>,
    pub drawn_on: DrawnOn,
    pub calibration: Option<Data>,
    /// What an array's owner knows of it, and the share of it that is clipped.
    pub stated: Option<(Stated, f64)>,
    /// The scan's value at an optical density of zero.
    pub white: Option<f64>,
    /// The file's pixel, in place of what it states.
    pub pixel: Option<[f64; 2]>,
    pub arrangement: Arrangement,
}

/// Names every missing flag at once.
pub fn require(missing: &[&str]) -> Result<()> {
    match missing {
        [] => Ok(()),
        [only] => bail!("give {only}"),
        [others @ .., last] => bail!("give {} and {last}", others.join(", ")),
    }
}

/// The same for what a file needs, with its reason.
pub fn require_for(file: &Radiograph) -> Result<()> {
    require(&file.needs).map_err(|error| {
        file.reason.iter().fold(error, |error, reason| error.context(reason.clone()))
    })
}

impl Reading {
    /// Reads a file that goes with the image, and lays it in the image's order.
    fn companion(
        &self,
        flag: &str,
        data: &Data,
        hints: &Hints,
        file: &Radiograph,
    ) -> Result<Radiograph> {
        let mut other = data.radiograph(hints)?;
        require_for(&other).with_context(|| format!("{flag} {data}"))?;
        // A file of a kind that is rearranged itself is in the image's order already.
        if self.drawn_on == DrawnOn::File
            && other.order == Order::default()
            && other.format != "pradformat"
        {
            file.order.apply(&mut other.image)?;
        }
        let ([rows, columns], [wanted_rows, wanted_columns]) =
            (other.image.shape(), file.image.shape());
        if [rows, columns] != [wanted_rows, wanted_columns] {
            let advice = if file.order.transpose && [columns, rows] == file.image.shape() {
                "; see --drawn-on"
            } else {
                ""
            };
            bail!(
                "{flag} {data} has {columns} × {rows} pixels, but the image has {wanted_columns} × {wanted_rows}{advice}"
            );
        }
        Ok(other)
    }

    /// Outlines in the pixels on which they were drawn, as an image in the file's order.
    fn outlined(&self, outlines: &[Outline], file: &Radiograph) -> Result<Image> {
        let order = if self.drawn_on == DrawnOn::File { file.order } else { Order::default() };
        let mut shape = file.image.shape();
        shape.rotate_left(order.transpose.into());
        let first = self.hints.window.map_or([0; 2], |(_, part)| [part.columns[0], part.rows[0]]);
        let mut marks = painted(
            outlines,
            Lattice { first: first.map(|index| index as f64), step: [1.0; 2] },
            shape,
        )?;
        order.apply(&mut marks).map(|()| marks)
    }

    /// The union of those regions that were drawn on the file's pixels.
    fn marks<'a>(
        &self,
        flag: &str,
        regions: impl IntoIterator<Item = &'a Region>,
        file: &Radiograph,
    ) -> Result<Option<Image>> {
        let Hints { table, channel, window, .. } = self.hints;
        let hints = Hints { table, channel, window, ..Hints::default() };
        let mut marks = None;
        for region in regions {
            let drawn = match &region.drawing {
                Drawing::Shape(shape) if shape.plane != Plane::Pixels => continue,
                Drawing::Shape(shape) => {
                    self.outlined(std::slice::from_ref(&shape.outline), file)?
                }
                Drawing::Marked(data) => match data
                    .path()
                    .map_or(Ok(None), roi::read)
                    .with_context(|| format!("{flag} {data}"))?
                {
                    Some(outlines) => self.outlined(&outlines, file)?,
                    None => {
                        let mut drawn = self.companion(flag, data, &hints, file)?.image;
                        // A pixel that is missing is excluded, but is not known to be anything else.
                        let missing = f64::from(flag == "--mask");
                        drawn
                            .data
                            .iter_mut()
                            .filter(|mark| mark.is_nan())
                            .for_each(|mark| *mark = missing);
                        drawn
                    }
                },
            };
            let is_outlined = region.shape().is_some() && self.hints.window.is_none();
            anyhow::ensure!(
                !is_outlined || drawn.data.contains(&1.0),
                "a shape of {flag} holds no pixel of the image; without units, it is in the file's pixels"
            );
            region.add(&drawn, &mut marks)?;
        }
        Ok(marks)
    }

    /// Takes in what is stated beside a file, and notes what has no bearing on it.
    pub(super) fn annotate(&self, file: &mut Radiograph) {
        if let Some((stated, clipped_share)) = self.stated {
            file.stated = Stated { pixel: stated.pixel.or(file.stated.pixel), ..stated };
            file.clipped_share = clipped_share;
        }
        let is_binned = self.hints.pixels.is_some() && file.heeded.contains(&"--pixels");
        if is_binned && self.pixel.zip(file.stated.pixel).is_some_and(|(given, own)| given != own) {
            file.note("--pixels sets the binning, and --pixel only overrides the size that follows from it.");
        }
        file.stated.pixel = self.pixel.or(file.stated.pixel);
        self.note_unheeded(file);
    }

    /// Notes each hint that the file's kind has no use for.
    fn note_unheeded(&self, file: &mut Radiograph) {
        let Hints { channel, page, array, pixels, columns, unit, cuts, plate, table, .. } =
            &self.hints;
        let given = [
            ("--channel", channel.is_some() && self.calibration.is_none()),
            ("--page", page.is_some()),
            ("--array", array.is_some()),
            ("--pixels", pixels.is_some()),
            ("--columns", !columns.is_empty()),
            ("--list-unit", unit.is_some()),
            ("--diameter", cuts.diameter.is_some()),
            ("--contrast", cuts.contrast.is_some()),
            ("--eccentricity", cuts.eccentricity.is_some()),
            ("--plate", plate.is_some()),
            (
                "--axes",
                table.axes.is_some() && !matches!(file.format, "table" | "spreadsheet" | "NumPy"),
            ),
        ];
        let idle = given.map(|(flag, is_given)| {
            (is_given && !file.heeded.contains(&flag), flag, "on this file")
        });
        file.coded_notes.extend(no_effect(idle));
    }

    /// Calibrates, masks and arranges a file that has been read. If it `needs` more flags, nothing
    /// is done to it.
    pub(super) fn prepare(&self, data: &Data, mut file: Radiograph) -> Result<Radiograph> {
        self.annotate(&mut file);
        if !file.needs.is_empty() {
            return Ok(file);
        }
        let film = self
            .calibration
            .as_ref()
            .map(|table| Calibration::read(table, self.hints.channel, self.hints.table.decimal))
            .transpose()?;
        let develop = |file: &mut Radiograph| {
            film.as_ref().map_or(Ok(()), |film| film.develop(file, self.white))
        };
        develop(&mut file).with_context(|| data.to_string())?;
        if file.may_be_film {
            file.note("It is read as counts. If it is a scan of film, which darkens with dose, the contrast is reversed: give --calibration.");
        }
        if let Some(path) = &self.reference {
            let mut reference = self.companion("--reference", path, &self.hints, &file)?;
            anyhow::ensure!(
                !reference.colour || film.is_some(),
                "--reference is a colour scan, so it needs --calibration"
            );
            develop(&mut reference)?;
            file.reference = Some(reference.image);
        }
        if let Some(mask) = self.marks("--mask", &self.mask, &file)?.or(file.mask.take()) {
            file.image.exclude(&mask);
        }
        file.field_free = self.marks("--field-free", &self.field_free, &file)?;
        let in_files = self.analysed.iter().filter(|region| region.shape().is_none());
        file.analysed = self.marks("--region", in_files, &file)?;
        let is_drawn = self.reference.is_some()
            || self.mask.len() + self.field_free.len() > 0
            || self.arrangement.crop.is_some();
        if is_drawn && file.order != Order::default() {
            file.note(match self.drawn_on {
                DrawnOn::File => "Masks, references and crops are taken in the order of the file's own array. If they were drawn on the image as understood, add --drawn-on image.",
                DrawnOn::Image => "Masks, references and crops are taken in the order of the image as understood, not of the file's own array.",
            });
        }
        self.arrange(&mut file).with_context(|| data.to_string())?;
        Ok(file)
    }

    fn arrange(&self, file: &mut Radiograph) -> Result<()> {
        let order = if self.drawn_on == DrawnOn::File { file.order } else { Order::default() };
        let arrangement = self.arrangement.after(order, file.image.shape())?;
        file.cropped_by = arrangement.offset(file.image.shape());
        file.stated.centre = file.stated.centre.map(|centre| arrangement.order.point(centre));
        let note = arrangement.apply(&mut file.image)?;
        file.notes.extend(note);
        file.reference
            .iter_mut()
            .try_for_each(|reference| arrangement.apply(reference).map(drop))?;
        file.stated.pixel = file.stated.pixel.map(|sides| arrangement.pixel(sides));
        for marks in file.field_free.iter_mut().chain(&mut file.analysed) {
            // A binned pixel is marked if all of its parts were.
            arrangement.apply(marks)?;
            marks.data.iter_mut().for_each(|sum| *sum = f64::from(*sum == arrangement.binned()));
        }
        Ok(())
    }
}
