//! Puts the solver's errors in the scenario's own terms.

use crate::error::Error;
use crate::format::{Document, Either, SchemeName};
use crate::messages::{Cause, Coordinate, Failure, Part, Remedy};
use epifield_message::Message;
use epifield_solver::{Fault, Grid, Place, Simulation};

/// The path to a part of the model, and a phrase for what it holds.
fn locate(document: &Document, place: Place) -> (String, Part) {
    let of = |c: usize, key: &str, part: fn(String) -> Part| {
        (format!("compartments[{c}]{key}"), part(document.compartments[c].name.clone()))
    };
    match place {
        Place::Compartment(c) => of(c, "", |name| Part::Compartment { name }),
        Place::Initial(c) => of(c, ".initial", |name| Part::Initial { name }),
        Place::Diffusion(c, axis) => match document.compartments[c].diffusion {
            Some(Either::Full(_)) => of(c, &format!(".diffusion[{axis}]"), |name| Part::Diffusion { name }),
            _ => of(c, ".diffusion", |name| Part::Diffusion { name }),
        },
        Place::Exponent(c) => of(c, ".exponent", |name| Part::Exponent { name }),
        Place::Involution(c) => of(c, ".involution", |name| Part::Involution { name }),
        Place::RelativeTo(c) => of(c, ".relativeTo", |name| Part::Term { key: "relativeTo", name }),
        Place::Noise(c) => {
            match document.compartments[c].noise.as_ref().and_then(|noise| noise.sigma.as_ref()) {
                Some(_) => of(c, ".noise.sigma", |name| Part::Noise { name }),
                None => of(c, ".noise.variance", |name| Part::Variance { name }),
            }
        }
        Place::Where(c, r) => of(c, &format!(".boundary[{r}].where"), |name| Part::BoundaryTest { name }),
        Place::Condition(c, r) => match document.compartments[c].boundary.get(r) {
            Some(rule) if rule.dirichlet.is_some() => {
                of(c, &format!(".boundary[{r}].dirichlet"), |name| Part::BoundaryValue { name })
            }
            Some(rule) if rule.flux.is_some() => {
                of(c, &format!(".boundary[{r}].flux"), |name| Part::Inflow { name })
            }
            _ => of(c, &format!(".boundary[{r}].signorini"), |name| Part::Threshold { name }),
        },
        Place::Flow(f) => (format!("flows[{f}].rate"), Part::Rate { formula: document.flows[f].rate.text() }),
        Place::Term(c, key) => (
            format!("compartments[{c}].{key}"),
            Part::Term { key, name: document.compartments[c].name.clone() },
        ),
        Place::Total => (String::new(), Part::Total),
        Place::Step => ("time.step".into(), Part::Step),
    }
}

/// What is wrong with `part`, and what to try. `is_auto` tells whether the solver chooses its own steps.
fn diagnose(fault: Fault, part: Part, is_auto: bool) -> (Cause, Remedy) {
    match fault {
        Fault::NotFinite => (Cause::NotFinite { part }, Remedy::CheckArithmetic),
        Fault::Negative(value) => (Cause::Negative { part, value }, Remedy::NotNegative),
        Fault::NotPositive(value) => (Cause::NotPositive { part, value }, Remedy::MakePositive),
        Fault::BelowOne(value) => (Cause::BelowOne { part, value }, Remedy::RaiseExponent),
        Fault::TooStrong(value) => (Cause::TooStrong { part, value }, Remedy::Weaken),
        Fault::NotEven => (Cause::NotEven { part }, Remedy::MakeEven),
        Fault::DependsOnPosition => (Cause::DependsOnPosition { part }, Remedy::RemoveDependence),
        Fault::DependsOnCompartments => (Cause::DependsOnCompartments { part }, Remedy::RemoveDependence),
        Fault::DependsOnTotal => (Cause::DependsOnTotal { part }, Remedy::RemoveDependence),
        Fault::WithNonlinearDiffusion => (Cause::WithNonlinearDiffusion { part }, Remedy::RemoveOne),
        Fault::DependsOnTime => (Cause::DependsOnTime { part }, Remedy::RemoveDependence),
        Fault::WithRelativeDiffusion => (Cause::WithRelativeDiffusion { part }, Remedy::RemoveOne),
        Fault::WithExponent => (Cause::WithExponent { part }, Remedy::RemoveOne),
        Fault::NotOnInterval => (Cause::NotOnInterval { part }, Remedy::RemoveOne),
        Fault::Missing => (Cause::Missing { part }, Remedy::AddStep),
        Fault::BlowUp if is_auto => (Cause::BlowUp { part }, Remedy::CheckTerms),
        Fault::BlowUp => (Cause::BlowUp { part }, Remedy::ShortenStep),
        Fault::NotConverged(passes) => (Cause::NotConverged { part, passes }, Remedy::ShortenStep),
        Fault::NotLinearised => (Cause::NotLinearised { part }, Remedy::RemoveTerm),
        Fault::Unsolved => (Cause::Unsolved { part }, Remedy::CheckDiffusion),
        Fault::TooStiff => (Cause::TooStiff { part }, Remedy::CheckDiffusion),
    }
}

/// A fault of some formula, as a clause that doesn't say which.
pub fn fault_clause(fault: Fault) -> Message {
    diagnose(fault, Part::AnyFormula, true).0.into()
}

/// The path to the fault, its cause and a remedy.
fn explain(document: &Document, error: epifield_solver::Error, grid: &Grid) -> (String, Message, Remedy) {
    let (path, part) = locate(document, error.place);
    let is_auto = document.method.scheme.is_none_or(|scheme| scheme == SchemeName::Auto);
    let (cause, remedy) = diagnose(error.fault, part, is_auto);
    let Some(node) = error.node else { return (path, cause.into(), remedy) };
    (path, Cause::Near { cause: cause.into(), position: position(grid, node) }.into(), remedy)
}

pub(crate) fn position(grid: &Grid, node: usize) -> Vec<Coordinate> {
    let axes = ["x", "y", "z"].into_iter().zip(grid.coordinates()).take(grid.dimensions());
    axes.map(|(axis, values)| Coordinate::Along { axis, value: values[node] }).collect()
}

/// A fault found before any step.
pub(crate) fn refusal(document: &Document, error: epifield_solver::Error, grid: &Grid) -> Error {
    let (path, cause, remedy) = explain(document, error, grid);
    Error::input(path, Failure::Refused { cause, remedy })
}

/// The flow that drives compartment `c` away from 0 fastest at `node`, if any does.
fn driving_flow(simulation: &Simulation, c: usize, node: usize) -> Option<usize> {
    let (model, fields) = (simulation.model(), simulation.fields());
    let value = |variable| simulation.inputs(&fields).at(node, variable);
    let (mut fastest, mut driver) = (0.0, None);
    for (f, flow) in
        model.flows.iter().enumerate().filter(|(_, flow)| [flow.from, flow.to].contains(&Some(c)))
    {
        let sign = if flow.to == Some(c) { 1.0 } else { -1.0 } * fields[c][node].signum();
        let growth = sign * model.graph.evaluate(flow.rate, value);
        if growth > fastest {
            (fastest, driver) = (growth, Some(f));
        }
    }
    driver
}

/// A fault that stopped `simulation`, which is at its last good state.
pub(crate) fn failure(document: &Document, error: epifield_solver::Error, simulation: &Simulation) -> Error {
    let (mut path, mut cause, remedy) = explain(document, error, simulation.grid());
    if let (Fault::BlowUp, Place::Compartment(c), Some(node)) = (error.fault, error.place, error.node)
        && let Some(flow) = driving_flow(simulation, c, node)
    {
        let rate;
        (path, rate) = locate(document, Place::Flow(flow));
        cause = Cause::DrivenBy { cause, rate }.into();
    }
    Error::input(path, Failure::Stopped { time: simulation.time(), cause, remedy }).while_running()
}
