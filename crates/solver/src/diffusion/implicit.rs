//! Diffusion by one backward-Euler solve.

use super::balance::lift;
use super::contact::{self, Observer};
use super::path::Choice;
use super::{Diffusion, Path, Workspace};
use crate::error::{Error, Fault, Place};
use crate::method::Contact;
use crate::space::Grid;
use alloc::vec::Vec;
use core::mem::{swap, take};
use epifield_formula::Inputs;
use epifield_linalg::{Counts, Solver, System, dot, max_distance, max_norm, sums};

const MAX_POROUS_PASSES: usize = 300;
/// Beyond this dt K_ii / M_ii, rounding loses the mass from the diagonal of a factor or of multigrid.
const STIFFEST: f64 = 1e13;

impl Diffusion {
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
        match self.choose(grid, work, dt, u, None)? {
            Choice::Solve(path) => self.solve(grid, work, (path, dt), u, outflow, &mut |_, _| true),
            _ => Ok(0.0),
        }
    }

    /// The same by a given path.
    pub(super) fn solve(
        &mut self,
        grid: &Grid,
        work: &mut Workspace,
        how: (Path, f64),
        u: &mut Vec<f64>,
        outflow: &mut [f64],
        observe: Observer,
    ) -> Result<f64, Error> {
        let Some(mut relative) = self.coefficients.relative.take() else {
            return self.solve_with_mass((grid, grid.mass()), work, how, u, outflow, observe);
        };
        relative.enter(u, &mut self.sites);
        let mut observe = |shares: &[f64], change| observe(&relative.densities(shares), change);
        let exited = self.solve_with_mass((grid, &relative.mass), work, how, u, outflow, &mut observe);
        relative.leave(u, &mut self.sites);
        self.coefficients.relative = Some(relative);
        exited
    }

    fn solve_with_mass(
        &mut self,
        (grid, mass): (&Grid, &[f64]),
        work: &mut Workspace,
        (path, dt): (Path, f64),
        u: &mut Vec<f64>,
        outflow: &mut [f64],
        observe: Observer,
    ) -> Result<f64, Error> {
        let (sites, place) = (&self.sites, Place::Compartment(self.compartment));
        let (total, keeps_sign) = (dot(mass, u), self.keeps_sign(u));
        let has_threshold = self.has_threshold();
        // Uzawa starts from `u`; the active set only writes it.
        if work.contact == Contact::ActiveSet {
            swap(&mut work.rhs, u)
        } else {
            work.rhs.copy_from_slice(u)
        }
        sites.iter().for_each(|site| work.rhs[site.node] += dt * site.inflow / mass[site.node]);

        let system = System {
            mass,
            operator: &self.coefficients.operator,
            dt,
            rhs: &work.rhs,
            tolerance: work.tolerance,
        };
        for ((constraint, site), outflow) in self.constraints.iter_mut().zip(sites).zip(&*outflow) {
            constraint.force = dt * site.area * outflow;
        }
        let mut transform = self.transform.as_mut().filter(|_| path == Path::Transform);
        transform.iter_mut().for_each(|solver| swap(&mut solver.modes, &mut work.modes));
        let general = work.solvers.iter_mut().find(|(own, _)| *own == path);
        let solver: &mut dyn Solver = match (&mut transform, general, &mut work.kept) {
            (Some(solver), ..) => *solver,
            (_, Some((_, solver)), _) => &mut **solver,
            (.., Some(solver)) => {
                (solver.field, solver.lane) = (self.compartment, work.lane);
                solver
            }
            _ => return Err(place.fault(Fault::Unsolved)),
        };
        let (statistics, counts) = (&mut work.statistics, &mut Counts::default());
        solver.begin(&system, counts);
        let mut problem = contact::Contact {
            solver,
            system: &system,
            sites,
            constraints: &mut self.constraints,
            outflow,
            statistics,
            counts,
        };
        let (solved, exact) = match work.contact {
            Contact::Uzawa { penalty, tolerance } if has_threshold => (
                problem.uzawa(penalty, tolerance, u, [&mut work.scratch, &mut self.projected], observe),
                false,
            ),
            _ => (problem.active_set(u), true),
        };
        transform.iter_mut().for_each(|solver| swap(&mut solver.modes, &mut work.modes));
        statistics.solves += 1;
        statistics.linear_iterations += counts.iterations;
        statistics.factorisations += counts.factorisations;
        let mut exited: f64 = self
            .constraints
            .iter()
            .zip(sites)
            .map(|(constraint, site)| constraint.force - dt * site.inflow)
            .sum();
        let [present, size] = sums([mass, u], |[m, u]| [m * u, m * u.abs()]);
        let imbalance = (present + exited - total).abs() / (size.max(total.abs()) + 1e-250);
        if path != Path::Transform && self.is_too_stiff(grid, dt) && !(solved.is_ok() && imbalance <= 1e-3) {
            return Err(place.fault(Fault::TooStiff));
        }
        solved.map_err(|_| place.fault(Fault::Unsolved))?;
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
        if self.transform.is_none() && self.is_too_stiff(grid, inputs.step) {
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
