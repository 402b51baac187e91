//! Numbers and users' text, as people read them.

/// Text from a file or its name, with nothing left that could steer a terminal.
pub fn plain(text: &str) -> String {
    let steers = |letter: char| {
        letter.is_control() || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.replace(steers, "\u{fffd}")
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
    let prefixes = [
        ("G", 1e9),
        ("M", 1e6),
        ("k", 1e3),
        ("", 1.0),
        ("m", 1e-3),
        ("µ", 1e-6),
        ("n", 1e-9),
        ("p", 1e-12),
    ];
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

/// An error as a share of a field. Such a share stops at 1.
pub fn cost(share: f64) -> String {
    if share < 1.0 { percent(share) } else { "100 % or more".into() }
}

/// A labelled line of a summary.
pub fn row(label: &str, text: impl std::fmt::Display) -> String {
    format!("  {label:<19} {text}")
}

/// A labelled paragraph of a summary.
pub fn paragraph(label: &str, text: &str) -> Vec<String> {
    let lines = textwrap::wrap(text, 76).into_iter().enumerate();
    lines.map(|(index, line)| row(if index == 0 { label } else { "" }, line)).collect()
}

/// A labelled value, as a row of a report's table.
pub fn fact(label: &str, text: impl ToString) -> Vec<String> {
    vec![label.into(), text.to_string()]
}

/// Such values, as a summary's lines.
pub fn listed(facts: &[Vec<String>]) -> impl Iterator<Item = String> {
    facts.iter().map(|fact| row(&fact[0], &fact[1]))
}

/// A row of a table as a summary's line, with its later cells of one width.
pub fn tabled(cells: &[String], width: usize) -> String {
    row(
        &cells[0],
        cells[1..].iter().map(|cell| format!("{cell:<width$}")).collect::<String>().trim_end(),
    )
}

/// A length in the unit that experimenters use for it.
pub fn distance(metres: f64) -> String {
    if metres == f64::INFINITY {
        "infinite".into()
    } else if (0.01..1.0).contains(&metres) {
        format!("{} cm", figures(100.0 * metres, 4))
    } else {
        amount(metres, "m")
    }
}

/// A unit vector, as a flag would take it.
pub fn direction(vector: [f64; 3]) -> String {
    vector.map(|part| format!("{:.2}", (100.0 * part).round() / 100.0 + 0.0)).join(",")
}
