//! Curves and points with error bars.

use super::style::{Area, INK, font, tick};
use crate::image::Image;
use crate::words::figures;
use anyhow::Result;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// From Okabe and Ito's palette, which suits colour-blind readers.
const COLOURS: [RGBColor; 4] =
    [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(130, 130, 130), RGBColor(0, 158, 115)];
/// The most decades that a logarithmic axis spans.
const DECADES: f64 = 9.0;

pub struct Curve {
    name: String,
    colour: RGBColor,
    /// x, y and the error of y.
    points: Vec<[f64; 3]>,
    joined: bool,
    /// Whether a joined curve's errors are drawn as a band.
    has_band: bool,
}

impl Curve {
    pub fn line(name: &str, colour: usize, points: Vec<[f64; 3]>) -> Self {
        Self { name: name.into(), colour: COLOURS[colour], points, joined: true, has_band: false }
    }

    pub fn banded(name: &str, colour: usize, points: Vec<[f64; 3]>) -> Self {
        Self { has_band: true, ..Self::line(name, colour, points) }
    }

    pub fn dots(name: &str, colour: usize, points: Vec<[f64; 3]>) -> Self {
        Self { joined: false, ..Self::line(name, colour, points) }
    }

    /// One column of a spectrum's table against k in rad/mm, with the errors. Empty bins are left out.
    pub fn column(table: &Image, column: usize) -> Vec<[f64; 3]> {
        let bins = table.data.chunks(table.columns).filter(|bin| bin[5] > 0.0);
        bins.map(|bin| [1e-3 * bin[0], bin[column], bin[2]]).collect()
    }
}

pub struct Graph {
    pub title: String,
    pub labels: [String; 2],
    pub logarithmic: bool,
    pub curves: Vec<Curve>,
    /// The x below which the graph is shaded, and the words for that part.
    pub shaded: Option<(f64, &'static str)>,
}

fn power_of_ten(exponent: f64) -> String {
    if (0.0..=3.0).contains(&exponent) {
        return figures(10f64.powf(exponent), 1);
    }
    let raised = |letter: char| {
        letter
            .to_digit(10)
            .and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize))
            .unwrap_or('⁻')
    };
    "10".chars().chain(exponent.to_string().chars().map(raised)).collect()
}

impl Graph {
    pub fn spectrum(title: &str, unit: &str, curves: Vec<Curve>) -> Self {
        let labels =
            ["k in the object plane (rad/mm)".into(), format!("S, with ∫S dk = B² ({unit})")];
        Self { title: title.into(), labels, logarithmic: true, curves, shaded: None }
    }

    /// A graph on even axes.
    pub fn plain(title: &str, labels: [String; 2], curves: Vec<Curve>) -> Self {
        Self { title: title.into(), labels, logarithmic: false, curves, shaded: None }
    }

    fn place(&self, value: f64) -> f64 {
        if self.logarithmic { value.log10() } else { value }
    }

    fn range(&self, axis: usize) -> std::ops::Range<f64> {
        let ends = self.curves.iter().flat_map(|curve| {
            let reach = f64::from(curve.has_band && axis == 1);
            curve
                .points
                .iter()
                .flat_map(move |point| [-reach, reach].map(|side| point[axis] + side * point[2]))
        });
        let places = ends.map(|value| self.place(value)).filter(|place| place.is_finite());
        let (low, high) = places
            .fold(None, |ends: Option<(f64, f64)>, place| {
                Some(ends.map_or((place, place), |(low, high)| (low.min(place), high.max(place))))
            })
            .unwrap_or_default();
        if self.logarithmic && axis == 1 {
            return low.max(high - DECADES).floor()..(high + 0.2).ceil();
        }
        let margin =
            if high - low > 1e-9 * high.abs() { 0.04 * (high - low) } else { 0.5 + high.abs() };
        low - margin..high + margin
    }

    /// The labelled places of a logarithmic axis: decades, with 2 and 5 where there are few.
    fn ticks(range: &std::ops::Range<f64>, fine: bool) -> Vec<(f64, String)> {
        let decades = (range.start.floor() as i32..=range.end as i32).map(f64::from);
        let steps: &[f64] = if fine { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let ticks = decades.flat_map(|decade| {
            steps.iter().map(move |step| {
                (
                    decade + step.log10(),
                    if fine { figures(step * 10f64.powf(decade), 1) } else { power_of_ten(decade) },
                )
            })
        });
        ticks.filter(|(place, _)| (range.start..=range.end).contains(place)).collect()
    }

    pub fn draw(&self, area: &Area<'_>) -> Result<()> {
        let (x, y) = (self.range(0), self.range(1));
        let mut chart = ChartBuilder::on(area)
            .margin_right(30)
            .margin_bottom(19)
            .y_label_area_size(84)
            .x_label_area_size(52)
            .build_cartesian_2d(x.clone(), y.clone())?;
        let labels = if self.logarithmic { 0 } else { 7 };
        chart
            .configure_mesh()
            .disable_mesh()
            .axis_style(INK)
            .label_style(font(14))
            .axis_desc_style(font(15))
            .x_labels(labels)
            .y_labels(labels)
            .x_label_formatter(&|&value| tick(value, x.end - x.start))
            .y_label_formatter(&|&value| tick(value, y.end - y.start))
            .x_desc(&self.labels[0])
            .y_desc(&self.labels[1])
            .draw()?;
        if self.logarithmic {
            let (grid, plot) = (RGBColor(228, 228, 228), chart.plotting_area());
            let label = |at: (f64, f64), text: String, offset, anchor: Pos| {
                EmptyElement::at(at) + Text::new(text, offset, font(14).pos(anchor))
            };
            for (place, text) in Self::ticks(&x, x.end - x.start < 3.0) {
                plot.draw(&PathElement::new([(place, y.start), (place, y.end)], grid))?;
                plot.draw(&label(
                    (place, y.start),
                    text,
                    (0, 9),
                    Pos::new(HPos::Center, VPos::Top),
                ))?;
            }
            for (place, text) in Self::ticks(&y, false) {
                plot.draw(&PathElement::new([(x.start, place), (x.end, place)], grid))?;
                plot.draw(&label(
                    (x.start, place),
                    text,
                    (-8, 0),
                    Pos::new(HPos::Right, VPos::Center),
                ))?;
            }
        }
        if let Some((end, words)) = self.shaded.filter(|(end, _)| self.place(*end) > x.start) {
            let corners = [(x.start, y.start), (self.place(end).min(x.end), y.end)];
            let plot = chart.plotting_area();
            plot.draw(&Rectangle::new(corners, BLACK.mix(0.12).filled()))?;
            plot.draw(&(EmptyElement::at((x.start, y.end)) + Text::new(words, (6, 6), font(13))))?;
        }
        for curve in &self.curves {
            let (colour, at) =
                (curve.colour, |point: &[f64; 3]| (self.place(point[0]), self.place(point[1])));
            let shown = curve.points.iter().filter(|point| at(point).1 >= y.start);
            let series = if curve.joined {
                // A value that is missing breaks the curve.
                let pieces = || {
                    curve.points.split(|point| point[1].is_nan()).filter(|piece| !piece.is_empty())
                };
                for piece in pieces().filter(|_| curve.has_band) {
                    let side = |sign: f64| {
                        piece.iter().map(move |&[x, y, error]| at(&[x, y + sign * error, 0.0]))
                    };
                    let corners: Vec<_> = side(1.0).chain(side(-1.0).rev()).collect();
                    chart.draw_series([Polygon::new(corners, colour.mix(0.2).filled())])?;
                }
                let path = |piece: &[[f64; 3]]| {
                    piece.iter().map(at).filter(|place| place.1 >= y.start).collect::<Vec<_>>()
                };
                chart.draw_series(
                    pieces().map(|piece| PathElement::new(path(piece), colour.stroke_width(2))),
                )?
            } else {
                // A bin that is consistent with zero shows its bar down to the axis.
                let bars = curve
                    .points
                    .iter()
                    .filter(|[_, value, error]| self.place(value + error) > y.start)
                    .map(|&[k, value, error]| {
                        [value - error, value + error]
                            .map(|end| (self.place(k), self.place(end).max(y.start).min(y.end)))
                    });
                chart.draw_series(bars.map(|ends| PathElement::new(ends, colour)))?;
                chart.draw_series(shown.map(|point| Circle::new(at(point), 4, colour.filled())))?
            };
            let reach = if curve.joined { (0, 1) } else { (6, 4) };
            if !curve.name.is_empty() {
                series.label(&curve.name).legend(move |(x, y)| {
                    Rectangle::new(
                        [(x + reach.0, y - reach.1), (x + 20 - reach.0, y + reach.1)],
                        colour.filled(),
                    )
                });
            }
        }
        if self.curves.iter().any(|curve| !curve.name.is_empty()) {
            chart
                .configure_series_labels()
                .position(SeriesLabelPosition::UpperRight)
                .background_style(WHITE.mix(0.85))
                .label_font(font(14))
                .draw()?;
        }
        Ok(())
    }
}
