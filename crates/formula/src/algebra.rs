//! Symbolic work on the graph: substitution, factoring, derivatives, and finding jumps in time.

use crate::graph::{Expr, Graph, Node, Variable};
use crate::operation::{Binary, Unary};
use alloc::vec::Vec;

impl Graph {
    /// Applies `rule` to each part of `expr`, operands first. It is given the results for the operands.
    fn fold<T: Copy>(
        &mut self,
        expr: Expr,
        blank: T,
        mut rule: impl FnMut(&mut Self, Expr, Node<(Expr, T)>) -> T,
    ) -> T {
        let mut results = self.table(blank);
        for part in self.reach(&[expr], &|_, _| true) {
            let node = self.node(part).map(|operand| (operand, results[operand]));
            results[part] = rule(self, part, node);
        }
        results[expr]
    }

    /// `expr` with `variable` set to 0.
    pub fn at_zero(&mut self, expr: Expr, variable: Variable) -> Expr {
        self.fold(expr, Expr::ZERO, |graph, part, node| match node.map(|(_, new)| new) {
            Node::Variable(v) if v == variable => Expr::ZERO,
            Node::Constant(_) | Node::Variable(_) => part,
            Node::Unary(op, a) => graph.unary(op, a),
            Node::Binary(op, a, b) => graph.binary(op, a, b),
            Node::Select(c, a, b) => graph.select(c, a, b),
        })
    }

    /// Whether all of `roots` are 0, as they are written, wherever every compartment is.
    pub fn vanish_on_empty_ground(&self, roots: &[Expr]) -> bool {
        use {Binary::*, Unary::*};
        let mut zero = self.table(false);
        for part in self.reach(roots, &|_, _| true) {
            zero[part] = match self.node(part).map(|operand| zero[operand]) {
                Node::Variable(Variable::Compartment(_)) => true,
                Node::Unary(Neg | Abs | Sqrt | Sin | Tan | Tanh | Floor, a) | Node::Binary(Div, a, _) => a,
                Node::Binary(Mul, a, b) => a || b,
                Node::Binary(Add | Sub | Min | Max, a, b) | Node::Select(_, a, b) => a && b,
                _ => part == Expr::ZERO,
            };
        }
        roots.iter().all(|&root| zero[root])
    }

    /// `expr / variable` with the division cancelled, if `variable` is a factor of every term.
    pub fn cofactor(&mut self, expr: Expr, variable: Variable) -> Option<Expr> {
        use Binary::*;
        self.fold(expr, None, |graph, part, node| match node {
            Node::Variable(v) if v == variable => Some(Expr::ONE),
            Node::Unary(Unary::Neg, (_, Some(a))) => Some(graph.neg(a)),
            Node::Binary(op @ (Mul | Div), (_, Some(a)), (b, _)) => Some(graph.binary(op, a, b)),
            Node::Binary(Mul, (a, _), (_, Some(b))) => Some(graph.mul(a, b)),
            Node::Binary(op @ (Add | Sub), (_, Some(a)), (_, Some(b))) => Some(graph.binary(op, a, b)),
            Node::Select((c, _), (_, Some(a)), (_, Some(b))) => Some(graph.select(c, a, b)),
            _ => (part == Expr::ZERO).then_some(Expr::ZERO),
        })
    }

    /// Whether `expr` is `a * variable + b` as it is written, with neither `a` nor `b` depending on `variable`.
    pub fn is_affine(&mut self, expr: Expr, variable: Variable) -> bool {
        use Binary::*;
        // The degree, where 2 stands for anything else.
        let degree = self.fold(expr, 0_u8, |_, _, node| match node.map(|(_, degree)| degree) {
            Node::Variable(v) => u8::from(v == variable),
            Node::Unary(Unary::Neg, a) | Node::Binary(Div, a, 0) => a,
            Node::Binary(Add | Sub, a, b) => a.max(b),
            Node::Binary(Mul, a, b) => (a + b).min(2),
            node => 2 * u8::from(node.operands().any(|degree| degree > 0)),
        });
        degree <= 1
    }

    /// The derivative of `expr` with respect to `variable`. Jumps count as flat.
    pub fn derivative(&mut self, expr: Expr, variable: Variable) -> Expr {
        self.fold(expr, Expr::ZERO, |graph, part, node| match node {
            Node::Variable(v) if v == variable => Expr::ONE,
            Node::Constant(_) | Node::Variable(_) => Expr::ZERO,
            Node::Unary(op, (a, da)) => {
                let slope = graph.slope(op, a, part);
                graph.mul(slope, da)
            }
            Node::Binary(op, a, b) => graph.binary_derivative(op, a, b, part),
            Node::Select((c, _), (_, da), (_, db)) => graph.select(c, da, db),
        })
    }

    /// The derivative of `value = op(a)` with respect to `a`.
    fn slope(&mut self, op: Unary, a: Expr, value: Expr) -> Expr {
        let mut over = |numerator: f64, denominator| {
            let numerator = self.constant(numerator);
            self.div(numerator, denominator)
        };
        match op {
            Unary::Neg => self.constant(-1.0),
            Unary::Not | Unary::Floor => Expr::ZERO,
            Unary::Ln => over(1.0, a),
            Unary::Log10 => over(core::f64::consts::LOG10_E, a),
            Unary::Sqrt => over(0.5, value),
            Unary::Exp => value,
            Unary::Abs => self.div(value, a),
            Unary::Sin => self.unary(Unary::Cos, a),
            Unary::Cos => {
                let sine = self.unary(Unary::Sin, a);
                self.neg(sine)
            }
            Unary::Tan | Unary::Tanh => {
                let square = self.mul(value, value);
                self.binary(if op == Unary::Tan { Binary::Add } else { Binary::Sub }, Expr::ONE, square)
            }
        }
    }

    fn binary_derivative(
        &mut self,
        op: Binary,
        (a, da): (Expr, Expr),
        (b, db): (Expr, Expr),
        value: Expr,
    ) -> Expr {
        let (by_a, by_b) = match op {
            Binary::Add | Binary::Sub => return self.binary(op, da, db),
            Binary::Min | Binary::Max | Binary::FiniteOr => {
                let is_a = self.binary(Binary::Equal, value, a);
                return self.select(is_a, da, db);
            }
            Binary::Mul => (b, a),
            Binary::Div => {
                let change = self.mul(value, db);
                let numerator = self.sub(da, change);
                return self.div(numerator, b);
            }
            Binary::Pow => {
                let lowered = self.sub(b, Expr::ONE);
                let (power, log) = (self.binary(Binary::Pow, a, lowered), self.unary(Unary::Ln, a));
                (self.mul(b, power), self.mul(value, log))
            }
            Binary::Atan2 => {
                let (aa, bb, minus_a) = (self.mul(a, a), self.mul(b, b), self.neg(a));
                let square = self.add(aa, bb);
                (self.div(b, square), self.div(minus_a, square))
            }
            Binary::Mod => {
                let turns = self.turns(a, b);
                (Expr::ONE, self.neg(turns))
            }
            _ => return Expr::ZERO,
        };
        let (first, second) = (self.mul(by_a, da), self.mul(by_b, db));
        self.add(first, second)
    }

    /// `floor(a / b)`.
    fn turns(&mut self, a: Expr, b: Expr) -> Expr {
        let ratio = self.div(a, b);
        self.unary(Unary::Floor, ratio)
    }

    /// The inputs of `expr`, less those that appear only in denominators.
    pub fn numerator_variables(&self, expr: Expr) -> Vec<Variable> {
        let above =
            |node, operand| !matches!(self.node(node), Node::Binary(Binary::Div, a, _) if operand != a);
        self.variables_among(self.reach(&[expr], &above))
    }

    /// Piecewise constant functions of time alone, one of which changes whenever a part of `roots`
    /// that is uniform in space jumps or has a corner.
    pub fn switches(&mut self, roots: &[Expr]) -> Vec<Expr> {
        let mut switches = Vec::new();
        for part in self.reach(roots, &|_, _| true) {
            let depends = self.depends(part);
            if !(depends.time && depends.is_uniform()) {
                continue;
            }
            match self.node(part) {
                Node::Unary(Unary::Floor, _) => switches.push(part),
                Node::Unary(Unary::Abs, a) => switches.push(self.binary(Binary::Less, a, Expr::ZERO)),
                Node::Binary(Binary::Mod, a, b) => switches.push(self.turns(a, b)),
                Node::Binary(Binary::Min | Binary::Max, a, b) => {
                    switches.push(self.binary(Binary::Less, a, b))
                }
                Node::Binary(op, ..) if op.is_comparison() => switches.push(part),
                _ => {}
            }
        }
        switches
    }
}
