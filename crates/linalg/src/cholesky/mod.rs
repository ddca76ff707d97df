//! Solves on a triangle mesh by a sparse factorisation. The last few factors are kept, for the steps that recur.
//!
//! The factor leaves the constraints out, so contact never refactorises. Their forces f solve
//! (G + 1/stiffness) f = free value - target, with G the inverse of the border's Schur complement.
//! Applying G takes only the factor's panels above the border's nodes in the elimination tree.

mod factor;
mod kept;
mod ordering;
mod pattern;
mod substitution;

pub use kept::{KeptCholesky, MOST_CONSTRAINTS};
pub use pattern::Pattern;
pub use substitution::LANES;

use crate::jacobi::Vectors;
use crate::system::{Constraint, Counts, Solver, System, Unsolved};
use alloc::{sync::Arc, vec, vec::Vec};
use factor::Factors;
use pattern::Panel;

/// Solves any system on a mesh, at a cost that doesn't grow with its stiffness.
pub struct Cholesky {
    pattern: Arc<Pattern>,
    factors: Factors,
    factorised: Result<(), Unsolved>,
    gradients: Vectors,
    /// In the order of elimination: the right-hand side after the forward solve, and the forces' part of it.
    load: Vec<Panel>,
    pull: Vec<Panel>,
    work: Vec<Panel>,
    /// The panels that the constraints reach, in order.
    reach: Vec<usize>,
    reached: Vec<bool>,
}

impl Cholesky {
    /// A solver that keeps up to `factors` factorisations.
    pub fn new(pattern: &Arc<Pattern>, factors: usize) -> Self {
        let (nodes, panels) = (pattern.columns.len(), pattern.panels());
        let [load, pull, work] = [(); 3].map(|()| vec![Panel::default(); panels]);
        Self {
            pattern: pattern.clone(),
            factors: Factors::new(pattern, factors),
            factorised: Ok(()),
            gradients: Vectors::new(nodes),
            load,
            pull,
            work,
            reach: Vec::with_capacity(panels),
            reached: vec![false; panels],
        }
    }

    /// Finds the constraints' forces, starting from those that they have.
    fn pull(
        &mut self,
        constraints: &mut [Constraint],
        tolerance: f64,
        counts: &mut Counts,
    ) -> Result<(), Unsolved> {
        self.pattern.find_reach(
            constraints.iter().map(|constraint| constraint.node),
            &mut self.reached,
            &mut self.reach,
        );
        let Self { pattern, factors, gradients, load, pull, work, reach, .. } = self;
        let (factor, panels) = (factors.newest(), || reach.iter().copied());
        let place = |constraint: &Constraint| pattern.columns[constraint.node] as usize;
        let spread = |constraints: &[Constraint], forces: &[f64], x: &mut [Panel]| {
            panels().for_each(|panel| x[panel] = Panel::default());
            constraints
                .iter()
                .zip(forces)
                .for_each(|(constraint, force)| x.as_flattened_mut()[place(constraint)] = *force);
            factor.forward(pattern, panels(), x);
        };
        panels().for_each(|panel| (work[panel], pull[panel]) = (load[panel], Panel::default()));
        factor.backward(pattern, panels(), work);
        for (k, constraint) in constraints.iter().enumerate() {
            (gradients.x[k], gradients.residual[k], gradients.inverse[k]) = match constraint.stiffness > 0.0 {
                true => {
                    let give = 1.0 / factor.diagonal[constraint.node] + 1.0 / constraint.stiffness;
                    (constraint.force, work.as_flattened()[place(constraint)] - constraint.target, 1.0 / give)
                }
                false => (0.0, 0.0, 0.0),
            };
        }
        if constraints.iter().any(|constraint| constraint.stiffness > 0.0) {
            gradients.solve(constraints.len(), tolerance, counts, &mut |forces, drops| {
                spread(constraints, forces, work);
                factor.backward(pattern, panels(), work);
                for ((drop, constraint), force) in drops.iter_mut().zip(&*constraints).zip(forces) {
                    let own = work.as_flattened()[place(constraint)];
                    *drop = if constraint.stiffness > 0.0 { own + force / constraint.stiffness } else { 0.0 };
                }
            })?;
            spread(constraints, &gradients.x, pull);
            panels().for_each(|panel| work[panel] = less(load[panel], pull[panel]));
            factor.backward(pattern, panels(), work);
        }
        for (constraint, &force) in constraints.iter_mut().zip(&gradients.x) {
            let value =
                if constraint.holds() { constraint.target } else { work.as_flattened()[place(constraint)] };
            (constraint.force, constraint.value) = (force, value);
        }
        Ok(())
    }
}

fn less(a: Panel, b: Panel) -> Panel {
    core::array::from_fn(|k| a[k] - b[k])
}

impl Solver for Cholesky {
    fn begin(&mut self, system: &System, counts: &mut Counts) {
        self.factorised = self.factors.select(&self.pattern, system, counts);
        let load = self.load.as_flattened_mut();
        load.fill(0.0);
        for ((&place, m), rhs) in self.pattern.columns.iter().zip(system.mass).zip(system.rhs) {
            load[place as usize] = m * rhs;
        }
        self.factors.newest().forward(&self.pattern, 0..self.pattern.panels(), &mut self.load);
    }

    fn solve(
        &mut self,
        system: &System,
        constraints: &mut [Constraint],
        counts: &mut Counts,
    ) -> Result<(), Unsolved> {
        self.factorised?;
        self.pull(constraints, system.tolerance, counts)
    }

    fn finish(&mut self, u: &mut [f64]) {
        self.work.copy_from_slice(&self.load);
        self.reach.iter().for_each(|&panel| self.work[panel] = less(self.load[panel], self.pull[panel]));
        self.factors.newest().backward(&self.pattern, 0..self.pattern.panels(), &mut self.work);
        let solution = self.work.as_flattened();
        u.iter_mut().zip(&self.pattern.columns).for_each(|(u, &place)| *u = solution[place as usize]);
    }
}
