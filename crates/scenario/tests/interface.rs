//! What a program reads through the stable interface.

use epifield_scenario::{Run, Scenario};

const TOWN: &str = r#"{
    "version": 1,
    "title": "A town",
    "domain": {"shape": "rectangle", "x": [0, 2], "y": [0, 1], "nodes": [9, 5]},
    "parameters": {"beta": 0.5},
    "compartments": [
        {"name": "S", "initial": 3, "noise": {"sigma": "0.1*beta"}},
        {"name": "I", "initial": 1, "diffusion": "beta", "boundary": [{"on": "left", "dirichlet": 0}]}
    ],
    "flows": [{"to": "S", "rate": 0.25}, {"from": "S", "to": "I", "rate": "beta*S*I", "infection": true}],
    "time": {"end": 2}
}"#;

#[test]
fn the_ledger_accounts_for_each_compartment() {
    let mut run = Run::new(&Scenario::parse(TOWN).unwrap()).unwrap();
    let start = run.ledger();
    run.advance_to(2.0).unwrap();
    let end = run.ledger();
    assert!((end.flows[0] - 1.0).abs() < 1e-12 && end.exited[1] > 1.0 && end.noise[0] != 0.0);
    assert_eq!(end.infections, end.flows[1]);
    for (c, by_flows) in [end.flows[0] - end.infections, end.infections].into_iter().enumerate() {
        let change = by_flows + end.noise[c] + end.edited[c] - (end.exited[c] - start.exited[c]);
        assert!((start.present[c] + change - end.present[c]).abs() < 1e-10);
    }
}

#[test]
fn a_run_names_its_parts() {
    let scenario = Scenario::parse(TOWN).unwrap();
    assert!(scenario.title() == "A town" && scenario.is_random());
    assert!(scenario.flows().eq([[None, Some("S")], [Some("S"), Some("I")]]));
    let mut run = Run::new(&scenario).unwrap();
    assert_eq!((run.shape(), run.degrees(), run.district_names().count()), (vec![9, 5], None, 0));
    run.advance_to(1.0).unwrap();
    run.set("beta", 0.25).unwrap();
    assert_eq!(run.parameters().next(), Some(("beta", 0.25)));
}
