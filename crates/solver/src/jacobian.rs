//! The equations linearised at one point, and the modes that grow there.

use crate::model::Model;
use crate::terms::damping_matrix;
use alloc::{vec, vec::Vec};
use epifield_formula::{Binary, Expr, Pointwise, Unary, Variable};
use epifield_linalg::{Complex, Eigenvalues, modulus};

/// Growth below this share of the fastest rate is rounding error in an eigenvalue of 0.
const ROUNDING: f64 = 1e-7;

/// The flows' Jacobian J, the rates W that Patankar's step takes implicitly, and the diffusivities.
pub(crate) struct Jacobian {
    formulas: Pointwise<f64>,
    count: usize,
    /// J and W by rows, then the diffusivities by axis and compartment.
    values: Vec<f64>,
    /// The compartments that the modes may involve.
    involved: Vec<usize>,
    eigenvalues: Eigenvalues,
    growing: Vec<Complex>,
}

/// A change to J, to which its eigenvalues respond.
#[derive(Clone, Copy)]
pub(crate) enum Perturbation {
    /// -W J: what Patankar's step does to it, per unit of the step's length.
    Damping,
    /// -D: what diffusion along an axis does to it, per squared wave number.
    Diffusion(usize),
    /// A faster loss of one compartment.
    Loss(usize),
}

impl Jacobian {
    #[cold]
    pub fn new(model: &mut Model) -> Self {
        let (count, mut outputs) = (model.compartments.len(), vec![]);
        for rate in model.net_rates() {
            let used = model.graph.variables(rate);
            let slope = |u| if used.contains(&u) { model.graph.derivative(rate, u) } else { Expr::ZERO };
            outputs.extend((0..count).map(Variable::Compartment).map(slope));
        }
        let graph = &mut model.graph;
        outputs.extend(damping_matrix(graph, count, &model.flows));
        for axis in 0..model.compartments[0].diffusion.len() {
            for (c, compartment) in model.compartments.iter().enumerate() {
                // The diffusivity of a porous medium is q m |u|^(m - 1).
                let u = graph.variable(Variable::Compartment(c));
                let (size, lowered) =
                    (graph.unary(Unary::Abs, u), graph.sub(compartment.exponent, Expr::ONE));
                let power =
                    if lowered == Expr::ZERO { Expr::ONE } else { graph.binary(Binary::Pow, size, lowered) };
                let slope = graph.mul(compartment.exponent, power);
                outputs.push(graph.mul(compartment.diffusion[axis], slope));
            }
        }
        Self {
            formulas: Pointwise::new(graph, &outputs),
            count,
            values: vec![0.0; outputs.len()],
            involved: Vec::with_capacity(count),
            eigenvalues: Eigenvalues::new(count),
            growing: Vec::with_capacity(count),
        }
    }

    /// Linearises at the point where the variables have these values. A slope that isn't finite counts as 0.
    pub fn evaluate(&mut self, variable: &dyn Fn(Variable) -> f64) {
        for (slot, value) in self.values.iter_mut().zip(self.formulas.evaluate(variable)) {
            *slot = if value.is_finite() { value } else { 0.0 };
        }
    }

    /// Takes the diffusivities alone from another point.
    pub fn evaluate_diffusion(&mut self, variable: &dyn Fn(Variable) -> f64) {
        let values = self.values.iter_mut().zip(self.formulas.evaluate(variable));
        values.skip(2 * self.count * self.count).for_each(|(slot, value)| *slot = value);
    }

    pub fn diffusivity(&self, axis: usize, c: usize) -> f64 {
        self.values[(2 * self.count + axis) * self.count + c]
    }

    /// The fastest rate at which a compartment acts on itself, or two act on each other. It has no other unit than time.
    pub fn fastest_rate(&self) -> f64 {
        let (n, (slopes, damping)) = (self.count, self.values.split_at(self.count * self.count));
        let pairs = (0..n).flat_map(|i| (0..=i).map(move |j| (slopes[i * n + j] * slopes[j * n + i]).abs()));
        (0..n).map(|i| damping[i * n + i]).fold(libm::sqrt(pairs.fold(0.0, f64::max)), f64::max)
    }

    /// Finds the modes of the `involved` compartments that grow faster than `slowest`, and tells whether any does.
    pub fn find_growing(&mut self, involved: impl Fn(&Self, usize) -> bool, slowest: f64) -> bool {
        self.involved.clear();
        for c in 0..self.count {
            if involved(self, c) {
                self.involved.push(c);
            }
        }
        let slowest = slowest.max(ROUNDING * self.fastest_rate());
        let Self { values, count, involved, eigenvalues, growing, .. } = self;
        let all = eigenvalues.of(involved.len(), &|i, j| values[involved[i] * *count + involved[j]]);
        growing.clear();
        growing.extend(all.iter().filter(|value| value.re > slowest));
        !growing.is_empty()
    }

    /// For each of those modes, its eigenvalue, and how fast that moves as `perturbation` is added to J.
    pub fn sensitivities(&mut self, perturbation: Perturbation) -> impl Iterator<Item = (Complex, f64)> {
        let (fastest, n) = (self.fastest_rate(), self.count);
        let Self { values, involved, eigenvalues, growing, .. } = self;
        let diffusivity = |axis: usize, c: usize| values[(2 * n + axis) * n + c];
        let change = |i: usize, j: usize| match perturbation {
            Perturbation::Damping => {
                involved.iter().map(|&k| values[(n + i) * n + k] * values[k * n + j]).sum()
            }
            Perturbation::Diffusion(axis) if i == j => diffusivity(axis, i),
            Perturbation::Loss(c) if i == c && j == c => 1.0,
            _ => 0.0,
        };
        // The amount is small enough that each eigenvalue stays nearest to where it was.
        let slowest = growing.iter().map(|value| value.re).fold(f64::INFINITY, f64::min);
        let amount = 0.01
            * match perturbation {
                Perturbation::Damping => 1.0 / fastest.max(slowest),
                _ => slowest / involved.iter().map(|&c| change(c, c)).fold(1e-200, f64::max),
            };
        let entry = |i: usize, j: usize| values[i * n + j] - amount * change(i, j);
        let moved = eigenvalues.of(involved.len(), &|i, j| entry(involved[i], involved[j]));
        growing.iter().map(move |&value| {
            let distance = moved.iter().map(|other| modulus(other - value)).reduce(f64::min);
            (value, distance.unwrap_or(0.0) / amount)
        })
    }
}
