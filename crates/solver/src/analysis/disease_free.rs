//! Chooses the state without infection that R0 refers to.

use super::{Epidemic, Obstacle, evaluate};
use crate::error::Place;
use crate::method::{Contact, Method, Scheme};
use crate::model::{Condition, Model};
use crate::simulation::Simulation;
use crate::vector::{l1_distance, l1_norm, lowest};
use alloc::{vec, vec::Vec};
use epifield_formula::{Expr, Variable};

const MAX_STEPS: u64 = 3000;
/// The horizon, in doublings of the time that the flows take to move everyone once.
const DOUBLINGS: i32 = 20;

/// Which state was chosen. All but `Steady` are the initial one, less its carriers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Baseline {
    /// Without infection no flow moves anyone.
    Closed,
    /// The state that the model settles to without infection or noise.
    Steady,
    /// Without infection the flows depend on time.
    Forced,
    /// Without infection the susceptible are never replaced, or run out.
    Emptying,
    /// Without infection the model doesn't settle.
    Restless,
}

/// A state without infection.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct DiseaseFree {
    pub baseline: Baseline,
    pub fields: Vec<Vec<f64>>,
    /// The parameters that it depends on.
    pub parameters: Vec<usize>,
}

impl Epidemic<'_> {
    /// The model without carriers or noise.
    fn healthy(&self) -> Model {
        let mut model = self.model.clone();
        let carries = |end: Option<usize>| end.is_some_and(|c| self.carriers.contains(&c));
        model.flows.retain(|flow| !carries(flow.from) && !carries(flow.to));
        model.compartments.iter_mut().for_each(|compartment| compartment.noise = None);
        for &c in &self.carriers {
            let compartment = &mut model.compartments[c];
            (compartment.initial, compartment.involution) = (Expr::ZERO, Expr::ZERO);
            (compartment.exponent, compartment.boundary) = (Expr::ONE, vec![]);
            compartment.diffusion.fill(Expr::ZERO);
            for flow in &mut model.flows {
                flow.rate = model.graph.at_zero(flow.rate, Variable::Compartment(c));
            }
        }
        model
    }

    /// The steady state without infection if flows lead to one with someone left to infect, or else
    /// the initial state without its carriers.
    pub fn disease_free(&self) -> Result<DiseaseFree, Obstacle> {
        // Settling can be slow, and is wasted on a model that can't be linearised.
        self.check_movement(None)?;
        let (mut model, mass) = (self.healthy(), self.grid.mass());
        let initial: Vec<Expr> = model.compartments.iter().map(|compartment| compartment.initial).collect();
        let start = evaluate(&model, self.grid, &initial, 0.0, &[]);
        start.iter().enumerate().try_for_each(|(c, field)| Place::Initial(c).check(field, |_| None))?;

        let formulas: Vec<Expr> = model.formulas().into_iter().map(|(_, formula)| formula).collect();
        let used: Vec<Variable> =
            formulas.iter().flat_map(|&formula| model.graph.variables(formula)).collect();
        let parameters =
            (0..model.parameters.len()).filter(|&p| used.contains(&Variable::Parameter(p))).collect();

        let rates: Vec<Expr> = model.flows.iter().map(|flow| flow.rate).collect();
        let total = |fields: &[Vec<f64>]| fields.iter().map(|field| l1_norm(mass, field)).sum::<f64>();
        let turnover = total(&evaluate(&model, self.grid, &rates, 0.0, &start));
        let timed = |formulas: &[Expr]| formulas.iter().any(|&formula| model.graph.depends(formula).time);
        let settled = if turnover == 0.0 && !timed(&rates) {
            Err(Baseline::Closed)
        } else if timed(&formulas) {
            Err(Baseline::Forced)
        } else if self.only_dwindles(&mut model) {
            Err(Baseline::Emptying)
        } else {
            let crowded = vec![vec![1.0; mass.len()]; start.len()];
            if let Err(always @ (Obstacle::Flat | Obstacle::TimeDependent)) =
                self.clone().linearise(&crowded, None)
            {
                return Err(always);
            }
            let pace = Some(total(&start) / turnover).filter(|pace| pace.is_normal());
            self.settle(model, &start, pace.unwrap_or(1.0))
        };
        let (baseline, fields) = settled.map_or_else(|why| (why, start), |fields| (Baseline::Steady, fields));
        Ok(DiseaseFree { baseline, fields, parameters })
    }

    /// The compartments that infections draw on.
    fn donors(&self) -> Vec<usize> {
        self.infections.iter().filter_map(|&f| self.model.flows[f].from).collect()
    }

    /// Whether nothing in `model` replaces the susceptible, who leave at rates of their own.
    fn only_dwindles(&self, model: &mut Model) -> bool {
        let donors = self.donors();
        let mut losses = vec![];
        for flow in model.flows.iter().filter(|flow| flow.rate != Expr::ZERO) {
            if flow.to.is_some_and(|c| donors.contains(&c)) {
                return false;
            } else if let Some(c) = flow.from.filter(|c| donors.contains(c)) {
                let each = model.graph.cofactor(flow.rate, Variable::Compartment(c));
                let Some(each) = each.filter(|&each| !model.graph.depends(each).state) else { return false };
                losses.push(each);
            }
        }
        let mut rules = donors.iter().flat_map(|&c| &model.compartments[c].boundary);
        !losses.is_empty()
            && rules.all(|rule| rule.condition == Condition::Signorini || rule.value == Expr::ZERO)
            && evaluate(model, self.grid, &losses, 0.0, &[]).iter().all(|loss| lowest(loss) >= 0.0)
    }

    /// Runs `model` until doubling the time changes nothing that a rate depends on.
    fn settle(&self, model: Model, start: &[Vec<f64>], pace: f64) -> Result<Vec<Vec<f64>>, Baseline> {
        let (mass, flows) = (self.grid.mass(), &self.model.flows);
        let used: Vec<Variable> = flows.iter().flat_map(|flow| model.graph.variables(flow.rate)).collect();
        let watched: Vec<usize> =
            (0..start.len()).filter(|&c| used.contains(&Variable::Compartment(c))).collect();
        let donors = self.donors();
        let size = |fields: &[Vec<f64>], among: &[usize]| {
            among.iter().map(|&c| l1_norm(mass, &fields[c])).sum::<f64>()
        };

        let end = libm::scalbn(pace, DOUBLINGS);
        let scheme = Scheme::Auto { tolerance: 3e-4 };
        let method = Method { scheme, contact: Contact::ActiveSet, step: None, end };
        let mut simulation = Simulation::new(model, self.grid.clone(), method).or(Err(Baseline::Restless))?;
        let (mut before, mut now) = (start.to_vec(), start.to_vec());
        for doubling in 0..=DOUBLINGS {
            while !simulation.advance_toward(libm::scalbn(pace, doubling)).or(Err(Baseline::Restless))? {
                if simulation.statistics().steps > MAX_STEPS {
                    return Err(Baseline::Restless);
                }
            }
            now.iter_mut().enumerate().for_each(|(c, field)| simulation.read_field(c, field));
            if size(&now, &donors) < 1e-6 * size(start, &donors) {
                return Err(Baseline::Emptying);
            }
            let change =
                |among: &[usize]| among.iter().map(|&c| l1_distance(mass, &now[c], &before[c])).sum::<f64>();
            if [&watched, &donors].iter().all(|among| change(among) <= 3e-4 * size(&now, among)) {
                return Ok(now);
            }
            before.clone_from(&now);
        }
        Err(Baseline::Restless)
    }
}
