//! Puts the contents of the files that a scenario names into it.

mod data;
mod disk;
mod domain;
mod observed;

pub use data::{Preview, preview};

use crate::data::{Need, filter};
use crate::error::Error;
use crate::format::{Carried, Data, Document, Either, Where};
use crate::messages::Problem;
use crate::read::Scenario;
use epifield_message::{InputError, Message};
use epifield_readers::{Input, companions};
use epifield_tables::Options;

fn path_of<T>(given: &Option<Carried<T>>) -> Option<&str> {
    match given.as_ref()? {
        Either::Short(path) => Some(path),
        Either::Full(_) => None,
    }
}

/// The key and the path of each file that a field names.
fn paths(field: &Data) -> impl Iterator<Item = (&'static str, &str)> {
    let all = [
        ("places", path_of(&field.places)),
        ("table", path_of(&field.table)),
        ("raster", path_of(&field.raster)),
        ("image", path_of(&field.image)),
    ];
    all.into_iter().filter_map(|(key, path)| Some((key, path?)))
}

fn table_options(only_where: &Where, decimal: Option<&str>) -> Result<Options, InputError> {
    let decimal = match decimal {
        None => None,
        Some(".") => Some('.'),
        Some(",") => Some(','),
        Some(_) => return Err(InputError::new("decimal", Problem::DecimalMark)),
    };
    Ok(Options { filter: filter(only_where), decimal, most_rows: None })
}

impl Need {
    fn new(path: &str, image: bool) -> Self {
        let (stem, extension) = path.rsplit_once('.').unwrap_or((path, ""));
        let is_upper = extension.starts_with(char::is_uppercase);
        let beside = |other: &&str| {
            format!("{stem}.{}", if is_upper { other.to_uppercase() } else { String::from(*other) })
        };
        Self { path: path.into(), image, companions: companions(extension).iter().map(beside).collect() }
    }
}

impl Scenario {
    /// The files that must be inlined before it can run, each once. The map comes first, as other files need it.
    ///
    /// Not stable.
    pub fn needs(&self) -> Vec<Need> {
        let Document { domain, data, observed, .. } = &self.document;
        let maps =
            [domain.map.as_deref(), path_of(&domain.geojson), path_of(&domain.file)].into_iter().flatten();
        let fields = data
            .0
            .iter()
            .flat_map(|(_, field)| paths(field))
            .map(|(key, path)| Need::new(path, key == "image"));
        let series = observed.iter().filter_map(|series| match &series.counts {
            Either::Short(path) => Some(Need::new(path, false)),
            Either::Full(_) => None,
        });
        let mut needs = vec![];
        for need in maps.map(|path| Need::new(path, false)).chain(fields).chain(series) {
            if !needs.contains(&need) {
                needs.push(need);
            }
        }
        needs
    }

    /// Replaces each mention of `path` by what the file holds. It returns what was read, chosen or left out.
    ///
    /// Not stable.
    pub fn inline<'a>(&mut self, path: &str, input: impl Into<Input<'a>>) -> Result<Vec<Message>, Error> {
        let (document, input, mut notes) = (&mut self.document, input.into(), vec![]);
        let blame = |key: String| move |error: Error| error.within(path).within(key);
        let domain = &mut document.domain;
        if domain.map.as_deref() == Some(path) || path_of(&domain.geojson) == Some(path) {
            let key = if domain.map.is_some() { "domain.map" } else { "domain.geojson" };
            domain::map(domain, input, &mut notes).map_err(blame(key.into()))?;
        }
        if path_of(&domain.file) == Some(path) {
            domain::mesh(domain, input.bytes, &mut notes).map_err(blame("domain.file".into()))?;
        }
        for (name, field) in &mut document.data.0 {
            let key = paths(field).find(|(_, named)| *named == path).map(|(key, _)| key);
            let Some(key) = key else { continue };
            crate::data::fields::check_keys(field, &format!("data.{name}"))?;
            let outcome = match key {
                "places" => data::places(field, input.bytes, &mut notes),
                "table" => data::table(field, domain, input.bytes, &mut notes),
                "raster" => data::raster(field, domain, input, &mut notes),
                _ => data::png(field, input.bytes),
            };
            outcome.map_err(blame(format!("data.{name}.{key}")))?;
        }
        let mut all = vec![];
        for (index, series) in document.observed.iter().enumerate() {
            if matches!(&series.counts, Either::Short(named) if named == path) {
                let read = observed::read(input.bytes, series, document, &mut notes);
                all.extend(read.map_err(blame(format!("observed[{index}].counts")))?);
            } else {
                all.push(series.clone());
            }
        }
        document.observed = all;
        Ok(notes)
    }

    /// The same for an image that is already decoded, as one byte a pixel in rows from the top.
    ///
    /// Not stable.
    pub fn inline_image(&mut self, path: &str, width: u32, height: u32, grey: &[u8]) -> Result<(), Error> {
        let mut fields =
            self.document.data.0.iter_mut().filter(|(_, field)| path_of(&field.image) == Some(path));
        fields
            .try_for_each(|(_, field)| data::image(field, width, height, grey))
            .map_err(|error| error.within(path))
    }
}
