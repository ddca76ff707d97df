//! Evaluates expressions at many points, each part only as often as it can change: uniform parts
//! once a run, steady parts once a parameter change, and the rest at every point.

use crate::graph::{Expr, Graph, Node};
use crate::tape::{Block, Inputs, Tape};
use alloc::{vec, vec::Vec};

/// The most values that a program keeps. Steady parts beyond that are computed afresh.
const MAX_CACHED: usize = 1 << 23;

/// Compiled expressions with their workspace. Running one allocates nothing.
#[derive(Clone, Debug)]
pub struct Program {
    uniform: Vec<Node<usize>>,
    scalars: Vec<f64>,
    steady: Tape,
    cache: Vec<Vec<f64>>,
    /// The bits of the scalars that `cache` was computed from.
    cached_for: Vec<u64>,
    fresh: bool,
    live: Tape,
}

impl Program {
    /// Compiles `outputs`, to be evaluated at `points` points.
    pub fn new(graph: &Graph, outputs: &[Expr], points: usize) -> Self {
        let (mut slots, mut uniform, mut feeds_live) = (graph.table(None), Vec::new(), graph.table(false));
        let needed = graph.reach(outputs, &|_, _| true);
        for &expr in &needed {
            if graph.depends(expr).is_uniform() {
                uniform.push(graph.node(expr).map(|operand| slots[operand].unwrap_or_default()));
                slots[expr] = Some(uniform.len() - 1);
            } else if !graph.depends(expr).is_steady() {
                graph.node(expr).operands().for_each(|operand| feeds_live[operand] = true);
            }
        }
        let worth_caching = |&expr: &Expr| {
            let depends = graph.depends(expr);
            feeds_live[expr]
                && depends.is_steady()
                && !depends.is_uniform()
                && !matches!(graph.node(expr), Node::Variable(_))
        };
        let hoisted: Vec<Expr> =
            needed.into_iter().filter(worth_caching).take(MAX_CACHED / points.max(1)).collect();
        let steady = Tape::new(graph, &hoisted, &slots, &[], points);
        Self {
            scalars: vec![0.0; uniform.len()],
            uniform,
            cache: vec![vec![0.0; points]; hoisted.len()],
            cached_for: vec![0; steady.scalars.len()],
            fresh: hoisted.is_empty(),
            steady,
            live: Tape::new(graph, outputs, &slots, &hoisted, points),
        }
    }

    /// Evaluates the outputs, and hands them to `each` a block of points at a time.
    pub fn run(&mut self, inputs: &Inputs, each: impl FnMut(&Block)) {
        self.run_occupied(inputs, false, each);
    }

    /// As [`Self::run`]; with `skips`, it may leave out points at which every compartment is 0.
    pub fn run_occupied(&mut self, inputs: &Inputs, skips: bool, mut each: impl FnMut(&Block)) {
        self.hoist(inputs);
        self.live.run(&self.scalars, (inputs, skips), &self.cache, &mut each);
    }

    /// Evaluates the first output at every point.
    pub fn fill(&mut self, inputs: &Inputs, values: &mut [f64]) {
        self.run(inputs, |block| values[block.range()].copy_from_slice(block.output(0)));
    }

    /// Evaluates every output of a program of one point.
    pub fn values(&mut self, inputs: &Inputs, values: &mut [f64]) {
        self.run(inputs, |block| {
            for (index, value) in values.iter_mut().enumerate() {
                *value = block.output(index)[0];
            }
        });
    }

    fn hoist(&mut self, inputs: &Inputs) {
        for (slot, node) in self.uniform.iter().enumerate() {
            self.scalars[slot] = node.map(|operand| self.scalars[operand]).value(|input| inputs.at(0, input));
        }
        for (known, &slot) in self.cached_for.iter_mut().zip(&self.steady.scalars) {
            let bits = self.scalars[slot].to_bits();
            self.fresh &= core::mem::replace(known, bits) == bits;
        }
        if !self.fresh {
            self.steady.run(&self.scalars, (inputs, false), &[], &mut |block| {
                for (index, column) in self.cache.iter_mut().enumerate() {
                    column[block.range()].copy_from_slice(block.output(index));
                }
            });
            self.fresh = true;
        }
    }
}
