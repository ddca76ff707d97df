//! A run as an epidemic, and the words for a number that doesn't apply to it.

use epifield_scenario::Run;
use epifield_scenario::internal::fault_clause;
use epifield_solver::analysis::{Epidemic, Obstacle};

/// A value, or the reason that there is none.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[allow(missing_docs)]
pub struct Finding<T> {
    pub value: Option<T>,
    pub reason: Option<String>,
}

impl<T> Finding<T> {
    pub(crate) fn found(value: T) -> Self {
        Self { value: Some(value), reason: None }
    }

    pub(crate) fn none(reason: impl Into<String>) -> Self {
        Self { value: None, reason: Some(reason.into()) }
    }
}

/// The flows that are marked as infections.
pub(crate) fn infections(run: &Run) -> Vec<usize> {
    let flows = &run.scenario().document.flows;
    (0..flows.len()).filter(|&f| flows[f].infection).collect()
}

pub(crate) fn epidemic(run: &Run) -> Result<Epidemic<'_>, Obstacle> {
    Epidemic::new(run.simulation().model(), run.simulation().grid(), &infections(run))
}

/// The compartments that carry infection; none if no flow is marked.
pub(crate) fn carriers(run: &Run) -> Vec<usize> {
    epidemic(run).map_or(vec![], |epidemic| epidemic.carriers().into())
}

/// The integral of `carriers`.
pub(crate) fn infected(run: &Run, carriers: &[usize]) -> f64 {
    let totals = run.totals();
    carriers.iter().map(|&c| totals[c]).sum()
}

/// Whether the infected have fallen to a thousandth of their peak.
pub(crate) fn died_out(last: f64, peak: f64) -> bool {
    last <= 1e-3 * peak
}

/// The answer to `question`, or what stands in its way.
pub(crate) fn ask<T>(
    run: &Run,
    question: impl FnOnce(&mut Epidemic) -> Result<Finding<T>, Obstacle>,
) -> Finding<T> {
    let answer = epidemic(run).and_then(|mut epidemic| question(&mut epidemic));
    answer.unwrap_or_else(|obstacle| Finding::none(explain(run, obstacle)))
}

pub(crate) fn explain(run: &Run, obstacle: Obstacle) -> String {
    let document = &run.scenario().document;
    let name = |c: usize| &document.compartments[c].name;
    let flow = |f: usize| format!("The rate `{}` (flows[{f}])", document.flows[f].rate.text());
    match obstacle {
        Obstacle::Unmarked => "No flow into a compartment is marked as an infection. \
            Add \"infection\": true to each flow that makes new cases."
            .into(),
        Obstacle::Imported(f) => {
            format!("{} is not 0 when nobody is infected, so there is no disease-free state.", flow(f))
        }
        Obstacle::OpenBorder(c) => {
            format!("The boundary of {} brings infection in, so the domain is not on its own.", name(c))
        }
        Obstacle::TimeDependent => {
            "The rates or the movement of the infected depend on time, so no one number describes them."
                .into()
        }
        Obstacle::Porous(c) => format!(
            "{} diffuses as a porous medium: a trace of it doesn't move, so linear theory says nothing of its spread. \
             Set its exponent to 1 to get a number.",
            name(c)
        ),
        Obstacle::Mirrored(c) => {
            format!("{} is coupled to its mirror image, so it forms no single front.", name(c))
        }
        Obstacle::NoExit => {
            "Some of the infected never recover, die or leave, or they multiply by flows not marked \
            as infections, so one case causes infections without end."
                .into()
        }
        Obstacle::Flat => {
            "New infections vanish faster than the infected do, as with I^2. A small outbreak never \
            takes off, and a large one may."
                .into()
        }
        Obstacle::Steep(f) => format!("{} has no finite slope where the infected vanish.", flow(f)),
        Obstacle::Negative(f) => format!("{} is marked as an infection, but is negative in places.", flow(f)),
        Obstacle::NotConverged => "The eigenvalue iteration did not converge.".into(),
        Obstacle::Invalid(error) => format!("Without infection, {}.", fault_clause(error.fault)),
    }
}
