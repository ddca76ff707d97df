//! Changes during a run: what they do, and that the saved scenario replays them.

mod common;

use common::{assert_ledger_closes, gate, start};
use epifield_scenario::files::from_json;
use epifield_scenario::{Run, Scenario};
use serde_json::{Value, json};

fn record(run: &mut Run, mut event: Value) {
    event["t"] = json!(0);
    run.record(from_json(&event.to_string()).unwrap()).unwrap();
}

#[test]
fn a_saved_run_replays_bit_for_bit() {
    for scheme in ["auto", "split-euler", "crank-nicolson"] {
        let noise = ("/compartments/0/noise", json!({"sigma": 0.1}));
        let mut run = start(&gate(&[("/method", json!({"scheme": scheme})), noise])).unwrap();
        run.set("beta", 0.2).unwrap();
        let (initial, mut bookmarks) = (run.totals(), vec![]);
        let events = [
            json!({"set": {"g": 0.1}}),
            json!({"brush": {"path": [[0.2, 0.2], [0.4, 0.3]], "radius": 0.1, "to": "I", "amount": 2}}),
            json!({"brush": {"path": [[0.5, 0.5]], "radius": 0.3, "parameter": "q", "value": 0}}),
            json!({"boundary": {"I": [{"on": "top", "span": [0.2, 0.9], "signorini": "g", "profile": [1, 3]}]}}),
            json!({"brush": {"path": [[0.5, 0.2]], "radius": 0.4, "from": "S", "to": "R", "amount": 1}}),
            json!({"set": {"q": 0.05}}),
        ];
        for event in events {
            run.advance_to(run.time() + 0.61234).unwrap();
            bookmarks.push(run.bookmark());
            record(&mut run, event);
        }
        run.advance_to(6.0).unwrap();
        assert_ledger_closes(&run, &initial);

        let mut replay = Run::new(&Scenario::parse(run.scenario().to_json()).unwrap()).unwrap();
        for bookmark in [None].into_iter().chain(bookmarks.iter().map(Some)) {
            bookmark.into_iter().for_each(|bookmark| replay.return_to(bookmark).unwrap());
            replay.advance_to(6.0).unwrap();
            assert!(replay.fields() == run.fields() && replay.exited() == run.exited(), "{scheme}");
        }
    }
}

#[test]
fn an_event_acts_from_its_own_time() {
    let decay = [
        ("/parameters/beta", json!(0)),
        ("/parameters/g", json!(9)),
        ("/events", json!([{"t": 3.01, "set": {"gamma": 0.5}}])),
    ];
    let mut run = start(&gate(&decay)).unwrap();
    let initial = run.totals()[1];
    run.advance_to(5.0).unwrap();
    assert!((run.totals()[1] / initial / (-0.1_f64 * 3.01 - 0.5 * 1.99).exp() - 1.0).abs() < 2e-4);
}

#[test]
fn a_painted_barrier_stops_the_spread() {
    let wall = json!([{"t": 0, "brush": {"path": [[0.3, 0], [0.3, 1]], "radius": 0.1, "parameter": "q", "value": 0}}]);
    let mut run = start(&gate(&[("/compartments/1/initial", json!("x > 0.6")), ("/events", wall)])).unwrap();
    run.advance_to(20.0).unwrap();
    let beyond = run
        .fields()
        .swap_remove(1)
        .into_iter()
        .zip(run.coordinates().swap_remove(0))
        .filter(|(_, x)| *x < 0.25);
    assert_eq!(beyond.map(|(u, _)| u).sum::<f64>(), 0.0);
    assert!(run.totals()[2] > 3.0);
}

#[test]
fn a_span_and_a_profile_shape_the_border() {
    let rule = json!({"on": "left", "span": [0.25, 0.75], "signorini": "g", "profile": [1, 3, 2]});
    let mut run = start(&gate(&[("/compartments/1/boundary/0", rule)])).unwrap();
    let levels: Vec<f64> = run.border(1).iter().map(|node| node.level).collect();
    assert_eq!(levels, [0.5, 0.75, 1.0, 1.25, 1.5, 1.375, 1.25, 1.125, 1.0]);
}

#[test]
fn a_flow_that_has_run_backward_leaves_no_trace_on_later_steps() {
    // The solver remembers which form of its step applied last, and a bookmark doesn't.
    let flow = json!({"from": "I", "to": "R", "rate": "k*I*S/(1 + S)"});
    let mut run = start(&gate(&[("/parameters/k", json!(-0.1)), ("/flows/1", flow)])).unwrap();
    let initial = run.totals();
    run.advance_to(1.0).unwrap();
    run.set("k", 0.2).unwrap();
    let mut resumed = run.sibling(run.scenario()).unwrap();
    resumed.return_to(&run.bookmark()).unwrap();
    [&mut run, &mut resumed].into_iter().for_each(|run| run.advance_to(2.0).unwrap());
    assert_eq!(run.fields(), resumed.fields());
    assert_ledger_closes(&run, &initial);
}
