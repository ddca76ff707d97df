//! A term that exists only here, to show that the schemes honour every part of [`Term`].

use super::*;
use crate::{Axis, Compartment, Contact, Fault, Flow, Method, Model, Scheme, Simulation};
use alloc::vec;
use epifield_formula::Variable;
use epifield_linalg::{dot, update};

/// Its auxiliary field is the total. It spreads everyone evenly at the rate 1, and counts `auto`'s steps.
struct Mixing;

const LONGEST: f64 = 0.003;

impl Term for Mixing {
    fn stage(&self) -> Stage {
        Stage::Transport
    }

    fn apply(&mut self, Step { inputs, .. }: &Step, _: &[f64], out: &mut State) -> Result<(), Error> {
        let columns = [&inputs.auxiliary[0][..], &inputs.compartments[0]];
        update(&mut out.fields[0], columns, |out, [total, u]| out + inputs.step * (total - u));
        Ok(())
    }

    fn limit(&mut self, _: &Grid, inputs: &Inputs, _: &[f64], stop: f64) -> f64 {
        stop.min(inputs.time + LONGEST)
    }

    fn memory_length(&self) -> usize {
        1
    }

    fn remember(&mut self, _: &State, _: &[f64], memory: &mut [f64]) {
        memory[0] += 1.0;
    }

    fn refresh(&mut self, grid: &Grid, inputs: &Inputs, field: &mut [f64]) {
        field.fill(dot(grid.mass(), &inputs.compartments[0]));
    }
}

/// u_t = (total - u) - total u on [0, 1], from u = 2 x. The total is 1 / (1 + t), and u at 0 is (1 - exp(-t)) times that.
fn simulation(scheme: Scheme, step: Option<f64>) -> Simulation {
    let mut graph = Graph::default();
    let [u, x, total] = [Variable::Compartment(0), Variable::Coordinate(0), Variable::Auxiliary(0)]
        .map(|v| graph.variable(v));
    let compartment = Compartment {
        initial: graph.add(x, x),
        diffusion: vec![Expr::ZERO],
        exponent: Expr::ONE,
        relative_to: Expr::ONE,
        involution: Expr::ZERO,
        noise: None,
        boundary: vec![],
    };
    let flows = vec![Flow { from: Some(0), to: None, rate: graph.mul(total, u) }];
    let terms = vec![TermSpec {
        place: Place::Term(0, "mixing"),
        formulas: vec![],
        compile: |_, _, _| Ok(Box::new(Mixing)),
    }];
    let model = Model { graph, parameters: vec![], compartments: vec![compartment], flows, terms, seed: 0 };
    let grid = Grid::new(&[Axis { range: [0.0, 1.0], nodes: 9, periodic: false }]);
    Simulation::new(model, grid, Method { scheme, contact: Contact::ActiveSet, step, end: 1.0, path: None })
        .unwrap()
}

fn auto() -> Simulation {
    simulation(Scheme::Auto { tolerance: 1e-3 }, None)
}

fn advance(simulation: &mut Simulation, time: f64) -> Vec<f64> {
    while !simulation.advance_toward(time).unwrap() {}
    simulation.checkpoint().fields.remove(0)
}

#[test]
fn every_scheme_takes_a_further_term_and_its_auxiliary_field_at_its_own_order() {
    for (mut simulation, margin) in [
        (auto(), 1e-5),
        (simulation(Scheme::CrankNicolson { iterations: None }, Some(0.003)), 1e-5),
        (simulation(Scheme::ImplicitEuler { iterations: None }, Some(0.003)), 1e-3),
        (simulation(Scheme::SplitEuler, Some(0.003)), 1e-3),
    ] {
        let error = advance(&mut simulation, 1.0)[0] - 0.5 * (1.0 - libm::exp(-1.0));
        let ledger = simulation.ledger();
        assert!(error.abs() < margin, "{:?}: {error}", simulation.method());
        assert!((ledger.present[0] + ledger.flows[0] - 1.0).abs() < 1e-9);
    }
}

#[test]
fn a_term_limits_the_step_and_its_memory_goes_through_a_checkpoint() {
    let (mut whole, mut resumed) = (auto(), auto());
    advance(&mut whole, 0.4);
    resumed.resume(&[], &whole.checkpoint()).unwrap();
    assert_eq!(advance(&mut whole, 1.0), advance(&mut resumed, 1.0));
    let steps = whole.statistics().steps as f64;
    assert!(steps >= 1.0 / LONGEST && resumed.checkpoint().memory.concat() == [steps]);
}

#[test]
fn a_term_that_is_not_linearised_is_named() {
    assert_eq!(auto().check_linearised(), Err(Place::Term(0, "mixing").fault(Fault::NotLinearised)));
}
