//! Watches the `when` of events, and finds the moment within a step at which one changes.

use crate::error::{Error, require};
use crate::format::Value;
use crate::messages::Problem;
use crate::readout::Totals;
use crate::run::Run;
use epifield_formula::{Inputs, Interval, Pointwise, Variable, last_unchanged};
use epifield_solver::Simulation;

/// Within a step, totals are read from their chord, this share of the step late. The step is then retaken to the
/// moment found, so without a margin a convex total would come ever closer to its level and never pass it.
const MARGIN: f64 = 1e-3;

pub(crate) struct Conditions {
    /// The events that are watched, by index, and whether each one's condition held when it was last judged.
    pub held: Vec<(usize, bool)>,
    formulas: Pointwise<Interval>,
    totals: Totals,
}

fn truth(bound: Interval) -> Option<bool> {
    if bound == 0.0.into() { Some(false) } else { (bound.low > 0.0 || bound.high < 0.0).then_some(true) }
}

impl Conditions {
    /// Compiles each event's condition against the model as it is now. None of them holds yet.
    pub fn new(run: &Run, events: &[(usize, &Value)]) -> Result<Self, Error> {
        let paths: Vec<String> = events.iter().map(|(index, _)| format!("events[{index}].when")).collect();
        let written: Vec<_> =
            events.iter().zip(&paths).map(|((_, when), path)| (*when, path.as_str())).collect();
        let compiled = run.compile_extras(&written)?;
        for (&formula, path) in compiled.extras.iter().zip(&paths) {
            let is_local =
                |variable: &Variable| matches!(variable, Variable::Compartment(_) | Variable::Coordinate(_));
            require(
                !compiled.model.graph.variables(formula).iter().any(is_local),
                path,
                Problem::WhenIsLocal,
            )?;
        }
        Ok(Self {
            held: events.iter().map(|&(index, _)| (index, false)).collect(),
            formulas: Pointwise::new(&compiled.model.graph, &compiled.extras),
            totals: Totals::new(compiled),
        })
    }

    fn totals(&mut self, inputs: Inputs) -> Vec<f64> {
        self.totals
            .inputs(inputs)
            .auxiliary
            .iter()
            .map(|column| column.first().copied().unwrap_or(0.0))
            .collect()
    }

    /// Judges them at the end of the last step, and gives the events whose conditions have turned true.
    pub fn judge(&mut self, simulation: &Simulation) -> Result<Vec<usize>, Error> {
        let [_, now] = simulation.step_ends();
        let (totals, mut turned) = (self.totals(now), vec![]);
        let values = self.formulas.evaluate(&|variable| match variable {
            Variable::Auxiliary(k) => totals[k].into(),
            _ => now.at(0, variable).into(),
        });
        for (value, (index, held)) in values.zip(&mut self.held) {
            let unknown =
                || Error::input(format!("events[{index}].when"), Problem::WhenNotANumber { time: now.time });
            let holds = truth(value).ok_or_else(unknown)?;
            turned.extend((holds && !*held).then_some(*index));
            *held = holds;
        }
        Ok(turned)
    }

    /// The first moment in the last step at which one of them seems to change. Interval arithmetic bounds each over
    /// whole spans, so a short window of time isn't missed.
    pub fn next_change(&mut self, simulation: &Simulation) -> Option<f64> {
        let ends = simulation.step_ends();
        let ([start, end], [before, after]) =
            (ends.map(|inputs| inputs.time), ends.map(|inputs| self.totals(inputs)));
        let total = |k: usize, time: f64| {
            let back = ((end - time) / (end - start) / (1.0 - MARGIN)).min(1.0);
            (1.0 - back) * after[k] + back * before[k]
        };
        let last = last_unchanged(start, end, |span| {
            let bounds = self.formulas.evaluate(&|variable| match variable {
                Variable::Auxiliary(k) => Interval::between(total(k, span.low), total(k, span.high)),
                Variable::Time => span,
                _ => ends[1].at(0, variable).into(),
            });
            bounds.zip(&self.held).all(|(bound, &(_, held))| truth(bound) == Some(held))
        });
        (last < end).then(|| last.next_up())
    }
}
