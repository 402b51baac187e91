//! What the user says of a table.

use super::axes::Axes;
use super::number::Mark;

/// Settles what a table leaves ambiguous.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hints {
    pub decimal: Option<Mark>,
    pub axes: Option<Axes>,
}
