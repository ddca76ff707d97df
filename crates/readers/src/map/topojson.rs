//! TopoJSON, whose rings are lists of shared arcs.

use crate::archive::choose;
use crate::messages::ReadProblem;
use epifield_geo::{MAX_VERTICES, Point, Polygon, Ring, Selection};
use epifield_message::{InputError, require};
use serde_json::Value;

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn pair(list: &Value) -> Option<Point> {
    list[0].as_f64().zip(list[1].as_f64()).map(Point::from)
}

/// The geometries with area in an object, however deep its collections are.
fn areas(object: &Value) -> Vec<&Value> {
    match object["type"].as_str() {
        Some("GeometryCollection") => items(&object["geometries"]).iter().flat_map(areas).collect(),
        Some("Polygon" | "MultiPolygon") => vec![object],
        _ => vec![],
    }
}

struct Topology<'a> {
    arcs: &'a [Value],
    /// The scale and the offset, if positions are whole steps from the one before.
    transform: Option<(Point, Point)>,
    /// A small file can use an arc many times, so vertices are counted as they are made.
    vertices: usize,
}

impl Topology<'_> {
    /// A negative index, from -1, is an arc backward.
    fn arc(&self, index: &Value) -> Option<Ring> {
        let (index, mut at) = (index.as_f64().filter(|index| index.fract() == 0.0)? as i64, [0.0; 2]);
        let position = |given: &Value| {
            let given = pair(given)?;
            at = [at[0] + given[0], at[1] + given[1]];
            Some(self.transform.map_or(given, |(scale, offset)| [0, 1].map(|k| at[k] * scale[k] + offset[k])))
        };
        let arc = self.arcs.get(usize::try_from(index.max(!index)).ok()?)?;
        let mut points: Ring = items(arc).iter().map(position).collect::<Option<_>>()?;
        if index < 0 {
            points.reverse();
        }
        Some(points)
    }

    fn ring(&mut self, indices: &Value) -> Result<Ring, InputError> {
        let mut ring = vec![];
        for index in items(indices) {
            let arc = self
                .arc(index)
                .ok_or_else(|| InputError::new("", ReadProblem::NoArc { index: index.to_string() }))?;
            self.vertices += arc.len().saturating_sub(1);
            require(self.vertices <= MAX_VERTICES, ReadProblem::TooManyVertices { limit: MAX_VERTICES })?;
            ring.extend(arc);
        }
        ring.dedup();
        Ok(ring)
    }

    fn polygons(&mut self, geometry: &Value) -> Result<Vec<Polygon>, InputError> {
        let arcs = &geometry["arcs"];
        let polygons = if geometry["type"] == "Polygon" { std::slice::from_ref(arcs) } else { items(arcs) };
        polygons.iter().map(|rings| items(rings).iter().map(|ring| self.ring(ring)).collect()).collect()
    }
}

pub(super) fn read(json: &Value, layer: Option<&str>, selection: &mut Selection) -> Result<(), InputError> {
    let objects =
        json["objects"].as_object().into_iter().flatten().filter(|(_, object)| !areas(object).is_empty());
    let (names, objects): (Vec<&str>, Vec<&Value>) =
        objects.map(|(name, object)| (name.as_str(), object)).unzip();
    if names.is_empty() {
        return Ok(());
    }
    let transform = pair(&json["transform"]["scale"]).zip(pair(&json["transform"]["translate"]));
    let mut topology = Topology { arcs: items(&json["arcs"]), transform, vertices: 0 };
    let object = objects[choose(&names, layer, "layer")?];
    let features = if object["type"] == "GeometryCollection" {
        items(&object["geometries"])
    } else {
        std::slice::from_ref(object)
    };
    for feature in features {
        selection.add(
            feature["id"].clone(),
            feature["properties"].as_object().cloned().unwrap_or_default(),
            || {
                let parts: Result<Vec<_>, _> =
                    areas(feature).into_iter().map(|part| topology.polygons(part)).collect();
                Ok(parts?.concat())
            },
        )?;
    }
    Ok(())
}
