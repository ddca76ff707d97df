//! Natural Earth's countries mesh and run, with nobody lost, no negative density, and their area kept.
//! `cargo test --test countries -- --ignored` takes all of them.

mod common;

use common::{assert_ledger_closes, start};
use serde_json::{Value, json};

fn read(file: &str) -> Value {
    let path = format!("{}/../../data/countries/{file}", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// The area on the sphere, in km², by a route that shares nothing with the projection: the sum of the
/// triangles that each edge makes with the polygon's first point.
fn spherical_area(country: &Value) -> f64 {
    let direction = |point: &Value| {
        let [lon, lat] = [0, 1].map(|k| point[k].as_f64().unwrap().to_radians());
        [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()]
    };
    let dot = |a: [f64; 3], b: [f64; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    let ring = |ring: &Value| {
        let points: Vec<[f64; 3]> = ring.as_array().unwrap().iter().map(direction).collect();
        let excess = |edge: &[[f64; 3]]| {
            let (a, b, c) = (points[0], edge[0], edge[1]);
            let cross = [0, 1, 2].map(|k| b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]);
            2.0 * dot(a, cross).atan2(1.0 + dot(a, b) + dot(b, c) + dot(c, a))
        };
        points.windows(2).map(excess).sum::<f64>().abs()
    };
    let polygon =
        |rings: &Value| ring(&rings[0]) - rings.as_array().unwrap()[1..].iter().map(ring).sum::<f64>();
    country["geometry"]["coordinates"].as_array().unwrap().iter().map(polygon).sum::<f64>()
        * 6371.0072_f64.powi(2)
}

fn check(file: &str, nodes: usize) {
    let country = read(file);
    let area = spherical_area(&country);
    let q = area / 5000.0;
    let mut run = start(&json!({
        "version": 1,
        "title": file,
        "domain": {"shape": "region", "geojson": country, "nodes": nodes},
        "compartments": [
            {"name": "S", "initial": 1, "diffusion": 0.1 * q, "exponent": 2},
            {"name": "I", "initial": format!("0.5*(sin(x/{}) > 0.5)", 0.1 * area.sqrt()), "diffusion": q, "boundary": [{"on": "all", "signorini": 0.2}]},
            {"name": "R"},
        ],
        "flows": [{"from": "S", "to": "I", "rate": "2*S*I"}, {"from": "I", "to": "R", "rate": "0.3*I"}],
        "time": {"end": 2},
        "method": {"tolerance": 0.01},
    }))
    .unwrap_or_else(|error| panic!("{file}: {error}"));
    let (initial, grid) = (run.totals(), run.simulation().grid().clone());
    run.advance_to(2.0).unwrap();
    let (error, count, work) = (initial[0] / area - 1.0, grid.mass().len(), run.simulation().statistics());
    println!(
        "{file}: {count} nodes, area {:+.3}%, {} sweeps a step",
        100.0 * error,
        work.sweeps / work.steps
    );
    assert!(error.abs() < 0.01, "{file}: the area is out by {error}");
    assert!(count > nodes * 3 / 4, "{file}: {count} nodes");
    assert!(count <= nodes * 5 / 4 || run.notices().concat().contains("nodes, not"), "{file}: {count} nodes");
    assert_eq!(grid.obtuse_edges(), 0, "{file}");
    assert!(run.exited() > 0.0 && run.fields().concat().iter().all(|&u| u >= 0.0), "{file}");
    assert_ledger_closes(&run, &initial);
    for curve in grid.curves() {
        assert!(curve.arc.windows(2).all(|pair| pair[0] < pair[1]), "{file}: {}", curve.name);
    }
}

#[test]
fn awkward_countries() {
    for name in [
        "russia",
        "fiji",
        "antarctica",
        "indonesia",
        "south-africa",
        "vatican",
        "kiribati",
        "chile",
        "canada",
    ] {
        check(&format!("{name}.json"), 3000);
    }
}

#[test]
#[ignore = "takes a minute"]
fn every_country() {
    for nodes in [500, 5000] {
        for country in read("index.json").as_array().unwrap() {
            check(country["file"].as_str().unwrap(), nodes);
        }
    }
}
