//! The `pradkit` command.

fn main() -> std::process::ExitCode {
    pradkit::main(std::env::args_os()).into()
}
