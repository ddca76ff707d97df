//! Long steps, the periodic orbit (Theorem 2.3) and the bound on the population (Theorem 6.1).

use crate::check::Check;
use crate::harness::{case, distance, finish, largest, lowest_density, peak, preset, watch, with};
use serde_json::json;

pub fn checks() -> Vec<Check> {
    let mut checks = vec![];
    let barenblatt = with(&case("porous-barenblatt"), json!({"domain": {"nodes": [41, 41]}}));
    for (scheme, step, error) in [
        ("split-euler", 0.1, 0.005),
        ("split-euler", 3.0, 0.03),
        ("implicit-euler", 3.0, 0.03),
        ("auto", 3.0, 0.005),
    ] {
        let scenario = with(&barenblatt, json!({"time": {"step": step}, "method": {"scheme": scheme}}));
        let (run, totals) = (finish(&scenario), watch(&scenario, 1, |run| run.totals()[0]));
        assert!(lowest_density(&run) >= 0.0 && (totals[1] / totals[0] - 1.0).abs() < 1e-13);
        assert!(peak(&run, "u*(x^2 + y^2 > 25)") == 0.0 && run.simulation().statistics().unconverged == 0);
        let measured = peak(&run, "abs(u - 0.5*max(0.25 - (x^2 + y^2)/32, 0))");
        checks.push(Check::at_most(
            format!("Barenblatt, `{scheme}` with step {step}: error; the corners stay empty"),
            measured,
            error,
        ));
    }
    let heat = |exponent| {
        finish(&with(&barenblatt, json!({"compartments": {"0": {"exponent": exponent}}}))).fields().concat()
    };
    checks.push(Check::at_most(
        "Exponent 1.0001 against ordinary diffusion",
        distance(&heat(1.0001), &heat(1.0)),
        1e-4,
    ));

    let seasonal = with(&preset("porous-seasonal"), json!({"domain": {"nodes": [41]}, "time": {"end": 40}}));
    let from = |size: f64| {
        watch(&with(&seasonal, json!({"parameters": {"S0": size}})), 160, |run| {
            (run.fields().concat(), run.totals())
        })
    };
    let (small, large) = (from(0.1), from(50.0));
    // With b = 1.5 - 0.5, k = 1, and F the mean source at its seasonal peak.
    let bound = (1.0 + (1.0_f64 + 4.0 * 8.0 * 2.0 / 10.0).sqrt()) / 2.0;
    let late_mean = largest(large[80..].iter().map(|(_, totals)| totals.iter().sum::<f64>() / 10.0));
    checks.extend([
        Check::at_least(
            "Seasonal source: change over half a year",
            distance(&small[160].0, &small[158].0),
            0.1,
        ),
        Check::at_most(
            "Seasonal source: change over a whole year",
            distance(&small[160].0, &small[156].0),
            1e-4,
        ),
        Check::at_most(
            "Starts 500 times apart: distance after 40 years",
            distance(&small[160].0, &large[160].0),
            1e-4,
        ),
        Check::at_most("Mean population from the large start, against Theorem 6.1", late_mean, bound),
    ]);
    checks
}
