//! Register code that runs over blocks of points, small enough to stay in the first-level cache.

use crate::graph::{Expr, Graph, Node, Table, Variable};
use crate::operation::select;
use alloc::{vec, vec::Vec};
use core::ops::Range;

const BLOCK: usize = 256;

/// The values of the variables.
#[derive(Clone, Copy, Debug, Default)]
pub struct Inputs<'a> {
    /// By index.
    pub parameters: &'a [f64],
    /// `t`.
    pub time: f64,
    /// The length of the time step.
    pub step: f64,
    /// One column an axis, of positions or of mode numbers. The same in every run of a program.
    pub coordinates: &'a [Vec<f64>],
    /// One column a compartment.
    pub compartments: &'a [Vec<f64>],
}

#[derive(Clone, Copy, Debug)]
enum Operand {
    Register(usize),
    Coordinate(usize),
    Compartment(usize),
    Cached(usize),
}

/// A program's outputs at a run of consecutive points.
pub struct Block<'a> {
    range: Range<usize>,
    inputs: &'a Inputs<'a>,
    cache: &'a [Vec<f64>],
    registers: &'a [Vec<f64>],
    outputs: &'a [Operand],
}

impl<'a> Block<'a> {
    /// The points.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// The values of an output, by its position in the list that the program was compiled from.
    pub fn output(&self, index: usize) -> &'a [f64] {
        self.read(self.outputs[index])
    }

    fn read(&self, operand: Operand) -> &'a [f64] {
        match operand {
            Operand::Register(index) => &self.registers[index][..self.range.len()],
            Operand::Coordinate(axis) => &self.inputs.coordinates[axis][self.range()],
            Operand::Compartment(index) => &self.inputs.compartments[index][self.range()],
            Operand::Cached(index) => &self.cache[index][self.range()],
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Tape {
    /// The scalar that fills each of the first registers.
    pub scalars: Vec<usize>,
    code: Vec<(usize, Node<Operand>)>,
    outputs: Vec<Operand>,
    registers: Vec<Vec<f64>>,
    points: usize,
}

impl Tape {
    /// Code for `outputs`, given the slots of the uniform values and the columns already `cached`.
    pub fn new(
        graph: &Graph,
        outputs: &[Expr],
        slots: &Table<Option<usize>>,
        cached: &[Expr],
        points: usize,
    ) -> Self {
        let column = |expr| cached.binary_search(&expr).ok();
        let needed = graph.reach(outputs, &|expr, _| slots[expr].is_none() && column(expr).is_none());
        let (mut place, mut scalars, mut computed) =
            (graph.table(Operand::Register(0)), Vec::new(), Vec::new());
        for expr in needed {
            let operand = match (graph.node(expr), slots[expr], column(expr)) {
                (_, Some(slot), _) => {
                    scalars.push(slot);
                    Operand::Register(scalars.len() - 1)
                }
                (_, _, Some(index)) => Operand::Cached(index),
                (Node::Variable(Variable::Compartment(index)), ..) => Operand::Compartment(index),
                (Node::Variable(Variable::Coordinate(axis) | Variable::Mode(axis)), ..) => {
                    Operand::Coordinate(axis)
                }
                _ => {
                    computed.push(expr);
                    continue;
                }
            };
            place[expr] = operand;
        }

        let mut last_reader = graph.table(None);
        for &expr in &computed {
            graph.node(expr).operands().for_each(|operand| last_reader[operand] = Some(expr));
        }
        for &output in outputs {
            last_reader[output] = None;
        }
        let (mut count, mut free, mut code) = (scalars.len(), Vec::new(), Vec::new());
        for expr in computed {
            let target = free.pop().unwrap_or(count);
            count = count.max(target + 1);
            code.push((target, graph.node(expr).map(|operand| place[operand])));
            place[expr] = Operand::Register(target);
            for operand in graph.node(expr).operands() {
                if let Operand::Register(register) = place[operand]
                    && register >= scalars.len()
                    && last_reader[operand] == Some(expr)
                {
                    last_reader[operand] = None;
                    free.push(register);
                }
            }
        }
        let outputs = outputs.iter().map(|&output| place[output]).collect();
        Self { scalars, code, outputs, registers: vec![vec![0.0; points.min(BLOCK)]; count], points }
    }

    pub fn run(
        &mut self,
        scalars: &[f64],
        inputs: &Inputs,
        cache: &[Vec<f64>],
        each: &mut dyn FnMut(&Block),
    ) {
        for (register, &slot) in self.registers.iter_mut().zip(&self.scalars) {
            register.fill(scalars[slot]);
        }
        for start in (0..self.points).step_by(BLOCK) {
            let (range, outputs) = (start..self.points.min(start + BLOCK), &self.outputs[..]);
            for &(target, node) in &self.code {
                let mut out = core::mem::take(&mut self.registers[target]);
                let block =
                    Block { range: range.clone(), inputs, cache, registers: &self.registers, outputs };
                match node.map(|operand| block.read(operand)) {
                    Node::Unary(op, a) => op.apply_each(&mut out, a),
                    Node::Binary(op, a, b) => op.apply_all(&mut out, a, b),
                    Node::Select(c, a, b) => {
                        for (((out, &c), &a), &b) in out.iter_mut().zip(c).zip(a).zip(b) {
                            *out = select(c, a, b);
                        }
                    }
                    Node::Constant(_) | Node::Variable(_) => unreachable!("leaves are operands, not code"),
                }
                self.registers[target] = out;
            }
            each(&Block { range, inputs, cache, registers: &self.registers, outputs });
        }
    }
}
