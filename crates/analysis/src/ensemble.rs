//! Many runs of one noisy scenario, and their statistics.

use crate::exact_sum::ExactSum;
use crate::extinction::Course;
use crate::messages::Problem;
use crate::require;
use epifield_scenario::{Error, Run};
use std::collections::BTreeMap;

records! {
    /// One run. It depends only on the scenario, its seed and the index.
    #[derive(serde::Deserialize)]
    #[non_exhaustive]
    Member {
        index: u32,
        /// The seed with which the scenario gives this run.
        #[cfg_attr(feature = "typescript", ts(type = "number"))]
        seed: u64,
        /// By compartment and then `exited`, then time.
        totals: Vec<Vec<f64>>,
        /// By compartment, at the last time.
        fields: Vec<Vec<f64>>,
        /// Unless no flow is marked as an infection.
        died_out: Option<bool>,
    }

    /// The statistics of one total, at each time.
    #[non_exhaustive]
    Band {
        mean: Vec<f64>,
        q05: Vec<f64>,
        q25: Vec<f64>,
        q50: Vec<f64>,
        q75: Vec<f64>,
        q95: Vec<f64>,
    }

    /// The runs in which the infection died out.
    #[non_exhaustive]
    DiedOut {
        count: u32,
        share: f64,
        /// Wilson's 95% interval for the share.
        interval: [f64; 2],
    }

    /// The statistics of the members so far.
    #[non_exhaustive]
    EnsembleSummary {
        runs: u32,
        /// By compartment, and then `exited`.
        bands: Vec<Band>,
        /// By compartment, each node's mean and standard deviation at the last time.
        mean: Vec<Vec<f64>>,
        spread: Vec<Vec<f64>>,
        died_out: Option<DiedOut>,
    }
}

/// SplitMix64's output for this position, cut to the 53 bits that JavaScript's numbers hold.
fn member_seed(seed: u64, index: u32) -> u64 {
    let mix = |z: u64| {
        let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    };
    mix(mix(seed).wrapping_add((u64::from(index) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15))) >> 11
}

impl Member {
    /// Runs member `index` of `run`'s scenario, as far as the last of `times`.
    pub fn run(run: &Run, index: u32, times: &[f64]) -> Result<Self, Error> {
        let ordered = times.first().is_some_and(|&first| first >= 0.0) && times.is_sorted();
        require(ordered, "times", Problem::Times)?;
        let mut scenario = run.scenario().clone();
        let seed = member_seed(scenario.document.seed, index);
        scenario.set_seed(seed);
        let mut run = run.sibling(&scenario)?;
        let (mut totals, mut course) = (vec![vec![]; run.compartments().count() + 1], Course::new(&run));
        for &time in times {
            while run.time() < time {
                run.advance_toward(time)?;
                course.iter_mut().for_each(|course| course.note(&run));
            }
            let now = run.totals().into_iter().chain([run.exited()]);
            totals.iter_mut().zip(now).for_each(|(series, total)| series.push(total));
        }
        let died_out = course.map(|course| course.died_out(&run));
        Ok(Self { index, seed, totals, fields: run.fields(), died_out })
    }
}

/// Gathers members in any order or groups, with the same result to the bit. It keeps each one's
/// totals, for the quantiles, but only sums of their fields.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Ensemble {
    members: BTreeMap<u32, (Vec<Vec<f64>>, Option<bool>)>,
    /// By compartment and node, the sums of u and of its square.
    sums: Vec<Vec<[ExactSum; 2]>>,
}

fn same_shape<A, B>(a: &[Vec<A>], b: &[Vec<B>]) -> bool {
    a.iter().map(Vec::len).eq(b.iter().map(Vec::len))
}

/// Interpolates between order statistics, as NumPy and R do by default.
fn quantile(sorted: &[f64], share: f64) -> f64 {
    let position = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[position as usize], sorted[position.ceil() as usize]);
    below + position.fract() * (above - below)
}

fn wilson(count: usize, runs: usize) -> DiedOut {
    const Z: f64 = 1.959_963_984_540_054;
    let (k, n) = (count as f64, runs as f64);
    let reach = Z * (k * (n - k) / n + 0.25 * Z * Z).sqrt();
    let [low, high] = [-reach, reach].map(|reach| (k + 0.5 * Z * Z + reach) / (n + Z * Z));
    DiedOut { count: count as u32, share: k / n, interval: [low.clamp(0.0, k / n), high.clamp(k / n, 1.0)] }
}

impl Ensemble {
    /// The most members.
    pub const MAX_RUNS: u32 = 1_000_000;

    /// Takes in one member.
    pub fn add(&mut self, member: Member) -> Result<(), Error> {
        let sums = |&u: &f64| {
            let mut sums = [ExactSum::ZERO; 2];
            sums.iter_mut().zip([u, u * u]).for_each(|(sum, term)| sum.add(term));
            sums
        };
        self.merge(Self {
            members: [(member.index, (member.totals, member.died_out))].into(),
            sums: member.fields.iter().map(|field| field.iter().map(sums).collect()).collect(),
        })
    }

    /// Takes in other members of the same ensemble.
    pub fn merge(&mut self, other: Self) -> Result<(), Error> {
        let Some((first, _)) = self.members.values().chain(other.members.values()).next() else {
            return Ok(());
        };
        let sums = if self.members.is_empty() { &other.sums } else { &self.sums };
        for (index, (totals, _)) in &other.members {
            let place = Problem::Member { index: *index }.to_string();
            require(*index < Self::MAX_RUNS, &place, Problem::TooManyMembers { limit: Self::MAX_RUNS })?;
            require(!self.members.contains_key(index), &place, Problem::RepeatedMember)?;
            let fits = same_shape(first, totals) && same_shape(sums, &other.sums);
            require(fits, &place, Problem::MisshapenMember)?;
        }
        if self.members.is_empty() {
            self.sums = other.sums;
        } else {
            let theirs = other.sums.iter().flatten().flatten();
            self.sums
                .iter_mut()
                .flatten()
                .flatten()
                .zip(theirs)
                .for_each(|(ours, theirs)| ours.merge(theirs));
        }
        self.members.extend(other.members);
        Ok(())
    }

    /// Whether it has the shape of members of `run`, with totals at so many `times`.
    pub fn fits(&self, run: &Run, times: usize) -> bool {
        let blank = vec![vec![(); times]; run.compartments().count() + 1];
        same_shape(&self.sums, &run.fields())
            && self.members.values().all(|(totals, _)| same_shape(totals, &blank))
    }

    /// The members' indices, in order.
    pub fn indices(&self) -> impl Iterator<Item = u32> {
        self.members.keys().copied()
    }

    fn band(&self, total: usize, times: usize) -> Band {
        let mut columns: [Vec<f64>; 6] = Default::default();
        for time in 0..times {
            let mut values: Vec<f64> = self.members.values().map(|(totals, _)| totals[total][time]).collect();
            values.sort_by(f64::total_cmp);
            let mut sum = ExactSum::ZERO;
            values.iter().for_each(|&value| sum.add(value));
            let quantiles = [0.05, 0.25, 0.5, 0.75, 0.95].map(|share| quantile(&values, share));
            let row = [sum.mean(values.len())].into_iter().chain(quantiles);
            columns.iter_mut().zip(row).for_each(|(column, value)| column.push(value));
        }
        let [mean, q05, q25, q50, q75, q95] = columns;
        Band { mean, q05, q25, q50, q75, q95 }
    }

    /// The statistics, once there is a member.
    pub fn summary(&self) -> Option<EnsembleSummary> {
        let ((first, _), runs) = (self.members.values().next()?, self.members.len());
        let map = |statistic: &dyn Fn(f64, f64) -> f64| {
            let at_node = |[sum, squares]: &[ExactSum; 2]| statistic(sum.mean(runs), squares.mean(runs));
            self.sums.iter().map(|field| field.iter().map(at_node).collect()).collect()
        };
        let spread = |mean: f64, square: f64| match square - mean * mean {
            // What is left below this is the rounding of the squares.
            variance if runs > 1 && variance > 8.0 * f64::EPSILON * square => {
                variance.sqrt() * (runs as f64 / (runs - 1) as f64).sqrt()
            }
            _ => 0.0,
        };
        let deaths: Option<usize> = self.members.values().map(|(_, died)| died.map(usize::from)).sum();
        Some(EnsembleSummary {
            runs: runs as u32,
            bands: first.iter().enumerate().map(|(total, series)| self.band(total, series.len())).collect(),
            mean: map(&|mean, _| mean),
            spread: map(&spread),
            died_out: deaths.map(|count| wilson(count, runs)),
        })
    }
}
