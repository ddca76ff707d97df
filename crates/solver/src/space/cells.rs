//! The part of the domain that belongs to each node, in pieces over which a formula can be integrated.

use crate::space::Grid;
use alloc::{vec, vec::Vec};
use epifield_formula::Interval;

/// A cell stops this share of the spacing short of its neighbours, so that a jump midway between nodes is in neither.
const MARGIN: f64 = 1e-9;

/// A piece that has been halved this often counts as a point.
const MOST_SPLITS: usize = 18;

/// A box, by two opposite corners, or a triangle. A corner has a value for every column of coordinates.
#[derive(Clone, Default)]
pub(crate) struct Piece {
    /// By column. A box has its centre as the third corner.
    corners: Vec<[f64; 3]>,
    /// 0 for a triangle.
    axes: usize,
    /// Its length, area or volume, up to a factor that is the same for the whole cell.
    pub size: f64,
    splits: usize,
}

impl Piece {
    pub fn bound(&self, column: usize) -> Interval {
        let [a, b, c] = self.corners[column];
        Interval::between(a, b).hull(c.into())
    }

    pub fn centre(&self, column: usize) -> f64 {
        let [a, b, c] = self.corners[column];
        if self.axes > 0 { c } else { (a + b + c) / 3.0 }
    }

    /// Keeps one half, and returns the other. A box is cut along each of the axes among `columns` in turn.
    pub fn split(&mut self, columns: &[usize]) -> Self {
        (self.size, self.splits) = (0.5 * self.size, self.splits + 1);
        let (mut other, axes) = (self.clone(), columns.iter().filter(|&&column| column < self.axes));
        if self.axes == 0 {
            for (mine, theirs) in self.corners.iter_mut().zip(&mut other.corners) {
                let [a, b, c] = *mine;
                (*mine, *theirs) = ([a, c, 0.5 * (a + b)], [b, c, 0.5 * (a + b)]);
            }
        } else if let Some(&axis) = axes.clone().nth(self.splits % axes.count().max(1)) {
            let [a, b, middle] = self.corners[axis];
            (self.corners[axis], other.corners[axis]) = (span(a, middle), span(middle, b));
        }
        other
    }
}

fn span(a: f64, b: f64) -> [f64; 3] {
    [a, b, 0.5 * (a + b)]
}

/// On a grid, a node's cell is the box round it. On a mesh it is a third of each triangle at the node.
/// Data are already means over the cells, so they keep their nodal values throughout.
pub struct Cells<'a> {
    pub(crate) grid: &'a Grid,
    /// For each node of a mesh, the other two corners of each of its triangles.
    fans: Vec<Vec<[u32; 2]>>,
}

impl<'a> Cells<'a> {
    /// The cells of `grid`.
    pub fn new(grid: &'a Grid) -> Self {
        let mut fans = vec![vec![]; if grid.mesh.is_some() { grid.len() } else { 0 }];
        for &[a, b, c] in grid.triangles() {
            [[a, b, c], [b, c, a], [c, a, b]].into_iter().for_each(|[i, j, k]| fans[i as usize].push([j, k]));
        }
        Self { grid, fans }
    }

    /// The coordinates of a node's cell along an axis. The first cell of a periodic axis has a part at each end.
    fn extent(&self, node: usize, a: usize) -> ([f64; 3], Option<[f64; 3]>) {
        let (axis, x) = (self.grid.axes()[a], self.grid.coordinates()[a][node]);
        let ([low, high], reach, margin) =
            (axis.range, (0.5 - MARGIN) * axis.spacing(), MARGIN * axis.spacing());
        let wrapped = (axis.periodic && x == low).then(|| span(high - reach, high - margin));
        (span((x - reach).max(low + margin), (x + reach).min(high - margin)), wrapped)
    }

    /// Makes `cover` a box that holds the whole cell.
    pub(crate) fn cover(&self, node: usize, cover: &mut Piece) {
        cover.corners.clear();
        for (a, column) in self.grid.coordinates().iter().enumerate() {
            cover.corners.push(match self.fans.get(node) {
                Some(fan) => {
                    let points = fan.iter().flat_map(|&[j, k]| {
                        self.sector(a, node, [j, k]).into_iter().chain(self.sector(a, node, [k, j]))
                    });
                    let all = points.fold(column[node].into(), |all, x| Interval::from(x).hull(all));
                    span(all.low, all.high)
                }
                None if a >= self.grid.axes().len() => [column[node]; 3],
                None => match self.extent(node, a) {
                    ([low, ..], Some([_, high, _])) => span(low, high),
                    (own, None) => own,
                },
            });
        }
    }

    /// The mean of a function over a node's cell. `value` is given the centre of a piece of the cell and a bound
    /// on its size, and returns the mean there, or `None` to have the piece halved.
    pub fn mean(&self, node: usize, value: impl Fn(&[f64], f64) -> Option<f64>) -> f64 {
        let (mut pieces, axes) = (self.pieces(node), &[0, 1, 2][..self.grid.dimensions()]);
        let (mut integral, size) = (0.0, pieces.iter().map(|piece| piece.size).sum::<f64>());
        while let Some(mut piece) = pieces.pop() {
            let centre: Vec<f64> = axes.iter().map(|&axis| piece.centre(axis)).collect();
            let reach = axes.iter().fold(0.0, |reach, &axis| libm::hypot(reach, piece.bound(axis).width()));
            match value(&centre, if piece.splits < MOST_SPLITS { reach } else { 0.0 }) {
                Some(mean) => integral += piece.size * mean,
                None => pieces.extend([piece.split(axes), piece]),
            }
        }
        integral / size
    }

    /// Pieces that make up the cell.
    pub(crate) fn pieces(&self, node: usize) -> Vec<Piece> {
        let (columns, axes) = (self.grid.coordinates(), self.grid.axes().len());
        if let Some(fan) = self.fans.get(node) {
            let triangle = |others: [u32; 2]| {
                let corners: Vec<_> =
                    (0..columns.len()).map(|column| self.sector(column, node, others)).collect();
                let (x, y) = (corners[0], corners[1]);
                let size = ((x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])).abs();
                Piece { corners, axes, size, splits: 0 }
            };
            return fan.iter().flat_map(|&[j, k]| [[j, k], [k, j]]).map(triangle).collect();
        }
        let corners = columns.iter().map(|column| [column[node]; 3]).collect();
        let mut pieces = vec![Piece { corners, axes, size: 1.0, splits: 0 }];
        for a in 0..axes {
            let (own, wrapped) = self.extent(node, a);
            let place = |extent| {
                pieces.iter().cloned().map(move |mut piece| {
                    piece.corners[a] = extent;
                    piece
                })
            };
            pieces = [own].into_iter().chain(wrapped).flat_map(place).collect();
        }
        pieces
    }

    /// A column's values at a node, at the centre of one of its triangles, and halfway to the first of its other corners.
    fn sector(&self, column: usize, node: usize, others: [u32; 2]) -> [f64; 3] {
        let values = &self.grid.coordinates()[column];
        let (own, [first, second]) = (values[node], others.map(|other| values[other as usize]));
        match column < 2 || self.grid.positions.contains(&column) {
            true => [own, own + ((first - own) + (second - own)) / 3.0, 0.5 * (own + first)],
            false => [own; 3],
        }
    }
}
