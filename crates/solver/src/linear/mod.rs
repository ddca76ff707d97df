//! Solvers for one backward-Euler diffusion step: (M + dt K) u = M rhs - force, where the force
//! acts only on the border's nodes.

mod banded;
mod cosine;
mod eigenvalues;
mod fourier;
pub mod krylov;
mod multigrid;
mod schur;
mod sparse;
mod spectral;
mod stencil;

use banded::Banded;
pub(crate) use eigenvalues::{Complex, Eigenvalues, modulus};
use multigrid::Multigrid;
use sparse::Sparse;
pub(crate) use sparse::{LANES, MOST_TIES, Pattern, Recurring};
pub(crate) use spectral::{Modes, Spectral};
pub(crate) use stencil::Stencil;

use crate::grid::Grid;
use crate::mesh::Mesh;
use crate::statistics::Statistics;
use crate::vector::update;
use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};

/// The diffusion operator K.
#[derive(Clone, Debug)]
pub(crate) struct Operator {
    pub stencil: Stencil,
    /// On an interval with involution, the weight that couples each edge to its mirror image.
    pub mirror: Vec<f64>,
    /// The diffusion along each axis, if it is the same everywhere.
    pub uniform: Option<[f64; 3]>,
}

impl Operator {
    /// On an interval, the two nodes of an edge, and those of its mirror image.
    fn mirrored_edge(&self, edge: usize) -> [[usize; 2]; 2] {
        [edge, self.mirror.len() - 1 - edge].map(|edge| [edge, (edge + 1) % self.stencil.shape.len()])
    }

    /// What a node gains through the involution.
    fn mirror_gain(&self, u: &[f64], node: usize) -> f64 {
        let flux = |edge: usize| {
            self.mirror.get(edge).map_or(0.0, |weight| {
                let [_, [from, to]] = self.mirrored_edge(edge);
                weight * (u[to] - u[from])
            })
        };
        flux(node) - flux((node + u.len() - 1) % u.len())
    }

    /// Writes -K u.
    pub fn gain(&self, u: &[f64], out: &mut [f64]) {
        self.stencil.sweep(u, out, |_, _| {});
        if !self.mirror.is_empty() {
            out.iter_mut().enumerate().for_each(|(node, out)| *out += self.mirror_gain(u, node));
        }
    }
}

pub(crate) struct System<'a> {
    pub grid: &'a Grid,
    pub operator: &'a Operator,
    pub dt: f64,
    pub rhs: &'a [f64],
    /// The relative error at which an iterative solver stops.
    pub tolerance: f64,
    /// Whether the next steps will have the same matrix.
    pub recurs: bool,
}

impl System<'_> {
    /// Writes the diagonal of M + dt K.
    fn diagonal(&self, out: &mut [f64]) {
        self.operator.stencil.diagonal(out);
        update(out, [self.grid.mass()], |entry, [mass]| mass + self.dt * entry);
    }
}

/// A spring on a border node: force = stiffness (u - target). It covers a free node (0), a Robin or
/// penalty term, and a held value (infinity).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tie {
    pub node: usize,
    pub stiffness: f64,
    pub target: f64,
    /// Set by a solve: u at the node.
    pub value: f64,
    /// Set by a solve: the amount removed at the node. A solver may start from it.
    pub force: f64,
}

impl Tie {
    pub fn holds(&self) -> bool {
        self.stiffness == f64::INFINITY
    }
}

/// Reads the values and forces off a complete solution.
fn read_ties(system: &System, u: &[f64], ties: &mut [Tie]) {
    for tie in ties {
        let (node, operator) = (tie.node, system.operator);
        tie.value = u[node];
        tie.force = if tie.holds() {
            let gain = operator.stencil.gain_at(u, node) + operator.mirror_gain(u, node);
            system.grid.mass()[node] * (system.rhs[node] - u[node]) + system.dt * gain
        } else {
            tie.stiffness * (u[node] - tie.target)
        };
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Unsolved;

/// A solve in three phases, so that contact can try several sets of ties on one right-hand side.
pub(crate) trait Solver {
    fn begin(&mut self, system: &System, statistics: &mut Statistics);
    /// Sets each tie's value and force.
    fn solve(
        &mut self,
        system: &System,
        ties: &mut [Tie],
        statistics: &mut Statistics,
    ) -> Result<(), Unsolved>;
    /// Writes the solution for the ties last solved.
    fn finish(&mut self, u: &mut [f64]);
}

/// The solver that fits every system on `grid`, where up to `matrices` of them take turns.
pub(crate) fn general_solver(grid: &Grid, matrices: usize, isotropic: bool) -> Box<dyn Solver + Send> {
    match (&grid.mesh, grid.dimensions()) {
        (Some(mesh), _) => (mesh.solver)(mesh, matrices),
        (_, 1) => Box::new(Banded::new(grid.len())),
        _ => Box::new(Multigrid::new(grid, isotropic)),
    }
}

pub(crate) fn mesh_solver(mesh: &Arc<Mesh>, matrices: usize) -> Box<dyn Solver + Send> {
    Box::new(Sparse::new(&mesh.pattern, matrices))
}

fn zeros(length: usize) -> Vec<f64> {
    vec![0.0; length]
}

#[cfg(test)]
mod tests;
