//! Parses a formula by precedence climbing, into postfix order so that no later pass recurses.

use crate::graph::{Expr, Graph, Variable};
use crate::operation::{Binary, Unary};
use crate::token::{Kind, Token, tokenise};
use alloc::{string::String, vec::Vec};

const MAX_LENGTH: usize = 10_000;
const MAX_DEPTH: usize = 200;

/// Where a formula stops making sense, and why.
#[derive(Clone, Debug, PartialEq)]
pub struct SyntaxError {
    /// In characters, from 1.
    pub column: usize,
    /// The cause.
    pub problem: Problem,
}

/// The cause of a [`SyntaxError`].
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Problem {
    Character(char),
    Number(String),
    EndsEarly,
    /// With the token that came instead.
    MissingValue(String),
    /// With the product that was probably meant.
    MissingOperator(String),
    Uncalled(String),
    RaisedPoint,
    Unclosed,
    Unopened,
    Comma,
    Chained,
    UnknownFunction(String),
    Arguments {
        name: String,
        wanted: usize,
        given: usize,
    },
    /// `min` or `max` of one value.
    LoneArgument(String),
    /// With the limit.
    TooLong(usize),
    /// With the limit.
    TooDeep(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Term {
    Number(f64),
    Name { name: String, column: usize },
    Unary(Unary),
    Binary(Binary),
    If,
    Total,
}

pub(crate) const FUNCTIONS: &[(&str, Term)] = &[
    ("sin", Term::Unary(Unary::Sin)),
    ("cos", Term::Unary(Unary::Cos)),
    ("tan", Term::Unary(Unary::Tan)),
    ("tanh", Term::Unary(Unary::Tanh)),
    ("exp", Term::Unary(Unary::Exp)),
    ("ln", Term::Unary(Unary::Ln)),
    ("log", Term::Unary(Unary::Ln)),
    ("log10", Term::Unary(Unary::Log10)),
    ("sqrt", Term::Unary(Unary::Sqrt)),
    ("abs", Term::Unary(Unary::Abs)),
    ("floor", Term::Unary(Unary::Floor)),
    ("min", Term::Binary(Binary::Min)),
    ("max", Term::Binary(Binary::Max)),
    ("atan2", Term::Binary(Binary::Atan2)),
    ("mod", Term::Binary(Binary::Mod)),
    ("if", Term::If),
    ("total", Term::Total),
];

/// The functions that a formula may call.
pub fn function_names() -> impl Iterator<Item = &'static str> {
    FUNCTIONS.iter().map(|(name, _)| *name)
}

/// Whether a formula would read `text` as one name.
pub fn is_name(text: &str) -> bool {
    matches!(tokenise(text).as_deref(), Ok([Token { kind: Kind::Name(name), .. }, _]) if name == text)
}

pub(crate) const NOT: u8 = 3;
pub(crate) const NEGATION: u8 = 7;

/// How tightly an infix operator binds.
pub(crate) fn precedence(operator: Binary) -> u8 {
    match operator {
        Binary::Or => 1,
        Binary::And => 2,
        Binary::Add | Binary::Sub => 5,
        Binary::Mul | Binary::Div => 6,
        Binary::Pow => 8,
        _ => 4,
    }
}

/// A parsed formula whose names have no meaning yet.
#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    pub(crate) postfix: Vec<Term>,
}

impl Formula {
    /// Parses `text`.
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        if text.chars().nth(MAX_LENGTH).is_some() {
            return Err(SyntaxError { column: MAX_LENGTH, problem: Problem::TooLong(MAX_LENGTH) });
        }
        let mut parser = Parser { tokens: tokenise(text)?, next: 0, postfix: Vec::new() };
        parser.expression(0, 0)?;
        match parser.peek().kind {
            Kind::End => Ok(Self { postfix: parser.postfix }),
            _ => Err(parser.stray()),
        }
    }

    /// The names that it uses, in order of appearance.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.postfix.iter().filter_map(|term| match term {
            Term::Name { name, .. } => Some(name.as_str()),
            _ => None,
        })
    }

    /// Whether it is made of numbers and `pi` alone.
    pub fn is_constant(&self) -> bool {
        self.names().all(|name| name == "pi") && !self.postfix.contains(&Term::Total)
    }

    /// Adds the formula to `graph`. `resolve` gives the meaning of a name found at a column,
    /// and `total` the variable that will hold an expression's integral.
    pub fn lower<E>(
        &self,
        graph: &mut Graph,
        mut resolve: impl FnMut(&str, usize) -> Result<Expr, E>,
        mut total: impl FnMut(Expr) -> Variable,
    ) -> Result<Expr, E> {
        let mut stack = Vec::new();
        for term in &self.postfix {
            let value = match term {
                Term::Number(value) => graph.constant(*value),
                Term::Name { name, column } => resolve(name, *column)?,
                Term::Unary(op) => take(&mut stack, |[a]| graph.unary(*op, a)),
                Term::Binary(op) => take(&mut stack, |[a, b]| graph.binary(*op, a, b)),
                Term::If => take(&mut stack, |[c, a, b]| graph.select(c, a, b)),
                Term::Total => take(&mut stack, |[a]| graph.variable(total(a))),
            };
            stack.push(value);
        }
        Ok(stack[0])
    }
}

/// Pops a term's operands, which the parser has put there, and combines them.
pub(crate) fn take<T, const N: usize>(stack: &mut Vec<T>, combine: impl FnOnce([T; N]) -> T) -> T {
    let mut operands = stack.drain(stack.len() - N..);
    combine(core::array::from_fn(|_| operands.next().expect("N operands were drained")))
}

struct Parser {
    tokens: Vec<Token>,
    next: usize,
    postfix: Vec<Term>,
}

impl Parser {
    fn peek(&self) -> &Token {
        &self.tokens[self.next]
    }

    fn eat(&mut self, kind: &Kind) -> bool {
        let found = self.peek().kind == *kind;
        self.next += usize::from(found);
        found
    }

    fn error(&self, problem: Problem) -> SyntaxError {
        SyntaxError { column: self.peek().column, problem }
    }

    /// Explains a token that follows a complete expression.
    fn stray(&self) -> SyntaxError {
        let start = self.tokens[..self.next].iter().rposition(|token| token.kind != Kind::Close).unwrap_or(0);
        let called = |token: &&Token| function_names().any(|name| name == token.text);
        // `sin x`, or `sin²(x)` with its power of four tokens.
        let function = match &self.tokens[..=start] {
            [.., name, power, _, digit] if power.column == digit.column => Some(name),
            before => before.last(),
        };
        self.error(match (&self.peek().kind, function.filter(called)) {
            (Kind::Close, _) => Problem::Unopened,
            (Kind::Comma, _) => Problem::Comma,
            (_, Some(function)) => Problem::Uncalled(function.text.clone()),
            _ => {
                let is_factor = |token: &&Token| matches!(token.kind, Kind::Name(_) | Kind::Number(_));
                let count = self.tokens[self.next..].iter().take_while(is_factor).count().max(1);
                let factors =
                    self.tokens[self.next - 1..self.next + count].iter().map(|token| token.text.as_str());
                Problem::MissingOperator(factors.collect::<Vec<_>>().join("*"))
            }
        })
    }

    fn close(&mut self, opened_at: usize) -> Result<(), SyntaxError> {
        if self.peek().kind == Kind::End {
            return Err(SyntaxError { column: opened_at, problem: Problem::Unclosed });
        }
        if self.eat(&Kind::Close) { Ok(()) } else { Err(self.stray()) }
    }

    /// An expression whose operators bind at least as tightly as `weakest`.
    fn expression(&mut self, weakest: u8, depth: usize) -> Result<(), SyntaxError> {
        if depth > MAX_DEPTH {
            return Err(self.error(Problem::TooDeep(MAX_DEPTH)));
        }
        self.operand(depth + 1)?;
        let mut compared = false;
        while let Kind::Operator(op) = self.peek().kind
            && precedence(op) >= weakest
        {
            if compared && op.is_comparison() {
                return Err(self.error(Problem::Chained));
            }
            compared = op.is_comparison();
            self.next += 1;
            self.expression(precedence(op) + u8::from(op != Binary::Pow), depth + 1)?;
            self.postfix.push(Term::Binary(op));
        }
        Ok(())
    }

    fn operand(&mut self, depth: usize) -> Result<(), SyntaxError> {
        let Token { kind, text, column } = self.peek().clone();
        self.next += usize::from(kind != Kind::End);
        match kind {
            Kind::Number(value) => self.postfix.push(Term::Number(value)),
            Kind::Name(name) if self.peek().kind == Kind::Open => self.call(name, column, depth)?,
            Kind::Name(name) => self.postfix.push(Term::Name { name, column }),
            Kind::Operator(Binary::Add) => self.expression(NEGATION, depth)?,
            Kind::Operator(Binary::Sub) => {
                self.expression(NEGATION, depth)?;
                self.postfix.push(Term::Unary(Unary::Neg));
            }
            Kind::Not => {
                self.expression(NOT, depth)?;
                self.postfix.push(Term::Unary(Unary::Not));
            }
            Kind::Open => {
                self.expression(0, depth)?;
                self.close(column)?;
            }
            Kind::End => return Err(SyntaxError { column, problem: Problem::EndsEarly }),
            _ => return Err(SyntaxError { column, problem: Problem::MissingValue(text) }),
        }
        Ok(())
    }

    fn call(&mut self, name: String, column: usize, depth: usize) -> Result<(), SyntaxError> {
        let Some((_, term)) = FUNCTIONS.iter().find(|(known, _)| *known == name) else {
            return Err(SyntaxError { column, problem: Problem::UnknownFunction(name) });
        };
        let opened_at = self.peek().column;
        self.next += 1;
        let mut given = 0;
        while given == 0 || self.eat(&Kind::Comma) {
            self.expression(0, depth)?;
            given += 1;
        }
        self.close(opened_at)?;
        let (wanted, folds) = match term {
            Term::Unary(_) | Term::Total => (1, false),
            Term::Binary(op) => (2, matches!(op, Binary::Min | Binary::Max)),
            _ => (3, false),
        };
        if given < wanted && folds {
            return Err(SyntaxError { column, problem: Problem::LoneArgument(name) });
        } else if given != wanted && !folds {
            return Err(SyntaxError { column, problem: Problem::Arguments { name, wanted, given } });
        }
        self.postfix.extend(core::iter::repeat_n(term.clone(), given + 1 - wanted));
        Ok(())
    }
}
