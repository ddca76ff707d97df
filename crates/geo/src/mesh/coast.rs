//! Redraws a ring with evenly spaced nodes, keeping its corners and its area. Short edges would make
//! tiny triangles, and the smallest triangle sets the length of every explicit sweep.

use crate::plane::{Point, Ring, area, between, distance, distance_to_segment, perimeter};

/// These are in units of the node spacing: the depth of a bend that makes a corner, the least gap between
/// corners, the shortest edge, and the farthest that a node moves to keep the area.
const BEND: f64 = 0.2;
const GAP: f64 = 0.7;
const SHORTEST: f64 = 0.55;
const NUDGE: f64 = 0.3;
/// The smallest island or lake that is kept, in square spacings.
const SMALLEST: f64 = 0.3;

/// A ring of nodes, each with its arc length along the true outline.
#[derive(Default)]
pub(super) struct Coast {
    pub points: Ring,
    pub arcs: Vec<f64>,
    /// The length of the true outline.
    pub length: f64,
}

/// A ring with its first point again at the end, and the arc length at each.
struct Path {
    points: Ring,
    arcs: Vec<f64>,
}

impl Path {
    fn new(ring: &[Point]) -> Self {
        let (points, mut arcs) = ([ring, &ring[..1]].concat(), vec![0.0]);
        points.windows(2).for_each(|edge| arcs.push(arcs[arcs.len() - 1] + distance(edge[0], edge[1])));
        Self { points, arcs }
    }

    /// The index of the edge that `arc` is on.
    fn edge(&self, arc: f64) -> usize {
        self.arcs.partition_point(|&known| known <= arc).clamp(1, self.arcs.len() - 1) - 1
    }

    fn at(&self, arc: f64) -> Point {
        let k = self.edge(arc);
        between(self.points[k], self.points[k + 1], (arc - self.arcs[k]) / (self.arcs[k + 1] - self.arcs[k]))
    }

    /// The area between the outline and the chord that joins two arc lengths.
    fn cut_off(&self, from: f64, to: f64) -> f64 {
        let passed = &self.points[self.edge(from) + 1..=self.edge(to)];
        area(&[&[self.at(from)], passed, &[self.at(to)]].concat())
    }

    /// The vertices that Douglas-Peucker simplification keeps, except any too near one that it kept earlier.
    fn corners(&self, spacing: f64) -> Vec<usize> {
        let (points, last) = (&self.points, self.points.len() - 1);
        let mut kept = vec![false; points.len()];
        (kept[0], kept[last]) = (true, true);
        let mut pending = vec![([0, last], [0, last])];
        while let Some(([from, to], [before, after])) = pending.pop() {
            let depth = |k: usize| (distance_to_segment(points[k], points[from], points[to]), k);
            let deepest = (from + 1..to).map(depth).max_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, mut k)) = deepest.filter(|(depth, _)| *depth > BEND * spacing) else { continue };
            kept[k] =
                [before, after].iter().all(|&other| distance(points[k], points[other]) >= GAP * spacing);
            let [left, right] = if kept[k] { [k, k] } else { [after, before] };
            // Lopsided splits of a long stretch would take quadratic time.
            if to - from > 4096 && (k - from).min(to - k) < (to - from) / 64 {
                k = (from + to) / 2;
            }
            pending.extend([([from, k], [before, left]), ([k, to], [right, after])]);
        }
        (0..=last).filter(|&k| kept[k]).collect()
    }
}

impl Coast {
    /// `ring` with nodes about `spacing` apart; with none if it is too small or too thin for that.
    pub fn new(ring: &[Point], spacing: f64) -> Self {
        let (path, size) = (Path::new(ring), area(ring));
        let mut coast = Self { length: path.arcs[ring.len()], ..Self::default() };
        let is_sliver = size < 0.0 && -2.0 * size < 0.05 * spacing * coast.length;
        if size.abs() < SMALLEST * spacing * spacing || is_sliver {
            return coast;
        }
        for pair in path.corners(spacing).windows(2) {
            let pieces = (distance(path.points[pair[0]], path.points[pair[1]]) / spacing).round().max(1.0);
            for piece in 0..pieces as usize {
                let arc =
                    path.arcs[pair[0]] + (path.arcs[pair[1]] - path.arcs[pair[0]]) * piece as f64 / pieces;
                if coast
                    .arcs
                    .last()
                    .is_none_or(|&last| distance(path.at(last), path.at(arc)) >= SHORTEST * spacing)
                {
                    coast.arcs.push(arc);
                }
            }
        }
        while coast.arcs.last().is_some_and(|&last| distance(path.at(last), ring[0]) < SHORTEST * spacing) {
            coast.arcs.pop();
        }
        if coast.arcs.len() < 3 {
            coast.arcs = (0..3).map(|k| coast.length * f64::from(k) / 3.0).collect();
        }
        coast.points = coast.arcs.iter().map(|&arc| path.at(arc)).collect();

        // Each edge first moves out by the area that its own chord cut off, so that straight sides stay where
        // they are. Any area still missing is then shared among all the edges.
        let ends = coast.arcs[1..].iter().chain([&coast.length]);
        let lost: Vec<f64> = coast.arcs.iter().zip(ends).map(|(&from, &to)| path.cut_off(from, to)).collect();
        coast.push_out(spacing, &|edge, _| lost[edge]);
        for _ in 0..2 {
            let (missing, length) = (size - area(&coast.points), perimeter(&coast.points));
            if missing.abs() > 1e-3 * size.abs() {
                coast.push_out(spacing, &|_, edge_length| missing * edge_length / length);
            }
        }
        coast
    }

    /// Moves the nodes seaward so that each edge, given its index and length, gains about `gain`.
    fn push_out(&mut self, spacing: f64, gain: &dyn Fn(usize, f64) -> f64) {
        let (old, count) = (self.points.clone(), self.points.len());
        for (k, point) in self.points.iter_mut().enumerate() {
            let previous = (k + count - 1) % count;
            let (a, b) = (old[previous], old[(k + 1) % count]);
            let (gained, base) =
                (gain(previous, distance(a, *point)) + gain(k, distance(*point, b)), distance(a, b));
            if gained.abs() > 1e-9 * spacing * spacing && base > 0.0 {
                let step = (gained / base).clamp(-NUDGE * spacing, NUDGE * spacing) / base;
                *point = [point[0] + step * (b[1] - a[1]), point[1] - step * (b[0] - a[0])];
            }
        }
    }
}
