//! What the user reads while the command runs.

use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use pradkit_host::jobs::{Bar, Watcher};
use pradkit_host::words::plain;
use std::io::Write;
use std::time::Duration;

/// Its bars are drawn only on a terminal.
#[derive(Default)]
pub struct Terminal(MultiProgress);

impl Terminal {
    /// Prints lines together, or an error. A closed pipe is no reason to stop the work.
    pub fn tell(&self, outcome: anyhow::Result<Vec<String>>) {
        self.0.suspend(|| {
            drop(match outcome {
                Ok(lines) => std::io::stdout().write_all(
                    lines.iter().map(|line| plain(line) + "\n").collect::<String>().as_bytes(),
                ),
                Err(error) => {
                    writeln!(std::io::stderr(), "error: {}", plain(&format!("{error:#}")))
                }
            })
        });
    }
}

struct Shown(ProgressBar);

impl Bar for Shown {
    fn show(&self, done: u64) -> bool {
        self.0.set_position(done);
        true
    }
}

impl Watcher for Terminal {
    fn start(&self, task: &str, length: Option<u64>) -> Box<dyn Bar + '_> {
        let template = match length {
            Some(_) => "{msg} {wide_bar} {percent} %, {eta} left",
            None => "{spinner} {msg} {elapsed}",
        };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        let bar = self.0.add(ProgressBar::with_draw_target(length, ProgressDrawTarget::hidden()));
        let bar =
            bar.with_style(style).with_message(plain(task)).with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Box::new(Shown(bar))
    }
}
