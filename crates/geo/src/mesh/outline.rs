//! Traces a mesh's boundary into named curves.
//!
//! Arc lengths are measured along the true outline where there is one, so that a rule's `span` means
//! the same stretch of frontier however many nodes there are.

use super::{Curve, Mesh};
use crate::plane::{Point, area, distance, order, westernmost};
use std::collections::BTreeMap;

/// A node's position on a true outline.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub ring: usize,
    pub arc: f64,
}

impl Mesh {
    /// For each node, the ends of the triangles' counter-clockwise edges that start at it.
    pub(crate) fn successors(&self) -> Vec<Vec<usize>> {
        let mut next = vec![vec![]; self.points.len()];
        for [a, b, c] in self.triangles.iter().map(|corners| corners.map(|node| node as usize)) {
            [(a, b), (b, c), (c, a)].into_iter().for_each(|(from, to)| next[from].push(to));
        }
        next
    }

    /// The same, for the edges on the boundary only.
    pub(crate) fn boundary(&self) -> Vec<Vec<usize>> {
        let all = self.successors();
        let unpaired =
            |from: usize| all[from].iter().copied().filter(|&to| !all[to].contains(&from)).collect();
        (0..all.len()).map(unpaired).collect()
    }

    fn positions(&self, nodes: &[usize]) -> Vec<Point> {
        nodes.iter().map(|&node| self.points[node]).collect()
    }

    /// A curve measured along its own edges, from `start`.
    pub(crate) fn curve(&self, name: String, nodes: Vec<usize>, start: f64) -> Curve {
        let mut arc = vec![start];
        nodes
            .windows(2)
            .for_each(|e| arc.push(arc[arc.len() - 1] + distance(self.points[e[0]], self.points[e[1]])));
        Curve { name, nodes, arc }
    }
}

/// Joins edges, given by node, into chains: open ones first, and then closed ones.
pub(crate) fn chains(mut next: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
    let mut arriving = vec![0; next.len()];
    next.iter().flatten().for_each(|&node| arriving[node] += 1);
    let heads: Vec<usize> = (0..next.len()).filter(|&node| next[node].len() > arriving[node]).collect();
    let mut chains = vec![];
    for start in heads.into_iter().chain(0..next.len()) {
        while let Some(second) = next[start].pop() {
            let (mut chain, mut node) = (vec![start, second], second);
            while node != start
                && let Some(following) = next[node].pop()
            {
                chain.push(following);
                node = following;
            }
            chains.push(chain);
        }
    }
    chains
}

/// The closed curve through `nodes`, measured along the ring that most of them are on.
fn follow(nodes: &[usize], marks: &[Option<Mark>], lengths: &[f64]) -> Option<(usize, Vec<usize>, Vec<f64>)> {
    let mut votes = BTreeMap::<usize, usize>::new();
    nodes
        .iter()
        .filter_map(|&node| *marks.get(node)?)
        .for_each(|mark| *votes.entry(mark.ring).or_default() += 1);
    let (ring, _) = votes.into_iter().max_by_key(|&(_, count)| count)?;
    let arc_of =
        |node: usize| marks[node].filter(|mark| mark.ring == ring).map_or(f64::INFINITY, |mark| mark.arc);
    let start = (0..nodes.len()).min_by(|&a, &b| arc_of(nodes[a]).total_cmp(&arc_of(nodes[b])))?;
    let nodes = [&nodes[start..], &nodes[..=start]].concat();
    let mut given: Vec<f64> = nodes.iter().map(|&node| arc_of(node)).collect();
    given[nodes.len() - 1] += lengths[ring];
    // Where coasts touch, arc lengths can be out of order. Only their longest increasing subsequence is kept.
    let (mut tails, mut previous) = (vec![0], vec![0; nodes.len()]);
    for k in (1..nodes.len()).filter(|&k| given[k].is_finite() && given[k] > given[0]) {
        let rank = tails.partition_point(|&tail| given[tail] < given[k]);
        previous[k] = tails[rank - 1];
        if rank == tails.len() { tails.push(k) } else { tails[rank] = k }
    }
    let mut to = nodes.len() - 1;
    while to > 0 {
        let from = previous[to];
        for k in from + 1..to {
            given[k] = given[from] + (given[to] - given[from]) * (k - from) as f64 / (to - from) as f64;
        }
        to = from;
    }
    Some((ring, nodes, given))
}

/// Adds the closed curves `outline-1`, `outline-2` and so on. Those with `marks` are numbered as their
/// rings are, whose `lengths` are given; the others follow, the largest first.
pub(crate) fn trace(mesh: &mut Mesh, marks: &[Option<Mark>], lengths: &[f64]) {
    let loops = chains(mesh.boundary());
    let sizes: Vec<f64> = loops.iter().map(|nodes| -area(&mesh.positions(nodes)).abs()).collect();
    let mut named = lengths.len();
    for nodes in order(&sizes).into_iter().map(|k| &loops[k][1..]) {
        let curve = match follow(nodes, marks, lengths) {
            Some((ring, nodes, arc)) => Curve { name: format!("outline-{}", ring + 1), nodes, arc },
            None => {
                let start = westernmost(&mesh.positions(nodes));
                named += 1;
                mesh.curve(format!("outline-{named}"), [&nodes[start..], &nodes[..=start]].concat(), 0.0)
            }
        };
        mesh.curves.push(curve);
    }
}

/// Names the largest outline's four sides, between the points that lie farthest along the diagonals of
/// its bounding box, so that a model written for a rectangle runs on any shape. A mesh that has a curve
/// of such a name keeps it.
pub(crate) fn name_sides(mesh: &mut Mesh) {
    let nodes = mesh.curves[0].nodes[1..].to_vec();
    let points = mesh.positions(&nodes);
    let [low, high] = crate::plane::bounds(&points);
    let corners = [[-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0], [1.0, 1.0]].map(|toward: Point| {
        let reach = |k: usize| (0..2).map(|a| toward[a] * points[k][a] / (high[a] - low[a])).sum::<f64>();
        (0..points.len()).fold(0, |best, k| if reach(k) > reach(best) { k } else { best })
    });
    for (side, name) in ["left", "bottom", "right", "top"].into_iter().enumerate() {
        let (from, to) = (corners[side], corners[(side + 1) % 4]);
        if from != to && mesh.curves.iter().all(|curve| curve.name != name) {
            let count = (to + nodes.len() - from) % nodes.len();
            let stretch = nodes.iter().copied().cycle().skip(from).take(count + 1).collect();
            mesh.curves.push(mesh.curve(name.into(), stretch, 0.0));
        }
    }
}
