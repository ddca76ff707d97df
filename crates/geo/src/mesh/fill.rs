//! Fills coasts with triangles: a lattice of equilateral ones inland, joined to the coast by a
//! constrained Delaunay triangulation, without the few at the coast that are too thin or too obtuse.

use super::Mesh;
use super::coast::Coast;
use super::outline::Mark;
use crate::plane::{Point, Ring, area, bounds, corner, distance, distance_to_segment, edges, order, union};
use i_overlay::core::fill_rule::FillRule;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};
use std::collections::BTreeMap;

/// The height of an equilateral triangle of side 1, and so the area of a lattice node.
pub(super) const HEIGHT: f64 = 0.866_025_403_784_438_6;
/// How near a lattice node may be to the coast, in lattice spacings.
const CLEARANCE: f64 = 0.55;
/// The least height of a triangle, in coast spacings.
const THINNEST: f64 = 0.25;

type Cdt = ConstrainedDelaunayTriangulation<Point2<f64>>;

/// The lattice's points that are inside `rings` and clear of them.
pub(super) fn lattice(rings: &[Ring], spacing: f64) -> Vec<Point> {
    let ([origin, _], rise) = (bounds(rings.iter().flatten()), HEIGHT * spacing);
    let row_y = |row: i32| origin[1] + f64::from(row) * rise;
    let rows =
        |low: f64, high: f64| ((low - origin[1]) / rise) as i32..=((high - origin[1]) / rise) as i32 + 1;
    let point = |row: i32, column: i32| {
        [origin[0] + (f64::from(column) + 0.5 * f64::from(row & 1)) * spacing, row_y(row)]
    };
    let columns = |row: i32, low: f64, high: f64| {
        let [low, high] = [low, high].map(|x| (x - point(row, 0)[0]) / spacing);
        low.ceil() as i32..=high.floor() as i32
    };
    let (mut crossings, mut blocked) = (BTreeMap::<i32, Vec<f64>>::new(), BTreeMap::new());
    for (a, b) in rings.iter().flat_map(|ring| edges(ring)) {
        let ([low, high], margin) = (bounds(&[a, b]), spacing + distance(a, b));
        for row in rows(low[1] - margin, high[1] + margin) {
            let y = row_y(row);
            if (a[1] > y) != (b[1] > y) {
                crossings.entry(row).or_default().push(a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]));
            }
            for column in columns(row, low[0] - margin, high[0] + margin) {
                let near = point(row, column);
                if distance_to_segment(near, a, b) < CLEARANCE * spacing || corner(near, a, b) < 0.0 {
                    blocked.insert([row, column], 0_usize);
                }
            }
        }
    }
    let mut points = vec![];
    for (row, xs) in crossings {
        for stretch in order(&xs).chunks_exact(2) {
            let inside = columns(row, xs[stretch[0]], xs[stretch[1]]);
            points.extend(
                inside
                    .filter(|&column| !blocked.contains_key(&[row, column]))
                    .map(|column| point(row, column)),
            );
        }
    }
    points
}

/// By face, whether an odd number of coasts lie between it and the outside.
fn find_land(cdt: &Cdt) -> Vec<bool> {
    let mut land = vec![None; cdt.num_all_faces()];
    land[0] = Some(false);
    let mut pending: Vec<_> = cdt.convex_hull().map(|edge| (edge, false)).collect();
    while let Some((edge, is_land)) = pending.pop() {
        let (beyond, is_land) = (edge.rev(), is_land != edge.is_constraint_edge());
        if land[beyond.face().index()].is_none() {
            land[beyond.face().index()] = Some(is_land);
            pending.extend([(beyond.next(), is_land), (beyond.prev(), is_land)]);
        }
    }
    land.into_iter().map(|is_land| is_land == Some(true)).collect()
}

/// Removes the triangles that are thinner than `least`, which are stiff, and those whose obtuse angle
/// faces the sea, which would give an edge a negative weight. It works inland from the first `coastal` vertices.
fn peel(cdt: &Cdt, land: &mut [bool], least: f64, coastal: usize) {
    let around = cdt.vertices().take(coastal).flat_map(|vertex| vertex.out_edges());
    let mut pending: Vec<_> = around.filter_map(|edge| edge.face().fix().as_inner()).collect();
    while let Some(face) = pending.pop().map(|face| cdt.face(face)) {
        let points = face.positions().map(|point| [point.x, point.y]);
        let thin = || edges(&points).any(|(a, b)| 2.0 * area(&points) < least * distance(a, b));
        let faces_sea = || {
            face.adjacent_edges().iter().filter(|edge| !land[edge.rev().face().index()]).any(|edge| {
                let [a, b, apex] =
                    [edge.from(), edge.to(), edge.next().to()].map(|v| v.position()).map(|p| [p.x, p.y]);
                corner(apex, a, b) < -1e-10 * area(&points)
            })
        };
        if land[face.index()] && (thin() || faces_sea()) {
            land[face.index()] = false;
            pending
                .extend(face.adjacent_edges().iter().filter_map(|edge| edge.rev().face().fix().as_inner()));
        }
    }
}

/// The mesh, with each coastal node's position on its coast. `spacings` are the lattice's and the coasts'.
pub(super) fn fill(coasts: &[Coast], spacings: [f64; 2]) -> Option<(Mesh, Vec<Option<Mark>>)> {
    // Redrawn coasts may cross where the true ones were close.
    let shore =
        union(&coasts.iter().map(|coast| coast.points.clone()).collect::<Vec<_>>(), FillRule::Positive);
    let on_coast =
        |(ring, coast): (usize, &Coast)| coast.arcs.clone().into_iter().map(move |arc| Mark { ring, arc });
    let known: Vec<Mark> = coasts.iter().enumerate().flat_map(on_coast).collect();
    let (mut points, mut marks, mut constraints, mut seen) = (vec![], vec![], vec![], BTreeMap::new());
    for (ring, sources) in shore.rings.iter().zip(&shore.sources) {
        let node = |(point, source): (&Point, &Option<usize>)| {
            *seen.entry(point.map(|x| (x + 0.0).to_bits())).or_insert_with(|| {
                points.push(*point);
                marks.push(source.map(|k| known[k]));
                points.len() - 1
            })
        };
        let nodes: Vec<usize> = ring.iter().zip(sources).map(node).collect();
        constraints.extend((0..nodes.len()).map(|k| [nodes[k], nodes[(k + 1) % nodes.len()]]));
    }
    let coastal = points.len();
    points.extend(lattice(&shore.rings, spacings[0]));
    marks.resize(points.len(), None);
    let (vertices, mut crossed) =
        (points.iter().map(|&[x, y]| spade::mitigate_underflow(Point2::new(x, y))), false);
    let cdt = Cdt::try_bulk_load_cdt(vertices.collect(), constraints, |_| crossed = true).ok()?;
    if crossed || cdt.num_vertices() != points.len() || cdt.all_vertices_on_line() {
        return None;
    }
    let mut land = find_land(&cdt);
    peel(&cdt, &mut land, THINNEST * spacings[1], coastal);
    let kept = cdt.inner_faces().filter(|face| land[face.index()]);
    let triangles = kept.map(|face| face.vertices().map(|vertex| vertex.index() as u32)).collect();
    let mut mesh = Mesh { points, triangles, curves: vec![] };
    // Numbering from south to north keeps neighbours near each other in memory.
    let northward = order(&mesh.points.iter().map(|point| point[1]).collect::<Vec<_>>());
    let marks = mesh.renumber(northward).into_iter().map(|old| marks[old]).collect();
    (!mesh.triangles.is_empty()).then_some((mesh, marks))
}
