//! Arguments that are laid out as other languages have them.

use super::{sentence, sized};
use pradkit_ffi::*;

fn setup() -> pradkit_setup {
    sized!(pradkit_setup {
        source_distance: 0.01,
        detector_distance: 0.19,
        pixel_width: 1e-4,
        energy: 14.7 * pradkit_core::units::MEV
    })
}

/// Six rows of eight, `step` numbers apart.
fn every(step: isize, data: *mut f64) -> pradkit_array {
    pradkit_array {
        data: data.cast(),
        element: PRADKIT_F64,
        rank: 2,
        extent: [6, 8, 0, 0],
        stride: [8 * step, step, 0, 0],
        scale: 0.0,
    }
}

#[test]
fn an_input_and_an_output_may_be_members_of_one_array_of_structs() {
    let mut pairs: Vec<f64> = (0..48).flat_map(|at| [f64::from(at * at), -1.0]).collect();
    let motion = sized!(pradkit_motion { shift: [1.0, 0.0] });
    let first = pairs.as_mut_ptr();
    let (image, result) = (every(2, first), every(2, first.wrapping_add(1)));
    let status =
        unsafe { pradkit_move_image(&setup(), &motion, image, result, std::ptr::null_mut(), 0) };
    assert_eq!(status, PRADKIT_OK);
    for (at, pair) in (0..).zip(pairs.chunks(2)) {
        assert_eq!(pair[0], f64::from(at * at));
        assert!(if at % 8 == 7 {
            pair[1].is_nan()
        } else {
            pair[1] == f64::from((at + 1) * (at + 1))
        });
    }
}

#[test]
fn a_name_that_fortran_has_spread_over_every_letter_is_refused() {
    let copper =
        |material| sized!(pradkit_layer { material: material, thickness: 1e-4, density: 8960.0 });
    let (mut passage, mut message) = (sized!(pradkit_passage {}), [0u8; 200]);
    let mut pass = |layer: pradkit_layer| unsafe {
        pradkit_foil_passage(&setup(), &layer, &mut passage, message.as_mut_ptr().cast(), 200)
    };
    let mut name = [0; 32];
    [name[0], name[1]] = [b'C' as _, b'u' as _];
    assert_eq!(pass(copper(name)), PRADKIT_OK);
    assert!(pass(copper([b'C' as _; 32])) < 0);
    assert!(sentence(&message).contains("pradkit_name"));
}
