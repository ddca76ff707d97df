//! Every analysis as a question and a reply in JSON, for the page's workers. Not stable.

pub use crate::accuracy::{Refinement, RefinementLevel};
pub use crate::contact::ContactComparison;
pub use crate::logistic::Trajectory;
pub use crate::measured_front::MeasuredFront;
pub use crate::periodic::Periods;

use crate::messages::Reason;
use crate::{Check, Member, PredictedFront, Reproduction, SweepAxis, SweepPoint, Theorems, check, theorems};
use crate::{accuracy, contact, front, logistic, measured_front, periodic, reproduction, threshold};
use epifield_scenario::{Error, Message, Run};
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
    /// One member of an [`crate::Ensemble`], counted from 0, with its totals at `times`.
    #[non_exhaustive]
    Member {
        index: u32,
        times: Vec<f64>,
    },
    /// One point of a sweep, counted from 0 with the first axis running fastest.
    #[non_exhaustive]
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

/// A value, or the reason that there is none.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[allow(missing_docs)]
pub struct Finding<T> {
    pub value: Option<T>,
    #[serde(serialize_with = "crate::messages::optional_text")]
    #[cfg_attr(feature = "typescript", ts(type = "string | null"))]
    pub reason: Option<Message>,
}

impl<T> From<Result<T, Reason>> for Finding<T> {
    fn from(result: Result<T, Reason>) -> Self {
        match result {
            Ok(value) => Self { value: Some(value), reason: None },
            Err(reason) => Self { value: None, reason: Some(reason.into()) },
        }
    }
}

/// Answers `request`, leaving `run` as it is.
pub fn answer(run: &Run, request: &Request) -> Result<Answer, Error> {
    Ok(match request {
        Request::R0 => Answer::R0(reproduction::basic(run).into()),
        Request::Effective => Answer::Effective(reproduction::effective(run).into()),
        Request::Threshold { name } => Answer::Threshold(threshold::threshold(run, name).into()),
        Request::PredictedFront => Answer::PredictedFront(front::predict(run).into()),
        Request::Theorems => Answer::Theorems(theorems(run)),
        Request::MeasuredFront => Answer::MeasuredFront(measured_front::measure(run)?.into()),
        Request::Trajectory { factors } => Answer::Trajectory(logistic::trajectory(run, factors)?),
        Request::Periods => Answer::Periods(periodic::distances(run)?.into()),
        Request::Refinement => Answer::Refinement(accuracy::refinement(run)?.into()),
        Request::Contact { penalty, tolerance } => {
            Answer::Contact(contact::compare(run, *penalty, *tolerance)?.into())
        }
        Request::Check => Answer::Check(check(run, run.end())?),
        Request::Member { index, times } => Answer::Member(Member::run(run, *index, times)?),
        Request::SweepPoint { axes, index } => Answer::SweepPoint(SweepPoint::run(run, axes, *index)?),
    })
}
