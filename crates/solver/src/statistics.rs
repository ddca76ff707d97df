//! Counts of the solver's work.

use crate::diffusion::Path;

/// What the solver has done since the start.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// Accepted steps.
    pub steps: u64,
    /// Steps that error control refused.
    pub rejected: u64,
    /// Explicit stencil sweeps.
    pub sweeps: u64,
    /// Implicit diffusion solves.
    pub solves: u64,
    /// Conjugate-gradient iterations.
    pub linear_iterations: u64,
    /// Times that a mesh's matrix was factorised, or the transform solver's pivots were computed.
    pub factorisations: u64,
    /// Active-set or Uzawa iterations.
    pub contact_iterations: u64,
    /// Fixed-point passes of the implicit schemes.
    pub passes: u64,
    /// Iterations of any kind that stopped at their cap before converging.
    pub unconverged: u64,
    /// The most that a density has exceeded its threshold at the end of a step.
    pub overshoot: f64,
    /// The largest share of a compartment by which a diffusion solve missed its total, before it was rescaled.
    pub imbalance: f64,
    /// The people added in raising densities that would have been negative, and taken from the rest of their compartments.
    pub redistributed: f64,
    /// How often diffusion took each path.
    pub(crate) paths: [u64; Path::ALL.len()],
}

impl Statistics {
    /// Each path that diffusion has taken, and how often.
    pub fn paths(&self) -> impl Iterator<Item = (Path, u64)> + use<> {
        Path::ALL.into_iter().zip(self.paths).filter(|&(_, count)| count > 0)
    }
}
