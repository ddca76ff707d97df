//! Counts of work and of allocations, which show a slowdown without a clock.
#![allow(unsafe_code)]

mod common;

use common::{assert_ledger_closes, case, gate, start};
use epifield_scenario::{Run, Scenario, preset_names};
use serde_json::json;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });
thread_local!(static BYTES: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: both methods pass their arguments straight to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        BYTES.set(BYTES.get().wrapping_add(layout.size()));
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        BYTES.set(BYTES.get().wrapping_sub(layout.size()));
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The split-Euler case, with these diffusions times a factor that varies in space.
fn varying(diffusions: [&str; 3]) -> serde_json::Value {
    let mut scenario = case("signorini-split-euler");
    for (c, q) in diffusions.into_iter().enumerate() {
        scenario["compartments"][c]["diffusion"] = json!(format!("{q}*(1 + 0.9*sin(7*x)*cos(5*y))"));
    }
    scenario
}

#[test]
fn a_recurring_matrix_is_factorised_once_and_gives_what_multigrid_does() {
    for (diffusions, factorisations) in [(["q"; 3], 1), (["q", "2*q", "q"], 2), (["q", "2*q", "3*q"], 3)] {
        let mut direct = start(&varying(diffusions)).unwrap();
        // A formula that names the time is never taken to recur.
        let timed = diffusions.map(|q| format!("if(t < 0, 0, {q})"));
        let mut iterative = start(&varying(timed.each_ref().map(String::as_str))).unwrap();
        [&mut direct, &mut iterative].into_iter().for_each(|run| run.advance_to(4.0).unwrap());
        let (work, other) = (direct.simulation().statistics(), iterative.simulation().statistics());
        assert_eq!(
            (work.factorisations, work.linear_iterations, other.factorisations),
            (factorisations, 0, 0)
        );
        assert!(direct.exited() > 1.0 && (direct.exited() - iterative.exited()).abs() < 1e-8);
        for (a, b) in direct.fields().concat().into_iter().zip(iterative.fields().concat()) {
            assert!((a - b).abs() < 1e-8, "{diffusions:?}: {a} against {b}");
        }
    }
}

#[test]
fn diffusion_that_would_drown_the_mass_in_rounding_stops_the_run() {
    let mut run = start(&varying(["q", "q", "1e18"])).unwrap();
    let (before, message) = (run.totals(), run.advance_to(1.0).unwrap_err().to_string());
    assert!(
        message.contains("compartments[2]") && message.contains("rounding would lose people"),
        "{message}"
    );
    assert_eq!(run.totals(), before);
}

#[test]
fn auto_crosses_such_diffusion_or_stops_but_loses_nobody() {
    for (q, crosses) in [("1e10", true), ("1e30", false), ("1e200", false)] {
        for c in [1, 2] {
            let mut diffusions = ["q"; 3];
            diffusions[c] = q;
            let mut scenario = varying(diffusions);
            (scenario["method"], scenario["domain"]["nodes"]) = (json!({}), json!([17, 17]));
            let mut run = start(&scenario).unwrap();
            let initial = run.totals();
            let outcome = (0..1000).try_for_each(|_| run.advance_toward(1.0).map(drop));
            match outcome {
                Ok(()) => assert!(crosses && run.time() == 1.0, "{diffusions:?}: {}", run.time()),
                Err(error) => {
                    assert!(!crosses && error.to_string().contains("rounding"), "{diffusions:?}: {error}")
                }
            }
            assert_ledger_closes(&run, &initial);
        }
    }
}

#[test]
fn three_compartments_on_a_grid_take_under_400_bytes_a_node() {
    for name in ["signorini-split-euler", "signorini-auto"] {
        let (mut scenario, before) = (case(name), BYTES.get());
        scenario["domain"]["nodes"] = json!([513, 513]);
        let mut run = start(&scenario).unwrap();
        run.advance_toward(1.0).unwrap();
        let bytes = BYTES.get().wrapping_sub(before) / (513 * 513);
        assert!(bytes < 400, "{name}: {bytes}");
    }
}

#[test]
fn no_step_allocates() {
    let cases = ["signorini-auto", "signorini-uzawa", "signorini-exact", "semilinear-box"]
        .map(|name| start(&case(name)).unwrap());
    let porous =
        gate(&[("/compartments/1/exponent", json!(2)), ("/method", json!({"scheme": "implicit-euler"}))]);
    let presets = preset_names().map(|name| Run::new(&Scenario::preset(name).unwrap()).unwrap());
    for mut run in
        presets.chain(cases).chain([porous, varying(["q", "q", "2*q"])].map(|edited| start(&edited).unwrap()))
    {
        let before = ALLOCATIONS.get();
        for _ in 0..100 {
            run.advance_toward(run.end()).unwrap();
        }
        assert_eq!(ALLOCATIONS.get() - before, 0, "{}", run.scenario().document.title);
    }
}

#[test]
fn moving_a_threshold_or_a_rate_factorises_nothing() {
    let mut run = start(&case("signorini-split-euler")).unwrap();
    run.advance_to(1.0).unwrap();
    let before = run.simulation().statistics().factorisations;
    for k in 1..=20 {
        run.set("g", 2.0 - 0.05 * f64::from(k)).unwrap();
        run.set("beta", 0.7 + 0.01 * f64::from(k)).unwrap();
        run.advance_to(1.0 + 0.05 * f64::from(k)).unwrap();
    }
    assert_eq!((before, run.simulation().statistics().factorisations), (3, 3));
}

#[test]
fn work_stays_within_its_budget() {
    // Steps, sweeps, solves and linear iterations: about a tenth above what they take.
    for (name, budget) in [
        ("signorini-auto", [920, 2500, 8200, 0]),
        ("signorini-gate", [700, 31_200, 2600, 0]),
        ("signorini-exact", [230, 8600, 410, 2900]),
        ("porous-barenblatt", [70, 4500, 0, 0]),
    ] {
        let mut run = start(&case(name)).unwrap();
        run.advance_to(run.end()).unwrap();
        let done = run.simulation().statistics();
        let work = [done.steps, done.sweeps, done.solves, done.linear_iterations];
        assert!(work.iter().zip(budget).all(|(&work, budget)| work <= budget), "{name}: {work:?}");
    }
}
