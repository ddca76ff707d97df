//! The default scheme: an unconditionally positive Euler step, extrapolated to second order, with
//! error control. The Euler step is Patankar's for the flows, then backward or explicit for diffusion.

use super::control::{Control, Trial};
use super::extrapolate::extrapolate;
use super::switches::Switches;
use super::{PARTS_AHEAD, Physics, SLACK, Stepper, next_multiple, noise_room};
use crate::diffusion::Plan;
use crate::error::{Error, Fault, Place};
use crate::method::Method;
use crate::state::State;
use crate::vector::{extreme_node, l1_distance};
use alloc::{vec, vec::Vec};
use core::mem::take;

/// Steps are the longest one over 2^(rung / this), so that the same lengths, and factors, recur.
const RUNGS_AN_OCTAVE: f64 = 4.0;
/// A change that a step of this share of the longest doesn't resolve counts as a jump.
const JUMP: f64 = 1e-5;

pub(super) struct Auto {
    longest: f64,
    control: Control,
    switches: Switches,
    shaken: Option<State>,
    whole: State,
    middle: State,
    plans: Vec<Plan>,
}

impl Auto {
    pub fn new(physics: &mut Physics, method: &Method, tolerance: f64) -> Self {
        let model = &physics.problem.model;
        // Error control can't see a smooth pulse that falls between two steps.
        let forced = model.formulas().iter().any(|&(_, expr)| model.graph.depends(expr).time);
        let default = if physics.noise.is_empty() {
            method.end / if forced { 500.0 } else { 50.0 }
        } else {
            method.noise_interval()
        };
        Self {
            longest: method.step.unwrap_or(default).min(method.end),
            control: Control::new(physics, tolerance),
            plans: vec![Plan::OPEN; physics.diffusion.len()],
            switches: Switches::new(&mut physics.problem),
            shaken: noise_room(physics),
            whole: physics.blank_state(),
            middle: physics.blank_state(),
        }
    }

    /// The end and the length of a step of about `wanted` from `time`.
    fn plan(&mut self, physics: &Physics, time: f64, wanted: f64, limit: f64) -> (f64, f64) {
        let mut stop = limit;
        if !physics.noise.is_empty() {
            let draw = next_multiple(time, physics.noise_interval);
            stop = if draw > stop - SLACK * wanted { stop } else { draw };
        }
        // Near a stop, even steps avoid a sliver at the end.
        let count = libm::ceil((stop - time) / wanted - SLACK).max(1.0);
        let even = (stop - time) / count;
        let dt = if count > 4.0 || (even - wanted).abs() < SLACK * wanted { wanted } else { even };
        let end = if count == 1.0 { stop } else { time + dt };
        match self.switches.next(&physics.problem, time, end) {
            Some(switch) => (switch, switch - time),
            None => (end, dt),
        }
    }

    /// The length that step control wants on a rung.
    fn wanted(&self, rung: u32) -> f64 {
        self.longest * libm::exp2(-f64::from(rung) / RUNGS_AN_OCTAVE)
    }

    /// Takes the whole step, as part 0, or the first half step.
    fn take_part(
        &mut self,
        physics: &mut Physics,
        from: &State,
        (end, dt): (f64, f64),
        part: usize,
    ) -> Result<(), Error> {
        let Self { control, whole, middle, plans, shaken, .. } = self;
        if part > 0 {
            let start = shaken.as_ref().unwrap_or(from);
            react(physics, start, end - 0.5 * dt, 0.5 * dt, middle)?;
            return diffuse(physics, (start, true), 0.5 * dt, plans, middle);
        }
        let start = physics.shaken(from, dt, shaken)?;
        react(physics, start, end, dt, whole)?;
        control.turnover.copy_from_slice(&physics.reaction.turnover);
        for (c, reacted) in control.reacted.iter_mut().enumerate() {
            *reacted = l1_distance(physics.problem.grid.mass(), &whole.fields[c], &start.fields[c]);
        }
        plans.fill(Plan::OPEN);
        diffuse(physics, (start, false), dt, plans, whole)
    }

    /// Takes the whole step and the two half steps, and gives the error; if that is at most 1, `to` is the result.
    fn attempt(
        &mut self,
        physics: &mut Physics,
        from: &State,
        (end, dt): (f64, f64),
        to: &mut State,
    ) -> Result<(f64, usize), Error> {
        for part in take(&mut physics.parts_ahead)..PARTS_AHEAD {
            self.take_part(physics, from, (end, dt), part)?;
        }
        let Self { control, whole, middle, plans, shaken, .. } = self;
        let start = shaken.as_ref().unwrap_or(from);
        react(physics, middle, end, 0.5 * dt, to)?;
        diffuse(physics, (middle, false), 0.5 * dt, plans, to)?;

        let trial =
            Trial { unshaken: (!physics.noise.is_empty()).then_some(from), start, whole, middle, halves: to };
        let (mut error, worst) = control.judge(physics.problem.grid.mass(), &trial, dt < JUMP * self.longest);
        // From a wholly empty state, no step is short enough to make a relative error small.
        if dt < JUMP * self.longest
            && start.ledger.present.iter().all(|&total| total == 0.0)
            && error.is_finite()
        {
            error = error.min(1.0);
        }
        if error <= 1.0 {
            for (c, measures) in control.measures.iter().enumerate() {
                [whole.ledger.present[c], to.ledger.present[c]] = measures.totals;
            }
            extrapolate(physics, start, whole, to, control.population);
            physics.settle(to)?;
        }
        Ok((error, worst))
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
    fn work_ahead(&mut self, physics: &mut Physics, from: &State, limit: f64) {
        let (step, part) =
            (self.plan(physics, from.time, self.wanted(from.rung), limit), physics.parts_ahead);
        // The step itself will meet a failure again, and deal with it.
        physics.parts_ahead = self.take_part(physics, from, step, part).map_or(0, |()| part + 1);
    }

    fn wanted_after(&self, from: &State) -> f64 {
        self.wanted(from.rung)
    }

    fn step(&mut self, physics: &mut Physics, from: &State, limit: f64, to: &mut State) -> Result<(), Error> {
        let longest = self.longest;
        let rung_for = |dt: f64| libm::ceil(RUNGS_AN_OCTAVE * libm::log2(longest / dt) - SLACK) as u32;
        let (mut rung, mut growth) = (from.rung, 3.0_f64);
        loop {
            let wanted = self.wanted(rung);
            let (end, dt) = self.plan(physics, from.time, wanted, limit);
            let (factor, failure) = match self.attempt(physics, from, (end, dt), to) {
                Ok((error, _)) if error <= 1.0 => {
                    let factor = 0.92 / libm::sqrt(error);
                    // A step cut short by a stop says nothing against the longer one.
                    to.rung =
                        rung_for(dt * factor.min(growth)).min(if factor >= 1.0 { rung } else { u32::MAX });
                    return Ok(());
                }
                Ok((error, c)) => (0.9 / libm::pow(error, 0.75), Place::Compartment(c).fault(Fault::BlowUp)),
                // Steps short enough to pass would never reach the end.
                Err(failure) if failure.fault == Fault::TooStiff => return Err(failure),
                Err(failure) => (0.0, failure),
            };
            if wanted < 1e-14 * from.time.max(1e-6 * longest) {
                let node = match failure.place {
                    Place::Compartment(c) => Some(extreme_node(&from.fields[c])),
                    _ => failure.node,
                };
                return Err(Error { node, ..failure });
            }
            physics.work.statistics.rejected += 1;
            (rung, growth) = (rung_for(dt * factor.max(0.1)).max(rung + 1), 1.0);
        }
    }
}
