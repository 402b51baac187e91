//! Panels, together as a PNG and each as an SVG.

use super::style::{Area, bold};
use super::surface::{self, Surface};
use super::{Graph, Map, Words};
use crate::words::plain;
use anyhow::Result;
use plotters::prelude::*;
use plotters::style::register_font;
use std::io::Write;
use std::sync::Once;

const PANEL: (u32, u32) = (600, 510);
const HEADING: u32 = 56;

pub enum Panel<'a> {
    Map(Map<'a>),
    Graph(Graph),
    Words(Words),
}

fn register_fonts() {
    static FONTS: Once = Once::new();
    FONTS.call_once(|| {
        for (name, bytes) in
            [("sans", dejavu::sans::regular()), ("sans-bold", dejavu::sans::bold())]
        {
            assert!(register_font(name, FontStyle::Normal, bytes).is_ok(), "the font is built in");
        }
    });
}

impl Panel<'_> {
    /// A map that is wider than tall needs less than the whole height.
    fn height(&self) -> u32 {
        PANEL.1 - if let Self::Map(map) = self { map.spare_height() } else { 0 }
    }

    fn draw(&self, area: &Area<'_>) -> Result<()> {
        let (Self::Map(Map { title, .. })
        | Self::Graph(Graph { title, .. })
        | Self::Words(Words { title, .. })) = self;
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

    /// Its text and its lines stay editable. A map's colours are one picture within it.
    pub fn write_svg(&self, sink: &mut dyn Write) -> Result<()> {
        register_fonts();
        let size @ (width, height) = (PANEL.0, self.height());
        let mut elements = String::new();
        self.draw(&Surface::Svg(&mut elements, size).into_drawing_area())?;
        let spaces =
            "xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\"";
        writeln!(
            sink,
            "<svg {spaces} width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" font-family=\"DejaVu Sans, Verdana, sans-serif\" xml:space=\"preserve\">"
        )?;
        Ok(writeln!(
            sink,
            "<rect width=\"{width}\" height=\"{height}\" fill=\"#ffffff\"/>\n{elements}</svg>"
        )?)
    }
}

/// A report.
pub struct Sheet<'a> {
    pub title: &'a str,
    /// The panels in a row.
    pub across: usize,
    pub panels: &'a [Panel<'a>],
}

impl Sheet<'_> {
    pub fn write_png(&self, sink: &mut dyn Write) -> Result<()> {
        register_fonts();
        let tallest = |row: &[Panel<'_>]| row.iter().map(Panel::height).max().unwrap_or(0);
        let width = PANEL.0 * self.across as u32;
        let height = HEADING + self.panels.chunks(self.across).map(tallest).sum::<u32>();
        let mut pixels = vec![255; 3 * (width * height) as usize];
        {
            let sheet = Surface::Pixels(BitMapBackend::with_buffer(&mut pixels, (width, height)))
                .into_drawing_area();
            // A long path keeps its end.
            let letters: Vec<char> = plain(self.title).chars().collect();
            let cut = letters.len().saturating_sub(width as usize / 16);
            let title: String = (cut > 0)
                .then_some('…')
                .into_iter()
                .chain(letters[cut..].iter().copied())
                .collect();
            sheet.draw_text(&title, &bold(22), (24, 14))?;
            let mut rest = sheet.margin(HEADING, 0, 0, 0);
            for row in self.panels.chunks(self.across) {
                let (strip, below) = rest.split_vertically(tallest(row));
                let cells = strip.split_evenly((1, self.across));
                row.iter().zip(&cells).try_for_each(|(panel, cell)| panel.draw(cell))?;
                rest = below;
            }
        }
        Ok(surface::png(&pixels, (width, height), sink)?)
    }
}
