//! An image with axes and a colour bar; or its profile, if it is a lineout.

use super::style::{Area, INK, font, tick};
use super::{Curve, Graph, arrows, marks};
use crate::image::Image;
use crate::words::prefix;
use anyhow::{Context, Result};
use plotters::prelude::*;
use pradkit_core::Setup;
use pradkit_core::verdict::Kind;

/// The room for the image, in screen pixels, and for the axes' labels.
const SIDE: f64 = 395.0;
const LABELS: (u32, u32) = (70, 52);
/// The colour bar's width.
const BAR: u32 = 18;
const CONTOURS: f64 = 14.0;
/// The share of the pixels that may be beyond the colour bar.
const OUTLIERS: f64 = 0.001;
const EXCLUDED: [f64; 3] = [150.0; 3];

#[derive(Clone, Copy, PartialEq)]
pub enum Palette {
    Flux,
    Magnitude,
    /// Centred on zero.
    Signed,
    /// Logarithms, which need not reach zero.
    Decades,
}

impl Palette {
    fn colour(self, share: f64) -> [f64; 3] {
        let colour = match self {
            Self::Flux => colorous::INFERNO.eval_continuous(share),
            Self::Magnitude | Self::Decades => colorous::VIRIDIS.eval_continuous(share),
            Self::Signed => colorous::RED_BLUE.eval_continuous(1.0 - share),
        };
        colour.as_array().map(f64::from)
    }
}

/// Where lengths are measured.
#[derive(Clone, Copy, PartialEq)]
pub enum Plane {
    Object,
    Detector,
    /// The pixel's size is not known.
    Pixels,
    /// It is no place, but a square chart with these labels. The pixel is in their units.
    Chart([&'static str; 2]),
}

pub struct Map<'a> {
    pub title: String,
    pub image: &'a Image,
    /// A pixel's width and height, in metres, and the plane in which they are measured.
    pub pixel: [f64; 2],
    pub plane: Plane,
    /// The image's centre from the axis, in that plane.
    pub centre: [f64; 2],
    /// The components of a field whose direction is drawn.
    pub arrows: Option<&'a [Image; 2]>,
    pub palette: Palette,
    /// The values' unit. It takes an SI prefix unless it is in words.
    pub unit: &'static str,
    /// A potential whose contours are drawn.
    pub contours: Option<&'a Image>,
    /// Rows of x, y, x, y in metres from the image's centre.
    pub segments: &'a [f64],
    /// The bits of the doubts at each pixel, and those to outline.
    pub marks: Option<(&'a Image, Vec<Kind>)>,
}

/// Fills a canvas of some width and height with red, green and blue, from its top row down.
fn blit(canvas: &Area<'_>, size: (u32, u32), colours: Vec<u8>) -> Result<()> {
    let picture: Option<BitMapElement<'_, _>> =
        BitMapElement::with_owned_buffer((0, 0), size, colours);
    Ok(canvas.draw(&picture.context("the colours do not fill the map")?)?)
}

/// The mean of the live pixels under each pixel of a new grid.
fn resampled(image: &Image, [rows, columns]: [usize; 2]) -> Result<Image> {
    let under = |index: usize, new: usize, old: usize| {
        index * old / new..((index + 1) * old / new).max(index * old / new + 1)
    };
    Image::build(rows, columns, |row, column| {
        let values = under(row, rows, image.rows).flat_map(|row| {
            under(column, columns, image.columns).map(move |column| image.at(row, column))
        });
        let (sum, live) = values
            .filter(|value| !value.is_nan())
            .fold((0.0, 0.0), |(sum, live), value| (sum + value, live + 1.0));
        sum / live
    })
}

/// The image between its pixels, at shares of its height and width.
fn interpolated(image: &Image, shares: [f64; 2]) -> f64 {
    let [(row, up), (column, along)] = [0, 1].map(|axis| {
        let size = image.shape()[axis];
        let place = shares[axis] * size as f64 - 0.5;
        let low = (place as usize).min(size - 2);
        (low, place - low as f64)
    });
    let line = |row: usize| {
        image.at(row, column) + along * (image.at(row, column + 1) - image.at(row, column))
    };
    line(row) + up * (line(row + 1) - line(row))
}

/// How much of each screen pixel a contour covers.
fn contour_cover(potential: &Image, [rows, columns]: [usize; 2]) -> Result<Image> {
    let at = |row: f64, column: f64| {
        interpolated(potential, [(row + 0.5) / rows as f64, (column + 0.5) / columns as f64])
    };
    let (low, high) = potential
        .data
        .iter()
        .fold((f64::MAX, f64::MIN), |(low, high), &value| (value.min(low), value.max(high)));
    let gap = (high - low) / CONTOURS;
    Image::build(rows, columns, |row, column| {
        let (row, column) = (row as f64, column as f64);
        let slope = (at(row + 0.5, column) - at(row - 0.5, column))
            .hypot(at(row, column + 0.5) - at(row, column - 0.5));
        let distance = (((at(row, column) - low) / gap).fract() - 0.5).abs() * gap / slope;
        (1.0 - distance).max(0.0)
    })
}

impl<'a> Map<'a> {
    /// A map whose axes count pixels.
    pub fn new(title: &str, image: &'a Image, palette: Palette, unit: &'static str) -> Self {
        Self {
            title: title.into(),
            image,
            pixel: [1.0; 2],
            plane: Plane::Pixels,
            centre: [0.0; 2],
            arrows: None,
            palette,
            unit,
            contours: None,
            segments: &[],
            marks: None,
        }
    }

    pub fn detector(
        title: &str,
        image: &'a Image,
        setup: &Setup,
        palette: Palette,
        unit: &'static str,
    ) -> Self {
        let plain = Self::new(title, image, palette, unit);
        Self { pixel: setup.pixel(), plane: Plane::Detector, centre: setup.centre, ..plain }
    }

    /// A map that is centred on the axis.
    pub fn object(
        title: &str,
        image: &'a Image,
        pixel: [f64; 2],
        palette: Palette,
        unit: &'static str,
    ) -> Self {
        Self { pixel, plane: Plane::Object, ..Self::new(title, image, palette, unit) }
    }

    /// A map on a set-up's grid in the object plane.
    pub fn found(
        title: &str,
        image: &'a Image,
        setup: &Setup,
        palette: Palette,
        unit: &'static str,
    ) -> Self {
        let centre = setup.centre.map(|part| part / setup.magnification());
        Self { centre, ..Self::object(title, image, setup.object_pixel(), palette, unit) }
    }

    /// A field's `magnitude`, with arrows for its direction.
    pub fn field(
        title: &str,
        magnitude: &'a Image,
        components: &'a [Image; 2],
        setup: &Setup,
        unit: &'static str,
    ) -> Self {
        Self {
            arrows: Some(components),
            ..Self::found(title, magnitude, setup, Palette::Magnitude, unit)
        }
    }

    /// The ends of the colour bar.
    fn range(&self, shown: &Image) -> [f64; 2] {
        let signed = self.palette == Palette::Signed;
        let mut values: Vec<f64> = shown
            .data
            .iter()
            .filter(|value| value.is_finite())
            .map(|&value| if signed { value.abs() } else { value })
            .collect();
        values.sort_unstable_by(f64::total_cmp);
        let skip = (OUTLIERS * values.len() as f64) as usize;
        let ends = [values.get(skip), values.iter().rev().nth(skip)]
            .map(|end| end.copied().unwrap_or(0.0));
        if self.palette == Palette::Decades {
            return [ends[0].min(-1.0), 0.0];
        }
        let high = if ends[1] > 1e-200 { ends[1] } else { 1.0 };
        [
            if signed {
                -high
            } else if self.palette == Palette::Flux && ends[0] < 0.999 * high {
                ends[0]
            } else {
                0.0
            },
            high,
        ]
    }

    /// The unit's label, and its factor, for values up to `peak`.
    fn scale(&self, peak: f64) -> (String, f64) {
        let (prefix, factor) = if self.unit.contains(' ') { ("", 1.0) } else { prefix(peak) };
        (format!("{prefix}{}", self.unit), factor)
    }

    /// Its width and height in screen pixels.
    fn size(&self) -> [u32; 2] {
        if let Plane::Chart(_) = self.plane {
            return [SIDE as u32; 2];
        }
        let extent =
            [self.pixel[0] * self.image.columns as f64, self.pixel[1] * self.image.rows as f64];
        extent.map(|side| (SIDE * side / extent[0].max(extent[1])).round().max(80.0) as u32)
    }

    /// The part of a panel's height that it leaves empty.
    pub(super) fn spare_height(&self) -> u32 {
        if self.image.shape().contains(&1) { 0 } else { SIDE as u32 - self.size()[1] }
    }

    pub fn draw(&self, area: &Area<'_>) -> Result<()> {
        let Image { rows, columns, .. } = *self.image;
        let extent = [self.pixel[0] * columns as f64, self.pixel[1] * rows as f64];
        let longest = extent[0].max(extent[1]);
        let (length, metre) = if matches!(self.plane, Plane::Pixels | Plane::Chart(_)) {
            ("", 1.0)
        } else {
            prefix(2.0 * longest)
        };
        let label = |axis: &str| match self.plane {
            Plane::Object => format!("{axis} at the object ({length}m)"),
            Plane::Detector => format!("{axis} at the detector ({length}m)"),
            Plane::Pixels => format!("{axis} from the centre (pixels)"),
            Plane::Chart(labels) => labels[usize::from(axis == "y")].into(),
        };
        if rows == 1 || columns == 1 {
            let (axis, values) = (usize::from(rows > 1), &self.image.data);
            let (unit, factor) =
                self.scale(values.iter().fold(0.0, |peak, value| value.abs().max(peak)));
            let place = |index: usize| {
                (self.pixel[axis] * (index as f64 + 0.5) - 0.5 * extent[axis] + self.centre[axis])
                    / metre
            };
            let points = values
                .iter()
                .enumerate()
                .map(|(index, value)| [place(index), value / factor, 0.0])
                .collect();
            let curves = vec![Curve::line("", 0, points)];
            return Graph::plain("", [label(["x", "y"][axis]), unit], curves).draw(area);
        }

        let [width, height] = self.size();
        let [x, y] = extent.map(|side| 0.5 * side / metre);
        let middle = self.centre.map(|part| part / metre);
        let (plot, bar) =
            area.split_vertically(height + LABELS.1).0.split_horizontally(width + LABELS.0);
        let mut chart = ChartBuilder::on(&plot)
            .y_label_area_size(LABELS.0)
            .x_label_area_size(LABELS.1)
            .build_cartesian_2d(middle[0] - x..middle[0] + x, middle[1] - y..middle[1] + y)?;
        let screen = [height as usize, width as usize];
        let shown = resampled(self.image, screen)?;
        let [low, high] = self.range(&shown);
        let cover = self.contours.map(|potential| contour_cover(potential, screen)).transpose()?;
        let canvas = chart.plotting_area().strip_coord_spec();
        let mut colours = vec![0; 3 * shown.data.len()];
        for (at, &value) in shown.data.iter().enumerate() {
            let colour = if value.is_nan() {
                EXCLUDED
            } else {
                self.palette.colour(((value - low) / (high - low)).clamp(0.0, 1.0))
            };
            let white = 0.75 * cover.as_ref().map_or(0.0, |cover| cover.data[at]);
            let place = (screen[0] - 1 - at / screen[1]) * screen[1] + at % screen[1];
            colours[3 * place..][..3]
                .copy_from_slice(&colour.map(|part| (part + white * (255.0 - part)) as u8));
        }
        blit(&canvas, (width, height), colours)?;
        if let Some([x, y]) = self.arrows {
            // Where the magnitude is left out, so are the arrows.
            let x = resampled(x, screen)?.zip(&shown, |x, size| x + 0.0 * size)?;
            arrows::draw(&canvas, [&x, &resampled(y, screen)?], high)?;
        }
        self.marks
            .iter()
            .try_for_each(|(bits, kinds)| marks::draw(&canvas, screen, bits, kinds))?;
        let ends = self
            .segments
            .chunks_exact(4)
            .map(|ends| [0, 2].map(|end| (ends[end] / metre, ends[end + 1] / metre)));
        let inside =
            ends.filter(|ends| ends.iter().all(|end| end.0.abs() <= x && end.1.abs() <= y));
        chart.draw_series(inside.map(|ends| {
            PathElement::new(ends.map(|end| (end.0 + middle[0], end.1 + middle[1])), CYAN.mix(0.7))
        }))?;

        chart
            .configure_mesh()
            .disable_mesh()
            .axis_style(INK)
            .label_style(font(14))
            .axis_desc_style(font(15))
            .x_labels(2 + width as usize / 80)
            .y_labels(2 + height as usize / 80)
            .x_label_formatter(&|&value| tick(value, x))
            .y_label_formatter(&|&value| tick(value, y))
            .x_desc(label("x"))
            .y_desc(label("y"))
            .draw()?;

        let (unit, factor) = self.scale(high);
        // The unit stands close beside the widest label, and so well clear of the next panel.
        let digits = tick(high / factor, 0.0).split('.').next().map_or(0, str::len) as u32;
        let labels = 34 + 10 * (digits + u32::from(low < 0.0)).clamp(3, 6);
        let bar = bar.margin(0, LABELS.1, 10, 0).split_horizontally(BAR + labels).0;
        let mut chart = ChartBuilder::on(&bar)
            .right_y_label_area_size(labels)
            .build_cartesian_2d(0.0..1.0, low / factor..high / factor)?;
        let canvas = chart.plotting_area().strip_coord_spec();
        let colour = |row: u32| self.palette.colour(1.0 - f64::from(row) / f64::from(height - 1));
        let colours =
            (0..height).flat_map(|row| colour(row).map(|part| part as u8).repeat(BAR as usize));
        blit(&canvas, (BAR, height), colours.collect())?;
        chart
            .configure_mesh()
            .disable_mesh()
            .axis_style(INK)
            .label_style(font(14))
            .axis_desc_style(font(15))
            .y_labels(3 + height as usize / 80)
            .y_label_formatter(&|&value| format!(" {}", tick(value, high / factor)))
            .y_desc(unit)
            .draw()?;
        Ok(())
    }
}
