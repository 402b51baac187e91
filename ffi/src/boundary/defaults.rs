//! The `…_defaults` function of every struct that starts with its size.

use super::sized::{Prefixed, Slot, known};
use crate::api::*;

unsafe fn fill<T: Prefixed>(value: *mut T, size: usize) -> i32 {
    match known::<T>("", size) {
        _ if value.is_null() => PRADKIT_ERROR_NULL_POINTER,
        Err(_) => PRADKIT_ERROR_BAD_STRUCT_SIZE,
        Ok(size) => {
            // SAFETY: the caller owns `size` bytes there.
            unsafe { Slot::new(value, size) }.fill(T::default());
            PRADKIT_OK
        }
    }
}

// cbindgen cannot see these; the generator declares one for each struct with a size.
macro_rules! prefixed {
    ($($name:ident),* $(,)?) => {
        $(const _: () = {
            assert!(core::mem::offset_of!($name, size) == 0);
            // SAFETY: the size comes first, and the members are numbers and nullable pointers.
            unsafe impl Prefixed for $name {}

            #[unsafe(export_name = concat!(stringify!($name), "_defaults"))]
            unsafe extern "C" fn defaults(value: *mut $name, size: usize) -> i32 {
                // SAFETY: the crate's contract.
                unsafe { fill(value, size) }
            }
        };)*

        /// Fills `bytes` with the defaults of the struct that is called `name`, for the generator
        /// of the Fortran module. Returns the struct's size.
        pub fn default_bytes(name: &str, bytes: &mut [u8]) -> Option<usize> {
            $(if name == stringify!($name) && bytes.len() >= size_of::<$name>() {
                // SAFETY: the slice is long enough.
                unsafe { fill::<$name>(bytes.as_mut_ptr().cast(), size_of::<$name>()) };
                return Some(size_of::<$name>());
            })*
            None
        }
    };
}

prefixed! {
    pradkit_setup, pradkit_geometry, pradkit_aperture,
    pradkit_reconstruct_options, pradkit_images, pradkit_maps, pradkit_report,
    pradkit_spectrum_options, pradkit_tables, pradkit_summary, pradkit_field_inputs,
    pradkit_analysis_options, pradkit_analysis_outputs, pradkit_assessment,
    pradkit_comparison, pradkit_parts, pradkit_diffusion, pradkit_proposal, pradkit_plan,
    pradkit_model_spectrum, pradkit_lengths, pradkit_random_options, pradkit_field_outputs,
    pradkit_field, pradkit_shot, pradkit_exposure, pradkit_tally, pradkit_particles,
    pradkit_mapping_options, pradkit_caustics, pradkit_filter_options,
    pradkit_diagnosis, pradkit_diagnose_options, pradkit_remedy_options, pradkit_motion,
    pradkit_recovery, pradkit_recovery_outputs,
    pradkit_threads, pradkit_progress, pradkit_fit_image, pradkit_fit_options, pradkit_fit_maps, pradkit_fit_report,
    pradkit_layer, pradkit_passage, pradkit_outline, pradkit_mesh_options, pradkit_mesh_outputs,
    pradkit_mesh_report, pradkit_gap,
    pradkit_radiograph, pradkit_result, pradkit_reconstruct_request, pradkit_fit_request,
    pradkit_compare_request, pradkit_mesh_request, pradkit_film_request, pradkit_film_result,
    pradkit_film, pradkit_stack_request, pradkit_stack_result, pradkit_measure_request, pradkit_measure_result,
    pradkit_part, pradkit_model_request, pradkit_model_image_request, pradkit_volume_request,
    pradkit_statistics_request,
}
