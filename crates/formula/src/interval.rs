//! Interval arithmetic: bounds on a formula over a whole range of its inputs, so that nothing falls between samples.
//!
//! Bounds can be wider than the true range, since each use of an input varies alone. They are not rounded outward.

use crate::graph::{Node, Variable};
use crate::operation::{Binary, Unary};
use crate::pointwise::Value;
use core::f64::consts::{FRAC_PI_2, PI, TAU};

/// The numbers from `low` to `high`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[allow(missing_docs)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl From<f64> for Interval {
    fn from(value: f64) -> Self {
        Self::between(value, value)
    }
}

impl Interval {
    /// Stands for a value that is unknown or not a number.
    const ALL: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    /// From the lesser of two numbers to the greater.
    pub fn between(a: f64, b: f64) -> Self {
        if a.is_nan() || b.is_nan() { Self::ALL } else { Self { low: a.min(b), high: a.max(b) } }
    }

    /// The smallest interval that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// `high - low`.
    pub fn width(self) -> f64 {
        if self.is_point() { 0.0 } else { self.high - self.low }
    }

    /// The largest absolute value in it.
    pub fn magnitude(self) -> f64 {
        self.high.max(-self.low)
    }

    fn is_point(self) -> bool {
        self.low == self.high
    }

    fn holds(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    /// Whether it holds `phase` plus some multiple of `period`.
    fn meets(self, phase: f64, period: f64) -> bool {
        phase + period * libm::ceil((self.low - phase) / period) <= self.high
    }

    fn monotone(self, f: impl Fn(f64) -> f64) -> Self {
        Self::between(f(self.low), f(self.high))
    }

    fn not_negative(self) -> Self {
        Self { low: self.low.max(0.0), ..self }
    }

    /// Bounds a function that is monotone in each argument.
    fn corners(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        other.monotone(|b| f(self.low, b)).hull(other.monotone(|b| f(self.high, b)))
    }

    /// 1 if a test always holds, 0 if it never does, or else both.
    fn truth(always: bool, never: bool) -> Self {
        Self::between(f64::from(u8::from(always)), f64::from(u8::from(!never)))
    }

    fn is_true(self) -> Self {
        Self::truth(!self.holds(0.0), self == Self::from(0.0))
    }

    fn unary(self, op: Unary) -> Self {
        let ends = || self.monotone(|a| op.apply(a));
        let wave = |crest: f64| {
            let ends = ends();
            let low = if self.meets(crest + PI, TAU) { -1.0 } else { ends.low };
            Self { low, high: if self.meets(crest, TAU) { 1.0 } else { ends.high } }
        };
        match op {
            Unary::Sin => wave(FRAC_PI_2),
            Unary::Cos => wave(0.0),
            Unary::Tan if self.meets(FRAC_PI_2, PI) => Self::ALL,
            Unary::Abs if self.holds(0.0) => ends().hull(0.0.into()),
            Unary::Not => self.is_true().monotone(|truth| 1.0 - truth),
            Unary::Ln | Unary::Log10 | Unary::Sqrt => self.not_negative().monotone(|a| op.apply(a)),
            Unary::Neg | Unary::Tan | Unary::Tanh | Unary::Exp | Unary::Abs | Unary::Floor => ends(),
        }
    }

    fn binary(self, op: Binary, b: Self) -> Self {
        use Binary::*;
        let corners = |a: Self, b| a.corners(b, |a, b| op.apply(a, b));
        match op {
            Mul => self.corners(b, |a, b| if a == 0.0 || b == 0.0 { 0.0 } else { a * b }),
            Div if b.low < 0.0 && b.high >= 0.0 => Self::ALL,
            Pow if !(b.is_point() && b.low == libm::floor(b.low)) => corners(self.not_negative(), b),
            Pow if self.holds(0.0) && b.low < 0.0 => Self::ALL,
            Pow if self.holds(0.0) => corners(self, b).hull(corners(0.0.into(), b)),
            Atan2 if self.holds(0.0) && b.low <= 0.0 => Self::between(-PI, PI),
            Mod => match self.binary(Div, b).unary(Unary::Floor) {
                turns if turns.is_point() => self.binary(Sub, b.binary(Mul, turns)),
                _ => b.hull(0.0.into()),
            },
            Equal | NotEqual if self.low <= b.high && b.low <= self.high => Self::truth(false, false),
            And => self.is_true().binary(Min, b.is_true()),
            Or => self.is_true().binary(Max, b.is_true()),
            FiniteOr if self.magnitude().is_finite() => self,
            FiniteOr => self.hull(b),
            _ => corners(self, b),
        }
    }
}

impl Value for Interval {
    fn of(node: Node<Self>, variable: impl FnOnce(Variable) -> Self) -> Self {
        match node {
            Node::Variable(input) => variable(input),
            Node::Constant(bits) => f64::from_bits(bits).into(),
            Node::Unary(op, a) if a.is_point() => op.apply(a.low).into(),
            Node::Unary(op, a) => a.unary(op),
            Node::Binary(op, a, b) if a.is_point() && b.is_point() => op.apply(a.low, b.low).into(),
            Node::Binary(op, a, b) => a.binary(op, b),
            Node::Select(test, then, _) if !test.holds(0.0) => then,
            Node::Select(test, _, otherwise) if test.is_point() => otherwise,
            Node::Select(_, then, otherwise) => then.hull(otherwise),
        }
    }

    /// An even power is not negative, which a product of separate factors can't know.
    fn power(self, base: Self, exponent: u32) -> Self {
        if exponent.is_multiple_of(2) && base.holds(0.0) { self.not_negative() } else { self }
    }
}

/// The last moment after `start` before something first changes, or else `end`. `is_unchanged` tells whether it
/// certainly stays as it was over a span.
pub fn last_unchanged(start: f64, end: f64, mut is_unchanged: impl FnMut(Interval) -> bool) -> f64 {
    // Bounds may never rule a switch out, as in `t - t > 0`. So ever longer spans are judged by their ends alone.
    let (mut before, mut length, mut shortest) = (start, end - start, 1e-12 * (end - start));
    while before < end {
        let mut after = (before + length).max(before.next_up()).min(end);
        shortest *= 1.03;
        if length > shortest && !is_unchanged(Interval::between(before, after)) {
            length *= 0.5;
        } else if is_unchanged(after.into()) {
            (before, length) = (after, 2.0 * length);
        } else {
            loop {
                let middle = 0.5 * (before + after);
                if middle <= before || middle >= after {
                    return before;
                }
                *(if is_unchanged(middle.into()) { &mut before } else { &mut after }) = middle;
            }
        }
    }
    end
}
