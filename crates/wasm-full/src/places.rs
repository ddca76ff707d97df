//! Reading maps and data. Parts of scenarios go to the page as JSON.

use epifield_bindings::Simulator;
use epifield_bindings::convert::{Result, refusal};
use epifield_scenario::{Error, Scenario, internal};
use serde_json::json;
use wasm_bindgen::prelude::*;

/// The most nodes tried in looking for the heart of a land.
const CANDIDATES: usize = 1000;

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

#[wasm_bindgen]
pub fn vtk(simulator: &Simulator) -> Result<String> {
    let mut file = vec![];
    simulator.session().run().write_vtk(&mut file).map_err(|error| error.to_string())?;
    Ok(String::from_utf8_lossy(&file).into())
}

/// A mesh's area, its node furthest from the coast, and whether it came from degrees.
#[wasm_bindgen]
pub fn survey(simulator: &Simulator) -> String {
    let run = simulator.session().run();
    let grid = run.simulation().grid();
    let position = |node: usize| grid.coordinates()[..grid.dimensions()].iter().map(move |axis| axis[node]);
    let inland = |node: usize| {
        let coast = grid.curves().iter().flat_map(|curve| &curve.nodes);
        coast
            .map(|&shore| position(node).zip(position(shore)).map(|(a, b)| (a - b) * (a - b)).sum())
            .fold(f64::INFINITY, f64::min)
    };
    let candidates = (0..grid.mass().len())
        .step_by(grid.mass().len().div_ceil(CANDIDATES))
        .map(|node| (inland(node), node));
    let heart: Vec<f64> =
        position(candidates.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, node)| node)).collect();
    json!({"area": grid.mass().iter().sum::<f64>(), "heart": heart, "projected": run.projection().is_some()})
        .to_string()
}
