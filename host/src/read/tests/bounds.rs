//! The readers that are our own, on damaged files: they end, and take no more memory than the file allows.

use super::mutations::{Edit, damage, edits, seeded};
use crate::read::dump::Choice;
use crate::read::{self, FieldFile, Hints};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::path::Path;

/// No file here has 12 kB, and no decoder makes a thousand values of a byte.
const MOST_BYTES: usize = 1 << 23;

thread_local!(static LARGEST: Cell<usize> = const { Cell::new(0) });

/// Notes each thread's largest allocation.
struct Watched;

// SAFETY: it passes every call on to the system's allocator.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LARGEST.set(LARGEST.get().max(layout.size()));
        // SAFETY: passed on from the caller.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        // SAFETY: passed on from the caller.
        unsafe { System.dealloc(start, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Watched = Watched;

/// Each is some files, of which the first is opened.
const PICTURES: [&[&str]; 7] = [
    &["plate.hdf"],
    &["more/picture_packed.hdf"],
    &["picture.fits"],
    &["more/picture_extension.fits"],
    &["picture.bmp"],
    &["typhoon.inf", "typhoon.img"],
    &["cells.mat"],
];
const DUMPS: [&[&str]; 11] = [
    &["nodes.vtk"],
    &["cells.vti"],
    &["stretched.vtr"],
    &["more/ramp_text.vtk"],
    &["more/ramp_binary.vtk"],
    &["more/ramp_text.vti"],
    &["more/ramp_inline.vti"],
    &["more/ramp_lz4.vti"],
    &["more/ramp_cells.vtr"],
    &["more/small.sdf"],
    &[
        "more/small_plotfile/Header",
        "more/small_plotfile/Level_0/Cell_H",
        "more/small_plotfile/Level_0/Cell_D_00000",
        "more/small_plotfile/Level_1/Cell_H",
        "more/small_plotfile/Level_1/Cell_D_00000",
    ],
];

/// Damages one of some files, and returns the largest allocation of a `job` on the first.
fn largest(names: &[&str], (which, edits): (Index, Vec<Edit>), job: impl FnOnce(&Path)) -> usize {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases");
    let folder = tempfile::tempdir().unwrap();
    for name in names {
        let (mut bytes, path) =
            (std::fs::read(cases.join(name)).unwrap(), folder.path().join(name));
        if name == which.get(names) {
            damage(&mut bytes, &edits);
        }
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    LARGEST.set(0);
    job(&folder.path().join(names[0]));
    LARGEST.get()
}

/// Half of the time, one byte is changed and nothing moves, which leaves the rest of a binary file sound.
fn harm() -> impl Strategy<Value = (Index, Vec<Edit>)> {
    let one = any::<(Index, u8)>().prop_map(|(place, byte)| vec![(place, 2, byte)]);
    (any::<Index>(), prop_oneof![edits(), one])
}

proptest! {
    #![proptest_config(seeded(6000))]

    #[test]
    fn a_damaged_picture_gives_an_image_or_a_message(names in select(&PICTURES[..]), harm in harm()) {
        let bytes = largest(names, harm, |path| {
            if let Ok(file) = read::radiograph(path, &Hints::default()) {
                assert_eq!(file.image.data.len(), file.image.rows * file.image.columns);
            }
        });
        prop_assert!(bytes < MOST_BYTES, "{bytes}");
    }

    #[test]
    fn a_damaged_dump_gives_a_field_or_a_message(names in select(&DUMPS[..]), harm in harm()) {
        let bytes = largest(names, harm, |path| {
            let choice = Choice { sides: Some([1e-3; 3]), ..Choice::default() };
            if let Ok(FieldFile::Dump(dump)) = read::field(path, &choice) {
                assert!(!dump.meshes.is_empty());
                dump.meshes.iter().for_each(|mesh| drop(mesh.field()));
            }
        });
        prop_assert!(bytes < MOST_BYTES, "{bytes}");
    }

    #[test]
    fn a_damaged_stopping_table_gives_a_material_or_a_message(harm in harm()) {
        let bytes = largest(&["stop_srim.txt"], harm, |path| {
            if let Ok(material) = crate::material::material("Al:stop_srim.txt", path.parent().unwrap()) {
                assert!(material.density().unwrap() > 0.0);
            }
        });
        prop_assert!(bytes < MOST_BYTES, "{bytes}");
    }
}
