//! Chooses the state without infection that R0 refers to.
//!
//! Where the susceptible are replaced, the question is whether the disease can last, and the state is the one that
//! the model tends to without it. Where they aren't, there is one outbreak at most, and it meets the initial state.

use crate::epidemic::Epidemic;
use crate::formulas::{evaluate, is_constant, is_flat, scalar, time_dependence};
use crate::messages::{Note, Reason};
use epifield_formula::{Expr, TimeDependence, Variable};
use epifield_linalg::max_norm;
use epifield_solver::{Condition, Fault, Flow, Model, Place};
use std::f64::consts::PI;

/// Which state was chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The initial one, which no flow changes.
    Closed,
    /// The initial one, which flows empty.
    Dwindling,
    /// What diffusion makes of a closed population.
    Levelled,
    Steady,
    Periodic,
}

impl Kind {
    pub fn note(self) -> Note {
        match self {
            Self::Closed => Note::Closed,
            Self::Dwindling => Note::Dwindling,
            Self::Levelled => Note::Levelled,
            Self::Steady => Note::Steady,
            Self::Periodic => Note::Periodic,
        }
    }

    /// Whether the susceptible are replaced, so that a disease can become endemic.
    pub fn is_renewed(self) -> bool {
        matches!(self, Self::Steady | Self::Periodic)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct DiseaseFree {
    pub kind: Kind,
    /// At the start of a period, if it has one.
    pub fields: Vec<Vec<f64>>,
}

impl Epidemic<'_> {
    /// The model without carriers or noise. If `cured`, those infected at the start are susceptible again.
    pub fn without_infection(&self, cured: bool) -> Model {
        let mut model = self.model.clone();
        let carries = |end: Option<usize>| end.is_some_and(|c| self.carriers.contains(&c));
        model.flows.retain(|flow| !carries(flow.from) && !carries(flow.to));
        model.compartments.iter_mut().for_each(|compartment| compartment.noise = None);
        for &c in &self.carriers {
            if let Some(origin) = self.origin(c).filter(|_| cured) {
                let [own, returned] = [origin, c].map(|c| model.compartments[c].initial);
                model.compartments[origin].initial = model.graph.add(own, returned);
            }
            let compartment = &mut model.compartments[c];
            (compartment.initial, compartment.involution) = (Expr::ZERO, Expr::ZERO);
            (compartment.exponent, compartment.boundary) = (Expr::ONE, vec![]);
            compartment.diffusion.fill(Expr::ZERO);
            for flow in &mut model.flows {
                flow.rate = model.graph.at_zero(flow.rate, Variable::Compartment(c));
            }
        }
        model.flows.retain(|flow| flow.rate != Expr::ZERO);
        model
    }

    pub fn initial_fields(&self, model: &Model) -> Result<Vec<Vec<f64>>, Reason> {
        let initial: Vec<Expr> = model.compartments.iter().map(|compartment| compartment.initial).collect();
        let fields = evaluate(model, self.grid, &initial, 0.0, &[]);
        match fields.iter().position(|field| field.iter().any(|u| !u.is_finite())) {
            Some(c) => {
                Err(epifield_solver::Error { place: Place::Initial(c), fault: Fault::NotFinite, node: None }
                    .into())
            }
            None => Ok(fields),
        }
    }

    /// Whether a flow of `model` moves anyone at `fields`, now or later.
    pub fn is_active(&self, model: &Model, flow: &Flow, fields: &[Vec<f64>]) -> bool {
        model.graph.time_dependence(&[flow.rate], &model.parameters) != TimeDependence::Constant
            || max_norm(&evaluate(model, self.grid, &[flow.rate], 0.0, fields)[0]) != 0.0
    }

    /// Whether anyone leaves a compartment by a flow. One that only counts the dead or the doses has no such flow.
    pub fn has_outflow(&self, c: usize) -> bool {
        self.model.flows.iter().any(|flow| flow.from == Some(c))
    }

    /// Whether births, arrivals, recovery or loss of immunity keep up a population that can be infected.
    /// `changes` says whether any flow acts without infection.
    pub fn is_renewed(&self, healthy: &Model, changes: bool) -> bool {
        let susceptible = self.susceptible();
        let refills = |flow: &&Flow| flow.to.is_some_and(|c| susceptible.contains(&c));
        let is_birth = |flow: &&Flow| flow.from.is_none() && flow.to.is_some_and(|c| self.has_outflow(c));
        let renewals = self.model.flows.iter().filter(refills).chain(healthy.flows.iter().filter(is_birth));
        let populated: Vec<_> =
            (0..healthy.compartments.len()).map(|c| vec![0.37 + 0.01 * c as f64; self.nodes()]).collect();
        let mut rules = susceptible.iter().flat_map(|&c| &healthy.compartments[c].boundary);
        // A flow that a slider has set to 0 still counts while others act. Then R0 doesn't jump at the slider's end.
        renewals.into_iter().any(|flow| changes || self.is_active(healthy, flow, &populated))
            || rules
                .any(|rule| rule.condition != Condition::Signorini && !is_constant(healthy, rule.value, 0.0))
    }

    /// Whether diffusion removes 95% of any unevenness among the susceptible in the time that a case lasts.
    fn levels_quickly(&self, start: &[Vec<f64>]) -> Result<bool, Reason> {
        let slowest_mode = |c: usize| {
            let along = |(&q, [low, high]): (&Expr, [f64; 2])| match self.model.graph.depends(q).is_uniform()
            {
                true => scalar(&self.model, q, 0.0) * (PI / (high - low)) * (PI / (high - low)),
                false => 0.0,
            };
            let axes = self.model.compartments[c].diffusion.iter().zip(self.grid.bounds());
            axes.map(along).fold(f64::INFINITY, f64::min)
        };
        let levels = |c: usize| self.model.compartments[c].relative_to == Expr::ONE;
        let uneven = self.susceptible().into_iter().filter(|&c| levels(c) && !is_flat(&start[c]));
        let Some(rate) = uneven.map(slowest_mode).reduce(f64::min).filter(|&rate| rate > 0.0) else {
            return Ok(false);
        };
        let stages =
            self.linearise(start, 0.0)?.transitions.into_iter().filter(|((row, column), _)| row == column);
        Ok(rate * stages.map(|(_, leaving)| 1.0 / max_norm(&leaving)).sum::<f64>() >= 3.0)
    }

    pub fn disease_free(&self) -> Result<DiseaseFree, Reason> {
        // Settling can be slow, so a model that can't be linearised is refused first.
        self.check_terms(0.0)?;
        let healthy = self.without_infection(false);
        let start = self.initial_fields(&healthy)?;
        let changes = healthy.flows.iter().any(|flow| self.is_active(&healthy, flow, &start));
        let (kind, settled) = if self.is_renewed(&healthy, changes) {
            if let Err(Reason::Flat) = self.linearise(&vec![vec![1.0; self.nodes()]; start.len()], 0.0) {
                return Err(Reason::Flat);
            }
            match time_dependence(&healthy) {
                TimeDependence::Constant => (Kind::Steady, self.settle(self.without_infection(true), None)?),
                TimeDependence::Periodic(period) => {
                    (Kind::Periodic, self.settle(self.without_infection(true), Some(period))?)
                }
                TimeDependence::Aperiodic => return Err(Reason::AperiodicState),
            }
        } else if changes {
            (Kind::Dwindling, None)
        } else if time_dependence(&healthy) == TimeDependence::Constant && self.levels_quickly(&start)? {
            (Kind::Levelled, self.settle(healthy, None)?)
        } else {
            return Ok(DiseaseFree { kind: Kind::Closed, fields: start });
        };
        Ok(settled.map_or(DiseaseFree { kind: Kind::Dwindling, fields: start }, |fields| DiseaseFree {
            kind,
            fields,
        }))
    }
}
