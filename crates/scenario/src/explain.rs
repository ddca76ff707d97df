//! Puts the solver's errors in the scenario's own terms.

use crate::error::{Error, short};
use crate::format::{Document, Either};
use epifield_solver::{Fault, Grid, Place};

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

/// `time` is that of the last good state, if the run had begun.
pub(crate) fn explain(
    document: &Document,
    error: epifield_solver::Error,
    grid: &Grid,
    time: Option<f64>,
) -> Error {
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
        Fault::BlowUp
            if document.method.scheme.is_none_or(|scheme| scheme == crate::format::SchemeName::Auto) =>
        {
            (None, "check the flows into it")
        }
        Fault::BlowUp | Fault::NotConverged(_) => (None, "shorten `time.step`, or use the scheme `auto`"),
        Fault::Unsolved => (None, "check its diffusion for extreme values"),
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
    match time {
        None => Error::input(place, format!("{cause}; {remedy}")),
        Some(time) => {
            Error::input(place, format!("the run stopped at t = {} because {cause}; {remedy}", short(time)))
                .while_running()
        }
    }
}
