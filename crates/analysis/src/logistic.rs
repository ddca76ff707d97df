//! The absorbing set of Aliziane and Langlais. If births less deaths are F + sum (b_i - k_i P) u_i, and
//! nobody crosses the boundary, the mean of P obeys P' <= F + b P - k P^2.

use crate::domain::{mean, volume};
use crate::messages::Problem;
use crate::structure::{Probe, largest, least, trial_states};
use crate::{even_times, require};
use epifield_formula::{Expr, TimeDependence, Variable};
use epifield_scenario::format::Value;
use epifield_scenario::{Error, Run};

records! {
    /// The level that the population ends below, from any start.
    #[non_exhaustive]
    PopulationBound {
        /// b, the largest net birth rate.
        births: f64,
        /// k, the smallest crowding coefficient.
        crowding: f64,
        /// F, the largest mean source.
        source: f64,
        /// (b + sqrt(b^2 + 4 k F)) / (2 k), which bounds the mean density.
        density: f64,
        /// The same, as a bound on the sum of the totals.
        total: f64,
    }

    /// One curve of a phase portrait.
    Trajectory {
        times: Vec<f64>,
        /// By compartment, then time.
        totals: Vec<Vec<f64>>,
    }
}

pub(crate) fn bound(run: &Run) -> Option<PopulationBound> {
    let mut probe = Probe::new(run);
    let (graph, densities) =
        (&mut probe.model.graph, (0..run.compartments().count()).map(Variable::Compartment));
    let slopes: Vec<_> = densities.map(|u| graph.derivative(probe.growth, u)).collect();
    let dependence = |formulas: &[Expr]| probe.model.graph.time_dependence(formulas, &probe.model.parameters);
    // The theorem has constant coefficients, and a source whose largest value is known for all time.
    let times = match [dependence(&slopes), dependence(&[probe.growth])] {
        [TimeDependence::Constant, TimeDependence::Constant] => vec![0.0],
        [TimeDependence::Constant, TimeDependence::Periodic(period)] => even_times(period, 400),
        _ => return None,
    };
    let model = &probe.model;
    if !probe.is_shut() || model.compartments.iter().any(|compartment| compartment.noise.is_some()) {
        return None;
    }
    let empty = vec![0.0; model.compartments.len()];
    let source = |time| probe.at(probe.growth, time, &empty);
    let first = source(0.0);
    // b_i and k_i at each node, from the growth of that compartment alone at densities 1 and 2.
    let coefficients = |c: usize| -> Vec<[f64; 2]> {
        let alone = |u| (0..empty.len()).map(|other| if other == c { u } else { 0.0 }).collect::<Vec<_>>();
        let [one, two] = [1.0, 2.0].map(|u| probe.at(probe.growth, 0.0, &alone(u)));
        let fit = |((one, two), source): ((&f64, &f64), &f64)| {
            let k = (one - source) - 0.5 * (two - source);
            [one - source + k, k]
        };
        one.iter().zip(&two).zip(&first).map(fit).collect()
    };
    let coefficients: Vec<_> = (0..empty.len()).map(coefficients).collect();
    let fits = |(trial, u): (usize, Vec<f64>)| {
        let (time, population) = (run.end() * 0.2137 * trial as f64, u.iter().sum::<f64>());
        let source = source(time);
        probe.matches(probe.growth, time, &u, |node| {
            let each =
                coefficients.iter().zip(&u).map(|(at, u)| (at[node][0] - at[node][1] * population) * u);
            source[node] + each.sum::<f64>()
        })
    };
    let all = || coefficients.iter().flatten();
    let (births, crowding) = (largest(all().map(|[b, _]| *b)), least(all().map(|[_, k]| *k)));
    let rounding =
        1e-13 * largest(all().map(|[b, _]| b.abs()).chain(first.iter().map(|source| source.abs())));
    if crowding <= rounding || !trial_states(empty.len()).enumerate().all(fits) {
        return None;
    }
    let source = largest(times.into_iter().map(|time| mean(run, source(time)))).max(0.0);
    let density = (births + (births * births + 4.0 * crowding * source).sqrt()) / (2.0 * crowding);
    density.is_finite().then(|| PopulationBound {
        births,
        crowding,
        source,
        density,
        total: density * volume(run),
    })
}

/// Each compartment's total at `times`.
fn record(run: &mut Run, times: &[f64]) -> Result<Vec<Vec<f64>>, Error> {
    let mut series = vec![vec![]; run.compartments().count()];
    for &time in times {
        run.advance_to(time)?;
        series.iter_mut().zip(run.totals()).for_each(|(series, total)| series.push(total));
    }
    Ok(series)
}

pub(crate) fn trajectory(run: &Run, factors: &[f64]) -> Result<Trajectory, Error> {
    let mut scenario = run.scenario().clone();
    let compartments = &mut scenario.document.compartments;
    let usable =
        factors.len() == compartments.len() && factors.iter().all(|factor| (0.0..1e30).contains(factor));
    require(usable, "factors", Problem::Factors)?;
    for (compartment, factor) in compartments.iter_mut().zip(factors) {
        if let Some(initial) = &mut compartment.initial {
            *initial = Value::Formula(format!("{factor}*({})", initial.text()));
        }
    }
    let times = even_times(run.end(), 400);
    Ok(Trajectory { totals: record(&mut run.sibling(&scenario)?, &times)?, times })
}
