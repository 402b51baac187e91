//! The `pradkit` command: flags to a request, and its outcome to the terminal.
//!
//! Other programs should rely on `pradkit-core`.

mod flags;
mod terminal;

use anyhow::Result;
use pradkit_host::jobs::{self, Caller, Campaign, Status};
use std::ffi::OsString;
use terminal::Terminal;

/// Every command, with its flags.
#[doc(hidden)]
pub fn commands() -> clap::Command {
    flags::program(&jobs::commands(), &[])
}

fn execute(
    commands: &[jobs::Command],
    matches: &clap::ArgMatches,
    line: &[OsString],
) -> Result<Status> {
    let (command, layer) = flags::read(commands, matches);
    let terminal = Terminal::default();
    let arguments = line.iter().skip(1).map(|argument| argument.to_string_lossy().into()).collect();
    let caller = Caller { watcher: &terminal, keeps: false, arguments: Some(arguments) };
    let campaign = Campaign::new(commands, command, layer)?;
    if !campaign.is_single() {
        return campaign.run_all(&caller, &|outcome| terminal.tell(outcome));
    }
    let finished = campaign.run_single(&caller)?;
    terminal.tell(Ok(finished.lines));
    Ok(finished.status)
}

/// Runs a command line that lacks the program's name. An error is a sentence for the user.
#[doc(hidden)]
pub fn run(arguments: &[String]) -> Result<(), String> {
    let commands = jobs::commands();
    let line: Vec<OsString> =
        ["pradkit".into()].into_iter().chain(arguments.iter().map(Into::into)).collect();
    let matches = flags::program(&commands, &line)
        .try_get_matches_from(&line)
        .map_err(|error| error.to_string())?;
    execute(&commands, &matches, &line).map(drop).map_err(|error| format!("{error:#}"))
}

/// The whole program, which takes over the process's interrupts. It returns the exit status.
#[doc(hidden)]
pub fn main(line: impl IntoIterator<Item = OsString>) -> u8 {
    // Without the handler, an interrupt only leaves a hidden folder behind.
    drop(ctrlc::set_handler(|| {
        let _held = pradkit_host::write::abandon();
        std::process::exit(130);
    }));
    let commands = jobs::commands();
    let line: Vec<OsString> = line.into_iter().collect();
    let matches = flags::program(&commands, &line).get_matches_from(&line);
    let status = execute(&commands, &matches, &line).unwrap_or_else(|error| {
        Terminal::default().tell(Err(error));
        Status::Refused
    });
    match status {
        Status::Done => 0,
        Status::Refused => 2,
        Status::NotConverged => 3,
        Status::Doubted => 4,
    }
}
