//! R0, the effective number, and the value of a slider at which R0 = 1.

use crate::domain::densities;
use crate::epidemic::{Finding, ask};
use epifield_scenario::{Error, Run};
use epifield_solver::analysis::{Baseline, Obstacle};

/// The state that R0 refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum DiseaseFreeState {
    /// The initial densities, less the infected.
    Initial,
    /// The steady state without infection.
    Steady,
}

messages! {
    /// The basic reproduction number.
    Reproduction {
        r0: f64,
        /// The compartments that carry infection.
        carriers: Vec<String>,
        state: DiseaseFreeState,
        /// Sentences that say which state was chosen and why, and what R0 leaves out.
        note: String,
        /// Where an outbreak takes off, from 0 to 1, in the order of the run's fields. Empty if R0 is 0.
        eigenfunction: Vec<f64>,
    }
}

fn describe(run: &Run, baseline: Baseline) -> String {
    let initial =
        |why| format!("Taken at the initial densities, less the infected, because without infection {why}.");
    let note = match baseline {
        Baseline::Steady => "Taken at the steady state that the model reaches without infection.".into(),
        Baseline::Closed => initial("no flow moves anyone"),
        Baseline::Forced => initial("the model depends on time"),
        Baseline::Emptying => initial("the susceptible only dwindle"),
        Baseline::Restless => initial("the model reaches no steady state"),
    };
    let noisy = run.simulation().model().compartments.iter().any(|compartment| compartment.noise.is_some());
    note + if noisy { " It leaves out the noise, which can end an epidemic even above 1." } else { "" }
}

pub(crate) fn basic(run: &Run) -> Finding<Reproduction> {
    ask(run, |epidemic| {
        let free = epidemic.disease_free()?;
        let found = epidemic.reproduction(&free.fields, None)?;
        let names: Vec<&str> = run.compartments().collect();
        Ok(Finding::found(Reproduction {
            r0: found.number,
            carriers: epidemic.carriers().iter().map(|&c| names[c].into()).collect(),
            state: match free.baseline {
                Baseline::Steady => DiseaseFreeState::Steady,
                _ => DiseaseFreeState::Initial,
            },
            note: describe(run, free.baseline),
            eigenfunction: run
                .simulation()
                .grid()
                .points()
                .filter_map(|node| found.mode.get(node).copied())
                .collect(),
        }))
    })
}

pub(crate) fn effective(run: &Run) -> Finding<f64> {
    ask(run, |epidemic| {
        let mut fields = densities(run);
        fields.iter_mut().flatten().for_each(|u| *u = u.max(0.0));
        Ok(Finding::found(epidemic.reproduction(&fields, Some(run.time()))?.number))
    })
}

/// A slider's value, and (R0 - 1) / (R0 + 1) there, which stays finite when R0 doesn't.
type Sample = (f64, f64);

/// R0 is within 1e-4 of 1.
const CLOSE: f64 = 5e-5;

/// The Illinois method, between samples of opposite signs. A jump has no root.
fn root(mut old: Sample, mut new: Sample, mut excess: impl FnMut(f64) -> Option<f64>) -> Option<f64> {
    for _ in 0..40 {
        if new.1.abs() <= CLOSE {
            return Some(new.0);
        }
        let value = (old.0 * new.1 - new.0 * old.1) / (new.1 - old.1);
        let next = (value, excess(value)?);
        old = if next.1 * new.1 < 0.0 { new } else { (old.0, 0.5 * old.1) };
        new = next;
    }
    None
}

pub(crate) fn threshold(run: &Run, name: &str) -> Result<Finding<f64>, Error> {
    let index = run.sliders().iter().position(|slider| slider.name == name);
    let index = index.ok_or_else(|| Error::input("name", format!("unknown parameter `{name}`")))?;
    let slider = &run.sliders()[index];
    if !slider.choices.is_empty() {
        return Ok(Finding::none(format!("`{name}` is a choice, not a range.")));
    }
    Ok(ask(run, |epidemic| {
        let (now, mut free) = (epidemic.model.parameters[index], epidemic.disease_free()?);
        let mut excess = |value: f64| {
            epidemic.model.parameters[index] = value;
            if value != now && free.parameters.contains(&index) {
                free = epidemic.disease_free()?;
            }
            match epidemic.reproduction(&free.fields, None) {
                Err(Obstacle::NoExit) => Ok(1.0),
                found => found.map(|found| (found.number - 1.0) / (found.number + 1.0)),
            }
        };
        let here = (now, excess(now)?);
        if here.1.abs() <= CLOSE {
            return Ok(Finding::found(now));
        }
        // R0 is often proportional to a parameter, or to its reciprocal.
        let r0 = (1.0 + here.1) / (1.0 - here.1);
        let guesses =
            [now / r0, now * r0].into_iter().filter(|&guess| slider.min < guess && guess < slider.max);
        for value in guesses.chain([slider.min, slider.max]).filter(|&value| value != now) {
            let there = excess(value).ok().filter(|there| there * here.1 < 0.0 || there.abs() <= CLOSE);
            if let Some(found) =
                there.and_then(|there| root(here, (value, there), |value| excess(value).ok()))
            {
                return Ok(Finding::found(found));
            }
        }
        Ok(Finding::none(format!(
            "No value of `{name}` from {} to {} was found to give R0 = 1.",
            slider.min, slider.max
        )))
    }))
}
