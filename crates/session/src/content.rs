//! What a map shows, and its values at the nodes.

use crate::timeline::Timeline;
use epifield_render::Geometry;
use epifield_scenario::format::{Quantity, Value, View};
use epifield_scenario::interactive::Readout;
use epifield_scenario::{Error, Run};
use std::borrow::Cow;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum MapContent {
    Compartment(usize),
    /// A compartment, for each 100,000 people there.
    PerCapita(usize),
    Formula(String),
    Arrival,
    Composite,
}

/// Compiled formulas, kept while the model stays the same.
#[derive(Default)]
pub(crate) struct Readouts(Vec<(Value, Readout)>);

impl Readouts {
    /// A formula at the nodes, or NaN if it means nothing in this run.
    pub fn evaluate(&mut self, run: &Run, formula: &Value, fields: &[Vec<f64>]) -> Vec<f64> {
        self.0.retain(|(_, readout)| readout.is_for(run));
        let known = self.0.iter().position(|(known, _)| known == formula).or_else(|| {
            self.0.push((formula.clone(), Readout::new(run, formula, "").ok()?));
            Some(self.0.len() - 1)
        });
        known.map_or_else(|| vec![f64::NAN; fields[0].len()], |index| self.0[index].1.evaluate(run, fields))
    }

    /// The diffusive flux of a compartment at `points` of a plane with these axes, by differences over `reach`.
    pub fn flux(
        &mut self,
        timeline: &Timeline,
        c: usize,
        fields: &[Vec<f64>],
        points: &[[f64; 3]],
        axes: [usize; 2],
        reach: f64,
    ) -> Vec<[f64; 2]> {
        let (run, geometry): (_, &Geometry) = (&timeline.run, &timeline.geometry);
        let (written, model) = (&run.scenario().document.compartments[c], run.simulation().model());
        let Some(diffusion) = written.diffusion.as_ref().map(|diffusion| diffusion.as_slice()) else {
            return vec![];
        };
        // A plain number has a slider of its own, which formulas can't name.
        let mut current = |value: &Value, expr| match value {
            Value::Formula(_) => self.evaluate(run, value, fields),
            Value::Number(_) => {
                let parameter = |variable| {
                    if let epifield_formula::Variable::Parameter(p) = variable {
                        model.parameters[p]
                    } else {
                        0.0
                    }
                };
                vec![model.graph.evaluate(expr, parameter); fields[c].len()]
            }
        };
        let m = written.exponent.as_ref().map_or(1.0, |m| current(m, model.compartments[c].exponent)[0]);
        let q = axes.map(|axis| {
            current(&diffusion[axis.min(diffusion.len() - 1)], model.compartments[c].diffusion[axis])
        });
        let reference = written.relative_to.as_ref().filter(|w| matches!(w, Value::Formula(_)));
        let reference = reference.map(|w| self.evaluate(run, w, fields));
        let w = |point: &[f64; 3]| reference.as_ref().map_or(1.0, |w| geometry.value(w, point));
        let at = |point: &[f64; 3]| {
            [0, 1].map(|k| {
                let [before, after] = [-reach, reach].map(|offset| {
                    let mut shifted = *point;
                    shifted[axes[k]] += offset;
                    let u = geometry.value(&fields[c], &shifted) / w(&shifted);
                    libm::pow(u.abs(), m).copysign(u)
                });
                geometry.value(&q[k], point) * w(point) * (before - after) / (2.0 * reach)
            })
        };
        points.iter().map(at).collect()
    }
}

/// Whether `view` shows the compartments for each 100,000 people. A country's does, unless it says otherwise.
pub(crate) fn is_per_capita(run: &Run, view: &View) -> bool {
    let is_asked = view.quantity.map_or(run.towns().is_some(), |quantity| quantity == Quantity::PerCapita);
    // An interval's past is kept only as densities.
    is_asked && run.simulation().grid().dimensions() > 1
}

/// A compartment for each 100,000 people at each node. It is 0 where there is nobody.
pub(crate) fn per_capita(fields: &[Vec<f64>], c: usize) -> Vec<f64> {
    let rate = |node: usize| {
        let all: f64 = fields.iter().map(|field| field[node].abs()).sum();
        if all > 0.0 { 1e5 * (fields[c][node] / all) } else { 0.0 }
    };
    (0..fields[c].len()).map(rate).collect()
}

impl MapContent {
    /// The compartment that it shows, if it is one.
    pub fn compartment(&self) -> Option<usize> {
        if let Self::Compartment(c) | Self::PerCapita(c) = *self { Some(c) } else { None }
    }

    /// The maps that `view` asks for; by default, every compartment.
    pub fn all(run: &Run, view: &View) -> Result<Vec<Self>, Error> {
        let compartment = if is_per_capita(run, view) { Self::PerCapita } else { Self::Compartment };
        if view.maps.is_empty() {
            return Ok((0..run.compartments().count()).map(compartment).collect());
        }
        let content = |(index, text): (usize, &String)| match (
            text.as_str(),
            run.compartments().position(|name| name == text),
        ) {
            (_, Some(c)) => Ok(compartment(c)),
            ("@arrival", _) => Ok(Self::Arrival),
            ("@composite", _) => Ok(Self::Composite),
            _ => Readout::new(run, &Value::Formula(text.clone()), &format!("view.maps[{index}]"))
                .map(|_| Self::Formula(text.clone())),
        };
        view.maps.iter().enumerate().map(content).collect()
    }

    /// Its name in a view's `maps` and `ranges`.
    pub fn key(&self, run: &Run) -> String {
        match self {
            Self::Compartment(c) | Self::PerCapita(c) => {
                run.scenario().document.compartments[*c].name.clone()
            }
            Self::Formula(text) => text.clone(),
            Self::Arrival => "@arrival".into(),
            Self::Composite => "@composite".into(),
        }
    }

    /// For the composite, the total density. Where the outbreak hasn't arrived, its arrival time is NaN.
    pub fn values<'a>(
        &self,
        timeline: &Timeline,
        fields: &'a [Vec<f64>],
        readouts: &mut Readouts,
    ) -> Cow<'a, [f64]> {
        match self {
            Self::Compartment(c) => Cow::Borrowed(&fields[*c]),
            Self::PerCapita(c) => per_capita(fields, *c).into(),
            Self::Formula(text) => {
                readouts.evaluate(&timeline.run, &Value::Formula(text.clone()), fields).into()
            }
            Self::Arrival => timeline.history.arrivals(timeline.run.time()).collect(),
            Self::Composite => {
                (0..fields[0].len()).map(|node| fields.iter().map(|field| field[node]).sum()).collect()
            }
        }
    }
}
