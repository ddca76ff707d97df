//! Meaning, errors, algebra and compiled evaluation of formulas.

use epifield_formula::{
    Expr, Formula, Graph, Inputs, Interval, Pointwise, Program, Variable, is_name, name_mathml,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const U: Variable = Variable::Compartment(0);

fn lower(text: &str) -> (Graph, Expr) {
    let mut graph = Graph::default();
    let names =
        [("u", U), ("x", Variable::Coordinate(0)), ("t", Variable::Time), ("β", Variable::Parameter(0))]
            .map(|(name, variable)| (name, graph.variable(variable)));
    let resolve = |name: &str, _| names.iter().find(|(known, _)| *known == name).map(|n| n.1).ok_or(());
    let expr = Formula::parse(text).unwrap().lower(&mut graph, resolve, |_| Variable::Auxiliary(0)).unwrap();
    (graph, expr)
}

/// The value with every variable set to `at`.
fn value(text: &str, at: f64) -> f64 {
    let (graph, expr) = lower(text);
    graph.evaluate(expr, |_| at)
}

#[test]
fn operators_bind_as_documented() {
    for (text, expected) in [
        ("1 + 2*x", 7.0),
        ("-x^2", -9.0),
        ("2^x^2", 512.0),
        ("2**-x", 0.125),
        ("2^-1*x", 1.5),
        ("x - 1 - 1", 1.0),
        ("12/x/2", 2.0),
        ("x*-2", -6.0),
        ("1e-1*x*1E1", 0.1 * 3.0 * 10.0),
        (".5 + 2.", 2.5),
        ("x > 2 and x <= 3", 1.0),
        ("not x > 2 or 0", 0.0),
        ("0 and 0 or x", 1.0),
        ("(x == 3) + (x != 3)", 1.0),
        ("if(x < 0, sqrt(-x), 4)", 4.0),
        ("min(5, x, 4) + max(1, 2)", 5.0),
        ("mod(-1, x)", 2.0),
        ("floor(-x/2)", -2.0),
        ("(x - 3)/(u - 3)", 0.0),
        ("2\u{a0}×\u{a0}β − 1", 5.0),
        ("log10(1000) - ln(1) - log(1)", 3.0),
    ] {
        assert_eq!(value(text, 3.0), expected, "{text}");
    }
}

#[test]
fn pasted_formulas_mean_the_same_as_plain_ones() {
    for (pasted, plain) in [
        ("−x² – u‑1", "-x^2 - u - 1"),
        ("2.5×10⁻³·β⋅u∙x", "2.5*10^-3*β*u*x"),
        ("1e−3 + 2·10¹²", "1e-3 + 2*10^12"),
        ("exp(−50∗((x−1)²))", "exp(-50*((x-1)^2))"),
        ("2^x² + uˣ⁺¹ + x⁰˙⁵", "2^x^2 + u^(x+1) + x^0.5"),
        ("\u{feff}u\u{a0}÷\u{202f}x\u{2009}∕\u{200b}2\r\n", "u/x/2"),
        ("𝛽\u{2062}𝑢\u{2062}sin\u{2061}（𝐱）", "β*u*sin(x)"),
        ("(x ⩽ 3) + (x ≥ 4) + (x ≠ 1)", "(x <= 3) + (x >= 4) + (x != 1)"),
    ] {
        assert_eq!(value(pasted, 1.7), value(plain, 1.7), "{pasted}");
    }
}

#[test]
fn nan_is_never_hidden() {
    for text in ["max(sqrt(x), 0)", "min(0, sqrt(x))", "sqrt(x) > 1", "if(sqrt(x), 1, 2)", "not ln(x)"] {
        assert!(value(text, -1.0).is_nan(), "{text}");
    }
}

#[test]
fn a_name_is_replaced_wherever_the_parser_would_read_it() {
    for (formula, name, expected) in [
        ("β·S·I² + I", "I", "β·S·Q² + Q"),
        ("I2 + I_ + I₁ + SI + I", "I", "I2 + I_ + I₁ + SI + Q"),
        ("𝐼 − Ｉ", "I", "Q − Q"),
        ("1e3*e3 + 2e", "e3", "1e3*Q + 2e"),
        ("Iⁿ⁺¹ + n", "n", "I^(Q+1) + Q"),
        ("max(max, 1)", "max", "max(Q, 1)"),
        ("(I $ I *", "I", "(Q $ Q *"),
        ("my rate", "my rate", "Q"),
        ("2*x", "2", "2*x"),
    ] {
        assert_eq!(epifield_formula::substitute(formula, name, "Q"), expected);
    }
}

#[test]
fn names_may_be_greek_but_not_keywords() {
    assert!(["I", "λ", "mu_2", "R₀"].into_iter().all(is_name));
    assert!(!["", "2a", "a b", " a", "and", "a<b"].into_iter().any(is_name));
}

#[test]
fn derivatives_match_differences() {
    for text in [
        "sin(u)*cos(2*u) + tan(u) - tanh(u)",
        "exp(-u)/(1 + u^2)",
        "ln(u) + log10(u) + sqrt(u) + abs(-u)",
        "u^u + u^2.5",
        "atan2(u, 1 - u) + mod(5*u, u + 0.1)",
        "min(u, 1)*max(u^2, 0) + if(u > 0, u^3, 0) + floor(u)",
    ] {
        let (mut graph, expr) = lower(text);
        let slope = graph.derivative(expr, U);
        let difference = (value(text, 0.7 + 1e-6) - value(text, 0.7 - 1e-6)) / 2e-6;
        assert!((graph.evaluate(slope, |_| 0.7) - difference).abs() < 1e-7, "{text}");
    }
}

#[test]
fn a_common_factor_cancels() {
    let (mut graph, expr) = lower("β*u/(1 + u) - if(t > 1, u*x, 0)");
    let cofactor = graph.cofactor(expr, U).unwrap();
    assert_eq!(graph.evaluate(cofactor, |v| if v == U { 0.0 } else { 3.0 }), 0.0);
    assert_eq!(graph.evaluate(cofactor, |_| 3.0), -2.25);
    assert_eq!(graph.at_zero(expr, U), Expr::ZERO);
    let (mut graph, expr) = lower("u + 1");
    assert_eq!(graph.cofactor(expr, U), None);
}

#[test]
fn mathml_keeps_the_brackets_that_matter() {
    let typeset = |text| Formula::parse(text).unwrap().mathml(false);
    assert_eq!(
        typeset("a-(b-1)"),
        "<mi>a</mi><mo>−</mo><mrow><mo>(</mo><mi>b</mi><mo>−</mo><mn>1</mn><mo>)</mo></mrow>"
    );
    assert_eq!(typeset("(a)/(b)"), "<mfrac><mrow><mi>a</mi></mrow><mrow><mi>b</mi></mrow></mfrac>");
    assert_eq!(name_mathml("mu2"), "<msub><mi>μ</mi><mtext>2</mtext></msub>");
    assert_eq!(name_mathml("β"), "<mi>β</mi>");
}

fn formulas() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(vec!["u", "x", "t", "β", "0", "1", "2", "0.5"]).prop_map(String::from);
    leaf.prop_recursive(5, 40, 3, |inner| {
        let infix = prop::sample::select(vec!["+", "-", "*", "/", "^", "<", " and "]);
        let function = prop::sample::select(vec!["-", "sin", "cos", "exp", "abs", "sqrt", "floor", "tanh"]);
        prop_oneof![
            (inner.clone(), infix, inner.clone()).prop_map(|(a, op, b)| format!("({a}){op}({b})")),
            (function, inner.clone()).prop_map(|(f, a)| format!("{f}({a})")),
            (inner.clone(), inner.clone(), inner).prop_map(|(c, a, b)| format!("if({c},{a},{b})")),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn programs_agree_with_direct_evaluation(text in formulas()) {
        let (graph, expr) = lower(&text);
        let column = |scale: f64| vec![(0..300).map(|i| f64::from(i) * scale).collect::<Vec<_>>()];
        let (coordinates, compartments) = (&column(0.01), &column(-0.003));
        let (mut program, mut values) = (Program::new(&graph, &[expr], 300), [0.0; 300]);
        for (beta, time) in [(0.0, 0.0), (0.0, 1.5), (2.0, 1.5)] {
            program.fill(&Inputs { parameters: &[beta], time, coordinates, compartments, ..Inputs::default() }, &mut values);
            for i in [0, 1, 255, 256, 299] {
                let expected = graph.evaluate(expr, |variable| match variable {
                    Variable::Time => time,
                    Variable::Coordinate(_) => coordinates[0][i],
                    Variable::Compartment(_) => compartments[0][i],
                    _ => beta,
                });
                prop_assert!(values[i] == expected || values[i].is_nan() && expected.is_nan());
            }
        }
    }

    #[test]
    fn intervals_hold_every_value(text in formulas(), low in -4.0..4.0, width in 0.0..7.0) {
        let (graph, expr) = lower(&text);
        let mut bounds = Pointwise::<Interval>::new(&graph, &[expr]);
        let bound = bounds.evaluate(&|variable| match variable {
            Variable::Time | U => Interval::between(low, low + width),
            _ => 1.5.into(),
        }).next().unwrap();
        for k in 0..400 {
            let value = graph.evaluate(expr, |variable| match variable {
                Variable::Time => low + width * f64::from(k % 20) / 20.0,
                U => low + width * f64::from(k / 20) / 20.0,
                _ => 1.5,
            });
            let rounding = 1e-9 * (1.0 + value.abs());
            prop_assert!(!value.is_finite() || bound.low - rounding <= value && value <= bound.high + rounding, "{value} {bound:?}");
        }
    }

    #[test]
    fn any_text_parses_or_points_inside_itself(text in "[-+*/^(), a-c0-9.eβ<=²]{0,24}") {
        match Formula::parse(&text) {
            Ok(formula) => prop_assert!(!formula.mathml(true).is_empty()),
            Err(error) => prop_assert!((1..=text.chars().count() + 1).contains(&error.column)),
        }
    }
}

#[test]
fn affine_formulas_are_recognised() {
    for (texts, affine) in [
        (&["x", "u", "-(u + t)*β/sin(x)", "2*(u + x) - u"][..], true),
        (&["u*u", "x/u", "(u + 1)*(u - x)", "abs(u)", "if(u > 1, 1, 0)", "max(u, 0)", "u^β"], false),
    ] {
        for text in texts {
            let (mut graph, expr) = lower(text);
            assert_eq!(graph.is_affine(expr, U), affine, "{text}");
        }
    }
}
