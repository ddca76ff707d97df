//! The solver's shortcuts give what its general paths do.

mod common;

use common::{assert_ledger_closes, gate, start};
use serde_json::{Value, json};

/// The densities after ten steps of a given length.
fn fields(mut scenario: Value, step: f64) -> Vec<f64> {
    scenario["time"] = json!({"end": 10.0 * step, "step": step});
    scenario["method"] = json!({"tolerance": 1e6});
    let mut run = start(&scenario).unwrap();
    let initial = run.totals();
    run.advance_to(run.end()).unwrap();
    assert_ledger_closes(&run, &initial);
    assert_eq!(run.simulation().statistics().solves, 0);
    run.fields().concat()
}

fn assert_near(ours: &[f64], theirs: &[f64], within: f64, what: &str) {
    let gap = ours.iter().zip(theirs).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    assert!(gap <= within, "{what}: {gap:e}");
}

/// A patch of people by a corner, which spreads over empty land to a border and a wall that feeds it.
fn patch(nodes: &[usize], periodic: &str, exponent: f64, factor: &str) -> Value {
    let mut domain = json!({"shape": "rectangle", "x": [0, 1], "y": [0, 1], "nodes": nodes});
    if nodes.len() == 3 {
        (domain["shape"], domain["z"]) = (json!("box"), json!([0, 1]));
    }
    domain["periodic"] = periodic.chars().map(String::from).collect();
    let across = if periodic.contains('x') { ["bottom", "top"] } else { ["left", "right"] };
    let diffusion: Vec<_> = (1..=nodes.len()).map(|axis| format!("0.02*{axis}*{factor}")).collect();
    json!({
        "version": 1,
        "domain": domain,
        "compartments": [{
            "name": "u",
            "initial": format!("max(1 - 20*((x - 0.1)^2 + (y - 0.1)^2), 0)*{}", if nodes.len() == 3 { "(z < 0.3)" } else { "1" }),
            "diffusion": diffusion,
            "exponent": exponent,
            "boundary": [{"on": across[0], "signorini": 0.6}, {"on": across[1], "where": "x + y > 1.5", "dirichlet": 0.5}],
        }],
        "flows": [{"to": "u", "rate": "u*(1 - u)"}],
    })
}

#[test]
fn sweeps_without_weights_agree_with_weighted_ones() {
    let shapes: [(&[usize], _); 9] = [
        (&[61, 45], ""),
        (&[61, 45], "x"),
        (&[26, 45], "y"),
        (&[2, 33], ""),
        (&[9, 33], "x"),
        (&[10, 33], ""),
        (&[27, 9, 11], ""),
        (&[27, 9, 11], "yz"),
        (&[27, 9, 11], "x"),
    ];
    for (nodes, periodic) in shapes {
        // A formula that names x is never taken to be uniform.
        let both =
            |exponent, step| ["1", "(x > -1)"].map(|q| fields(patch(nodes, periodic, exponent, q), step));
        for step in [0.002, 0.031] {
            let [ours, theirs] = both(1.0, step);
            assert_near(&ours, &theirs, 1e-13, &format!("{nodes:?} {periodic} {step}"));
        }
        // Weighted sweeps keep a step's first weights, so they agree only over one sweep with no flows.
        for exponent in [1.5, 2.0, 3.0] {
            let [ours, theirs] = ["1", "(x > -1)"].map(|q| {
                let mut scenario = patch(nodes, periodic, exponent, q);
                scenario["flows"] = json!([]);
                fields(scenario, 2e-4)
            });
            assert_near(&ours, &theirs, 1e-12, &format!("{nodes:?} {periodic} m = {exponent}"));
            let (long, mut short) =
                (patch(nodes, periodic, exponent, "1"), patch(nodes, periodic, exponent, "(x > -1)"));
            (short["time"], short["method"]) = (json!({"end": 0.2}), json!({"tolerance": 1e-5}));
            let mut converged = start(&short).unwrap();
            converged.advance_to(0.2).unwrap();
            assert_near(
                &fields(long, 0.02),
                &converged.fields().concat(),
                0.02,
                &format!("{nodes:?} {periodic} m = {exponent}, long"),
            );
        }
    }
}

#[test]
fn flows_that_skip_empty_ground_agree_with_those_that_cannot() {
    let scenario = |source: &str| {
        let mut scenario = gate(&[
            ("/domain/nodes", json!([150, 21])),
            ("/compartments/0/initial", json!("9*(abs(x - 0.5) + abs(y - 0.5) < 0.2)")),
            ("/compartments/1/initial", json!("(abs(x - 0.5) + abs(y - 0.5) < 0.1)")),
        ]);
        scenario["flows"].as_array_mut().unwrap().push(json!({"to": "S", "rate": source}));
        scenario
    };
    let [ours, theirs] = ["0.1*S", "0.1*S + (x < -1)"].map(|source| fields(scenario(source), 1e-4));
    assert!(ours.contains(&0.0));
    assert_near(&ours, &theirs, 1e-13, "no source");
    let fed = fields(scenario("cos(S)"), 1e-4);
    assert!((fed[0] - 1e-3).abs() < 1e-8, "{}", fed[0]);
}

#[test]
fn a_run_has_the_same_bits_wherever_its_clock_stops() {
    let scenario = gate(&[("/compartments/1/noise", json!({"sigma": 0.1}))]);
    let (mut plain, mut stopped) = (start(&scenario).unwrap(), start(&scenario).unwrap());
    plain.advance_to(3.0).unwrap();
    (1..=1000).for_each(|stop| stopped.advance_to(3.0 * f64::from(stop) / 1000.0).unwrap());
    assert!(plain.fields() == stopped.fields());
    assert_eq!(plain.simulation().statistics(), stopped.simulation().statistics());
}
