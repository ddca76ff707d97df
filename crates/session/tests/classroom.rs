//! Measures, the pinned run, the saved undo history, districts and observed series.

mod common;

use common::{assert_replays, edit, gate};
use epifield_scenario::Scenario;
use epifield_session::{Display, Forecaster, Frame, Session};
use serde_json::{Value, json};

fn open(scenario: Value) -> Session {
    Session::open(scenario.to_string().as_bytes()).unwrap()
}

fn frame(session: &mut Session) -> Frame {
    session.frame(&Display { districts: true, ..Display::default() }).0
}

/// Infections at the rate k S, so that S decays exponentially.
fn decay(domain: Value) -> Value {
    json!({
        "version": 1, "domain": domain, "parameters": {"k": 0.1},
        "compartments": [{"name": "S", "initial": 100}, {"name": "I"}, {"name": "R"}],
        "flows": [{"from": "S", "to": "I", "rate": "k*S", "infection": true}],
        "time": {"end": 10}, "method": {"tolerance": 1e-7},
    })
}

fn line() -> Value {
    json!({"shape": "interval", "x": [0, 1], "nodes": 11})
}

/// West has the area 1, and East 2.
fn two_districts() -> Value {
    let district = |name, [a, b]: [u32; 2]| {
        let geometry = json!({"type": "Polygon", "coordinates": [[[a, 0], [b, 0], [b, 1], [a, 1], [a, 0]]]});
        json!({"type": "Feature", "properties": {"name": name}, "geometry": geometry})
    };
    let map = json!({"type": "FeatureCollection", "features": [district("West", [0, 1]), district("East", [1, 3])]});
    json!({"shape": "region", "planar": true, "nodes": 300, "geojson": map})
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected, "{found} for {expected}");
}

#[test]
fn a_lockdown_cuts_infections_for_its_days_and_can_be_moved_or_undone() {
    let mut session = open(decay(line()));
    let before = session.scenario();
    edit(&mut session, json!({"seek": {"t": 10}}));
    edit(
        &mut session,
        json!({"measure": {"measure": {"action": "lockdown", "t": 2, "lasts": 4, "strength": 0.75}}}),
    );
    assert_near(session.run().totals()[0], 100.0 * (-0.7_f64).exp(), 1e-5);
    edit(&mut session, json!({"editMeasure": {"first": 0, "t": 1, "lasts": 8}}));
    assert_near(session.run().totals()[0], 100.0 * (-0.4_f64).exp(), 1e-5);
    let band = frame(&mut session).marks.remove(0).measure.unwrap();
    assert_eq!((band.strength, band.spans), (Some(0.75), vec![[1.0, 9.0]]));
    assert_replays(&session);
    (0..2).for_each(|_| edit(&mut session, json!("undo")));
    assert_eq!(session.scenario(), before);
}

#[test]
fn a_campaign_reaches_its_share_and_a_level_starts_a_measure() {
    let mut scenario = decay(line());
    scenario["parameters"]["k"] = json!(0);
    let mut session = open(scenario);
    edit(
        &mut session,
        json!({"measure": {"measure": {"action": "vaccination", "t": 1, "lasts": 3, "strength": 0.6}}}),
    );
    edit(&mut session, json!({"seek": {"t": 10}}));
    assert_near(session.run().totals()[2], 60.0, 1e-5);

    let mut session = open(decay(line()));
    edit(
        &mut session,
        json!({"measure": {"measure": {"action": "lockdown", "t": 0, "lasts": 2, "strength": 1, "level": 30}}}),
    );
    edit(&mut session, json!({"seek": {"t": 10}}));
    assert_near(
        frame(&mut session).marks[0].measure.as_ref().unwrap().spans[0][0],
        -10.0 * 0.7_f64.ln(),
        1e-3,
    );
    assert_near(session.run().totals()[0], 100.0 * (-0.8_f64).exp(), 1e-5);
}

#[test]
fn a_ring_protects_those_inside_it_and_takes_a_towns_name() {
    let mut session = open(decay(line()));
    let ring = json!({"action": "ring", "t": 0, "lasts": 6, "strength": 1, "at": [0.5], "radius": 0.25});
    edit(&mut session, json!({"measure": {"measure": ring}}));
    edit(&mut session, json!({"seek": {"t": 10}}));
    let susceptible = &session.run().fields()[0];
    assert_near(susceptible[5], 100.0 * (-0.4_f64).exp(), 1e-5);
    assert_near(susceptible[0], 100.0 * (-1.0_f64).exp(), 1e-5);

    let mut session = Session::new(&Scenario::preset("influenza").unwrap()).unwrap();
    edit(
        &mut session,
        json!({"measure": {"measure": {"action": "ring", "t": 0, "lasts": 6, "strength": 1}}}),
    );
    let mark = frame(&mut session).marks.pop().unwrap();
    assert_eq!(mark.label, "Ring round Lyon");
    assert_eq!(mark.measure.unwrap().disc.unwrap().0, session.find_towns("Lyon")[0].point);
}

#[test]
fn the_headline_figures_and_the_forecast_cover_the_whole_run() {
    let mut session = open(decay(line()));
    edit(&mut session, json!({"seek": {"t": 4}}));
    let Frame { summary, series, .. } = frame(&mut session);
    assert_near(summary.share_ill, 1.0 - (-0.4_f64).exp(), 1e-5);
    assert_near(summary.peak_incidence, 10.0, 1e-12);
    series
        .times
        .iter()
        .zip(&series.incidence)
        .for_each(|(t, &rate)| assert_near(rate, 10.0 * (-0.1 * t).exp(), 1e-4));
    let whole =
        Forecaster::default().forecast(session.handover(None).unwrap(), || true).unwrap().summary.unwrap();
    assert_near(whole.share_ill, 1.0 - (-1.0_f64).exp(), 0.01);
    assert_near(whole.peak_incidence, 10.0, 1e-12);
}

#[test]
fn the_pinned_run_and_the_undo_history_survive_saving() {
    let mut session = Session::new(&gate()).unwrap();
    edit(&mut session, json!({"seek": {"t": 5}}));
    edit(&mut session, json!("pin"));
    edit(&mut session, json!({"setFromStart": {"name": "g", "value": 0.1}}));
    let (pinned, history) = (frame(&mut session).pinned, session.undo_history());
    for saved in [session.scenario().to_json(), session.checkpoint()] {
        let mut reopened = Session::open(saved.as_bytes()).unwrap();
        edit(&mut reopened, json!({"seek": {"t": 5}}));
        assert!(pinned.is_some() && frame(&mut reopened).pinned == pinned);
        edit(&mut reopened, json!({"undoHistory": {"json": history}}));
        edit(&mut reopened, json!("undo"));
        edit(&mut reopened, json!("unpin"));
        assert_eq!(reopened.scenario(), gate());
    }
}

#[test]
fn a_pinned_run_that_fails_does_not_stop_the_live_one() {
    let mut scenario = decay(line());
    scenario["flows"] = json!([{"to": "S", "rate": "k*S^2"}]);
    let mut session = open(scenario);
    edit(&mut session, json!("pin"));
    edit(&mut session, json!({"setFromStart": {"name": "k", "value": 0}}));
    edit(&mut session, json!({"seek": {"t": 5}}));
    let Frame { t, pinned, .. } = frame(&mut session);
    assert!(t == 5.0 && pinned.unwrap().failure.unwrap().contains("grows without bound"));
}

#[test]
fn a_seed_keeps_all_its_bits() {
    let mut scenario = decay(line());
    scenario["seed"] = json!(u64::MAX);
    let saved = open(scenario).scenario().to_json();
    assert!(saved.contains("\"18446744073709551615\""), "{saved}");
    assert_eq!(Scenario::parse(saved).unwrap().document.seed, u64::MAX);
}

#[test]
fn each_district_has_its_own_figures() {
    let mut scenario = decay(two_districts());
    scenario["data"] = json!({"factor": {"table": [["West", 1], ["East", 0]], "match": "name"}});
    scenario["flows"][0]["rate"] = json!("k*S*factor");
    let mut session = open(scenario);
    edit(&mut session, json!({"seek": {"t": 10}}));
    let Frame { district_figures, districts, .. } = frame(&mut session);
    for (figures, totals) in district_figures.iter().zip(districts) {
        assert_near(figures.share_ill.unwrap() * figures.people, totals[1], 1e-4);
        assert_eq!((figures.peak, figures.peak_time), (totals[1], if totals[1] > 0.0 { 10.0 } else { 0.0 }));
    }
    assert_near(district_figures[0].share_ill.unwrap(), 1.0 - (-1.0_f64).exp(), 0.05);
    assert_near(district_figures[0].arrival.unwrap(), 1e-3, 0.1);
}

#[test]
fn the_model_is_read_as_each_observed_series_was_counted() {
    let mut scenario = decay(two_districts());
    let counts = json!([[0, 1], [1, 1], [1.5, 1], [4, 1], [9, 1]]);
    scenario["observed"] = json!([
        {"counts": counts, "of": "S"},
        {"counts": counts, "of": "S", "district": "east"},
        {"counts": counts, "of": "infections", "cumulative": true, "district": "West"},
        {"counts": counts, "of": "infections"},
        {"counts": counts, "of": "infections", "district": "East"},
    ]);
    let mut session = open(scenario);
    edit(&mut session, json!({"seek": {"t": 5}}));
    let left = |t: f64| (-0.1 * t).exp();
    let new = [left(0.0) - left(1.0), left(1.0) - left(1.5), left(1.5) - left(4.0)];
    let [west, east] = [0, 1].map(|d| session.run().district_totals()[d].iter().sum::<f64>());
    let mut curve = |observed| session.frame(&Display { observed, ..Display::default() }).0.modelled.unwrap();
    for (observed, expected) in [(0, 300.0 * left(5.0)), (1, east * left(5.0)), (2, west * (1.0 - left(5.0)))]
    {
        assert_eq!(curve(observed).times.last(), Some(&5.0));
        assert_near(*curve(observed).values.last().unwrap(), expected, 1e-4);
    }
    for (observed, people) in [(3, 300.0), (4, east)] {
        assert_eq!(curve(observed).times, [1.0, 1.5, 4.0]);
        curve(observed)
            .values
            .into_iter()
            .zip(new)
            .for_each(|(found, share)| assert_near(found, people * share, 1e-4));
    }
}

#[test]
fn the_first_cases_move_to_a_town_and_back() {
    let mut scenario = decay(json!({"shape": "country", "names": ["Portugal"], "nodes": 600}));
    scenario["parameters"]["k"] = json!(0);
    let mut session = open(scenario);
    for name in ["Porto", "Faro"] {
        edit(&mut session, json!({"seek": {"t": 3}}));
        let town = session.find_towns(name)[0].index;
        edit(&mut session, json!({"startIn": {"town": town}}));
        assert_eq!((session.run().time(), session.info(None).origin.unwrap().name), (0.0, name.into()));
        edit(&mut session, json!({"seek": {"t": 1}}));
        assert_near(session.run().totals()[1], 10.0, 1e-9);
    }
    assert_replays(&session);
    edit(&mut session, json!("undo"));
    assert_eq!(session.info(None).origin.unwrap().name, "Porto");
}

#[test]
fn a_forecast_from_midway_on_a_country_is_near_the_full_run() {
    let mut session = Session::open(include_bytes!("../../scenario/presets/influenza.json")).unwrap();
    let forecasts = [0, 70, 110].map(|t| {
        edit(&mut session, json!({"seek": {"t": t}}));
        Forecaster::default().forecast(session.handover(None).unwrap(), || true).unwrap().summary.unwrap()
    });
    edit(&mut session, json!({"seek": {"t": 300}}));
    let full = frame(&mut session).summary;
    // The root of z = 1 - exp(-1.8 z). The island of Corsica, 0.5% of the people, is spared.
    assert_near(full.share_ill, 0.7324 * 0.995, 0.003);
    for forecast in forecasts {
        assert_near(forecast.share_ill, full.share_ill, 0.01);
        assert_near(forecast.peak_incidence, full.peak_incidence, 0.08);
        assert_near(forecast.peak_incidence_time, full.peak_incidence_time, 0.05);
    }
}

#[test]
fn the_figures_are_of_the_infected_whatever_they_are_called() {
    for (names, featured) in
        [(["Well", "Sick", "Over"], 1), (["Sh", "Eh", "Ih"], 2), (["Idle", "Busy", "Immune"], 1)]
    {
        let mut scenario = decay(line());
        scenario["compartments"] = json!(names.map(|name| json!({"name": name})));
        scenario["flows"] = json!([{"from": names[0], "to": names[1], "rate": 0, "infection": true}]);
        assert_eq!(open(scenario).run().describe().featured, featured, "{names:?}");
    }
}
