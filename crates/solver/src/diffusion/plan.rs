//! Chooses the cheapest way through the diffusion of one of `auto`'s Euler steps.

use super::explicit::Sweeps;
use super::{Diffusion, Workspace};
use crate::error::Error;
use crate::grid::Grid;
use crate::method::Contact;
use crate::model::Condition;
use crate::vector::maxima;
use alloc::vec::Vec;
use epifield_formula::Inputs;

/// The share of the positivity limit that a sweep uses. At the limit, the finest mode would not decay.
const COURANT: f64 = 0.8;
/// The sweeps that cost as much as one transform solve, and as one by multigrid or on a mesh.
const SPECTRAL_COST: f64 = 16.0;
const MULTIGRID_COST: f64 = 120.0;

/// How a whole step was taken. Its half steps must do the same, or their errors wouldn't be half as large.
#[derive(Clone, Copy)]
pub(crate) enum Plan {
    /// This many sweeps, with no weights.
    Uniform(usize),
    Weighted(usize),
    Solve,
}

impl Plan {
    pub const OPEN: Self = Self::Uniform(0);
}

impl Diffusion {
    /// Diffuses the densities of `inputs` for `inputs.step`, and returns the amount that left. `u` comes in
    /// with the flows' increment added. It departs from `plan` only if that would be unstable.
    ///
    /// `again` says that the last call had the same densities.
    pub fn euler(
        &mut self,
        grid: &Grid,
        work: &mut Workspace,
        (inputs, mut again): (&Inputs, bool),
        plan: &mut Plan,
        u: &mut Vec<f64>,
        outflow: &mut [f64],
    ) -> Result<f64, Error> {
        let (dt, before) = (inputs.step, &inputs.compartments[self.compartment]);
        let by = |count, uniform| Sweeps { count, tau: dt / count as f64, uniform };
        if let Plan::Uniform(planned) = *plan {
            if let Some((uniform, linear)) = self.coefficients.as_uniform(grid, inputs) {
                self.border.update(inputs)?;
                let fastest = uniform.fastest(|| self.ceiling(before, u));
                if fastest == 0.0 && self.sites().is_empty() {
                    return Ok(0.0);
                }
                let transforms = || self.suits_spectral(grid, linear, dt, u);
                if let Some(sweeps) = self.sweeps(work.contact, dt * fastest, planned, transforms) {
                    *plan = Plan::Uniform(sweeps);
                    return Ok(self.explicit(grid, work, by(sweeps, Some(uniform)), before, u, outflow));
                }
            }
            (*plan, again) = (Plan::Weighted(planned), false);
        }
        if again && !self.coefficients.timed {
            self.border.update(inputs)
        } else {
            self.prepare(grid, work, inputs)
        }?;
        let fastest = self.coefficients.fastest;
        if let Plan::Weighted(planned) = *plan
            && grid.dimensions() > 1
            && (fastest > 0.0 || !self.sites().is_empty())
            && let Some(sweeps) = self.sweeps(work.contact, dt * fastest, planned, || {
                self.suits_spectral(grid, self.coefficients.operator.uniform, dt, u)
            })
        {
            *plan = Plan::Weighted(sweeps);
            return Ok(self.explicit(grid, work, by(sweeps, None), before, u, outflow));
        }
        if fastest > 0.0 || !self.sites().is_empty() {
            *plan = Plan::Solve;
        }
        self.implicit(grid, work, dt, u, outflow)
    }

    /// How many sweeps a step of this `stiffness` takes, unless a solve is cheaper or was asked for.
    /// A `planned` number that is enough stands.
    fn sweeps(
        &self,
        contact: Contact,
        stiffness: f64,
        planned: usize,
        transforms: impl FnOnce() -> bool,
    ) -> Option<usize> {
        let sweeps = libm::ceil(stiffness / COURANT).max(1.0);
        if !stiffness.is_finite() {
            return None;
        } else if sweeps <= planned as f64 {
            return Some(planned);
        }
        let cheaper = sweeps <= SPECTRAL_COST || sweeps <= MULTIGRID_COST && !transforms();
        // Sweeps see the border's data only at the step's end, which costs them order if it moves.
        let cheaper = cheaper && (sweeps <= 2.0 || !self.border_moves);
        let wants_uzawa = contact != Contact::ActiveSet && self.has_threshold();
        (cheaper && !wants_uzawa).then_some(sweeps as usize)
    }

    /// A bound on |u| during monotone sweeps from `before`, whose sources add up to `after - before`.
    fn ceiling(&self, before: &[f64], after: &[f64]) -> f64 {
        let [peak, rise] = maxima([before, after], |[before, after]| [before.abs(), (after - before).abs()]);
        let fed = self.sites().iter().map(|site| match site.condition {
            _ if site.inflow != 0.0 => f64::INFINITY,
            Condition::Dirichlet => site.level.abs(),
            Condition::Signorini => -site.level,
            Condition::Flux => 0.0,
        });
        fed.fold(peak, f64::max) + rise
    }
}
