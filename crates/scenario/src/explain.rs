//! Puts the solver's errors in the scenario's own terms.

use crate::error::{Error, short};
use crate::format::{Document, Either, SchemeName};
use epifield_formula::Variable;
use epifield_solver::{Fault, Grid, Place, Simulation};

/// The key at fault, and a phrase for what it holds.
fn locate(document: &Document, place: Place) -> (String, String) {
    let of = |c: usize, key: &str, what: &str| {
        (format!("compartments[{c}].{key}"), format!("{what} of {}", document.compartments[c].name))
    };
    match place {
        Place::Compartment(c) => (format!("compartments[{c}]"), document.compartments[c].name.clone()),
        Place::Initial(c) => of(c, "initial", "the initial density"),
        Place::Diffusion(c, axis) => match document.compartments[c].diffusion {
            Some(Either::Full(_)) => of(c, &format!("diffusion[{axis}]"), "the diffusion"),
            _ => of(c, "diffusion", "the diffusion"),
        },
        Place::Exponent(c) => of(c, "exponent", "the exponent"),
        Place::Involution(c) => of(c, "involution", "the involution"),
        Place::Noise(c) => {
            match document.compartments[c].noise.as_ref().and_then(|noise| noise.sigma.as_ref()) {
                Some(_) => of(c, "noise.sigma", "the noise"),
                None => of(c, "noise.variance", "the noise's variance"),
            }
        }
        Place::Where(c, r) => of(c, &format!("boundary[{r}].where"), "the boundary test"),
        Place::Condition(c, r) => match document.compartments[c].boundary.get(r) {
            Some(rule) if rule.dirichlet.is_some() => {
                of(c, &format!("boundary[{r}].dirichlet"), "the boundary value")
            }
            Some(rule) if rule.flux.is_some() => of(c, &format!("boundary[{r}].flux"), "the inflow"),
            _ => of(c, &format!("boundary[{r}].signorini"), "the threshold"),
        },
        Place::Flow(f) => {
            (format!("flows[{f}].rate"), format!("the rate `{}`", document.flows[f].rate.text()))
        }
        Place::Step => ("time.step".into(), "the step".into()),
    }
}

/// The key at fault, the cause and a remedy.
fn explain(
    document: &Document,
    error: epifield_solver::Error,
    grid: &Grid,
) -> (String, String, &'static str) {
    let (place, subject) = locate(document, error.place);
    let (value, remedy) = match error.fault {
        Fault::NotFinite => (None, "look for a division by 0, or a root or logarithm of a negative number"),
        Fault::Negative(value) => (Some(value), "it must be 0 or more"),
        Fault::BelowOne(value) => (Some(value), "use 1 for ordinary diffusion, or more for a porous medium"),
        Fault::TooStrong(value) => (Some(value), "use a weaker one"),
        Fault::NotEven => (None, "involution needs it to be symmetric about the middle of the interval"),
        Fault::DependsOn(_) => (None, "remove that from the formula"),
        Fault::Combined(_) => (None, "remove one of them"),
        Fault::Missing => (None, "add one, or use the scheme `auto`"),
        Fault::BlowUp if document.method.scheme.is_none_or(|scheme| scheme == SchemeName::Auto) => {
            (None, "check its flows, noise and boundary")
        }
        Fault::BlowUp | Fault::NotConverged(_) => (None, "shorten `time.step`, or use the scheme `auto`"),
        Fault::Unsolved | Fault::TooStiff => (None, "check its diffusion for extreme values"),
    };
    let mut cause = format!("{subject} {}", error.fault);
    if let Some(value) = value {
        cause += &format!(" ({})", short(value));
    }
    if let Some(node) = error.node {
        let position: Vec<String> = grid
            .coordinates()
            .iter()
            .zip(&["x", "y", "z"][..grid.dimensions()])
            .map(|(axis, name)| format!("{name} = {}", short(axis[node])))
            .collect();
        cause += &format!(" near {}", position.join(", "));
    }
    (place, cause, remedy)
}

/// A fault found before any step.
pub(crate) fn refusal(document: &Document, error: epifield_solver::Error, grid: &Grid) -> Error {
    let (place, cause, remedy) = explain(document, error, grid);
    Error::input(place, format!("{cause}; {remedy}"))
}

/// The flow that drives compartment `c` away from 0 fastest at `node`, if any does.
fn driving_flow(simulation: &Simulation, c: usize, node: usize) -> Option<usize> {
    let (model, mut field) = (simulation.model(), vec![]);
    let density = |c| {
        simulation.read_field(c, &mut field);
        field[node]
    };
    let densities: Vec<f64> = (0..model.compartments.len()).map(density).collect();
    let value = |variable| match variable {
        Variable::Compartment(c) => densities[c],
        Variable::Coordinate(column) => simulation.grid().coordinates()[column][node],
        Variable::Parameter(index) => model.parameters[index],
        _ => simulation.time(),
    };
    let (mut fastest, mut driver) = (0.0, None);
    for (f, flow) in
        model.flows.iter().enumerate().filter(|(_, flow)| [flow.from, flow.to].contains(&Some(c)))
    {
        let sign = if flow.to == Some(c) { 1.0 } else { -1.0 } * densities[c].signum();
        let growth = sign * model.graph.evaluate(flow.rate, value);
        if growth > fastest {
            (fastest, driver) = (growth, Some(f));
        }
    }
    driver
}

/// A fault that stopped `simulation`, which is at its last good state.
pub(crate) fn failure(document: &Document, error: epifield_solver::Error, simulation: &Simulation) -> Error {
    let (mut place, mut cause, remedy) = explain(document, error, simulation.grid());
    if let (Fault::BlowUp, Place::Compartment(c), Some(node)) = (error.fault, error.place, error.node)
        && let Some(flow) = driving_flow(simulation, c, node)
    {
        let rate;
        (place, rate) = locate(document, Place::Flow(flow));
        cause += &format!(", driven by {rate}");
    }
    let time = short(simulation.time());
    Error::input(place, format!("the run stopped at t = {time} because {cause}; {remedy}")).while_running()
}
