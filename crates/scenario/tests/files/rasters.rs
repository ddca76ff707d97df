//! GeoTIFF, ASCII grids and 16-bit images.

use crate::writers::{geotiff, png, zip};
use crate::{assert_near, load, mercator, quadrangle, refuses, region, run, says};
use serde_json::{Value, json};

fn total(domain: Value, bytes: &[u8], are_counts: bool) -> Result<(f64, String), String> {
    let keys = json!({"domain": domain, "data": {"f": {"raster": "r", "total": are_counts}}});
    run(keys, &[("r", bytes)]).map(|(run, said)| (run.totals()[0], said))
}

#[test]
fn a_node_gets_the_mean_over_its_own_area() {
    let text = b"NCOLS 4\nNROWS 2\nXLLCENTER 0.125\nYLLCENTER 0.25\nDX 0.25\nDY 0.5\nNODATA_value -1\n1 2 3 4\n-1 20 30 40\n";
    let domain = json!({"shape": "rectangle", "x": [0, 1], "y": [0, 1], "nodes": [3, 2]});
    for bytes in [
        text.to_vec(),
        zip(&[("r.asc", text)]),
        geotiff(&[1.0, 2.0, 3.0, 4.0, -1.0, 20.0, 30.0, 40.0], 4, [0.0, 0.0, 1.0, 1.0], None),
    ] {
        let (run, _) =
            run(json!({"domain": domain, "data": {"f": {"raster": "r"}}}), &[("r", &bytes)]).unwrap();
        assert_eq!(run.fields()[0], [0.0, 25.0, 40.0, 1.0, 2.5, 4.0]);
        assert_near(total(domain.clone(), &bytes, true).unwrap().0, 100.0, 1e-12);
    }
    refuses(total(domain.clone(), &text[..text.len() - 4], false), "it has 7 cells, not 4 by 2");
    refuses(
        total(domain, &geotiff(&[-9999.0], 1, [0.0, 0.0, 1.0, 1.0], None), true),
        "if that marks no data",
    );
}

#[test]
fn counts_keep_their_sum_over_the_land_even_across_the_date_line() {
    // A cell of the world holds the number of its column.
    let world = geotiff(
        &(0..360 * 180).map(|cell| (cell % 360) as f32).collect::<Vec<_>>(),
        360,
        [-180.0, -90.0, 180.0, 90.0],
        None,
    );
    for (edges, sum) in [
        ([10.0, 0.0, 12.5, 2.0], 2.0 * (190.0 + 191.0 + 96.0)),
        ([178.0, -17.0, -178.0, -16.0], 358.0 + 359.0 + 1.0),
    ] {
        assert_near(total(region(edges), &world, true).unwrap().0, sum, 1e-6);
    }
    let keys = json!({"domain": region([10.0, 0.0, 12.5, 2.0]), "data": {"f": {"raster": "r"}}});
    assert!(
        load(keys, &[("r", &world)]).unwrap().scenario.to_json().len() < 2000,
        "only the cells round the land are carried"
    );
}

#[test]
fn a_projected_raster_keeps_its_counts_and_its_densities() {
    let (inner, land) = ([10.0, 59.0, 11.0, 60.0], [9.5, 58.5, 11.5, 60.5]);
    let bytes = geotiff(&[3.0; 400], 20, mercator(inner), Some(3857));
    assert_near(total(region(land), &bytes, true).unwrap().0, 1200.0, 1e-4);
    assert_near(total(region(land), &bytes, false).unwrap().0, 3.0 * quadrangle(inner), 2e-3);
    refuses(total(region(land), &geotiff(&[3.0], 1, mercator(inner), None), true), "declares no projection");
    refuses(total(region([50.0, 0.0, 51.0, 1.0]), &bytes, true), "it doesn't reach the domain");
    says(
        &total(region(land), &geotiff(&[3.0], 1, inner, None), false).unwrap().1,
        "beyond the raster, and gets 0",
    );
}

#[test]
fn a_fine_raster_is_merged_and_keeps_its_sum() {
    let bytes = geotiff(&vec![2.0; 1501 * 1501], 1501, [0.25, 0.25, 0.75, 0.75], None);
    let (sum, said) = total(json!({"shape": "disc", "radius": 2, "nodes": 200}), &bytes, true).unwrap();
    assert_near(sum, 2.0 * 1501.0 * 1501.0, 1e-9);
    says(&said, "merged in squares of 2 by 2");
}

#[test]
fn a_png_keeps_its_sixteen_bits() {
    let (run, _) =
        run(json!({"data": {"f": {"image": "i.png", "range": [0, 65535]}}}), &[("i.png", &png(250))])
            .unwrap();
    assert_near(run.totals()[0], 250.0, 1e-12);
}
