//! Recognises a model by what its flows add up to, however they are named, split or written.

use crate::formulas::{evaluate, is_constant};
use epifield_formula::Expr;
use epifield_scenario::Run;
use epifield_solver::{Condition, Model};

pub(crate) struct Probe<'a> {
    run: &'a Run,
    /// The run's, with the formulas below added to its graph.
    pub model: Model,
    /// Each compartment's net rate.
    pub net: Vec<Expr>,
    /// Births less deaths.
    pub growth: Expr,
}

impl<'a> Probe<'a> {
    pub fn new(run: &'a Run) -> Self {
        let mut model = run.simulation().model().clone();
        let (net, mut growth) = (model.net_rates(), Expr::ZERO);
        for flow in &model.flows {
            if flow.from.is_none() {
                growth = model.graph.add(growth, flow.rate);
            }
            if flow.to.is_none() {
                growth = model.graph.sub(growth, flow.rate);
            }
        }
        Self { run, model, net, growth }
    }

    /// `formula` at every node, with each compartment at one density everywhere.
    pub fn at(&self, formula: Expr, time: f64, densities: &[f64]) -> Vec<f64> {
        let grid = self.run.simulation().grid();
        let fields: Vec<_> = densities.iter().map(|&u| vec![u; grid.mass().len()]).collect();
        evaluate(&self.model, grid, &[formula], time, &fields).remove(0)
    }

    /// Whether `formula` is `expected(node)` at every node.
    pub fn matches(
        &self,
        formula: Expr,
        time: f64,
        densities: &[f64],
        expected: impl Fn(usize) -> f64,
    ) -> bool {
        let values = self.at(formula, time, densities);
        let margin =
            1e-8 * largest(values.iter().map(|value| value.abs())) + 1e-12 * densities.iter().sum::<f64>();
        values.iter().enumerate().all(|(node, value)| (value - expected(node)).abs() <= margin)
    }

    /// Whether nobody crosses the boundary.
    pub fn is_shut(&self) -> bool {
        let mut rules = self.model.compartments.iter().flat_map(|compartment| &compartment.boundary);
        rules.all(|rule| rule.condition == Condition::Flux && is_constant(&self.model, rule.value, 0.0))
    }
}

/// Densities with no pattern among them, from the small to the large.
pub(crate) fn trial_states(compartments: usize) -> impl Iterator<Item = Vec<f64>> {
    let state = move |(trial, scale): (usize, f64)| {
        (0..compartments)
            .map(|c| scale * (1.1 + libm::sin((7 * trial + 3 * c * (trial + 1)) as f64)))
            .collect()
    };
    [0.003, 0.4, 1.7, 23.0, 900.0].into_iter().enumerate().map(state)
}

pub(crate) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NEG_INFINITY, f64::max)
}

pub(crate) fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::INFINITY, f64::min)
}
