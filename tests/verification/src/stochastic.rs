//! The noise's moments, and the theorems of Nguyen, Nguyen and Yin. Margins are four standard errors.

use crate::check::Check;
use crate::harness::{case, distance, finish, interval, largest, preset, slope, start, watch, with};
use serde_json::{Value, json};
use std::f64::consts::PI;

const MEMBERS: u64 = 4000;

fn ensemble(scenario: &Value) -> Vec<Vec<Vec<f64>>> {
    (0..MEMBERS).map(|seed| finish(&with(scenario, json!({"seed": seed}))).fields()).collect()
}

fn mean(what: &str, samples: impl Iterator<Item = f64>, expected: f64) -> Check {
    let samples: Vec<f64> = samples.collect();
    let count = samples.len() as f64;
    let mean = samples.iter().sum::<f64>() / count;
    let variance = samples.iter().map(|sample| (sample - mean).powi(2)).sum::<f64>() / count;
    Check::near(what, mean, expected, 4.0 * (variance / count).sqrt())
}

fn moments() -> Vec<Check> {
    let compartments = json!([
        {"name": "A", "initial": 1, "noise": {"sigma": 0.6}},
        {"name": "B", "initial": 1, "noise": {"modes": [3, 2], "variance": "0.4/(1 + kx + 2*ky)"}},
    ]);
    let domain = json!({"shape": "rectangle", "x": [1, 3], "y": [0, 1], "nodes": [5, 3]});
    let members = ensemble(
        &json!({"version": 1, "domain": domain, "compartments": compartments, "time": {"end": 1, "step": 0.25}}),
    );
    // Q(p, q) = sum of a_k e_k(p) e_k(q), for the nodes p and q.
    let covariance = |p: usize, q: usize| -> f64 {
        let mode = |k: f64, share: f64, length: f64| {
            (if k == 0.0 { 1.0 } else { 2.0 } / length).sqrt() * (PI * k * share).cos()
        };
        let e = |kx, ky, node: usize| {
            mode(kx, (node % 5) as f64 / 4.0, 2.0) * mode(ky, (node / 5) as f64 / 2.0, 1.0)
        };
        let modes = [0.0, 1.0, 2.0].into_iter().flat_map(|kx| [(kx, 0.0), (kx, 1.0)]);
        modes.map(|(kx, ky)| 0.4 / (1.0 + kx + 2.0 * ky) * e(kx, ky, p) * e(kx, ky, q)).sum()
    };
    let uniform = |fields: &[Vec<f64>]| fields[0][0].ln() + 0.18;
    let modal = |fields: &[Vec<f64>], node: usize| fields[1][node].ln() + covariance(node, node) / 2.0;
    let mut checks = vec![
        mean("Uniform noise: mean", members.iter().map(|fields| fields[0][0]), 1.0),
        mean(
            "Uniform noise: variance of the logarithm",
            members.iter().map(|fields| uniform(fields).powi(2)),
            0.36,
        ),
        mean("Q-Wiener noise: mean at a corner", members.iter().map(|fields| fields[1][0]), 1.0),
        mean(
            "Covariance between compartments",
            members.iter().map(|fields| uniform(fields) * modal(fields, 0)),
            0.0,
        ),
    ];
    for (p, q) in [(0, 0), (7, 7), (0, 1), (0, 14)] {
        let products = members.iter().map(|fields| modal(fields, p) * modal(fields, q));
        checks.push(mean(
            &format!("Q-Wiener noise: covariance of nodes {p} and {q}"),
            products,
            covariance(p, q),
        ));
    }
    checks
}

pub fn checks() -> Vec<Check> {
    // B's fast flow forces short and rejected steps, which must leave A's path alone.
    let pair = json!([{"name": "A", "initial": 1, "noise": {"sigma": 2}}, {"name": "B", "initial": 1}]);
    let path = |flows| {
        watch(&with(&interval(3, 2.0, pair.clone(), flows), json!({"time": {"step": 0.1}})), 20, |run| {
            run.totals()[0].ln()
        })
    };
    let bias = distance(&path(json!([])), &path(json!([{"to": "B", "rate": "30*sin(20*t)*B*A/(1 + A)"}])));

    // Fast noise in B halves the interval for both.
    let slow = interval(
        3,
        2.0,
        json!([{"name": "A", "initial": 1, "noise": {"sigma": 0.5}}, {"name": "B", "initial": 1}]),
        json!([]),
    );
    let logs = |scenario: &Value| watch(scenario, 20, |run| run.totals()[0].ln());
    let bridged =
        distance(&logs(&slow), &logs(&with(&slow, json!({"compartments": {"1": {"noise": {"sigma": 9}}}}))));

    let si = with(&case("stochastic-extinction"), json!({"time": {"end": 20}}));
    let glanced = watch(&si, 777, |run| run.fields().concat());
    let mut wild = start(&with(&si, json!({"parameters": {"sigma2": 20}})));
    wild.advance_to(2.0).unwrap();

    // min(mu2 - alpha) = 0.1 at x = 1/2. The mean is over 200 runs.
    let patchy = with(
        &si,
        json!({"domain": {"nodes": [9]}, "parameters": {"sigma2": 0.15, "alpha": "0.4 - 0.1*abs(x - 0.5)"}}),
    );
    let runs: Vec<Vec<f64>> = (0..200)
        .map(|seed| watch(&with(&patchy, json!({"seed": seed})), 10, |run| run.totals()[1]))
        .collect();
    let log_means: Vec<(f64, f64)> =
        (0..=10).map(|k| (2.0 * k as f64, runs.iter().map(|run| run[k]).sum::<f64>().ln())).collect();

    let persistence =
        with(&preset("stochastic-persistence"), json!({"domain": {"nodes": [17, 17]}, "time": {"end": 200}}));
    let infected = watch(&persistence, 100, |run| run.totals()[1]);
    let extinction = watch(&preset("stochastic-extinction"), 1, |run| run.totals()[1]);
    let mut checks = moments();
    checks.extend([
        Check::at_most("change in a path when the noise's interval is halved", bridged, 1e-12),
        Check::near(
            "infected on day 20 at a seed, against the first release",
            finish(&si).totals()[1],
            0.006336,
            1e-5,
        ),
        Check::at_most("Effect of step control on the noise's path", bias, 1e-9),
        Check::at_most(
            "Effect of output times on a seeded run",
            distance(&glanced[777], &finish(&si).fields().concat()),
            0.0,
        ),
        Check::at_least(
            "Noise of strength 20: log10 of the lowest density",
            -largest(wild.fields()[1].iter().map(|u| -u.log10())),
            -280.0,
        ),
        Check::between(
            "Theorem 4.2: decay rate of the mean of I, at least min(mu2 - alpha)",
            -slope(&log_means),
            0.1,
            0.15,
        ),
        Check::at_least(
            "Theorem 4.1: lowest total of I in the persistence preset",
            -largest(infected.iter().map(|total| -total)),
            0.1,
        ),
        Check::at_most(
            "Theorem 4.3: share of I left in the extinction preset",
            extinction[1] / extinction[0],
            1e-2,
        ),
    ]);
    checks
}
