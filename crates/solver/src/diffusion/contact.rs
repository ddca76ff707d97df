//! The contact problem of an implicit step: minimise u'Au/2 - b'u with u <= g on the border.

use super::Site;
use crate::model::Condition;
use crate::statistics::Statistics;
use epifield_linalg::{Constraint, Counts, Solver, System, Unsolved, max_norm, sum};

const MAX_UZAWA_ITERATIONS: usize = 10_000;

/// Is shown each of Uzawa's iterates with its relative change, and tells whether to go on.
pub(super) type Observer<'a> = &'a mut dyn FnMut(&[f64], f64) -> bool;

pub(super) struct Contact<'a> {
    pub solver: &'a mut dyn Solver,
    pub system: &'a System<'a>,
    pub sites: &'a [Site],
    pub constraints: &'a mut [Constraint],
    /// The multipliers per unit time: those of the last step, to start from, and then the result.
    pub outflow: &'a mut [f64],
    pub statistics: &'a mut Statistics,
    pub counts: &'a mut Counts,
}

/// Holds a node to its level, or leaves it to its flux rules.
fn hold(constraint: &mut Constraint, site: &Site, dt: f64, held: bool) {
    (constraint.stiffness, constraint.target) =
        if held { (f64::INFINITY, site.level) } else { (dt * site.leak, 0.0) };
}

/// The part of a constraint's force that isn't due to flux rules.
fn multiplier(constraint: &Constraint, site: &Site, dt: f64) -> f64 {
    constraint.force - dt * site.leak * constraint.value
}

impl Contact<'_> {
    /// The primal-dual active-set method. For an M-matrix it ends at the exact solution.
    pub fn active_set(&mut self, u: &mut [f64]) -> Result<(), Unsolved> {
        let dt = self.system.dt;
        for ((constraint, site), &outflow) in self.constraints.iter_mut().zip(self.sites).zip(&*self.outflow)
        {
            let was_open = site.condition == Condition::Signorini && outflow > 0.0;
            hold(constraint, site, dt, was_open || site.condition == Condition::Dirichlet);
        }
        let has_threshold = self.sites.iter().any(|site| site.condition == Condition::Signorini);
        // A node within the solver's own error of its threshold could go in and out for ever.
        let margin =
            if has_threshold { 10.0 * self.system.tolerance * max_norm(self.system.rhs) } else { 0.0 };
        for pass in 0.. {
            self.solver.solve(self.system, self.constraints, self.counts)?;
            self.statistics.contact_iterations += u64::from(has_threshold);
            if pass > self.sites.len() + 10 {
                self.statistics.unconverged += 1;
                break;
            }
            let mut settled = true;
            for (constraint, site) in self
                .constraints
                .iter_mut()
                .zip(self.sites)
                .filter(|(_, s)| s.condition == Condition::Signorini)
            {
                let open = if constraint.holds() {
                    multiplier(constraint, site, dt) >= 0.0
                } else {
                    constraint.value > site.level + margin
                };
                settled &= open == constraint.holds();
                hold(constraint, site, dt, open);
            }
            if settled {
                break;
            }
        }
        self.solver.finish(u);
        for ((constraint, site), outflow) in self.constraints.iter().zip(self.sites).zip(&mut *self.outflow) {
            u[site.node] = if constraint.holds() { site.level } else { site.project(u[site.node]) };
            *outflow =
                if constraint.holds() { multiplier(constraint, site, dt) / (dt * site.area) } else { 0.0 };
        }
        Ok(())
    }

    /// Algorithm 2 of Elamraoui, Essoufi and Zafrar, with B the border's mass and r the penalty:
    /// solve (A + r B) u = b + B (r w - lambda); w = min(u + lambda / r, g); lambda += r (u - w).
    pub fn uzawa(
        &mut self,
        r: f64,
        tolerance: f64,
        u: &mut [f64],
        [previous, w]: [&mut [f64]; 2],
        observe: Observer,
    ) -> Result<(), Unsolved> {
        let (dt, mass) = (self.system.dt, self.system.mass);
        for ((site, w), lambda) in self.sites.iter().zip(&mut *w).zip(&mut *self.outflow) {
            *lambda = if site.condition == Condition::Signorini { *lambda * dt } else { 0.0 };
            *w = if *lambda > 0.0 { site.level } else { site.project(u[site.node]) };
        }
        for iteration in 1.. {
            for (((constraint, site), w), lambda) in
                self.constraints.iter_mut().zip(self.sites).zip(&*w).zip(&*self.outflow)
            {
                hold(constraint, site, dt, site.condition == Condition::Dirichlet);
                if site.condition == Condition::Signorini {
                    constraint.stiffness += r * site.area;
                    constraint.target = site.area * (r * w - lambda) / constraint.stiffness;
                }
            }
            previous.copy_from_slice(u);
            self.solver.solve(self.system, self.constraints, self.counts)?;
            self.solver.finish(u);
            self.statistics.contact_iterations += 1;
            let mut change = sum([mass, u, previous], |[m, new, old]| m * (new - old) * (new - old));
            let mut size = sum([mass, u], |[m, u]| m * u * u);
            for ((site, w), lambda) in self.sites.iter().zip(&mut *w).zip(&mut *self.outflow) {
                if site.condition == Condition::Signorini {
                    let (unbounded, old) = (u[site.node] + *lambda / r, *w);
                    *w = unbounded.min(site.level);
                    *lambda = r * (unbounded - *w);
                    change += site.area * (*w - old) * (*w - old);
                    size += site.area * *w * *w;
                }
            }
            if !observe(u, libm::sqrt(change / size.max(f64::MIN_POSITIVE)))
                || change <= tolerance * tolerance * size
            {
                break;
            } else if !change.is_finite() {
                return Err(Unsolved);
            } else if iteration == MAX_UZAWA_ITERATIONS {
                self.statistics.unconverged += 1;
                break;
            }
        }
        for ((constraint, site), outflow) in self.constraints.iter().zip(self.sites).zip(&mut *self.outflow) {
            *outflow /= dt;
            if constraint.holds() {
                (u[site.node], *outflow) = (site.level, multiplier(constraint, site, dt) / (dt * site.area));
            }
        }
        Ok(())
    }
}
