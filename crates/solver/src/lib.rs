//! Steps u_t = div(q grad u^m) + flows + noise, with lumped P1 elements and Signorini, Dirichlet and
//! flux boundaries. `docs/method.md` gives the mathematics.
//!
//! Other programs use it through `epifield-scenario`, which holds the stable interface.
#![no_std]

extern crate alloc;

mod arrays;
mod cells;
mod contact_study;
mod diffusion;
mod error;
mod grid;
mod initial;
mod jacobian;
mod linear;
mod mesh;
mod method;
mod model;
mod monitor;
mod movement;
mod noise;
mod occupied;
mod reaction;
mod scheme;
mod simulation;
mod state;
mod statistics;
mod vector;

pub use cells::Cells;
pub use contact_study::{ContactStudy, UzawaIteration, study_contact};
pub use diffusion::Site;
pub use error::{Error, Fault, Place};
pub use grid::{Axis, Grid, Side};
pub use mesh::Curve;
pub use method::{Contact, Method, Scheme};
pub use model::{Compartment, Condition, Flow, Model, Noise, Rule};
pub use monitor::{Comeback, Findings, Negative, ThinFront};
pub use movement::Movement;
pub use simulation::{BorderNode, Simulation};
pub use state::{Checkpoint, Ledger};
pub use statistics::Statistics;

/// Vectors and Krylov methods.
pub mod linalg {
    pub use crate::linear::krylov::*;
    pub use crate::vector::{
        add_scaled, dot, extreme_node, l1_distance, l1_norm, lowest, max_distance, max_norm,
    };
}
