//! A job as a front end sees it, whatever its types.

use super::job::{Context, Images, Job, Out, Outcome};
use crate::data::Data;
use crate::settings::*;
use anyhow::{Result, bail};
use serde_json::{Map, Value as Json};

const MOST_THREADS: usize = 1024;

fn threads(text: &str) -> Result<usize, String> {
    count_of(text)
        .ok()
        .filter(|count| *count <= MOST_THREADS)
        .ok_or(format!("give from 1 to {MOST_THREADS}"))
}

settings! {
    /// What every command takes, besides its request.
    pub struct Running {
        /// A file of settings, whose keys are these flags; several make a campaign
        pub shot: Vec<Data> = files(),
        /// The folder for the results; each of several runs gets a folder inside it
        pub out: Option<Data> = file().form("DIR").kind(Kind::Folder),
        /// The threads to use [default: one for each core]
        pub threads: Option<usize> = value("N", threads),
        /// Exit with status 4 if any doubt but noise stands
        pub fail_on_doubt: bool = switch(),
        /// Draw no report.png
        pub no_plot: bool = switch(),
        /// Also write each panel of the report as SVG
        pub svg: bool = switch(),
    }
}

/// A request that is ready to run. Its summary is serialised.
pub(super) type Ready =
    Box<dyn Fn(&mut Context<'_>) -> Result<Outcome<Map<String, Json>>> + Send + Sync>;

pub struct Command {
    pub name: &'static str,
    pub about: &'static str,
    pub examples: &'static str,
    pub images: Images,
    pub out: Out,
    pub specs: Vec<Spec>,
    pub(super) prepare: fn(Scope<'_>) -> Result<Ready>,
}

fn prepare<J: Job>(scope: Scope<'_>) -> Result<Ready> {
    let request = J::read(scope)?;
    Ok(Box::new(move |context| {
        let Outcome { summary, lines, remarks, headline, next } = request.run(context)?;
        let Json::Object(summary) = serde_json::to_value(summary)? else {
            bail!("a summary must have keys")
        };
        Ok(Outcome { summary, lines, remarks, headline, next })
    }))
}

impl Command {
    pub fn of<J: Job>() -> Self {
        let mut specs = Vec::new();
        Running::list(&mut specs);
        J::list(&mut specs);
        specs.retain(|spec| J::WITHOUT.split(' ').all(|name| name != spec.name));
        for spec in &mut specs {
            match (&*spec.name, J::OUT) {
                (FILE, _) => [spec.form, spec.help] = J::IMAGE_HELP,
                ("out", Out::Default(folder)) => spec.default = Some(folder),
                _ => {}
            }
        }
        Self {
            name: J::NAME,
            about: J::ABOUT,
            examples: J::EXAMPLES,
            images: J::IMAGES,
            out: J::OUT,
            specs,
            prepare: prepare::<J>,
        }
    }

    pub fn spec(&self, name: &str) -> Option<&Spec> {
        Spec::find(&self.specs, name)
    }
}
