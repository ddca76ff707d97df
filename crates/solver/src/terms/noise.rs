//! Ito noise u dW, by its exact step: multiplying u by exp(dW - v dt / 2), with v the variance rate.

use super::wiener::Wiener;
use super::{Stage, Step, Term};
use crate::error::Error;
use crate::model::Model;
use crate::space::Grid;
use crate::state::State;
use crate::time::{SLACK, next_multiple};
use alloc::vec::Vec;
use epifield_formula::Inputs;
use epifield_linalg::dot;

/// The interval is kept while its length times the fastest rate is below the first, and else halved until below the second.
const RESOLUTION: [f64; 2] = [0.2, 0.05];
const MOST_HALVINGS: f64 = 24.0;

/// Its memory is how many times the interval is halved.
pub(crate) struct WhiteNoise {
    processes: Vec<Wiener>,
    interval: f64,
    seed: u64,
}

impl WhiteNoise {
    /// The model's noise, if it has any, drawn on intervals of this length.
    pub fn new(model: &Model, grid: &Grid, interval: f64) -> Option<Self> {
        let all = model.compartments.iter().enumerate();
        let processes: Vec<_> =
            all.filter_map(|(i, c)| Some(Wiener::new(&model.graph, i, c.noise.as_ref()?, grid))).collect();
        (!processes.is_empty()).then_some(Self { processes, interval, seed: model.seed })
    }

    /// The halvings, and the length that they leave.
    fn halved(&self, memory: &[f64]) -> (u32, f64) {
        let halvings = memory[0].min(MOST_HALVINGS) as u32;
        (halvings, libm::scalbn(self.interval, -(halvings as i32)))
    }
}

impl Term for WhiteNoise {
    fn stage(&self) -> Stage {
        Stage::Exact
    }

    fn apply(&mut self, step: &Step, memory: &[f64], out: &mut State) -> Result<(), Error> {
        let ((halvings, length), dt) = (self.halved(memory), step.inputs.step);
        let index = libm::floor((step.inputs.time + 0.5 * dt) / length);
        let inputs = Inputs { time: (index + 0.5) * length, step: length, ..step.inputs };
        for process in &mut self.processes {
            let c = process.compartment;
            process.draw(step.grid, &inputs, self.seed, (index as u64, halvings))?;
            process.apply(dt / length, &mut out.fields[c]);
            let present = dot(step.grid.mass(), &out.fields[c]);
            out.ledger.noise[c] += present - core::mem::replace(&mut out.ledger.present[c], present);
        }
        Ok(())
    }

    fn limit(&mut self, _: &Grid, inputs: &Inputs, memory: &[f64], stop: f64) -> f64 {
        let (_, length) = self.halved(memory);
        next_multiple(inputs.time, length, stop)
    }

    fn memory_length(&self) -> usize {
        1
    }

    fn remember(&mut self, state: &State, outflow_rates: &[f64], memory: &mut [f64]) {
        let present =
            self.processes.iter().filter(|process| state.ledger.present[process.compartment] != 0.0);
        let rates = present.map(|process| outflow_rates[process.compartment].max(process.variance_rate()));
        let ([kept, halved], span) = (RESOLUTION, self.interval * rates.fold(0.0, f64::max));
        let needed = if span > kept { libm::ceil(libm::log2(span / halved)).min(MOST_HALVINGS) } else { 0.0 };
        // The length can change only where intervals of both lengths begin.
        let count = libm::scalbn(state.time / self.interval, needed.min(memory[0]) as i32);
        if (count - libm::round(count)).abs() <= SLACK + 8.0 * f64::EPSILON * count {
            memory[0] = needed;
        }
    }

    /// It has no mean, so the linearised equations of the mean leave it out.
    fn is_linearised(&self) -> bool {
        true
    }

    fn check(&mut self, inputs: &Inputs) -> Result<(), Error> {
        self.processes.iter_mut().try_for_each(|process| process.prepare(inputs))
    }

    fn invalidate(&mut self) {
        self.processes.iter_mut().for_each(|process| process.drawn = None);
    }
}
