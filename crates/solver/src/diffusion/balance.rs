//! Keeps a field non-negative and in step with the ledger, without making or losing anyone.

use super::Site;
use epifield_linalg::{Pair, lowest, sum, sums, update};

/// Scales `u` so that its integral is `target`, leaving the constrained nodes alone.
///
/// This spreads a solver's residual, or what was added in lifting an undershoot, over the whole
/// compartment. It returns the surplus that even emptying the free nodes doesn't remove.
pub(crate) fn rebalance(u: &mut [f64], mass: &[f64], sites: &[Site], target: f64) -> f64 {
    let [total, size] = sums([mass, u], |[m, u]| [m * u, m * u.abs()]);
    let surplus = total - target;
    let constrained = || sites.iter().filter(|site| site.is_constrained()).map(|site| site.node);
    let free = size - constrained().map(|node| mass[node] * u[node].abs()).sum::<f64>();
    if surplus.abs() <= f64::EPSILON * size {
        return 0.0;
    } else if free <= 1e-9 * size {
        return surplus;
    }
    let share = (surplus / free).clamp(-1.0, 1.0);
    let mut start = 0;
    for end in constrained().chain([u.len()]) {
        update(&mut u[start..end], [], |u, []| u - share * u.abs());
        start = end + 1;
    }
    if share.abs() < 1.0 { 0.0 } else { surplus - share * free }
}

/// Raises negative values to 0, and returns the people that this adds. The caller must [`rebalance`] afterwards.
pub(super) fn lift(u: &mut [f64], mass: &[f64]) -> f64 {
    if lowest(u) >= 0.0 {
        return 0.0;
    }
    let added = sum([mass, u], |[m, u]| u.simd_lt(Pair::ZERO) & (m * -u));
    update(u, [], |u, []| !u.simd_lt(Pair::ZERO) & u);
    added
}
