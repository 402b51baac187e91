//! Lists that give each image a setting of its own, as its `[[image]]` in a shot file could.

use crate::quantity::{energy, length, number, source_distance, values};
use crate::settings::*;

/// A list of quantities is checked whole, so that a decimal comma can be named as such.
macro_rules! each {
    ($key:literal, $parse:expr) => {
        for_each_image($key, Some(|text| values($parse, text).map(drop)))
    };
}

settings! {
    pub struct Lists under "One for each image, in their order" {
        /// Their energies, unless the files state them
        _energies: () = each!("energy", energy),
        /// Their spectra; leave a place empty for none
        _spectra: () = for_each_image("spectrum", None).kind(Kind::File),
        /// Their particles, as in proton,deuteron or proton,6e:12u
        _species_list: () = for_each_image("species", None),
        /// From each source to the object's mid-plane
        _source_distances: () = each!("source-distance", source_distance),
        /// From the mid-plane to each detector
        _detector_distances: () = each!("detector-distance", length),
        /// Their pixels' sides on the detector
        _pixel_sizes: () = each!("pixel", length),
        /// Their centres from the axis on the detector, beyond any --centre, as in 0mm:0mm,2mm:-1mm
        _centres: () = for_each_image("offset", None),
        /// Their values for one particle
        _gains: () = each!("gain", number),
        /// The full widths at half maximum of their sources
        _source_fwhms: () = each!("source-fwhm", length).conflicts("source-radius"),
        /// Their images without the object; leave a place empty for none
        _references: () = for_each_image("reference", None).kind(Kind::File),
        /// Their beams' directions, as in 0:0:1,1:0:0
        _directions: () = for_each_image("direction", None),
        /// Their directions for up, likewise
        _ups: () = for_each_image("up", None),
        /// Their masks, likewise
        _masks: () = for_each_image("mask", None).kind(Kind::Region),
    }
}
