//! A model, read as an epidemic: which compartments carry infection, and the slopes of their flows.

use crate::carriers;
use crate::formulas::evaluate;
use crate::messages::Reason;
use epifield_formula::{Expr, Variable};
use epifield_scenario::Run;
use epifield_solver::{Grid, Model};

/// A flow that changes a carrier, to first order. Carriers are counted by their position in [`Epidemic::carriers`].
#[derive(Clone)]
pub(crate) struct CarrierFlow {
    /// Its index in the model.
    pub index: usize,
    pub from: Option<usize>,
    pub to: Option<usize>,
    pub infects: bool,
    /// Its rate when nobody is infected.
    pub imported: Expr,
    /// Each carrier that its rate depends on, with the derivative.
    pub slopes: Vec<(usize, Expr)>,
}

#[derive(Clone)]
pub(crate) struct Epidemic<'a> {
    /// For its names.
    run: &'a Run,
    /// Its parameters may be changed.
    pub model: Model,
    pub grid: &'a Grid,
    /// The compartments that carry infection, in the order in which it reaches them.
    pub carriers: Vec<usize>,
    pub flows: Vec<CarrierFlow>,
}

/// The flows that are marked as infections.
fn infections(run: &Run) -> Vec<usize> {
    let flows = &run.scenario().document.flows;
    (0..flows.len()).filter(|&f| flows[f].infection).collect()
}

/// The compartments that carry infection; none if no flow is marked.
pub(crate) fn carriers(run: &Run) -> Vec<usize> {
    carriers::find(&mut run.simulation().model().clone(), &infections(run))
}

impl<'a> Epidemic<'a> {
    /// The run's model as it is now.
    pub fn new(run: &'a Run) -> Result<Self, Reason> {
        Self::with_model(run, run.simulation().model().clone())
    }

    /// `model` is the run's, with any flows added at the end.
    pub fn with_model(run: &'a Run, mut model: Model) -> Result<Self, Reason> {
        run.simulation().check_linearised()?;
        let (infections, mut flows) = (infections(run), vec![]);
        let carriers = carriers::find(&mut model, &infections);
        if carriers.is_empty() {
            return Err(Reason::Unmarked);
        }
        for (index, flow) in model.flows.iter().enumerate() {
            let [from, to] = [flow.from, flow.to].map(|end| carriers.iter().position(|&c| Some(c) == end));
            if from.is_some() || to.is_some() {
                let densities = || carriers.iter().map(|&c| Variable::Compartment(c));
                let imported = densities().fold(flow.rate, |rate, u| model.graph.at_zero(rate, u));
                let slopes = densities().map(|u| model.graph.derivative(flow.rate, u)).enumerate();
                let slopes = slopes.filter(|&(_, slope)| slope != Expr::ZERO).collect();
                flows.push(CarrierFlow {
                    index,
                    from,
                    to,
                    infects: infections.contains(&index),
                    imported,
                    slopes,
                });
            }
        }
        Ok(Self { run, model, grid: run.simulation().grid(), carriers, flows })
    }

    pub fn name(&self, compartment: usize) -> String {
        self.run.scenario().document.compartments[compartment].name.clone()
    }

    /// A flow's rate as it is written.
    pub fn rate_text(&self, flow: usize) -> String {
        self.run
            .scenario()
            .document
            .flows
            .get(flow)
            .map(|flow| flow.rate.text().to_string())
            .unwrap_or_default()
    }

    pub fn run_length(&self) -> f64 {
        self.run.end()
    }

    pub fn nodes(&self) -> usize {
        self.grid.mass().len()
    }

    pub fn evaluate(&self, formulas: &[Expr], time: f64, fields: &[Vec<f64>]) -> Vec<Vec<f64>> {
        evaluate(&self.model, self.grid, formulas, time, fields)
    }

    /// `fields`, with every carrier at `level`.
    pub fn with_carriers_at(&self, fields: &[Vec<f64>], level: f64) -> Vec<Vec<f64>> {
        let mut fields = fields.to_vec();
        self.carriers.iter().for_each(|&c| fields[c].fill(level));
        fields
    }

    /// The compartments that infections draw on.
    pub fn susceptible(&self) -> Vec<usize> {
        let donors = self
            .flows
            .iter()
            .filter(|flow| flow.infects)
            .filter_map(|flow| self.model.flows[flow.index].from);
        donors.filter(|c| !self.carriers.contains(c)).collect()
    }

    /// The susceptible compartment that a carrier's members were in. A reservoir such as water has none.
    pub fn origin(&self, carrier: usize) -> Option<usize> {
        let feeds = self.model.flows.iter().filter(|flow| self.carriers.iter().any(|&c| flow.to == Some(c)));
        let backward: Vec<_> = feeds.filter_map(|flow| flow.to.zip(flow.from)).collect();
        let susceptible = self.susceptible();
        carriers::reachable(&[carrier], &backward).into_iter().find(|c| susceptible.contains(c))
    }

    /// The formulas of the carriers' linear equations: their flows' slopes, their diffusion and their boundary rules.
    pub fn linear_formulas(&self) -> Vec<Expr> {
        let slopes = self.flows.iter().flat_map(|flow| flow.slopes.iter().map(|&(_, slope)| slope));
        let mut formulas: Vec<Expr> = slopes.collect();
        for compartment in self.carriers.iter().map(|&c| &self.model.compartments[c]) {
            formulas.extend(compartment.diffusion.iter().chain([
                &compartment.exponent,
                &compartment.involution,
                &compartment.relative_to,
            ]));
            formulas.extend(compartment.boundary.iter().flat_map(|rule| [rule.value, rule.only_where]));
        }
        formulas
    }

    /// The other compartments that those depend on.
    pub fn background(&self) -> Vec<usize> {
        let used: Vec<Variable> =
            self.linear_formulas().into_iter().flat_map(|it| self.model.graph.variables(it)).collect();
        let all = 0..self.model.compartments.len();
        all.filter(|c| !self.carriers.contains(c) && used.contains(&Variable::Compartment(*c))).collect()
    }
}
