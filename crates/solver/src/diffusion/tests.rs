//! Every solver against a dense solve of the same system, with free, Robin and held nodes.

use crate::space::Grid;
use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use epifield_linalg::*;
use nalgebra::{DMatrix, DVector};

fn grid(nodes: &[usize], periodic: bool) -> Grid {
    let axis = |(a, &nodes)| Axis { range: [0.0, 1.0 + a as f64], nodes, periodic: periodic && a == 0 };
    Grid::new(&nodes.iter().enumerate().map(axis).collect::<Vec<_>>())
}

fn general_solver(grid: &Grid) -> Box<dyn Solver> {
    match grid.axes() {
        [x] => Box::new(Banded::new(grid.len(), x.periodic)),
        axes => Box::new(Multigrid::new(axes, grid.shape, false)),
    }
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

fn constraints(grid: &Grid, side: Side) -> Vec<Constraint> {
    let constraint = |(k, node): (usize, usize)| {
        let stiffness = [f64::INFINITY, 0.0, 0.7][k % 3];
        Constraint { node, stiffness, target: scatter(k + 3), ..Constraint::default() }
    };
    (0..grid.len()).filter(|&node| grid.is_on(node, side)).enumerate().map(constraint).collect()
}

fn solve(solver: &mut dyn Solver, system: &System, constraints: &mut [Constraint]) -> (Vec<f64>, Counts) {
    let (mut u, mut counts) = (vec![0.0; system.rhs.len()], Counts::default());
    solver.begin(system, &mut counts);
    solver.solve(system, constraints, &mut counts).unwrap();
    solver.finish(&mut u);
    (u, counts)
}

fn assert_matches_dense(
    solver: &mut dyn Solver,
    grid: &Grid,
    operator: &Operator,
    mut constraints: Vec<Constraint>,
) {
    let (count, dt) = (grid.len(), 0.3);
    let rhs: Vec<f64> = (0..count).map(scatter).collect();
    let mass = DMatrix::from_diagonal(&DVector::from_column_slice(grid.mass()));
    let mut matrix = mass.clone();
    for j in 0..count {
        let (mut unit, mut gain) = (vec![0.0; count], vec![0.0; count]);
        unit[j] = 1.0;
        operator.gain(&unit, &mut gain);
        (0..count).for_each(|i| matrix[(i, j)] -= dt * gain[i]);
    }
    let load = mass * DVector::from_column_slice(&rhs);
    let (mut constrained, mut constrained_load) = (matrix.clone(), load.clone());
    for constraint in &constraints {
        if constraint.holds() {
            constrained.row_mut(constraint.node).fill(0.0);
            (constrained[(constraint.node, constraint.node)], constrained_load[constraint.node]) =
                (1.0, constraint.target);
        } else {
            constrained[(constraint.node, constraint.node)] += constraint.stiffness;
            constrained_load[constraint.node] += constraint.stiffness * constraint.target;
        }
    }
    let expected = constrained.lu().solve(&constrained_load).unwrap();
    let forces = load - matrix * &expected;

    // The second solve finds its factors ready.
    for _ in 0..2 {
        let (u, _) = solve(
            solver,
            &System { mass: grid.mass(), operator, dt, rhs: &rhs, tolerance: 1e-13 },
            &mut constraints,
        );
        assert!((DVector::from_vec(u) - &expected).amax() < 1e-11, "{:?}", grid.axes());
        for constraint in &constraints {
            assert!(
                (constraint.value - expected[constraint.node]).abs() < 1e-11
                    && (constraint.force - forces[constraint.node]).abs() < 1e-10
            );
        }
    }
}

#[test]
fn the_transform_solves_every_side_and_radix() {
    for nodes in [[9, 17], [8, 13], [2, 3], [16, 6], [33, 4]] {
        for side in [0, 1, 2, 3].map(|s| Side { axis: s / 2, high: s % 2 == 1 }) {
            let grid = grid(&nodes, false);
            let constraints = constraints(&grid, side);
            let constrained: Vec<usize> = constraints.iter().map(|constraint| constraint.node).collect();
            let mut solver = Transform::new(grid.axes(), &constrained, Some(side)).unwrap();
            assert_matches_dense(
                &mut solver,
                &grid,
                &operator(&grid, |axis, _| 0.5 + axis as f64),
                constraints,
            );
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
            assert_matches_dense(&mut *general_solver(&grid), &grid, &rough, constraints(&grid, side));
        }
    }
}

#[test]
fn rectangles_factorise_with_rough_coefficients() {
    for nodes in [[2, 2], [3, 2], [13, 10], [2, 31], [17, 17]] {
        let grid = grid(&nodes, false);
        let rough = operator(&grid, |axis, i| (scatter(i + axis) - 0.2).max(0.0));
        let constraints = constraints(&grid, Side { axis: 0, high: true });
        let border = Some(constraints.iter().map(|constraint| constraint.node).collect());
        assert_matches_dense(
            &mut KeptCholesky::new(Arc::new(Pattern::of_rectangle(grid.shape)), &[border]).unwrap(),
            &grid,
            &rough,
            constraints,
        );
    }
}

#[test]
fn banded_takes_involution() {
    for (nodes, periodic) in [(11, false), (12, false), (11, true), (12, true)] {
        let grid = grid(&[nodes], periodic);
        let mut operator = operator(&grid, |_, _| 1.0);
        operator.mirror = operator.stencil.weights[0][..nodes - 1].iter().map(|w| 0.6 * w).collect();
        let constraints = constraints(&grid, Side { axis: 0, high: false });
        assert_matches_dense(&mut *general_solver(&grid), &grid, &operator, constraints);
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
        let system = System { mass: grid.mass(), operator: &operator, dt: 1.0, rhs: &rhs, tolerance: 1e-10 };
        let mut constraints = constraints(&grid, Side { axis: 0, high: false });
        let (_, counts) = solve(&mut *general_solver(&grid), &system, &mut constraints);
        assert!(counts.iterations <= 22, "{nodes:?}: {counts:?}");
    }
}

#[test]
fn meshes_solve_by_iterating_and_by_factorising() {
    let point = |i: usize| [(i % 9) as f64 + 0.4 * scatter(i), (i / 9) as f64 + 0.4 * scatter(i + 5)];
    let points: Vec<[f64; 2]> = (0..81).map(|i| point(i).map(|x| 2.0 * x)).collect();
    let cells = (0..72).filter(|i| i % 9 < 8).flat_map(|i| [[i, i + 1, i + 10], [i, i + 10, i + 9]]);
    let grid = Grid::from_triangles(&points, cells.collect(), vec![]);
    let mesh = grid.mesh.as_ref().unwrap();
    let mut stencil = Stencil::on_mesh(&mesh.links);
    stencil.weights[0].clone_from(&mesh.isotropic);
    // P1 elements are exact for a linear field.
    assert!(stencil.gain_at(&grid.coordinates()[0], 40).abs() < 1e-13);
    let constraint = |node| Constraint {
        node,
        stiffness: [f64::INFINITY, 0.0, 0.7][node % 3],
        target: 0.3,
        ..Constraint::default()
    };
    let operator = Operator { stencil, mirror: vec![], uniform: None };
    let mut kept = KeptCholesky::new(mesh.pattern.clone(), &[Some((0..9).collect())]).unwrap();
    for solver in [&mut Jacobi::new(81) as &mut dyn Solver, &mut Cholesky::new(&mesh.pattern, 1), &mut kept] {
        assert_matches_dense(solver, &grid, &operator, (0..9).map(constraint).collect());
    }
}
