//! Formulas: text becomes a [`Formula`], formulas join one shared [`Graph`], and a [`Program`]
//! evaluates chosen parts of the graph over blocks of nodes.
//!
//! This crate is a part of Epifield's solver, not an interface for other programs.
#![no_std]

extern crate alloc;

mod algebra;
mod graph;
mod interval;
mod kernels;
mod mathml;
mod operation;
mod parse;
mod period;
mod pointwise;
mod program;
mod tape;
mod token;
mod typography;

pub use graph::{Depends, Expr, Graph, Variable};
pub use interval::{Interval, last_unchanged};
pub use mathml::name_mathml;
pub use operation::{Binary, Unary};
pub use parse::{Formula, Problem, SyntaxError, function_names, is_name};
pub use period::TimeDependence;
pub use pointwise::Pointwise;
pub use program::Program;
pub use tape::{Block, Inputs};
pub use token::substitute;
