//! Puts files' contents into a scenario. The caller reads the files: this crate never does.

use super::observed;
use crate::error::{Error, require};
use crate::format::{Carried, Data, Document, Domain, Either, Image, MeshText, Observed, Shape};
use crate::json::from_json;
use crate::messages::Problem;
use crate::read::Scenario;
use base64::prelude::{BASE64_STANDARD, Engine};
use epifield_geo::formats::{geojson, gmsh, to_geojson, to_gmsh};
use epifield_tables::read_places;
use serde::Serialize;
use std::sync::Arc;

const MAX_PIXELS: u64 = 4096 * 4096;

/// A file that a scenario names.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Need {
    /// Relative to the scenario's file.
    pub path: String,
    /// Whether it goes to [`Scenario::inline_image`], and not [`Scenario::inline`].
    pub image: bool,
}

fn path_of<T>(given: Option<&Carried<T>>) -> Option<&str> {
    match given? {
        Either::Short(path) => Some(path),
        Either::Full(_) => None,
    }
}

/// A `region` from a GeoJSON file, with the names of the properties that are numbers in every feature.
pub fn import_geojson(bytes: &[u8]) -> Result<(Domain, Vec<String>), Error> {
    let json: serde_json::Value = from_json(&to_geojson(bytes)?)?;
    let features = geojson::features(&json, &mut vec![])?;
    let numeric =
        features[0].properties.keys().filter(|key| features.iter().all(|f| f.number(key).is_some()));
    let domain = Domain { geojson: Some(Either::Full(Arc::new(json))), ..Domain::new(Shape::Region) };
    Ok((domain, numeric.cloned().collect()))
}

/// A `mesh` from a Gmsh file.
pub fn import_gmsh(bytes: &[u8]) -> Result<Domain, Error> {
    let text = to_gmsh(bytes)?;
    gmsh::read(&text, &mut vec![])?;
    Ok(Domain { file: Some(Either::Full(Arc::new(MeshText { text }))), ..Domain::new(Shape::Mesh) })
}

/// A field from a CSV of places, with its counts in `column` if that is given.
pub fn import_places(bytes: &[u8], column: Option<&str>) -> Result<Data, Error> {
    Ok(Data { places: Some(Either::Full(Arc::new(read_places(bytes, column)?))), ..Data::default() })
}

/// A field from one byte a pixel, in rows from the top.
pub fn import_image(width: u32, height: u32, grey: &[u8]) -> Result<Data, Error> {
    let pixels = u64::from(width) * u64::from(height);
    require(
        (1..=MAX_PIXELS).contains(&pixels) && pixels == grey.len() as u64,
        "",
        Problem::ImageSize { limit: MAX_PIXELS },
    )?;
    let image = Image { width, height, grey: BASE64_STANDARD.encode(grey) };
    Ok(Data { image: Some(Either::Full(Arc::new(image))), ..Data::default() })
}

/// A series for each column of counts in a CSV, in `document`'s unit of time.
pub fn import_observed(bytes: &[u8], document: &Document) -> Result<Vec<Observed>, Error> {
    let all = Observed {
        counts: Either::Short(String::new()),
        label: String::new(),
        of: None,
        column: None,
        start: None,
    };
    observed::read(bytes, &all, document)
}

impl Scenario {
    /// The files that must be inlined before it can run, each once.
    #[doc(hidden)]
    pub fn needs(&self) -> Vec<Need> {
        let Document { domain, data, observed, .. } = &self.document;
        let mut named =
            vec![(path_of(domain.geojson.as_ref()), false), (path_of(domain.file.as_ref()), false)];
        for (_, field) in &data.0 {
            named.extend([(path_of(field.places.as_ref()), false), (path_of(field.image.as_ref()), true)]);
        }
        named.extend(observed.iter().map(|series| (path_of(Some(&series.counts)), false)));
        let mut needs = vec![];
        for need in named.into_iter().filter_map(|(path, image)| Some(Need { path: path?.into(), image })) {
            if !needs.contains(&need) {
                needs.push(need);
            }
        }
        needs
    }

    /// Replaces each mention of `path` by what the file holds.
    #[doc(hidden)]
    pub fn inline(&mut self, path: &str, bytes: &[u8]) -> Result<(), Error> {
        let (document, named) = (&mut self.document, Some(path));
        let blame = |key: String| move |error: Error| error.within(path).within(key);
        if path_of(document.domain.geojson.as_ref()) == named {
            document.domain.geojson =
                import_geojson(bytes).map_err(blame("domain.geojson".into()))?.0.geojson;
        }
        if path_of(document.domain.file.as_ref()) == named {
            document.domain.file = import_gmsh(bytes).map_err(blame("domain.file".into()))?.file;
        }
        for (name, field) in
            document.data.0.iter_mut().filter(|(_, field)| path_of(field.places.as_ref()) == named)
        {
            field.places = import_places(bytes, field.column.as_deref())
                .map_err(blame(format!("data.{name}.places")))?
                .places;
        }
        let mut all = vec![];
        for (index, series) in document.observed.iter().enumerate() {
            if path_of(Some(&series.counts)) == named {
                let read = observed::read(bytes, series, document);
                all.extend(read.map_err(blame(format!("observed[{index}].counts")))?);
            } else {
                all.push(series.clone());
            }
        }
        document.observed = all;
        Ok(())
    }

    /// The same for an image, given as one byte a pixel in rows from the top.
    #[doc(hidden)]
    pub fn inline_image(&mut self, path: &str, width: u32, height: u32, grey: &[u8]) -> Result<(), Error> {
        let image = import_image(width, height, grey).map_err(|error| error.within(path))?.image;
        let fields = self.document.data.0.iter_mut().map(|(_, field)| &mut field.image);
        fields
            .filter(|given| path_of(given.as_ref()) == Some(path))
            .for_each(|given| given.clone_from(&image));
        Ok(())
    }
}
