//! Stacks of filters and films.
//!
//! A particle gives most of its dose just before it stops, so each film picks out one energy. Faster
//! particles add dose on their way through, which [`unfold`] takes off.

mod expose;
mod layer;
mod outline;
mod response;
mod unfold;

pub use expose::expose;
pub use layer::{Kind, Layer, MAX_LAYERS};
pub use outline::{Outline, find_film, find_film_on_bed};
pub use response::{COLUMNS, CURVE_POINTS, Response, curve_energy, respond};
pub use unfold::{MAX_FILMS, unfold};

pub(crate) use unfold::unfold_with_spectra;
