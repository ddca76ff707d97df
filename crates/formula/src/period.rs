//! Finds the period of a formula of time from the way that it is written, so that no pulse can be missed.

use crate::graph::{Expr, Graph, Node, Variable};
use crate::operation::{Binary, Unary};
use core::f64::consts::{PI, TAU};

/// The most cycles of one rhythm that a common period may hold. Four years have 1,461 days.
const MOST_CYCLES: u32 = 2000;

/// How formulas depend on time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimeDependence {
    /// They don't.
    Constant,
    /// They repeat after this time. A shorter period may exist too, as for sin(t)^2.
    Periodic(f64),
    /// In some other way.
    Aperiodic,
}

/// A part of a formula that is `slope * t` plus a function with this period, which is 0 for a constant.
#[derive(Clone, Copy, Default)]
struct Trend {
    slope: f64,
    period: f64,
    /// If it depends on the parameters alone.
    value: Option<f64>,
}

fn common_period(a: f64, b: f64) -> Option<f64> {
    let (short, long) = (a.min(b), a.max(b));
    if short == 0.0 {
        return Some(long);
    }
    let is_whole = |cycles: f64| (cycles - libm::round(cycles)).abs() < 1e-9;
    let multiples = (1..).map(|k| f64::from(k) * long);
    let mut candidates =
        multiples.take_while(|&period| period == long || period / short <= MOST_CYCLES.into());
    candidates.find(|period| is_whole(period / short))
}

fn trend(node: Node<Trend>, parameters: &[f64]) -> Option<Trend> {
    use {Binary::*, Unary::*};
    let known = |value| Some(Trend { value: Some(value), ..Trend::default() });
    let period = node.operands().try_fold(0.0, |all, operand| common_period(all, operand.period))?;
    let sloped = |slope| Some(Trend { slope, period, value: None });
    // A function that repeats every `length` in its argument `a`.
    let wrapped = |a: Trend, length: f64| {
        let period = common_period(period, Some((length / a.slope).abs()).filter(|own| own.is_normal())?)?;
        Some(Trend { slope: 0.0, period, value: None })
    };
    match node {
        Node::Variable(Variable::Parameter(index)) => known(parameters[index]),
        Node::Variable(variable) => sloped(f64::from(u8::from(variable == Variable::Time))),
        _ if node.operands().all(|operand| operand.value.is_some()) => {
            known(node.map(|operand| operand.value.unwrap_or_default()).value(|_| 0.0))
        }
        _ if node.operands().all(|operand| operand.slope == 0.0) => sloped(0.0),
        Node::Unary(Neg, a) => sloped(-a.slope),
        Node::Unary(Sin | Cos, a) => wrapped(a, TAU),
        Node::Unary(Tan, a) => wrapped(a, PI),
        Node::Unary(Floor, a) => Some(Trend { slope: a.slope, ..wrapped(a, 1.0)? }),
        Node::Binary(Mod, a, b) => wrapped(a, b.value?),
        Node::Binary(op @ (Add | Sub), a, b) => {
            // The slopes in t - 365 floor(t / 365) cancel only to rounding.
            let slope = op.apply(a.slope, b.slope);
            sloped(if slope.abs() < 1e-13 * a.slope.abs() { 0.0 } else { slope })
        }
        Node::Binary(Mul, a, b) if a.slope == 0.0 => sloped(a.value? * b.slope),
        Node::Binary(op @ (Mul | Div), a, b) => sloped(op.apply(a.slope, b.value?)),
        _ => None,
    }
}

impl Graph {
    /// How `roots` together depend on time, with these values of the parameters.
    pub fn time_dependence(&self, roots: &[Expr], parameters: &[f64]) -> TimeDependence {
        let mut trends = self.table(None::<Trend>);
        let value = |trend: Option<Trend>| trend.and_then(|trend| trend.value);
        for part in self.reach(roots, &|_, _| true) {
            // A slider at 0 switches a season or a campaign off, whatever its form.
            trends[part] = match self.node(part).map(|operand| trends[operand]) {
                Node::Binary(Binary::Mul | Binary::Div, a, _) if value(a) == Some(0.0) => a,
                Node::Binary(Binary::Mul, _, b) if value(b) == Some(0.0) => b,
                Node::Select(test, a, b) if value(test).is_some() => {
                    [a, b][usize::from(value(test) == Some(0.0))]
                }
                Node::Select(_, a, b) if value(a).is_some() && value(a) == value(b) => a,
                node if node.operands().any(|operand| operand.is_none()) => None,
                node => trend(node.map(Option::unwrap_or_default), parameters),
            };
        }
        let join = |all, &root: &Expr| common_period(all, trends[root].filter(|it| it.slope == 0.0)?.period);
        match roots.iter().try_fold(0.0, join) {
            None => TimeDependence::Aperiodic,
            Some(0.0) => TimeDependence::Constant,
            Some(period) => TimeDependence::Periodic(period),
        }
    }
}
