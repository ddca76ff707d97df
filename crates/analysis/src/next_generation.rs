//! The spectral radius of (V - div q grad)^-1 F, with the boundary conditions that hold near u = 0.

use crate::epidemic::Epidemic;
use crate::linearise::{Blocks, Rates, TRACE};
use crate::messages::Reason;
use epifield_linalg::{conjugate_residuals, dot, lowest, max_norm, principal_eigenpair};
use epifield_solver::Movement;

/// What one generation of cases leads to.
#[derive(Clone, Debug, Default)]
pub(crate) struct Generation {
    /// The spectral radius.
    pub number: f64,
    /// Its eigenvector, one carrier after another. Empty if the number is 0.
    pub vector: Vec<f64>,
    /// The longest mean time that a case stays a carrier.
    pub duration: f64,
}

/// Adds `blocks` times `x` to `out`. Both hold one carrier after another.
fn multiply(blocks: &Blocks, x: &[f64], out: &mut [f64]) {
    for (&(row, column), values) in blocks {
        let nodes = values.len();
        for ((out, x), value) in out[row * nodes..].iter_mut().zip(&x[column * nodes..]).zip(values) {
            *out += value * x;
        }
    }
}

/// B = V - div q grad: what becomes of the carriers when they infect nobody.
struct Decay<'a> {
    nodes: usize,
    movement: Movement<'a>,
    transitions: &'a Blocks,
    /// Each carrier's mean rate of leaving.
    leaving: Vec<f64>,
    /// The entries that a wall holds at 0.
    walls: Vec<usize>,
}

impl<'a> Decay<'a> {
    fn new(
        epidemic: &Epidemic<'a>,
        rates: &'a Rates,
        fields: &[Vec<f64>],
        time: f64,
    ) -> Result<Self, Reason> {
        let (mass, mut movement) = (epidemic.grid.mass(), epidemic.movement(1e-10));
        epidemic.prepare(&mut movement, time, &epidemic.with_carriers_at(fields, TRACE))?;
        let fastest = rates.infections.values().map(|values| max_norm(values)).fold(0.0, f64::max);
        let (nodes, mut leaving, mut walls) = (mass.len(), vec![], vec![]);
        for k in 0..epidemic.carriers.len() {
            let sites = movement.sites(k);
            walls.extend(sites.iter().filter(|site| site.is_constrained()).map(|site| k * nodes + site.node));
            let mean =
                rates.transitions.get(&(k, k)).map_or(0.0, |rate| dot(mass, rate) / mass.iter().sum::<f64>());
            if mean <= 0.0 && !sites.iter().any(|site| site.is_constrained() || site.leak > 0.0) {
                return Err(Reason::NoExit);
            }
            leaving.push(if mean > 0.0 { mean } else { 1e-4 * fastest });
        }
        Ok(Self { nodes, movement, transitions: &rates.transitions, leaving, walls })
    }

    /// Solves for each carrier in turn at its mean rate of leaving. That is B^-1 itself if those
    /// rates are uniform and nobody goes back a stage.
    fn precondition(&mut self, rhs: &[f64]) -> Option<Vec<f64>> {
        let (mut z, nodes) = (rhs.to_vec(), self.nodes);
        for (k, leaving) in self.leaving.iter().enumerate() {
            let (earlier, rest) = z.split_at_mut(k * nodes);
            let (u, dt) = (&mut rest[..nodes], 1.0 / *leaving);
            for (&(_, column), rate) in self.transitions.range((k, 0)..(k, k)) {
                u.iter_mut()
                    .zip(rate)
                    .zip(&earlier[column * nodes..])
                    .for_each(|((u, rate), z)| *u -= rate * z);
            }
            let mut solved = u.iter().map(|u| u * dt).collect();
            self.movement.solve(k, dt, &mut solved).ok()?;
            u.copy_from_slice(&solved);
        }
        Some(z)
    }

    fn solve(&mut self, mut rhs: Vec<f64>) -> Option<Vec<f64>> {
        let nodes = self.nodes;
        self.walls.iter().for_each(|&entry| rhs[entry] = 0.0);
        conjugate_residuals(rhs, |residual| {
            let (z, mut image) = (self.precondition(residual)?, vec![0.0; residual.len()]);
            multiply(self.transitions, &z, &mut image);
            for (k, (u, out)) in z.chunks(nodes).zip(image.chunks_mut(nodes)).enumerate() {
                self.movement.add_rate(k, -1.0, u, out);
            }
            self.walls.iter().for_each(|&entry| image[entry] = 0.0);
            Some([z, image])
        })
    }
}

impl Epidemic<'_> {
    /// For `rates`, with the diffusion and the boundary as they are at `fields` and `time`.
    pub fn next_generation(
        &self,
        rates: &Rates,
        fields: &[Vec<f64>],
        time: f64,
    ) -> Result<Generation, Reason> {
        let (nodes, none) = (self.nodes(), Generation::default());
        if rates.infections.values().all(|values| max_norm(values) == 0.0) {
            return Ok(none);
        }
        let mut decay = Decay::new(self, rates, fields, time)?;
        // B has a positive inverse exactly if the time spent as a carrier, B^-1 1, is positive.
        let stay = decay.solve(vec![1.0; nodes * self.carriers.len()]).ok_or(Reason::NoExit)?;
        if lowest(&stay) < -1e-6 * max_norm(&stay) {
            return Err(Reason::NoExit);
        }
        let mut generation = |x: &[f64]| {
            let mut infected = vec![0.0; x.len()];
            multiply(&rates.infections, x, &mut infected);
            decay.solve(infected)
        };
        let mut start = generation(&stay).ok_or(Reason::NotConverged)?;
        let peak = max_norm(&start);
        if peak == 0.0 {
            return Ok(none);
        }
        // Weak diffusion concentrates the eigenfunction where the rates are highest, so the first guess is sharpened there.
        for part in start.chunks_mut(nodes) {
            let top = max_norm(part).max(f64::MIN_POSITIVE);
            part.iter_mut().for_each(|u| *u *= libm::pow(*u / top, 4.0) / peak);
        }
        let pair = principal_eigenpair(start, 1e-4, generation).ok_or(Reason::NotConverged)?;
        Ok(Generation { number: pair.value.max(0.0), vector: pair.vector, duration: max_norm(&stay) })
    }
}
