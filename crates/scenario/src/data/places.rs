//! Puts the counts of places onto the nodes.

use crate::domain::Domain;
use crate::error::{Error, require};
use crate::messages::{Problem, SetupNote};
use epifield_geo::{Nearby, Point, Ring, order};
use epifield_message::Message;

/// A place this far outside the outline counts as inside, since outlines are simplified: in kilometres on a
/// projected map, and otherwise as a share of the square root of the area.
const OFFSHORE_KM: f64 = 2.0;
const OFFSHORE_SHARE: f64 = 0.005;

/// The true outline of a region, or else that of the mesh or the grid.
fn outline(domain: &Domain, points: &[Point]) -> Vec<Ring> {
    let grid = &domain.grid;
    match &domain.land {
        Some(land) => land.rings.clone(),
        None if grid.triangles().is_empty() => {
            let [[west, east], [south, north]] = [0, 1].map(|axis| grid.bounds()[axis]);
            vec![vec![[west, south], [east, south], [east, north], [west, north]]]
        }
        None => {
            let outlines = grid.curves().iter().filter(|curve| curve.name.starts_with("outline-"));
            outlines.map(|curve| curve.nodes.iter().map(|&node| points[node]).collect()).collect()
        }
    }
}

/// By point, whether it is within `reach` of the outline.
fn near(nearby: &Nearby, count: usize, rings: &[Ring], reach: f64) -> Vec<bool> {
    let mut is_near = vec![false; count];
    for (&a, &b) in rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1))) {
        nearby.along(a, b, reach).for_each(|index| is_near[index] = true);
    }
    is_near
}

/// How many places there are, their sum, and where the largest is.
fn tally(places: &[[f64; 3]]) -> Option<(usize, f64, Point)> {
    let [x, y, _] = places[*order(&places.iter().map(|place| place[2]).collect::<Vec<_>>()).last()?];
    Some((places.len(), places.iter().map(|place| place[2]).sum(), [x, y]))
}

/// Each node's count: that of the places nearest to it.
pub(super) fn gather(
    domain: &Domain,
    name: &str,
    places: &[[f64; 3]],
    notes: &mut Vec<Message>,
) -> Result<Vec<f64>, Error> {
    let (at, projection) = (format!("data.{name}.places"), domain.projection());
    for (index, &[east, north, count]) in places.iter().enumerate() {
        if count < 0.0 {
            return Err(Error::input(format!("{at}[{index}]"), Problem::NegativeCount));
        } else if projection.is_some() && (east.abs() > 360.0 || north.abs() > 90.0) {
            return Err(Error::input(format!("{at}[{index}]"), Problem::NotDegrees { east, north }));
        }
    }
    let points: Vec<Point> =
        places.iter().map(|&[x, y, _]| projection.map_or([x, y], |p| p.to_km([x, y]))).collect();
    let (nodes, all) = (domain.nodes(), Nearby::new(&points));
    let rings = outline(domain, &nodes.points);
    let reach = projection.map_or(OFFSHORE_SHARE * nodes.mass.iter().sum::<f64>().sqrt(), |_| OFFSHORE_KM);
    let [mut is_inside, is_near] = [1e-6 * reach, reach].map(|reach| near(&all, points.len(), &rings, reach));
    all.inside(&rings).into_iter().for_each(|index| is_inside[index] = true);

    let (nearby, mut counts, far) =
        (Nearby::new(&nodes.points), vec![0.0; nodes.mass.len()], 3.0 * nodes.spacing());
    let (mut outside, mut offshore, mut moved) = (vec![], vec![], vec![]);
    for (index, (&point, &place)) in points.iter().zip(places).enumerate() {
        let Some(node) =
            (is_inside[index] || is_near[index]).then(|| nearby.nearest(point, f64::INFINITY)).flatten()
        else {
            outside.push(place);
            continue;
        };
        counts[node] += place[2];
        let [dx, dy] = [0, 1].map(|axis| nodes.points[node][axis] - point[axis]);
        if !is_inside[index] {
            offshore.push(place);
        } else if domain.land.is_some() && dx * dx + dy * dy > far * far {
            moved.push(place);
        }
    }
    require(outside.len() < places.len(), at, Problem::AllPlacesOutside)?;
    let (name, all) = (String::from(name), places.len());
    if let Some((count, total, [x, y])) = tally(&outside) {
        notes.push(SetupNote::PlacesOutside { name: name.clone(), count, all, total, x, y }.into());
    }
    if let Some((count, total, [x, y])) = tally(&offshore) {
        notes.push(SetupNote::PlacesOffshore { name: name.clone(), count, all, total, x, y }.into());
    }
    if let Some((count, total, [x, y])) = tally(&moved) {
        notes.push(SetupNote::PlacesMoved { name, count, all, total, x, y }.into());
    }
    Ok(counts)
}
