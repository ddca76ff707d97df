//! Watches a run for results that are computed as asked, but should not be trusted.
//!
//! It sees each state between two steps once, so what it finds doesn't depend on when the run is looked at.

mod front;
mod negative;

pub use front::ThinFront;
pub use negative::Negative;

use crate::equations::Equations;
use crate::jacobian::Jacobian;
use crate::state::State;
use alloc::{vec, vec::Vec};
use epifield_formula::Pointwise;
use serde::{Deserialize, Serialize};

/// A population below this is taken to be a share or a density, in which one person has no known size.
const FEWEST_PEOPLE: f64 = 20.0;

/// Compartments that grow together, such as E and I, fell far below one person, and then grew again.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Comeback {
    /// The one of them that drives the growth.
    pub compartment: usize,
    /// When their total was lowest.
    pub time: f64,
    /// That total.
    pub lowest: f64,
    /// Whether totals count people. If not, `lowest` is a share of the population.
    pub in_people: bool,
}

/// The highest total so far, the lowest since then with its time, and how many a brush had added.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Trough {
    highest: f64,
    lowest: f64,
    time: f64,
    added: f64,
}

/// What has been found since the start.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Findings {
    /// The front that was thinnest against the spacing.
    pub thin_front: Option<ThinFront>,
    /// The first density to go below 0, in a model that started with none.
    pub negative: Option<Negative>,
    /// The first one.
    pub comeback: Option<Comeback>,
    /// The time of the last state seen.
    time: f64,
    /// For each cycle of growth.
    troughs: Vec<Trough>,
    is_signed: bool,
}

impl Findings {
    /// Whether all that they name is in a model of this size.
    pub fn fit(&self, compartments: usize, nodes: usize, flows: usize) -> bool {
        self.thin_front.is_none_or(|front| front.compartment < compartments && front.width > 0.0)
            && self.comeback.is_none_or(|comeback| comeback.compartment < compartments)
            && self.negative.is_none_or(|Negative { compartment, node, flow, .. }| {
                compartment < compartments && node < nodes && flow.is_none_or(|flow| flow < flows)
            })
    }
}

pub(crate) struct Monitor {
    pub findings: Findings,
    cycles: Vec<Vec<usize>>,
    jacobian: Jacobian,
    /// Of the flows.
    rates: Pointwise<f64>,
    run: f64,
}

impl Monitor {
    pub fn new(equations: &mut Equations, run: f64) -> Self {
        let model = &mut equations.problem.model;
        Self {
            findings: Findings::default(),
            cycles: model.growth_cycles(),
            jacobian: Jacobian::new(model),
            rates: Pointwise::new(
                &model.graph,
                &model.flows.iter().map(|flow| flow.rate).collect::<Vec<_>>(),
            ),
            run,
        }
    }

    /// Goes on from `findings`, or starts afresh at `state` if they are empty.
    pub fn resume(&mut self, findings: &Findings, state: &State) {
        self.findings.clone_from(findings);
        if findings.troughs.len() != self.cycles.len() || state.time == 0.0 {
            let is_signed = state.fields.iter().any(|u| negative::node(u).is_some());
            let troughs = vec![Trough::default(); self.cycles.len()];
            self.findings = Findings { troughs, is_signed, ..Findings::default() };
            self.follow_troughs(state);
        }
        self.findings.time = state.time;
    }

    /// Looks at the step from `before` to `after`, unless it has already.
    pub fn observe(&mut self, equations: &Equations, before: &State, after: &State) {
        let (last, findings) = (self.findings.time, &mut self.findings);
        if after.time <= last {
            return;
        }
        findings.time = after.time;
        if findings.negative.is_none() && !findings.is_signed {
            findings.negative = negative::find(equations, &mut self.rates, before, after);
        }
        // Fronts are sought a hundred times in a run, and whenever the time has doubled, for those that are soon over.
        let period = |time: f64| (libm::floor(100.0 * time / self.run), libm::ilogb(time));
        if period(last) != period(after.time) {
            front::find(equations, &mut self.jacobian, after, self.run, &mut findings.thin_front);
        }
        self.follow_troughs(after);
    }

    fn follow_troughs(&mut self, state: &State) {
        let population: f64 = state.ledger.present.iter().sum();
        let in_people = population >= FEWEST_PEOPLE;
        let (person, unit) = if in_people { (1.0, 1.0) } else { (1e-7 * population, population) };
        for (cycle, trough) in self.cycles.iter().zip(&mut self.findings.troughs) {
            let [total, added] =
                [&state.ledger.present, &state.ledger.edited].map(|all| cycle.iter().map(|&c| all[c]).sum());
            let Trough { highest, lowest, time, .. } = *trough;
            // Cases that are brought in start a new epidemic.
            let is_new = added > trough.added;
            if !is_new && total >= person && 0.0 < lowest && lowest < 0.01 * highest.min(person) {
                let comeback = Comeback { compartment: cycle[0], time, lowest: lowest / unit, in_people };
                self.findings.comeback.get_or_insert(comeback);
            }
            if is_new || total > highest {
                *trough = Trough { highest: total, lowest: total, time: state.time, added };
            } else if total < lowest {
                *trough = Trough { highest, lowest: total, time: state.time, added };
            }
        }
    }
}
