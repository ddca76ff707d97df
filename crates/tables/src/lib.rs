//! Reads text, tables, numbers and dates as spreadsheets save them. It knows nothing of scenarios.
//!
//! This crate is a part of Epifield, not an interface for other programs.

mod dates;
mod formats;
mod messages;
mod numbers;
mod places;
mod table;
pub mod text;

pub use dates::date_readings;
pub use messages::TableProblem;
pub use places::read_places;
pub use table::{Heading, Table, plain};
