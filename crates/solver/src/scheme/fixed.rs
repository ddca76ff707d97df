//! The papers' schemes, whose steps end on the multiples of a fixed length.

use super::{Physics, SLACK, Stepper, next_multiple, noise_room};
use crate::diffusion::backward_euler;
use crate::error::{Error, Fault, Place};
use crate::state::State;
use crate::vector::{dot, max_distance, max_norm};
use alloc::{vec, vec::Vec};
use core::mem::swap;

const MAX_PASSES: usize = 200;

/// The end and the length of the step from `time`. A whole step's length is exact, so its factors are reused.
fn next_step(time: f64, step: f64, limit: f64) -> (f64, f64) {
    let end = next_multiple(time, step);
    let end = if end > limit - SLACK * step { limit } else { end };
    (end, if (end - time - step).abs() < SLACK * step { step } else { end - time })
}

/// Explicit Euler for the flows, then backward Euler for diffusion.
pub(super) struct SplitEuler {
    step: f64,
    shaken: Option<State>,
}

impl SplitEuler {
    pub fn new(physics: &Physics, step: f64) -> Self {
        Self { step, shaken: noise_room(physics) }
    }
}

impl Stepper for SplitEuler {
    fn step(&mut self, physics: &mut Physics, from: &State, limit: f64, to: &mut State) -> Result<(), Error> {
        let (end, dt) = next_step(from.time, self.step, limit);
        physics.work.regular = dt == self.step;
        let from = physics.shaken(from, (dt, 0), &mut self.shaken)?;
        let Physics { problem, reaction, diffusion, work, .. } = physics;
        reaction.euler(&problem.inputs(from.time, dt, &from.fields), problem.grid.mass(), from, to)?;
        backward_euler(diffusion, &problem.grid, work, &problem.inputs(end, dt, &from.fields), to)?;
        to.time = end;
        physics.settle(to)
    }
}

/// Backward Euler (theta = 1) or Crank-Nicolson (1/2), by the fixed-point iteration of Ashyralyev,
/// Hincal and Kaymakamzade: diffusion and linear decay on the left, the other flows at the last pass's values.
pub(super) struct Theta {
    step: f64,
    theta: f64,
    iterations: Option<usize>,
    shaken: Option<State>,
    /// The start, plus the explicit part of the step.
    known: State,
    guess: State,
    /// Each flow's rate of linear decay.
    decay: Vec<f64>,
}

impl Theta {
    pub fn new(physics: &Physics, step: f64, theta: f64, iterations: Option<usize>) -> Self {
        let (known, guess) = (physics.blank_state(), physics.blank_state());
        let decay = vec![0.0; physics.problem.model.flows.len()];
        Self { step, theta, iterations, shaken: noise_room(physics), known, guess, decay }
    }

    fn explicit_part(&mut self, physics: &mut Physics, from: &State, dt: f64) -> Result<(), Error> {
        let from = physics.shaken(from, (dt, 0), &mut self.shaken)?;
        self.guess.copy_from(from);
        if self.theta == 1.0 {
            self.known.copy_from(from);
            return Ok(());
        }
        let Physics { problem, reaction, diffusion, work, .. } = physics;
        let inputs = problem.inputs(from.time, (1.0 - self.theta) * dt, &from.fields);
        reaction.euler(&inputs, problem.grid.mass(), from, &mut self.known)?;
        for (c, diffusion) in diffusion.iter_mut().enumerate() {
            diffusion.prepare(&problem.grid, work, &inputs)?;
            self.known.ledger.exited[c] +=
                diffusion.add_rate(work, inputs.step, &from.fields[c], &mut self.known.fields[c]);
        }
        Ok(())
    }

    /// One pass from `guess` into `to`.
    fn pass(&mut self, physics: &mut Physics, end: f64, dt: f64, to: &mut State) -> Result<(), Error> {
        let Physics { problem, reaction, diffusion, work, .. } = physics;
        let (grid, guess, weight) = (&problem.grid, &self.guess, self.theta * dt);
        let inputs = problem.inputs(end, weight, &guess.fields);
        reaction.euler(&inputs, grid.mass(), &self.known, to)?;
        reaction.decay_rates(&inputs, &mut self.decay);
        for (c, diffusion) in diffusion.iter_mut().enumerate() {
            let sinks = || {
                problem
                    .model
                    .flows
                    .iter()
                    .zip(&self.decay)
                    .enumerate()
                    .filter(|(_, (flow, _))| flow.from == Some(c))
            };
            let decay = weight * sinks().map(|(_, (_, mu))| mu).sum::<f64>();
            // Dividing through by 1 + decay leaves a plain diffusion step, only shorter.
            let u = &mut to.fields[c];
            u.iter_mut()
                .zip(&guess.fields[c])
                .for_each(|(u, guess)| *u = (*u + decay * guess) / (1.0 + decay));
            let inputs = problem.inputs(end, weight / (1.0 + decay), &guess.fields);
            diffusion.prepare(grid, work, &inputs)?;
            to.outflow[c].copy_from_slice(&guess.outflow[c]);
            to.ledger.exited[c] +=
                (1.0 + decay) * diffusion.backward_euler(grid, work, &inputs, u, &mut to.outflow[c])?;
            let gained = dot(grid.mass(), u) - guess.ledger.present[c];
            sinks().for_each(|(f, (_, mu))| to.ledger.flows[f] += weight * mu * gained);
        }
        work.statistics.passes += 1;
        physics.settle(to)
    }
}

fn converged(new: &State, old: &State) -> bool {
    let overall = new.fields.iter().map(|u| max_norm(u)).fold(0.0, f64::max);
    new.fields
        .iter()
        .zip(&old.fields)
        .all(|(new, old)| max_distance(new, old) <= 1e-10 * max_norm(new).max(1e-4 * overall))
}

impl Stepper for Theta {
    fn step(&mut self, physics: &mut Physics, from: &State, limit: f64, to: &mut State) -> Result<(), Error> {
        let (end, dt) = next_step(from.time, self.step, limit);
        physics.work.regular = dt == self.step;
        self.explicit_part(physics, from, dt)?;
        for passes in 1.. {
            let diverged = Place::Step.fault(Fault::NotConverged(passes));
            self.pass(physics, end, dt, to).map_err(|error| if passes == 1 { error } else { diverged })?;
            if converged(to, &self.guess) {
                break;
            } else if Some(passes) == self.iterations {
                physics.work.statistics.unconverged += 1;
                break;
            } else if passes == MAX_PASSES && self.iterations.is_none() {
                return Err(diverged);
            }
            swap(to, &mut self.guess);
        }
        // The multiplier of the implicit part stands for the whole step's.
        to.outflow.iter_mut().flatten().for_each(|outflow| *outflow *= self.theta);
        to.time = end;
        Ok(())
    }
}
