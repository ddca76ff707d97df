//! What a run says about numbers that can't be trusted, and that its advice works.

mod common;

use common::{case, gate, start};
use epifield_scenario::{Run, Scenario, preset_names};
use serde_json::{Value, json};

fn finish(scenario: &Value) -> Run {
    let mut run = start(scenario).unwrap();
    run.advance_to(run.end()).unwrap();
    run
}

fn texts(run: &Run) -> Vec<String> {
    run.notes().iter().map(|note| note.message.to_string()).collect()
}

fn mixed(compartments: Value, flows: Value, end: f64) -> Value {
    let domain = json!({"shape": "interval", "x": [0, 1], "nodes": 3});
    json!({"version": 1, "domain": domain, "compartments": compartments, "flows": flows, "time": {"end": end}})
}

/// Fisher's equation with a front 1 wide, from a patch at the origin.
fn fisher(domain: Value) -> Value {
    json!({
        "version": 1, "domain": domain, "time": {"end": 12},
        "compartments": [{"name": "u", "initial": "if(abs(x) < 6, 1, 0)", "diffusion": 1}],
        "flows": [{"to": "u", "rate": "u*(1 - u)"}],
    })
}

#[test]
fn the_nodes_suggested_for_a_thin_front_resolve_it() {
    let strip = json!({"shape": "rectangle", "x": [0, 60], "y": [0, 20], "nodes": [16, 2]});
    let square = json!({"shape": "rectangle", "x": [0, 40], "y": [0, 10], "nodes": [17, 5]});
    let disc = json!({"shape": "disc", "radius": 20, "nodes": 200});
    for mut scenario in [case("steps-thin-front"), fisher(strip), fisher(square), fisher(disc)] {
        let notes = finish(&scenario).notes();
        assert!(notes.len() == 1 && notes[0].warning, "{scenario}: {notes:?}");
        let (nodes, text) = (notes[0].nodes.clone().unwrap(), notes[0].message.to_string());
        assert!(text.contains("too coarse") && text.contains(&nodes[0].to_string()), "{text}");
        scenario["domain"]["nodes"] = json!(nodes);
        let fine = finish(&scenario);
        assert_eq!(texts(&fine), [""; 0], "{scenario}");
        if fine.end() != 12.0 {
            assert!((fine.totals()[0] - 127.2513).abs() < 3.0, "{:?}", fine.totals());
        }
    }
}

#[test]
fn a_front_that_needs_too_many_nodes_gets_no_suggestion() {
    let notes =
        finish(&fisher(json!({"shape": "rectangle", "x": [0, 5000], "y": [0, 5000], "nodes": 9}))).notes();
    assert!(notes[0].nodes.is_none() && notes[0].message.to_string().contains("over the limit"), "{notes:?}");
}

#[test]
fn a_flow_that_overdraws_its_donor_is_named_with_a_rate_that_stops() {
    let model = |rate: &str| {
        let flows = json!([{"to": "S", "rate": 2}, {"from": "S", "to": "V", "rate": rate}]);
        mixed(json!([{"name": "S", "initial": 1000}, {"name": "V"}]), flows, 200.0)
    };
    let [text] = &texts(&finish(&model("12")))[..] else { panic!() };
    for part in ["S fell below 0 at t = 100,", "flows[1]", "`12`", "`if(S > 0, 12, 0)`"] {
        assert!(text.contains(part) && !text.contains("auto"), "{text}");
    }
    let stopped = finish(&model("if(S > 0, 12, 0)"));
    assert_eq!(texts(&stopped), [""; 0]);
    assert!((0.0..1.0).contains(&stopped.totals()[0]) && (stopped.totals()[1] - 1400.0).abs() < 1.0);
}

#[test]
fn a_fixed_step_that_undershoots_is_blamed_even_if_the_density_recovers() {
    let mut scenario =
        mixed(json!([{"name": "S", "initial": 1}]), json!([{"from": "S", "rate": "1.5*S"}]), 2.0);
    (scenario["time"]["step"], scenario["method"]) = (json!(1), json!({"scheme": "split-euler"}));
    assert!(texts(&finish(&scenario))[0].contains("shorten the step or use the scheme `auto`"));
}

#[test]
fn a_comeback_from_less_than_one_person_is_noted() {
    let sirs = |people: f64, waning: &str| {
        let flows = json!([
            {"from": "S", "to": "I", "rate": format!("0.6*S*I/{people}")},
            {"from": "I", "to": "R", "rate": "0.2*I"},
            {"from": "R", "to": "S", "rate": waning},
        ]);
        let compartments =
            json!([{"name": "S", "initial": people}, {"name": "I", "initial": 1e-4 * people}, {"name": "R"}]);
        texts(&finish(&mixed(compartments, flows, 2000.0)))
    };
    assert!(sirs(1e6, "R/1500")[0].starts_with("I comes back from far less than one person"));
    assert!(sirs(1.0, "R/1500")[0].contains("of the population"));
    assert_eq!([sirs(1e6, "R/50"), sirs(1e6, "0*R")].concat(), [""; 0]);
}

#[test]
fn corrections_beyond_the_tolerance_are_reported() {
    let mut scenario = fisher(json!({"shape": "disc", "radius": 20, "nodes": 400}));
    scenario["flows"] = json!([]);
    scenario["compartments"][0] =
        json!({"name": "u", "initial": "if(x^2 + y^2 < 9, 1, 0)", "diffusion": [0, 1]});
    let run = finish(&scenario);
    let moved = run.simulation().statistics().redistributed / run.totals()[0];
    assert!(moved > 0.01, "{moved}");
    assert!(texts(&run).iter().any(|text| text.contains("more than the tolerance explains")));
}

#[test]
fn presets_need_no_warning_no_correction_and_few_steps() {
    // The steps that the first release took, where the scheme is `auto`.
    let released = json!({
        "signorini-sir": 950, "frontier-spain": 1008, "rabies-germany": 1869, "porous-seir": 991,
        "porous-rabies": 1376, "porous-seasonal": 1843, "stochastic-persistence": 1200,
        "stochastic-extinction": 3923, "semilinear-saturated": 1216, "sis-patchy": 1168, "sirs": 2846,
        "seir-vaccination": 710, "invasion-wave": 3708, "turing-pattern": 10220, "signorini-box": 991,
    });
    for name in preset_names() {
        let mut run = Run::new(&Scenario::preset(name).unwrap()).unwrap();
        let people: f64 = run.totals().iter().sum();
        run.advance_to(run.end()).unwrap();
        let work = run.simulation().statistics();
        assert!(run.notes().iter().all(|note| !note.warning), "{name}: {:?}", texts(&run));
        assert!(work.imbalance < 1e-11 && work.redistributed < 1e-7 * people, "{name}: {work:?}");
        assert!(released[name].as_u64().is_none_or(|steps| 2 * work.steps <= 3 * steps), "{name}: {work:?}");
    }
}

#[test]
fn a_vast_inflow_ends_or_stops_with_a_reason() {
    for (scheme, contact) in [("auto", "uzawa"), ("auto", "active-set"), ("split-euler", "uzawa")] {
        for c in 0..2 {
            let mut scenario = case("signorini-uzawa");
            (scenario["domain"]["nodes"], scenario["method"]["scheme"]) = (json!([12, 12]), json!(scheme));
            if contact != "uzawa" {
                scenario["method"]["contact"] = json!({"solver": contact});
            }
            if scheme == "auto" {
                scenario["time"].as_object_mut().unwrap().remove("step");
            }
            let mut rules = scenario["compartments"][c]["boundary"].as_array().cloned().unwrap_or_default();
            rules.push(json!({"on": "top", "flux": 1e19}));
            scenario["compartments"][c]["boundary"] = json!(rules);
            let mut run = start(&scenario).unwrap();
            while run.time() < run.end() {
                if let Err(error) = run.advance_toward(run.end()) {
                    assert!(error.to_string().contains("the run stopped at t ="), "{error}");
                    break;
                }
                let work = run.simulation().statistics();
                assert!(work.steps < 100_000 && work.contact_iterations < 2_000_000, "{scenario}: {work:?}");
            }
        }
    }
}

#[test]
fn a_small_first_outbreak_holds_the_same_people_wherever_it_lies() {
    let grid = json!({"shape": "rectangle", "x": [-50, 50], "y": [-50, 50], "nodes": 11});
    for domain in [grid, json!({"shape": "disc", "radius": 50, "nodes": 100})] {
        for (x, y) in [(0.0, 0.0), (5.0, 5.0), (3.3, -11.9), (-20.0, 4.0)] {
            let square = format!("((x - {x})^2 + (y - {y})^2)");
            let mut scenario = fisher(domain.clone());
            scenario["compartments"] = json!([
                {"name": "u", "initial": format!("if({square} < 4, 1, 0)")},
                {"name": "peak", "initial": format!("exp(-{square}/4)")},
                {"name": "brushed"},
            ]);
            scenario["events"] =
                json!([{"t": 0, "brush": {"path": [[x, y]], "radius": 2, "to": "brushed", "amount": 1}}]);
            // The brush's fading rim leaves it 0.76875 of its disc.
            for (total, share) in start(&scenario).unwrap().totals().into_iter().zip([1.0, 1.0, 0.76875]) {
                let exact = share * 4.0 * std::f64::consts::PI;
                assert!((total / exact - 1.0).abs() < 0.03, "{domain}, {x}, {y}: {total} for {exact}");
            }
        }
    }
}

#[test]
fn pulses_and_rhythms_of_any_form_are_never_stepped_over() {
    // Each rate's integral over the run is 1.
    for rate in [
        "exp(-((t - 700.3)/0.05)^2)/(0.05*sqrt(pi))",
        "if(abs(t - 333.3) < 0.01, 50, 0)",
        "max(0, 1 - abs(t - 41.7))",
        "if(mod(t, 10) > 9.9, 0.1, 0)",
        "sin(2*pi*t)^2/500",
        "cos(pi*t/50)^8*128/35000",
        "10*(tanh(1000*(t - 900)) - tanh(1000*(t - 900.05)))",
    ] {
        let flows = json!([{"from": "S", "rate": format!("({rate})*S")}]);
        let left = finish(&mixed(json!([{"name": "S", "initial": 1}]), flows, 1000.0)).totals()[0];
        assert!((left - (-1.0_f64).exp()).abs() < 1e-3, "{rate}: {left}");
    }
}

#[test]
fn notes_do_not_depend_on_when_the_run_is_looked_at() {
    let scenario = gate(&[("/compartments/1/diffusion", json!(1e-4))]);
    let mut watched = start(&scenario).unwrap();
    (1..=777).for_each(|k| watched.advance_to(watched.end() * (f64::from(k) / 777.0)).unwrap());
    assert!(!watched.notes().is_empty() && watched.notes() == finish(&scenario).notes());
}
