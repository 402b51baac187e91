//! Each mistake gets its own status and sentence, and leaves the outputs alone.

use super::{sentence, sized, status_name};
use pradkit_ffi::*;
use std::ptr::{null, null_mut};

const N: usize = 12;
const UNTOUCHED: f64 = 7.0;

struct Call {
    setup: pradkit_setup,
    options: pradkit_reconstruct_options,
    images: pradkit_images,
    maps: pradkit_maps,
    report: pradkit_report,
    counts: *mut f64,
    workspace: Vec<u8>,
    no_setup: bool,
}

/// Spoils a sound call. Returns the status, the sentence, the field and the report.
fn attempt(spoil: impl FnOnce(&mut Call)) -> (i32, String, Vec<f64>, pradkit_report) {
    let mut counts: Vec<f64> = (0..N * N).map(|at| (50 + at * at % 17) as f64).collect();
    let (mut field, mut message, counts) =
        (vec![UNTOUCHED; 2 * N * N], [1u8; 256], counts.as_mut_ptr());
    let half =
        |part: usize, start: *mut f64| pradkit_array_f64(start.wrapping_add(part * N * N), N, N);
    let start = field.as_mut_ptr();
    let mut call = Call {
        setup: sized!(pradkit_setup {
            source_distance: 0.01,
            detector_distance: 0.2,
            pixel_width: 1e-4,
            energy: 3.0 * PRADKIT_MEV
        }),
        options: pradkit_reconstruct_options::default(),
        images: sized!(pradkit_images { image: pradkit_array_f64(counts, N, N) }),
        maps: sized!(pradkit_maps { field_x: half(0, start), field_y: half(1, start) }),
        report: sized!(pradkit_report { iterations: -1, caveats: -1 }),
        counts,
        workspace: vec![0; unsafe { pradkit_reconstruct_workspace_size(N, N, null()) }],
        no_setup: false,
    };
    spoil(&mut call);
    let setup = if call.no_setup { null() } else { &raw const call.setup };
    let workspace =
        if call.workspace.is_empty() { null_mut() } else { call.workspace.as_mut_ptr().cast() };
    let status = unsafe {
        pradkit_reconstruct(
            setup,
            &call.options,
            &call.images,
            &call.maps,
            &mut call.report,
            workspace,
            call.workspace.len(),
            message.as_mut_ptr().cast(),
            message.len(),
        )
    };
    (status, sentence(&message).to_owned(), field, call.report)
}

#[test]
fn mistakes_are_named() {
    type Spoil = fn(&mut Call);
    let cases: [(Spoil, &str, &str); 20] = [
        (|c| c.no_setup = true, "NULL_POINTER", "setup"),
        (|c| c.workspace.clear(), "NULL_POINTER", "workspace"),
        (|c| c.images.image = pradkit_array_none(), "NULL_POINTER", "image"),
        (|c| c.workspace.truncate(900), "WORKSPACE_TOO_SMALL", "workspace has 900 bytes"),
        (|c| c.images.image.extent[0] = usize::MAX / 3, "TOO_LARGE", "image"),
        (|c| c.maps.field_y = c.maps.field_x, "OVERLAP", "field_y"),
        (|c| c.maps.current = c.images.image, "OVERLAP", "image"),
        (|c| c.maps.field_x.stride[0] = 1, "OVERLAP", "field_x"),
        (|c| c.options.scheme = 9, "UNKNOWN_ENUM", "scheme is 9"),
        (|c| unsafe { *c.counts.add(2 * N + 5) = -3.0 }, "NEGATIVE_COUNTS", "image[2][5] is -3"),
        (|c| unsafe { *c.counts.add(N) = f64::INFINITY }, "NOT_FINITE", "image[1][0] is infinity"),
        (|c| unsafe { c.counts.write_bytes(0, N * N) }, "EMPTY_IMAGE", "image: it holds no counts"),
        (|c| c.images.image.extent[1] = 0, "EMPTY_IMAGE", "image: it has no pixels"),
        (|c| c.setup.source_distance = -0.5, "BAD_DISTANCE", "source_distance is -0.5"),
        (|c| c.setup.energy = 0.0, "BAD_ENERGY", "energy is 0"),
        (
            |c| c.setup.energy = 14.7,
            "BAD_ENERGY",
            "energy is 14.7: give a positive energy in joules",
        ),
        (|c| c.options.tolerance = f64::NAN, "BAD_VALUE", "tolerance is NaN"),
        (|c| c.maps.field_y.extent[0] = 5, "SHAPE_MISMATCH", "field_y has shape [5][12]"),
        (|c| c.images.mask = c.images.image, "ALL_MASKED", "image"),
        (|c| c.options.size += 8, "BAD_STRUCT_SIZE", "reconstruct options"),
    ];
    for (spoil, name, opening) in cases {
        let (status, message, field, report) = attempt(spoil);
        assert_eq!(status_name(status), format!("PRADKIT_ERROR_{name}"), "{message}");
        assert!(message.starts_with(opening) && message.ends_with('.'), "{message}");
        assert!(field.iter().all(|&value| value == UNTOUCHED) && report.iterations == -1);
    }
}

#[test]
fn a_run_that_did_not_converge_has_a_status_of_its_own() {
    let (status, message, field, report) = attempt(|call| call.options.max_iterations = 1);
    assert_eq!((status, report.converged, report.caveats & 1), (PRADKIT_NOT_CONVERGED, 0, 1));
    assert!(message.contains("did not converge") && !field.contains(&UNTOUCHED));
}

#[test]
fn a_caller_with_shorter_structs_gets_the_defaults_and_keeps_what_lies_beyond() {
    let whole = attempt(|_| ());
    let short = attempt(|call| {
        call.options.size = std::mem::offset_of!(pradkit_reconstruct_options, scheme);
        (call.options.scheme, call.options.precision) = (-5, 77);
        call.report.size = std::mem::offset_of!(pradkit_report, caveats);
    });
    assert_eq!((short.0, &short.2, short.3.iterations), (PRADKIT_OK, &whole.2, whole.3.iterations));
    assert_eq!(short.3.caveats, -1);
}
