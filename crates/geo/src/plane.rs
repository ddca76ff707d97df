//! Points and rings in the plane. A ring doesn't repeat its first point, and has the land on its left.

use crate::messages::GeoProblem;
use epifield_message::{InputError, require};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{IntOverlayOptions, Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;
use std::collections::BTreeMap;

/// East and north.
pub type Point = [f64; 2];
/// A closed outline.
pub type Ring = Vec<Point>;

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    ((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1])).sqrt()
}

pub(crate) fn between(a: Point, b: Point, share: f64) -> Point {
    [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])]
}

/// The dot product of the vectors from `apex` to `a` and to `b`: negative if the angle is obtuse.
pub(crate) fn corner(apex: Point, a: Point, b: Point) -> f64 {
    (a[0] - apex[0]) * (b[0] - apex[0]) + (a[1] - apex[1]) * (b[1] - apex[1])
}

pub(crate) fn distance_to_segment(point: Point, a: Point, b: Point) -> f64 {
    let share = corner(a, point, b) / corner(a, b, b);
    distance(point, between(a, b, if share > 0.0 { share.min(1.0) } else { 0.0 }))
}

pub(crate) fn edges(ring: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// Positive if counter-clockwise.
pub fn area(ring: &[Point]) -> f64 {
    let twice = |(a, b): (Point, Point)| (a[0] + b[0] - 2.0 * ring[0][0]) * (b[1] - a[1]);
    0.5 * edges(ring).map(twice).sum::<f64>()
}

pub(crate) fn perimeter(ring: &[Point]) -> f64 {
    edges(ring).map(|(a, b)| distance(a, b)).sum()
}

/// The least x and y, and the greatest.
pub fn bounds<'a>(points: impl IntoIterator<Item = &'a Point>) -> [Point; 2] {
    points.into_iter().fold([[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]], |[low, high], point| {
        [[0, 1].map(|k| low[k].min(point[k])), [0, 1].map(|k| high[k].max(point[k]))]
    })
}

/// Refuses bounds whose size can't be computed with.
pub fn check_extent([low, high]: [Point; 2]) -> Result<(), InputError> {
    let size = distance(low, high);
    require((1e-20..1e20).contains(&size) && size > 1e-7 * distance(low, [0.0; 2]), GeoProblem::ExtremeSize)
}

/// The index of the westernmost point; of several, the southernmost.
pub(crate) fn westernmost(ring: &[Point]) -> usize {
    (0..ring.len()).fold(0, |best, k| if ring[k] < ring[best] { k } else { best })
}

/// The indices in order of their keys. Sorting through this one function keeps the page's download small.
pub fn order(keys: &[f64]) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..keys.len()).collect();
    indices.sort_unstable_by(|&a, &b| keys[a].total_cmp(&keys[b]).then(a.cmp(&b)));
    indices
}

/// Rings that don't cross. Each point has the index of the input point that it came from, unless it is a crossing.
#[derive(Default)]
pub(crate) struct Union {
    pub rings: Vec<Ring>,
    pub sources: Vec<Vec<Option<usize>>>,
}

/// The boundary of the area whose winding number passes `rule`. Crossings are found on an integer
/// lattice, a billionth of the rings' size apart; the input points keep their exact coordinates.
pub(crate) fn union(rings: &[Ring], rule: FillRule) -> Union {
    let points = rings.concat();
    let [low, high] = bounds(&points);
    let size = (high[0] - low[0]).max(high[1] - low[1]);
    if size < 1e-100 {
        return Union::default();
    }
    let (scale, middle) = (libm::scalbn(1.0, 28 - libm::ilogb(size)), between(low, high, 0.5));
    let snap = |point: &Point| [0, 1].map(|k| ((point[k] - middle[k]) * scale).round() as i32);
    let options = IntOverlayOptions {
        preserve_input_collinear: true,
        preserve_output_collinear: true,
        ..Default::default()
    };
    let mut overlay = Overlay::<i32>::new_custom(points.len(), options, Default::default());
    for ring in rings.iter().filter(|ring| ring.len() > 2) {
        overlay.add_path_iter(ring.iter().map(snap).map(|[x, y]| IntPoint::new(x, y)), ShapeType::Subject);
    }
    let mut known = BTreeMap::new();
    points.iter().enumerate().for_each(|(index, point)| _ = known.insert(snap(point), index));
    let mut result = Union::default();
    for contour in overlay.overlay(OverlayRule::Subject, rule).into_iter().flatten() {
        let sources: Vec<Option<usize>> = contour.iter().map(|p| known.get(&[p.x, p.y]).copied()).collect();
        let position = |(p, source): (&IntPoint<i32>, &Option<usize>)| {
            source.map_or([middle[0] + f64::from(p.x) / scale, middle[1] + f64::from(p.y) / scale], |k| {
                points[k]
            })
        };
        result.rings.push(contour.iter().zip(&sources).map(position).collect());
        result.sources.push(sources);
    }
    result
}
