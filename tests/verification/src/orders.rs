//! Fitted slopes of error against spacing and against step, with each kind of boundary switched on.

use crate::check::Check;
use crate::harness::{case, finish, interval, order, peak, with};
use serde_json::{Value, json};

/// u = exp(-t) (2 + sin(x + 2y)), with diffusion [1 + x t, 2 + y] and one boundary of each smooth kind.
pub fn manufactured(cells: usize) -> Value {
    let boundary = json!([
        {"on": "right", "flux": "(1 + x*t)*slope"},
        {"on": "top", "flux": "2*(2 + y)*slope + 3*(exact - u)"},
        {"on": "left", "dirichlet": "exact"},
        {"on": "bottom", "dirichlet": "exact"},
    ]);
    json!({
        "version": 1,
        "domain": {"shape": "rectangle", "x": [0, 1], "y": [0, 0.5], "nodes": [cells + 1, cells + 1]},
        "definitions": {"exact": "exp(-t)*(2 + sin(x + 2*y))", "slope": "exp(-t)*cos(x + 2*y)", "bend": "exp(-t)*sin(x + 2*y)"},
        "compartments": [{"name": "u", "initial": "exact", "diffusion": ["1 + x*t", "2 + y"], "boundary": boundary}],
        "flows": [{"to": "u", "rate": "(9 + x*t + 4*y)*bend - (t + 2)*slope"}, {"from": "u", "rate": "u"}],
        "time": {"end": 0.2, "step": 0.05 / cells as f64},
        "method": {"scheme": "crank-nicolson"},
    })
}

/// The order in time of the mean error, against a run with a much shorter step. The tolerance is
/// so loose that `auto` takes the step that it is given.
fn order_in_time(scenario: &Value, scheme: &str, counts: &[usize]) -> f64 {
    let fields = |count: usize, scheme| {
        let step = scenario["time"]["end"].as_f64().unwrap() / count as f64;
        finish(&with(
            scenario,
            json!({"time": {"step": step}, "method": {"scheme": scheme, "tolerance": 1e6}}),
        ))
        .fields()
        .concat()
    };
    let reference = fields(counts[counts.len() - 1] * 16, "auto");
    order(counts, |count| fields(count, scheme).iter().zip(&reference).map(|(a, b)| (a - b).abs()).sum())
}

fn in_space() -> Vec<Check> {
    let exact = case("signorini-exact");
    let free_boundary = |cells: usize| {
        let changes = json!({"domain": {"nodes": [2 * cells + 1, cells + 1]}, "time": {"end": 60, "step": 3}, "method": {"scheme": "split-euler"}});
        peak(&finish(&with(&exact, changes)), "abs(u - 2 + (x^2 + y^2)^0.75*cos(1.5*atan2(y, x)))")
    };
    let periodic = |cells: usize| {
        let scenario = json!({
            "version": 1,
            "domain": {"shape": "box", "x": [0, 1], "y": [0, 1], "z": [0, 1], "nodes": cells + 1, "periodic": ["x", "z"]},
            "compartments": [{"name": "u", "initial": "1 + sin(2*pi*x)*cos(pi*y)*cos(2*pi*z + 1)", "diffusion": 0.01}],
            "time": {"end": 1, "step": 0.02},
        });
        peak(&finish(&scenario), "abs(u - 1 - exp(-0.09*pi^2)*sin(2*pi*x)*cos(pi*y)*cos(2*pi*z + 1))")
    };
    // u = 1 + cos(pi x) exp(-t), with diffusion q (S + u) and S = 1.
    let nonlinear = |cells: usize| {
        let compartments = json!([{"name": "S", "initial": 1}, {"name": "u", "initial": "1 + cos(pi*x)", "diffusion": "0.1*(S + u)"}]);
        let source =
            "-exp(-t)*cos(pi*x) + 0.1*pi^2*exp(-t)*((2 + exp(-t)*cos(pi*x))*cos(pi*x) - exp(-t)*sin(pi*x)^2)";
        let scenario = interval(cells + 1, 0.5, compartments, json!([{"to": "u", "rate": source}]));
        peak(&finish(&scenario), "abs(u - 1 - exp(-t)*cos(pi*x))")
    };
    vec![
        Check::near(
            "Space: varying anisotropic diffusion; Dirichlet, flux and Robin sides",
            order(&[8, 16, 32], |n| peak(&finish(&manufactured(n)), "abs(u - exact)")),
            2.0,
            0.1,
        ),
        Check::near(
            "Space: Signorini free boundary, whose solution is only C^1.5",
            order(&[8, 16, 32, 64], free_boundary),
            1.5,
            0.15,
        ),
        Check::near("Space: box with two periodic axes", order(&[8, 16, 32], periodic), 2.0, 0.1),
        Check::near(
            "Space: diffusion that depends on the compartments",
            order(&[8, 16, 32], nonlinear),
            2.0,
            0.1,
        ),
    ]
}

fn in_time() -> Vec<Check> {
    let border = with(&case("signorini-auto"), json!({"domain": {"nodes": [17, 17]}, "time": {"end": 1}}));
    let gate = with(&case("signorini-gate"), json!({"domain": {"nodes": [17, 17]}, "time": {"end": 5}}));
    let moving = with(
        &border,
        json!({"domain": {"nodes": [49, 9]}, "compartments": {"1": {"boundary": {"0": {"signorini": "g + y*sin(3*t)"}}}}}),
    );
    let walls = with(&case("semilinear-euler-80"), json!({"time": {"end": 1}}));
    let sheet = json!({
        "version": 1,
        "domain": {"shape": "rectangle", "x": [0, 1], "y": [0, 1], "nodes": 17},
        "compartments": [{"name": "u", "initial": "1 + sin(pi*x)*sin(pi*y)", "diffusion": 0.2, "boundary": [{"on": "all", "dirichlet": 1}]}],
        "flows": [{"to": "u", "rate": "u^2"}],
        "time": {"end": 0.5},
    });
    let porous = with(&case("porous-seir"), json!({"domain": {"nodes": [41]}, "time": {"end": 2}}));
    vec![
        Check::near(
            "Time: `split-euler`, Signorini border",
            order_in_time(&border, "split-euler", &[40, 80, 160]),
            1.0,
            0.1,
        ),
        Check::near(
            "Time: `auto`, Signorini border, implicit",
            order_in_time(&border, "auto", &[20, 40, 80]),
            2.0,
            0.25,
        ),
        Check::near(
            "Time: `auto`, Signorini gate, explicit sweeps",
            order_in_time(&gate, "auto", &[50, 100, 200, 400]),
            2.0,
            0.25,
        ),
        Check::near(
            "Time: `auto`, threshold varying in space and time",
            order_in_time(&moving, "auto", &[40, 80, 160]),
            2.0,
            0.25,
        ),
        Check::near("Time: `auto`, Dirichlet walls", order_in_time(&walls, "auto", &[20, 40, 80]), 2.0, 0.15),
        Check::near(
            "Time: `auto`, Dirichlet walls, explicit sweeps",
            order_in_time(&sheet, "auto", &[128, 256, 512]),
            2.0,
            0.25,
        ),
        Check::near(
            "Time: `auto`, moving Dirichlet, flux and Robin sides",
            order_in_time(&manufactured(24), "auto", &[20, 40, 80]),
            2.0,
            0.25,
        ),
        Check::near("Time: `auto`, porous medium", order_in_time(&porous, "auto", &[40, 80, 160]), 2.0, 0.15),
        Check::near(
            "Time: `implicit-euler`",
            order_in_time(&walls, "implicit-euler", &[20, 40, 80]),
            1.0,
            0.05,
        ),
        Check::near(
            "Time: `crank-nicolson`",
            order_in_time(&walls, "crank-nicolson", &[10, 20, 40]),
            2.0,
            0.05,
        ),
        Check::near(
            "Time: `crank-nicolson`, porous medium",
            order_in_time(&porous, "crank-nicolson", &[20, 40, 80]),
            2.0,
            0.15,
        ),
    ]
}

pub fn checks() -> Vec<Check> {
    in_space().into_iter().chain(in_time()).collect()
}
