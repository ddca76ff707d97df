//! A slider for each parameter, with the range, label and group that the scenario leaves unsaid.

use crate::error::{Error, require};
use crate::format::{Document, Either, Parameter, Spacing, Value};
use crate::messages::Problem;
use epifield_formula::{Variable, name_mathml};
use epifield_solver::{Condition, Model, Place};
use serde::Serialize;

/// Where a parameter's starting value is written. The first number is an index into `parameters` or `compartments`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Target {
    Parameter(usize),
    Diffusion(usize, Option<usize>),
    Exponent(usize),
    Sigma(usize),
    Threshold(usize, usize),
}

impl Target {
    /// Writes a new starting value.
    pub fn write(self, document: &mut Document, value: f64) {
        let compartments = &mut document.compartments;
        let slot = match self {
            Self::Parameter(index) => Some(document.parameters.0[index].1.value_mut()),
            Self::Diffusion(c, axis) => compartments[c].diffusion.as_mut().map(|diffusion| match diffusion {
                Either::Short(q) => q,
                Either::Full(list) => &mut list[axis.unwrap_or(0)],
            }),
            Self::Exponent(c) => compartments[c].exponent.as_mut(),
            Self::Sigma(c) => compartments[c].noise.as_mut().and_then(|noise| noise.sigma.as_mut()),
            Self::Threshold(c, r) => {
                compartments[c].boundary.get_mut(r).and_then(|rule| rule.signorini.as_mut())
            }
        };
        if let Some(slot) = slot {
            *slot = Value::Number(value);
        }
    }
}

pub(super) struct Start {
    pub name: String,
    pub value: f64,
    pub target: Target,
}

/// A parameter, as the page shows it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[allow(missing_docs)]
pub struct Slider {
    pub name: String,
    /// The name as MathML, unless it has none in the formulas.
    pub symbol: String,
    pub label: String,
    pub unit: String,
    pub group: String,
    pub value: f64,
    pub min: f64,
    pub max: f64,
    pub log: bool,
    /// The labels of the values 0, 1, ..., if it is a choice.
    pub choices: Vec<String>,
    /// Whether only the initial state uses it.
    pub initial_only: bool,
    #[serde(skip)]
    pub target: Target,
}

/// The next of 1, 2, 5, 10, ... at or above `value`.
fn round_up(value: f64) -> f64 {
    let power = libm::floor(libm::log10(value));
    [1, 2, 5, 10]
        .iter()
        .filter_map(|digit| format!("{digit}e{power}").parse().ok())
        .find(|&round| round >= value)
        .unwrap_or(value)
}

pub(super) fn sliders(document: &Document, model: &Model, starts: Vec<Start>) -> Result<Vec<Slider>, Error> {
    let mut uses = vec![vec![]; starts.len()];
    for (place, expr) in model.formulas() {
        for variable in model.graph.variables(expr) {
            if let Variable::Parameter(index) = variable {
                uses[index].push(place);
            }
        }
    }
    starts.into_iter().zip(uses).map(|(start, uses)| slider(document, model, start, &uses)).collect()
}

fn slider(
    document: &Document,
    model: &Model,
    Start { name, value, target }: Start,
    uses: &[Place],
) -> Result<Slider, Error> {
    let written = match target {
        Target::Parameter(index) => match &document.parameters.0[index].1 {
            Either::Full(written) => Some(written),
            Either::Short(_) => None,
        },
        _ => None,
    };
    let of = |what: &str, c: usize| format!("{what} of {}", document.compartments[c].name);
    let role = |place: &Place| match *place {
        Place::Condition(c, r) if model.compartments[c].boundary[r].condition == Condition::Signorini => {
            (0, "Border", of("Threshold", c))
        }
        Place::Flow(_) => (1, "Rates", String::new()),
        Place::Condition(..) | Place::Where(..) => (2, "Border", String::new()),
        Place::Diffusion(c, _) | Place::RelativeTo(c) => (3, "Movement", of("Diffusion", c)),
        Place::Exponent(c) => (3, "Movement", of("Exponent", c)),
        Place::Involution(c) => (3, "Movement", of("Involution", c)),
        Place::Noise(c) => (4, "Noise", of("Noise", c)),
        _ => (5, "Start", String::new()),
    };
    let (_, group, mut label) = uses.iter().map(role).min().unwrap_or((0, "Rates", String::new()));
    if let Target::Diffusion(_, Some(axis)) = target {
        label += [" along x", " along y", " along z"][axis];
    } else if matches!(target, Target::Parameter(_)) {
        label.clear();
    }

    let reach = if value == 0.0 { 1.0 } else { round_up(2.5 * value.abs()) };
    let (low, high) =
        match uses.iter().find(|place| matches!(place, Place::Exponent(_) | Place::Involution(_))) {
            Some(Place::Exponent(_)) if value >= 1.0 => (1.0, reach),
            Some(Place::Involution(_)) => (-0.95, 0.95),
            _ => (if value < 0.0 { -reach } else { 0.0 }, reach),
        };
    let text = |pick: fn(&Parameter) -> &String, default: &str| {
        written.map(pick).filter(|text| !text.is_empty()).map_or(default.into(), String::clone)
    };
    let choices = written.map_or(vec![], |written| written.choices.clone());
    let (min, max) = written.map_or((None, None), |written| (written.min, written.max));
    let path = format!("parameters.{name}");
    require(min.zip(max).is_none_or(|(min, max)| min < max), &path, Problem::MinNotBelowMax)?;
    let (min, max) = match choices.len() {
        0 => (min.unwrap_or(low).min(value), max.unwrap_or(high).max(value)),
        count => (0.0, count as f64 - 1.0),
    };
    let log = written.is_some_and(|written| written.scale == Some(Spacing::Log));
    require(
        !log || written.and_then(|written| written.min).is_some_and(|min| min > 0.0),
        &path,
        Problem::LogScale,
    )?;
    Ok(Slider {
        symbol: if matches!(target, Target::Parameter(_)) { name_mathml(&name) } else { String::new() },
        label: text(|written| &written.label, &label),
        unit: text(|written| &written.unit, ""),
        group: text(|written| &written.group, group),
        initial_only: !uses.is_empty() && uses.iter().all(|place| matches!(place, Place::Initial(_))),
        log: log && min > 0.0,
        name,
        value,
        min,
        max,
        choices,
        target,
    })
}
