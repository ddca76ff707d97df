//! A share of an ensemble or a sweep: which runs it has, running them on every core, and its file.

use crate::failure::Result;
use crate::messages::Problem;
use crate::output::{Folder, progress};
use epifield_analysis::{Ensemble, SweepAxis, SweepPoint, sweep_size};
use epifield_scenario::{Error, Run, Scenario};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::sync::{Mutex, PoisonError};

pub const FILE: &str = "shard.json";

/// Share `number`, from 1, of `count`.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Shard {
    pub number: u32,
    pub count: u32,
}

impl Shard {
    pub const WHOLE: Self = Self { number: 1, count: 1 };

    pub fn parse(text: &str) -> std::result::Result<Self, Problem> {
        let read = |(number, count): (&str, &str)| {
            Some(Self { number: number.parse().ok()?, count: count.parse().ok()? })
        };
        let shard = text.split_once('/').and_then(read).filter(Self::is_valid);
        shard.ok_or(Problem::NotAShard)
    }

    pub fn is_valid(&self) -> bool {
        (1..=self.count).contains(&self.number)
    }

    /// Every `count`th run, so that the slow end of a sweep is shared out.
    pub fn indices(self, runs: u32) -> impl Iterator<Item = u32> {
        (self.number - 1..runs).step_by(self.count as usize)
    }

    /// Does `job` for each of this shard's runs, and hands the results to `keep` as they come.
    pub fn work<T>(
        self,
        scenario: &Scenario,
        runs: u32,
        job: impl Fn(&Run, u32) -> Result<T> + Sync,
        keep: impl FnMut(T) -> Result + Send,
    ) -> Result {
        let indices: Vec<u32> = self.indices(runs).collect();
        let (bar, keep) = (progress(indices.len() as u64), Mutex::new(keep));
        let each = |run: &mut std::result::Result<Run, Error>, index| {
            let result = job(run.as_ref().map_err(Error::clone)?, index)?;
            bar.inc(1);
            keep.lock().unwrap_or_else(PoisonError::into_inner)(result)
        };
        let outcome = indices.into_iter().par_bridge().try_for_each_init(|| Run::new(scenario), each);
        bar.finish_and_clear();
        outcome
    }
}

/// What was asked for, and the results so far.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Results {
    Ensemble { runs: u32, times: Vec<f64>, members: Ensemble },
    Sweep { axes: Vec<SweepAxis>, points: Vec<SweepPoint> },
}

/// The content of a shard's file.
#[derive(Serialize, Deserialize)]
pub struct Part {
    /// Another version may give other numbers.
    pub epifield: String,
    pub shard: Shard,
    pub scenario: String,
    pub results: Results,
}

impl Results {
    /// Whether results that were read from a file have the names and the shape that `run` would give.
    pub fn fit(&self, run: &Run) -> bool {
        match self {
            Self::Ensemble { times, members, .. } => members.fits(run, times.len()),
            Self::Sweep { axes, points } => {
                let fits = |point: &SweepPoint| {
                    point.values.len() == axes.len()
                        && point.totals.len() == run.compartments().count()
                        && point.outbreak.is_some() == points[0].outbreak.is_some()
                };
                sweep_size(run, axes).is_ok() && points.iter().all(fits)
            }
        }
    }

    /// Writes the tables or, for a shard, the file that `merge` reads.
    pub fn publish(mut self, run: &Run, shard: Option<Shard>, folder: Folder) -> Result {
        if let Self::Sweep { points, .. } = &mut self {
            points.sort_by_key(|point| point.index);
        }
        match (shard, self) {
            (Some(shard), results) => {
                let epifield = env!("CARGO_PKG_VERSION").into();
                let part = Part { epifield, shard, scenario: run.scenario().to_json(), results };
                folder.write(FILE, |file| Ok(serde_json::to_writer(file, &part)?))
            }
            (None, Self::Ensemble { times, members, .. }) => {
                crate::ensemble::write(run, &times, &members, &folder)
            }
            (None, Self::Sweep { axes, points }) => crate::sweep::write(run, &axes, points, &folder),
        }?;
        folder.publish()
    }
}
