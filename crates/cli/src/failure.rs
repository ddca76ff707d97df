//! Why a command stopped.

use std::fmt::Display;
use std::path::Path;

pub struct Failure {
    pub message: String,
    /// Exit status 2 rather than 1.
    pub bad_input: bool,
}

pub type Result<T = ()> = std::result::Result<T, Failure>;

impl Failure {
    pub fn input(message: impl Into<String>) -> Self {
        Self { message: message.into(), bad_input: true }
    }

    pub fn reading(path: &Path, error: impl Display) -> Self {
        Self::input(format!("can't read {}: {error}", path.display()))
    }

    pub fn writing(path: &Path, error: impl Display) -> Self {
        Self { message: format!("can't write {}: {error}", path.display()), bad_input: false }
    }
}

impl From<epifield_scenario::Error> for Failure {
    fn from(error: epifield_scenario::Error) -> Self {
        Self { message: error.to_string(), bad_input: error.is_bad_input() }
    }
}
