//! A scenario being run: the solver, and the events that it meets on the way.

mod schedule;

use crate::compile::{self, Compiled, Edits, Slider, compile};
use crate::conditions::Conditions;
use crate::domain::Domain;
use crate::error::{Error, require};
use crate::events::{Firing, Stage, slider_index};
use crate::explain;
use crate::format::{Event, MAX_EVENTS, Named, Value};
use crate::messages::Problem;
use crate::read::Scenario;
use epifield_message::short;
use epifield_solver::{Checkpoint, Simulation};
use std::sync::Arc;

/// A moment that a run can return to, so long as the events before it stay the same.
#[derive(Clone, Debug)]
pub struct Bookmark {
    /// The solver's state.
    pub state: Checkpoint,
    /// How many events had happened.
    pub events: usize,
    /// The times at which conditions had turned true.
    pub firings: Vec<Firing>,
}

/// A running scenario. A method that fails leaves it at its last good state.
pub struct Run {
    /// With its events in order of time.
    scenario: Scenario,
    /// Its grid is without the columns that edits add.
    domain: Arc<Domain>,
    /// With the values at the start.
    sliders: Vec<Slider>,
    stage: Stage,
    /// How many events have reached their `t`.
    happened: usize,
    firings: Vec<Firing>,
    /// Those that are watched now, if any are.
    conditions: Option<Conditions>,
    /// When one of them seems to change, within the last step.
    next_change: Option<f64>,
    simulation: Simulation,
}

impl Run {
    /// Checks `scenario`, and starts it at t = 0.
    pub fn new(scenario: &Scenario) -> Result<Self, Error> {
        Self::on_domain(scenario, Arc::new(Domain::new(&scenario.document)?))
    }

    /// As [`Self::new`], but reusing this run's nodes if the domain and the data are the same.
    ///
    /// Not stable.
    pub fn sibling(&self, scenario: &Scenario) -> Result<Self, Error> {
        let (ours, theirs) = (&self.scenario.document, &scenario.document);
        let same = ours.domain == theirs.domain
            && ours.data == theirs.data
            && ours.compartments.len() == theirs.compartments.len();
        if same { Self::on_domain(scenario, self.domain.clone()) } else { Self::new(scenario) }
    }

    fn on_domain(scenario: &Scenario, domain: Arc<Domain>) -> Result<Self, Error> {
        let (document, grid) = (&scenario.document, &domain.grid);
        document.check_counts()?;
        crate::data::observed::check(document, domain.land.as_ref())?;
        let Compiled { model, grid: with_data, sliders, .. } =
            compile(document, grid.clone(), &Default::default(), &[])?;
        let method = compile::method(&document.time, &document.method)?;
        let simulation = Simulation::new(model, with_data, method)
            .map_err(|error| explain::refusal(document, error, grid))?;
        let mut run = Self {
            scenario: scenario.clone(),
            domain,
            stage: Stage::start(&sliders),
            sliders,
            happened: 0,
            firings: vec![],
            conditions: None,
            next_change: None,
            simulation,
        };
        run.check_events()?;
        run.scenario.document.events.sort_by(|a, b| a.t.total_cmp(&b.t));
        run.apply_due_events()?;
        Ok(run)
    }

    fn refusal(&self, error: epifield_solver::Error) -> Error {
        explain::refusal(&self.scenario.document, error, &self.domain.grid)
    }

    fn failure(&self, error: epifield_solver::Error) -> Error {
        explain::failure(&self.scenario.document, error, &self.simulation)
    }

    /// A simulation of the model with a stage's edits, at its start.
    fn build(&self, stage: &Stage) -> Result<Simulation, Error> {
        let document = &self.scenario.document;
        let Compiled { model, grid, .. } = compile(document, self.domain.grid.clone(), &stage.edits, &[])?;
        Simulation::new(model, grid, compile::method(&document.time, &document.method)?)
            .map_err(|error| self.refusal(error))
    }

    /// Moves to `stage`, at `state` or at the start.
    fn enter(&mut self, mut stage: Stage, state: Option<&Checkpoint>) -> Result<(), Error> {
        let mut rebuilt = (stage.edits != self.stage.edits).then(|| self.build(&stage)).transpose()?;
        let simulation = rebuilt.as_mut().unwrap_or(&mut self.simulation);
        match state {
            Some(state) => simulation.resume(&stage.parameters, state),
            None => simulation.restart(&stage.parameters),
        }
        .map_err(|error| self.refusal(error))?;
        match rebuilt {
            Some(rebuilt) => self.simulation = rebuilt,
            None => stage.edits = self.stage.edits.clone(),
        }
        self.stage = stage;
        Ok(())
    }

    /// Moves toward `time` by at most one step of the solver, and tells whether it has arrived.
    pub fn advance_toward(&mut self, time: f64) -> Result<bool, Error> {
        require(time.is_finite(), "", Problem::TimeNotFinite { time })?;
        let stop = self.next_stop(time)?;
        self.simulation.advance_toward(stop).map_err(|error| self.failure(error))?;
        self.apply_due_events()?;
        Ok(self.time() >= time)
    }

    /// Runs until `time`, which may be past the scenario's end. An earlier time changes nothing.
    pub fn advance_to(&mut self, time: f64) -> Result<(), Error> {
        while !self.advance_toward(time)? {}
        Ok(())
    }

    /// Changes a parameter from now on, and writes that into [`Self::scenario`]: as the starting value
    /// at t = 0, and otherwise as an event.
    pub fn set(&mut self, name: &str, value: f64) -> Result<(), Error> {
        let index = slider_index(&self.sliders, name, "")?;
        require(value.is_finite(), name, Problem::ValueNotFinite { value })?;
        let events = &self.scenario.document.events[..self.happened];
        let result = if self.time() > 0.0 || events.iter().any(|event| event.set.get(name).is_some()) {
            self.record(Event { set: Named(vec![(name.into(), value)]), ..Event::default() })
        } else {
            let old = std::mem::replace(&mut self.sliders[index].value, value);
            let restarted = self.reset().inspect_err(|_| self.sliders[index].value = old);
            restarted.map(|()| self.sliders[index].target.write(&mut self.scenario.document, value))
        };
        result.map_err(|error| error.within(format!("{name} = {}", short(value))))
    }

    /// Makes `event` happen now, and adds it to the scenario.
    ///
    /// Not stable.
    pub fn record(&mut self, event: Event) -> Result<(), Error> {
        let event = Event { t: self.time(), ..event };
        require(
            self.scenario.document.events.len() < MAX_EVENTS,
            "events",
            Problem::TooManyEvents { limit: MAX_EVENTS },
        )?;
        if event.when.is_some() {
            let mut scenario = self.scenario.clone();
            scenario.document.events = vec![event.clone()];
            self.sibling(&scenario)?;
        }
        self.begin_event(&event)?;
        self.scenario.document.events.insert(self.happened, event);
        self.count_event()
    }

    /// Goes back to t = 0. Advancing again replays the same run, events included.
    pub fn reset(&mut self) -> Result<(), Error> {
        self.enter(Stage::start(&self.sliders), None)?;
        (self.happened, self.firings, self.conditions, self.next_change) = Default::default();
        self.apply_due_events()
    }

    /// The last moment, at or before now, that the run can return to.
    ///
    /// Not stable.
    pub fn bookmark(&self) -> Bookmark {
        Bookmark { state: self.simulation.checkpoint(), events: self.happened, firings: self.firings.clone() }
    }

    /// Goes back, or forward, to a bookmark of a run with the same events up to then.
    ///
    /// Not stable.
    pub fn return_to(&mut self, bookmark: &Bookmark) -> Result<(), Error> {
        let Bookmark { state, events, firings } = bookmark;
        self.enter(Stage::at(self.context(), *events, firings, state.time)?, Some(state))?;
        (self.happened, self.firings) = (*events, firings.clone());
        self.resume_watching()?;
        self.apply_due_events()
    }

    /// The times at which conditions have turned true.
    ///
    /// Not stable.
    pub fn firings(&self) -> &[Firing] {
        &self.firings
    }

    /// The scenario, with every change made so far.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// The time now.
    pub fn time(&self) -> f64 {
        self.simulation.time()
    }

    /// The scenario's `time.end`.
    pub fn end(&self) -> f64 {
        self.scenario.document.time.end
    }

    /// The compartments' names.
    pub fn compartments(&self) -> impl Iterator<Item = &str> {
        self.scenario.document.compartments.iter().map(|compartment| compartment.name.as_str())
    }

    /// Each compartment's integral.
    pub fn totals(&self) -> Vec<f64> {
        self.simulation.ledger().present
    }

    /// The net amount that has crossed the boundary outward.
    pub fn exited(&self) -> f64 {
        self.simulation.ledger().exited.iter().sum::<f64>() + 0.0
    }

    /// Each compartment's density at every node; on a grid, x runs fastest.
    pub fn fields(&self) -> Vec<Vec<f64>> {
        let mut values = vec![];
        let field = |c| {
            self.simulation.read_field(c, &mut values);
            self.domain.grid.points().map(|node| values[node]).collect()
        };
        (0..self.compartments().count()).map(field).collect()
    }

    /// For each axis, the coordinate of every node, in the order of [`Self::fields`].
    pub fn coordinates(&self) -> Vec<Vec<f64>> {
        if self.domain.grid.axes().is_empty() {
            return self.domain.grid.coordinates()[..2].into();
        }
        let (count, mut stride) = (self.domain.grid.points().count(), 1);
        let column = |axis: &epifield_solver::Axis| {
            let column = (0..count).map(|point| axis.position(point / stride % axis.nodes)).collect();
            stride *= axis.nodes;
            column
        };
        self.domain.grid.axes().iter().map(column).collect()
    }

    /// The solver, with the model as it is now.
    ///
    /// Not stable.
    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }

    /// A compartment's Signorini and Dirichlet nodes.
    ///
    /// Not stable.
    pub fn border(&mut self, compartment: usize) -> Vec<epifield_solver::BorderNode> {
        // A threshold that can't be evaluated stops the next step, which says why.
        self.simulation.border(compartment).unwrap_or_default()
    }

    /// A compartment's boundary rules as they are now.
    ///
    /// Not stable.
    pub fn rules(&self, compartment: usize) -> &[crate::format::Rule] {
        let edited = self.stage.edits.boundaries.get(&compartment);
        edited.map_or(&self.scenario.document.compartments[compartment].boundary, |(_, rules)| rules)
    }

    /// The parameters, with their values at the start.
    ///
    /// Not stable.
    pub fn sliders(&self) -> &[Slider] {
        &self.sliders
    }

    /// How many events have happened.
    ///
    /// Not stable.
    pub fn happened(&self) -> usize {
        self.happened
    }

    pub(crate) fn domain(&self) -> &Domain {
        &self.domain
    }

    pub(crate) fn edits(&self) -> &Arc<Edits> {
        &self.stage.edits
    }

    /// Compiles formulas of the scenario's names, each with its path, against the model as it is now.
    pub(crate) fn compile_extras(&self, formulas: &[(&Value, &str)]) -> Result<Compiled, Error> {
        compile(&self.scenario.document, self.domain.grid.clone(), &self.stage.edits, formulas)
    }
}
