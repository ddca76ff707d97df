//! The analysis module: R0, the theorems, ensembles and sweeps. It works on copies of a run, in workers of its
//! own, and never drives the picture. `www/engine/analysis-worker.ts` gives the functions their types.
#![allow(missing_docs)]

use epifield_analysis::{Ensemble, SweepAxis};
use epifield_bindings::Simulator;
use epifield_bindings::convert::{Result, from_json, refusal, to_js};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub fn answer(simulator: &Simulator, request: &str) -> Result {
    to_js(
        &epifield_analysis::request::answer(simulator.session().run(), &from_json(request)?)
            .map_err(refusal)?,
    )
}

#[wasm_bindgen(js_name = sweepSize)]
pub fn sweep_size(simulator: &Simulator, axes: &str) -> Result<u32> {
    let axes: Vec<SweepAxis> = from_json(axes)?;
    epifield_analysis::sweep_size(simulator.session().run(), &axes).map_err(refusal)
}

/// The members of an ensemble, gathered from the workers that ran them.
#[wasm_bindgen]
#[derive(Default)]
pub struct Gathering(Ensemble);

#[wasm_bindgen]
impl Gathering {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn add(&mut self, member: JsValue) -> Result<()> {
        self.0.add(serde_wasm_bindgen::from_value(member)?).map_err(refusal)
    }

    pub fn summary(&self) -> Result {
        to_js(&self.0.summary())
    }
}
