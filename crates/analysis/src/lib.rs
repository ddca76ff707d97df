//! Answers questions about a scenario: R0, the papers' theorems, accuracy, ensembles and sweeps.
//!
//! It uses no threads, files or clocks: long work is a series of independent [`Request`]s. This crate
//! serves Epifield's command line and page, and is not an interface for other programs.

/// Declares the objects that go to and from the page.
macro_rules! messages {
    ($($(#[$meta:meta])* $name:ident { $($(#[$field_meta:meta])* $field:ident: $type:ty,)* })*) => {$(
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
        #[serde(rename_all = "camelCase")]
        #[allow(missing_docs)]
        $(#[$meta])*
        pub struct $name { $($(#[$field_meta])* pub $field: $type,)* }
    )*};
}

mod accuracy;
mod contact;
mod domain;
mod ensemble;
mod epidemic;
mod exact_sum;
mod front;
mod logistic;
mod periodic;
mod reproduction;
mod stochastic;
mod structure;
mod sweep;

pub use accuracy::{Check, Refinement, RefinementLevel, TotalShift};
pub use contact::ContactComparison;
pub use ensemble::{Band, DiedOut, Ensemble, EnsembleSummary, Member};
pub use epidemic::Finding;
pub use front::{MeasuredFront, PredictedFront};
pub use logistic::{PopulationBound, Trajectory};
pub use periodic::Periods;
pub use reproduction::{DiseaseFreeState, Reproduction};
pub use stochastic::{StochasticTheorems, Theorem, Verdict};
pub use sweep::{SweepAxis, SweepOutbreak, SweepPoint, sweep_size};

use epifield_scenario::{Error, Run};
use serde::{Deserialize, Serialize};

/// A question. Those up to `Theorems` are about the run's parameters, paint and borders as they are
/// now. The others run its scenario afresh, events included.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(rename = "AnalysisRequest"))]
#[serde(tag = "kind", rename_all = "camelCase")]
#[allow(missing_docs)]
pub enum Request {
    /// R0 and its eigenfunction.
    R0,
    /// The effective reproduction number.
    Effective,
    /// The value of a slider at which R0 = 1.
    Threshold {
        name: String,
    },
    PredictedFront,
    /// The theorems and studies that apply.
    Theorems,
    MeasuredFront,
    /// A run with each compartment's initial density multiplied by its factor.
    Trajectory {
        factors: Vec<f64>,
    },
    /// The distance between successive periods of the forcing.
    Periods,
    /// The error against `exact`, as the step and the spacing are halved.
    Refinement,
    /// Uzawa's iteration beside the active set.
    Contact {
        penalty: f64,
        tolerance: f64,
    },
    /// How far the totals move at a finer resolution.
    Check,
    /// One member of an [`Ensemble`], counted from 0, with its totals at `times`.
    Member {
        index: u32,
        times: Vec<f64>,
    },
    /// One point of a sweep, counted from 0 with the first axis running fastest.
    SweepPoint {
        axes: Vec<SweepAxis>,
        index: u32,
    },
}

/// The reply to the [`Request`] of the same name.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(rename = "AnalysisAnswer"))]
#[serde(tag = "kind", rename_all = "camelCase")]
#[allow(missing_docs)]
pub enum Answer {
    R0(Finding<Reproduction>),
    Effective(Finding<f64>),
    Threshold(Finding<f64>),
    PredictedFront(Finding<PredictedFront>),
    Theorems(Theorems),
    MeasuredFront(Finding<MeasuredFront>),
    Trajectory(Trajectory),
    Periods(Finding<Periods>),
    Refinement(Finding<Refinement>),
    Contact(Finding<ContactComparison>),
    Check(Check),
    Member(Member),
    SweepPoint(SweepPoint),
}

messages! {
    /// What the model's structure allows to be said of it.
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

fn theorems(run: &Run) -> Theorems {
    let period = periodic::period(run);
    Theorems {
        stochastic: stochastic::theorems(run),
        population: logistic::bound(run, period),
        period,
        has_exact: run.scenario().document.compartments.iter().any(|compartment| compartment.exact.is_some()),
        has_contact: !contact::bordered(run).is_empty(),
    }
}

/// Answers `request`, leaving `run` as it is.
pub fn answer(run: &Run, request: &Request) -> Result<Answer, Error> {
    Ok(match request {
        Request::R0 => Answer::R0(reproduction::basic(run)),
        Request::Effective => Answer::Effective(reproduction::effective(run)),
        Request::Threshold { name } => Answer::Threshold(reproduction::threshold(run, name)?),
        Request::PredictedFront => Answer::PredictedFront(front::predict(run)),
        Request::Theorems => Answer::Theorems(theorems(run)),
        Request::MeasuredFront => Answer::MeasuredFront(front::measure(run)?),
        Request::Trajectory { factors } => Answer::Trajectory(logistic::trajectory(run, factors)?),
        Request::Periods => Answer::Periods(periodic::distances(run)?),
        Request::Refinement => Answer::Refinement(accuracy::refinement(run)?),
        Request::Contact { penalty, tolerance } => {
            Answer::Contact(contact::compare(run, *penalty, *tolerance)?)
        }
        Request::Check => Answer::Check(accuracy::check(run)?),
        Request::Member { index, times } => Answer::Member(Member::run(run, *index, times)?),
        Request::SweepPoint { axes, index } => Answer::SweepPoint(SweepPoint::run(run, axes, *index)?),
    })
}

/// Refuses the input at `place` unless `holds`.
fn require(holds: bool, place: &str, cause: impl Into<String>) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::input(place, cause.into())) }
}

/// 0, then the ends of `count` equal parts of `end`.
fn even_times(end: f64, count: usize) -> Vec<f64> {
    (0..=count).map(|k| end * (k as f64 / count as f64)).collect()
}
