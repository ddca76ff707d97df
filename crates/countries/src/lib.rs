//! The data behind `domain.shape: "country"`. The README gives its sources, licences and format.
//!
//! This crate is a part of Epifield, not an interface for other programs.

/// Each file's name and JSON, in order of name: one a country, and `index.json`.
pub static FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/files.rs"));
