//! The limits that the manual states, through the command and under a cap on memory and time.

mod common;

use common::Desk;
use serde_json::{Map, Value, json};

fn desk() -> Desk {
    Desk::new(json!({"end": 0.001, "step": 0.001}))
}

fn square(nodes: usize) -> Value {
    json!({"shape": "rectangle", "x": [0, 1], "y": [0, 1], "nodes": nodes})
}

fn compartments(count: usize, each: Value) -> Value {
    let one = |c| {
        let mut compartment = each.clone();
        compartment["name"] = json!(format!("u{c}"));
        compartment
    };
    (0..count).map(one).collect()
}

fn named(count: usize, value: &str) -> Map<String, Value> {
    (0..count).map(|k| (format!("d{k}"), json!(value))).collect()
}

fn rate(formula: String) -> Value {
    json!({"flows": [{"to": "I", "rate": formula}]})
}

fn circle(vertices: usize) -> Value {
    let point = |k| <[f64; 2]>::from((std::f64::consts::TAU * k as f64 / vertices as f64).sin_cos());
    let ring: Vec<_> = (0..vertices).map(point).collect();
    json!({"domain": {"shape": "region", "nodes": 100, "geojson": {"type": "Polygon", "coordinates": [ring]}}})
}

/// A scenario's changed keys, given how many of something it has.
type Scaled = fn(usize) -> Value;

#[test]
fn each_limit_is_reached_and_one_more_is_refused() {
    let limits: [(usize, Scaled, &str); 11] = [
        (
            32,
            |n| json!({"compartments": compartments(n, json!({})), "flows": []}),
            "compartments: there are too many",
        ),
        (1000, |n| json!({"flows": vec![json!({"to": "I", "rate": "S"}); n]}), "flows: there are too many"),
        (2000, |n| json!({"definitions": named(n - 4, "S")}), "too many names"),
        (10_000, |n| rate(format!("{:n$}", "S")), "flows[0].rate, column 10000: the formula is longer"),
        (200, |n| rate(format!("{}S{}", "(".repeat(n), ")".repeat(n))), "nested more than 200 deep"),
        (19, |n| json!({"definitions": named(n, &format!("{:10000}", "S"))}), "in all formulas together"),
        (
            100_000,
            |n| json!({"events": vec![json!({"t": 1, "set": {"alpha": 1}}); n]}),
            "events: there are too many",
        ),
        (
            4000,
            |n| json!({"events": [{"t": 0, "brush": {"path": vec![[0]; n], "radius": 1, "to": "I", "amount": 1}}]}),
            "events[0].brush.path",
        ),
        (
            64,
            |n| json!({"compartments": compartments(1, json!({"boundary": vec![json!({"flux": 0}); n]})), "flows": []}),
            "compartments[0].boundary: there are too many rules",
        ),
        (
            256,
            |n| {
                let noisy = compartments(1, json!({"noise": {"modes": n, "variance": 1}}));
                json!({"domain": square(300), "compartments": noisy, "flows": []})
            },
            "compartments[0].noise.modes",
        ),
        (500_000, circle, "domain.geojson: there are too many vertices"),
    ];
    let desk = desk();
    for (limit, scenario, message) in limits {
        desk.vary("most.json", scenario(limit));
        desk.run("run most.json --every 1 --out out");
        desk.vary("more.json", scenario(limit + 1));
        desk.refuses("run more.json --out out", message);
    }
}

#[test]
fn the_largest_grid_runs_and_larger_ones_are_refused() {
    let desk = desk();
    let line = |nodes: usize| json!({"shape": "interval", "x": [0, 1], "nodes": nodes});
    desk.vary(
        "most.json",
        json!({"domain": line(2_200_000), "compartments": compartments(3, json!({})), "flows": []}),
    );
    let mut roomier = desk.command("ulimit -S -v 2000000 2>/dev/null;", "run most.json --every 1 --out out");
    assert!(roomier.status().unwrap().success());
    for changes in [
        json!({"domain": line(2_200_001)}),
        json!({"domain": square(usize::MAX)}),
        json!({"domain": square(500), "compartments": compartments(32, json!({}))}),
        json!({"domain": {"shape": "disc", "radius": 1, "nodes": 250_001}}),
    ] {
        desk.vary("more.json", changes);
        desk.refuses("run more.json --out out", "nodes are too many; the limit");
    }
}

#[test]
fn limits_that_multiply_stay_within_memory() {
    let desk = desk();
    let rules = vec![json!({"on": "left", "flux": 0, "profile": [1, 2]}); 64];
    let walled = compartments(32, json!({"boundary": rules}));
    desk.vary("rules.json", json!({"domain": square(400), "compartments": walled, "flows": []}));
    desk.refuses("run rules.json --out out", "for so many nodes");

    let mut terms = rate((1..700).map(|k| format!("S*(x + {k})")).collect::<Vec<_>>().join("+"));
    terms["domain"] = square(450);
    desk.vary("terms.json", terms);
    desk.run("run terms.json --until 1e-9 --every 1 --out out");
}

#[test]
fn files_that_are_too_large_or_too_deep_are_refused() {
    let desk = desk();
    let padded = |length: usize| desk.text("si.json") + &" ".repeat(length - desk.text("si.json").len());
    desk.write("most.json", padded(64 << 20));
    desk.run("run most.json --out out");
    for (text, message) in [
        (padded((64 << 20) + 1), "the limit is 64 MB"),
        (format!("{{\"title\": [{}0]}}", "[0],".repeat(15_000_000)), "too many values"),
        (format!("{{\"title\": {}", "[".repeat(100_000)), "127 levels"),
    ] {
        desk.write("more.json", text);
        desk.refuses("run more.json --out out", message);
    }
    desk.refuses("run /dev/zero --out out", "the limit is 64 MB");
    desk.vary("device.json", json!({"domain": {"shape": "mesh", "file": "/dev/zero"}}));
    desk.refuses("run device.json --out out", "not an ordinary file");

    desk.write("towns.csv", format!("x,y,count\n{}", "0,0,1\n".repeat(2_000_001)));
    desk.vary("towns.json", json!({"domain": square(3), "data": {"towns": {"places": "towns.csv"}}}));
    desk.refuses("run towns.json --out out", "towns.csv: there are too many rows");
}
