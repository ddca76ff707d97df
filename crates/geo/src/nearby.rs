//! Finds points by where they are.

use crate::plane::{Point, Ring, bounds, distance, distance_to_segment, edges, order};
use std::ops::Range;

/// Points in order of y.
pub struct Nearby {
    sorted: Vec<(Point, usize)>,
}

/// Where in `sorted` the points with `low <= y < high` are.
fn between(sorted: &[(Point, usize)], low: f64, high: f64) -> Range<usize> {
    let [start, end] = [low, high].map(|y| sorted.partition_point(|(point, _)| point[1] < y));
    start..end.max(start)
}

impl Nearby {
    /// Sorts the points.
    pub fn new(points: &[Point]) -> Self {
        let ys: Vec<f64> = points.iter().map(|point| point[1]).collect();
        Self { sorted: order(&ys).into_iter().map(|index| (points[index], index)).collect() }
    }

    /// The points with `low <= y < high`, with their indices.
    pub(crate) fn band(&self, low: f64, high: f64) -> &[(Point, usize)] {
        &self.sorted[between(&self.sorted, low, high)]
    }

    /// The indices of the points within `reach` of the segment from `a` to `b`.
    pub fn along(&self, a: Point, b: Point, reach: f64) -> impl Iterator<Item = usize> {
        let [low, high] = bounds(&[a, b]);
        let is_near = move |point: Point| {
            (low[0] - reach..=high[0] + reach).contains(&point[0])
                && distance_to_segment(point, a, b) <= reach
        };
        let band = self.band(low[1] - reach, (high[1] + reach).next_up());
        band.iter().filter(move |(point, _)| is_near(*point)).map(|&(_, index)| index)
    }

    /// The index of the nearest point, if one is within `reach`.
    pub fn nearest(&self, to: Point, mut reach: f64) -> Option<usize> {
        let (below, above) = self.sorted.split_at(self.sorted.partition_point(|(point, _)| point[1] < to[1]));
        let mut best = None;
        for k in 0.. {
            let pair = [above.get(k), below.len().checked_sub(k + 1).map(|k| &below[k])];
            let pair = pair.map(|entry| entry.filter(|(point, _)| (point[1] - to[1]).abs() <= reach));
            if pair == [None, None] {
                break;
            }
            for &(point, index) in pair.into_iter().flatten() {
                if distance(point, to) <= reach {
                    (reach, best) = (distance(point, to), Some(index));
                }
            }
        }
        best
    }

    /// The indices of the points that `rings` enclose.
    pub fn inside(&self, rings: &[Ring]) -> Vec<usize> {
        let [[_, south], [_, north]] = bounds(rings.iter().flatten());
        let candidates = self.band(south, north);
        let mut winding = vec![0_i32; candidates.len()];
        for (a, b) in rings.iter().flat_map(|ring| edges(ring)) {
            for k in between(candidates, a[1].min(b[1]), a[1].max(b[1])) {
                let [x, y] = candidates[k].0;
                if x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]) {
                    winding[k] += if b[1] > a[1] { 1 } else { -1 };
                }
            }
        }
        let enclosed = candidates.iter().zip(winding).filter(|&(_, winding)| winding > 0);
        enclosed.map(|(&(_, index), _)| index).collect()
    }
}
