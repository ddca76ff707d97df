//! A running model, and its clock.
//!
//! The solver takes the steps that suit it. The clock may stand anywhere inside the last one, and
//! read-outs are interpolated there, so a run doesn't depend on when or how often it is looked at.

use crate::diffusion::Diffusion;
use crate::equations::Equations;
use crate::error::Error;
use crate::ledger::Ledger;
use crate::method::Method;
use crate::model::{Condition, Model};
use crate::monitor::{Findings, Monitor};
use crate::space::Grid;
use crate::state::{Checkpoint, State};
use crate::statistics::Statistics;
use crate::time::{SLACK, Stepper, stepper};
use alloc::{boxed::Box, vec, vec::Vec};
use core::mem::{replace, swap};
use epifield_formula::{Inputs, Program};
use epifield_linalg::add_scaled;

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
    equations: Equations,
    method: Method,
    stepper: Box<dyn Stepper + Send>,
    monitor: Monitor,
    /// The two ends of the last step.
    before: State,
    after: State,
    spare: State,
    clock: f64,
    /// As they were at `before`.
    earlier_statistics: Statistics,
}

impl Simulation {
    /// Starts `model` at t = 0.
    pub fn new(model: Model, grid: Grid, method: Method) -> Result<Self, Error> {
        let mut equations = Equations::new(model, grid, &method)?;
        let (stepper, state) = (stepper(&method, &mut equations)?, equations.blank_state());
        let mut simulation = Self {
            monitor: Monitor::new(&mut equations, method.end),
            equations,
            method,
            stepper,
            before: state.clone(),
            after: state.clone(),
            spare: state,
            clock: 0.0,
            earlier_statistics: Statistics::default(),
        };
        simulation.restart(&simulation.model().parameters.clone())?;
        Ok(simulation)
    }

    /// Gives the parameters these values, and goes back to t = 0.
    pub fn restart(&mut self, parameters: &[f64]) -> Result<(), Error> {
        self.adopt(parameters, Equations::start)?;
        self.equations.work.statistics = Statistics::default();
        self.monitor.resume(&Findings::default(), &self.after);
        Ok(())
    }

    /// Gives the parameters these values, and continues from a checkpoint of a model with the same
    /// nodes, compartments and flows.
    pub fn resume(&mut self, parameters: &[f64], checkpoint: &Checkpoint) -> Result<(), Error> {
        self.adopt(parameters, |equations, state| {
            (state.time, state.step_level) = (checkpoint.time, checkpoint.step_level);
            for (k, memory) in state.memory.iter_mut().enumerate() {
                match checkpoint.memory.get(k).filter(|saved| saved.len() == memory.len()) {
                    Some(saved) => memory.copy_from_slice(saved),
                    None => memory.fill(0.0),
                }
            }
            state.fields.clone_from(&checkpoint.fields);
            state.ledger.clone_from(&checkpoint.ledger);
            for ((outflow, saved), diffusion) in
                state.outflow.iter_mut().zip(&checkpoint.outflow).zip(&equations.diffusion)
            {
                for (outflow, site) in outflow.iter_mut().zip(&diffusion.sites) {
                    *outflow =
                        saved.binary_search_by_key(&site.node, |&(node, _)| node).map_or(0.0, |k| saved[k].1);
                }
            }
            equations.settle(state)
        })?;
        self.equations.work.statistics = checkpoint.statistics;
        self.monitor.resume(&checkpoint.findings, &self.after);
        Ok(())
    }

    fn adopt(
        &mut self,
        parameters: &[f64],
        fill: impl FnOnce(&mut Equations, &mut State) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let old = replace(&mut self.equations.problem.model.parameters, parameters.into());
        self.equations.invalidate();
        if let Err(error) =
            fill(&mut self.equations, &mut self.spare).and_then(|()| self.equations.check(&self.spare))
        {
            self.equations.problem.model.parameters = old;
            self.equations.invalidate();
            return Err(error);
        }
        self.before.copy_from(&self.spare);
        self.after.copy_from(&self.spare);
        self.clock = self.after.time;
        Ok(())
    }

    /// The last moment between two steps, at or before the clock.
    pub fn checkpoint(&self) -> Checkpoint {
        let (state, statistics) = match self.clock < self.after.time - self.slack() {
            true => (&self.before, self.earlier_statistics),
            false => (&self.after, self.statistics()),
        };
        let crossings = |(diffusion, outflow): (&Diffusion, &Vec<f64>)| {
            let pairs = diffusion.sites.iter().map(|site| site.node).zip(outflow.iter().copied());
            pairs.filter(|&(_, outflow)| outflow != 0.0).collect()
        };
        Checkpoint {
            time: state.time,
            fields: state.fields.clone(),
            outflow: self.equations.diffusion.iter().zip(&state.outflow).map(crossings).collect(),
            ledger: state.ledger.clone(),
            step_level: state.step_level,
            memory: state.memory.clone(),
            statistics,
            findings: self.findings().clone(),
        }
    }

    fn step(&mut self, limit: f64) -> Result<(), Error> {
        self.monitor.observe(&self.equations, &self.before, &self.after);
        if self.after.time == 0.0 {
            self.stepper.begin(&mut self.equations, &mut self.after)?;
        }
        let earlier = self.statistics();
        self.stepper.step(&mut self.equations, &self.after, limit, &mut self.spare)?;
        self.earlier_statistics = earlier;
        swap(&mut self.before, &mut self.after);
        swap(&mut self.after, &mut self.spare);
        let overshoot = self.equations.overshoot(&self.after);
        let statistics = &mut self.equations.work.statistics;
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

    /// The latest that the next step may end.
    fn limit(&self) -> f64 {
        if self.covers(self.method.end) { f64::INFINITY } else { self.method.end }
    }

    /// Moves the clock toward `time`, by at most one step of the solver, and tells whether it is there.
    pub fn advance_toward(&mut self, time: f64) -> Result<bool, Error> {
        if !self.covers(time) {
            self.look_ahead()?;
        }
        let arrived = self.covers(time);
        self.clock = self.clock.max(if arrived { time } else { self.after.time });
        // A step that the clock is still inside may yet be retaken.
        if self.clock >= self.after.time - self.slack() {
            self.monitor.observe(&self.equations, &self.before, &self.after);
        }
        Ok(arrived)
    }

    /// Whether reaching `time` takes the clock past the end of the last step, where it now stands.
    pub fn needs_step(&self, time: f64) -> bool {
        !self.covers(time) && self.clock >= self.after.time - self.slack()
    }

    /// Takes the next step, and leaves the clock at its start.
    pub fn look_ahead(&mut self) -> Result<(), Error> {
        self.clock = self.after.time.max(self.clock);
        self.step(self.limit())
    }

    /// `time`, or the end of the last step if that comes first.
    pub fn within_step(&self, time: f64) -> f64 {
        if self.covers(time) { time } else { self.after.time }
    }

    /// The variables at the two ends of the last step.
    pub fn step_ends(&self) -> [Inputs<'_>; 2] {
        [&self.before, &self.after].map(|state| self.equations.problem.inputs(state.time, 0.0, state))
    }

    /// Retakes the last step so that it ends at the clock, where a change can then take effect.
    pub fn catch_up(&mut self) -> Result<(), Error> {
        let slack = self.slack();
        if self.clock < self.after.time - slack {
            self.after.copy_from(&self.before);
            self.equations.work.statistics.redistributed = self.earlier_statistics.redistributed;
            while self.after.time < self.clock - slack {
                self.step(self.clock).inspect_err(|_| self.clock = self.after.time)?;
            }
        }
        self.monitor.observe(&self.equations, &self.before, &self.after);
        self.after.time = self.clock;
        Ok(())
    }

    /// Changes the parameters from now on.
    pub fn set_parameters(&mut self, parameters: &[f64]) -> Result<(), Error> {
        self.check_parameters(parameters)?;
        self.catch_up()?;
        self.equations.problem.model.parameters.copy_from_slice(parameters);
        self.equations.invalidate();
        self.equations.refresh(&mut self.after);
        Ok(())
    }

    /// Tries values for the parameters on the present state, changing nothing.
    pub fn check_parameters(&mut self, parameters: &[f64]) -> Result<(), Error> {
        let old = replace(&mut self.equations.problem.model.parameters, parameters.into());
        self.equations.invalidate();
        let checked = self.equations.check(&self.after);
        self.equations.problem.model.parameters = old;
        self.equations.invalidate();
        checked
    }

    /// The model, with its parameters as they are now.
    pub fn model(&self) -> &Model {
        &self.equations.problem.model
    }

    /// The values of the variables at the clock, given the densities there.
    pub fn inputs<'a>(&'a self, compartments: &'a [Vec<f64>]) -> Inputs<'a> {
        Inputs { compartments, ..self.equations.problem.inputs(self.clock, 0.0, &self.after) }
    }

    /// Names a term that the analyses can't linearise, if the model has one.
    pub fn check_linearised(&self) -> Result<(), Error> {
        self.equations.check_linearised()
    }

    /// How it is solved.
    pub fn method(&self) -> &Method {
        &self.method
    }

    /// The nodes.
    pub fn grid(&self) -> &Grid {
        &self.equations.problem.grid
    }

    /// The clock.
    pub fn time(&self) -> f64 {
        self.clock
    }

    /// The work done since the start.
    pub fn statistics(&self) -> Statistics {
        self.equations.work.statistics
    }

    /// What has been found, up to the last step before the clock, that makes the results doubtful.
    pub fn findings(&self) -> &Findings {
        &self.monitor.findings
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

    /// Every compartment's density at the clock.
    pub fn fields(&self) -> Vec<Vec<f64>> {
        let mut fields = vec![vec![]; self.after.fields.len()];
        fields.iter_mut().enumerate().for_each(|(c, field)| self.read_field(c, field));
        fields
    }

    /// The sum of these flows' rates at the clock, one value a node.
    pub fn flow_rate(&self, flows: impl Iterator<Item = usize>) -> Vec<f64> {
        let (model, interpolate, fields) = (self.model(), self.interpolator(), self.fields());
        let between = |(after, before): (&Vec<f64>, &Vec<f64>)| {
            after.iter().zip(before).map(|(&after, &before)| interpolate(after, before)).collect()
        };
        let auxiliary: Vec<Vec<f64>> =
            self.after.auxiliary.iter().zip(&self.before.auxiliary).map(between).collect();
        let (rates, mut sum) =
            (flows.map(|f| model.flows[f].rate).collect::<Vec<_>>(), vec![0.0; self.grid().len()]);
        Program::new(&model.graph, &rates, sum.len()).run(
            &Inputs { auxiliary: &auxiliary, ..self.inputs(&fields) },
            |block| {
                (0..rates.len()).for_each(|k| add_scaled(&mut sum[block.range()], 1.0, block.output(k)));
            },
        );
        sum
    }

    /// A compartment's Signorini and Dirichlet nodes at the clock.
    pub fn border(&mut self, compartment: usize) -> Result<Vec<BorderNode>, Error> {
        let inputs = self.equations.problem.inputs(self.clock, 0.0, &self.after);
        self.equations.terms.update_sites(&inputs, &mut self.equations.diffusion)?;
        let sites = self.equations.diffusion[compartment].sites.iter();
        let constrained =
            sites.zip(&self.after.outflow[compartment]).filter(|(site, _)| site.is_constrained());
        Ok(constrained
            .filter_map(|(site, &outflow)| {
                Some(BorderNode {
                    node: site.node,
                    rule: site.rule?,
                    condition: site.condition,
                    level: site.level,
                    outflow,
                })
            })
            .collect())
    }
}
