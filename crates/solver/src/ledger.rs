//! The account of where people went.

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
    /// The net amount added to each compartment by editing a [`crate::Checkpoint`].
    pub edited: Vec<f64>,
}

impl Ledger {
    pub(crate) fn new(compartments: usize, flows: usize) -> Self {
        let [present, exited, noise, edited] = [(); 4].map(|()| vec![0.0; compartments]);
        Self { present, flows: vec![0.0; flows], exited, noise, edited }
    }

    /// Replaces each entry by `combine` of it and the same entry of `other`.
    pub(crate) fn merge(&mut self, other: &Self, combine: impl Fn(f64, f64) -> f64) {
        let Self { present, flows, exited, noise, edited } = self;
        let theirs = [&other.present, &other.flows, &other.exited, &other.noise, &other.edited];
        for (mine, theirs) in [present, flows, exited, noise, edited].into_iter().zip(theirs) {
            mine.iter_mut().zip(theirs).for_each(|(mine, &theirs)| *mine = combine(*mine, theirs));
        }
    }
}
