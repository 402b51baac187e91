//! Lent threads change no result, and a listener can stop a call.

use pradkit_core::analysis::{self, Control, Options, Outputs, Report};
use pradkit_core::field::{Field, Model};
use pradkit_core::forward::mapping;
use pradkit_core::forward::trace::{self, Route, Shot};
use pradkit_core::reconstruct::{Images, Maps};
use pradkit_core::units::{MEV, MM};
use pradkit_core::{ErrorKind, Parallel, Precision, Result, Serial, Setup, remedy};
use pradkit_tests::*;
use std::cell::RefCell;

fn turbulence([rows, columns]: [usize; 2]) -> (Setup, Pair) {
    let setup = paper::setup(columns);
    (setup, random_deflection(&setup, &paper::options(0.3, 5), [rows, columns]))
}

/// The deflection, its errors and the report.
fn solve(
    (setup, image): &(Setup, Image),
    options: &Options,
    control: &Control<'_>,
) -> Result<(Pair, Pair, Report)> {
    let (rows, columns, remedies) = (image.rows, image.columns, remedy::Options::default());
    let (mut found, mut errors) = (Pair::zeros(rows, columns), Pair::zeros(rows, columns));
    let ([x, y], mut outputs) = (found.views_mut(), Outputs::default());
    [outputs.field_error_x, outputs.field_error_y] =
        errors.views_mut().map(|view| (options.resamples > 0).then_some(view));
    let threads = control.threads.count();
    let size = analysis::recover_workspace_size(rows, columns, options, &remedies, threads);
    let (images, maps) = (Images::new(image.view()), Maps::deflection(x, y));
    let report = analysis::recover(
        setup,
        options,
        &remedies,
        &images,
        &maps,
        &outputs,
        control,
        &mut dirty(size),
    );
    if report.is_err() {
        assert_eq!(found.rms(), 0.0);
    }
    Ok((found, errors, report?))
}

fn shot(shape: [usize; 2]) -> (Setup, Image) {
    let (setup, deflection) = turbulence(shape);
    (setup, deposit(&setup, &deflection, shape, 300.0, Some(1)))
}

fn on(threads: &dyn Parallel) -> Control<'_> {
    with(Control::DEFAULT, |control| control.threads = threads)
}

fn is_the_same_on_any_threads(shape: [usize; 2], options: &Options) {
    let shot = shot(shape);
    let (wanted, errors, report) = solve(&shot, options, &on(&Serial)).unwrap();
    assert!(wanted.rms() > 0.0 && (errors.rms() > 0.0) == (options.resamples > 0));
    for count in [2, 3, 7, 40] {
        let found = solve(&shot, options, &on(&Backwards(count))).unwrap();
        assert!(found.0.0.data == wanted.0.data && found.0.1.data == wanted.1.data, "{count}");
        assert!(found.1.0.data == errors.0.data && found.1.1.data == errors.1.data, "{count}");
        assert_eq!(format!("{:?}", found.2), format!("{report:?}"));
    }
}

#[test]
fn one_reconstruction_is_the_same_on_any_threads() {
    for (shape, precision) in [([520, 400], Precision::F32), ([301, 643], Precision::F64)] {
        let options =
            with(Options::DEFAULT, |options| options.reconstruction.precision = precision);
        is_the_same_on_any_threads(shape, &options);
    }
}

#[test]
fn resamples_are_the_same_on_any_threads() {
    is_the_same_on_any_threads([48, 56], &with(Options::DEFAULT, |options| options.resamples = 9));
}

#[test]
fn progress_rises_and_a_refusal_cancels() {
    let (shot, options) = (shot([48, 56]), with(Options::DEFAULT, |options| options.resamples = 6));
    let heard = RefCell::new(Vec::new());
    let hear = |most: f64| {
        let listen = |share| {
            heard.borrow_mut().push(share);
            share <= most
        };
        let mut control = on(&Backwards(2));
        control.progress = Some(&listen);
        (solve(&shot, &options, &control).map(drop), heard.take())
    };
    let (outcome, shares) = hear(1.0);
    assert!(outcome.is_ok() && shares.is_sorted() && shares.len() > 3, "{shares:?}");
    assert!(shares[0] >= 0.0 && shares[shares.len() - 1] > 0.8, "{shares:?}");
    let (outcome, shares) = hear(0.4);
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(shares.iter().filter(|&&share| share > 0.4).count(), 1);
}

#[test]
fn a_deposit_is_the_same_on_any_threads() {
    let (shape, (setup, deflection)) = ([150, 170], turbulence([300, 340]));
    let folded = deflection.scaled(20.0);
    let wanted = deposit(&setup, &folded, shape, 50.0, Some(0));
    let ([x, y], mut options) = (folded.views(), mapping::Options::new(50 * 150 * 170));
    (options.noise, options.seed) = (true, 0);
    for count in [2, 5] {
        let (mut image, inputs) = (Image::zeros(150, 170), mapping::Inputs::new(x, y));
        let mut room = dirty(mapping::deposit_on_workspace_size([300, 340], shape, count));
        mapping::deposit_on(
            &setup,
            &options,
            &inputs,
            image.view_mut(),
            &Backwards(count),
            &mut room,
        )
        .unwrap();
        assert!(image.data == wanted.data);
    }
}

#[test]
fn rows_of_a_deflection_are_those_of_the_whole() {
    let cocoon = Field::new(Model::Cocoon { strength: 5.0, radius: 0.2 * MM }, [MM; 3]);
    let stage = Stage::new(&[cocoon], Precision::F32);
    let beam = pradkit_core::Beam::protons(14.7 * MEV);
    let shot = Shot::new(Setup::new(0.01, 0.1, 0.3 * MM, beam), 1);
    let (whole, mut part) = (stage.deflection(&shot, Route::Traced, [21, 18]), Pair::zeros(5, 18));
    let mut room = dirty(Ok(trace::workspace_size()));
    trace::deflection_rows(
        &stage.scene(),
        &shot,
        Route::Traced,
        [7, 21],
        part.views_mut(),
        &mut room,
    )
    .unwrap();
    assert!(part.rms() > 0.0);
    assert_eq!(part.1.data, whole.1.data[7 * 18..12 * 18]);
}
