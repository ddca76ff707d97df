//! A direct solver for uniform diffusion on a rectangle whose constraints are all on one side.
//!
//! A cosine transform along that side leaves one tridiagonal system a mode. Eliminating from the far
//! side ends at the border with its Schur complement, so contact is solved there before substituting back.

mod cosine;
mod fourier;

use crate::arrays::{Each, from_fn};
use crate::lattice::{Axis, Shape, Side};
use crate::schur::Schur;
use crate::system::{Constraint, Counts, Solver, System, Unsolved};
use crate::vector::{Pair, zeros};
use alloc::{vec, vec::Vec};
use core::f64::consts::FRAC_PI_2;
use cosine::{Cosine, TILE};
use fourier::Complex;

/// The border's dense matrix grows with the square of its nodes.
const LONGEST_BORDER: usize = 2049;

/// Two neighbouring modes on each line of a tile. Lists of them go by tile, from the side, then by mode.
type Cell = [Pair; TILE];

struct Factors {
    /// dt times the diffusion along the side and across it.
    spread: [f64; 2],
    /// 0 on the lines that the last tile has to spare.
    inverse_pivots: Vec<Cell>,
    /// G is Toeplitz plus Hankel: G_ij = green[|i - j|] + green[i + j].
    green: Vec<f64>,
    schur: Schur,
}

/// Room for the modes during a solve, which several solvers can take turns to use.
#[derive(Default)]
pub struct Modes(Vec<Cell>);

impl Modes {
    /// For a grid with these axes.
    pub fn new(axes: &[Axis]) -> Self {
        let &[x, y] = axes else { return Self::default() };
        Self(Vec::with_capacity(cells(x, y).max(cells(y, x))))
    }
}

fn cells(along: Axis, across: Axis) -> usize {
    along.nodes.div_ceil(2) * across.nodes.div_ceil(TILE)
}

#[inline(always)]
fn to_cell([a, b]: [Complex; 2]) -> Cell {
    let ([first, second], [third, fourth]) = (Pair::transpose([a.re, b.re]), Pair::transpose([a.im, b.im]));
    [first, second, third, fourth]
}

#[inline(always)]
fn from_cell([first, second, third, fourth]: Cell) -> [Complex; 2] {
    let (re, im) = (Pair::transpose([first, second]), Pair::transpose([third, fourth]));
    [0, 1].each(|k| Complex { re: re[k], im: im[k] })
}

/// The solver for one field.
pub struct Transform {
    side: Side,
    along: Axis,
    across: Axis,
    cosine: Cosine,
    /// Each constraint's position along the side, if it is on it.
    positions: Vec<Option<usize>>,
    eigenvalues: Vec<Pair>,
    /// For the last two step lengths, the latest first: `auto` alternates between them.
    factors: [Factors; 2],
    /// Each is divided by its pivot.
    pub modes: Modes,
    /// By mode, the value that elimination or substitution has reached.
    carried: Vec<Pair>,
    free: Vec<f64>,
    /// The force per unit length at each position.
    load: Vec<f64>,
    line: Vec<f64>,
}

impl Transform {
    /// The solver for constraints at `nodes`, of which only those on `constrained_side` exert a force, if it fits the grid.
    #[cold]
    pub fn new(axes: &[Axis], nodes: &[usize], constrained_side: Option<Side>) -> Option<Self> {
        let &[x @ Axis { periodic: false, .. }, y @ Axis { periodic: false, .. }] = axes else {
            return None;
        };
        let side = constrained_side.unwrap_or(Side { axis: 1, high: false });
        let (across, along) = if side.axis == 0 { (x, y) } else { (y, x) };
        let (count, constrained) = (along.nodes, constrained_side.map_or(0, |_| along.nodes));
        if constrained > LONGEST_BORDER {
            return None;
        }
        let root = |k| 2.0 / along.spacing() * libm::sin(FRAC_PI_2 * k as f64 / (count - 1) as f64);
        let (shape, end) = (Shape([x.nodes, y.nodes, 1]), if side.high { across.nodes - 1 } else { 0 });
        let position =
            |&node| (shape.index(node, side.axis) == end).then(|| shape.index(node, 1 - side.axis));
        Some(Self {
            side,
            along,
            across,
            cosine: Cosine::new(count)?,
            positions: nodes.iter().map(position).collect(),
            eigenvalues: (0..count.div_ceil(2))
                .map(|cell| Pair::from([2 * cell, 2 * cell + 1].map(|k| root(k) * root(k))))
                .collect(),
            factors: core::array::from_fn(|_| Factors {
                spread: [f64::NAN; 2],
                inverse_pivots: Vec::with_capacity(cells(along, across)),
                green: zeros(2 * count - 1),
                schur: Schur::new(constrained),
            }),
            modes: Modes::default(),
            carried: vec![Pair::ZERO; count.div_ceil(2)],
            free: zeros(count),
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
        let (coupling, scale) = (self.coupling(), self.normaliser() / self.along.spacing());
        let (factors, width) = (&mut self.factors[0], self.carried.len());
        factors.inverse_pivots.resize(cells(self.along, self.across), Cell::default());
        // Carrying each row's sum, not its diagonal, avoids cancellation when diffusion dwarfs the mass.
        self.carried.fill(Pair::ZERO);
        for distance in (0..self.across.nodes).rev() {
            let (mass, onward) = (self.across.width(distance), if distance == 0 { 0.0 } else { coupling });
            let cells = factors.inverse_pivots[distance / TILE * width..].iter_mut();
            for ((cell, carried), &eigenvalue) in cells.zip(&mut self.carried).zip(&self.eigenvalues) {
                let excess = mass * (1.0 + spread[0] * eigenvalue) + *carried;
                let inverse = 1.0 / (excess + onward);
                (cell[distance % TILE], *carried) = (inverse, coupling * excess * inverse);
            }
        }
        read_side(&factors.inverse_pivots, &mut self.line);
        self.cosine.line(&mut self.line);
        let mirrored = self.line.iter().chain(self.line.iter().rev().skip(1));
        factors.green.iter_mut().zip(mirrored).for_each(|(green, value)| *green = scale * value);
        factors.schur.discard();
    }

    /// The step between nodes along a line, and the first node of each line of a tile.
    /// The last tile repeats its last line.
    fn lines(&self, tile: usize) -> (usize, [usize; TILE]) {
        let last = self.across.nodes - 1;
        let (along, across) = if self.side.axis == 0 { (last + 1, 1) } else { (1, self.along.nodes) };
        let distances = from_fn(|line| (TILE * tile + line).min(last));
        (along, distances.each(|distance| across * if self.side.high { last - distance } else { distance }))
    }

    fn read_tile(&mut self, tile: usize, u: &[f64]) {
        let ((stride, starts), samples) = (self.lines(tile), &mut self.cosine.samples[..]);
        let sample = |[a, b, c, d]: [f64; TILE]| Complex { re: Pair::from([a, b]), im: Pair::from([c, d]) };
        if stride == 1 {
            let lines = starts.each(|start| &u[start..][..samples.len()]);
            samples.iter_mut().enumerate().for_each(|(j, x)| *x = sample(lines.each(|line| line[j])));
        } else {
            for (x, row) in samples.iter_mut().zip(u.chunks_exact(stride)) {
                *x = sample(starts.each(|start| row[start]));
            }
        }
    }

    fn write_tile(&self, tile: usize, u: &mut [f64]) {
        let ((stride, starts), samples) = (self.lines(tile), &self.cosine.samples[..]);
        for (j, x) in samples.iter().enumerate() {
            let ([a, b], [c, d], row) = (x.re.to_array(), x.im.to_array(), &mut u[j * stride..]);
            // Backward, so that a repeated line ends with its own values.
            (row[starts[3]], row[starts[2]], row[starts[1]], row[starts[0]]) = (d, c, b, a);
        }
    }
}

/// Copies the modes on the side's own line.
fn read_side(cells: &[Cell], line: &mut [f64]) {
    line.iter_mut().enumerate().for_each(|(k, value)| *value = cells[k / 2][0].to_array()[k % 2]);
}

impl Solver for Transform {
    fn begin(&mut self, system: &System, counts: &mut Counts) {
        let diffusion = system.operator.uniform.unwrap_or_default();
        let spread = [1 - self.side.axis, self.side.axis].map(|axis| system.dt * diffusion[axis]);
        if self.factors[0].spread != spread {
            self.factors.swap(0, 1);
        }
        if self.factors[0].spread != spread {
            counts.factorisations += 1;
            self.factorise(spread);
        }

        let (width, coupling) = (self.carried.len(), Pair::splat(self.coupling()));
        self.modes.0.resize(self.factors[0].inverse_pivots.len(), Cell::default());
        self.carried.fill(Pair::ZERO);
        for tile in (0..self.across.nodes.div_ceil(TILE)).rev() {
            self.read_tile(tile, system.rhs);
            self.cosine.transform();
            let masses: Cell =
                from_fn(|line| Pair::splat(self.across.width(TILE * tile + line) * self.normaliser()));
            let (samples, pivots) = (&self.cosine.samples, &self.factors[0].inverse_pivots[tile * width..]);
            let cells = self.modes.0[tile * width..].iter_mut().zip(pivots).zip(&mut self.carried);
            for (k, ((cell, inverses), farther)) in cells.enumerate() {
                let loads = to_cell([samples[2 * k], samples[(2 * k + 1).min(samples.len() - 1)]]);
                let mut value = *farther;
                for line in (0..TILE).rev() {
                    value = (masses[line] * loads[line] + coupling * value) * inverses[line];
                    cell[line] = value;
                }
                *farther = value;
            }
        }
        if !self.positions.is_empty() {
            read_side(&self.modes.0, &mut self.free);
            self.cosine.line(&mut self.free);
        }
    }

    fn solve(&mut self, _: &System, constraints: &mut [Constraint], _: &mut Counts) -> Result<(), Unsolved> {
        let Factors { green, schur, .. } = &mut self.factors[0];
        schur.solve(|i, j| green[i.abs_diff(j)] + green[i + j], &self.positions, &self.free, constraints)?;
        for (position, constraint) in self.positions.iter().zip(constraints) {
            if let Some(j) = *position {
                self.load[j] = constraint.force / self.along.width(j);
            }
        }
        Ok(())
    }

    fn finish(&mut self, u: &mut [f64]) {
        // The load enters the border's row as a nearer row's solution enters the others.
        self.line.copy_from_slice(&self.load);
        if self.load.iter().any(|&load| load != 0.0) {
            self.cosine.line(&mut self.line);
        }
        let (width, coupling, scale) = (self.carried.len(), Pair::splat(self.coupling()), -self.normaliser());
        for (carried, loads) in self.carried.iter_mut().zip(self.line.chunks(2)) {
            *carried = scale * Pair::from([loads[0], loads[loads.len() - 1]]);
        }
        for tile in 0..self.across.nodes.div_ceil(TILE) {
            let (samples, pivots) =
                (&mut self.cosine.samples, &self.factors[0].inverse_pivots[tile * width..]);
            let (cells, last) = (self.modes.0[tile * width..].iter().zip(pivots), samples.len() - 1);
            for (k, ((cell, inverses), nearer)) in cells.zip(&mut self.carried).enumerate() {
                let mut pull = *nearer;
                let [even, odd] = from_cell(from_fn(|line| {
                    let value = cell[line] + inverses[line] * pull;
                    pull = coupling * value;
                    value
                }));
                (samples[(2 * k + 1).min(last)], samples[2 * k], *nearer) = (odd, even, pull);
            }
            self.cosine.transform();
            self.write_tile(tile, u);
        }
    }
}
