//! Conjugate gradients with a diagonal preconditioner.

use crate::linear::{Unsolved, zeros};
use crate::statistics::Statistics;
use crate::vector::{add_scaled, dot, max_norm, sum};
use alloc::vec::Vec;

const MAX_ITERATIONS: usize = 5000;

/// The caller fills the first `count` values of the public vectors.
pub(super) struct Gradients {
    /// The first guess, and then the solution.
    pub x: Vec<f64>,
    /// The right-hand side, and then the residual.
    pub residual: Vec<f64>,
    /// The inverse of the diagonal; 0 for an unknown that keeps its first guess.
    pub inverse: Vec<f64>,
    direction: Vec<f64>,
    product: Vec<f64>,
}

impl Gradients {
    pub fn new(room: usize) -> Self {
        let [x, residual, inverse, direction, product] = [room; 5].map(zeros);
        Self { x, residual, inverse, direction, product }
    }

    /// Solves for `count` unknowns, where `apply` writes the matrix times a vector.
    pub fn solve(
        &mut self,
        count: usize,
        tolerance: f64,
        statistics: &mut Statistics,
        apply: &mut dyn FnMut(&[f64], &mut [f64]),
    ) -> Result<(), Unsolved> {
        let Self { x, residual, inverse, direction, product } = self;
        let [x, residual, inverse, direction, product] =
            [x, residual, inverse, direction, product].map(|vector| &mut vector[..count]);
        // A power of two near the problem's size, so that squares neither underflow nor overflow.
        let scale = libm::scalbn(1.0, libm::ilogb(max_norm(residual).max(max_norm(x))).max(-1000));
        x.iter_mut().chain(&mut *residual).for_each(|value| *value /= scale);
        let energy = |residual: &[f64]| sum([residual, inverse], |[r, inverse]| r * r * inverse);
        let size = energy(residual);
        apply(x, product);
        add_scaled(residual, -1.0, product);
        let goal = tolerance * tolerance * size.max(energy(residual));
        direction.fill(0.0);
        let mut previous = f64::INFINITY;
        for _ in 0..MAX_ITERATIONS {
            let error = energy(residual);
            if error <= goal {
                x.iter_mut().for_each(|x| *x *= scale);
                return Ok(());
            } else if !error.is_finite() {
                break;
            }
            statistics.linear_iterations += 1;
            let conjugacy = error / previous;
            for ((direction, r), inverse) in direction.iter_mut().zip(&*residual).zip(&*inverse) {
                *direction = r * inverse + conjugacy * *direction;
            }
            apply(direction, product);
            let length = error / dot(direction, product);
            add_scaled(x, length, direction);
            add_scaled(residual, -length, product);
            previous = error;
        }
        Err(Unsolved)
    }
}
