//! The strength of a run's noise.

use crate::domain::{bounds, mean};
use crate::formulas::{evaluate, is_flat};
use epifield_formula::{Expr, Variable};
use epifield_scenario::Run;
use epifield_solver::Noise;
use std::f64::consts::PI;

/// The mean over the domain of the sum of a_k e_k^2.
fn modal_variance(run: &Run, counts: &[usize], variance: Expr) -> f64 {
    let (model, coordinates) = (run.simulation().model(), run.simulation().grid().coordinates());
    let squares = |(axis, ([low, high], _)): (usize, ([f64; 2], bool))| -> Vec<Vec<f64>> {
        let square = |k: usize, x: f64| match k {
            0 => 1.0 / (high - low),
            _ => (1.0 + libm::cos(2.0 * PI * k as f64 * (x - low) / (high - low))) / (high - low),
        };
        (0..counts[axis]).map(|k| coordinates[axis].iter().map(|&x| square(k, x)).collect()).collect()
    };
    let squares: Vec<_> = bounds(run).into_iter().enumerate().map(squares).collect();
    let term = |mode: usize| {
        let number = |axis: usize| {
            counts.get(axis).map_or(0, |count| mode / counts[..axis].iter().product::<usize>() % count)
        };
        let strength = model.graph.evaluate(variance, |variable| match variable {
            Variable::Parameter(index) => model.parameters[index],
            Variable::Mode(axis) => number(axis) as f64,
            _ => 0.0,
        });
        let factors: Vec<&[f64]> =
            squares.iter().enumerate().map(|(axis, table)| &table[number(axis)][..]).collect();
        strength
            * mean(run, (0..factors[0].len()).map(|node| factors.iter().map(|factor| factor[node]).product()))
    };
    (0..counts.iter().product()).map(term).sum()
}

/// The mean variance rate of a compartment's noise, and whether the noise is the same everywhere.
pub(crate) fn variance_rate(run: &Run, c: usize) -> (f64, bool) {
    let (model, grid) = (run.simulation().model(), run.simulation().grid());
    match &model.compartments[c].noise {
        None => (0.0, true),
        Some(Noise::Uniform { sigma }) => {
            let sigma = evaluate(model, grid, &[*sigma], run.time(), &[]).remove(0);
            (mean(run, sigma.iter().map(|sigma| sigma * sigma)), is_flat(&sigma))
        }
        Some(Noise::Modes { counts, variance }) => {
            let variance = modal_variance(run, counts, *variance);
            (variance, variance == 0.0 || counts.iter().all(|&count| count == 1))
        }
    }
}

/// Whether any compartment has noise that no slider has set to 0.
pub(crate) fn is_noisy(run: &Run) -> bool {
    (0..run.compartments().count()).any(|c| variance_rate(run, c).0 != 0.0)
}
