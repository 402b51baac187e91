//! What the user reads while the command runs.

use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
use std::cell::Cell;
use std::io::Write;
use std::sync::LazyLock;
use std::time::Duration;

/// Draws only on a terminal.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

thread_local! {
    static QUIET: Cell<bool> = const { Cell::new(false) };
}

/// The core's arguments that flags set, under the same name.
const FLAGS: &str = "source_distance detector_distance energy depth tolerance shadow_flux bins band gain reference_gain \
    envelope high_pass resamples deblur_steps protons b_rms k_min k_max direction up max_steps step_scale white region \
    field_free background reference_background align boundary beam_unevenness beam_scale wiener";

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

/// Text from a file or its name, with nothing left that could steer a terminal.
pub fn plain(text: &str) -> String {
    let steers = |letter: char| {
        letter.is_control() || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.replace(steers, "\u{fffd}")
}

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

/// A number to `digits` significant figures.
pub fn figures(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e7).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// The SI prefix that suits a magnitude, and its factor.
pub fn prefix(magnitude: f64) -> (&'static str, f64) {
    let prefixes =
        [("G", 1e9), ("M", 1e6), ("k", 1e3), ("", 1.0), ("m", 1e-3), ("µ", 1e-6), ("n", 1e-9)];
    prefixes.into_iter().find(|(_, factor)| magnitude.abs() >= 0.9995 * factor).unwrap_or(("", 1.0))
}

/// A quantity such as "14.7 MeV".
pub fn amount(value: f64, unit: &str) -> String {
    let (prefix, factor) = prefix(value);
    format!("{} {prefix}{unit}", figures(value / factor, 4))
}

/// A quantity and its error, to the error's two figures. One that is exact, or nearly, has none.
pub fn measured(value: f64, error: f64, unit: &str) -> String {
    let (prefix, factor) = if unit.is_empty() { ("", 1.0) } else { prefix(value.abs().max(error)) };
    let places = (1.0 - (error / factor).log10().floor()).max(0.0);
    let text = if places > 5.0 {
        format!("{} {prefix}{unit}", figures(value / factor, 4))
    } else {
        format!("{:.2$} ± {:.2$} {prefix}{unit}", value / factor, error / factor, places as usize)
    };
    text.trim_end().into()
}

/// A share, to two figures.
pub fn percent(share: f64) -> String {
    format!("{} %", figures(100.0 * share, 2))
}

/// A labelled line of a summary.
pub fn row(label: &str, text: impl std::fmt::Display) -> String {
    format!("  {label:<19} {text}")
}

/// A labelled paragraph of a summary.
pub fn paragraph(label: &str, text: &str) -> Vec<String> {
    textwrap::wrap(text, 76)
        .iter()
        .enumerate()
        .map(|(index, line)| row(if index == 0 { label } else { "" }, line))
        .collect()
}
