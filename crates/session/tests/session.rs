//! Going back in time, undoing, checkpoints and forecasts, against plain runs of the same scenario.

mod common;

use common::{assert_replays, edit, gate};
use epifield_scenario::{Run, Scenario};
use epifield_session::{Display, Forecaster, Frame, Session};
use serde_json::{Value, json};

/// The frame on show, against that of the saved scenario opened afresh and taken to the same time.
fn assert_shows_the_same_afresh(session: &mut Session) {
    let mut fresh = Session::open(session.scenario().to_json().as_bytes()).unwrap();
    fresh.advance(session.run().time(), || true).unwrap();
    let display = Display { width: 16.0, height: 16.0, ..Display::default() };
    let [ours, theirs] = [&mut *session, &mut fresh].map(|session| {
        let (frame, pictures) = session.frame(&display);
        let pixels: Vec<_> = pictures.into_iter().flatten().map(|image| image.pixels).collect();
        // The text makes NaN equal to itself.
        let maps = format!("{:?} {pixels:?}", frame.panels);
        let rest = (frame.series, frame.summary, frame.probes, frame.borders, frame.marks.len());
        (maps, rest, (frame.work, frame.notes))
    });
    assert!(ours.0 == theirs.0, "{:?}\n{:?}", ours.0, theirs.0);
    let state = format!("at t = {}: {}", fresh.run().time(), session.scenario().to_json());
    assert_eq!(ours.2, theirs.2, "{state}");
    assert_eq!(ours.1, theirs.1, "{state}");
}

/// For a model whose flows neither add nor remove people.
fn assert_account_closes(session: &mut Session) {
    let Frame { account, totals, .. } = session.frame(&Display::default()).0;
    let gap = account.initial + account.brushed - account.exited - totals.iter().sum::<f64>();
    assert!(gap.abs() < 1e-10, "{gap}: {}", session.scenario().to_json());
}

#[test]
fn after_any_edits_the_saved_scenario_gives_the_state_on_show() {
    let mut marked = gate();
    marked.document.flows[0].infection = true;
    let (mut session, mut state) = (Session::new(&marked).unwrap(), 12_345_u64);
    let mut random = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1_u64 << 53) as f64
    };
    for _ in 0..200 {
        let (a, b) = (random(), random());
        let edits = [
            json!({"seek": {"t": 8.0 * a}}),
            json!({"seek": {"t": 8.0 * a}}),
            json!({"seek": {"t": session.run().time() + 0.1 * a}}),
            json!({"set": {"name": "g", "value": a, "continues": false}}),
            json!({"set": {"name": "q", "value": 0.05 * a, "continues": b > 0.5}}),
            json!({"setFromStart": {"name": "g", "value": a}}),
            json!({"record": {"event": {"t": 0, "brush": {"path": [[a, b]], "radius": 0.2, "to": "I", "amount": 1}}}}),
            json!({"record": {"event": {"t": 0, "brush": {"path": [[a, b]], "radius": 0.2, "parameter": "beta", "value": 0}}}}),
            json!({"border": {"compartment": 1, "curve": (4.0 * b) as usize, "stretches": [{"rule": null, "ends": [2, 9], "profile": [1, 2]}]}}),
            json!({"move": {"first": (3.0 * b) as usize, "count": 1, "t": if a < 0.3 { None } else { Some(8.0 * a) }}}),
            json!({"seek": {"t": session.run().end() / 4.0}}),
            json!({"view": {"view": {"maps": ["I", "@arrival", if a < 0.5 { "beta*S*I" } else { "R" }], "probes": [[a, b]]}}}),
            json!({"measure": {"measure": {"action": (["lockdown", "ring", "vaccination"][(3.0 * b) as usize]), "t": 6.0 * a, "lasts": 1, "strength": b, "level": (a > 0.7).then_some(0.5)}}}),
            json!("undo"),
            json!("redo"),
            if a < 0.5 { json!("pin") } else { json!("unpin") },
            if a < 0.3 { json!("reset") } else { json!("unpin") },
        ];
        edit(&mut session, edits[(random() * edits.len() as f64) as usize].clone());
        assert_replays(&session);
        assert_shows_the_same_afresh(&mut session);
        let (frame, _) = session.frame(&Display::default());
        assert!(frame.series.times.is_sorted() && frame.series.times[0] == 0.0);
        assert_account_closes(&mut session);
    }
}

#[test]
fn a_frame_has_the_notes_found_up_to_its_time() {
    let text = include_str!("../../../tests/cases/steps-thin-front.json");
    let mut session = Session::new(&Scenario::parse(text).unwrap()).unwrap();
    for (t, count) in [(60.0, 1), (0.0, 0), (45.0, 1), (20.0, 1)] {
        edit(&mut session, json!({"seek": {"t": t}}));
        let notes = session.frame(&Display::default()).0.notes;
        assert_eq!(notes.iter().filter(|note| note.warning && note.nodes.is_some()).count(), count, "{t}");
        assert_shows_the_same_afresh(&mut session);
    }
}

#[test]
fn people_brushed_in_on_day_0_are_counted_once() {
    let mut session = Session::new(&gate()).unwrap();
    let initial: f64 = session.run().totals().iter().sum();
    let brush = json!({"path": [[0.5, 0.5]], "radius": 0.2, "to": "I", "amount": 1});
    for t in [0, 2] {
        edit(&mut session, json!({"seek": {"t": t}}));
        edit(&mut session, json!({"record": {"event": {"t": 0, "brush": brush}}}));
    }
    let reopened = Session::open(session.checkpoint().as_bytes()).unwrap();
    for mut session in [session, reopened] {
        let account = session.frame(&Display::default()).0.account;
        assert!((account.initial - initial).abs() < 1e-12 && account.brushed > 0.1);
        assert_account_closes(&mut session);
    }
}

#[test]
fn reset_keeps_settings_and_restore_does_not() {
    let mut session = Session::new(&gate()).unwrap();
    edit(&mut session, json!({"seek": {"t": 3}}));
    edit(&mut session, json!({"set": {"name": "g", "value": 0.1, "continues": false}}));
    edit(
        &mut session,
        json!({"record": {"event": {"t": 0, "brush": {"path": [[0, 0]], "radius": 0.2, "to": "I", "amount": 1}}}}),
    );
    edit(&mut session, json!("reset"));
    let mut expected = Run::new(&gate()).unwrap();
    expected.set("g", 0.1).unwrap();
    assert_eq!((session.run().time(), &session.scenario()), (0.0, expected.scenario()));
    edit(&mut session, json!("restore"));
    assert_eq!(session.scenario(), gate());
}

#[test]
fn a_checkpoint_resumes_bit_for_bit_and_a_damaged_one_is_refused() {
    let mut session = Session::new(&gate()).unwrap();
    edit(&mut session, json!({"seek": {"t": 3.21}}));
    edit(&mut session, json!({"set": {"name": "g", "value": 0.1, "continues": false}}));
    edit(&mut session, json!({"seek": {"t": 4.567}}));
    let file = session.checkpoint();
    let mut resumed = Session::open(file.as_bytes()).unwrap();
    assert_eq!(resumed.frame(&Display::default()).0.series, session.frame(&Display::default()).0.series);
    for t in [4.567, 9.0, 1.0] {
        edit(&mut resumed, json!({"seek": {"t": t}}));
        assert_replays(&resumed);
    }
    for (from, to, message) in [
        ("\"checkpoint\": 1", "\"checkpoint\": 2", "reads version 1, not 2"),
        ("\"events\": 1", "\"events\": 7", "events: this checkpoint is damaged"),
        ("\"fields\": [", "\"fields\": [\"AAAA\",", "fields: this checkpoint is damaged"),
    ] {
        let error = Session::open(file.replacen(from, to, 1).as_bytes()).err().unwrap();
        assert!(error.to_string().contains(message), "{error}");
    }
    assert!(Session::open(&file.as_bytes()[..file.len() / 2]).is_err());
}

#[test]
fn a_forecast_starts_from_the_present_totals_and_ends_near_the_true_ones() {
    for (name, now) in [("signorini-sir", 15.0), ("frontier-spain", 10.0)] {
        let mut session = Session::new(&Scenario::preset(name).unwrap()).unwrap();
        session.advance(now, || true).unwrap();
        let series = Forecaster::default().forecast(session.handover(None).unwrap(), || true).unwrap().series;
        let population: f64 = session.run().totals().iter().sum();
        for (index, margin) in [(0, 1e-12), (series.times.len() - 1, 0.04)] {
            session.advance(series.times[index], || true).unwrap();
            for (column, total) in series.totals.iter().zip(session.run().totals()) {
                assert!(
                    (column[index] - total).abs() < margin * population,
                    "{name}: {} against {total}",
                    column[index]
                );
            }
        }
        assert_eq!(session.run().time(), session.run().end());
    }
}

/// Plays a frame of `by` for each of `values`, after moving the threshold there if it is given.
fn drag(session: &mut Session, by: f64, values: impl Iterator<Item = Option<f64>>) {
    for value in values {
        if let Some(value) = value {
            edit(session, json!({"set": {"name": "g", "value": value, "continues": true}}));
        }
        session.advance(session.run().time() + by, || true).unwrap();
    }
}

fn steps(session: &Session) -> u64 {
    session.run().simulation().statistics().steps
}

fn sweep(frames: u32) -> impl Iterator<Item = Option<f64>> {
    (0..frames).map(|frame| Some(0.3 + 0.001 * f64::from(frame)))
}

#[test]
fn a_drag_costs_a_few_steps_a_frame_though_frames_jitter_and_some_bring_no_move() {
    let mut session = Session::new(&gate()).unwrap();
    edit(&mut session, json!({"seek": {"t": 3}}));
    let before = steps(&session);
    for by in [0.0002, 0.0021, 0.0019, 0.002, 0.0022] {
        drag(&mut session, by, sweep(20).enumerate().map(|(frame, g)| g.filter(|_| frame % 5 != 2)));
    }
    assert!(steps(&session) - before <= 3 * 100, "{}", steps(&session) - before);
    assert_replays(&session);
}

#[test]
fn a_frame_that_is_out_of_time_takes_at_most_one_step_and_still_moves_the_clock() {
    let mut session = Session::new(&gate()).unwrap();
    edit(&mut session, json!({"seek": {"t": 1}}));
    for g in sweep(60) {
        edit(&mut session, json!({"set": {"name": "g", "value": g, "continues": true}}));
        let (before, start) = (steps(&session), session.run().time());
        assert!(!session.advance(start + 100.0, || false).unwrap());
        assert!(steps(&session) - before <= 1 && session.run().time() > start);
    }
    assert_replays(&session);
}

#[test]
fn any_moment_of_a_drag_can_be_returned_to_or_resumed_from() {
    let mut session = Session::new(&gate()).unwrap();
    edit(&mut session, json!({"seek": {"t": 2}}));
    let mut files = vec![];
    // A frame of 0 is a move while the clock stands, which the saved scenario leaves out.
    for by in [0.05, 0.0, 0.05, 0.013, 0.0, 0.3, 1e-9, 0.07] {
        drag(&mut session, by, sweep(3).chain([None]));
        assert_replays(&session);
        files.push(session.checkpoint());
    }
    for t in [9.0, 2.93, 2.26, 4.0, 2.07] {
        edit(&mut session, json!({"seek": {"t": t}}));
        assert_replays(&session);
    }
    for file in files {
        let mut resumed = Session::open(file.as_bytes()).unwrap();
        resumed.advance(resumed.run().time() + 0.5, || true).unwrap();
        assert_replays(&resumed);
    }
}

#[test]
fn a_drag_gives_the_answer_of_the_same_moves_made_one_by_one() {
    for scheme in ["auto", "split-euler"] {
        let mut text: Value = serde_json::from_str(&gate().to_json()).unwrap();
        text["method"] = json!({"scheme": scheme});
        let [apart, dragged] = [false, true].map(|continues| {
            let event =
                |k: f64| json!({"t": 2.0 + 0.037 * k, "set": {"g": 0.5 - 0.01 * k}, "continues": continues});
            text["events"] = (0..40).map(f64::from).map(event).collect();
            let mut run = Run::new(&Scenario::parse(text.to_string()).unwrap()).unwrap();
            run.advance_to(6.0).unwrap();
            [run.totals(), vec![run.exited()]].concat()
        });
        let allowed = if scheme == "auto" { 1e-4 * apart.iter().sum::<f64>() } else { 0.0 };
        assert!(apart.iter().zip(&dragged).all(|(a, b)| (a - b).abs() <= allowed), "{apart:?} {dragged:?}");
    }
}
