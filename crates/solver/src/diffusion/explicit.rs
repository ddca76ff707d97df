//! Diffusion by explicit sweeps, which are faster than any solve when dt q / h^2 is small.
//!
//! Several sweeps go down the grid together, each a row behind the one before, so that rows are
//! read from the cache. Two arrays are enough for that, as they are for one sweep at a time.

use super::balance::lift;
use super::occupied::Occupied;
use super::uniform::{Row, Uniform};
use super::{Diffusion, Site, Workspace};
use crate::space::Grid;
use alloc::{vec, vec::Vec};
use core::mem::swap;
use epifield_linalg::{dot, lowest, update, write};

/// The most sweeps under way at once, and the most nodes that they may span.
const DEEPEST: usize = 16;
const CACHED_NODES: usize = 10_000;

/// What sweeps keep for each row. A mesh is one row.
pub(super) struct Rows {
    /// Of a rectangle or a box.
    layout: Vec<Row>,
    /// Where anyone is, in each of the two arrays.
    occupied: [Vec<Occupied>; 2],
    no_source: Vec<f64>,
}

impl Rows {
    pub fn new(grid: &Grid) -> Self {
        let (width, count) = (grid.shape.0[0], grid.len() / grid.shape.0[0]);
        Self {
            layout: (0..count).filter(|_| grid.axes().len() > 1).map(|index| Row::new(grid, index)).collect(),
            occupied: [(); 2].map(|()| vec![Occupied::NOWHERE; count]),
            no_source: vec![0.0; width],
        }
    }
}

/// How to cross a step.
#[derive(Clone, Copy)]
pub(super) struct Sweeps {
    pub count: usize,
    /// The length of each.
    pub tau: f64,
    /// Without it, they use the weights that were last prepared.
    pub uniform: Option<Uniform>,
}

/// By how many rows a sweep must trail the one before, and how many can be under way.
fn wavefront(grid: &Grid) -> (usize, usize) {
    let [width, height, _] = grid.shape.0;
    match grid.axes() {
        [_, y] if !y.periodic => (1, (CACHED_NODES / width).clamp(1, DEEPEST)),
        [_, _, z] if !z.periodic => (height, (CACHED_NODES / (width * height)).clamp(1, DEEPEST)),
        _ => (0, 1),
    }
}

/// Applies a node's condition to its density `swept`, and gives that and the multiplier. With a lumped
/// mass, projecting after an explicit sweep solves its contact problem exactly.
fn constrain(site: &Site, mass: f64, tau: f64, swept: f64) -> (f64, f64) {
    let fed = swept + tau * (site.inflow - site.leak * swept) / (mass + tau * site.leak);
    let allowed = site.project(fed);
    (allowed, if allowed == fed { 0.0 } else { mass * (fed - allowed) / (tau * site.area) })
}

/// Shares the increment from `before` to `u` among the sweeps as a source, since adding it all at once would
/// lose order at the border. Leaves `u` with the first share, and tells whether it had no negative value.
fn share_increment(work: &mut Workspace, sweeps: Sweeps, before: &[f64], u: &mut [f64]) -> bool {
    let Workspace { rhs: source, scratch: next, rows: Rows { occupied, no_source, .. }, .. } = work;
    let (width, part, mut positive) = (no_source.len(), 1.0 / sweeps.count as f64, true);
    for (row, occupied) in occupied[0].iter_mut().enumerate() {
        let [u, next, source] = [&mut *u, next, source].map(|field| &mut field[row * width..][..width]);
        let before = &before[row * width..][..width];
        *occupied = match sweeps.uniform {
            Some(_) => Occupied::of(u).or(Occupied::of(before)),
            None => Occupied::from(0..width),
        };
        let span = occupied.range();
        if span.len() < width {
            next.fill(0.0);
            source.fill(0.0);
        }
        let (u, source, before) = (&mut u[span.clone()], &mut source[span.clone()], &before[span]);
        positive &= lowest(u) >= 0.0;
        if sweeps.count > 1 {
            write(source, [u, before], |[u, before]| part * (u - before));
            write(u, [before, source], |[before, source]| before + source);
        }
    }
    positive
}

impl Diffusion {
    /// Diffuses `before` into `u`, which comes in with the flows' increment added. Returns the amount that left.
    pub(super) fn explicit(
        &self,
        (grid, mass): (&Grid, &[f64]),
        work: &mut Workspace,
        sweeps @ Sweeps { count, tau, uniform }: Sweeps,
        before: &[f64],
        u: &mut Vec<f64>,
        outflow: &mut [f64],
    ) -> f64 {
        let may_undershoot = share_increment(work, sweeps, before, u)
            && (count > 1 || self.coefficients.signed)
            && self.border_keeps_sign();
        let Workspace { rhs: source, scratch: next, inverse_mass, rows, .. } = work;
        let (Rows { layout, occupied, no_source }, sites) = (rows, &self.sites);
        let (width, height, uniform) =
            (no_source.len(), occupied[0].len(), uniform.map(|term| term.times(tau)));
        let (mut exited, mut undershoots) = (0.0, false);

        let mut sweep_row = |sweep: usize, row: usize, next_site: &mut usize| {
            let (start, is_last, known) = (row * width, sweep + 1 == count, &occupied[sweep % 2]);
            let (from, to) = if sweep.is_multiple_of(2) { (&*u, &mut *next) } else { (&*next, &mut *u) };
            let (out, mut reached) = (&mut to[start..][..width], known[row]);
            let added = if is_last { &no_source[..] } else { &source[start..][..width] };
            if let Some(uniform) = &uniform {
                reached = reached.widened(width, grid.axes()[0].periodic);
                reached = layout[row].beside.iter().fold(reached, |all, &other| all.or(known[other]));
                uniform.sweep(&layout[row], from, added, reached.range(), out);
            } else {
                self.coefficients.operator.stencil.row(from, start, out);
                let columns = [&from[start..], &inverse_mass[start..], added];
                update(out, columns, |gain, [old, inverse, added]| old + tau * inverse * gain + added);
            }
            while let Some(site) = sites.get(*next_site).filter(|site| site.node < start + width) {
                let (at, m) = (site.node - start, mass[site.node]);
                let swept = out[at] - added[at];
                let (allowed, multiplier) = constrain(site, m, tau, swept);
                if allowed != swept {
                    exited += m * (swept - allowed);
                    (out[at], reached) = (allowed + added[at], reached.or(Occupied::from(at..at + 1)));
                }
                outflow[*next_site] = multiplier;
                *next_site += 1;
            }
            occupied[1 - sweep % 2][row] = reached;
            undershoots |= is_last && may_undershoot && lowest(&out[reached.range()]) < 0.0;
        };
        let (lag, depth) = wavefront(grid);
        for first in (0..count).step_by(depth) {
            let next_sites = &mut [0; DEEPEST][..depth.min(count - first)];
            for front in 0..height + (next_sites.len() - 1) * lag {
                for (behind, next_site) in next_sites.iter_mut().enumerate() {
                    if let Some(row) = front.checked_sub(behind * lag).filter(|&row| row < height) {
                        sweep_row(first + behind, row, next_site);
                    }
                }
            }
        }

        if count % 2 == 1 {
            swap(u, next);
        }
        work.statistics.sweeps += count as u64;
        if undershoots {
            let total = dot(mass, u);
            work.statistics.redistributed += lift(u, mass);
            exited += self.rebalance(mass, u, total);
        }
        exited
    }
}
