//! The edges of a mesh, as a graph.

use alloc::{vec, vec::Vec};

/// Which nodes are joined.
#[derive(Debug)]
pub struct Links {
    /// The two nodes of each edge, the lower first; sorted.
    pub ends: Vec<[u32; 2]>,
    /// Where each node's part of `around` starts.
    starts: Vec<u32>,
    /// Neighbour and edge.
    around: Vec<[u32; 2]>,
}

impl Links {
    /// Joins `nodes` nodes by these edges.
    pub fn new(nodes: usize, ends: Vec<[u32; 2]>) -> Self {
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

    /// How many nodes there are.
    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    /// A node's neighbours, each with the edge that leads there.
    #[inline]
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
