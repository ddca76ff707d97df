//! The invasion speed and the final-size relation.

use crate::check::Check;
use crate::harness::{case, finish, preset, watch, with};
use serde_json::json;

pub fn checks() -> Vec<Check> {
    // Behind the front nearly all have been infected, so its position is the infected total over S0.
    let speed = |changes, width: f64| {
        let wave = with(
            &with(
                &preset("invasion-wave"),
                json!({"domain": {"x": [0, 900], "nodes": [1201]}, "time": {"end": 200}}),
            ),
            changes,
        );
        let left = watch(&wave, 10, |run| run.totals()[0] / width);
        (left[9] - left[10]) / 20.0 / 99.3
    };
    let strip = json!({"domain": {"shape": "rectangle", "y": [0, 2], "nodes": [1201, 3]}, "time": {"step": 0.01}, "method": {"scheme": "split-euler"}});
    let mixed = with(
        &case("signorini-auto"),
        json!({"domain": {"nodes": [3, 3]}, "parameters": {"beta": 0.02, "g": 100}, "time": {"end": 400, "step": null}}),
    );
    let susceptible = finish(&mixed).totals()[0];
    vec![
        Check::between("Invasion speed, which tends to 4 from below", speed(json!({}), 1.0), 3.95, 4.0),
        Check::between("The same on a strip, by `split-euler`", speed(strip, 2.0), 3.95, 4.0),
        Check::near(
            "Final size: ln(S0/S) over (beta/gamma)(S0 + I0 - S)",
            (9.0 / susceptible).ln() / (0.2 * (10.0 - susceptible)),
            1.0,
            2e-4,
        ),
    ]
}
