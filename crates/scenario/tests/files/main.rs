//! Maps, tables and rasters in their publishers' formats. Each test makes its own small files.

mod limits;
mod maps;
mod meshes;
mod rasters;
mod series;
mod tables;
mod writers;

use epifield_scenario::files::Input;
use epifield_scenario::{Run, Scenario};
use serde_json::{Value, json};

/// A scenario that has read its files, and all that it said.
struct Loaded {
    scenario: Scenario,
    said: String,
}

/// A scenario on the unit square with `keys` laid over it. Its one compartment starts as the field `f`, or as 1.
/// A file is found by its name, and its companions by theirs.
fn load(keys: Value, files: &[(&str, &[u8])]) -> Result<Loaded, String> {
    let mut written = json!({
        "version": 1,
        "domain": {"shape": "rectangle", "x": [0, 1], "y": [0, 1], "nodes": 5},
        "compartments": [{"name": "u", "initial": if keys["data"].is_null() { "1" } else { "f" }}],
        "time": {"end": 1},
        "units": {"time": "day"},
    });
    keys.as_object().unwrap().iter().for_each(|(key, value)| written[key] = value.clone());
    let (mut scenario, mut said) =
        (Scenario::parse(written.to_string()).map_err(|error| error.to_string())?, String::new());
    let find = |path: &str| files.iter().find(|(name, _)| *name == path).map(|(_, bytes)| *bytes);
    for need in scenario.needs() {
        let companion = |path: &String| Some((path[path.len() - 3..].into(), find(path)?.into()));
        let companions: Vec<_> = need.companions.iter().filter_map(companion).collect();
        let notes =
            scenario.inline(&need.path, Input { bytes: find(&need.path).unwrap(), companions: &companions });
        said.extend(notes.map_err(|error| error.to_string())?.iter().map(|note| format!("{note}\n")));
    }
    // What runs is what a saved scenario carries.
    Ok(Loaded { scenario: Scenario::parse(scenario.to_json()).unwrap(), said })
}

/// The run, and all that was said in loading and starting it.
fn run(keys: Value, files: &[(&str, &[u8])]) -> Result<(Run, String), String> {
    let Loaded { scenario, said } = load(keys, files)?;
    let run = Run::new(&scenario).map_err(|error| error.to_string())?;
    let said = said + &run.notices().join("\n");
    Ok((run, said))
}

#[track_caller]
fn says(said: &str, expected: &str) {
    assert!(said.contains(expected), "no `{expected}` in: {said}");
}

#[track_caller]
fn refuses<T>(outcome: Result<T, String>, expected: &str) {
    says(&outcome.err().unwrap_or("no refusal".into()), expected);
}

#[track_caller]
fn assert_near(value: f64, expected: f64, share: f64) {
    assert!((value - expected).abs() <= share * expected.abs(), "{value} is not {expected}");
}

/// Clockwise, as a shapefile's outer rings are.
fn ring([west, south, east, north]: [f64; 4]) -> Vec<[f64; 2]> {
    vec![[west, south], [west, north], [east, north], [east, south], [west, south]]
}

fn collection(features: &[(Value, [f64; 4])]) -> Value {
    let feature = |(properties, edges): &(Value, [f64; 4])| json!({"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": [ring(*edges)]}});
    json!({"type": "FeatureCollection", "features": features.iter().map(feature).collect::<Vec<_>>()})
}

fn region(edges: [f64; 4]) -> Value {
    json!({"shape": "region", "nodes": 600, "geojson": {"type": "Polygon", "coordinates": [ring(edges)]}})
}

/// The area between two meridians and two parallels, in km².
fn quadrangle([west, south, east, north]: [f64; 4]) -> f64 {
    6371.0072_f64.powi(2) * (east - west).to_radians() * (north.to_radians().sin() - south.to_radians().sin())
}

/// Web Mercator's metres.
fn mercator([west, south, east, north]: [f64; 4]) -> [f64; 4] {
    let (x, y) = (|lon: f64| lon.to_radians(), |lat: f64| lat.to_radians().tan().asinh());
    [x(west), y(south), x(east), y(north)].map(|radians| 6_378_137.0 * radians)
}
