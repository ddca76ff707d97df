//! Preconditioned conjugate gradients, for a symmetric positive definite matrix A.

use crate::system::{Counts, Unsolved};
use crate::vector::{add_scaled, dot, update};

const MAX_ITERATIONS: usize = 5000;

/// A matrix, its preconditioner P, and a residual r that starts as the right-hand side.
pub(crate) trait Preconditioned {
    /// A v, and r.
    fn multiply(&mut self, v: &[f64]) -> (&[f64], &mut [f64]);
    /// P r, and its product with r.
    fn precondition(&mut self) -> (&[f64], f64);

    /// Makes r the residual of the first guess `x`.
    fn start_from(&mut self, x: &[f64]) {
        let (product, residual) = self.multiply(x);
        add_scaled(residual, -1.0, product);
    }
}

/// Improves `x` until r' P r is at most `goal`. `direction` is room for one vector.
pub(crate) fn iterate(
    system: &mut dyn Preconditioned,
    x: &mut [f64],
    direction: &mut [f64],
    goal: f64,
    counts: &mut Counts,
) -> Result<(), Unsolved> {
    direction.fill(0.0);
    let mut previous = f64::INFINITY;
    for _ in 0..MAX_ITERATIONS {
        let (preconditioned, error) = system.precondition();
        if error <= goal {
            return Ok(());
        } else if !error.is_finite() {
            break;
        }
        counts.iterations += 1;
        let conjugacy = error / previous;
        update(direction, [preconditioned], |direction, [z]| z + conjugacy * direction);
        let (product, residual) = system.multiply(direction);
        let length = error / dot(direction, product);
        add_scaled(x, length, direction);
        add_scaled(residual, -length, product);
        previous = error;
    }
    Err(Unsolved)
}

/// A power of two near `size`. Dividing by it keeps squares from underflowing or overflowing.
pub(crate) fn scale(size: f64) -> f64 {
    libm::scalbn(1.0, libm::ilogb(size).max(-1000))
}
