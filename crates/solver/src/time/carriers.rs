//! Judges the flows' error in the carriers node by node, against their own size there.
//!
//! A carrier can grow from next to nothing, now or after a trough, so it is the error of its logarithm that sets
//! the day of the next wave. Diffusion is left out, since no step is accurate in that sense in its far tails.

use crate::model::Model;
use crate::state::State;
use alloc::{vec, vec::Vec};
use epifield_linalg::{Pair, add_scaled, largest};

/// Carriers that reach this share of the mean density of people show in the totals, which have their own test.
/// This one fades out on the way there.
const COMMON: f64 = 0.1;

pub(super) struct Carriers {
    area: f64,
    cycles: Vec<Vec<usize>>,
    /// For each cycle, its members and the compartments that feed them.
    coupled: Vec<Vec<usize>>,
    /// A cycle's sum at the start, after the whole step and after the two halves.
    sums: [Vec<f64>; 3],
}

impl Carriers {
    pub fn new(model: &Model, mass: &[f64]) -> Self {
        let cycles = model.growth_cycles();
        let with_donors = |cycle: &Vec<usize>| {
            let inflows = model.flows.iter().filter(|flow| flow.to.is_some_and(|to| cycle.contains(&to)));
            inflows.filter_map(|flow| flow.from).chain(cycle.iter().copied()).collect()
        };
        let room = if cycles.iter().any(|cycle| cycle.len() > 1) { mass.len() } else { 0 };
        Self {
            area: mass.iter().sum(),
            coupled: cycles.iter().map(with_donors).collect(),
            cycles,
            sums: [(); 3].map(|()| vec![0.0; room]),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.cycles.is_empty()
    }

    /// The largest error as a multiple of what is allowed, and a compartment that has it. `states` are the start, and
    /// the flows' whole step and two half steps from it. The gap between those may be the share `of_change` of the change,
    /// plus the share of the size that `of_size` gives for a cycle's coupled compartments.
    pub fn judge(
        &mut self,
        states: [&State; 3],
        of_change: f64,
        of_size: impl Fn(&[usize]) -> f64,
        is_jump: bool,
    ) -> (f64, usize) {
        let people: f64 = states[0].ledger.present.iter().map(|total| total.abs()).sum();
        let (mut worst, per_common) = ((0.0, 0), 1.0 / (COMMON * people / self.area + 1e-270));
        let most_growth = if is_jump { 1e3 } else { f64::INFINITY };
        for (cycle, coupled) in self.cycles.iter().zip(&self.coupled) {
            let mut columns = states.map(|state| &state.fields[cycle[0]][..]);
            if cycle.len() > 1 {
                for ((column, sum), state) in columns.iter_mut().zip(&mut self.sums).zip(states) {
                    sum.copy_from_slice(column);
                    cycle[1..].iter().for_each(|&c| add_scaled(sum, 1.0, &state.fields[c]));
                    *column = sum;
                }
            }
            // A node at its peak has no change of its own, so it is allowed the fastest that any node has.
            let fastest =
                largest(columns, |[start, _, halves]| (halves - start).abs() / (start.abs() + 1e-270));
            let floor = of_change * fastest.min(4.0 * of_change) + of_size(coupled);
            let error = largest(columns, |[start, whole, halves]| {
                // Carriers that a source has just made from nothing have no relative accuracy at any step length.
                let is_judged = (halves - start).abs().simd_le(most_growth * (start.abs() + 1e-270));
                let allowed = of_change * (halves - start).abs() + floor * start.abs() + 1e-270;
                let rarity = (1.0 - start.abs() * per_common).fast_max(Pair::ZERO);
                is_judged & (rarity * rarity * (halves - whole).abs() / allowed)
            });
            if error > worst.0 {
                worst = (error, cycle[0]);
            }
        }
        worst
    }
}
