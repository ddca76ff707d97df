//! Finds points by where they are.

use super::plane::{Point, Ring, distance, edges, order};

/// Points in order of y.
pub(crate) struct Nearby {
    sorted: Vec<(Point, usize)>,
}

impl Nearby {
    pub fn new(points: &[Point]) -> Self {
        let ys: Vec<f64> = points.iter().map(|point| point[1]).collect();
        Self { sorted: order(&ys).into_iter().map(|index| (points[index], index)).collect() }
    }

    /// The points with `low <= y < high`, with their indices.
    pub fn band(&self, low: f64, high: f64) -> &[(Point, usize)] {
        let [start, end] = [low, high].map(|y| self.sorted.partition_point(|(point, _)| point[1] < y));
        &self.sorted[start..end.max(start)]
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
        let mut winding = vec![0_i32; self.sorted.len()];
        for (a, b) in rings.iter().flat_map(|ring| edges(ring)) {
            for &([x, y], index) in self.band(a[1].min(b[1]), a[1].max(b[1])) {
                if x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]) {
                    winding[index] += if b[1] > a[1] { 1 } else { -1 };
                }
            }
        }
        (0..winding.len()).filter(|&index| winding[index] > 0).collect()
    }
}
