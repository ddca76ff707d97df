//! Reads, checks and runs Epifield scenarios. `epifield-analysis` adds R0, ensembles and sweeps.
//!
//! Programs written against this crate keep working in later versions, unless they use an item that is marked
//! "Not stable". Those serve Epifield's other crates.
//!
//! ```
//! use epifield_scenario::{Run, Scenario};
//!
//! let mut run = Run::new(&Scenario::preset("signorini-paper")?)?;
//! run.set("g", 1.5)?;
//! run.advance_to(30.0)?;
//! let present: f64 = run.totals().iter().sum();
//! assert!((present + run.exited() - 10.0).abs() < 1e-9);
//! assert_eq!(run.ledger().infections, run.ledger().flows[0]);
//! # Ok::<(), epifield_scenario::Error>(())
//! ```

mod brush;
mod coarsen;
mod compile;
mod conditions;
mod country;
mod data;
mod describe;
mod domain;
mod equations;
mod error;
mod events;
mod explain;
pub mod format;
#[cfg(feature = "files")]
mod import;
mod introduce;
mod json;
mod messages;
mod notes;
mod presets;
mod read;
mod readout;
mod results;
mod run;
mod vtk;

pub use epifield_message::{Arg, Message};
pub use error::Error;
pub use notes::RunNote;
pub use presets::{preset_names, preset_text};
pub use read::Scenario;
pub use results::Ledger;
pub use run::Run;

/// Reads files that a program already holds in memory, as the page does. Not stable.
pub mod files {
    pub use crate::country::provide_country_file;
    pub use crate::data::Need;
    #[cfg(feature = "files")]
    pub use crate::import::{Preview, preview};
    pub use crate::json::from_json;
    #[cfg(feature = "files")]
    pub use epifield_readers::Input;
    pub use epifield_tables::text::{decode, decode_or_windows_1252};
}

/// What it takes to show and steer a run: its sliders, outlines, read-outs and bookmarks. Not stable.
pub mod interactive {
    pub use crate::compile::{SIDES, Slider, Target};
    pub use crate::country::{Atlas, Town, Towns};
    pub use crate::describe::*;
    pub use crate::domain::{District, Survey, plane_points};
    pub use crate::events::Firing;
    pub use crate::explain::fault_clause;
    pub use crate::presets::preset_index;
    pub use crate::readout::Readout;
    pub use crate::run::Bookmark;
    pub use epifield_geo::Projection;
}
