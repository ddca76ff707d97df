//! Closes the hairline gaps that are left between districts whose borders were drawn or simplified apart.

use crate::nearby::Nearby;
use crate::plane::{Point, Ring, between, corner, distance, edges, union};
use i_overlay::core::fill_rule::FillRule;
use std::collections::BTreeMap;

/// The most vertices that the search may look at.
const MAX_WORK: usize = 200_000_000;

/// The stretch of an edge that faces other land across a gap, as shares of its length, and the gap's width.
#[derive(Clone, Copy)]
struct Facing {
    from: f64,
    to: f64,
    width: f64,
}

/// Where the edge `other` runs the opposite way on the seaward side of `[a, b]`, within `widest`.
fn facing([a, b]: [Point; 2], other: [Point; 2], widest: f64) -> Option<Facing> {
    let length = distance(a, b);
    let along = |p: Point| corner(a, p, b) / (length * length);
    let seaward = |p: Point| ((p[0] - a[0]) * (b[1] - a[1]) - (p[1] - a[1]) * (b[0] - a[0])) / length;
    let ([end, start], [last, first]) = (other.map(along), other.map(seaward));
    let slope = (last - first) / (end - start);
    // Edges that meet at more than about 20 degrees make a bay, not a gap.
    if !(start < end && slope.abs() < 0.35 * length) {
        return None;
    }
    let gap = |share: f64| first + slope * (share - start);
    let (mut from, mut to) = (start.max(0.0), end.min(1.0));
    if gap(from).min(gap(to)) > widest || gap(from).max(gap(to)) <= 0.0 {
        return None;
    } else if gap(from) > widest {
        from = start + (widest - first) / slope;
    } else if gap(to) > widest {
        to = start + (widest - first) / slope;
    }
    (from < to).then(|| Facing { from, to, width: gap(from).max(gap(to)) })
}

/// What closing the gaps gave.
pub(crate) struct Closed {
    pub rings: Vec<Ring>,
    /// The widest gap, and where it was.
    pub width: f64,
    pub at: Point,
}

/// The district that each edge of a map came from, and the polygon.
#[derive(Default)]
pub(crate) struct Owners {
    /// By the bits of an edge's middle, an index into `districts`.
    polygons: BTreeMap<[u64; 2], usize>,
    districts: Vec<usize>,
}

fn middle([a, b]: [Point; 2]) -> [u64; 2] {
    between(a, b, 0.5).map(f64::to_bits)
}

impl Owners {
    pub fn add(&mut self, district: usize, polygon: &[Ring]) {
        for (a, b) in polygon.iter().flat_map(|ring| edges(ring)) {
            self.polygons.insert(middle([a, b]), self.districts.len());
        }
        self.districts.push(district);
    }

    /// The share of the widest gap that is closed between two polygons. A creek within one is real, and so
    /// is all but the finest strait between a district's islands. An edge that was cut has no known polygon.
    fn share(&self, one: Option<usize>, other: Option<usize>) -> f64 {
        match one.zip(other) {
            Some((one, other)) if one == other => 0.0,
            Some((one, other)) if self.districts[one] == self.districts[other] => 0.02,
            _ => 1.0,
        }
    }
}

/// Covers each gap of up to `widest` with a strip of land, if there are any.
pub(crate) fn close(rings: &[Ring], owners: &Owners, widest: f64) -> Option<Closed> {
    if owners.districts.len() < 2 {
        return None;
    }
    let points = rings.concat();
    let (mut next, mut previous) = (vec![], vec![]);
    for ring in rings {
        let (first, count) = (next.len(), ring.len());
        next.extend((0..count).map(|k| first + (k + 1) % count));
        previous.extend((0..count).map(|k| first + (k + count - 1) % count));
    }
    let (nearby, edge) = (Nearby::new(&points), |k: usize| [points[k], points[next[k]]]);
    let owner: Vec<Option<usize>> =
        (0..points.len()).map(|k| owners.polygons.get(&middle(edge(k))).copied()).collect();
    let (mut gaps, mut work) = (vec![None::<Facing>; points.len()], 0);
    // Two edges are nearest at an end of one of them.
    for k in 0..points.len() {
        let [a, b] = edge(k);
        work += nearby.band(a[1].min(b[1]) - widest, a[1].max(b[1]) + widest).len();
        if work > MAX_WORK {
            break;
        }
        let others = nearby.along(a, b, widest).flat_map(|vertex| [previous[vertex], vertex]);
        for (one, other) in others.flat_map(|other| [(k, other), (other, k)]) {
            let Some(new) = facing(edge(one), edge(other), widest * owners.share(owner[one], owner[other]))
            else {
                continue;
            };
            let old = gaps[one].unwrap_or(new);
            gaps[one] = Some(Facing {
                from: old.from.min(new.from),
                to: old.to.max(new.to),
                width: old.width.max(new.width),
            });
        }
    }
    let found = || gaps.iter().enumerate().filter_map(|(k, gap)| Some((edge(k), (*gap)?)));
    let ([a, b], worst) = found().max_by(|a, b| a.1.width.total_cmp(&b.1.width))?;
    let strip = |([a, b], gap): ([Point; 2], Facing)| {
        // The strip overlaps the land on both sides, and the next strip at each end.
        let reach = (1.1 * gap.width).max(1e-3 * widest) / distance(a, b);
        let corner = |share: f64, out: f64| {
            let [x, y] = between(a, b, share);
            [x + out * (b[1] - a[1]), y - out * (b[0] - a[0])]
        };
        let (from, to) = (gap.from - 0.5 * reach, gap.to + 0.5 * reach);
        vec![corner(from, reach), corner(to, reach), corner(to, -0.1 * reach), corner(from, -0.1 * reach)]
    };
    let all: Vec<Ring> = rings.iter().cloned().chain(found().map(strip)).collect();
    Some(Closed {
        rings: union(&all, FillRule::Positive).rings,
        width: worst.width,
        at: between(a, b, 0.5 * (worst.from + worst.to)),
    })
}
