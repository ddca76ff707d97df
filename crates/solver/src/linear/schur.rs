//! The border's own problem. With G the inverse of its Schur complement, the forces f on the tied
//! nodes solve (G + 1/stiffness) f = untied value - target, and lower the border's values by G f.

use super::{Tie, Unsolved, zeros};
use alloc::vec::Vec;
use core::mem::take;
use nalgebra::{Cholesky, DMatrix, DVectorViewMut, Dyn};

pub(super) struct Schur {
    /// G is Toeplitz plus Hankel: G_ij = green[|i - j|] + green[i + j].
    green: Vec<f64>,
    /// The position and stiffness of each tie that `factor` was computed for.
    tied: Vec<(usize, f64)>,
    factor: Option<Cholesky<f64, Dyn>>,
    /// The factor's storage while there is none, so that it is never allocated again.
    storage: Vec<f64>,
    forces: Vec<f64>,
}

impl Schur {
    /// For a side of `nodes` nodes, of which at most `tied` will be tied.
    pub fn new(nodes: usize, tied: usize) -> Self {
        Self {
            green: zeros(2 * nodes - 1),
            tied: Vec::with_capacity(tied),
            factor: None,
            storage: Vec::with_capacity(tied * tied),
            forces: zeros(nodes),
        }
    }

    /// Sets G from the first half of its generator, which is even about the last node.
    pub fn set_green(&mut self, half: &[f64], scale: f64) {
        let mirrored = half.iter().chain(half.iter().rev().skip(1));
        self.green.iter_mut().zip(mirrored).for_each(|(green, value)| *green = scale * value);
        self.discard();
    }

    fn discard(&mut self) {
        if let Some(factor) = self.factor.take() {
            self.storage = factor.unpack_dirty().data.into();
        }
        self.tied.clear();
    }

    fn entry(&self, i: usize, j: usize) -> f64 {
        self.green[i.abs_diff(j)] + self.green[i + j]
    }

    fn factorise(&mut self) {
        let mut entries = take(&mut self.storage);
        entries.clear();
        for &(j, stiffness) in &self.tied {
            entries.extend(
                self.tied.iter().map(|&(i, _)| self.entry(i, j) + if i == j { 1.0 / stiffness } else { 0.0 }),
            );
        }
        self.factor = Cholesky::new(DMatrix::from_vec(self.tied.len(), self.tied.len(), entries));
    }

    /// Solves `ties`, given each one's position along the side, if it is on it, and the `untied` values there.
    pub fn solve(
        &mut self,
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
                self.factorise();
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
                let drop = self
                    .tied
                    .iter()
                    .zip(&self.forces[..count])
                    .map(|(&(j, _), force)| self.entry(i, j) * force);
                tie.value = untied[i] - drop.sum::<f64>();
            }
        }
        Ok(())
    }
}
