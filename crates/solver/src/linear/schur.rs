//! The border's own problem. With G the inverse of its Schur complement, the forces f on the tied
//! nodes solve (G + 1/stiffness) f = untied value - target, and lower the border's values by G f.

use super::{Tie, Unsolved, zeros};
use alloc::vec::Vec;
use core::mem::take;
use nalgebra::{Cholesky, DMatrix, DVectorViewMut, Dyn};

pub(super) struct Schur {
    /// The position and stiffness of each tie that `factor` was computed for.
    tied: Vec<(usize, f64)>,
    factor: Option<Cholesky<f64, Dyn>>,
    /// The factor's storage while there is none, so that it is never allocated again.
    storage: Vec<f64>,
    forces: Vec<f64>,
}

impl Schur {
    /// For at most `tied` ties.
    pub fn new(tied: usize) -> Self {
        Self {
            tied: Vec::with_capacity(tied),
            factor: None,
            storage: Vec::with_capacity(tied * tied),
            forces: zeros(tied),
        }
    }

    /// Call this when G has changed.
    pub fn discard(&mut self) {
        if let Some(factor) = self.factor.take() {
            self.storage = factor.unpack_dirty().data.into();
        }
        self.tied.clear();
    }

    fn factorise(&mut self, entry: impl Fn(usize, usize) -> f64) {
        let mut entries = take(&mut self.storage);
        entries.clear();
        for &(j, stiffness) in &self.tied {
            entries.extend(
                self.tied.iter().map(|&(i, _)| entry(i, j) + if i == j { 1.0 / stiffness } else { 0.0 }),
            );
        }
        self.factor = Cholesky::new(DMatrix::from_vec(self.tied.len(), self.tied.len(), entries));
    }

    /// Solves `ties`, given each one's position in G, if it has one, and the `untied` values there.
    /// `entry` is asked only for the columns of the ties that pull.
    pub fn solve(
        &mut self,
        entry: impl Fn(usize, usize) -> f64,
        positions: &[Option<usize>],
        untied: &[f64],
        ties: &mut [Tie],
    ) -> Result<(), Unsolved> {
        let pulling = || positions.iter().zip(&*ties).filter(|(_, tie)| tie.stiffness > 0.0);
        let pulling = || pulling().filter_map(|(position, tie)| Some(((*position)?, tie)));
        let wanted = || pulling().map(|(position, tie)| (position, tie.stiffness));
        let count = wanted().count();
        if count > 0 {
            if self.factor.is_none() || !wanted().eq(self.tied.iter().copied()) {
                self.discard();
                self.tied.extend(wanted());
                self.factorise(&entry);
            }
            for (force, (position, tie)) in self.forces.iter_mut().zip(pulling()) {
                *force = untied[position] - tie.target;
            }
            let factor = self.factor.as_ref().ok_or(Unsolved)?;
            factor.solve_mut(&mut DVectorViewMut::from_slice(&mut self.forces, count));
        }
        let mut forces = self.forces[..count].iter();
        for (position, tie) in positions.iter().zip(ties) {
            tie.force = 0.0;
            let Some(i) = *position else { continue };
            if tie.stiffness > 0.0 {
                tie.force = *forces.next().ok_or(Unsolved)?;
                tie.value = tie.target + tie.force / tie.stiffness;
            } else {
                let drop =
                    self.tied.iter().zip(&self.forces[..count]).map(|(&(j, _), force)| entry(i, j) * force);
                tie.value = untied[i] - drop.sum::<f64>();
            }
        }
        Ok(())
    }
}
