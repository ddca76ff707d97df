//! Intervals, rectangles and boxes of evenly spaced nodes, with their lumped P1 masses and edge weights;
//! and triangle meshes behind the same interface.

use super::mesh::{Curve, Mesh};
use alloc::{sync::Arc, vec, vec::Vec};
use core::ops::Range;
use epifield_linalg::{Axis, Shape, Side, largest, lowest, update};

/// The nodes that carry values. The two ends of a periodic axis share theirs. Copies share their columns.
#[derive(Clone, Debug)]
pub struct Grid {
    axes: Vec<Axis>,
    pub(crate) shape: Shape,
    coordinates: Arc<Vec<Vec<f64>>>,
    /// The added columns that are other measures of position.
    pub(crate) positions: Vec<usize>,
    mass: Arc<[f64]>,
    /// If there is one, there are no axes, and the nodes make one row of `shape`.
    pub(crate) mesh: Option<Arc<Mesh>>,
}

impl Grid {
    /// A grid of one to three axes.
    pub fn new(axes: &[Axis]) -> Self {
        let count = |axis| axes.get(axis).map_or(1, |a: &Axis| a.nodes - usize::from(a.periodic));
        let shape = Shape(core::array::from_fn(count));
        let column = |value: &dyn Fn(usize) -> f64| (0..shape.len()).map(value).collect::<Vec<_>>();
        let width = |node, axis: usize| axes[axis].width(shape.index(node, axis));
        let mass = column(&|node| (0..axes.len()).map(|axis| width(node, axis)).product());
        let positions = |(a, axis): (usize, &Axis)| column(&|node| axis.position(shape.index(node, a)));
        let coordinates = Arc::new(axes.iter().enumerate().map(positions).collect());
        Self { axes: axes.into(), shape, coordinates, positions: vec![], mass: mass.into(), mesh: None }
    }

    /// A mesh. Every point must be a corner, no triangle may be flat, and `curves` must follow edges.
    pub fn from_triangles(points: &[[f64; 2]], triangles: Vec<[u32; 3]>, curves: Vec<Curve>) -> Self {
        let (mesh, mass) = Mesh::new(points, triangles, curves);
        Self {
            axes: Vec::new(),
            shape: Shape([points.len(), 1, 1]),
            coordinates: Arc::new([0, 1].map(|axis| points.iter().map(|point| point[axis]).collect()).into()),
            positions: vec![],
            mass: mass.into(),
            mesh: Some(Arc::new(mesh)),
        }
    }

    /// 1, 2 or 3.
    pub fn dimensions(&self) -> usize {
        if self.mesh.is_some() { 2 } else { self.axes.len() }
    }

    /// The least and the greatest coordinate along each axis.
    pub fn bounds(&self) -> Vec<[f64; 2]> {
        let range = |column: &Vec<f64>| [lowest(column), largest([column], |[x]| x)];
        match self.mesh {
            Some(_) => self.coordinates[..2].iter().map(range).collect(),
            None => self.axes.iter().map(|axis| axis.range).collect(),
        }
    }

    /// A mesh's triangles; none if it has axes.
    pub fn triangles(&self) -> &[[u32; 3]] {
        self.mesh.as_ref().map_or(&[], |mesh| &mesh.triangles)
    }

    /// The named stretches of a mesh's boundary.
    pub fn curves(&self) -> &[Curve] {
        self.mesh.as_ref().map_or(&[], |mesh| &mesh.curves)
    }

    /// How many of a mesh's edges have a negative weight, because the angles that face them are too wide.
    pub fn obtuse_edges(&self) -> usize {
        self.mesh.iter().flat_map(|mesh| &mesh.isotropic).filter(|&&weight| weight < 0.0).count()
    }

    /// Its axes; none for a mesh.
    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// Adds data at the nodes, which formulas read as the coordinate with the returned index.
    pub fn add_column(&mut self, values: Vec<f64>) -> usize {
        Arc::make_mut(&mut self.coordinates).push(values);
        self.coordinates.len() - 1
    }

    /// The same for a measure of position, such as longitude. Unlike data, it varies within a node's cell.
    pub fn add_position(&mut self, values: Vec<f64>) {
        let column = self.add_column(values);
        self.positions.push(column);
    }

    /// One column an axis, then the added ones; one row a node.
    pub fn coordinates(&self) -> &[Vec<f64>] {
        &self.coordinates
    }

    /// Each node's share of the domain.
    pub fn mass(&self) -> &[f64] {
        &self.mass
    }

    /// For each point of the grid, both ends of periodic axes included, the node that holds its value.
    pub fn points(&self) -> impl Iterator<Item = usize> {
        let full =
            Shape(core::array::from_fn(|axis| self.axes.get(axis).map_or(self.shape.0[axis], |a| a.nodes)));
        let shape = self.shape;
        (0..full.len()).map(move |point| match full == shape {
            true => point,
            false => (0..3).map(|axis| full.index(point, axis) % shape.0[axis] * shape.stride(axis)).sum(),
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.mass.len()
    }

    /// Up to `count` different nodes, of which any first few are spread evenly over the domain.
    pub(crate) fn spread(&self, count: usize) -> Vec<usize> {
        // Multiples of these fill a line, a square and a cube evenly (Roberts's sequence).
        let base: f64 = [1.618_033_988_75, 1.324_717_957_24, 1.220_744_084_61][self.axes.len().max(1) - 1];
        let index = |k: usize, axis: usize| {
            let turns = 0.5 + k as f64 / libm::pow(base, (axis + 1) as f64);
            ((turns - libm::floor(turns)) * self.shape.0[axis] as f64) as usize * self.shape.stride(axis)
        };
        let (sequence, mut taken) =
            ((0..count).map(|k| (0..3).map(|axis| index(k, axis)).sum()), vec![false; self.len()]);
        let fresh = |&node: &usize| !core::mem::replace(&mut taken[node], true);
        sequence.chain(0..self.len()).filter(fresh).take(count).collect()
    }

    /// The nodes that share an edge with `node`.
    pub(crate) fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> {
        let along = move |axis: usize| {
            let sides = [false, true].into_iter().zip(self.shape.neighbours(node, axis));
            sides.filter(move |&(high, _)| !self.is_on(node, Side { axis, high })).map(|(_, other)| other)
        };
        let linked = self.mesh.iter().flat_map(move |mesh| mesh.links.around(node).map(|(other, _)| other));
        (0..self.axes.len()).flat_map(along).chain(linked)
    }

    /// The widest spacing of a grid. On a mesh, that of the square grid which would speed a front
    /// up as much as the triangles round `node` do.
    pub fn spacing(&self, node: usize) -> f64 {
        self.axes.iter().map(Axis::spacing).reduce(f64::max).unwrap_or_else(|| {
            let masses = || self.neighbours(node).chain([node]).map(|other| self.mass[other]);
            libm::sqrt(0.5 * libm::sqrt(3.0) * masses().sum::<f64>() / masses().count() as f64)
        })
    }

    /// Calls `each` with the two nodes of every edge, and its axis; on a mesh that is 0.
    pub(crate) fn for_each_edge(&self, mut each: impl FnMut(usize, usize, usize)) {
        self.mesh.iter().flat_map(|mesh| mesh.links.pairs()).for_each(|(i, j)| each(i, j, 0));
        for (a, axis) in self.axes.iter().enumerate() {
            self.shape.edges(a).filter(|(i, j)| j > i || axis.periodic).for_each(|(i, j)| each(i, j, a));
        }
    }

    /// Turns the diffusion on the edge from each node to the next along an axis into that edge's stiffness.
    pub(crate) fn weigh_edges(&self, axis: usize, weights: &mut [f64]) {
        let (along, stride) = (self.axes[axis], self.shape.stride(axis));
        let mut weigh = |run: Range<usize>, width: f64| {
            let factor = 1.0 / (width * along.spacing());
            update(&mut weights[run.clone()], [&self.mass[run]], |q, [mass]| q * (mass * factor));
        };
        for (run, next) in self.shape.edge_runs(axis) {
            if next > run.start {
                weigh(run.start..next, along.width(0));
                weigh(run.start + stride..run.end, along.spacing());
            } else {
                // Only a periodic axis has edges that wrap round.
                weigh(run, if along.periodic { along.spacing() } else { f64::INFINITY });
            }
        }
    }

    pub(crate) fn is_on(&self, node: usize, side: Side) -> bool {
        let axis = &self.axes[side.axis];
        !axis.periodic && self.shape.index(node, side.axis) == if side.high { axis.nodes - 1 } else { 0 }
    }

    /// A node's share of a side that it is on.
    pub(crate) fn face_area(&self, node: usize, side: Side) -> f64 {
        2.0 * self.mass[node] / self.axes[side.axis].spacing()
    }
}
