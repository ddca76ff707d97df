//! From a map's polygons to one land in the plane: unwrapped at the date line, repaired, joined and projected.

use crate::feature::{Feature, Polygon, check_property};
use crate::gaps;
use crate::messages::{GeoNote, GeoProblem, Position};
use crate::nearby::Nearby;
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

/// A gap is closed if it is narrower than this share of the map's diagonal, and than this many kilometres.
const GAP_SHARE: f64 = 5e-4;
const GAP_KM: f64 = 0.5;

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

/// A point just inside the largest of some counter-clockwise rings.
fn inner_point(rings: &[Ring]) -> Point {
    let largest = rings.iter().max_by(|a, b| area(a).total_cmp(&area(b)));
    let longest =
        largest.and_then(|ring| edges(ring).max_by(|a, b| distance(a.0, a.1).total_cmp(&distance(b.0, b.1))));
    let (a, b) = longest.unwrap_or_default();
    let [x, y] = between(a, b, 0.5);
    [x - 1e-6 * (b[1] - a[1]), y + 1e-6 * (b[0] - a[0])]
}

/// Which of a polygon's rings are holes: those inside an odd number of the others. The first should be the only
/// outer ring, but exports put islands after it too, and a shapefile's rings come in any order.
fn holes(parts: &[Vec<Ring>]) -> Vec<bool> {
    let nearby = Nearby::new(&parts.iter().map(|rings| inner_point(rings)).collect::<Vec<_>>());
    let sizes: Vec<f64> = parts.iter().map(|rings| rings.iter().map(|ring| area(ring)).sum()).collect();
    let boxes: Vec<[Point; 2]> = parts.iter().map(|rings| bounds(rings.iter().flatten())).collect();
    let mut is_hole = vec![false; parts.len()];
    for (outer, rings) in parts.iter().enumerate() {
        let fits = |inner: usize| {
            (0..2)
                .all(|a| boxes[outer][0][a] <= boxes[inner][0][a] && boxes[inner][1][a] <= boxes[outer][1][a])
        };
        // A hole may stick out of the first ring, and two holes may overlap.
        let is_within =
            |&inner: &usize| inner != outer && sizes[inner] < sizes[outer] && (outer == 0 || fits(inner));
        nearby.inside(rings).into_iter().filter(is_within).for_each(|inner| is_hole[inner] ^= true);
    }
    is_hole
}

/// A polygon's rings, wound properly and not crossing. It adds the points where one crossed itself to `crossings`.
fn repair(polygon: &Polygon, crossings: &mut Vec<Point>) -> Vec<Ring> {
    let mut parts = vec![];
    for ring in polygon {
        let simple = union(std::slice::from_ref(ring), FillRule::NonZero);
        let points = simple.rings.iter().flatten().zip(simple.sources.iter().flatten());
        crossings.extend(points.filter(|(_, source)| source.is_none()).map(|(point, _)| *point));
        parts.push(simple.rings);
    }
    if parts.len() == 1 {
        return parts.remove(0);
    }
    for (index, _) in holes(&parts).into_iter().enumerate().filter(|(_, is_hole)| *is_hole) {
        parts[index].iter_mut().for_each(|hole| hole.reverse());
    }
    union(&parts.concat(), FillRule::Positive).rings
}

/// Notes a long edge that is taken across the date line, since its writer may have meant the other way round.
fn note_long_edge(mut edges: impl Iterator<Item = (Point, Point)>, notes: &mut Vec<Message>) {
    let is_long =
        |(a, b): &(Point, Point)| (180.001..300.0).contains(&(a[0] - b[0]).abs()) && a[1].abs() < 89.0;
    notes.extend(edges.find(is_long).map(|(a, b)| GeoNote::ShortWay { from: a[0], to: b[0] }.into()));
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

impl District {
    /// A district of a feature whose longitudes run on across the date line.
    pub fn of_degrees(mut feature: Feature, projection: Projection) -> Self {
        let polygons = std::mem::take(&mut feature.polygons);
        let rings =
            polygons.iter().flat_map(|polygon| project(&repair(polygon, &mut vec![]), Some(projection)));
        Self { name: feature.text("name"), rings: rings.collect(), feature }
    }
}

impl Land {
    /// The features are in degrees unless they are `planar`. `name` is the property that names a district.
    pub fn new(
        features: Vec<Feature>,
        planar: bool,
        name: Option<&str>,
        notes: &mut Vec<Message>,
    ) -> Result<Self, InputError> {
        let given = || features.iter().flat_map(|feature| &feature.polygons).flatten();
        if !planar {
            check_degrees(given().flatten())?;
            note_long_edge(given().flat_map(|ring| edges(ring)), notes);
        }
        if let Some(key) = name {
            check_property(features.iter(), key).map_err(|error| InputError::new("name", error))?;
        }
        let projection = (!planar).then(|| Projection::centred_on(features.iter().flat_map(|f| &f.polygons)));
        Self::projected(features, projection, name, notes)
    }

    /// The same for features that are known to be sound, with a projection unless they are planar.
    pub fn projected(
        mut features: Vec<Feature>,
        projection: Option<Projection>,
        name: Option<&str>,
        notes: &mut Vec<Message>,
    ) -> Result<Self, InputError> {
        let planar = projection.is_none();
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
        let mut owners = gaps::Owners::default();
        for (index, mut feature) in features.into_iter().enumerate() {
            let mut rings = vec![];
            for polygon in std::mem::take(&mut feature.polygons) {
                let repaired = repair(&polygon, &mut crossings);
                let projected = project(&repaired, projection);
                owners.add(index, &projected);
                rings.extend(projected);
                all.extend(repaired);
            }
            let own = name.map_or_else(
                || feature.name().map_or_else(|| feature.text("id"), String::from),
                |key| feature.text(key),
            );
            let name = if own.is_empty() { format!("District {}", index + 1) } else { own };
            districts.push(District { name, feature, rings });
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
        let [low, high] = bounds(rings.iter().flatten());
        let widest = (GAP_SHARE * distance(low, high)).min(if planar { f64::INFINITY } else { GAP_KM });
        let mut closed = gaps::close(&rings, &owners, widest);
        if let Some(closed) = &mut closed {
            rings = std::mem::take(&mut closed.rings);
        }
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
        // Rounding alone leaves gaps that nobody needs to hear of.
        if let Some(gaps::Closed { width, at, .. }) = closed.filter(|closed| closed.width > 1e-4 * widest) {
            let (at, rough) = (land.locate(at), |width: f64| format!("{width:.1e}").parse().unwrap_or(width));
            let note = match planar {
                true => GeoNote::GapsClosed { width: rough(width), at },
                false => GeoNote::GapsClosedMetres { metres: rough(1000.0 * width), at },
            };
            notes.push(note.into());
        }
        let worst = land
            .rings
            .iter()
            .flatten()
            .filter(|_| !planar)
            .map(|&point| Projection::distortion(point))
            .fold(0.0, f64::max);
        notes.extend((worst > 0.1).then(|| GeoNote::Distorted { percent: (100.0 * worst).ceil() }.into()));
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

    /// How many separate pieces of land there are.
    pub fn pieces(&self) -> usize {
        self.rings.iter().filter(|ring| area(ring) > 1e-9 * area(&self.rings[0])).count()
    }

    /// The area of the land, without its lakes.
    pub fn area(&self) -> f64 {
        self.rings.iter().map(|ring| area(ring)).sum()
    }
}
