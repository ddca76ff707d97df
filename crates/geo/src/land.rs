//! From a map's polygons to one land in the plane: unwrapped at the date line, repaired, joined and projected.

use crate::feature::{Feature, Polygon};
use crate::messages::{GeoNote, GeoProblem, Position};
use crate::plane::{
    Point, Ring, area, between, bounds, check_extent, distance, edges, order, perimeter, union, westernmost,
};
use crate::projection::Projection;
use epifield_message::{InputError, Message, require};
use i_overlay::core::fill_rule::FillRule;

/// Edges are straight in longitude and latitude, so long ones are cut at multiples of this many degrees.
const GRATICULE: f64 = 0.5;
/// The greatest total length of the outlines, in diagonals of their bounding box. It bounds the number of crossings.
const MAX_WINDING: f64 = 1000.0;

/// One feature of the map.
pub struct District {
    /// From its properties, or else its number.
    pub name: String,
    /// Its properties. Its polygons have become `rings`.
    pub feature: Feature,
    /// Its outlines, after projection.
    pub rings: Vec<Ring>,
}

/// The union of a map's features.
pub struct Land {
    /// Coasts and lakes, the largest first, each starting at its westernmost point.
    pub rings: Vec<Ring>,
    /// In the order of the map.
    pub districts: Vec<District>,
    /// There is none if the map was planar.
    pub projection: Option<Projection>,
}

/// Shifts longitudes by whole turns, so that each edge takes the short way round the Earth and the ring lies
/// near `longitude`. It returns the longitude of the ring's middle.
/// A ring round a pole is closed through it.
fn unwrap(ring: &mut Ring, longitude: f64) -> f64 {
    let turns =
        |from: f64, to: f64| if (to - from).abs() > 180.0 { ((to - from) / 360.0).round() } else { 0.0 };
    let mut last = ring[0];
    for point in ring.iter_mut() {
        point[0] -= 360.0 * turns(last[0], point[0]);
        last = *point;
    }
    let (first, round) = (ring[0], turns(ring[0][0], last[0]));
    if round != 0.0 {
        let pole = 90.0_f64.copysign(ring.iter().map(|point| point[1]).sum());
        let end = first[0] + 360.0 * round;
        ring.extend([[end, first[1]], [end, pole], [first[0], pole]]);
    }
    let [low, high] = bounds(&*ring);
    let shift = 360.0 * turns(longitude, 0.5 * (low[0] + high[0]));
    ring.iter_mut().for_each(|point| point[0] -= shift);
    0.5 * (low[0] + high[0]) - shift
}

fn project(rings: &[Ring], projection: Option<Projection>) -> Vec<Ring> {
    let Some(projection) = projection else { return rings.into() };
    let pieces = |(a, b): (Point, Point)| {
        let axis = usize::from((b[1] - a[1]).abs() > (b[0] - a[0]).abs());
        let (from, to) = (a[axis] / GRATICULE, b[axis] / GRATICULE);
        let (step, first) = if to > from { (1.0, from.floor()) } else { (-1.0, from.ceil()) };
        let shares = (1..).map(move |k| (first + step * f64::from(k) - from) / (to - from));
        let cuts = shares.take_while(move |&share| (to - from).abs() > 1.0 && share < 1.0);
        std::iter::once(a).chain(cuts.map(move |share| between(a, b, share)))
    };
    rings
        .iter()
        .map(|ring| edges(ring).flat_map(pieces).map(|point| projection.to_km(point)).collect())
        .collect()
}

/// A polygon's rings, wound properly and not crossing. It adds the points where one crossed itself to `crossings`.
fn repair(polygon: &Polygon, crossings: &mut Vec<Point>) -> Vec<Ring> {
    let mut rings = vec![];
    for (index, ring) in polygon.iter().enumerate() {
        let mut simple = union(std::slice::from_ref(ring), FillRule::NonZero);
        let points = simple.rings.iter().flatten().zip(simple.sources.iter().flatten());
        crossings.extend(points.filter(|(_, source)| source.is_none()).map(|(point, _)| *point));
        simple.rings.iter_mut().filter(|_| index > 0).for_each(|hole| hole.reverse());
        rings.append(&mut simple.rings);
    }
    if polygon.len() > 1 { union(&rings, FillRule::Positive).rings } else { rings }
}

fn check_degrees<'a>(mut points: impl Iterator<Item = &'a Point>) -> Result<(), InputError> {
    let Some(&[x, y]) = points.find(|[lon, lat]| lon.abs() > 360.001 || lat.abs() > 90.001) else {
        return Ok(());
    };
    let may_be_swapped = x.abs() <= 90.0 && y.abs() <= 180.0;
    let cause =
        if may_be_swapped { GeoProblem::LatitudeFirst { x, y } } else { GeoProblem::NotDegrees { x, y } };
    Err(InputError::new("", cause))
}

impl Land {
    /// The features are in degrees unless they are `planar`.
    pub fn new(
        mut features: Vec<Feature>,
        planar: bool,
        notes: &mut Vec<Message>,
    ) -> Result<Self, InputError> {
        let given = || features.iter().flat_map(|feature| &feature.polygons).flatten();
        if !planar {
            check_degrees(given().flatten())?;
        }
        let projection = (!planar).then(|| Projection::around(given().flat_map(|ring| edges(ring))));
        if let Some(Projection { centre }) = projection {
            for polygon in features.iter_mut().flat_map(|feature| &mut feature.polygons) {
                polygon.iter_mut().fold(centre[0], |longitude, ring| unwrap(ring, longitude));
            }
        }
        let given = || features.iter().flat_map(|feature| &feature.polygons).flatten();
        let [low, high] = bounds(given().flatten());
        check_extent([low, high])?;
        require(
            given().map(|ring| perimeter(ring)).sum::<f64>() < MAX_WINDING * distance(low, high),
            GeoProblem::Tangled { limit: MAX_WINDING },
        )?;

        let (mut all, mut districts, mut crossings) = (vec![], vec![], vec![]);
        for (index, mut feature) in features.into_iter().enumerate() {
            let polygons = std::mem::take(&mut feature.polygons);
            let rings: Vec<Ring> =
                polygons.iter().flat_map(|polygon| repair(polygon, &mut crossings)).collect();
            let name = feature.name().map_or_else(|| format!("District {}", index + 1), String::from);
            districts.push(District { name, feature, rings: project(&rings, projection) });
            all.extend(rings);
        }
        // Joining before projecting keeps shared edges together; joining again closes the seam to a pole.
        let joined = if all.len() > 1 { union(&all, FillRule::Positive).rings } else { all };
        let projected = project(&joined, projection);
        require(
            planar || !projected.iter().flatten().any(|&point| Projection::tears(point)),
            GeoProblem::RoundTheEarth,
        )?;
        let mut rings = if planar { projected } else { union(&projected, FillRule::Positive).rings };
        require(!rings.is_empty(), GeoProblem::NoArea)?;
        for ring in &mut rings {
            let start = westernmost(ring);
            ring.rotate_left(start);
        }
        let ranks = order(&rings.iter().map(|ring| -area(ring).abs()).collect::<Vec<_>>());
        let land = Self {
            rings: ranks.into_iter().map(|k| std::mem::take(&mut rings[k])).collect(),
            districts,
            projection,
        };
        if let Some(&point) = crossings.first() {
            let at = land.locate(projection.map_or(point, |projection| projection.to_km(point)));
            notes.push(GeoNote::Repaired { at }.into());
        }
        Ok(land)
    }

    /// A point of the plane, in the coordinates that the map has.
    pub(crate) fn locate(&self, point: Point) -> Position {
        let tidy = |value: f64| (value * 1e6).round() / 1e6 + 0.0;
        match self.projection.map(|projection| projection.to_degrees(point)) {
            Some([lon, lat]) => Position::Degrees { lon: tidy(lon), lat: tidy(lat) },
            None => Position::Planar { x: point[0], y: point[1] },
        }
    }

    /// The area of the land, without its lakes.
    pub fn area(&self) -> f64 {
        self.rings.iter().map(|ring| area(ring)).sum()
    }
}
