//! Banded elimination on an interval. Folding the interval in half puts each node next to its mirror
//! image, and the two ends together, so involution and periodic ends stay inside a narrow band.

use crate::system::{Constraint, Counts, Solver, System, Unsolved, read_constraints};
use crate::vector::zeros;
use alloc::{vec, vec::Vec};

const WIDEST: usize = 5;

#[derive(Clone, Copy, Default)]
struct Row {
    /// The entries to the right of the diagonal.
    upper: [f64; WIDEST],
    /// The row's sum. Rebuilding the diagonal from it avoids cancellation when dt K dwarfs M.
    excess: f64,
    rhs: f64,
    held: bool,
}

/// Solves any system on an interval.
pub struct Banded {
    periodic: bool,
    rows: Vec<Row>,
    u: Vec<f64>,
    folded: bool,
    width: usize,
}

impl Banded {
    /// For this many distinct nodes.
    pub fn new(nodes: usize, periodic: bool) -> Self {
        Self { periodic, rows: vec![Row::default(); nodes], u: zeros(nodes), folded: false, width: 1 }
    }

    fn row_of(&self, node: usize) -> usize {
        if self.folded { (2 * node).min(2 * (self.u.len() - node) - 1) } else { node }
    }

    /// Adds an entry above the diagonal, and so its transpose. Entries of held nodes go to the right-hand side.
    fn couple(&mut self, a: usize, b: usize, entry: f64) {
        let (i, j) = (self.row_of(a), self.row_of(b));
        if i >= j || entry == 0.0 {
            return;
        }
        let (free, held) = match (self.rows[i].held, self.rows[j].held) {
            (false, false) => {
                self.rows[i].upper[j - i - 1] += entry;
                self.width = self.width.max(j - i);
                return;
            }
            (true, true) => return,
            (false, true) => (i, j),
            (true, false) => (j, i),
        };
        self.rows[free].excess -= entry;
        self.rows[free].rhs -= entry * self.rows[held].rhs;
    }

    fn assemble(&mut self, system: &System, constraints: &[Constraint]) {
        let (operator, count) = (system.operator, self.u.len());
        for (node, (&mass, rhs)) in system.mass.iter().zip(system.rhs).enumerate() {
            let row = self.row_of(node);
            self.rows[row] = Row { excess: mass, rhs: mass * rhs, ..Row::default() };
        }
        for constraint in constraints {
            let row = self.row_of(constraint.node);
            let row = &mut self.rows[row];
            if constraint.holds() {
                (row.held, row.excess, row.rhs) = (true, 1.0, constraint.target);
            } else {
                row.excess += constraint.stiffness;
                row.rhs += constraint.stiffness * constraint.target;
            }
        }
        self.width = 1;
        for (node, weight) in operator.stencil.weights[0].iter().enumerate() {
            let next = if node + 1 == count { 0 } else { node + 1 };
            self.couple(node, next, -system.dt * weight);
            self.couple(next, node, -system.dt * weight);
        }
        for (edge, weight) in operator.mirror.iter().enumerate() {
            let ([from, to], [image_from, image_to]) = operator.mirrored_edge(edge).into();
            for (a, b, sign) in
                [(from, image_from, 1.0), (to, image_to, 1.0), (from, image_to, -1.0), (to, image_from, -1.0)]
            {
                self.couple(a, b, sign * system.dt * weight);
            }
        }
    }

    /// Leaves the solution in each row's `rhs`.
    fn eliminate(&mut self) {
        let (count, width) = (self.rows.len(), self.width);
        for k in 0..count {
            let Row { upper, excess, rhs, .. } = self.rows[k];
            let pivot = excess - upper[..width].iter().sum::<f64>();
            for (offset, below) in self.rows[k + 1..].iter_mut().take(width).enumerate() {
                let factor = upper[offset] / pivot;
                below.excess -= factor * excess;
                below.rhs -= factor * rhs;
                below
                    .upper
                    .iter_mut()
                    .zip(&upper[offset + 1..width])
                    .for_each(|(entry, u)| *entry -= factor * u);
            }
            self.rows[k].excess = pivot;
        }
        for k in (0..count).rev() {
            let row = &self.rows[k];
            let known: f64 =
                row.upper[..width].iter().zip(&self.rows[k + 1..]).map(|(a, next)| a * next.rhs).sum();
            self.rows[k].rhs = (row.rhs - known) / row.excess;
        }
    }
}

impl Solver for Banded {
    fn begin(&mut self, system: &System, _: &mut Counts) {
        self.folded = self.periodic || !system.operator.mirror.is_empty();
    }

    fn solve(
        &mut self,
        system: &System,
        constraints: &mut [Constraint],
        _: &mut Counts,
    ) -> Result<(), Unsolved> {
        self.assemble(system, constraints);
        self.eliminate();
        for node in 0..self.u.len() {
            self.u[node] = self.rows[self.row_of(node)].rhs;
        }
        read_constraints(system, &self.u, constraints);
        Ok(())
    }

    fn finish(&mut self, u: &mut [f64]) {
        u.copy_from_slice(&self.u);
    }
}
