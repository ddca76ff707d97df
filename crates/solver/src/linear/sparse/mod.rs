//! Solves on a triangle mesh: by a factorisation when the matrix will recur or is stiff, and otherwise
//! by conjugate gradients. The choice depends on the system alone, so a replay gives the same bits.
//!
//! The factor leaves the ties out, so contact never refactorises. Their forces f solve
//! (G + 1/stiffness) f = untied value - target, with G the inverse of the border's Schur complement.
//! Applying G takes only the factor's panels above the border's nodes in the elimination tree.

mod cholesky;
mod gradients;
mod ordering;
mod pattern;
mod recurring;
mod substitution;

pub(crate) use pattern::Pattern;
pub(crate) use recurring::{MOST_TIES, Recurring};
pub(crate) use substitution::LANES;

use super::{Solver, System, Tie, Unsolved, read_ties, zeros};
use crate::statistics::Statistics;
use crate::vector::largest;
use alloc::{sync::Arc, vec, vec::Vec};
use cholesky::Factors;
use gradients::Gradients;
use pattern::Panel;

/// Iterating costs as much as factorising when dt K_ii / M_ii is about this times the root of the node count.
const STIFF: f64 = 0.25;

pub(crate) struct Sparse {
    pattern: Arc<Pattern>,
    factors: Factors,
    gradients: Gradients,
    /// Whether the newest factor is in use.
    direct: bool,
    /// Of M + dt K, if no factor is.
    diagonal: Vec<f64>,
    /// In the order of elimination: the right-hand side after the forward solve, and the forces' part of it.
    load: Vec<Panel>,
    pull: Vec<Panel>,
    work: Vec<Panel>,
    /// The panels that the ties reach, in order.
    reach: Vec<usize>,
    reached: Vec<bool>,
}

impl Sparse {
    /// A solver that keeps up to `factors` factorisations.
    pub fn new(pattern: &Arc<Pattern>, factors: usize) -> Self {
        let (nodes, panels) = (pattern.place.len(), pattern.panels());
        let [load, pull, work] = [(); 3].map(|()| vec![Panel::default(); panels]);
        Self {
            pattern: pattern.clone(),
            factors: Factors::new(pattern, factors, 1),
            gradients: Gradients::new(nodes),
            direct: false,
            diagonal: zeros(nodes),
            load,
            pull,
            work,
            reach: Vec::with_capacity(panels),
            reached: vec![false; panels],
        }
    }

    fn iterate(
        &mut self,
        system: &System,
        ties: &mut [Tie],
        counts: &mut Statistics,
    ) -> Result<(), Unsolved> {
        let Self { gradients, diagonal, work, .. } = self;
        let mass = &mut work.as_flattened_mut()[..diagonal.len()];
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

    /// Finds the ties' forces, starting from those that they have.
    fn pull(&mut self, ties: &mut [Tie], tolerance: f64, counts: &mut Statistics) -> Result<(), Unsolved> {
        self.pattern.find_reach(ties.iter().map(|tie| tie.node), &mut self.reached, &mut self.reach);
        let Self { pattern, factors, gradients, load, pull, work, reach, .. } = self;
        let (factor, panels) = (factors.newest(), || reach.iter().copied());
        let place = |tie: &Tie| pattern.place[tie.node] as usize;
        let spread = |ties: &[Tie], forces: &[f64], x: &mut [Panel]| {
            panels().for_each(|panel| x[panel] = Panel::default());
            ties.iter().zip(forces).for_each(|(tie, force)| x.as_flattened_mut()[place(tie)] = *force);
            factor.forward(pattern, panels(), x);
        };
        panels().for_each(|panel| (work[panel], pull[panel]) = (load[panel], Panel::default()));
        factor.backward(pattern, panels(), work);
        for (k, tie) in ties.iter().enumerate() {
            (gradients.x[k], gradients.residual[k], gradients.inverse[k]) = match tie.stiffness > 0.0 {
                true => {
                    let give = 1.0 / factor.diagonal[tie.node] + 1.0 / tie.stiffness;
                    (tie.force, work.as_flattened()[place(tie)] - tie.target, 1.0 / give)
                }
                false => (0.0, 0.0, 0.0),
            };
        }
        if ties.iter().any(|tie| tie.stiffness > 0.0) {
            gradients.solve(ties.len(), tolerance, counts, &mut |forces, drops| {
                spread(ties, forces, work);
                factor.backward(pattern, panels(), work);
                for ((drop, tie), force) in drops.iter_mut().zip(&*ties).zip(forces) {
                    let own = work.as_flattened()[place(tie)];
                    *drop = if tie.stiffness > 0.0 { own + force / tie.stiffness } else { 0.0 };
                }
            })?;
            spread(ties, &gradients.x, pull);
            panels().for_each(|panel| work[panel] = less(load[panel], pull[panel]));
            factor.backward(pattern, panels(), work);
        }
        for (tie, &force) in ties.iter_mut().zip(&gradients.x) {
            let value = if tie.holds() { tie.target } else { work.as_flattened()[place(tie)] };
            (tie.force, tie.value) = (force, value);
        }
        Ok(())
    }

    /// Whether a system that won't recur is worth factorising. It leaves the diagonal.
    fn is_stiff(&mut self, system: &System) -> bool {
        let mass = system.grid.mass();
        system.diagonal(&mut self.diagonal);
        largest([&self.diagonal, mass], |[entry, m]| entry / m) > STIFF * libm::sqrt(mass.len() as f64)
    }
}

fn less(a: Panel, b: Panel) -> Panel {
    core::array::from_fn(|k| a[k] - b[k])
}

impl Solver for Sparse {
    fn begin(&mut self, system: &System, statistics: &mut Statistics) {
        let worthwhile = system.recurs || self.is_stiff(system);
        let computed = worthwhile.then(|| self.factors.select(&self.pattern, system).ok()).flatten();
        statistics.factorisations += u64::from(computed == Some(true));
        self.direct = computed.is_some();
        if !self.direct {
            if system.recurs {
                system.diagonal(&mut self.diagonal);
            }
            return self.gradients.x.copy_from_slice(system.rhs);
        }
        let load = self.load.as_flattened_mut();
        load.fill(0.0);
        for ((&place, m), rhs) in self.pattern.place.iter().zip(system.grid.mass()).zip(system.rhs) {
            load[place as usize] = m * rhs;
        }
        self.factors.newest().forward(&self.pattern, 0..self.pattern.panels(), &mut self.load);
    }

    fn solve(&mut self, system: &System, ties: &mut [Tie], counts: &mut Statistics) -> Result<(), Unsolved> {
        if self.direct {
            self.pull(ties, system.tolerance, counts)
        } else {
            self.iterate(system, ties, counts)
        }
    }

    fn finish(&mut self, u: &mut [f64]) {
        if !self.direct {
            return u.copy_from_slice(&self.gradients.x);
        }
        self.work.copy_from_slice(&self.load);
        self.reach.iter().for_each(|&panel| self.work[panel] = less(self.load[panel], self.pull[panel]));
        self.factors.newest().backward(&self.pattern, 0..self.pattern.panels(), &mut self.work);
        let solution = self.work.as_flattened();
        u.iter_mut().zip(&self.pattern.place).for_each(|(u, &place)| *u = solution[place as usize]);
    }
}
