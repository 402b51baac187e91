//! From files to an image that is ready for the core: its reference, its masks and its film.

use crate::arrange::Arrangement;
use crate::film::Calibration;
use crate::image::{Block, Image};
use crate::loan::Loan;
use crate::read::{self, Hints, Order, Radiograph};
use crate::{oversize, session};
use anyhow::{Context, Result, bail};
use pradkit_core::reconstruct::Images;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// What masks, references and crops were drawn on, where a reader rearranges a file's array.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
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
    pub reference: Option<PathBuf>,
    /// In these, non-zero marks the pixels to exclude, and those with no field.
    pub mask: Option<PathBuf>,
    pub field_free: Option<PathBuf>,
    pub drawn_on: DrawnOn,
    pub calibration: Option<PathBuf>,
    /// The scan's value at an optical density of zero.
    pub white: Option<f64>,
    /// The file's pixel, in place of what it states.
    pub pixel: Option<[f64; 2]>,
    pub arrangement: Arrangement,
}

/// An image and its reference that the core reads where their owner keeps them.
pub struct InPlace {
    image: Arc<Loan>,
    reference: Option<Arc<Loan>>,
}

impl InPlace {
    pub fn images(&self) -> Option<Images<'_>> {
        let mut images = Images::new(self.image.values.view()?);
        if let Some(mask) = &self.image.mask {
            images.mask = Some(mask.view()?);
        }
        if let Some(reference) = &self.reference {
            images.reference = Some(reference.values.view()?);
        }
        Some(images)
    }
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
        path: &Path,
        hints: &Hints,
        file: &Radiograph,
    ) -> Result<Radiograph> {
        let mut other = read::radiograph(path, hints)?;
        require_for(&other).with_context(|| format!("{flag} {}", path.display()))?;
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
                "{flag} {} has {columns} × {rows} pixels, but the image has {wanted_columns} × {wanted_rows}{advice}",
                path.display()
            );
        }
        Ok(other)
    }

    fn marks(
        &self,
        flag: &str,
        path: &Option<PathBuf>,
        file: &Radiograph,
    ) -> Result<Option<Image>> {
        let hints = Hints {
            table: self.hints.table,
            channel: self.hints.channel,
            window: self.hints.window,
            ..Hints::default()
        };
        path.as_ref().map(|path| Ok(self.companion(flag, path, &hints, file)?.image)).transpose()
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
        for (flag, _) in given
            .into_iter()
            .filter(|(flag, given)| *given && !file.heeded.contains(flag))
            .collect::<Vec<_>>()
        {
            file.note(format!("{flag} has no effect on this file."));
        }
    }

    /// In place of [`read`](Self::read), if the image is lent and needs no change. The radiograph's
    /// own arrays then have their shapes, but no data.
    pub fn in_place(&self, path: &Path) -> Option<(Radiograph, InPlace)> {
        let Arrangement { crop, bin, order } = self.arrangement;
        let is_whole = crop.is_none() && bin.is_none() && order == Order::default();
        let is_alone = [&self.mask, &self.field_free, &self.calibration] == [&None; 3];
        let image = session::loan(path).filter(|_| is_whole && is_alone)?;
        let [rows, columns] = Block::frame(image.values.shape()).ok()?;
        // Two columns may be a list of particles.
        let fits = |loan: &Loan| {
            loan.values.shape() == [rows, columns] && loan.scale == 1.0 && columns != 2
        };
        let reference = match &self.reference {
            Some(path) => {
                Some(session::loan(path).filter(|loan| fits(loan) && loan.mask.is_none())?)
            }
            None => None,
        };
        let frame = Image { rows, columns, data: Vec::new() };
        let mut file = Radiograph {
            format: "NumPy",
            reference: reference.as_ref().map(|_| frame.clone()),
            image: frame,
            stated: image.stated,
            clipped_share: image.clipped_share,
            ..Radiograph::default()
        };
        file.stated.pixel = self.pixel.or(file.stated.pixel);
        self.note_unheeded(&mut file);
        let lent = InPlace { image, reference };
        (fits(&lent.image) && lent.images().is_some()).then_some((file, lent))
    }

    /// The image, with NaN where it is excluded, and its field-free region. If the image `needs`
    /// more flags, nothing else has been done to it.
    pub fn read(&self, path: &Path) -> Result<(Radiograph, Option<Image>)> {
        let mut file = match read::radiograph(path, &self.hints) {
            Ok(file) => file,
            Err(error) => {
                let is_reduced = self.arrangement.crop.is_some() || self.arrangement.bin.is_some();
                return match error
                    .downcast_ref()
                    .filter(|_| is_reduced && self.hints.window.is_none())
                {
                    Some(size) => oversize::read(self, path, size),
                    None => Err(error),
                };
            }
        };
        if let (Some(pixel), Some(own), Some(_)) = (
            self.pixel,
            file.stated.pixel,
            self.hints.pixels.filter(|_| file.heeded.contains(&"--pixels")),
        ) {
            file.notes.extend((pixel != own).then(|| "--pixels sets the binning, and --pixel only overrides the size that follows from it.".into()));
        }
        file.stated.pixel = self.pixel.or(file.stated.pixel);
        if !file.needs.is_empty() {
            return Ok((file, None));
        }
        self.note_unheeded(&mut file);
        let film = self
            .calibration
            .as_ref()
            .map(|path| Calibration::read(path, self.hints.channel, self.hints.table.decimal))
            .transpose()?;
        let develop = |file: &mut Radiograph| {
            film.as_ref().map_or(Ok(()), |film| film.develop(file, self.white))
        };
        develop(&mut file).with_context(|| path.display().to_string())?;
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
            file.image =
                file.image.zip(&mask, |value, mask| if mask == 0.0 { value } else { f64::NAN })?;
        }
        let mut free = self.marks("--field-free", &self.field_free, &file)?;
        let is_drawn =
            [&self.reference, &self.mask, &self.field_free].iter().any(|path| path.is_some())
                || self.arrangement.crop.is_some();
        if is_drawn && file.order != Order::default() {
            file.note(match self.drawn_on {
                DrawnOn::File => "Masks, references and crops are taken in the order of the file's own array. If they were drawn on the image as understood, add --drawn-on image.",
                DrawnOn::Image => "Masks, references and crops are taken in the order of the image as understood, not of the file's own array.",
            });
        }
        self.arrange(&mut file, free.as_mut()).with_context(|| path.display().to_string())?;
        Ok((file, free))
    }

    fn arrange(&self, file: &mut Radiograph, free: Option<&mut Image>) -> Result<()> {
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
        if let Some(marks) = free {
            // A binned pixel is free if all of its parts were.
            marks.data.iter_mut().for_each(|mark| *mark = f64::from(mark.abs() > 0.0));
            arrangement.apply(marks)?;
            marks.data.iter_mut().for_each(|sum| *sum = f64::from(*sum == arrangement.binned()));
        }
        Ok(())
    }
}
