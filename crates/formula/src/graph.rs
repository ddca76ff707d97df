//! All of a model's formulas in one graph, with equal parts shared and constants folded.

use crate::operation::{Binary, Unary, select};
use alloc::collections::BTreeMap;
use alloc::{vec, vec::Vec};
use core::ops::{Index, IndexMut};

/// A node of a [`Graph`]. Its operands always sort before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Expr(u32);

impl Expr {
    /// The constant 0, in every graph.
    pub const ZERO: Self = Self(0);
    /// The constant 1, in every graph.
    pub const ONE: Self = Self(1);
}

/// A value for each node of a graph.
pub(crate) struct Table<T>(Vec<T>);

impl<T> Index<Expr> for Table<T> {
    type Output = T;

    fn index(&self, expr: Expr) -> &T {
        &self.0[expr.0 as usize]
    }
}

impl<T> IndexMut<Expr> for Table<T> {
    fn index_mut(&mut self, expr: Expr) -> &mut T {
        &mut self.0[expr.0 as usize]
    }
}

/// An input of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variable {
    /// A parameter, by index.
    Parameter(usize),
    /// `t`.
    Time,
    /// The length of the time step, for the updates that the solver derives.
    Step,
    /// `x`, `y` or `z`.
    Coordinate(usize),
    /// `kx`, `ky` or `kz`.
    Mode(usize),
    /// A compartment's density, by index.
    Compartment(usize),
    /// A field that a term derives from the state, such as a total or a convolution, by the term's index.
    Auxiliary(usize),
}

/// The kinds of input, parameters aside, that an expression depends on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Depends {
    pub time: bool,
    pub step: bool,
    pub space: bool,
    pub modes: bool,
    pub state: bool,
}

impl Depends {
    /// The same at every point.
    pub fn is_uniform(self) -> bool {
        !(self.space || self.modes || self.state)
    }

    /// Changes only when a parameter does.
    pub fn is_steady(self) -> bool {
        !(self.time || self.step || self.state)
    }

    fn or(self, other: Self) -> Self {
        Self {
            time: self.time || other.time,
            step: self.step || other.step,
            space: self.space || other.space,
            modes: self.modes || other.modes,
            state: self.state || other.state,
        }
    }
}

/// An operation on operands of type `T`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Node<T = Expr> {
    /// The bits of an `f64`, so that nodes can be ordered.
    Constant(u64),
    Variable(Variable),
    Unary(Unary, T),
    Binary(Binary, T, T),
    Select(T, T, T),
}

impl<T: Copy> Node<T> {
    pub fn operands(self) -> impl Iterator<Item = T> {
        let operands = match self {
            Self::Constant(_) | Self::Variable(_) => [None; 3],
            Self::Unary(_, a) => [Some(a), None, None],
            Self::Binary(_, a, b) => [Some(a), Some(b), None],
            Self::Select(c, a, b) => [Some(c), Some(a), Some(b)],
        };
        operands.into_iter().flatten()
    }

    pub fn map<U>(self, mut f: impl FnMut(T) -> U) -> Node<U> {
        match self {
            Self::Constant(bits) => Node::Constant(bits),
            Self::Variable(variable) => Node::Variable(variable),
            Self::Unary(op, a) => Node::Unary(op, f(a)),
            Self::Binary(op, a, b) => Node::Binary(op, f(a), f(b)),
            Self::Select(c, a, b) => Node::Select(f(c), f(a), f(b)),
        }
    }
}

impl Node<f64> {
    pub fn value(self, variable: impl FnOnce(Variable) -> f64) -> f64 {
        match self {
            Self::Constant(bits) => f64::from_bits(bits),
            Self::Variable(v) => variable(v),
            Self::Unary(op, a) => op.apply(a),
            Self::Binary(op, a, b) => op.apply(a, b),
            Self::Select(c, a, b) => select(c, a, b),
        }
    }
}

/// A growing set of expressions.
#[derive(Clone, Debug)]
pub struct Graph {
    nodes: Vec<(Node, Depends)>,
    index: BTreeMap<Node, Expr>,
}

impl Default for Graph {
    fn default() -> Self {
        let mut graph = Self { nodes: Vec::new(), index: BTreeMap::new() };
        graph.constant(0.0);
        graph.constant(1.0);
        graph
    }
}

impl Graph {
    pub(crate) fn node(&self, expr: Expr) -> Node {
        self.nodes[expr.0 as usize].0
    }

    /// What `expr` depends on.
    pub fn depends(&self, expr: Expr) -> Depends {
        self.nodes[expr.0 as usize].1
    }

    /// The value of `expr`, if it is a constant.
    pub fn as_constant(&self, expr: Expr) -> Option<f64> {
        match self.node(expr) {
            Node::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    fn intern(&mut self, node: Node) -> Expr {
        if let Some(&known) = self.index.get(&node) {
            return known;
        }
        let none = Depends::default();
        let depends = match node {
            Node::Variable(Variable::Time) => Depends { time: true, ..none },
            Node::Variable(Variable::Step) => Depends { step: true, ..none },
            Node::Variable(Variable::Coordinate(_)) => Depends { space: true, ..none },
            Node::Variable(Variable::Mode(_)) => Depends { modes: true, ..none },
            Node::Variable(Variable::Compartment(_) | Variable::Auxiliary(_)) => {
                Depends { state: true, ..none }
            }
            _ => node.operands().fold(none, |all, operand| all.or(self.depends(operand))),
        };
        let expr = Expr(self.nodes.len() as u32);
        self.nodes.push((node, depends));
        self.index.insert(node, expr);
        expr
    }

    /// A number.
    pub fn constant(&mut self, value: f64) -> Expr {
        // Adding 0 turns -0 into 0.
        self.intern(Node::Constant((value + 0.0).to_bits()))
    }

    /// An input.
    pub fn variable(&mut self, variable: Variable) -> Expr {
        self.intern(Node::Variable(variable))
    }

    /// `op(a)`.
    pub fn unary(&mut self, op: Unary, a: Expr) -> Expr {
        match (op, self.node(a)) {
            (_, Node::Constant(bits)) => self.constant(op.apply(f64::from_bits(bits))),
            (Unary::Neg, Node::Unary(Unary::Neg, inner)) => inner,
            _ => self.intern(Node::Unary(op, a)),
        }
    }

    /// `op(a, b)`.
    pub fn binary(&mut self, op: Binary, a: Expr, b: Expr) -> Expr {
        use Binary::*;
        let exponent = self.as_constant(b);
        if let (Some(a), Some(b)) = (self.as_constant(a), exponent) {
            return self.constant(op.apply(a, b));
        }
        match (op, a, b) {
            (Add, Expr::ZERO, x) | (Add | Sub, x, Expr::ZERO) => x,
            (Mul, Expr::ONE, x) | (Mul | Div | Pow, x, Expr::ONE) => x,
            (Mul | Div, Expr::ZERO, _) | (Mul, _, Expr::ZERO) => Expr::ZERO,
            (Sub, Expr::ZERO, x) => self.unary(Unary::Neg, x),
            (FiniteOr, Expr::ZERO, _) => Expr::ZERO,
            (Pow, ..) if exponent == Some(0.5) => self.unary(Unary::Sqrt, a),
            (Pow, ..) if matches!(exponent, Some(2.0 | 3.0 | 4.0)) => {
                (1..exponent.unwrap_or(1.0) as usize).fold(a, |power, _| self.mul(power, a))
            }
            (Add | Mul, ..) => self.intern(Node::Binary(op, a.min(b), a.max(b))),
            _ => self.intern(Node::Binary(op, a, b)),
        }
    }

    /// `if(condition, then, otherwise)`.
    pub fn select(&mut self, condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        match condition {
            Expr::ZERO => otherwise,
            Expr::ONE => then,
            _ if then == otherwise => then,
            _ => self.intern(Node::Select(condition, then, otherwise)),
        }
    }

    /// `a + b`.
    pub fn add(&mut self, a: Expr, b: Expr) -> Expr {
        self.binary(Binary::Add, a, b)
    }

    /// `a - b`.
    pub fn sub(&mut self, a: Expr, b: Expr) -> Expr {
        self.binary(Binary::Sub, a, b)
    }

    /// `a * b`.
    pub fn mul(&mut self, a: Expr, b: Expr) -> Expr {
        self.binary(Binary::Mul, a, b)
    }

    /// `a / b`.
    pub fn div(&mut self, a: Expr, b: Expr) -> Expr {
        self.binary(Binary::Div, a, b)
    }

    /// `-a`.
    pub fn neg(&mut self, a: Expr) -> Expr {
        self.unary(Unary::Neg, a)
    }

    /// The nodes that `roots` need, operands first, following only the edges that `follow(node, operand)` allows.
    pub(crate) fn reach(&self, roots: &[Expr], follow: &dyn Fn(Expr, Expr) -> bool) -> Vec<Expr> {
        let mut needed = self.table(false);
        roots.iter().for_each(|&root| needed[root] = true);
        let mut found = vec![];
        for expr in (0..=roots.iter().max().map_or(0, |last| last.0)).rev().map(Expr) {
            if needed[expr] {
                found.push(expr);
                self.node(expr)
                    .operands()
                    .filter(|&operand| follow(expr, operand))
                    .for_each(|operand| needed[operand] = true);
            }
        }
        found.reverse();
        found
    }

    /// A table with `value` for every node.
    pub(crate) fn table<T: Clone>(&self, value: T) -> Table<T> {
        Table(vec![value; self.nodes.len()])
    }

    pub(crate) fn variables_among(&self, nodes: Vec<Expr>) -> Vec<Variable> {
        let variable =
            |expr| if let Node::Variable(variable) = self.node(expr) { Some(variable) } else { None };
        nodes.into_iter().filter_map(variable).collect()
    }

    /// The inputs of `expr`.
    pub fn variables(&self, expr: Expr) -> Vec<Variable> {
        self.variables_among(self.reach(&[expr], &|_, _| true))
    }

    /// The value of `expr` at one point. This allocates; a [`crate::Program`] does not.
    pub fn evaluate(&self, expr: Expr, variable: impl Fn(Variable) -> f64) -> f64 {
        let mut values = self.table(0.0);
        for part in self.reach(&[expr], &|_, _| true) {
            values[part] = self.node(part).map(|operand| values[operand]).value(&variable);
        }
        values[expr]
    }
}
