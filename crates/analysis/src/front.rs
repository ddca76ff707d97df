//! The speed of an invasion front, predicted and measured.

use crate::domain::{bounds, densities};
use crate::epidemic::{Finding, ask, carriers, explain};
use epifield_scenario::{Error, Run};
use epifield_solver::analysis::Obstacle;

/// The front is where the infected first pass this share of their initial peak.
const LEVEL: f64 = 0.01;
/// The most nodes of the first outbreak that distances are taken from.
const MAX_SOURCES: usize = 400;

messages! {
    /// The speed that linear theory gives, along x.
    PredictedFront {
        /// On the median ground.
        speed: f64,
        /// On the worst and the best ground, of a sample.
        range: [f64; 2],
        /// Whether the middle half of the ground gives the same speed to 1%. If not, show the range.
        uniform: bool,
    }

    /// The speed in a run.
    MeasuredFront {
        speed: f64,
        /// The times between which it was fitted.
        window: [f64; 2],
    }
}

pub(crate) fn predict(run: &Run) -> Finding<PredictedFront> {
    ask(run, |epidemic| {
        let speeds = epidemic.local_speeds(&epidemic.disease_free()?.fields)?;
        let [low, first, speed, third, high] =
            [0, 1, 2, 3, 4].map(|quarter| speeds[quarter * (speeds.len() - 1) / 4]);
        Ok(match high > 0.0 {
            true => Finding::found(PredictedFront {
                speed,
                range: [low, high],
                uniform: third - first <= 0.01 * speed,
            }),
            false => Finding::none("No front forms: a trace of infection doesn't both grow and move."),
        })
    })
}

/// When each node's infected first pass the level.
fn arrivals(run: &mut Run, carriers: &[usize]) -> Result<Vec<Option<f64>>, Error> {
    let infected = |run: &Run| -> Vec<f64> {
        let fields = densities(run);
        (0..fields[0].len()).map(|node| carriers.iter().map(|&c| fields[c][node]).sum()).collect()
    };
    let mut before = infected(run);
    let level = LEVEL * before.iter().copied().fold(0.0, f64::max);
    let mut arrivals: Vec<_> = before.iter().map(|&u| (u > level).then_some(0.0)).collect();
    while run.time() < run.end() && arrivals.contains(&None) {
        let start = run.time();
        run.advance_toward(run.end())?;
        let after = infected(run);
        for ((arrival, old), &new) in arrivals.iter_mut().zip(&before).zip(&after) {
            if arrival.is_none() && new > level {
                *arrival = Some(start + (run.time() - start) * (level - old) / (new - old));
            }
        }
        before = after;
    }
    Ok(arrivals)
}

/// Fits distance from the first outbreak against time of arrival, over the later half of the invasion.
pub(crate) fn measure(run: &Run) -> Result<Finding<MeasuredFront>, Error> {
    let carriers = carriers(run);
    if carriers.is_empty() {
        return Ok(Finding::none(explain(run, Obstacle::Unmarked)));
    }
    let arrivals = arrivals(&mut run.sibling(run.scenario())?, &carriers)?;
    let sources: Vec<usize> = (0..arrivals.len()).filter(|&node| arrivals[node] == Some(0.0)).collect();
    if sources.is_empty() {
        return Ok(Finding::none(
            "Nobody is infected at the start, so there is no outbreak to measure from.",
        ));
    }
    let (bounds, coordinates) = (bounds(run), run.simulation().grid().coordinates());
    let distance = |node: usize| {
        let squared = |&source: &usize| -> f64 {
            let along = |(&([low, high], joined), x): (&([f64; 2], bool), &Vec<f64>)| {
                let gap = (x[node] - x[source]).abs();
                if joined { gap.min(high - low - gap) } else { gap }
            };
            bounds.iter().zip(coordinates).map(along).map(|gap| gap * gap).sum()
        };
        sources
            .iter()
            .step_by(sources.len().div_ceil(MAX_SOURCES))
            .map(squared)
            .fold(f64::MAX, f64::min)
            .sqrt()
    };
    let last = arrivals.iter().flatten().copied().fold(0.0, f64::max);
    // A front speeds up as it meets a shut boundary, so the last tenth is left out.
    let window = [0.5 * last, 0.9 * last];
    let within = |(node, time): (usize, &Option<f64>)| {
        time.filter(|&time| window[0] < time && time <= window[1]).map(|time| [time, distance(node)])
    };
    let points: Vec<[f64; 2]> = arrivals.iter().enumerate().filter_map(within).collect();
    let [time, place] =
        [0, 1].map(|k| points.iter().map(|point| point[k]).sum::<f64>() / points.len() as f64);
    let moment = |k: usize, centre: f64| {
        points.iter().map(|point| (point[0] - time) * (point[k] - centre)).sum::<f64>()
    };
    let speed = moment(1, place) / moment(0, time);
    Ok(match points.len() >= 8 && speed.is_finite() && speed > 0.0 {
        true => Finding::found(MeasuredFront { speed, window }),
        false => Finding::none("The infection reaches too little new ground to measure a front."),
    })
}
