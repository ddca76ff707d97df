//! `auto` against an independent integrator, on random models without space.
//!
//! `MODELS=2000 cargo run -p epifield-verification -- Random` draws more of them.

use crate::check::Check;
use crate::harness::{interval, largest, watch};
use ivp::prelude::{FirstOrderSystem, Ivp, Method};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use serde_json::{Value, json};
use std::f64::consts::TAU;

const ROWS: usize = 200;
const NAMES: [&str; 4] = ["A", "B", "C", "D"];

struct Draw(ChaCha8Rng);

impl Draw {
    fn uniform(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// Evenly in the logarithm.
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low * (high / low).powf(self.uniform())
    }

    /// That, or else 0.
    fn perhaps(&mut self, low: f64, high: f64) -> f64 {
        self.between(low, high) * self.uniform().round()
    }
}

/// At the rate k (1 + swing sin(2 pi t / period)) (product of `factors`) / (1 + saturation (the last factor)).
#[derive(Clone, Default)]
struct Flow {
    ends: [Option<usize>; 2],
    k: f64,
    factors: Vec<usize>,
    saturation: f64,
    swing: f64,
    period: f64,
}

/// An end of -1 is outside the model.
fn flow(from: isize, to: isize, k: f64, factors: &[usize]) -> Flow {
    let ends = [from, to].map(|end| usize::try_from(end).ok());
    Flow { ends, k, factors: factors.into(), period: 1.0, ..Flow::default() }
}

#[derive(Clone)]
struct Model {
    initial: Vec<f64>,
    flows: Vec<Flow>,
    end: f64,
}

impl Model {
    /// In units where the population and the rate of recovery or of death are about 1.
    fn draw(draw: &mut Draw) -> Self {
        let (seed, r0) = (draw.between(1e-12, 1e-2), draw.between(0.7, 15.0));
        let (waning, births) = (draw.perhaps(1e-3, 1.0), draw.perhaps(1e-4, 0.1));
        let (swing, period) = (draw.perhaps(0.02, 1.0), draw.between(0.3, 100.0));
        let saturation = draw.perhaps(0.1, 100.0);
        let forced = |flow| Flow { swing, period, saturation, ..flow };
        let (initial, mut flows) = match (4.0 * draw.uniform()) as u8 {
            // SIRS
            0 => (
                vec![1.0, seed, seed],
                vec![forced(flow(0, 1, r0, &[0, 1])), flow(1, 2, 1.0, &[1]), flow(2, 0, waning, &[2])],
            ),
            // SEIRS
            1 => (
                vec![1.0, seed, seed, seed],
                vec![
                    forced(flow(0, 1, r0, &[0, 2])),
                    flow(1, 2, draw.between(0.1, 100.0), &[1]),
                    flow(2, 3, 1.0, &[2]),
                    flow(3, 0, waning, &[3]),
                ],
            ),
            // SIRS through a pathogen in the water
            2 => {
                let decay = draw.between(0.05, 50.0);
                let shedding = [flow(-1, 3, decay, &[1]), flow(3, -1, decay, &[3])];
                let people =
                    [forced(flow(0, 1, r0, &[0, 3])), flow(1, 2, 1.0, &[1]), flow(2, 0, waning, &[2])];
                (vec![1.0, seed, seed, seed], [&people[..], &shedding].concat())
            }
            // Logistic prey and a predator that can be sated, which may cycle
            _ => {
                let (growth, saturation) = (draw.between(0.1, 10.0), draw.between(0.1, 5.0));
                let eating = Flow { saturation, ..flow(0, 1, r0.sqrt() * (1.0 + saturation), &[1, 0]) };
                let breeding = Flow { swing, period, ..flow(-1, 0, growth, &[0]) };
                (
                    vec![1.0, seed],
                    vec![breeding, flow(0, -1, growth, &[0, 0]), eating, flow(1, -1, 1.0, &[1])],
                )
            }
        };
        flows.push(flow(-1, 0, births, &[]));
        flows.extend((0..initial.len()).map(|c| flow(c as isize, -1, births, &[c])));
        flows.retain(|flow| flow.k > 0.0);
        Self { initial, flows, end: draw.between(10.0, 400.0) }
    }

    /// The same with `people` for 1 and `days` for the unit of time.
    fn scenario(&self, people: f64, days: f64) -> Value {
        let flows = self.flows.iter().map(|flow| {
            let mut rate = format!("{:e}", flow.k / days * people.powi(1 - flow.factors.len() as i32));
            flow.factors.iter().for_each(|&c| rate += &format!("*{}", NAMES[c]));
            if flow.swing > 0.0 {
                rate += &format!("*(1 + {:e}*sin(2*pi*t/{:e}))", flow.swing, flow.period * days);
            }
            if let Some(&last) = flow.factors.last().filter(|_| flow.saturation > 0.0) {
                rate += &format!("/(1 + {:e}*{})", flow.saturation / people, NAMES[last]);
            }
            let mut written = json!({"rate": rate});
            for (key, end) in ["from", "to"].into_iter().zip(flow.ends) {
                end.into_iter().for_each(|c| written[key] = json!(NAMES[c]));
            }
            written
        });
        let compartments =
            self.initial.iter().zip(NAMES).map(|(u, name)| json!({"name": name, "initial": u * people}));
        interval(2, self.end * days, compartments.collect(), flows.collect())
    }

    /// The densities at each row, by Hairer's DOP853 on their logarithms.
    fn reference(&self) -> Option<Vec<Vec<f64>>> {
        let times = (0..=ROWS).map(|row| self.end * (row as f64 / ROWS as f64)).collect();
        let start: Vec<f64> = self.initial.iter().map(|u| u.ln()).collect();
        let problem = Ivp::first_order(self, 0.0, self.end, &start).method(Method::DOP853);
        let solution = problem.rtol(1e-11).atol(1e-10).max_steps(2_000_000).t_eval(times).solve().ok()?;
        let rows = solution.y.iter().map(|row| row.iter().map(|log| log.exp()).collect());
        Some(rows.collect()).filter(|rows: &Vec<_>| rows.len() == ROWS + 1)
    }
}

impl FirstOrderSystem for Model {
    fn derivative(&self, t: f64, logs: &[f64], slopes: &mut [f64]) {
        slopes.fill(0.0);
        for flow in &self.flows {
            let saturated = flow.factors.last().map_or(0.0, |&c| flow.saturation * logs[c].exp());
            let k = flow.k * (1.0 + flow.swing * (TAU * t / flow.period).sin()) / (1.0 + saturated);
            let product: f64 = flow.factors.iter().map(|&c| logs[c]).sum();
            for (end, sign) in flow.ends.into_iter().zip([-1.0, 1.0]) {
                end.into_iter().for_each(|c| slopes[c] += sign * k * (product - logs[c]).exp());
            }
        }
    }
}

/// The largest difference, as a share of the largest population.
fn difference(rows: &[Vec<f64>], exact: &[Vec<f64>], scale: f64) -> f64 {
    let gaps = rows.concat().into_iter().zip(exact.concat()).map(|(u, exact)| (u / scale - exact).abs());
    largest(gaps) / largest(exact.iter().map(|row| row.iter().sum()))
}

/// `auto`'s error on a model, unless that is chaotic or falls to the densities that count as 0.
fn error(seed: u64) -> Option<f64> {
    let mut draw = Draw(ChaCha8Rng::seed_from_u64(seed));
    let model = Model::draw(&mut draw);
    let (exact, mut nudged) = (model.reference()?, model.clone());
    nudged.flows[0].k *= 1.0 + 1e-7;
    let comes_back = |c: usize| exact.iter().skip_while(|row| row[c] > 1e-250).any(|row| row[c] > 1e-6);
    if difference(&nudged.reference()?, &exact, 1.0) > 1e-7 * 2000.0
        || (0..model.initial.len()).any(comes_back)
    {
        return None;
    }
    let (people, days) = (draw.between(1.0, 1e7), draw.between(1e-3, 1e3));
    let scenario = model.scenario(people, days);
    let error = difference(&watch(&scenario, ROWS, |run| run.totals()), &exact, people);
    if error > 0.01 {
        eprintln!("model {seed} is out by {error:.4}: {scenario}");
    }
    Some(error)
}

pub fn checks() -> Vec<Check> {
    let count = std::env::var("MODELS").map_or(150, |count| count.parse().unwrap());
    let mut errors: Vec<f64> = (0..count).filter_map(error).collect();
    errors.sort_by(f64::total_cmp);
    let rank = |share: f64| errors[(share * (errors.len() - 1) as f64) as usize];
    vec![
        Check::at_least(
            format!("models compared, of {count} drawn"),
            errors.len() as f64,
            0.95 * count as f64,
        ),
        Check::at_most("median error, as a share of the population", rank(0.5), 1e-3),
        Check::at_most("the same for the worst tenth", rank(0.9), 2e-3),
        Check::at_most("the same for the worst model", rank(1.0), 0.02),
    ]
}
