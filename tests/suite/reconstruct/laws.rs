//! What holds for every image.

use super::{flat, frame, ripple, solved, tight};
use crate::{scatter, seeded};
use pradkit_core::reconstruct::{self, Images, Maps, Options, Scheme};
use pradkit_core::{Array, Precision};
use pradkit_tests::*;
use proptest::prelude::*;

/// A smooth image with 5 % of noise.
fn images() -> impl Strategy<Value = Image> {
    (24..60usize, 24..60usize, -0.5..0.6, any::<u64>()).prop_map(
        |(rows, columns, strength, seed)| {
            let (smooth, mut next) = (ripple(strength).image(rows, columns, flat), scatter(seed));
            Image::indexed(rows, columns, |row, column| {
                smooth.at(row, column) * (1.0 + 0.05 * next())
            })
        },
    )
}

fn deflection(image: &Image) -> Pair {
    solved(&tight(), &Images::new(image.view()))
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn mirroring_transposing_and_scaling_commute_with_the_reconstruction(image in images(), power in -12..12) {
        let Pair(x, y) = deflection(&image);
        under(deflection(&image.mirrored()).error(&Pair(x.mirrored().map(|a| -a), y.mirrored())), 1e-9);
        under(deflection(&image.transposed()).error(&Pair(y.transposed(), x.transposed())), 1e-9);
        under(deflection(&image.map(|count| count * 7f64.powi(power))).error(&Pair(x, y)), 1e-9);
    }

    /// Both hold to the order of the grid, so they are checked on a smooth image.
    #[test]
    fn the_deflection_has_no_curl_and_carries_the_beam_onto_the_image(strength in 0.05..0.6, rows in 60..90usize) {
        let (image, setup) = (ripple(strength).image(rows, 80, flat), frame(rows, 80));
        let (found, [width, height]) = (deflection(&image), setup.pixel());
        let differences = |along: &Image, up: &Image, sign: f64| Image::indexed(rows - 2, 78, |j, i| {
            (along.at(j + 1, i + 2) - along.at(j + 1, i)) / width + sign * (up.at(j + 2, i + 1) - up.at(j, i + 1)) / height
        });
        under(differences(&found.1, &found.0, -1.0).rms() / differences(&found.0, &found.1, 1.0).rms(), 3e-3);
        let again = deposit(&setup, &found, [rows, 80], 1e6, None);
        close(again.mean(), 1e6, 1e-4);
        under(again.map(|count| count / 1e6).distance(&image.map(|count| count / image.mean())), 5e-3);
    }

    #[test]
    fn a_dirty_unaligned_workspace_changes_nothing_and_its_guards_stay(
        image in images(), offset in 1..200usize, dirt: u8, lean: bool, single: bool,
        scheme in prop::sample::select(&[Scheme::InverseMap, Scheme::Parabolic, Scheme::Linear][..]),
    ) {
        let precision = if single { Precision::F32 } else { Precision::F64 };
        let options = with(Options::DEFAULT, |o| (o.lean, o.precision, o.scheme, o.max_iterations) = (lean, precision, scheme, 30));
        let (setup, images) = (frame(image.rows, image.columns), Images::new(image.view()));
        let size = reconstruct::workspace_size(image.rows, image.columns, &options).unwrap();
        let (mut buffer, mut found) = (vec![dirt; offset + size + 200], Pair::zeros(image.rows, image.columns));
        let [x, y] = found.views_mut();
        reconstruct::run(&setup, &options, &images, &Maps::deflection(x, y), &mut buffer[offset..][..size]).unwrap();
        prop_assert_eq!(found, invert(&setup, &options, &images).0);
        prop_assert!(buffer[..offset].iter().chain(&buffer[offset + size..]).all(|&byte| byte == dirt));
    }

    #[test]
    fn type_order_and_padding_of_the_array_change_nothing(image in images()) {
        let (image, rows, columns) = (image.map(f64::round), image.rows, image.columns);
        // Column-major, with x reversed and three guard cells after each column.
        let mut stored = vec![u16::MAX; (rows + 3) * columns];
        for (at, &count) in image.data.iter().enumerate() {
            stored[(columns - 1 - at % columns) * (rows + 3) + at / columns] = count as u16;
        }
        let view = Array::strided(&stored, (columns - 1) * (rows + 3), &[rows, columns], &[1, -(rows as isize) - 3]).unwrap();
        prop_assert_eq!(solved(&tight(), &Images::new(view)), deflection(&image));
    }
}
