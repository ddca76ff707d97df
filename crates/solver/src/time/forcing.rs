//! Ends steps so that no switch, pulse or rhythm in a formula of time falls between two samples.
//!
//! Interval arithmetic bounds each such part of a formula over the whole step. A step ends exactly on a switch such as
//! `t > 5`, and is halved until every smooth part moves through only a share of its range over the run,
//! and is nearly straight.

use crate::variables::Problem;
use alloc::{vec, vec::Vec};
use epifield_formula::{Interval, Pointwise, Variable, last_unchanged};

/// That share.
const SHARE_OF_RANGE: f64 = 0.25;
/// How far a part may bend from its chord, in tolerances of its range. A step errs in its mean by a third of the bend.
const BEND: f64 = 2.0;
/// The nodes at which formulas of both place and time are bounded, besides over the domain as a whole.
const PLACES: usize = 12;
/// A transition that so many halvings don't resolve is crossed as a jump.
const MOST_HALVINGS: usize = 30;

/// Expressions of time, with their bounds at the start of a step.
struct Parts {
    formulas: Pointwise<Interval>,
    start: Vec<Interval>,
}

impl Parts {
    /// The bounds over the times `span`, where the coordinates are within `place`.
    fn bounds(
        &mut self,
        parameters: &[f64],
        place: &[Interval],
        span: Interval,
    ) -> impl Iterator<Item = (Interval, &mut Interval)> {
        let bounds = self.formulas.evaluate(&|variable| match variable {
            Variable::Parameter(index) => parameters[index].into(),
            Variable::Coordinate(column) => place[column],
            _ => span,
        });
        bounds.zip(&mut self.start)
    }
}

pub(super) struct Forcing {
    switches: Parts,
    smooth: Parts,
    /// For each place, the bounds of every coordinate. There are none if nothing depends on time.
    places: Vec<Vec<Interval>>,
    /// How far each smooth part may move in a step.
    allowed: Vec<f64>,
    /// The bend allowed, as a share of that.
    bend: f64,
    run: f64,
}

impl Forcing {
    pub fn new(problem: &mut Problem, tolerance: f64, run: f64) -> Self {
        let formulas: Vec<_> = problem.model.formulas().into_iter().map(|(_, expr)| expr).collect();
        let (graph, columns) = (&mut problem.model.graph, problem.grid.coordinates());
        let mut parts = graph.parts(&formulas);
        parts.retain(|&part| graph.depends(part).time);
        let mut switches: Vec<_> =
            parts.iter().filter_map(|&part| graph.jump(part).or(graph.corner(part))).collect();
        parts.retain(|&part| graph.is_nonlinear_in_time(part));
        for list in [&mut switches, &mut parts] {
            list.retain(|&part| {
                graph.depends(part).time && !graph.depends(part).state && !graph.depends(part).modes
            });
        }

        let whole =
            |column: &Vec<f64>| column.iter().fold(column[0].into(), |all, &x| Interval::from(x).hull(all));
        let mut places = vec![columns.iter().map(whole).collect()];
        if switches.iter().chain(&parts).any(|&part| graph.depends(part).space) {
            let at = |node: usize| columns.iter().map(|column| column[node].into()).collect();
            places.extend(problem.grid.spread(PLACES).into_iter().map(at));
        } else if switches.is_empty() && parts.is_empty() {
            places.clear();
        }
        let allowed = vec![0.0; parts.len()];
        let [switches, smooth] = [switches, parts].map(|parts| Parts {
            formulas: Pointwise::new(graph, &parts),
            start: vec![Interval::default(); parts.len()],
        });
        Self { switches, smooth, places, allowed, bend: BEND * tolerance / SHARE_OF_RANGE, run }
    }

    /// `end`, or the earlier time at which a step from `time` must end.
    pub fn limit(&mut self, parameters: &[f64], time: f64, mut end: f64) -> f64 {
        // A step that ended on a switch has it just behind this moment.
        let start = time + (1e-9 * (end - time)).max(64.0 * f64::EPSILON * time);
        for place in &self.places {
            end = next_switch(&mut self.switches, parameters, place, start, end);
        }
        let run = libm::floor(start / self.run) * self.run;
        for place in &self.places {
            let ranges = self.smooth.bounds(parameters, place, Interval::between(run, run + self.run));
            for (allowed, (range, _)) in self.allowed.iter_mut().zip(ranges) {
                *allowed = SHARE_OF_RANGE * range.width() + 1e-9 * range.magnitude();
            }
            for _ in 0..MOST_HALVINGS {
                let middle = 0.5 * (time + end);
                if middle <= start
                    || is_resolved(&mut self.smooth, &self.allowed, parameters, place, [start, end])
                        && is_straight(
                            &mut self.smooth,
                            (&self.allowed, self.bend),
                            parameters,
                            place,
                            [start, end],
                        )
                {
                    break;
                }
                end = middle;
            }
        }
        end
    }
}

/// Whether the bounds over a step stay within `allowed` of those at each of its ends.
fn is_resolved(
    parts: &mut Parts,
    allowed: &[f64],
    parameters: &[f64],
    place: &[Interval],
    ends: [f64; 2],
) -> bool {
    parts
        .bounds(parameters, place, Interval::between(ends[0], ends[1]))
        .for_each(|(bound, slot)| *slot = bound);
    ends.into_iter().all(|time| {
        let mut bounds = parts.bounds(parameters, place, time.into()).zip(allowed);
        !bounds.any(|((now, step), &allowed)| (step.high - now.high).max(now.low - step.low) > allowed)
    })
}

/// Whether the middle of a step lies within the share `bend` of `allowed` from the chord between its ends.
fn is_straight(
    parts: &mut Parts,
    (allowed, bend): (&[f64], f64),
    parameters: &[f64],
    place: &[Interval],
    [start, end]: [f64; 2],
) -> bool {
    parts.bounds(parameters, place, start.into()).for_each(|(bound, slot)| *slot = bound);
    parts
        .bounds(parameters, place, end.into())
        .for_each(|(bound, slot)| slot.low = 0.5 * (slot.low + bound.low));
    let mut middles = parts.bounds(parameters, place, (0.5 * (start + end)).into()).zip(allowed);
    !middles.any(|((middle, chord), allowed)| (middle.low - chord.low).abs() > bend * allowed)
}

/// The last moment before the first switch between `start` and `end`, or else `end`.
fn next_switch(parts: &mut Parts, parameters: &[f64], place: &[Interval], start: f64, end: f64) -> f64 {
    parts.bounds(parameters, place, start.into()).for_each(|(bound, slot)| *slot = bound);
    last_unchanged(start, end, |span| {
        parts.bounds(parameters, place, span).all(|(bound, start)| bound == *start)
    })
}
