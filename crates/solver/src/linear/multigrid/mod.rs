//! Conjugate gradients preconditioned by one multigrid V-cycle, for any coefficients and ties on a
//! rectangle or a box. Setting it up costs a few sweeps, so the matrix may change at every step.

mod level;

use super::{Solver, System, Tie, Unsolved, read_ties, zeros};
use crate::grid::{Axis, Grid};
use crate::statistics::Statistics;
use crate::vector::{add_scaled, dot, max_norm, sum, update};
use alloc::{vec, vec::Vec};
use level::Level;

const MAX_ITERATIONS: usize = 2000;

pub(crate) struct Multigrid {
    levels: Vec<Level>,
    /// How many of them are in use.
    depth: usize,
    u: Vec<f64>,
    direction: Vec<f64>,
}

impl Multigrid {
    /// With `isotropic` diffusion on nearly square cells, it expects every level to halve all axes.
    pub fn new(grid: &Grid, isotropic: bool) -> Self {
        let spacings = || grid.axes().iter().map(Axis::spacing);
        let even = isotropic && spacings().all(|a| spacings().all(|b| a < 1.2 * b));
        // Otherwise each level halves at least one axis; it is largest if that is the one that rounds up most.
        let (mut levels, mut counts, mut halved) = (vec![], grid.shape.0, grid.shape.0);
        loop {
            let nodes: usize = if even { halved } else { counts }.iter().product();
            levels
                .push(Level::with_capacity(nodes + nodes / 8 * levels.len().min(1) + 64, grid.axes().len()));
            let Some(shortest) = counts.iter_mut().filter(|count| **count > 1).min() else { break };
            (*shortest, halved) = (shortest.div_ceil(2), halved.map(|count| count.div_ceil(2)));
        }
        Self { levels, depth: 1, u: zeros(grid.len()), direction: zeros(grid.len()) }
    }

    /// Builds the hierarchy for the unknown u / `scale`. A held node's edges move to its neighbours' diagonals.
    fn assemble(&mut self, system: &System, ties: &[Tie], scale: f64) {
        let (finest, shape) = (&mut self.levels[0], system.grid.shape);
        finest.clear(shape);
        finest.mass.copy_from_slice(system.grid.mass());
        for (scaled, weights) in finest.stencil.weights.iter_mut().zip(&system.operator.stencil.weights) {
            add_scaled(scaled, system.dt, weights);
        }
        finest
            .rhs
            .iter_mut()
            .zip(&finest.mass)
            .zip(system.rhs)
            .for_each(|((b, m), rhs)| *b = m * (rhs / scale));
        for tie in ties {
            if !tie.holds() {
                finest.mass[tie.node] += tie.stiffness;
                finest.rhs[tie.node] += tie.stiffness * (tie.target / scale);
                continue;
            }
            for (axis, weights) in finest.stencil.weights.iter_mut().enumerate() {
                let [before, after] = shape.neighbours(tie.node, axis);
                for (neighbour, edge) in [(before, before), (after, tie.node)] {
                    let weight = core::mem::take(&mut weights[edge]);
                    finest.spare[neighbour] += weight;
                    finest.rhs[neighbour] += weight * (tie.target / scale);
                }
            }
        }
        for tie in ties.iter().filter(|tie| tie.holds()) {
            (finest.spare[tie.node], finest.rhs[tie.node], self.u[tie.node]) = (0.0, 0.0, 0.0);
        }
        self.depth = 1;
        while self.levels[self.depth - 1].prepare()
            && let Some([fine, coarse]) = self.levels.get_mut(self.depth - 1..=self.depth)
        {
            coarse.coarsen(fine);
            self.depth += 1;
        }
        self.levels[..self.depth].iter_mut().for_each(Level::join_walls);
    }

    fn iterate(&mut self, tolerance: f64, statistics: &mut Statistics) -> Result<(), Unsolved> {
        let Self { levels, depth, u, direction } = self;
        // The finest level's right-hand side serves as the residual, and its solution as the preconditioned one.
        let goal = tolerance * tolerance * energy(&levels[0]);
        if goal == 0.0 {
            u.fill(0.0);
            return Ok(());
        }
        let finest = &mut levels[0];
        finest.apply(u);
        add_scaled(&mut finest.rhs, -1.0, &finest.spare);
        direction.fill(0.0);
        let mut previous = f64::INFINITY;
        for _ in 0..MAX_ITERATIONS {
            v_cycle(&mut levels[..*depth]);
            let finest = &mut levels[0];
            let error = dot(&finest.rhs, &finest.x);
            if error <= goal {
                return Ok(());
            } else if !error.is_finite() {
                break;
            }
            statistics.linear_iterations += 1;
            let conjugacy = error / previous;
            update(direction, [&finest.x], |direction, [x]| x + conjugacy * direction);
            finest.apply(direction);
            let length = error / dot(direction, &finest.spare);
            add_scaled(u, length, direction);
            add_scaled(&mut finest.rhs, -length, &finest.spare);
            previous = error;
        }
        Err(Unsolved)
    }
}

/// The scale of the solution's energy, rhs' A^-1 rhs, with the couplings left out of A.
fn energy(level: &Level) -> f64 {
    sum([&level.rhs, &level.mass], |[rhs, mass]| rhs * rhs / mass)
}

fn v_cycle(levels: &mut [Level]) {
    let Some((fine, coarser)) = levels.split_first_mut() else { return };
    fine.start();
    fine.smooth();
    if !coarser.is_empty() {
        coarser[0].restrict(fine);
        v_cycle(coarser);
        coarser[0].prolong(fine);
    }
    fine.smooth();
    fine.smooth();
}

impl Solver for Multigrid {
    fn begin(&mut self, system: &System, _: &mut Statistics) {
        self.u.copy_from_slice(system.rhs);
    }

    fn solve(
        &mut self,
        system: &System,
        ties: &mut [Tie],
        statistics: &mut Statistics,
    ) -> Result<(), Unsolved> {
        // A power of two near the solution's size, so that its squares neither underflow nor overflow.
        let size = ties.iter().fold(max_norm(system.rhs), |size, tie| size.max(tie.target.abs()));
        let scale = libm::scalbn(1.0, libm::ilogb(size).max(-1000));
        self.u.iter_mut().for_each(|u| *u /= scale);
        self.assemble(system, ties, scale);
        self.iterate(system.tolerance, statistics)?;
        self.u.iter_mut().for_each(|u| *u *= scale);
        ties.iter().filter(|tie| tie.holds()).for_each(|tie| self.u[tie.node] = tie.target);
        read_ties(system, &self.u, ties);
        Ok(())
    }

    fn finish(&mut self, u: &mut [f64]) {
        u.copy_from_slice(&self.u);
    }
}
