//! The command, run as a user runs it.

mod cases;
mod doubts;
mod fit;
mod geometry;
mod reconstruct;
mod reference;
mod safety;
mod simulate;

use pradkit_tests::{Image, Pair};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;

const PRADKIT: &str = env!("CARGO_BIN_EXE_pradkit");
const BEAM: &str = "--source-distance 1cm --detector-distance 19cm --energy 14.7MeV";

/// An empty folder in which the command runs.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `shot/image.npy` and `shot/image.csv`: a cocoon, on 48² pixels of 400 µm.
    fn with_shot() -> Self {
        let desk = Self::new();
        desk.run(&format!("simulate --cocoon -30T,150um --box 1mm --out shot {BEAM} --pixel 400um --pixels 48 --protons 1e8 --method deposit --csv --save-deflection --no-plot"));
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// Runs a line of shell in which `$0` is the command. Returns all that it printed.
    #[track_caller]
    fn shell(&self, line: &str, status: i32) -> String {
        let output = Command::new("sh")
            .args(["-c", line, PRADKIT])
            .current_dir(self.0.path())
            .output()
            .unwrap();
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert_eq!(output.status.code(), Some(status), "{line}\n{text}");
        text
    }

    #[track_caller]
    fn run(&self, arguments: &str) -> String {
        self.shell(&format!("\"$0\" {arguments}"), 0)
    }

    #[track_caller]
    fn refuses(&self, arguments: &str, cause: &str) {
        let text = self.shell(&format!("\"$0\" {arguments}"), 2);
        assert!(text.contains(cause), "{text}");
    }

    fn summary(&self, folder: &str) -> Value {
        serde_json::from_slice(&self.bytes(&format!("{folder}/summary.json"))).unwrap()
    }

    /// Axes after the first are run together.
    fn image(&self, name: &str) -> Image {
        let bytes = self.bytes(name);
        let file = || npyz::NpyFile::new(&bytes[..]).unwrap();
        let singles =
            || file().into_vec::<f32>().map(|all| all.into_iter().map(f64::from).collect());
        let data = file().into_vec::<f64>().or_else(|_| singles()).unwrap_or_else(|_| {
            file().into_vec::<i64>().unwrap().into_iter().map(|count| count as f64).collect()
        });
        let rows = file().shape()[0] as usize;
        Image { rows, columns: data.len() / rows, data }
    }

    fn field(&self, folder: &str) -> Pair {
        Pair(self.image(&format!("{folder}/bx.npy")), self.image(&format!("{folder}/by.npy")))
    }

    /// The number of colours in a folder's report.
    fn colours(&self, folder: &str) -> usize {
        let mut reader =
            png::Decoder::new(std::io::Cursor::new(self.bytes(&format!("{folder}/report.png"))))
                .read_info()
                .unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut pixels).unwrap();
        pixels.chunks(3).collect::<std::collections::HashSet<_>>().len()
    }
}

fn number(summary: &Value, key: &str) -> f64 {
    summary[key].as_f64().unwrap_or_else(|| panic!("{key} is not a number in {summary}"))
}

fn listing(folder: &Path) -> Vec<(PathBuf, Vec<u8>)> {
    let mut paths: Vec<PathBuf> =
        folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.into_iter().map(|path| (path.clone(), std::fs::read(path).unwrap_or_default())).collect()
}
