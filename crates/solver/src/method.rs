//! How to solve the equations.

use crate::diffusion::Path;

/// The numerical settings. All numbers are positive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Method {
    /// The time scheme.
    pub scheme: Scheme,
    /// The solver for Signorini borders.
    pub contact: Contact,
    /// The step of a fixed-step scheme, or the largest of [`Scheme::Auto`].
    pub step: Option<f64>,
    /// A time that steps land on exactly. It also sets the scale of the default steps.
    pub end: f64,
    /// For tests and benchmarks: the path that diffusion takes wherever it can, whatever that costs.
    pub path: Option<Path>,
}

/// A time scheme. `iterations` caps the fixed-point passes, which otherwise must converge.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Scheme {
    /// Second order, error-controlled and non-negative. `tolerance` is a share of the population.
    Auto {
        tolerance: f64,
    },
    /// Explicit Euler for the flows, then backward Euler for diffusion.
    SplitEuler,
    ImplicitEuler {
        iterations: Option<usize>,
    },
    CrankNicolson {
        iterations: Option<usize>,
    },
}

/// A solver for the contact problem of one implicit step.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Contact {
    /// Exact.
    ActiveSet,
    /// The augmented Lagrangian iteration of Elamraoui, Essoufi and Zafrar.
    Uzawa { penalty: f64, tolerance: f64 },
}

impl Method {
    /// The length of the intervals on which the Brownian increments are drawn.
    pub(crate) fn noise_interval(&self) -> f64 {
        self.step.unwrap_or((self.end / 200.0).min(0.05))
    }
}
