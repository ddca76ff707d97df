//! The stiffness matrix K of a grid or a mesh, stored as one weight an edge.

use crate::grid::Shape;
use crate::mesh::Mesh;
use alloc::{sync::Arc, vec, vec::Vec};
use core::ops::Range;

#[derive(Clone, Debug)]
pub(crate) struct Stencil {
    pub shape: Shape,
    /// By axis, the weight of the edge from each node to the next, wrapping round. A mesh has one list,
    /// in the order of its edges.
    pub weights: Vec<Vec<f64>>,
    pub mesh: Option<Arc<Mesh>>,
}

impl Stencil {
    pub fn new(shape: Shape, dimensions: usize) -> Self {
        Self { shape, weights: vec![vec![0.0; shape.len()]; dimensions], mesh: None }
    }

    pub fn on_mesh(shape: Shape, mesh: &Arc<Mesh>) -> Self {
        Self { shape, weights: vec![vec![0.0; mesh.links.ends.len()]], mesh: Some(mesh.clone()) }
    }

    /// Calls `each(weight, node, node)` for every edge.
    #[inline]
    pub fn for_each_weight(&mut self, mut each: impl FnMut(&mut f64, usize, usize)) {
        for (axis, weights) in self.weights.iter_mut().enumerate() {
            match &self.mesh {
                Some(mesh) => {
                    weights.iter_mut().zip(mesh.links.pairs()).for_each(|(w, (i, j))| each(w, i, j))
                }
                None => self.shape.for_each_edge(axis, |i, j| each(&mut weights[i], i, j)),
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

    fn row(&self, u: &[f64], start: usize, out: &mut [f64]) {
        let width = out.len();
        if let Some(mesh) = &self.mesh {
            let u = &u[..width];
            out.fill(0.0);
            for ((i, j), w) in mesh.links.pairs().zip(&self.weights[0]) {
                let flux = w * (u[j] - u[i]);
                out[i] += flux;
                out[j] -= flux;
            }
            return;
        }
        let (here, w) = (&u[start..][..width], &self.weights[0][start..][..width]);
        let last = width - 1;
        out[0] = w[0] * (here[1.min(last)] - here[0]) + w[last] * (here[last] - here[0]);
        if width > 1 {
            out[last] = w[last] * (here[0] - here[last]) + w[last - 1] * (here[last - 1] - here[last]);
            let inner = width - 2;
            let (before, middle, after) = (&here[..inner], &here[1..][..inner], &here[2..][..inner]);
            let (w_before, w_after, out) = (&w[..inner], &w[1..][..inner], &mut out[1..][..inner]);
            for i in 0..inner {
                out[i] = w_after[i] * (after[i] - middle[i]) + w_before[i] * (before[i] - middle[i]);
            }
        }
        for (axis, w) in self.weights.iter().enumerate().skip(1) {
            let [previous, next] = self.shape.neighbours(start, axis);
            let (before, after) = (&u[previous..][..width], &u[next..][..width]);
            let (w_before, w_after) = (&w[previous..][..width], &w[start..][..width]);
            for i in 0..width {
                out[i] += w_after[i] * (after[i] - here[i]) + w_before[i] * (before[i] - here[i]);
            }
        }
    }

    /// (-K u) at one node.
    pub fn gain_at(&self, u: &[f64], node: usize) -> f64 {
        if let Some(mesh) = &self.mesh {
            return mesh
                .links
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
        if let Some(mesh) = &self.mesh {
            for ((i, j), &w) in mesh.links.pairs().zip(&self.weights[0]) {
                out[i] += measure(w);
                out[j] += measure(w);
            }
            return;
        }
        for (axis, w) in self.weights.iter().enumerate() {
            let (stride, span) = (self.shape.stride(axis), self.shape.stride(axis + 1));
            for (out, w) in out.chunks_exact_mut(span).zip(w.chunks_exact(span)) {
                let (first, rest) = out.split_at_mut(stride);
                for (out, (own, before)) in first.iter_mut().zip(w.iter().zip(&w[span - stride..])) {
                    *out += own + before;
                }
                for (out, (own, before)) in rest.iter_mut().zip(w[stride..].iter().zip(w)) {
                    *out += own + before;
                }
            }
        }
    }
}
