//! Data from files: tables as spreadsheets save them, and the fields that are made from them.

mod dates;
pub(crate) mod fields;
pub(crate) mod files;
mod numbers;
pub(crate) mod observed;
mod places;
mod table;

use crate::error::Error;
use crate::format::{Carried, Either};

/// What a file held, which must have been inlined by now.
pub(crate) fn carried<'a, T>(given: &'a Carried<T>, place: &str) -> Result<&'a T, Error> {
    match given {
        Either::Full(contents) => Ok(contents),
        Either::Short(path) => Err(Error::input(
            place,
            format!(
                "the file `{path:.200}` has not been loaded; open it with the scenario, or put its contents here"
            ),
        )),
    }
}
