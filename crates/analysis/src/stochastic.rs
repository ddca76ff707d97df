//! The theorems of Nguyen, Nguyen and Yin for
//! dS = [k1 Lap S + Lambda - mu1 S - alpha S I / (S + I)] dt + S dW1,
//! dI = [k2 Lap I - mu2 I + alpha S I / (S + I)] dt + I dW2, with zero flux.

use crate::domain::mean;
use crate::formulas::is_constant;
use crate::messages::Unmet;
use crate::noise::variance_rate;
use crate::structure::{Probe, largest, least, trial_states};
use epifield_message::Message;
use epifield_scenario::Run;
use epifield_solver::Place;

/// What becomes of the disease in the long run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[allow(missing_docs)]
pub enum Verdict {
    Persists,
    DiesOut,
    Undecided,
}

records! {
    /// One theorem, applied.
    #[non_exhaustive]
    Theorem {
        /// Its number in the paper.
        number: String,
        /// The quantity whose sign decides, and its value.
        formula: String,
        value: f64,
        /// A hypothesis that the model doesn't meet.
        #[serde(serialize_with = "crate::messages::optional_text")]
        #[cfg_attr(feature = "typescript", ts(type = "string | null"))]
        unmet: Option<Message>,
        verdict: Verdict,
    }

    /// The four theorems, and what they say together.
    #[non_exhaustive]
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

pub(crate) fn theorems(run: &Run) -> Option<StochasticTheorems> {
    let (model, probe) = (run.simulation().model(), Probe::new(run));
    let plain = model.formulas().into_iter().all(|(place, formula)| {
        let depends = model.graph.depends(formula);
        match place {
            Place::Diffusion(..) => depends.is_uniform() && depends.is_steady(),
            Place::Exponent(_) => is_constant(model, formula, 1.0),
            Place::Involution(_) => is_constant(model, formula, 0.0),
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
    let ((v2, uniform), (_, also_uniform)) = (variance_rate(run, i), variance_rate(run, 1 - i));
    let gaps = || mu2.iter().zip(&alpha).map(|(mu, alpha)| mu - alpha);
    let (growth, margin) = (-mean(run, gaps()) - 0.5 * v2, least(gaps()));

    let unfed = (least(arrivals.iter().copied()) <= 0.0).then_some(Unmet::Arrivals);
    let unfed = unfed.or((run.totals()[i] <= 0.0).then_some(Unmet::Infected));
    let uneven = (!(uniform && also_uniform)).then_some(Unmet::UniformNoise);
    let varying = [&arrivals, &mu1, &mu2, &alpha].iter().any(|rate| !constant(rate));
    let varying = varying.then_some(Unmet::UniformRates);
    use Verdict::*;
    let theorem =
        |number: &str, formula: &str, value: f64, unmet: Option<Unmet>, [above, below]: [Verdict; 2]| {
            Theorem {
                number: number.into(),
                formula: formula.into(),
                value,
                unmet: unmet.clone().map(Message::from),
                verdict: match unmet {
                    None if value > 1e-12 => above,
                    None if value < -1e-12 => below,
                    _ => Undecided,
                },
            }
        };
    let theorems = vec![
        theorem("4.1", "mean(α) − mean(μ₂) − v₂/2", growth, unfed.clone(), [Persists, Undecided]),
        theorem("4.2", "min(μ₂ − α)", margin, None, [DiesOut, Undecided]),
        theorem("4.3", "min(μ₂ − α) + σ₂²/2", margin + 0.5 * v2, uneven.clone(), [DiesOut, Undecided]),
        theorem("5.1", "α − μ₂ − σ₂²/2", growth, varying.or(uneven).or(unfed), [Persists, DiesOut]),
    ];
    let verdict = theorems.iter().map(|theorem| theorem.verdict).find(|&verdict| verdict != Undecided);
    Some(StochasticTheorems { verdict: verdict.unwrap_or(Undecided), theorems })
}
