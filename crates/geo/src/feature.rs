//! A part of a map, such as a district, as any format gives it.

use crate::messages::{GeoItems, GeoProblem};
use crate::plane::Ring;
use epifield_message::{InputError, Message, advice, at_most, require};
use epifield_tables::{Filter, Matcher};
use serde_json::{Map, Value};
use std::collections::BTreeSet;

/// The most vertices in the features that are kept.
pub const MAX_VERTICES: usize = 500_000;
const MAX_FEATURES: usize = 10_000;

/// An outer ring and its holes, wound either way.
pub type Polygon = Vec<Ring>;

/// Polygons, and what the map says about them.
#[derive(Default)]
pub struct Feature {
    /// It is null if the map gives none.
    pub id: Value,
    /// Such as its name or its population.
    pub properties: Map<String, Value>,
    /// In the map's own coordinates.
    pub polygons: Vec<Polygon>,
}

impl Feature {
    /// The first property that looks like a name.
    pub fn name(&self) -> Option<&str> {
        let texts =
            || self.properties.iter().filter_map(|(key, value)| Some((key.to_lowercase(), value.as_str()?)));
        let exact = texts().find(|(key, _)| ["name", "nom", "nombre", "label"].contains(&key.as_str()));
        exact.or_else(|| texts().rfind(|(key, _)| key.contains("name"))).map(|(_, name)| name)
    }

    /// The names of its properties, and `id` if it has one.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.properties.keys().map(String::as_str).chain((!self.id.is_null()).then_some("id"))
    }

    /// A property, in another case if need be, or the feature's `id`.
    pub fn get(&self, key: &str) -> Option<&Value> {
        let id = (key == "id" && !self.id.is_null()).then_some(&self.id);
        let alike = || self.properties.iter().find(|(known, _)| known.eq_ignore_ascii_case(key));
        self.properties.get(key).or(id).or_else(|| alike().map(|(_, value)| value))
    }

    /// A property as text. It is empty if the feature has none.
    pub fn text(&self, key: &str) -> String {
        match self.get(key) {
            None | Some(Value::Null) => String::new(),
            Some(Value::String(text)) => text.trim().into(),
            Some(other) => other.to_string().trim_end_matches(".0").into(),
        }
    }

    /// A property's value, if it is a number or plainly spells one.
    pub fn number(&self, key: &str) -> Option<f64> {
        let value = self.get(key)?;
        value.as_f64().or_else(|| value.as_str()?.trim().parse().ok()).filter(|number| number.is_finite())
    }
}

/// Refuses a property that none of `features` has.
pub fn check_property<'a>(
    features: impl Iterator<Item = &'a Feature> + Clone,
    key: &str,
) -> Result<(), InputError> {
    let known: Vec<&str> = features.clone().take(1).flat_map(Feature::keys).collect();
    let cause = GeoProblem::UnknownProperty { key: key.into(), advice: advice(key, &known) };
    require({ features }.any(|feature| feature.get(key).is_some()), cause)
}

/// Collects the features that a filter keeps. The limits apply to those alone.
pub struct Selection<'a> {
    filter: &'a Filter,
    matcher: Matcher<'a>,
    features: Vec<Feature>,
    vertices: usize,
    /// The filter's properties that some feature has, and the first feature, to suggest others.
    found: BTreeSet<usize>,
    first: Option<Feature>,
}

impl<'a> Selection<'a> {
    /// With no features yet.
    pub fn new(filter: &'a Filter) -> Result<Self, InputError> {
        let matcher = Matcher::new(filter)?;
        Ok(Self { filter, matcher, features: vec![], vertices: 0, found: BTreeSet::new(), first: None })
    }

    /// Offers a feature. Its `polygons` are read only if it is kept.
    pub fn add(
        &mut self,
        id: Value,
        properties: Map<String, Value>,
        polygons: impl FnOnce() -> Result<Vec<Polygon>, InputError>,
    ) -> Result<(), InputError> {
        let mut feature = Feature { id, properties, polygons: vec![] };
        self.found.extend((0..self.filter.len()).filter(|&k| feature.get(&self.filter[k].0).is_some()));
        if !self.matcher.keeps(self.filter.iter().map(|(key, _)| feature.text(key))) {
            self.first.get_or_insert(feature);
            return Ok(());
        }
        feature.polygons = polygons()?;
        self.vertices += feature.polygons.iter().flatten().map(Vec::len).sum::<usize>();
        self.features.extend((!feature.polygons.is_empty()).then_some(feature));
        at_most(MAX_VERTICES, self.vertices, GeoItems::Vertices, "")?;
        at_most(MAX_FEATURES, self.features.len(), GeoItems::Features, "features")
    }

    /// The features that were kept and have polygons. There is at least one.
    pub fn finish(self, notes: &mut Vec<Message>) -> Result<Vec<Feature>, InputError> {
        if let Some(first) = &self.first {
            for (_, (key, _)) in self.filter.iter().enumerate().filter(|(k, _)| !self.found.contains(k)) {
                check_property([first].into_iter(), key).map_err(|error| InputError::new("where", error))?;
            }
            self.matcher.finish(notes)?;
        } else if !self.features.is_empty() {
            self.matcher.finish(notes)?;
        }
        require(!self.features.is_empty(), GeoProblem::NoPolygons)?;
        Ok(self.features)
    }
}
