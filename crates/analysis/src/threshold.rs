//! The value of a slider at which R0 = 1. For a share or a rate of vaccination, that is the herd-immunity threshold.

use crate::epidemic::Epidemic;
use crate::messages::Reason;
use crate::reproduction::Basic;
use epifield_formula::Variable;
use epifield_scenario::Run;

/// A slider's value, and (R0 - 1) / (R0 + 1) there, which stays finite when R0 doesn't.
type Sample = (f64, f64);

/// R0 is within 1e-4 of 1.
const CLOSE: f64 = 5e-5;

/// The Illinois method, between samples of opposite signs. A jump has no root.
fn root(mut old: Sample, mut new: Sample, mut excess: impl FnMut(f64) -> Option<f64>) -> Option<f64> {
    for _ in 0..40 {
        // R0 has a small error of its own, so it may never come closer than that.
        let is_pinned = (new.0 - old.0).abs() <= 1e-4 * new.0.abs() && new.1.abs() <= 40.0 * CLOSE;
        if new.1.abs() <= CLOSE || is_pinned {
            return Some(new.0);
        }
        let value = (old.0 * new.1 - new.0 * old.1) / (new.1 - old.1);
        let next = (value, excess(value)?);
        old = if next.1 * new.1 < 0.0 { new } else { (old.0, 0.5 * old.1) };
        new = next;
    }
    None
}

pub(crate) fn threshold(run: &Run, name: &str) -> Result<f64, Reason> {
    let index = run.sliders().iter().position(|slider| slider.name == name);
    let index = index.ok_or_else(|| Reason::UnknownParameter { name: name.into() })?;
    let epidemic = Epidemic::new(run)?;
    search(run, index, epidemic.basic(None), epidemic)
}

pub(crate) fn thresholds(run: &Run) -> Vec<(String, f64)> {
    let Ok(epidemic) = Epidemic::new(run) else { return vec![] };
    let Ok(found) = epidemic.basic(None) else { return vec![] };
    let each = |index| {
        let value = search(run, index, Ok(found.clone()), epidemic.clone()).ok()?;
        Some((run.sliders()[index].name.clone(), value))
    };
    (0..run.sliders().len()).filter_map(each).collect()
}

/// Searches the slider with this index, from the R0 that was `found` at its present value.
fn search(
    run: &Run,
    index: usize,
    found: Result<Basic, Reason>,
    mut epidemic: Epidemic,
) -> Result<f64, Reason> {
    let slider = &run.sliders()[index];
    if !slider.choices.is_empty() {
        return Err(Reason::Choice { name: slider.name.clone() });
    }
    let (now, healthy) = (epidemic.model.parameters[index], epidemic.without_infection(true));
    // Settling is the slow part, so a state that the slider doesn't affect is used again.
    let shapes_state = healthy
        .formulas()
        .iter()
        .any(|&(_, it)| healthy.graph.variables(it).contains(&Variable::Parameter(index)));
    let known = found.as_ref().ok().filter(|found| found.free.kind.is_renewed() && !shapes_state);
    let known = known.map(|found| found.free.clone());
    let to_excess = |found: Result<Basic, Reason>| match found {
        Err(Reason::NoExit) => Ok(1.0),
        found => found.map(|found| (found.generation.number - 1.0) / (found.generation.number + 1.0)),
    };
    let here = (now, to_excess(found)?);
    if here.1.abs() <= CLOSE {
        return Ok(now);
    }
    let mut excess = |value: f64| {
        epidemic.model.parameters[index] = value;
        to_excess(epidemic.basic(known.as_ref())).ok()
    };
    // R0 is often proportional to a parameter, or to its reciprocal. An end of a slider may have no R0, as with no deaths.
    let r0 = (1.0 + here.1) / (1.0 - here.1);
    let guesses = [now / r0, now * r0].into_iter().filter(|&guess| slider.min < guess && guess < slider.max);
    for value in guesses.chain([slider.min, slider.max]).filter(|&value| value != now) {
        let there =
            [value, 0.98 * value + 0.02 * now].into_iter().find_map(|value| Some((value, excess(value)?)));
        let there = there.filter(|there| there.1 * here.1 < 0.0 || there.1.abs() <= CLOSE);
        if let Some(found) = there.and_then(|there| root(here, there, &mut excess)) {
            return Ok(found);
        }
    }
    Err(Reason::NoThreshold { name: slider.name.clone(), min: slider.min, max: slider.max })
}
