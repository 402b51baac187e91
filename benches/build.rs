//! Compiles the plain C tracer.

fn main() {
    println!("cargo::rerun-if-changed=src/plain.c");
    cc::Build::new()
        .file("src/plain.c")
        .opt_level(3)
        .warnings_into_errors(true)
        .cargo_metadata(false)
        .compile("plain");
    println!("cargo::rustc-link-search={}", std::env::var("OUT_DIR").expect("cargo sets it"));
}
