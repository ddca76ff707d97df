//! The importer: it puts a file into the JSON of a scenario that names it. It holds no simulator, and the page
//! loads it only when there is a file to read, so the readers of heavy formats belong here.
//! `www/engine/import-worker.ts` gives the functions their types.
#![allow(missing_docs)]

use epifield_bindings::convert::{Result, refusal};
use epifield_scenario::{Error, Scenario, files};
use serde_json::json;
use wasm_bindgen::prelude::*;

fn as_json(result: std::result::Result<impl serde::Serialize, Error>) -> Result<String> {
    Ok(serde_json::to_string(&result.map_err(refusal)?).unwrap_or_default())
}

#[wasm_bindgen]
pub fn preview(bytes: &[u8], sheet: Option<String>) -> Result<String> {
    as_json(files::preview(bytes, sheet.as_deref()))
}

#[wasm_bindgen]
pub fn needs(scenario: &str) -> Result<String> {
    as_json(Scenario::parse(scenario).map(|scenario| scenario.needs()))
}

/// The files that belong with another, such as a shapefile's `.dbf`.
#[wasm_bindgen]
#[derive(Default)]
pub struct Companions(Vec<(String, Vec<u8>)>);

#[wasm_bindgen]
impl Companions {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn add(&mut self, extension: String, bytes: Vec<u8>) {
        self.0.push((extension, bytes));
    }
}

/// The scenario's JSON with the file in it, and the notes on what was read.
#[wasm_bindgen]
pub fn inline(scenario: &str, path: &str, bytes: &[u8], companions: Companions) -> Result<String> {
    as_json(Scenario::parse(scenario).and_then(|mut scenario| {
        let notes = scenario.inline(path, files::Input { bytes, companions: &companions.0 })?;
        Ok(json!({"json": scenario.to_json(), "notes": notes}))
    }))
}

/// The scenario's JSON with an image in it, which the browser has decoded.
#[wasm_bindgen(js_name = inlineImage)]
pub fn inline_image(scenario: &str, path: &str, width: u32, height: u32, grey: &[u8]) -> Result<String> {
    let mut scenario = Scenario::parse(scenario).map_err(refusal)?;
    scenario.inline_image(path, width, height, grey).map_err(refusal)?;
    Ok(scenario.to_json())
}
