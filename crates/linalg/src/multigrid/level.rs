//! One grid of the multigrid hierarchy. A coarser one joins pairs of nodes along the strongly
//! coupled axes, so it has the same kind of stencil whatever the sizes and coefficients.

use crate::lattice::Shape;
use crate::stencil::Stencil;
use crate::vector::{add_scaled, largest, sum, update, write};
use alloc::vec::Vec;
use core::mem::swap;

/// The reciprocal of Jacobi's damping factor, applied to the couplings only.
const DAMPING: f64 = 1.25;
/// A level whose couplings are at most this multiple of its masses is solved well enough by smoothing.
const DOMINANT: f64 = 3.0;
/// Joined nodes are about twice as far from a held node, which weakens the edge to it.
const WALL_WEAKENING: f64 = 0.6;

/// The system (mass + K) x = rhs.
pub(super) struct Level {
    pub stencil: Stencil,
    pub mass: Vec<f64>,
    pub rhs: Vec<f64>,
    pub x: Vec<f64>,
    /// Until [`Self::join_walls`], the weights of edges to held nodes.
    pub spare: Vec<f64>,
    /// A smoothing sweep is x <- (rhs - K x + lag x) * inverse. It is exact at a node without couplings.
    lag: Vec<f64>,
    inverse: Vec<f64>,
    /// By axis, 1 if this level joins pairs of the finer one's nodes, or else 0.
    joined: [usize; 3],
}

impl Level {
    pub fn with_capacity(nodes: usize, dimensions: usize) -> Self {
        let column = || Vec::with_capacity(nodes);
        Self {
            stencil: Stencil {
                shape: Shape([0; 3]),
                weights: (0..dimensions).map(|_| column()).collect(),
                links: None,
            },
            mass: column(),
            rhs: column(),
            x: column(),
            spare: column(),
            lag: column(),
            inverse: column(),
            joined: [0; 3],
        }
    }

    pub fn clear(&mut self, shape: Shape) {
        self.stencil.shape = shape;
        let Self { stencil, mass, rhs, x, spare, lag, inverse, .. } = self;
        for column in stencil.weights.iter_mut().chain([mass, rhs, x, spare, lag, inverse]) {
            column.clear();
            column.resize(shape.len(), 0.0);
        }
    }

    /// Prepares the smoother, and tells whether a coarser level is needed.
    pub fn prepare(&mut self) -> bool {
        self.stencil.diagonal(&mut self.lag);
        update(&mut self.lag, [], |lag, []| lag * DAMPING);
        write(&mut self.inverse, [&self.mass, &self.spare, &self.lag], |[mass, wall, lag]| {
            1.0 / (mass + wall + lag)
        });
        largest([&self.lag, &self.mass], |[lag, mass]| lag - DAMPING * DOMINANT * mass) > 0.0
    }

    /// Moves the walls to the diagonal, once the coarser level has been built.
    pub fn join_walls(&mut self) {
        add_scaled(&mut self.mass, 1.0, &self.spare);
    }

    /// For each row of `fine`, where it starts, its indices, and where the row that it joins starts here.
    fn rows(&self, fine: Shape) -> impl Iterator<Item = (usize, [usize; 3], usize)> + use<> {
        let ([width, height, depth], [_, by_y, by_z], coarse) = (fine.0, self.joined, self.stencil.shape.0);
        (0..height * depth).map(move |row| {
            let (j, k) = (row % height, row / height);
            (row * width, [0, j, k], ((j >> by_y) + (k >> by_z) * coarse[1]) * coarse[0])
        })
    }

    pub fn coarsen(&mut self, fine: &Self) {
        let (shape, weights) = (fine.stencil.shape, &fine.stencil.weights);
        let strengths = [0, 1, 2].map(|axis| weights.get(axis).map_or(0.0, |w| sum([w], |[w]| w)));
        let strongest = strengths.into_iter().fold(0.0, f64::max);
        self.joined = strengths.map(|strength| usize::from(strength > 0.3 * strongest));
        self.clear(Shape([0, 1, 2].map(|axis| shape.0[axis].div_ceil(1 << self.joined[axis]))));
        for (start, mut index, coarse_start) in self.rows(shape) {
            for i in 0..shape.0[0] {
                index[0] = i;
                let (node, coarse) = (start + i, coarse_start + (i >> self.joined[0]));
                self.mass[coarse] += fine.mass[node];
                self.spare[coarse] += WALL_WEAKENING * fine.spare[node];
                for (axis, weights) in weights.iter().enumerate() {
                    let leaves_pair = index[axis] % 2 == 1 || index[axis] + 1 == shape.0[axis];
                    let share = match self.joined[axis] {
                        0 => 1.0,
                        _ if leaves_pair && shape.0[axis] > 2 => 0.5,
                        _ => 0.0,
                    };
                    self.stencil.weights[axis][coarse] += share * weights[node];
                }
            }
        }
    }

    /// Writes the matrix times `x` into `spare`.
    pub fn apply(&mut self, x: &[f64]) {
        self.stencil.sweep(x, &mut self.spare, |row, out| {
            update(out, [&self.mass[row.clone()], &x[row]], |gain, [mass, x]| mass * x - gain);
        });
    }

    /// The first smoothing sweep, from x = 0.
    pub fn start(&mut self) {
        write(&mut self.x, [&self.rhs, &self.inverse], |[rhs, inverse]| rhs * inverse);
    }

    pub fn smooth(&mut self) {
        self.stencil.sweep(&self.x, &mut self.spare, |row, out| {
            let columns = [&self.rhs, &self.lag, &self.x, &self.inverse].map(|column| &column[row.clone()]);
            update(out, columns, |gain, [rhs, lag, x, inverse]| (rhs + gain + lag * x) * inverse);
        });
        swap(&mut self.x, &mut self.spare);
    }

    /// Takes the residual of `fine` as the right-hand side.
    pub fn restrict(&mut self, fine: &mut Self) {
        fine.stencil.sweep(&fine.x, &mut fine.spare, |row, out| {
            let columns = [&fine.rhs, &fine.mass, &fine.x].map(|column| &column[row.clone()]);
            update(out, columns, |gain, [rhs, mass, x]| rhs - (mass * x - gain));
        });
        self.rhs.fill(0.0);
        let width = fine.stencil.shape.0[0];
        for (start, _, coarse) in self.rows(fine.stencil.shape) {
            let (row, rhs) = (&fine.spare[start..][..width], &mut self.rhs[coarse..]);
            let (pairs, singles) = if self.joined[0] == 1 { row.as_chunks::<2>() } else { (&[][..], row) };
            rhs.iter_mut().zip(pairs).for_each(|(rhs, [a, b])| *rhs += a + b);
            rhs[pairs.len()..].iter_mut().zip(singles).for_each(|(rhs, a)| *rhs += a);
        }
    }

    /// Adds this level's solution to that of `fine`.
    pub fn prolong(&self, fine: &mut Self) {
        let width = fine.stencil.shape.0[0];
        for (start, _, coarse) in self.rows(fine.stencil.shape) {
            let (row, x) = (&mut fine.x[start..][..width], &self.x[coarse..]);
            let (pairs, singles) =
                if self.joined[0] == 1 { row.as_chunks_mut::<2>() } else { (&mut [][..], row) };
            pairs.iter_mut().zip(x).for_each(|(pair, x)| *pair = [pair[0] + x, pair[1] + x]);
            singles.iter_mut().zip(&x[pairs.len()..]).for_each(|(single, x)| *single += x);
        }
    }
}
