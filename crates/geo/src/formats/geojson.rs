//! Finds the polygons in GeoJSON. It is more forgiving than RFC 7946, as exports need it to be.

use crate::feature::{Feature, Polygon};
use crate::messages::{GeoItems, GeoNote, GeoProblem};
use crate::plane::{Point, Ring};
use epifield_message::{InputError, Message, at_most, require};
use serde_json::Value;

const MAX_VERTICES: usize = 500_000;
const MAX_FEATURES: usize = 10_000;

#[derive(Default)]
struct Reader {
    vertices: usize,
    /// Geometries that have no area.
    skipped: usize,
}

/// The features that have polygons.
pub fn features(json: &Value, notes: &mut Vec<Message>) -> Result<Vec<Feature>, InputError> {
    let (mut reader, mut features) = (Reader::default(), vec![]);
    let is_collection = json["type"] == "FeatureCollection";
    let items = if is_collection { list(&json["features"], "features")? } else { std::slice::from_ref(json) };
    at_most(MAX_FEATURES, items.len(), GeoItems::Features, "features")?;
    for (index, item) in items.iter().enumerate() {
        let path = if is_collection { format!("features[{index}].") } else { String::new() };
        let properties = item["properties"].as_object().cloned().unwrap_or_default();
        let mut feature = Feature { properties, polygons: vec![] };
        match item["type"] == "Feature" {
            true => reader.geometry(&item["geometry"], &format!("{path}geometry."), &mut feature.polygons)?,
            false => reader.geometry(item, &path, &mut feature.polygons)?,
        }
        features.extend((!feature.polygons.is_empty()).then_some(feature));
    }
    require(!features.is_empty(), GeoProblem::NoPolygons)?;
    if reader.skipped > 0 {
        notes.push(GeoNote::NoArea { count: reader.skipped }.into());
    }
    Ok(features)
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
            self.vertices += positions.len();
            at_most(MAX_VERTICES, self.vertices, GeoItems::Vertices, "")?;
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
            } else if r == 0 {
                break;
            }
        }
        self.skipped += usize::from(rings.is_empty());
        Ok((!rings.is_empty()).then_some(rings))
    }
}
