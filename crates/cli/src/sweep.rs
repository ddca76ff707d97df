//! `epifield sweep`.

use crate::failure::{Failure, Result};
use crate::input::{Source, number};
use crate::messages::Problem;
use crate::output::Folder;
use crate::shard::{Results, Shard};
use epifield_analysis::{SweepAxis, SweepPoint, sweep_size};
use epifield_scenario::Run;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Give a parameter COUNT evenly spaced values, ends included; may be repeated
    #[arg(long, value_name = "NAME=FROM:TO:COUNT", value_parser = axis, required = true)]
    vary: Vec<SweepAxis>,
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Do only the Kth of N shares, counting from 1, for `epifield merge`
    #[arg(long, value_name = "K/N", value_parser = Shard::parse)]
    shard: Option<Shard>,
}

fn axis(text: &str) -> std::result::Result<SweepAxis, Problem> {
    let (name, range) = text.split_once('=').ok_or(Problem::NotARange)?;
    let [from, to, count] = range.split(':').collect::<Vec<_>>()[..] else { return Err(Problem::NotARange) };
    let count = count.trim().parse().map_err(|_| Problem::NotACount { text: count.into() })?;
    Ok(SweepAxis { name: name.trim().into(), from: number(from)?, to: number(to)?, count })
}

pub fn run(Arguments { source, vary: axes, out, shard }: &Arguments) -> Result {
    let run = source.start()?;
    let size = sweep_size(&run, axes)?;
    let (folder, mut points) = (Folder::create(out)?, vec![]);
    let job = |run: &Run, index| {
        SweepPoint::run(run, axes, index).map_err(|error| {
            let values = axes.iter().zip(SweepAxis::values(axes, index));
            let settings = values.map(|(axis, value)| format!("{} = {value}", axis.name)).collect();
            Failure::around(error, |cause| Problem::AtPoint { settings, cause })
        })
    };
    shard.unwrap_or(Shard::WHOLE).work(run.scenario(), size, job, |point| {
        points.push(point);
        Ok(())
    })?;
    Results::Sweep { axes: axes.clone(), points }.publish(&run, *shard, folder)
}

pub fn write(run: &Run, axes: &[SweepAxis], points: Vec<SweepPoint>, folder: &Folder) -> Result {
    let mut headers: Vec<String> = axes.iter().map(|axis| axis.name.clone()).collect();
    if points.iter().any(|point| point.outbreak.is_some()) {
        headers.extend(["peak", "peak_time", "total_infected", "died_out"].map(String::from));
    }
    headers.push("exited".into());
    headers.extend(run.compartments().map(|name| format!("{name}_final")));
    let row = |point: SweepPoint| {
        let outbreak = point.outbreak.into_iter();
        let outbreak =
            outbreak.flat_map(|it| [it.peak, it.peak_time, it.total_infected, f64::from(it.died_out)]);
        point.values.into_iter().chain(outbreak).chain([point.exited]).chain(point.totals)
    };
    folder.table("sweep.csv", &headers, points.into_iter().map(row))
}
