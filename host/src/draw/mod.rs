//! Pictures: sheets of panels, drawn with a font that the program carries.

mod arrows;
mod graph;
mod map;
mod marks;
mod sheet;
mod style;
mod surface;
mod words;

pub use graph::{Curve, Graph};
pub use map::{Map, Palette, Plane};
pub use marks::zero_line;
pub use sheet::{Panel, Sheet};
pub use words::Words;

/// Adds report.png, with `across` panels in a row.
pub fn report(
    folder: &mut crate::write::Folder,
    title: &str,
    across: usize,
    panels: &[Panel<'_>],
) -> anyhow::Result<()> {
    folder.add("report.png", |file| Sheet { title, across, panels }.write_png(file))
}
