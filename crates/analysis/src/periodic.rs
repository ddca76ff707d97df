//! Finds the period of a model's forcing, and measures how the solution approaches one with that period.

use crate::domain::{densities, mean};
use crate::formulas::{equations, time_dependence};
use crate::messages::Reason;
use epifield_formula::{TimeDependence, Variable};
use epifield_scenario::{Error, Run};

/// The most periods that are compared.
const MAX_PERIODS: f64 = 10_000.0;

records! {
    /// The approach to a periodic solution.
    Periods {
        period: f64,
        /// The end of each whole period.
        times: Vec<f64>,
        /// The root mean square, over the domain, of the state then less the state a period earlier.
        distances: Vec<f64>,
    }
}

/// 2 pi / (2 pi / 365) should read 365.
pub(crate) fn rounded(period: f64) -> f64 {
    format!("{period:.13e}").parse().unwrap_or(period)
}

/// The period of the model's equations, if it fits twice into the run.
pub(crate) fn period(run: &Run) -> Option<f64> {
    let model = run.simulation().model();
    let TimeDependence::Periodic(period) = time_dependence(model) else { return None };
    // A formula such as sin(t)^2 repeats twice in the period of its parts.
    let value = |formula, time: f64| {
        model.graph.evaluate(formula, |variable| match variable {
            Variable::Parameter(index) => model.parameters[index],
            Variable::Time => time * period,
            Variable::Coordinate(k) => {
                run.simulation().grid().coordinates()[k][run.simulation().grid().mass().len() / 3]
            }
            _ => 0.37,
        })
    };
    let repeats_twice = |formula| {
        let pairs: Vec<_> = (0..64)
            .map(|k| [0.003, 0.503].map(|start| value(formula, start + f64::from(k) / 128.0)))
            .collect();
        pairs.iter().any(|pair| pair[0] != pairs[0][0])
            && pairs.iter().all(|[a, b]| (a - b).abs() <= 1e-9 * a.abs())
    };
    let is_halved =
        equations(model).into_iter().filter(|&formula| model.graph.depends(formula).time).all(repeats_twice);
    Some(rounded(if is_halved { 0.5 * period } else { period })).filter(|period| 2.0 * period <= run.end())
}

pub(crate) fn distances(run: &Run) -> Result<Result<Periods, Reason>, Error> {
    let Some(period) = period(run) else { return Ok(Err(Reason::NoPeriod)) };
    let mut run = run.sibling(run.scenario())?;
    let times: Vec<f64> =
        (1..=(run.end() / period + 1e-9).min(MAX_PERIODS) as u32).map(|k| f64::from(k) * period).collect();
    let (mut before, mut distances) = (densities(&run), vec![]);
    for &time in &times {
        run.advance_to(time)?;
        let after = densities(&run);
        let squared =
            |(a, b): (&Vec<f64>, &Vec<f64>)| mean(&run, a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)));
        distances.push(after.iter().zip(&before).map(squared).sum::<f64>().sqrt());
        before = after;
    }
    Ok(Ok(Periods { period, times, distances }))
}
