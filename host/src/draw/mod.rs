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
