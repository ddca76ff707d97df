//! The rest of the epidemic, quickly: on fewer nodes, with a loose tolerance, in a worker of its own.

use crate::history::{Series, Summary, sample_time, starting_population};
use crate::layout::geometry;
use crate::session::Session;
use epifield_scenario::format::Method;
use epifield_scenario::interactive::{Bookmark, Firing};
use epifield_scenario::{Error, Run, Scenario};
use epifield_solver::{Checkpoint, Ledger};
use serde::{Deserialize, Serialize};

const SAMPLES: usize = 120;
const NODES: usize = 1400;
const TOLERANCE: f64 = 0.05;

messages! {
    /// A value to try as if it had held from the start.
    #[derive(Deserialize)]
    pub struct Preview {
        pub name: String,
        pub value: f64,
    }

    #[derive(Serialize)]
    pub struct Forecast {
        pub series: Series,
        pub nodes: usize,
        /// Of the whole run, past and future, if the forecast got to its end.
        pub summary: Option<Summary>,
    }
}

/// What a forecast starts from.
#[derive(Serialize, Deserialize)]
pub struct Handover {
    scenario: String,
    time: f64,
    events: usize,
    firings: Vec<Firing>,
    /// The run so far, and its population at the start.
    past: (Summary, f64),
    /// The ledger's `flows`, `exited`, `noise` and `edited`.
    ledger: [Vec<f64>; 4],
    /// For each node, its coordinates and then the people in each compartment and in a country's `population`.
    /// It is empty to start from day 0.
    #[serde(skip)]
    pub people: Vec<f64>,
}

impl Session {
    pub fn handover(&self, preview: Option<Preview>) -> Result<Handover, Error> {
        let (run, mut people) = (self.run(), vec![]);
        let mut document = match &preview {
            Some(Preview { name, value }) => self.as_if_from_start(name, *value)?,
            None => run.scenario().document.clone(),
        };
        let mut events = run.happened();
        if preview.is_none() && run.time() > 0.0 {
            let (grid, fields) = (run.simulation().grid(), run.simulation().fields());
            for (node, mass) in grid.mass().iter().enumerate() {
                people.extend(grid.coordinates()[..grid.dimensions()].iter().map(|axis| axis[node]));
                people.extend(fields.iter().map(|field| mass * field[node]));
                people.extend(run.population().map(|density| mass * density[node]));
            }
            // Of a past drag, only the last value matters, unless firings count the events.
            let future = document.events.split_off(events);
            document.events.reverse();
            document.events.dedup_by(|earlier, later| {
                run.firings().is_empty()
                    && later.continues
                    && earlier.set.0.len() == 1
                    && later.set.get(&earlier.set.0[0].0).is_some()
            });
            document.events.reverse();
            events = document.events.len();
            document.events.extend(future);
        }
        if document.compartments.iter().all(|compartment| compartment.noise.is_none()) {
            document.time.step = None;
        }
        (document.method, document.view) =
            (Method { tolerance: Some(TOLERANCE), ..Method::default() }, Default::default());
        let Ledger { flows, exited, noise, edited, .. } = run.simulation().ledger();
        let scenario = Scenario { document }
            .coarsened(if run.simulation().grid().dimensions() == 1 { NODES / 4 } else { NODES })
            .to_json();
        let (firings, past) =
            (run.firings().into(), (self.live.history.summary(run), self.live.history.initial));
        Ok(Handover {
            scenario,
            time: run.time(),
            events,
            firings,
            past,
            ledger: [flows, exited, noise, edited],
            people,
        })
    }
}

/// Keeps the last forecast's run, whose mesh the next can reuse.
#[derive(Default)]
pub struct Forecaster(Option<Run>);

/// Gives each fine node's people to the coarse nodes around it, so that the totals carry over.
fn restrict(run: &Run, people: &[f64]) -> Vec<Vec<f64>> {
    let grid = run.simulation().grid();
    let columns = run.compartments().count() + usize::from(run.population().is_some());
    let (geometry, axes, mass) = (geometry(grid), grid.dimensions(), grid.mass());
    let mut fields = vec![vec![0.0; mass.len()]; columns];
    for (point, amounts) in people.chunks_exact(axes + columns).map(|row| row.split_at(axes)) {
        let mut give = |node: usize, weight: f64| {
            fields
                .iter_mut()
                .zip(amounts)
                .for_each(|(field, amount)| field[node] += weight * amount / mass[node])
        };
        if geometry.weights(point, &mut give).is_none() {
            let distance = |node: usize| {
                grid.coordinates().iter().zip(point).map(|(axis, x)| (axis[node] - x).powi(2)).sum::<f64>()
            };
            give((0..mass.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(0), 1.0);
        }
    }
    if let Some(population) = run.population() {
        let gathered = fields.pop().unwrap_or_default();
        fields.iter_mut().for_each(|field| keep_shares(field, &gathered, population, mass));
    }
    fields
}

/// A coarser mesh has wider towns. So it is each node's share of the people that carries over, and the total.
fn keep_shares(field: &mut [f64], gathered: &[f64], population: &[f64], mass: &[f64]) {
    let total = |field: &[f64]| field.iter().zip(mass).map(|(u, mass)| u * mass).sum::<f64>();
    let before = total(field);
    let mean = before / total(gathered);
    for ((u, &gathered), people) in field.iter_mut().zip(gathered).zip(population) {
        *u = people * if gathered > 0.0 { *u / gathered } else { mean };
    }
    let scale = before / total(field);
    if scale.is_finite() {
        field.iter_mut().for_each(|u| *u *= scale);
    }
}

impl Forecaster {
    /// Runs to the scenario's end, or as far as it gets while `keep_going`.
    pub fn forecast(
        &mut self,
        handover: Handover,
        mut keep_going: impl FnMut() -> bool,
    ) -> Result<Forecast, Error> {
        let scenario = Scenario::parse(&handover.scenario)?;
        let run = self
            .0
            .insert(self.0.as_ref().map_or_else(|| Run::new(&scenario), |last| last.sibling(&scenario))?);
        let past = (!handover.people.is_empty()).then_some(handover.past);
        let population = past.as_ref().map_or_else(|| starting_population(run), |past| past.1);
        if past.is_some() {
            let (blank, [flows, exited, noise, edited]) = (run.bookmark().state, handover.ledger);
            let ledger = Ledger { flows, exited, noise, edited, ..blank.ledger.clone() };
            let state =
                Checkpoint { time: handover.time, fields: restrict(run, &handover.people), ledger, ..blank };
            run.return_to(&Bookmark { state, events: handover.events, firings: handover.firings })?;
        }
        let (start, mut series) = (run.time(), Series::default());
        'samples: for time in (0..)
            .map_while(|index| sample_time(index, SAMPLES, (scenario.document.time.end - start).max(0.0)))
        {
            loop {
                match run.advance_toward(start + time) {
                    Ok(true) => break series.push(run),
                    Ok(false) if keep_going() => {}
                    // The live run will say why, when it gets there.
                    _ => break 'samples,
                }
            }
        }
        let mut summary = series.summary(run, run.describe().featured, population);
        if let Some((past, _)) = past {
            if past.peak_incidence >= summary.peak_incidence {
                (summary.peak_incidence, summary.peak_incidence_time) =
                    (past.peak_incidence, past.peak_incidence_time);
            }
            if past.peak >= summary.peak {
                (summary.peak, summary.peak_time) = (past.peak, past.peak_time);
            }
        }
        let summary = (series.times.len() > SAMPLES).then_some(summary);
        Ok(Forecast { series, nodes: run.simulation().grid().points().count(), summary })
    }
}
