//! `epifield merge`.

use crate::failure::{Failure, Result, shown};
use crate::messages::Problem;
use crate::output::Folder;
use crate::shard::{FILE, Part, Results, Shard};
use epifield_analysis::{Ensemble, SweepAxis};
use epifield_scenario::{Message, Run, Scenario};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::BufReader;
use std::mem::take;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// The folders that the shards wrote, in any order
    #[arg(value_name = "DIR", required = true)]
    shards: Vec<PathBuf>,
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

/// Reads a shard, and checks that it holds just the runs that are its share.
fn load(folder: &Path) -> Result<Part> {
    if !folder.join(FILE).is_file() {
        return Err(Failure::input(Problem::NoShard { folder: shown(folder) }));
    }
    let damaged = |cause: Message| Failure::input(Problem::Damaged { folder: shown(folder), cause });
    let file = File::open(folder.join(FILE)).map_err(|error| Failure::reading(&folder.join(FILE), error))?;
    let mut part: Part = serde_json::from_reader(BufReader::new(file))
        .map_err(|error| damaged(Problem::System { text: error.to_string() }.into()))?;
    if part.epifield != env!("CARGO_PKG_VERSION") {
        return Err(Failure::input(Problem::OtherVersion { folder: shown(folder), version: part.epifield }));
    }
    let (runs, indices): (u32, Vec<u32>) = match &mut part.results {
        Results::Ensemble { runs, members, .. } => {
            // Merging is what checks that the members agree in shape.
            let unchecked = take::<Ensemble>(members);
            members.merge(unchecked).map_err(|error| damaged(error.message()))?;
            (*runs, members.indices().collect())
        }
        Results::Sweep { axes, points } => {
            (SweepAxis::points(axes), points.iter().map(|point| point.index).collect())
        }
    };
    let complete = part.shard.is_valid() && part.shard.indices(runs).eq(indices);
    if complete { Ok(part) } else { Err(damaged(Problem::WrongShare.into())) }
}

/// Adds `part`'s results to `whole`'s, or says how its job differs.
fn join(whole: &mut Part, part: Part) -> std::result::Result<(), Message> {
    let same = |holds: bool, problem: Problem| if holds { Ok(()) } else { Err(Message::from(problem)) };
    same(whole.scenario == part.scenario, Problem::OtherScenario)?;
    same(whole.shard.count == part.shard.count, Problem::OtherCount)?;
    match (&mut whole.results, part.results) {
        (
            Results::Ensemble { runs, times, members },
            Results::Ensemble { runs: its_runs, times: its_times, members: more },
        ) => {
            same(*runs == its_runs, Problem::OtherOption { option: "--runs" })?;
            same(*times == its_times, Problem::OtherOption { option: "--every" })?;
            members.merge(more).map_err(|error| error.message())
        }
        (Results::Sweep { axes, points }, Results::Sweep { axes: its_axes, points: more }) => {
            same(*axes == its_axes, Problem::OtherOption { option: "--vary" }).map(|()| points.extend(more))
        }
        _ => same(false, Problem::OtherCommand),
    }
}

pub fn run(Arguments { shards, out }: &Arguments) -> Result {
    let mut whole = load(&shards[0])?;
    let Shard { number, count } = whole.shard;
    let mut seen = BTreeMap::from([(number, &shards[0])]);
    for folder in &shards[1..] {
        let part = load(folder)?;
        let number = part.shard.number;
        if let Some(other) = seen.insert(number, folder).filter(|_| part.shard.count == count) {
            let (folder, other) = (shown(folder), shown(other));
            return Err(Failure::input(Problem::RepeatedShard { folder, number, count, other }));
        }
        let foreign = |cause| {
            Failure::input(Problem::ForeignShard { folder: shown(folder), first: shown(&shards[0]), cause })
        };
        join(&mut whole, part).map_err(foreign)?;
    }
    let missing = (1..=count).filter(|number| !seen.contains_key(number));
    let listed: Vec<String> = missing.take(20).map(|number| format!("{number}/{count}")).collect();
    if !listed.is_empty() {
        return Err(Failure::input(match count as usize - seen.len() > listed.len() {
            true => Problem::ManyMissingShards { shards: listed },
            false => Problem::MissingShards { shards: listed },
        }));
    }
    let run = Run::new(&Scenario::parse(&whole.scenario)?)?;
    if !whole.results.fit(&run) {
        return Err(Failure::input(Problem::MisshapenShards));
    }
    whole.results.publish(&run, None, Folder::create(out)?)
}
