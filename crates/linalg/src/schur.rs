//! The border's own problem. With G the inverse of its Schur complement, the forces f on the constrained
//! nodes solve (G + 1/stiffness) f = free value - target, and lower the border's values by G f.

use crate::system::{Constraint, Unsolved};
use crate::vector::zeros;
use alloc::vec::Vec;
use core::mem::take;
use nalgebra::{Cholesky, DMatrix, DVectorViewMut, Dyn};

pub(crate) struct Schur {
    /// The position and stiffness of each constraint that `factor` was computed for.
    constrained: Vec<(usize, f64)>,
    factor: Option<Cholesky<f64, Dyn>>,
    /// The factor's storage while there is none, so that it is never allocated again.
    storage: Vec<f64>,
    forces: Vec<f64>,
}

impl Schur {
    /// For at most `constrained` constraints.
    pub fn new(constrained: usize) -> Self {
        Self {
            constrained: Vec::with_capacity(constrained),
            factor: None,
            storage: Vec::with_capacity(constrained * constrained),
            forces: zeros(constrained),
        }
    }

    /// Call this when G has changed.
    pub fn discard(&mut self) {
        if let Some(factor) = self.factor.take() {
            self.storage = factor.unpack_dirty().data.into();
        }
        self.constrained.clear();
    }

    fn factorise(&mut self, entry: impl Fn(usize, usize) -> f64) {
        let mut entries = take(&mut self.storage);
        entries.clear();
        for &(j, stiffness) in &self.constrained {
            entries.extend(
                self.constrained
                    .iter()
                    .map(|&(i, _)| entry(i, j) + if i == j { 1.0 / stiffness } else { 0.0 }),
            );
        }
        self.factor =
            Cholesky::new(DMatrix::from_vec(self.constrained.len(), self.constrained.len(), entries));
    }

    /// Solves `constraints`, given each one's position in G, if it has one, and the `free` values there.
    /// `entry` is asked only for the columns of the constraints that exert a force.
    pub fn solve(
        &mut self,
        entry: impl Fn(usize, usize) -> f64,
        positions: &[Option<usize>],
        free: &[f64],
        constraints: &mut [Constraint],
    ) -> Result<(), Unsolved> {
        let pulling =
            || positions.iter().zip(&*constraints).filter(|(_, constraint)| constraint.stiffness > 0.0);
        let pulling = || pulling().filter_map(|(position, constraint)| Some(((*position)?, constraint)));
        let wanted = || pulling().map(|(position, constraint)| (position, constraint.stiffness));
        let count = wanted().count();
        if count > 0 {
            if self.factor.is_none() || !wanted().eq(self.constrained.iter().copied()) {
                self.discard();
                self.constrained.extend(wanted());
                self.factorise(&entry);
            }
            for (force, (position, constraint)) in self.forces.iter_mut().zip(pulling()) {
                *force = free[position] - constraint.target;
            }
            let factor = self.factor.as_ref().ok_or(Unsolved)?;
            factor.solve_mut(&mut DVectorViewMut::from_slice(&mut self.forces, count));
        }
        let mut forces = self.forces[..count].iter();
        for (position, constraint) in positions.iter().zip(constraints) {
            constraint.force = 0.0;
            let Some(i) = *position else { continue };
            if constraint.stiffness > 0.0 {
                constraint.force = *forces.next().ok_or(Unsolved)?;
                constraint.value = constraint.target + constraint.force / constraint.stiffness;
            } else {
                let drop = self
                    .constrained
                    .iter()
                    .zip(&self.forces[..count])
                    .map(|(&(j, _), force)| entry(i, j) * force);
                constraint.value = free[i] - drop.sum::<f64>();
            }
        }
        Ok(())
    }
}
