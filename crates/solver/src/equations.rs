//! The compiled equations, diffusion and a list of terms, which every time scheme combines in its own way.

use crate::diffusion::{Diffusion, Workspace};
use crate::error::{Error, Fault, Place};
use crate::initial::Initial;
use crate::ledger::Ledger;
use crate::method::Method;
use crate::model::{Condition, Model};
use crate::space::Grid;
use crate::state::State;
use crate::terms::{Boundary, Flows, Stage, Step, Term, WhiteNoise};
use crate::variables::Problem;
use alloc::{boxed::Box, vec, vec::Vec};
use core::mem::take;
use epifield_formula::Inputs;
use epifield_linalg::{Pair, dot, extreme_node, update};

/// Densities below this become 0, before they reach the slow subnormal numbers.
const NEGLIGIBLE: f64 = 1e-280;

/// This many values stay in the first-level cache from one pass to the next.
const CACHED: usize = 1024;

/// The flows, the boundary, the noise if there is any, and then the model's further terms.
pub(crate) struct Terms(Vec<Box<dyn Term>>);

impl Terms {
    pub fn has(&self, stage: Stage) -> bool {
        self.0.iter().any(|term| term.stage() == stage)
    }

    /// Has the terms of these `stages` take their part of a step.
    pub fn apply(&mut self, stages: &[Stage], step: &Step, out: &mut State) -> Result<(), Error> {
        for &stage in stages {
            for (term, memory) in
                self.0.iter_mut().zip(&step.base.memory).filter(|(term, _)| term.stage() == stage)
            {
                term.apply(step, memory, out)?;
            }
        }
        Ok(())
    }

    /// Gives each compartment's diffusion the conditions on its border.
    pub fn update_sites(&mut self, inputs: &Inputs, diffusion: &mut [Diffusion]) -> Result<(), Error> {
        for (c, diffusion) in diffusion.iter_mut().enumerate().filter(|(_, own)| !own.sites.is_empty()) {
            self.0.iter_mut().try_for_each(|term| term.update_sites(inputs, c, &mut diffusion.sites))?;
        }
        Ok(())
    }

    /// `stop`, or the earlier time at which a term needs the step from `state` to end.
    pub fn limit(&mut self, problem: &Problem, state: &State, stop: f64) -> f64 {
        let (inputs, terms) = (problem.inputs(state.time, 0.0, state), self.0.iter_mut().zip(&state.memory));
        terms.fold(stop, |stop, (term, memory)| term.limit(&problem.grid, &inputs, memory, stop))
    }

    pub fn remember(&mut self, state: &mut State, outflow_rates: &[f64]) {
        let mut memories = take(&mut state.memory);
        self.0
            .iter_mut()
            .zip(&mut memories)
            .for_each(|(term, memory)| term.remember(state, outflow_rates, memory));
        state.memory = memories;
    }

    /// The model's further terms.
    fn further(&mut self, model: &Model) -> &mut [Box<dyn Term>] {
        let first = self.0.len() - model.terms.len();
        &mut self.0[first..]
    }
}

pub(crate) struct Equations {
    pub problem: Problem,
    pub terms: Terms,
    pub diffusion: Vec<Diffusion>,
    pub work: Workspace,
    initial: Initial,
}

impl Equations {
    #[cold]
    pub fn new(mut model: Model, grid: Grid, method: &Method) -> Result<Self, Error> {
        model.check()?;
        let (flows, boundary) = (Flows::new(&mut model, grid.len()), Boundary::new(&mut model, &grid));
        let diffusion: Vec<_> = (0..model.compartments.len())
            .map(|c| Diffusion::new(&model, c, &grid, &boundary.0[c], method.path))
            .collect();
        let mut terms: Vec<Box<dyn Term>> = vec![Box::new(flows), Box::new(boundary)];
        if let Some(noise) = WhiteNoise::new(&model, &grid, method.noise_interval()) {
            terms.push(Box::new(noise));
        }
        for spec in &model.terms {
            terms.push((spec.compile)(spec, &mut model.graph, &grid)?);
        }
        let (initial, work) =
            (Initial::new(&mut model, grid.len()), Workspace::for_method(&model, &grid, method, &diffusion));
        Ok(Self { problem: Problem { model, grid }, terms: Terms(terms), diffusion, work, initial })
    }

    pub fn blank_state(&self) -> State {
        let (model, nodes, count) = (&self.problem.model, self.problem.grid.len(), self.diffusion.len());
        let read = model.auxiliaries(&model.formulas().into_iter().map(|(_, expr)| expr).collect::<Vec<_>>());
        State {
            time: 0.0,
            fields: vec![vec![0.0; nodes]; count],
            outflow: self.diffusion.iter().map(|diffusion| vec![0.0; diffusion.sites.len()]).collect(),
            ledger: Ledger::new(count, model.flows.len()),
            step_level: 0,
            memory: self.terms.0.iter().map(|term| vec![0.0; term.memory_length()]).collect(),
            auxiliary: (0..model.terms.len())
                .map(|k| vec![0.0; if read.contains(&k) { nodes } else { 0 }])
                .collect(),
            turnover: vec![0.0; count],
        }
    }

    /// Room for the state after the exact terms, if there are any.
    pub fn exact_room(&self) -> Option<State> {
        self.terms.has(Stage::Exact).then(|| self.blank_state())
    }

    /// Sets `state` to the initial one.
    pub fn start(&mut self, state: &mut State) -> Result<(), Error> {
        *state = self.blank_state();
        let mut fields = take(&mut state.fields);
        let filled =
            self.initial.fill(&self.problem.grid, &self.problem.inputs(0.0, 0.0, state), &mut fields);
        state.fields = fields;
        filled.and_then(|()| self.settle(state))
    }

    /// Call this when a parameter has changed.
    pub fn invalidate(&mut self) {
        self.terms.0.iter_mut().for_each(|term| term.invalidate());
    }

    /// Checks that everything can be evaluated at `state`.
    pub fn check(&mut self, state: &State) -> Result<(), Error> {
        let inputs = self.problem.inputs(state.time, 0.0, state);
        self.diffusion.iter_mut().try_for_each(|d| d.prepare(&self.problem.grid, &mut self.work, &inputs))?;
        self.terms.update_sites(&inputs, &mut self.diffusion)?;
        self.terms.0.iter_mut().try_for_each(|term| term.check(&inputs))
    }

    /// Names a term that the analyses can't linearise.
    pub fn check_linearised(&self) -> Result<(), Error> {
        let model = &self.problem.model;
        let further = &self.terms.0[self.terms.0.len() - model.terms.len()..];
        let refused = model.terms_in_use().into_iter().find(|&k| !further[k].is_linearised());
        refused.map_or(Ok(()), |k| Err(model.terms[k].place.fault(Fault::NotLinearised)))
    }

    /// The state that the rest of a step of `dt` starts with: `from` or, with the exact terms applied, `room`.
    pub fn exact_part<'a>(
        &mut self,
        from: &'a State,
        dt: f64,
        room: &'a mut Option<State>,
    ) -> Result<&'a State, Error> {
        let Some(state) = room else { return Ok(from) };
        state.copy_from(from);
        let inputs = self.problem.inputs(from.time, dt, from);
        self.terms.apply(
            &[Stage::Exact],
            &Step { grid: &self.problem.grid, inputs, base: from, positive: true },
            state,
        )?;
        self.refresh(state);
        Ok(state)
    }

    /// Brings the auxiliary fields up to date with the densities. Each may read those before it.
    pub fn refresh(&mut self, state: &mut State) {
        for (k, term) in self.terms.further(&self.problem.model).iter_mut().enumerate() {
            let mut field = take(&mut state.auxiliary[k]);
            if !field.is_empty() {
                term.refresh(&self.problem.grid, &self.problem.inputs(state.time, 0.0, state), &mut field);
            }
            state.auxiliary[k] = field;
        }
    }

    /// Ends a step: counts who is present, and refuses a state that isn't finite.
    pub fn settle(&mut self, state: &mut State) -> Result<(), Error> {
        for (c, field) in state.fields.iter_mut().enumerate() {
            state.ledger.present[c] = 0.0;
            for (u, mass) in field.chunks_mut(CACHED).zip(self.problem.grid.mass().chunks(CACHED)) {
                update(u, [], |u, []| !u.abs().simd_lt(Pair::splat(NEGLIGIBLE)) & u);
                state.ledger.present[c] += dot(mass, u);
            }
            if !(state.ledger.present[c] + state.ledger.exited[c]).is_finite() {
                return Err(Place::Compartment(c).fault_at(Fault::BlowUp, extreme_node(field)));
            }
        }
        self.refresh(state);
        Ok(())
    }

    /// The most by which `state` exceeds a threshold of the last step.
    pub fn overshoot(&self, state: &State) -> f64 {
        let mut overshoot = 0.0_f64;
        for (diffusion, u) in self.diffusion.iter().zip(&state.fields) {
            for site in diffusion.sites.iter().filter(|site| site.condition == Condition::Signorini) {
                overshoot = overshoot.max(u[site.node] - site.level);
            }
        }
        overshoot
    }
}
