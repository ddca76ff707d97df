//! Why a command stopped.

use crate::messages::Problem;
use epifield_scenario::{Error, Message};
use std::io;
use std::path::Path;

pub struct Failure {
    pub message: Message,
    /// Exit status 2 rather than 1.
    pub bad_input: bool,
}

pub type Result<T = ()> = std::result::Result<T, Failure>;

/// A path, as an argument of a message.
pub fn shown(path: &Path) -> String {
    path.display().to_string()
}

impl Failure {
    pub fn input(message: impl Into<Message>) -> Self {
        Self { message: message.into(), bad_input: true }
    }

    pub fn reading(path: &Path, cause: impl Into<Problem>) -> Self {
        Self::input(Problem::Reading { path: shown(path), cause: cause.into().into() })
    }

    pub fn writing(path: &Path, cause: impl Into<Problem>) -> Self {
        let problem = Problem::Writing { path: shown(path), cause: cause.into().into() };
        Self { message: problem.into(), bad_input: false }
    }

    /// `error`, as the cause in a longer message.
    pub fn around(error: Error, wrap: impl FnOnce(Message) -> Problem) -> Self {
        Self { message: wrap(error.message()).into(), bad_input: error.is_bad_input() }
    }
}

impl From<io::Error> for Problem {
    fn from(error: io::Error) -> Self {
        Self::System { text: error.to_string() }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self { message: error.message(), bad_input: error.is_bad_input() }
    }
}
