//! What the user reads while the command runs.

use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use pradkit_host::session::{self, Session};
pub use pradkit_host::words::{amount, cost, figures, measured, percent, plain, row};
use std::io::Write;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

/// Draws only on a terminal.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// The core's arguments that flags set, under the same name.
const FLAGS: &str = "source_distance detector_distance energy depth tolerance shadow_flux bins band gain reference_gain \
    beamlet ionisation electron_temperature envelope high_pass resamples deblur_steps protons b_rms k_min k_max direction up max_steps step_scale white region \
    field_free background reference_background align boundary beam_unevenness beam_scale wiener centre";

/// Prints lines together. A closed pipe is no reason to stop the work.
pub fn say(lines: &[String]) {
    if let Some(session) = session::current() {
        return session.record().lines.extend(lines.iter().map(|line| plain(line)));
    }
    let text: String = lines.iter().map(|line| plain(line) + "\n").collect();
    BARS.suspend(|| drop(std::io::stdout().write_all(text.as_bytes())));
}

/// An error and its causes, in the words of the command line.
pub fn explain(error: &anyhow::Error) -> String {
    let mut causes: Vec<String> = error.chain().map(ToString::to_string).collect();
    if let (Some(core), Some(last)) =
        (error.downcast_ref::<pradkit_core::Error>(), causes.last_mut())
    {
        let name = core.argument();
        if name == "pixel_width" || name == "pixel_height" {
            *last = last.replacen(name, "--pixel", 1);
        } else if FLAGS.split(' ').any(|flag| flag == name) {
            *last = last.replacen(name, &format!("--{}", name.replace('_', "-")), 1);
        }
    }
    causes.dedup();
    plain(&causes.join(": "))
}

pub fn complain(error: &anyhow::Error) {
    BARS.suspend(|| drop(writeln!(std::io::stderr(), "error: {}", explain(error))));
}

/// A task's progress, shown on a terminal or told to a session.
pub struct Progress {
    bar: ProgressBar,
    session: Option<Arc<Session>>,
}

impl Progress {
    /// The units of work in a task that knows only what share of it is done.
    pub const SHARES: Option<u64> = Some(1000);

    /// Counts units of work as done. It fails if the task is no longer wanted.
    pub fn advance(&self, units: u64) -> anyhow::Result<()> {
        self.bar.inc(units);
        let Some(session) = &self.session else { return Ok(()) };
        if let Some(length) = self.bar.length() {
            let share = self.bar.position() as f64 / length.max(1) as f64;
            session.record().progress = Some((self.bar.message(), share));
        }
        session.check()
    }

    /// The same, given the share that is done.
    pub fn reach(&self, share: f64) -> anyhow::Result<()> {
        self.bar.set_position((share * self.bar.length().unwrap_or(0) as f64) as u64);
        self.advance(0)
    }
}

/// A bar over `length` units of work, or a spinner where the length is unknown.
pub fn progress(what: &str, length: Option<u64>) -> Progress {
    let template = if length.is_some() {
        "{msg} {wide_bar} {percent} %, {eta} left"
    } else {
        "{spinner} {msg} {elapsed}"
    };
    let session = session::current();
    let bar = ProgressBar::with_draw_target(length, ProgressDrawTarget::hidden());
    let bar = if session.is_some() { bar } else { BARS.add(bar) };
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    let bar = bar.with_style(style).with_message(plain(what)).with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    Progress { bar, session }
}

/// A labelled paragraph of a summary.
pub fn paragraph(label: &str, text: &str) -> Vec<String> {
    textwrap::wrap(text, 76)
        .iter()
        .enumerate()
        .map(|(index, line)| row(if index == 0 { label } else { "" }, line))
        .collect()
}
