//! Files that a scenario names, and the fields and series that are made from them.

pub(crate) mod fields;
pub(crate) mod files;
pub(crate) mod observed;

use crate::error::Error;
use crate::format::{Carried, Either};
use crate::messages::Problem;

/// What a file held, which must have been inlined by now.
pub(crate) fn carried<'a, T>(given: &'a Carried<T>, path: &str) -> Result<&'a T, Error> {
    match given {
        Either::Full(contents) => Ok(contents),
        Either::Short(file) => Err(Error::input(path, Problem::NotLoaded { file: file.clone() })),
    }
}
