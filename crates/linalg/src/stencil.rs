//! The stiffness matrix K of a grid or a mesh, stored as one weight an edge.

use crate::arrays::Each;
use crate::lattice::Shape;
use crate::links::Links;
use crate::vector::{Pair, max_distance, shifted, update, write};
use alloc::{sync::Arc, vec, vec::Vec};
use core::ops::Range;

/// (-K u)_i is the sum over the edges at node i of w (u_j - u_i).
#[derive(Clone, Debug)]
pub struct Stencil {
    /// A mesh is one row.
    pub shape: Shape,
    /// By axis, the weight of the edge from each node to the next, wrapping round. A mesh has one list,
    /// in the order of its edges.
    pub weights: Vec<Vec<f64>>,
    /// A mesh's edges.
    pub links: Option<Arc<Links>>,
}

/// What a node at `u` gains from its two neighbours along an axis.
#[inline(always)]
fn flux([u, before, after, weight_before, weight_after]: [Pair; 5]) -> Pair {
    weight_after * (after - u) + weight_before * (before - u)
}

impl Stencil {
    /// With no weight yet on the edges of a grid.
    pub fn new(shape: Shape, dimensions: usize) -> Self {
        Self { shape, weights: vec![vec![0.0; shape.len()]; dimensions], links: None }
    }

    /// The same for a mesh.
    pub fn on_mesh(links: &Arc<Links>) -> Self {
        Self {
            shape: Shape([links.nodes(), 1, 1]),
            weights: vec![vec![0.0; links.ends.len()]],
            links: Some(links.clone()),
        }
    }

    /// Whether its weights are these.
    pub fn has(&self, weights: &[Vec<f64>]) -> bool {
        self.weights.iter().zip(weights).all(|(a, b)| a.len() == b.len() && max_distance(a, b) == 0.0)
    }

    /// Multiplies each edge's weight by `factor` of the `columns` at its two ends.
    #[inline(always)]
    pub fn scale_weights<const N: usize>(
        &mut self,
        columns: [&[f64]; N],
        factor: impl Fn([Pair; N], [Pair; N]) -> Pair,
    ) {
        let scale = |weights: &mut [f64], [i, j]: [usize; 2]| {
            let at = |node: usize| columns.each(|column| Pair::splat(column[node]));
            weights[0] *= factor(at(i), at(j)).to_array()[0];
        };
        if let Some(links) = &self.links {
            let edges = self.weights[0].chunks_mut(1).zip(links.pairs());
            return edges.for_each(|(weight, (i, j))| scale(weight, [i, j]));
        }
        for (axis, weights) in self.weights.iter_mut().enumerate() {
            for (run, next) in self.shape.edge_runs(axis) {
                let (pairs, odd) = weights[run.clone()].as_chunks_mut::<2>();
                let ends = |at: usize| columns.each(|column| &column[at..].as_chunks().0[..pairs.len()]);
                let (here, there) = (ends(run.start), ends(next));
                for (k, pair) in pairs.iter_mut().enumerate() {
                    let at = |ends: [&[[f64; 2]]; N]| ends.each(|end| Pair::from(end[k]));
                    *pair = (Pair::from(*pair) * factor(at(here), at(there))).to_array();
                }
                if !odd.is_empty() {
                    scale(odd, [run.end - 1, next + run.len() - 1]);
                }
            }
        }
    }

    /// Writes -K u, the net amount that each node gains from its neighbours, a row at a time.
    /// `finish` can rework each row while it is in the cache.
    #[inline(always)]
    pub fn sweep(&self, u: &[f64], out: &mut [f64], mut finish: impl FnMut(Range<usize>, &mut [f64])) {
        let width = self.shape.0[0];
        for (start, out) in (0..).step_by(width).zip(out.chunks_exact_mut(width)) {
            self.row(u, start, out);
            finish(start..start + width, out);
        }
    }

    /// The same for the row that begins at node `start`. A mesh is one row.
    pub fn row(&self, u: &[f64], start: usize, out: &mut [f64]) {
        let width = out.len();
        if let Some(links) = &self.links {
            let u = &u[..width];
            out.fill(0.0);
            for ((i, j), w) in links.pairs().zip(&self.weights[0]) {
                let flux = w * (u[j] - u[i]);
                out[i] += flux;
                out[j] -= flux;
            }
            return;
        }
        // The nodes before and after each run of the row: its ends wrap round.
        let (w, last) = (&self.weights[0][..], width - 1);
        let across = |axis: usize| (&self.weights[axis][..], self.shape.neighbours(start, axis));
        let second = (self.weights.len() > 1).then(|| across(1));
        let runs =
            [(0..1, last, 1.min(last)), (1..last.max(1), 0, 2), (last.max(1)..width, last.max(1) - 1, 0)];
        for (run, before, after) in runs.into_iter().filter(|(run, ..)| !run.is_empty()) {
            let [here, before, after] = [run.start, before, after].map(|at| start + at);
            let (centre, left, right, w_left, w_right) =
                (&u[here..], shifted(u, before), shifted(u, after), shifted(w, before), &w[here..]);
            let Some((v, [below, above])) = second else {
                write(&mut out[run], [centre, left, right, w_left, w_right], flux);
                continue;
            };
            let (below, above) = (below + run.start, above + run.start);
            write(
                &mut out[run],
                [centre, left, right, w_left, w_right, &u[below..], &u[above..], &v[below..], &v[here..]],
                |[u, a, b, wa, wb, c, d, wc, wd]| flux([u, a, b, wa, wb]) + flux([u, c, d, wc, wd]),
            );
        }
        if self.weights.len() > 2 {
            let (w, [near, far]) = across(2);
            let columns = [&u[start..], &u[near..], &u[far..], &w[near..], &w[start..]];
            update(out, columns, |gain, columns| gain + flux(columns));
        }
    }

    /// (-K u) at one node.
    pub fn gain_at(&self, u: &[f64], node: usize) -> f64 {
        if let Some(links) = &self.links {
            return links
                .around(node)
                .map(|(other, edge)| self.weights[0][edge] * (u[other] - u[node]))
                .sum();
        }
        let mut gain = 0.0;
        for (axis, w) in self.weights.iter().enumerate() {
            let [before, after] = self.shape.neighbours(node, axis);
            gain += w[node] * (u[after] - u[node]) + w[before] * (u[before] - u[node]);
        }
        gain
    }

    /// Writes the diagonal of K.
    pub fn diagonal(&self, out: &mut [f64]) {
        self.row_sums(out, |weight| weight);
    }

    /// Writes the sum at each node of its edges' weights, which on a mesh pass through `measure`.
    pub fn row_sums(&self, out: &mut [f64], measure: impl Fn(f64) -> f64) {
        out.fill(0.0);
        if let Some(links) = &self.links {
            for ((i, j), &w) in links.pairs().zip(&self.weights[0]) {
                out[i] += measure(w);
                out[j] += measure(w);
            }
            return;
        }
        for (axis, w) in self.weights.iter().enumerate() {
            let (stride, span) = (self.shape.stride(axis), self.shape.stride(axis + 1));
            for (out, w) in out.chunks_exact_mut(span).zip(w.chunks_exact(span)) {
                let (first, rest) = out.split_at_mut(stride);
                update(first, [w, &w[span - stride..]], |sum, [own, before]| sum + (own + before));
                update(rest, [&w[stride..], w], |sum, [own, before]| sum + (own + before));
            }
        }
    }
}
