//! An epidemic that is the same everywhere needs no grid, and following its seasons then takes no time.

use crate::epidemic::Epidemic;
use crate::formulas::{equations, is_flat, scalar};
use epifield_formula::{Expr, Variable};
use epifield_linalg::{dot, lowest, max_norm};
use epifield_solver::{Axis, Grid, Model};
use std::sync::LazyLock;

static THREE_NODES: LazyLock<Grid> =
    LazyLock::new(|| Grid::new(&[Axis { range: [0.0, 1.0], nodes: 3, periodic: false }]));

/// Whether every rate is a constant plus multiples of the densities.
fn is_linear(model: &mut Model) -> bool {
    let Model { graph, flows, compartments, .. } = model;
    flows.iter().all(|flow| {
        (0..compartments.len()).all(|c| {
            let slope = graph.derivative(flow.rate, Variable::Compartment(c));
            !graph.depends(slope).state
        })
    })
}

impl Epidemic<'_> {
    /// Whether `healthy` ends as it would from the means of `start`. A large unevenness could instead
    /// lead nonlinear flows to another of their steady states.
    fn forgets_unevenness(&self, mut healthy: Model, start: &[Vec<f64>]) -> bool {
        let is_positive = |&q: &Expr| {
            let depends = healthy.graph.depends(q);
            depends.is_uniform() && depends.is_steady() && scalar(&healthy, q, 0.0) > 0.0
        };
        let mut uninfected = (0..start.len()).filter(|&c| {
            !self.carriers.contains(&c) && (self.has_outflow(c) || self.background().contains(&c))
        });
        uninfected.all(|c| healthy.compartments[c].diffusion.iter().all(is_positive))
            && (start.iter().all(|field| lowest(field) >= 0.9 * max_norm(field)) || is_linear(&mut healthy))
    }

    /// The same epidemic on three nodes, if its rates and its disease-free state are the same everywhere.
    pub fn well_mixed(&self) -> Option<Self> {
        let is_uniform =
            !equations(&self.model).iter().any(|&formula| self.model.graph.depends(formula).space)
                && self.model.relative_compartment().is_none()
                && self.model.compartments.iter().all(|compartment| compartment.boundary.is_empty());
        let is_renewed = self.is_renewed(&self.without_infection(false), false);
        let healthy = self.without_infection(is_renewed);
        let start = self.initial_fields(&healthy).ok()?;
        let is_level = start.iter().all(|field| is_flat(field))
            || is_renewed && self.forgets_unevenness(healthy, &start);
        if !is_uniform || !is_level {
            return None;
        }
        let (mut small, mass) = (self.clone(), self.grid.mass());
        small.grid = &THREE_NODES;
        for (compartment, field) in small.model.compartments.iter_mut().zip(start) {
            compartment.initial = small.model.graph.constant(dot(mass, &field) / mass.iter().sum::<f64>());
            (compartment.diffusion, compartment.involution) = (vec![Expr::ZERO], Expr::ZERO);
        }
        Some(small)
    }
}
