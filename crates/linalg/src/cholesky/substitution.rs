//! Forward and back substitution with a factor: for one right-hand side, or for several in SIMD lanes.
//! The back substitutions read the factor strictly backward, which the processor's prefetcher can follow.

use super::factor::{Factor, joined};
use super::pattern::{Panel, Pattern, WIDTH};
use crate::arrays::{Each, from_fn};
use crate::vector::Pair;

/// Right-hand sides solved together.
pub const LANES: usize = 4;
pub(super) type Lanes = [Pair; LANES / 2];

/// Two rows, and their values in each column.
type TwoRows<'a> = ([usize; 2], [&'a [f64]; WIDTH]);

impl Factor {
    /// A panel's rows from its `skipped`th on.
    #[inline(always)]
    fn pairs<'a>(
        &'a self,
        pattern: &'a Pattern,
        panel: usize,
        skipped: usize,
    ) -> impl DoubleEndedIterator<Item = TwoRows<'a>> {
        let span = pattern.span(panel);
        let span = span.start + skipped..span.end;
        let (rows, values) = (pattern.rows[span.clone()].as_chunks::<2>().0, self.values[span].as_chunks().0);
        rows.iter()
            .zip(values)
            .map(|(rows, [a, b])| (rows.each(|row| row as usize), [&a[..2], &a[2..], &b[..2], &b[2..]]))
    }

    /// Applies the inverse of L to an `x` that is 0 outside `panels`, which must hold their parents.
    pub fn forward(&self, pattern: &Pattern, panels: impl Iterator<Item = usize>, x: &mut [Panel]) {
        for panel in panels {
            let (known, x) = (x[panel].each(Pair::splat), x.as_flattened_mut());
            for ([first, second], values) in self.pairs(pattern, panel, WIDTH) {
                let term = |k: usize| Pair::from([values[k][0], values[k][1]]) * known[k];
                let parts = ((term(0) + term(1)) + (term(2) + term(3))).to_array();
                x[first] -= parts[0];
                x[second] -= parts[1];
            }
        }
    }

    /// Applies the inverse of D L', at `panels` only.
    pub fn backward(
        &self,
        pattern: &Pattern,
        panels: impl DoubleEndedIterator<Item = usize>,
        x: &mut [Panel],
    ) {
        for panel in panels.rev() {
            let (known, mut sums) = (x.as_flattened(), [Pair::ZERO; WIDTH]);
            for (rows, values) in self.pairs(pattern, panel, 0).rev() {
                let known = Pair::from(rows.each(|row| known[row]));
                sums = from_fn(|k| sums[k] - Pair::from([values[k][0], values[k][1]]) * known);
            }
            x[panel] = joined([0, 2].each(|k| {
                let [first, second] = Pair::transpose([sums[k], sums[k + 1]]);
                first + second
            }));
        }
    }

    /// Applies the inverse of the whole matrix to each lane of `x`.
    pub fn solve_lanes(&self, pattern: &Pattern, x: &mut [[Lanes; WIDTH]]) {
        for panel in 0..pattern.panels() {
            let (known, x) = (x[panel], x.as_flattened_mut());
            for (rows, values) in self.pairs(pattern, panel, WIDTH) {
                for (r, row) in rows.into_iter().enumerate() {
                    let term = |k: usize, half: usize| values[k][r] * known[k][half];
                    x[row] = from_fn(|h| x[row][h] - ((term(0, h) + term(1, h)) + (term(2, h) + term(3, h))));
                }
            }
        }
        for panel in (0..pattern.panels()).rev() {
            let (known, mut sums) = (x.as_flattened(), [[Pair::ZERO; LANES / 2]; WIDTH]);
            for (rows, values) in self.pairs(pattern, panel, 0).rev() {
                for (r, row) in rows.into_iter().enumerate() {
                    let known = known[row];
                    sums = from_fn(|k| from_fn(|half| sums[k][half] - values[k][r] * known[half]));
                }
            }
            x[panel] = sums;
        }
    }
}
