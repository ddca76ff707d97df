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
        self.substitute(expr, variable, Expr::ZERO)
    }

    /// `expr`, with `value` in place of `variable`.
    pub fn substitute(&mut self, expr: Expr, variable: Variable, value: Expr) -> Expr {
        self.fold(expr, Expr::ZERO, |graph, part, node| match node.map(|(_, new)| new) {
            Node::Variable(v) if v == variable => value,
            Node::Constant(_) | Node::Variable(_) => part,
            Node::Unary(op, a) => graph.unary(op, a),
            Node::Binary(op, a, b) => graph.binary(op, a, b),
            Node::Select(c, a, b) => graph.select(c, a, b),
        })
    }

    /// Whether all of `roots` are 0, as they are written, wherever every compartment is.
    pub fn vanish_where_empty(&self, roots: &[Expr]) -> bool {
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

    /// The inputs that appear in the terms of `expr` with a plus sign, and those with a minus sign.
    /// Denominators are left out, and parameters are taken to be positive.
    pub fn variables_by_sign(&self, expr: Expr) -> [Vec<Variable>; 2] {
        let parts = self.parts(&[expr]);
        // Whether a part is written with a minus sign in front.
        let mut negative = self.table(false);
        for &part in &parts {
            negative[part] = match self.node(part).map(|operand| negative[operand]) {
                Node::Constant(bits) => f64::from_bits(bits) < 0.0,
                Node::Unary(Unary::Neg, a) => !a,
                Node::Binary(Binary::Mul | Binary::Div, a, b) => a != b,
                _ => false,
            };
        }
        let mut signs = self.table([false; 2]);
        signs[expr] = [true, false];
        for &part in parts.iter().rev() {
            let [plus, minus] = signs[part];
            for (position, operand) in self.node(part).operands().enumerate() {
                let flips = match (self.node(part), position) {
                    (Node::Binary(Binary::Div, ..), 1) | (Node::Select(..), 0) => continue,
                    (Node::Unary(Unary::Neg, _), _) | (Node::Binary(Binary::Sub, ..), 1) => true,
                    (Node::Binary(Binary::Mul | Binary::Div, ..), _) => negative[part] != negative[operand],
                    _ => false,
                };
                signs[operand][usize::from(flips)] |= plus;
                signs[operand][usize::from(!flips)] |= minus;
            }
        }
        [0, 1].map(|sign| {
            self.variables_among(parts.iter().copied().filter(|&part| signs[part][sign]).collect())
        })
    }

    /// Every part of `roots`, operands first.
    pub fn parts(&self, roots: &[Expr]) -> Vec<Expr> {
        self.reach(roots, &|_, _| true)
    }

    /// If the last operation of `expr` can jump, a piecewise constant expression that changes when it does.
    pub fn jump(&mut self, expr: Expr) -> Option<Expr> {
        match self.node(expr) {
            Node::Unary(Unary::Floor | Unary::Not, _) | Node::Binary(Binary::And | Binary::Or, ..) => {
                Some(expr)
            }
            Node::Binary(Binary::Mod, a, b) => Some(self.turns(a, b)),
            Node::Binary(op, ..) if op.is_comparison() => Some(expr),
            Node::Select(condition, ..) => Some(self.unary(Unary::Not, condition)),
            _ => None,
        }
    }

    /// The same for a jump in its slope.
    pub fn corner(&mut self, expr: Expr) -> Option<Expr> {
        match self.node(expr) {
            Node::Unary(Unary::Abs, a) => Some(self.binary(Binary::Less, a, Expr::ZERO)),
            Node::Binary(Binary::Min | Binary::Max, a, b) => Some(self.binary(Binary::Less, a, b)),
            _ => None,
        }
    }

    /// Whether the last operation of `expr` can turn a smooth function of time into a pulse or a rhythm.
    pub fn is_nonlinear_in_time(&self, expr: Expr) -> bool {
        match self.node(expr) {
            Node::Unary(Unary::Neg | Unary::Not | Unary::Abs | Unary::Floor, _) => false,
            Node::Unary(..) | Node::Binary(Binary::Pow | Binary::Atan2, ..) => self.depends(expr).time,
            Node::Binary(Binary::Div, _, denominator) => self.depends(denominator).time,
            Node::Binary(Binary::Mul, a, b) => self.depends(a).time && self.depends(b).time,
            _ => false,
        }
    }
}
