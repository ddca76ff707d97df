//! Evaluates any formula of a scenario's names, for display and for the conditions of events.

use crate::compile::{Compiled, Edits};
use crate::error::Error;
use crate::format::Value;
use crate::run::Run;
use epifield_formula::{Inputs, Program};
use epifield_solver::{Grid, terms::total::Integral};
use std::sync::Arc;

/// The totals that some formulas read. The simulation keeps only those of its equations.
pub(crate) struct Totals {
    grid: Grid,
    /// With the index of its term. Each may read those before it.
    integrals: Vec<(usize, Integral)>,
    /// By term.
    columns: Vec<Vec<f64>>,
}

impl Totals {
    /// Those of the `extras`.
    pub fn new(Compiled { model, grid, extras, .. }: Compiled) -> Self {
        let integral = |k: usize| Some((k, Integral::new(&model.graph, model.terms[k].integrand()?, &grid)));
        let integrals = model.auxiliaries(&extras).into_iter().filter_map(integral).collect();
        Self { integrals, columns: vec![vec![]; model.terms.len()], grid }
    }

    /// A simulation's `inputs`, with the totals that they give.
    pub fn inputs<'a>(&'a mut self, inputs: Inputs<'a>) -> Inputs<'a> {
        let inputs = Inputs { coordinates: self.grid.coordinates(), ..inputs };
        for (k, integral) in &mut self.integrals {
            let total = integral.evaluate(&self.grid, &Inputs { auxiliary: &self.columns, ..inputs });
            self.columns[*k].clear();
            self.columns[*k].resize(self.grid.mass().len(), total);
        }
        Inputs { auxiliary: &self.columns, ..inputs }
    }
}

/// A compiled formula.
pub struct Readout {
    program: Program,
    totals: Totals,
    edits: Arc<Edits>,
}

impl Readout {
    /// Compiles `formula`; `path` names it in errors.
    pub fn new(run: &Run, formula: &Value, path: &str) -> Result<Self, Error> {
        let compiled = run.compile_extras(&[(formula, path)])?;
        let program = Program::new(&compiled.model.graph, &compiled.extras, compiled.grid.mass().len());
        Ok(Self { program, totals: Totals::new(compiled), edits: run.edits().clone() })
    }

    /// Whether it was made for this run's model as it is now. Events can edit that.
    pub fn is_for(&self, run: &Run) -> bool {
        Arc::ptr_eq(&self.edits, run.edits())
    }

    /// Its value at each node, given the run's densities now.
    pub fn evaluate(&mut self, run: &Run, compartments: &[Vec<f64>]) -> Vec<f64> {
        let inputs = self.totals.inputs(run.simulation().inputs(compartments));
        let mut values = vec![0.0; inputs.coordinates[0].len()];
        self.program.fill(&inputs, &mut values);
        values
    }
}
