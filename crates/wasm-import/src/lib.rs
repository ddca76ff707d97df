//! The importer: it turns a file's bytes into a part of a scenario, as JSON. It holds no simulator, and the page
//! loads it only when there is a file to read, so the readers of heavy formats belong here.
//! `www/engine/import-worker.ts` gives the functions their types.
#![allow(missing_docs)]

use epifield_bindings::convert::{Result, refusal};
use epifield_scenario::{Error, Scenario, internal};
use wasm_bindgen::prelude::*;

fn as_json(result: std::result::Result<impl serde::Serialize, Error>) -> Result<String> {
    Ok(serde_json::to_string(&result.map_err(refusal)?).unwrap_or_default())
}

#[wasm_bindgen(js_name = importMap)]
pub fn import_map(bytes: &[u8], is_mesh: bool) -> Result<String> {
    as_json(if is_mesh {
        internal::import_gmsh(bytes)
    } else {
        internal::import_geojson(bytes).map(|(domain, _)| domain)
    })
}

#[wasm_bindgen(js_name = importPlaces)]
pub fn import_places(bytes: &[u8]) -> Result<String> {
    as_json(internal::import_places(bytes, None))
}

#[wasm_bindgen(js_name = importImage)]
pub fn import_image(width: u32, height: u32, grey: &[u8]) -> Result<String> {
    as_json(internal::import_image(width, height, grey))
}

#[wasm_bindgen(js_name = importObserved)]
pub fn import_observed(bytes: &[u8], scenario: &str) -> Result<String> {
    as_json(
        Scenario::parse(scenario).and_then(|scenario| internal::import_observed(bytes, &scenario.document)),
    )
}

#[wasm_bindgen]
pub fn needs(scenario: &str) -> Result<String> {
    as_json(Scenario::parse(scenario).map(|scenario| scenario.needs()))
}

#[wasm_bindgen]
pub fn inline(
    scenario: &str,
    path: &str,
    bytes: &[u8],
    width: Option<u32>,
    height: Option<u32>,
) -> Result<String> {
    let mut scenario = Scenario::parse(scenario).map_err(refusal)?;
    match width.zip(height) {
        Some((width, height)) => scenario.inline_image(path, width, height, bytes),
        None => scenario.inline(path, bytes),
    }
    .map_err(refusal)?;
    Ok(scenario.to_json())
}
