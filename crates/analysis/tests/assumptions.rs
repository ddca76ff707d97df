//! Where an analysis's assumptions fail, it gives a reason and no number.

mod common;

use common::*;
use epifield_analysis::{Member, front_speed};
use serde_json::json;

#[test]
fn a_front_that_linear_theory_misses_has_no_predicted_speed() {
    for (changes, words) in [
        (json!({"/compartments/1/diffusion": "2*I"}), "vanishes with the infected"),
        (json!({"/compartments/1/diffusion": "I^2/(1 + I)"}), "vanishes with the infected"),
        (json!({"/compartments/1/diffusion": "0.01 + 2*I"}), "rises with the infected"),
        (json!({"/compartments/1/diffusion": "0.01 + 2*R"}), "or the recovered"),
        (json!({"/flows/-": {"from": "R", "to": "I", "rate": "9*R*I", "infection": true}}), "grows faster"),
        (json!({"/domain/x": [0, 100], "/compartments/1/initial": "0.01*exp(-0.2*x)"}), "faint tail"),
        (json!({"/domain/x": [0, 100], "/compartments/1/initial": "0.01*(x < 5) + 1e-9"}), "faint tail"),
        (json!({"/compartments/1/exponent": 2}), "porous"),
        (json!({"/flows/0/rate": "beta*S*I*(1 + 10*I)"}), "grows faster"),
        (json!({"/flows/1/rate": "gamma*I + 0.3*I/(1 + 50*I)"}), "grows faster"),
        (json!({"/flows/0/rate": "beta*(1 + sin(t))*S*I"}), "depend on time"),
        (json!({"/flows/0/rate": "beta*(1 + 0.5*sin(x))*S*I"}), "place to place"),
        (json!({"/flows/-": {"from": "S", "to": "R", "rate": "0.1*S"}}), "dwindle"),
        (json!({"/flows/-": {"to": "S", "rate": "0.001*(1 - S)"}}), "far from their steady state"),
        (json!({"/flows/-": {"to": "S", "rate": "0.001*(0.1 - S)"}}), "far from their steady state"),
        (json!({"/compartments/1/noise": {"sigma": 0.5}}), "Noise"),
        (json!({"/parameters/beta": 0.1}), "No front"),
        (json!({"/parameters/q": 0}), "No front"),
    ] {
        let found = reason(&sir(changes.clone()), "predictedFront");
        assert!(found.contains(words), "{changes}: {found}");
    }
}

#[test]
fn a_pulled_front_keeps_its_speed() {
    for changes in [
        json!({}),
        json!({"/compartments/0/initial": 1, "/flows/-": {"to": "S", "rate": "2 - S"}}),
        json!({"/domain/x": [0, 100], "/compartments/1/initial": "0.01*exp(-x)"}),
        json!({"/compartments/1/diffusion": "q/(1 + I)"}),
        json!({"/flows/0/rate": "beta*S*I/(1 + 3*I)"}),
        json!({"/flows/0/rate": "2*beta*S*I/(S + I + R)"}),
        json!({"/compartments/0/initial": "2*(x > 1)", "/compartments/1/initial": "2*(x <= 1)"}),
    ] {
        let found = front_speed(&sir(changes.clone())).unwrap_or_else(|reason| panic!("{changes}: {reason}"));
        assert_near(found.speed, 2.0 * 0.4_f64.sqrt(), 1e-6);
    }
}

#[test]
fn one_equation_is_tried_up_to_its_capacity() {
    let fisher = |rate: &str| {
        mixed(&[("u", 1.0)], &[&format!("=> u: {rate}")], json!({"/compartments/0/diffusion": 1}))
    };
    assert_near(front_speed(&fisher("u*(1 - u/1000)")).unwrap().speed, 2.0, 1e-9);
    let pushed = fisher("u*(1 - u/1000)*(1 + 50*(u/1000)^2)");
    assert!(reason(&pushed, "predictedFront").contains("grows faster"));
}

#[test]
fn walls_along_a_narrow_strip_leave_no_predicted_speed() {
    let run = sir(json!({
        "/domain": {"shape": "rectangle", "x": [0, 100], "y": [0, 10], "nodes": [41, 11]},
        "/compartments/1/initial": "1e-3*(x < 5)",
        "/compartments/1/boundary": [{"on": "all", "dirichlet": 0}],
    }));
    assert!(reason(&run, "predictedFront").contains("through the sides"));
}

#[test]
fn a_front_is_measured_from_cases_that_an_event_brings() {
    let run = sir(json!({
        "/domain": {"shape": "interval", "x": [0, 100], "nodes": 401},
        "/time": {"end": 70},
        "/compartments/1/initial": 0,
        "/events": [{"t": 0, "introduce": {"at": [0], "count": 0.1, "to": "I"}}],
    }));
    assert_near(number(&ask(&run, "measuredFront")["value"]["speed"]), 2.0 * 0.4_f64.sqrt(), 0.1);
}

#[test]
fn an_outbreak_that_fades_has_no_measured_front() {
    let fading =
        json!({"/domain/x": [0, 100], "/parameters/beta": 0.09, "/compartments/1/initial": "0.1*(x < 2)"});
    assert!(!reason(&sir(fading), "measuredFront").is_empty());
    assert!(reason(&sir(json!({"/compartments/1/initial": 0})), "measuredFront").contains("Nobody"));
}

#[test]
fn r0_says_that_it_leaves_out_degenerate_diffusion() {
    let found = epifield_analysis::r0(&sir(json!({"/compartments/1/diffusion": "2*I"}))).unwrap();
    assert_near(found.r0, 3.0, 1e-3);
    assert!(found.note.to_string().contains("doesn't diffuse"));
}

#[test]
fn few_infected_have_died_out_only_if_they_will_not_last() {
    let died_out = |flows: &[&str], end: f64| {
        let run = mixed(&[("S", 0.999), ("I", 0.001), ("R", 0.0)], flows, json!({"/time/end": end}));
        Member::run(&run, 0, &[end]).unwrap().died_out.unwrap()
    };
    let outbreak = ["S => I: 1250*S*I", "I -> R: 73*I"];
    let with_births = |to| [&outbreak[..], &[to, "S ->: 0.02*S", "I ->: 0.02*I", "R ->: 0.02*R"]].concat();
    assert!(died_out(&outbreak, 1.0));
    // At the endemic level, and in the trough after the first wave.
    assert!(!died_out(&with_births("-> S: 0.02"), 200.0));
    assert!(!died_out(&with_births("-> S: 0.02"), 1.0));
    // Every newborn is immune.
    assert!(died_out(&with_births("-> R: 0.02"), 1.0));
    // A lockdown has just been lifted.
    assert!(!died_out(&["S => I: 3*((t < 1) + (t > 20))*S*I", "I -> R: I"], 20.5));
    // There is no R0, since cases are imported, but the infected hold their level.
    assert!(!died_out(&[&outbreak[..], &["-> I: 1e-4"]].concat(), 5.0));
}
