//! What the tests share.
#![allow(dead_code)]

use epifield_scenario::{Error, Run, Scenario};
use serde_json::Value;

pub fn start(scenario: &Value) -> Result<Run, Error> {
    Run::new(&Scenario::parse(scenario.to_string())?)
}

pub fn case(name: &str) -> Value {
    let path = format!("{}/../../tests/cases/{name}.json", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// The gate case on few nodes, with values put at JSON pointers.
pub fn gate(changes: &[(&str, Value)]) -> Value {
    let mut scenario = case("signorini-gate");
    scenario["domain"]["nodes"] = serde_json::json!([17, 17]);
    for (pointer, value) in changes {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        let parent = scenario.pointer_mut(parent).unwrap();
        match key.parse::<usize>() {
            Ok(index) => parent[index] = value.clone(),
            Err(_) => parent[key] = value.clone(),
        }
    }
    scenario
}

/// Asserts that every compartment's account closes, given its total at the start.
pub fn assert_ledger_closes(run: &Run, initial: &[f64]) {
    let (ledger, flows) = (run.simulation().ledger(), &run.simulation().model().flows);
    let gross: f64 = [initial, &ledger.flows, &ledger.noise, &ledger.present]
        .concat()
        .iter()
        .map(|entry| entry.abs())
        .sum();
    let rounding = 1e-13 + 8.0 * f64::EPSILON * run.simulation().statistics().steps as f64;
    for (c, initial) in initial.iter().enumerate() {
        let signs =
            flows.iter().map(|flow| f64::from(i8::from(flow.to == Some(c)) - i8::from(flow.from == Some(c))));
        let flowed: f64 = signs.zip(&ledger.flows).map(|(sign, amount)| sign * amount).sum();
        let gap =
            initial + flowed + ledger.noise[c] + ledger.edited[c] - ledger.exited[c] - ledger.present[c];
        assert!(
            gap.abs() <= rounding * gross,
            "{}: compartment {c} is out by {gap:e} at t = {}",
            run.scenario().document.title,
            run.time()
        );
    }
}
