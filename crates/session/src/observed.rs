//! What the model gives for an observed series, to draw beside it.

use crate::history::{History, Series};
use epifield_scenario::Run;
use serde::Serialize;

messages! {
    /// Values over time.
    #[derive(Default, Serialize)]
    pub struct Modelled {
        pub times: Vec<f64>,
        pub values: Vec<f64>,
    }
}

/// What an observed series counts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Counted {
    Compartment(usize),
    Exited,
    Infections,
}

impl Counted {
    /// A compartment's own name wins. Without any name, it is the `featured` one.
    pub fn of(run: &Run, index: usize, featured: usize) -> Self {
        let name = run.scenario().document.observed[index].of.as_deref();
        match (run.compartments().position(|own| Some(own) == name), name) {
            (None, Some("exited")) => Self::Exited,
            (None, Some("infections")) => Self::Infections,
            (c, _) => Self::Compartment(c.unwrap_or(featured)),
        }
    }
}

/// A running total at `time`, by the cubic that has its values and its `rates` at the samples on either side.
fn interpolate(Modelled { times, values }: &Modelled, rates: &[f64], time: f64) -> f64 {
    let after = times.partition_point(|&sample| sample < time).min(times.len() - 1);
    let Some(before) = after.checked_sub(1) else { return values[0] };
    let (length, rise) = (times[after] - times[before], values[after] - values[before]);
    let share = (time - times[before]) / length;
    let bend = (1.0 - share) * (length * rates[before] - rise) - share * (length * rates[after] - rise);
    values[before] + share * (rise + (1.0 - share) * bend)
}

/// Up to `run`'s present. It is empty if the model has no such number, as for those who left one district.
pub(crate) fn modelled(run: &Run, history: &History, index: usize) -> Option<Modelled> {
    let written = run.scenario().document.observed.get(index)?;
    let counted = Counted::of(run, index, history.featured);
    let (curve, rates) = match run.observed_district(index) {
        Some(district) => history.districts.curve(run, district, counted),
        None => {
            let mut series = history.series.until(run.time());
            if series.times.last() != Some(&run.time()) {
                series.push(run);
            }
            let Series { times, mut totals, exited, infections, incidence } = series;
            let values = match counted {
                Counted::Compartment(c) => totals.swap_remove(c),
                Counted::Exited => exited,
                Counted::Infections => infections,
            };
            (Modelled { times, values }, incidence)
        }
    };
    if counted != Counted::Infections || written.cumulative || curve.times.is_empty() {
        return Some(curve);
    }
    let epifield_scenario::format::Either::Full(rows) = &written.counts else { return None };
    let reached = rows.windows(2).filter(|pair| pair[0][0] >= 0.0 && pair[1][0] <= run.time());
    let since =
        |pair: &[[f64; 2]]| interpolate(&curve, &rates, pair[1][0]) - interpolate(&curve, &rates, pair[0][0]);
    let (times, values) = reached.map(|pair| (pair[1][0], since(pair))).unzip();
    Some(Modelled { times, values })
}
