//! One compartment's movement: its diffusion, and what happens at its border.

mod balance;
mod batch;
mod coefficients;
mod contact;
mod contact_study;
mod explicit;
mod implicit;
mod movement;
mod occupied;
mod path;
mod relative;
mod site;
#[cfg(test)]
mod tests;
mod uniform;
mod workspace;

pub use contact_study::{ContactStudy, UzawaIteration, study_contact};
pub(crate) use {batch::backward_euler, path::Plan, workspace::Workspace};
pub use {movement::Movement, path::Path, site::Site};

use crate::error::Error;
use crate::model::{Condition, Model};
use crate::space::Grid;
use crate::terms::Border;
use alloc::{vec, vec::Vec};
use coefficients::Coefficients;
use core::mem::{swap, take};
use epifield_formula::Inputs;
use epifield_linalg::{Constraint, Transform, lowest, update};
use path::Choice;

pub(crate) struct Diffusion {
    compartment: usize,
    coefficients: Coefficients,
    /// The conditions on its border, which the terms keep up to date.
    pub sites: Vec<Site>,
    /// Whether there is a border, and it or the diffusion depends on time.
    border_moves: bool,
    transform: Option<Transform>,
    /// Whether a factor may be kept for it.
    suits_factor: bool,
    /// Whether [`backward_euler`] has come to it yet.
    stepped: bool,
    constraints: Vec<Constraint>,
    /// Uzawa's w.
    projected: Vec<f64>,
}

impl Diffusion {
    #[cold]
    pub fn new(
        model: &Model,
        compartment: usize,
        grid: &Grid,
        border: &Border,
        forced: Option<Path>,
    ) -> Self {
        let (own, sites) = (&model.compartments[compartment], border.sites.clone());
        let coefficients = Coefficients::new(&model.graph, compartment, own, grid);
        let (transform, suits_factor) =
            path::direct_solvers(grid, model.diffuses(compartment), &coefficients, border, forced);
        let mut formulas = own.boundary.iter().map(|rule| &rule.value).chain(&own.diffusion);
        Self {
            compartment,
            border_moves: !sites.is_empty() && formulas.any(|&expr| model.graph.depends(expr).time),
            stepped: false,
            suits_factor,
            transform,
            constraints: sites
                .iter()
                .map(|site| Constraint { node: site.node, ..Constraint::default() })
                .collect(),
            projected: vec![0.0; sites.len()],
            coefficients,
            sites,
        }
    }

    /// Diffuses the densities of `inputs` for one of `auto`'s Euler steps, and returns the amount that left.
    /// `u` comes in with the other terms' increment added. It departs from `plan` only if that would be unstable.
    pub fn euler(
        &mut self,
        grid: &Grid,
        work: &mut Workspace,
        inputs: &Inputs,
        plan: &mut Plan,
        u: &mut Vec<f64>,
        outflow: &mut [f64],
    ) -> Result<f64, Error> {
        match self.choose(grid, work, inputs.step, u, Some((inputs, plan)))? {
            Choice::Nothing => Ok(0.0),
            Choice::Sweep(sweeps) => {
                let before = &inputs.compartments[self.compartment];
                let Some(mut relative) = self.coefficients.relative.take() else {
                    return Ok(self.explicit((grid, grid.mass()), work, sweeps, before, u, outflow));
                };
                let mut shares = take(&mut relative.shares);
                relative.divide(before, &mut shares);
                relative.enter(u, &mut self.sites);
                swap(&mut work.inverse_mass, &mut relative.inverse_mass);
                let exited = self.explicit((grid, &relative.mass), work, sweeps, &shares, u, outflow);
                swap(&mut work.inverse_mass, &mut relative.inverse_mass);
                relative.leave(u, &mut self.sites);
                relative.shares = shares;
                self.coefficients.relative = Some(relative);
                Ok(exited)
            }
            Choice::Solve(path) => self.solve(grid, work, (path, inputs.step), u, outflow, &mut |_, _| true),
        }
    }

    /// Evaluates the coefficients for the steps that follow.
    pub fn prepare(&mut self, grid: &Grid, work: &mut Workspace, inputs: &Inputs) -> Result<(), Error> {
        self.coefficients.update(grid, inputs, &inputs.compartments[self.compartment], &mut work.scratch)
    }

    /// Whether the boundary rules alone can't make a density negative.
    fn border_keeps_sign(&self) -> bool {
        self.sites.iter().all(|site| site.inflow >= 0.0 && (site.level >= 0.0 || !site.is_constrained()))
    }

    fn has_threshold(&self) -> bool {
        self.sites.iter().any(|site| site.condition == Condition::Signorini)
    }

    /// Whether the exact solution from `u` is non-negative. Involution has no maximum principle.
    pub fn keeps_sign(&self, u: &[f64]) -> bool {
        self.coefficients.operator.mirror.iter().all(|&weight| weight == 0.0)
            && self.border_keeps_sign()
            && lowest(u) >= 0.0
    }

    /// Gives `u` the integral `target`, and returns what had to be booked as leaving to do so.
    pub fn rebalance(&self, mass: &[f64], u: &mut [f64], target: f64) -> f64 {
        let surplus = balance::rebalance(u, mass, &self.sites, target);
        if self.sites.iter().any(Site::is_constrained) { -surplus } else { 0.0 }
    }

    /// Adds `dt` times the rate of change that diffusion and flux rules give `u` to `out`, and returns
    /// the amount that left.
    pub fn add_rate(&self, work: &mut Workspace, dt: f64, u: &[f64], out: &mut [f64]) -> f64 {
        let driving = self.coefficients.relative.as_ref().map_or(u, |relative| {
            relative.divide(u, &mut work.rhs);
            &work.rhs
        });
        self.coefficients.operator.gain(driving, &mut work.scratch);
        let mut exited = 0.0;
        for site in &self.sites {
            let inflow = site.inflow - site.leak * u[site.node];
            work.scratch[site.node] += inflow;
            exited -= dt * inflow;
        }
        update(out, [&work.scratch, &work.inverse_mass], |out, [gain, inverse]| out + dt * inverse * gain);
        exited
    }
}
