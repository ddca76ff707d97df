//! Chooses the path that a diffusion step takes. The choice depends on the step alone, so a replay gives the same bits.

use super::coefficients::Coefficients;
use super::explicit::Sweeps;
use super::{Diffusion, Workspace};
use crate::error::Error;
use crate::method::Contact;
use crate::model::{Condition, Model};
use crate::space::Grid;
use crate::terms::Border;
use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use epifield_formula::Inputs;
use epifield_linalg::{
    Banded, Cholesky, Jacobi, KeptCholesky, MOST_CONSTRAINTS, Multigrid, Pattern, Solver, System, Transform,
    lowest, max_norm, maxima,
};

/// The share of the positivity limit that a sweep uses. At the limit, the finest mode would not decay.
const COURANT: f64 = 0.8;
/// The sweeps that cost as much as one transform solve, and as one by multigrid or on a mesh.
const TRANSFORM_COST: f64 = 16.0;
const GENERAL_COST: f64 = 120.0;
/// On a mesh, iterating costs as much as factorising when dt K_ii / M_ii is about this times the root of the node count.
const STIFF: f64 = 0.25;
/// A larger rectangle's factors would take too much memory.
const LARGEST_FACTORISED: usize = 300_000;

/// A way through a diffusion step. They are considered in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Path {
    /// Explicit sweeps of uniform diffusion on a rectangle or a box, which need no weights.
    UniformSweeps,
    /// Explicit sweeps with a weight on each edge.
    Sweeps,
    /// A cosine transform, for uniform diffusion on a rectangle with conditions on one side.
    Transform,
    /// A sparse factor that is kept through the equal steps of a fixed-step scheme.
    KeptCholesky,
    /// A sparse factor on a mesh.
    Cholesky,
    /// Conjugate gradients with a diagonal preconditioner, on a mesh.
    Jacobi,
    /// Conjugate gradients with multigrid, on a rectangle or a box.
    Multigrid,
    /// Elimination on an interval.
    Banded,
}

impl Path {
    /// In their order.
    pub const ALL: [Self; 8] = {
        use Path::*;
        [UniformSweeps, Sweeps, Transform, KeptCholesky, Cholesky, Jacobi, Multigrid, Banded]
    };
}

pub(super) enum Choice {
    /// Nothing diffuses, and there is no border.
    Nothing,
    Sweep(Sweeps),
    Solve(Path),
}

/// How `auto` took a whole step. Its half steps must do the same, or their errors wouldn't be half as large.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    /// The first path that may be taken.
    first: Path,
    /// The fewest sweeps.
    sweeps: usize,
    /// Whether the last step started from the same densities, so that its weights still hold.
    pub same_start: bool,
}

impl Plan {
    pub const OPEN: Self = Self { first: Path::UniformSweeps, sweeps: 0, same_start: false };
}

/// The solvers that take any system on `grid`. The last is used where no other is cheaper.
#[cold]
pub(super) fn general_solvers(model: &Model, grid: &Grid) -> Vec<(Path, Box<dyn Solver + Send>)> {
    let isotropic = model.compartments.iter().all(|c| c.diffusion.iter().all(|&q| q == c.diffusion[0]));
    match (&grid.mesh, grid.axes()) {
        (Some(mesh), _) => vec![
            // Each compartment alternates between a whole step and a half.
            (Path::Cholesky, Box::new(Cholesky::new(&mesh.pattern, 2 * model.compartments.len()))),
            (Path::Jacobi, Box::new(Jacobi::new(grid.len()))),
        ],
        (_, [x]) => vec![(Path::Banded, Box::new(Banded::new(grid.len(), x.periodic)))],
        (_, axes) => vec![(Path::Multigrid, Box::new(Multigrid::new(axes, grid.shape, isotropic)))],
    }
}

/// A compartment's transform, if one fits it; and whether, failing that, a factor may be kept for it.
pub(super) fn direct_solvers(
    grid: &Grid,
    moves: bool,
    coefficients: &Coefficients,
    border: &Border,
    forced: Option<Path>,
) -> (Option<Transform>, bool) {
    // Both solve a dense problem on the border, which would outweigh their gain if it had several sides.
    let fits =
        |path| moves && border.constrained_sides.len() <= 1 && forced.is_none_or(|forced| forced == path);
    let nodes: Vec<usize> = border.sites.iter().map(|site| site.node).collect();
    let transform = (fits(Path::Transform) && coefficients.is_uniform())
        .then(|| Transform::new(grid.axes(), &nodes, border.constrained_sides.first().copied()))
        .flatten();
    let keeps = fits(Path::KeptCholesky) && coefficients.is_steady() && nodes.len() <= MOST_CONSTRAINTS;
    // Compartments that share a pass over a factor have to share its masses.
    let keeps = keeps && transform.is_none() && coefficients.relative.is_none();
    (transform, keeps)
}

/// Room for the factors of the compartments that suit one.
#[cold]
pub(super) fn kept_factors(grid: &Grid, all: &[Diffusion]) -> Option<KeptCholesky> {
    let border = |own: &Diffusion| own.suits_factor.then(|| own.sites.iter().map(|site| site.node).collect());
    let pattern = match (&grid.mesh, grid.axes()) {
        _ if all.iter().all(|own| !own.suits_factor) => return None,
        (Some(mesh), _) => mesh.pattern.clone(),
        (_, [x, y]) if !x.periodic && !y.periodic && grid.len() <= LARGEST_FACTORISED => {
            Arc::new(Pattern::of_rectangle(grid.shape))
        }
        _ => return None,
    };
    KeptCholesky::new(pattern, &all.iter().map(border).collect::<Vec<_>>())
}

impl Diffusion {
    /// Takes the first path that applies and is the cheapest, or the one that is forced, and counts it.
    ///
    /// Only `auto` may sweep. It gives its inputs and its plan, since the weights are computed only if they are needed.
    pub(super) fn choose(
        &mut self,
        grid: &Grid,
        work: &mut Workspace,
        dt: f64,
        u: &[f64],
        auto: Option<(&Inputs, &mut Plan)>,
    ) -> Result<Choice, Error> {
        let (forced, contact, has_border) = (work.forced, work.contact, !self.sites.is_empty());
        let mut take = |path: Path, is_cheapest: &mut dyn FnMut() -> bool| {
            let taken = forced.map_or_else(is_cheapest, |forced| forced == path);
            work.statistics.paths[path as usize] += u64::from(taken);
            taken
        };

        if let Some((inputs, plan)) = auto {
            let (before, first) = (&inputs.compartments[self.compartment], plan.first);
            for path in [Path::UniformSweeps, Path::Sweeps] {
                let (uniform, linear, fastest) = if path == Path::UniformSweeps {
                    let term = (first == path).then(|| self.coefficients.as_uniform(grid, inputs)).flatten();
                    let Some((uniform, linear)) = term else { continue };
                    (Some(uniform), linear, uniform.fastest(|| self.ceiling(before, u)))
                } else {
                    if !plan.same_start || first == Path::UniformSweeps || self.coefficients.timed {
                        self.coefficients.update(grid, inputs, before, &mut work.scratch)?;
                    }
                    plan.first = first.max(path);
                    (None, self.coefficients.operator.uniform, self.coefficients.fastest)
                };
                if fastest == 0.0 && !has_border {
                    return Ok(Choice::Nothing);
                }
                let needed = libm::ceil(dt * fastest / COURANT).max(1.0);
                let mut is_cheapest = || {
                    let cheap = needed <= TRANSFORM_COST
                        || needed <= GENERAL_COST && !self.suits_transform(grid, linear, dt, u);
                    // Sweeps see the border's data only at the step's end, which costs them order if it moves.
                    let accurate = needed <= 2.0 || !self.border_moves;
                    needed <= plan.sweeps as f64
                        || cheap && accurate && (contact == Contact::ActiveSet || !self.has_threshold())
                };
                if first <= path
                    && grid.dimensions() > 1
                    && (dt * fastest).is_finite()
                    && take(path, &mut is_cheapest)
                {
                    plan.sweeps = plan.sweeps.max(needed as usize);
                    return Ok(Choice::Sweep(Sweeps {
                        count: plan.sweeps,
                        tau: dt / plan.sweeps as f64,
                        uniform,
                    }));
                }
            }
            plan.first = Path::Transform;
        }

        let operator = &self.coefficients.operator;
        let recurs = work.regular && self.coefficients.fresh;
        let mut is_stiff = || {
            let system = System { mass: self.coefficients.mass(grid), operator, dt, rhs: u, tolerance: 0.0 };
            system.stiffness(&mut work.scratch) > STIFF * libm::sqrt(grid.len() as f64)
        };
        if self.coefficients.fastest == 0.0 && !has_border {
            Ok(Choice::Nothing)
        } else if self.suits_transform(grid, operator.uniform, dt, u) && take(Path::Transform, &mut || true) {
            Ok(Choice::Solve(Path::Transform))
        } else if recurs && self.suits_factor && work.kept.is_some() && take(Path::KeptCholesky, &mut || true)
        {
            Ok(Choice::Solve(Path::KeptCholesky))
        } else if grid.mesh.is_some() && take(Path::Cholesky, &mut || recurs || is_stiff()) {
            Ok(Choice::Solve(Path::Cholesky))
        } else {
            let (last, _) = work.solvers[work.solvers.len() - 1];
            work.statistics.paths[last as usize] += 1;
            Ok(Choice::Solve(last))
        }
    }

    /// Whether the transform solver fits. Its rounding spreads about 1e-15 of the peak over the whole
    /// domain, which would seed an epidemic far ahead of a front; so it is used only when the field
    /// has no such deep tail, or one solve would fill the tail anyway.
    fn suits_transform(&self, grid: &Grid, uniform: Option<[f64; 3]>, dt: f64, u: &[f64]) -> bool {
        let (Some(_), Some(diffusion)) = (&self.transform, uniform) else {
            return false;
        };
        let crossing = grid.axes().iter().zip(diffusion).map(|(axis, q)| {
            let length = axis.range[1] - axis.range[0];
            length * length / (dt * q)
        });
        crossing.sum::<f64>() < 25.0 * 25.0 || lowest(u).abs() >= 1e-9 * max_norm(u)
    }

    /// A bound on |u| during monotone sweeps from `before`, whose sources add up to `after - before`.
    fn ceiling(&self, before: &[f64], after: &[f64]) -> f64 {
        let [peak, rise] = maxima([before, after], |[before, after]| [before.abs(), (after - before).abs()]);
        let fed = self.sites.iter().map(|site| match site.condition {
            _ if site.inflow != 0.0 => f64::INFINITY,
            Condition::Dirichlet => site.level.abs(),
            Condition::Signorini => -site.level,
            Condition::Flux => 0.0,
        });
        fed.fold(peak, f64::max) + rise
    }
}
