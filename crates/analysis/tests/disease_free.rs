//! The state that R0 is taken at, and the herd-immunity threshold, against closed forms.

mod common;

use common::*;
use epifield_analysis::{DiseaseFreeState, threshold};
use epifield_scenario::Run;
use serde_json::json;

const START: &[(&str, f64)] = &[("S", 0.999), ("I", 0.001), ("R", 0.0)];

#[track_caller]
fn assert_state(run: &Run, expected: f64, state: DiseaseFreeState, words: &str) {
    let found = epifield_analysis::r0(run).unwrap_or_else(|reason| panic!("{reason}"));
    assert_near(found.r0, expected, 2e-3);
    assert_eq!(found.state, state);
    assert!(found.note.to_string().contains(words), "{}", found.note);
}

#[test]
fn vaccination_at_birth_has_its_herd_immunity_threshold() {
    for incidence in ["S => I: 260*S*I", "S => I: 260*S*I/(S + I + R)"] {
        let flows = [
            incidence,
            "-> S: 0.02*(1 - p)",
            "-> R: 0.02*p",
            "I -> R: 52*I",
            "S ->: 0.02*S",
            "I ->: 0.02*I",
            "R ->: 0.02*R",
        ];
        for p in [0.0, 0.5, 0.99, 1.0] {
            let run = mixed(START, &flows, json!({"/parameters": {"p": {"value": p, "min": 0, "max": 1}}}));
            assert!((r0(&run) - 260.0 * (1.0 - p) / 52.02).abs() < 5e-3, "{p}: {}", r0(&run));
            let found = epifield_analysis::r0(&run).unwrap();
            assert_eq!(found.first_outbreak_grows, p > 0.8);
            assert_eq!(found.note.to_string().contains("first outbreak"), p > 0.8);
            assert_near(threshold(&run, "p").unwrap(), 1.0 - 52.02 / 260.0, 1e-3);
        }
    }
}

#[test]
fn vaccination_that_wanes_and_leaks() {
    let flows = ["S => I: 0.6*S*I", "R => I: 0.06*R*I", "I -> S: 0.2*I", "S -> R: v*S", "R -> S: 0.002*R"];
    let run = mixed(START, &flows, json!({"/parameters": {"v": {"value": 0.002, "min": 0, "max": 0.1}}}));
    assert_state(&run, 3.0 * 0.55, DiseaseFreeState::Steady, "steady state");
    assert_near(threshold(&run, "v").unwrap(), 0.002 * 2.0 / 0.7, 2e-3);
}

#[test]
fn everyone_ends_up_susceptible_where_immunity_is_lost() {
    let start = [("S", 0.2), ("I", 0.3), ("R", 0.5)];
    let run = mixed(&start, &["S => I: 0.6*S*I", "I -> R: 0.2*I", "R -> S: 1e-4*R"], json!({}));
    assert_state(&run, 3.0, DiseaseFreeState::Steady, "steady state");
    let lasting = mixed(&start, &["S => I: 0.6*S*I", "I -> R: 0.2*I"], json!({}));
    assert_state(&lasting, 0.6, DiseaseFreeState::Initial, "nothing replaces");
}

#[test]
fn a_logistic_population_reaches_its_capacity_from_a_few() {
    let flows = ["S => I: 0.1*S*I", "I ->: 0.5*I", "-> S: 0.03*S", "S ->: 0.003*S*(S + I)"];
    for few in [1e-6, 0.5, 300.0] {
        assert_state(
            &mixed(&[("S", few), ("I", 1e-9)], &flows, json!({})),
            2.0,
            DiseaseFreeState::Steady,
            "steady",
        );
    }
}

#[test]
fn a_growing_population_has_an_r0_only_if_shares_decide() {
    let with = |incidence| mixed(START, &[incidence, "I -> R: 0.2*I", "-> S: 0.01*(S + I + R)"], json!({}));
    assert_near(r0(&with("S => I: 0.6*S*I/(S + I + R)")), 3.0, 1e-3);
    assert_near(r0(&with("S => I: 0.6*(1 + cos(t))*S*I/(S + I + R)")), 3.0, 1e-3);
    assert!(reason(&with("S => I: 0.6*S*I"), "r0").contains("not seen to settle"));
}

#[test]
fn the_susceptible_of_sis_level_out_however_slowly_they_move() {
    // Deng and Wu (2016): R0 is taken at the mean of S + I.
    for q in [1.0, 1e-2, 1e-4] {
        let changes = json!({
            "/domain/nodes": 51,
            "/compartments/0/initial": "0.7 + 0.6*cos(pi*x)",
            "/compartments/0/diffusion": q,
            "/compartments/1/diffusion": 1e-3,
        });
        let run = mixed(&[("S", 0.0), ("I", 0.3)], &["S => I: 0.8*S*I", "I -> S: I"], changes);
        assert_state(&run, 0.8, DiseaseFreeState::Steady, "steady state");
    }
}

#[test]
fn one_outbreak_meets_the_towns_as_they_are_unless_they_disperse_first() {
    let towns = |q: f64| {
        let changes = json!({"/compartments/0/initial": "1 + 0.9*cos(pi*x)", "/compartments/0/diffusion": q, "/domain/nodes": 51});
        mixed(START, &["S => I: 0.8*S*I", "I -> R: I"], changes)
    };
    assert_state(&towns(1e-4), 0.8 * 1.9, DiseaseFreeState::Initial, "nothing replaces");
    assert_state(&towns(10.0), 0.8, DiseaseFreeState::Steady, "spread out");
}
