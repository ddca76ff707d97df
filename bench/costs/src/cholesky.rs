//! Our sparse Cholesky against faer's, which here may use every instruction that the processor has.

use crate::{report, seconds, workload};
use epifield_linalg::{Counts, KeptCholesky, Links, Operator, Pattern, Shape, Stencil, System};
use faer::linalg::solvers::Solve;
use faer::sparse::{SparseColMat, Triplet};
use faer::{Mat, Side};
use serde_json::json;
use std::sync::Arc;

/// As in the benchmarks against other solvers: one factor, and 600 steps of three compartments.
const STEPS: f64 = 600.0;

/// Compares them on I + K, with the weights of `stencil` on these `edges`.
fn compare(what: &str, stencil: Stencil, edges: &[(usize, usize)], pattern: impl Fn() -> Pattern) {
    let nodes = stencil.shape.len();
    let (mass, rhs) = (vec![1.0; nodes], (0..nodes).map(|node| (node % 7) as f64).collect::<Vec<_>>());
    let mut entries: Vec<_> = (0..nodes).map(|node| Triplet::new(node, node, 1.0)).collect();
    for (&(i, j), &w) in edges.iter().zip(stencil.weights.iter().flatten()).filter(|(_, w)| **w != 0.0) {
        entries.extend([Triplet::new(i, i, w), Triplet::new(j, j, w), Triplet::new(j, i, -w)]);
    }
    let matrix = SparseColMat::try_new_from_triplets(nodes, nodes, &entries).unwrap();
    let operator = Operator { stencil, mirror: vec![], uniform: None };
    let system = System { mass: &mass, operator: &operator, dt: 1.0, rhs: &rhs, tolerance: 0.0 };

    let solve = |solver: &mut KeptCholesky| solver.solve_ahead(&system, [&rhs; 4], &mut Counts::default());
    let factorise = || {
        let mut solver = KeptCholesky::new(Arc::new(pattern()), &[Some(vec![])]).unwrap();
        solve(&mut solver);
        solver
    };
    let (mut ours, theirs) = (factorise(), matrix.sp_cholesky(Side::Lower).unwrap());
    let solve_theirs = || theirs.solve(Mat::from_fn(nodes, 3, |node, _| rhs[node]));
    let setting_up = [seconds(5, || drop(factorise())), seconds(5, || drop(matrix.sp_cholesky(Side::Lower)))];
    let solving = [seconds(41, || solve(&mut ours)), seconds(41, || drop(solve_theirs()))];

    let mut u = vec![0.0; nodes];
    epifield_linalg::Solver::finish(&mut ours, &mut u);
    assert!(u.iter().zip(solve_theirs().col(0).iter()).all(|(a, b)| (a - b).abs() < 1e-9));
    let [ours, theirs] = [0, 1].map(|k| setting_up[k] + STEPS * solving[k]);
    report(&format!("Our Cholesky against faer's, {what}"), &format!("{:.1}x", theirs / ours), "1.3");
    report("  ordering and factorising alone", &format!("{:.1}x", setting_up[1] / setting_up[0]), "");
}

pub fn against_faer() {
    let shape = Shape([257, 257, 1]);
    let (edges, mut stencil) =
        ((0..2).flat_map(|axis| shape.edges(axis)).collect::<Vec<_>>(), Stencil::new(shape, 2));
    stencil
        .weights
        .iter_mut()
        .flatten()
        .zip(&edges)
        .for_each(|(w, (i, j))| *w = if j > i { 60.0 } else { 0.0 });
    compare("257 x 257", stencil, &edges, || Pattern::of_rectangle(shape));

    let disc = json!({"shape": "disc", "radius": 1, "nodes": 50_000});
    let run = workload(2, &[("/domain", disc), ("/compartments/1/boundary", json!([]))]);
    let grid = run.simulation().grid();
    let sides = grid.triangles().iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let ends: std::collections::BTreeSet<_> = sides.map(|[i, j]| [i.min(j), i.max(j)]).collect();
    let links = Arc::new(Links::new(grid.mass().len(), ends.into_iter().collect()));
    let mut stencil = Stencil::on_mesh(&links);
    stencil.weights[0].fill(60.0);
    compare("a mesh of 50,000", stencil, &links.pairs().collect::<Vec<_>>(), || Pattern::of_mesh(&links));
}
