//! A direct solver for uniform diffusion on a rectangle whose ties are all on one side.
//!
//! A cosine transform along that side leaves one tridiagonal system a mode. Eliminating from the far
//! side ends at the border with its Schur complement, so contact is solved there before substituting back.

use super::cosine::{Cosine, TILE};
use super::schur::Schur;
use super::{Solver, System, Tie, Unsolved, zeros};
use crate::grid::{Axis, Grid, Side};
use crate::statistics::Statistics;
use alloc::vec::Vec;
use core::f64::consts::FRAC_PI_2;

/// The border's dense matrix grows with the square of its nodes.
const LONGEST_BORDER: usize = 2049;

struct Factors {
    /// dt times the diffusion along the side and across it.
    spread: [f64; 2],
    /// By distance from the side, then by mode.
    inverse_pivots: Vec<f64>,
    schur: Schur,
}

pub(crate) struct Spectral {
    side: Side,
    along: Axis,
    across: Axis,
    cosine: Cosine,
    /// Each tie's position along the side, if it is on it.
    positions: Vec<Option<usize>>,
    eigenvalues: Vec<f64>,
    /// For the last two step lengths, the latest first: `auto` alternates between them.
    factors: [Factors; 2],
    /// By distance from the side, then by mode. Each row is divided by its pivot.
    modes: Vec<f64>,
    solution: Vec<f64>,
    untied: Vec<f64>,
    /// The force per unit length at each position.
    load: Vec<f64>,
    line: Vec<f64>,
}

impl Spectral {
    /// The solver for ties at `nodes`, of which only those on `tied_side` will pull, if it fits the grid.
    #[cold]
    pub fn new(grid: &Grid, nodes: &[usize], tied_side: Option<Side>) -> Option<Self> {
        let &[x @ Axis { periodic: false, .. }, y @ Axis { periodic: false, .. }] = grid.axes() else {
            return None;
        };
        let side = tied_side.unwrap_or(Side { axis: 0, high: false });
        let (across, along) = if side.axis == 0 { (x, y) } else { (y, x) };
        let (count, tied) = (along.nodes, tied_side.map_or(0, |_| along.nodes));
        if tied > LONGEST_BORDER {
            return None;
        }
        let root = |k| 2.0 / along.spacing() * libm::sin(FRAC_PI_2 * k as f64 / (count - 1) as f64);
        let position = |&node| grid.is_on(node, side).then(|| grid.shape.index(node, 1 - side.axis));
        Some(Self {
            side,
            along,
            across,
            cosine: Cosine::new(count)?,
            positions: nodes.iter().map(position).collect(),
            eigenvalues: (0..count).map(|k| root(k) * root(k)).collect(),
            factors: core::array::from_fn(|_| Factors {
                spread: [f64::NAN; 2],
                inverse_pivots: zeros(grid.len()),
                schur: Schur::new(count, tied),
            }),
            modes: zeros(grid.len()),
            solution: zeros(grid.len()),
            untied: zeros(count),
            load: zeros(count),
            line: zeros(count),
        })
    }

    fn coupling(&self) -> f64 {
        self.factors[0].spread[1] / self.across.spacing()
    }

    /// 1 / 2N, which makes the transform its own inverse.
    fn normaliser(&self) -> f64 {
        0.5 / (self.along.nodes - 1) as f64
    }

    fn factorise(&mut self, spread: [f64; 2]) {
        self.factors[0].spread = spread;
        let (count, coupling, scale) =
            (self.along.nodes, self.coupling(), self.normaliser() / self.along.spacing());
        let factors = &mut self.factors[0];
        // Carrying each row's sum, not its diagonal, avoids cancellation when diffusion dwarfs the mass.
        self.line.fill(0.0);
        for (distance, inverses) in factors.inverse_pivots.chunks_exact_mut(count).enumerate().rev() {
            let (mass, onward) = (self.across.width(distance), if distance == 0 { 0.0 } else { coupling });
            for ((inverse, carried), eigenvalue) in
                inverses.iter_mut().zip(&mut self.line).zip(&self.eigenvalues)
            {
                let excess = mass * (1.0 + spread[0] * eigenvalue) + *carried;
                *inverse = 1.0 / (excess + onward);
                *carried = coupling * excess * *inverse;
            }
        }
        self.line.copy_from_slice(&factors.inverse_pivots[..count]);
        self.cosine.line(&mut self.line);
        factors.schur.set_green(&self.line, scale);
    }

    /// The step between nodes along a line; then, for each tile of lines, where each line starts in the
    /// grid and in `modes`. The last tile repeats its last line.
    fn tiles(&self) -> (usize, impl Iterator<Item = [[usize; TILE]; 2]> + use<>) {
        let (side, lines, count) = (self.side, self.across.nodes, self.along.nodes);
        let (along, across) = if side.axis == 0 { (lines, 1) } else { (1, count) };
        let tiles = (0..lines).step_by(TILE).map(move |first| {
            let indices: [usize; TILE] = core::array::from_fn(|lane| (first + lane).min(lines - 1));
            [indices.map(|i| i * across), indices.map(|i| count * if side.high { lines - 1 - i } else { i })]
        });
        (along, tiles)
    }
}

impl Solver for Spectral {
    fn begin(&mut self, system: &System, statistics: &mut Statistics) {
        let diffusion = system.operator.uniform.unwrap_or_default();
        let spread = [1 - self.side.axis, self.side.axis].map(|axis| system.dt * diffusion[axis]);
        if self.factors[0].spread != spread {
            self.factors.swap(0, 1);
        }
        if self.factors[0].spread != spread {
            statistics.factorisations += 1;
            self.factorise(spread);
        }

        let (stride, tiles) = self.tiles();
        for [nodes, rows] in tiles {
            self.cosine.tile(
                |j| core::array::from_fn(|lane| system.rhs[nodes[lane] + j * stride]),
                |k, values| (0..TILE).for_each(|lane| self.modes[rows[lane] + k] = values[lane]),
            );
        }
        let (count, coupling, normaliser) = (self.along.nodes, self.coupling(), self.normaliser());
        self.line.fill(0.0);
        let mut farther = &self.line[..];
        let rows = self.modes.chunks_exact_mut(count).zip(self.factors[0].inverse_pivots.chunks_exact(count));
        for (distance, (row, inverses)) in rows.enumerate().rev() {
            let mass = self.across.width(distance) * normaliser;
            for ((mode, inverse), farther) in row.iter_mut().zip(inverses).zip(farther) {
                *mode = (mass * *mode + coupling * farther) * inverse;
            }
            farther = row;
        }
        if !self.positions.is_empty() {
            self.untied.copy_from_slice(&self.modes[..count]);
            self.cosine.line(&mut self.untied);
        }
    }

    fn solve(&mut self, _: &System, ties: &mut [Tie], _: &mut Statistics) -> Result<(), Unsolved> {
        self.factors[0].schur.solve(&self.positions, &self.untied, ties)?;
        for (position, tie) in self.positions.iter().zip(ties) {
            if let Some(j) = *position {
                self.load[j] = tie.force / self.along.width(j);
            }
        }
        Ok(())
    }

    fn finish(&mut self, u: &mut [f64]) {
        let (count, coupling, normaliser) = (self.along.nodes, self.coupling(), self.normaliser());
        // The load enters the border's row as a nearer row's solution enters the others.
        self.line.copy_from_slice(&self.load);
        if self.load.iter().any(|&load| load != 0.0) {
            self.cosine.line(&mut self.line);
        }
        let (mut nearer, mut weight) = (&self.line[..], -normaliser);
        let rows = self.modes.chunks_exact(count).zip(self.factors[0].inverse_pivots.chunks_exact(count));
        for (solved, (row, inverses)) in self.solution.chunks_exact_mut(count).zip(rows) {
            for (((solved, mode), inverse), nearer) in solved.iter_mut().zip(row).zip(inverses).zip(nearer) {
                *solved = mode + weight * inverse * nearer;
            }
            (nearer, weight) = (solved, coupling);
        }
        let (stride, tiles) = self.tiles();
        for [nodes, rows] in tiles {
            self.cosine.tile(
                |k| core::array::from_fn(|lane| self.solution[rows[lane] + k]),
                |j, values| (0..TILE).for_each(|lane| u[nodes[lane] + j * stride] = values[lane]),
            );
        }
    }
}
