//! Forces diffusion down each path that applies, and requires that they agree.

mod common;

use common::{gate, start};
use epifield_solver::{Method, Path, Simulation};
use serde_json::{Value, json};

/// The densities and the ledger's exits at t = 3, and the paths taken.
fn solve(scenario: &Value, path: Option<Path>) -> (Vec<f64>, Vec<Path>) {
    let run = start(scenario).unwrap();
    let (model, grid, method) =
        (run.simulation().model(), run.simulation().grid(), run.simulation().method());
    let mut simulation =
        Simulation::new(model.clone(), grid.clone(), Method { path, end: 3.0, ..*method }).unwrap();
    while !simulation.advance_toward(3.0).unwrap() {}
    let (end, taken) = (simulation.checkpoint(), simulation.statistics().paths().map(|(path, _)| path));
    assert!(end.ledger.exited[1] > 0.01, "the border is open");
    ([end.fields.concat(), end.ledger.exited].concat(), taken.collect())
}

#[test]
fn every_path_that_applies_gives_the_same_answer() {
    use Path::*;
    let rectangle = json!({"shape": "rectangle", "x": [0, 1], "y": [0, 1], "nodes": [17, 13]});
    let cube = json!({"shape": "box", "x": [0, 1], "y": [0, 1], "z": [0, 1], "nodes": 6});
    let disc = json!({"shape": "disc", "centre": [0.5, 0.5], "radius": 0.5, "nodes": 150});
    let line = json!({"shape": "interval", "x": [0, 1], "nodes": 30});
    let mut covered = vec![];
    for (domain, side, q, scheme, expected) in [
        (&rectangle, "left", "0.02", "auto", &[UniformSweeps, Sweeps, Transform, Multigrid][..]),
        (&rectangle, "left", "0.02", "split-euler", &[Transform, KeptCholesky, Multigrid]),
        (&rectangle, "left", "0.02*(1 + x*y)", "auto", &[Sweeps, Multigrid]),
        (&rectangle, "left", "0.02*(1 + x*y)", "crank-nicolson", &[KeptCholesky, Multigrid]),
        (&rectangle, "all", "0.02", "split-euler", &[Multigrid]),
        (&cube, "left", "0.02", "auto", &[UniformSweeps, Sweeps, Multigrid]),
        (&disc, "all", "0.02", "auto", &[Sweeps, Cholesky, Jacobi]),
        (&disc, "all", "0.02", "split-euler", &[KeptCholesky, Cholesky, Jacobi]),
        (&line, "left", "0.02", "auto", &[Banded]),
    ] {
        let compartment = |name, initial, threshold| json!({"name": name, "initial": initial, "diffusion": q, "boundary": [{"on": side, "signorini": threshold}]});
        let scenario = gate(&[
            ("/domain", domain.clone()),
            ("/compartments/0", compartment("S", "9", 100)),
            ("/compartments/1", compartment("I", "0.1 + x^2", 2)),
            ("/compartments/2", compartment("R", "1", 100)),
            ("/method", json!({"scheme": scheme})),
            ("/time", json!({"end": 3, "step": 0.02})),
        ]);
        let (chosen, reported) = solve(&scenario, None);
        assert_eq!(reported, expected[..1], "{domain}, {q}, {scheme}");
        let mut applied = vec![];
        for path in Path::ALL {
            let (values, taken) = solve(&scenario, Some(path));
            // Sweeps and solves are different schemes in time, which agree to `auto`'s tolerance. The rest differ by rounding.
            let is_swept = |path: Path| path <= Sweeps;
            let margin = if is_swept(taken[0]) == is_swept(reported[0]) { 1e-8 } else { 0.01 };
            let gap = values.iter().zip(&chosen).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            assert!(gap < margin, "{domain}, {q}, {scheme}, {path:?}: {gap}");
            applied.extend((taken == [path]).then_some(path));
        }
        assert_eq!(applied, expected, "{domain}, {q}, {scheme}");
        covered.extend(applied);
    }
    assert!(Path::ALL.iter().all(|path| covered.contains(path)));
}
