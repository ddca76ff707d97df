//! Diffusion on its own, as an operator for linear analysis.

use super::{Diffusion, Site, Workspace};
use crate::error::Error;
use crate::model::Model;
use crate::space::Grid;
use crate::terms::{Boundary, Term};
use alloc::{vec, vec::Vec};
use epifield_formula::Inputs;

/// A = div q grad with its boundary rules, for chosen compartments. `k` is a position among those.
pub struct Movement<'a> {
    grid: &'a Grid,
    work: Workspace,
    boundary: Boundary,
    diffusion: Vec<Diffusion>,
}

impl<'a> Movement<'a> {
    /// Its linear solves have the relative `tolerance`.
    pub fn new(model: &mut Model, grid: &'a Grid, compartments: &[usize], tolerance: f64) -> Self {
        let boundary = Boundary::new(model, grid);
        let diffusion =
            compartments.iter().map(|&c| Diffusion::new(model, c, grid, &boundary.0[c], None)).collect();
        Self { grid, work: Workspace::new(model, grid, tolerance), boundary, diffusion }
    }

    /// Evaluates the coefficients and the boundary rules for the calls that follow.
    pub fn prepare(&mut self, inputs: &Inputs) -> Result<(), Error> {
        self.diffusion.iter_mut().try_for_each(|each| {
            each.prepare(self.grid, &mut self.work, inputs)?;
            self.boundary.update_sites(inputs, each.compartment, &mut each.sites)
        })
    }

    /// What holds at each node that a boundary rule names.
    pub fn sites(&self, k: usize) -> &[Site] {
        &self.diffusion[k].sites
    }

    /// Replaces u by (1 - dt A)^-1 u.
    pub fn solve(&mut self, k: usize, dt: f64, u: &mut Vec<f64>) -> Result<(), Error> {
        let mut outflow = vec![0.0; self.sites(k).len()];
        self.diffusion[k].implicit(self.grid, &mut self.work, dt, u, &mut outflow).map(drop)
    }

    /// Adds `factor` A u to `out`.
    pub fn add_rate(&mut self, k: usize, factor: f64, u: &[f64], out: &mut [f64]) {
        self.diffusion[k].add_rate(&mut self.work, factor, u, out);
    }
}
