//! Triangle meshes, with their lumped P1 masses and edge weights.

use crate::linear::{Pattern, Solver, mesh_solver};
use alloc::{boxed::Box, string::String, sync::Arc, vec, vec::Vec};
use nalgebra::{Matrix2, Vector2};

/// A named stretch of a mesh's boundary, with the land on its left. Several may share a name.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// What boundary rules call it.
    pub name: String,
    /// In order. A closed curve ends with its first node again.
    pub nodes: Vec<usize>,
    /// The arc length at each of `nodes`, increasing. It need not start at 0.
    pub arc: Vec<f64>,
}

impl Curve {
    /// The arc length once round, if it is closed.
    pub fn period(&self) -> Option<f64> {
        (self.nodes.first() == self.nodes.last()).then_some(self.arc.last()? - self.arc.first()?)
    }
}

/// Which nodes are joined.
#[derive(Debug)]
pub(crate) struct Links {
    /// The two nodes of each edge, the lower first; sorted.
    pub ends: Vec<[u32; 2]>,
    /// Where each node's part of `around` starts.
    starts: Vec<u32>,
    /// Neighbour and edge.
    around: Vec<[u32; 2]>,
}

impl Links {
    fn new(nodes: usize, ends: Vec<[u32; 2]>) -> Self {
        let mut starts = vec![0; nodes + 1];
        ends.as_flattened().iter().for_each(|&node| starts[node as usize + 1] += 1);
        (0..nodes).for_each(|node| starts[node + 1] += starts[node]);
        let (mut next, mut around) = (starts.clone(), vec![[0; 2]; 2 * ends.len()]);
        for (edge, &[i, j]) in (0..).zip(&ends) {
            for (node, other) in [(i as usize, j), (j as usize, i)] {
                around[next[node] as usize] = [other, edge];
                next[node] += 1;
            }
        }
        Self { ends, starts, around }
    }

    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    /// A node's neighbours, each with the edge that leads there.
    pub fn around(&self, node: usize) -> impl Iterator<Item = (usize, usize)> {
        let range = self.starts[node] as usize..self.starts[node + 1] as usize;
        self.around[range].iter().map(|&[other, edge]| (other as usize, edge as usize))
    }

    /// The two nodes of each edge.
    #[inline]
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.ends.iter().map(|&[i, j]| (i as usize, j as usize))
    }
}

/// What every copy of a triangulated [`crate::Grid`] shares.
#[derive(Debug)]
pub(crate) struct Mesh {
    pub triangles: Vec<[u32; 3]>,
    pub curves: Vec<Curve>,
    pub links: Links,
    /// Each edge's stiffness at unit diffusion along y alone.
    pub along_y: Vec<f64>,
    /// The same along both axes: half the cotangents of the angles that face the edge.
    pub isotropic: Vec<f64>,
    pub pattern: Arc<Pattern>,
    /// Named only here, so that a build that makes no meshes leaves their code out.
    pub solver: fn(&Arc<Self>, usize) -> Box<dyn Solver + Send>,
}

impl Mesh {
    /// The mesh, and each node's mass: a third of the triangles round it.
    pub fn new(points: &[[f64; 2]], triangles: Vec<[u32; 3]>, curves: Vec<Curve>) -> (Self, Vec<f64>) {
        let sides = |&[a, b, c]: &[u32; 3]| [[a, b], [b, c], [c, a]].map(|[i, j]| [i.min(j), i.max(j)]);
        let mut ends: Vec<[u32; 2]> = triangles.iter().flat_map(sides).collect();
        ends.sort_unstable();
        ends.dedup();
        let links = Links::new(points.len(), ends);
        let mut mass = vec![0.0; points.len()];
        let mut directed = [(); 2].map(|()| vec![0.0; links.ends.len()]);
        for triangle in &triangles {
            let corners = triangle.map(|node| node as usize);
            let [a, b, c] = corners.map(|node| Vector2::from(points[node]));
            let jacobian = Matrix2::from_columns(&[b - a, c - a]);
            let area = 0.5 * jacobian.determinant().abs();
            // The rows of the inverse are the gradients of the second and third hat functions.
            let inverse = jacobian.try_inverse().unwrap_or_else(Matrix2::zeros);
            let gradients = [-inverse.row(0) - inverse.row(1), inverse.row(0).into(), inverse.row(1).into()];
            for (k, next) in [(0, 1), (1, 2), (2, 0)] {
                mass[corners[k]] += area / 3.0;
                for (_, edge) in links.around(corners[k]).filter(|&(other, _)| other == corners[next]) {
                    for (axis, weights) in directed.iter_mut().enumerate() {
                        weights[edge] -= area * gradients[k][axis] * gradients[next][axis];
                    }
                }
            }
        }
        // An edge between two right angles has no weight, whichever way rounding falls.
        let add = |(x, y): (&f64, &f64)| if (x + y).abs() < 1e-9 { 0.0 } else { x + y };
        let isotropic = directed[0].iter().zip(&directed[1]).map(add).collect();
        let [_, along_y] = directed;
        (
            Self {
                pattern: Arc::new(Pattern::of_mesh(&links)),
                triangles,
                curves,
                links,
                along_y,
                isotropic,
                solver: mesh_solver,
            },
            mass,
        )
    }
}
