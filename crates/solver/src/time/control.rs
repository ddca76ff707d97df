//! Judges a trial step of `auto`, from the gap between one whole Euler step and two half steps.
//!
//! That gap over the step's change is about a quarter of dt times the fastest rate that matters, and
//! the extrapolated solution's global error is about the square of that. So the gap may be a share
//! sqrt(tolerance) of the change, however small a part of the domain is changing.

use super::Equations;
use super::carriers::Carriers;
use crate::state::State;
use alloc::{vec, vec::Vec};
use epifield_formula::Variable;
use epifield_linalg::Each;
use epifield_linalg::{l1_norm, sum, sums};

/// The gap allowed, as a share of the change times sqrt(tolerance), plus one of the compartment times tolerance.
const OF_CHANGE: f64 = 0.25;
const OF_SIZE: f64 = 0.01;
/// The same for the unevenness that noise has just added. Steps need not resolve its decay, which is
/// finer than the noise itself.
const OF_NOISE: f64 = 4.0;
/// How far a stiff compartment's allowance may grow. Its error is forgotten within the step.
const STIFF_ALLOWANCE: f64 = 50.0;
/// How far the middle of a step may lie from the chord that output is read from, in tolerances of the population.
const OF_CHORD: f64 = 0.25;

/// Errors in the phase of a cycle add up. So the tolerance shrinks once a run has taken about this many steps, down to this share.
const LONG_RUN: f64 = 30_000.0;
const TIGHTEST: f64 = 0.15;

/// The states of one trial step.
pub(super) struct Trial<'a> {
    /// Before the noise, if there is any.
    pub before_noise: Option<&'a State>,
    pub start: &'a State,
    pub whole: &'a State,
    pub middle: &'a State,
    pub halves: &'a State,
}

/// Integrals of one compartment in a trial.
#[derive(Clone, Copy, Default)]
pub(super) struct Measures {
    /// Of u after the whole step, and after the halves.
    pub totals: [f64; 2],
    /// Of |u| after the halves, and at the start.
    size: f64,
    old_size: f64,
    /// Of the distance from the halves to the start, from them to the whole step, and from the middle to the chord.
    change: f64,
    gap: f64,
    bend: f64,
}

impl Measures {
    fn of(mass: &[f64], trial: &Trial, c: usize) -> Self {
        let [start, whole, middle, halves] =
            [trial.start, trial.whole, trial.middle, trial.halves].map(|state| &state.fields[c][..]);
        let [coarse, fine, size, old_size, change, gap, bend] =
            sums([mass, start, whole, middle, halves], |[m, start, whole, middle, halves]| {
                let (change, gap, bend) = (halves - start, halves - whole, 0.5 * (start + halves) - middle);
                [whole, halves, halves.abs(), start.abs(), change.abs(), gap.abs(), bend.abs()]
                    .each(|u| m * u)
            });
        Self { totals: [coarse, fine], size, old_size, change, gap, bend }
    }
}

pub(super) struct Control {
    /// As asked for, and for the present step.
    requested: f64,
    tolerance: f64,
    /// The length of the run.
    run: f64,
    /// Whether each compartment drives a flow other than its own outflow, as I drives infection. It can
    /// then grow from next to nothing, and must be accurate relative to its own size.
    drives: Vec<bool>,
    /// The integral of |change| that the flows made in each compartment during the whole step.
    reacted: Vec<f64>,
    /// The gross amount that left each compartment by flows during the whole step.
    turnover: Vec<f64>,
    /// The same for each person in it and each unit of time.
    pub outflow_rates: Vec<f64>,
    /// The sum of the integrals of |u| in the last trial.
    pub population: f64,
    pub measures: Vec<Measures>,
}

impl Control {
    pub fn new(equations: &Equations, tolerance: f64, run: f64) -> Self {
        let model = equations.problem.model.localised();
        let mut drives = vec![false; model.compartments.len()];
        for flow in &model.flows {
            let Some(to) = flow.to else { continue };
            let variables = model.graph.numerator_variables(flow.rate);
            let breeds = flow.from.is_none() && variables.contains(&Variable::Compartment(to));
            for (c, drives) in drives.iter_mut().enumerate() {
                *drives |= variables.contains(&Variable::Compartment(c))
                    && flow.from != Some(c)
                    && (c == to || !breeds);
            }
        }
        let zeros = vec![0.0; drives.len()];
        let measures = vec![Measures::default(); drives.len()];
        let [reacted, turnover, outflow_rates] = [(); 3].map(|()| zeros.clone());
        Self {
            requested: tolerance,
            tolerance,
            run,
            drives,
            measures,
            reacted,
            turnover,
            outflow_rates,
            population: 0.0,
        }
    }

    /// Sets the tolerance for a step of `dt` from `time`.
    pub fn begin(&mut self, time: f64, dt: f64) {
        let steps = time.min(self.run) / dt * libm::sqrt(self.requested / 1e-3);
        self.tolerance = self.requested * (LONG_RUN / steps).clamp(TIGHTEST, 1.0);
    }

    /// Notes what the flows alone did in the whole step of `dt`, from `start` to `reacted`.
    pub fn measure_flows(&mut self, equations: &Equations, start: &State, reacted: &State, dt: f64) {
        self.turnover.copy_from_slice(&reacted.turnover);
        for (c, (new, old)) in reacted.fields.iter().zip(&start.fields).enumerate() {
            let [change, size] = sums([equations.problem.grid.mass(), new, old], |[m, new, old]| {
                [m * (new - old).abs(), m * new.abs()]
            });
            (self.reacted[c], self.outflow_rates[c]) =
                (change, self.turnover[c] / (dt * size + f64::MIN_POSITIVE));
        }
    }

    /// As [`Self::judge`], for the carriers at each node. See [`Carriers::judge`] for the `states`.
    pub fn judge_carriers(
        &self,
        carriers: &mut Carriers,
        states: [&State; 3],
        dt: f64,
        jump: bool,
    ) -> (f64, usize) {
        // An error in a logarithm is never forgotten, so the tolerance is shared out over the run. The exception is a
        // cycle that is held at a balance with its donors, because all of them turn over within the step.
        let of_size = |coupled: &[usize]| {
            let stiffness =
                coupled.iter().fold(STIFF_ALLOWANCE, |least, &c| least.min(dt * self.outflow_rates[c]));
            self.tolerance * (dt / self.run + OF_SIZE * stiffness)
                + 1e-13
                + f64::from(u8::from(jump)) * self.tolerance
        };
        carriers.judge(states, OF_CHANGE * libm::sqrt(self.tolerance), of_size, jump)
    }

    /// The trial's error as a multiple of what is allowed, and the compartment where that is largest.
    /// A `jump`, such as a threshold's drop, leaves the chord at any step length, so it is exempt from that test.
    pub fn judge(&mut self, mass: &[f64], trial: &Trial, jump: bool) -> (f64, usize) {
        self.measures
            .iter_mut()
            .enumerate()
            .for_each(|(c, measures)| *measures = Measures::of(mass, trial, c));
        self.population =
            self.measures.iter().map(|measures| 0.5 * (measures.size + measures.old_size)).sum();
        let mut worst = (0.0, 0);
        for (c, &Measures { size, old_size, change, gap, bend, .. }) in self.measures.iter().enumerate() {
            let start = &trial.start.fields[c];
            let floor = match self.drives[c] {
                true if 0.0 < old_size && old_size < size => 0.0,
                true => 1e-9 * self.population,
                false => 2.0 * self.population,
            };
            let size = size + floor + f64::MIN_POSITIVE;
            let stiffness = (self.turnover[c] / size.max(old_size)).clamp(1.0, STIFF_ALLOWANCE);
            let change = change.max(self.reacted[c]);
            let uneven = trial.before_noise.map_or(0.0, |before_noise| {
                let scale = old_size / (l1_norm(mass, &before_noise.fields[c]) + f64::MIN_POSITIVE);
                sum([mass, start, &before_noise.fields[c]], |[m, new, old]| m * (new - scale * old).abs())
            });
            let allowed = libm::sqrt(self.tolerance) * (OF_CHANGE * change + OF_NOISE * uneven)
                + OF_SIZE * self.tolerance * stiffness * size;
            let gap = gap / allowed;
            let bend = if jump {
                0.0
            } else {
                (bend - uneven) / (OF_CHORD * self.tolerance * self.population + f64::MIN_POSITIVE)
            };
            if !(gap + size).is_finite() {
                return (f64::INFINITY, c);
            } else if gap.max(bend) > worst.0 {
                worst = (gap.max(bend), c);
            }
        }
        worst
    }
}
