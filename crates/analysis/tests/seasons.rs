//! R0 where the rates repeat in time, against closed forms and an independent Floquet multiplier.

mod common;

use common::*;
use epifield_analysis::{DiseaseFreeState, threshold};
use serde_json::json;
use std::f64::consts::{PI, TAU};

const START: &[(&str, f64)] = &[("S", 1.0), ("I", 1e-9)];

/// The divisor r for which u' = matrix(t, r) u has a Floquet multiplier of 1, by Runge-Kutta and bisection.
fn floquet(period: f64, matrix: impl Fn(f64, f64) -> [[f64; 2]; 2]) -> f64 {
    const STEPS: u32 = 14_600;
    let dt = period / f64::from(STEPS);
    let grows = |r: f64| {
        let (mut u, mut log_size) = ([1.0, 1.0], 0.0);
        for _ in 0..12 {
            log_size = 0.0;
            for step in 0..STEPS {
                let m = matrix((f64::from(step) + 0.5) * dt, r);
                let stage =
                    |v: [f64; 2], h: f64| [0, 1].map(|k| u[k] + h * (m[k][0] * v[0] + m[k][1] * v[1]));
                let next = [4.0, 3.0, 2.0, 1.0].into_iter().fold(u, |v, k| stage(v, dt / k));
                u = next.map(|u| u / (next[0] + next[1]));
                log_size += (next[0] + next[1]).ln();
            }
        }
        log_size > 0.0
    };
    let halve = |[low, high]: [f64; 2], _| match (low * high).sqrt() {
        middle if grows(middle) => [middle, high],
        middle => [low, middle],
    };
    (0..20).fold([0.05, 50.0], halve)[0]
}

#[test]
fn one_carrier_has_the_ratio_of_the_mean_rates() {
    for (infection, recovery, expected, period) in [
        ("0.6*(1 + cos(2*pi*t/365))", "0.2", 3.0, 365.0),
        ("0.6", "0.2*(1 + 0.9*sin(t))", 3.0, TAU),
        ("0.7*(mod(t, 7) < 5)", "0.2", 2.5, 7.0),
        ("0.6*(sin(2*pi*t/365) > 0.5)", "0.1 + 0.2*(mod(t, 365) > 182.5)", 1.0, 365.0),
        ("73*(abs(mod(t, 365) - 100.3) < 0.5)", "0.1", 2.0, 365.0),
        ("73*exp(-pi*(mod(t, 365) - 100.3)^2)", "0.1", 2.0, 365.0),
        ("0.6*(1 + 0.5*cos(2*pi*t/7))*(1 + 0.5*cos(2*pi*t/364))", "0.2", 3.0, 364.0),
        ("1250*(1 + 0.3*cos(2*pi*t))", "73", 1250.0 / 73.0, 1.0),
    ] {
        let flows = [format!("S => I: ({infection})*S*I"), format!("I -> S: ({recovery})*I")];
        let found = epifield_analysis::r0(&mixed(START, &[&flows[0], &flows[1]], json!({})));
        let found = found.unwrap_or_else(|reason| panic!("{infection}: {reason}"));
        assert!((found.r0 / expected - 1.0).abs() < 2e-3, "{infection}: {}", found.r0);
        assert_near(found.period.unwrap(), period, 1e-12);
        assert!(found.note.to_string().contains("whole periods"));
    }
}

#[test]
fn a_latent_stage_makes_the_seasons_matter() {
    let start = [("S", 1.0), ("E", 0.0), ("I", 1e-9)];
    type Season = fn(f64) -> f64;
    let forcings: [(&str, Season); 2] = [
        ("1 + 0.8*cos(2*pi*t/365)", |t| 1.0 + 0.8 * (TAU * t / 365.0).cos()),
        ("3*(mod(t, 365) < 120)", |t| if t < 120.0 { 3.0 } else { 0.0 }),
    ];
    for (formula, season) in forcings {
        let infection = format!("S => E: 0.3*({formula})*S*I");
        let run = mixed(&start, &[&infection, "E -> I: 0.1*E", "I -> S: 0.2*I"], json!({}));
        let expected = floquet(365.0, |t, r| [[-0.1, 0.3 * season(t) / r], [0.1, -0.2]]);
        assert!(expected < 0.95 * 1.5);
        assert_near(r0(&run), expected, 2e-3);
    }
}

#[test]
fn mosquitoes_with_seasonal_births_deaths_and_bites() {
    let start = [("S", 1.0), ("I", 1e-9), ("M", 0.01), ("V", 0.0)];
    let w = TAU / 365.0;
    // These births keep M at 5 (1 + 0.7 sin wt) against these deaths.
    let flows = [
        "S => I: 0.1*(1 + 0.5*cos(w*t))*S*V",
        "I -> S: 0.14*I",
        "-> M: 3.5*w*cos(w*t) + 0.5*(1 + 0.6*cos(w*t + 1))*(1 + 0.7*sin(w*t))",
        "M => V: 0.06*M*I",
        "M ->: 0.1*(1 + 0.6*cos(w*t + 1))*M",
        "V ->: 0.1*(1 + 0.6*cos(w*t + 1))*V",
    ];
    let expected = floquet(365.0, |t, r| {
        let (bites, mosquitoes) = (1.0 + 0.5 * (w * t).cos(), 5.0 * (1.0 + 0.7 * (w * t).sin()));
        [[-0.14, 0.1 * bites / r], [0.06 * mosquitoes / r, -0.1 * (1.0 + 0.6 * (w * t + 1.0).cos())]]
    });
    let found = epifield_analysis::r0(&mixed(&start, &flows, json!({"/parameters": {"w": w}}))).unwrap();
    assert_near(found.r0, expected, 2e-3);
    assert_eq!(found.state, DiseaseFreeState::Periodic);
    assert!(found.note.to_string().contains("periodic state"));
}

#[test]
fn many_nodes_give_the_well_mixed_number_if_the_rates_are_uniform() {
    let with = |births: &str, changes| {
        let births = format!("-> M: {births}*(1 + 0.9*cos(2*pi*t/365))");
        let flows =
            ["S => I: 0.1*S*V", "I -> S: 0.14*I", &births, "M => V: 0.06*M*I", "M ->: 0.1*M", "V ->: 0.1*V"];
        r0(&mixed(&[("S", 1.0), ("I", 0.0), ("M", 1.0), ("V", 0.0)], &flows, changes))
    };
    let uneven = json!({
        "/domain/nodes": 3001,
        "/compartments/0/initial": "1 + 0.9*cos(pi*x)",
        "/compartments/0/diffusion": 0.01,
        "/compartments/2/diffusion": 0.01,
    });
    let expected = with("0.5", json!({}));
    assert_near(with("0.5", uneven.clone()), expected, 1e-4);
    // A mention of x makes it use every node, with longer steps.
    assert_near(with("0.5*(x < 2)", uneven), expected, 3e-3);
}

#[test]
fn yearly_campaigns_count_by_the_mean_of_the_susceptible() {
    // With S' = 1 - S - v S in the first tenth of each year and S' = 1 - S after it, S is two exponentials.
    let flows = ["S => I: 100*S*I", "I ->: 50*I", "-> S: 1", "S ->: S", "S ->: v*S*(mod(t, 1) < 0.1)"];
    let mean = |v: f64| {
        let (level, a, b) = (1.0 / (1.0 + v), (-0.1 * (1.0 + v)).exp(), (-0.9_f64).exp());
        let first = (1.0 - b + b * level * (1.0 - a)) / (1.0 - a * b);
        let lowest = level + (first - level) * a;
        0.1 * level + (first - lowest) * level + 0.9 - (first - lowest)
    };
    let run = mixed(START, &flows, json!({"/parameters": {"v": {"value": 5, "min": 0, "max": 50}}}));
    assert_near(r0(&run), 2.0 * mean(5.0), 2e-3);
    assert_near(mean(threshold(&run, "v").unwrap()), 0.5, 2e-3);
}

#[test]
fn walls_and_seasonal_movement_add_their_mean_loss() {
    let run = sir(json!({
        "/flows/0/rate": "beta*(1 + 0.8*sin(2*pi*t/30))*S*I",
        "/compartments/1/diffusion": "q*(1 + 0.5*cos(2*pi*t/30))",
        "/compartments/1/boundary": [{"on": "all", "dirichlet": 0}],
    }));
    assert_near(r0(&run), 0.6 / (0.2 + PI * PI / 100.0), 2e-3);
}

#[test]
fn a_moving_season_grows_and_dies_on_either_side_of_the_threshold() {
    let mut run = sir(json!({
        "/flows/0/rate": "beta*(1 + cos(2*pi*t/40)*cos(pi*x/10))*S*I",
        "/compartments/1/initial": 1e-12,
        "/method": {"tolerance": 1e-5},
        "/time/end": 400,
    }));
    let critical = threshold(&run, "beta").unwrap();
    assert!(critical < 0.095, "{critical}");
    for factor in [0.99, 1.01] {
        run.reset().unwrap();
        run.set("beta", factor * critical).unwrap();
        let [middle, last] =
            [200.0, 400.0].map(|time| run.advance_to(time).map(|()| run.totals()[1]).unwrap());
        assert_eq!(last > middle, factor > 1.0, "{middle} then {last}");
    }
}

#[test]
fn forcing_that_does_not_repeat_has_no_r0() {
    for rate in [
        "(t < 30)",
        "exp(-t/50)",
        "(2 + sin(t) + sin(sqrt(2)*t))",
        "(2 + sin(t^2))",
        "(2 + sin(t))*(t < 900)",
    ] {
        let run = mixed(START, &[&format!("S => I: {rate}*S*I"), "I -> S: 0.2*I"], json!({}));
        assert!(reason(&run, "r0").contains("don't repeat"), "{rate}");
    }
    let run = mixed(START, &["S => I: S*I", "I -> S: 0.2*I", "-> S: 1 + 0.01*t", "S ->: S"], json!({}));
    assert!(reason(&run, "r0").contains("no one disease-free state"));
}

#[test]
fn forcing_that_a_slider_switches_off_does_not_count() {
    let flows = ["S => I: 0.6*(1 - cut*(t > 30))*S*I", "I -> S: 0.2*I"];
    assert_near(r0(&mixed(START, &flows, json!({"/parameters": {"cut": 0}}))), 3.0, 1e-3);
}
