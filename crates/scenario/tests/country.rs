//! `domain.shape: "country"`: its people, its towns and its refusals.
//! `cargo test --test country -- --ignored` takes every inhabited country.

mod common;

use common::{assert_ledger_closes, start};
use epifield_countries::FILES;
use epifield_scenario::{Error, Run};
use serde_json::{Value, json};

fn file(name: &str) -> Value {
    serde_json::from_str(FILES.iter().find(|(known, _)| *known == format!("{name}.json")).unwrap().1).unwrap()
}

fn outbreak(domain: Value, events: Value) -> Value {
    json!({
        "version": 1,
        "domain": domain,
        "compartments": [{"name": "S", "initial": "population"}, {"name": "I", "diffusion": 50}, {"name": "R"}],
        "flows": [
            {"from": "S", "to": "I", "rate": "S*I/(S + I + R)", "infection": true},
            {"from": "I", "to": "R", "rate": "0.3*I"},
        ],
        "events": events,
        "time": {"end": 2},
        "method": {"tolerance": 0.01},
    })
}

fn on(names: Value, nodes: usize) -> Result<Run, Error> {
    start(&outbreak(
        json!({"shape": "country", "names": names, "nodes": nodes, "districts": true}),
        json!([]),
    ))
}

fn densest(run: &Run, compartment: usize) -> [f64; 2] {
    let (field, axes) = (&run.fields()[compartment], run.coordinates());
    let node = (0..field.len()).max_by(|&a, &b| field[a].total_cmp(&field[b])).unwrap();
    [axes[0][node], axes[1][node]]
}

fn apart(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

fn spacing(run: &Run) -> f64 {
    (run.outline_area().unwrap() / run.fields()[0].len() as f64).sqrt()
}

fn people_in(run: &Run, district: &str) -> f64 {
    run.district_totals()[run.districts().iter().position(|each| each.name == district).unwrap()][0]
}

/// The sum is the national total, the densest node is at one of the ten largest towns, and an outbreak runs.
fn check(code: &str, nodes: usize) -> Result<(), String> {
    let facts = file(code);
    let (total, largest) = (facts["population"].as_f64().unwrap(), facts["towns"][0][0].as_str().unwrap());
    let first = json!([{"t": 0, "introduce": {"at": largest.split('|').next(), "count": 1, "to": "I"}}]);
    let domain = json!({"shape": "country", "names": [code], "nodes": nodes, "districts": true});
    let mut run = start(&outbreak(domain, first)).map_err(|error| format!("{code}: {error}"))?;
    let (people, peak, towns) = (run.totals()[0], densest(&run, 0), run.towns().unwrap().all());
    assert!((people / total - 1.0).abs() < 1e-9, "{code}: {people} of {total}");
    assert!(run.fields()[0].iter().all(|&density| density > 0.0), "{code}");
    let by_district: f64 = run.district_totals().iter().map(|totals| totals[0]).sum();
    assert!((by_district / total - 1.0).abs() < 1e-9, "{code}: {by_district} in its districts");
    let reach = (2.0 * spacing(&run)).max(15.0);
    let found = towns.iter().filter(|town| !town.part).take(10).find(|town| apart(town.point, peak) < reach);
    let town = found.ok_or_else(|| {
        format!(
            "{code}: the densest of {nodes} nodes is at {:.2?}",
            run.projection().unwrap().to_degrees(peak)
        )
    })?;
    println!("{code}: {people:.0} people, densest at {} (rank {})", town.name, town.index + 1);
    run.advance_to(2.0).unwrap();
    assert!(run.ledger().infections > 0.0 && run.fields().concat().iter().all(|&u| u >= 0.0), "{code}");
    assert_ledger_closes(&run, &[people, 0.0, 0.0]);
    Ok(())
}

#[test]
fn awkward_countries_hold_their_people() {
    for code in ["ES", "US", "RU", "FJ", "ID", "CL", "SG", "VA"] {
        check(code, 3000).unwrap();
    }
}

#[test]
#[ignore = "takes a minute"]
fn every_inhabited_country_holds_its_people() {
    let index = file("index");
    let codes = index.as_array().unwrap().iter().map(|entry| entry[0].as_str().unwrap());
    let failures: Vec<String> =
        codes.flat_map(|code| [5000, 8000].map(|n| check(code, n).err())).flatten().collect();
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn the_edition_never_changes() {
    let bytes = FILES.iter().flat_map(|(name, text)| name.bytes().chain(text.bytes()));
    // FNV-1a.
    let hash = bytes
        .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    assert_eq!((FILES.len(), hash), (247, 0xfdeb_ecbb_30e2_0071));
}

#[test]
fn provinces_have_about_their_real_populations() {
    // In millions, to the nearest tenth or so. None of these is in the data.
    for (country, province, millions) in [
        ("Spain", "Madrid", 6.6),
        ("Spain", "Barcelona", 5.6),
        ("Spain", "Sevilla", 1.9),
        ("Germany", "Bayern", 13.1),
        ("United States", "California", 39.5),
        ("United States", "Texas", 28.7),
        ("India", "Maharashtra", 122.0),
    ] {
        let found = people_in(&on(json!([country]), 8000).unwrap(), province) / 1e6;
        println!("{province}: {found:.1} million");
        assert!((found / millions - 1.0).abs() < 0.3, "{province} has {found} million");
    }
}

#[test]
fn neighbours_join_and_each_keeps_its_own_people() {
    let domain = json!({"shape": "country", "names": ["Belgium", "nld", "LU"], "nodes": 3000});
    let first = json!([{"t": 0, "introduce": {"at": "Antwerp", "count": 1000, "to": "I"}}]);
    let mut run = start(&outbreak(domain, first)).unwrap();
    for (name, code) in [("Belgium", "BE"), ("Netherlands", "NL"), ("Luxembourg", "LU")] {
        assert!((people_in(&run, name) / file(code)["population"].as_f64().unwrap() - 1.0).abs() < 1e-9);
    }
    run.advance_to(2.0).unwrap();
    assert!(run.district_totals()[1][1] > 10.0, "the outbreak crosses into the Netherlands");
}

#[test]
fn a_town_is_found_by_any_spelling() {
    for (country, spellings, degrees) in [
        ("Germany", &["Munich", "München", "MUNCHEN", "muenchen"][..], [11.58, 48.14]),
        ("Germany", &["Köln", "Cologne"], [6.95, 50.93]),
        ("Greece", &["Athens", "Αθήνα"], [23.73, 37.98]),
        ("Japan", &["Osaka", "大阪市"], [135.5, 34.69]),
        ("USA", &["Portland"], [-122.68, 45.52]),
        ("USA", &["Portland, Maine", "portland,maine"], [-70.26, 43.66]),
    ] {
        for at in spellings {
            let first = json!([{"t": 0, "introduce": {"at": at, "count": 1, "to": "I"}}]);
            let run = start(&outbreak(json!({"shape": "country", "names": country, "nodes": 1000}), first))
                .unwrap();
            let off = apart(densest(&run, 1), run.projection().unwrap().to_km(degrees));
            assert!(off < 2.0 * spacing(&run), "{at} is {off} km off");
        }
    }
}

#[test]
fn a_search_offers_the_likeliest_towns_and_names_each_uniquely() {
    let run = on(json!("US"), 500).unwrap();
    let towns = run.towns().unwrap();
    let names = |query| {
        towns.search(query, 3).iter().map(|town| towns.unique_name(town).unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(names("portland")[..2], ["Portland", "Portland, Maine"]);
    assert_eq!(names("los a")[0], "Los Angeles");
    assert_eq!(names("Chicgao"), ["Chicago"]);
    assert_eq!(names("")[0], "New York City");
    assert!(names("qqqqqq").is_empty());
}

#[test]
fn a_scenarios_own_population_wins() {
    let mut scenario = outbreak(json!({"shape": "country", "names": ["Kenya"], "nodes": 500}), json!([]));
    scenario["parameters"] = json!({"population": 2});
    let run = start(&scenario).unwrap();
    assert!((run.totals()[0] / run.outline_area().unwrap() - 2.0).abs() < 0.02);
    assert!(run.scenario().to_json().len() < 1500);
}

#[test]
fn mistakes_are_named() {
    let kenya = json!({"shape": "country", "names": ["Kenya"], "nodes": 300});
    let named = |names: Value| json!({"shape": "country", "names": names});
    for (domain, at, expected) in [
        (named(json!(["Kenia"])), "", "domain.names[0]: unknown country `Kenia`; did you mean `Kenya`?"),
        (
            named(json!(["KE", "Atlantis"])),
            "",
            "domain.names[1]: unknown country `Atlantis`; use an inhabited",
        ),
        (named(json!(["UK", "Britain"])), "", "domain.names[1]: United Kingdom is already in the list"),
        (named(json!([])), "", "domain: a country needs `names`"),
        (
            json!({"shape": "disc", "radius": 1, "names": ["KE"]}),
            "",
            "domain.names: it goes only with `country`",
        ),
        (kenya.clone(), "Nairbi", "unknown town `Nairbi`; did you mean `Nairobi`?"),
        (kenya.clone(), "Mombasa, Nyanza", "`Mombasa, Coast`"),
        (kenya.clone(), "Xqzzyx", "name a larger town nearby"),
        (kenya, "?", "unknown town `?`"),
        (
            json!({"shape": "disc", "radius": 1, "nodes": 100}),
            "Nairobi",
            "only the shape `country` has towns",
        ),
    ] {
        let mut scenario =
            outbreak(domain, json!([{"t": 0, "introduce": {"at": at, "count": 1, "to": "I"}}]));
        scenario["compartments"][0]["initial"] = json!(1);
        let said = start(&scenario).err().unwrap().to_string();
        assert!(said.contains(expected), "{said}");
    }
}
