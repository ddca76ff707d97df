//! Builds scenarios as JSON, runs them, and measures the results.

use epifield_scenario::format::Value as Formula;
use epifield_scenario::interactive::Readout;
use epifield_scenario::preset_text;
use epifield_scenario::{Run, Scenario};
use serde_json::{Value, json};

pub const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../cases");

pub fn case(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(format!("{CASES}/{name}.json")).unwrap()).unwrap()
}

pub fn preset(name: &str) -> Value {
    serde_json::from_str(preset_text(name).unwrap()).unwrap()
}

/// A scenario on [0, 1].
pub fn interval(nodes: usize, end: f64, compartments: Value, flows: Value) -> Value {
    let domain = json!({"shape": "interval", "x": [0, 1], "nodes": [nodes]});
    json!({"version": 1, "domain": domain, "compartments": compartments, "flows": flows, "time": {"end": end}})
}

/// `scenario` with `changes` merged in. A null removes a key, and an object's keys index a list.
pub fn with(scenario: &Value, changes: Value) -> Value {
    let (Value::Object(changes), true) = (&changes, scenario.is_object() || scenario.is_array()) else {
        return changes;
    };
    let mut merged = scenario.clone();
    for (key, change) in changes.clone() {
        match &mut merged {
            Value::Array(list) => {
                let item = &mut list[key.parse::<usize>().unwrap()];
                *item = with(item, change);
            }
            Value::Object(object) if change.is_null() => drop(object.remove(&key)),
            _ => merged[&key] = with(&merged[&key], change),
        }
    }
    merged
}

pub fn start(scenario: &Value) -> Run {
    Scenario::parse(scenario.to_string())
        .and_then(|scenario| Run::new(&scenario))
        .unwrap_or_else(|error| panic!("{error}"))
}

pub fn finish(scenario: &Value) -> Run {
    let mut run = start(scenario);
    run.advance_to(run.end()).unwrap();
    run
}

/// `observe` at t = 0 and after each of `count` equal parts of the run.
pub fn watch<T>(scenario: &Value, count: usize, mut observe: impl FnMut(&mut Run) -> T) -> Vec<T> {
    let mut run = start(scenario);
    let at = |k| {
        run.advance_to(run.end() * k as f64 / count as f64).unwrap();
        observe(&mut run)
    };
    (0..=count).map(at).collect()
}

pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().max_by(f64::total_cmp).unwrap()
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    largest(a.iter().zip(b).map(|(a, b)| (a - b).abs()))
}

pub fn lowest_density(run: &Run) -> f64 {
    -largest(run.fields().concat().iter().map(|u| 0.0 - u))
}

/// The largest value of a formula over the nodes.
pub fn peak(run: &Run, formula: &str) -> f64 {
    let fields = run.simulation().fields();
    largest(Readout::new(run, &Formula::Formula(formula.into()), "").unwrap().evaluate(run, &fields))
}

/// The least-squares slope of y against x.
pub fn slope(points: &[(f64, f64)]) -> f64 {
    let mean = |of: &dyn Fn(f64, f64) -> f64| {
        points.iter().map(|&(x, y)| of(x, y)).sum::<f64>() / points.len() as f64
    };
    let (mx, my) = (mean(&|x, _| x), mean(&|_, y| y));
    mean(&|x, y| (x - mx) * (y - my)) / mean(&|x, _| (x - mx) * (x - mx))
}

/// The order at which `error` falls as a mesh or a step is divided by each of `refinements`.
pub fn order(refinements: &[usize], error: impl Fn(usize) -> f64) -> f64 {
    -slope(&refinements.iter().map(|&n| ((n as f64).ln(), error(n).ln())).collect::<Vec<_>>())
}
