//! Files that claim or unpack to far more than their size, and damaged ones.

use crate::writers::{dbf, geotiff, shp, xlsx, zip};
use crate::{load, refuses, region, ring};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::{Value, json};

fn as_map() -> Value {
    json!({"domain": {"shape": "region", "map": "f.shp"}})
}

fn as_raster() -> Value {
    json!({"domain": region([0.0, 0.0, 1.0, 1.0]), "data": {"f": {"raster": "f.shp"}}})
}

fn as_series() -> Value {
    json!({"observed": [{"counts": "f.shp"}]})
}

#[test]
fn a_small_file_that_claims_too_much_is_refused() {
    let mut swollen = zip(&[("a.shp", b"small")]);
    let directory = swollen.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    swollen[directory + 24..][..4].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    let mut points = shp(&[vec![ring([0.0, 0.0, 1.0, 1.0])]]);
    points[148..152].copy_from_slice(&i32::MAX.to_le_bytes());
    let arcs = json!({"type": "Topology", "arcs": [vec![[1, 2]; 1000]], "objects": {"a": {"type": "Polygon", "arcs": [vec![0; 1000]]}}});
    let far_cells: String =
        (1..20_000).map(|row| format!(r#"<row r="{row}"><c r="XFD{row}"><v>1</v></c></row>"#)).collect();
    for (keys, bytes, expected) in [
        (as_map(), swollen, "it unpacks to too much; the limit is 256 MB"),
        (as_map(), points, "cut short or damaged"),
        (as_map(), arcs.to_string().into(), "too many vertices; the limit is 500000"),
        (as_map(), format!("<kml>{}", "<a>".repeat(100_000)).into(), "it holds no map"),
        (
            as_raster(),
            "ncols 1e6 nrows 1e6 xllcorner 0 yllcorner 0 cellsize 1e-6 1".into(),
            "the limit is 500000000",
        ),
        (as_series(), xlsx(&[("Wide", &far_cells)]), "it unpacks to too much"),
    ] {
        refuses(load(keys, &[("f.shp", &bytes)]), expected);
    }
}

#[test]
fn a_filter_lifts_the_limit_on_rows_and_only_its_rows_are_carried() {
    let text = format!("day,area,n\n0,b,7\n{}", "0,a,1\n".repeat(2_000_000));
    refuses(load(as_series(), &[("f.shp", text.as_bytes())]), "keep fewer with `where`");
    let keys = json!({"observed": [{"counts": "f", "where": {"area": "b"}}]});
    let loaded = load(keys, &[("f", text.as_bytes())]).unwrap();
    assert_eq!(json!(loaded.scenario.document.observed[0].counts), json!([[0.0, 7.0]]));
}

#[test]
fn a_damaged_file_is_read_or_refused() {
    let files = [
        (as_map(), shp(&[vec![ring([0.0, 0.0, 1.0, 1.0])]])),
        (as_raster(), geotiff(&[1.0; 16], 4, [0.0, 0.0, 1.0, 1.0], None)),
        (as_raster(), "ncols 2 nrows 1 xllcorner 0 yllcorner 0 cellsize 0.5 1 2".into()),
        (
            as_series(),
            "year,week,date,n\n2020,53,\"Tue, 29 Dec 20 10:30 pm\",<5\n2021,1,2021-W01-2,\"1,200\"".into(),
        ),
    ];
    let config =
        Config { cases: 1500, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() };
    let changes = prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..4);
    let read = std::cell::Cell::new(0);
    let outcome = TestRunner::new(config).run(&(0..files.len(), changes), |(k, changes)| {
        let (mut bytes, mut table) = (files[k].1.clone(), dbf(&[(b"A", 1.0)]));
        for (n, (at, byte)) in changes.into_iter().enumerate() {
            *at.get_mut(if n == 2 { &mut table } else { &mut bytes }) = byte;
        }
        read.set(
            read.get()
                + usize::from(load(files[k].0.clone(), &[("f.shp", &bytes), ("f.dbf", &table)]).is_ok()),
        );
        Ok(())
    });
    outcome.unwrap();
    assert!((100..1400).contains(&read.get()), "{}", read.get());
}
