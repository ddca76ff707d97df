//! An explicit sweep of uniform diffusion on a rectangle or a box, which needs no weights or masses:
//! half a cell's mass at a wall acts as a mirror image beyond it.

use crate::space::Grid;
use core::ops::Range;
use epifield_linalg::{Axis, Each, Pair, from_fn, shifted, update};

/// Nodes that a turn of the inner loop takes.
const RUN: usize = 8;

/// The exponents whose powers cost no more than a few products.
#[derive(Clone, Copy, PartialEq)]
enum Exponent {
    One,
    ThreeHalves,
    Two,
    Three,
}

/// The term div(q grad u^m), with q the same everywhere.
#[derive(Clone, Copy)]
pub(super) struct Uniform {
    /// q / h^2 by axis.
    rates: [f64; 3],
    exponent: Exponent,
}

impl Uniform {
    /// `None` unless it can be swept.
    pub fn new(grid: &Grid, diffusion: [f64; 3], m: f64) -> Option<Self> {
        let exponent = match (m, grid.axes().len()) {
            (1.0, 2 | 3) => Exponent::One,
            (1.5, 2) => Exponent::ThreeHalves,
            (2.0, 2) => Exponent::Two,
            (3.0, 2) => Exponent::Three,
            _ => return None,
        };
        let rate = |a: usize| grid.axes().get(a).map_or(0.0, |h| diffusion[a] / (h.spacing() * h.spacing()));
        Some(Self { rates: from_fn(rate), exponent })
    }

    /// The reciprocal of the longest monotone sweep, while |u| stays below `ceiling`.
    pub fn fastest(&self, ceiling: impl FnOnce() -> f64) -> f64 {
        let peak = if self.exponent == Exponent::One { 1.0 } else { ceiling() };
        let slope = match self.exponent {
            Exponent::One => 1.0,
            Exponent::ThreeHalves => 1.5 * libm::sqrt(peak),
            Exponent::Two => 2.0 * peak,
            Exponent::Three => 3.0 * peak * peak,
        };
        2.0 * slope * self.rates.iter().sum::<f64>()
    }

    /// The term times `tau`. Its rates are rounded until their sum is exact, or each sweep would lose the same trace of people.
    pub fn times(self, tau: f64) -> Self {
        let coarse = 2.0 * tau * self.rates.iter().sum::<f64>();
        Self { rates: self.rates.each(|rate| (tau * rate + coarse) - coarse), ..self }
    }

    /// Writes u + the term + `source` on `span` of a row, outside which that is 0.
    pub fn sweep(&self, row: &Row, u: &[f64], source: &[f64], span: Range<usize>, out: &mut [f64]) {
        if span.is_empty() {
            return;
        }
        let line = |index: usize| &u[index * out.len()..][..out.len()];
        let [below, above, near, far] = row.beside.each(line);
        let (here, part) = (line(row.index), span.clone());
        let (lines, ends) = ([here, below, above, source], row.ends);
        match self.exponent {
            Exponent::One => self.in_plane(|u| u, lines, ends, part, out),
            Exponent::ThreeHalves => self.in_plane(|u| u * u.abs().sqrt(), lines, ends, part, out),
            Exponent::Two => self.in_plane(|u| u * u.abs(), lines, ends, part, out),
            Exponent::Three => self.in_plane(|u| u * u * u, lines, ends, part, out),
        }
        if self.rates[2] != 0.0 {
            let columns = [here, near, far].each(|line| &line[span.start..]);
            update(&mut out[span], columns, |out, [u, a, b]| out + self.rates[2] * ((a + b) - (u + u)));
        }
    }

    #[inline(never)]
    fn in_plane(
        &self,
        power: impl Fn(Pair) -> Pair,
        lines: [&[f64]; 4],
        [before_first, after_last]: [usize; 2],
        span: Range<usize>,
        out: &mut [f64],
    ) {
        let [x, y, own] =
            [self.rates[0], self.rates[1], 2.0 * (self.rates[0] + self.rates[1])].each(Pair::splat);
        let step = |[u, below, above, source]: [Pair; 4], [left, right]: [Pair; 2]| {
            (u + source) + ((x * (left + right) + y * (power(below) + power(above))) - own * power(u))
        };
        let (last, [here, below, above, source]) = (out.len() - 1, lines.each(|line| &line[..out.len()]));
        // Any two nodes at once.
        let mut scattered = |nodes: [usize; 2]| {
            let gather = |line: &[f64], nodes: [usize; 2]| Pair::from(nodes.each(|node| line[node]));
            let left = nodes.each(|node| if node == 0 { before_first } else { node - 1 });
            let right = nodes.each(|node| if node == last { after_last } else { node + 1 });
            let sides = [left, right].each(|nodes| power(gather(here, nodes)));
            [out[nodes[0]], out[nodes[1]]] =
                step([here, below, above, source].each(|line| gather(line, nodes)), sides).to_array();
        };
        let is_narrow = last <= RUN;
        for node in 0..if is_narrow { last / 2 + 1 } else { usize::from(span.start == 0 || span.end > last) }
        {
            scattered([node, last - node]);
        }
        if is_narrow {
            return;
        }
        let inner = span.start.max(1)..span.end.min(last);
        // A last run overlaps the one before, rather than leave odd nodes.
        let (mut start, mut count) = (inner.start, inner.len() / RUN);
        for _ in 0..1 + usize::from(inner.len() % RUN > 0) {
            let runs = [
                &here[start..],
                &below[start..],
                &above[start..],
                &source[start..],
                shifted(here, start + 1),
            ]
            .each(|line| &line.as_chunks::<RUN>().0[..count]);
            let mut left = power(Pair::from([here[start - 1], here[start]]));
            for (index, out) in out[start..].as_chunks_mut::<RUN>().0[..count].iter_mut().enumerate() {
                for k in [0, 2, 4, 6] {
                    let [values @ .., right] =
                        runs.each(|runs| Pair::from([runs[index][k], runs[index][k + 1]]));
                    let right = power(right);
                    [out[k], out[k + 1]] = step(values, [left, right]).to_array();
                    left = right;
                }
            }
            (start, count) = ((start + count * RUN).min(last - RUN), 1);
        }
    }
}

/// A line of nodes along x, and where its neighbours are.
pub(super) struct Row {
    index: usize,
    /// The rows before and after it along y, and along z.
    pub beside: [usize; 4],
    /// The nodes that stand before its first and after its last.
    ends: [usize; 2],
}

impl Row {
    pub fn new(grid: &Grid, index: usize) -> Self {
        let (axes, [width, height, depth]) = (grid.axes(), grid.shape.0);
        let (j, k) = (index % height, index / height);
        let [below, above] = neighbours(&axes[1], height, j).each(|j| j + k * height);
        let [near, far] = axes.get(2).map_or([k; 2], |z| neighbours(z, depth, k)).each(|k| j + k * height);
        let ends = [neighbours(&axes[0], width, 0)[0], neighbours(&axes[0], width, width - 1)[1]];
        Self { index, beside: [below, above, near, far], ends }
    }
}

/// The indices before and after `index` along an axis of `count` nodes.
fn neighbours(axis: &Axis, count: usize, index: usize) -> [usize; 2] {
    let [first, last] = if axis.periodic { [count - 1, 0] } else { [1, count - 2] };
    [if index == 0 { first } else { index - 1 }, if index + 1 == count { last } else { index + 1 }]
}
