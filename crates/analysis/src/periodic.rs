//! Finds the period of a model's forcing, and watches the solution fall into step with it.

use crate::domain::{densities, mean};
use crate::epidemic::Finding;
use crate::structure::{largest, least};
use epifield_formula::{Inputs, Program};
use epifield_scenario::{Error, Run};
use epifield_solver::analysis::minimise;

const SAMPLES: usize = 2048;
const MAX_NODES: usize = 256;

messages! {
    /// The approach to a periodic solution.
    Periods {
        period: f64,
        /// The end of each whole period.
        times: Vec<f64>,
        /// The root mean square, over the domain, of the state then less the state a period earlier.
        distances: Vec<f64>,
    }
}

/// One number at each time, in which every flow that depends on time has a part.
fn forcing(run: &Run) -> Option<impl FnMut(f64) -> f64> {
    let (model, grid) = (run.simulation().model(), run.simulation().grid());
    let rates: Vec<_> =
        model.flows.iter().map(|flow| flow.rate).filter(|&rate| model.graph.depends(rate).time).collect();
    let stride = grid.mass().len().div_ceil(MAX_NODES) | 1;
    let coordinates: Vec<Vec<f64>> =
        grid.coordinates().iter().map(|column| column.iter().copied().step_by(stride).collect()).collect();
    let compartments = vec![vec![1.0; coordinates[0].len()]; model.compartments.len()];
    let mut program = Program::new(&model.graph, &rates, coordinates[0].len());
    (!rates.is_empty()).then_some(move |time| {
        let (parameters, mut signal) = (&model.parameters[..], 0.0);
        let inputs =
            Inputs { parameters, time, step: 0.0, coordinates: &coordinates, compartments: &compartments };
        program.run(&inputs, |block| {
            // Unequal weights keep one flow or place from cancelling another.
            for f in 0..rates.len() {
                let weighed =
                    block.output(f).iter().zip(block.range()).map(|(rate, node)| rate * (node + 1) as f64);
                signal += ((f + 2) as f64).sqrt() * weighed.sum::<f64>();
            }
        });
        signal
    })
}

/// The shortest shift in time that leaves the flows as they are.
pub(crate) fn period(run: &Run) -> Option<f64> {
    let (mut forcing, dt) = (forcing(run)?, run.end() / SAMPLES as f64);
    // The offset keeps the samples off the round times at which flows jump.
    let time = |k: usize| (k as f64 + 0.381_966) * dt;
    let samples: Vec<f64> = (0..SAMPLES).map(|k| forcing(time(k))).collect();
    let swing = largest(samples.iter().copied()) - least(samples.iter().copied());
    if !swing.is_normal() || swing <= 1e-9 * samples[0].abs() {
        return None;
    }
    let mismatch = |lag: usize| {
        samples.iter().zip(&samples[lag..]).map(|(a, b)| (a - b).abs()).sum::<f64>() / (SAMPLES - lag) as f64
    };
    let mismatches: Vec<f64> = (0..SAMPLES / 2 + 2).map(mismatch).collect();
    // A shift within a sample of the period does no worse than a shift by one sample.
    let dips =
        |&lag: &usize| mismatches[lag] <= least([mismatches[1], mismatches[lag - 1], mismatches[lag + 1]]);
    (4..=SAMPLES / 2).filter(dips).take(4).find_map(|lag| {
        let mut gap = |shift: f64| {
            let points = (0..SAMPLES - lag - 1).step_by(7);
            points.clone().map(|k| (forcing(time(k) + shift) - samples[k]).abs()).sum::<f64>()
                / points.count() as f64
        };
        let shift = minimise([(lag - 1) as f64 * dt, (lag + 1) as f64 * dt], &mut gap);
        // Jumps pin the period only to a sample, so the roundest value that fits is taken.
        let rounded = (0..12).filter_map(|digits| format!("{shift:.digits$e}").parse().ok());
        rounded.filter(|round: &f64| (round - shift).abs() < dt).find(|&round| gap(round) <= 1e-8 * swing)
    })
}

pub(crate) fn distances(run: &Run) -> Result<Finding<Periods>, Error> {
    let Some(period) = period(run) else {
        return Ok(Finding::none("The flows don't repeat in time at least twice during the run."));
    };
    let mut run = run.sibling(run.scenario())?;
    let times: Vec<f64> = (1..=(run.end() / period + 1e-9) as u32).map(|k| f64::from(k) * period).collect();
    let (mut before, mut distances) = (densities(&run), vec![]);
    for &time in &times {
        run.advance_to(time)?;
        let after = densities(&run);
        let squared =
            |(a, b): (&Vec<f64>, &Vec<f64>)| mean(&run, a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)));
        distances.push(after.iter().zip(&before).map(squared).sum::<f64>().sqrt());
        before = after;
    }
    Ok(Finding::found(Periods { period, times, distances }))
}
