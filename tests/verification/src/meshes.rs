//! Known answers on unstructured triangles.

use crate::check::Check;
use crate::harness::{case, distance, finish, largest, order, peak, start, with};
use serde_json::{Value, json};

/// The first zeros of J0 and of its derivative.
const DIRICHLET_ROOT: f64 = 2.404_825_557_695_773;
const NEUMANN_ROOT: f64 = 3.831_705_970_207_512;

/// The order in the spacing, from meshes of `cells` squared nodes.
fn mesh_order(cells: &[usize], scenario: impl Fn(usize) -> Value, error: &str) -> f64 {
    order(cells, |n| peak(&finish(&with(&scenario(n), json!({"domain": {"nodes": n * n}}))), error))
}

/// u = J0(k r) exp(-k^2 t) on the unit disc, with J0 by its power series.
fn bessel(root: f64, boundary: Value, cells: usize) -> Value {
    let series = (1..=16).rev().fold("1".to_string(), |inner, m| format!("1 - s/{}*({inner})", m * m));
    json!({
        "version": 1,
        "domain": {"shape": "disc", "radius": 1},
        "definitions": {"k": root, "s": "k^2*(x^2 + y^2)/4", "exact": format!("({series})*exp(-k^2*t)")},
        "compartments": [{"name": "u", "initial": "exact", "diffusion": 1, "boundary": boundary}],
        "time": {"end": 0.1, "step": 0.1 / cells as f64},
        "method": {"scheme": "crank-nicolson"},
    })
}

fn rectangle(x: [f64; 2], y: [f64; 2]) -> Value {
    let ring = [[x[0], y[0]], [x[1], y[0]], [x[1], y[1]], [x[0], y[1]]];
    json!({"shape": "region", "planar": true, "geojson": {"type": "Polygon", "coordinates": [ring]}, "x": null, "y": null})
}

/// u = exp(-t) (2 + sin(x + 2y)), with diffusion [1 + x t, 2 + y] and one boundary of each smooth kind.
fn manufactured(cells: usize) -> Value {
    with(&crate::orders::manufactured(cells), json!({"domain": rectangle([0.0, 1.0], [0.0, 0.5])}))
}

/// Barenblatt's solution of u_t = Lap u^2, from t = 1: its error, and the most beyond its front.
fn barenblatt() -> [f64; 2] {
    let run = finish(&json!({
        "version": 1,
        "domain": {"shape": "disc", "radius": 4, "nodes": 10_000},
        "definitions": {"exact": "max(0.25 - (x^2 + y^2)/16/sqrt(1 + t), 0)/sqrt(1 + t)"},
        "compartments": [{"name": "u", "initial": "exact", "diffusion": 1, "exponent": 2}],
        "time": {"end": 3},
    }));
    [peak(&run, "abs(u - exact)"), peak(&run, "u*(x^2 + y^2 > 3.3^2)")]
}

/// The gap between the same seeded noise on a mesh and on a grid, at the four corners that they share.
fn noise_gap() -> f64 {
    let grid = json!({
        "version": 1,
        "domain": {"shape": "rectangle", "x": [1, 3], "y": [0, 1], "nodes": 20},
        "compartments": [{"name": "u", "initial": 1, "noise": {"modes": [5, 3], "variance": "0.3/(1 + kx + 2*ky)"}}],
        "time": {"end": 1, "step": 0.1},
    });
    let mesh = with(
        &with(&grid, json!({"domain": rectangle([1.0, 3.0], [0.0, 1.0])})),
        json!({"domain": {"nodes": 300}}),
    );
    let corners = |scenario: &Value| {
        let run = finish(scenario);
        [(1, 0), (3, 0), (1, 1), (3, 1)].map(|(x, y)| peak(&run, &format!("u*(x == {x} and y == {y})")))
    };
    distance(&corners(&grid), &corners(&mesh))
}

/// The largest gap between the totals of a case on a mesh and on its grid, as a share of the population.
fn gate_gap(name: &str) -> f64 {
    let grid = with(&case(name), json!({"domain": {"nodes": [49, 49]}, "time": {"end": 5}}));
    let bounds = start(&grid).simulation().grid().bounds();
    let mesh = with(
        &with(&grid, json!({"domain": rectangle(bounds[0], bounds[1])})),
        json!({"domain": {"nodes": 2400}}),
    );
    let [grid, mesh] =
        [grid, mesh].map(|scenario| finish(&scenario)).map(|run| [run.totals(), vec![run.exited()]].concat());
    distance(&grid, &mesh) / grid.iter().sum::<f64>()
}

pub fn checks() -> Vec<Check> {
    let held = |n| bessel(DIRICHLET_ROOT, json!([{"on": "all", "dirichlet": 0}]), n);
    let free_boundary = with(
        &case("signorini-exact"),
        json!({"domain": rectangle([-1.0, 1.0], [0.0, 1.0]), "time": {"end": 60, "step": 3}, "method": {"scheme": "split-euler"}}),
    );
    let miss = "abs(u - 2 + (x^2 + y^2)^0.75*cos(1.5*atan2(y, x)))";
    let by_auto = with(
        &free_boundary,
        json!({"domain": {"nodes": 8000}, "time": {"end": 6, "step": 0.1}, "method": null}),
    );
    let (cells, error, [porous, ahead]) = ([16, 32, 64, 128], "abs(u - exact)", barenblatt());
    vec![
        Check::near("Order: Bessel mode on a disc, Dirichlet", mesh_order(&cells, held, error), 2.0, 0.15),
        Check::near(
            "Order: Bessel mode on a disc, zero flux",
            mesh_order(&cells, |n| bessel(NEUMANN_ROOT, json!([]), n), error),
            2.0,
            0.2,
        ),
        Check::near(
            "Order: varying anisotropic diffusion; Dirichlet, flux and Robin sides",
            mesh_order(&cells[..3], manufactured, error),
            2.0,
            0.25,
        ),
        Check::near(
            "Order: Signorini free boundary, whose solution is only C^1.5",
            mesh_order(&cells, |_| free_boundary.clone(), miss),
            1.5,
            0.3,
        ),
        Check::at_most(
            "The same by `auto` on 8,000 nodes: largest error",
            peak(&finish(&by_auto), miss),
            1e-3,
        ),
        Check::at_most("Barenblatt's solution on a disc: largest error", porous, 2e-3),
        Check::at_most("The same: largest density well ahead of the front", ahead, 1e-30),
        Check::at_most("Cosine noise: gap from the same seed on a grid", noise_gap(), 1e-12),
        Check::at_most(
            "Signorini SIR by `auto`, `split-euler` and Uzawa: gap from the grid's totals",
            largest(["signorini-gate", "signorini-split-euler", "signorini-uzawa"].map(gate_gap)),
            5e-3,
        ),
    ]
}
