//! campaign.csv, which has a row for each run.

use super::job::Headline;
use super::run::Status;
use crate::words::plain;
use anyhow::Result;
use std::io::Write;
use std::path::Path;

pub const NAME: &str = "campaign.csv";

pub struct Row<'a> {
    pub shot: Option<&'a Path>,
    pub image: Option<&'a str>,
    pub folder: &'a str,
    /// Or else why it was refused.
    pub result: &'a Result<(Headline, Status), String>,
}

/// A file's name as a cell. A spreadsheet would take `=a`, `007` or `mar1` for a formula, a number
/// or a date, so a relative one gains `./`, with which it is still a path.
fn file_cell(name: &str) -> String {
    let is_marked = name.is_empty()
        || Path::new(name).is_absolute()
        || name.starts_with("./")
        || name.starts_with("../");
    if is_marked { plain(name) } else { plain(&format!("./{name}")) }
}

fn cells(row: &Row<'_>, figures: &[&str]) -> Vec<String> {
    let shot = row.shot.map(Path::to_string_lossy).unwrap_or_default();
    let headline = row.result.as_ref().ok().map(|result| &result.0);
    let diagnosis = headline.and_then(|own| own.diagnosis);
    let status = match headline {
        None => "refused",
        Some(Headline { has_failed: true, .. }) => "not-converged",
        Some(_) => "done",
    };
    let mut cells = Vec::from([&shot, row.image.unwrap_or_default(), row.folder].map(file_cell));
    cells.extend([
        status.into(),
        diagnosis.map(|own| own.claim.name().into()).unwrap_or_default(),
        diagnosis.map(|own| own.claim.is_trusted().to_string()).unwrap_or_default(),
        diagnosis
            .iter()
            .flat_map(|own| own.doubts())
            .map(|doubt| doubt.kind.name())
            .collect::<Vec<_>>()
            .join(" "),
    ]);
    let figure = |heading: &&str| {
        headline?
            .figures
            .iter()
            .find(|figure| figure.0 == *heading)
            .map(|figure| format!("{:e}", figure.1))
    };
    cells.extend(figures.iter().map(|heading| figure(heading).unwrap_or_default()));
    cells
        .push(row.result.as_ref().err().map(|cause| format!("error: {cause}")).unwrap_or_default());
    cells
}

pub fn write(sink: &mut dyn Write, rows: &[Row<'_>]) -> Result<()> {
    let mut figures: Vec<&str> = Vec::new();
    for (heading, _) in rows.iter().flat_map(|row| row.result).flat_map(|result| &result.0.figures)
    {
        if !figures.contains(&&**heading) {
            figures.push(heading);
        }
    }
    // Quotes keep a name whole where a spreadsheet parts cells at semicolons.
    let mut writer =
        csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(sink);
    let opening = ["shot", "image", "folder", "status", "claim", "trusted", "doubts"];
    writer.write_record(opening.iter().chain(&figures).chain(&["message"]))?;
    rows.iter().try_for_each(|row| writer.write_record(cells(row, &figures)))?;
    Ok(writer.flush()?)
}
