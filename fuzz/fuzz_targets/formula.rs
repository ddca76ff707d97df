//! A formula is refused at a column inside it, or else it typesets, differentiates and runs.
#![no_main]

use epifield_formula::{Formula, Graph, Inputs, Program, Variable};

const U: Variable = Variable::Compartment(0);

libfuzzer_sys::fuzz_target!(|text: &str| {
    let formula = match Formula::parse(text) {
        Ok(formula) => formula,
        Err(error) => return assert!((1..=text.chars().count() + 1).contains(&error.column)),
    };
    formula.mathml(true);
    let mut graph = Graph::default();
    let variables =
        [U, Variable::Coordinate(0), Variable::Time, Variable::Parameter(0)].map(|v| graph.variable(v));
    let expr = formula
        .lower(&mut graph, |name, _| Ok::<_, ()>(variables[name.len() % 4]), |_| Variable::Time)
        .unwrap();
    graph.cofactor(expr, U);
    for expr in [expr, graph.derivative(expr, U)] {
        let (column, mut values) = (&[vec![0.7; 2]], [0.0; 2]);
        let inputs = Inputs {
            parameters: &[0.7],
            time: 0.7,
            step: 0.0,
            coordinates: column,
            compartments: column,
            auxiliary: &[],
        };
        Program::new(&graph, &[expr], 2).fill(&inputs, &mut values);
        let direct = graph.evaluate(expr, |_| 0.7);
        assert!(values[1] == direct || values[1].is_nan() && direct.is_nan());
    }
});
