//! The whole jobs, with arbitrary requests.

use super::arguments::*;
use super::calls::{Seen, call};
use super::dice::Dice;
use super::sized;
use pradkit_ffi::*;

fn radiograph(d: &Dice, image: pradkit_array, mev: f64) -> pradkit_radiograph {
    let lines = d.array(&[2, 2], true, |at, _| [mev, 0.7, 1.2 * mev, 0.3][at % 4] * PRADKIT_MEV);
    sized!(pradkit_radiograph {
        image: image,
        source_distance: d.real(&[0.01]),
        detector_distance: d.real(&[0.2]),
        pixel_width: d.real(&[1e-4]),
        energy: d.real(&[mev * PRADKIT_MEV]),
        spectrum: d.pick(&[lines, Default::default(), Default::default()]),
        source_fwhm: d.real(&[0.0, 1e-5]),
        gain: d.real(&[0.0, 1.0]),
    })
}

fn counts(d: &Dice, shape: &[usize]) -> pradkit_array {
    d.array(shape, true, |_, random| (90.0 + 30.0 * random).round())
}

pub fn one_image(d: &Dice, seen: &Seen) {
    let image = d.give(radiograph(d, counts(d, &d.shape), 3.0));
    let request = d.give(sized!(pradkit_reconstruct_request {
        radiograph: image,
        threads: threads(d),
        depth: d.real(&[0.0, 1e-3]),
        high_pass: d.real(&[0.0, 0.0, PRADKIT_HIGH_PASS_AUTO]),
        clean: d.int(&[0, 1]),
        symmetry: d.int(&[0, 0, 0, PRADKIT_SYMMETRY_AUTO]).into(),
        field_x: d.maybe(d.map()),
        current: d.maybe(d.map()),
    }));
    call!(d, seen, pradkit_run_reconstruct(request, d.report()) in pradkit_run_reconstruct_workspace_size(request));

    let request = d.give(sized!(pradkit_measure_request {
        radiograph: image,
        field_x: d.input(-1.0, 1.0),
        field_y: d.input(-1.0, 1.0),
        segment: [0.0, 0.0, d.real(&[2e-6]), d.real(&[1e-6])],
        lineout: d.maybe(d.output(&[5, 8])),
        path: d.maybe(d.array(&[3, 2], true, |_, random| 2e-6 * random)),
        closed: d.pick(&[0, 1]),
    }));
    call!(d, seen, pradkit_measure(request, d.report()));

    let request = d.give(sized!(pradkit_film_request {
        scan: d.input(0.2, 0.9),
        calibration: d.array(&[3, 2], true, |at, _| [0.0, 0.0, 0.5, 10.0, 1.0, 30.0][at % 6]),
        white: d.real(&[1.0]),
        dose: d.map(),
    }));
    call!(d, seen, pradkit_run_film(request, d.report()) in pradkit_run_film_workspace_size(request));
}

/// These are slow, so each roll makes only one of them.
pub fn several_images(d: &Dice, seen: &Seen) {
    let shape = [16, 17];
    let pair = [15.0, 3.0].map(|mev| radiograph(d, counts(d, &shape), mev));
    let count = d.either(&[2], &[0, 1, 17, usize::MAX]);
    match d.roll() % 12 {
        0 => {
            let request = d.give(sized!(pradkit_fit_request {
                radiographs: pair.as_ptr(),
                radiograph_count: count,
                progress: progress(d),
                align: d.int(&[0, 1]),
                separate_beams: d.int(&[0, 0, 0, 1]),
                applied_field: d.reals(&[0.0]),
                field_x: d.maybe(d.output(&shape)),
            }));
            call!(d, seen, pradkit_run_fit(request, d.report()) in pradkit_run_fit_workspace_size(request));
        }
        1 | 2 => {
            let request = d.give(sized!(pradkit_compare_request {
                radiographs: pair.as_ptr(),
                radiograph_count: count,
                region: [0, d.int(&[0, 2]), 0, 0],
            }));
            call!(d, seen, pradkit_run_compare(request, d.report()) in pradkit_run_compare_workspace_size(request));
        }
        3 | 4 => {
            let holes = || {
                let is_open = |at: usize| at % 36 % 5 < 3 && at / 36 % 5 < 3;
                d.array(&[32, 36], true, |at, random| random + 99.0 * f64::from(is_open(at)))
            };
            let image = pradkit_radiograph { reference: holes(), ..radiograph(d, holes(), 3.0) };
            let request = d.give(sized!(pradkit_mesh_request {
                radiograph: d.give(image),
                support: d.maybe(d.output(&[32, 36])),
            }));
            call!(d, seen, pradkit_run_mesh(request, d.report()) in pradkit_run_mesh_workspace_size(request));
        }
        5 | 6 => {
            let film = sized!(pradkit_film { dose: counts(d, &shape), turn: d.real(&[0.0]) });
            let points = PRADKIT_CURVE_POINTS as usize;
            let request = d.give(sized!(pradkit_stack_request {
                films: d.give(film),
                film_count: d.either(&[1], &[0, 65]),
                responses: d.array(&[1, 5], true, |at, _| [1e-12, 1e-13, 1e-12, 0.0, 0.01][at % 5]),
                curves: d.array(&[1, points], true, |_, random| 1e-14 * (1.0 + random)),
                pixel: d.real(&[1e-4]),
                particles: d.maybe(d.output(&[1, 16, 17])),
            }));
            call!(d, seen, pradkit_run_stack(request, d.report()) in pradkit_run_stack_workspace_size(request));
        }
        7 | 8 => {
            let part = d.give(sized!(pradkit_part {
                kind: d.int(&[PRADKIT_PART_SPHERE]).into(),
                values: std::array::from_fn(|at| [0.0, d.real(&[1e-10]), d.real(&[2e-5])]
                    .get(at)
                    .copied()
                    .unwrap_or(0.0)),
                free: std::array::from_fn(|at| i32::from(at == 1)),
            }));
            let request = d.give(sized!(pradkit_model_request {
                radiographs: pair.as_ptr(),
                radiograph_count: count,
                parts: part,
                part_count: d.either(&[1], &[0, 9]),
                step: d.either(&[1], &[-1, 2, 99]),
                values: d.maybe(d.output(&[1, 12])),
            }));
            call!(d, seen, pradkit_run_model(request, d.report()) in pradkit_run_model_workspace_size(request));
            let request = d.give(sized!(pradkit_model_image_request {
                radiograph: d.give(pradkit_radiograph { prediction: d.output(&[8, 9]), ..pair[0] }),
                parts: part,
                part_count: 1,
                flux: d.real(&[100.0]),
            }));
            call!(d, seen, pradkit_run_model_image(request) in pradkit_run_model_image_workspace_size(request));
        }
        9 | 10 => {
            let request = d.give(sized!(pradkit_volume_request {
                radiographs: pair.as_ptr(),
                radiograph_count: count,
                step: d.either(&[1], &[-1, 2, 99]),
                side: d.real(&[7e-5]),
                nodes: d.either(&[17], &[-1, 3, 1000]),
                axis: [d.real(&[0.0, 1.0]), 0.0, 0.0],
            }));
            call!(d, seen, pradkit_run_volume(request, d.report()) in pradkit_run_volume_workspace_size(request));
        }
        _ => {
            let shape = [32, 33];
            let request = d.give(sized!(pradkit_statistics_request {
                radiographs: d.give(radiograph(d, counts(d, &shape), 3.0)),
                radiograph_count: d.either(&[1], &[0, usize::MAX]),
                threads: threads(d),
                depth: d.real(&[1e-3]),
                envelope: d.real(&[0.0, -1.0, 3.0]),
                measures: d.maybe(d.output(&[1, PRADKIT_MEASURES as usize, 3])),
            }));
            call!(d, seen, pradkit_run_statistics(request, d.report()) in pradkit_run_statistics_workspace_size(request));
        }
    }
}
