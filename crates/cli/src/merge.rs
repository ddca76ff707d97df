//! `epifield merge`.

use crate::failure::{Failure, Result};
use crate::output::Folder;
use crate::shard::{FILE, Part, Results, Shard};
use epifield_analysis::{Ensemble, SweepAxis};
use epifield_scenario::{Run, Scenario};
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

fn refuse(folder: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::input(format!("{}: {cause}", folder.display()))
}

/// Reads a shard, and checks that it holds just the runs that are its share.
fn load(folder: &Path) -> Result<Part> {
    if !folder.join(FILE).is_file() {
        return Err(refuse(
            folder,
            format!("there is no {FILE}; give the --out folder of a finished run with --shard"),
        ));
    }
    let damaged = |cause: &dyn std::fmt::Display| {
        refuse(folder, format!("{FILE} is damaged ({cause}); run that shard again"))
    };
    let file = File::open(folder.join(FILE)).map_err(|error| Failure::reading(&folder.join(FILE), error))?;
    let mut part: Part = serde_json::from_reader(BufReader::new(file)).map_err(|error| damaged(&error))?;
    if part.epifield != env!("CARGO_PKG_VERSION") {
        return Err(refuse(
            folder,
            format!("Epifield {} wrote this shard; merge it with that version", part.epifield),
        ));
    }
    let (runs, indices): (u32, Vec<u32>) = match &mut part.results {
        Results::Ensemble { runs, members, .. } => {
            // Merging is what checks that the members agree in shape.
            let unchecked = take::<Ensemble>(members);
            members.merge(unchecked).map_err(|error| damaged(&error))?;
            (*runs, members.indices().collect())
        }
        Results::Sweep { axes, points } => {
            (SweepAxis::points(axes), points.iter().map(|point| point.index).collect())
        }
    };
    let complete = part.shard.is_valid() && part.shard.indices(runs).eq(indices);
    if complete { Ok(part) } else { Err(damaged(&"it doesn't hold its share of the runs")) }
}

/// Adds `part`'s results to `whole`'s, or says how its job differs.
fn join(whole: &mut Part, part: Part) -> std::result::Result<(), String> {
    let same = |holds: bool, what: &str| if holds { Ok(()) } else { Err(format!("its {what} differs")) };
    same(whole.scenario == part.scenario, "scenario, --set or --seed")?;
    same(whole.shard.count == part.shard.count, "number of shards")?;
    match (&mut whole.results, part.results) {
        (
            Results::Ensemble { runs, times, members },
            Results::Ensemble { runs: its_runs, times: its_times, members: more },
        ) => {
            same(*runs == its_runs, "--runs")?;
            same(*times == its_times, "--every")?;
            members.merge(more).map_err(|error| error.to_string())
        }
        (Results::Sweep { axes, points }, Results::Sweep { axes: its_axes, points: more }) => {
            same(*axes == its_axes, "--vary").map(|()| points.extend(more))
        }
        _ => same(false, "command"),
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
            return Err(refuse(
                folder,
                format!("shard {number}/{count} is given twice; {} has it too", other.display()),
            ));
        }
        let foreign = |cause| {
            refuse(folder, format!("this shard doesn't belong with {}: {cause}", shards[0].display()))
        };
        join(&mut whole, part).map_err(foreign)?;
    }
    let missing = (1..=count).filter(|number| !seen.contains_key(number));
    let listed: Vec<String> = missing.take(20).map(|number| format!("{number}/{count}")).collect();
    if !listed.is_empty() {
        let more = if count as usize - seen.len() > listed.len() { " and more" } else { "" };
        return Err(Failure::input(format!(
            "missing shards: {}{more}; run them, and give every folder",
            listed.join(", ")
        )));
    }
    let run = Run::new(&Scenario::parse(&whole.scenario)?)?;
    if !whole.results.fit(&run) {
        return Err(Failure::input("the shards' results don't fit their scenario; run them again"));
    }
    whole.results.publish(&run, None, Folder::create(out)?)
}
