//! The carriers' equations to first order: u_t = div(q grad u) - V u + F u.

use super::{Epidemic, Obstacle, evaluate, scalar};
use crate::vector::{lowest, max_norm};
use alloc::{collections::BTreeMap, vec, vec::Vec};
use epifield_formula::{Expr, Variable};

/// Slopes are taken this far above 0, so that max(0, I) and 0/0 have their one-sided values.
pub(super) const TRACE: f64 = 1e-30;

/// A matrix at every node, by row and column among the carriers.
pub(super) type Blocks = BTreeMap<(usize, usize), Vec<f64>>;

#[derive(Default)]
pub(super) struct Rates {
    /// F.
    pub infections: Blocks,
    /// V.
    pub transitions: Blocks,
}

fn add(blocks: &mut Blocks, at: (usize, usize), sign: f64, values: &[f64]) {
    crate::vector::add_scaled(blocks.entry(at).or_insert_with(|| vec![0.0; values.len()]), sign, values);
}

impl Epidemic<'_> {
    pub(super) fn check_movement(&self, now: Option<f64>) -> Result<(), Obstacle> {
        for &c in &self.carriers {
            let compartment = &self.model.compartments[c];
            let rules = compartment.boundary.iter().flat_map(|rule| [&rule.value, &rule.only_where]);
            let mut formulas =
                rules.chain(&compartment.diffusion).chain([&compartment.exponent, &compartment.involution]);
            if now.is_none() && formulas.any(|&formula| self.model.graph.depends(formula).time) {
                return Err(Obstacle::TimeDependent);
            } else if scalar(&self.model, compartment.exponent, now.unwrap_or(0.0)) != 1.0 {
                return Err(Obstacle::Porous(c));
            }
        }
        Ok(())
    }

    /// F and V among the uninfected of `fields`. Given a time, they are frozen then, and each flow's
    /// slopes are scaled to give its true rate at `fields`, so that beta S I / N counts the carriers in N.
    pub(super) fn linearise(&mut self, fields: &[Vec<f64>], now: Option<f64>) -> Result<Rates, Obstacle> {
        self.check_movement(now)?;
        let states = [0.0, TRACE, TRACE * TRACE].map(|level| self.with_carriers_at(fields, level));
        let (mut rates, mut flat, time) = (Rates::default(), false, now.unwrap_or(0.0));
        for (f, flow) in self.model.flows.clone().into_iter().enumerate() {
            let [from, to] =
                [flow.from, flow.to].map(|end| self.carriers.iter().position(|&c| Some(c) == end));
            if from.is_none() && to.is_none() {
                continue;
            }
            let graph = &mut self.model.graph;
            let slopes: Vec<Expr> = self
                .carriers
                .iter()
                .map(|&c| graph.derivative(flow.rate, Variable::Compartment(c)))
                .collect();
            let unprovoked = self
                .carriers
                .iter()
                .fold(flow.rate, |rate, &c| graph.at_zero(rate, Variable::Compartment(c)));
            if now.is_none() && slopes.iter().chain([&unprovoked]).any(|&formula| graph.depends(formula).time)
            {
                return Err(Obstacle::TimeDependent);
            }
            let at = |formulas: &[Expr], state| evaluate(&self.model, self.grid, formulas, time, state);
            if at(&[unprovoked], &states[0])[0].iter().any(|&rate| rate != 0.0) {
                return Err(Obstacle::Imported(f));
            }
            let infects = self.infections.contains(&f);
            let mut columns = vec![];
            for (column, &slope) in slopes.iter().enumerate().filter(|(_, slope)| **slope != Expr::ZERO) {
                let [near, nearer] = [1, 2].map(|k| at(&[slope], &states[k]).remove(0));
                let (size, limit) = (max_norm(&near), max_norm(&nearer));
                if near.iter().any(|value| !value.is_finite()) || limit > 2.0 * size {
                    return Err(Obstacle::Steep(f));
                } else if limit <= 0.5 * size {
                    flat |= infects && size > 0.0;
                } else if infects && lowest(&near) < -1e-9 * size {
                    return Err(Obstacle::Negative(f));
                } else {
                    columns.push((column, near));
                }
            }
            if now.is_some() {
                self.match_rate(&mut columns, &at(&[flow.rate], fields)[0], fields);
            }
            for (column, values) in columns {
                from.into_iter().for_each(|row| add(&mut rates.transitions, (row, column), 1.0, &values));
                match to {
                    Some(row) if infects => add(&mut rates.infections, (row, column), 1.0, &values),
                    Some(row) => add(&mut rates.transitions, (row, column), -1.0, &values),
                    None => {}
                }
            }
        }
        if flat && rates.infections.is_empty() { Err(Obstacle::Flat) } else { Ok(rates) }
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
