//! Outlines in every format, and their repairs.

use crate::writers::{dbf, shp, zip};
use crate::{assert_near, collection, mercator, quadrangle, refuses, region, ring, run, says};
use epifield_scenario::Run;
use serde_json::{Value, json};

const WEST: [f64; 4] = [10.0, 59.0, 11.0, 60.0];
const EAST: [f64; 4] = [11.0, 59.0, 13.0, 60.0];
const LAKE: [f64; 4] = [11.5, 59.25, 12.5, 59.75];

fn map(files: &[(&str, &[u8])], mut keys: Value) -> Result<(Run, String), String> {
    (keys["shape"], keys["nodes"], keys["map"]) = (json!("region"), json!(600), json!(files[0].0));
    run(json!({"domain": keys}), files)
}

fn inline(geojson: Value) -> (Run, String) {
    run(json!({"domain": {"shape": "region", "nodes": 600, "geojson": geojson}}), &[]).unwrap()
}

fn names(run: &Run) -> Vec<String> {
    run.districts().into_iter().map(|district| district.name).collect()
}

fn reversed(edges: [f64; 4]) -> Vec<[f64; 2]> {
    ring(edges).into_iter().rev().collect()
}

#[test]
fn every_format_gives_the_same_two_districts() {
    let shapes = shp(&[vec![ring(WEST)], vec![ring([0.0, 0.0, 1.0, 1.0])], vec![reversed(LAKE), ring(EAST)]]);
    let table = dbf(&[(b"V\xe4st", 1.0), (b"*Gone", 2.0), (b"East & co", 3.0)]);
    let coordinates = |edges| {
        let text: String = ring(edges).iter().map(|[x, y]| format!("{x}, {y},0\n")).collect();
        format!("<LinearRing><coordinates>{text}</coordinates></LinearRing>")
    };
    let kml = format!(
        r#"<?xml version="1.0"?><kml><Document><Folder><name>Both</name>
        <Placemark><name>Väst</name><Polygon><outerBoundaryIs>{}</outerBoundaryIs></Polygon></Placemark>
        <Placemark><name>&lt;at&gt;</name><ExtendedData><Data name="NAME"><value>East &amp; co</value></Data></ExtendedData>
        <MultiGeometry><Polygon><outerBoundaryIs>{}</outerBoundaryIs><innerBoundaryIs>{}</innerBoundaryIs></Polygon></MultiGeometry></Placemark>
        <Placemark><Point><coordinates>0,0</coordinates></Point></Placemark></Folder></Document></kml>"#,
        coordinates(WEST),
        coordinates(EAST),
        coordinates(LAKE)
    );
    let topology = json!({
        "type": "Topology",
        "transform": {"scale": [0.5, 0.25], "translate": [10, 59]},
        "arcs": [[[2, 0], [0, 4]], [[2, 4], [-2, 0], [0, -4], [2, 0]], [[2, 0], [4, 0], [0, 4], [-4, 0]], [[3, 1], [0, 2], [2, 0], [0, -2], [-2, 0]]],
        "objects": {"both": {"type": "GeometryCollection", "geometries": [
            {"type": "Polygon", "arcs": [[0, 1]], "id": "Väst"},
            {"type": "MultiPolygon", "arcs": [[[2, -1], [3]]], "properties": {"name": "East & co"}},
        ]}, "other": {"type": "Polygon", "arcs": [[3]]}},
    })
    .to_string();
    let zipped = zip(&[
        ("__MACOSX/._both.shp", b"junk"),
        ("a/both.shp", &shapes),
        ("a/both.DBF", &table),
        ("a/other.shp", &shapes),
    ]);
    let kmz = zip(&[("doc.kml", kml.as_bytes())]);
    for files in [
        &[("m.SHP", &shapes[..]), ("m.DBF", &table)][..],
        &[("m.zip", &zipped)],
        &[("m.kml", kml.as_bytes())],
        &[("m.kmz", &kmz)],
        &[("m.json", topology.as_bytes())],
    ] {
        let (run, said) = map(files, json!({"layer": "both"})).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(names(&run), ["Väst", "East & co"], "{}", files[0].0);
        assert_near(run.totals()[0], quadrangle(WEST) + quadrangle(EAST) - quadrangle(LAKE), 0.005);
        says(&said, "Pieces of land: 1.");
        let (run, _) = map(files, json!({"layer": "both", "where": {"name": "east*"}})).unwrap();
        assert_near(run.totals()[0], quadrangle(EAST) - quadrangle(LAKE), 0.005);
    }
    refuses(map(&[("m.zip", &zipped)], json!({})), "it holds `both`, `other`; choose one with `layer`");
    refuses(map(&[("m.json", topology.as_bytes())], json!({"layer": "othr"})), "did you mean `other`?");
    refuses(
        map(&[("m.kml", kml.as_bytes())], json!({"where": {"nmae": "x"}})),
        "no feature has the property `nmae`",
    );
    refuses(
        map(&[("m.shp", &shapes), ("m.dbf", &dbf(&[(b"One", 1.0)]))], json!({})),
        "different number of records",
    );
    says(&map(&[("m.shp", &shapes)], json!({})).unwrap().1, "without its .dbf");
}

#[test]
fn a_shapefile_keeps_its_digits_and_its_alphabet() {
    let files = [
        ("m.shp", &shp(&[vec![ring(WEST)]])[..]),
        ("m.dbf", &dbf(&[(b"\xce\xec\xf1\xea", 123_456_789.0)])),
        ("m.cpg", b"1251"),
    ];
    let domain = json!({"shape": "region", "nodes": 100, "map": "m.shp", "name": "NAME"});
    let (run, _) =
        run(json!({"domain": domain, "data": {"f": {"property": "POP", "total": true}}}), &files).unwrap();
    assert_eq!(names(&run), ["Омск"]);
    assert_near(run.totals()[0], 123_456_789.0, 1e-12);
}

#[test]
fn a_declared_projection_is_honoured() {
    const UTM: &str = r#"PROJCS["UTM 33N, in feet",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",0.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",15.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Foot",0.3048]]"#;
    let declared = |edges, code: u32| {
        let mut geojson = collection(&[(json!({}), edges)]);
        geojson["crs"] =
            json!({"type": "name", "properties": {"name": format!("urn:ogc:def:crs:EPSG::{code}")}});
        geojson
    };
    let file =
        |geojson: Value, keys: Value| map(&[("m.json", geojson.to_string().as_bytes())], keys).unwrap();
    for (run, _) in [
        inline(declared(mercator(WEST), 3857)),
        file(declared(mercator(WEST), 3857), json!({})),
        file(declared(WEST, 3857), json!({})),
    ] {
        assert_near(run.totals()[0], quadrangle(WEST), 0.002);
    }
    says(&file(declared(WEST, 32633), json!({})).1, "but holds degrees");
    says(&file(declared(mercator(WEST), 3857), json!({"planar": true})).1, "up to 2 times the true ones");

    // A square of 100 km about the central meridian, where the meridian's arc to 45 degrees is 4,984,944 m.
    let square = [-5e4, 0.9996 * 4_984_944.0 - 5e4, 5e4, 0.9996 * 4_984_944.0 + 5e4];
    let in_feet = shp(&[vec![ring(square.map(|metres| metres / 0.3048))]]);
    let in_metres = declared([4.5e5, square[1], 5.5e5, square[3]], 32633);
    for (run, _) in [
        map(&[("m.shp", &in_feet), ("m.prj", UTM.as_bytes())], json!({})).unwrap(),
        file(in_metres, json!({})),
    ] {
        assert_eq!(run.projection().unwrap().centre, [15.0, 45.0]);
        assert_near(run.totals()[0], 1e4, 0.003);
    }
    refuses(map(&[("m.shp", &in_feet)], json!({})), "give the map its projection in a .prj file");
    refuses(
        map(&[("m.shp", &in_feet), ("m.prj", UTM.replace("Transverse", "Odd").as_bytes())], json!({})),
        "`UTM 33N, in feet`, is not one",
    );
}

#[test]
fn a_hairline_gap_is_closed_and_a_strait_is_not() {
    for (gap, closed) in [(1e-6, true), (5e-4, true), (0.1, false)] {
        let geojson =
            collection(&[(json!({}), [10.0, 0.0, 10.5, 1.0]), (json!({}), [10.5 + gap, 0.1, 11.0, 1.2])]);
        let domain = json!({"shape": "region", "nodes": 600, "geojson": geojson});
        let compartments = json!([{"name": "u", "initial": "lon < 10.4", "diffusion": 3e4}]);
        let (mut run, said) = run(json!({"domain": domain, "compartments": compartments}), &[]).unwrap();
        run.advance_to(1.0).unwrap();
        let least = run.fields()[0].iter().fold(1.0, |least, &u| u.min(least));
        assert_eq!(least > 0.3, closed, "{gap}: {least}");
        says(
            &said,
            if closed { "Hairline gaps between the polygons were closed" } else { "2 separate pieces" },
        );
    }
}

#[test]
fn the_rings_of_a_polygon_are_sorted_by_what_contains_what() {
    let (far, islet) = ([14.0, 59.0, 15.0, 60.0], [11.8, 59.4, 12.2, 59.6]);
    let (run, _) = inline(json!({"type": "Polygon", "coordinates": ([far, LAKE, EAST, islet].map(ring))}));
    assert_near(
        run.totals()[0],
        quadrangle(far) + quadrangle(EAST) - quadrangle(LAKE) + quadrangle(islet),
        0.005,
    );
}

#[test]
fn a_large_map_says_what_it_distorts() {
    let said = |edges| run(json!({"domain": region(edges)}), &[]).unwrap().1;
    // The corners are 62 degrees from the middle, where distances are stretched by 1 / cos(31 degrees).
    says(&said([-60.0, -20.0, 60.0, 20.0]), "off by up to 17%");
    says(&said([-100.0, 0.0, 100.0, 40.0]), "taken the short way, across the date line");
    assert_eq!(said([-40.0, -20.0, 40.0, 20.0]), "");
}

#[test]
fn a_creek_within_a_district_is_no_gap() {
    let mut geojson = collection(&[(json!({}), WEST), (json!({}), EAST)]);
    let creek = [
        [10.0, 59.0],
        [11.0, 59.0],
        [11.0, 60.0],
        [10.5005, 60.0],
        [10.5005, 59.8],
        [10.5, 59.8],
        [10.5, 60.0],
        [10.0, 60.0],
    ];
    geojson["features"][0]["geometry"]["coordinates"] = json!([creek]);
    assert!(!inline(geojson).1.contains("gaps"));
}
