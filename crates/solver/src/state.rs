//! Everything that a step starts from.

use crate::ledger::Ledger;
use crate::monitor::Findings;
use crate::statistics::Statistics;
use alloc::vec::Vec;

/// A moment between two steps, from which a run continues exactly as it would have.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Checkpoint {
    pub time: f64,
    pub fields: Vec<Vec<f64>>,
    /// By compartment, each node that people are crossing, in order, with its multiplier.
    pub outflow: Vec<Vec<(usize, f64)>>,
    pub ledger: Ledger,
    /// The state of step control.
    pub step_level: u32,
    /// What each term keeps from step to step. A list of the wrong length counts as zeros.
    pub memory: Vec<Vec<f64>>,
    pub statistics: Statistics,
    pub findings: Findings,
}

/// A step depends on nothing else but the parameters, so a state can be kept and stepped from again.
#[derive(Clone, Debug)]
pub(crate) struct State {
    pub time: f64,
    pub fields: Vec<Vec<f64>>,
    /// By compartment and border node, the multiplier: people leaving per unit of boundary and time.
    pub outflow: Vec<Vec<f64>>,
    pub ledger: Ledger,
    /// The step that `auto` tries next. Each level is a fixed factor shorter than the one before.
    pub step_level: u32,
    /// What each term keeps from step to step.
    pub memory: Vec<Vec<f64>>,
    /// By further term, the field that it derives from the densities; empty if no formula reads it.
    pub auxiliary: Vec<Vec<f64>>,
    /// The gross amount that flows took from each compartment in the Euler step that led here.
    pub turnover: Vec<f64>,
}

impl State {
    /// Copies all but the fields, which the caller is about to write.
    pub fn continue_from(&mut self, other: &Self) {
        (self.time, self.step_level) = (other.time, other.step_level);
        self.memory.clone_from(&other.memory);
        self.outflow.clone_from(&other.outflow);
        self.ledger.merge(&other.ledger, |_, theirs| theirs);
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.continue_from(other);
        self.fields.clone_from(&other.fields);
        self.auxiliary.clone_from(&other.auxiliary);
    }
}
