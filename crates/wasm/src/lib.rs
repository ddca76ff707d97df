//! The simulator: the bindings and nothing more, since every embed downloads it.

pub use epifield_bindings::*;
