//! A part of a map, such as a district, as any format gives it.

use crate::plane::Ring;
use serde_json::{Map, Value};

/// An outer ring and its holes, wound either way.
pub(crate) type Polygon = Vec<Ring>;

/// Polygons, and what the map says about them.
pub struct Feature {
    /// Such as its name or its population.
    pub properties: Map<String, Value>,
    pub(crate) polygons: Vec<Polygon>,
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
