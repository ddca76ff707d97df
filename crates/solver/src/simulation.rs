//! A running model, and its clock.
//!
//! The solver takes the steps that suit it. The clock may stand anywhere inside the last one, and
//! read-outs are interpolated there, so a run doesn't depend on when or how often it is looked at.

use crate::error::{Error, Place};
use crate::grid::Grid;
use crate::method::Method;
use crate::model::{Condition, Model};
use crate::scheme::{Physics, SLACK, Stepper, stepper};
use crate::state::{Ledger, State};
use crate::statistics::Statistics;
use alloc::{boxed::Box, vec::Vec};
use core::mem::{replace, swap};
use epifield_formula::Variable;

/// A node at which a Signorini or Dirichlet rule holds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BorderNode {
    /// Its index in the grid.
    pub node: usize,
    /// The index of the rule.
    pub rule: usize,
    /// The rule's kind.
    pub condition: Condition,
    /// The threshold, or the Dirichlet value.
    pub level: f64,
    /// People leaving per unit of boundary and of time, during the last step.
    pub outflow: f64,
}

/// A model being solved. A method that fails leaves it at its last good state.
pub struct Simulation {
    physics: Physics,
    method: Method,
    stepper: Box<dyn Stepper + Send>,
    /// The two ends of the last step.
    before: State,
    after: State,
    spare: State,
    clock: f64,
}

impl Simulation {
    /// Starts `model` at t = 0.
    pub fn new(model: Model, grid: Grid, method: Method) -> Result<Self, Error> {
        let mut physics = Physics::new(model, grid)?;
        let (stepper, state) = (stepper(&method, &mut physics)?, physics.blank_state());
        let mut simulation = Self { physics, method, stepper, before: state.clone(), after: state.clone(), spare: state, clock: 0.0 };
        simulation.reset()?;
        Ok(simulation)
    }

    /// Goes back to t = 0, with the parameters as they are.
    pub fn reset(&mut self) -> Result<(), Error> {
        self.physics.start(&mut self.spare)?;
        self.physics.check(&self.spare)?;
        self.before.copy_from(&self.spare);
        self.after.copy_from(&self.spare);
        (self.clock, self.physics.work.statistics) = (0.0, Statistics::default());
        Ok(())
    }

    fn step(&mut self, limit: f64) -> Result<(), Error> {
        self.stepper.step(&mut self.physics, &self.after, limit, &mut self.spare)?;
        swap(&mut self.before, &mut self.after);
        swap(&mut self.after, &mut self.spare);
        let overshoot = self.physics.overshoot(&self.after);
        let statistics = &mut self.physics.work.statistics;
        statistics.steps += 1;
        statistics.overshoot = statistics.overshoot.max(overshoot);
        Ok(())
    }

    /// The margin within which a time counts as an end of the last step.
    fn slack(&self) -> f64 {
        SLACK * (self.after.time - self.before.time) + 4.0 * f64::EPSILON * self.after.time
    }

    fn covers(&self, time: f64) -> bool {
        time <= self.after.time + self.slack()
    }

    /// Moves the clock toward `time`, by at most one step of the solver, and tells whether it is there.
    pub fn advance_toward(&mut self, time: f64) -> Result<bool, Error> {
        if !self.covers(time) {
            self.clock = self.after.time.max(self.clock);
            self.step(if self.covers(self.method.end) { f64::INFINITY } else { self.method.end })?;
        }
        let arrived = self.covers(time);
        self.clock = self.clock.max(if arrived { time } else { self.after.time });
        Ok(arrived)
    }

    /// Retakes the last step so that it ends at the clock, where a change can then take effect.
    fn catch_up(&mut self) -> Result<(), Error> {
        let slack = self.slack();
        if self.clock < self.after.time - slack {
            self.after.copy_from(&self.before);
            while self.after.time < self.clock - slack {
                self.step(self.clock).inspect_err(|_| self.clock = self.after.time)?;
            }
        }
        Ok(())
    }

    /// Changes a parameter from now on. At t = 0, the initial state follows it.
    pub fn set_parameter(&mut self, index: usize, value: f64) -> Result<(), Error> {
        let old = self.assign(index, value);
        let checked = self.check_parameter(index);
        self.assign(index, old);
        checked?;
        if value != old {
            self.catch_up()?;
            self.assign(index, value);
            if self.clock == 0.0 {
                self.reset()?;
            }
        }
        Ok(())
    }

    /// Changes all the parameters, and goes back to t = 0.
    pub fn restart(&mut self, parameters: &[f64]) -> Result<(), Error> {
        let old = replace(&mut self.physics.problem.model.parameters, parameters.into());
        self.physics.invalidate();
        self.reset().inspect_err(|_| {
            self.physics.problem.model.parameters = old;
            self.physics.invalidate();
        })
    }

    fn assign(&mut self, index: usize, value: f64) -> f64 {
        self.physics.invalidate();
        replace(&mut self.physics.problem.model.parameters[index], value)
    }

    fn check_parameter(&mut self, index: usize) -> Result<(), Error> {
        let model = self.model();
        let uses = |(place, expr)| matches!(place, Place::Initial(_)) && model.graph.variables(expr).contains(&Variable::Parameter(index));
        if self.clock == 0.0 || model.formulas().into_iter().any(uses) {
            self.physics.start(&mut self.spare)?;
        }
        self.physics.check(if self.clock == 0.0 { &self.spare } else { &self.after })
    }

    /// Changes the numerical settings from now on.
    pub fn set_method(&mut self, method: Method) -> Result<(), Error> {
        self.catch_up()?;
        self.stepper = stepper(&method, &mut self.physics)?;
        (self.method, self.after.rung) = (method, 0);
        self.physics.work.statistics = Statistics::default();
        Ok(())
    }

    /// Changes the noise from the next step on.
    pub fn set_seed(&mut self, seed: u64) {
        self.physics.problem.model.seed = seed;
        self.physics.invalidate();
    }

    /// The model, with its parameters as they are now.
    pub fn model(&self) -> &Model {
        &self.physics.problem.model
    }

    /// The nodes.
    pub fn grid(&self) -> &Grid {
        &self.physics.problem.grid
    }

    /// The clock.
    pub fn time(&self) -> f64 {
        self.clock
    }

    /// The work done since the start, or since the method last changed.
    pub fn statistics(&self) -> Statistics {
        self.physics.work.statistics
    }

    /// The length of the last step.
    pub fn last_step(&self) -> f64 {
        self.after.time - self.before.time
    }

    /// Interpolates, to the clock, a value known at the two ends of the last step.
    fn interpolator(&self) -> impl Fn(f64, f64) -> f64 + use<> {
        let ahead = self.after.time - self.clock;
        let back = if ahead <= self.slack() { 0.0 } else { (ahead / self.last_step()).min(1.0) };
        move |after, before| after + back * (before - after)
    }

    /// The totals at the clock.
    pub fn ledger(&self) -> Ledger {
        let mut ledger = self.after.ledger.clone();
        ledger.merge(&self.before.ledger, self.interpolator());
        ledger
    }

    /// Writes a compartment's density at the clock, one value a node.
    pub fn read_field(&self, compartment: usize, values: &mut Vec<f64>) {
        let interpolate = self.interpolator();
        let ends = self.after.fields[compartment].iter().zip(&self.before.fields[compartment]);
        values.clear();
        values.extend(ends.map(|(&after, &before)| interpolate(after, before)));
    }

    /// A compartment's Signorini and Dirichlet nodes at the clock.
    pub fn border(&mut self, compartment: usize) -> Result<Vec<BorderNode>, Error> {
        let inputs = self.physics.problem.inputs(self.clock, 0.0, &self.after.fields);
        let sites = self.physics.diffusion[compartment].sites_at(&inputs)?.iter();
        let constrained = sites.zip(&self.after.outflow[compartment]).filter(|(site, _)| site.is_constrained());
        Ok(constrained
            .filter_map(|(site, &outflow)| {
                Some(BorderNode { node: site.node, rule: site.rule?, condition: site.condition, level: site.level, outflow })
            })
            .collect())
    }
}
