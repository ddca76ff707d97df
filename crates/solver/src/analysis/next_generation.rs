//! The spectral radius of (V - div q grad)^-1 F, with the boundary conditions that hold near u = 0.

use super::linearise::{Blocks, Rates, TRACE};
use super::{Epidemic, Obstacle, inputs, krylov, scalar};
use crate::diffusion::{Diffusion, Workspace};
use crate::grid::Grid;
use crate::model::{Condition, Model, Rule};
use crate::vector::{dot, lowest, max_norm};
use alloc::{vec, vec::Vec};
use epifield_formula::{Binary, Expr};

/// A reproduction number.
#[derive(Clone, Debug)]
pub struct Reproduction {
    /// The spectral radius.
    pub number: f64,
    /// The eigenfunction at each node, summed over the carriers, with its peak at 1. Empty if the number is 0.
    pub mode: Vec<f64>,
}

/// A Signorini border is shut to a trace of infection where g > 0, and a wall where it isn't.
fn open_borders_near_zero(model: &mut Model, c: usize, time: f64) {
    let mut rules = vec![];
    for rule in core::mem::take(&mut model.compartments[c].boundary) {
        if rule.condition != Condition::Signorini {
            rules.push(rule);
            continue;
        }
        let uniform = model.graph.depends(rule.value).is_uniform();
        let always_shut = uniform && scalar(model, rule.value, time) > 0.0;
        if !rules.is_empty() {
            rules.push(Rule { condition: Condition::Flux, value: Expr::ZERO, ..rule.clone() });
        }
        if !always_shut {
            let open = model.graph.binary(Binary::LessEqual, rule.value, Expr::ZERO);
            let only_where = model.graph.mul(rule.only_where, open);
            rules.push(Rule { condition: Condition::Dirichlet, value: Expr::ZERO, only_where, ..rule });
        }
    }
    model.compartments[c].boundary = rules;
}

/// Adds `blocks` times `x` to `out`. Both hold one carrier after another.
fn multiply(blocks: &Blocks, x: &[f64], out: &mut [f64]) {
    for (&(row, column), values) in blocks {
        let nodes = values.len();
        for ((out, x), value) in out[row * nodes..].iter_mut().zip(&x[column * nodes..]).zip(values) {
            *out += value * x;
        }
    }
}

/// B = V - div q grad: what becomes of the carriers when they infect nobody.
struct Decay<'a> {
    grid: &'a Grid,
    work: Workspace,
    transitions: &'a Blocks,
    /// Each carrier's movement, and its mean rate of leaving.
    carriers: Vec<(Diffusion, f64)>,
    /// The entries that a wall holds at 0.
    walls: Vec<usize>,
}

impl<'a> Decay<'a> {
    fn new(
        epidemic: &Epidemic<'a>,
        rates: &'a Rates,
        fields: &[Vec<f64>],
        time: f64,
    ) -> Result<Self, Obstacle> {
        let (mut model, grid, mass) = (epidemic.model.clone(), epidemic.grid, epidemic.grid.mass());
        let state = epidemic.with_carriers_at(fields, TRACE);
        let mut work = Workspace::new(&model, grid);
        work.tolerance = 1e-10;
        let fastest = rates.infections.values().map(|values| max_norm(values)).fold(0.0, f64::max);
        let (mut carriers, mut walls) = (vec![], vec![]);
        for (k, &c) in epidemic.carriers.iter().enumerate() {
            open_borders_near_zero(&mut model, c, time);
            let mut diffusion = Diffusion::new(&mut model, c, grid);
            diffusion.prepare(grid, &mut work, &inputs(&model, grid, time, &state))?;
            let sites = diffusion.sites();
            let lets_in = |site: &crate::diffusion::Site| match site.is_constrained() {
                true => site.level != 0.0,
                false => site.inflow.abs() > 1e-9 * TRACE * site.leak,
            };
            if sites.iter().any(lets_in) {
                return Err(Obstacle::OpenBorder(c));
            }
            walls.extend(
                sites.iter().filter(|site| site.is_constrained()).map(|site| k * mass.len() + site.node),
            );
            let leaving =
                rates.transitions.get(&(k, k)).map_or(0.0, |rate| dot(mass, rate) / mass.iter().sum::<f64>());
            if leaving <= 0.0 && !sites.iter().any(|site| site.is_constrained() || site.leak > 0.0) {
                return Err(Obstacle::NoExit);
            }
            carriers.push((diffusion, if leaving > 0.0 { leaving } else { 1e-4 * fastest }));
        }
        Ok(Self { grid, work, transitions: &rates.transitions, carriers, walls })
    }

    /// Solves for each carrier in turn at its mean rate of leaving. That is B^-1 itself if those
    /// rates are uniform and nobody goes back a stage.
    fn precondition(&mut self, rhs: &[f64]) -> Option<Vec<f64>> {
        let (mut z, nodes) = (rhs.to_vec(), self.grid.mass().len());
        for (k, (diffusion, leaving)) in self.carriers.iter_mut().enumerate() {
            let (earlier, rest) = z.split_at_mut(k * nodes);
            let (u, dt) = (&mut rest[..nodes], 1.0 / *leaving);
            for (&(_, column), rate) in self.transitions.range((k, 0)..(k, k)) {
                u.iter_mut()
                    .zip(rate)
                    .zip(&earlier[column * nodes..])
                    .for_each(|((u, rate), z)| *u -= rate * z);
            }
            let mut solved = u.iter().map(|u| u * dt).collect();
            let mut outflow = vec![0.0; diffusion.sites().len()];
            diffusion.implicit(self.grid, &mut self.work, dt, &mut solved, &mut outflow).ok()?;
            u.copy_from_slice(&solved);
        }
        Some(z)
    }

    fn solve(&mut self, mut rhs: Vec<f64>) -> Option<Vec<f64>> {
        let nodes = self.grid.mass().len();
        self.walls.iter().for_each(|&entry| rhs[entry] = 0.0);
        krylov::solve(rhs, |residual| {
            let (z, mut image) = (self.precondition(residual)?, vec![0.0; residual.len()]);
            multiply(self.transitions, &z, &mut image);
            for (((diffusion, _), u), out) in
                self.carriers.iter().zip(z.chunks(nodes)).zip(image.chunks_mut(nodes))
            {
                diffusion.add_rate(&mut self.work, -1.0, u, out);
            }
            self.walls.iter().for_each(|&entry| image[entry] = 0.0);
            Some([z, image])
        })
    }
}

impl Epidemic<'_> {
    /// R0 at the disease-free `fields` or, given the time, the effective number at any `fields`.
    pub fn reproduction(&mut self, fields: &[Vec<f64>], now: Option<f64>) -> Result<Reproduction, Obstacle> {
        let (rates, nodes) = (self.linearise(fields, now)?, self.grid.mass().len());
        let none = Reproduction { number: 0.0, mode: vec![] };
        if rates.infections.values().all(|values| max_norm(values) == 0.0) {
            return Ok(none);
        }
        let mut decay = Decay::new(self, &rates, fields, now.unwrap_or(0.0))?;
        // B has a positive inverse exactly if the time spent as a carrier, B^-1 1, is positive.
        let stay = decay.solve(vec![1.0; nodes * self.carriers.len()]).ok_or(Obstacle::NoExit)?;
        if lowest(&stay) < -1e-6 * max_norm(&stay) {
            return Err(Obstacle::NoExit);
        }
        let mut generation = |x: &[f64]| {
            let mut infected = vec![0.0; x.len()];
            multiply(&rates.infections, x, &mut infected);
            decay.solve(infected)
        };
        let mut start = generation(&stay).ok_or(Obstacle::NotConverged)?;
        let peak = max_norm(&start);
        if peak == 0.0 {
            return Ok(none);
        }
        // Weak diffusion gathers the eigenfunction on the best ground, so the start leans that way.
        for part in start.chunks_mut(nodes) {
            let top = max_norm(part).max(f64::MIN_POSITIVE);
            part.iter_mut().for_each(|u| *u *= libm::pow(*u / top, 4.0) / peak);
        }
        let pair = krylov::principal(start, generation).filter(|pair| pair.residual <= 2e-3);
        let pair = pair.ok_or(Obstacle::NotConverged)?;
        let mut mode = vec![0.0; nodes];
        pair.vector.chunks(nodes).for_each(|part| crate::vector::add_scaled(&mut mode, 1.0, part));
        let top = mode[crate::vector::extreme_node(&mode)];
        mode.iter_mut().for_each(|u| *u = (*u / top).max(0.0));
        Ok(Reproduction { number: pair.value.max(0.0), mode })
    }
}
