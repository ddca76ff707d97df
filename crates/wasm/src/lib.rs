//! The bindings, and nothing more, so that an embed stays small.

pub use epifield_bindings::*;
