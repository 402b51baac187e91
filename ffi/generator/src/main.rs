//! Generates `include/` from `ffi/`, and checks that the ABI only grows.
//!
//! `write` rewrites the header and the Fortran module. `record LIBRARY` adds what is new to
//! `ffi/abi.txt`. `check LIBRARY` fails if any of the three is out of date, if the header, the
//! module and the static library disagree, or if something recorded has changed.

mod fortran;
mod header;
mod model;
mod probe;
mod record;
mod spelling;
mod wrapper;

use anyhow::{Result, bail, ensure};
use std::fs;
use std::path::Path;

fn main() -> Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let (header, api) = header::generate(&root.join("ffi/src/lib.rs"))?;
    let files = [("include/pradkit.h", header), ("include/pradkit.f90", fortran::module(&api))];
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["write"] => {
            files.iter().try_for_each(|(path, text)| Ok(fs::write(root.join(path), text)?))
        }
        [mode @ ("check" | "record"), library] => {
            for (path, text) in &files {
                ensure!(
                    fs::read_to_string(root.join(path))? == *text,
                    "{path} is out of date: run `make -C ffi bindings`"
                );
            }
            let layout = probe::layout(&api, &root.join("include"), Path::new(library))?;
            let (path, current) = (root.join("ffi/abi.txt"), record::lines(&api, &layout));
            let recorded = fs::read_to_string(&path)?;
            record::check(&recorded, &current)?;
            if mode == "record" {
                fs::write(path, &current)?;
            } else {
                ensure!(
                    recorded == current,
                    "the ABI has grown: run `make -C ffi bindings` to record it"
                );
            }
            println!(
                "The header, the Fortran module and the record agree on {} items.",
                current.lines().count()
            );
            Ok(())
        }
        _ => bail!("usage: generator write | record LIBRARY | check LIBRARY"),
    }
}
