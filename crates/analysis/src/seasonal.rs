//! R0 where the rates repeat in time (Wang and Zhao, 2008). It is the divisor of new infections for which
//! u_t = div(q grad u) - V(t) u + F(t) u / R0 neither grows nor decays over a period.
//!
//! A period is crossed by Euler steps, explicit in the flows and implicit in diffusion. These keep u positive, and give
//! the exact R0 for constant rates. The steps are halved, and R0 is extrapolated, until it stops changing.

use crate::disease_free::{DiseaseFree, Kind};
use crate::epidemic::Epidemic;
use crate::formulas::inputs;
use crate::linearise::{Rates, TRACE, add};
use crate::messages::Reason;
use crate::next_generation::Generation;
use crate::settle::simulate;
use epifield_formula::{Expr, Program};
use epifield_linalg::{max_norm, principal_eigenpair};
use epifield_solver::Movement;

/// The most densities kept of a periodic state, or steps of a constant one.
const MOST_KEPT: usize = 20_000_000;
/// Work is counted in steps times carriers times nodes. Past the first figure R0 may be rougher, and past the second it is given up.
const WORK: [f64; 2] = [2e7, 3e9];
/// The relative change between extrapolations that ends the halving, before and after that first figure.
const TOLERANCE: [f64; 2] = [1e-4, 3e-3];

/// The disease-free state through one period, at the solver's own steps, which end on every switch of the rates.
struct Season {
    times: Vec<f64>,
    /// At each time, the compartments that change and that the carriers depend on.
    changing: Vec<Vec<(usize, Vec<f64>)>>,
    /// The state at the time last asked for, with a trace of the carriers.
    state: Vec<Vec<f64>>,
}

impl Season {
    fn record(epidemic: &Epidemic, free: &DiseaseFree, period: f64) -> Result<Self, Reason> {
        // The carriers' flows move nobody, but stay so that the steps follow their formulas of time.
        let mut model = epidemic.model.clone();
        model.compartments.iter_mut().for_each(|compartment| compartment.noise = None);
        let mut kept = epidemic.background();
        if free.kind != Kind::Periodic {
            model.flows = epidemic.flows.iter().map(|flow| model.flows[flow.index]).collect();
            for c in (0..model.compartments.len()).filter(|c| !epidemic.carriers.contains(c)) {
                model.compartments[c].diffusion.fill(Expr::ZERO);
                model.compartments[c].boundary.clear();
            }
            kept.clear();
        }
        let mut simulation = simulate(model, epidemic.grid, period, Some(period))?;
        let mut start = simulation.checkpoint();
        start.fields.clone_from(&free.fields);
        simulation.resume(&epidemic.model.parameters, &start)?;
        let mut season =
            Self { times: vec![], changing: vec![], state: epidemic.with_carriers_at(&free.fields, TRACE) };
        loop {
            let fields = simulation.fields().into_iter().enumerate();
            season.changing.push(fields.filter(|(c, _)| kept.contains(c)).collect());
            season.times.push(simulation.time());
            if simulation.time() >= period {
                return Ok(season);
            } else if season.times.len() * (epidemic.nodes() + 20) * kept.len().max(1) > MOST_KEPT {
                return Err(Reason::SeasonTooLong { period });
            }
            simulation.advance_toward(period)?;
        }
    }

    fn length(&self, interval: usize) -> f64 {
        self.times[interval + 1] - self.times[interval]
    }

    /// Interpolates the state to a `share` of the way through an interval, and gives the time there.
    fn move_to(&mut self, interval: usize, share: f64) -> f64 {
        for ((c, early), (_, late)) in self.changing[interval].iter().zip(&self.changing[interval + 1]) {
            self.state[*c].iter_mut().zip(early).zip(late).for_each(|((u, a), b)| *u = a + share * (b - a));
        }
        self.times[interval] + share * self.length(interval)
    }

    /// The rates averaged over the period, and the steps that each interval needs to keep u positive and follow its growth.
    fn survey(&mut self, epidemic: &Epidemic, period: f64) -> Result<(Rates, Vec<f64>), Reason> {
        let (mut mean, mut peaks) = (Rates::default(), vec![]);
        let fastest = |rates: &Rates| {
            let diagonal = rates.transitions.iter().filter(|((row, column), _)| row == column);
            diagonal.map(|(_, leaving)| max_norm(leaving)).fold(0.0, f64::max)
        };
        for interval in 0..self.times.len() - 1 {
            let (time, weight) = (self.move_to(interval, 0.5), self.length(interval) / period);
            let rates = epidemic.linearise(&self.state, time)?;
            rates.infections.iter().for_each(|(&at, values)| add(&mut mean.infections, at, weight, values));
            rates.transitions.iter().for_each(|(&at, values)| add(&mut mean.transitions, at, weight, values));
            let infections: Vec<_> =
                rates.infections.iter().map(|(&at, values)| (at, max_norm(values))).collect();
            peaks.push((fastest(&rates), infections));
        }
        // F / R0 balances V on average, so a season with k times the mean of F has a rate near k times the mean of V.
        let steps = peaks.iter().enumerate().map(|(interval, (leaving, infections))| {
            let boost =
                infections.iter().map(|(at, peak)| peak / max_norm(&mean.infections[at])).fold(0.0, f64::max);
            (self.length(interval) * (1.1 * leaving).max(boost * fastest(&mean))).ceil().max(1.0)
        });
        let steps = steps.collect();
        Ok((mean, steps))
    }
}

/// The linear map that takes the carriers through one period.
struct PeriodMap<'a> {
    epidemic: &'a Epidemic<'a>,
    season: Season,
    /// In each of the season's intervals.
    steps: Vec<f64>,
    slopes: Program,
    movement: Movement<'a>,
    work: f64,
}

impl PeriodMap<'_> {
    /// Takes `u` through the period with F times `scale`. It stays near 1 in size, and the logarithm of its true size is returned.
    fn apply(&mut self, scale: f64, u: &mut [Vec<f64>]) -> Result<f64, Reason> {
        let Self { epidemic, season, steps, slopes, movement, work } = self;
        // A step has an overhead like that of some 20 nodes.
        *work += steps.iter().sum::<f64>() * (u.len() * (epidemic.nodes() + 20)) as f64;
        if *work > WORK[1] {
            return Err(Reason::SeasonTooLong { period: season.times[steps.len()] });
        }
        let (mut before, mut log_size) = (u.to_vec(), 0.0);
        for (interval, &count) in steps.iter().enumerate() {
            let dt = season.length(interval) / count;
            for step in 0..count as usize {
                let time = season.move_to(interval, (step as f64 + 0.5) / count);
                let size = u.iter().map(|u| max_norm(u)).fold(f64::MIN_POSITIVE, f64::max);
                u.iter_mut().flatten().for_each(|u| *u /= size);
                log_size += libm::log(size);
                before.iter_mut().zip(&*u).for_each(|(before, u)| before.copy_from_slice(u));
                slopes.run(&inputs(&epidemic.model, epidemic.grid, time, &season.state), |block| {
                    let terms = epidemic
                        .flows
                        .iter()
                        .flat_map(|flow| flow.slopes.iter().map(move |slope| (flow, slope.0)));
                    for (output, (flow, column)) in terms.enumerate() {
                        for (row, factor) in
                            [(flow.from, -dt), (flow.to, if flow.infects { scale * dt } else { dt })]
                        {
                            let Some(row) = row else { continue };
                            let rates = block.output(output).iter().zip(&before[column][block.range()]);
                            u[row][block.range()]
                                .iter_mut()
                                .zip(rates)
                                .for_each(|(u, (slope, v))| *u += factor * slope * v);
                        }
                    }
                });
                epidemic.prepare(movement, time, &season.state)?;
                u.iter_mut().enumerate().try_for_each(|(k, u)| movement.solve(k, dt, u))?;
            }
        }
        Ok(log_size)
    }

    /// The logarithm of the map's spectral radius, to within `tolerance`. `vector` is a guess at its eigenvector, and is improved.
    fn growth(&mut self, scale: f64, vector: &mut Vec<f64>, tolerance: f64) -> Result<f64, Reason> {
        let (mut reference, mut failure) = (None, Reason::NotConverged);
        let pair = principal_eigenpair(vector.clone(), tolerance, |x| {
            let mut u: Vec<Vec<f64>> = x.chunks(self.epidemic.nodes()).map(Vec::from).collect();
            let log_size = self.apply(scale, &mut u).map_err(|reason| failure = reason).ok()?;
            // The radius itself could overflow, so every image is divided by the size of the first.
            let factor = libm::exp(log_size - *reference.get_or_insert(log_size));
            Some(u.iter().flatten().map(|u| factor * u).collect())
        });
        let pair = pair.filter(|pair| pair.value > 0.0).ok_or(failure)?;
        *vector = pair.vector;
        Ok(libm::log(pair.value) + reference.unwrap_or(0.0))
    }

    /// Moves `search` to where the growth over a period is 0, by the secant method.
    fn balance(&mut self, search: &mut Search) -> Result<(), Reason> {
        let mut last: Option<[f64; 2]> = None;
        for _ in 0..60 {
            let tolerance = (1e-4 * search.slope).min(1e-2);
            let growth = self.growth(libm::exp(-search.log_r0), &mut search.vector, tolerance)?;
            if let Some([log_r0, old]) = last {
                search.slope = ((old - growth) / (search.log_r0 - log_r0))
                    .clamp(0.02 * search.slope, 50.0 * search.slope);
            }
            last = Some([search.log_r0, growth]);
            let change = (growth / search.slope).clamp(-1.0, 1.0);
            search.log_r0 += change;
            if change.abs() < if self.work < WORK[0] { 1e-5 } else { 3e-4 } {
                return Ok(());
            }
        }
        Err(Reason::NotConverged)
    }
}

/// The best guess so far.
struct Search {
    log_r0: f64,
    /// How fast the growth over a period falls as that rises.
    slope: f64,
    vector: Vec<f64>,
}

impl Epidemic<'_> {
    /// R0 about `free`, where everything repeats with `period`. The eigenvector is that at the start of a period.
    pub fn seasonal_generation(&self, free: &DiseaseFree, period: f64) -> Result<Generation, Reason> {
        let mut season = Season::record(self, free, period)?;
        let (mean, steps) = season.survey(self, period)?;
        let averaged = self.next_generation(&mean, &free.fields, 0.0)?;
        if averaged.number == 0.0 {
            return Ok(averaged);
        }
        // The seasons may favour a place that the averaged rates don't, so the guess is nowhere 0.
        let floor = 1e-4 * max_norm(&averaged.vector);
        let vector = averaged.vector.iter().map(|u| u.abs().max(floor)).collect();
        let mut search =
            Search { log_r0: libm::log(averaged.number), slope: period / averaged.duration, vector };

        let slopes: Vec<Expr> =
            self.flows.iter().flat_map(|flow| &flow.slopes).map(|slope| slope.1).collect();
        let (slopes, movement) =
            (Program::new(&self.model.graph, &slopes, self.nodes()), self.movement(1e-8));
        let mut map = PeriodMap { epidemic: self, season, steps, slopes, movement, work: 0.0 };
        map.balance(&mut search)?;
        let mut estimate = search.log_r0;
        for halvings in 1.. {
            let coarse = search.log_r0;
            search.log_r0 = 0.5 * (coarse + estimate);
            map.steps.iter_mut().for_each(|count| *count *= 2.0);
            map.balance(&mut search)?;
            let previous = std::mem::replace(&mut estimate, 2.0 * search.log_r0 - coarse);
            if halvings > 1 && (estimate - previous).abs() <= TOLERANCE[usize::from(map.work > WORK[0])] {
                break;
            }
        }
        Ok(Generation { number: libm::exp(estimate), vector: search.vector, ..averaged })
    }
}
