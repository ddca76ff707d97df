//! The bindings that the page's workers call. `www/engine/simulators.ts` gives them their types.
#![allow(missing_docs)]

mod canvas;
pub mod convert;
mod simulator;

use convert::{Result, refusal, to_js};
use epifield_scenario::internal::{COMPLETE, equations, preset_text};
use epifield_scenario::{Scenario, preset_names};
pub use simulator::Simulator;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(start)]
fn start() {
    console_error_panic_hook::set_once();
    // Growing the memory a page at a time costs more than meshing a country does.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(if COMPLETE { 48 << 20 } else { 8 << 20 })));
}

#[wasm_bindgen(js_name = presetNames)]
pub fn presets() -> Result<Vec<String>> {
    convert::complete()?;
    Ok(preset_names().map(String::from).collect())
}

#[wasm_bindgen(js_name = presetText)]
pub fn preset(name: &str) -> Result<String> {
    convert::complete()?;
    preset_text(name).map(String::from).map_err(refusal)
}

/// A file's scenario or checkpoint as JSON, whatever its encoding.
#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> Result<String> {
    convert::complete()?;
    if epifield_session::is_checkpoint(bytes) {
        return epifield_scenario::internal::decode(bytes).map_err(|error| refusal(error.into()));
    }
    Ok(Scenario::parse(bytes).map_err(refusal)?.to_json())
}

/// A scenario's equations, as far as its formulas parse.
#[wasm_bindgen]
pub fn typeset(json: &str) -> Result {
    convert::complete()?;
    to_js(&equations(&Scenario::parse(json).map_err(refusal)?.document))
}
