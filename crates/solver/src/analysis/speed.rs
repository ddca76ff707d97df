//! The speed of a front pulled by its leading edge: the least s(k) / k over k > 0, where s(k) is the
//! principal eigenvalue of q k^2 + F - V. For one carrier that is 2 sqrt(q (F - V)).

use super::linearise::TRACE;
use super::{Epidemic, Obstacle, evaluate, krylov::rightmost, scalar};
use alloc::vec::Vec;
use nalgebra::{DMatrix, DVector};

const SAMPLES: usize = 101;

/// Where a function with one dip is least on an interval, by golden sections.
pub fn minimise([mut low, mut high]: [f64; 2], mut function: impl FnMut(f64) -> f64) -> f64 {
    const SHARE: f64 = 0.381_966_011_250_105;
    let mut best = low + SHARE * (high - low);
    let mut least = function(best);
    for _ in 0..48 {
        let trial = best + SHARE * (if high - best > best - low { high } else { low } - best);
        let value = function(trial);
        let dropped = if value < least { core::mem::replace(&mut best, trial) } else { trial };
        least = least.min(value);
        *(if dropped < best { &mut low } else { &mut high }) = dropped;
    }
    best
}

fn speed(growth: &DMatrix<f64>, diffusion: &DVector<f64>) -> f64 {
    let (rate, q) = (rightmost(growth).0, diffusion.max());
    if rate <= 0.0 || q <= 0.0 {
        return 0.0;
    } else if diffusion.min() == q {
        return 2.0 * libm::sqrt(q * rate);
    }
    let at = |log: f64| {
        let k = libm::sqrt(rate / q) * libm::exp(log);
        rightmost(&(growth + DMatrix::from_diagonal(diffusion) * (k * k))).0 / k
    };
    at(minimise([-2.0, 7.0], at))
}

impl Epidemic<'_> {
    /// In increasing order, the speeds along x that a front would have if all the ground were like
    /// each of a sample of nodes.
    pub fn local_speeds(&mut self, fields: &[Vec<f64>]) -> Result<Vec<f64>, Obstacle> {
        let (rates, count) = (self.linearise(fields, None)?, self.carriers.len());
        let mirrored = |&&c: &&usize| {
            let strength = self.model.compartments[c].involution;
            !self.model.graph.depends(strength).is_uniform() || scalar(&self.model, strength, 0.0) != 0.0
        };
        if let Some(&c) = self.carriers.iter().find(mirrored) {
            return Err(Obstacle::Mirrored(c));
        }
        let along_x: Vec<_> =
            self.carriers.iter().map(|&c| self.model.compartments[c].diffusion[0]).collect();
        let diffusion =
            evaluate(&self.model, self.grid, &along_x, 0.0, &self.with_carriers_at(fields, TRACE));
        let mut last: Option<(DMatrix<f64>, DVector<f64>, f64)> = None;
        let sample = |k: usize| {
            // Multiples of the golden ratio fall in step with no row length.
            let node =
                (libm::fmod(k as f64 * 0.618_033_988_749_895, 1.0) * self.grid.mass().len() as f64) as usize;
            let mut growth = DMatrix::zeros(count, count);
            rates.infections.iter().for_each(|(&at, values)| growth[at] += values[node]);
            rates.transitions.iter().for_each(|(&at, values)| growth[at] -= values[node]);
            let q = DVector::from_fn(count, |k, _| diffusion[k][node]);
            let known = last.take().filter(|last| last.0 == growth && last.1 == q);
            let value = known.map_or_else(|| speed(&growth, &q), |last| last.2);
            last = Some((growth, q, value));
            value
        };
        let mut speeds: Vec<f64> = (1..=SAMPLES).map(sample).collect();
        speeds.sort_by(f64::total_cmp);
        Ok(speeds)
    }
}
