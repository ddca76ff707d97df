//! The numerical settings in a scenario's `time` and `method`.

use super::whole_number;
use crate::error::{Error, require};
use crate::format::{self, ContactName, SchemeName, Time};
use crate::messages::Problem;
use epifield_solver::{Contact, Method, Scheme};

pub(crate) const DEFAULT_TOLERANCE: f64 = 1e-3;
const MAX_STEPS: f64 = 1e9;
const MAX_PASSES: usize = 10_000;

fn positive(value: f64, path: &str) -> Result<f64, Error> {
    require(value > 0.0, path, Problem::FoundNotPositive { value })?;
    require((1e-30..1e30).contains(&value), path, Problem::Extreme)?;
    Ok(value)
}

pub(crate) fn method(time: &Time, method: &format::Method) -> Result<Method, Error> {
    let end = positive(time.end, "time.end")?;
    let step = time.step.map(|step| positive(step, "time.step")).transpose()?;
    require(
        step.is_none_or(|step| end / step <= MAX_STEPS),
        "time.step",
        Problem::TooManySteps { limit: MAX_STEPS },
    )?;
    let tolerance = positive(method.tolerance.unwrap_or(DEFAULT_TOLERANCE), "method.tolerance")?;
    require(tolerance >= 1e-12, "method.tolerance", Problem::ToleranceTooSmall)?;
    let iterations = method.iterations.map(|cap| whole_number(cap, 1, "method.iterations")).transpose()?;
    let iterations = iterations.map(|cap| cap.min(MAX_PASSES));
    let scheme = match method.scheme.unwrap_or(SchemeName::Auto) {
        SchemeName::Auto => Scheme::Auto { tolerance },
        SchemeName::SplitEuler => Scheme::SplitEuler,
        SchemeName::ImplicitEuler => Scheme::ImplicitEuler { iterations },
        SchemeName::CrankNicolson => Scheme::CrankNicolson { iterations },
    };
    let contact = match &method.contact {
        Some(contact) if contact.solver == ContactName::Uzawa => Contact::Uzawa {
            penalty: positive(contact.penalty.unwrap_or(1.0), "method.contact.penalty")?,
            tolerance: positive(contact.tolerance.unwrap_or(1e-6), "method.contact.tolerance")?,
        },
        _ => Contact::ActiveSet,
    };
    Ok(Method { scheme, contact, step, end, path: None })
}
