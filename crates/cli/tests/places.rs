//! A scenario finds its files beside it, and carries their contents once they are inlined.

use epifield_scenario::{Run, Scenario};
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
            false => scenario.inline(&need.path, &read(&need.path)).unwrap(),
        }
    }
    let saved = Scenario::parse(scenario.to_json()).unwrap();
    assert_eq!((saved.needs(), saved.document.observed.len()), (vec![], 1));
    assert_eq!(Run::new(&saved).unwrap().fields(), Run::new(&scenario).unwrap().fields());
}
