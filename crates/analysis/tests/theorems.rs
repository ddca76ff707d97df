//! The papers' theorems, and the studies of accuracy.

mod common;

use common::*;
use serde_json::json;

#[test]
fn stochastic_verdicts_follow_the_structure() {
    let theorems = |changes| ask(&preset("stochastic-extinction", changes), "theorems")["stochastic"].take();
    let noisy = theorems(json!({}));
    assert_eq!(noisy["verdict"], "diesOut");
    assert_near(number(&noisy["theorems"][3]["value"]), 0.7 - 0.5 - 0.32, 1e-9);
    assert_eq!(theorems(json!({"/parameters/sigma2": 0.5}))["verdict"], "persists");
    assert_eq!(theorems(json!({"/flows/2/rate": "I*alpha*(1 - I/(I + S))"}))["verdict"], "diesOut");
    assert_eq!(theorems(json!({"/parameters/alpha": "1.4*x"}))["verdict"], "undecided");
    assert!(theorems(json!({"/flows/2/rate": "alpha*S*I"})).is_null());
    assert!(theorems(json!({"/compartments/1/boundary": [{"on": "left", "dirichlet": 0}]})).is_null());
    // Orthonormal modes on a length of 2 give v a mean of half the sum of the variances.
    let modes =
        theorems(json!({"/domain/x": [0, 2], "/compartments/1/noise": {"modes": 3, "variance": "0.1*kx"}}));
    assert_near(number(&modes["theorems"][0]["value"]), 0.2 - 0.15 / 2.0, 1e-9);
    assert!(modes["theorems"][2]["unmet"].is_string());
}

#[test]
fn different_starts_end_below_the_population_bound_and_on_a_cycle() {
    let run = preset("porous-seasonal", json!({"/domain/nodes": 51}));
    let theorems = ask(&run, "theorems");
    assert_eq!(theorems["period"], 1.0);
    // b = 1.5 - 0.5, k = 1, and the source's mean peaks at 8 * 2 / 10.
    assert_near(number(&theorems["population"]["density"]), 0.5 + (0.25 + 1.6_f64).sqrt(), 2e-3);
    for factor in [0.1, 50.0] {
        let totals = ask(&run, json!({"kind": "trajectory", "factors": [factor, 1, 1, 1]}))["totals"].take();
        let population = |row: usize| (0..4).map(|c| number(&totals[c][row])).sum::<f64>();
        let bound = number(&theorems["population"]["total"]);
        assert_eq!(population(0) > bound, factor > 1.0);
        assert!((300..=400).all(|row| population(row) < bound));
    }
    let distances = numbers(&ask(&run, "periods")["value"]["distances"]);
    assert!(distances[15] < 1e-2 * distances[0], "{distances:?}");
    assert!(ask(&sir(json!({})), "theorems")["population"].is_null());
}

#[test]
fn periods_are_found_from_the_flows() {
    let period = |rate: &str| ask(&sir(json!({"/flows/0/rate": rate})), "theorems")["period"].as_f64();
    assert_near(period("beta*S*I*(2 + sin(t))").unwrap(), std::f64::consts::TAU, 1e-7);
    assert_eq!(period("beta*S*I*(mod(t, 7) < 5)"), Some(7.0));
    assert_eq!(period("beta*S*I*(t > 10)"), None);
    assert_eq!(period("beta*S*I*exp(-t/50)*sin(t)^2"), None);
}

#[test]
fn the_refinement_study_matches_an_independent_solver() {
    let study = ask(&preset("semilinear-test", json!({})), "refinement")["value"].take();
    let independent = [[0.00478, 0.00524, 0.00834], [0.00232, 0.00257, 0.00407], [0.00114, 0.00127, 0.00201]];
    for (level, expected) in independent.iter().enumerate() {
        numbers(&study["levels"][level]["errors"])
            .iter()
            .zip(expected)
            .for_each(|(&a, &b)| assert_near(a, b, 0.01));
        assert!(study["levels"][level]["paper"].is_array());
    }
    assert_near(number(&study["orders"][1]), 1.0, 0.05);
    let other = preset("semilinear-test", json!({"/method/scheme": "crank-nicolson", "/time/end": 2}));
    let study = ask(&other, "refinement")["value"].take();
    assert_near(number(&study["orders"][1]), 2.0, 0.05);
    assert!(study["levels"][0]["paper"].is_null());
}

#[test]
fn the_contact_study_takes_as_many_passes_as_the_solver() {
    // The run is one step long, so the solver's own Uzawa meets the very problem that is studied.
    let contact = json!({"solver": "uzawa", "penalty": 0.3, "tolerance": 1e-7});
    let changes = json!({"/time/end": 0.05, "/compartments/1/initial": "4*y", "/method/contact": contact});
    let mut run = preset("signorini-paper", changes);
    let study = ask(&run, json!({"kind": "contact", "penalty": 0.3, "tolerance": 1e-7}))["value"].take();
    run.advance_to(0.05).unwrap();
    assert_eq!(study["stopsAt"], run.simulation().statistics().contact_iterations);
    assert!(number(&study["activeSetPasses"]) < number(&study["stopsAt"]));
    assert!(*numbers(&study["errors"]).last().unwrap() < 1e-8);
}

#[test]
fn checking_tells_a_coarse_run_from_a_fine_one() {
    let shift =
        |nodes| number(&ask(&preset("invasion-wave", json!({"/domain/nodes": nodes})), "check")["shift"]);
    let (coarse, fine) = (shift(41), shift(801));
    assert!(coarse > 0.05 && fine < 0.02, "{coarse} and {fine}");
}

#[test]
fn the_check_refines_a_mesh_that_leaves_its_nodes_unsaid() {
    let run = sir(json!({"/domain": {"shape": "disc", "radius": 10}, "/time/end": 1e-3, "/time/step": 1e-3}));
    let nodes = numbers(&ask(&run, "check")["nodes"]);
    assert_near(nodes[1] / nodes[0], 2.25, 0.1);
}
