//! What to write, beyond the usual.

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Formats {
    /// Also write each image as CSV
    #[arg(long)]
    pub csv: bool,
    /// Also write pradformat files
    #[arg(long)]
    pub pradformat: bool,
}
