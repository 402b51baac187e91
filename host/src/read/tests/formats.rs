//! The formats that carry a header.

use super::*;
use pradkit_core::units::MEV;
use tiff::encoder::{TiffEncoder, colortype};

pub fn prr(blocks: &[Image]) -> String {
    let header = "# PRadReader (PRR) Generated Input File v1.01a\n# s2r_cm 1.0\n# s2d_cm 31.0\n# Ep_MeV 14.7\n# bin_um 250\n# flux2D (9, 12)\n";
    header.to_owned() + &blocks.iter().map(csv).collect::<String>()
}

pub fn mit() -> String {
    "Scan of piece 3,,\nDimensions = 12 x 9,,\nPixel size = 310.5 um,,\nCounts,,\nunits,,\n"
        .to_owned()
        + &csv(&counts())
}

pub fn npy(shape: &str) -> Vec<u8> {
    let header = format!(
        "{:<117}\n",
        format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({shape}), }}")
    );
    [
        b"\x93NUMPY\x01\x00\x76\x00",
        header.as_bytes(),
        &counts().data.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<_>>(),
    ]
    .concat()
}

pub fn png() -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 12, 9);
    encoder.set_depth(png::BitDepth::Sixteen);
    let samples: Vec<u8> =
        counts().data.iter().flat_map(|&value| (value as u16).to_be_bytes()).collect();
    encoder.write_header().unwrap().write_image_data(&samples).unwrap();
    bytes
}

pub fn tiff<C: colortype::ColorType>(convert: fn(f64) -> C::Inner) -> Vec<u8>
where
    [C::Inner]: tiff::encoder::TiffValue,
{
    let (mut bytes, samples) = (
        std::io::Cursor::new(Vec::new()),
        counts().data.into_iter().map(convert).collect::<Vec<_>>(),
    );
    TiffEncoder::new(&mut bytes).unwrap().write_image::<C>(12, 9, &samples).unwrap();
    bytes.into_inner()
}

/// 400 protons, of which the `i`th is in column `i % 4` and the lower half of 4² pixels.
pub fn flash() -> String {
    (0..400)
        .map(|i| {
            format!(
                " {:.6E} {:.6E} 1 2 3 4\n",
                0.25 * (i % 4) as f64 + 0.1,
                (i * 37 % 100) as f64 / 201.0
            )
        })
        .collect()
}

#[test]
fn prr_gives_its_geometry_reference_and_mask() {
    let (reference, mask) = (
        counts().zip(&counts(), |a, _| a + 1.0).unwrap(),
        counts().zip(&counts(), |a, _| a % 2.0).unwrap(),
    );
    let two = read(prr(&[counts(), reference.clone()])).unwrap();
    assert_eq!((two.image, two.reference, two.mask), (counts(), Some(reference.clone()), None));
    assert_eq!(
        (two.stated.source_distance, two.stated.detector_distance, two.stated.energy),
        (Some(0.01), Some(0.3), Some(14.7 * MEV))
    );
    assert_eq!(read(prr(&[counts(), reference, mask.clone()])).unwrap().mask, Some(mask));
    let resaved = format!("sep=;\n{}", prr(&[counts(), counts()]));
    assert_eq!(read(resaved).unwrap().image, counts());
    refused(prr(&[counts()]), "two or three blocks of 9 rows");
}

#[test]
fn mit_rows_are_reversed() {
    let file = read(mit()).unwrap();
    assert_eq!(
        (file.image.at(0, 2), file.stated.pixel),
        (counts().at(8, 2), Some([310.5 * 1e-6; 2]))
    );
    refused(mit().replace("12 x 9", "12 x 10"), "promises 12 columns by 10 rows");
}

#[test]
fn flash_lists_are_binned_with_the_geometry_beside_them() {
    let detectors = " PROTON DETECTOR NR  1\n Detector distance from beam capsule center = 2.1E+01\n Detector square side length (cm) = 4.0E+00\n";
    let beams = " PROTON BEAM NR  1\n Proton energy (in MeV) = 3.0\n Distance capsule center --> target center = 1.0\n Beam aperture angle (rad) = 1.0\n";
    let (list, hints) = (gzipped(flash()), Hints { pixel: Some(0.01), ..Hints::default() });
    let files = [
        ("run_ProtonDetectorFile01_1.0E-9.gz", &list[..]),
        ("run_ProtonImagingDetectors.txt", detectors.as_bytes()),
        ("run_ProtonBeamsPrint.txt", beams.as_bytes()),
    ];
    let file = read_first(&files, &hints).unwrap();
    assert_eq!(file.image.data, expected_bins());
    assert!(
        (file.stated.detector_distance.unwrap() - 0.2).abs() < 1e-12
            && file.stated.energy == Some(3.0 * MEV)
    );
}

/// FLASH's own axes make a mirror image.
fn expected_bins() -> Vec<f64> {
    let count = |at: usize| {
        (0..400).filter(|i| 3 - i % 4 == at % 4 && usize::from(i * 37 % 100 > 50) == at / 4).count()
    };
    (0..16).map(|at| count(at) as f64).collect()
}

#[test]
fn arrays_and_pictures_keep_every_bit() {
    let files = [
        npy("9, 12"),
        gzipped(npy("1, 9, 12")),
        png(),
        tiff::<colortype::Gray16>(|value| value as u16),
        tiff::<colortype::Gray32Float>(|value| value as f32),
    ];
    files.iter().for_each(|bytes| assert_eq!(read(bytes).unwrap().image, counts()));
    let wide = read(tiff::<colortype::Gray32>(|value| 4_000_000_001 + value as u32)).unwrap().image;
    assert_eq!(wide.at(3, 4), 4_000_000_001.0 + counts().at(3, 4));
    files.iter().for_each(|bytes| assert!(read(&bytes[..bytes.len() * 2 / 3]).is_err()));
}
