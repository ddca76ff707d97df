//! The solvers and the room that the compartments take turns to use.

use super::{Diffusion, Path, explicit, path};
use crate::method::{Contact, Method, Scheme};
use crate::model::Model;
use crate::space::Grid;
use crate::statistics::Statistics;
use alloc::{boxed::Box, vec, vec::Vec};
use epifield_formula::Expr;
use epifield_linalg::{KeptCholesky, Modes, Solver};

pub(crate) struct Workspace {
    pub contact: Contact,
    /// Of iterative linear solves.
    pub tolerance: f64,
    /// Whether the step being taken has a length that the next ones will have too.
    pub regular: bool,
    pub statistics: Statistics,
    pub(super) forced: Option<Path>,
    /// Those that take any system on this grid.
    pub(super) solvers: Vec<(Path, Box<dyn Solver + Send>)>,
    pub(super) kept: Option<KeptCholesky>,
    /// The lane in which that has already solved the next system, constraints aside.
    pub(super) lane: Option<usize>,
    pub(super) modes: Modes,
    pub(super) inverse_mass: Vec<f64>,
    pub(super) rows: explicit::Rows,
    pub(super) rhs: Vec<f64>,
    pub(super) scratch: Vec<f64>,
    pub(super) porous: [Vec<f64>; 2],
}

impl Workspace {
    pub fn new(model: &Model, grid: &Grid, tolerance: f64) -> Self {
        let porous = model.compartments.iter().any(|compartment| compartment.exponent != Expr::ONE);
        Self {
            contact: Contact::ActiveSet,
            tolerance,
            regular: false,
            statistics: Statistics::default(),
            forced: None,
            solvers: path::general_solvers(model, grid),
            kept: None,
            lane: None,
            modes: Modes::new(grid.axes()),
            inverse_mass: grid.mass().iter().map(|mass| 1.0 / mass).collect(),
            rows: explicit::Rows::new(grid),
            rhs: vec![0.0; grid.len()],
            scratch: vec![0.0; grid.len()],
            porous: core::array::from_fn(|_| vec![0.0; if porous { grid.len() } else { 0 }]),
        }
    }

    /// A fixed step also gets room for factors, which pay for themselves when every step has the same length.
    pub fn for_method(model: &Model, grid: &Grid, method: &Method, diffusion: &[Diffusion]) -> Self {
        let (tolerance, kept) = match method.scheme {
            Scheme::Auto { tolerance } => ((1e-7 * tolerance).clamp(1e-13, 1e-10), None),
            _ => (1e-12, path::kept_factors(grid, diffusion)),
        };
        Self { contact: method.contact, forced: method.path, kept, ..Self::new(model, grid, tolerance) }
    }
}
