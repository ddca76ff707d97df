//! Register code that runs over blocks of points, small enough to stay in the first-level cache.

use crate::graph::{Expr, Graph, Node, Table, Variable};
use crate::kernels::{Chain, Column, RUN, binary};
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
    /// One column an auxiliary field.
    pub auxiliary: &'a [Vec<f64>],
}

impl Inputs<'_> {
    /// The value of a variable at one point.
    pub fn at(&self, point: usize, variable: Variable) -> f64 {
        match variable {
            Variable::Parameter(index) => self.parameters[index],
            Variable::Time => self.time,
            Variable::Step => self.step,
            Variable::Coordinate(axis) | Variable::Mode(axis) => self.coordinates[axis][point],
            Variable::Compartment(index) => self.compartments[index][point],
            Variable::Auxiliary(index) => self.auxiliary[index][point],
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Operand {
    /// A register that holds one value throughout.
    Scalar(usize),
    Register(usize),
    Coordinate(usize),
    Compartment(usize),
    Auxiliary(usize),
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
    #[inline]
    pub fn output(&self, index: usize) -> &'a [f64] {
        self.read(self.outputs[index])
    }

    #[inline(always)]
    fn column(&self, operand: Operand) -> Column<'a> {
        Column { values: self.read(operand), uniform: matches!(operand, Operand::Scalar(_)) }
    }

    #[inline(always)]
    fn read(&self, operand: Operand) -> &'a [f64] {
        match operand {
            Operand::Scalar(index) | Operand::Register(index) => &self.registers[index][..self.range.len()],
            Operand::Coordinate(axis) => &self.inputs.coordinates[axis][self.range()],
            Operand::Compartment(index) => &self.inputs.compartments[index][self.range()],
            Operand::Auxiliary(index) => &self.inputs.auxiliary[index][self.range()],
            Operand::Cached(index) => &self.cache[index][self.range()],
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Instruction<T> {
    Single(Node<T>),
    Chain(Chain, [T; 3]),
}

impl<T: Copy> Instruction<T> {
    fn operands(self) -> impl Iterator<Item = T> {
        match self {
            Self::Single(node) => node.operands(),
            Self::Chain(_, [a, b, c]) => Node::Select(a, b, c).operands(),
        }
    }

    fn map<U>(self, f: impl FnMut(T) -> U) -> Instruction<U> {
        match self {
            Self::Single(node) => Instruction::Single(node.map(f)),
            Self::Chain(chain, operands) => Instruction::Chain(chain, operands.map(f)),
        }
    }
}

/// Instructions for the `computed` nodes. An operation that only one other reads is chained to it.
fn instructions(graph: &Graph, computed: &[Expr], outputs: &[Expr]) -> Vec<(Expr, Instruction<Expr>)> {
    let (mut readers, mut made) = (graph.table(0_usize), graph.table(None));
    let operands = computed.iter().flat_map(|&expr| graph.node(expr).operands());
    operands.chain(outputs.iter().copied()).for_each(|expr| readers[expr] += 1);
    for &expr in computed {
        made[expr] = Some(Instruction::Single(graph.node(expr)));
        let Node::Binary(outer, left, right) = graph.node(expr) else { continue };
        for (first, c, swapped) in [(left, right, false), (right, left, true)] {
            if let Some(Instruction::Single(Node::Binary(inner, a, b))) = made[first]
                && readers[first] == 1
                && Chain::can_hold(inner)
                && Chain::can_hold(outer)
            {
                (made[expr], made[first]) =
                    (Some(Instruction::Chain(Chain { inner, outer, swapped }, [a, b, c])), None);
                break;
            }
        }
    }
    computed.iter().filter_map(|&expr| Some((expr, made[expr]?))).collect()
}

/// The first block from `start` on that has anyone at both its ends.
fn occupied_block(compartments: &[Vec<f64>], mut start: usize, points: usize) -> Range<usize> {
    let is_empty = |start: usize| {
        let bits = |run: &[f64; RUN]| run.iter().fold(0, |bits, value| bits | value.to_bits());
        compartments.iter().all(|u| u[start..].first_chunk().is_some_and(|run| bits(run) == 0))
    };
    while start < points && is_empty(start) {
        start += RUN;
    }
    let mut end = points.min(start + BLOCK);
    while end > start + RUN && is_empty(end - RUN) {
        end -= RUN;
    }
    start..end
}

#[derive(Clone, Debug)]
pub(crate) struct Tape {
    /// The scalar that fills each of the first registers.
    pub scalars: Vec<usize>,
    code: Vec<(usize, Instruction<Operand>)>,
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
                    Operand::Scalar(scalars.len() - 1)
                }
                (_, _, Some(index)) => Operand::Cached(index),
                (Node::Variable(Variable::Compartment(index)), ..) => Operand::Compartment(index),
                (Node::Variable(Variable::Auxiliary(index)), ..) => Operand::Auxiliary(index),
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

        let (computed, mut last_reader) = (instructions(graph, &computed, outputs), graph.table(None));
        for &(expr, instruction) in &computed {
            instruction.operands().for_each(|operand| last_reader[operand] = Some(expr));
        }
        for &output in outputs {
            last_reader[output] = None;
        }
        let (mut count, mut free, mut code) = (scalars.len(), Vec::new(), Vec::new());
        for (expr, instruction) in computed {
            let target = free.pop().unwrap_or(count);
            count = count.max(target + 1);
            code.push((target, instruction.map(|operand| place[operand])));
            place[expr] = Operand::Register(target);
            for operand in instruction.operands() {
                if let Operand::Register(register) = place[operand]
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

    /// With `skips`, it leaves out points at which every compartment is 0.
    pub fn run(
        &mut self,
        scalars: &[f64],
        (inputs, skips): (&Inputs, bool),
        cache: &[Vec<f64>],
        each: &mut dyn FnMut(&Block),
    ) {
        for (register, &slot) in self.registers.iter_mut().zip(&self.scalars) {
            register.fill(scalars[slot]);
        }
        let (mut range, outputs) = (0..0, &self.outputs[..]);
        loop {
            range = match skips {
                true => occupied_block(inputs.compartments, range.end, self.points),
                false => range.end..self.points.min(range.end + BLOCK),
            };
            if range.is_empty() {
                return;
            }
            for &(target, instruction) in &self.code {
                let mut register = core::mem::take(&mut self.registers[target]);
                let out = &mut register[..range.len()];
                let block =
                    Block { range: range.clone(), inputs, cache, registers: &self.registers, outputs };
                match instruction {
                    Instruction::Chain(chain, [a, b, c]) => {
                        chain.apply(out, [block.column(a), block.column(b), block.column(c)])
                    }
                    Instruction::Single(Node::Binary(op, a, b)) => {
                        binary(op, out, [block.column(a), block.column(b)])
                    }
                    Instruction::Single(Node::Unary(op, a)) => op.apply_each(out, block.read(a)),
                    Instruction::Single(Node::Select(c, a, b)) => {
                        let columns = block.read(c).iter().zip(block.read(a)).zip(block.read(b));
                        out.iter_mut().zip(columns).for_each(|(out, ((&c, &a), &b))| *out = select(c, a, b));
                    }
                    Instruction::Single(_) => unreachable!("leaves are operands, not code"),
                }
                self.registers[target] = register;
            }
            each(&Block { range: range.clone(), inputs, cache, registers: &self.registers, outputs });
        }
    }
}
