//! Diffusion by explicit sweeps, which beat any solve when dt q / h^2 is small.

use super::balance::lift;
use super::uniform::uniform_sweep;
use super::{Diffusion, Workspace};
use crate::grid::Grid;
use crate::method::Contact;
use crate::vector::{dot, lowest, update, write};
use alloc::vec::Vec;
use core::mem::swap;

/// The share of the positivity limit that a sweep uses. At the limit, the finest mode would not decay.
const COURANT: f64 = 0.8;
/// The sweeps that cost as much as one transform solve, and as one by multigrid or on a mesh.
const SPECTRAL_COST: f64 = 10.0;
const MULTIGRID_COST: f64 = 120.0;

impl Diffusion {
    /// How many sweeps a step of `dt` from `u` takes, unless a solve is cheaper or was asked for.
    /// A `planned` number that is enough stands.
    pub fn sweeps(&self, grid: &Grid, contact: Contact, dt: f64, u: &[f64], planned: usize) -> Option<usize> {
        let sweeps = libm::ceil(dt * self.coefficients.fastest / COURANT).max(1.0);
        if sweeps <= planned as f64 {
            return Some(planned);
        }
        let cheaper =
            sweeps <= SPECTRAL_COST || sweeps <= MULTIGRID_COST && !self.suits_spectral(grid, dt, u);
        // Sweeps see the border's data only at the step's end, which costs them order if it moves.
        let cheaper = cheaper && (sweeps <= 2.0 || !self.border_moves);
        let wants_uzawa = contact != Contact::ActiveSet && self.has_threshold();
        (cheaper && grid.dimensions() > 1 && !wants_uzawa).then_some(sweeps as usize)
    }

    /// Diffuses `before` for `dt`, into `u`, and returns the amount that left.
    ///
    /// `u` comes in as `before` plus the flows' increment. Each sweep adds an equal part of that, as
    /// a source: adding it all at once would lose order at the border. With a lumped mass, projecting
    /// after an explicit sweep solves its contact problem exactly.
    pub fn explicit(
        &mut self,
        grid: &Grid,
        work: &mut Workspace,
        (dt, sweeps): (f64, usize),
        before: &[f64],
        u: &mut Vec<f64>,
        outflow: &mut [f64],
    ) -> f64 {
        let (mass, tau, part) = (grid.mass(), dt / sweeps as f64, 1.0 / sweeps as f64);
        if self.coefficients.fastest == 0.0 && self.border.sites.is_empty() {
            return 0.0;
        }
        let may_undershoot = (sweeps > 1 || self.coefficients.signed) && self.keeps_sign(u);
        let Workspace { rhs: source, scratch: next, inverse_mass, .. } = work;
        if sweeps > 1 {
            write(source, [u, before], |[u, before]| part * (u - before));
            write(u, [before, source], |[before, source]| before + source);
        }
        let mut exited = 0.0;
        for remaining in (0..sweeps).rev() {
            let added = (remaining > 0).then_some(&source[..]);
            match self.coefficients.operator.uniform {
                Some(diffusion) if grid.mesh.is_none() => {
                    uniform_sweep(grid, diffusion.map(|q| tau * q), u, added, next);
                }
                _ => self.coefficients.operator.stencil.sweep(u, next, |row, gain| {
                    let (old, inverse) = (&u[row.clone()], &inverse_mass[row.clone()]);
                    match added {
                        None => {
                            update(gain, [old, inverse], |gain, [old, inverse]| old + tau * inverse * gain)
                        }
                        Some(added) => {
                            update(gain, [old, inverse, &added[row]], |gain, [old, inverse, added]| {
                                old + tau * inverse * gain + added
                            })
                        }
                    }
                }),
            }
            swap(u, next);
            for (site, outflow) in self.border.sites.iter().zip(&mut *outflow) {
                let (m, ahead) = (mass[site.node], if remaining == 0 { 0.0 } else { source[site.node] });
                let swept = u[site.node] - ahead;
                let fed = swept + tau * (site.inflow - site.leak * swept) / (m + tau * site.leak);
                let allowed = site.project(fed);
                *outflow = if allowed == fed { 0.0 } else { m * (fed - allowed) / (tau * site.area) };
                if allowed != swept {
                    exited += m * (swept - allowed);
                    u[site.node] = allowed + ahead;
                }
            }
        }
        work.statistics.sweeps += sweeps as u64;
        if may_undershoot && lowest(u) < 0.0 {
            let total = dot(mass, u);
            lift(u);
            exited += self.rebalance(mass, u, total);
        }
        exited
    }
}
