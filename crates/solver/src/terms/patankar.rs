//! Derives the modified Patankar-Euler step of a model's flows as formulas.
//!
//! A rate is written r = a u_from - b u_to + e with a, b >= 0, and u is then taken at the end of the
//! step. The system at each node is an M-matrix, so the step conserves people, and keeps densities
//! non-negative at any length when rates vanish with their donor.

use crate::model::Flow;
use alloc::{vec, vec::Vec};
use epifield_formula::{Binary, Expr, Graph, Variable};

/// An outflow as `damping * u + explicit + at_zero`, where `damping >= 0`.
pub(crate) struct Outflow {
    pub damping: Expr,
    pub explicit: Expr,
    /// The outflow when the compartment is empty.
    pub at_zero: Expr,
}

impl Outflow {
    /// Splits `rate`, an outflow from `compartment`, by its secant through u = 0.
    ///
    /// With `tangent`, the damping is at least the derivative too, which keeps stiff logistic terms
    /// stable. That borrows against the other end of the flow, so it is only for sources and sinks.
    #[cold]
    pub fn new(graph: &mut Graph, rate: Expr, compartment: Option<usize>, tangent: bool) -> Self {
        Self::split(graph, rate, compartment, tangent, |graph, secant| {
            graph.binary(Binary::Max, secant, Expr::ZERO)
        })
    }

    fn split(
        graph: &mut Graph,
        rate: Expr,
        compartment: Option<usize>,
        tangent: bool,
        positive_part: impl FnOnce(&mut Graph, Expr) -> Expr,
    ) -> Self {
        let own = compartment.map(Variable::Compartment).filter(|own| graph.variables(rate).contains(own));
        let Some(own) = own else { return Self { damping: Expr::ZERO, explicit: Expr::ZERO, at_zero: rate } };
        let u = graph.variable(own);
        let slope = graph.derivative(rate, own);
        let (secant, at_zero) = match graph.cofactor(rate, own) {
            Some(cofactor) => (cofactor, Expr::ZERO),
            None if graph.is_affine(rate, own) => (slope, graph.at_zero(rate, own)),
            None => {
                let at_zero = graph.at_zero(rate, own);
                let at_zero = graph.binary(Binary::FiniteOr, at_zero, rate);
                let rise = graph.sub(rate, at_zero);
                let secant = graph.div(rise, u);
                (graph.select(u, secant, Expr::ZERO), at_zero)
            }
        };
        let mut damping = positive_part(graph, secant);
        if tangent && graph.variables(secant).contains(&own) {
            let slope = graph.binary(Binary::FiniteOr, slope, Expr::ZERO);
            damping = graph.binary(Binary::Max, damping, slope);
        }
        let undamped = if damping == secant { Expr::ZERO } else { graph.sub(secant, damping) };
        Self { damping, explicit: graph.mul(undamped, u), at_zero }
    }
}

/// By rows, the matrix W of the rates that the step takes implicitly. The step is u + dt (1 + dt W)^-1 f(u).
#[cold]
pub(crate) fn damping_matrix(graph: &mut Graph, compartments: usize, flows: &[Flow]) -> Vec<Expr> {
    let mut matrix = vec![Expr::ZERO; compartments * compartments];
    for &Flow { from, to, rate } in flows {
        let forward = Outflow::new(graph, rate, from, to.is_none());
        let reverse = graph.neg(forward.at_zero);
        let backward = Outflow::new(graph, reverse, to, from.is_none());
        for (donor, receiver, damping) in [(from, to, forward.damping), (to, from, backward.damping)] {
            let Some(donor) = donor else { continue };
            for (row, op) in [(Some(donor), Binary::Add), (receiver, Binary::Sub)] {
                let Some(entry) = row.map(|row| &mut matrix[row * compartments + donor]) else { continue };
                *entry = graph.binary(op, *entry, damping);
            }
        }
    }
    matrix
}

/// For each j: (keep_j + sum_i gives_ij) u_j - sum_i gives_ji u_i = known_j.
struct System {
    keep: Vec<Expr>,
    gives: Vec<Vec<Expr>>,
    known: Vec<Expr>,
}

fn accumulate(graph: &mut Graph, total: &mut Expr, a: Expr, b: Expr) {
    let product = graph.mul(a, b);
    *total = graph.add(*total, product);
}

/// `a / pivot`. Every use of a pivot shares one division.
fn over(graph: &mut Graph, a: Expr, pivot: Expr) -> Expr {
    let inverse = graph.div(Expr::ONE, pivot);
    graph.mul(a, inverse)
}

impl System {
    fn transfer(&mut self, graph: &mut Graph, from: Option<usize>, to: Option<usize>, share: Expr) {
        let Some(from) = from else { return };
        let entry = match to {
            Some(to) => &mut self.gives[to][from],
            None => &mut self.keep[from],
        };
        *entry = graph.add(*entry, share);
    }

    /// Gaussian elimination without subtraction (Grassmann, Taksar and Heyman), which is accurate
    /// however stiff the rates are.
    fn solve(self, graph: &mut Graph) -> Vec<Expr> {
        let Self { mut keep, mut gives, mut known } = self;
        let (count, mut pivots) = (known.len(), vec![]);
        for k in 0..count {
            let pivot = (k + 1..count).fold(keep[k], |pivot, i| graph.add(pivot, gives[i][k]));
            let value = over(graph, known[k], pivot);
            for j in k + 1..count {
                accumulate(graph, &mut known[j], gives[j][k], value);
                let (share, kept) = (over(graph, gives[k][j], pivot), keep[k]);
                accumulate(graph, &mut keep[j], kept, share);
                for i in (k + 1..count).filter(|&i| i != j) {
                    let onward = gives[i][k];
                    accumulate(graph, &mut gives[i][j], onward, share);
                }
            }
            pivots.push(pivot);
        }
        for k in (0..count).rev() {
            for j in k + 1..count {
                let solved = known[j];
                accumulate(graph, &mut known[k], gives[k][j], solved);
            }
            known[k] = over(graph, known[k], pivots[k]);
        }
        known
    }
}

/// The new density of each compartment; then, for each flow, the amounts moved forward and backward;
/// then the rates for each person in a donor.
///
/// Those last are seldom negative. With `forward_only` they are taken not to be, which leaves half the work.
#[cold]
pub(super) fn step(graph: &mut Graph, compartments: usize, flows: &[Flow], forward_only: bool) -> Vec<Expr> {
    let dt = graph.variable(Variable::Step);
    let mut system = System {
        keep: vec![Expr::ONE; compartments],
        gives: vec![vec![Expr::ZERO; compartments]; compartments],
        known: (0..compartments).map(|c| graph.variable(Variable::Compartment(c))).collect(),
    };
    let (mut shares, mut secants) = (vec![], vec![]);
    for &Flow { from, to, rate } in flows {
        let forward = Outflow::split(graph, rate, from, to.is_none(), |graph, secant| {
            secants.push(secant);
            if forward_only { secant } else { graph.binary(Binary::Max, secant, Expr::ZERO) }
        });
        let reverse = graph.neg(forward.at_zero);
        let backward = Outflow::new(graph, reverse, to, from.is_none());
        let rest = graph.add(backward.explicit, backward.at_zero);
        let explicit = graph.sub(forward.explicit, rest);
        let [ahead, back, fixed] =
            [forward.damping, backward.damping, explicit].map(|part| graph.mul(dt, part));
        system.transfer(graph, from, to, ahead);
        system.transfer(graph, to, from, back);
        for (end, op) in [(from, Binary::Sub), (to, Binary::Add)] {
            if let Some(c) = end {
                system.known[c] = graph.binary(op, system.known[c], fixed);
            }
        }
        shares.push([(from, ahead, fixed), (to, back, Expr::ZERO)]);
    }
    let mut outputs = system.solve(graph);
    for (donor, share, mut amount) in shares.into_iter().flatten() {
        accumulate(graph, &mut amount, share, donor.map_or(Expr::ZERO, |c| outputs[c]));
        outputs.push(amount);
    }
    outputs.extend(secants);
    outputs
}
