//! The papers' schemes, whose steps end on the multiples of a fixed length.

use super::{Equations, SLACK, Stepper, next_multiple};
use crate::diffusion::backward_euler;
use crate::error::{Error, Fault, Place};
use crate::model::Flow;
use crate::state::State;
use crate::terms::{Stage, Step};
use alloc::{vec, vec::Vec};
use core::mem::swap;
use epifield_formula::{Expr, Program, Variable};
use epifield_linalg::{dot, max_distance, max_norm};

const MAX_PASSES: usize = 200;
/// The terms that these schemes take by explicit Euler.
const EXPLICIT: &[Stage] = &[Stage::Local, Stage::Transport];

/// The end and the length of the step from `time`. A whole step's length is exact, so its factors are reused.
fn next_step(time: f64, step: f64, limit: f64) -> (f64, f64) {
    let end = next_multiple(time, step, limit);
    (end, if (end - time - step).abs() < SLACK * step { step } else { end - time })
}

/// Explicit Euler for the flows, then backward Euler for diffusion.
pub(super) struct SplitEuler {
    step: f64,
    /// The start of the step, after the exact terms.
    split: Option<State>,
}

impl SplitEuler {
    pub fn new(equations: &Equations, step: f64) -> Self {
        Self { step, split: equations.exact_room() }
    }
}

impl Stepper for SplitEuler {
    fn step(
        &mut self,
        equations: &mut Equations,
        from: &State,
        limit: f64,
        to: &mut State,
    ) -> Result<(), Error> {
        let (end, dt) = next_step(from.time, self.step, limit);
        equations.work.regular = dt == self.step;
        let from = equations.exact_part(from, dt, &mut self.split)?;
        let Equations { problem, terms, diffusion, work, .. } = equations;
        let (grid, inputs) = (&problem.grid, problem.inputs(from.time, dt, from));
        terms.apply(EXPLICIT, &Step { grid, inputs, base: from, positive: false }, to)?;
        let inputs = problem.inputs(end, dt, from);
        terms.update_sites(&inputs, diffusion)?;
        backward_euler(diffusion, grid, work, &inputs, to)?;
        to.time = end;
        equations.settle(to)
    }
}

/// Backward Euler (theta = 1) or Crank-Nicolson (1/2), by the fixed-point iteration of Ashyralyev,
/// Hincal and Kaymakamzade: diffusion and linear decay on the left, the other flows at the last pass's values.
pub(super) struct Theta {
    step: f64,
    theta: f64,
    iterations: Option<usize>,
    /// The start of the step, after the exact terms.
    split: Option<State>,
    /// The start, plus the explicit part of the step.
    known: State,
    guess: State,
    /// For each flow that is a sink mu u with mu uniform, mu; for the others, 0.
    decay_rates: Program,
    decay: Vec<f64>,
}

impl Theta {
    pub fn new(equations: &mut Equations, step: f64, theta: f64, iterations: Option<usize>) -> Self {
        let (known, guess) = (equations.blank_state(), equations.blank_state());
        let (graph, flows) = (&mut equations.problem.model.graph, &equations.problem.model.flows);
        let mu = |&Flow { from, to, rate }: &Flow| {
            let mu =
                from.filter(|_| to.is_none()).and_then(|c| graph.cofactor(rate, Variable::Compartment(c)));
            mu.filter(|&mu| graph.depends(mu).is_uniform()).unwrap_or(Expr::ZERO)
        };
        let rates: Vec<Expr> = flows.iter().map(mu).collect();
        let (decay_rates, decay) = (Program::new(graph, &rates, 1), vec![0.0; rates.len()]);
        Self { step, theta, iterations, split: equations.exact_room(), known, guess, decay_rates, decay }
    }

    fn explicit_part(&mut self, equations: &mut Equations, from: &State, dt: f64) -> Result<(), Error> {
        let from = equations.exact_part(from, dt, &mut self.split)?;
        self.guess.copy_from(from);
        if self.theta == 1.0 {
            self.known.copy_from(from);
            return Ok(());
        }
        let Equations { problem, terms, diffusion, work, .. } = equations;
        let inputs = problem.inputs(from.time, (1.0 - self.theta) * dt, from);
        terms.apply(
            EXPLICIT,
            &Step { grid: &problem.grid, inputs, base: from, positive: false },
            &mut self.known,
        )?;
        terms.update_sites(&inputs, diffusion)?;
        for (c, diffusion) in diffusion.iter_mut().enumerate() {
            diffusion.prepare(&problem.grid, work, &inputs)?;
            self.known.ledger.exited[c] +=
                diffusion.add_rate(work, inputs.step, &from.fields[c], &mut self.known.fields[c]);
        }
        Ok(())
    }

    /// One pass from `guess` into `to`.
    fn pass(&mut self, equations: &mut Equations, end: f64, dt: f64, to: &mut State) -> Result<(), Error> {
        let Equations { problem, terms, diffusion, work, .. } = equations;
        let (grid, guess, weight) = (&problem.grid, &self.guess, self.theta * dt);
        let inputs = problem.inputs(end, weight, guess);
        terms.apply(EXPLICIT, &Step { grid, inputs, base: &self.known, positive: false }, to)?;
        terms.update_sites(&inputs, diffusion)?;
        self.decay_rates.values(&inputs, &mut self.decay);
        self.decay.iter_mut().for_each(|rate| *rate = rate.max(0.0));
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
            let inputs = problem.inputs(end, weight / (1.0 + decay), guess);
            diffusion.prepare(grid, work, &inputs)?;
            to.outflow[c].copy_from_slice(&guess.outflow[c]);
            to.ledger.exited[c] +=
                (1.0 + decay) * diffusion.backward_euler(grid, work, &inputs, u, &mut to.outflow[c])?;
            let gained = dot(grid.mass(), u) - guess.ledger.present[c];
            sinks().for_each(|(f, (_, mu))| to.ledger.flows[f] += weight * mu * gained);
        }
        work.statistics.passes += 1;
        to.time = end;
        equations.settle(to)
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
    fn step(
        &mut self,
        equations: &mut Equations,
        from: &State,
        limit: f64,
        to: &mut State,
    ) -> Result<(), Error> {
        let (end, dt) = next_step(from.time, self.step, limit);
        equations.work.regular = dt == self.step;
        self.explicit_part(equations, from, dt)?;
        for passes in 1.. {
            let diverged = Place::Step.fault(Fault::NotConverged(passes));
            self.pass(equations, end, dt, to).map_err(|error| if passes == 1 { error } else { diverged })?;
            if converged(to, &self.guess) {
                break;
            } else if Some(passes) == self.iterations {
                equations.work.statistics.unconverged += 1;
                break;
            } else if passes == MAX_PASSES && self.iterations.is_none() {
                return Err(diverged);
            }
            swap(to, &mut self.guess);
        }
        // The multiplier of the implicit part stands for the whole step's.
        to.outflow.iter_mut().flatten().for_each(|outflow| *outflow *= self.theta);
        Ok(())
    }
}
