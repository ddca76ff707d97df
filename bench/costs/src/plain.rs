//! The reference workload's parts, written directly in Rust.

use std::hint::black_box;
use std::mem::swap;

/// S, I and R on the unit square, with the ledger that the solver keeps too.
pub struct Fields {
    side: usize,
    mass: Vec<f64>,
    now: [Vec<f64>; 3],
    next: [Vec<f64>; 3],
    pub totals: [f64; 3],
}

impl Fields {
    pub fn new(side: usize) -> Self {
        let h = 1.0 / (side - 1) as f64;
        let width = |k: usize| if k == 0 || k == side - 1 { 0.5 * h } else { h };
        let field = |value: &dyn Fn(usize, usize) -> f64| -> Vec<f64> {
            (0..side * side).map(|node| value(node % side, node / side)).collect()
        };
        let seed = |i, j| 2.0 * (-10.0 * ((i as f64 * h - 0.6).powi(2) + (j as f64 * h - 0.7).powi(2))).exp();
        let now = [field(&|_, _| 9.0), field(&seed), field(&|_, _| 0.0)];
        Self { side, mass: field(&|i, j| width(i) * width(j)), next: now.clone(), now, totals: [0.0; 3] }
    }

    /// One five-point sweep of each field's inner nodes.
    pub fn sweep(&mut self) {
        let (side, inner) = (self.side, self.side - 2);
        for (u, out) in self.now.iter().zip(&mut self.next) {
            for first in (1..side - 1).map(|row| row * side + 1) {
                let [here, left, right, below, above] =
                    [first, first - 1, first + 1, first - side, first + side]
                        .map(|start| &u[start..][..inner]);
                for (k, out) in out[first..][..inner].iter_mut().enumerate() {
                    *out = 0.2 * (here[k] + left[k] + right[k] + below[k] + above[k]);
                }
            }
        }
        swap(&mut self.now, black_box(&mut self.next));
    }

    /// One Euler step of the flows, in one loop, with the totals and the amounts moved.
    pub fn react(&mut self, beta: f64, gamma: f64, dt: f64) {
        let (count, mut sums) = (self.mass.len(), [0.0; 5]);
        let [s, i, r] = self.now.each_ref().map(|field| &field[..count]);
        let [new_s, new_i, new_r] = self.next.each_mut().map(|field| &mut field[..count]);
        for (k, mass) in self.mass.iter().enumerate() {
            let (infected, recovered) = (dt * beta * s[k] * i[k], dt * gamma * i[k]);
            let amounts =
                [s[k] - infected, i[k] + infected - recovered, r[k] + recovered, infected, recovered];
            [new_s[k], new_i[k], new_r[k]] = [amounts[0], amounts[1], amounts[2]];
            sums.iter_mut().zip(amounts).for_each(|(sum, amount)| *sum += mass * amount);
        }
        self.totals.copy_from_slice(&black_box(sums)[..3]);
        swap(&mut self.now, &mut self.next);
    }
}
