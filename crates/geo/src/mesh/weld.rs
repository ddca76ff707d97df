//! Joins the surfaces of a mesh that touch without sharing nodes.

use super::Mesh;
use crate::nearby::Nearby;
use crate::plane::{Point, bounds, distance, order};
use std::collections::BTreeMap;

/// Points nearer than this share of the mesh's size are at the same place.
const TOUCHING: f64 = 1e-8;
/// A node that is within this share of an edge's length from it, but not on it, was meant to touch it.
const NEARLY: f64 = 0.05;

/// What welding did.
pub(crate) struct Welds {
    /// By node, the node that now stands for it.
    pub nodes: Vec<usize>,
    /// A point at which surfaces were joined, and one at which they nearly touch and were not.
    pub joined: Option<Point>,
    pub apart: Option<Point>,
}

impl Mesh {
    /// Merges the nodes that coincide, and splits each edge that has another surface's node on it.
    /// A cut within one surface is left open. There is no result if there is only one surface.
    pub(crate) fn weld(&mut self) -> Option<Welds> {
        let (piece, boundary, points) = (self.pieces(), self.boundary(), &self.points);
        let rim: Vec<usize> = (0..points.len()).filter(|&node| !boundary[node].is_empty()).collect();
        rim.iter().find(|&&node| piece[node] != piece[rim[0]])?;
        let positions: Vec<Point> = rim.iter().map(|&node| points[node]).collect();
        let ([low, high], nearby) = (bounds(&positions), Nearby::new(&positions));
        let touching = TOUCHING * distance(low, high);
        let others = |a: usize, b: usize, reach: f64| {
            let near = nearby.along(points[a], points[b], reach).map(|k| rim[k]);
            near.filter(|&node| piece[node] != piece[a]).collect::<Vec<_>>()
        };
        let mut welds = Welds { nodes: (0..points.len()).collect(), joined: None, apart: None };
        for &node in &rim {
            if let Some(twin) = others(node, node, touching).into_iter().filter(|&twin| twin < node).min() {
                welds.nodes[node] = welds.nodes[twin];
                welds.joined.get_or_insert(points[node]);
            }
        }
        let mut splits = BTreeMap::new();
        for (a, b) in rim.iter().flat_map(|&a| boundary[a].iter().map(move |&b| (a, b))) {
            let (ends, touches) = ([a, b].map(|node| welds.nodes[node]), others(a, b, touching));
            let near = others(a, b, NEARLY * distance(points[a], points[b]));
            let is_clear = |node: usize| {
                [a, b].iter().all(|&end| {
                    distance(points[node], points[end]) > 2.0 * NEARLY * distance(points[a], points[b])
                })
            };
            welds.apart = welds.apart.or(near
                .iter()
                .find(|&&node| !touches.contains(&node) && is_clear(node))
                .map(|&node| points[node]));
            let inner: Vec<usize> =
                touches.iter().map(|&node| welds.nodes[node]).filter(|node| !ends.contains(node)).collect();
            let ranks =
                order(&inner.iter().map(|&node| distance(points[a], points[node])).collect::<Vec<_>>());
            let mut chain: Vec<usize> =
                [ends[0]].into_iter().chain(ranks.into_iter().map(|k| inner[k])).chain([ends[1]]).collect();
            chain.dedup();
            if chain.len() > 2 {
                welds.joined.get_or_insert(points[chain[1]]);
                splits.insert(ends, chain);
            }
        }
        let mut pending: Vec<[usize; 3]> =
            self.triangles.drain(..).rev().map(|t| t.map(|node| welds.nodes[node as usize])).collect();
        while let Some([a, b, c]) = pending.pop() {
            match [[a, b, c], [b, c, a], [c, a, b]]
                .into_iter()
                .find_map(|[a, b, c]| Some((splits.remove(&[a, b])?, c)))
            {
                Some((chain, apex)) => pending.extend(chain.windows(2).map(|edge| [edge[0], edge[1], apex])),
                None if a != b && b != c && c != a => self.triangles.push([a, b, c].map(|node| node as u32)),
                None => {}
            }
        }
        Some(welds)
    }
}
