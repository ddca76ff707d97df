//! Makes a run's events happen: at their times or when their conditions turn true, and for as long as they last.

use super::Run;
use crate::conditions::Conditions;
use crate::error::{Error, require};
use crate::events::{Context, Firing, Stage, Transfers};
use crate::format::Event;
use crate::messages::Problem;
use std::sync::Arc;

/// Events that undo each other at one level would fire without end.
const MOST_FIRINGS: usize = 10_000;

impl Run {
    pub(super) fn context(&self) -> Context<'_> {
        Context { document: &self.scenario.document, sliders: &self.sliders, domain: &self.domain }
    }

    /// Tries each event on the initial state, so that a bad one is refused before the run and not during it.
    pub(super) fn check_events(&mut self) -> Result<(), Error> {
        let (mut stage, mut edited) = (self.stage.clone(), None);
        let mut events: Vec<(usize, &Event)> = self.scenario.document.events.iter().enumerate().collect();
        let conditions: Vec<_> =
            events.iter().filter_map(|(index, event)| Some((*index, event.when.as_ref()?))).collect();
        if !conditions.is_empty() {
            Conditions::new(self, &conditions)?;
        }
        events.sort_by(|(_, a), (_, b)| a.t.total_cmp(&b.t));
        for (index, event) in events {
            let path = format!("events[{index}]");
            stage.apply(event, event.t, &path, self.context())?;
            if event.edits_model() {
                edited = Some(self.build(&stage).map_err(|error| error.within(&path))?);
            }
            if event.edits_model() || !event.set.0.is_empty() {
                let checked =
                    edited.as_mut().unwrap_or(&mut self.simulation).check_parameters(&stage.parameters);
                checked.map_err(|error| self.refusal(error).within(&path))?;
            }
        }
        Ok(())
    }

    fn next_event(&self) -> Option<&Event> {
        self.scenario.document.events.get(self.happened)
    }

    /// `time`, or the earlier one at which something happens. Each step is searched whole, however the clock moves
    /// through it, so a run doesn't depend on when it is looked at.
    pub(super) fn next_stop(&mut self, time: f64) -> Result<f64, Error> {
        let stop = self.next_event().map_or(time, |event| event.t.min(time)).min(self.stage.until);
        let Some(conditions) = &mut self.conditions else { return Ok(stop) };
        if self.next_change.is_none() && self.simulation.needs_step(stop) {
            match self.simulation.look_ahead() {
                Ok(()) => self.next_change = conditions.next_change(&self.simulation),
                Err(error) => return Err(self.failure(error)),
            }
        }
        Ok(self.simulation.within_step(self.next_change.map_or(stop, |change| change.min(stop))))
    }

    /// A change that ends is lifted before an event of the same time begins.
    pub(super) fn apply_due_events(&mut self) -> Result<(), Error> {
        loop {
            if self.stage.until <= self.time() {
                let stage = Stage::at(self.context(), self.happened, &self.firings, self.time())?;
                self.change(stage, &Transfers::default()).map_err(Error::while_running)?;
                self.fire()?;
            } else if self.next_change.is_some_and(|change| change <= self.time()) {
                self.catch_up()?;
                self.fire()?;
            } else if let Some(event) = self.next_event().filter(|event| event.t <= self.time()).cloned() {
                let path = format!("events[{}]", self.happened);
                self.begin_event(&event).map_err(|error| error.within(path).while_running())?;
                self.count_event()?;
            } else {
                return Ok(());
            }
        }
    }

    /// Does what the next event does at its `t`.
    pub(super) fn begin_event(&mut self, event: &Event) -> Result<(), Error> {
        if event.when.is_some() { self.catch_up() } else { self.apply(event, self.happened) }
    }

    /// Notes that it has begun, and fires whatever that has made true.
    pub(super) fn count_event(&mut self) -> Result<(), Error> {
        self.happened += 1;
        if self.scenario.document.events[self.happened - 1].when.is_some() {
            self.watch()?;
        }
        self.fire()
    }

    fn catch_up(&mut self) -> Result<(), Error> {
        self.simulation.catch_up().map_err(|error| self.failure(error))?;
        self.next_change = None;
        Ok(())
    }

    fn apply(&mut self, event: &Event, index: usize) -> Result<(), Error> {
        let mut stage = self.stage.clone();
        let transfers = stage.apply(event, self.time(), &format!("events[{index}]"), self.context())?;
        self.change(stage, &transfers)
    }

    /// Moves to `stage`, and moves people, now.
    fn change(&mut self, stage: Stage, transfers: &Transfers) -> Result<(), Error> {
        let edits = self.stage.edits.clone();
        if transfers.is_empty() && Arc::ptr_eq(&stage.edits, &edits) {
            self.simulation.set_parameters(&stage.parameters).map_err(|error| self.refusal(error))?;
            (self.stage, self.next_change) = (stage, None);
            return Ok(());
        }
        self.catch_up()?;
        let mut state = self.simulation.checkpoint();
        transfers.apply(&mut state, &self.domain.grid)?;
        self.enter(stage, Some(&state))?;
        if Arc::ptr_eq(&self.stage.edits, &edits) { Ok(()) } else { self.watch() }
    }

    /// Compiles the conditions that are watched now. One that is new counts as false so far.
    fn watch(&mut self) -> Result<(), Error> {
        let events = self.scenario.document.events[..self.happened].iter().enumerate();
        let is_spent =
            |index, event: &Event| event.once && self.firings.iter().any(|firing| firing.event == index);
        let watched = events.filter(|(index, event)| event.when.is_some() && !is_spent(*index, event));
        let watched: Vec<_> =
            watched.filter_map(|(index, event)| Some((index, event.when.as_ref()?))).collect();
        let mut conditions = (!watched.is_empty()).then(|| Conditions::new(self, &watched)).transpose()?;
        if let (Some(new), Some(old)) = (&mut conditions, &self.conditions) {
            new.held.iter_mut().for_each(|(index, held)| *held = old.held.contains(&(*index, true)));
        }
        self.conditions = conditions;
        Ok(())
    }

    /// At a bookmark, every condition that holds has fired already.
    pub(super) fn resume_watching(&mut self) -> Result<(), Error> {
        self.next_change = None;
        self.watch()?;
        self.judge().map(drop)
    }

    fn judge(&mut self) -> Result<Vec<usize>, Error> {
        self.conditions.as_mut().map_or(Ok(vec![]), |conditions| conditions.judge(&self.simulation))
    }

    /// Makes the events happen whose conditions have just turned true, and then any that those make true.
    fn fire(&mut self) -> Result<(), Error> {
        loop {
            let turned = self.judge().map_err(Error::while_running)?;
            if turned.is_empty() {
                return Ok(());
            }
            for index in turned {
                let (event, path) =
                    (self.scenario.document.events[index].clone(), format!("events[{index}]"));
                let endless = Problem::FiresTooOften { limit: MOST_FIRINGS, time: self.time() };
                require(self.firings.len() < MOST_FIRINGS, format!("{path}.when"), endless)
                    .map_err(Error::while_running)?;
                self.apply(&event, index).map_err(|error| error.within(path).while_running())?;
                self.firings.push(Firing { event: index, t: self.time(), after: self.happened });
                if event.once {
                    self.watch()?;
                }
            }
        }
    }
}
