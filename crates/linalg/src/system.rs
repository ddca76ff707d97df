//! One backward-Euler diffusion step, (M + dt K) u = M rhs - force, where the force acts only on the border's nodes.

use crate::stencil::Stencil;
use crate::vector::{largest, update};
use alloc::vec::Vec;

/// The diffusion operator K.
#[derive(Clone, Debug)]
pub struct Operator {
    /// The weight of each edge.
    pub stencil: Stencil,
    /// On an interval with involution, the weight that couples each edge to its mirror image.
    pub mirror: Vec<f64>,
    /// The diffusion along each axis, if it is the same everywhere.
    pub uniform: Option<[f64; 3]>,
}

impl Operator {
    /// On an interval, the two nodes of an edge, and those of its mirror image.
    pub(crate) fn mirrored_edge(&self, edge: usize) -> [[usize; 2]; 2] {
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

/// (M + dt K) u = M rhs.
pub struct System<'a> {
    /// The diagonal of M.
    pub mass: &'a [f64],
    /// K.
    pub operator: &'a Operator,
    /// The length of the step.
    pub dt: f64,
    /// The densities before it.
    pub rhs: &'a [f64],
    /// The relative error at which an iterative solver stops.
    pub tolerance: f64,
}

impl System<'_> {
    /// Writes the diagonal of M + dt K.
    pub(crate) fn diagonal(&self, out: &mut [f64]) {
        self.operator.stencil.diagonal(out);
        update(out, [self.mass], |entry, [mass]| mass + self.dt * entry);
    }

    /// The largest ratio of that diagonal to the mass.
    pub fn stiffness(&self, scratch: &mut [f64]) -> f64 {
        self.diagonal(scratch);
        largest([scratch, self.mass], |[entry, m]| entry / m)
    }
}

/// A spring on a border node: force = stiffness (u - target). It covers a free node (0), a Robin or
/// penalty term, and a held value (infinity).
#[derive(Clone, Copy, Debug, Default)]
pub struct Constraint {
    /// Its index.
    pub node: usize,
    /// From 0 to infinity.
    pub stiffness: f64,
    /// The value at which there is no force.
    pub target: f64,
    /// Set by a solve: u at the node.
    pub value: f64,
    /// Set by a solve: the amount removed at the node. A solver may start from it.
    pub force: f64,
}

impl Constraint {
    /// Whether the node is held at its target.
    pub fn holds(&self) -> bool {
        self.stiffness == f64::INFINITY
    }
}

/// Reads the values and forces off a complete solution.
pub(crate) fn read_constraints(system: &System, u: &[f64], constraints: &mut [Constraint]) {
    for constraint in constraints {
        let (node, operator) = (constraint.node, system.operator);
        constraint.value = u[node];
        constraint.force = if constraint.holds() {
            let gain = operator.stencil.gain_at(u, node) + operator.mirror_gain(u, node);
            system.mass[node] * (system.rhs[node] - u[node]) + system.dt * gain
        } else {
            constraint.stiffness * (u[node] - constraint.target)
        };
    }
}

/// The matrix is not positive definite, or an iteration did not converge.
#[derive(Clone, Copy, Debug)]
pub struct Unsolved;

/// The work that solvers have done.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    /// Of conjugate gradients.
    pub iterations: u64,
    /// Of a sparse matrix, or of the transform's tridiagonal ones.
    pub factorisations: u64,
}

/// A solve in three phases, so that contact can try several sets of constraints on one right-hand side.
pub trait Solver {
    /// Takes the right-hand side.
    fn begin(&mut self, system: &System, counts: &mut Counts);
    /// Sets each constraint's value and force.
    fn solve(
        &mut self,
        system: &System,
        constraints: &mut [Constraint],
        counts: &mut Counts,
    ) -> Result<(), Unsolved>;
    /// Writes the solution for the constraints last solved.
    fn finish(&mut self, u: &mut [f64]);
}
