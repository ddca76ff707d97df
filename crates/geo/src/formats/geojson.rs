//! Finds the polygons in GeoJSON. It is more forgiving than RFC 7946, as exports need it to be.

use crate::feature::{Feature, Polygon, Selection};
use crate::messages::{GeoNote, GeoProblem};
use crate::plane::{Point, Ring, bounds};
use crate::projection::from_web_mercator;
use epifield_message::{InputError, Message};
use epifield_tables::Filter;
use serde_json::{Value, json};

/// The EPSG codes that Web Mercator has had.
const WEB_MERCATOR: [u32; 5] = [3857, 3785, 900_913, 102_100, 102_113];

#[derive(Default)]
struct Reader {
    /// Geometries that have no area.
    skipped: usize,
}

/// The features that `filter` keeps, if they have polygons.
pub fn features(json: &Value, filter: &Filter, notes: &mut Vec<Message>) -> Result<Vec<Feature>, InputError> {
    let (mut reader, mut selection) = (Reader::default(), Selection::new(filter)?);
    let is_collection = json["type"] == "FeatureCollection";
    let items = if is_collection { list(&json["features"], "features")? } else { std::slice::from_ref(json) };
    for (index, item) in items.iter().enumerate() {
        let path = if is_collection { format!("features[{index}].") } else { String::new() };
        let properties = item["properties"].as_object().cloned().unwrap_or_default();
        selection.add(item["id"].clone(), properties, || {
            let mut polygons = vec![];
            match item["type"] == "Feature" {
                true => reader.geometry(&item["geometry"], &format!("{path}geometry."), &mut polygons)?,
                false => reader.geometry(item, &path, &mut polygons)?,
            }
            Ok(polygons)
        })?;
    }
    let features = selection.finish(notes)?;
    if reader.skipped > 0 {
        notes.push(GeoNote::NoArea { count: reader.skipped }.into());
    }
    Ok(features)
}

/// The EPSG code that the `crs` of older GeoJSON declares.
pub fn declared_code(json: &Value) -> Option<u32> {
    let properties = &json["crs"]["properties"];
    let named = || properties["name"].as_str()?.rsplit([':', '/']).next()?.parse().ok();
    properties["code"].as_u64().and_then(|code| code.try_into().ok()).or_else(named)
}

/// Whether every coordinate could be in degrees. No projected map is so small and so near its origin.
pub fn are_degrees(features: &[Feature]) -> bool {
    let [low, high] = bounds(features.iter().flat_map(|feature| &feature.polygons).flatten().flatten());
    [low, high].iter().all(|[lon, lat]| lon.abs() <= 360.001 && lat.abs() <= 90.001)
}

/// Turns Web Mercator into degrees, if `json` declares it. Other projections need the importer.
pub fn unproject(
    json: &Value,
    features: &mut [Feature],
    planar: bool,
    notes: &mut Vec<Message>,
) -> Result<(), InputError> {
    let Some(code) = declared_code(json).filter(|_| !are_degrees(features)) else { return Ok(()) };
    let points = features.iter_mut().flat_map(|feature| &mut feature.polygons).flatten().flatten();
    match (WEB_MERCATOR.contains(&code), planar) {
        (true, false) => points.for_each(|point| *point = from_web_mercator(*point)),
        (true, true) => {
            let farthest = points.map(|point| from_web_mercator(*point)[1].abs()).fold(0.0, f64::max);
            notes.push(
                GeoNote::PlanarMercator {
                    factor: (100.0 / libm::cos(farthest.to_radians())).round() / 100.0,
                }
                .into(),
            );
        }
        (false, false) if !(4000..5000).contains(&code) => {
            return Err(InputError::new("crs", GeoProblem::Projected { code }));
        }
        (false, _) => {}
    }
    Ok(())
}

/// A FeatureCollection that holds `features`, and declares the projection with `code`.
pub fn write(features: &[Feature], code: Option<u32>) -> Value {
    let feature = |feature: &Feature| {
        let closed = |ring: &Ring| {
            ring.iter().chain(ring.first().filter(|_| ring.first() != ring.last())).copied().collect::<Ring>()
        };
        let polygons: Vec<Polygon> =
            feature.polygons.iter().map(|polygon| polygon.iter().map(closed).collect()).collect();
        let geometry = json!({"type": "MultiPolygon", "coordinates": polygons});
        let mut written = json!({"type": "Feature", "properties": feature.properties, "geometry": geometry});
        if !feature.id.is_null() {
            written["id"] = feature.id.clone();
        }
        written
    };
    let mut written = json!({"type": "FeatureCollection"});
    written["features"] = features.iter().map(feature).collect();
    if let Some(code) = code {
        written["crs"] = json!({"type": "name", "properties": {"name": format!("EPSG:{code}")}});
    }
    written
}

fn list<'a>(json: &'a Value, path: &str) -> Result<&'a [Value], InputError> {
    json.as_array().map(Vec::as_slice).ok_or_else(|| InputError::new(path, GeoProblem::NotAList))
}

impl Reader {
    fn geometry(&mut self, json: &Value, path: &str, polygons: &mut Vec<Polygon>) -> Result<(), InputError> {
        let (coordinates, at) = (&json["coordinates"], format!("{path}coordinates"));
        match json["type"].as_str() {
            Some("Polygon") => polygons.extend(self.polygon(coordinates, &at)?),
            Some("MultiPolygon") => {
                for (index, polygon) in list(coordinates, &at)?.iter().enumerate() {
                    polygons.extend(self.polygon(polygon, &format!("{at}[{index}]"))?);
                }
            }
            Some("GeometryCollection") => {
                for (index, part) in
                    list(&json["geometries"], &format!("{path}geometries"))?.iter().enumerate()
                {
                    self.geometry(part, &format!("{path}geometries[{index}]."), polygons)?;
                }
            }
            Some("Point" | "MultiPoint" | "LineString" | "MultiLineString") => self.skipped += 1,
            None if json.is_null() => self.skipped += 1,
            Some("Topology") => return Err(InputError::new("", GeoProblem::TopoJson)),
            _ => {
                let cause = GeoProblem::UnknownType;
                return Err(InputError::new(format!("{path}type"), cause));
            }
        }
        Ok(())
    }

    fn polygon(&mut self, json: &Value, path: &str) -> Result<Option<Polygon>, InputError> {
        let mut rings = vec![];
        for (r, ring) in list(json, path)?.iter().enumerate() {
            let positions = list(ring, &format!("{path}[{r}]"))?;
            let point = |(k, position): (usize, &Value)| -> Result<Point, InputError> {
                let pair = position[0].as_f64().zip(position[1].as_f64());
                let cause = GeoProblem::NotAPosition;
                pair.map(Point::from).ok_or_else(|| InputError::new(format!("{path}[{r}][{k}]"), cause))
            };
            let mut ring: Ring = positions.iter().enumerate().map(point).collect::<Result<_, _>>()?;
            ring.dedup();
            if ring.first() == ring.last() {
                ring.pop();
            }
            if ring.len() > 2 {
                rings.push(ring);
            }
        }
        self.skipped += usize::from(rings.is_empty());
        Ok((!rings.is_empty()).then_some(rings))
    }
}
