//! Words the errors of the formula parser and of the solver, which are plain data, in the scenario's terms.

mod fault;
mod formula;

pub use fault::fault_clause;
pub(crate) use fault::{failure, position, refusal};
pub(crate) use formula::{syntax, unknown_name};
