//! Whatever a file holds, and whenever the command stops, it harms no other file and loses no result.

mod common;

use common::Desk;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;
use std::time::Duration;

/// What is in `out`; a folder has no contents.
fn listing(desk: &Desk) -> BTreeMap<String, Option<Vec<u8>>> {
    let entries = fs::read_dir(desk.0.path().join("out")).unwrap().map(Result::unwrap);
    entries.map(|entry| (entry.file_name().into_string().unwrap(), fs::read(entry.path()).ok())).collect()
}

#[test]
fn a_name_cannot_be_a_path_a_spreadsheet_formula_or_markup() {
    let desk = Desk::new(json!({"end": 1}));
    for name in ["../I", "/tmp/I", "..", "=1+1", "+I", "-I", "@I", "\tI", "<b>", "I\nPOINTS", "I\u{200b}"] {
        desk.vary("bad.json", json!({"compartments": [{"name": name}], "flows": []}));
        desk.refuses("run bad.json --png --vtk --out out", "can't be a name");
    }
    desk.run("sweep si.json --vary alpha=0:1:2 --shard 1/1 --out part");
    let renamed = desk.text("part/shard.json").replace(r#""name":"alpha""#, r#""name":"=1+1""#);
    desk.write("part/shard.json", renamed);
    desk.refuses("merge part --out out", "don't fit their scenario");
}

#[test]
fn free_text_reaches_no_result_and_no_file_name() {
    let (desk, text) = (Desk::new(json!({"end": 1})), "=<script>../");
    let compartments = json!([{"name": "I", "label": text, "initial": 1}]);
    let view = json!({"maps": ["I", "I", "I/2"]});
    let domain = json!({"shape": "disc", "radius": 1, "nodes": 20});
    desk.vary("text.json", json!({"title": text, "units": {"time": text}, "domain": domain, "compartments": compartments, "flows": [], "view": view}));
    desk.run("run text.json --png --vtk --out out");
    let files = listing(&desk);
    assert!(
        files.keys().eq(["I.png", "final.csv", "final.vtk", "flows.csv", "map-3.png", "totals.csv"]),
        "{:?}",
        files.keys()
    );
    assert!(files.values().flatten().all(|bytes| !String::from_utf8_lossy(bytes).contains("script")));
}

#[test]
fn a_message_is_short_and_has_no_terminal_codes() {
    let desk = Desk::new(json!({"end": 1}));
    desk.vary("bad.json", json!({format!("\u{1b}[2J{}", "k".repeat(100_000)): 1}));
    let message = desk.call("run bad.json --out out").stderr;
    assert!(message.len() < 1000 && !message.contains(&0x1b) && message.starts_with(b"error: "));
}

#[test]
fn a_scenario_replaces_earlier_results_but_no_other_file() {
    let desk = Desk::new(json!({"end": 1}));
    for _ in 0..2 {
        desk.run("run si.json --png --frames png,npy --every 1 --out out");
    }
    for (name, option) in [("I.png", "--png"), ("I-0001.png", "--frames png"), ("I-0001.npy", "--frames npy")]
    {
        desk.write(&format!("out/{name}"), "somebody's own file");
        let before = listing(&desk);
        desk.refuses(&format!("run si.json {option} --every 1 --seed 1 --out out"), "not an earlier result");
        assert!(listing(&desk) == before, "{name}");
    }
}

#[test]
fn a_command_killed_while_writing_leaves_earlier_results_whole() {
    let desk = Desk::new(json!({"end": 1}));
    desk.run("ensemble si.json --runs 3 --seed 2 --shard 1/1 --out part");
    let lines = ["run si.json", "ensemble si.json --runs 3", "sweep si.json --vary alpha=0:1:40"];
    lines.iter().for_each(|line| _ = desk.run(&format!("{line} --seed 1 --out out")));
    let before = listing(&desk);
    for line in lines.into_iter().chain(["merge part"]) {
        // The system kills it when a file passes one block.
        let output = desk.command("ulimit -f 1;", &format!("{line} --out out")).output().unwrap();
        let mut after = listing(&desk);
        after.retain(|name, _| !name.starts_with(".partial-"));
        assert!(!output.status.success() && after == before, "{line}");
    }
}

#[test]
fn an_interrupted_command_leaves_nothing_behind() {
    let desk = Desk::new(json!({"end": 1}));
    desk.run("run si.json --out out");
    desk.vary("long.json", json!({"time": {"end": 1e6, "step": 1e-3}}));
    let before = listing(&desk);
    for (line, signal) in [
        ("run long.json --frames npy", 2),
        ("ensemble long.json --runs 1", 15),
        ("sweep long.json --vary alpha=1:1:1", 2),
    ] {
        let mut child = desk.command("", &format!("{line} --out out")).spawn().unwrap();
        while listing(&desk) == before && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(10));
        }
        Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal), "{line}");
        assert!(listing(&desk) == before, "{line}");
    }
}

#[test]
fn a_blow_up_says_when_where_and_in_which_flow_and_its_last_state_can_be_had() {
    // I = 1 / (1 / I(0) - t), which is first infinite at x = 1 and t = 1/2.
    let desk = Desk::new(json!({"end": 1}));
    let flows = json!([{"to": "S", "rate": "I"}, {"to": "I", "rate": "I^2"}]);
    desk.vary(
        "burst.json",
        json!({"compartments": [{"name": "S"}, {"name": "I", "initial": "1 + x"}], "flows": flows}),
    );
    let output = desk.call("run burst.json --out out");
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(message.starts_with("error: flows[1].rate: the run stopped at t = 0."), "{message}");
    assert!(message.contains("near x = 1, driven by the rate `I^2`"), "{message}");
    let advice = message.split('`').find(|part| part.starts_with("--until")).unwrap();
    desk.run(&format!("run burst.json {advice} --out out"));
    let last = desk.rows("out/totals.csv").pop().unwrap();
    assert!((last["t"] - 0.5).abs() < 0.02 && last["I"].is_finite() && last["I"] > 1e3, "{last:?}");
}

#[test]
fn scenarios_checkpoints_and_meshes_may_be_saved_as_windows_saves_them() {
    let desk = Desk::new(json!({"end": 1}));
    desk.run("run si.json --until 0.5 --checkpoint --out half");
    desk.write("mesh.msh", include_str!("../../../tests/places/half-plane-4.1.msh"));
    desk.vary("mesh.json", json!({"domain": {"shape": "mesh", "file": "mesh.msh"}, "flows": []}));
    for (file, opened) in
        [("si.json", "si.json"), ("half/checkpoint.json", "half/checkpoint.json"), ("mesh.msh", "mesh.json")]
    {
        let result = || {
            desk.run(&format!("run {opened} --out out"));
            desk.text("out/final.csv")
        };
        let (clean, text) = (result(), desk.text(file));
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf16 = |unit: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
        for bytes in [
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            text.replace('\n', "\r").into(),
            marked.clone().into(),
        ] {
            desk.write(file, bytes);
            assert!(result() == clean, "{file}");
        }
    }
}

#[test]
fn a_checkpoint_whose_clock_is_far_from_its_state_is_refused() {
    let desk = Desk::new(json!({"end": 1e6, "step": 1e-3}));
    desk.run("run si.json --until 0.01 --checkpoint --out out");
    let mut checkpoint: Value = serde_json::from_str(&desk.text("out/checkpoint.json")).unwrap();
    checkpoint["t"] = json!(1e6);
    desk.write("far.json", checkpoint.to_string());
    desk.refuses("run far.json --out out", "t: this checkpoint is damaged");
    desk.refuses("analyse far.json", "this is a checkpoint");
}
