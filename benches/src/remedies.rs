//! The checks and the remedies, against a reconstruction without them.

use crate::inverse::Case;
use crate::table::{Table, Target};
use pradkit_core::reconstruct::{self, Images, Maps, Reconstruction};
use pradkit_core::{analysis, remedy};
use pradkit_tests::*;

pub fn remedies(table: &mut Table) {
    for side in [200, 1024] {
        let Case { mut setup, image, .. } = Case::turbulent(side, side);
        setup.depth = 0.0;
        let beam = Image::sampled(side, side, |x, y| {
            1.0 / (1.0 + ((x.hypot(y) - 0.45) / 0.02).exp()) + 0.2
        });
        let (lit, reference) =
            (image.zip(&beam, |a, b| a * b), noisy(&beam.map(|value| 750.0 * value), 2));
        let rim = Image::sampled(side, side, |x, y| f64::from(x.hypot(y) > 0.45));
        let (plain, compact) = (Images::new(image.view()), Case::compact(side));
        let referenced =
            with(Images::new(lit.view()), |images| images.reference = Some(reference.view()));
        let none = remedy::Options::DEFAULT;
        let jobs = [
            ("the checks", none, plain, 1.3),
            (
                "a field-free region",
                with(none, |asked| asked.field_free = Some(rim.view())),
                Images::new(compact.view()),
                5.0,
            ),
            ("an open boundary", with(none, |asked| asked.open_boundary = true), plain, 5.0),
            ("cleaning", with(none, |asked| asked.clean = true), plain, 5.0),
            ("a background", with(none, |asked| asked.background = 50.0), plain, 5.0),
            ("alignment", with(none, |asked| asked.align = true), referenced, 5.0),
        ];
        let (options, mut fields) =
            (analysis::Options::DEFAULT, [(); 2].map(|()| Pair::zeros(side, side)));
        let mut state = dirty(reconstruct::workspace_size(side, side, &options.reconstruction));
        for (name, remedies, images, target) in jobs {
            let (mut workspace, [first, second]) = (
                dirty(analysis::recover_workspace_size(side, side, &options, &remedies, 1)),
                &mut fields,
            );
            let job = || {
                let [x, y] = first.views_mut();
                analysis::recover(
                    &setup,
                    &options,
                    &remedies,
                    &images,
                    &Maps::field(x, y),
                    &Default::default(),
                    &Default::default(),
                    &mut workspace,
                )
                .unwrap();
            };
            let unchecked = || {
                let ([x, y], mut run) = (
                    second.views_mut(),
                    Reconstruction::new(&setup, &options.reconstruction, &images, &mut state)
                        .unwrap(),
                );
                run.advance(u32::MAX);
                run.finish(&Maps::field(x, y)).unwrap();
            };
            table.ratio(
                &format!("reconstruct {side}² with {name}"),
                job,
                (unchecked, "unchecked reconstructions"),
                target,
            );
        }
    }
}

/// A band of a fifth of the frame, in a peaked beam.
pub fn bands(table: &mut Table) {
    let mut per_pixel = Vec::new();
    for side in [512, 1024, 4096] {
        let Case { mut setup, image, .. } = Case::turbulent(side, side);
        setup.depth = 0.0;
        let beam = Image::sampled(side, side, |x, y| (-(x * x + y * y) / 0.3).exp());
        let peaked = image.zip(&beam, |a, b| a * b);
        let plain = analysis::Options::DEFAULT;
        let length = 0.2 * side as f64 * setup.object_pixel()[0];
        let banded = with(plain, |options| options.high_pass = length);
        let [mut band, whole] = [(banded, &peaked), (plain, &image)].map(|(options, image)| {
            let none = remedy::Options::DEFAULT;
            let mut workspace =
                dirty(analysis::recover_workspace_size(side, side, &options, &none, 1));
            let mut field = Pair::zeros(side, side);
            move || {
                let [x, y] = field.views_mut();
                let (images, maps) = (Images::new(image.view()), Maps::field(x, y));
                let (outputs, control) = Default::default();
                analysis::recover(
                    &setup,
                    &options,
                    &none,
                    &images,
                    &maps,
                    &outputs,
                    &control,
                    &mut workspace,
                )
                .unwrap();
            }
        });
        let name = format!("reconstruct {side}² in a band");
        if side == 1024 {
            table.ratio(&name, band, (whole, "reconstructions"), 3.0);
        } else {
            per_pixel.push(table.time(&name, &mut band) / (side * side) as f64);
        }
    }
    let growth = (per_pixel[1] / per_pixel[0], "× the time a pixel at 512²");
    table.row("a band at 4096²", per_pixel[1] * 4096f64.powi(2), growth, Target::AtMost(2.0));
}
