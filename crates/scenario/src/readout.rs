//! Evaluates any formula of a scenario's names at its nodes, for display.

use crate::error::Error;
use crate::format::Value;
use crate::run::Run;
use epifield_formula::{Inputs, Program};

/// A compiled formula. Make it again after an event edits the model.
pub struct Readout {
    program: Program,
    coordinates: Vec<Vec<f64>>,
}

impl Readout {
    /// Compiles `formula`; `path` names it in errors.
    pub fn new(run: &Run, formula: &Value, path: &str) -> Result<Self, Error> {
        let compiled = run.compile_extra(formula, path)?;
        let program = Program::new(&compiled.model.graph, &compiled.extras, compiled.grid.mass().len());
        Ok(Self { program, coordinates: compiled.grid.coordinates().into() })
    }

    /// Its value at each node, given the run's densities now.
    pub fn evaluate(&mut self, run: &Run, compartments: &[Vec<f64>]) -> Vec<f64> {
        let inputs = Inputs { coordinates: &self.coordinates, ..run.simulation().inputs(compartments) };
        let mut values = vec![0.0; self.coordinates[0].len()];
        self.program.fill(&inputs, &mut values);
        values
    }
}
