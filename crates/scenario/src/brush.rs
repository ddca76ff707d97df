//! What a brush stroke does to the densities or to a parameter.

use crate::compile::{Slider, Target, compartment_index};
use crate::error::{Error, require};
use crate::format::{Brush, Document};
use crate::messages::Problem;
use epifield_message::advice;
use epifield_solver::{Cells, Checkpoint, Grid};
use std::cell::LazyCell;
use std::collections::BTreeMap;

const MAX_POINTS: usize = 4000;
/// The brush acts in full out to this share of its radius, and fades beyond.
const CORE: f64 = 0.75;

pub(crate) enum Effect {
    /// Moves a share of `from` into `to`, or out of the model; or, without `from`, adds a density.
    People {
        from: Option<usize>,
        to: Option<usize>,
        amount: f64,
    },
    Paint {
        parameter: String,
        value: f64,
    },
}

impl Brush {
    pub(crate) fn effect(
        &self,
        document: &Document,
        sliders: &[Slider],
        dimensions: usize,
        path: &str,
    ) -> Result<Effect, Error> {
        let at = |key| format!("{path}.{key}");
        require(self.radius > 0.0, at("radius"), Problem::NotPositive)?;
        require(
            (1..=MAX_POINTS).contains(&self.path.len()),
            at("path"),
            Problem::StrokeLength { limit: MAX_POINTS },
        )?;
        require(
            self.path.iter().all(|point| point.len() == dimensions),
            at("path"),
            Problem::StrokeDimensions { dimensions },
        )?;
        let end = |name: &Option<String>, key| {
            name.as_ref().map(|name| compartment_index(document, name, &at(key))).transpose()
        };
        match (end(&self.from, "from")?, end(&self.to, "to")?, self.amount, &self.parameter, self.value) {
            (None, None, None, Some(name), Some(value)) => {
                let named = sliders.iter().filter(|slider| matches!(slider.target, Target::Parameter(_)));
                let known: Vec<&str> = named.map(|slider| slider.name.as_str()).collect();
                if !known.contains(&name.as_str()) {
                    let cause = Problem::UnknownParameter { name: name.into(), advice: advice(name, &known) };
                    return Err(Error::input(at("parameter"), cause));
                }
                Ok(Effect::Paint { parameter: name.clone(), value })
            }
            (from, to, Some(amount), None, None) if from != to => {
                require(
                    amount >= 0.0 && (from.is_none() || amount <= 1.0),
                    at("amount"),
                    match from {
                        Some(_) => Problem::BrushShare,
                        None => Problem::BrushDensity,
                    },
                )?;
                Ok(Effect::People { from, to, amount })
            }
            _ => Err(Error::input(path, Problem::BrushKeys)),
        }
    }

    /// How strongly it touches each node, from 0 to 1. Where the nodes could miss it, that is its mean over their cells.
    pub(crate) fn weights(&self, grid: &Grid) -> Vec<f64> {
        let (coordinates, nodes) = (&grid.coordinates()[..grid.dimensions()], 0..grid.mass().len());
        let spacings: Vec<f64> = nodes.map(|node| grid.spacing(node)).collect();
        let widest = spacings.iter().copied().fold(0.0, f64::max);
        let mut nearest = vec![self.radius * self.radius; spacings.len()];
        let mut crossing: BTreeMap<usize, Vec<Segment>> = BTreeMap::new();
        for (start, end) in self.path.iter().zip(self.path.iter().skip(1).chain(self.path.last())) {
            let reach = self.radius + 2.0 * widest;
            let span = start[0].min(end[0]) - reach..=start[0].max(end[0]) + reach;
            for node in (0..spacings.len()).filter(|&node| span.contains(&coordinates[0][node])) {
                let square = squared_distance((start, end), |axis| coordinates[axis][node]);
                nearest[node] = nearest[node].min(square);
                if self.radius < 1.5 * spacings[node] && square.sqrt() < self.radius + 2.0 * spacings[node] {
                    crossing.entry(node).or_default().push((start, end));
                }
            }
        }
        let mut weights: Vec<f64> = nearest.into_iter().map(|square| self.strength(square.sqrt())).collect();
        let cells = LazyCell::new(|| Cells::new(grid));
        for (node, segments) in crossing {
            weights[node] = cells.mean(node, |centre, size| {
                let squares = segments.iter().map(|&segment| squared_distance(segment, |axis| centre[axis]));
                let distance = squares.fold(f64::INFINITY, f64::min).sqrt();
                (distance > self.radius + size || size < 0.25 * self.radius).then(|| self.strength(distance))
            });
        }
        weights
    }

    fn strength(&self, distance: f64) -> f64 {
        let s = ((1.0 - distance / self.radius) / (1.0 - CORE)).clamp(0.0, 1.0);
        s * s * (3.0 - 2.0 * s)
    }
}

type Segment<'a> = (&'a Vec<f64>, &'a Vec<f64>);

/// From a segment to the point with these coordinates.
fn squared_distance((start, end): Segment, point: impl Fn(usize) -> f64) -> f64 {
    let offsets = || start.iter().zip(end).enumerate().map(|(axis, (a, b))| (point(axis) - a, b - a));
    let length: f64 = offsets().map(|(_, d)| d * d).sum();
    let along = if length > 0.0 { offsets().map(|(p, d)| p * d).sum::<f64>() / length } else { 0.0 };
    offsets().map(|(p, d)| p - along.clamp(0.0, 1.0) * d).map(|miss| miss * miss).sum()
}

/// Applies [`Effect::People`], and books it.
pub(crate) fn move_people(
    state: &mut Checkpoint,
    mass: &[f64],
    weights: &[f64],
    ends: [Option<usize>; 2],
    amount: f64,
) {
    for (node, weight) in weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
        let moved = weight * amount * ends[0].map_or(1.0, |from| state.fields[from][node]);
        for (c, change) in
            ends.into_iter().zip([-moved, moved]).filter_map(|(end, change)| Some((end?, change)))
        {
            state.fields[c][node] += change;
            state.ledger.edited[c] += mass[node] * change;
        }
    }
}

/// Applies [`Effect::Paint`] to the columns a and b of a p + b.
pub(crate) fn paint([kept, painted]: &mut [Vec<f64>; 2], weights: &[f64], value: f64) {
    for ((kept, painted), weight) in kept.iter_mut().zip(painted).zip(weights) {
        *kept *= 1.0 - weight;
        *painted = *painted * (1.0 - weight) + weight * value;
    }
}
