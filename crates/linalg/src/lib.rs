//! Linear algebra for diffusion on grids and meshes. It gives the same bits on every target, and a solve allocates nothing.
//!
//! Each [`Solver`] takes a [`System`], (M + dt K) u = M rhs, with [`Constraint`]s on some nodes. `docs/method.md` says when each is used.
//! This crate is a part of Epifield's solver, not an interface for other programs.
#![no_std]

extern crate alloc;

mod arrays;
mod banded;
mod cholesky;
mod conjugate_gradients;
mod eigenvalues;
mod jacobi;
mod krylov;
mod lattice;
mod links;
mod multigrid;
mod schur;
mod stencil;
mod system;
mod transform;
mod vector;

pub use arrays::{Each, from_fn};
pub use banded::Banded;
pub use cholesky::{Cholesky, KeptCholesky, LANES, MOST_CONSTRAINTS, Pattern};
pub use eigenvalues::{Complex, Eigenvalues, modulus};
pub use jacobi::Jacobi;
pub use krylov::*;
pub use lattice::{Axis, Shape, Side};
pub use links::Links;
pub use multigrid::Multigrid;
pub use stencil::Stencil;
pub use system::{Constraint, Counts, Operator, Solver, System, Unsolved};
pub use transform::{Modes, Transform};
pub use vector::*;
