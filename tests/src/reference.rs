//! Other people's data, found through `PRADKIT_REFERENCE_DATA`.

use crate::{Image, Pair};
use pradkit_core::units::{CM, GAUSS_CM, MEV, UM};
use pradkit_core::{Beam, Setup};
use std::path::{Path, PathBuf};

/// The folder, or `None` after saying that the caller is skipped.
pub fn folder() -> Option<PathBuf> {
    use std::io::Write;
    let folder = std::env::var_os("PRADKIT_REFERENCE_DATA")
        .filter(|path| !path.is_empty())
        .map(PathBuf::from);
    if folder.is_none() {
        // Written past the test harness, which hides what passing tests print.
        std::io::stderr().write_all(b"skipped: PRADKIT_REFERENCE_DATA is not set\n").unwrap();
    }
    folder
}

fn table(path: &Path) -> Image {
    let text = std::fs::read_to_string(path).unwrap();
    let data: Vec<f64> =
        text.split([',', '\n', ' ']).filter_map(|cell| cell.trim().parse().ok()).collect();
    let rows = text.lines().count();
    Image { rows, columns: data.len() / rows, data }
}

/// The ray-traced radiograph from PROBLEM (flash-center), with its true field in T·m.
pub struct Donut {
    pub setup: Setup,
    pub image: Image,
    pub field: Pair,
}

impl Donut {
    pub fn load() -> Option<Self> {
        let folder = folder()?.join("donut");
        let field = Pair(table(&folder.join("Bypath.dat")), table(&folder.join("Bxpath.dat")))
            .scaled(GAUSS_CM);
        let mut setup = Setup::new(1.4 * CM, 20.0 * CM, 152.857 * UM, Beam::protons(14.22 * MEV));
        setup.depth = 0.2 * CM;
        Some(Self { setup, image: table(&folder.join("flux.dat")), field })
    }

    pub fn deflection(&self) -> Pair {
        Pair(self.field.1.map(|by| -by), self.field.0.clone())
            .scaled(1.0 / self.setup.beam.rigidity())
    }

    /// The image with each proton kept at random, so that the mean is `counts`.
    pub fn thinned(&self, counts: f64) -> Image {
        let (chance, mut state) = (counts / self.image.mean(), 1u64);
        let mut keep = || {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            ((state >> 11) as f64) < chance * (1u64 << 53) as f64
        };
        Image::indexed(self.image.rows, self.image.columns, |row, column| {
            (0..self.image.at(row, column) as u64).filter(|_| keep()).count() as f64
        })
    }
}
