//! `total(f)`, events that wait for a condition or last for a while, and first cases, against closed forms.

mod common;

use common::{assert_ledger_closes, gate, start};
use epifield_scenario::{Run, Scenario};
use serde_json::{Value, json};

/// u' = r u on an interval of length 2, from a total of 1 unless `changes` say otherwise.
fn growth(changes: Value) -> Value {
    let mut scenario = json!({
        "version": 1,
        "domain": {"shape": "interval", "x": [0, 2], "nodes": 41},
        "parameters": {"r": 1},
        "compartments": [{"name": "u", "initial": "x/2", "diffusion": 0.1}],
        "flows": [{"to": "u", "rate": "r*u"}],
        "time": {"end": 10},
        "method": {"tolerance": 1e-6},
    });
    changes.as_object().unwrap().iter().for_each(|(key, value)| scenario[key] = value.clone());
    scenario
}

fn total_at(scenario: &Value, time: f64) -> f64 {
    let mut run = start(scenario).unwrap();
    run.advance_to(time).unwrap();
    run.totals()[0]
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found / expected - 1.0).abs() < share, "{found} for {expected}");
}

#[test]
fn a_total_in_a_rate_gives_logistic_growth_in_every_scheme() {
    let flows = json!([{"to": "u", "rate": "r*u"}, {"from": "u", "rate": "u*total(u)/5"}]);
    let expected = 5.0 / (1.0 + 4.0 * (-3.0_f64).exp());
    assert_near(total_at(&growth(json!({"flows": flows})), 3.0), expected, 1e-5);
    for (scheme, order) in [("split-euler", 1.0), ("implicit-euler", 1.0), ("crank-nicolson", 2.0)] {
        let [coarse, fine] = [0.02, 0.01].map(|step| {
            let changes =
                json!({"flows": flows, "method": {"scheme": scheme}, "time": {"end": 3, "step": step}});
            (total_at(&growth(changes), 3.0) - expected).abs()
        });
        assert!(((coarse / fine).log2() - order).abs() < 0.15, "{scheme}: {coarse}, {fine}");
    }
}

#[test]
fn totals_nest_and_a_scenarios_own_total_wins() {
    // total(1) is the length, so this is the mean's total: r U again.
    let nested = growth(json!({"flows": [{"to": "u", "rate": "total(total(u)/total(1))/total(1)"}]}));
    assert_near(total_at(&nested, 2.0), 2.0_f64.exp(), 1e-5);
    let own = growth(json!({"parameters": {"total": 0.5}, "flows": [{"to": "u", "rate": "total*u"}]}));
    assert_near(total_at(&own, 2.0), 1.0_f64.exp(), 1e-5);
}

#[test]
fn an_event_fires_at_the_moment_that_its_condition_turns_true() {
    let events =
        json!([{"when": "total(u) > 10", "set": {"r": -1}}, {"when": "total(u) < 2", "set": {"r": 1}}]);
    let mut run = start(&growth(json!({"events": events}))).unwrap();
    run.advance_to(8.0).unwrap();
    let (first, half_cycle) = (10.0_f64.ln(), 5.0_f64.ln());
    let times: Vec<f64> = run.firings().iter().map(|firing| firing.t).collect();
    // The second holds from the start, which counts as turning true.
    let expected = [0.0, first, first + half_cycle, first + 2.0 * half_cycle, first + 3.0 * half_cycle];
    assert_eq!(times.len(), expected.len(), "{times:?}");
    assert!(times.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-3), "{times:?}");
}

#[test]
fn once_fires_once_and_lasts_ends_the_change() {
    let event = |once| json!([{"when": "total(u) > 10", "once": once, "lasts": 1, "set": {"r": -1}}]);
    assert_near(total_at(&growth(json!({"events": event(true)})), 6.0), 4.0_f64.exp(), 1e-4);
    // Otherwise it falls for a unit of time, and rises for one, again and again.
    assert_near(
        total_at(&growth(json!({"events": event(false)})), 10.0_f64.ln() + 4.5),
        10.0 * (-0.5_f64).exp(),
        2e-3,
    );
    let overlapping = json!([{"t": 1, "lasts": 4, "set": {"r": 0}}, {"t": 2, "lasts": 1, "set": {"r": -1}}]);
    assert_near(total_at(&growth(json!({"events": overlapping})), 6.0), 1.0_f64.exp(), 1e-5);
}

#[test]
fn a_short_window_of_time_is_not_missed() {
    let window = json!([{"when": "abs(t - 7) < 1e-4", "introduce": {"at": [1], "count": 3, "to": "u"}}]);
    assert_near(total_at(&growth(json!({"parameters": {"r": 0}, "events": window})), 10.0), 4.0, 1e-12);
}

#[test]
fn a_run_with_conditions_does_not_depend_on_when_it_is_looked_at() {
    for scheme in ["auto", "split-euler"] {
        let events = json!([
            {"when": "total(I) > 0.9", "lasts": 0.7, "set": {"beta": 0}},
            {"when": "total(R) > 0.2", "once": true, "introduce": {"at": [0.3, 0.7], "count": 0.1, "from": "S", "to": "I"}},
        ]);
        let scenario = gate(&[("/events", events), ("/method", json!({"scheme": scheme}))]);
        let (mut direct, mut watched) = (start(&scenario).unwrap(), start(&scenario).unwrap());
        let initial = direct.totals();
        direct.advance_to(12.0).unwrap();
        assert!(direct.firings().len() >= 2, "{:?}", direct.firings());
        assert_ledger_closes(&direct, &initial);
        let mut bookmarks = vec![];
        for k in 1..=97 {
            watched.advance_to(12.0 * f64::from(k) / 97.0).unwrap();
            bookmarks.push(watched.bookmark());
        }
        assert!(watched.fields() == direct.fields(), "{scheme}");
        let mut resumed = Run::new(&Scenario::parse(direct.scenario().to_json()).unwrap()).unwrap();
        for bookmark in bookmarks.iter().step_by(7) {
            resumed.return_to(bookmark).unwrap();
            resumed.advance_to(12.0).unwrap();
            assert!(resumed.fields() == direct.fields(), "{scheme}, from {}", bookmark.state.time);
        }
    }
}

#[test]
fn first_cases_are_counted_exactly_and_centred_on_their_point() {
    for domain in [
        json!({"shape": "rectangle", "x": [0, 1], "y": [0, 1], "nodes": [8, 13]}),
        json!({"shape": "disc", "centre": [0.5, 0.5], "radius": 0.6, "nodes": 200}),
    ] {
        // The larger count is more than the nearest nodes hold.
        for count in [1e-3, 30.0] {
            let scenario = json!({
                "version": 1, "domain": domain, "time": {"end": 1},
                "compartments": [{"name": "S", "initial": 100}, {"name": "I"}],
                "events": [{"t": 0, "introduce": {"at": [0.37, 0.52], "count": count, "from": "S", "to": "I"}}],
            });
            let run = start(&scenario).unwrap();
            let (fields, mass) = (run.fields(), run.simulation().grid().mass());
            assert_near(run.totals()[1], count, 1e-12);
            assert!(
                fields[0].iter().zip(&fields[1]).all(|(s, i)| *s >= 0.0 && (s + i - 100.0).abs() < 1e-12)
            );
            for (axis, at) in run.coordinates().iter().zip([0.37, 0.52]) {
                let moment: f64 = (0..mass.len()).map(|node| mass[node] * fields[1][node] * axis[node]).sum();
                assert_near(moment / count, at, if count < 1.0 { 1e-9 } else { 0.05 });
            }
        }
    }
}

#[test]
fn mistakes_are_named() {
    let arrival = |introduce: Value| json!({"events": [{"t": 0, "introduce": introduce}]});
    for (changes, expected) in [
        (json!({"events": [{"when": "u > 1", "set": {"r": 0}}]}), "events[0].when: a condition can't differ"),
        (json!({"events": [{"when": "total(v) > 1"}]}), "events[0].when"),
        (json!({"events": [{"set": {"r": 0}}]}), "events[0]: the key `t` is missing"),
        (json!({"events": [{"t": 1, "once": true}]}), "events[0].once: it goes only with `when`"),
        (json!({"events": [{"t": 1, "lasts": 0, "set": {"r": 0}}]}), "events[0].lasts"),
        (json!({"compartments": [{"name": "u", "initial": "total(x)"}]}), "can't use `total`"),
        (arrival(json!({"at": [3], "count": 1, "to": "u"})), "introduce.at: the point is outside"),
        (arrival(json!({"at": [1, 1], "count": 1, "to": "u"})), "needs 1 coordinates"),
        (arrival(json!({"at": [1], "count": -1, "to": "u"})), "introduce.count"),
    ] {
        let said = start(&growth(changes)).err().map(|error| error.to_string()).unwrap_or_default();
        assert!(said.contains(expected), "{said} lacks {expected}");
    }
}

#[test]
fn events_that_undo_each_other_at_one_level_are_stopped() {
    let events =
        json!([{"when": "total(u) > 2", "set": {"r": -1}}, {"when": "total(u) < 2", "set": {"r": 1}}]);
    let said = start(&growth(json!({"events": events}))).unwrap().advance_to(10.0).unwrap_err().to_string();
    assert!(
        said.contains("conditions have turned true 10000 times") || said.contains("10,000 times"),
        "{said}"
    );
}
