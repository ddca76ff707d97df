//! The one error that users see, with the same words on the command line and in the page.

use crate::text::printable;
use std::fmt;

/// Bad input, or a run that failed. It prints as the place, the cause and, where there is one, a remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub struct Error {
    place: String,
    column: Option<usize>,
    cause: String,
    bad_input: bool,
}

impl Error {
    #[doc(hidden)]
    pub fn input(place: impl Into<String>, cause: impl Into<String>) -> Self {
        Self { place: place.into(), column: None, cause: cause.into(), bad_input: true }
    }

    pub(crate) fn at_column(self, column: usize) -> Self {
        Self { column: Some(column), ..self }
    }

    pub(crate) fn while_running(self) -> Self {
        Self { bad_input: false, ..self }
    }

    /// The same cause, blamed on something that led to it.
    pub(crate) fn within(self, place: impl Into<String>) -> Self {
        Self { place: place.into(), column: None, cause: self.to_string(), ..self }
    }

    /// Where in the scenario the fault is, such as `flows[0].rate`. It may be empty.
    pub fn place(&self) -> &str {
        &self.place
    }

    /// Where in that formula, in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.column
    }

    /// Whether the input was refused, as opposed to a run that failed on the way.
    pub fn is_bad_input(&self) -> bool {
        self.bad_input
    }

    #[doc(hidden)]
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&printable(&match (self.place.as_str(), self.column) {
            ("", _) => self.cause.clone(),
            (place, None) => format!("{place}: {}", self.cause),
            (place, Some(column)) => format!("{place}, column {column}: {}", self.cause),
        }))
    }
}

/// Refuses the input at `place` unless `holds`.
pub(crate) fn require(
    holds: bool,
    place: impl Into<String>,
    cause: impl FnOnce() -> String,
) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::input(place, cause())) }
}

/// Refuses more than `limit` of `things`.
pub(crate) fn at_most(limit: usize, count: usize, things: &str, place: &str) -> Result<(), Error> {
    if count <= limit {
        return Ok(());
    }
    Err(Error::input(place, format!("there are too many {things}; the limit is {limit}")))
}

/// A number for a message, to five significant digits.
pub(crate) fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.4e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// Whether this build has everything. The page's smaller module has no meshes, data, checkpoints, forecasts or editing tools.
pub const COMPLETE: bool = cfg!(feature = "places");

/// The page knows this refusal by its place, and turns to its larger module.
pub fn incomplete() -> Error {
    Error::input("build", "this build of Epifield leaves out meshes and data; use the feature `places`")
}
