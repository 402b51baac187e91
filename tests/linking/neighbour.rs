//! Another Rust static library, with its own allocator and panic machinery.

#[no_mangle]
pub extern "C" fn neighbour_survives_a_panic() -> i32 {
    std::panic::set_hook(Box::new(|_| ()));
    i32::from(std::panic::catch_unwind(|| panic!("on purpose")).is_err())
}
