//! A scenario finds its files beside it, and carries their contents once they are inlined.

use epifield_scenario::{Run, Scenario};
use serde_json::json;
use std::process::Command;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/places");

#[test]
fn paths_are_relative_to_the_scenario() {
    let out = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_epifield"));
    command.current_dir(out.path()).args(["run", &format!("{FOLDER}/island.json"), "--out", "."]);
    let output = command.output().unwrap();
    let messages = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && messages.contains("note: Left out of `towns`"), "{messages}");
    let totals = std::fs::read_to_string(out.path().join("totals.csv")).unwrap();
    let first: Vec<f64> =
        totals.lines().nth(1).unwrap().split(',').map(|cell| cell.parse().unwrap()).collect();
    // The towns, the districts' herds, and an image that is white on the eastern half of 40 by 20.
    assert!(
        (first[1] - 16_550.0).abs() < 1e-8
            && (first[2] - 700.0).abs() < 1e-9
            && (first[3] - 400.0).abs() < 2.0,
        "{first:?}"
    );
}

#[test]
fn a_saved_scenario_needs_no_files() {
    let read = |name: &str| std::fs::read(format!("{FOLDER}/{name}")).unwrap();
    let mut scenario = Scenario::parse(read("island.json")).unwrap();
    assert!(Run::new(&scenario).is_err());
    for need in scenario.needs() {
        match need.image {
            true => scenario.inline_image(&need.path, 1, 1, &[255]).unwrap(),
            false => drop(scenario.inline(&need.path, &read(&need.path)[..]).unwrap()),
        }
    }
    let saved = Scenario::parse(scenario.to_json()).unwrap();
    assert_eq!((saved.needs(), saved.document.observed.len()), (vec![], 1));
    assert_eq!(Run::new(&saved).unwrap().fields(), Run::new(&scenario).unwrap().fields());
}

#[test]
fn load_reads_the_files_beside_a_scenario() {
    let run = Run::new(&Scenario::load(format!("{FOLDER}/island.json")).unwrap()).unwrap();
    assert!((run.totals()[0] - 16_550.0).abs() < 1e-8);
    assert!(Scenario::load(FOLDER).unwrap_err().to_string().ends_with("it is not an ordinary file"));
}

#[test]
fn a_run_on_a_map_writes_its_flows_its_districts_and_degrees() {
    let out = tempfile::tempdir().unwrap();
    let district = |name: &str, w: f64| {
        let ring = [[w, 50.0], [w + 1.0, 50.0], [w + 1.0, 51.0], [w, 51.0]];
        json!({"type": "Feature", "properties": {"name": name}, "geometry": {"type": "Polygon", "coordinates": [ring]}})
    };
    let map = json!({"type": "FeatureCollection", "features": [district("=1+1", 4.0), district("East, \"far\"", 5.0)]});
    let scenario = json!({
        "version": 1,
        "domain": {"shape": "region", "map": "map.json", "nodes": 100},
        "data": {"people": {"table": "people.csv", "total": true}},
        "compartments": [{"name": "S", "initial": "people"}, {"name": "I"}],
        "flows": [{"from": "S", "to": "I", "rate": "S", "infection": true}, {"from": "I", "rate": 0, "label": "@risk"}],
        "time": {"end": 1},
    });
    let people = String::from("name;people\n=1+1;600\nEast far;400");
    for (name, text) in
        [("map.json", map.to_string()), ("s.json", scenario.to_string()), ("people.csv", people)]
    {
        std::fs::write(out.path().join(name), text).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_epifield"));
    let output = command
        .current_dir(out.path())
        .args(["run", "s.json", "--every", "1", "--out", "."])
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        said.contains("note: map.json: Districts: 2") && said.contains("Matched 2 of 2 districts"),
        "{said}"
    );
    let rows = |name: &str| -> Vec<csv::StringRecord> {
        let reader = csv::ReaderBuilder::new().has_headers(false).from_path(out.path().join(name));
        reader.unwrap().into_records().map(Result::unwrap).collect()
    };
    let is_near = |cell: &str, expected: f64| (cell.parse::<f64>().unwrap() / expected - 1.0).abs() < 0.005;
    let (flows, districts, nodes, left) =
        (rows("flows.csv"), rows("districts.csv"), rows("final.csv"), (-1.0_f64).exp());
    assert_eq!(flows[0], vec!["t", "S to I", "from I", "infections"]);
    assert!(is_near(&flows[2][1], 1000.0 * (1.0 - left)) && flows[2][1] == flows[2][3], "{flows:?}");
    assert_eq!(districts[0], vec!["t", "district", "S", "I"]);
    assert_eq!([&districts[3][1], &districts[4][1]], ["'=1+1", "East, \"far\""]);
    assert!(is_near(&districts[3][2], 600.0 * left), "{districts:?}");
    assert_eq!(nodes[0], vec!["x", "y", "S", "I", "lon", "lat"]);
    assert!(is_near(&nodes[1][5], 50.0), "{:?}", nodes[1]);
}
