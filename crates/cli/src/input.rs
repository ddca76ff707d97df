//! The arguments that say which scenario to run.

use crate::failure::{Failure, Result};
use epifield_scenario::{Run, Scenario};
use std::path::{Path, PathBuf};

const MAX_ROWS: f64 = 1e7;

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

pub fn number(text: &str) -> std::result::Result<f64, String> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| format!("`{text}` is not a number; write it like 0.7 or 1e-3"))
}

pub fn positive(text: &str) -> std::result::Result<f64, String> {
    number(text).and_then(|value| if value > 0.0 { Ok(value) } else { Err("it must be above 0".into()) })
}

fn assignment(text: &str) -> std::result::Result<(String, f64), String> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE, like beta=0.5")?;
    Ok((name.trim().into(), number(value)?))
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).map_err(|error| Failure::input(format!("can't read {}: {error}", path.display())))
}

impl Source {
    /// The scenario at t = 0, with the settings applied.
    pub fn start(&self) -> Result<Run> {
        let name = self
            .scenario
            .to_str()
            .filter(|name| !name.contains(['/', '\\', '.']) && !self.scenario.is_file());
        let mut scenario = match name {
            Some(name) => Scenario::preset(name)?,
            None => Scenario::parse(read(&self.scenario)?)?,
        };
        if let Some(seed) = self.seed {
            scenario.set_seed(seed);
        }
        let mut run = Run::new(&scenario)?;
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
        return Err(Failure::input(format!(
            "--every {every} would write more than {MAX_ROWS} rows; use a longer one"
        )));
    }
    // 3 * 0.1 should read 0.3.
    let tidy = |time: f64| format!("{time:.14e}").parse().unwrap_or(time);
    let multiples = (0..).map(|k| tidy(f64::from(k) * every));
    Ok(multiples.take_while(|&time| time < end * (1.0 - 1e-12)).chain([end]).collect())
}
