//! What a scenario's events have made of its model by a given moment.

use crate::brush::{self, Effect, move_people};
use crate::compile::{Edits, Slider, compartment_index};
use crate::domain::Domain;
use crate::error::{Error, require};
use crate::format::{Document, Event};
use crate::introduce::Arrival;
use crate::messages::Problem;
use epifield_message::advice;
use epifield_solver::{Checkpoint, Grid};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The parameters and the edits after some of the events.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stage {
    pub parameters: Vec<f64>,
    pub edits: Arc<Edits>,
    /// When the first of the changes in force that `lasts` ends.
    pub until: f64,
}

/// A moment at which an event's `when` turned true.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Firing {
    /// The event's index.
    pub event: usize,
    /// The moment.
    pub t: f64,
    /// How many events had reached their `t` by then.
    pub after: usize,
}

/// What an event does to people.
#[derive(Default)]
pub(crate) struct Transfers {
    /// A brush's weights, from and to, and the amount.
    stroke: Option<(Vec<f64>, [Option<usize>; 2], f64)>,
    arrival: Option<Arrival>,
}

impl Transfers {
    pub fn is_empty(&self) -> bool {
        self.stroke.is_none() && self.arrival.is_none()
    }

    pub fn apply(&self, state: &mut Checkpoint, grid: &Grid) -> Result<(), Error> {
        if let Some((weights, ends, amount)) = &self.stroke {
            move_people(state, grid.mass(), weights, *ends, *amount);
        }
        self.arrival.as_ref().map_or(Ok(()), |arrival| arrival.apply(state, grid))
    }
}

/// What the names and places in events refer to.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub document: &'a Document,
    pub sliders: &'a [Slider],
    pub domain: &'a Domain,
}

pub(crate) fn slider_index(sliders: &[Slider], name: &str, path: &str) -> Result<usize, Error> {
    sliders.iter().position(|slider| slider.name == name).ok_or_else(|| {
        let known: Vec<&str> = sliders.iter().map(|slider| slider.name.as_str()).collect();
        Error::input(path, Problem::UnknownParameter { name: name.into(), advice: advice(name, &known) })
    })
}

impl Stage {
    /// Before any event.
    pub fn start(sliders: &[Slider]) -> Self {
        let parameters = sliders.iter().map(|slider| slider.value).collect();
        Self { parameters, edits: Arc::default(), until: f64::INFINITY }
    }

    /// At `time`, when so many events have reached their `t`, and after these `firings`. A change that has ended is
    /// left out, so what it hid is in force again.
    pub fn at(context: Context, happened: usize, firings: &[Firing], time: f64) -> Result<Self, Error> {
        let (mut stage, mut firings) = (Self::start(context.sliders), firings.iter().peekable());
        for (index, event) in context.document.events.iter().enumerate().take(happened) {
            let fired = std::iter::from_fn(|| firings.next_if(|firing| firing.after == index + 1));
            let timed = event.when.is_none().then_some((index, event.t));
            for (index, start) in timed.into_iter().chain(fired.map(|firing| (firing.event, firing.t))) {
                let event = &context.document.events[index];
                if event.lasts.is_none_or(|lasts| start + lasts > time) {
                    stage.apply(event, start, &format!("events[{index}]"), context)?;
                }
            }
        }
        Ok(stage)
    }

    /// Checks an event that happens at `time`, and takes in its changes to the model.
    pub fn apply(
        &mut self,
        event: &Event,
        time: f64,
        path: &str,
        context: Context,
    ) -> Result<Transfers, Error> {
        let (Context { document, sliders, domain }, mut transfers) = (context, Transfers::default());
        event.check_timing(path)?;
        self.until = event.lasts.map_or(self.until, |lasts| self.until.min(time + lasts));
        for (name, value) in &event.set.0 {
            self.parameters[slider_index(sliders, name, &format!("{path}.set.{name}"))?] = *value;
        }
        for (name, rules) in &event.boundary.0 {
            let path = format!("{path}.boundary.{name}");
            let compartment = compartment_index(document, name, &path)?;
            Arc::make_mut(&mut self.edits).boundaries.insert(compartment, (path, rules.clone()));
        }
        if let Some(introduction) = &event.introduce {
            transfers.arrival = Some(introduction.check(document, domain, &format!("{path}.introduce"))?);
        }
        let (Some(stroke), grid) = (&event.brush, &domain.grid) else { return Ok(transfers) };
        match stroke.effect(document, sliders, grid.dimensions(), &format!("{path}.brush"))? {
            Effect::People { from, to, amount } => {
                transfers.stroke = Some((stroke.weights(grid), [from, to], amount))
            }
            Effect::Paint { parameter, value } => {
                let unpainted = || [1.0, 0.0].map(|fill| vec![fill; grid.mass().len()]);
                let columns = Arc::make_mut(&mut self.edits).paint.entry(parameter).or_insert_with(unpainted);
                brush::paint(columns, &stroke.weights(grid), value);
            }
        }
        Ok(transfers)
    }
}

impl Event {
    /// Whether it changes the model's formulas, not just their parameters.
    pub(crate) fn edits_model(&self) -> bool {
        !self.boundary.0.is_empty() || self.brush.as_ref().is_some_and(|brush| brush.parameter.is_some())
    }

    pub(crate) fn check_timing(&self, path: &str) -> Result<(), Error> {
        let at = |key| format!("{path}.{key}");
        require(self.t >= 0.0, at("t"), Problem::NegativeTime)?;
        require(!self.once || self.when.is_some(), at("once"), Problem::OnceWithoutWhen)?;
        let Some(lasts) = self.lasts else { return Ok(()) };
        require(lasts > 0.0, at("lasts"), Problem::NotPositive)?;
        require(self.edits_model() || !self.set.0.is_empty(), at("lasts"), Problem::NothingToEnd)
    }
}
