//! One step's contact problem, solved exactly by the active set and then by Uzawa's iteration, with
//! the error after each pass.

use crate::diffusion::Diffusion;
use crate::error::Error;
use crate::model::Condition;
use crate::scheme::Physics;
use crate::simulation::Simulation;
use crate::vector::{max_distance, max_norm, sum};
use alloc::{vec, vec::Vec};
use epifield_formula::Variable;

/// Uzawa's iterate after one pass.
#[derive(Clone, Copy, Debug)]
pub struct UzawaIteration {
    /// The largest distance from the exact solution, as a share of that solution's peak.
    pub error: f64,
    /// The relative change, which the stopping test compares with the tolerance.
    pub change: f64,
    /// The most by which the density exceeds the threshold.
    pub overshoot: f64,
}

/// Both solvers' work on one problem, each starting with the border shut.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct ContactStudy {
    pub active_set_iterations: u64,
    pub uzawa: Vec<UzawaIteration>,
}

/// Studies compartment `c` in a split-Euler step of `dt` from where `simulation` stands, for at most `passes`.
pub fn study_contact(
    simulation: &Simulation,
    c: usize,
    dt: f64,
    penalty: f64,
    passes: usize,
) -> Result<ContactStudy, Error> {
    let (grid, mass, time) = (simulation.grid(), simulation.grid().mass(), simulation.time());
    let mut physics = Physics::new(simulation.model().clone(), grid.clone())?;
    let (mut from, mut to) = (physics.blank_state(), physics.blank_state());
    from.fields.iter_mut().enumerate().for_each(|(c, field)| simulation.read_field(c, field));
    let Physics { problem, reaction, diffusion, work, .. } = &mut physics;
    reaction.euler(&problem.inputs(time, dt, &from.fields), mass, &from, &mut to)?;
    let (rhs, outflow) = (&to.fields[c], &mut to.outflow[c]);
    work.tolerance = 1e-12;

    let mut exact = rhs.clone();
    diffusion[c].prepare(grid, work, &problem.inputs(time + dt, dt, &from.fields))?;
    diffusion[c].implicit(grid, work, dt, &mut exact, outflow)?;
    let active_set_iterations = work.statistics.contact_iterations;
    let sites: Vec<_> =
        diffusion[c].sites().iter().filter(|site| site.condition == Condition::Signorini).collect();

    // The solver reports only Uzawa's last pass. Each is a Robin problem, A + r B, so it is posed as one here.
    let model = &mut problem.model;
    let (rate, density) =
        (model.graph.constant(-penalty / dt), model.graph.variable(Variable::Compartment(c)));
    let spring = model.graph.mul(rate, density);
    for rule in
        model.compartments[c].boundary.iter_mut().filter(|rule| rule.condition == Condition::Signorini)
    {
        (rule.condition, rule.value) = (Condition::Flux, spring);
    }
    let mut robin = Diffusion::new(model, c, grid);
    robin.prepare(grid, work, &problem.inputs(time + dt, dt, &from.fields))?;

    let mut border: Vec<[f64; 2]> = sites.iter().map(|site| [site.project(rhs[site.node]), 0.0]).collect();
    let (mut previous, mut uzawa) = (rhs.clone(), vec![]);
    while uzawa.len() < passes && uzawa.last().is_none_or(|last: &UzawaIteration| last.error > 1e-10) {
        let mut u = rhs.clone();
        for (site, [w, lambda]) in sites.iter().zip(&border) {
            u[site.node] += site.area * (penalty * w - lambda) / mass[site.node];
        }
        robin.implicit(grid, work, dt, &mut u, outflow)?;
        let mut change = sum([mass, &u, &previous], |[m, new, old]| m * (new - old) * (new - old));
        let (mut size, mut overshoot) = (sum([mass, &u], |[m, u]| m * u * u), 0.0_f64);
        for (site, [w, lambda]) in sites.iter().zip(&mut border) {
            let (unbounded, old) = (u[site.node] + *lambda / penalty, *w);
            *w = unbounded.min(site.level);
            *lambda = penalty * (unbounded - *w);
            change += site.area * (*w - old) * (*w - old);
            size += site.area * *w * *w;
            overshoot = overshoot.max(u[site.node] - site.level);
        }
        let error = max_distance(&u, &exact) / max_norm(&exact).max(f64::MIN_POSITIVE);
        uzawa.push(UzawaIteration {
            error,
            change: libm::sqrt(change / size.max(f64::MIN_POSITIVE)),
            overshoot,
        });
        previous = u;
    }
    Ok(ContactStudy { active_set_iterations, uzawa })
}
