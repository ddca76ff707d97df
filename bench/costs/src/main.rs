//! What a step costs natively: against the grid's size, plain Rust, a bare stencil sweep, and itself once
//! the densities have decayed.

mod cholesky;
mod paths;
mod plain;

use epifield_scenario::{Run, Scenario};
use serde_json::{Value, json};
use std::time::Instant;

fn report(what: &str, measured: &str, target: &str) {
    println!("    {what:58} {measured:34} {}{target}", if target.is_empty() { "" } else { "target: " });
}

/// The reference workload with `side` nodes a side, and the values at these JSON pointers replaced.
fn workload(side: usize, changes: &[(&str, Value)]) -> Run {
    let mut scenario: Value = serde_json::from_str(include_str!("../../workloads/reference.json")).unwrap();
    scenario["domain"]["nodes"] = json!([side, side]);
    changes.iter().for_each(|(pointer, value)| *scenario.pointer_mut(pointer).unwrap() = value.clone());
    Run::new(&Scenario::parse(scenario.to_string()).unwrap()).unwrap()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median seconds of `count` calls.
fn seconds(count: usize, mut work: impl FnMut()) -> f64 {
    let mut time = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    median((0..count).map(&mut time).collect())
}

fn step_seconds(run: &mut Run, count: usize) -> f64 {
    seconds(count, || _ = run.advance_toward(f64::MAX).unwrap())
}

fn growth() {
    let mut first = None;
    for side in [129, 257, 513, 1025] {
        let (nodes, step) = ((side * side) as f64, step_seconds(&mut workload(side, &[]), 120));
        let unit = step / (nodes * nodes.ln());
        let mut fields = plain::Fields::new(side);
        let sweep = seconds(120, || fields.sweep());
        let measured = format!("{:.2} ms, {:.0} sweeps", 1e3 * step, step / sweep);
        report(&format!("A step at {side} x {side}"), &measured, "");
        report(
            "  over N log N, against 129 x 129",
            &format!("{:.2}", unit / *first.get_or_insert(unit)),
            "1",
        );
    }
}

fn formulas() {
    let still = [("/parameters/q", json!(0)), ("/compartments/1/boundary", json!([]))];
    let (mut run, mut fields) = (workload(257, &still), plain::Fields::new(257));
    let (typed, written) = (step_seconds(&mut run, 200), seconds(200, || fields.react(0.7, 0.1, 0.05)));
    for (total, expected) in run.totals().iter().zip(fields.totals) {
        assert!((total - expected).abs() < 1e-9, "{total} against {expected}");
    }
    report("Typed SIR flows, against the same in Rust", &format!("{:.2}", typed / written), "2");
}

fn decay() {
    // S and I pass below the smallest normal number before day 1,000.
    let changes = [("/parameters/gamma", json!(1)), ("/time", json!({"end": 1000, "step": 0.1}))];
    let mut run = workload(129, &changes);
    // Its steps alternate with a new run's, so that a change in the machine's speed cancels.
    let mut period = |_| {
        let mut young = workload(129, &changes);
        median((0..200).map(|_| step_seconds(&mut run, 1) / step_seconds(&mut young, 1)).collect())
    };
    let slowest = (0..50).map(&mut period).fold(0.0, f64::max);
    assert_eq!(run.totals()[1], 0.0);
    report("The slowest 20 days of 1,000, against the first", &format!("{slowest:.2}"), "1");
}

fn main() {
    growth();
    formulas();
    decay();
    paths::gains();
    cholesky::against_faer();
}
