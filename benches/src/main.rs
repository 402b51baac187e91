//! The performance table. Each figure is a ratio to a baseline that was timed in the same run.

mod command;
mod fftw;
mod fit;
mod forward;
mod grids;
mod inverse;
mod large;
mod mesh;
mod readers;
mod remedies;
mod table;
mod volumes;

use table::Table;

fn main() {
    type Group = fn(&mut Table);
    let groups: [(&str, Group); 20] = [
        ("fft", fftw::transforms),
        ("reconstruct", inverse::reconstructions),
        ("remedies", remedies::remedies),
        ("bands", remedies::bands),
        ("fit", fit::fits),
        ("beams", fit::beams),
        ("statistics", fit::statistics),
        ("volumes", volumes::volumes),
        ("mesh", mesh::beamlets),
        ("growth", inverse::growth),
        ("threads", large::threads),
        ("sizes", large::sizes),
        ("trace", forward::tracing),
        ("views", grids::views),
        ("layouts", grids::layouts),
        ("mapping", forward::mapping),
        ("field", forward::field),
        ("readers", readers::readers),
        ("command", command::commands),
        ("campaign", command::campaign),
    ];
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    if let Some(unknown) = wanted.iter().find(|word| groups.iter().all(|(name, _)| name != word)) {
        eprintln!("{unknown} is none of {:?}", groups.map(|(name, _)| name));
        std::process::exit(2);
    }
    let mut table = Table::new();
    for (name, group) in groups {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            group(&mut table);
        }
    }
    table.print();
}
