//! What can go wrong, and in which part of the model.

/// A part of a model. The first number is the compartment's or the flow's index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Place {
    Compartment(usize),
    Initial(usize),
    /// With the axis.
    Diffusion(usize, usize),
    Exponent(usize),
    Involution(usize),
    Noise(usize),
    /// With the rule's index.
    Condition(usize, usize),
    /// With the rule's index.
    Where(usize, usize),
    Flow(usize),
    Step,
}

/// The cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[allow(missing_docs)]
pub enum Fault {
    #[error("is not a finite number")]
    NotFinite,
    #[error("is negative")]
    Negative(f64),
    #[error("is below 1")]
    BelowOne(f64),
    #[error("is not between -1 and 1")]
    TooStrong(f64),
    #[error("differs from its value at the mirror point")]
    NotEven,
    #[error("can't depend on {0}")]
    DependsOn(&'static str),
    #[error("can't be combined with {0}")]
    Combined(&'static str),
    #[error("is needed by the fixed-step schemes")]
    Missing,
    #[error("grows without bound, or changes too fast to follow")]
    BlowUp,
    #[error("is too long: the fixed-point iteration did not converge in {0} passes")]
    NotConverged(usize),
    #[error("has a diffusion system that could not be solved")]
    Unsolved,
    #[error("diffuses so fast that rounding would lose people")]
    TooStiff,
}

/// A fault, with where and when it arose.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("{place:?} {fault}")]
pub struct Error {
    /// The part of the model.
    pub place: Place,
    /// The cause.
    pub fault: Fault,
    /// The node at or next to which it arose, if it is not the same everywhere.
    pub node: Option<usize>,
}

impl Place {
    pub(crate) fn fault(self, fault: Fault) -> Error {
        Error { place: self, fault, node: None }
    }

    pub(crate) fn fault_at(self, fault: Fault, node: usize) -> Error {
        Error { place: self, fault, node: Some(node) }
    }

    /// Checks each of `values`, which are given at the nodes unless there is only one.
    pub(crate) fn check(self, values: &[f64], fault: impl Fn(f64) -> Option<Fault>) -> Result<(), Error> {
        for (node, &value) in values.iter().enumerate() {
            if let Some(fault) = if value.is_finite() { fault(value) } else { Some(Fault::NotFinite) } {
                return Err(Error { place: self, fault, node: (values.len() > 1).then_some(node) });
            }
        }
        Ok(())
    }

    pub(crate) fn check_not_negative(self, values: &[f64]) -> Result<(), Error> {
        self.check(values, |value| (value < 0.0).then_some(Fault::Negative(value)))
    }
}
