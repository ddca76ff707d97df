//! Bounds the step so that a faint mode that can grow, such as the start of a cycle or a pattern, is followed.
//!
//! An error estimate can't see such a mode beside the rest of the solution, and a long implicit step would damp it.
//! So the flows are linearised at a few nodes: some spread over the domain, and those where a compartment is at its extremes.

use super::Equations;
use crate::jacobian::{Jacobian, Perturbation};
use crate::state::State;
use alloc::vec::Vec;
use epifield_linalg::modulus;

/// The nodes among which extremes are sought, and the first of them that are always linearised.
const CANDIDATES: usize = 1024;
const SPREAD: usize = 8;
/// The longest step, times the rate that sets a mode's error, over sqrt(tolerance).
const RESOLUTION: f64 = 1.5;

pub(super) struct Growth {
    jacobian: Jacobian,
    /// The longest step times that rate.
    resolution: f64,
    /// A mode that grows more slowly changes nothing within the run.
    slowest: f64,
    candidates: Vec<usize>,
    nodes: Vec<usize>,
}

impl Growth {
    pub fn new(equations: &mut Equations, tolerance: f64, end: f64) -> Self {
        let count = equations.problem.model.compartments.len();
        Self {
            jacobian: Jacobian::new(&mut equations.problem.model),
            resolution: RESOLUTION * libm::sqrt(tolerance),
            slowest: 0.1 / end,
            candidates: equations.problem.grid.spread(CANDIDATES),
            nodes: Vec::with_capacity(2 * count + SPREAD),
        }
    }

    /// Lists the nodes to linearise at. Eigenvalues cost the cube of the compartments, so large models get fewer.
    fn choose_nodes(&mut self, state: &State) {
        let extremes = state.fields.iter().flat_map(|u| {
            let wider = |[low, high]: [usize; 2], &node: &usize| {
                [if u[node] < u[low] { node } else { low }, if u[node] > u[high] { node } else { high }]
            };
            self.candidates.iter().fold([self.candidates[0]; 2], wider)
        });
        self.nodes.clear();
        for node in extremes.chain(self.candidates.iter().copied().take(SPREAD)) {
            if !self.nodes.contains(&node) {
                self.nodes.push(node);
            }
        }
        self.nodes.truncate((8192 / state.fields.len().pow(3)).max(2));
    }

    /// `wanted`, or the shorter step from `state` that its growing modes need.
    pub fn limit(&mut self, equations: &Equations, state: &State, mut wanted: f64) -> f64 {
        self.choose_nodes(state);
        let (inputs, count) = (equations.problem.inputs(state.time, 0.0, state), state.fields.len());
        for &node in &self.nodes {
            let jacobian = &mut self.jacobian;
            jacobian.evaluate(&|variable| inputs.at(node, variable));
            if wanted * jacobian.fastest_rate() <= self.resolution {
                continue;
            }
            // A short wave is damped in the compartments that diffuse fastest. The rest may then grow (Turing).
            for fastest in 0..count {
                let ceiling = jacobian.diffusivity(0, fastest);
                let involved = |jacobian: &Jacobian, c: usize| {
                    state.fields[c][node] != 0.0 && jacobian.diffusivity(0, c) <= ceiling
                };
                if (0..fastest).any(|c| jacobian.diffusivity(0, c) == ceiling)
                    || !jacobian.find_growing(involved, self.slowest)
                {
                    continue;
                }
                // An Euler step changes an eigenvalue by the share dt (|eigenvalue| / 2 + its damping).
                for (eigenvalue, shift) in jacobian.sensitivities(Perturbation::Damping) {
                    let size = modulus(eigenvalue);
                    wanted = wanted.min(self.resolution / (0.5 * size + shift / size));
                }
            }
        }
        wanted
    }
}
