//! Checks what a scenario means, and turns it into the solver's model, grid and method.

mod boundary;
mod compartments;
mod domain;
mod method;
mod scope;
mod sliders;

pub use boundary::SIDES;
#[cfg(feature = "files")]
pub(crate) use domain::land;
pub(crate) use domain::{FEWEST_MESH_NODES, USUAL_MESH_NODES, grid, most_grid_nodes, most_mesh_nodes};
pub(crate) use method::{DEFAULT_TOLERANCE, method};
pub use sliders::{Slider, Target};

use crate::error::{Error, require};
use crate::format::{self, Document, Value};
use crate::messages::Problem;
use epifield_formula::Expr;
use epifield_message::advice;
use epifield_solver::{Flow, Grid, Model};
use scope::Scope;
use std::collections::BTreeMap;

/// What events have changed in the model, parameters aside.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Edits {
    /// By compartment, the rules that replace its own, and where they are written.
    pub boundaries: BTreeMap<usize, (String, Vec<format::Rule>)>,
    /// By parameter, the columns a and b that make it a p + b at each node.
    pub paint: BTreeMap<String, [Vec<f64>; 2]>,
}

pub(crate) struct Compiled {
    pub model: Model,
    pub grid: Grid,
    /// One for each of the model's parameters.
    pub sliders: Vec<Slider>,
    /// The formulas that were asked for besides the model's.
    pub extras: Vec<Expr>,
}

/// Compiles `document` on `grid` with `edits`, and `extras`, each with its path.
pub(crate) fn compile(
    document: &Document,
    grid: Grid,
    edits: &Edits,
    extras: &[(&Value, &str)],
) -> Result<Compiled, Error> {
    let mut scope = Scope::new(document, grid, edits)?;
    let mut compartments = vec![];
    for (c, written) in document.compartments.iter().enumerate() {
        let mut compartment = compartments::compartment(&mut scope, c, written)?;
        if let Some((path, rules)) = edits.boundaries.get(&c) {
            compartment.boundary = boundary::rules(&mut scope, rules, path, None)?;
        }
        compartments.push(compartment);
    }
    let flows = document.flows.iter().enumerate().map(|(f, written)| flow(&mut scope, document, f, written));
    let flows = flows.collect::<Result<_, _>>()?;
    let extras = extras.iter().map(|(value, path)| scope.formula(value, path)).collect::<Result<_, _>>()?;
    document.view.check(document, scope.grid.dimensions())?;

    let Scope { graph, grid, parameters, terms, .. } = scope;
    let values = parameters.iter().map(|parameter| parameter.value).collect();
    let model = Model { graph, parameters: values, compartments, flows, terms, seed: document.seed };
    Ok(Compiled { sliders: sliders::sliders(document, &model, parameters)?, model, grid, extras })
}

/// The index of the compartment called `name`.
pub(crate) fn compartment_index(document: &Document, name: &str, path: &str) -> Result<usize, Error> {
    let names: Vec<&str> = document.compartments.iter().map(|c| c.name.as_str()).collect();
    let unknown = || {
        Error::input(path, Problem::UnknownCompartment { name: name.into(), advice: advice(name, &names) })
    };
    names.iter().position(|known| *known == name).ok_or_else(unknown)
}

fn flow(scope: &mut Scope, document: &Document, index: usize, flow: &format::Flow) -> Result<Flow, Error> {
    let path = format!("flows[{index}]");
    let end = |name: &Option<String>, key| {
        name.as_ref().map(|name| compartment_index(document, name, &format!("{path}.{key}"))).transpose()
    };
    let (from, to) = (end(&flow.from, "from")?, end(&flow.to, "to")?);
    require(
        from != to,
        &path,
        match from {
            None => Problem::FlowWithoutEnds,
            Some(_) => Problem::FlowToItself,
        },
    )?;
    Ok(Flow { from, to, rate: scope.formula(&flow.rate, &format!("{path}.rate"))? })
}

/// `value` as a count of at least `least`.
fn whole_number(value: f64, least: usize, path: &str) -> Result<usize, Error> {
    require(value.fract() == 0.0 && value >= least as f64, path, Problem::NotACount { value, least })?;
    Ok(value as usize)
}

/// One value for each axis, from one for all or a list.
fn per_axis<T: Clone>(given: &format::Either<T, Vec<T>>, axes: usize, path: &str) -> Result<Vec<T>, Error> {
    match given {
        format::Either::Short(one) => Ok(vec![one.clone(); axes]),
        format::Either::Full(list) if list.len() == axes => Ok(list.clone()),
        format::Either::Full(list) => {
            let cause = Problem::WrongAxisCount { given: list.len(), axes };
            Err(Error::input(path, cause))
        }
    }
}
