//! Uzawa's iteration beside the active set, on the step at which most people are leaving.

use crate::messages::{Problem, Reason};
use crate::require;
use epifield_scenario::{Error, Run};
use epifield_solver::{Condition, study_contact};

const MAX_PASSES: usize = 200;

records! {
    /// The two solvers on one step, each starting with the border shut. The lists follow Uzawa's passes.
    ContactComparison {
        compartment: String,
        time: f64,
        step: f64,
        /// The passes in which the active set reaches the exact solution.
        active_set_passes: u32,
        /// The largest distance from that solution, as a share of its peak.
        errors: Vec<f64>,
        /// The relative change, which Uzawa's stopping test compares with the tolerance.
        changes: Vec<f64>,
        /// The most by which the density exceeds the threshold.
        overshoots: Vec<f64>,
        /// The pass, from 1, at which that test stops it, if it is among these.
        stops_at: Option<u32>,
    }
}

/// The compartments with a Signorini rule.
pub(crate) fn bordered(run: &Run) -> Vec<usize> {
    let all = &run.simulation().model().compartments;
    (0..all.len())
        .filter(|&c| all[c].boundary.iter().any(|rule| rule.condition == Condition::Signorini))
        .collect()
}

pub(crate) fn compare(
    run: &Run,
    penalty: f64,
    tolerance: f64,
) -> Result<Result<ContactComparison, Reason>, Error> {
    for (place, value) in [("penalty", penalty), ("tolerance", tolerance)] {
        require((1e-30..1e30).contains(&value), place, Problem::OutOfRange { value })?;
    }
    if bordered(run).is_empty() {
        return Ok(Err(Reason::NoBorder));
    }
    let mut scenario = run.scenario().clone();
    scenario.document.method.contact = None;
    let (mut run, mut busiest, mut most) = (run.sibling(&scenario)?, None, 0.0);
    while run.time() < run.end() {
        let before = run.bookmark();
        run.advance_toward(run.end())?;
        let outflow = |c| {
            let border = run.border(c).into_iter().filter(|node| node.condition == Condition::Signorini);
            (c, border.map(|node| node.outflow).sum::<f64>())
        };
        let candidates = 0..scenario.document.compartments.len();
        let (c, outflow) = candidates.map(outflow).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        if outflow > most {
            (busiest, most) = (Some((c, before, run.simulation().last_step())), outflow);
        } else if outflow < 0.5 * most {
            break;
        }
    }
    let Some((c, before, step)) = busiest else {
        return Ok(Err(Reason::NeverOpens));
    };
    run.return_to(&before)?;
    let Ok(study) = study_contact(run.simulation(), c, step, penalty, MAX_PASSES) else {
        return Ok(Err(Reason::ExtremePenalty));
    };
    let passes = || study.uzawa.iter();
    Ok(Ok(ContactComparison {
        compartment: scenario.document.compartments[c].name.clone(),
        time: run.time(),
        step,
        active_set_passes: study.active_set_iterations as u32,
        errors: passes().map(|pass| pass.error).collect(),
        changes: passes().map(|pass| pass.change).collect(),
        overshoots: passes().map(|pass| pass.overshoot).collect(),
        stops_at: passes().position(|pass| pass.change <= tolerance).map(|index| index as u32 + 1),
    }))
}
