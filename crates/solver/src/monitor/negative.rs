//! Finds a density that has gone below 0, and the flow that took it there.

use crate::equations::Equations;
use crate::state::State;
use epifield_formula::{Pointwise, Variable};
use epifield_linalg::{lowest, max_norm};
use serde::{Deserialize, Serialize};

/// A density below 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Negative {
    /// Its index.
    pub compartment: usize,
    /// Where it is lowest.
    pub node: usize,
    /// When it passed 0 there.
    pub time: f64,
    /// The flow that goes on fastest when the compartment is empty, if any does.
    pub flow: Option<usize>,
}

/// The node at which `u` is lowest, if it is below 0 by more than rounding.
pub(super) fn node(u: &[f64]) -> Option<usize> {
    let lowest = lowest(u);
    (lowest < 0.0 && lowest < -1e-9 * max_norm(u)).then(|| u.iter().position(|&value| value == lowest))?
}

pub(super) fn find(
    equations: &Equations,
    rates: &mut Pointwise<f64>,
    before: &State,
    after: &State,
) -> Option<Negative> {
    let (compartment, node) = after.fields.iter().enumerate().find_map(|(c, u)| {
        // Rounding in the other compartments can leave a trace below 0 in one that is empty.
        let largest = || after.fields.iter().map(|u| max_norm(u)).fold(0.0, f64::max);
        Some((c, node(u).filter(|&node| u[node] < -1e-12 * largest())?))
    })?;
    let (model, inputs) = (&equations.problem.model, equations.problem.inputs(after.time, 0.0, before));
    let emptied = |variable| {
        if variable == Variable::Compartment(compartment) { 0.0 } else { inputs.at(node, variable) }
    };
    let outflows =
        model.flows.iter().zip(rates.evaluate(&emptied)).enumerate().filter_map(|(f, (flow, rate))| {
            let sign =
                [(flow.from, 1.0), (flow.to, -1.0)].into_iter().find(|(end, _)| *end == Some(compartment))?.1;
            Some((f, sign * rate)).filter(|&(_, rate)| rate > 0.0)
        });
    let flow = outflows.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(f, _)| f);
    let (old, new) = (before.fields[compartment][node].max(0.0), after.fields[compartment][node]);
    let time = before.time + (after.time - before.time) * old / (old - new);
    Some(Negative { compartment, node, time, flow })
}
