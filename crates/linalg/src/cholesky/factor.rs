//! The block factorisation L D L' of M + dt K, where D has one block for each panel.

use super::pattern::{Panel, Pattern, WIDTH};
use crate::arrays::{Each, from_fn};
use crate::system::{Counts, System, Unsolved};
use crate::vector::Pair;
use alloc::vec::Vec;

/// A factor, and the system that it is for.
pub(super) struct Factor {
    /// Differs from that of every factor computed before it.
    pub serial: u64,
    dt: f64,
    /// The sum of the masses, which tells one field's from another's.
    mass: f64,
    weights: Vec<Vec<f64>>,
    pub diagonal: Vec<f64>,
    /// For each row of the pattern: of -1/D in a panel's own rows, and of L below them. Once a panel
    /// is complete, each two rows are stored column by column.
    pub values: Vec<Panel>,
}

/// The row vector `row` times `block`.
#[inline(always)]
fn times(row: Panel, block: &[Panel; WIDTH]) -> [Pair; 2] {
    [0, 2].each(|at| {
        let term = |k: usize| row[k] * Pair::from([block[k][at], block[k][at + 1]]);
        (term(0) + term(1)) + (term(2) + term(3))
    })
}

#[inline(always)]
pub(super) fn joined(halves: [Pair; 2]) -> Panel {
    let [[a, b], [c, d]] = halves.each(Pair::to_array);
    [a, b, c, d]
}

/// Minus the inverse of a positive definite block, given by its lower triangle; by the sweep operator.
fn negated_inverse(lower: &[Panel]) -> Result<[Panel; WIDTH], Unsolved> {
    let mut block: [Panel; WIDTH] = from_fn(|i| from_fn(|j| lower[i.max(j)][i.min(j)]));
    for k in 0..WIDTH {
        let (row, inverse) = (block[k], 1.0 / block[k][k]);
        if !(inverse > 0.0 && inverse.is_finite()) {
            return Err(Unsolved);
        }
        block = from_fn(|i| {
            from_fn(|j| match (i == k, j == k) {
                (true, true) => -inverse,
                (true, false) => row[j] * inverse,
                (false, true) => row[i] * inverse,
                (false, false) => block[i][j] - row[i.min(j)] * inverse * row[i.max(j)],
            })
        });
    }
    Ok(block)
}

impl Factor {
    fn assemble(&mut self, pattern: &Pattern, system: &System) {
        self.weights.clone_from(&system.operator.stencil.weights);
        self.diagonal.resize(pattern.columns.len(), 0.0);
        system.diagonal(&mut self.diagonal);
        self.values.clear();
        self.values.resize(pattern.rows.len(), Panel::default());
        let values = self.values.as_flattened_mut();
        let own = |place: u32| pattern.slot(place, place) as usize;
        pattern.fillers.iter().for_each(|&place| values[own(place)] = 1.0);
        pattern.columns.iter().zip(&self.diagonal).for_each(|(&place, &entry)| values[own(place)] = entry);
        for (&slot, weight) in pattern.slots.iter().zip(self.weights.iter().flatten()) {
            values.get_mut(slot as usize).into_iter().for_each(|value| *value = -system.dt * weight);
        }
    }

    /// Completes each panel in turn, and takes its part off the panels that it reaches.
    fn eliminate(&mut self, pattern: &Pattern) -> Result<(), Unsolved> {
        for panel in 0..pattern.panels() {
            let span = pattern.span(panel);
            let (done, later) = self.values.split_at_mut(span.end);
            let (own, below) = done[span.start..].split_at_mut(WIDTH);
            let (inverse, rows) = (negated_inverse(own)?, &pattern.rows[span.start + WIDTH..span.end]);
            own.copy_from_slice(&inverse);
            let mut first = 0;
            for group in rows.chunk_by(|a, b| a / WIDTH as u32 == b / WIDTH as u32) {
                // -L' for the columns of the panel reached.
                let mut block = [Panel::default(); WIDTH];
                for (&row, &values) in group.iter().zip(&below[first..]) {
                    let scaled = joined(times(values, &inverse));
                    (0..WIDTH).for_each(|k| block[k][row as usize % WIDTH] += scaled[k]);
                }
                let reached = pattern.span(group[0] as usize / WIDTH);
                let targets = &mut later[reached.start - span.end..reached.end - span.end];
                let (target_rows, mut index) = (&pattern.rows[reached], 0);
                for (&row, &values) in rows[first..].iter().zip(&below[first..]) {
                    while target_rows[index] < row {
                        index += 1;
                    }
                    let ([a, b, c, d], [low, high]) = (targets[index], times(values, &block));
                    targets[index] = joined([Pair::from([a, b]) + low, Pair::from([c, d]) + high]);
                }
                first += group.len();
            }
            below.iter_mut().for_each(|row| *row = joined(times(*row, &inverse).each(|half| -half)));
            for [a, b] in done[span.start..].as_chunks_mut::<2>().0 {
                (*a, *b) = ([a[0], b[0], a[1], b[1]], [a[2], b[2], a[3], b[3]]);
            }
        }
        Ok(())
    }
}

/// The latest few factors, the newest first. All their room is set aside at the start.
pub(super) struct Factors(Vec<Factor>);

impl Factors {
    /// The most values to keep in all the factors together, unless one alone has more.
    const ROOM: usize = 1 << 25;

    pub fn new(pattern: &Pattern, wanted: usize) -> Self {
        let lists = pattern.lists;
        let factor = |_| Factor {
            serial: 0,
            dt: f64::NAN,
            mass: 0.0,
            weights: (0..lists).map(|_| Vec::with_capacity(pattern.slots.len() / lists)).collect(),
            diagonal: Vec::with_capacity(pattern.columns.len()),
            values: Vec::with_capacity(pattern.rows.len()),
        };
        Self((0..wanted.min(Self::ROOM / (WIDTH * pattern.rows.len())).max(1)).map(factor).collect())
    }

    /// How many it can keep.
    pub fn room(&self) -> usize {
        self.0.len()
    }

    pub fn newest(&self) -> &Factor {
        &self.0[0]
    }

    /// Makes the factor of `system` the newest, computing it unless it is known.
    pub fn select(
        &mut self,
        pattern: &Pattern,
        system: &System,
        counts: &mut Counts,
    ) -> Result<(), Unsolved> {
        let (stencil, mass) = (&system.operator.stencil, crate::vector::sum([system.mass], |[mass]| mass));
        let known = self
            .0
            .iter()
            .position(|factor| (factor.dt, factor.mass) == (system.dt, mass) && stencil.has(&factor.weights));
        let last = known.unwrap_or(self.0.len() - 1);
        self.0[..=last].rotate_right(1);
        if known.is_some() {
            return Ok(());
        }
        let serial = self.0.iter().fold(0, |last, factor| factor.serial.max(last)) + 1;
        let factor = &mut self.0[0];
        (factor.serial, factor.dt) = (serial, f64::NAN);
        factor.assemble(pattern, system);
        factor.eliminate(pattern)?;
        (factor.dt, factor.mass) = (system.dt, mass);
        counts.factorisations += 1;
        Ok(())
    }
}
