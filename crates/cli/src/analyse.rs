//! `epifield analyse`.

use crate::failure::Result;
use crate::input::Source;
use crate::output;
use epifield_analysis::{Reproduction, front_speed, r0, theorems, thresholds};
use epifield_scenario::Run;
use serde_json::json;
use std::collections::BTreeMap;

/// The position at which the eigenfunction peaks, unless it is flat.
fn hotspot(run: &Run, Reproduction { eigenfunction, .. }: &Reproduction) -> Option<Vec<f64>> {
    let is_flat = eigenfunction.iter().all(|&value| value >= 0.999);
    let peak = eigenfunction.iter().position(|&value| value == 1.0).filter(|_| !is_flat)?;
    Some(run.coordinates().iter().map(|axis| axis[peak]).collect())
}

pub fn print(source: &Source) -> Result {
    let run = source.start()?;
    let (basic, front, theorems) = (r0(&run), front_speed(&run), theorems(&run));
    let found = basic.as_ref().ok();
    let report = json!({
        "r0": found.map(|found| found.r0),
        "reason": basic.as_ref().err().map(ToString::to_string),
        "carriers": found.map(|found| &found.carriers),
        "state": found.map(|found| found.state),
        "note": found.map(|found| found.note.to_string()),
        "hotspot": found.and_then(|found| hotspot(&run, found)),
        "thresholds": BTreeMap::from_iter(thresholds(&run)),
        "front": front.as_ref().ok(),
        "frontReason": front.as_ref().err().map(ToString::to_string),
        "stochastic": theorems.stochastic,
        "population": theorems.population,
        "period": theorems.period.or(found.and_then(|found| found.period)),
    });
    output::print(&format!("{report:#}\n"))
}
