//! Evaluates a model's formulas outside a run.

use epifield_formula::{Expr, Inputs, Program, TimeDependence, Variable};
use epifield_linalg::{lowest, max_norm};
use epifield_solver::{Grid, Model, Place};

pub(crate) fn inputs<'a>(model: &'a Model, grid: &'a Grid, time: f64, fields: &'a [Vec<f64>]) -> Inputs<'a> {
    let (parameters, coordinates) = (&model.parameters[..], grid.coordinates());
    Inputs { parameters, time, step: 0.0, coordinates, compartments: fields, auxiliary: &[] }
}

/// Each of `formulas` at every node.
pub(crate) fn evaluate(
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
pub(crate) fn scalar(model: &Model, formula: Expr, time: f64) -> f64 {
    model.graph.evaluate(formula, |variable| match variable {
        Variable::Parameter(index) => model.parameters[index],
        _ => time,
    })
}

/// Whether `formula` is `value` always and everywhere.
pub(crate) fn is_constant(model: &Model, formula: Expr, value: f64) -> bool {
    let depends = model.graph.depends(formula);
    depends.is_uniform() && depends.is_steady() && scalar(model, formula, 0.0) == value
}

/// The formulas of the rates, the diffusion and the boundary rules.
pub(crate) fn equations(model: &Model) -> Vec<Expr> {
    let all = model.formulas().into_iter();
    all.filter(|(place, _)| !matches!(place, Place::Initial(_) | Place::Noise(_)))
        .map(|(_, formula)| formula)
        .collect()
}

/// How those depend on time.
pub(crate) fn time_dependence(model: &Model) -> TimeDependence {
    model.graph.time_dependence(&equations(model), &model.parameters)
}

/// Whether a field is the same at every node, to rounding.
pub(crate) fn is_flat(field: &[f64]) -> bool {
    max_norm(field) - lowest(field) <= 1e-12 * max_norm(field)
}
