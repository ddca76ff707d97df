//! Work on text that needs no run. The page parses nothing itself.

use crate::convert::{Result, refusal, to_js};
use epifield_scenario::files::decode_or_windows_1252;
use epifield_scenario::interactive::{equations, preset_index};
use epifield_scenario::{Scenario, preset_names};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_name = presetNames)]
pub fn presets() -> Vec<String> {
    preset_names().map(String::from).collect()
}

/// Refuses an unknown name, with the nearest known one.
#[wasm_bindgen(js_name = checkPreset)]
pub fn check_preset(name: &str) -> Result<()> {
    preset_index(name).map(drop).map_err(refusal)
}

/// A file's text, whatever its encoding.
#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> String {
    decode_or_windows_1252(bytes)
}

/// A scenario's JSON as a simulator would write it.
#[wasm_bindgen]
pub fn normalise(json: &str) -> Result<String> {
    Ok(Scenario::parse(json).map_err(refusal)?.to_json())
}

/// A scenario's equations, as far as its formulas parse.
#[wasm_bindgen]
pub fn typeset(json: &str) -> Result {
    to_js(&equations(&Scenario::parse(json).map_err(refusal)?.document))
}

/// `formula` with `replacement` wherever it has `name`.
#[wasm_bindgen]
pub fn substitute(formula: &str, name: &str, replacement: &str) -> String {
    epifield_formula::substitute(formula, name, replacement)
}
