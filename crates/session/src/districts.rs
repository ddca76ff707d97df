//! Each district's outbreak so far: when it arrived, how high it went, and how many it made ill.

use crate::content::Readouts;
use epifield_scenario::Run;
use serde::Serialize;

/// An outbreak has arrived in a country's district with one person, and in any other with this share of it.
const ARRIVAL_SHARE: f64 = 1e-4;

messages! {
    /// A district's run up to now.
    #[derive(Serialize)]
    #[serde(rename_all = "camelCase")]
    pub struct DistrictFigures {
        /// At the start.
        pub people: f64,
        pub arrival: Option<f64>,
        /// The featured compartment's highest total, and the same for each 100,000 of `people`.
        pub peak: f64,
        pub peak_rate: Option<f64>,
        pub peak_time: f64,
        /// Infections over `people`, if the model marks an infection.
        pub share_ill: Option<f64>,
    }
}

#[derive(Clone)]
struct Sample {
    time: f64,
    /// So far, in the whole domain.
    infections: f64,
    /// By district: the featured compartment's total, and infections a unit of time.
    featured: Vec<f64>,
    incidence: Vec<f64>,
}

#[derive(Default)]
pub(crate) struct DistrictHistory {
    featured: usize,
    people: Vec<f64>,
    /// It is empty without several districts, or if the past is unknown.
    samples: Vec<Sample>,
    readouts: Readouts,
}

impl Clone for DistrictHistory {
    fn clone(&self) -> Self {
        let (people, samples) = (self.people.clone(), self.samples.clone());
        Self { featured: self.featured, people, samples, readouts: Readouts::default() }
    }
}

impl DistrictHistory {
    /// For a run that is at its start.
    pub fn new(run: &Run, featured: usize) -> Self {
        let people: Vec<f64> = run.district_totals().iter().map(|totals| totals.iter().sum()).collect();
        let mut history = Self { featured, people, ..Self::default() };
        if history.people.len() > 1 {
            history.samples = vec![history.sample(run)];
        }
        history
    }

    fn sample(&mut self, run: &Run) -> Sample {
        let (fields, mut incidence) = (run.simulation().fields(), vec![0.0; self.people.len()]);
        for flow in run.scenario().document.flows.iter().filter(|flow| flow.infection) {
            let rates = run.district_integrals(&self.readouts.evaluate(run, &flow.rate, &fields));
            incidence.iter_mut().zip(rates).for_each(|(sum, rate)| *sum += rate.max(0.0));
        }
        let featured = run.district_integrals(&fields[self.featured]);
        Sample { time: run.time(), infections: run.ledger().infections, featured, incidence }
    }

    pub fn record(&mut self, run: &Run) {
        if self.samples.last().is_some_and(|last| last.time < run.time()) {
            let sample = self.sample(run);
            self.samples.push(sample);
        }
    }

    /// Forgets the samples after `time`.
    pub fn truncate(&mut self, time: f64) {
        self.samples.retain(|sample| sample.time <= time);
        self.readouts = Readouts::default();
    }

    /// Up to `run`'s present. It is empty if the past is unknown.
    pub fn figures(&mut self, run: &Run) -> Vec<DistrictFigures> {
        if self.samples.is_empty() {
            return vec![];
        }
        let now = self.sample(run);
        let past: Vec<&Sample> = self.samples.iter().filter(|s| s.time < now.time).chain([&now]).collect();
        // The ledger knows the infections between two samples exactly. The trapezium rule shares them out.
        let mut ill = vec![0.0; self.people.len()];
        for pair in past.windows(2) {
            let rates =
                pair[0].incidence.iter().zip(&pair[1].incidence).map(|(before, after)| before + after);
            let (sum, new) = (rates.clone().sum::<f64>(), pair[1].infections - pair[0].infections);
            let weights =
                rates.zip(&self.people).map(|(rate, &people)| if sum > 0.0 { rate } else { people });
            let sum: f64 = weights.clone().sum();
            ill.iter_mut().zip(weights).for_each(|(ill, weight)| *ill += new * weight / sum);
        }
        let is_marked = run.scenario().document.flows.iter().any(|flow| flow.infection);
        let figures = |(d, &people): (usize, &f64)| {
            let level = if run.towns().is_some() { 1.0 } else { ARRIVAL_SHARE * people };
            let arrival = past.iter().position(|sample| sample.featured[d] > level).map(|k| {
                let (before, after) = (past[k.saturating_sub(1)], past[k]);
                let share = (level - before.featured[d]) / (after.featured[d] - before.featured[d]);
                if k == 0 { after.time } else { before.time + share * (after.time - before.time) }
            });
            let top =
                past.iter().fold(past[0], |top, s| if s.featured[d] > top.featured[d] { s } else { top });
            let of_people = |count: f64| Some(count / people).filter(|share| share.is_finite());
            DistrictFigures {
                people,
                arrival,
                peak: top.featured[d],
                peak_rate: of_people(1e5 * top.featured[d]),
                peak_time: top.time,
                share_ill: of_people(ill[d]).filter(|_| is_marked),
            }
        };
        self.people.iter().enumerate().map(figures).collect()
    }
}
