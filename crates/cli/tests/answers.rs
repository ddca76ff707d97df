//! `analyse`, `ensemble`, `sweep` and `merge`, as a user runs them.

mod common;

use common::{Desk, EPIFIELD};
use serde_json::{Value, json};
use std::process::Command;

#[test]
fn analyse_prints_r0_or_the_reason_for_none() {
    let desk = Desk::new(json!({"end": 1}));
    let report = |line| serde_json::from_slice::<Value>(&desk.run(line)).unwrap();
    let found = report("analyse si.json --set alpha=1");
    assert!((found["r0"].as_f64().unwrap() - 2.0).abs() < 1e-6);
    assert!((found["thresholds"]["alpha"].as_f64().unwrap() - 0.5).abs() < 1e-4);
    assert_eq!(found["stochastic"]["verdict"], "persists");
    let none = report("analyse porous-seir");
    assert!(none["r0"].is_null() && none["reason"].is_string());
}

#[test]
fn the_linear_case_is_lognormal() {
    // With alpha = 0, ln I(t) is normal with mean ln I(0) - (0.5 + sigma^2 / 2) t and variance sigma^2 t.
    let desk = Desk::new(json!({"end": 2, "step": 0.1}));
    desk.run("ensemble si.json --set alpha=0 --runs 4000 --every 1 --out out");
    let (mean, deviation) = ((-1.0_f64).exp(), 0.5_f64.sqrt());
    let median = mean * (-0.25_f64).exp();
    let (last, maps) = (&desk.rows("out/summary.csv")[2], &desk.rows("out/maps.csv")[2]);
    // Each margin is about three and a half standard errors.
    for (found, expected, margin) in [
        (last["I_mean"], 0.2 * mean, 0.045),
        (last["I_q50"], 0.2 * median, 0.05),
        (last["I_q05"], 0.2 * median * (-1.645 * deviation).exp(), 0.085),
        (last["I_q95"], 0.2 * median * (1.645 * deviation).exp(), 0.085),
        (maps["I_mean"], 1.5 * last["I_mean"], 1e-9),
        (maps["I_sd"], 0.3 * mean * 0.5_f64.exp_m1().sqrt(), 0.13),
    ] {
        assert!((found / expected - 1.0).abs() < margin, "found {found}, expected {expected}");
    }
}

#[test]
fn the_share_that_died_out_has_wilsons_interval() {
    let desk = Desk::new(json!({"end": 100, "step": 0.5}));
    desk.run("ensemble si.json --set alpha=0 --runs 10 --out out");
    let died = serde_json::from_str::<Value>(&desk.text("out/ensemble.json")).unwrap()["diedOut"].take();
    assert_eq!(died["share"], 1.0);
    assert!((died["interval"][0].as_f64().unwrap() - 10.0 / (10.0 + 3.8415)).abs() < 1e-4);
}

#[test]
fn a_sweep_recovers_the_curve_of_theorem_5_1() {
    let desk = Desk::new(json!({"end": 1500, "step": 0.25}));
    desk.run("sweep si.json --vary alpha=0.35:1.25:10 --vary sigma2=0:1:5 --out out");
    let rows = desk.rows("out/sweep.csv");
    assert_eq!(rows.len(), 50);
    for row in rows {
        // A run of finite length can't decide a point next to the curve.
        let growth = row["alpha"] - 0.5 - 0.5 * row["sigma2"].powi(2);
        assert!(growth.abs() < 0.06 || (row["I_final"] < 1e-15) == (growth < 0.0), "{row:?}");
        assert!(growth > -0.06 || row["died_out"] == 1.0, "{row:?}");
    }
}

#[test]
fn a_sweeps_point_is_the_run_with_those_values() {
    let desk = Desk::new(json!({"end": 1}));
    desk.run("sweep invasion-wave --vary beta=0.01:0.02:2 --out sweep");
    desk.run("run invasion-wave --set beta=0.02 --every 0.01 --out run");
    let (point, rows) = (&desk.rows("sweep/sweep.csv")[1], desk.rows("run/totals.csv"));
    let peak = rows.iter().max_by(|a, b| a["I"].total_cmp(&b["I"])).unwrap();
    assert!((point["peak"] / peak["I"] - 1.0).abs() < 1e-4 && (point["peak_time"] - peak["t"]).abs() < 0.5);
    assert!((point["total_infected"] / (rows[0]["S"] - rows[rows.len() - 1]["S"]) - 1.0).abs() < 1e-9);
}

#[test]
fn shards_run_by_gnu_parallel_merge_into_the_whole() {
    let version = Command::new("parallel").arg("--version").output();
    let found = version.is_ok_and(|output| output.stdout.starts_with(b"GNU parallel"));
    assert!(found, "this test needs GNU Parallel: `apt install parallel` or `brew install parallel`");
    for (job, files) in [
        ("ensemble si.json --runs 25 --seed 7", &["summary.csv", "maps.csv", "ensemble.json"][..]),
        ("sweep si.json --vary alpha=0:1:3", &["sweep.csv"]),
    ] {
        let desk = Desk::new(json!({"end": 5}));
        desk.run(&format!("{job} --out whole"));
        let status = Command::new("parallel")
            .args(["--quote", EPIFIELD])
            .args(format!("{job} --shard {{}}/4 --out part{{}} ::: 1 2 3 4").split(' '))
            .envs([("RAYON_NUM_THREADS", "1".as_ref()), ("PARALLEL_HOME", desk.0.path())])
            .current_dir(&desk.0)
            .status();
        assert!(status.unwrap().success());
        desk.run("merge part4 part1 part3 part2 --out merged");
        for file in files {
            assert_eq!(desk.text(&format!("merged/{file}")), desk.text(&format!("whole/{file}")));
        }
    }
}

#[test]
fn merge_refuses_missing_repeated_foreign_and_damaged_shards() {
    let desk = Desk::new(json!({"end": 1}));
    desk.run("ensemble si.json --runs 4 --shard 1/2 --out a");
    desk.refuses("merge a --out out", "missing shards: 2/2");
    desk.refuses("merge a a --out out", "given twice");
    desk.refuses("merge a nowhere --out out", "no shard.json");
    for (job, words) in [
        ("ensemble si.json --runs 4 --shard 2/2 --seed 1", "--seed"),
        ("ensemble si.json --runs 4 --shard 2/2 --set alpha=1", "--set"),
        ("ensemble si.json --runs 4 --shard 2/2 --every 0.5", "--every"),
        ("ensemble si.json --runs 5 --shard 2/2", "--runs"),
        ("ensemble si.json --runs 4 --shard 2/3", "number of shards"),
        ("sweep si.json --vary alpha=0:1:4 --shard 2/2", "command"),
    ] {
        desk.run(&format!("{job} --out b"));
        desk.refuses("merge a b --out out", words);
    }
    desk.write("b/shard.json", &desk.text("a/shard.json")[..200]);
    desk.refuses("merge a b --out out", "damaged");
    assert!(!desk.0.path().join("out").exists());
}

#[test]
fn bad_arguments_are_refused() {
    let desk = Desk::new(json!({"end": 1}));
    desk.refuses("ensemble si.json --runs 0 --out out", "--runs");
    desk.refuses("ensemble si.json --runs 4 --shard 0/2 --out out", "from 1 to N");
    desk.refuses("sweep si.json --vary alpha=0:1 --out out", "FROM:TO:COUNT");
    desk.refuses("sweep si.json --vary alpha=0:1:0 --out out", "count");
    desk.refuses("sweep si.json --vary alfa=0:1:2 --out out", "`alpha`");
    desk.refuses("sweep si.json --vary alpha=0:1:2 --vary alpha=0:1:2 --out out", "twice");
    desk.refuses("sweep si.json --vary alpha=0:1:9999 --vary sigma2=0:1:9999 --out out", "smaller counts");
}

#[test]
fn analyse_says_which_disease_free_state_it_used() {
    let desk = Desk::new(json!({"end": 1}));
    let found: Value = serde_json::from_slice(&desk.run("analyse si.json")).unwrap();
    assert_eq!(found["state"], "steady");
    assert!(found["note"].as_str().unwrap().starts_with("R0 is taken at the steady state"));
}

#[test]
fn check_tells_a_coarse_run_from_a_fine_one_and_leaves_the_results_alone() {
    let desk = Desk::new(json!({"end": 1}));
    let mut wave: Value = serde_json::from_slice(&desk.run("presets invasion-wave")).unwrap();
    let [coarse, fine] = [41, 801].map(|nodes| {
        wave["domain"]["nodes"] = nodes.into();
        desk.write("wave.json", wave.to_string());
        let printed = String::from_utf8(desk.run("run wave.json --check --out checked")).unwrap();
        assert!(printed.contains(&format!("from {nodes} nodes")), "{printed}");
        serde_json::from_str::<Value>(&desk.text("checked/check.json")).unwrap()["shift"].as_f64().unwrap()
    });
    assert!(coarse > 0.05 && fine < 0.02, "{coarse} and {fine}");
    desk.run("run wave.json --out plain");
    assert_eq!(desk.text("checked/totals.csv"), desk.text("plain/totals.csv"));
}
