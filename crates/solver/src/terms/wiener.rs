//! One compartment's Wiener process W.
//!
//! The increments of W belong to fixed intervals of time, and depend only on the seed, the compartment
//! and the interval's number. A step takes its share of its interval's exponent, so neither step
//! control nor a pause can change the path. Where the model's rates need shorter intervals, a Brownian bridge
//! halves them, which adds detail to the same path.

use crate::error::{Error, Place};
use crate::model::Noise;
use crate::space::Grid;
use alloc::{vec, vec::Vec};
use core::f64::consts::{PI, TAU};
use epifield_formula::{Graph, Inputs, Program};
use epifield_linalg::{Axis, Pair, Shape, add_scaled, max_norm, update, write};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

/// Standard normal numbers by Box and Muller's method, in `libm` so that every target draws the same.
///
/// `half` is 0 for an interval's own increment. The bridge's numbers go down a binary tree whose root is 1.
fn normals(seed: u64, compartment: usize, interval: u64, half: u64) -> impl Iterator<Item = f64> {
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    key[8..16].copy_from_slice(&(compartment as u64).to_le_bytes());
    key[16..24].copy_from_slice(&half.to_le_bytes());
    let mut generator = ChaCha8Rng::from_seed(key);
    generator.set_stream(interval);
    core::iter::repeat_with(move || {
        let mut uniform = || ((generator.next_u64() >> 11) + 1) as f64 / (1_u64 << 53) as f64;
        libm::sqrt(-2.0 * libm::log(uniform())) * libm::cos(TAU * uniform())
    })
}

/// Sets `out` to the sum of `lines`, which are each as long as it is, times their weights.
#[inline(always)]
fn combine(out: &mut [f64], lines: &[f64], weight: impl Fn(usize) -> f64) {
    let length = out.len();
    out.fill(0.0);
    let fours = lines.chunks_exact(4 * length);
    for (index, line) in (4 * fours.len()..).zip(fours.remainder().chunks_exact(length)) {
        add_scaled(out, weight(index), line);
    }
    for (four, lines) in fours.enumerate() {
        let w = [0, 1, 2, 3].map(|k| Pair::splat(weight(4 * four + k)));
        let lines = [0, 1, 2, 3].map(|k| &lines[k * length..]);
        update(out, lines, |sum, [a, b, c, d]| sum + ((w[0] * a + w[1] * b) + (w[2] * c + w[3] * d)));
    }
}

/// exp(x) to rounding, for |x| <= 1/2: the (6, 6) Pade approximant.
#[inline(always)]
fn small_exp(x: Pair) -> Pair {
    let square = x * x;
    let even = 665_280.0 + square * (75_600.0 + square * (840.0 + square));
    let odd = x * (332_640.0 + square * (10_080.0 + square * 42.0));
    (even + odd) / (even - odd)
}

#[test]
fn small_exp_is_exact_to_rounding() {
    for x in (-500..=500).map(|k| f64::from(k) / 1000.0) {
        assert!((small_exp(Pair::splat(x)).to_array()[0] / libm::exp(x) - 1.0).abs() < 3.0 * f64::EPSILON);
    }
}

/// Orthonormal cosine modes of the grid's box.
struct Modes {
    shape: Shape,
    numbers: Vec<Vec<f64>>,
    /// By axis, then mode, then node: e_k, and its square.
    basis: [Vec<Vec<f64>>; 2],
    sum: Vec<f64>,
    spare: Vec<f64>,
    /// Whether the nodes are a mesh's, so that the basis has a value for every one of them.
    scattered: bool,
}

impl Modes {
    fn new(counts: &[usize], grid: &Grid) -> Self {
        let shape = Shape(core::array::from_fn(|axis| counts.get(axis).copied().unwrap_or(1)));
        let table = |(a, axis): (usize, &Axis)| {
            let (length, nodes) = (axis.range[1] - axis.range[0], grid.shape.0[a]);
            let mode = |k: usize, i: usize| {
                let norm = libm::sqrt(if k == 0 { 1.0 } else { 2.0 } / length);
                norm * libm::cos(PI * k as f64 * i as f64 / (axis.nodes - 1) as f64)
            };
            (0..counts[a] * nodes).map(|entry| mode(entry / nodes, entry % nodes)).collect()
        };
        let scattered_table = |(a, [low, high]): (usize, [f64; 2])| {
            let mode = |k: usize| {
                let norm = libm::sqrt(if k == 0 { 1.0 } else { 2.0 } / (high - low));
                grid.coordinates()[a]
                    .iter()
                    .map(move |x| norm * libm::cos(PI * k as f64 * (x - low) / (high - low)))
            };
            (0..counts[a]).flat_map(mode).collect()
        };
        let plain: Vec<Vec<f64>> = match grid.mesh {
            Some(_) => grid.bounds().into_iter().enumerate().map(scattered_table).collect(),
            None => grid.axes().iter().enumerate().map(table).collect(),
        };
        let squared = plain.iter().map(|table| table.iter().map(|e| e * e).collect()).collect();
        let numbers = |axis| (0..shape.len()).map(|mode| shape.index(mode, axis) as f64).collect();
        let widest = (0..3).map(|axis| shape.0[axis].max(grid.shape.0[axis])).product();
        let room = vec![0.0; if grid.mesh.is_some() { grid.len() } else { widest }];
        Self {
            shape,
            numbers: (0..3).map(numbers).collect(),
            basis: [plain, squared],
            sum: room.clone(),
            spare: room,
            scattered: grid.mesh.is_some(),
        }
    }

    /// The sum of `coefficients` times the modes, or their squares, at the nodes; one axis at a time.
    fn synthesise(
        &mut self,
        nodes: Shape,
        squared: bool,
        mut coefficients: impl Iterator<Item = f64>,
    ) -> &[f64] {
        if self.scattered {
            let basis = &self.basis[usize::from(squared)];
            self.sum.fill(0.0);
            for along_y in basis[1].chunks_exact(nodes.len()) {
                self.spare.fill(0.0);
                for (along_x, coefficient) in basis[0].chunks_exact(nodes.len()).zip(&mut coefficients) {
                    add_scaled(&mut self.spare, coefficient, along_x);
                }
                self.sum.iter_mut().zip(&self.spare).zip(along_y).for_each(|((sum, row), e)| *sum += row * e);
            }
            return &self.sum;
        }
        self.sum.iter_mut().zip(coefficients).for_each(|(slot, coefficient)| *slot = coefficient);
        let mut shape = self.shape;
        for (axis, basis) in self.basis[usize::from(squared)].iter().enumerate() {
            let (inner, modes, count, length) =
                (shape.stride(axis), shape.0[axis], nodes.0[axis], shape.len());
            shape.0[axis] = count;
            for (from, to) in
                self.sum[..length].chunks_exact(inner * modes).zip(self.spare.chunks_exact_mut(inner * count))
            {
                if inner == 1 {
                    combine(to, basis, |mode| from[mode]);
                    continue;
                }
                for (node, to) in to.chunks_exact_mut(inner).enumerate() {
                    combine(to, from, |mode| basis[mode * count + node]);
                }
            }
            core::mem::swap(&mut self.sum, &mut self.spare);
        }
        &self.sum[..nodes.len()]
    }
}

/// One compartment's noise.
pub(crate) struct Wiener {
    pub compartment: usize,
    program: Program,
    /// Sigma, once or at each node; or each mode's variance.
    strength: Vec<f64>,
    modes: Option<Modes>,
    /// The increment of each Brownian motion: one, or one a mode.
    increments: Vec<f64>,
    /// With modes, v at each node, and the strength that it is for.
    variance: Vec<f64>,
    variance_of: Vec<f64>,
    /// dW - v dt / 2 over a whole interval, once or at each node.
    exponent: Vec<f64>,
    /// The interval that `exponent` is for, and its halvings. Clear it when a parameter or the seed changes.
    pub drawn: Option<(u64, u32)>,
}

impl Wiener {
    #[cold]
    pub fn new(graph: &Graph, compartment: usize, noise: &Noise, grid: &Grid) -> Self {
        let (expr, modes) = match noise {
            Noise::Uniform { sigma } => (*sigma, None),
            Noise::Modes { counts, variance } => (*variance, Some(Modes::new(counts, grid))),
        };
        let nodes = if modes.is_some() || graph.depends(expr).space { grid.len() } else { 1 };
        let points = modes.as_ref().map_or(nodes, |modes| modes.shape.len());
        let program = Program::new(graph, &[expr], points);
        Self {
            compartment,
            program,
            strength: vec![0.0; points],
            variance: vec![0.0; if modes.is_some() { nodes } else { 0 }],
            variance_of: vec![0.0; if modes.is_some() { points } else { 0 }],
            increments: vec![0.0; if modes.is_some() { points } else { 1 }],
            modes,
            exponent: vec![0.0; nodes],
            drawn: None,
        }
    }

    /// Evaluates and checks the strength.
    pub fn prepare(&mut self, inputs: &Inputs) -> Result<(), Error> {
        let place = Place::Noise(self.compartment);
        let coordinates = self.modes.as_ref().map_or(inputs.coordinates, |modes| &modes.numbers);
        self.program.fill(&Inputs { coordinates, ..*inputs }, &mut self.strength);
        match self.modes {
            Some(_) => {
                place.check_not_negative(&self.strength).map_err(|error| Error { node: None, ..error })
            }
            None => place.check(&self.strength, |_| None),
        }
    }

    /// The largest rate at which the variance of ln u grew in the last interval drawn.
    pub fn variance_rate(&self) -> f64 {
        if self.modes.is_some() {
            max_norm(&self.variance)
        } else {
            max_norm(&self.strength) * max_norm(&self.strength)
        }
    }

    /// Draws the increment of the `index`th interval of length `inputs.step`, which is the usual length after some `halvings`.
    pub fn draw(
        &mut self,
        grid: &Grid,
        inputs: &Inputs,
        seed: u64,
        (index, halvings): (u64, u32),
    ) -> Result<(), Error> {
        if self.drawn == Some((index, halvings)) {
            return Ok(());
        }
        self.prepare(inputs)?;
        let dt = inputs.step;
        let (whole, path) = (index >> halvings, index % (1 << halvings) + (1 << halvings));
        let deviation = |halvings: u32| libm::sqrt(libm::scalbn(dt, halvings as i32));
        let own = self.increments.iter_mut().zip(normals(seed, self.compartment, whole, 0));
        own.for_each(|(increment, normal)| *increment = normal * deviation(halvings));
        for left in (1..=halvings).rev() {
            // The two halves of an increment differ by a normal number that has the same variance as the whole.
            let difference =
                deviation(left) * if (path >> (left - 1)).is_multiple_of(2) { 1.0 } else { -1.0 };
            let halves = self.increments.iter_mut().zip(normals(seed, self.compartment, whole, path >> left));
            halves.for_each(|(increment, normal)| *increment = 0.5 * (*increment + difference * normal));
        }
        if let Some(modes) = &mut self.modes {
            let amplitudes =
                self.strength.iter().zip(&self.increments).map(|(&variance, db)| libm::sqrt(variance) * db);
            if self.variance_of != self.strength {
                self.variance.copy_from_slice(modes.synthesise(
                    grid.shape,
                    true,
                    self.strength.iter().copied(),
                ));
                self.variance_of.copy_from_slice(&self.strength);
            }
            let columns = [modes.synthesise(grid.shape, false, amplitudes), &self.variance];
            write(&mut self.exponent, columns, |[dw, variance]| dw - 0.5 * dt * variance);
        } else {
            let db = self.increments[0];
            for (exponent, sigma) in self.exponent.iter_mut().zip(&self.strength) {
                *exponent = sigma * db - 0.5 * sigma * sigma * dt;
            }
        }
        self.drawn = Some((index, halvings));
        Ok(())
    }

    /// Takes `u` through a `share` of the drawn interval.
    pub fn apply(&self, share: f64, u: &mut [f64]) {
        if let [exponent] = self.exponent[..] {
            let factor = libm::exp(share * exponent);
            update(u, [], |u, []| u * factor);
        } else if share * max_norm(&self.exponent) <= 0.5 {
            update(u, [&self.exponent], |u, [exponent]| u * small_exp(share * exponent));
        } else {
            u.iter_mut().zip(&self.exponent).for_each(|(u, exponent)| *u *= libm::exp(share * exponent));
        }
    }
}
