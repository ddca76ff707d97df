//! The largest error of any total at any time, as a share of the population, on problems that are hard
//! for step control. The reference is a closed form, or the same run with a tolerance 30 times tighter.

use crate::check::Check;
use crate::harness::{case, distance, interval, largest, lowest_density, watch, with};
use epifield_scenario::Run;
use serde_json::{Value, json};

fn totals(run: &mut Run) -> Vec<f64> {
    assert!(lowest_density(run) >= 0.0);
    [run.totals(), vec![run.exited()]].concat()
}

fn compare(what: &str, scenario: &Value, reference: &[Vec<f64>]) -> Check {
    let population = largest(reference.iter().map(|row| row[..row.len() - 1].iter().sum()));
    let error = largest(watch(scenario, 97, totals).iter().zip(reference).map(|(a, b)| distance(a, b)));
    Check::at_most(what, error / population, 1e-3)
}

fn converged(what: &str, scenario: Value) -> Check {
    compare(what, &scenario, &watch(&with(&scenario, json!({"method": {"tolerance": 3e-5}})), 97, totals))
}

fn exact(what: &str, scenario: Value, total: impl Fn(f64) -> f64) -> Check {
    let end = scenario["time"]["end"].as_f64().unwrap();
    compare(
        what,
        &scenario,
        &(0..=97).map(|k| vec![total(end * f64::from(k) / 97.0), 0.0]).collect::<Vec<_>>(),
    )
}

pub fn checks() -> Vec<Check> {
    let gate = with(&case("signorini-gate"), json!({"domain": {"nodes": [9, 9]}, "time": {"step": null}}));
    let varied = |parameters| with(&gate, json!({"parameters": parameters}));
    let flow = |from: &str, to: &str, rate: &str| json!({"from": from, "to": to, "rate": rate});
    let front = json!([{"name": "S", "initial": "1 - 0.5*(x < 0.02)", "diffusion": 2e-5}, {"name": "I", "initial": "0.5*(x < 0.02)", "diffusion": 2e-5}]);
    let pair = json!([{"name": "A", "initial": "exp(-50*x^2)", "diffusion": 0.1}, {"name": "B", "diffusion": 0.001}]);
    let lone = |initial: f64, end, key: &str, rate: &str| {
        interval(3, end, json!([{"name": "u", "initial": initial}]), json!([{key: "u", "rate": rate}]))
    };
    vec![
        converged("Infection 1e6 times the usual", varied(json!({"beta": 1e5}))),
        converged("Recovery 1e5 times the usual", varied(json!({"gamma": 1e4}))),
        converged("Diffusion 1e8 times the usual", varied(json!({"q": 2e6}))),
        converged("No diffusion, threshold 0", varied(json!({"q": 0, "g": 0}))),
        converged(
            "A seed of 1e-9",
            with(&gate, json!({"compartments": {"1": {"initial": "1e-9*x"}}, "time": {"end": 40}})),
        ),
        converged(
            "A stiff reaction fed by diffusion",
            with(
                &varied(json!({"beta": 1e4, "gamma": 0.01})),
                json!({"compartments": {"0": {"initial": "9*(x < 0.5)"}, "1": {"initial": "x > 0.5", "diffusion": 0}}, "time": {"end": 5}}),
            ),
        ),
        converged(
            "Stiff SIS",
            with(&varied(json!({"beta": 2e3, "gamma": 1e4})), json!({"flows": {"1": {"to": "S"}}})),
        ),
        converged(
            "Stiff exchange",
            interval(21, 5.0, pair, json!([flow("A", "B", "1e6*(A - 2*B)"), {"from": "B", "rate": "x*B"}])),
        ),
        converged(
            "An endemic front, 200 widths long",
            interval(301, 120.0, front, json!([flow("S", "I", "2*S*I"), flow("I", "S", "I")])),
        ),
        exact("Stiff logistic growth", lone(2.0, 10.0, "to", "1e5*u*(1 - u/(2 + sin(t)))"), |t| {
            2.0 + t.sin()
        }),
        exact("Decay much faster than the longest step", lone(1.0, 100.0, "from", "3*u"), |t| {
            (-3.0 * t).exp()
        }),
        exact(
            "A pulse of 0.001 in a run of 100",
            lone(1.0, 100.0, "to", "1000*(abs(t - 51.3) < 0.0005)"),
            |t| if t > 51.3 { 2.0 } else { 1.0 },
        ),
        exact("A source into an empty domain", lone(0.0, 6.0, "to", "sin(t)"), |t| 1.0 - t.cos()),
    ]
}
