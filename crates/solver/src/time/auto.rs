//! The default scheme: an unconditionally positive Euler step, extrapolated to second order, with
//! error control. The Euler step is Patankar's for the flows, then backward or explicit for diffusion.

use super::carriers::Carriers;
use super::control::{Control, Trial};
use super::extrapolate::extrapolate;
use super::forcing::Forcing;
use super::growth::Growth;
use super::progress::Progress;
use super::{Equations, SLACK, Stepper};
use crate::diffusion::Plan;
use crate::error::{Error, Fault, Place};
use crate::method::Method;
use crate::state::State;
use crate::terms::{Stage, Step};
use alloc::{vec, vec::Vec};
use epifield_linalg::extreme_node;

/// A step is the longest one over 2^(level / this), so that the same lengths, and their factors, recur.
const LEVELS_PER_HALVING: f64 = 4.0;
/// A change that a step of this share of the longest doesn't resolve counts as a jump.
const JUMP: f64 = 1e-5;

pub(super) struct Auto {
    longest: f64,
    control: Control,
    carriers: Carriers,
    growth: Growth,
    forcing: Forcing,
    progress: Progress,
    /// The compartment with the largest error in the last step.
    limiting: usize,
    /// The start of the step, after the exact terms.
    split: Option<State>,
    whole: State,
    middle: State,
    plans: Vec<Plan>,
}

impl Auto {
    pub fn new(equations: &mut Equations, method: &Method, tolerance: f64) -> Self {
        let model = &equations.problem.model;
        let forced = model.formulas().iter().any(|&(_, expr)| model.graph.depends(expr).time);
        let default = if !equations.terms.has(Stage::Exact) {
            method.end / if forced { 500.0 } else { 50.0 }
        } else {
            method.noise_interval()
        };
        Self {
            longest: method.step.unwrap_or(default).min(method.end),
            control: Control::new(equations, tolerance, method.end),
            carriers: Carriers::new(model, equations.problem.grid.mass()),
            growth: Growth::new(equations, tolerance, method.end),
            forcing: Forcing::new(&mut equations.problem, tolerance, method.end),
            progress: Progress::new(tolerance, method.end),
            limiting: 0,
            plans: vec![Plan::OPEN; equations.diffusion.len()],
            split: equations.exact_room(),
            whole: equations.blank_state(),
            middle: equations.blank_state(),
        }
    }

    /// The end and the length of a step of about `wanted` from `time`, which must not pass `stop`.
    fn plan(&mut self, equations: &Equations, time: f64, wanted: f64, stop: f64) -> (f64, f64) {
        // Near a stop, even steps avoid a sliver at the end.
        let count = libm::ceil((stop - time) / wanted - SLACK).max(1.0);
        let even = (stop - time) / count;
        let dt = if count > 4.0 || (even - wanted).abs() < SLACK * wanted { wanted } else { even };
        let end = if count == 1.0 { stop } else { time + dt };
        let sooner = self.forcing.limit(&equations.problem.model.parameters, time, end);
        if sooner < end { (sooner, sooner - time) } else { (end, dt) }
    }

    fn length(&self, level: u32) -> f64 {
        self.longest * libm::exp2(-f64::from(level) / LEVELS_PER_HALVING)
    }

    /// The level of the longest step that is no longer than `dt`.
    fn level(&self, dt: f64) -> u32 {
        libm::ceil(LEVELS_PER_HALVING * libm::log2(self.longest / dt) - SLACK) as u32
    }

    /// Takes the whole step and the two half steps, and gives the error; if that is at most 1, `to` is the result.
    fn attempt(
        &mut self,
        equations: &mut Equations,
        from: &State,
        (end, dt): (f64, f64),
        to: &mut State,
    ) -> Result<(f64, usize), Error> {
        let Self { control, carriers, whole, middle, plans, split, .. } = self;
        let is_noisy = split.is_some();
        let (start, is_jump) = (equations.exact_part(from, dt, split)?, dt < JUMP * self.longest);
        // Noise blurs a cycle's phase far more than the steps do.
        if !is_noisy {
            control.begin(from.time, dt);
        }
        react(equations, start, end, dt, whole)?;
        control.measure_flows(equations, start, whole, dt);
        react(equations, start, end - 0.5 * dt, 0.5 * dt, middle)?;
        let mut local = (0.0, 0);
        if !carriers.is_empty() {
            equations.refresh(middle);
            react(equations, middle, end, 0.5 * dt, to)?;
            local = control.judge_carriers(carriers, [start, whole, to], dt, is_jump);
            if local.0 > 1.0 {
                return Ok(local);
            }
        }
        plans.fill(Plan::OPEN);
        diffuse(equations, (start, false), dt, plans, whole)?;
        diffuse(equations, (start, true), 0.5 * dt, plans, middle)?;
        equations.refresh(middle);
        react(equations, middle, end, 0.5 * dt, to)?;
        diffuse(equations, (middle, false), 0.5 * dt, plans, to)?;

        let trial = Trial { before_noise: is_noisy.then_some(from), start, whole, middle, halves: to };
        let (mut error, worst) = control.judge(equations.problem.grid.mass(), &trial, is_jump);
        // From a wholly empty state, no step is short enough to make a relative error small.
        if is_jump && start.ledger.present.iter().all(|&total| total == 0.0) && error.is_finite() {
            error = error.min(1.0);
        }
        if error <= 1.0 {
            for (c, measures) in control.measures.iter().enumerate() {
                [whole.ledger.present[c], to.ledger.present[c]] = measures.totals;
            }
            extrapolate(equations, start, whole, to, control.population);
            equations.settle(to)?;
        }
        Ok((error.max(local.0), worst))
    }
}

/// The local terms' part of an Euler step that ends at `end`.
fn react(equations: &mut Equations, from: &State, end: f64, dt: f64, to: &mut State) -> Result<(), Error> {
    let (grid, inputs) = (&equations.problem.grid, equations.problem.inputs(end, dt, from));
    equations.terms.apply(&[Stage::Local], &Step { grid, inputs, base: from, positive: true }, to)?;
    to.time = end;
    Ok(())
}

/// The rest of that step. `same_start` says that the last one was from the same state.
fn diffuse(
    equations: &mut Equations,
    (from, same_start): (&State, bool),
    dt: f64,
    plans: &mut [Plan],
    to: &mut State,
) -> Result<(), Error> {
    let Equations { problem, terms, diffusion, work, .. } = equations;
    let (grid, inputs) = (&problem.grid, problem.inputs(to.time, dt, from));
    terms.apply(&[Stage::Transport], &Step { grid, inputs, base: from, positive: true }, to)?;
    terms.update_sites(&inputs, diffusion)?;
    for (c, (diffusion, plan)) in diffusion.iter_mut().zip(plans).enumerate() {
        plan.same_start = same_start;
        to.ledger.exited[c] +=
            diffusion.euler(grid, work, &inputs, plan, &mut to.fields[c], &mut to.outflow[c])?;
    }
    Ok(())
}

impl Stepper for Auto {
    /// A very short trial step measures the rates that the noise's first interval must resolve.
    fn begin(&mut self, equations: &mut Equations, state: &mut State) -> Result<(), Error> {
        if self.split.is_some() {
            let dt = JUMP * self.longest;
            state.memory.iter_mut().for_each(|memory| memory.fill(0.0));
            react(equations, state, dt, dt, &mut self.whole)?;
            self.control.measure_flows(equations, state, &self.whole, dt);
            equations.exact_part(state, dt, &mut self.split)?;
            equations.terms.remember(state, &self.control.outflow_rates);
        }
        Ok(())
    }

    fn step(
        &mut self,
        equations: &mut Equations,
        from: &State,
        limit: f64,
        to: &mut State,
    ) -> Result<(), Error> {
        if self.progress.has_stalled(from.time, &equations.work.statistics) {
            let c = self.limiting;
            return Err(Place::Compartment(c).fault_at(Fault::BlowUp, extreme_node(&from.fields[c])));
        }
        let stop = equations.terms.limit(&equations.problem, from, limit);
        let allowed = self.growth.limit(equations, from, self.length(from.step_level));
        let (mut level, mut rise) =
            (self.level(allowed.max(1e-9 * self.longest)).max(from.step_level), 3.0_f64);
        let redistributed = equations.work.statistics.redistributed;
        loop {
            equations.work.statistics.redistributed = redistributed;
            let wanted = self.length(level);
            let (end, dt) = self.plan(equations, from.time, wanted, stop);
            let (factor, failure) = match self.attempt(equations, from, (end, dt), to) {
                Ok((error, c)) if error <= 1.0 => {
                    self.limiting = c;
                    let factor = 0.92 / libm::sqrt(error);
                    // A step cut short by a stop says nothing against the longer one.
                    to.step_level =
                        self.level(dt * factor.min(rise)).min(if factor >= 1.0 { level } else { u32::MAX });
                    equations.terms.remember(to, &self.control.outflow_rates);
                    return Ok(());
                }
                Ok((error, c)) => (0.9 / libm::pow(error, 0.75), Place::Compartment(c).fault(Fault::BlowUp)),
                // Steps short enough to pass would never reach the end.
                Err(failure) if failure.fault == Fault::TooStiff => return Err(failure),
                Err(failure) => (0.0, failure),
            };
            if wanted < 1e-14 * from.time.max(1e-6 * self.longest) {
                let node = match failure.place {
                    Place::Compartment(c) => Some(extreme_node(&from.fields[c])),
                    _ => failure.node,
                };
                return Err(Error { node, ..failure });
            }
            equations.work.statistics.rejected += 1;
            (level, rise) = (self.level(dt * factor.max(0.1)).max(level + 1), 1.0);
        }
    }
}
