//! One compartment's movement: its diffusion, and what happens at its border.

mod balance;
mod border;
mod coefficients;
mod contact;
mod explicit;
mod implicit;
mod plan;
mod together;
mod uniform;

use crate::error::Error;
use crate::grid::Grid;
use crate::linear::{MOST_TIES, Modes, Recurring, Solver, Spectral, Tie, general_solver};
use crate::method::Contact;
use crate::model::{Condition, Model};
use crate::statistics::Statistics;
use crate::vector::{lowest, update};
use alloc::{boxed::Box, vec, vec::Vec};
use border::Border;
pub use border::Site;
use coefficients::Coefficients;
use epifield_formula::{Expr, Inputs};
pub(crate) use plan::Plan;
pub(crate) use together::backward_euler;

/// What the compartments share.
pub(crate) struct Workspace {
    pub contact: Contact,
    /// Of iterative linear solves.
    pub tolerance: f64,
    /// Whether the step being taken has a length that the next ones will have too.
    pub regular: bool,
    pub statistics: Statistics,
    solver: Box<dyn Solver + Send>,
    recurring: Option<Recurring>,
    /// The lane in which that has already solved the next system, ties aside.
    lane: Option<usize>,
    modes: Modes,
    inverse_mass: Vec<f64>,
    rows: explicit::Rows,
    rhs: Vec<f64>,
    scratch: Vec<f64>,
    porous: [Vec<f64>; 2],
}

impl Workspace {
    pub fn new(model: &Model, grid: &Grid) -> Self {
        let porous = model.compartments.iter().any(|compartment| compartment.exponent != Expr::ONE);
        let isotropic = model.compartments.iter().all(|c| c.diffusion.iter().all(|&q| q == c.diffusion[0]));
        Self {
            contact: Contact::ActiveSet,
            tolerance: 0.0,
            regular: false,
            statistics: Statistics::default(),
            solver: general_solver(grid, 2 * model.compartments.len(), isotropic),
            recurring: None,
            lane: None,
            modes: Modes::new(grid),
            inverse_mass: grid.mass().iter().map(|mass| 1.0 / mass).collect(),
            rows: explicit::Rows::new(grid),
            rhs: vec![0.0; grid.len()],
            scratch: vec![0.0; grid.len()],
            porous: core::array::from_fn(|_| vec![0.0; if porous { grid.len() } else { 0 }]),
        }
    }

    /// Sets room aside for factors, which pay for themselves when every step has the same length.
    pub fn expect_regular_steps(&mut self, grid: &Grid, diffusion: &[Diffusion]) {
        let border = |d: &Diffusion| d.suits_factor.then(|| d.ties.iter().map(|tie| tie.node).collect());
        self.recurring = Recurring::new(grid, &diffusion.iter().map(border).collect::<Vec<_>>());
    }
}

pub(crate) struct Diffusion {
    compartment: usize,
    coefficients: Coefficients,
    border: Border,
    /// Whether there is a border, and it or the diffusion depends on time.
    border_moves: bool,
    spectral: Option<Spectral>,
    /// Whether its matrix can recur, and the transform can't take it. Many ties would outweigh a factor's gain.
    suits_factor: bool,
    /// Whether [`backward_euler`] has come to it yet.
    stepped: bool,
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
        let simple = moves && border.tied_sides.len() <= 1;
        let spectral = (simple && coefficients.is_uniform())
            .then(|| Spectral::new(grid, &nodes, border.tied_sides.first().copied()))
            .flatten();
        let rules = all[compartment].boundary.iter().map(|rule| &rule.value);
        let timed = rules.chain(&all[compartment].diffusion).any(|&expr| graph.depends(expr).time);
        Self {
            compartment,
            border_moves: timed && !nodes.is_empty(),
            stepped: false,
            suits_factor: simple
                && nodes.len() <= MOST_TIES
                && spectral.is_none()
                && coefficients.is_steady(),
            spectral,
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
        update(out, [&work.scratch, &work.inverse_mass], |out, [gain, inverse]| out + dt * inverse * gain);
        exited
    }
}
