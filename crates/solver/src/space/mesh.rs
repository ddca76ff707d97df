//! Triangle meshes, with their lumped P1 masses and edge weights.

use alloc::{string::String, sync::Arc, vec, vec::Vec};
use epifield_linalg::{Links, Pattern};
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

/// What every copy of a triangulated [`crate::Grid`] shares.
#[derive(Debug)]
pub(crate) struct Mesh {
    pub triangles: Vec<[u32; 3]>,
    pub curves: Vec<Curve>,
    pub links: Arc<Links>,
    /// Each edge's stiffness at unit diffusion along y alone.
    pub along_y: Vec<f64>,
    /// The same along both axes: half the cotangents of the angles that face the edge.
    pub isotropic: Vec<f64>,
    pub pattern: Arc<Pattern>,
}

impl Mesh {
    /// The mesh, and each node's mass: a third of the triangles round it.
    pub fn new(points: &[[f64; 2]], triangles: Vec<[u32; 3]>, curves: Vec<Curve>) -> (Self, Vec<f64>) {
        let sides = |&[a, b, c]: &[u32; 3]| [[a, b], [b, c], [c, a]].map(|[i, j]| [i.min(j), i.max(j)]);
        let mut ends: Vec<[u32; 2]> = triangles.iter().flat_map(sides).collect();
        ends.sort_unstable();
        ends.dedup();
        let links = Arc::new(Links::new(points.len(), ends));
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
            },
            mass,
        )
    }
}
