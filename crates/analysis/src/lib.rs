//! Answers questions about a scenario: R0, the speed of a front, the papers' theorems, accuracy, ensembles and sweeps.
//!
//! An analysis leaves its run as it is. Where its assumptions fail, it gives a [`Message`] that says why,
//! and no number. Programs written against it keep working in later versions, unless they use [`request`].
//!
//! ```
//! use epifield_analysis::{Ensemble, Member, r0, threshold};
//! use epifield_scenario::{Run, Scenario};
//!
//! let run = Run::new(&Scenario::preset("stochastic-extinction")?)?;
//! assert!((r0(&run)?.r0 - 1.4).abs() < 1e-3);
//! assert!((threshold(&run, "alpha")? - 0.5).abs() < 1e-3);
//!
//! // Members are independent, so a program may share them among threads or machines.
//! let mut ensemble = Ensemble::default();
//! for index in 0..4 {
//!     ensemble.add(Member::run(&run, index, &[0.0, 1.0])?)?;
//! }
//! assert_eq!(ensemble.summary().map(|summary| summary.runs), Some(4));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

/// Declares plain data that is also written as JSON.
macro_rules! records {
    ($($(#[$meta:meta])* $name:ident { $($(#[$field_meta:meta])* $field:ident: $type:ty,)* })*) => {$(
        #[derive(Clone, Debug, PartialEq, serde::Serialize)]
        #[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
        #[serde(rename_all = "camelCase")]
        #[allow(missing_docs)]
        $(#[$meta])*
        pub struct $name { $($(#[$field_meta])* pub $field: $type,)* }
    )*};
}

mod accuracy;
mod carriers;
mod contact;
mod disease_free;
mod domain;
mod ensemble;
mod epidemic;
mod exact_sum;
mod extinction;
mod formulas;
mod front;
mod linearise;
mod logistic;
mod measured_front;
mod messages;
mod next_generation;
mod noise;
mod periodic;
mod pulled;
mod reproduction;
pub mod request;
mod seasonal;
mod settle;
mod stochastic;
mod structure;
mod sweep;
mod threshold;
mod well_mixed;

pub use accuracy::{Check, TotalShift, check};
pub use ensemble::{Band, DiedOut, Ensemble, EnsembleSummary, Member};
pub use front::PredictedFront;
pub use logistic::PopulationBound;
pub use reproduction::{DiseaseFreeState, Reproduction};
pub use stochastic::{StochasticTheorems, Theorem, Verdict};
pub use sweep::{SweepAxis, SweepOutbreak, SweepPoint, sweep_size};

use epifield_scenario::{Error, Message, Run};
use messages::Problem;

/// The basic reproduction number, for the parameters and borders that are in force now.
pub fn r0(run: &Run) -> Result<Reproduction, Message> {
    Ok(reproduction::basic(run)?)
}

/// New cases for each case among the people who are uninfected now, with the rates held as they are now.
pub fn effective_number(run: &Run) -> Result<f64, Message> {
    Ok(reproduction::effective(run)?)
}

/// The value in a parameter's range at which R0 = 1. For vaccination, that is the herd-immunity threshold.
pub fn threshold(run: &Run, parameter: &str) -> Result<f64, Message> {
    Ok(threshold::threshold(run, parameter)?)
}

/// The same for each parameter that has one, by name.
pub fn thresholds(run: &Run) -> Vec<(String, f64)> {
    threshold::thresholds(run)
}

/// The speed of a front, by linear theory.
pub fn front_speed(run: &Run) -> Result<PredictedFront, Message> {
    Ok(front::predict(run)?)
}

records! {
    /// What the model's structure allows to be said of it.
    #[non_exhaustive]
    Theorems {
        stochastic: Option<StochasticTheorems>,
        population: Option<PopulationBound>,
        /// The period of the flows, if they have one that fits twice into the run.
        period: Option<f64>,
        /// Whether a compartment gives its `exact` solution.
        has_exact: bool,
        /// Whether a compartment has a Signorini border.
        has_contact: bool,
    }
}

/// The theorems that apply to the run's model as it is now.
pub fn theorems(run: &Run) -> Theorems {
    // The theorems are about flows, diffusion and noise alone.
    let model = run.simulation().model();
    let plain = model.terms_in_use().is_empty() && model.relative_compartment().is_none();
    Theorems {
        stochastic: plain.then(|| stochastic::theorems(run)).flatten(),
        population: plain.then(|| logistic::bound(run)).flatten(),
        period: periodic::period(run),
        has_exact: run.scenario().document.compartments.iter().any(|compartment| compartment.exact.is_some()),
        has_contact: !contact::bordered(run).is_empty(),
    }
}

/// Refuses the input at `place` unless `holds`.
fn require(holds: bool, place: &str, cause: Problem) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::input(place, cause)) }
}

/// 0, then the ends of `count` equal parts of `end`.
fn even_times(end: f64, count: usize) -> Vec<f64> {
    (0..=count).map(|k| end * (k as f64 / count as f64)).collect()
}
