//! Evaluates a compartment's diffusion into edge weights.
//!
//! Diffusion is taken at each edge's midpoint. For a porous medium it is multiplied by the secant
//! of u^m along the edge, which gives the flux of u^m exactly and leaves empty nodes uncoupled.

use super::relative::Relative;
use super::uniform::Uniform;
use crate::error::{Error, Fault, Place};
use crate::model::Compartment;
use crate::space::Grid;
use crate::variables::Samples;
use alloc::{boxed::Box, vec, vec::Vec};
use epifield_formula::{Expr, Graph, Inputs, Program, Variable};
use epifield_linalg::{Operator, Stencil, largest, lowest, max_norm, write};

/// A formula on the edges along one axis, or on all those of a mesh.
struct EdgeFormula {
    program: Program,
    uniform: bool,
    axis: usize,
    midpoints: Samples,
}

fn average_on_edges(grid: &Grid, axis: usize, u: &[f64], average: &mut [f64]) {
    if let Some(mesh) = &grid.mesh {
        average
            .iter_mut()
            .zip(mesh.links.pairs())
            .for_each(|(average, (i, j))| *average = 0.5 * (u[i] + u[j]));
    } else {
        let periodic = grid.axes()[axis].periodic;
        for (i, j) in grid.shape.edges(axis) {
            average[i] = if j > i || periodic { 0.5 * (u[i] + u[j]) } else { u[i] };
        }
    }
}

impl EdgeFormula {
    fn new(graph: &Graph, expr: Expr, grid: &Grid, axis: usize) -> Self {
        let uniform = graph.depends(expr).is_uniform();
        let edges = grid.mesh.as_ref().map_or(grid.len(), |mesh| mesh.links.ends.len());
        let mut midpoints =
            Samples::new(graph, &[expr], grid, edges, |u, average| average_on_edges(grid, axis, u, average));
        // The edge that wraps round a periodic axis has its middle beyond the last node, not between its ends.
        if let (Some(along), Some(middles)) = (grid.axes().get(axis), midpoints.coordinates.get_mut(axis)) {
            let nodes = &grid.coordinates()[axis];
            middles
                .iter_mut()
                .zip(nodes)
                .for_each(|(middle, x)| *middle = along.range[1].min(x + 0.5 * along.spacing()));
        }
        Self {
            program: Program::new(graph, &[expr], if uniform { 1 } else { edges }),
            uniform,
            axis,
            midpoints,
        }
    }

    /// Fills `values`, and returns the part of it that needs checking.
    fn evaluate<'a>(&mut self, grid: &Grid, inputs: &Inputs, values: &'a mut [f64]) -> &'a [f64] {
        let inputs =
            self.midpoints.inputs(inputs, |u, average| average_on_edges(grid, self.axis, u, average));
        self.program.fill(&inputs, values);
        if self.uniform {
            values.fill(values[0]);
        }
        if self.uniform { &values[..1] } else { values }
    }
}

pub(crate) struct Coefficients {
    compartment: usize,
    diffusion: Vec<EdgeFormula>,
    involution: Option<EdgeFormula>,
    exponent: Program,
    pub(super) relative: Option<Box<Relative>>,
    /// Whether a formula depends on time or on the compartments.
    changing: bool,
    /// Whether one depends on time.
    pub timed: bool,
    /// Whether `operator` is up to date while the parameters that it uses keep the values noted here.
    pub fresh: bool,
    parameters: Vec<(usize, f64)>,
    pub porous: bool,
    pub operator: Operator,
    /// Whether any weight is negative, so that a step may undershoot 0.
    pub signed: bool,
    /// On a mesh with a different diffusion along y, its value on each edge.
    across: Vec<f64>,
    /// The largest K_ii / M_ii: the reciprocal of the longest explicit step that keeps u non-negative.
    pub fastest: f64,
}

impl Coefficients {
    #[cold]
    pub fn new(graph: &Graph, index: usize, compartment: &Compartment, grid: &Grid) -> Self {
        let Compartment { diffusion, exponent, involution, relative_to, .. } = compartment;
        let on_edges = |(axis, &expr)| EdgeFormula::new(graph, expr, grid, axis);
        let mirrored = *involution != Expr::ZERO;
        let formulas = || diffusion.iter().chain([exponent, involution, relative_to]).copied();
        let (stencil, distinct, across) = match &grid.mesh {
            None => (Stencil::new(grid.shape, diffusion.len()), diffusion.len(), 0),
            Some(mesh) if diffusion[0] == diffusion[1] => (Stencil::on_mesh(&mesh.links), 1, 0),
            Some(mesh) => (Stencil::on_mesh(&mesh.links), 2, mesh.links.ends.len()),
        };
        Self {
            compartment: index,
            signed: false,
            across: vec![0.0; across],
            diffusion: diffusion[..distinct].iter().enumerate().map(on_edges).collect(),
            involution: mirrored.then(|| on_edges((0, involution))),
            exponent: Program::new(graph, &[*exponent], 1),
            relative: (*relative_to != Expr::ONE).then(|| Box::new(Relative::new(graph, *relative_to, grid))),
            changing: formulas().any(|expr| !graph.depends(expr).is_steady()),
            timed: formulas().any(|expr| graph.depends(expr).time),
            fresh: false,
            parameters: (formulas().flat_map(|expr| graph.variables(expr)))
                .filter_map(
                    |variable| {
                        if let Variable::Parameter(index) = variable { Some((index, 0.0)) } else { None }
                    },
                )
                .collect(),
            porous: false,
            operator: Operator {
                stencil,
                mirror: vec![0.0; if mirrored { grid.axes()[0].nodes - 1 } else { 0 }],
                uniform: None,
            },
            fastest: 0.0,
        }
    }

    pub fn is_uniform(&self) -> bool {
        self.relative.is_none() && self.diffusion.iter().all(|formula| formula.uniform)
    }

    /// The masses that go with `operator`.
    pub fn mass<'a>(&'a self, grid: &'a Grid) -> &'a [f64] {
        self.relative.as_ref().map_or(grid.mass(), |relative| &relative.mass)
    }

    /// Whether `operator` can stay the same from step to step.
    pub fn is_steady(&self) -> bool {
        !self.changing
    }

    /// The term, if it is valid and can be swept without weights; and its diffusion, if it is linear too.
    pub(super) fn as_uniform(&mut self, grid: &Grid, inputs: &Inputs) -> Option<(Uniform, Option<[f64; 3]>)> {
        self.is_uniform().then_some(())?;
        let (mut diffusion, mut exponent) = ([0.0; 3], [1.0]);
        self.exponent.fill(inputs, &mut exponent);
        for (formula, q) in self.diffusion.iter_mut().zip(diffusion.chunks_mut(1)) {
            formula.program.fill(inputs, q);
            (q[0] >= 0.0).then_some(())?;
        }
        Some((Uniform::new(grid, diffusion, exponent[0])?, (exponent == [1.0]).then_some(diffusion)))
    }

    /// Brings `operator` up to date, with the porous factor taken at `density`.
    pub fn update(
        &mut self,
        grid: &Grid,
        inputs: &Inputs,
        density: &[f64],
        scratch: &mut [f64],
    ) -> Result<(), Error> {
        for (index, noted) in &mut self.parameters {
            self.fresh &= core::mem::replace(noted, inputs.parameters[*index]) == *noted;
        }
        if self.fresh {
            return Ok(());
        }
        let (c, mut uniform, mut exponent) = (self.compartment, [0.0; 3], [1.0]);
        self.exponent.fill(inputs, &mut exponent);
        Place::Exponent(c).check(&exponent, |m| (m < 1.0).then_some(Fault::BelowOne(m)))?;
        self.porous = exponent != [1.0];
        let lists = self.operator.stencil.weights.iter_mut().chain([&mut self.across]);
        for (axis, (formula, values)) in self.diffusion.iter_mut().zip(lists).enumerate() {
            Place::Diffusion(c, axis).check_not_negative(formula.evaluate(grid, inputs, values)).map_err(
                |error| {
                    let end = |edge: usize| {
                        grid.mesh.as_ref().map_or(edge, |mesh| mesh.links.ends[edge][0] as usize)
                    };
                    Error { node: error.node.map(end), ..error }
                },
            )?;
            uniform[axis] = values[0];
        }
        self.weigh_by_geometry(grid);
        if let Some(relative) = &mut self.relative {
            relative.weigh(Place::RelativeTo(c), grid, inputs, &mut self.operator.stencil)?;
        }
        self.operator.uniform = (self.is_uniform() && !self.porous).then_some(uniform);
        if self.porous {
            self.weigh_by_secants(exponent[0], density, scratch);
        }
        self.update_mirror(grid, inputs, scratch)?;
        self.operator.stencil.row_sums(scratch, f64::abs);
        self.fastest = largest([scratch, self.mass(grid)], |[diagonal, mass]| diagonal / mass);
        self.fresh = !self.changing && !self.porous;
        Ok(())
    }

    /// Turns the diffusion on each edge into its weight.
    fn weigh_by_geometry(&mut self, grid: &Grid) {
        let weights = &mut self.operator.stencil.weights;
        let Some(mesh) = &grid.mesh else {
            return weights
                .iter_mut()
                .enumerate()
                .for_each(|(axis, weights)| grid.weigh_edges(axis, weights));
        };
        for (edge, (weight, unit)) in weights[0].iter_mut().zip(&mesh.isotropic).enumerate() {
            let extra = self.across.get(edge).map_or(0.0, |along_y| (along_y - *weight) * mesh.along_y[edge]);
            *weight = *weight * unit + extra;
        }
        self.signed = lowest(&weights[0]) < 0.0;
    }

    fn weigh_by_secants(&mut self, m: f64, u: &[f64], ratio: &mut [f64]) {
        // The secant of u^2 is the mean of its slopes.
        if m == 2.0 && lowest(u) >= 0.0 {
            return self.operator.stencil.scale_weights([u], |[a], [b]| a + b);
        }
        // ratio = |u|^(m - 1), so that u^m is odd in u.
        match m {
            1.5 => write(ratio, [u], |[u]| u.abs().sqrt()),
            2.0 => write(ratio, [u], |[u]| u.abs()),
            3.0 => write(ratio, [u], |[u]| u * u),
            _ => ratio.iter_mut().zip(u).for_each(|(ratio, &u)| {
                *ratio = if u == 0.0 { 0.0 } else { libm::exp((m - 1.0) * libm::log(u.abs())) }
            }),
        }
        self.operator.stencil.scale_weights([u, ratio], |[a, ratio_a], [b, ratio_b]| {
            let (secant, tangent) = ((ratio_b * b - ratio_a * a) / (b - a), 0.5 * m * (ratio_a + ratio_b));
            (b - a).abs().simd_gt(1e-5 * a.abs()).select(secant, tangent)
        });
    }

    fn update_mirror(&mut self, grid: &Grid, inputs: &Inputs, scratch: &mut [f64]) -> Result<(), Error> {
        let Some(formula) = &mut self.involution else { return Ok(()) };
        let (c, mirror) = (self.compartment, &mut self.operator.mirror);
        let strength = formula.evaluate(grid, inputs, scratch);
        Place::Involution(c).check(strength, |b| (b.abs() >= 1.0).then_some(Fault::TooStrong(b)))?;
        let (weights, strength) =
            (&self.operator.stencil.weights[0][..mirror.len()], &scratch[..mirror.len()]);
        // The form is symmetric only if both are even.
        for (place, values) in [(Place::Diffusion(c, 0), weights), (Place::Involution(c), strength)] {
            let margin = 1e-9 * max_norm(values);
            if let Some(edge) =
                values.iter().zip(values.iter().rev()).position(|(a, b)| (a - b).abs() > margin)
            {
                return Err(place.fault_at(Fault::NotEven, edge));
            }
        }
        mirror.iter_mut().zip(weights).zip(strength).for_each(|((mirror, weight), b)| *mirror = b * weight);
        Ok(())
    }
}
