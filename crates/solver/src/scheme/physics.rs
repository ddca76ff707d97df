//! The compiled terms of the equations, which every time scheme combines in its own way.

use crate::diffusion::{Diffusion, Workspace};
use crate::error::{Error, Fault, Place};
use crate::grid::Grid;
use crate::initial::Initial;
use crate::model::{Condition, Model};
use crate::noise::Wiener;
use crate::reaction::Reaction;
use crate::state::State;
use crate::vector::{Pair, dot, extreme_node, update};
use alloc::vec::Vec;
use epifield_formula::Inputs;

/// Densities below this become 0, before they reach the slow subnormal numbers.
const NEGLIGIBLE: f64 = 1e-280;

/// This many values stay in the first-level cache from one pass to the next.
const CACHED: usize = 1024;

/// The model, on its grid.
pub(crate) struct Problem {
    pub model: Model,
    pub grid: Grid,
}

impl Problem {
    pub fn inputs<'a>(&'a self, time: f64, step: f64, compartments: &'a [Vec<f64>]) -> Inputs<'a> {
        Inputs {
            parameters: &self.model.parameters,
            time,
            step,
            coordinates: self.grid.coordinates(),
            compartments,
        }
    }
}

pub(crate) struct Physics {
    pub problem: Problem,
    pub reaction: Reaction,
    pub diffusion: Vec<Diffusion>,
    pub noise: Vec<Wiener>,
    pub noise_interval: f64,
    pub work: Workspace,
    initial: Initial,
}

impl Physics {
    #[cold]
    pub fn new(mut model: Model, grid: Grid) -> Result<Self, Error> {
        model.check()?;
        let reaction = Reaction::new(&mut model, grid.len());
        let diffusion = (0..model.compartments.len()).map(|c| Diffusion::new(&mut model, c, &grid)).collect();
        let initial = Initial::new(&mut model, grid.len());
        let (graph, compartments) = (&model.graph, model.compartments.iter());
        let noise = compartments
            .enumerate()
            .filter_map(|(i, c)| Some(Wiener::new(graph, i, c.noise.as_ref()?, &grid)));
        let (noise, work) = (noise.collect(), Workspace::new(&model, &grid));
        Ok(Self {
            problem: Problem { model, grid },
            reaction,
            diffusion,
            noise,
            noise_interval: 0.0,
            work,
            initial,
        })
    }

    pub fn blank_state(&self) -> State {
        let border_nodes: Vec<usize> =
            self.diffusion.iter().map(|diffusion| diffusion.sites().len()).collect();
        State::new(self.problem.grid.len(), self.problem.model.flows.len(), &border_nodes)
    }

    /// Sets `state` to the initial one.
    pub fn start(&mut self, state: &mut State) -> Result<(), Error> {
        *state = self.blank_state();
        self.initial.fill(&self.problem.grid, &self.problem.inputs(0.0, 0.0, &[]), &mut state.fields)?;
        self.settle(state)
    }

    /// Call this when a parameter, the seed or the method has changed.
    pub fn invalidate(&mut self) {
        self.diffusion.iter_mut().for_each(Diffusion::invalidate);
        self.noise.iter_mut().for_each(|noise| noise.drawn = None);
    }

    /// Checks that every term can be evaluated at `state`.
    pub fn check(&mut self, state: &State) -> Result<(), Error> {
        let inputs = self.problem.inputs(state.time, 0.0, &state.fields);
        self.diffusion.iter_mut().try_for_each(|d| d.prepare(&self.problem.grid, &mut self.work, &inputs))?;
        self.noise.iter_mut().try_for_each(|noise| noise.prepare(&inputs))?;
        self.reaction.check(&inputs)
    }

    /// The state that a step of `dt` from `from` starts with: itself or, with the noise applied, `spare`.
    pub fn shaken<'a>(
        &mut self,
        from: &'a State,
        (dt, halvings): (f64, u32),
        spare: &'a mut Option<State>,
    ) -> Result<&'a State, Error> {
        let Some(state) = spare else { return Ok(from) };
        state.continue_from(from);
        for c in (0..from.fields.len()).filter(|&c| self.noise.iter().all(|noise| noise.compartment != c)) {
            state.fields[c].copy_from_slice(&from.fields[c]);
        }
        let (length, grid) = (libm::scalbn(self.noise_interval, -(halvings as i32)), &self.problem.grid);
        let interval = libm::floor((from.time + 0.5 * dt) / length);
        let inputs = self.problem.inputs((interval + 0.5) * length, length, &[]);
        for noise in &mut self.noise {
            let c = noise.compartment;
            noise.draw(grid, &inputs, self.problem.model.seed, (interval as u64, halvings))?;
            noise.apply(dt / length, &from.fields[c], &mut state.fields[c]);
            state.ledger.present[c] = dot(grid.mass(), &state.fields[c]);
            state.ledger.noise[c] += state.ledger.present[c] - from.ledger.present[c];
        }
        Ok(state)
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
        Ok(())
    }

    /// The most by which `state` exceeds a threshold of the last step.
    pub fn overshoot(&self, state: &State) -> f64 {
        let mut overshoot = 0.0_f64;
        for (diffusion, u) in self.diffusion.iter().zip(&state.fields) {
            for site in diffusion.sites().iter().filter(|site| site.condition == Condition::Signorini) {
                overshoot = overshoot.max(u[site.node] - site.level);
            }
        }
        overshoot
    }
}
