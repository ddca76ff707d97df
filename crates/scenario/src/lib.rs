//! Reads, checks and runs Epifield scenarios. What is documented here is the stable Rust interface.
//!
//! ```
//! use epifield_scenario::{Run, Scenario};
//!
//! let mut run = Run::new(&Scenario::preset("signorini-paper")?)?;
//! run.set("g", 1.5)?;
//! run.advance_to(30.0)?;
//! let present: f64 = run.totals().iter().sum();
//! assert!((present + run.exited() - 10.0).abs() < 1e-9);
//! # Ok::<(), epifield_scenario::Error>(())
//! ```

mod brush;
mod coarsen;
mod compile;
mod data;
mod describe;
mod domain;
mod equations;
mod error;
mod events;
mod explain;
mod format;
#[cfg(feature = "files")]
mod import;
mod json;
mod messages;
mod notes;
mod presets;
mod read;
mod readout;
mod run;
mod vtk;

pub use epifield_message::{Arg, Message};
pub use error::Error;
pub use notes::RunNote;
pub use presets::preset_names;
pub use read::Scenario;
pub use run::Run;

/// For Epifield's own command line and page, like every hidden item. These change without notice.
#[doc(hidden)]
pub mod internal {
    pub use crate::compile::{SIDES, Slider, Target};
    pub use crate::data::Need;
    pub use crate::describe::*;
    pub use crate::domain::{District, Survey, plane_points};
    pub use crate::explain::fault_clause;
    pub use crate::format::*;
    #[cfg(feature = "files")]
    pub use crate::import::{Preview, preview};
    pub use crate::json::from_json;
    pub use crate::presets::{preset_index, preset_text};
    pub use crate::readout::Readout;
    pub use crate::run::Bookmark;
    pub use epifield_geo::Projection;
    pub use epifield_message::printable;
    #[cfg(feature = "files")]
    pub use epifield_readers::Input;
    pub use epifield_tables::text::{MAX_BYTES, decode, decode_or_windows_1252};
}
