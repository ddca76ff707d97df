//! Gives formulas the values of their variables: at the nodes, or at other points such as the middles of edges.

use crate::model::Model;
use crate::space::Grid;
use crate::state::State;
use alloc::{vec, vec::Vec};
use epifield_formula::{Expr, Graph, Inputs, Variable};

/// The model, on its grid.
pub(crate) struct Problem {
    pub model: Model,
    pub grid: Grid,
}

impl Problem {
    /// The variables at the nodes, with the fields of `state`, for a step of length `step`.
    pub fn inputs<'a>(&'a self, time: f64, step: f64, state: &'a State) -> Inputs<'a> {
        Inputs {
            parameters: &self.model.parameters,
            time,
            step,
            coordinates: self.grid.coordinates(),
            compartments: &state.fields,
            auxiliary: &state.auxiliary,
        }
    }
}

/// The columns that some formulas read, at points other than the nodes. The rest are empty.
pub(crate) struct Samples {
    pub coordinates: Vec<Vec<f64>>,
    compartments: Vec<Vec<f64>>,
    auxiliary: Vec<Vec<f64>>,
}

impl Samples {
    /// `sample` writes a column's values at the `points`, given those at the nodes.
    pub fn new(
        graph: &Graph,
        formulas: &[Expr],
        grid: &Grid,
        points: usize,
        sample: impl Fn(&[f64], &mut [f64]),
    ) -> Self {
        let mut samples = Self { coordinates: vec![], compartments: vec![], auxiliary: vec![] };
        for variable in formulas.iter().flat_map(|&formula| graph.variables(formula)) {
            let (columns, index) = match variable {
                Variable::Coordinate(index) => (&mut samples.coordinates, index),
                Variable::Compartment(index) => (&mut samples.compartments, index),
                Variable::Auxiliary(index) => (&mut samples.auxiliary, index),
                _ => continue,
            };
            columns.resize(columns.len().max(index + 1), vec![]);
            columns[index].resize(points, 0.0);
        }
        fill(&mut samples.coordinates, grid.coordinates(), &sample);
        samples
    }

    /// The variables at the points, given those at the nodes.
    pub fn inputs<'a>(&'a mut self, nodal: &Inputs<'a>, sample: impl Fn(&[f64], &mut [f64])) -> Inputs<'a> {
        fill(&mut self.compartments, nodal.compartments, &sample);
        fill(&mut self.auxiliary, nodal.auxiliary, &sample);
        Inputs {
            coordinates: &self.coordinates,
            compartments: &self.compartments,
            auxiliary: &self.auxiliary,
            ..*nodal
        }
    }
}

fn fill(columns: &mut [Vec<f64>], nodal: &[Vec<f64>], sample: &dyn Fn(&[f64], &mut [f64])) {
    columns
        .iter_mut()
        .zip(nodal)
        .filter(|(column, _)| !column.is_empty())
        .for_each(|(column, nodal)| sample(nodal, column));
}
