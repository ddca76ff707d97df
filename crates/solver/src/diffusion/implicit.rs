//! Diffusion by one backward-Euler solve.

use super::balance::lift;
use super::{Diffusion, Workspace, contact};
use crate::error::{Error, Fault, Place};
use crate::grid::Grid;
use crate::linear::{Solver, System};
use crate::method::Contact;
use crate::vector::{dot, lowest, max_distance, max_norm, sums};
use alloc::vec::Vec;
use core::mem::{swap, take};
use epifield_formula::Inputs;

const MAX_POROUS_PASSES: usize = 300;
/// Beyond this dt K_ii / M_ii, rounding loses the mass from the diagonal of a factor or of multigrid.
const STIFFEST: f64 = 1e13;

impl Diffusion {
    /// Whether the transform solver fits. Its rounding spreads about 1e-15 of the peak over the whole
    /// domain, which would seed an epidemic far ahead of a front; so it is used only when the field
    /// has no such deep tail, or one solve would fill the tail anyway.
    pub(super) fn suits_spectral(&self, grid: &Grid, uniform: Option<[f64; 3]>, dt: f64, u: &[f64]) -> bool {
        let (Some(_), Some(diffusion)) = (&self.spectral, uniform) else {
            return false;
        };
        let crossing = grid.axes().iter().zip(diffusion).map(|(axis, q)| {
            let length = axis.range[1] - axis.range[0];
            length * length / (dt * q)
        });
        crossing.sum::<f64>() < 25.0 * 25.0 || lowest(u).abs() >= 1e-9 * max_norm(u)
    }

    fn is_too_stiff(&self, grid: &Grid, dt: f64) -> bool {
        grid.dimensions() > 1 && dt * self.coefficients.fastest > STIFFEST
    }

    /// Replaces `u` by the solution v of (M + dt K) v = M u with the border's conditions, and returns
    /// the amount that left.
    pub fn implicit(
        &mut self,
        grid: &Grid,
        work: &mut Workspace,
        dt: f64,
        u: &mut Vec<f64>,
        outflow: &mut [f64],
    ) -> Result<f64, Error> {
        if self.coefficients.fastest == 0.0 && self.border.sites.is_empty() {
            return Ok(0.0);
        }
        let (mass, sites) = (grid.mass(), &self.border.sites);
        let (total, keeps_sign, spectral) = (
            dot(mass, u),
            self.keeps_sign(u),
            self.suits_spectral(grid, self.coefficients.operator.uniform, dt, u),
        );
        let has_threshold = self.has_threshold();
        // Uzawa starts from `u`; the active set only writes it.
        if work.contact == Contact::ActiveSet {
            swap(&mut work.rhs, u)
        } else {
            work.rhs.copy_from_slice(u)
        }
        sites.iter().for_each(|site| work.rhs[site.node] += dt * site.inflow / mass[site.node]);

        let system = System {
            grid,
            operator: &self.coefficients.operator,
            dt,
            rhs: &work.rhs,
            tolerance: work.tolerance,
            recurs: work.regular && self.coefficients.fresh,
        };
        for ((tie, site), outflow) in self.ties.iter_mut().zip(sites).zip(&*outflow) {
            tie.force = dt * site.area * outflow;
        }
        let mut transform = self.spectral.as_mut().filter(|_| spectral);
        transform.iter_mut().for_each(|solver| swap(&mut solver.modes, &mut work.modes));
        let solver: &mut dyn Solver = match (&mut transform, &mut work.recurring) {
            (Some(solver), _) => *solver,
            (_, Some(solver)) if system.recurs && self.suits_factor => {
                (solver.compartment, solver.lane) = (self.compartment, work.lane);
                solver
            }
            _ => &mut *work.solver,
        };
        let statistics = &mut work.statistics;
        statistics.solves += 1;
        solver.begin(&system, statistics);
        let mut problem =
            contact::Contact { solver, system: &system, sites, ties: &mut self.ties, outflow, statistics };
        let (solved, exact) = match work.contact {
            Contact::Uzawa { penalty, tolerance } if has_threshold => {
                (problem.uzawa(penalty, tolerance, u, &mut work.scratch, &mut self.auxiliary), false)
            }
            _ => (problem.active_set(u), true),
        };
        transform.iter_mut().for_each(|solver| swap(&mut solver.modes, &mut work.modes));
        let mut exited: f64 =
            self.ties.iter().zip(sites).map(|(tie, site)| tie.force - dt * site.inflow).sum();
        let [present, size] = sums([mass, u], |[m, u]| [m * u, m * u.abs()]);
        let imbalance = (present + exited - total).abs() / (size.max(total.abs()) + 1e-250);
        if !spectral && self.is_too_stiff(grid, dt) && !(solved.is_ok() && imbalance <= 1e-3) {
            return Err(Place::Compartment(self.compartment).fault(Fault::TooStiff));
        }
        solved.map_err(|_| Place::Compartment(self.compartment).fault(Fault::Unsolved))?;
        work.statistics.imbalance = work.statistics.imbalance.max(imbalance);
        if keeps_sign {
            work.statistics.redistributed += lift(u, mass);
            // Uzawa, stopped early, can draw out more people than there are.
            exited = if exact { exited } else { exited.min(total) };
        }
        Ok(exited + self.rebalance(mass, u, total - exited))
    }

    /// As [`Self::implicit`], once prepared at `inputs`, but iterating a porous medium's
    /// weights to those of the solution. Every pass conserves people and keeps them non-negative.
    pub fn backward_euler(
        &mut self,
        grid: &Grid,
        work: &mut Workspace,
        inputs: &Inputs,
        u: &mut Vec<f64>,
        outflow: &mut [f64],
    ) -> Result<f64, Error> {
        // No step control stands behind this solve, so it isn't even tried.
        if self.spectral.is_none() && self.is_too_stiff(grid, inputs.step) {
            return Err(Place::Compartment(self.compartment).fault(Fault::TooStiff));
        }
        if !self.coefficients.porous {
            return self.implicit(grid, work, inputs.step, u, outflow);
        }
        let [mut start, mut guess] = take(&mut work.porous);
        start.copy_from_slice(u);
        guess.copy_from_slice(&inputs.compartments[self.compartment]);
        let mut iterate = || {
            let (mut relaxation, mut last_change, mut pass) = (1.0_f64, f64::INFINITY, 1);
            loop {
                let exited = self.implicit(grid, work, inputs.step, u, outflow)?;
                let change = max_distance(u, &guess);
                if change <= 1e-8 * max_norm(u) || pass == MAX_POROUS_PASSES {
                    work.statistics.unconverged += u64::from(pass == MAX_POROUS_PASSES);
                    return Ok(exited);
                }
                // Long steps make the passes swing from side to side.
                relaxation =
                    (relaxation * if change > 0.9 * last_change { 0.7 } else { 1.05 }).clamp(0.2, 1.0);
                guess.iter_mut().zip(&*u).for_each(|(guess, u)| *guess += relaxation * (u - *guess));
                self.coefficients.update(grid, inputs, &guess, &mut work.scratch)?;
                u.copy_from_slice(&start);
                (last_change, pass) = (change, pass + 1);
            }
        };
        let result = iterate();
        work.porous = [start, guess];
        result
    }
}
