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
    RelativeTo(usize),
    Noise(usize),
    /// With the rule's index.
    Condition(usize, usize),
    /// With the rule's index.
    Where(usize, usize),
    Flow(usize),
    /// A further term of a compartment, with its key.
    Term(usize, &'static str),
    /// The argument of a `total`.
    Total,
    Step,
}

/// The cause of an [`Error`]. The scenario crate puts it in words.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Fault {
    NotFinite,
    Negative(f64),
    NotPositive(f64),
    BelowOne(f64),
    TooStrong(f64),
    NotEven,
    DependsOnPosition,
    DependsOnCompartments,
    DependsOnTotal,
    DependsOnTime,
    /// These four can't go with an involution.
    WithNonlinearDiffusion,
    WithExponent,
    WithRelativeDiffusion,
    NotOnInterval,
    Missing,
    BlowUp,
    NotConverged(usize),
    Unsolved,
    TooStiff,
    NotLinearised,
}

/// A fault, with where and when it arose.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("{fault:?} in {place:?}")]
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
