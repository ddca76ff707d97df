//! Small scenarios, and short ways to ask about them.
#![allow(dead_code)]

use epifield_analysis::request::answer;
use epifield_scenario::{Run, Scenario};
use serde_json::{Value, json};

/// SIR on [0, 10] with beta S0 / gamma = 3, and `changes` put at their JSON pointers.
pub fn sir(changes: Value) -> Run {
    let scenario = json!({
        "version": 1,
        "domain": {"shape": "interval", "x": [0, 10], "nodes": 101},
        "parameters": {"beta": 0.3, "gamma": 0.2, "q": 1},
        "compartments": [
            {"name": "S", "initial": 2},
            {"name": "I", "initial": "1e-9*sin(pi*x/10)", "diffusion": "q"},
            {"name": "R"},
        ],
        "flows": [
            {"from": "S", "to": "I", "rate": "beta*S*I", "infection": true},
            {"from": "I", "to": "R", "rate": "gamma*I"},
        ],
        "time": {"end": 100},
    });
    changed(scenario, changes)
}

pub fn preset(name: &str, changes: Value) -> Run {
    changed(json!(Scenario::preset(name).unwrap().document), changes)
}

fn changed(mut scenario: Value, changes: Value) -> Run {
    for (pointer, value) in changes.as_object().unwrap() {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        match scenario.pointer_mut(parent).unwrap() {
            Value::Array(list) => list.push(value.clone()),
            object => object[key] = value.clone(),
        }
    }
    Run::new(&Scenario::parse(scenario.to_string()).unwrap()).unwrap()
}

/// Asks as the page does, in JSON. A lone word is the request's kind.
pub fn ask(run: &Run, request: impl Into<Value>) -> Value {
    let request: Value = request.into();
    let request = if request.is_string() { json!({"kind": request}) } else { request };
    json!(answer(run, &serde_json::from_value(request).unwrap()).unwrap())
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

pub fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().unwrap().iter().map(number).collect()
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found / expected - 1.0).abs() <= share, "found {found}, expected {expected}");
}

/// A scenario on three nodes. A flow is written `S -> I: rate`, or with `=>` if it is an infection.
pub fn mixed(initial: &[(&str, f64)], flows: &[&str], changes: Value) -> Run {
    let flow = |text: &&str| {
        let (ends, rate) = text.split_once(':').unwrap();
        let (from, to) = ends.split_once("->").or(ends.split_once("=>")).unwrap();
        let mut flow = json!({"rate": rate.trim(), "infection": ends.contains("=>")});
        for (key, name) in [("from", from.trim()), ("to", to.trim())] {
            if !name.is_empty() {
                flow[key] = name.into();
            }
        }
        flow
    };
    let scenario = json!({
        "version": 1,
        "domain": {"shape": "interval", "x": [0, 1], "nodes": 3},
        "compartments": initial.iter().map(|(name, u)| json!({"name": name, "initial": u})).collect::<Value>(),
        "flows": flows.iter().map(flow).collect::<Value>(),
        "time": {"end": 100},
    });
    changed(scenario, changes)
}

#[track_caller]
pub fn r0(run: &Run) -> f64 {
    epifield_analysis::r0(run).unwrap_or_else(|reason| panic!("{reason}")).r0
}

/// Why the request of this kind has no answer.
#[track_caller]
pub fn reason(run: &Run, kind: &str) -> String {
    let found = ask(run, kind);
    assert!(found["value"].is_null(), "{found}");
    found["reason"].as_str().unwrap().into()
}
