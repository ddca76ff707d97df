//! A backward-Euler step of every compartment, where those with the same matrix share a pass over its factor.

use super::{Diffusion, Workspace};
use crate::error::Error;
use crate::space::Grid;
use crate::state::State;
use epifield_formula::Inputs;
use epifield_linalg::{Counts, LANES, System};

impl Diffusion {
    /// Whether the factor takes its field as it stands.
    fn can_share(&self) -> bool {
        self.suits_factor && self.coefficients.fresh && self.sites.iter().all(|site| site.inflow == 0.0)
    }
}

/// Diffuses all of `state` for `inputs.step`, and books what left.
pub(crate) fn backward_euler(
    all: &mut [Diffusion],
    grid: &Grid,
    work: &mut Workspace,
    inputs: &Inputs,
    state: &mut State,
) -> Result<(), Error> {
    for diffusion in &mut *all {
        diffusion.prepare(grid, work, inputs)?;
        diffusion.stepped = false;
    }
    while let Some(first) = all.iter().position(|diffusion| !diffusion.stepped) {
        let (mut group, mut count) = ([first; LANES], 1);
        if let Some(solver) = work.kept.as_mut().filter(|_| work.regular && all[first].can_share()) {
            let operator = &all[first].coefficients.operator;
            let alike = |other: &Diffusion| {
                !other.stepped
                    && other.can_share()
                    && other.coefficients.operator.stencil.has(&operator.stencil.weights)
            };
            for c in (first + 1..all.len()).filter(|&c| alike(&all[c])).take(LANES - 1) {
                (group[count], count) = (c, count + 1);
            }
            let system = System { mass: grid.mass(), operator, dt: inputs.step, rhs: &[], tolerance: 0.0 };
            let mut counts = Counts::default();
            solver.solve_ahead(&system, group.map(|c| &state.fields[c][..]), &mut counts);
            work.statistics.factorisations += counts.factorisations;
            work.lane = Some(0);
        }
        for &c in &group[..count] {
            let exited =
                all[c].backward_euler(grid, work, inputs, &mut state.fields[c], &mut state.outflow[c]);
            state.ledger.exited[c] += exited.inspect_err(|_| work.lane = None)?;
            (all[c].stepped, work.lane) = (true, work.lane.map(|lane| lane + 1));
        }
        work.lane = None;
    }
    Ok(())
}
