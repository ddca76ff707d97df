//! What a run has looked like so far: totals for the chart, arrival times, an interval's past.

use crate::districts::DistrictHistory;
use epifield_render::{Geometry, Line};
use epifield_scenario::Run;
use serde::{Deserialize, Serialize};

const SAMPLES: usize = 600;
/// The most columns kept of an interval's past.
const COLUMNS: usize = 513;
/// An outbreak has arrived where it passes this share of the densest population at the start.
const ARRIVAL_SHARE: f64 = 0.01;
/// The same in a country, whose cities dwarf the rest, as a share of each node's own people.
const LOCAL_ARRIVAL_SHARE: f64 = 1e-4;

messages! {
    /// Totals over time.
    #[derive(Default, Serialize)]
    pub struct Series {
        pub times: Vec<f64>,
        /// One column a compartment.
        pub totals: Vec<Vec<f64>>,
        pub exited: Vec<f64>,
        /// The sum of the flows marked `infection`.
        pub infections: Vec<f64>,
        /// The rate of that sum: new cases in a unit of time.
        pub incidence: Vec<f64>,
    }

    /// A run up to some time, in a few numbers.
    #[derive(Serialize, Deserialize)]
    #[serde(rename_all = "camelCase")]
    pub struct Summary {
        pub peak: f64,
        pub peak_time: f64,
        pub peak_incidence: f64,
        pub peak_incidence_time: f64,
        pub infections: f64,
        /// Infections over the population at the start. Reinfections count again.
        pub share_ill: f64,
        pub exited: f64,
    }
}

/// The time of the `index`th sample. They crowd toward the start, where outbreaks are quickest.
pub(crate) fn sample_time(index: usize, count: usize, end: f64) -> Option<f64> {
    (index <= count).then(|| end * (index as f64 / count as f64).powi(2))
}

impl Series {
    pub(crate) fn push(&mut self, run: &Run) {
        let (ledger, flows) = (run.simulation().ledger(), &run.scenario().document.flows);
        self.totals.resize(ledger.present.len(), vec![]);
        self.times.push(run.time());
        self.totals.iter_mut().zip(&ledger.present).for_each(|(column, &total)| column.push(total));
        self.exited.push(run.exited());
        self.incidence.push(run.incidence());
        self.infections.push(
            flows
                .iter()
                .zip(&ledger.flows)
                .filter(|(flow, _)| flow.infection)
                .fold(0.0, |sum, (_, moved)| sum + moved),
        );
    }

    fn truncate(&mut self, length: usize) {
        self.totals
            .iter_mut()
            .chain([&mut self.times, &mut self.exited, &mut self.infections, &mut self.incidence])
            .for_each(|column| column.truncate(length));
    }

    /// The samples up to `time`. Later ones are left from before a rewind.
    pub(crate) fn until(&self, time: f64) -> Self {
        let mut past = self.clone();
        past.truncate(self.times.partition_point(|&sample| sample <= time));
        past
    }

    /// Up to `run`'s present, with the peak that of a compartment.
    pub(crate) fn summary(&self, run: &Run, compartment: usize, population: f64) -> Summary {
        let mut now = Self::default();
        now.push(run);
        let highest = |values: &[f64], now: f64| {
            let past = self.times.iter().zip(values).take_while(|(time, _)| **time < run.time());
            past.fold(
                (run.time(), now),
                |best, (&time, &value)| if value > best.1 { (time, value) } else { best },
            )
        };
        let (peak_time, peak) = highest(&self.totals[compartment], now.totals[compartment][0]);
        let (peak_incidence_time, peak_incidence) = highest(&self.incidence, now.incidence[0]);
        let infections = now.infections[0];
        let share_ill = if population > 0.0 { infections / population } else { 0.0 };
        Summary {
            peak,
            peak_time,
            peak_incidence,
            peak_incidence_time,
            infections,
            share_ill,
            exited: now.exited[0],
        }
    }
}

/// Of a run at its start, before any brush.
pub(crate) fn starting_population(run: &Run) -> f64 {
    let ledger = run.simulation().ledger();
    ledger.present.iter().sum::<f64>() - ledger.edited.iter().sum::<f64>()
}

/// The largest total density.
pub(crate) fn densest(fields: &[Vec<f64>]) -> f64 {
    (0..fields[0].len()).map(|node| fields.iter().map(|field| field[node].abs()).sum()).fold(0.0, f64::max)
}

/// The densities at a point, over time.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Probe {
    pub point: Vec<f64>,
    pub times: Vec<f64>,
    /// One column a compartment.
    pub values: Vec<Vec<f64>>,
}

impl Probe {
    fn push(&mut self, time: f64, fields: &[Vec<f64>], geometry: &Geometry) {
        self.values.resize(fields.len(), vec![]);
        self.times.push(time);
        for (column, field) in self.values.iter_mut().zip(fields) {
            column.push(geometry.value(field, &self.point));
        }
    }

    fn truncate(&mut self, length: usize) {
        self.values.iter_mut().chain([&mut self.times]).for_each(|column| column.truncate(length));
    }

    /// The samples before `time`, and then `fields`, the densities at that time.
    pub(crate) fn until(&self, time: f64, fields: &[Vec<f64>], geometry: &Geometry) -> Self {
        let mut past = self.clone();
        past.truncate(self.times.partition_point(|&sample| sample < time));
        past.push(time, fields, geometry);
        past
    }
}

#[derive(Clone)]
pub(crate) struct History {
    pub series: Series,
    pub probes: Vec<Probe>,
    pub districts: DistrictHistory,
    pub featured: usize,
    /// The population before any brush. The first sample includes what was brushed on day 0.
    pub initial: f64,
    /// The largest total density at the start.
    pub densest: f64,
    /// By node; infinite where the outbreak hasn't been.
    arrival: Vec<f64>,
    /// By node, the density that counts as an arrival.
    levels: Vec<f64>,
    /// The featured field at the last sample. It is empty if later samples have been forgotten.
    pub previous: Vec<f64>,
    /// On an interval: the positions kept, and by compartment a row of values there for each sample.
    pub columns: Line,
    pub rows: Vec<Vec<f64>>,
}

impl History {
    pub fn new(run: &Run, featured: usize, geometry: &Geometry, probes: &[Vec<f64>]) -> Self {
        let fields = run.simulation().fields();
        let mut positions = match geometry {
            Geometry::Grid(lines) if lines.len() == 1 => lines[0].positions.clone(),
            _ => vec![],
        };
        if let (true, &[first, .., last]) = (positions.len() > COLUMNS, &positions[..]) {
            positions =
                (0..COLUMNS).map(|k| first + (last - first) * k as f64 / (COLUMNS - 1) as f64).collect();
        }
        let nodes = 0..fields[0].len();
        let local =
            |node: usize| LOCAL_ARRIVAL_SHARE * fields.iter().map(|field| field[node].abs()).sum::<f64>();
        let levels = match run.towns() {
            Some(_) => nodes.map(local).collect(),
            None => vec![ARRIVAL_SHARE * densest(&fields); nodes.len()],
        };
        let mut history = Self {
            districts: DistrictHistory::new(run, featured),
            levels,
            series: Series::default(),
            probes: probes
                .iter()
                .map(|point| Probe { point: point.clone(), times: vec![], values: vec![] })
                .collect(),
            featured,
            initial: starting_population(run),
            densest: densest(&fields),
            arrival: vec![f64::INFINITY; fields[0].len()],
            previous: vec![],
            columns: Line { count: positions.len(), positions },
            rows: vec![vec![]; fields.len()],
        };
        history.record(run, geometry);
        history
    }

    /// Up to `run`'s present.
    pub fn summary(&self, run: &Run) -> Summary {
        self.series.summary(run, self.featured, self.initial)
    }

    /// When the next sample is due.
    pub fn due(&self, end: f64) -> Option<f64> {
        sample_time(self.series.times.len(), SAMPLES, end)
    }

    pub fn record(&mut self, run: &Run, geometry: &Geometry) {
        let (time, last) = (run.time(), self.series.times.last().copied().unwrap_or(0.0));
        self.series.push(run);
        self.districts.record(run);
        let mut featured = vec![];
        run.simulation().read_field(self.featured, &mut featured);
        for (node, (arrival, &now)) in self.arrival.iter_mut().zip(&featured).enumerate() {
            let level = self.levels[node];
            if now > level && arrival.is_infinite() {
                let share = self.previous.get(node).map_or(1.0, |before| (level - before) / (now - before));
                *arrival = last + share * (time - last);
            }
        }
        self.previous = featured;
        if self.columns.count > 0 || !self.probes.is_empty() {
            let fields = run.simulation().fields();
            self.probes.iter_mut().for_each(|probe| probe.push(time, &fields, geometry));
            for (rows, field) in self.rows.iter_mut().zip(&fields) {
                rows.extend(self.columns.positions.iter().map(|&x| geometry.value(field, &[x])));
            }
        }
    }

    /// When the outbreak reached each node, as far as the samples up to `time` tell, or else NaN.
    pub fn arrivals(&self, time: f64) -> impl Iterator<Item = f64> {
        let sampled = self.series.times.iter().rfind(|&&sample| sample <= time).copied().unwrap_or(0.0);
        self.arrival.iter().map(move |&arrival| if arrival <= sampled { arrival } else { f64::NAN })
    }

    /// Takes over the totals of a checkpoint, at which `run` stands. The rest of its past is unknown.
    pub fn resume(&mut self, run: &Run, series: Series) {
        self.rows.iter_mut().for_each(|rows| rows.resize(series.times.len() * self.columns.count, f64::NAN));
        self.series = series;
        run.simulation().read_field(self.featured, &mut self.previous);
        if run.time() > 0.0 {
            self.districts = DistrictHistory::default();
        }
        for ((arrival, now), level) in self.arrival.iter_mut().zip(&self.previous).zip(&self.levels) {
            if arrival.is_infinite() && now > level {
                *arrival = f64::NAN;
            }
        }
    }

    /// Forgets the samples from `time` on, but for the first.
    pub fn truncate(&mut self, time: f64) {
        let kept = self.series.times.partition_point(|&sample| sample < time).max(1);
        if kept == self.series.times.len() {
            return;
        }
        let last = self.series.times[kept - 1];
        self.series.truncate(kept);
        self.districts.truncate(last);
        for probe in &mut self.probes {
            probe.truncate(probe.times.partition_point(|&sample| sample <= last));
        }
        self.rows.iter_mut().for_each(|rows| rows.truncate(kept * self.columns.count));
        self.arrival
            .iter_mut()
            .filter(|arrival| **arrival > last)
            .for_each(|arrival| *arrival = f64::INFINITY);
        self.previous.clear();
    }
}
