//! Fields and observed counts from files.

mod common;

use common::start;
use epifield_scenario::Scenario;
use epifield_scenario::format::Either;
use serde_json::{Value, json};

const TOWNS: [[f64; 3]; 2] = [[1.25, 2.5, 12_500.0], [-0.125, 3.0, 800.0]];

/// The preset with `keys` laid over it, once it has read `bytes` as the file `t.csv`.
fn inlined(keys: Value, bytes: &[u8]) -> Result<Scenario, String> {
    let mut written = json!(Scenario::preset("signorini-sir").unwrap().document);
    keys.as_object().unwrap().iter().for_each(|(key, value)| written[key] = value.clone());
    let mut scenario = Scenario::parse(written.to_string()).unwrap();
    scenario.inline("t.csv", bytes).map_err(|error| error.to_string())?;
    Ok(scenario)
}

fn places(bytes: impl AsRef<[u8]>) -> Result<Vec<[f64; 3]>, String> {
    match &inlined(json!({"data": {"f": {"places": "t.csv"}}}), bytes.as_ref())?.document.data.0[0].1.places {
        Some(Either::Full(places)) => Ok(places.to_vec()),
        other => panic!("{other:?}"),
    }
}

/// Each series' counts, label and compartment.
fn observed(text: &str) -> Result<Value, String> {
    let all = inlined(json!({"observed": [{"counts": "t.csv"}]}), text.as_bytes())?.document.observed;
    Ok(all
        .iter()
        .map(|series| json!({"counts": series.counts, "label": series.label, "of": series.of}))
        .collect())
}

/// Two districts side by side, and a speck of a third inside the second, with `data` as the initial state.
fn districts(data: Value) -> Value {
    let district = |name: &str, people: Value, [w, s, e, n]: [f64; 4]| {
        let geometry = json!({"type": "Polygon", "coordinates": [[[w, s], [e, s], [e, n], [w, n]]]});
        json!({"type": "Feature", "properties": {"NAME": name, "people": people}, "geometry": geometry})
    };
    let features = [
        district("West", json!(1000), [-2.0, 0.0, 0.0, 4.0]),
        district("East", json!("3000"), [0.0, 0.0, 2.0, 4.0]),
        district("Speck", json!(50), [1.0, 1.0, 1.001, 1.001]),
    ];
    json!({
        "version": 1,
        "domain": {"shape": "region", "nodes": 2000, "geojson": {"type": "FeatureCollection", "features": features}},
        "data": {"field": data},
        "compartments": [{"name": "u", "initial": "field"}, {"name": "longitude", "initial": "lon"}],
        "time": {"end": 1},
    })
}

#[test]
fn spreadsheets_give_the_same_places() {
    let clean = "town,lon,lat,count\nÅ,1.25,2.5,12500\nB,-0.125,3,800\n";
    let utf16 = |unit: fn(u16) -> [u8; 2]| format!("\u{feff}{clean}").encode_utf16().flat_map(unit).collect();
    let files: [Vec<u8>; 9] = [
        clean.into(),
        format!("\u{feff}{}", clean.replace('\n', "\r\n")).into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        b"Town;Longitude (\xb0);LATITUDE;Population\n\xc5;1,25;2,5;12\xa0500\nB;\x960,125;3;800".into(),
        "sep=;\nlat;lon;count\n2,5;1,25;12.500\n3;-0,125;800\n".into(),
        "Towns, by size\n,,\n\nlng,lat,residents\n1.25,2.5,\"12,500\"\n,,\n\n−0.125, 3 ,800,\n\n".into(),
        "id\tx\ty\tsize\r1\t1.25\t2.5\t12'500\r2\t-0.125\t3\t8E+02\r".into(),
        "\"lon\",\"lat\",\"count\"\n\"1,25\",\"2,5\",\"12500,0\"\n\"-0,125\",3,800\n".into(),
    ];
    for file in files {
        assert_eq!(places(&file), Ok(TOWNS.into()), "{}", String::from_utf8_lossy(&file));
    }
}

#[test]
fn an_ambiguous_or_broken_table_names_its_cause() {
    for (text, expected) in [
        ("lon;lat;count\n1;2;1.234\n", "line 2, column `count`: `1.234` could be 1.234 or 1234"),
        ("lon,lat,men,women\n1,2,3,4\n", "the counts could be in `men` or `women`"),
        ("lon,lat,count\n1,5,2,5,100\n", "line 2: this row has more cells than the header"),
        ("lon,lat,count\n\n\n1,2,many\n", "line 4, column `count`: `many` is not a number"),
        ("lon,lat,count\n1,2,-3\n", "can't be negative"),
        ("lon,lat,count\n1,2,inf\n", "`inf` is not a number"),
        ("lon,lat,count\n1,,3\n", "column `lat`: it has no number"),
        ("1,2,3\n", "no row names the columns"),
        ("PK\x03\x04", "this zip can't be read"),
    ] {
        assert!(places(text).unwrap_err().contains(expected), "{:?}", places(text));
    }
    assert!(
        observed("date,cases\n01/02/2024,1\n01/03/2024,2\n")
            .unwrap_err()
            .contains("the day or the month first")
    );
    assert!(
        observed("date,cases\n2023-02-28,1\n2023-02-29,2\n").unwrap_err().contains("line 3, column `date`")
    );
}

#[test]
fn observed_counts_by_day_or_by_date() {
    for text in [
        "day,Infected\n0,5\n1,\n2,7\n14,1200\n",
        "Date;Infected\n2024-03-13T00:00;1 200\n2024-02-28;5\n2024-03-01;7\n",
        "date,Infected\n28/02/2024,5\n01/03/2024,7\n13/03/2024,\"1,200\"\n",
        "date,Infected\n2/28/24,5\n3/1/24,7\n3/13/24,1200\n",
        "date,Infected\n28 Feb 2024,5\n\"March 1, 2024\",7\n13-Mar-24,1200\n",
        "date,Infected\n45350,5\n45352,7\n45364,1200\n",
    ] {
        let expected =
            json!([{"counts": [[0.0, 5.0], [2.0, 7.0], [14.0, 1200.0]], "label": "Infected", "of": "I"}]);
        assert_eq!(observed(text), Ok(expected), "{text}");
    }
    assert_eq!(
        observed("week,a,b\n2,1,3\n").unwrap()[1],
        json!({"counts": [[14.0, 3.0]], "label": "b", "of": null})
    );
}

#[test]
fn places_keep_their_total_and_those_outside_are_reported() {
    let run =
        start(&districts(json!({"places": [TOWNS[0], [-1, 3, 800], [-2, 0, 7], [30, 30, 99]]}))).unwrap();
    let totals = run.district_totals();
    assert!((totals[0][0] - 807.0).abs() < 1e-9 && (run.totals()[0] - 13_307.0).abs() < 1e-9, "{totals:?}");
    assert_eq!(
        run.notices(),
        [
            "Left out of `field`, as outside the domain: 1 of 4 places, with a count of 99. The largest is at 30, 30."
        ]
    );
    let swapped = start(&districts(json!({"places": [[50, 1, 1]]}))).err().unwrap();
    assert!(swapped.to_string().starts_with("data.field.places: none of the places is in the domain"));
}

#[test]
fn a_property_is_a_density_or_a_total() {
    let run = start(&districts(json!({"property": "people", "total": true}))).unwrap();
    assert_eq!(
        run.districts().iter().map(|district| district.name.as_str()).collect::<Vec<_>>(),
        ["West", "East", "Speck"]
    );
    let totals = run.district_totals();
    assert!((run.totals()[0] - 4050.0).abs() < 1e-9 && (totals[0][0] - 1000.0).abs() < 1e-9, "{totals:?}");
    assert!((totals.iter().map(|district| district[0]).sum::<f64>() - 4050.0).abs() < 1e-9);

    let fields = start(&districts(json!({"property": "people"}))).unwrap().fields();
    assert!(fields[0].iter().zip(&fields[1]).all(|(&u, &lon)| lon > -0.1 || u == 1000.0));
    let misspelt = start(&districts(json!({"property": "peple"}))).err().unwrap();
    assert!(misspelt.to_string().contains("West has no property `peple`; did you mean `people`?"));
}

#[test]
fn an_image_lies_over_its_bounds() {
    let mut data = json!({"image": {"width": 2, "height": 1, "grey": "AP8="}});
    (data["range"], data["bounds"]) = (json!([-4, 4]), json!([-8, 0, 8, 4]));
    let fields = start(&districts(data)).unwrap().fields();
    assert!(fields[0].iter().zip(&fields[1]).all(|(u, lon)| (u - lon).abs() < 1e-9));
}
