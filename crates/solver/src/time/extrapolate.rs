//! Richardson extrapolation, 2 halves - whole, limited so that it keeps what each Euler step has:
//! no negative density, none above its threshold, nobody entering a Signorini border, a closed ledger.

use super::Equations;
use crate::model::Condition;
use crate::state::State;
use epifield_linalg::{dot, update};

/// The limiter lets a density fall to this share of the half steps' value. It binds only where the
/// whole step gave nearly twice as much, which is outside the range in which extrapolation helps.
const FLOOR: f64 = 0.125;

/// How much of the correction to apply: all, unless a whole compartment empties too fast for that.
/// The flows' entries in the ledger can only be scaled together.
fn common_share(equations: &Equations, halves: &State, whole: &State, negligible: f64) -> f64 {
    let mut share = 1.0_f64;
    for (c, diffusion) in equations.diffusion.iter().enumerate() {
        let (total, fall) = (halves.ledger.present[c], whole.ledger.present[c] - halves.ledger.present[c]);
        if fall > negligible && fall > (1.0 - FLOOR) * total && diffusion.keeps_sign(&halves.fields[c]) {
            share = share.min((1.0 - FLOOR) * total / fall);
        }
    }
    share
}

/// Turns `halves` into the second-order solution. Both ledgers must have their totals.
pub(super) fn extrapolate(
    equations: &mut Equations,
    start: &State,
    whole: &State,
    halves: &mut State,
    population: f64,
) {
    let mass = equations.problem.grid.mass();
    let share = common_share(equations, halves, whole, f64::EPSILON * population);
    halves.ledger.merge(&whole.ledger, |fine, coarse| fine + share * (fine - coarse));
    for (c, diffusion) in equations.diffusion.iter().enumerate() {
        let (u, coarse, sites) = (&mut halves.fields[c], &whole.fields[c], &diffusion.sites);
        let (mut target, exited) = (halves.ledger.present[c], &mut halves.ledger.exited[c]);
        let keeps_sign = diffusion.keeps_sign(u);
        // The floor binds only for a total that has fallen to a fraction of the whole step's.
        if keeps_sign && target < 2.0 * FLOOR * whole.ledger.present[c].abs() {
            target = target.max(FLOOR * dot(mass, u));
        }
        let limit = |u: &mut [f64], coarse: &[f64]| {
            update(u, [coarse], |fine, [coarse]| {
                let value = fine + share * (fine - coarse);
                if keeps_sign { value.simd_lt(FLOOR * fine).select(FLOOR * fine, value) } else { value }
            });
        };

        let (mut next, mut over) = (0, 0.0);
        for (site, outflow) in sites.iter().zip(&mut halves.outflow[c]) {
            let fine = u[site.node];
            limit(&mut u[next..=site.node], &coarse[next..]);
            let value = u[site.node];
            // An open node stays at its threshold, or at Uzawa's overshoot of it.
            u[site.node] = match site.condition {
                Condition::Signorini if *outflow > 0.0 => fine,
                _ => site.project(value),
            };
            over += mass[site.node] * (value - u[site.node]);
            next = site.node + 1;
        }
        limit(&mut u[next..], &coarse[next..]);

        let one_way = sites.iter().all(|site| site.condition != Condition::Dirichlet && site.inflow <= 0.0);
        if one_way && keeps_sign {
            over = over.max(start.ledger.exited[c] - *exited).min(target);
        }
        *exited += over;
        equations.work.statistics.redistributed += (dot(mass, u) - (target - over)).abs();
        *exited += diffusion.rebalance(mass, u, target - over);
    }
}
