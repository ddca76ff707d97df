//! Whether a front is pulled by its leading edge, so that linear theory gives its speed.
//!
//! It is if the infected grow and move no faster behind the edge than at it (the condition of Kolmogorov, Petrovsky
//! and Piskunov). That is tried at states such as a front leaves behind.

use crate::carriers::reachable;
use crate::epidemic::Epidemic;
use crate::formulas::evaluate;
use crate::linearise::{Blocks, Rates, TRACE};
use crate::messages::Reason;
use epifield_formula::Expr;
use epifield_linalg::{add_scaled, max_norm};

/// The shares of the susceptible that are infected in the trials.
const SHARES: [f64; 7] = [1e-4, 1e-3, 0.01, 0.1, 0.3, 0.6, 0.9];

impl Epidemic<'_> {
    /// A carrier whose diffusion vanishes with the infected, as `2*I` does.
    pub fn degenerate_carrier(&self) -> Option<usize> {
        let is_nonlinear =
            |&c: &usize| self.model.graph.depends(self.model.compartments[c].diffusion[0]).state;
        self.carriers.iter().any(is_nonlinear).then_some(())?;
        let populated = vec![vec![0.37; self.nodes()]; self.model.compartments.len()];
        let [near, nearer] =
            [TRACE, TRACE * TRACE].map(|level| self.diffusion(0, &self.with_carriers_at(&populated, level)));
        let vanishes = |&k: &usize| max_norm(&nearer[k]) < 0.5 * max_norm(&near[k]);
        (0..self.carriers.len()).find(vanishes).map(|k| self.carriers[k])
    }

    /// The compartments that a carrier's members go on to, such as the recovered.
    fn successors(&self, carrier: usize) -> Vec<usize> {
        let links: Vec<_> = self.model.flows.iter().filter_map(|flow| flow.from.zip(flow.to)).collect();
        let background = self.background();
        let mut found = reachable(&[carrier], &links);
        found.retain(|&c| background.contains(&c) && Some(c) != self.origin(carrier));
        found
    }

    /// Refuses a model whose front may be pushed from behind. `rates` are those at the disease-free state `free`.
    pub fn check_pulled(&self, free: &[Vec<f64>], rates: &Rates) -> Result<(), Reason> {
        let mut model = self.model.clone();
        let all = model.net_rates();
        let net: Vec<Expr> = self.carriers.iter().map(|&c| all[c]).collect();
        let start = self.initial_fields(&model)?;
        let linear_diffusion = self.diffusion(0, &self.with_carriers_at(free, TRACE));

        // Only the carrier in `column` is present in `state`. The result is whether its own number grows anywhere.
        let compare = |column: usize, state: &[Vec<f64>]| {
            let (actual, diffusion) =
                (evaluate(&model, self.grid, &net, 0.0, state), self.diffusion(0, state));
            for (row, &c) in self.carriers.iter().enumerate() {
                let slope = |blocks: &Blocks, node: usize| {
                    blocks.get(&(row, column)).map_or(0.0, |values| values[node])
                };
                let grows_faster = |node: usize| {
                    let (gain, loss) = (slope(&rates.infections, node), slope(&rates.transitions, node));
                    let linear = gain - loss + 1e-6 * (gain + loss.abs());
                    actual[row][node] > linear * state[self.carriers[column]][node]
                };
                let moves_faster =
                    |node: usize| diffusion[row][node] > linear_diffusion[row][node] * (1.0 + 1e-9);
                if (0..self.nodes()).any(moves_faster) {
                    return Err(Reason::PushedByDiffusion { name: self.name(c) });
                } else if (0..self.nodes()).any(grows_faster) {
                    return Err(Reason::PushedByGrowth { name: self.name(c) });
                }
            }
            Ok(actual[column].iter().any(|&rate| rate > 0.0))
        };

        for (column, &c) in self.carriers.iter().enumerate() {
            let Some(origin) = self.origin(c) else {
                // With nobody to draw on, it is raised until it stops growing, as at a logistic capacity.
                let (mut state, mut has_grown) = (free.to_vec(), false);
                let lowest = 1e-4 * Some(max_norm(&start[c])).filter(|&peak| peak > 0.0).unwrap_or(1.0);
                for doublings in 0..60 {
                    state[c].fill(libm::scalbn(lowest, doublings));
                    match compare(column, &state)? {
                        false if has_grown => break,
                        grows => has_grown = grows,
                    }
                }
                continue;
            };
            let with = |moves: &[(usize, f64)]| {
                let mut state = free.to_vec();
                for &(to, share) in moves {
                    add_scaled(&mut state[to], share, &free[origin]);
                    add_scaled(&mut state[origin], -share, &free[origin]);
                }
                state
            };
            let successors = self.successors(c);
            for share in SHARES {
                compare(column, &with(&[(c, share)]))?;
                for &other in &successors {
                    compare(column, &with(&[(c, SHARES[0]), (other, share)]))?;
                }
            }
        }
        Ok(())
    }
}
