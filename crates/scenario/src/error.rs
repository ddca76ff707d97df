//! The one error that users see, with the same words on the command line and in the page.

use epifield_message::{InputError, Location, Message, printable};
use std::fmt;

/// Bad input, or a run that failed. It prints as where the fault is, the cause and, where there is one, a remedy.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    input: InputError,
    /// A path into the scenario, or a line of its file.
    path: String,
    column: Option<usize>,
    bad_input: bool,
}

impl From<InputError> for Error {
    fn from(input: InputError) -> Self {
        Self { path: input.at.to_string(), input, column: None, bad_input: true }
    }
}

impl Error {
    /// Refuses the input at `path`.
    ///
    /// Not stable.
    pub fn input(path: impl Into<String>, cause: impl Into<Message>) -> Self {
        InputError::new(path.into(), cause).into()
    }

    pub(crate) fn at_column(mut self, column: usize) -> Self {
        if !self.path.is_empty() {
            self.input.at = Location::Formula { path: self.path.clone(), column }.into();
        }
        Self { column: Some(column), ..self }
    }

    pub(crate) fn while_running(self) -> Self {
        Self { bad_input: false, ..self }
    }

    /// The same cause, blamed on something that led to it.
    pub(crate) fn within(self, path: impl Into<String>) -> Self {
        Self { bad_input: self.bad_input, ..Self::input(path, self.input) }
    }

    #[cfg(feature = "files")]
    pub(crate) fn into_input(self) -> InputError {
        self.input
    }

    /// Where in the scenario the fault is, such as `flows[0].rate`. It may be empty.
    pub fn place(&self) -> &str {
        &self.path
    }

    /// Where in that formula, in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.column
    }

    /// Whether the input was refused, as opposed to a run that failed on the way.
    pub fn is_bad_input(&self) -> bool {
        self.bad_input
    }

    /// The message without its path.
    ///
    /// Not stable.
    pub fn cause(&self) -> &Message {
        &self.input.cause
    }

    /// The whole message, as a code with named arguments.
    pub fn message(&self) -> Message {
        self.input.clone().into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&printable(&self.message().to_string()))
    }
}

impl std::error::Error for Error {}

/// Refuses the input at `path` unless `holds`.
pub(crate) fn require(holds: bool, path: impl Into<String>, cause: impl Into<Message>) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::input(path, cause)) }
}
