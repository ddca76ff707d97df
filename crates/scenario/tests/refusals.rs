//! Bad input names its place, its cause and a remedy, and a failure loses nothing.

mod common;

use common::{case, gate, start};
use epifield_scenario::{Run, Scenario};
use serde_json::json;

#[test]
fn mistakes_are_named() {
    let rate = "/flows/0/rate";
    let rule = "/compartments/1/boundary/0";
    for (pointer, value, message) in [
        (rate, json!("bta*S*I"), "flows[0].rate, column 1: unknown name `bta`; did you mean `beta`?"),
        (rate, json!("beta*SI"), "flows[0].rate, column 6: unknown name `SI`; did you mean `S*I`?"),
        (rate, json!("βSI"), "unknown name `βSI`; did you mean `beta*S*I`?"),
        (rate, json!("beta S I"), "column 6: an operator is missing; did you mean `beta*S*I`?"),
        (rate, json!("2S"), "column 2: an operator is missing; did you mean `2*S`?"),
        (rate, json!("βS(1 − I)"), "did you mean `beta*S*(`?"),
        (rate, json!("e⁻ᵗ"), "write `exp(...)`"),
        (rate, json!("beta*s*I"), "column 6: unknown name `s`; did you mean `S`?"),
        (rate, json!("beta(S + I)"), "did you mean `beta*(`?"),
        (rate, json!("expp(S)"), "unknown function `expp`; did you mean `exp`?"),
        (rate, json!("beta*(S*I"), "flows[0].rate, column 6: this `(` is never closed"),
        (rate, json!("z*S"), "this domain has no z axis"),
        (
            rate,
            json!("sqrt(-S)"),
            "flows[0].rate: the rate `sqrt(-S)` is not a finite number near x = 0, y = 0",
        ),
        (rate, json!(true), "flows[0].rate: found `true`, expected a number or a formula"),
        ("/flows/0/to", json!("J"), "flows[0].to: unknown compartment `J`"),
        ("/flows/0/to", json!("S"), "flows[0]: `from` and `to` are the same"),
        (
            "/compartments/0/difusion",
            json!(1),
            "compartments[0].difusion: unknown key `difusion`; did you mean `diffusion`?",
        ),
        (
            "/compartments/0/diffusion",
            json!(-1),
            "compartments[0].diffusion: the diffusion of S is negative (-1); it must be 0 or more",
        ),
        (
            "/compartments/0/diffusion",
            json!([1, "x - 0.5"]),
            "compartments[0].diffusion[1]: the diffusion of S is negative (-0.5) near x = 0",
        ),
        ("/compartments/0/diffusion", json!([1, 1, 1]), "the list has 3, but the domain needs 2"),
        ("/compartments/0/initial", json!("I"), "the initial density of S can't depend on the compartments"),
        (
            "/compartments/0/initial",
            json!("1/x"),
            "the initial density of S is not a finite number near x = 0",
        ),
        ("/compartments/0/exponent", json!(0.5), "the exponent of S is below 1 (0.5)"),
        (
            "/compartments/0/involution",
            json!(0.5),
            "the involution of S can't be combined with a rectangle, a box or a mesh",
        ),
        ("/compartments/0/noise", json!({"modes": 3}), "give either `sigma`, or both `modes` and `variance`"),
        (
            "/compartments/0/noise",
            json!({"modes": 3, "variance": "1 - kx"}),
            "noise.variance: the noise's variance of S is negative",
        ),
        ("/compartments/2/name", json!("beta"), "parameters.beta: the name `beta` is used twice"),
        ("/compartments/2/name", json!("=cmd()"), "can't be a name"),
        (
            rule,
            json!({"on": "lft", "signorini": 1}),
            "compartments[1].boundary[0].on: this domain has no side `lft`; did you mean `left`?",
        ),
        (rule, json!({"on": "left", "signorini": 1, "flux": 1}), "give exactly one of"),
        (
            rule,
            json!({"on": "left", "signorini": "S"}),
            "the threshold of I can't depend on the compartments",
        ),
        (
            "/domain/periodic",
            json!(["x"]),
            "a boundary rule on `left` can't be combined with a periodic axis",
        ),
        ("/domain/nodes", json!([1e5, 1e5]), "domain.nodes: 1e10 nodes are too many"),
        ("/domain/nodes", json!([1, 9]), "use a whole number of at least 2"),
        ("/domain/x", json!([1, 0]), "domain.x: it runs from 1 to 0"),
        (
            "/domain/shape",
            json!("rectangel"),
            "domain.shape: unknown choice `rectangel`; did you mean `rectangle`?",
        ),
        (
            "/parameters/beta",
            json!({"valeu": 1}),
            "parameters.beta.valeu: unknown key `valeu`; did you mean `value`?",
        ),
        ("/definitions", json!({"a": "b", "b": "1 + a"}), "in a cycle: a -> b -> a"),
        ("/time", json!({"step": 1}), "time: the key `end` is missing"),
        ("/time/step", json!(0), "time.step: found 0; use a number above 0"),
        ("/method", json!({"scheme": "euler"}), "method.scheme: unknown choice `euler`"),
        (
            "/events",
            json!([{"t": 1, "set": {"bet": 1}}]),
            "events[0].set.bet: unknown parameter `bet`; did you mean `beta`?",
        ),
        (
            "/events",
            json!([{"t": 1, "set": {"q": -1}}]),
            "events[0]: compartments[0].diffusion: the diffusion of S is negative",
        ),
        ("/version", json!(2), "version: this Epifield reads version 1, not 2"),
    ] {
        let error = start(&gate(&[(pointer, value)])).err().unwrap_or_else(|| panic!("accepted: {message}"));
        assert!(error.is_bad_input() && error.to_string().contains(message), "{error}\nlacks: {message}");
    }
}

#[test]
fn a_syntax_error_names_the_column_and_the_cause() {
    for (text, column, cause) in [
        ("β*(u + 1", 3, "never closed"),
        ("u + 1)", 6, "closes nothing"),
        ("2u", 2, "`2*u`"),
        ("β u", 3, "`β*u`"),
        ("1 + β u x - 1", 7, "`β*u*x`"),
        ("(1 - u)(1 + u)", 8, "`)*(`"),
        ("u²\u{200b}x", 4, "`²*x`"),
        ("sin x", 5, "write `sin(...)`"),
        ("sin²(x)", 5, "write `sin(...)`"),
        ("²", 1, "before `²`"),
        ("0·5*u", 2, "with a point"),
        ("1·05", 2, "with a point"),
        ("√x", 1, "sqrt(...)"),
        ("u *", 4, "ends too early"),
        ("", 1, "ends too early"),
        ("u * * 2", 5, "before `*`"),
        ("0,7", 2, "with a point"),
        ("1.2.3", 1, "not a number"),
        ("1e999", 1, "not a number"),
        ("0 < x < 1", 7, "chained"),
        ("x = 1", 3, "`==`"),
        ("sinh(x)", 1, "unknown function `sinh`"),
        ("1 + max(x)", 5, "2 or more arguments, not 1"),
        ("x $ 2", 3, "'$'"),
        (&"(".repeat(500), 202, "nested"),
        (&"1+".repeat(6000), 10_000, "longer"),
    ] {
        let error = start(&gate(&[("/flows/0/rate", json!(text))])).err().unwrap();
        assert!(error.column() == Some(column) && error.to_string().contains(cause), "{text}: {error:?}");
    }
}

#[test]
fn an_error_carries_its_numbers_under_a_code() {
    let error = start(&gate(&[("/compartments/0/diffusion", json!(-1.0 / 3.0))])).err().unwrap();
    let cause = &json!(error.cause())["args"]["cause"];
    assert_eq!((&cause["code"], &cause["args"]["value"]), (&json!("Cause.Negative"), &json!(-1.0 / 3.0)));
    assert_eq!(cause["args"]["part"]["args"], json!({"name": "S"}));
    assert_eq!(json!(error.message())["text"], error.to_string());
}

#[test]
fn coarsening_neither_hides_nor_trips_over_a_wrong_list_of_nodes() {
    for nodes in [json!([]), json!([9, 9, 9]), json!(null)] {
        let noise = ("/compartments/0/noise", json!({"modes": 2, "variance": 1}));
        let scenario = Scenario::parse(gate(&[("/domain/nodes", nodes), noise]).to_string()).unwrap();
        assert!(Run::new(&scenario.coarsened(50)).is_err_and(|error| error.to_string().contains("nodes")));
    }
}

#[test]
fn a_long_thin_grid_is_coarsened_as_far_as_a_square_one() {
    for nodes in [json!([121, 5e9]), json!([2, 1e6]), json!([500, 500])] {
        let scenario = Scenario::parse(gate(&[("/domain/nodes", nodes)]).to_string()).unwrap();
        let count = Run::new(&scenario.coarsened(100)).unwrap().fields()[0].len();
        assert!((90..=110).contains(&count), "{count}");
    }
}

#[test]
fn broken_json_is_located() {
    let error = Scenario::parse("{\"version\": 1,\n \"title\": \"a\",\n}").unwrap_err().to_string();
    assert!(error.starts_with("line 3, column 1:") && error.contains("remove the comma"), "{error}");
    let twice = gate(&[]).to_string().replace("\"gamma\":0.1", "\"gamma\":0.1,\"gamma\":0.2");
    assert!(Scenario::parse(twice).unwrap_err().to_string().contains("`gamma` is given twice"));
}

#[test]
fn files_may_be_saved_in_any_unicode_form() {
    let text =
        serde_json::to_string_pretty(&gate(&[("/title", json!("β-test"))])).unwrap().replace('\n', "\r\n");
    let marked = format!("\u{feff}{text}");
    let utf16 =
        |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    for bytes in [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        marked.into_bytes(),
    ] {
        assert_eq!(Scenario::parse(bytes), Scenario::parse(&text));
    }
}

#[test]
fn a_refused_value_changes_nothing() {
    let [mut run, mut untouched] = [0, 1].map(|_| start(&gate(&[])).unwrap());
    for time in [0.0, 3.333] {
        run.advance_to(time).unwrap();
        assert!(run.set("q", -1.0).unwrap_err().to_string().starts_with("q = -1: compartments[0].diffusion"));
        assert!(run.set("g", f64::NAN).is_err() && run.set("gama", 1.0).is_err());
    }
    run.advance_to(6.0).unwrap();
    untouched.advance_to(6.0).unwrap();
    assert_eq!((run.fields(), run.scenario()), (untouched.fields(), untouched.scenario()));
}

#[test]
fn a_failing_run_stops_at_its_last_good_state() {
    let implicit = ("/method", json!({"scheme": "implicit-euler"}));
    for (changes, when, message) in [
        (vec![("/flows/1", json!({"to": "R", "rate": "1 + R^2"}))], 1.57, "driven by the rate `1 + R^2`"),
        (
            vec![("/flows/1/rate", json!("sqrt(2 - t)*I"))],
            2.0,
            "the rate `sqrt(2 - t)*I` is not a finite number",
        ),
        (vec![("/compartments/0/diffusion", json!("0.01*(3 - t)"))], 3.0, "the diffusion of S is negative"),
        (vec![implicit, ("/parameters/beta", json!(50))], 0.0, "the fixed-point iteration did not converge"),
    ] {
        let mut run = start(&gate(&changes)).unwrap();
        let error = run.advance_to(20.0).unwrap_err();
        assert!(!error.is_bad_input() && error.to_string().contains(message), "{error}");
        assert!(
            (run.time() - when).abs() < 0.01 && run.fields().concat().iter().all(|u| u.is_finite()),
            "{error}"
        );
    }
}

#[test]
fn capped_passes_are_counted_as_unconverged() {
    let mut scenario = case("semilinear-euler-20");
    scenario["method"]["iterations"] = json!(2);
    let mut run = start(&scenario).unwrap();
    let initial = run.totals();
    run.advance_to(1.0).unwrap();
    let statistics = run.simulation().statistics();
    assert_eq!((statistics.passes, statistics.unconverged), (40, 20));
    common::assert_ledger_closes(&run, &initial);
}
