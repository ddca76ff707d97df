//! The speed of a flat front that its leading edge pulls: the least s(k) / k over k > 0, where s(k) is the
//! principal eigenvalue of q k^2 + F - V. For one carrier that is 2 sqrt(q (F - V)).

use crate::carriers::reachable;
use crate::disease_free::Kind;
use crate::epidemic::Epidemic;
use crate::formulas::{is_constant, time_dependence};
use crate::linearise::{Rates, TRACE, rules_near_zero};
use crate::messages::Reason;
use crate::structure::{largest, least};
use epifield_formula::{Expr, TimeDependence};
use epifield_scenario::Run;
use epifield_solver::Condition;
use epifield_solver::linalg::{add_scaled, max_norm, rightmost_eigenpair};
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
    let at = |log: f64| {
        let k = (rate / q).sqrt() * libm::exp(log);
        rightmost_eigenpair(&(growth + DMatrix::from_diagonal(diffusion) * (k * k))).0 / k
    };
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

impl Epidemic<'_> {
    fn diffusion(&self, axis: usize, fields: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let formulas: Vec<_> =
            self.carriers.iter().map(|&c| self.model.compartments[c].diffusion[axis]).collect();
        self.evaluate(&formulas, 0.0, fields)
    }

    /// A carrier whose diffusion vanishes with the infected, as `2*I` does.
    pub fn degenerate_carrier(&self) -> Option<usize> {
        let is_nonlinear =
            |&c: &usize| self.model.graph.depends(self.model.compartments[c].diffusion[0]).state;
        self.carriers.iter().any(is_nonlinear).then_some(())?;
        let populated = vec![vec![0.37; self.nodes()]; self.model.compartments.len()];
        let [near, nearer] =
            [TRACE, TRACE * TRACE].map(|level| self.diffusion(0, &self.with_carriers_at(&populated, level)));
        let vanishes = |&k: &usize| max_norm(&nearer[k]) < 0.5 * max_norm(&near[k]);
        (0..self.carriers.len()).find(vanishes).map(|k| self.carriers[k])
    }

    /// The leading edge sets the speed only if the infected grow and move no faster where they are many (the condition
    /// of Kolmogorov, Petrovsky and Piskunov). This tries each carrier in turn, from a few to all of its susceptible.
    fn check_pulled(&self, free: &[Vec<f64>], rates: &Rates) -> Result<(), Reason> {
        let mut model = self.model.clone();
        let mut net = vec![Expr::ZERO; self.carriers.len()];
        for flow in &self.flows {
            let rate = model.flows[flow.index].rate;
            flow.from.into_iter().for_each(|k| net[k] = model.graph.sub(net[k], rate));
            flow.to.into_iter().for_each(|k| net[k] = model.graph.add(net[k], rate));
        }
        let (start, linear_diffusion) =
            (self.initial_fields(&model)?, self.diffusion(0, &self.with_carriers_at(free, TRACE)));
        for (column, &c) in self.carriers.iter().enumerate() {
            for share in [1e-4, 1e-3, 0.01, 0.1, 0.3, 0.6, 0.9] {
                let mut state = free.to_vec();
                match self.origin(c) {
                    Some(origin) => [(c, share), (origin, -share)]
                        .into_iter()
                        .for_each(|(c, by)| add_scaled(&mut state[c], by, &free[origin])),
                    None => state[c].fill(share * max_norm(&start[c]).max(1.0)),
                }
                let (actual, diffusion) = (
                    crate::formulas::evaluate(&model, self.grid, &net, 0.0, &state),
                    self.diffusion(0, &state),
                );
                for (row, &other) in self.carriers.iter().enumerate() {
                    let slope = |blocks: &crate::linearise::Blocks, node: usize| {
                        blocks.get(&(row, column)).map_or(0.0, |values| values[node])
                    };
                    let grows_faster = |node: usize| {
                        let (gain, loss) = (slope(&rates.infections, node), slope(&rates.transitions, node));
                        actual[row][node] > (gain - loss + 1e-6 * (gain + loss.abs())) * state[c][node]
                    };
                    if diffusion[row]
                        .iter()
                        .zip(&linear_diffusion[row])
                        .any(|(q, linear)| *q > linear * (1.0 + 1e-9))
                    {
                        return Err(Reason::PushedByDiffusion { name: self.name(other) });
                    } else if (0..self.nodes()).any(grows_faster) {
                        return Err(Reason::PushedByGrowth { name: self.name(other) });
                    }
                }
            }
        }
        Ok(())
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
        let (count, mut speeds) = (self.carriers.len(), vec![]);
        let mut last = None;
        for &node in nodes {
            let mut growth = DMatrix::zeros(count, count);
            rates.infections.iter().for_each(|(&at, values)| growth[at] += values[node]);
            rates.transitions.iter().for_each(|(&at, values)| growth[at] -= values[node]);
            let here = (growth, DVector::from_fn(count, |k, _| diffusion[k][node]));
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
                crate::linearise::add(
                    &mut rates.transitions,
                    (k, k),
                    wave * wave,
                    &self.diffusion(axis, state)[k],
                );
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
    if high == 0.0 || walls_end_it {
        return Err(Reason::NoFront);
    } else if high - low > MARGIN * speed {
        return Err(Reason::Patchy { low, high });
    }
    epidemic.check_width(rates, &state, &nodes[..1], speed)?;
    Ok(PredictedFront { speed, range: [low, high], uniform: true })
}
