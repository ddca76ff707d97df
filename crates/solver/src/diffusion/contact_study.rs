//! One step's contact problem, solved exactly by the active set and then by Uzawa's iteration, with
//! the error after each pass.

use super::path::Choice;
use crate::equations::Equations;
use crate::error::Error;
use crate::method::{Contact, Method, Scheme};
use crate::model::Condition;
use crate::simulation::Simulation;
use crate::terms::{Stage, Step};
use alloc::{vec, vec::Vec};
use epifield_linalg::{max_distance, max_norm};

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
    let (grid, time) = (simulation.grid(), simulation.time());
    let method = Method {
        scheme: Scheme::Auto { tolerance: 1e-5 },
        contact: Contact::ActiveSet,
        ..*simulation.method()
    };
    let mut equations = Equations::new(simulation.model().clone(), grid.clone(), &method)?;
    let (mut from, mut to) = (equations.blank_state(), equations.blank_state());
    from.fields = simulation.fields();
    equations.refresh(&mut from);
    let Equations { problem, terms, diffusion, work, .. } = &mut equations;
    let step = Step { grid, inputs: problem.inputs(time, dt, &from), base: &from, positive: false };
    terms.apply(&[Stage::Local, Stage::Transport], &step, &mut to)?;
    let inputs = problem.inputs(time + dt, dt, &from);
    terms.update_sites(&inputs, diffusion)?;
    let (diffusion, u, outflow) = (&mut diffusion[c], &mut to.fields[c], &mut to.outflow[c]);
    diffusion.prepare(grid, work, &inputs)?;

    let mut exact = u.clone();
    diffusion.implicit(grid, work, dt, &mut exact, &mut outflow.clone())?;
    let mut study = ContactStudy { active_set_iterations: work.statistics.contact_iterations, uzawa: vec![] };

    let mut thresholds = diffusion.sites.clone();
    thresholds.retain(|site| site.condition == Condition::Signorini);
    let mut observe = |u: &[f64], change| {
        let error = max_distance(u, &exact) / max_norm(&exact).max(f64::MIN_POSITIVE);
        let overshoot = thresholds.iter().map(|site| u[site.node] - site.level).fold(0.0, f64::max);
        study.uzawa.push(UzawaIteration { error, change, overshoot });
        study.uzawa.len() < passes && error > 1e-10
    };
    work.contact = Contact::Uzawa { penalty, tolerance: 0.0 };
    if let Choice::Solve(path) = diffusion.choose(grid, work, dt, u, None)? {
        diffusion.solve(grid, work, (path, dt), u, outflow, &mut observe)?;
    }
    Ok(study)
}
