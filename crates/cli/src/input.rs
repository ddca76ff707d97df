//! The arguments that say which scenario to run.

use crate::failure::{Failure, Result};
use crate::messages::Problem;
use crate::output;
use epifield_scenario::{Run, Scenario, preset_text};
use epifield_session::{Edit, Session, is_checkpoint};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

const MAX_ROWS: f64 = 1e7;
const MAX_CHECKPOINT_BYTES: usize = 256 << 20;

#[derive(clap::Args)]
pub struct Source {
    /// A scenario file, or a preset's name
    scenario: PathBuf,
    /// Start a parameter at another value; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, f64)>,
    /// The seed of the noise
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

pub fn number(text: &str) -> std::result::Result<f64, Problem> {
    let value = text.trim().replace('−', "-").parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| Problem::NotANumber { text: text.into() })
}

pub fn positive(text: &str) -> std::result::Result<f64, Problem> {
    number(text).and_then(|value| if value > 0.0 { Ok(value) } else { Err(Problem::NotPositive) })
}

fn assignment(text: &str) -> std::result::Result<(String, f64), Problem> {
    let (name, value) = text.split_once('=').ok_or(Problem::NotAnAssignment)?;
    Ok((name.trim().into(), number(value)?))
}

/// Reads no more than it takes to tell that a file is too large.
fn read(path: &Path) -> Result<Vec<u8>> {
    let refuse = |cause: std::io::Error| Failure::reading(path, cause);
    let (mut file, mut bytes) = (File::open(path).map_err(refuse)?, vec![]);
    let mut read_past = |limit: usize, bytes: &mut Vec<u8>| {
        (&mut file).take((limit + 1 - bytes.len()) as u64).read_to_end(bytes).map_err(refuse)
    };
    read_past(Scenario::MAX_BYTES, &mut bytes)?;
    let limit = if is_checkpoint(&bytes) { MAX_CHECKPOINT_BYTES } else { Scenario::MAX_BYTES };
    read_past(limit, &mut bytes)?;
    if bytes.len() > limit {
        return Err(Failure::reading(path, Problem::TooLarge { megabytes: limit >> 20 }));
    }
    Ok(bytes)
}

impl Source {
    /// The file's contents, or the preset's.
    fn bytes(&self) -> Result<Vec<u8>> {
        match self
            .scenario
            .to_str()
            .filter(|name| !name.contains(['/', '\\', '.']) && !self.scenario.is_file())
        {
            Some(name) => Ok(preset_text(name)?.into()),
            None => read(&self.scenario),
        }
    }

    /// As [`Self::start`], but it also resumes a checkpoint.
    pub fn open(&self) -> Result<Session> {
        let bytes = self.bytes()?;
        if !is_checkpoint(&bytes) {
            return Ok(Session::of(self.start_from(bytes)?)?);
        }
        if self.seed.is_some() {
            return Err(Failure::input(Problem::SeedOfCheckpoint));
        }
        let mut session = Session::open(&bytes)?;
        for (name, value) in self.set.iter().cloned() {
            session.edit(Edit::Set { name, value, continues: false })?;
        }
        Ok(session)
    }

    /// The scenario at t = 0, with the settings applied.
    pub fn start(&self) -> Result<Run> {
        self.start_from(self.bytes()?)
    }

    fn start_from(&self, bytes: Vec<u8>) -> Result<Run> {
        let mut scenario = Scenario::parse(bytes)?;
        for note in scenario.load_files(self.scenario.parent().unwrap_or(Path::new("")))? {
            output::note(note, false);
        }
        if let Some(seed) = self.seed {
            scenario.set_seed(seed);
        }
        let mut run = Run::new(&scenario)?;
        run.setup_notes().into_iter().for_each(|note| output::note(note, false));
        for (name, value) in &self.set {
            run.set(name, *value)?;
        }
        Ok(run)
    }
}

/// 0, the multiples of `every`, and `end`. By default there are a hundred intervals.
pub fn output_times(every: Option<f64>, end: f64) -> Result<Vec<f64>> {
    let every = every.unwrap_or(end / 100.0);
    if end / every > MAX_ROWS {
        return Err(Failure::input(Problem::TooManyRows { every, limit: MAX_ROWS }));
    }
    // 3 * 0.1 should read 0.3.
    let tidy = |time: f64| format!("{time:.14e}").parse().unwrap_or(time);
    let multiples = (0..).map(|k| tidy(f64::from(k) * every));
    Ok(multiples.take_while(|&time| time < end * (1.0 - 1e-12)).chain([end]).collect())
}
