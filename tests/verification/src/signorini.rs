//! Complementarity, the paper's example, and Uzawa's overshoot.

use crate::check::Check;
use crate::harness::{case, finish, interval, largest, preset, start, watch, with};
use serde_json::{Value, json};

/// The worst violation of u <= g, multiplier >= 0 and (g - u) multiplier = 0, over all border nodes and
/// steps, and whether the border was ever partly open.
fn complementarity(what: &str, scenario: &Value) -> Check {
    let (mut run, mut worst, mut mixed, mut exited) = (start(scenario), 0.0_f64, false, 0.0);
    while !run.advance_toward(run.end()).unwrap() {
        let (border, u) = (run.border(1), &run.fields()[1]);
        let violations = border
            .iter()
            .flat_map(|at| [u[at.node] - at.level, -at.outflow, (at.level - u[at.node]).abs() * at.outflow]);
        worst = worst.max(largest(violations)).max(exited - run.exited());
        mixed |= border.iter().any(|at| at.outflow > 0.0) && border.iter().any(|at| at.outflow == 0.0);
        exited = run.exited();
    }
    assert!(mixed, "{what}: the border was never partly open");
    Check::at_most(format!("Complementarity at every border node and step: {what}"), worst, 1e-12)
}

pub fn checks() -> Vec<Check> {
    let gate = with(&case("signorini-gate"), json!({"domain": {"nodes": [33, 33]}}));
    let everywhere = json!({"compartments": {"1": {"boundary": [{"on": "all", "signorini": "g*(1 + x*y + 0.5*sin(t))"}]}}});
    let split = json!({"method": {"scheme": "split-euler"}});
    let paper = preset("signorini-paper");
    let uzawa = |penalty: f64| {
        finish(&with(
            &paper,
            json!({"time": {"end": 30}, "method": {"contact": {"solver": "uzawa", "penalty": penalty, "tolerance": 1e-4}}}),
        ))
    };
    let susceptible = |scenario: &Value| finish(&with(scenario, json!({"time": {"end": 5}}))).totals()[0];
    let workload: Value =
        serde_json::from_str(include_str!("../../../bench/workloads/reference.json")).unwrap();
    let workload = finish(&workload).totals();
    // A source of 1 with g = 1 at x = 0: shut until t = 1, then an outflow that tends to 1.
    let fed = json!([{"name": "u", "diffusion": 1, "boundary": [{"on": "left", "signorini": 1}]}]);
    let exits = watch(&interval(41, 10.0, fed, json!([{"to": "u", "rate": 1}])), 100, |run| run.exited());
    vec![
        complementarity("`auto`, gate", &gate),
        complementarity(
            "`auto`, fast diffusion",
            &with(
                &gate,
                json!({"parameters": {"q": 0.3}, "compartments": {"1": {"boundary": {"0": {"signorini": "g*(1 + 2*y)"}}}}}),
            ),
        ),
        complementarity("`auto`, all sides, moving threshold", &with(&gate, everywhere.clone())),
        complementarity("`split-euler`, gate", &with(&gate, split.clone())),
        complementarity("`split-euler`, all sides", &with(&with(&gate, everywhere), split)),
        complementarity(
            "`auto`, a face of a box",
            &with(&preset("signorini-box"), json!({"domain": {"nodes": 11}})),
        ),
        Check::at_most("A steady source: exits while the border is below its threshold", exits[9].abs(), 0.0),
        Check::near("A steady source: exits by t = 10, which are 9 - 1/3", exits[100], 9.0 - 1.0 / 3.0, 1e-3),
        Check::near(
            "The paper's example: people left at day 1,000",
            finish(&paper).totals().iter().sum(),
            2.81,
            0.005,
        ),
        Check::near("The paper's example: S at day 5", susceptible(&paper), 0.001, 0.0005),
        Check::near(
            "The same by frequency: S at day 5",
            susceptible(&preset("signorini-frequency")),
            4.05,
            0.005,
        ),
        Check::near(
            "Uzawa, r = 0.001: overshoot",
            uzawa(0.001).simulation().statistics().overshoot,
            0.36,
            0.01,
        ),
        Check::near("Uzawa, r = 0.001: people left", uzawa(0.001).totals().iter().sum(), 2.62, 0.01),
        Check::at_most("Uzawa, r = 1: overshoot", uzawa(1.0).simulation().statistics().overshoot, 0.002),
        Check::near("Reference workload: I, against scikit-fem and FreeFEM", workload[1], 0.133082, 2e-6),
        Check::near("Reference workload: R, against scikit-fem and FreeFEM", workload[2], 2.67354, 2e-5),
    ]
}
