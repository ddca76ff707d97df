//! The time schemes.

mod auto;
mod carriers;
mod control;
mod extrapolate;
mod fixed;
mod forcing;
mod growth;
mod physics;
mod progress;

pub(crate) use physics::Physics;

use crate::error::{Error, Fault, Place};
use crate::method::{Method, Scheme};
use crate::state::State;
use alloc::boxed::Box;

/// Times closer than this share of a step are the same.
pub(crate) const SLACK: f64 = 1e-9;

pub(crate) trait Stepper {
    /// Takes one step from `from` into `to`, ending no later than `limit`.
    fn step(&mut self, physics: &mut Physics, from: &State, limit: f64, to: &mut State) -> Result<(), Error>;
}

/// The stepper for `method`, with `physics` set up for it.
#[cold]
pub(crate) fn stepper(method: &Method, physics: &mut Physics) -> Result<Box<dyn Stepper + Send>, Error> {
    let step = || method.step.ok_or(Place::Step.fault(Fault::Missing));
    let stepper: Box<dyn Stepper + Send> = match method.scheme {
        Scheme::Auto { tolerance } => Box::new(auto::Auto::new(physics, method, tolerance)),
        Scheme::SplitEuler => Box::new(fixed::SplitEuler::new(physics, step()?)),
        Scheme::ImplicitEuler { iterations } => {
            Box::new(fixed::Theta::new(physics, step()?, 1.0, iterations))
        }
        Scheme::CrankNicolson { iterations } => {
            Box::new(fixed::Theta::new(physics, step()?, 0.5, iterations))
        }
    };
    physics.work.tolerance = match method.scheme {
        Scheme::Auto { tolerance } => (1e-7 * tolerance).clamp(1e-13, 1e-10),
        _ => 1e-12,
    };
    if !matches!(method.scheme, Scheme::Auto { .. }) {
        physics.work.expect_regular_steps(&physics.problem.grid, &physics.diffusion);
    }
    (physics.work.contact, physics.noise_interval) = (method.contact, method.noise_interval());
    physics.invalidate();
    Ok(stepper)
}

/// The first multiple of `interval` after `time`.
fn next_multiple(time: f64, interval: f64) -> f64 {
    (libm::floor(time / interval * (1.0 + 4.0 * f64::EPSILON) + SLACK) + 1.0) * interval
}

/// Room for the state after the noise, if there is any.
fn noise_room(physics: &Physics) -> Option<State> {
    (!physics.noise.is_empty()).then(|| physics.blank_state())
}
