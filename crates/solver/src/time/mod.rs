//! The time schemes.

mod auto;
mod carriers;
mod control;
mod extrapolate;
mod fixed;
mod forcing;
mod growth;
mod progress;

use crate::equations::Equations;
use crate::error::{Error, Fault, Place};
use crate::method::{Method, Scheme};
use crate::state::State;
use alloc::boxed::Box;

/// Times closer than this share of a step are the same.
pub(crate) const SLACK: f64 = 1e-9;

pub(crate) trait Stepper {
    /// Readies the state at t = 0 for the first step.
    fn begin(&mut self, _equations: &mut Equations, _state: &mut State) -> Result<(), Error> {
        Ok(())
    }

    /// Takes one step from `from` into `to`, ending no later than `limit`.
    fn step(
        &mut self,
        equations: &mut Equations,
        from: &State,
        limit: f64,
        to: &mut State,
    ) -> Result<(), Error>;
}

/// The stepper for `method`.
#[cold]
pub(crate) fn stepper(method: &Method, equations: &mut Equations) -> Result<Box<dyn Stepper + Send>, Error> {
    let step = || method.step.ok_or(Place::Step.fault(Fault::Missing));
    Ok(match method.scheme {
        Scheme::Auto { tolerance } => Box::new(auto::Auto::new(equations, method, tolerance)),
        Scheme::SplitEuler => Box::new(fixed::SplitEuler::new(equations, step()?)),
        Scheme::ImplicitEuler { iterations } => {
            Box::new(fixed::Theta::new(equations, step()?, 1.0, iterations))
        }
        Scheme::CrankNicolson { iterations } => {
            Box::new(fixed::Theta::new(equations, step()?, 0.5, iterations))
        }
    })
}

/// The first multiple of `interval` after `time`, or `limit` if that comes first or all but coincides with it.
pub(crate) fn next_multiple(time: f64, interval: f64, limit: f64) -> f64 {
    let end = (libm::floor(time / interval * (1.0 + 4.0 * f64::EPSILON) + SLACK) + 1.0) * interval;
    if end > limit - SLACK * interval { limit } else { end }
}
