//! Finds a front that is too thin for the nodes, and so travels at the lattice's speed and not the model's.
//!
//! Where a mode grows at the rate r and diffuses at q, a front is sqrt(q / r) wide, and its speed is too high by about
//! (spacing / width)^2 / 24. That is checked at the steepest edge of each field, and at the steepest one in its leading tail.

use crate::equations::Equations;
use crate::jacobian::{Jacobian, Perturbation};
use crate::space::Grid;
use crate::state::State;
use epifield_formula::Variable;
use epifield_linalg::{largest, lowest};
use serde::{Deserialize, Serialize};

/// The spacing over the width at which the speed is 5% out.
const COARSEST: f64 = 1.1;
/// The leading tail is where a field falls through this share of its range.
const TAIL: f64 = 0.01;
/// A field is steep if it falls by this share of its range along one edge, or in its tail by this factor.
const STEEP_FALL: f64 = 0.3;
const STEEP_TAIL: f64 = 2.0;

/// A front that is thinner than the spacing of the nodes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ThinFront {
    /// The compartment that is steep there.
    pub compartment: usize,
    /// A node on it.
    pub node: usize,
    /// sqrt(diffusion / growth rate).
    pub width: f64,
    /// The distance between nodes there.
    pub spacing: f64,
}

/// The higher node of an edge, the lower, and its axis.
type Edge = (usize, usize, usize);

/// The edge in the leading tail of `u` and the edge anywhere that are steepest, if they are steep.
fn steep_edges(grid: &Grid, u: &[f64]) -> [Option<Edge>; 2] {
    let (low, high) = (lowest(u), largest([u], |[u]| u));
    let level = low + TAIL * (high - low);
    let (mut steepest, mut edges) = ([STEEP_TAIL, STEEP_FALL * high.max(high - low)], [None; 2]);
    grid.for_each_edge(|i, j, axis| {
        let (i, j) = if u[i] > u[j] { (i, j) } else { (j, i) };
        let ratio = if u[j] < level && level <= u[i] && low < TAIL * high {
            (u[i] - low) / (u[j] - low)
        } else {
            0.0
        };
        for (k, steepness) in [ratio, u[i] - u[j]].into_iter().enumerate() {
            if steepness > steepest[k] {
                (steepest[k], edges[k]) = (steepness, Some((i, j, axis)));
            }
        }
    });
    edges
}

/// Replaces `thinnest` by a front in `state` that is thinner against its spacing. Growth too slow to show in the `run` is ignored.
pub(super) fn find(
    equations: &Equations,
    jacobian: &mut Jacobian,
    state: &State,
    run: f64,
    thinnest: &mut Option<ThinFront>,
) {
    let (grid, fields) = (&equations.problem.grid, &state.fields);
    let inputs = equations.problem.inputs(state.time, 0.0, state);
    for (compartment, u) in fields.iter().enumerate().filter(|&(c, _)| equations.problem.model.diffuses(c)) {
        // In the tail the lower node is what the front invades. A pushed front grows fastest partway up its steepest edge.
        for (edge, shares) in steep_edges(grid, u).into_iter().zip([&[0.0][..], &[0.25, 0.5, 0.75]]) {
            let Some((high, node, axis)) = edge else { continue };
            let spacing = grid.axes().get(axis).map_or_else(|| grid.spacing(node), |axis| axis.spacing());
            for share in shares {
                jacobian.evaluate(&|variable| match variable {
                    Variable::Compartment(c) => fields[c][node] + share * (fields[c][high] - fields[c][node]),
                    _ => inputs.at(node, variable),
                });
                // Diffusion that vanishes with the density gives a sharp front, whose width is set behind it.
                jacobian.evaluate_diffusion(&|variable| match variable {
                    Variable::Compartment(c) => largest([&fields[c]], |[u]| u),
                    _ => inputs.at(node, variable),
                });
                let Some(width) = width(jacobian, state, compartment, axis, run) else { continue };
                if spacing / width > thinnest.map_or(COARSEST, |front| front.spacing / front.width) {
                    *thinnest = Some(ThinFront { compartment, node, width, spacing });
                }
            }
        }
    }
}

/// The width that the growing mode in which `compartment` has the largest part gives a front.
fn width(jacobian: &mut Jacobian, state: &State, compartment: usize, axis: usize, run: f64) -> Option<f64> {
    jacobian.find_growing(|_, c| state.ledger.present[c] != 0.0, 1.0 / run).then_some(())?;
    let parts = jacobian.sensitivities(Perturbation::Loss(compartment)).map(|(_, part)| part).enumerate();
    let (mode, _) = parts.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|&(_, part)| part > 0.02)?;
    let (eigenvalue, diffusivity) = jacobian.sensitivities(Perturbation::Diffusion(axis)).nth(mode)?;
    (jacobian.diffusivity(axis, compartment) > 0.0 && diffusivity > 0.0)
        .then(|| libm::sqrt(diffusivity / eigenvalue.re))
}
