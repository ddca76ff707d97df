//! Regions, Gmsh meshes and rules on their outlines.

mod common;

use common::{assert_ledger_closes, start};
use epifield_scenario::{Run, Scenario};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::{Value, json};

fn scenario(domain: Value) -> Value {
    json!({"version": 1, "domain": domain, "compartments": [{"name": "u", "initial": 1, "diffusion": 1}], "time": {"end": 1}})
}

fn region(geojson: Value) -> Value {
    scenario(json!({"shape": "region", "geojson": geojson, "nodes": 600}))
}

fn planar(geojson: Value) -> Value {
    scenario(json!({"shape": "region", "geojson": geojson, "nodes": 600, "planar": true}))
}

fn polygon(rings: Value) -> Value {
    json!({"type": "Polygon", "coordinates": rings})
}

fn ring([west, south, east, north]: [f64; 4]) -> Value {
    json!([[west, south], [east, south], [east, north], [west, north], [west, south]])
}

fn collection(boxes: &[[f64; 4]]) -> Value {
    let feature =
        |&edges| json!({"type": "Feature", "properties": null, "geometry": polygon(json!([ring(edges)]))});
    json!({"type": "FeatureCollection", "features": boxes.iter().map(feature).collect::<Vec<_>>()})
}

/// The area between two meridians and two parallels, in km².
fn quadrangle([west, south, east, north]: [f64; 4]) -> f64 {
    6371.0072_f64.powi(2) * (east - west).to_radians() * (north.to_radians().sin() - south.to_radians().sin())
}

fn outlines(run: &Run) -> usize {
    run.simulation().grid().curves().iter().filter(|curve| curve.name.starts_with("outline-")).count()
}

fn refusal(scenario: &Value) -> String {
    let error = start(scenario).err().unwrap();
    assert!(error.is_bad_input());
    error.to_string()
}

fn gmsh(version: &str) -> String {
    std::fs::read_to_string(format!(
        "{}/../../tests/places/half-plane-{version}.msh",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn mesh(text: &str) -> Value {
    scenario(json!({"shape": "mesh", "file": {"text": text}}))
}

#[test]
fn every_form_of_geojson_gives_one_land_of_the_right_area() {
    let whole = [170.0, 50.0, 190.0, 60.0];
    let clockwise = json!([[170, 50, 9], [170, 60, 9], [170, 60, 9], [-170, 60, 0], [-170, 50, 3]]);
    let halves = [[170.0, 50.0, 180.0, 60.0], [-180.0, 50.0, -170.0, 60.0]];
    for geojson in [
        polygon(json!([ring(whole)])),
        polygon(json!([clockwise])),
        json!({"type": "Feature", "geometry": {"type": "MultiPolygon", "coordinates": halves.map(|half| [ring(half)])}}),
        json!({"type": "GeometryCollection", "geometries": [polygon(json!([ring(whole)]))]}),
        collection(&[[170.0, 50.0, 180.0, 53.3], [170.0, 53.3, 181.0, 60.0], halves[1]]),
    ] {
        let run = start(&region(geojson.clone())).unwrap();
        assert!((run.totals()[0] / quadrangle(whole) - 1.0).abs() < 1e-3, "{geojson}");
        assert_eq!((outlines(&run), run.notices()), (1, vec![]), "{geojson}");
        assert!(run.fields()[0].len().abs_diff(600) < 60);
        let projection = run.projection().unwrap();
        let [lon, lat] = projection.to_degrees(projection.to_km([-172.0, 51.0]));
        assert!((lon + 172.0).abs() + (lat - 51.0).abs() < 1e-10);
    }
}

#[test]
fn holes_and_poles() {
    let (outer, hole) = ([0.0, 0.0, 10.0, 10.0], [2.0, 2.0, 5.0, 5.0]);
    let run = start(&region(polygon(json!([ring(outer), ring(hole)])))).unwrap();
    assert!((run.totals()[0] / (quadrangle(outer) - quadrangle(hole)) - 1.0).abs() < 1e-3);
    assert_eq!(outlines(&run), 2);

    let coast = (-18..=18).map(|k| [10 * k, -70]).chain([[180, -90], [-180, -90]]);
    let run = start(&region(polygon(json!([coast.collect::<Vec<_>>()])))).unwrap();
    assert!((run.totals()[0] / quadrangle([-180.0, -90.0, 180.0, -70.0]) - 1.0).abs() < 2e-3);
    assert_eq!(outlines(&run), 1);
}

#[test]
fn repairs_and_losses_are_reported_with_their_place() {
    let bow = start(&planar(polygon(json!([[[0, 0], [4, 2], [4, 0], [0, 2]]])))).unwrap();
    assert!(
        bow.notices()[0].starts_with("The outline crosses itself at x = 2, y = 1."),
        "{:?}",
        bow.notices()
    );
    assert!((bow.totals()[0] - 4.0).abs() < 0.04);
    let speck = start(&region(collection(&[[0.0, 0.0, 10.0, 10.0], [12.0, 3.0, 12.05, 3.05]]))).unwrap();
    assert!(
        speck.notices()[0].contains("1 island, 0.0025% of the area. It is at longitude 12"),
        "{:?}",
        speck.notices()
    );
}

#[test]
fn a_span_is_the_same_stretch_on_any_mesh_and_wraps_round() {
    for (nodes, span, length) in [(400, [0.5, 2.5], 2.0), (3000, [0.5, 2.5], 2.0), (3000, [5.0, 0.5], 1.5)] {
        let mut written = planar(polygon(json!([ring([0.0, 0.0, 2.0, 1.0])])));
        written["domain"]["nodes"] = json!(nodes);
        written["compartments"][0]["boundary"] =
            json!([{"on": "outline-1", "span": span, "flux": 2, "profile": [0, 1]}]);
        let mut run = start(&written).unwrap();
        run.advance_to(1.0).unwrap();
        assert!(
            (run.exited() + length).abs() < 1.5 * (2.0 / f64::from(nodes)).sqrt(),
            "{span:?}: {}",
            run.exited()
        );
    }
}

#[test]
fn both_gmsh_formats_give_the_same_run_with_named_boundaries() {
    let [old, new] = ["2.2", "4.1"].map(|version| {
        let mut written = mesh(&gmsh(version).replace('\n', "\r\n"));
        written["compartments"][0]["boundary"] =
            json!([{"on": "all", "flux": 1}, {"on": "far side", "flux": 10}, {"on": "7", "flux": 0}]);
        let mut run = start(&written).unwrap();
        assert!((run.totals()[0] - (2.0 - 0.04 * std::f64::consts::PI)).abs() < 5e-3);
        run.advance_to(1.0).unwrap();
        assert!((run.exited() + 2.0 + 40.0).abs() < 1e-9, "{}", run.exited());
        let frontier =
            run.simulation().grid().curves().iter().find(|curve| curve.name == "frontier").unwrap();
        assert_eq!(run.coordinates()[0][frontier.nodes[0]], -1.0, "the land is on the left");
        run.fields()
    });
    assert_eq!(old, new);
}

#[test]
fn an_annulus_reaches_its_logarithmic_steady_state() {
    let mut written =
        scenario(json!({"shape": "annulus", "centre": [5, 0], "radius": 2, "inner": 1, "nodes": 1500}));
    written["compartments"][0]["boundary"] =
        json!([{"on": "inner", "dirichlet": 0}, {"on": "outer", "dirichlet": 1}]);
    let mut run = start(&written).unwrap();
    run.advance_to(3.0).unwrap();
    let [x, y] = &run.coordinates()[..] else { panic!() };
    for ((x, y), u) in x.iter().zip(y).zip(&run.fields()[0]) {
        assert!((u - (x - 5.0).hypot(*y).log2()).abs() < 2e-3);
    }
}

#[test]
fn a_fixed_step_factorises_once_whatever_the_border_does() {
    let mut scenario = Scenario::preset("frontier-spain").unwrap().coarsened(2000);
    scenario.document.method.scheme = Some(epifield_scenario::format::SchemeName::SplitEuler);
    let mut run = Run::new(&scenario).unwrap();
    for k in 1..=20 {
        run.advance_to(f64::from(k)).unwrap();
        run.set("g", 12.0 - 0.5 * f64::from(k)).unwrap();
    }
    assert!(run.exited() > 0.0);
    assert_eq!(run.simulation().statistics().factorisations, 3);
}

#[test]
fn dragging_diffusion_on_a_large_country_only_sweeps() {
    let mut scenario = Scenario::preset("frontier-spain").unwrap();
    scenario.document.domain.nodes = Some(epifield_scenario::format::Either::Short(20_000.0));
    let mut run = Run::new(&scenario).unwrap();
    for k in 1..=30 {
        run.advance_to(f64::from(k) / 15.0).unwrap();
        run.set("qI", 100.0 + 10.0 * f64::from(k)).unwrap();
    }
    let work = run.simulation().statistics();
    assert!(work.solves == 0 && work.sweeps < 40 * work.steps, "{work:?}");
}

#[test]
fn bad_domains_are_refused_by_place_and_cause() {
    let square = || polygon(json!([ring([0.0, 0.0, 1.0, 1.0])]));
    let with_rule = |rule: Value| {
        let mut written = planar(square());
        written["compartments"][0]["boundary"] = json!([rule]);
        written
    };
    let mut mirrored = planar(square());
    mirrored["compartments"][0]["involution"] = json!(0.5);
    let scribble: Vec<[u32; 2]> = (0..9000).map(|k| [k * k % 9973, k * 7919 % 9001]).collect();
    for (written, expected) in [
        (
            region(polygon(json!([ring([4e5, 5e6, 5e5, 6e6])]))),
            "[400000, 5000000] can't be a longitude and a latitude in degrees; set \"planar\": true",
        ),
        (region(polygon(json!([ring([30.0, 120.0, 40.0, 130.0])]))), "put the longitude first"),
        (region(json!({"type": "Point", "coordinates": [0, 0]})), "domain.geojson: it has no Polygon"),
        (region(json!({"type": "Topology"})), "this is TopoJSON"),
        (region(polygon(ring([0.0, 0.0, 1.0, 1.0]))), "coordinates[0][0]: expected a position"),
        (region(json!("map.json")), "domain.geojson: the file `map.json` has not been loaded"),
        (planar(polygon(json!([[[0, 0], [1, 1], [2, 2]]]))), "enclose no area"),
        (planar(polygon(json!([ring([0.0, 0.0, 1e7, 1.0])]))), "too thin"),
        (planar(polygon(json!([ring([0.0, 0.0, 1e300, 1e300])]))), "too extreme"),
        (planar(polygon(json!([scribble]))), "check that their points are in order"),
        (
            scenario(json!({"shape": "disc", "radius": 1, "nodes": 1e9})),
            "domain.nodes: 1000000000 nodes are too many",
        ),
        (scenario(json!({"shape": "disc", "radius": 1, "x": [0, 1]})), "domain.x: it goes only with"),
        (scenario(json!({"shape": "annulus", "radius": 1, "inner": 2})), "domain.inner"),
        (with_rule(json!({"on": "lefft", "flux": 1})), "no boundary `lefft`; did you mean `left`?"),
        (with_rule(json!({"on": "left", "span": [1, 0], "flux": 1})), "span: put the smaller end first"),
        (with_rule(json!({"where": "lon > 0", "flux": 1})), "only a `region` given in degrees has `lon`"),
        (mirrored, "can't be combined with a rectangle, a box or a mesh"),
        (mesh(&gmsh("4.1").replace("4.1 0 8", "4.1 1 8")), "domain.file: line 2: this mesh is binary"),
        (mesh(&gmsh("4.1").replace("4.1 0 8", "4 0 8")), "this is format 4;"),
        (mesh(&gmsh("2.2").replace(" 2 2 8 1 ", " 3 2 8 1 ")), "this is a quadrangle"),
        (mesh(&gmsh("2.2")[..9000]), "domain.file: line "),
    ] {
        assert!(refusal(&written).contains(expected), "{}", refusal(&written));
    }
}

fn runner(cases: u32) -> TestRunner {
    TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    })
}

#[test]
fn any_drawing_runs_soundly_or_is_refused() {
    // A coarse lattice makes edges overlap and corners touch.
    let point = prop_oneof![[0.0..8.0, 0.0..8.0], [0..8, 0..8].prop_map(|p: [i32; 2]| p.map(f64::from))];
    let rings = prop::collection::vec(prop::collection::vec(point, 3..12), 1..4);
    let schemes = prop::sample::select(vec!["auto", "split-euler", "implicit-euler"]);
    let meshed = std::cell::Cell::new(0);
    let outcome = runner(120).run(
        &(rings, 20..500, schemes, any::<[bool; 2]>()),
        |(rings, nodes, scheme, [directed, porous])| {
            let mut written = planar(polygon(json!(rings)));
            written["domain"]["nodes"] = json!(nodes);
            written["time"] = json!({"end": 0.2, "step": 0.05});
            written["method"] = json!({"scheme": scheme, "tolerance": 0.05});
            written["events"] =
                json!([{"t": 0.1, "brush": {"path": [[4, 4]], "radius": 2, "to": "u", "amount": 1}}]);
            written["compartments"][0] = json!({
                "name": "u",
                "initial": "x > 4",
                "diffusion": if directed { json!([0.01, 0.3]) } else { json!("0.3*(y > 2)") },
                "exponent": if porous { 2 } else { 1 },
                "boundary": [{"on": "all", "where": "y > 3", "signorini": 0.5}],
            });
            match start(&written) {
                Err(error) => assert!(error.is_bad_input() && error.place().starts_with("domain"), "{error}"),
                Ok(mut run) => {
                    let (initial, grid) = (run.totals(), run.simulation().grid().clone());
                    assert!(
                        (grid.mass().iter().sum::<f64>() / run.outline_area().unwrap() - 1.0).abs() < 0.01
                    );
                    assert_eq!(
                        (grid.obtuse_edges(), run.notices().concat().contains("by axis")),
                        (0, directed)
                    );
                    run.advance_to(0.2).unwrap();
                    assert!(run.fields()[0].iter().all(|&u| u >= 0.0));
                    assert_ledger_closes(&run, &initial);
                    meshed.set(meshed.get() + 1);
                }
            }
            Ok(())
        },
    );
    outcome.unwrap();
    assert!(meshed.get() > 110, "{}", meshed.get());
}

#[test]
fn a_damaged_mesh_is_read_or_refused() {
    let words =
        prop::sample::select(vec!["", "0", "1", "2", "17", "-1", "4294967295", "nan", "1e308", "x", "\n"]);
    let outcome = runner(600).run(
        &(any::<bool>(), prop::collection::vec((0.0..1.0, words), 1..3)),
        |(old, changes)| {
            let text = gmsh(if old { "2.2" } else { "4.1" });
            let mut parts: Vec<&str> = text.split(' ').collect();
            for (share, word) in changes {
                let (share, count): (f64, _) = (share, parts.len());
                parts[(share * share * count as f64) as usize] = word;
            }
            match start(&mesh(&parts.join(" "))) {
                Ok(run) => assert!(run.totals()[0] > 0.0 && run.totals()[0].is_finite()),
                Err(error) => assert_eq!(error.place(), "domain.file"),
            }
            Ok(())
        },
    );
    outcome.unwrap();
}
