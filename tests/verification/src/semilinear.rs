//! The test problem's largest errors over all steps, and the involution operator.

use crate::check::Check;
use crate::harness::{case, finish, largest, order, peak, watch, with};
use serde_json::json;

pub fn checks() -> Vec<Check> {
    let mut checks = vec![];
    for (n, expected) in [
        (20, [0.00478, 0.00524, 0.00834]),
        (40, [0.00232, 0.00257, 0.00407]),
        (80, [0.00114, 0.00127, 0.00201]),
    ] {
        let errors = watch(&case(&format!("semilinear-euler-{n}")), n, |run| {
            ["S", "I", "R"].map(|u| peak(run, &format!("abs({u} - exact)")))
        });
        for (c, name) in ["S", "I", "R"].iter().enumerate() {
            let what = format!("N = K = {n}: largest error of {name}, against an independent solver");
            checks.push(Check::near(what, largest(errors.iter().map(|row| row[c])), expected[c], 1e-5));
        }
    }
    // With a = 1 + x^2 and b = 0.4, the even part of u diffuses at 0.6 a and the odd part at 1.4 a.
    let varying = |cells: usize| {
        let even = "0.6*pi/2*(2*x*sin(pi*x/2) + (1 + x^2)*pi/2*cos(pi*x/2))";
        let odd = "1.4*pi*((1 + x^2)*pi*sin(pi*x) - 2*x*cos(pi*x))";
        let changes = json!({
            "domain": {"nodes": [cells + 1]},
            "compartments": {"0": {"initial": 0, "diffusion": "1 + x^2"}},
            "flows": [{"to": "u", "rate": format!("{even} + {odd}")}],
            "time": {"end": 20, "step": null},
        });
        peak(&finish(&with(&case("semilinear-involution"), changes)), "abs(u - cos(pi*x/2) - sin(pi*x))")
    };
    checks.push(Check::near(
        "Involution with a varying a(x): order in space",
        order(&[10, 20, 40], varying),
        2.0,
        0.1,
    ));
    checks
}
