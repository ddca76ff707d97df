//! The speed of a flat front that its leading edge pulls: the least s(k) / k over k > 0, where s(k) is the
//! principal eigenvalue of q k^2 + F - V. For one carrier that is 2 sqrt(q (F - V)).

use crate::carriers::reachable;
use crate::disease_free::Kind;
use crate::epidemic::Epidemic;
use crate::formulas::{is_constant, time_dependence};
use crate::linearise::{Rates, TRACE, add, rules_near_zero};
use crate::messages::Reason;
use crate::structure::{largest, least};
use epifield_formula::TimeDependence;
use epifield_linalg::{extreme_node, max_norm, rightmost_eigenpair};
use epifield_scenario::Run;
use epifield_solver::Condition;
use nalgebra::{DMatrix, DVector};
use std::f64::consts::PI;

/// The nodes at which the speed is worked out, besides those where a rate is at its extremes.
const SAMPLES: usize = 101;
/// The share by which the speed may be off before no number is given.
const MARGIN: f64 = 0.02;

records! {
    /// The speed that linear theory gives, along x.
    #[non_exhaustive]
    PredictedFront {
        /// At the median node.
        speed: f64,
        /// At the slowest and the fastest node.
        range: [f64; 2],
        /// Always true, since no speed is given otherwise.
        uniform: bool,
    }
}

/// Where a function with one dip is least on an interval, by golden sections.
fn minimise([mut low, mut high]: [f64; 2], function: impl Fn(f64) -> f64) -> f64 {
    const SHARE: f64 = 0.381_966_011_250_105;
    let mut best = low + SHARE * (high - low);
    let mut least = function(best);
    for _ in 0..48 {
        let trial = best + SHARE * (if high - best > best - low { high } else { low } - best);
        let value = function(trial);
        let dropped = if value < least { std::mem::replace(&mut best, trial) } else { trial };
        least = least.min(value);
        *(if dropped < best { &mut low } else { &mut high }) = dropped;
    }
    best
}

/// For carriers that all lead to each other.
fn cycle_speed(growth: &DMatrix<f64>, diffusion: &DVector<f64>) -> f64 {
    let (rate, q) = (rightmost_eigenpair(growth).0, diffusion.max());
    // At R0 = 1 the rate is rounding error, whose square root is not small.
    if rate <= 1e-10 * growth.diagonal().amax() || q <= 0.0 {
        return 0.0;
    } else if diffusion.min() == q {
        return 2.0 * (q * rate).sqrt();
    }
    let at = |log: f64| tail_speed(growth, diffusion, (rate / q).sqrt() * libm::exp(log));
    at(minimise([-2.0, 7.0], at))
}

/// Strains that don't feed each other have fronts of their own, and the fastest arrives first.
fn speed(growth: &DMatrix<f64>, diffusion: &DVector<f64>) -> f64 {
    let count = diffusion.len();
    let pairs = (0..count).flat_map(|row| (0..count).map(move |column| (row, column)));
    let links: Vec<_> = pairs.filter(|&at| growth[at] != 0.0).collect();
    let cycle = |first: usize| {
        let mut members = reachable(&[first], &links);
        members.retain(|&other| reachable(&[other], &links).contains(&first));
        members.iter().all(|&other| other >= first).then_some(members)
    };
    let speeds = (0..count).filter_map(cycle).map(|members| {
        cycle_speed(&growth.select_rows(&members).select_columns(&members), &diffusion.select_rows(&members))
    });
    largest(speeds)
}

/// F - V and q at one node.
fn local_equations(rates: &Rates, diffusion: &[Vec<f64>], node: usize) -> (DMatrix<f64>, DVector<f64>) {
    let count = diffusion.len();
    let mut growth = DMatrix::zeros(count, count);
    rates.infections.iter().for_each(|(&at, values)| growth[at] += values[node]);
    rates.transitions.iter().for_each(|(&at, values)| growth[at] -= values[node]);
    (growth, DVector::from_fn(count, |k, _| diffusion[k][node]))
}

/// The speed s(k) / k of a profile that falls as exp(-k x).
fn tail_speed(growth: &DMatrix<f64>, diffusion: &DVector<f64>, k: f64) -> f64 {
    rightmost_eigenpair(&(growth + DMatrix::from_diagonal(diffusion) * (k * k))).0 / k
}

impl Epidemic<'_> {
    /// Each carrier's diffusion along an axis.
    pub fn diffusion(&self, axis: usize, fields: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let formulas: Vec<_> =
            self.carriers.iter().map(|&c| self.model.compartments[c].diffusion[axis]).collect();
        self.evaluate(&formulas, 0.0, fields)
    }

    /// Whether a carrier is lost through the boundary: anywhere, or else along the sides that a front passes.
    fn is_absorbed(&self, c: usize, anywhere: bool) -> bool {
        let mut model = self.model.clone();
        rules_near_zero(&mut model, c).iter().any(|rule| {
            (rule.condition == Condition::Dirichlet || !is_constant(&model, rule.value, 0.0))
                && (anywhere || !rule.curves.is_empty() || rule.sides.iter().any(|side| side.axis > 0))
        })
    }

    /// Nodes spread over the domain, and those where a rate is least or greatest. The first outbreak's are left out,
    /// since the susceptible have a hole there that no front will cross.
    fn sample_nodes<'b>(&self, columns: impl Iterator<Item = &'b Vec<f64>>) -> Result<Vec<usize>, Reason> {
        let start = self.initial_fields(&self.model)?;
        let levels: Vec<_> = self.carriers.iter().map(|&c| (c, 1e-3 * max_norm(&start[c]))).collect();
        let mut ahead: Vec<usize> = (0..self.nodes())
            .filter(|&node| levels.iter().all(|&(c, level)| start[c][node] <= level))
            .collect();
        if 2 * ahead.len() < self.nodes() {
            ahead = (0..self.nodes()).collect();
        }
        // Multiples of the golden ratio fall in step with no row length.
        let spread = (1..=SAMPLES)
            .map(|k| ahead[((k as f64 * 0.618_033_988_749_895).fract() * ahead.len() as f64) as usize]);
        let extremes = columns.flat_map(|values| {
            let order = |a: &&usize, b: &&usize| values[**a].total_cmp(&values[**b]);
            [ahead.iter().min_by(order), ahead.iter().max_by(order)]
        });
        Ok(spread.chain(extremes.flatten().copied()).collect())
    }

    /// In increasing order, the speeds that a front would have if everywhere were like each of `nodes`.
    fn local_speeds(&self, rates: &Rates, diffusion: &[Vec<f64>], nodes: &[usize]) -> Vec<f64> {
        let (mut speeds, mut last) = (vec![], None);
        for &node in nodes {
            let here = local_equations(rates, diffusion, node);
            speeds.push(if last.as_ref() == Some(&here) {
                speeds[speeds.len() - 1]
            } else {
                speed(&here.0, &here.1)
            });
            last = Some(here);
        }
        speeds.sort_by(f64::total_cmp);
        speeds
    }

    /// The mean rate k at which the first outbreak falls off with distance, if it has a centre and reaches every node.
    fn initial_decay(&self) -> Result<Option<f64>, Reason> {
        let start = self.initial_fields(&self.model)?;
        let infected: Vec<f64> =
            (0..self.nodes()).map(|node| self.carriers.iter().map(|&c| start[c][node]).sum()).collect();
        let axes = &self.grid.coordinates()[..self.grid.dimensions()];
        let centre = extreme_node(&infected);
        let distance = |node: usize| axes.iter().map(|x| (x[node] - x[centre]).powi(2)).sum::<f64>().sqrt();
        let faintest = (0..self.nodes())
            .min_by(|&a, &b| infected[a].total_cmp(&infected[b]).then(distance(b).total_cmp(&distance(a))));
        Ok(faintest.and_then(|node| {
            let fall = infected[centre] / infected[node];
            (fall.is_finite() && fall > 1e3).then(|| libm::log(fall) / distance(node))
        }))
    }

    /// Walls along a strip of width W remove the infected at up to the rate q pi^2 / W^2, which must hardly matter.
    fn check_width(
        &self,
        mut rates: Rates,
        state: &[Vec<f64>],
        nodes: &[usize],
        speed: f64,
    ) -> Result<(), Reason> {
        for (k, &c) in self.carriers.iter().enumerate().filter(|&(_, &c)| self.is_absorbed(c, false)) {
            for (axis, [low, high]) in self.grid.bounds().into_iter().enumerate().skip(1) {
                let wave = PI / (high - low);
                add(&mut rates.transitions, (k, k), wave * wave, &self.diffusion(axis, state)[k]);
            }
            if least(self.local_speeds(&rates, &self.diffusion(0, state), nodes)) < (1.0 - MARGIN) * speed {
                return Err(Reason::NarrowStrip { name: self.name(c) });
            }
        }
        Ok(())
    }
}

pub(crate) fn predict(run: &Run) -> Result<PredictedFront, Reason> {
    let epidemic = Epidemic::new(run)?;
    let (model, carriers) = (&epidemic.model, &epidemic.carriers);
    epidemic.check_terms(0.0)?;
    if let Some(c) = epidemic.degenerate_carrier() {
        return Err(Reason::Degenerate { name: epidemic.name(c) });
    } else if let Some(&c) =
        carriers.iter().find(|&&c| !is_constant(model, model.compartments[c].involution, 0.0))
    {
        return Err(Reason::Mirrored { name: epidemic.name(c) });
    } else if let Some(c) = model.relative_compartment() {
        return Err(Reason::RelativeFront { name: epidemic.name(c) });
    } else if time_dependence(model) != TimeDependence::Constant {
        return Err(Reason::SeasonalFront);
    } else if crate::noise::is_noisy(run) {
        return Err(Reason::NoisyFront);
    }
    let free = epidemic.disease_free()?;
    let (rates, state) =
        (epidemic.linearise(&free.fields, 0.0)?, epidemic.with_carriers_at(&free.fields, TRACE));
    if free.kind == Kind::Dwindling {
        return Err(Reason::ChangingAhead);
    }
    epidemic.check_pulled(&free.fields, &rates)?;
    let diffusion = epidemic.diffusion(0, &state);
    let nodes = epidemic
        .sample_nodes(rates.infections.values().chain(rates.transitions.values()).chain(&diffusion))?;
    let speeds = epidemic.local_speeds(&rates, &diffusion, &nodes);
    let [low, speed, high] = [0, 1, 2].map(|half| speeds[half * (speeds.len() - 1) / 2]);
    let walls_end_it = carriers.iter().any(|&c| epidemic.is_absorbed(c, true))
        && epidemic.next_generation(&rates, &free.fields, 0.0).is_ok_and(|found| found.number <= 1.0);
    if free.kind == Kind::Steady && high - low <= MARGIN * speed {
        let halfway = epidemic.uninfected_at(0.5 * run.end())?;
        let diffusion = epidemic.diffusion(0, &epidemic.with_carriers_at(&halfway, TRACE));
        let then = epidemic.local_speeds(&epidemic.linearise(&halfway, 0.0)?, &diffusion, &nodes);
        if (then[then.len() / 2] - speed).abs() > MARGIN * speed {
            return Err(Reason::UnsettledAhead);
        }
    }
    if high == 0.0 || walls_end_it {
        return Err(Reason::NoFront);
    } else if high - low > MARGIN * speed {
        return Err(Reason::Patchy { low, high });
    }
    if let Some(k) = epidemic.initial_decay()? {
        // A tail that is flatter than the front's own travels at its own, higher, speed.
        let (growth, diffusion) = local_equations(&rates, &diffusion, nodes[0]);
        let [own, steeper] = [k, 1.01 * k].map(|k| tail_speed(&growth, &diffusion, k));
        if own > steeper.max((1.0 + MARGIN) * speed) {
            return Err(Reason::LongTail);
        }
    }
    epidemic.check_width(rates, &state, &nodes[..1], speed)?;
    Ok(PredictedFront { speed, range: [low, high], uniform: true })
}
