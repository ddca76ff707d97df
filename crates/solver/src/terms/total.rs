//! `total(f)` in a formula: the integral of f over the domain, as an auxiliary field that is the same everywhere.

use super::{Stage, Term, TermSpec};
use crate::error::Place;
use crate::space::Grid;
use alloc::{boxed::Box, vec};
use epifield_formula::{Expr, Graph, Inputs, Program};
use epifield_linalg::dot;

/// The term whose auxiliary field is the integral of `integrand`.
pub fn total(integrand: Expr) -> TermSpec {
    TermSpec {
        place: Place::Total,
        formulas: vec![integrand],
        compile: |spec, graph, grid| Ok(Box::new(Integral::new(graph, spec.formulas[0], grid))),
    }
}

impl TermSpec {
    /// What it integrates, if it is a total.
    pub fn integrand(&self) -> Option<Expr> {
        (self.place == Place::Total).then(|| self.formulas[0])
    }
}

/// The integral of a formula over the domain.
pub struct Integral(Program);

impl Integral {
    /// Compiles `integrand` for the nodes of `grid`.
    pub fn new(graph: &Graph, integrand: Expr, grid: &Grid) -> Self {
        Self(Program::new(graph, &[integrand], grid.len()))
    }

    /// Its value, by the lumped masses.
    pub fn evaluate(&mut self, grid: &Grid, inputs: &Inputs) -> f64 {
        let mut sum = 0.0;
        self.0.run(inputs, |block| sum += dot(&grid.mass()[block.range()], block.output(0)));
        sum
    }
}

impl Term for Integral {
    fn stage(&self) -> Stage {
        Stage::Local
    }

    fn refresh(&mut self, grid: &Grid, inputs: &Inputs, field: &mut [f64]) {
        field.fill(self.evaluate(grid, inputs));
    }
}
