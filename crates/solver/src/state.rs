//! Everything that a step starts from, and the account of where people went.

use crate::monitor::Findings;
use crate::statistics::Statistics;
use alloc::{vec, vec::Vec};

/// Totals since the start. For each compartment,
/// present = initial + flows in - flows out + noise + edited - exited, to rounding.
#[derive(Clone, Debug, PartialEq)]
pub struct Ledger {
    /// The integral of each compartment.
    pub present: Vec<f64>,
    /// The amount that each flow has moved.
    pub flows: Vec<f64>,
    /// The net amount of each compartment that has crossed the boundary outward.
    pub exited: Vec<f64>,
    /// The net amount that noise has added to each compartment.
    pub noise: Vec<f64>,
    /// The net amount added to each compartment by editing a [`Checkpoint`].
    pub edited: Vec<f64>,
}

impl Ledger {
    /// Replaces each entry by `combine` of it and the same entry of `other`.
    pub(crate) fn merge(&mut self, other: &Self, combine: impl Fn(f64, f64) -> f64) {
        let Self { present, flows, exited, noise, edited } = self;
        let theirs = [&other.present, &other.flows, &other.exited, &other.noise, &other.edited];
        for (mine, theirs) in [present, flows, exited, noise, edited].into_iter().zip(theirs) {
            mine.iter_mut().zip(theirs).for_each(|(mine, &theirs)| *mine = combine(*mine, theirs));
        }
    }
}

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
    pub rung: u32,
    /// How many times the noise's interval is halved.
    pub noise_halvings: u32,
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
    /// The step that `auto` tries next, as a rung of its ladder.
    pub rung: u32,
    /// How many times `auto` halves the noise's interval in the next step.
    pub noise_halvings: u32,
}

impl State {
    pub fn new(nodes: usize, flows: usize, border_nodes: &[usize]) -> Self {
        let zeros = vec![0.0; border_nodes.len()];
        Self {
            time: 0.0,
            fields: vec![vec![0.0; nodes]; zeros.len()],
            outflow: border_nodes.iter().map(|&count| vec![0.0; count]).collect(),
            ledger: Ledger {
                present: zeros.clone(),
                flows: vec![0.0; flows],
                exited: zeros.clone(),
                noise: zeros.clone(),
                edited: zeros,
            },
            rung: 0,
            noise_halvings: 0,
        }
    }

    /// Copies all but the fields, which the caller is about to write.
    pub fn continue_from(&mut self, other: &Self) {
        (self.time, self.rung, self.noise_halvings) = (other.time, other.rung, other.noise_halvings);
        self.outflow.clone_from(&other.outflow);
        self.ledger.merge(&other.ledger, |_, theirs| theirs);
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.continue_from(other);
        self.fields.clone_from(&other.fields);
    }
}
