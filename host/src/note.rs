//! A remark to the user, with a code by which a program can tell what it is about.

use serde::Serialize;

/// A setting was given in vain.
pub const NO_EFFECT: &str = "no-effect";
/// How a film's calibration was understood, and that some pixels are lighter than it reaches.
pub const CALIBRATION: &str = "calibration";
pub const TOO_LIGHT: &str = "too-light";

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Note {
    pub code: &'static str,
    pub text: String,
}

impl Note {
    pub fn new(code: &'static str, text: impl Into<String>) -> Self {
        Self { code, text: text.into() }
    }
}

pub fn texts(notes: &[Note]) -> Vec<String> {
    notes.iter().map(|note| note.text.clone()).collect()
}

/// A note for each setting that was given in vain, and why.
pub fn no_effect<const N: usize>(settings: [(bool, &str, &str); N]) -> Vec<Note> {
    let idle = settings.into_iter().filter(|(is_idle, ..)| *is_idle);
    idle.map(|(_, name, why)| Note::new(NO_EFFECT, format!("{name} has no effect {why}.")))
        .collect()
}
