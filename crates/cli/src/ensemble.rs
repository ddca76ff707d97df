//! `epifield ensemble`.

use crate::failure::{Failure, Result};
use crate::input::{Source, output_times, positive};
use crate::messages::{Problem, Remark};
use crate::output::{self, Folder};
use crate::shard::{Results, Shard};
use epifield_analysis::{Band, Ensemble, Member};
use epifield_scenario::Run;
use serde_json::json;
use std::io::Write;
use std::path::PathBuf;

/// The most totals kept for the quantiles: 4 GB.
const MAX_TOTALS: f64 = 5e8;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// The number of runs, in all shards together
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(Ensemble::MAX_RUNS)))]
    runs: u32,
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The time between rows of the summary [default: a hundredth of the run]
    #[arg(long, value_name = "DT", value_parser = positive)]
    every: Option<f64>,
    /// Do only the Kth of N shares, counting from 1, for `epifield merge`
    #[arg(long, value_name = "K/N", value_parser = Shard::parse)]
    shard: Option<Shard>,
}

pub fn run(&Arguments { ref source, runs, ref out, every, shard }: &Arguments) -> Result {
    let run = source.start()?;
    let times = output_times(every, run.end())?;
    if f64::from(runs) * times.len() as f64 * (run.compartments().count() + 1) as f64 > MAX_TOTALS {
        return Err(Failure::input(Problem::TooManyTotals { runs, rows: times.len() }));
    }
    if !run.scenario().is_random() {
        output::note(Remark::NoNoise.into(), true);
    }
    let (folder, mut members) = (Folder::create(out)?, Ensemble::default());
    let job = |run: &Run, index| {
        Member::run(run, index, &times)
            .map_err(|error| Failure::around(error, |cause| Problem::InMember { index, cause }))
    };
    shard.unwrap_or(Shard::WHOLE).work(run.scenario(), runs, job, |member| Ok(members.add(member)?))?;
    Results::Ensemble { runs, times, members }.publish(&run, shard, folder)
}

fn table(folder: &Folder, name: &str, columns: Vec<(String, &[f64])>) -> Result {
    let (headers, columns): (Vec<String>, Vec<&[f64]>) = columns.into_iter().unzip();
    folder.table(
        name,
        &headers,
        (0..columns[0].len()).map(|row| columns.iter().map(move |column| column[row])),
    )
}

pub fn write(run: &Run, times: &[f64], members: &Ensemble, folder: &Folder) -> Result {
    let summary = members.summary().ok_or_else(|| Failure::input(Problem::NoMembers))?;
    let mut columns = vec![("t".into(), times)];
    for (name, Band { mean, q05, q25, q50, q75, q95, .. }) in
        run.compartments().chain(["exited"]).zip(&summary.bands)
    {
        let statistics =
            [("mean", mean), ("q05", q05), ("q25", q25), ("q50", q50), ("q75", q75), ("q95", q95)];
        columns.extend(statistics.map(|(statistic, values)| (format!("{name}_{statistic}"), &values[..])));
    }
    table(folder, "summary.csv", columns)?;

    let coordinates = run.coordinates();
    let mut columns: Vec<_> =
        ["x", "y", "z"].map(String::from).into_iter().zip(coordinates.iter().map(Vec::as_slice)).collect();
    for ((name, mean), spread) in run.compartments().zip(&summary.mean).zip(&summary.spread) {
        columns.extend([(format!("{name}_mean"), &mean[..]), (format!("{name}_sd"), &spread[..])]);
    }
    table(folder, "maps.csv", columns)?;

    let outcome = json!({"runs": summary.runs, "seed": run.scenario().seed(), "diedOut": summary.died_out});
    folder.write("ensemble.json", |file| writeln!(file, "{outcome:#}"))
}
