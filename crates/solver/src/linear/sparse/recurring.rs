//! Solves the systems that recur at every step of a fixed-step scheme, on a mesh or a rectangle.
//!
//! Reading the factor is most of the work, so compartments with the same matrix share one pass over it.
//! That pass leaves the ties out. Their forces come from columns of the border's G, which are kept.

use super::cholesky::Factors;
use super::pattern::{Panel, Pattern, WIDTH};
use super::substitution::{LANES, Lanes};
use crate::arrays::Each;
use crate::grid::Grid;
use crate::linear::schur::Schur;
use crate::linear::{Solver, System, Tie, Unsolved, zeros};
use crate::statistics::Statistics;
use crate::vector::Pair;
use alloc::{sync::Arc, vec, vec::Vec};

/// Beyond these, a rectangle's factors or a border's dense matrices would take too much memory.
const LARGEST_RECTANGLE: usize = 300_000;
pub(crate) const MOST_TIES: usize = 3000;

/// How a compartment's border responds to forces on it.
struct Response {
    /// The serial number of the factor that it is for.
    factor: u64,
    /// The panels that the ties reach.
    reach: Vec<usize>,
    /// Where each tie's column of G starts, once it has pulled.
    starts: Vec<Option<usize>>,
    columns: Vec<f64>,
    schur: Schur,
    untied: Vec<f64>,
    forces: Vec<f64>,
    /// Each tie's node, and its column in the factor.
    nodes: Vec<usize>,
    places: Vec<usize>,
    /// Each tie's position in G.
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
            untied: zeros(count),
            forces: zeros(count),
            nodes: nodes.into(),
            places: nodes.iter().map(|&node| pattern.place[node] as usize).collect(),
            positions: (0..count).map(Some).collect(),
        }
    }
}

pub(crate) struct Recurring {
    pattern: Arc<Pattern>,
    factors: Factors,
    /// The untied solutions: in the order of elimination, and each lane's by node.
    batch: Vec<[Lanes; WIDTH]>,
    untied: [Vec<f64>; LANES],
    work: Vec<Panel>,
    responses: Vec<Response>,
    /// The compartment being solved.
    pub compartment: usize,
    /// Its lane, if [`Self::solve_ahead`] has taken its right-hand side.
    pub lane: Option<usize>,
    factorised: Result<(), Unsolved>,
}

impl Recurring {
    /// The solver for the compartments that have their ties' nodes listed, if there is room for all their factors.
    #[cold]
    pub fn new(grid: &Grid, borders: &[Option<Vec<usize>>]) -> Option<Self> {
        let wanted = borders.iter().flatten().count();
        let (pattern, lists) = match (&grid.mesh, grid.axes()) {
            _ if wanted == 0 => return None,
            (Some(mesh), _) => (mesh.pattern.clone(), 1),
            (_, [x, y]) if !x.periodic && !y.periodic && grid.len() <= LARGEST_RECTANGLE => {
                (Arc::new(Pattern::of_rectangle(grid.shape)), 2)
            }
            _ => return None,
        };
        let factors = Factors::new(&pattern, wanted, lists);
        let response = |nodes: &Option<Vec<usize>>| Response::new(&pattern, nodes.as_deref().unwrap_or(&[]));
        (factors.room() == wanted).then(|| Self {
            factors,
            batch: vec![Default::default(); pattern.panels()],
            untied: [grid.len(); LANES].map(zeros),
            work: vec![Panel::default(); pattern.panels()],
            responses: borders.iter().map(response).collect(),
            pattern: pattern.clone(),
            compartment: 0,
            lane: None,
            factorised: Ok(()),
        })
    }

    /// Solves `system` without ties, for a right-hand side in each lane.
    pub fn solve_ahead(&mut self, system: &System, sides: [&[f64]; LANES], statistics: &mut Statistics) {
        let computed = self.factors.select(&self.pattern, system);
        statistics.factorisations += u64::from(matches!(computed, Ok(true)));
        self.factorised = computed.map(drop);
        let (batch, mass) = (self.batch.as_flattened_mut(), system.grid.mass());
        self.pattern.fillers.iter().for_each(|&place| batch[place as usize] = [Pair::ZERO; LANES / 2]);
        let [a, b, c, d] = sides.each(|side| &side[..mass.len()]);
        for (node, (&place, &m)) in self.pattern.place.iter().zip(mass).enumerate() {
            batch[place as usize] = [[a[node], b[node]], [c[node], d[node]]].each(|two| m * Pair::from(two));
        }
        self.factors.newest().solve_lanes(&self.pattern, &mut self.batch);
        let (batch, [a, b, c, d]) = (self.batch.as_flattened(), &mut self.untied);
        for ((((&place, a), b), c), d) in self.pattern.place.iter().zip(a).zip(b).zip(c).zip(d) {
            [[*a, *b], [*c, *d]] = batch[place as usize].each(Pair::to_array);
        }
    }
}

impl Solver for Recurring {
    fn begin(&mut self, system: &System, statistics: &mut Statistics) {
        if self.lane.is_none() {
            self.solve_ahead(system, [system.rhs; LANES], statistics);
        }
        let (response, serial) = (&mut self.responses[self.compartment], self.factors.newest().serial);
        let solution = &self.untied[self.lane.unwrap_or(0)];
        response.untied.iter_mut().zip(&response.nodes).for_each(|(untied, &node)| *untied = solution[node]);
        if core::mem::replace(&mut response.factor, serial) != serial {
            response.starts.fill(None);
            response.columns.clear();
            response.schur.discard();
        }
    }

    fn solve(&mut self, _: &System, ties: &mut [Tie], _: &mut Statistics) -> Result<(), Unsolved> {
        self.factorised?;
        let (pattern, factor, work) = (&*self.pattern, self.factors.newest(), &mut self.work);
        let Response { reach, starts, columns, schur, untied, forces, places, positions, .. } =
            &mut self.responses[self.compartment];
        for (k, _) in ties.iter().enumerate().filter(|(_, tie)| tie.stiffness > 0.0) {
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
        schur.solve(|i, j| columns[starts[j].unwrap_or(0) + i], positions, untied, ties)?;
        forces.iter_mut().zip(ties).for_each(|(force, tie)| *force = tie.force);
        Ok(())
    }

    fn finish(&mut self, u: &mut [f64]) {
        let (pattern, Response { reach, forces, places, .. }) =
            (&*self.pattern, &self.responses[self.compartment]);
        u.copy_from_slice(&self.untied[self.lane.unwrap_or(0)]);
        if forces.iter().all(|&force| force == 0.0) {
            return;
        }
        self.work.fill(Panel::default());
        places.iter().zip(forces).for_each(|(&place, &force)| self.work.as_flattened_mut()[place] = force);
        self.factors.newest().forward(pattern, reach.iter().copied(), &mut self.work);
        self.factors.newest().backward(pattern, 0..pattern.panels(), &mut self.work);
        u.iter_mut()
            .zip(&pattern.place)
            .for_each(|(u, &place)| *u -= self.work.as_flattened()[place as usize]);
    }
}
