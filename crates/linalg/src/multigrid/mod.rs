//! Conjugate gradients preconditioned by one multigrid V-cycle, for any coefficients and constraints on a
//! rectangle or a box. Setting it up costs a few sweeps, so the matrix may change at every step.

mod level;

use crate::conjugate_gradients::{Preconditioned, iterate, scale};
use crate::lattice::{Axis, Shape};
use crate::system::{Constraint, Counts, Solver, System, Unsolved, read_constraints};
use crate::vector::{add_scaled, dot, max_norm, sum, zeros};
use alloc::{vec, vec::Vec};
use level::Level;

/// Solves any system on a grid of two or three axes.
pub struct Multigrid {
    levels: Vec<Level>,
    /// How many of them are in use.
    depth: usize,
    u: Vec<f64>,
    direction: Vec<f64>,
}

impl Multigrid {
    /// With `isotropic` diffusion on nearly square cells, it expects every level to halve all axes.
    pub fn new(axes: &[Axis], shape: Shape, isotropic: bool) -> Self {
        let spacings = || axes.iter().map(Axis::spacing);
        let even = isotropic && spacings().all(|a| spacings().all(|b| a < 1.2 * b));
        // Otherwise each level halves at least one axis; it is largest if that is the one that rounds up most.
        let (mut levels, mut counts, mut halved) = (vec![], shape.0, shape.0);
        loop {
            let nodes: usize = if even { halved } else { counts }.iter().product();
            levels.push(Level::with_capacity(nodes + nodes / 8 * levels.len().min(1) + 64, axes.len()));
            let Some(shortest) = counts.iter_mut().filter(|count| **count > 1).min() else { break };
            (*shortest, halved) = (shortest.div_ceil(2), halved.map(|count| count.div_ceil(2)));
        }
        Self { levels, depth: 1, u: zeros(shape.len()), direction: zeros(shape.len()) }
    }

    /// Builds the hierarchy for the unknown u / `scale`. A held node's edges move to its neighbours' diagonals.
    fn assemble(&mut self, system: &System, constraints: &[Constraint], scale: f64) {
        let (finest, shape) = (&mut self.levels[0], system.operator.stencil.shape);
        finest.clear(shape);
        finest.mass.copy_from_slice(system.mass);
        for (scaled, weights) in finest.stencil.weights.iter_mut().zip(&system.operator.stencil.weights) {
            add_scaled(scaled, system.dt, weights);
        }
        finest
            .rhs
            .iter_mut()
            .zip(&finest.mass)
            .zip(system.rhs)
            .for_each(|((b, m), rhs)| *b = m * (rhs / scale));
        for constraint in constraints {
            if !constraint.holds() {
                finest.mass[constraint.node] += constraint.stiffness;
                finest.rhs[constraint.node] += constraint.stiffness * (constraint.target / scale);
                continue;
            }
            for (axis, weights) in finest.stencil.weights.iter_mut().enumerate() {
                let [before, after] = shape.neighbours(constraint.node, axis);
                for (neighbour, edge) in [(before, before), (after, constraint.node)] {
                    let weight = core::mem::take(&mut weights[edge]);
                    finest.spare[neighbour] += weight;
                    finest.rhs[neighbour] += weight * (constraint.target / scale);
                }
            }
        }
        for constraint in constraints.iter().filter(|constraint| constraint.holds()) {
            (finest.spare[constraint.node], finest.rhs[constraint.node], self.u[constraint.node]) =
                (0.0, 0.0, 0.0);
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

    fn iterate(&mut self, tolerance: f64, counts: &mut Counts) -> Result<(), Unsolved> {
        let Self { levels, depth, u, direction } = self;
        let goal = tolerance * tolerance * energy(&levels[0]);
        if goal == 0.0 {
            u.fill(0.0);
            return Ok(());
        }
        let mut system = VCycle(&mut levels[..*depth]);
        system.start_from(u);
        iterate(&mut system, u, direction, goal, counts)
    }
}

/// The finest level's right-hand side serves as the residual, and its solution as the preconditioned one.
struct VCycle<'a>(&'a mut [Level]);

impl Preconditioned for VCycle<'_> {
    fn multiply(&mut self, v: &[f64]) -> (&[f64], &mut [f64]) {
        let finest = &mut self.0[0];
        finest.apply(v);
        (&finest.spare, &mut finest.rhs)
    }

    fn precondition(&mut self) -> (&[f64], f64) {
        v_cycle(self.0);
        (&self.0[0].x, dot(&self.0[0].rhs, &self.0[0].x))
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
    fn begin(&mut self, system: &System, _: &mut Counts) {
        self.u.copy_from_slice(system.rhs);
    }

    fn solve(
        &mut self,
        system: &System,
        constraints: &mut [Constraint],
        counts: &mut Counts,
    ) -> Result<(), Unsolved> {
        let size = constraints
            .iter()
            .fold(max_norm(system.rhs), |size, constraint| size.max(constraint.target.abs()));
        let scale = scale(size);
        self.u.iter_mut().for_each(|u| *u /= scale);
        self.assemble(system, constraints, scale);
        self.iterate(system.tolerance, counts)?;
        self.u.iter_mut().for_each(|u| *u *= scale);
        constraints
            .iter()
            .filter(|constraint| constraint.holds())
            .for_each(|constraint| self.u[constraint.node] = constraint.target);
        read_constraints(system, &self.u, constraints);
        Ok(())
    }

    fn finish(&mut self, u: &mut [f64]) {
        u.copy_from_slice(&self.u);
    }
}
