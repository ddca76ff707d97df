//! The default scheme: an unconditionally positive Euler step, extrapolated to second order, with
//! error control. The Euler step is Patankar's for the flows, then backward or explicit for diffusion.

use super::carriers::Carriers;
use super::control::{Control, Trial};
use super::extrapolate::extrapolate;
use super::forcing::Forcing;
use super::growth::Growth;
use super::progress::Progress;
use super::{Physics, SLACK, Stepper, next_multiple, noise_room};
use crate::diffusion::Plan;
use crate::error::{Error, Fault, Place};
use crate::method::Method;
use crate::state::State;
use crate::vector::extreme_node;
use alloc::{vec, vec::Vec};

/// A step is the longest one over 2^(level / this), so that the same lengths, and their factors, recur.
const LEVELS_PER_HALVING: f64 = 4.0;
/// A change that a step of this share of the longest doesn't resolve counts as a jump.
const JUMP: f64 = 1e-5;
/// The noise's interval is kept while its length times the fastest rate is below the first, and else halved until below the second.
const NOISE_RESOLUTION: [f64; 2] = [0.2, 0.05];
const MOST_NOISE_HALVINGS: f64 = 24.0;

pub(super) struct Auto {
    longest: f64,
    control: Control,
    carriers: Carriers,
    growth: Growth,
    forcing: Forcing,
    progress: Progress,
    /// The compartment with the largest error in the last step.
    limiting: usize,
    shaken: Option<State>,
    whole: State,
    middle: State,
    plans: Vec<Plan>,
}

impl Auto {
    pub fn new(physics: &mut Physics, method: &Method, tolerance: f64) -> Self {
        let model = &physics.problem.model;
        let forced = model.formulas().iter().any(|&(_, expr)| model.graph.depends(expr).time);
        let default = if physics.noise.is_empty() {
            method.end / if forced { 500.0 } else { 50.0 }
        } else {
            method.noise_interval()
        };
        Self {
            longest: method.step.unwrap_or(default).min(method.end),
            control: Control::new(physics, tolerance, method.end),
            carriers: Carriers::new(model, physics.problem.grid.mass()),
            growth: Growth::new(physics, tolerance, method.end),
            forcing: Forcing::new(&mut physics.problem, tolerance, method.end),
            progress: Progress::new(tolerance, method.end),
            limiting: 0,
            plans: vec![Plan::OPEN; physics.diffusion.len()],
            shaken: noise_room(physics),
            whole: physics.blank_state(),
            middle: physics.blank_state(),
        }
    }

    /// The end and the length of a step of about `wanted` from `time`, which must not pass `stop`.
    fn plan(&mut self, physics: &Physics, time: f64, wanted: f64, stop: f64) -> (f64, f64) {
        // Near a stop, even steps avoid a sliver at the end.
        let count = libm::ceil((stop - time) / wanted - SLACK).max(1.0);
        let even = (stop - time) / count;
        let dt = if count > 4.0 || (even - wanted).abs() < SLACK * wanted { wanted } else { even };
        let end = if count == 1.0 { stop } else { time + dt };
        let sooner = self.forcing.limit(&physics.problem.model.parameters, time, end);
        if sooner < end { (sooner, sooner - time) } else { (end, dt) }
    }

    fn length(&self, level: u32) -> f64 {
        self.longest * libm::exp2(-f64::from(level) / LEVELS_PER_HALVING)
    }

    /// The level of the longest step that is no longer than `dt`.
    fn level(&self, dt: f64) -> u32 {
        libm::ceil(LEVELS_PER_HALVING * libm::log2(self.longest / dt) - SLACK) as u32
    }

    /// How often the noise's interval must be halved for the rates of the last trial.
    fn needed_halvings(&self, physics: &Physics, state: &State) -> u32 {
        let present = physics.noise.iter().filter(|noise| state.ledger.present[noise.compartment] != 0.0);
        let rates =
            present.map(|noise| self.control.outflow_rates[noise.compartment].max(noise.variance_rate()));
        let ([kept, halved], span) = (NOISE_RESOLUTION, physics.noise_interval * rates.fold(0.0, f64::max));
        if span > kept { libm::ceil(libm::log2(span / halved)).min(MOST_NOISE_HALVINGS) as u32 } else { 0 }
    }

    /// Takes the whole step and the two half steps, and gives the error; if that is at most 1, `to` is the result.
    fn attempt(
        &mut self,
        physics: &mut Physics,
        (from, halvings): (&State, u32),
        (end, dt): (f64, f64),
        to: &mut State,
    ) -> Result<(f64, usize), Error> {
        let Self { control, carriers, whole, middle, plans, shaken, .. } = self;
        let (start, is_jump) = (physics.shaken(from, (dt, halvings), shaken)?, dt < JUMP * self.longest);
        // Noise blurs a cycle's phase far more than the steps do.
        if physics.noise.is_empty() {
            control.begin(from.time, dt);
        }
        react(physics, start, end, dt, whole)?;
        control.measure_flows(physics, start, whole, dt);
        react(physics, start, end - 0.5 * dt, 0.5 * dt, middle)?;
        let mut local = (0.0, 0);
        if !carriers.is_empty() {
            react(physics, middle, end, 0.5 * dt, to)?;
            local = control.judge_carriers(carriers, [start, whole, to], dt, is_jump);
            if local.0 > 1.0 {
                return Ok(local);
            }
        }
        plans.fill(Plan::OPEN);
        diffuse(physics, (start, false), dt, plans, whole)?;
        diffuse(physics, (start, true), 0.5 * dt, plans, middle)?;
        react(physics, middle, end, 0.5 * dt, to)?;
        diffuse(physics, (middle, false), 0.5 * dt, plans, to)?;

        let trial =
            Trial { unshaken: (!physics.noise.is_empty()).then_some(from), start, whole, middle, halves: to };
        let (mut error, worst) = control.judge(physics.problem.grid.mass(), &trial, is_jump);
        // From a wholly empty state, no step is short enough to make a relative error small.
        if is_jump && start.ledger.present.iter().all(|&total| total == 0.0) && error.is_finite() {
            error = error.min(1.0);
        }
        if error <= 1.0 {
            for (c, measures) in control.measures.iter().enumerate() {
                [whole.ledger.present[c], to.ledger.present[c]] = measures.totals;
            }
            extrapolate(physics, start, whole, to, control.population);
            physics.settle(to)?;
        }
        Ok((error.max(local.0), worst))
    }
}

/// The flows' part of an Euler step that ends at `end`.
fn react(physics: &mut Physics, from: &State, end: f64, dt: f64, to: &mut State) -> Result<(), Error> {
    physics.reaction.patankar(
        &physics.problem.inputs(end, dt, &from.fields),
        physics.problem.grid.mass(),
        from,
        to,
    )?;
    to.time = end;
    Ok(())
}

/// The rest of that step. `again` says that the last one was from the same state.
fn diffuse(
    physics: &mut Physics,
    (from, again): (&State, bool),
    dt: f64,
    plans: &mut [Plan],
    to: &mut State,
) -> Result<(), Error> {
    let Physics { problem, diffusion, work, .. } = physics;
    let inputs = problem.inputs(to.time, dt, &from.fields);
    for (c, (diffusion, plan)) in diffusion.iter_mut().zip(plans).enumerate() {
        let (u, outflow) = (&mut to.fields[c], &mut to.outflow[c]);
        to.ledger.exited[c] += diffusion.euler(&problem.grid, work, (&inputs, again), plan, u, outflow)?;
    }
    Ok(())
}

impl Stepper for Auto {
    fn step(&mut self, physics: &mut Physics, from: &State, limit: f64, to: &mut State) -> Result<(), Error> {
        if self.progress.has_stalled(from.time, &physics.work.statistics) {
            let c = self.limiting;
            return Err(Place::Compartment(c).fault_at(Fault::BlowUp, extreme_node(&from.fields[c])));
        }
        let (mut halvings, mut stop) = (from.noise_halvings, limit);
        if !physics.noise.is_empty() {
            if from.time == 0.0 {
                let dt = JUMP * self.longest;
                react(physics, from, dt, dt, to)?;
                self.control.measure_flows(physics, from, to, dt);
                physics.shaken(from, (dt, 0), &mut self.shaken)?;
                halvings = self.needed_halvings(physics, from);
            }
            let interval = libm::scalbn(physics.noise_interval, -(halvings as i32));
            let draw = next_multiple(from.time, interval);
            stop = if draw > stop - SLACK * interval { stop } else { draw };
        }
        let allowed = self.growth.limit(physics, from, self.length(from.rung));
        let (mut level, mut rise) = (self.level(allowed.max(1e-9 * self.longest)).max(from.rung), 3.0_f64);
        let redistributed = physics.work.statistics.redistributed;
        loop {
            physics.work.statistics.redistributed = redistributed;
            let wanted = self.length(level);
            let (end, dt) = self.plan(physics, from.time, wanted, stop);
            let (factor, failure) = match self.attempt(physics, (from, halvings), (end, dt), to) {
                Ok((error, c)) if error <= 1.0 => {
                    self.limiting = c;
                    let factor = 0.92 / libm::sqrt(error);
                    // A step cut short by a stop says nothing against the longer one.
                    to.rung =
                        self.level(dt * factor.min(rise)).min(if factor >= 1.0 { level } else { u32::MAX });
                    // The interval can change only where intervals of both lengths begin.
                    let needed = self.needed_halvings(physics, to);
                    let turns = libm::scalbn(end / physics.noise_interval, needed.min(halvings) as i32);
                    let is_between = (turns - libm::round(turns)).abs() <= SLACK + 8.0 * f64::EPSILON * turns;
                    to.noise_halvings = if is_between { needed } else { halvings };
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
            physics.work.statistics.rejected += 1;
            (level, rise) = (self.level(dt * factor.max(0.1)).max(level + 1), 1.0);
        }
    }
}
