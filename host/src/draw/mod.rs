//! Pictures: sheets of panels, drawn with a font that the program carries.

mod arrows;
mod graph;
mod map;
mod marks;
mod words;

pub use graph::{Curve, Graph};
pub use map::{Map, Palette, Plane};
pub use marks::zero_line;
pub use words::Words;

use crate::words::{figures, plain};
use crate::write::Folder;
use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::register_font;
use std::sync::Once;

type Area<'a> = DrawingArea<BitMapBackend<'a>, Shift>;

const PANEL: (u32, u32) = (600, 510);
const HEADING: u32 = 56;
const INK: RGBColor = RGBColor(30, 30, 35);

fn font(size: u32) -> TextStyle<'static> {
    ("sans", f64::from(size) * 1.15).into_font().color(&INK)
}

fn bold(size: u32) -> TextStyle<'static> {
    ("sans-bold", f64::from(size) * 1.15).into_font().color(&INK)
}

/// A label on an axis that reaches `reach`. Stepping along an axis leaves rounding at zero.
fn tick(value: f64, reach: f64) -> String {
    figures(if value.abs() < 1e-9 * reach { 0.0 } else { value }, 5).replace('-', "−")
}

pub enum Panel<'a> {
    Map(Map<'a>),
    Graph(Graph),
    Words(Words),
}

impl Panel<'_> {
    /// A map that is wider than tall needs less than the whole height.
    fn height(&self) -> u32 {
        PANEL.1 - if let Self::Map(map) = self { map.spare_height() } else { 0 }
    }

    fn draw(&self, area: &Area<'_>) -> Result<()> {
        let title = match self {
            Self::Map(Map { title, .. })
            | Self::Graph(Graph { title, .. })
            | Self::Words(Words { title, .. }) => title,
        };
        area.draw_text(
            title,
            &bold(17),
            (if matches!(self, Self::Words(_)) { 24 } else { 76 }, 8),
        )?;
        let area = area.margin(38, 6, 6, 6);
        match self {
            Self::Map(map) => map.draw(&area),
            Self::Graph(graph) => graph.draw(&area),
            Self::Words(words) => words.draw(&area),
        }
    }
}

/// Adds report.png, with `across` panels in a row.
pub fn report(folder: &mut Folder, title: &str, across: usize, panels: &[Panel<'_>]) -> Result<()> {
    static FONTS: Once = Once::new();
    FONTS.call_once(|| {
        for (name, bytes) in
            [("sans", dejavu::sans::regular()), ("sans-bold", dejavu::sans::bold())]
        {
            assert!(register_font(name, FontStyle::Normal, bytes).is_ok(), "the font is built in");
        }
    });
    let tallest = |row: &[Panel<'_>]| row.iter().map(Panel::height).max().unwrap_or(0);
    let width = PANEL.0 * across as u32;
    let height = HEADING + panels.chunks(across).map(tallest).sum::<u32>();
    let mut pixels = vec![255; 3 * (width * height) as usize];
    {
        let sheet = BitMapBackend::with_buffer(&mut pixels, (width, height)).into_drawing_area();
        // A long path keeps its end.
        let (letters, room): (Vec<char>, _) = (plain(title).chars().collect(), width as usize / 16);
        let cut = letters.len().saturating_sub(room);
        let title: String =
            (cut > 0).then_some('…').into_iter().chain(letters[cut..].iter().copied()).collect();
        sheet.draw_text(&title, &bold(22), (24, 14))?;
        let mut rest = sheet.margin(HEADING, 0, 0, 0);
        for row in panels.chunks(across) {
            let (strip, below) = rest.split_vertically(tallest(row));
            let cells = strip.split_evenly((1, across));
            row.iter().zip(&cells).try_for_each(|(panel, cell)| panel.draw(cell))?;
            rest = below;
        }
    }
    folder.add("report.png", |file| {
        let mut encoder = png::Encoder::new(file, width, height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&pixels)?;
        Ok(writer.finish()?)
    })
}
