//! `pradkit._native`: the jobs, run on NumPy's arrays.

mod arrays;
mod keywords;
mod waiting;

use arrays::Buffer;
use keywords::Keywords;
use pradkit_host::jobs::{self, Caller, Campaign, Finished, Watcher};
use pradkit_host::settings::Layer;
use pyo3::prelude::*;
use std::collections::HashMap;
use std::ffi::OsString;

/// The summary as JSON, the lines for a terminal, and the results by the names of their files.
type Results = (String, Vec<String>, HashMap<String, Buffer>);

fn execute(command: usize, layer: Layer, watcher: &dyn Watcher) -> Result<Finished, String> {
    let commands = jobs::commands();
    let campaign = Campaign::new(&commands, &commands[command], layer);
    let campaign = campaign.map_err(|error| format!("{error:#}"))?;
    if !campaign.is_single() {
        return Err("the shot has several images, and a call takes one; name it".into());
    }
    let caller = Caller { watcher, keeps: true, arguments: None };
    campaign.run_single(&caller).map_err(|error| format!("{error:#}"))
}

/// Runs a job, given its common settings and those of each image.
#[pyfunction]
fn run(
    py: Python<'_>,
    command: &str,
    common: Keywords<'_>,
    images: Vec<Keywords<'_>>,
    progress: Option<Bound<'_, PyAny>>,
) -> PyResult<Results> {
    let (command, layer) = keywords::layer(command, common, images)?;
    let Finished { summary, lines, products, .. } =
        waiting::wait(py, progress, move |watcher| execute(command, layer, watcher))?;
    let products = products.into_iter().map(|(name, product)| (name, Buffer::new(product)));
    Ok((summary.to_string(), lines, products.collect()))
}

/// The `pradkit` program. It returns the exit status.
#[pyfunction]
fn main(py: Python<'_>, line: Vec<OsString>) -> u8 {
    py.detach(|| pradkit::main(line))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Buffer>()?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(keywords::settings, module)?)
}
