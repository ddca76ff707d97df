//! Diffusion of a share: u_t = div(q w grad(u / w)), for a field w such as the population.
//!
//! For v = u / w this is ordinary diffusion with the masses and the edges weighted by w, so the same paths take it.

use super::Site;
use crate::error::{Error, Fault, Place};
use crate::space::Grid;
use alloc::{vec, vec::Vec};
use epifield_formula::{Expr, Graph, Inputs, Program};
use epifield_linalg::{Stencil, update, write};

pub(super) struct Relative {
    program: Program,
    /// w at the nodes.
    reference: Vec<f64>,
    pub mass: Vec<f64>,
    pub inverse_mass: Vec<f64>,
    /// Room for a field of shares.
    pub shares: Vec<f64>,
    /// The border's conditions on u, while diffusion has those on v.
    sites: Vec<Site>,
}

impl Relative {
    pub fn new(graph: &Graph, reference: Expr, grid: &Grid) -> Self {
        let [reference_values, mass, inverse_mass, shares] = [(); 4].map(|()| vec![0.0; grid.len()]);
        let program = Program::new(graph, &[reference], grid.len());
        Self { program, reference: reference_values, mass, inverse_mass, shares, sites: vec![] }
    }

    /// Evaluates w, and multiplies each edge's weight by its harmonic mean there.
    pub fn weigh(
        &mut self,
        place: Place,
        grid: &Grid,
        inputs: &Inputs,
        edges: &mut Stencil,
    ) -> Result<(), Error> {
        self.program.fill(inputs, &mut self.reference);
        place.check(&self.reference, |w| (w <= 0.0).then_some(Fault::NotPositive(w)))?;
        write(&mut self.mass, [grid.mass(), &self.reference], |[mass, w]| mass * w);
        write(&mut self.inverse_mass, [&self.mass], |[mass]| 1.0 / mass);
        edges.scale_weights([&self.reference], |[a], [b]| 2.0 / (1.0 / a + 1.0 / b));
        Ok(())
    }

    /// Writes `u` / w to `shares`.
    pub fn divide(&self, u: &[f64], shares: &mut [f64]) {
        write(shares, [u, &self.reference], |[u, w]| u / w);
    }

    pub fn densities(&self, shares: &[f64]) -> Vec<f64> {
        shares.iter().zip(&self.reference).map(|(v, w)| v * w).collect()
    }

    /// Turns densities into shares, and the border's conditions with them.
    pub fn enter(&mut self, u: &mut [f64], sites: &mut [Site]) {
        update(u, [&self.reference], |u, [w]| u / w);
        self.sites.clear();
        self.sites.extend_from_slice(sites);
        for site in sites {
            site.level /= self.reference[site.node];
            site.leak *= self.reference[site.node];
        }
    }

    /// Undoes that.
    pub fn leave(&self, v: &mut [f64], sites: &mut [Site]) {
        update(v, [&self.reference], |v, [w]| v * w);
        for (site, own) in sites.iter_mut().zip(&self.sites) {
            // Rounding mustn't move a node that is held off its level.
            if site.is_constrained() && v[site.node] == site.level * self.reference[site.node] {
                v[site.node] = own.level;
            }
            *site = *own;
        }
    }
}
