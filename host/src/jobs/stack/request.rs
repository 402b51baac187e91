//! The settings of `pradkit stack`.

use crate::data::Data;
use crate::jobs::shared::geometry::Geometry;
use crate::jobs::shared::imaging::Imaging;
use crate::jobs::shared::input::Input;
use crate::quantity::angle;
use crate::settings::*;
use anyhow::Result;

settings! {
    /// One film's scan.
    pub struct Scan {
        pub image: Imaging = group(),
        /// Which film it is
        pub layer: Option<usize> = value("N", film).hidden(),
        /// By how much it is turned
        pub turn: Option<f64> = value("ANGLE", turn).hidden(),
    }
}

settings! {
    pub struct Request {
        /// The list of filters and films, or a design in columns
        pub stack: Data = file().form("STACK").positional().required(),
        /// Which film each scan is, as in 1,4,6 or A,D,F [default: the first ones]
        _layers: () = for_each_image("layer", None),
        /// A calibration in grays for each scan, where the films differ
        _calibrations: () = for_each_image("calibration", None).kind(Kind::File),
        /// A mask for each scan; leave a place empty for none
        _masks: () = for_each_image("mask", None).kind(Kind::Region),
        /// Turn each film from x towards y, once its edges are upright, as in 0deg,180deg,-12deg
        _rotate: () = for_each_image("turn", None),
        /// After laying the films edge on edge, move each on to the one before by what they show
        pub align: bool = switch().requires(FILE),
        pub scans: Vec<Scan> = each_image(),
        pub geometry: Geometry = common(),
        pub input: Input = common(),
    }
}

fn turn(text: &str) -> Result<f64, String> {
    if text.trim() == "0" { Ok(0.0) } else { angle(text) }
}

/// An index, from a number or a letter.
fn film(text: &str) -> Result<usize, String> {
    let letter = match text.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => {
            Some(usize::from(letter.to_ascii_uppercase() - b'A'))
        }
        _ => None,
    };
    letter
        .or(text.parse::<usize>().ok().and_then(|number| number.checked_sub(1)))
        .ok_or("give a film's number from 1, or its letter from A".into())
}
