//! Tables of places, and tables that are joined to a map.

use crate::{assert_near, collection, quadrangle, refuses, region, run, says};
use epifield_scenario::Scenario;
use serde_json::{Value, json};

/// The total of places in the square from 10 to 11 east and 0 to 1 north.
fn places(text: &str, mut keys: Value) -> Result<(f64, String), String> {
    keys["places"] = json!("t.csv");
    let (run, said) = run(
        json!({"domain": region([10.0, 0.0, 11.0, 1.0]), "data": {"f": keys}}),
        &[("t.csv", text.as_bytes())],
    )?;
    Ok((run.totals()[0].round(), said))
}

#[test]
fn a_place_counts_within_two_kilometres_of_the_true_outline() {
    let (total, said) =
        places("lon,lat,count\n10.5,0.5,1000\n11.015,0.5,30\n11.021,0.5,900000", json!({})).unwrap();
    assert_eq!(total, 1030.0);
    says(&said, "outside the domain: 1 of 3 places, with a count of 900000. The largest is at 11.021, 0.5.");
    says(&said, "just beyond the outline: 1 of 3 places, with a count of 30.");
}

#[test]
fn the_right_columns_and_rows_are_taken() {
    for (text, keys, total) in [
        ("name,Latitude,Longitud,population,X,Y\nA,0.5,10.5,1000,667000,55000", json!({}), 1000.0),
        (
            "name,lat,lon,population\n#name,#lat,#lon,#pop\nA,0.5,10.5,1000\n#2 Camp,0.2,10.2,300\n# remark",
            json!({}),
            1300.0,
        ),
        (
            "town,latitude_deg,longitude_deg,pop_2020,pop_density\nA,0.5,10.5,7,2\nB,,,5,1\nTotal,0.5,10.5,12,3",
            json!({}),
            7.0,
        ),
        (
            "E  N  kind\n10.5 0.5 \"a b\"\n10.5 0.5 \"a b\"\n10.6 0.5 c",
            json!({"lon": "E", "lat": "N", "count": 1, "where": {"kind": "a*"}}),
            2.0,
        ),
    ] {
        assert_eq!(places(text, keys).map(|(total, _)| total), Ok(total), "{text}");
    }
}

#[test]
fn a_doubtful_count_is_asked_about() {
    let years = "town,year,lat,lon,population\nA,2001,0.5,10.5,1000\nA,2011,0.5,10.5,1100";
    refuses(places(years, json!({})), r#"keep one with `where`, such as {"year": "2011"}"#);
    assert_eq!(places(years, json!({"where": {"year": 2011}})).unwrap().0, 1100.0);
    refuses(places("zip_code,lat,lon\n90210,0.3,10.3", json!({})), "`zip_code` look like codes");
    refuses(
        places("lat,lon,Population (2001),Population (2021)\n0.5,10.5,1,9", json!({})),
        "choose one with `column`",
    );
    says(
        &places("age,lat,lon,population\nold,0.5,10.5,1\nyoung,0.5,10.5,2", json!({})).unwrap().1,
        "They differ in `age`",
    );
}

fn joined(text: &str, mut keys: Value) -> Result<(Vec<f64>, String), String> {
    let geojson = collection(&[
        (json!({"name": "Saint-Étienne", "code": "01"}), [0.0, 0.0, 1.0, 1.0]),
        (json!({"name": "Isles", "code": 2}), [2.0, 0.0, 3.0, 1.0]),
        (json!({"name": "Isles", "code": 2}), [4.0, 0.0, 5.0, 1.0]),
        (json!({"name": "Moor", "code": "03"}), [6.0, 0.0, 7.0, 1.0]),
    ]);
    keys["table"] = json!("t.csv");
    let domain = json!({"shape": "region", "nodes": 600, "geojson": geojson});
    let (run, said) = run(json!({"domain": domain, "data": {"f": keys}}), &[("t.csv", text.as_bytes())])?;
    Ok((run.district_totals().concat(), said))
}

#[test]
fn a_table_is_joined_by_code_or_by_name() {
    let text = "id,area,people\n1,SAINT ETIENNE,100\n002,isles,40\n1,SAINT ETIENNE,11\n9,Atlantis,5";
    for keys in [
        json!({"key": "id", "match": "code", "total": true}),
        json!({"key": "area", "total": true}),
        json!({"total": true}),
    ] {
        let (totals, said) = joined(text, keys).unwrap();
        assert_near(totals[0], 111.0, 1e-12);
        assert_near(totals[1] + totals[2], 40.0, 1e-12);
        assert_eq!(totals[3], 0.0);
        says(&said, "match no district: 1, with a sum of 5");
        says(&said, "as no row matches them: 1. They are Moor");
    }
    refuses(joined(text, json!({"key": "id"})), "keep one with `where`, or set `total`");
    refuses(joined(text, json!({"key": "id", "match": "name", "total": true})), "no row matches a district");
    refuses(joined(text, json!({"key": "id", "match": "kode", "total": true})), "did you mean `code`?");
    assert_near(
        joined("code,rate\n3,0.5", json!({})).unwrap().0[3],
        0.5 * quadrangle([6.0, 0.0, 7.0, 1.0]),
        0.01,
    );
}

#[test]
fn observed_counts_may_name_a_district() {
    let domain = json!({"shape": "region", "nodes": 100, "geojson": collection(&[(json!({"name": "Moor"}), [0.0, 0.0, 1.0, 1.0])])});
    let with = |name: &str| {
        run(json!({"domain": domain, "observed": [{"counts": [[0, 1]], "district": name}]}), &[])
    };
    assert!(with("moor").is_ok());
    refuses(with("Mooor"), "observed[0].district: unknown district `Mooor`; did you mean `Moor`?");
}

#[test]
fn a_scenario_may_be_saved_as_windows_1252() {
    let text = Scenario::preset("sirs").unwrap().to_json().replace(|c: char| !c.is_ascii(), "");
    let (before, after) = text.split_once("\"title\": \"").unwrap();
    let bytes = [before.as_bytes(), b"\"title\": \"\xc9t\xe9 \x80", after.as_bytes()].concat();
    assert!(Scenario::parse(bytes).unwrap().document.title.starts_with("Été €"));
}
