//! What each path through diffusion gains, on a workload that takes it, over the next best that applies.

use crate::{report, seconds, workload};
use epifield_scenario::Run;
use epifield_solver::{Method, Path, Simulation};
use serde_json::json;

/// The seconds to reach `time` with `path` forced, if it applies.
fn forced(run: &Run, path: Path, time: f64) -> Option<f64> {
    let (solved, method) = (run.simulation(), Method { path: Some(path), ..*run.simulation().method() });
    let mut simulation = Simulation::new(solved.model().clone(), solved.grid().clone(), method).unwrap();
    simulation.advance_toward(time).unwrap();
    simulation.statistics().paths().any(|(taken, _)| taken == path).then(|| {
        seconds(3, || {
            simulation.restart(&solved.model().parameters).unwrap();
            while !simulation.advance_toward(time).unwrap() {}
        })
    })
}

pub fn gains() {
    let auto = ("/method", json!({}));
    let varying = |q: &str| ("/parameters/q", json!(q));
    let disc = |nodes: usize| {
        ("/domain", json!({"shape": "disc", "centre": [0.5, 0.5], "radius": 0.5, "nodes": nodes}))
    };
    let rim = ("/compartments/1/boundary", json!([{"on": "all", "signorini": 2}]));
    for (path, what, changes, time) in [
        (Path::UniformSweeps, "auto, slow diffusion", vec![auto.clone(), varying("0.002")], 0.2),
        (Path::Sweeps, "auto, slow and varying", vec![auto, varying("0.001*(1 + x)")], 0.2),
        (Path::Transform, "the reference", vec![], 5.0),
        (Path::KeptCholesky, "varying diffusion", vec![varying("0.02*(1 + 0.9*sin(7*x)*cos(5*y))")], 5.0),
        (
            Path::Cholesky,
            "a mesh, fast and changing",
            vec![disc(10_000), rim.clone(), varying("2 + sin(t)")],
            0.5,
        ),
        (
            Path::Jacobi,
            "a mesh, slow and changing",
            vec![disc(10_000), rim.clone(), varying("0.001*(2 + sin(t))")],
            0.5,
        ),
    ] {
        let run = workload(129, &changes);
        let own = forced(&run, path, time).unwrap();
        let others = Path::ALL.into_iter().filter(|&other| other != path);
        let timed = others.filter_map(|other| Some((forced(&run, other, time)?, other)));
        let (next, other) = timed.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        report(&format!("{path:?} on {what}"), &format!("{:.1}x {other:?}", next / own), "1.2");
    }
}
