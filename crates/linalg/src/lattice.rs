//! The axes of a regular grid, and the numbering of its nodes.

use core::ops::Range;

/// One axis of a grid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    /// Its ends, in increasing order.
    pub range: [f64; 2],
    /// Ends included: at least 2, or 3 if periodic.
    pub nodes: usize,
    /// Whether the two ends are the same place.
    pub periodic: bool,
}

impl Axis {
    /// The coordinate of the `index`th node.
    pub fn position(&self, index: usize) -> f64 {
        let [low, high] = self.range;
        if index + 1 == self.nodes {
            high
        } else {
            low + (high - low) * index as f64 / (self.nodes - 1) as f64
        }
    }

    /// The distance between nodes.
    #[inline]
    pub fn spacing(&self) -> f64 {
        (self.range[1] - self.range[0]) / (self.nodes - 1) as f64
    }

    /// The length that belongs to a node.
    #[inline]
    pub fn width(&self, index: usize) -> f64 {
        let at_end = !self.periodic && (index == 0 || index + 1 == self.nodes);
        self.spacing() * if at_end { 0.5 } else { 1.0 }
    }
}

/// An end of an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Side {
    /// 0, 1 or 2 for x, y or z.
    pub axis: usize,
    /// Whether it is the end with the larger coordinate.
    pub high: bool,
}

/// Node counts along x, y and z. Nodes are numbered with x running fastest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape(pub [usize; 3]);

impl Shape {
    /// The number of nodes.
    #[allow(clippy::len_without_is_empty)]
    #[inline]
    pub fn len(self) -> usize {
        self.0.iter().product()
    }

    /// How far apart the numbers of neighbours along an axis are.
    #[inline]
    pub fn stride(self, axis: usize) -> usize {
        self.0[..axis].iter().product()
    }

    /// A node's position along an axis.
    #[inline]
    pub fn index(self, node: usize, axis: usize) -> usize {
        node / self.stride(axis) % self.0[axis]
    }

    /// The nodes before and after `node` along an axis, wrapping round.
    #[inline]
    pub fn neighbours(self, node: usize, axis: usize) -> [usize; 2] {
        let (stride, count, index) = (self.stride(axis), self.0[axis], self.index(node, axis));
        let first = node - index * stride;
        let before = if index == 0 { count } else { index } - 1;
        let after = if index + 1 == count { 0 } else { index + 1 };
        [first + before * stride, first + after * stride]
    }

    /// The edges along an axis, wrapping round, as runs of nodes, each with the node after its first one.
    pub fn edge_runs(self, axis: usize) -> impl Iterator<Item = (Range<usize>, usize)> {
        let (stride, span) = (self.stride(axis), self.stride(axis + 1));
        (0..self.len()).step_by(span).flat_map(move |start| {
            let last = start + span - stride;
            [(start..last, start + stride), (last..start + span, start)]
        })
    }

    /// Every node, and the one after it along an axis.
    pub fn edges(self, axis: usize) -> impl Iterator<Item = (usize, usize)> {
        self.edge_runs(axis).flat_map(|(run, next)| run.zip(next..))
    }
}
