//! The bindings, and those that only the app and scenarios of real places need.
#![allow(missing_docs)]

mod analysis;
mod places;

pub use epifield_bindings::*;
