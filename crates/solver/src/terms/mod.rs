//! The terms that an equation has besides diffusion, a file each. `docs/architecture.md` says how to add one.

mod boundary;
mod flows;
mod noise;
mod patankar;
#[cfg(test)]
mod tests;
pub mod total;
mod wiener;

pub(crate) use {
    boundary::Border, boundary::Boundary, flows::Flows, noise::WhiteNoise, patankar::damping_matrix,
};

use crate::diffusion::Site;
use crate::error::{Error, Place};
use crate::space::Grid;
use crate::state::State;
use alloc::{boxed::Box, vec::Vec};
use epifield_formula::{Expr, Graph, Inputs};

/// The part of a step in which a term acts, in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    /// Once, over the whole step, by its exact solution. `out` starts as a copy of the base.
    Exact,
    /// In each Euler step, at each node on its own. The flows come first and write `out`; others add to it.
    Local,
    /// In each Euler step, between nodes. It adds to `out`.
    Transport,
    /// Inside the diffusion, through [`Term::update_sites`].
    Boundary,
}

/// What a term is given to take its part of a step.
pub(crate) struct Step<'a> {
    pub grid: &'a Grid,
    /// Where formulas are evaluated. `inputs.step` is the length of the step.
    pub inputs: Inputs<'a>,
    /// The state that the step adds to.
    pub base: &'a State,
    /// Whether densities must stay non-negative, as in `auto`. If not, the step is plain explicit Euler.
    pub positive: bool,
}

/// A term, compiled for a grid. It allocates nothing in a step, and keeps nothing between steps but its memory.
pub(crate) trait Term: Send {
    fn stage(&self) -> Stage;

    /// Takes its part of a step, and enters in `out.ledger` whoever it makes or removes.
    fn apply(&mut self, _step: &Step, _memory: &[f64], _out: &mut State) -> Result<(), Error> {
        Ok(())
    }

    /// Writes what holds at the nodes of a compartment's border.
    fn update_sites(
        &mut self,
        _inputs: &Inputs,
        _compartment: usize,
        _sites: &mut [Site],
    ) -> Result<(), Error> {
        Ok(())
    }

    /// `stop`, or the earlier time at which a step of `auto` from `inputs.time` must end.
    fn limit(&mut self, _grid: &Grid, _inputs: &Inputs, _memory: &[f64], stop: f64) -> f64 {
        stop
    }

    /// How many numbers it keeps from step to step, and so in a checkpoint. They start at 0.
    fn memory_length(&self) -> usize {
        0
    }

    /// Updates them when `auto` has stepped to `state`, in which each compartment has this outflow rate a person.
    fn remember(&mut self, _state: &State, _outflow_rates: &[f64], _memory: &mut [f64]) {}

    /// Writes its auxiliary field from the densities, before any formula reads it.
    fn refresh(&mut self, _grid: &Grid, _inputs: &Inputs, _field: &mut [f64]) {}

    /// Whether the analyses' linearised equations account for it. They refuse a model with a term that says no.
    fn is_linearised(&self) -> bool {
        false
    }

    /// Finds a formula whose value can't be used.
    fn check(&mut self, _inputs: &Inputs) -> Result<(), Error> {
        Ok(())
    }

    /// Forgets what it has computed, because a parameter has changed.
    fn invalidate(&mut self) {}
}

/// A further term of a [`crate::Model`], before it is compiled. The term's own file makes it.
#[derive(Clone, Debug)]
pub struct TermSpec {
    /// By which errors name it: usually [`Place::Term`], with its compartment and its key there.
    pub(crate) place: Place,
    pub(crate) formulas: Vec<Expr>,
    pub(crate) compile: Compile,
}

type Compile = fn(&TermSpec, &mut Graph, &Grid) -> Result<Box<dyn Term>, Error>;
