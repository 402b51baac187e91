//! A random field's strength and scale, from images that need not give the field itself.
//!
//! Fields are drawn from a wide [`family`], and each is made a thin [`screen`] through which [`rays`]
//! give images. Those are reduced to [`measures`], and so are the true ones. The strength and the
//! scale are then [`regress`]ed on the measures, and later fields are drawn only near that answer.

mod binned;
mod family;
mod light;
mod measures;
mod rays;
mod regress;
mod run;
mod screen;

pub(crate) use binned::{MAX_IMAGES, MIN_SIDE};
pub(crate) use family::Known;
pub(crate) use measures::{BANDS, COUNT, RINGS, ZONES};
pub(crate) use run::{Outputs, Task, need, run};
