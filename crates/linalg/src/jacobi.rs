//! Conjugate gradients with a diagonal preconditioner.

use crate::conjugate_gradients::{Preconditioned, iterate, scale};
use crate::system::{Constraint, Counts, Solver, System, Unsolved, read_constraints};
use crate::vector::{max_norm, sum, write, zeros};
use alloc::vec::Vec;

/// Room for such a solve. The caller fills the first `count` values of the public vectors.
pub(crate) struct Vectors {
    /// The first guess, and then the solution.
    pub x: Vec<f64>,
    /// The right-hand side, and then the residual.
    pub residual: Vec<f64>,
    /// The inverse of the diagonal; 0 for an unknown that keeps its first guess.
    pub inverse: Vec<f64>,
    direction: Vec<f64>,
    spare: Vec<f64>,
}

/// Writes the matrix times a vector.
type Multiply<'a> = &'a mut dyn FnMut(&[f64], &mut [f64]);

struct Diagonal<'a> {
    multiply: Multiply<'a>,
    inverse: &'a [f64],
    residual: &'a mut [f64],
    spare: &'a mut [f64],
}

impl Diagonal<'_> {
    fn energy(&self) -> f64 {
        sum([self.residual, self.inverse], |[r, inverse]| r * r * inverse)
    }
}

impl Preconditioned for Diagonal<'_> {
    fn multiply(&mut self, v: &[f64]) -> (&[f64], &mut [f64]) {
        (self.multiply)(v, self.spare);
        (self.spare, self.residual)
    }

    fn precondition(&mut self) -> (&[f64], f64) {
        write(self.spare, [self.residual, self.inverse], |[r, inverse]| r * inverse);
        (self.spare, self.energy())
    }
}

impl Vectors {
    pub fn new(room: usize) -> Self {
        let [x, residual, inverse, direction, spare] = [room; 5].map(zeros);
        Self { x, residual, inverse, direction, spare }
    }

    /// Solves for `count` unknowns.
    pub fn solve(
        &mut self,
        count: usize,
        tolerance: f64,
        counts: &mut Counts,
        multiply: Multiply,
    ) -> Result<(), Unsolved> {
        let Self { x, residual, inverse, direction, spare } = self;
        let [x, residual, inverse, direction, spare] =
            [x, residual, inverse, direction, spare].map(|vector| &mut vector[..count]);
        let scale = scale(max_norm(residual).max(max_norm(x)));
        x.iter_mut().chain(&mut *residual).for_each(|value| *value /= scale);
        let mut system = Diagonal { multiply, inverse, residual, spare };
        let size = system.energy();
        system.start_from(x);
        let goal = tolerance * tolerance * size.max(system.energy());
        iterate(&mut system, x, direction, goal, counts)?;
        x.iter_mut().for_each(|x| *x *= scale);
        Ok(())
    }
}

/// Solves any system, and is quick for one that isn't stiff.
pub struct Jacobi {
    vectors: Vectors,
    /// Of M + dt K.
    diagonal: Vec<f64>,
    /// With the constraints' stiffnesses added.
    mass: Vec<f64>,
}

impl Jacobi {
    /// For this many nodes.
    pub fn new(nodes: usize) -> Self {
        Self { vectors: Vectors::new(nodes), diagonal: zeros(nodes), mass: zeros(nodes) }
    }
}

impl Solver for Jacobi {
    fn begin(&mut self, system: &System, _: &mut Counts) {
        system.diagonal(&mut self.diagonal);
        self.vectors.x.copy_from_slice(system.rhs);
    }

    fn solve(
        &mut self,
        system: &System,
        constraints: &mut [Constraint],
        counts: &mut Counts,
    ) -> Result<(), Unsolved> {
        let Self { vectors, diagonal, mass } = self;
        mass.copy_from_slice(system.mass);
        write(&mut vectors.residual, [mass, system.rhs], |[m, rhs]| m * rhs);
        write(&mut vectors.inverse, [diagonal], |[entry]| 1.0 / entry);
        for constraint in &*constraints {
            if constraint.holds() {
                (vectors.x[constraint.node], vectors.inverse[constraint.node]) = (constraint.target, 0.0);
            } else {
                mass[constraint.node] += constraint.stiffness;
                vectors.residual[constraint.node] += constraint.stiffness * constraint.target;
                vectors.inverse[constraint.node] = 1.0 / (diagonal[constraint.node] + constraint.stiffness);
            }
        }
        vectors.solve(mass.len(), system.tolerance, counts, &mut |x, out| {
            system.operator.gain(x, out);
            out.iter_mut().zip(x).zip(&*mass).for_each(|((out, x), m)| *out = m * x - system.dt * *out);
        })?;
        read_constraints(system, &vectors.x, constraints);
        Ok(())
    }

    fn finish(&mut self, u: &mut [f64]) {
        u.copy_from_slice(&self.vectors.x);
    }
}
