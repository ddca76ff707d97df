//! Reads text, tables, numbers and dates as their publishers save them. It knows nothing of scenarios.
//!
//! A [`Table`] holds the rows that a [`Filter`] keeps. [`places`], [`series`] and [`keyed`] each read one as
//! a kind of data, and add a note for whatever they choose, sum or leave out.
//!
//! This crate is a part of Epifield, not an interface for other programs.

mod counts;
mod csv;
mod dates;
mod filter;
pub mod keyed;
mod messages;
mod names;
mod numbers;
pub mod places;
mod rows;
pub mod series;
mod table;
pub mod text;
mod times;

pub use dates::{DateOrder, iso_date, plain_date};
pub use filter::{Filter, Matcher};
pub use messages::TableProblem;
pub use names::{join_key, plain};
pub use table::{Options, Table};
pub use times::{TimeAxis, days_in};
