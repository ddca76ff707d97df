//! Solves the systems that recur at every step of a fixed-step scheme, on a mesh or a rectangle.
//!
//! Reading the factor is most of the work, so fields with the same matrix share one pass over it.
//! That pass leaves the constraints out. Their forces come from columns of the border's G, which are kept.

use super::factor::Factors;
use super::pattern::{Panel, Pattern, WIDTH};
use super::substitution::{LANES, Lanes};
use crate::arrays::Each;
use crate::schur::Schur;
use crate::system::{Constraint, Counts, Solver, System, Unsolved};
use crate::vector::{Pair, zeros};
use alloc::{sync::Arc, vec, vec::Vec};

/// Beyond this many, a border's dense matrices would take too much memory.
pub const MOST_CONSTRAINTS: usize = 3000;

/// How a field's border responds to forces on it.
struct Response {
    /// The serial number of the factor that it is for.
    factor: u64,
    /// The panels that the constraints reach.
    reach: Vec<usize>,
    /// Where each constraint's column of G starts, once it has exerted a force.
    starts: Vec<Option<usize>>,
    columns: Vec<f64>,
    schur: Schur,
    free: Vec<f64>,
    forces: Vec<f64>,
    /// Each constraint's node, and its column in the factor.
    nodes: Vec<usize>,
    places: Vec<usize>,
    /// Each constraint's position in G.
    positions: Vec<Option<usize>>,
}

impl Response {
    fn new(pattern: &Pattern, nodes: &[usize]) -> Self {
        let (count, mut reach) = (nodes.len(), vec![]);
        pattern.find_reach(nodes.iter().copied(), &mut vec![false; pattern.panels()], &mut reach);
        Self {
            factor: 0,
            reach,
            starts: vec![None; count],
            columns: Vec::with_capacity(count * count),
            schur: Schur::new(count),
            free: zeros(count),
            forces: zeros(count),
            nodes: nodes.into(),
            places: nodes.iter().map(|&node| pattern.columns[node] as usize).collect(),
            positions: (0..count).map(Some).collect(),
        }
    }
}

/// Solves the same few matrices again and again, each for its own field and border.
pub struct KeptCholesky {
    pattern: Arc<Pattern>,
    factors: Factors,
    /// The free solutions: in the order of elimination, and each lane's by node.
    batch: Vec<[Lanes; WIDTH]>,
    free: [Vec<f64>; LANES],
    work: Vec<Panel>,
    responses: Vec<Response>,
    /// The field being solved.
    pub field: usize,
    /// Its lane, if [`Self::solve_ahead`] has taken its right-hand side.
    pub lane: Option<usize>,
    factorised: Result<(), Unsolved>,
}

impl KeptCholesky {
    /// The solver for the fields that have their constraints' nodes listed, if there is room for all their factors.
    #[cold]
    pub fn new(pattern: Arc<Pattern>, borders: &[Option<Vec<usize>>]) -> Option<Self> {
        let (wanted, nodes) = (borders.iter().flatten().count(), pattern.columns.len());
        let factors = Factors::new(&pattern, wanted);
        let response = |nodes: &Option<Vec<usize>>| Response::new(&pattern, nodes.as_deref().unwrap_or(&[]));
        (factors.room() == wanted).then(|| Self {
            factors,
            batch: vec![Default::default(); pattern.panels()],
            free: [nodes; LANES].map(zeros),
            work: vec![Panel::default(); pattern.panels()],
            responses: borders.iter().map(response).collect(),
            pattern: pattern.clone(),
            field: 0,
            lane: None,
            factorised: Ok(()),
        })
    }

    /// Solves `system` without constraints, for a right-hand side in each lane.
    pub fn solve_ahead(&mut self, system: &System, sides: [&[f64]; LANES], counts: &mut Counts) {
        self.factorised = self.factors.select(&self.pattern, system, counts);
        let (batch, mass) = (self.batch.as_flattened_mut(), system.mass);
        self.pattern.fillers.iter().for_each(|&place| batch[place as usize] = [Pair::ZERO; LANES / 2]);
        let [a, b, c, d] = sides.each(|side| &side[..mass.len()]);
        for (node, (&place, &m)) in self.pattern.columns.iter().zip(mass).enumerate() {
            batch[place as usize] = [[a[node], b[node]], [c[node], d[node]]].each(|two| m * Pair::from(two));
        }
        self.factors.newest().solve_lanes(&self.pattern, &mut self.batch);
        let (batch, [a, b, c, d]) = (self.batch.as_flattened(), &mut self.free);
        for ((((&place, a), b), c), d) in self.pattern.columns.iter().zip(a).zip(b).zip(c).zip(d) {
            [[*a, *b], [*c, *d]] = batch[place as usize].each(Pair::to_array);
        }
    }
}

impl Solver for KeptCholesky {
    fn begin(&mut self, system: &System, counts: &mut Counts) {
        if self.lane.is_none() {
            self.solve_ahead(system, [system.rhs; LANES], counts);
        }
        let (response, serial) = (&mut self.responses[self.field], self.factors.newest().serial);
        let solution = &self.free[self.lane.unwrap_or(0)];
        response.free.iter_mut().zip(&response.nodes).for_each(|(free, &node)| *free = solution[node]);
        if core::mem::replace(&mut response.factor, serial) != serial {
            response.starts.fill(None);
            response.columns.clear();
            response.schur.discard();
        }
    }

    fn solve(&mut self, _: &System, constraints: &mut [Constraint], _: &mut Counts) -> Result<(), Unsolved> {
        self.factorised?;
        let (pattern, factor, work) = (&*self.pattern, self.factors.newest(), &mut self.work);
        let Response { reach, starts, columns, schur, free, forces, places, positions, .. } =
            &mut self.responses[self.field];
        for (k, _) in constraints.iter().enumerate().filter(|(_, constraint)| constraint.stiffness > 0.0) {
            starts[k].get_or_insert_with(|| {
                reach.iter().for_each(|&panel| work[panel] = Panel::default());
                work.as_flattened_mut()[places[k]] = 1.0;
                let path = core::iter::successors(Some(places[k] / WIDTH), |&panel| pattern.parent(panel));
                factor.forward(pattern, path, work);
                factor.backward(pattern, reach.iter().copied(), work);
                columns.extend(places.iter().map(|&place| work.as_flattened()[place]));
                columns.len() - places.len()
            });
        }
        schur.solve(|i, j| columns[starts[j].unwrap_or(0) + i], positions, free, constraints)?;
        forces.iter_mut().zip(constraints).for_each(|(force, constraint)| *force = constraint.force);
        Ok(())
    }

    fn finish(&mut self, u: &mut [f64]) {
        let (pattern, Response { reach, forces, places, .. }) = (&*self.pattern, &self.responses[self.field]);
        u.copy_from_slice(&self.free[self.lane.unwrap_or(0)]);
        if forces.iter().all(|&force| force == 0.0) {
            return;
        }
        self.work.fill(Panel::default());
        places.iter().zip(forces).for_each(|(&place, &force)| self.work.as_flattened_mut()[place] = force);
        self.factors.newest().forward(pattern, reach.iter().copied(), &mut self.work);
        self.factors.newest().backward(pattern, 0..pattern.panels(), &mut self.work);
        u.iter_mut()
            .zip(&pattern.columns)
            .for_each(|(u, &place)| *u -= self.work.as_flattened()[place as usize]);
    }
}
