//! Linear analysis of a model about a state without infection. `docs/analysis.md` gives the mathematics.

mod carriers;
mod contact;
mod disease_free;
mod krylov;
mod linearise;
mod next_generation;
mod speed;

pub use contact::{ContactStudy, UzawaIteration, study_contact};
pub use disease_free::{Baseline, DiseaseFree};
pub use next_generation::Reproduction;
pub use speed::minimise;

use crate::error::Error;
use crate::grid::Grid;
use crate::model::Model;
use alloc::{vec, vec::Vec};
use epifield_formula::{Expr, Inputs, Program};

/// Why a number doesn't apply. The indices are those of a flow or a compartment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Obstacle {
    /// No flow into a compartment is marked as an infection.
    Unmarked,
    /// This flow changes a carrier even when nobody is infected.
    Imported(usize),
    /// This compartment's boundary brings infection in.
    OpenBorder(usize),
    /// The carriers' rates, movement or borders depend on time.
    TimeDependent,
    /// This carrier diffuses as a porous medium.
    Porous(usize),
    /// This carrier is coupled to its mirror image.
    Mirrored(usize),
    /// The carriers' number doesn't decay when new infections are left out.
    NoExit,
    /// New infections are of higher than first order in the carriers.
    Flat,
    /// This flow has no finite slope where the carriers vanish.
    Steep(usize),
    /// This infection has a negative slope.
    Negative(usize),
    /// The eigenvalue iteration reached its cap.
    NotConverged,
    /// The model itself can't be evaluated.
    Invalid(Error),
}

impl From<Error> for Obstacle {
    fn from(error: Error) -> Self {
        Self::Invalid(error)
    }
}

/// A model, read as an epidemic.
#[derive(Clone)]
pub struct Epidemic<'a> {
    /// The equations. Its parameters may be changed.
    pub model: Model,
    grid: &'a Grid,
    infections: Vec<usize>,
    carriers: Vec<usize>,
}

impl<'a> Epidemic<'a> {
    /// `infections` are the indices of the flows that are new infections.
    pub fn new(model: &Model, grid: &'a Grid, infections: &[usize]) -> Result<Self, Obstacle> {
        let mut model = model.clone();
        let carriers = carriers::find(&mut model, infections);
        if carriers.is_empty() {
            return Err(Obstacle::Unmarked);
        }
        Ok(Self { model, grid, infections: infections.into(), carriers })
    }

    /// The compartments that carry infection, in the order in which it reaches them.
    pub fn carriers(&self) -> &[usize] {
        &self.carriers
    }

    /// `fields`, with every carrier at `level`.
    fn with_carriers_at(&self, fields: &[Vec<f64>], level: f64) -> Vec<Vec<f64>> {
        let mut fields = fields.to_vec();
        self.carriers.iter().for_each(|&c| fields[c].fill(level));
        fields
    }
}

fn inputs<'a>(model: &'a Model, grid: &'a Grid, time: f64, fields: &'a [Vec<f64>]) -> Inputs<'a> {
    let (parameters, coordinates) = (&model.parameters[..], grid.coordinates());
    Inputs { parameters, time, step: 0.0, coordinates, compartments: fields }
}

/// Each of `formulas` at every node.
pub fn evaluate(
    model: &Model,
    grid: &Grid,
    formulas: &[Expr],
    time: f64,
    fields: &[Vec<f64>],
) -> Vec<Vec<f64>> {
    let nodes = grid.mass().len();
    let mut columns = vec![vec![0.0; nodes]; formulas.len()];
    Program::new(&model.graph, formulas, nodes).run(&inputs(model, grid, time, fields), |block| {
        for (index, column) in columns.iter_mut().enumerate() {
            column[block.range()].copy_from_slice(block.output(index));
        }
    });
    columns
}

/// The value of a formula of the parameters and time alone.
pub fn scalar(model: &Model, formula: Expr, time: f64) -> f64 {
    model.graph.evaluate(formula, |variable| match variable {
        epifield_formula::Variable::Parameter(index) => model.parameters[index],
        _ => time,
    })
}
