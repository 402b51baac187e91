//! Keeping the message of a decoder's panic off the terminal.

use std::cell::Cell;

thread_local! {
    static QUIET: Cell<bool> = const { Cell::new(false) };
}

pub fn install_panic_hook() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !QUIET.get() {
            usual(panic);
        }
    }));
}

pub fn without_panic_message<T>(job: impl FnOnce() -> T) -> T {
    let before = QUIET.replace(true);
    let result = job();
    QUIET.set(before);
    result
}
