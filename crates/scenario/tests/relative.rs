//! `relativeTo`: diffusion of a compartment's share of a field.

mod common;

use common::{assert_ledger_closes, start};
use epifield_scenario::{Run, Scenario};
use serde_json::{Value, json};
use std::f64::consts::PI;

fn scenario(domain: &Value, scheme: &str, compartment: Value) -> Value {
    let method = if scheme == "auto" { json!({"tolerance": 1e-7}) } else { json!({"scheme": scheme}) };
    json!({"version": 1, "domain": domain, "compartments": [compartment], "method": method, "time": {"end": 1, "step": 1e-3}})
}

#[test]
fn it_converges_to_a_closed_form_at_second_order() {
    // With w = exp(2x), the share v obeys v_t = q (v'' + 2 v'), and this mode has no flux at either end.
    let mode = "exp(-x)*(cos(pi*x) + sin(pi*x)/pi)";
    for (shape, scheme) in [
        ("interval", "auto"),
        ("interval", "crank-nicolson"),
        ("rectangle", "auto"),
        ("rectangle", "crank-nicolson"),
    ] {
        let [coarse, fine] = [21, 41].map(|nodes| {
            let domain = match shape {
                "interval" => json!({"shape": shape, "x": [0, 1], "nodes": nodes}),
                _ => json!({"shape": shape, "x": [0, 1], "y": [0, 1], "nodes": [nodes, 3]}),
            };
            let u = json!({"name": "u", "initial": format!("exp(2*x)*(2 + {mode})"), "diffusion": 0.1, "relativeTo": "exp(2*x)"});
            let mut run = start(&scenario(&domain, scheme, u)).unwrap();
            run.advance_to(1.0).unwrap();
            let decay = (-0.1 * (1.0 + PI * PI)).exp();
            let exact = |x: f64| (2.0 * x).exp() * (2.0 + decay * (-x).exp() * ((PI * x).cos() + (PI * x).sin() / PI));
            run.fields()[0].iter().zip(&run.coordinates()[0]).map(|(u, &x)| (u - exact(x)).abs()).fold(0.0, f64::max)
        });
        assert!(
            fine < 2e-3 && ((coarse / fine).log2() - 2.0).abs() < 0.15,
            "{shape}, {scheme}: {coarse}, {fine}"
        );
    }
}

#[test]
fn an_even_share_stays_and_a_threshold_is_on_the_density() {
    let (disc, towns) =
        (json!({"shape": "disc", "radius": 1, "nodes": 300}), "1 + 1000*exp(-30*((x - 0.9)^2 + y^2))");
    // The larger diffusion makes `auto` solve, where it would otherwise sweep.
    for (scheme, q) in [
        ("auto", 0.1),
        ("auto", 1000.0),
        ("split-euler", 0.1),
        ("implicit-euler", 0.1),
        ("crank-nicolson", 0.1),
    ] {
        let mut u =
            json!({"name": "u", "initial": format!("0.3*({towns})"), "diffusion": q, "relativeTo": towns});
        let mut run = start(&scenario(&disc, scheme, u.clone())).unwrap();
        let (before, initial) = (run.fields().remove(0), run.totals());
        run.advance_to(0.2).unwrap();
        assert!(
            run.fields()[0].iter().zip(&before).all(|(u, before)| (u / before - 1.0).abs() < 1e-8),
            "{scheme}"
        );

        u["boundary"] = json!([{"on": "all", "signorini": 50}]);
        let mut open = scenario(&disc, scheme, u);
        open["method"].as_object_mut().unwrap().remove("tolerance");
        let mut run = start(&open).unwrap();
        run.advance_to(0.2).unwrap();
        let field = run.fields().remove(0);
        let highest = run.border(0).iter().map(|site| field[site.node]).fold(0.0, f64::max);
        assert!(highest <= 50.0 + 1e-9 && highest > 49.0 && run.exited() > 1.0, "{scheme}, {q}: {highest}");
        assert_ledger_closes(&run, &initial);
    }
}

#[test]
fn a_classroom_epidemic_has_the_textbook_final_size_in_town_and_country() {
    for (name, r0, susceptible) in
        [("influenza", 1.8, 1.0), ("covid-like", 2.8, 1.0), ("measles", 15.0, 0.15)]
    {
        let mut run = Run::new(&Scenario::preset(name).unwrap().coarsened(2500)).unwrap();
        let before = run.district_totals();
        run.advance_to(2.0 * run.end()).unwrap();
        // z = 1 - exp(-R z), by iteration.
        let attack = (0..200).fold(1.0, |z: f64, _| 1.0 - (-r0 * susceptible * z).exp());
        let mut shares: Vec<f64> =
            before.iter().zip(run.district_totals()).map(|(a, b)| 1.0 - b[0] / a[0]).collect();
        // An island is never reached.
        shares.retain(|&share| share > 0.01);
        assert!(shares.len() + 3 >= before.len(), "{name}");
        assert!(shares.iter().all(|share| (share - attack).abs() < 0.1), "{name}: {shares:.2?} for {attack}");
        let all: f64 = before.iter().map(|totals| totals[0]).sum();
        assert!(
            (run.ledger().infections / all - attack).abs() < 0.03,
            "{name}: {}",
            run.ledger().infections / all
        );
    }
}

#[test]
fn mistakes_are_named() {
    let line = json!({"shape": "interval", "x": [0, 1], "nodes": 11});
    for (extra, expected) in [
        (json!({"relativeTo": "x"}), "compartments[0].relativeTo: the `relativeTo` of u is not above 0"),
        (json!({"relativeTo": "1 + t"}), "can't depend on time"),
        (json!({"relativeTo": "1 + u"}), "can't depend on the compartments"),
        (json!({"relativeTo": "1 + x", "exponent": 2}), "porous-medium exponent"),
        (json!({"relativeTo": "1 + x", "involution": 0.5}), "can't be combined with `relativeTo`"),
    ] {
        let mut u = json!({"name": "u", "initial": 1, "diffusion": 1});
        u.as_object_mut().unwrap().extend(extra.as_object().unwrap().clone());
        let said = start(&scenario(&line, "auto", u)).err().unwrap().to_string();
        assert!(said.contains(expected), "{said}");
    }
}
