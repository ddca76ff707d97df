//! Triangle meshes: of a land, a disc or an annulus.

mod coast;
mod fill;
pub(crate) mod outline;
mod region;
mod round;
mod weld;

pub use region::mesh_land;
pub use round::mesh_disc;

use crate::messages::GeoNote;
use crate::plane::{Point, area};
use epifield_message::Message;

/// Counter-clockwise triangles, and what is known of their boundary.
#[derive(Default)]
pub struct Mesh {
    /// The nodes.
    pub points: Vec<Point>,
    /// Three nodes each.
    pub triangles: Vec<[u32; 3]>,
    /// The closed outlines come first, the largest first.
    pub curves: Vec<Curve>,
}

/// A named stretch of a mesh's edges. On the boundary, it has the land on its left. Several may share a name.
#[derive(Clone)]
pub struct Curve {
    /// Such as `outline-1` or `left`.
    pub name: String,
    /// In order. A closed curve ends with its first node again.
    pub nodes: Vec<usize>,
    /// The arc length at each of `nodes`.
    pub arc: Vec<f64>,
}

/// The most nodes that may be asked for, or read from a file.
pub const MAX_NODES: usize = 250_000;

impl Mesh {
    /// Puts the points in the order of `nodes`, less those in no triangle, and returns that list.
    pub(crate) fn renumber(&mut self, mut nodes: Vec<usize>) -> Vec<usize> {
        let mut numbers = vec![u32::MAX; self.points.len()];
        self.triangles.as_flattened().iter().for_each(|&node| numbers[node as usize] = 0);
        nodes.retain(|&node| numbers[node] == 0);
        (0..).zip(&nodes).for_each(|(new, &old)| numbers[old] = new);
        self.triangles.as_flattened_mut().iter_mut().for_each(|node| *node = numbers[*node as usize]);
        self.points = nodes.iter().map(|&old| self.points[old]).collect();
        nodes
    }

    /// By node, the first node of the piece of land that it is on.
    pub(crate) fn pieces(&self) -> Vec<usize> {
        let (next, mut piece) = (self.successors(), vec![usize::MAX; self.points.len()]);
        let mut pending = vec![];
        for first in 0..piece.len() {
            pending.push(first);
            while let Some(node) = pending.pop() {
                if piece[node] == usize::MAX {
                    piece[node] = first;
                    pending.extend(&next[node]);
                }
            }
        }
        piece
    }

    /// Notes that the mesh is in several pieces, if it is.
    pub(crate) fn note_pieces(&self, notes: &mut Vec<Message>) {
        let count = self.pieces().into_iter().enumerate().filter(|(node, first)| node == first).count();
        notes.extend((count > 1).then(|| GeoNote::Pieces { count }.into()));
    }

    pub(crate) fn area(&self) -> f64 {
        self.triangles.iter().map(|corners| area(&corners.map(|node| self.points[node as usize]))).sum()
    }
}
