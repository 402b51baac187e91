//! From an image to physics: the spectrum, the regime, and how far to trust them.
//!
//! ```
//! use pradkit_core::analysis::{self, Options, Outputs, Regime};
//! use pradkit_core::reconstruct::{Images, Maps};
//! use pradkit_core::units::{CM, MEV, MM, UM};
//! use pradkit_core::{Array, Beam, Setup};
//!
//! let counts: Vec<u16> = (0..1024).map(|i| if i % 32 < 16 { 950 } else { 1050 }).collect();
//! let mut setup = Setup::new(CM, 30.0 * CM, 150.0 * UM, Beam::protons(14.7 * MEV));
//! setup.depth = MM;
//! let mut workspace = vec![0; analysis::workspace_size(32, 32, &Options::DEFAULT)?];
//! let images = Images::new(Array::new(&counts, &[32, 32])?);
//! let (maps, outputs) = (Maps::default(), Outputs::default());
//! let report = analysis::run(&setup, &Options::DEFAULT, &images, &maps, &outputs, &mut workspace)?;
//! assert_eq!(report.assessment.regime, Regime::Linear);
//! # Ok::<(), pradkit_core::Error>(())
//! ```

mod assess;
mod assessment;
mod budget;
mod control;
mod corrections;
mod counts;
pub mod diffusion;
pub mod energies;
mod evidence;
mod gap;
pub mod measure;
mod options;
pub mod plan;
mod recover;
mod resample;
mod solver;
pub mod spectrum;
mod stages;
mod wiener;

pub use crate::verdict::{Evidence, Regime};
pub use assess::assess;
pub use assessment::Assessment;
pub use budget::BUDGET_COLUMNS;
pub use control::Control;
pub use gap::{Gap, find_gap, gap_workspace_size};
pub use options::{MAX_RESAMPLES, Options, Outputs, Report};
pub use recover::{recover, recover_workspace_size, run, workspace_size};
