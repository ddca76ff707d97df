//! The speed of the front in a run.

use crate::domain::{bounds, densities};
use crate::epidemic::carriers;
use crate::messages::Reason;
use epifield_scenario::{Error, Run};

/// The front is where the infected first pass this share of their initial peak.
const LEVEL: f64 = 0.01;
/// The most nodes of the first outbreak that distances are taken from.
const MAX_SOURCES: usize = 400;
/// The share of the variance of the distances that one speed must explain.
const EXPLAINED: f64 = 0.8;

records! {
    /// The speed in a run.
    MeasuredFront {
        speed: f64,
        /// The times between which it was fitted.
        window: [f64; 2],
    }
}

/// When each node's infected first pass the level.
fn arrivals(run: &mut Run, carriers: &[usize]) -> Result<Vec<Option<f64>>, Error> {
    let infected = |run: &Run| -> Vec<f64> {
        let fields = densities(run);
        (0..fields[0].len()).map(|node| carriers.iter().map(|&c| fields[c][node]).sum()).collect()
    };
    // The first cases may come by an event.
    run.advance_to(0.0)?;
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
pub(crate) fn measure(run: &Run) -> Result<Result<MeasuredFront, Reason>, Error> {
    let carriers = carriers(run);
    if carriers.is_empty() {
        return Ok(Err(Reason::Unmarked));
    }
    let arrivals = arrivals(&mut run.sibling(run.scenario())?, &carriers)?;
    let sources: Vec<usize> = (0..arrivals.len()).filter(|&node| arrivals[node] == Some(0.0)).collect();
    if sources.is_empty() {
        return Ok(Err(Reason::NoOutbreak));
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
    let mean = [0, 1].map(|k| points.iter().map(|point| point[k]).sum::<f64>() / points.len() as f64);
    let moment = |j: usize, k: usize| {
        points.iter().map(|point| (point[j] - mean[j]) * (point[k] - mean[k])).sum::<f64>()
    };
    let speed = moment(0, 1) / moment(0, 0);
    Ok(if points.len() < 8 || !speed.is_finite() || speed <= 0.0 {
        Err(Reason::ShortInvasion)
    } else if speed * moment(0, 1) < EXPLAINED * moment(1, 1) {
        Err(Reason::Irregular)
    } else {
        Ok(MeasuredFront { speed, window })
    })
}
