//! Evaluates expressions at one point at a time, in numbers or in intervals.

use crate::graph::{Expr, Graph, Node, Variable};
use crate::operation::Binary;
use alloc::{vec, vec::Vec};

/// What a [`Pointwise`] computes in: `f64` or [`crate::Interval`].
pub(crate) trait Value: Copy + Default {
    /// The result of an operation on such values.
    fn of(node: Node<Self>, variable: impl FnOnce(Variable) -> Self) -> Self;

    /// Improves a product, knowing that it is `base` to the power `exponent`.
    fn power(self, _base: Self, _exponent: u32) -> Self {
        self
    }
}

impl Value for f64 {
    fn of(node: Node<Self>, variable: impl FnOnce(Variable) -> Self) -> Self {
        node.value(variable)
    }
}

/// Compiled expressions with their workspace. Evaluating them allocates nothing.
#[derive(Clone, Debug)]
pub struct Pointwise<T> {
    code: Vec<Node<usize>>,
    /// Each instruction's result as a power of an earlier one, or as the first power of itself.
    powers: Vec<(usize, u32)>,
    outputs: Vec<usize>,
    values: Vec<T>,
}

#[allow(private_bounds)]
impl<T: Value> Pointwise<T> {
    /// Compiles `outputs`.
    pub fn new(graph: &Graph, outputs: &[Expr]) -> Self {
        let (mut slots, mut code, mut powers) = (graph.table(0), vec![], Vec::<(usize, u32)>::new());
        for (slot, expr) in graph.reach(outputs, &|_, _| true).into_iter().enumerate() {
            let node = graph.node(expr).map(|operand| slots[operand]);
            powers.push(match node {
                Node::Binary(Binary::Mul, a, b) if powers[a].0 == powers[b].0 => {
                    (powers[a].0, powers[a].1.wrapping_add(powers[b].1))
                }
                _ => (slot, 1),
            });
            code.push(node);
            slots[expr] = slot;
        }
        let outputs = outputs.iter().map(|&output| slots[output]).collect();
        Self { values: vec![T::default(); code.len()], code, powers, outputs }
    }

    /// Evaluates the outputs, given the value of each input.
    pub fn evaluate(
        &mut self,
        variable: &dyn Fn(Variable) -> T,
    ) -> impl Iterator<Item = T> + Clone + use<'_, T> {
        for (slot, (node, &(base, exponent))) in self.code.iter().zip(&self.powers).enumerate() {
            let value = T::of(node.map(|operand| self.values[operand]), variable);
            self.values[slot] = value.power(self.values[base], exponent);
        }
        self.outputs.iter().map(|&slot| self.values[slot])
    }
}
