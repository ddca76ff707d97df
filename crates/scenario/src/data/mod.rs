//! The fields and series that are made from what a scenario carries.

pub(crate) mod fields;
pub(crate) mod join;
pub(crate) mod observed;
mod places;

use crate::error::Error;
use crate::format::{Carried, Either, Value, Where};
use crate::messages::Problem;
use epifield_tables::Filter;

/// A file that a scenario names.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Need {
    /// Relative to the scenario's file.
    pub path: String,
    /// Whether it is an image. A page decodes those that are not PNG.
    pub image: bool,
    /// The files that belong with it if they are there, such as a shapefile's `.dbf`.
    pub companions: Vec<String>,
}

pub(crate) fn filter(only_where: &Where) -> Filter {
    let texts = |values: &Either<Value, Vec<Value>>| values.as_slice().iter().map(Value::text).collect();
    only_where.0.iter().map(|(name, values)| (name.clone(), texts(values))).collect()
}

/// What a file held, which must have been inlined by now.
pub(crate) fn carried<'a, T>(given: &'a Carried<T>, path: &str) -> Result<&'a T, Error> {
    match given {
        Either::Full(contents) => Ok(contents),
        Either::Short(file) => Err(Error::input(path, Problem::NotLoaded { file: file.clone() })),
    }
}
