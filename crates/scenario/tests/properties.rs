//! Seeded random use: values stay finite, densities non-negative, and the ledger closed.

mod common;

use common::{assert_ledger_closes, gate, start};
use epifield_scenario::format::Either;
use epifield_scenario::preset_text;
use epifield_scenario::{Run, Scenario, preset_names};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::json;

fn runner(cases: u32) -> TestRunner {
    TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    })
}

fn assert_sound(run: &Run, initial: &[f64], signed: bool) {
    let values = run.fields().concat();
    assert!(
        values.iter().all(|u| u.is_finite() && (signed || *u >= 0.0)),
        "{} at t = {}",
        run.scenario().document.title,
        run.time()
    );
    assert_ledger_closes(run, initial);
}

#[test]
fn every_preset_survives_its_sliders() {
    let position = prop_oneof![Just(0.0), Just(1.0), 0.0..1.0];
    let moves = prop::collection::vec(prop::collection::vec(position, 48), 5);
    for name in preset_names() {
        let mut scenario = Scenario::preset(name).unwrap();
        if scenario.document.domain.y.is_some() {
            scenario.document.domain.nodes =
                Some(Either::Short(if scenario.document.domain.z.is_some() { 7.0 } else { 15.0 }));
        } else if scenario.document.domain.geojson.is_some() || scenario.document.domain.names.is_some() {
            scenario = scenario.coarsened(300);
        }
        // Involution has no maximum principle, and the test problem's sources have either sign.
        let signed = preset_text(name).unwrap().contains("\"involution\"") || name == "semilinear-test";
        let outcome = runner(4).run(&moves, |moves| {
            let mut run = Run::new(&scenario).unwrap();
            // The first cases may have been introduced already.
            let edited = &run.simulation().ledger().edited;
            let initial: Vec<f64> =
                run.totals().iter().zip(edited).map(|(total, edited)| total - edited).collect();
            let sliders = run.sliders().to_vec();
            for positions in moves {
                run.advance_to(run.time() + run.end().min(40.0) / 17.0).unwrap();
                for (slider, position) in sliders.iter().zip(positions) {
                    run.set(&slider.name, slider.min + position * (slider.max - slider.min)).unwrap();
                }
                run.advance_to(run.time() + run.end().min(40.0) / 13.0).unwrap();
                assert_sound(&run, &initial, signed);
            }
            Ok(())
        });
        assert!(outcome.is_ok(), "{name}: {outcome:?}");
    }
}

#[test]
fn any_mix_of_terms_and_extreme_rates_is_sound() {
    let magnitude = || prop_oneof![1 => Just(0.0), 6 => (-4.0..4.0).prop_map(|power| 10_f64.powf(power))];
    let terms = (0..3_usize, any::<[bool; 5]>(), [magnitude(), magnitude(), magnitude(), magnitude()]);
    let outcome = runner(60).run(&terms, |(shape, [porous, noisy, robin, crowded, uzawa], [beta, gamma, q, g])| {
        let domain = [
            json!({"shape": "interval", "x": [0, 1], "nodes": [21]}),
            json!({"shape": "rectangle", "x": [0, 1], "y": [0, 1], "nodes": [9, 8]}),
            json!({"shape": "box", "x": [0, 1], "y": [0, 1], "z": [0, 1], "nodes": 4, "periodic": ["z"]}),
        ];
        let infected = json!({
            "name": "I",
            "initial": "max(1 - 3*x, 0)",
            "diffusion": if crowded { "q*(S + I)" } else { "q" },
            "exponent": if porous { 1.7 } else { 1.0 },
            "noise": if noisy { json!({"modes": 3, "variance": "1/(1 + kx^2)"}) } else { json!(null) },
            "boundary": [{"on": "left", "signorini": "g"}, {"on": "right", "flux": if robin { "-gamma*I" } else { "0" }}],
        });
        let mut run = start(&gate(&[
            ("/domain", domain[shape].clone()),
            ("/compartments/1", infected),
            ("/parameters", json!({"beta": beta, "gamma": gamma, "q": q, "g": g})),
            ("/method", json!({"contact": {"solver": if uzawa && q < 10.0 { "uzawa" } else { "active-set" }}})),
        ]))
        .unwrap();
        let initial = run.totals();
        for time in [0.001, 0.33, 1.0] {
            run.advance_to(time).unwrap();
            assert_sound(&run, &initial, false);
        }
        // Rare carriers are followed at their own rates, down to 1e-280, since they might come back.
        prop_assert!(run.simulation().statistics().steps < 200_000);
        Ok(())
    });
    outcome.unwrap();
}
