//! Steps u_t = div(q grad u^m) + a list of terms, with lumped P1 elements and Signorini, Dirichlet and
//! flux boundaries. `docs/method.md` gives the mathematics, and `docs/architecture.md` says how to add a term.
//!
//! Other programs use it through `epifield-scenario`, which holds the stable interface.
#![no_std]

extern crate alloc;

mod diffusion;
mod equations;
mod error;
mod initial;
mod jacobian;
mod ledger;
mod method;
mod model;
mod monitor;
mod simulation;
mod space;
mod state;
mod statistics;
pub mod terms;
mod time;
mod variables;

pub use diffusion::{ContactStudy, Movement, Path, Site, UzawaIteration, study_contact};
pub use epifield_linalg::{Axis, Side};
pub use error::{Error, Fault, Place};
pub use ledger::Ledger;
pub use method::{Contact, Method, Scheme};
pub use model::{Compartment, Condition, Flow, Model, Noise, Rule};
pub use monitor::{Comeback, Findings, Negative, ThinFront};
pub use simulation::{BorderNode, Simulation};
pub use space::{Cells, Curve, Grid};
pub use state::Checkpoint;
pub use statistics::Statistics;
