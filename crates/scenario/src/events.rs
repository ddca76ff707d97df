//! What a scenario's events have made of its model by a given moment.

use crate::brush::{self, Effect};
use crate::compile::{Edits, Slider, compartment_index};
use crate::error::{Error, require};
use crate::format::{Document, Event};
use crate::messages::Problem;
use epifield_message::advice;
use epifield_solver::Grid;

/// The parameters and the edits after some of the events.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stage {
    pub parameters: Vec<f64>,
    pub edits: Edits,
}

/// People that a brush moves: its weights, from and to, and the amount.
pub(crate) type Transfer = (Vec<f64>, [Option<usize>; 2], f64);

pub(crate) fn slider_index(sliders: &[Slider], name: &str, path: &str) -> Result<usize, Error> {
    sliders.iter().position(|slider| slider.name == name).ok_or_else(|| {
        let known: Vec<&str> = sliders.iter().map(|slider| slider.name.as_str()).collect();
        Error::input(path, Problem::UnknownParameter { name: name.into(), advice: advice(name, &known) })
    })
}

impl Stage {
    /// Before any event.
    pub fn start(sliders: &[Slider]) -> Self {
        Self { parameters: sliders.iter().map(|slider| slider.value).collect(), edits: Edits::default() }
    }

    /// Checks an event and takes in its changes to the model. What it does to people is left to the caller.
    pub fn apply(
        &mut self,
        event: &Event,
        path: &str,
        document: &Document,
        sliders: &[Slider],
        grid: &Grid,
    ) -> Result<Option<Transfer>, Error> {
        require(event.t >= 0.0, format!("{path}.t"), Problem::NegativeTime)?;
        for (name, value) in &event.set.0 {
            self.parameters[slider_index(sliders, name, &format!("{path}.set.{name}"))?] = *value;
        }
        for (name, rules) in &event.boundary.0 {
            let path = format!("{path}.boundary.{name}");
            self.edits.boundaries.insert(compartment_index(document, name, &path)?, (path, rules.clone()));
        }
        let Some(stroke) = &event.brush else { return Ok(None) };
        match stroke.effect(document, sliders, grid.dimensions(), &format!("{path}.brush"))? {
            Effect::People { from, to, amount } => Ok(Some((stroke.weights(grid), [from, to], amount))),
            Effect::Paint { parameter, value } => {
                let unpainted = || [1.0, 0.0].map(|fill| vec![fill; grid.mass().len()]);
                brush::paint(
                    self.edits.paint.entry(parameter).or_insert_with(unpainted),
                    &stroke.weights(grid),
                    value,
                );
                Ok(None)
            }
        }
    }
}

impl Event {
    /// Whether it changes the model's formulas, not just their parameters.
    pub(crate) fn edits_model(&self) -> bool {
        !self.boundary.0.is_empty() || self.brush.as_ref().is_some_and(|brush| brush.parameter.is_some())
    }
}
