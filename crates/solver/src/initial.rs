//! The densities at the start: each formula's value at the nodes, or its mean over a node's cell where the nodes
//! would miss a part of it. So a small first outbreak holds the same people wherever it lies.

use crate::error::{Error, Place};
use crate::model::Model;
use crate::space::Grid;
use crate::space::{Cells, Piece};
use alloc::{collections::BinaryHeap, vec, vec::Vec};
use epifield_formula::{Inputs, Interval, Pointwise, Program, Variable};

/// A smooth peak is too narrow if it rises this far above the nodes round it, or its cell's mean is this far below it.
const MISSED_PEAK: f64 = 1.5;
const SPIKE: f64 = 0.85;
/// The pieces into which all the cells to be averaged are cut together, and the least and the most for one cell.
const PIECES: usize = 40_000;
const CELL_PIECES: [usize; 2] = [8, 4000];

/// One compartment's formula.
struct Formula {
    nodal: Program,
    value: Pointwise<f64>,
    /// Of the value, and then of the piecewise constant parts that change where it jumps.
    bounds: Pointwise<Interval>,
    /// The columns of coordinates that it uses.
    columns: Vec<usize>,
}

impl Formula {
    /// The bounds of the value on a piece, and whether it may jump there.
    fn bound(&mut self, parameters: &[f64], piece: &Piece) -> (Interval, bool) {
        let mut bounds = self.bounds.evaluate(&|variable| match variable {
            Variable::Parameter(index) => parameters[index].into(),
            Variable::Coordinate(column) => piece.bound(column),
            _ => 0.0.into(),
        });
        let value = bounds.next().unwrap_or_default();
        (value, value.width() > 0.0 && bounds.any(|jump| jump.width() > 0.0))
    }

    /// The mean and the largest magnitude over a cell. The piece whose integral is least certain is halved until there are `count`.
    fn mean(&mut self, parameters: &[f64], mut pieces: Vec<Piece>, count: usize) -> [f64; 2] {
        let (mut queue, mut changed) = (BinaryHeap::new(), (0..pieces.len()).collect::<Vec<_>>());
        loop {
            for index in changed.drain(..) {
                let doubt = self.bound(parameters, &pieces[index]).0.width().min(1e200) * pieces[index].size;
                // The bits of numbers that aren't negative sort as the numbers do.
                queue.push((doubt.to_bits(), index));
            }
            let Some((1.., index)) = queue.pop().filter(|_| pieces.len() < count) else { break };
            let half = pieces[index].split(&self.columns);
            changed.extend([index, pieces.len()]);
            pieces.push(half);
        }
        let (mut integral, mut size, mut peak) = (0.0, 0.0, 0.0_f64);
        for piece in &pieces {
            let mut values = self.value.evaluate(&|variable| match variable {
                Variable::Parameter(index) => parameters[index],
                Variable::Coordinate(column) => piece.centre(column),
                _ => 0.0,
            });
            let value = values.next().unwrap_or_default();
            (integral, size, peak) =
                (integral + piece.size * value, size + piece.size, peak.max(value.abs()));
        }
        [integral / size, peak]
    }

    /// Marks the cells in which the formula jumps, and those round a peak that is too narrow for the nodes.
    fn mark_unresolved(&mut self, parameters: &[f64], cells: &Cells, u: &[f64], marked: &mut [bool]) {
        let (mut jumps, mut peaks, mut cell) = (vec![], vec![], Piece::default());
        for node in 0..u.len() {
            cells.cover(node, &mut cell);
            let (bound, may_jump) = self.bound(parameters, &cell);
            let around = cells.grid.neighbours(node).map(|other| u[other].abs()).fold(0.0, f64::max);
            let (own, highest) = (u[node].abs(), around.max(u[node].abs()));
            if may_jump {
                jumps.push(node);
            } else if bound.magnitude() > MISSED_PEAK * highest
                || own > around && bound.width() > (1.0 - SPIKE) * own
            {
                peaks.push((node, highest));
            }
        }
        // A formula that jumps nearly everywhere, and takes ever new values, stands for random numbers at the nodes.
        let is_new = |&&node: &&usize| cells.grid.neighbours(node).all(|other| u[other] != u[node]);
        if jumps.iter().filter(is_new).count() <= u.len().max(10) / 2 {
            jumps.into_iter().for_each(|node| marked[node] = true);
        }
        let count = pieces_each(peaks.len()).min(256);
        for (node, highest) in peaks {
            let [mean, peak] = self.mean(parameters, cells.pieces(node), count);
            if peak > MISSED_PEAK * highest || u[node].abs() == highest && mean.abs() < SPIKE * highest {
                let near = || cells.grid.neighbours(node).chain([node]);
                near()
                    .flat_map(|other| cells.grid.neighbours(other))
                    .chain(near())
                    .for_each(|other| marked[other] = true);
            }
        }
    }
}

fn pieces_each(cells: usize) -> usize {
    (PIECES / cells.max(1)).clamp(CELL_PIECES[0], CELL_PIECES[1])
}

pub(crate) struct Initial {
    formulas: Vec<Formula>,
    /// The parameters that they use, with the values for which `means` were found.
    parameters: Vec<(usize, f64)>,
    /// By compartment and node.
    means: Option<Vec<(usize, usize, f64)>>,
}

impl Initial {
    #[cold]
    pub fn new(model: &mut Model, nodes: usize) -> Self {
        let (graph, mut formulas, mut parameters) = (&mut model.graph, vec![], vec![]);
        for initial in model.compartments.iter().map(|compartment| compartment.initial) {
            let (mut bounded, mut columns) = (vec![initial], vec![]);
            bounded.extend(graph.parts(&[initial]).into_iter().filter_map(|part| graph.jump(part)));
            for variable in graph.variables(initial) {
                match variable {
                    Variable::Parameter(index) => parameters.push((index, 0.0)),
                    Variable::Coordinate(column) => columns.push(column),
                    _ => {}
                }
            }
            formulas.push(Formula {
                nodal: Program::new(graph, &[initial], nodes),
                value: Pointwise::new(graph, &[initial]),
                bounds: Pointwise::new(graph, &bounded),
                columns,
            });
        }
        Self { formulas, parameters, means: None }
    }

    /// Writes every compartment's densities.
    pub fn fill(&mut self, grid: &Grid, inputs: &Inputs, fields: &mut [Vec<f64>]) -> Result<(), Error> {
        for (c, (formula, field)) in self.formulas.iter_mut().zip(&mut *fields).enumerate() {
            formula.nodal.fill(inputs, field);
            Place::Initial(c).check(field, |_| None)?;
        }
        for (index, known) in &mut self.parameters {
            if core::mem::replace(known, inputs.parameters[*index]) != *known {
                self.means = None;
            }
        }
        let means =
            self.means.get_or_insert_with(|| means(&mut self.formulas, grid, inputs.parameters, fields));
        means.iter().for_each(|&(c, node, mean)| fields[c][node] = mean);
        Ok(())
    }
}

/// The means that replace nodal values. All compartments are averaged in the same cells, so that a start
/// such as S = N - I keeps its sum.
fn means(
    formulas: &mut [Formula],
    grid: &Grid,
    parameters: &[f64],
    fields: &[Vec<f64>],
) -> Vec<(usize, usize, f64)> {
    let mut varying: Vec<_> =
        formulas.iter_mut().enumerate().filter(|(_, f)| !f.columns.is_empty()).collect();
    let (cells, mut marked, mut means) = (Cells::new(grid), vec![false; grid.len()], vec![]);
    for (c, formula) in &mut varying {
        formula.mark_unresolved(parameters, &cells, &fields[*c], &mut marked);
    }
    let count = pieces_each(marked.iter().filter(|&&marked| marked).count());
    for node in (0..grid.len()).filter(|&node| marked[node]) {
        for (c, formula) in &mut varying {
            let [mean, _] = formula.mean(parameters, cells.pieces(node), count);
            means.extend(mean.is_finite().then_some((*c, node, mean)));
        }
    }
    means
}
