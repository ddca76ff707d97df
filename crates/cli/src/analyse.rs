//! `epifield analyse`.

use crate::failure::Result;
use crate::input::Source;
use crate::output;
use epifield_analysis::{Request, answer};
use serde_json::{Value, json};

pub fn print(source: &Source) -> Result {
    let run = source.start()?;
    let ask = |request| answer(&run, &request).map(|answer| json!(answer));
    let (basic, front, theorems) =
        (ask(Request::R0)?, ask(Request::PredictedFront)?, ask(Request::Theorems)?);
    let (found, mut thresholds) = (&basic["value"], json!({}));
    for slider in run.sliders().iter().filter(|_| !found.is_null()) {
        let value = ask(Request::Threshold { name: slider.name.clone() })?["value"].take();
        if !value.is_null() {
            thresholds[&slider.name] = value;
        }
    }
    let varies = |mode: &&Vec<Value>| mode.iter().filter_map(Value::as_f64).any(|value| value < 0.999);
    let mode = found["eigenfunction"].as_array().filter(varies);
    let peak = mode.and_then(|mode| mode.iter().position(|value| value == 1.0));
    let hotspot: Option<Value> = peak.map(|node| run.coordinates().iter().map(|axis| axis[node]).collect());
    let report = json!({
        "r0": found["r0"],
        "reason": basic["reason"],
        "carriers": found["carriers"],
        "state": found["state"],
        "note": found["note"],
        "hotspot": hotspot,
        "thresholds": thresholds,
        "front": front["value"],
        "frontReason": front["reason"],
        "stochastic": theorems["stochastic"],
        "population": theorems["population"],
        "period": theorems["period"],
    });
    output::print(&format!("{report:#}\n"))
}
