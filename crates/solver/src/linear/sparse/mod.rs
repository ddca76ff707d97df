//! Solves on a triangle mesh: by a factorisation when the matrix will recur or is stiff, and otherwise
//! by conjugate gradients. The choice depends on the system alone, so a replay gives the same bits.
//!
//! The factor leaves the ties out, so contact never refactorises. Their forces f solve
//! (G + 1/stiffness) f = untied value - target, with G the inverse of the border's Schur complement.
//! Applying G takes only the factor's columns above the border's nodes in the elimination tree.

mod cholesky;
mod gradients;

pub(crate) use cholesky::Pattern;

use super::{Solver, System, Tie, Unsolved, read_ties, zeros};
use crate::mesh::Mesh;
use crate::statistics::Statistics;
use crate::vector::largest;
use alloc::{sync::Arc, vec, vec::Vec};
use cholesky::Factors;
use gradients::Gradients;

/// Iterating costs as much as factorising when dt K_ii / M_ii is about this times the root of the node count.
const STIFF: f64 = 0.25;

pub(crate) struct Sparse {
    mesh: Arc<Mesh>,
    factors: Factors,
    gradients: Gradients,
    /// Whether the newest factor is in use.
    direct: bool,
    /// Of M + dt K.
    diagonal: Vec<f64>,
    /// In the order of elimination: the right-hand side after the forward solve, and the forces' part of it.
    load: Vec<f64>,
    pull: Vec<f64>,
    work: Vec<f64>,
    /// The columns that the ties reach, in order.
    reach: Vec<usize>,
    reached: Vec<bool>,
}

impl Sparse {
    /// A solver that keeps up to `factors` factorisations.
    pub fn new(mesh: &Arc<Mesh>, factors: usize) -> Self {
        let nodes = mesh.links.nodes();
        Self {
            mesh: mesh.clone(),
            factors: Factors::new(&mesh.pattern, factors),
            gradients: Gradients::new(nodes),
            direct: false,
            diagonal: zeros(nodes),
            load: zeros(nodes),
            pull: zeros(nodes),
            work: zeros(nodes),
            reach: Vec::with_capacity(nodes),
            reached: vec![false; nodes],
        }
    }

    fn iterate(
        &mut self,
        system: &System,
        ties: &mut [Tie],
        counts: &mut Statistics,
    ) -> Result<(), Unsolved> {
        let Self { gradients, diagonal, work: mass, .. } = self;
        mass.copy_from_slice(system.grid.mass());
        for node in 0..mass.len() {
            gradients.residual[node] = mass[node] * system.rhs[node];
            gradients.inverse[node] = 1.0 / diagonal[node];
        }
        for tie in &*ties {
            if tie.holds() {
                (gradients.x[tie.node], gradients.inverse[tie.node]) = (tie.target, 0.0);
            } else {
                mass[tie.node] += tie.stiffness;
                gradients.residual[tie.node] += tie.stiffness * tie.target;
                gradients.inverse[tie.node] = 1.0 / (diagonal[tie.node] + tie.stiffness);
            }
        }
        gradients.solve(mass.len(), system.tolerance, counts, &mut |x, out| {
            system.operator.gain(x, out);
            out.iter_mut().zip(x).zip(&*mass).for_each(|((out, x), m)| *out = m * x - system.dt * *out);
        })?;
        read_ties(system, &gradients.x, ties);
        Ok(())
    }

    fn find_reach(&mut self, ties: &[Tie]) {
        self.reached.fill(false);
        for tie in ties {
            let mut next = Some(self.mesh.pattern.place[tie.node] as usize);
            while let Some(column) = next.filter(|&column| !self.reached[column]) {
                self.reached[column] = true;
                next = self.mesh.pattern.parent(column);
            }
        }
        self.reach.clear();
        self.reach.extend((0..self.reached.len()).filter(|&column| self.reached[column]));
    }

    /// Finds the ties' forces, starting from those that they have.
    fn pull(&mut self, system: &System, ties: &mut [Tie], counts: &mut Statistics) -> Result<(), Unsolved> {
        self.find_reach(ties);
        let Self { mesh, factors, gradients, diagonal, load, pull, work, reach, .. } = self;
        let (pattern, factor) = (&mesh.pattern, factors.newest());
        let (columns, place) = (|| reach.iter().copied(), |tie: &Tie| pattern.place[tie.node] as usize);
        let spread = |ties: &[Tie], forces: &[f64], x: &mut [f64]| {
            columns().for_each(|column| x[column] = 0.0);
            ties.iter().zip(forces).for_each(|(tie, force)| x[place(tie)] = *force);
            pattern.forward(factor, columns(), x);
        };
        columns().for_each(|column| (work[column], pull[column]) = (load[column], 0.0));
        pattern.backward(factor, columns(), work);
        for (k, tie) in ties.iter().enumerate() {
            (gradients.x[k], gradients.residual[k], gradients.inverse[k]) = match tie.stiffness > 0.0 {
                true => {
                    let give = 1.0 / diagonal[tie.node] + 1.0 / tie.stiffness;
                    (tie.force, work[place(tie)] - tie.target, 1.0 / give)
                }
                false => (0.0, 0.0, 0.0),
            };
        }
        if ties.iter().any(|tie| tie.stiffness > 0.0) {
            gradients.solve(ties.len(), system.tolerance, counts, &mut |forces, drops| {
                spread(ties, forces, work);
                pattern.backward(factor, columns(), work);
                for ((drop, tie), force) in drops.iter_mut().zip(&*ties).zip(forces) {
                    *drop = if tie.stiffness > 0.0 { work[place(tie)] + force / tie.stiffness } else { 0.0 };
                }
            })?;
            spread(ties, &gradients.x, pull);
            columns().for_each(|column| work[column] = load[column] - pull[column]);
            pattern.backward(factor, columns(), work);
        }
        for (tie, &force) in ties.iter_mut().zip(&gradients.x) {
            (tie.force, tie.value) = (force, if tie.holds() { tie.target } else { work[place(tie)] });
        }
        Ok(())
    }
}

impl Solver for Sparse {
    fn begin(&mut self, system: &System, statistics: &mut Statistics) {
        let (mass, pattern) = (system.grid.mass(), &self.mesh.pattern);
        system.operator.stencil.diagonal(&mut self.diagonal);
        self.diagonal.iter_mut().zip(mass).for_each(|(entry, m)| *entry = m + system.dt * *entry);
        let stiffness = largest([&self.diagonal, mass], |[entry, m]| entry / m);
        let worthwhile = system.recurs || stiffness > STIFF * libm::sqrt(mass.len() as f64);
        let computed =
            worthwhile.then(|| self.factors.select(pattern, system, &self.diagonal).ok()).flatten();
        statistics.factorisations += u64::from(computed == Some(true));
        self.direct = computed.is_some();
        if self.direct {
            for ((&place, m), rhs) in pattern.place.iter().zip(mass).zip(system.rhs) {
                self.load[place as usize] = m * rhs;
            }
            pattern.forward(self.factors.newest(), 0..mass.len(), &mut self.load);
        } else {
            self.gradients.x.copy_from_slice(system.rhs);
        }
    }

    fn solve(&mut self, system: &System, ties: &mut [Tie], counts: &mut Statistics) -> Result<(), Unsolved> {
        if self.direct { self.pull(system, ties, counts) } else { self.iterate(system, ties, counts) }
    }

    fn finish(&mut self, u: &mut [f64]) {
        if !self.direct {
            return u.copy_from_slice(&self.gradients.x);
        }
        let pattern = &self.mesh.pattern;
        self.work.copy_from_slice(&self.load);
        self.reach.iter().for_each(|&column| self.work[column] -= self.pull[column]);
        pattern.backward(self.factors.newest(), 0..u.len(), &mut self.work);
        u.iter_mut().zip(&pattern.place).for_each(|(u, &place)| *u = self.work[place as usize]);
    }
}
