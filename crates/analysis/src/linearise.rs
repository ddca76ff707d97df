//! The carriers' equations to first order: u_t = div(q grad u) - V u + F u.

use crate::epidemic::Epidemic;
use crate::formulas::{inputs, scalar};
use crate::messages::Reason;
use epifield_formula::{Binary, Expr, TimeDependence};
use epifield_linalg::{add_scaled, lowest, max_norm};
use epifield_solver::{Condition, Model, Movement, Rule, Site};
use std::collections::BTreeMap;

/// Slopes are taken this far above 0, so that max(0, I) and 0/0 have their one-sided values.
pub(crate) const TRACE: f64 = 1e-30;

/// A matrix at every node, by row and column among the carriers.
pub(crate) type Blocks = BTreeMap<(usize, usize), Vec<f64>>;

#[derive(Default)]
pub(crate) struct Rates {
    /// F.
    pub infections: Blocks,
    /// V.
    pub transitions: Blocks,
}

pub(crate) fn add(blocks: &mut Blocks, at: (usize, usize), factor: f64, values: &[f64]) {
    add_scaled(blocks.entry(at).or_insert_with(|| vec![0.0; values.len()]), factor, values);
}

/// A Signorini border is shut to a trace of infection where g > 0, and a wall where it isn't.
pub(crate) fn rules_near_zero(model: &mut Model, c: usize) -> Vec<Rule> {
    let mut rules = vec![];
    for rule in model.compartments[c].boundary.clone() {
        if rule.condition != Condition::Signorini {
            rules.push(rule);
            continue;
        }
        let depends = model.graph.depends(rule.value);
        let always_shut = depends.is_uniform() && !depends.time && scalar(model, rule.value, 0.0) > 0.0;
        if !rules.is_empty() {
            rules.push(Rule { condition: Condition::Flux, value: Expr::ZERO, ..rule.clone() });
        }
        if !always_shut {
            let open = model.graph.binary(Binary::LessEqual, rule.value, Expr::ZERO);
            let only_where = model.graph.mul(rule.only_where, open);
            rules.push(Rule { condition: Condition::Dirichlet, value: Expr::ZERO, only_where, ..rule });
        }
    }
    rules
}

impl<'a> Epidemic<'a> {
    /// How the carriers' linear equations depend on time.
    pub fn time_dependence(&self) -> TimeDependence {
        let mut formulas = self.linear_formulas();
        formulas.extend(self.flows.iter().map(|flow| flow.imported));
        self.model.graph.time_dependence(&formulas, &self.model.parameters)
    }

    /// Refuses the terms that have no linear part.
    pub fn check_terms(&self, time: f64) -> Result<(), Reason> {
        let is_porous = |&&c: &&usize| scalar(&self.model, self.model.compartments[c].exponent, time) != 1.0;
        self.carriers.iter().find(is_porous).map_or(Ok(()), |&c| Err(Reason::Porous { name: self.name(c) }))
    }

    /// The diffusion of a trace of each carrier. Give it to [`Self::prepare`] before use.
    pub fn movement(&self, tolerance: f64) -> Movement<'a> {
        let mut model = self.model.clone();
        for &c in &self.carriers {
            model.compartments[c].boundary = rules_near_zero(&mut model, c);
        }
        Movement::new(&mut model, self.grid, &self.carriers, tolerance)
    }

    /// `state` has its carriers at [`TRACE`].
    pub fn prepare(&self, movement: &mut Movement, time: f64, state: &[Vec<f64>]) -> Result<(), Reason> {
        movement.prepare(&inputs(&self.model, self.grid, time, state))?;
        let lets_in = |site: &Site| match site.is_constrained() {
            true => site.level != 0.0,
            false => site.inflow.abs() > 1e-9 * TRACE * site.leak,
        };
        let open = (0..self.carriers.len()).find(|&k| movement.sites(k).iter().any(lets_in));
        open.map_or(Ok(()), |k| Err(Reason::OpenBorder { name: self.name(self.carriers[k]) }))
    }

    /// F and V at `time`, among the uninfected of `fields`.
    pub fn linearise(&self, fields: &[Vec<f64>], time: f64) -> Result<Rates, Reason> {
        self.rates(fields, time, false)
    }

    /// The same, but each flow's slopes are scaled to give its true rate at `fields`, so that beta S I / N
    /// counts the carriers in N.
    pub fn effective_rates(&self, fields: &[Vec<f64>], time: f64) -> Result<Rates, Reason> {
        self.rates(fields, time, true)
    }

    fn rates(&self, fields: &[Vec<f64>], time: f64, scaled: bool) -> Result<Rates, Reason> {
        self.check_terms(time)?;
        let states = [0.0, TRACE, TRACE * TRACE].map(|level| self.with_carriers_at(fields, level));
        let at = |formula: Expr, state: &[Vec<f64>]| self.evaluate(&[formula], time, state).remove(0);
        let (mut rates, mut flat) = (Rates::default(), false);
        for each in &self.flows {
            let (flow, mut columns) = (each.index, vec![]);
            if at(each.imported, &states[0]).iter().any(|&rate| rate != 0.0) {
                return Err(Reason::Imported { rate: self.rate_text(flow), flow });
            }
            for &(column, slope) in &each.slopes {
                let [near, nearer] = [1, 2].map(|k| at(slope, &states[k]));
                let (size, limit) = (max_norm(&near), max_norm(&nearer));
                if near.iter().any(|value| !value.is_finite()) || limit > 2.0 * size {
                    return Err(Reason::Steep { rate: self.rate_text(flow), flow });
                } else if limit <= 0.5 * size {
                    flat |= each.infects && size > 0.0;
                } else if each.infects && lowest(&near) < -1e-9 * size {
                    return Err(Reason::Negative { rate: self.rate_text(flow), flow });
                } else {
                    columns.push((column, near));
                }
            }
            if scaled {
                self.match_rate(&mut columns, &at(self.model.flows[flow].rate, fields), fields);
            }
            for (column, values) in columns {
                each.from
                    .into_iter()
                    .for_each(|row| add(&mut rates.transitions, (row, column), 1.0, &values));
                match each.to {
                    Some(row) if each.infects => add(&mut rates.infections, (row, column), 1.0, &values),
                    Some(row) => add(&mut rates.transitions, (row, column), -1.0, &values),
                    None => {}
                }
            }
        }
        if flat && rates.infections.is_empty() { Err(Reason::Flat) } else { Ok(rates) }
    }

    fn match_rate(&self, columns: &mut [(usize, Vec<f64>)], rate: &[f64], fields: &[Vec<f64>]) {
        for (node, rate) in rate.iter().enumerate() {
            let linear: f64 =
                columns.iter().map(|(k, slope)| slope[node] * fields[self.carriers[*k]][node]).sum();
            if linear > TRACE && rate.is_finite() {
                columns.iter_mut().for_each(|(_, slope)| slope[node] *= rate.max(0.0) / linear);
            }
        }
    }
}
