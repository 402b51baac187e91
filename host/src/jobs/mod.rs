//! Each command as a job: a typed request, and a typed outcome that can be serialised.
//!
//! A job knows no terminal and no global state. It reads its inputs, calls the core's pipeline,
//! and adds its arrays and pictures to a folder.

mod campaign;
mod command;
pub mod compare;
pub mod demo;
pub mod diffusion;
pub mod field;
pub mod fit;
pub mod inspect;
mod job;
pub mod mesh;
pub mod model;
pub mod plan;
pub mod reconstruct;
mod run;
mod shared;
pub mod simulate;
pub mod stack;
pub mod statistics;
mod table;
pub mod volume;
mod watch;

pub use campaign::Campaign;
pub use command::{Command, Running};
pub use job::{Context, Headline, Images, Job, Out, Outcome};
pub use run::{Caller, Finished, Status};
pub use watch::{Bar, Watcher};

/// Every command, in the order of the help.
pub fn commands() -> Vec<Command> {
    vec![
        Command::of::<reconstruct::Request>(),
        Command::of::<fit::Request>(),
        Command::of::<model::Request>(),
        Command::of::<volume::Request>(),
        Command::of::<statistics::Request>(),
        Command::of::<mesh::Request>(),
        Command::of::<stack::Request>(),
        Command::of::<simulate::Request>(),
        Command::of::<field::Request>(),
        Command::of::<plan::Request>(),
        Command::of::<compare::Request>(),
        Command::of::<diffusion::Request>(),
        Command::of::<inspect::Request>(),
        Command::of::<demo::Request>(),
    ]
}
