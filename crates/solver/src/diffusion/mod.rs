//! One compartment's movement: its diffusion, and what happens at its border.

mod balance;
mod border;
mod coefficients;
mod contact;
mod explicit;
mod implicit;

use crate::error::Error;
use crate::grid::Grid;
use crate::linear::{Solver, Spectral, Tie, general_solver};
use crate::method::Contact;
use crate::model::{Condition, Model};
use crate::statistics::Statistics;
use crate::vector::lowest;
use alloc::{boxed::Box, vec, vec::Vec};
use border::Border;
pub(crate) use border::Site;
use coefficients::Coefficients;
use epifield_formula::{Expr, Inputs};

/// What the compartments share.
pub(crate) struct Workspace {
    pub contact: Contact,
    /// Of iterative linear solves.
    pub tolerance: f64,
    /// Whether the step being taken has a length that the next ones will have too.
    pub regular: bool,
    pub statistics: Statistics,
    solver: Box<dyn Solver + Send>,
    inverse_mass: Vec<f64>,
    rhs: Vec<f64>,
    scratch: Vec<f64>,
    porous: [Vec<f64>; 2],
}

impl Workspace {
    pub fn new(model: &Model, grid: &Grid) -> Self {
        let porous = model.compartments.iter().any(|compartment| compartment.exponent != Expr::ONE);
        Self {
            contact: Contact::ActiveSet,
            tolerance: 0.0,
            regular: false,
            statistics: Statistics::default(),
            solver: general_solver(grid, 2 * model.compartments.len()),
            inverse_mass: grid.mass().iter().map(|mass| 1.0 / mass).collect(),
            rhs: vec![0.0; grid.len()],
            scratch: vec![0.0; grid.len()],
            porous: core::array::from_fn(|_| vec![0.0; if porous { grid.len() } else { 0 }]),
        }
    }
}

pub(crate) struct Diffusion {
    compartment: usize,
    coefficients: Coefficients,
    border: Border,
    /// Whether there is a border, and it or the diffusion depends on time.
    border_moves: bool,
    spectral: Option<Spectral>,
    ties: Vec<Tie>,
    /// Uzawa's w.
    auxiliary: Vec<f64>,
}

impl Diffusion {
    #[cold]
    pub fn new(model: &mut Model, compartment: usize, grid: &Grid) -> Self {
        let (graph, all) = (&mut model.graph, &model.compartments);
        let border = Border::new(graph, compartment, &all[compartment].boundary, all.len(), grid);
        let coefficients = Coefficients::new(graph, compartment, all, grid);
        let nodes: Vec<usize> = border.sites.iter().map(|site| site.node).collect();
        let moves = all[compartment].diffusion.iter().any(|&q| q != Expr::ZERO);
        let separable = moves && coefficients.is_uniform() && border.tied_sides.len() <= 1;
        let rules = all[compartment].boundary.iter().map(|rule| &rule.value);
        let timed = rules.chain(&all[compartment].diffusion).any(|&expr| graph.depends(expr).time);
        Self {
            compartment,
            border_moves: timed && !nodes.is_empty(),
            spectral: separable
                .then(|| Spectral::new(grid, &nodes, border.tied_sides.first().copied()))
                .flatten(),
            ties: nodes.iter().map(|&node| Tie { node, ..Tie::default() }).collect(),
            auxiliary: vec![0.0; nodes.len()],
            coefficients,
            border,
        }
    }

    /// Call this when a parameter has changed.
    pub fn invalidate(&mut self) {
        self.border.fresh = false;
    }

    /// Evaluates the coefficients and the border's conditions for the steps that follow.
    pub fn prepare(&mut self, grid: &Grid, work: &mut Workspace, inputs: &Inputs) -> Result<(), Error> {
        self.coefficients.update(grid, inputs, &inputs.compartments[self.compartment], &mut work.scratch)?;
        self.border.update(inputs)
    }

    /// The border's conditions at `inputs`.
    pub fn sites_at(&mut self, inputs: &Inputs) -> Result<&[Site], Error> {
        self.border.update(inputs).map(|()| self.sites())
    }

    /// The border's conditions as last evaluated.
    pub fn sites(&self) -> &[Site] {
        &self.border.sites
    }

    fn has_threshold(&self) -> bool {
        self.sites().iter().any(|site| site.condition == Condition::Signorini)
    }

    /// Whether the exact solution from `u` is non-negative. Involution has no maximum principle.
    pub fn keeps_sign(&self, u: &[f64]) -> bool {
        self.coefficients.operator.mirror.iter().all(|&weight| weight == 0.0)
            && self.border.keeps_sign()
            && lowest(u) >= 0.0
    }

    /// Gives `u` the integral `target`, and returns what had to be booked as leaving to do so.
    pub fn rebalance(&self, mass: &[f64], u: &mut [f64], target: f64) -> f64 {
        let surplus = balance::rebalance(u, mass, self.sites(), target);
        if self.sites().iter().any(Site::is_constrained) { -surplus } else { 0.0 }
    }

    /// Adds `dt` times the rate of change that diffusion and flux rules give `u` to `out`, and returns
    /// the amount that left.
    pub fn add_rate(&self, work: &mut Workspace, dt: f64, u: &[f64], out: &mut [f64]) -> f64 {
        self.coefficients.operator.gain(u, &mut work.scratch);
        let mut exited = 0.0;
        for site in self.sites() {
            let inflow = site.inflow - site.leak * u[site.node];
            work.scratch[site.node] += inflow;
            exited -= dt * inflow;
        }
        for ((out, gain), inverse) in out.iter_mut().zip(&work.scratch).zip(&work.inverse_mass) {
            *out += dt * inverse * gain;
        }
        exited
    }
}
