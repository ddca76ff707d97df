//! Every solver against a dense solve of the same system, with free, sprung and held nodes.

use super::*;
use crate::grid::{Axis, Side};
use nalgebra::{DMatrix, DVector};

fn grid(nodes: &[usize], periodic: bool) -> Grid {
    let axis = |(a, &nodes)| Axis { range: [0.0, 1.0 + a as f64], nodes, periodic: periodic && a == 0 };
    Grid::new(&nodes.iter().enumerate().map(axis).collect::<Vec<_>>())
}

/// Irregular values between 0 and 1.
fn scatter(i: usize) -> f64 {
    (i * i * 7919 % 1009) as f64 / 1009.0
}

fn operator(grid: &Grid, diffusion: impl Fn(usize, usize) -> f64) -> Operator {
    let mut stencil = Stencil::new(grid.shape, grid.axes().len());
    for (axis, weights) in stencil.weights.iter_mut().enumerate() {
        weights.iter_mut().enumerate().for_each(|(i, w)| *w = diffusion(axis, i));
        grid.weigh_edges(axis, weights);
    }
    Operator { stencil, mirror: vec![], uniform: Some([0, 1, 2].map(|axis| diffusion(axis, 0))) }
}

fn ties(grid: &Grid, side: Side) -> Vec<Tie> {
    let tie = |(k, node): (usize, usize)| {
        let stiffness = [f64::INFINITY, 0.0, 0.7][k % 3];
        Tie { node, stiffness, target: scatter(k + 3), ..Tie::default() }
    };
    (0..grid.len()).filter(|&node| grid.is_on(node, side)).enumerate().map(tie).collect()
}

fn solve(solver: &mut dyn Solver, system: &System, ties: &mut [Tie]) -> (Vec<f64>, Statistics) {
    let (mut u, mut statistics) = (zeros(system.rhs.len()), Statistics::default());
    solver.begin(system, &mut statistics);
    solver.solve(system, ties, &mut statistics).unwrap();
    solver.finish(&mut u);
    (u, statistics)
}

fn assert_matches_dense(solver: &mut dyn Solver, grid: &Grid, operator: &Operator, mut ties: Vec<Tie>) {
    let (count, dt) = (grid.len(), 0.3);
    let rhs: Vec<f64> = (0..count).map(scatter).collect();
    let mass = DMatrix::from_diagonal(&DVector::from_column_slice(grid.mass()));
    let mut matrix = mass.clone();
    for j in 0..count {
        let (mut unit, mut gain) = (zeros(count), zeros(count));
        unit[j] = 1.0;
        operator.gain(&unit, &mut gain);
        (0..count).for_each(|i| matrix[(i, j)] -= dt * gain[i]);
    }
    let load = mass * DVector::from_column_slice(&rhs);
    let (mut tied, mut tied_load) = (matrix.clone(), load.clone());
    for tie in &ties {
        if tie.holds() {
            tied.row_mut(tie.node).fill(0.0);
            (tied[(tie.node, tie.node)], tied_load[tie.node]) = (1.0, tie.target);
        } else {
            tied[(tie.node, tie.node)] += tie.stiffness;
            tied_load[tie.node] += tie.stiffness * tie.target;
        }
    }
    let expected = tied.lu().solve(&tied_load).unwrap();
    let forces = load - matrix * &expected;

    for recurs in [false, true] {
        let (u, _) =
            solve(solver, &System { grid, operator, dt, rhs: &rhs, tolerance: 1e-13, recurs }, &mut ties);
        assert!((DVector::from_vec(u) - &expected).amax() < 1e-11, "{:?}", grid.axes());
        for tie in &ties {
            assert!(
                (tie.value - expected[tie.node]).abs() < 1e-11
                    && (tie.force - forces[tie.node]).abs() < 1e-10
            );
        }
    }
}

#[test]
fn spectral_solves_every_side_and_radix() {
    for nodes in [[9, 17], [8, 13], [2, 3], [16, 6], [33, 4]] {
        for side in [0, 1, 2, 3].map(|s| Side { axis: s / 2, high: s % 2 == 1 }) {
            let grid = grid(&nodes, false);
            let ties = ties(&grid, side);
            let tied: Vec<usize> = ties.iter().map(|tie| tie.node).collect();
            let mut solver = Spectral::new(&grid, &tied, Some(side)).unwrap();
            assert_matches_dense(&mut solver, &grid, &operator(&grid, |axis, _| 0.5 + axis as f64), ties);
        }
    }
}

#[test]
fn general_solvers_take_rough_coefficients_and_periodic_axes() {
    for nodes in [&[12][..], &[3], &[13, 10], &[3, 2], &[6, 5, 4]] {
        for periodic in [false, true] {
            let grid = grid(nodes, periodic);
            let rough = operator(&grid, |axis, i| (scatter(i + axis) - 0.2).max(0.0));
            let side = Side { axis: nodes.len() - 1, high: true };
            assert_matches_dense(&mut *general_solver(&grid, 1, false), &grid, &rough, ties(&grid, side));
        }
    }
}

#[test]
fn rectangles_factorise_with_rough_coefficients() {
    for nodes in [[2, 2], [3, 2], [13, 10], [2, 31], [17, 17]] {
        let grid = grid(&nodes, false);
        let rough = operator(&grid, |axis, i| (scatter(i + axis) - 0.2).max(0.0));
        let ties = ties(&grid, Side { axis: 0, high: true });
        let border = Some(ties.iter().map(|tie| tie.node).collect());
        assert_matches_dense(&mut Recurring::new(&grid, &[border]).unwrap(), &grid, &rough, ties);
    }
}

#[test]
fn banded_takes_involution() {
    for (nodes, periodic) in [(11, false), (12, false), (11, true), (12, true)] {
        let grid = grid(&[nodes], periodic);
        let mut operator = operator(&grid, |_, _| 1.0);
        operator.mirror = operator.stencil.weights[0][..nodes - 1].iter().map(|w| 0.6 * w).collect();
        let ties = ties(&grid, Side { axis: 0, high: false });
        assert_matches_dense(&mut *general_solver(&grid, 1, false), &grid, &operator, ties);
    }
}

#[test]
fn multigrid_iterations_barely_grow_with_size_or_anisotropy() {
    for (nodes, ratio) in
        [(&[33, 33][..], 1.0), (&[257, 257], 1.0), (&[130, 130], 1e-4), (&[33, 33, 33], 1.0)]
    {
        let grid = grid(nodes, false);
        let operator = operator(&grid, |axis, _| if axis == 0 { 1.0 } else { ratio });
        let rhs: Vec<f64> = (0..grid.len()).map(scatter).collect();
        let system =
            System { grid: &grid, operator: &operator, dt: 1.0, rhs: &rhs, tolerance: 1e-10, recurs: false };
        let mut ties = ties(&grid, Side { axis: 0, high: false });
        let (_, statistics) = solve(&mut *general_solver(&grid, 1, false), &system, &mut ties);
        assert!(statistics.linear_iterations <= 22, "{nodes:?}: {statistics:?}");
    }
}

#[test]
fn meshes_solve_by_iterating_and_by_factorising() {
    let point = |i: usize| [(i % 9) as f64 + 0.4 * scatter(i), (i / 9) as f64 + 0.4 * scatter(i + 5)];
    let points: Vec<[f64; 2]> = (0..81).map(|i| point(i).map(|x| 2.0 * x)).collect();
    let cells = (0..72).filter(|i| i % 9 < 8).flat_map(|i| [[i, i + 1, i + 10], [i, i + 10, i + 9]]);
    let grid = Grid::from_triangles(&points, cells.collect(), vec![]);
    let mesh = grid.mesh.as_ref().unwrap();
    let mut stencil = Stencil::on_mesh(grid.shape, mesh);
    stencil.weights[0].clone_from(&mesh.isotropic);
    // P1 elements are exact for a linear field.
    assert!(stencil.gain_at(&grid.coordinates()[0], 40).abs() < 1e-13);
    let tie =
        |node| Tie { node, stiffness: [f64::INFINITY, 0.0, 0.7][node % 3], target: 0.3, ..Tie::default() };
    let operator = Operator { stencil, mirror: vec![], uniform: None };
    assert_matches_dense(&mut *general_solver(&grid, 1, false), &grid, &operator, (0..9).map(tie).collect());
    let mut recurring = Recurring::new(&grid, &[Some((0..9).collect())]).unwrap();
    assert_matches_dense(&mut recurring, &grid, &operator, (0..9).map(tie).collect());
}
