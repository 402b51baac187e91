//! What a reader finds, and what it may be told.

use super::table::hints;
use super::tracks::Tracks;
use crate::image::Image;
use crate::note::Note;
use crate::quantity::Rectangle;
use anyhow::Result;
use pradkit_core::Species;

/// What a file says of the experiment, in SI.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stated {
    pub source_distance: Option<f64>,
    pub detector_distance: Option<f64>,
    pub energy: Option<f64>,
    /// The width and the height.
    pub pixel: Option<[f64; 2]>,
    pub species: Option<Species>,
    pub source_radius: Option<f64>,
    /// The image's value for one particle.
    pub gain: Option<f64>,
    /// The image's centre from the axis, on the detector.
    pub centre: Option<[f64; 2]>,
    /// Whether it is a layer of a stack, and so has a beam of its own.
    pub is_layer: bool,
}

/// A rearrangement of an image: first the transposition, then the flips.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Order {
    pub transpose: bool,
    pub flip_x: bool,
    pub flip_y: bool,
}

impl Order {
    /// Where a point goes, from the image's centre.
    pub fn point(self, [x, y]: [f64; 2]) -> [f64; 2] {
        let [x, y] = if self.transpose { [y, x] } else { [x, y] };
        [if self.flip_x { -x } else { x }, if self.flip_y { -y } else { y }]
    }

    pub fn apply(self, image: &mut Image) -> Result<()> {
        if self.transpose {
            *image = image.transposed()?;
        }
        if self.flip_x {
            image.flip_x();
        }
        if self.flip_y {
            image.flip_y();
        }
        Ok(())
    }
}

#[derive(Debug, Default)]
pub struct Radiograph {
    pub format: &'static str,
    pub image: Image,
    pub reference: Option<Image>,
    pub mask: Option<Image>,
    /// 1 where the user has said that there is no field, and where a spectrum is wanted.
    pub field_free: Option<Image>,
    pub analysed: Option<Image>,
    pub stated: Stated,
    /// Of a CR-39 scan, how many tracks it has of each kind.
    pub tracks: Option<Tracks>,
    /// How the reader rearranged the stored array to make the image.
    pub order: Order,
    /// The image's centre from that of the file, in its own pixels, once it is cropped.
    pub cropped_by: [f64; 2],
    /// The largest value that a picture's samples can hold, and whether that one is black.
    pub full_scale: Option<f64>,
    pub white_is_zero: bool,
    /// Whether it is one channel of a colour picture, and so holds no counts.
    pub colour: bool,
    /// Whether it is a grey picture that nothing marks as counts.
    pub may_be_film: bool,
    /// Whether a calibration has turned it into particles, and not into a dose.
    pub is_calibrated_in_particles: bool,
    /// The share of the pixels that lay outside a film's calibration.
    pub clipped_share: f64,
    /// Flags without which the image could not be read properly.
    pub needs: Vec<&'static str>,
    /// Why, as the start of a message.
    pub reason: Option<String>,
    /// What the reader decided, for the user to check.
    pub notes: Vec<String>,
    /// The same, where a program may need to know what a note is about.
    pub coded_notes: Vec<Note>,
    /// The flags behind those of the [`Hints`] that the reader heeded.
    pub heeded: Vec<&'static str>,
}

impl Radiograph {
    pub(super) fn new(format: &'static str, image: Image) -> Self {
        Self { format, image, ..Self::default() }
    }

    /// Rearranges the stored image, and its pixel's sides.
    pub(super) fn reorder(&mut self, order: Order) -> Result<()> {
        self.order = order;
        self.stated.pixel.iter_mut().for_each(|sides| sides.rotate_left(order.transpose.into()));
        order.apply(&mut self.image)
    }

    /// The image's centre from the axis, given its pixel's sides, any place of the whole file's, and
    /// what is added to that.
    pub fn centre(&self, pixel: [f64; 2], given: Option<[f64; 2]>, offset: [f64; 2]) -> [f64; 2] {
        let whole = given.or(self.stated.centre).unwrap_or_default();
        [0, 1].map(|axis| whole[axis] + self.cropped_by[axis] * pixel[axis] + offset[axis])
    }

    pub(super) fn ask(&mut self, flag: &'static str, reason: impl Into<String>) {
        self.needs.push(flag);
        self.reason.get_or_insert(reason.into());
    }

    pub fn all_notes(&self) -> Vec<String> {
        let coded = self.coded_notes.iter().map(|note| &note.text);
        self.notes.iter().chain(coded).cloned().collect()
    }

    pub(crate) fn note(&mut self, text: impl Into<String>) {
        self.notes.push(text.into());
    }
}

/// The tracks of a CR-39 scan that count. Each range holds both of its ends.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cuts {
    /// In metres.
    pub diameter: Option<[f64; 2]>,
    /// As the scanner records them, in percent.
    pub contrast: Option<[f64; 2]>,
    pub eccentricity: Option<[f64; 2]>,
}

/// What the user has said that a file may leave open.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    pub table: hints::Hints,
    /// The index of a colour.
    pub channel: Option<usize>,
    /// From 1.
    pub page: Option<usize>,
    /// The name of an array, a dataset or a sheet.
    pub array: Option<String>,
    /// The size of the pixels into which a list of particles is binned, or their number a side.
    pub pixel: Option<f64>,
    pub pixels: Option<usize>,
    /// The names or numbers of a list's x, y and perhaps value.
    pub columns: Vec<String>,
    /// The unit of a list's coordinates, in metres.
    pub unit: Option<f64>,
    pub cuts: Cuts,
    /// An image plate's sensitivity and latitude.
    pub plate: Option<[f64; 2]>,
    /// Whether the user has stated the energy.
    pub has_energy: bool,
    /// The rows and columns of a picture that is too large to hold, and the part of it to read.
    pub window: Option<([usize; 2], Rectangle)>,
}
