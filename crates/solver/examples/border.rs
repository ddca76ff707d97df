//! An SI epidemic on [0, 1], whose infected leave at x = 0 once they reach a threshold:
//!
//! S_t = 0.01 S_xx - beta S I, and I_t = 0.01 I_xx + beta S I, with I(0, t) <= 0.5.

use epifield_formula::{Expr, Graph, Variable};
use epifield_solver::{
    Axis, Compartment, Condition, Contact, Error, Flow, Grid, Method, Model, Rule, Scheme, Side, Simulation,
};

fn model(beta: f64) -> Model {
    let mut graph = Graph::default();
    let [s, i, x, parameter] =
        [Variable::Compartment(0), Variable::Compartment(1), Variable::Coordinate(0), Variable::Parameter(0)]
            .map(|variable| graph.variable(variable));
    let [diffusion, threshold, slope] = [0.01, 0.5, 0.1].map(|value| graph.constant(value));
    let (contacts, first_cases) = (graph.mul(s, i), graph.mul(slope, x));
    let infection = Flow { from: Some(0), to: Some(1), rate: graph.mul(parameter, contacts) };

    let border = Rule {
        sides: vec![Side { axis: 0, high: false }],
        curves: vec![],
        only_where: Expr::ONE,
        condition: Condition::Signorini,
        value: threshold,
    };
    let compartment = |initial, boundary| Compartment {
        initial,
        diffusion: vec![diffusion],
        exponent: Expr::ONE,
        relative_to: Expr::ONE,
        involution: Expr::ZERO,
        noise: None,
        boundary,
    };
    let compartments = vec![compartment(Expr::ONE, vec![]), compartment(first_cases, vec![border])];
    Model { graph, parameters: vec![beta], compartments, flows: vec![infection], terms: vec![], seed: 0 }
}

fn main() -> Result<(), Error> {
    let grid = Grid::new(&[Axis { range: [0.0, 1.0], nodes: 101, periodic: false }]);
    let method = Method {
        scheme: Scheme::Auto { tolerance: 1e-3 },
        contact: Contact::ActiveSet,
        step: None,
        end: 10.0,
        path: None,
    };
    let mut simulation = Simulation::new(model(1.0), grid, method)?;
    for time in [2.0, 6.0, 10.0] {
        while !simulation.advance_toward(time)? {}
        let ledger = simulation.ledger();
        let (susceptible, infected, left) = (ledger.present[0], ledger.present[1], ledger.exited[1]);
        println!("t = {time}: {susceptible:.4} susceptible, {infected:.4} infected, {left:.4} have left");
        assert!((susceptible + infected + left - 1.05).abs() < 1e-9, "everybody is accounted for");
    }
    Ok(())
}

#[test]
fn it_runs() -> Result<(), Error> {
    main()
}
