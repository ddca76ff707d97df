//! Each district's outbreak so far: when it arrived, how high it went, and how many it made ill.

use crate::observed::{Counted, Modelled};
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
    /// By district: the featured compartment's total, infections a unit of time, and infections so far.
    featured: Vec<f64>,
    incidence: Vec<f64>,
    ill: Vec<f64>,
    /// The totals that [`DistrictHistory::observed`] lists.
    observed: Vec<f64>,
}

#[derive(Clone, Default)]
pub(crate) struct DistrictHistory {
    featured: usize,
    people: Vec<f64>,
    /// Each district and compartment that an observed series counts.
    observed: Vec<(usize, usize)>,
    /// It is empty without districts, or if the past is unknown.
    samples: Vec<Sample>,
}

impl DistrictHistory {
    /// For a run that is at its start.
    pub fn new(run: &Run, featured: usize) -> Self {
        let people: Vec<f64> = run.district_totals().iter().map(|totals| totals.iter().sum()).collect();
        let counted = |index| match Counted::of(run, index, featured) {
            Counted::Compartment(c) => Some((run.observed_district(index)?, c)),
            _ => None,
        };
        let observed = (0..run.scenario().document.observed.len()).filter_map(counted).collect();
        let mut history = Self { featured, people, observed, samples: vec![] };
        if !history.people.is_empty() {
            history.samples = vec![history.sample(run, None)];
        }
        history
    }

    fn sample(&self, run: &Run, before: Option<&Sample>) -> Sample {
        let mut totals = run.district_totals();
        let (infections, incidence) =
            (run.ledger().infections, run.district_integrals(&run.infection_rates()));
        // The ledger knows the infections between two samples exactly. The trapezium rule shares them out.
        let ill = before.map_or(vec![0.0; incidence.len()], |before| {
            let rates: Vec<f64> =
                before.incidence.iter().zip(&incidence).map(|(a, b)| (a + b).max(0.0)).collect();
            let weights = if rates.iter().any(|&rate| rate > 0.0) { &rates } else { &self.people };
            let each = (infections - before.infections) / weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            before.ill.iter().zip(weights).map(|(ill, weight)| ill + each * weight).collect()
        });
        let observed = self.observed.iter().map(|&(district, c)| totals[district][c]).collect();
        let featured = totals.drain(..).map(|totals| totals[self.featured]).collect();
        Sample { time: run.time(), infections, featured, incidence, ill, observed }
    }

    pub fn record(&mut self, run: &Run) {
        if let Some(last) = self.samples.last().filter(|last| last.time < run.time()) {
            self.samples.push(self.sample(run, Some(last)));
        }
    }

    /// Forgets the samples after `time`.
    pub fn truncate(&mut self, time: f64) {
        self.samples.retain(|sample| sample.time <= time);
    }

    /// The samples before `run`'s present, and one of that.
    fn until(&self, run: &Run) -> Option<(&[Sample], Sample)> {
        let past = &self.samples[..self.samples.partition_point(|sample| sample.time < run.time())];
        (!self.samples.is_empty()).then(|| (past, self.sample(run, past.last())))
    }

    /// What an observed series counts in a district, and the district's infections a unit of time.
    pub fn curve(&self, run: &Run, district: usize, counted: Counted) -> (Modelled, Vec<f64>) {
        let Some((past, now)) = self.until(run).filter(|_| counted != Counted::Exited) else {
            return Default::default();
        };
        let column =
            self.observed.iter().position(|&(d, c)| d == district && Counted::Compartment(c) == counted);
        let samples = || past.iter().chain([&now]);
        let value =
            |sample: &Sample| (sample.time, column.map_or(sample.ill[district], |k| sample.observed[k]));
        let (times, values) = samples().map(value).unzip();
        (Modelled { times, values }, samples().map(|sample| sample.incidence[district]).collect())
    }

    /// Up to `run`'s present. It is empty if the past is unknown.
    pub fn figures(&self, run: &Run) -> Vec<DistrictFigures> {
        let Some((past, now)) = self.until(run) else { return vec![] };
        let past: Vec<&Sample> = past.iter().chain([&now]).collect();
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
                share_ill: of_people(now.ill[d]).filter(|_| is_marked),
            }
        };
        self.people.iter().enumerate().map(figures).collect()
    }
}
