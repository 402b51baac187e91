//! What the user reads while the command runs.

use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
pub use pradkit_host::words::{amount, figures, measured, percent, plain, row};
use std::io::Write;
use std::sync::LazyLock;
use std::time::Duration;

/// Draws only on a terminal.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// The core's arguments that flags set, under the same name.
const FLAGS: &str = "source_distance detector_distance energy depth tolerance shadow_flux bins band gain reference_gain \
    envelope high_pass resamples deblur_steps protons b_rms k_min k_max direction up max_steps step_scale white region \
    field_free background reference_background align boundary beam_unevenness beam_scale wiener";

/// Prints lines together. A closed pipe is no reason to stop the work.
pub fn say(lines: &[String]) {
    let text: String = lines.iter().map(|line| plain(line) + "\n").collect();
    BARS.suspend(|| drop(std::io::stdout().write_all(text.as_bytes())));
}

pub fn complain(error: &anyhow::Error) {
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
    BARS.suspend(|| drop(writeln!(std::io::stderr(), "error: {}", plain(&causes.join(": ")))));
}

/// A bar over `length` units of work, or a spinner where the length is unknown.
pub fn progress(what: &str, length: Option<u64>) -> ProgressBar {
    let template = if length.is_some() {
        "{msg} {wide_bar} {percent} %, {eta} left"
    } else {
        "{spinner} {msg} {elapsed}"
    };
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    let bar = BARS.add(length.map_or_else(ProgressBar::no_length, ProgressBar::new));
    let bar = bar.with_style(style).with_message(plain(what)).with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}

/// A labelled paragraph of a summary.
pub fn paragraph(label: &str, text: &str) -> Vec<String> {
    textwrap::wrap(text, 76)
        .iter()
        .enumerate()
        .map(|(index, line)| row(if index == 0 { label } else { "" }, line))
        .collect()
}
