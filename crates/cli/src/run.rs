//! `epifield run`.

use crate::failure::Result;
use crate::input::{Source, output_times, positive};
use crate::output::{Folder, progress};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The time between rows of totals [default: a hundredth of the run]
    #[arg(long, value_name = "DT", value_parser = positive)]
    every: Option<f64>,
}

pub fn run(arguments: &Arguments) -> Result {
    let mut run = arguments.source.start()?;
    let times = output_times(arguments.every, run.end())?;
    let folder = Folder::create(&arguments.out)?;
    let bar = progress(1000);
    let mut rows = vec![];
    for time in times {
        while !run.advance_toward(time)? {
            bar.set_position((1000.0 * run.time() / run.end()) as u64);
        }
        rows.push([vec![time], run.totals(), vec![run.exited()]].concat());
    }
    bar.finish_and_clear();
    let names: Vec<String> = run.compartments().map(String::from).collect();
    folder.table("totals.csv", &[&["t".into()], &names[..], &["exited".into()]].concat(), rows)?;
    let columns = [run.coordinates(), run.fields()].concat();
    let axes = ["x", "y", "z"].map(String::from);
    let headers = [&axes[..columns.len() - names.len()], &names].concat();
    folder.table(
        "final.csv",
        &headers,
        (0..columns[0].len()).map(|node| columns.iter().map(move |column| column[node])),
    )?;
    folder.publish()
}
