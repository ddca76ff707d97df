//! The theorems of Nguyen, Nguyen and Yin for
//! dS = [k1 Lap S + Lambda - mu1 S - alpha S I / (S + I)] dt + S dW1,
//! dI = [k2 Lap I - mu2 I + alpha S I / (S + I)] dt + I dW2, with zero flux.

use crate::domain::{bounds, mean};
use crate::structure::{Probe, largest, least, trial_states};
use epifield_formula::{Expr, Variable};
use epifield_scenario::Run;
use epifield_solver::{Noise, Place};
use std::f64::consts::PI;

/// What becomes of the disease in the long run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[allow(missing_docs)]
pub enum Verdict {
    Persists,
    DiesOut,
    Undecided,
}

messages! {
    /// One theorem, applied.
    Theorem {
        /// Its number in the paper.
        number: String,
        /// The quantity whose sign decides, and its value.
        formula: String,
        value: f64,
        /// A hypothesis that the model doesn't meet.
        unmet: Option<String>,
        verdict: Verdict,
    }

    /// The four theorems, and what they say together.
    StochasticTheorems {
        verdict: Verdict,
        theorems: Vec<Theorem>,
    }
}

struct Rates {
    arrivals: Vec<f64>,
    mu1: Vec<f64>,
    mu2: Vec<f64>,
    alpha: Vec<f64>,
}

/// The rates at each node, if the model is the paper's with compartment `i` as I.
fn recognise(probe: &Probe, i: usize) -> Option<Rates> {
    let state = |s, infected| if i == 1 { [s, infected] } else { [infected, s] };
    let (net_s, net_i) = (probe.net[1 - i], probe.net[i]);
    let arrivals = probe.at(net_s, 0.0, &state(0.0, 0.0));
    let mu1: Vec<f64> =
        probe.at(net_s, 0.0, &state(1.0, 0.0)).iter().zip(&arrivals).map(|(net, new)| new - net).collect();
    let mu2: Vec<f64> = probe.at(net_i, 0.0, &state(0.0, 1.0)).iter().map(|net| -net).collect();
    let alpha: Vec<f64> =
        probe.at(net_i, 0.0, &state(1.0, 1.0)).iter().zip(&mu2).map(|(net, mu)| 2.0 * (net + mu)).collect();
    let fits = |u: Vec<f64>| {
        let incidence = |node: usize| alpha[node] * u[0] * u[1] / (u[0] + u[1]);
        probe.matches(net_s, 0.0, &u, |node| arrivals[node] - mu1[node] * u[1 - i] - incidence(node))
            && probe.matches(net_i, 0.0, &u, |node| incidence(node) - mu2[node] * u[i])
    };
    let signed = [&arrivals, &mu1, &mu2, &alpha].into_iter().flatten().all(|&rate| rate >= -1e-12);
    (signed && trial_states(2).all(fits)).then_some(Rates { arrivals, mu1, mu2, alpha })
}

/// The mean over the domain of the sum of a_k e_k^2.
fn modal_variance(run: &Run, counts: &[usize], variance: Expr) -> f64 {
    let (model, coordinates) = (run.simulation().model(), run.simulation().grid().coordinates());
    let squares = |(axis, ([low, high], _)): (usize, ([f64; 2], bool))| -> Vec<Vec<f64>> {
        let square = |k: usize, x: f64| match k {
            0 => 1.0 / (high - low),
            _ => (1.0 + libm::cos(2.0 * PI * k as f64 * (x - low) / (high - low))) / (high - low),
        };
        (0..counts[axis]).map(|k| coordinates[axis].iter().map(|&x| square(k, x)).collect()).collect()
    };
    let squares: Vec<_> = bounds(run).into_iter().enumerate().map(squares).collect();
    let term = |mode: usize| {
        let number = |axis: usize| {
            counts.get(axis).map_or(0, |count| mode / counts[..axis].iter().product::<usize>() % count)
        };
        let strength = model.graph.evaluate(variance, |variable| match variable {
            Variable::Parameter(index) => model.parameters[index],
            Variable::Mode(axis) => number(axis) as f64,
            _ => 0.0,
        });
        let factors: Vec<&[f64]> =
            squares.iter().enumerate().map(|(axis, table)| &table[number(axis)][..]).collect();
        strength
            * mean(run, (0..factors[0].len()).map(|node| factors.iter().map(|factor| factor[node]).product()))
    };
    (0..counts.iter().product()).map(term).sum()
}

pub(crate) fn theorems(run: &Run) -> Option<StochasticTheorems> {
    let (model, probe) = (run.simulation().model(), Probe::new(run));
    let plain = model.formulas().into_iter().all(|(place, formula)| {
        let depends = model.graph.depends(formula);
        match place {
            Place::Diffusion(..) => depends.is_uniform() && depends.is_steady(),
            Place::Exponent(_) => probe.is_constant(formula, 1.0),
            Place::Involution(_) => probe.is_constant(formula, 0.0),
            _ => !depends.time,
        }
    });
    let noisy = model.compartments.iter().any(|compartment| compartment.noise.is_some());
    if !(model.compartments.len() == 2 && noisy && plain && probe.is_shut()) {
        return None;
    }
    let (i, Rates { arrivals, mu1, mu2, alpha }) =
        [1, 0].into_iter().find_map(|i| Some((i, recognise(&probe, i)?)))?;

    let constant = |values: &[f64]| {
        let (low, high) = (least(values.iter().copied()), largest(values.iter().copied()));
        high - low <= 1e-12 * high.abs()
    };
    // The mean variance rate, and whether the noise is the same everywhere.
    let noise = |c: usize| match &model.compartments[c].noise {
        None => (0.0, true),
        Some(Noise::Uniform { sigma }) => {
            let sigma = probe.at(*sigma, 0.0, &[]);
            (mean(run, sigma.iter().map(|sigma| sigma * sigma)), constant(&sigma))
        }
        Some(Noise::Modes { counts, variance }) => {
            let variance = modal_variance(run, counts, *variance);
            (variance, variance == 0.0 || counts.iter().all(|&count| count == 1))
        }
    };
    let ((v2, uniform), (_, also_uniform)) = (noise(i), noise(1 - i));
    let gaps = || mu2.iter().zip(&alpha).map(|(mu, alpha)| mu - alpha);
    let (growth, margin) = (-mean(run, gaps()) - 0.5 * v2, least(gaps()));

    let unfed = (least(arrivals.iter().copied()) <= 0.0).then_some("Arrivals must be above 0 everywhere.");
    let uneven = (!(uniform && also_uniform)).then_some("The noise must be the same everywhere.");
    let varying = [&arrivals, &mu1, &mu2, &alpha].iter().any(|rate| !constant(rate));
    let varying = varying.then_some("The rates must be the same everywhere.");
    use Verdict::*;
    let theorem =
        |number: &str, formula: &str, value: f64, unmet: Option<&str>, [above, below]: [Verdict; 2]| {
            Theorem {
                number: number.into(),
                formula: formula.into(),
                value,
                unmet: unmet.map(String::from),
                verdict: match unmet {
                    None if value > 1e-12 => above,
                    None if value < -1e-12 => below,
                    _ => Undecided,
                },
            }
        };
    let theorems = vec![
        theorem("4.1", "mean(α) − mean(μ₂) − v₂/2", growth, unfed, [Persists, Undecided]),
        theorem("4.2", "min(μ₂ − α)", margin, None, [DiesOut, Undecided]),
        theorem("4.3", "min(μ₂ − α) + σ₂²/2", margin + 0.5 * v2, uneven, [DiesOut, Undecided]),
        theorem("5.1", "α − μ₂ − σ₂²/2", growth, varying.or(uneven).or(unfed), [Persists, DiesOut]),
    ];
    let verdict = theorems.iter().map(|theorem| theorem.verdict).find(|&verdict| verdict != Undecided);
    Some(StochasticTheorems { verdict: verdict.unwrap_or(Undecided), theorems })
}
