//! R0 and the front's speed, against closed forms and against runs.

mod common;

use common::*;
use serde_json::{Value, json};
use std::f64::consts::PI;

const LOSS: f64 = PI * PI / 100.0;

#[track_caller]
fn assert_r0(changes: Value, expected: f64) {
    assert_near(r0(&sir(changes)), expected, 1e-3);
}

fn with(mut changes: Value, pointer: &str, value: Value) -> Value {
    changes[pointer] = value;
    changes
}

fn seir() -> Value {
    json!({
        "/compartments/-": {"name": "E", "diffusion": 0.5},
        "/flows/0/to": "E",
        "/flows/-": {"from": "E", "to": "I", "rate": "0.4*E"},
    })
}

#[test]
fn constant_rates_with_each_boundary() {
    let border = |rules: Value| json!({"/compartments/1/boundary": rules});
    assert_r0(json!({}), 3.0);
    assert_r0(border(json!([{"on": "all", "dirichlet": 0}])), 0.6 / (0.2 + LOSS));
    assert_r0(border(json!([{"on": "all", "signorini": 0.1}])), 3.0);
    assert_r0(border(json!([{"on": "all", "signorini": 0}])), 0.6 / (0.2 + LOSS));
    assert_r0(border(json!([{"on": "all", "signorini": "x"}])), 0.6 / (0.2 + LOSS / 4.0));
    let reopened = json!([{"on": "all", "dirichlet": 0}, {"on": "left", "signorini": 1}]);
    assert_r0(border(reopened), 0.6 / (0.2 + LOSS / 4.0));
    // The Robin mode cos(k (x - 5)) has k tan(5 k) = h, so h = k = pi / 20.
    assert_r0(border(json!([{"on": "all", "flux": "-pi/20*I"}])), 0.6 / (0.2 + LOSS / 4.0));
    let no_recovery = with(border(json!([{"on": "all", "dirichlet": 0}])), "/parameters/gamma", json!(0));
    assert_r0(no_recovery, 0.6 / LOSS);
}

#[test]
fn a_walled_rectangle_has_a_product_of_sines() {
    let run = sir(json!({
        "/domain": {"shape": "rectangle", "x": [0, 10], "y": [0, 5], "nodes": [41, 41]},
        "/compartments/1/boundary": [{"on": "all", "dirichlet": 0}],
    }));
    assert_near(r0(&run), 0.6 / (0.2 + 5.0 * LOSS), 1e-3);
    let at = run.coordinates();
    for (node, value) in numbers(&ask(&run, "r0")["value"]["eigenfunction"]).iter().enumerate() {
        assert!((value - (PI * at[0][node] / 10.0).sin() * (PI * at[1][node] / 5.0).sin()).abs() < 1e-3);
    }
}

#[test]
fn patchy_rates_fall_from_the_best_ratio_to_the_ratio_of_means() {
    let patchy = |q: f64| {
        r0(&sir(json!({
            "/parameters": {"q": q, "beta": "2 + cos(pi*x/10)", "gamma": "1 - 0.5*cos(pi*x/10)"},
            "/compartments/0/initial": 1,
        })))
    };
    let numbers = [0.0, 1e-5, 0.1, 10.0, 1e5].map(patchy);
    assert_near(numbers[0], 6.0, 1e-3);
    assert_near(numbers[1], 6.0, 5e-3);
    assert_near(numbers[4], 2.0, 1e-3);
    assert!(numbers[1..].is_sorted_by(|a, b| a > b), "{numbers:?}");
}

#[test]
fn seir_counts_the_exposed_who_reach_a_wall() {
    assert_eq!(ask(&sir(seir()), "r0")["value"]["carriers"], json!(["E", "I"]));
    assert_r0(seir(), 3.0);
    let wall = json!([{"on": "all", "dirichlet": 0}]);
    let walled =
        with(with(seir(), "/compartments/1/boundary", wall.clone()), "/compartments/3/boundary", wall);
    assert_r0(walled, 0.6 / (0.2 + LOSS) * 0.4 / (0.4 + 0.5 * LOSS));
}

#[test]
fn vectors_reservoirs_and_relapse() {
    let model = |names: &[&str], flows: Value| {
        let compartment = |&name: &&str| json!({"name": name, "initial": if name.starts_with('S') { 2 } else { 0 }, "diffusion": 1});
        sir(json!({"/compartments": names.iter().map(compartment).collect::<Value>(), "/flows": flows}))
    };
    let vector = json!([
        {"from": "S", "to": "I", "rate": "0.3*S*V", "infection": true},
        {"from": "Sv", "to": "V", "rate": "0.1*Sv*I", "infection": true},
        {"from": "I", "to": "S", "rate": "0.2*I"},
        {"from": "V", "to": "Sv", "rate": "0.5*V"},
    ]);
    assert_near(r0(&model(&["S", "I", "Sv", "V"], vector)), (0.6 / 0.5 * 0.2 / 0.2_f64).sqrt(), 1e-3);
    let water = json!([
        {"from": "S", "to": "I", "rate": "0.3*S*W/(1 + W + R)", "infection": true},
        {"to": "W", "rate": "0.7*I"},
        {"from": "W", "rate": "2*W"},
        {"from": "I", "to": "R", "rate": "0.2*I"},
    ]);
    let water = model(&["S", "I", "R", "W"], water);
    assert_eq!(ask(&water, "r0")["value"]["carriers"], json!(["I", "W"]));
    assert_near(r0(&water), 0.6 / 0.2 * 0.7 / 2.0, 1e-3);
    let relapse = json!([
        {"from": "S", "to": "I", "rate": "0.3*S*max(0, I)", "infection": true},
        {"from": "I", "to": "L", "rate": "0.2*I"},
        {"from": "L", "to": "I", "rate": "0.3*L"},
        {"from": "L", "rate": "0.1*L"},
    ]);
    assert_near(r0(&model(&["S", "I", "L"], relapse)), 3.0 / (1.0 - 0.75), 1e-3);
}

#[test]
fn births_and_vaccination_set_the_disease_free_state() {
    let run = sir(json!({"/flows": [
        {"from": "S", "to": "I", "rate": "beta*S*I", "infection": true},
        {"from": "I", "to": "R", "rate": "gamma*I"},
        {"to": "S", "rate": 0.5},
        {"from": "S", "to": "R", "rate": "0.08*S"},
        {"from": "S", "rate": "0.02*S"},
    ]}));
    assert_near(r0(&run), 0.3 * 5.0 / 0.2, 1e-3);
    assert_eq!(ask(&run, "r0")["value"]["state"], "steady");
    let dwindling = sir(json!({"/flows/-": {"from": "S", "to": "R", "rate": "0.1*S"}}));
    assert_near(r0(&dwindling), 3.0, 1e-3);
    assert_eq!(ask(&dwindling, "r0")["value"]["state"], "initial");
}

#[test]
fn frequency_dependence_on_empty_ground_and_in_an_outbreak() {
    let rate = json!({"/flows/0/rate": "beta*S*I/(S + I + R)"});
    assert_r0(
        with(with(rate.clone(), "/compartments/0/initial", json!("x < 5")), "/parameters/q", json!(0)),
        1.5,
    );
    let mut run = sir(with(rate, "/compartments/1/initial", json!(0.5)));
    run.advance_to(5.0).unwrap();
    assert_near(number(&ask(&run, "effective")["value"]), 1.5 * run.totals()[0] / 25.0, 1e-3);
}

#[test]
fn paint_and_later_changes_count() {
    let brush = json!({"path": [[0], [10]], "radius": 1000, "parameter": "gamma", "value": 0.4});
    let mut run = sir(json!({"/events": [{"t": 1, "brush": brush, "set": {"beta": 0.5}}]}));
    assert_near(r0(&run), 3.0, 1e-3);
    run.advance_to(2.0).unwrap();
    assert_near(r0(&run), 2.5, 1e-3);
}

#[test]
fn runs_grow_and_die_on_either_side_of_the_threshold() {
    let patchy = json!({
        "/flows/1/rate": "gamma*(1 + 0.8*sin(x))*I",
        "/compartments/1/boundary": [{"on": "left", "signorini": 0}],
        "/time/end": 400,
    });
    for changes in [patchy, with(seir(), "/time/end", json!(400))] {
        let mut run = sir(changes);
        let threshold = number(&ask(&run, json!({"kind": "threshold", "name": "beta"}))["value"]);
        for factor in [0.99, 1.01] {
            run.reset().unwrap();
            run.set("beta", factor * threshold).unwrap();
            assert_near(r0(&run), factor, 1e-3);
            let [middle, last] =
                [200.0, 400.0].map(|time| run.advance_to(time).map(|()| run.totals()[1]).unwrap());
            assert_eq!(last > middle, factor > 1.0, "{middle} then {last}");
        }
    }
    let walled =
        sir(json!({"/compartments/1/boundary": [{"on": "all", "dirichlet": 0}], "/parameters/q": 3}));
    assert_near(number(&ask(&walled, json!({"kind": "threshold", "name": "q"}))["value"]), 0.4 / LOSS, 1e-3);
    assert!(ask(&sir(json!({})), json!({"kind": "threshold", "name": "q"}))["value"].is_null());
}

#[test]
fn a_number_that_does_not_apply_gives_way_to_its_reason() {
    for (changes, words) in [
        (json!({"/flows/0/infection": false}), "\"infection\": true"),
        (json!({"/flows/0/rate": "beta*exp(-t/50)*S*I"}), "depend on time"),
        (json!({"/compartments/1/exponent": 2}), "porous"),
        (json!({"/parameters/gamma": 0}), "never recover"),
        (json!({"/parameters/q": 0, "/flows/1/rate": "gamma*I*(x < 5)"}), "never recover"),
        (json!({"/flows/-": {"to": "I", "rate": "0.1*x*I"}}), "never recover"),
        (json!({"/flows/0/rate": "beta*S*I^2"}), "I^2"),
        (json!({"/flows/0/rate": "beta*S*sqrt(abs(I))"}), "no finite slope"),
        (json!({"/flows/-": {"to": "I", "rate": 0.01}}), "no disease-free state"),
        (json!({"/compartments/1/boundary": [{"on": "left", "dirichlet": 1}]}), "brings infection in"),
        (json!({"/parameters/beta": -1}), "negative"),
    ] {
        let found = ask(&sir(changes.clone()), "r0");
        assert!(
            found["reason"].as_str().is_some_and(|reason| reason.contains(words)),
            "{changes}: {}",
            found["reason"]
        );
    }
    assert_eq!(r0(&sir(json!({"/parameters/beta": 0}))), 0.0);
}

#[test]
fn fronts_approach_the_predicted_speed_from_below() {
    let wave = preset("invasion-wave", json!({}));
    assert_near(number(&ask(&wave, "predictedFront")["value"]["speed"]), 2.0 * (5.0 * 0.8_f64).sqrt(), 1e-9);
    let staged = preset("invasion-wave", with(seir(), "/time/end", json!(200)));
    for run in [wave, staged] {
        let [predicted, measured] =
            ["predictedFront", "measuredFront"].map(|kind| number(&ask(&run, kind)["value"]["speed"]));
        assert!((0.96..1.0).contains(&(measured / predicted)), "{measured} against {predicted}");
    }
}
