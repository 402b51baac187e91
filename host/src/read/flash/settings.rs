//! The files of settings that lie beside a FLASH run's lists.

use crate::read::content::{Content, open};
use crate::read::text::leading_number;
use anyhow::{Context, Result, bail, ensure};
use std::path::PathBuf;

/// The `key = value` lines of each numbered section of a file that may be absent.
#[derive(Default)]
pub struct Sections(Vec<(usize, String, f64)>);

impl Sections {
    /// Reads the first of some files that exists.
    pub fn read(paths: &[PathBuf], heading: &str) -> Result<Self> {
        let Some(path) = paths.iter().find(|path| path.exists()) else {
            return Ok(Self::default());
        };
        let read = || {
            let (mut lines, mut section) = (Vec::new(), 0);
            let Content::Text(mut text) = open(path)? else { bail!("it is not text") };
            while let Some((number, line)) = text.next()? {
                ensure!(
                    number < 100_000 && line.len() < 1000,
                    "it is too long for a list of settings"
                );
                let line =
                    String::from_utf8_lossy(line).split_whitespace().collect::<Vec<_>>().join(" ");
                if let Some((_, number)) = line.split_once(heading) {
                    section = leading_number(number).unwrap_or(0.0) as usize;
                } else if let Some((key, value)) = line.rsplit_once('=') {
                    lines.extend(
                        leading_number(value).map(|value| (section, key.to_owned(), value)),
                    );
                }
            }
            Ok(Self(lines))
        };
        read().with_context(|| path.display().to_string())
    }

    pub fn numbers(&self) -> Vec<usize> {
        let mut numbers: Vec<usize> = self.0.iter().map(|line| line.0).collect();
        numbers.dedup();
        numbers
    }

    /// The value of `key`, if some sections all have the same.
    pub fn get(&self, sections: &[usize], key: &str) -> Option<f64> {
        let own = self
            .0
            .iter()
            .filter(|(number, name, _)| sections.contains(number) && name.contains(key));
        let mut values = own.map(|line| line.2);
        values.next().filter(|first| values.all(|value| value == *first))
    }

    /// The three values whose keys are `key`, with x, y and z in place of its star.
    pub fn vector(&self, sections: &[usize], key: &str) -> Option<[f64; 3]> {
        let [x, y, z] = ["x", "y", "z"].map(|axis| self.get(sections, &key.replace('*', axis)));
        Some([x?, y?, z?])
    }
}
