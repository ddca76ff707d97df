//! Finds the polygons in GeoJSON. It is more forgiving than RFC 7946, as exports need it to be.

use super::plane::{Point, Ring};
use crate::error::{Error, at_most, require};
use serde_json::{Map, Value};

const MAX_VERTICES: usize = 500_000;
const MAX_FEATURES: usize = 10_000;

/// An outer ring and its holes, wound either way.
pub(crate) type Polygon = Vec<Ring>;

#[derive(Default)]
pub(crate) struct Feature {
    pub properties: Map<String, Value>,
    pub polygons: Vec<Polygon>,
}

#[derive(Default)]
struct Reader {
    vertices: usize,
    /// Geometries that have no area.
    skipped: usize,
}

/// The features that have polygons.
pub(crate) fn features(json: &Value, notices: &mut Vec<String>) -> Result<Vec<Feature>, Error> {
    let (mut reader, mut features) = (Reader::default(), vec![]);
    let is_collection = json["type"] == "FeatureCollection";
    let items = if is_collection { list(&json["features"], "features")? } else { std::slice::from_ref(json) };
    at_most(MAX_FEATURES, items.len(), "features", "features")?;
    for (index, item) in items.iter().enumerate() {
        let place = if is_collection { format!("features[{index}].") } else { String::new() };
        let properties = item["properties"].as_object().cloned().unwrap_or_default();
        let mut feature = Feature { properties, polygons: vec![] };
        match item["type"] == "Feature" {
            true => {
                reader.geometry(&item["geometry"], &format!("{place}geometry."), &mut feature.polygons)?
            }
            false => reader.geometry(item, &place, &mut feature.polygons)?,
        }
        features.extend((!feature.polygons.is_empty()).then_some(feature));
    }
    require(!features.is_empty(), "", || {
        "it has no Polygon or MultiPolygon; points and lines enclose no land".into()
    })?;
    if reader.skipped > 0 {
        notices.push(format!(
            "Left out of the map, as they have no area: {} points, lines or empty geometries.",
            reader.skipped
        ));
    }
    Ok(features)
}

fn list<'a>(json: &'a Value, place: &str) -> Result<&'a [Value], Error> {
    json.as_array()
        .map(Vec::as_slice)
        .ok_or_else(|| Error::input(place, "expected a list in square brackets"))
}

impl Reader {
    fn geometry(&mut self, json: &Value, place: &str, polygons: &mut Vec<Polygon>) -> Result<(), Error> {
        let (coordinates, at) = (&json["coordinates"], format!("{place}coordinates"));
        match json["type"].as_str() {
            Some("Polygon") => polygons.extend(self.polygon(coordinates, &at)?),
            Some("MultiPolygon") => {
                for (index, polygon) in list(coordinates, &at)?.iter().enumerate() {
                    polygons.extend(self.polygon(polygon, &format!("{at}[{index}]"))?);
                }
            }
            Some("GeometryCollection") => {
                for (index, part) in
                    list(&json["geometries"], &format!("{place}geometries"))?.iter().enumerate()
                {
                    self.geometry(part, &format!("{place}geometries[{index}]."), polygons)?;
                }
            }
            Some("Point" | "MultiPoint" | "LineString" | "MultiLineString") => self.skipped += 1,
            None if json.is_null() => self.skipped += 1,
            Some("Topology") => return Err(Error::input("", "this is TopoJSON; export it as GeoJSON")),
            _ => {
                let cause =
                    "expected Polygon, MultiPolygon, GeometryCollection, Feature or FeatureCollection";
                return Err(Error::input(format!("{place}type"), cause));
            }
        }
        Ok(())
    }

    fn polygon(&mut self, json: &Value, place: &str) -> Result<Option<Polygon>, Error> {
        let mut rings = vec![];
        for (r, ring) in list(json, place)?.iter().enumerate() {
            let positions = list(ring, &format!("{place}[{r}]"))?;
            self.vertices += positions.len();
            at_most(MAX_VERTICES, self.vertices, "vertices", "")?;
            let point = |(k, position): (usize, &Value)| -> Result<Point, Error> {
                let pair = position[0].as_f64().zip(position[1].as_f64());
                let cause = "expected a position such as [2.35, 48.86]; check the numbers and the depth of the brackets";
                pair.map(Point::from).ok_or_else(|| Error::input(format!("{place}[{r}][{k}]"), cause))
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

impl Feature {
    /// The first property that looks like a name.
    pub fn name(&self) -> Option<&str> {
        let texts =
            || self.properties.iter().filter_map(|(key, value)| Some((key.to_lowercase(), value.as_str()?)));
        let exact = texts().find(|(key, _)| ["name", "nom", "nombre", "label"].contains(&key.as_str()));
        exact.or_else(|| texts().rfind(|(key, _)| key.contains("name"))).map(|(_, name)| name)
    }

    /// A property's value, if it is a number or plainly spells one.
    pub fn number(&self, key: &str) -> Option<f64> {
        let value = self.properties.get(key)?;
        value.as_f64().or_else(|| value.as_str()?.trim().parse().ok()).filter(|number| number.is_finite())
    }
}
