//! The files of `epifield-countries`. A native program has them all. A page is given one at a time.

use crate::error::{Error, require};
use crate::json::from_json;
use crate::messages::CountryProblem;
use epifield_geo::{Point, Polygon, Ring};
use epifield_message::{advice, closest};
use epifield_tables::join_key;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use std::sync::{Mutex, PoisonError};

/// The most countries in one domain.
const MOST: usize = 60;
/// Positions are whole numbers of these parts of a degree.
pub(super) const PARTS: f64 = 1000.0;

static PROVIDED: Mutex<Vec<(String, String)>> = Mutex::new(vec![]);

/// The first point's longitude and latitude, and then the step to each of the others.
pub(super) type Packed = Vec<f64>;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Country {
    #[serde(skip)]
    pub code: String,
    #[serde(skip)]
    pub names: Vec<String>,
    pub population: f64,
    pub land: Vec<Vec<Packed>>,
    pub far: Vec<Vec<Packed>>,
    pub far_towns: Vec<String>,
    pub left_out: Vec<String>,
    pub provinces: Vec<(String, Vec<Vec<Packed>>)>,
    pub borders: Vec<Packed>,
    pub around: Vec<Packed>,
    /// Names, longitude, latitude, people, province, and 1 if it is a part of a larger town.
    pub towns: Vec<(String, f64, f64, f64, usize, usize)>,
}

pub(super) fn unpack(steps: &Packed) -> Ring {
    let step = |at: &mut Point, [east, north]: &[f64; 2]| {
        *at = [at[0] + east, at[1] + north];
        Some(at.map(|parts| parts / PARTS))
    };
    steps.as_chunks().0.iter().scan([0.0; 2], step).collect()
}

pub(super) fn polygons<'a>(packed: impl IntoIterator<Item = &'a Vec<Packed>>) -> Vec<Polygon> {
    // A closed ring is written with its first point again.
    packed.into_iter().map(|rings| rings.iter().map(|ring| unpack(ring).split_off(1)).collect()).collect()
}

/// Gives this program the file that `CountryProblem.NotLoaded` asked for.
pub fn provide_country_file(name: String, text: String) {
    PROVIDED.lock().unwrap_or_else(PoisonError::into_inner).push((name, text));
}

fn read<T: DeserializeOwned>(file: &str) -> Result<T, Error> {
    #[cfg(not(target_arch = "wasm32"))]
    if let Some((_, text)) = epifield_countries::FILES.iter().find(|(name, _)| *name == file) {
        return from_json(text);
    }
    let provided = PROVIDED.lock().unwrap_or_else(PoisonError::into_inner);
    let found = provided.iter().rfind(|(name, _)| name == file);
    let (_, text) =
        found.ok_or_else(|| Error::input("domain", CountryProblem::NotLoaded { file: file.into() }))?;
    from_json(text).map_err(|_| Error::input("domain", CountryProblem::Damaged { file: file.into() }))
}

/// The countries with these names or ISO codes.
pub(super) fn countries(wanted: &[String]) -> Result<Vec<Country>, Error> {
    require(!wanted.is_empty(), "domain", CountryProblem::NoNames)?;
    require(wanted.len() <= MOST, "domain.names", CountryProblem::TooMany { limit: MOST })?;
    let index: Vec<(String, String, Vec<String>)> = read("index.json")?;
    let mut chosen: Vec<&(String, String, Vec<String>)> = vec![];
    for (k, name) in wanted.iter().enumerate() {
        let (path, key) = (format!("domain.names[{k}]"), join_key(name));
        let found = index
            .iter()
            .find(|(two, three, names)| names.iter().chain([two, three]).any(|n| join_key(n) == key));
        let entry = found.ok_or_else(|| {
            let known: Vec<&str> = index.iter().flat_map(|(.., names)| names).map(String::as_str).collect();
            let cause = match closest(name, &known) {
                Some(_) => CountryProblem::Misspelt { name: name.clone(), advice: advice(name, &known) },
                None => CountryProblem::Unknown { name: name.clone() },
            };
            Error::input(&path, cause)
        })?;
        require(!chosen.contains(&entry), path, CountryProblem::Repeated { name: entry.2[0].clone() })?;
        chosen.push(entry);
    }
    let open = |(code, _, names): &(String, String, Vec<String>)| {
        Ok(Country { code: code.clone(), names: names.clone(), ..read(&format!("{code}.json"))? })
    };
    chosen.into_iter().map(open).collect()
}
