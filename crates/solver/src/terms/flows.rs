//! The flows between compartments, at every node, and their entries in the ledger.

use super::{Stage, Step, Term, patankar};
use crate::error::{Error, Fault, Place};
use crate::model::{Flow, Model};
use crate::state::State;
use alloc::{vec, vec::Vec};
use epifield_formula::{Expr, Inputs, Program};
use epifield_linalg::{dot, extreme_node, lowest, write};

struct Patankar {
    program: Program,
    /// For each output, `None` if it is identically 0, or else whether it is the same everywhere.
    uniform: Vec<Option<bool>>,
}

pub(crate) struct Flows {
    flows: Vec<Flow>,
    /// Each compartment's net rate, then each flow's rate.
    rates: Program,
    /// For flows that run either way, and for those that run forward. Where both apply they give the same bits.
    patankar: [Patankar; 2],
    /// Whether all flows ran forward in the last step.
    forward: bool,
    /// Whether every flow is 0 where nobody is.
    skips_empty_nodes: bool,
    /// Each flow's amount in this step, kept apart from the ledger until complete to limit rounding.
    moved: Vec<f64>,
}

impl Flows {
    #[cold]
    pub fn new(model: &mut Model, nodes: usize) -> Self {
        let mut rates = model.net_rates();
        rates.extend(model.flows.iter().map(|flow| flow.rate));
        let (graph, count) = (&mut model.graph, model.compartments.len());
        let patankar = [false, true].map(|forward_only| {
            let outputs = patankar::step(graph, count, &model.flows, forward_only);
            let uniform = |&output: &Expr| (output != Expr::ZERO).then(|| graph.depends(output).is_uniform());
            Patankar {
                program: Program::new(graph, &outputs, nodes),
                uniform: outputs.iter().map(uniform).collect(),
            }
        });
        Self {
            flows: model.flows.clone(),
            rates: Program::new(graph, &rates, nodes),
            patankar,
            forward: true,
            skips_empty_nodes: graph.vanish_where_empty(&rates),
            moved: vec![0.0; model.flows.len()],
        }
    }

    /// Sets `out` to `base` plus `inputs.step` times the rates at `inputs`.
    fn euler(&mut self, inputs: &Inputs, mass: &[f64], base: &State, out: &mut State) -> Result<(), Error> {
        let (count, dt) = (base.fields.len(), inputs.step);
        self.moved.fill(0.0);
        self.rates.run(inputs, |block| {
            for (c, (new, old)) in out.fields.iter_mut().zip(&base.fields).enumerate() {
                write(&mut new[block.range()], [&old[block.range()], block.output(c)], |[old, rate]| {
                    old + dt * rate
                });
            }
            for (f, moved) in self.moved.iter_mut().enumerate() {
                *moved += dt * dot(&mass[block.range()], block.output(count + f));
            }
        });
        self.book(inputs, base, out)
    }

    /// Sets `out` to one Patankar-Euler step from `base`, whose fields are those of `inputs`.
    fn patankar(
        &mut self,
        inputs: &Inputs,
        mass: &[f64],
        base: &State,
        out: &mut State,
    ) -> Result<(), Error> {
        let assumed = self.forward;
        self.run_patankar(inputs, mass, out);
        if assumed && !self.forward {
            self.run_patankar(inputs, mass, out);
        }
        self.book(inputs, base, out)
    }

    fn run_patankar(&mut self, inputs: &Inputs, mass: &[f64], out: &mut State) {
        let Patankar { program, uniform } = &mut self.patankar[usize::from(self.forward)];
        let count = out.fields.len();
        self.moved.fill(0.0);
        out.turnover.fill(0.0);
        self.forward = true;
        let mut written = 0;
        program.run_occupied(inputs, self.skips_empty_nodes, |block| {
            for (output, &uniform) in uniform.iter().enumerate().skip(count + 2 * self.flows.len()) {
                let secants = block.output(output);
                self.forward &= (if uniform == Some(false) { lowest(secants) } else { secants[0] }) >= 0.0;
            }
            for (c, field) in out.fields.iter_mut().enumerate() {
                field[written..block.range().start].iter_mut().for_each(|u| *u = 0.0);
                write(&mut field[block.range()], [block.output(c)], |[u]| u);
            }
            written = block.range().end;
            for (f, flow) in self.flows.iter().enumerate() {
                for (output, donor, sign) in
                    [(count + 2 * f, flow.from, 1.0), (count + 2 * f + 1, flow.to, -1.0)]
                {
                    if uniform[output].is_some() {
                        let amount = dot(&mass[block.range()], block.output(output));
                        self.moved[f] += sign * amount;
                        donor.into_iter().for_each(|c| out.turnover[c] += amount.abs());
                    }
                }
            }
        });
        out.fields.iter_mut().for_each(|field| field[written..].fill(0.0));
    }

    fn book(&mut self, inputs: &Inputs, base: &State, out: &mut State) -> Result<(), Error> {
        if let Some(flow) = self.moved.iter().position(|amount| !amount.is_finite()) {
            // Products overflow long before the densities do, and then the rate's formula isn't at fault.
            for (c, field) in inputs.compartments.iter().enumerate() {
                let node = extreme_node(field);
                if field[node].abs() > 1e100 {
                    return Err(Place::Compartment(c).fault_at(Fault::BlowUp, node));
                }
            }
            return self.check(inputs).and(Err(Place::Flow(flow).fault(Fault::NotFinite)));
        }
        out.continue_from(base);
        out.ledger.flows.iter_mut().zip(&self.moved).for_each(|(total, moved)| *total += moved);
        Ok(())
    }
}

impl Term for Flows {
    fn stage(&self) -> Stage {
        Stage::Local
    }

    fn apply(&mut self, step: &Step, _: &[f64], out: &mut State) -> Result<(), Error> {
        match step.positive {
            true => self.patankar(&step.inputs, step.grid.mass(), step.base, out),
            false => self.euler(&step.inputs, step.grid.mass(), step.base, out),
        }
    }

    fn is_linearised(&self) -> bool {
        true
    }

    fn check(&mut self, inputs: &Inputs) -> Result<(), Error> {
        let mut result = Ok(());
        self.rates.run(inputs, |block| {
            for f in 0..self.flows.len() {
                let rates = block.output(inputs.compartments.len() + f);
                if !dot(rates, rates).is_finite()
                    && let Some(offset) = rates.iter().position(|rate| !rate.is_finite())
                {
                    result = result
                        .and(Err(Place::Flow(f).fault_at(Fault::NotFinite, block.range().start + offset)));
                }
            }
        });
        result
    }
}
