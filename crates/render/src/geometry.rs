//! Where the nodes are, and which of them give the value at a point.

use crate::triangles::Triangles;

/// One axis of a grid.
#[derive(Clone, Debug)]
pub struct Line {
    /// The increasing positions of its points.
    pub positions: Vec<f64>,
    /// How many of them hold values of their own: all, or one fewer if the last is the first again.
    pub count: usize,
}

impl Line {
    /// The two nodes around `position`, and the weight of the second.
    pub(crate) fn bracket(&self, position: f64) -> Option<([usize; 2], f64)> {
        let (&first, &last) = (self.positions.first()?, self.positions.last()?);
        let slack = 1e-9 * (last - first);
        if !(first - slack..=last + slack).contains(&position) {
            return None;
        }
        let after = self.positions.partition_point(|&p| p < position).min(self.positions.len() - 1);
        let before = after.saturating_sub(1);
        let gap = self.positions[after] - self.positions[before];
        let weight =
            if gap > 0.0 { ((position - self.positions[before]) / gap).clamp(0.0, 1.0) } else { 0.0 };
        Some(([before, after % self.count], weight))
    }
}

#[derive(Clone, Debug)]
pub enum Geometry {
    /// Nodes numbered with the first axis running fastest.
    Grid(Vec<Line>),
    Mesh(Triangles),
}

/// The part of a domain that a picture shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    /// The axes that run across and up the picture.
    pub axes: [usize; 2],
    /// The position along a box's other axis.
    pub depth: f64,
    /// Left, bottom, right, top.
    pub window: [f64; 4],
}

impl Plane {
    /// The point of a domain at these coordinates of the picture.
    pub fn point(&self, across: f64, up: f64) -> [f64; 3] {
        let mut point = [self.depth; 3];
        (point[self.axes[0]], point[self.axes[1]]) = (across, up);
        point
    }
}

impl Geometry {
    /// Calls `each(node, weight)` for the nodes that interpolate `point`, unless it is outside the domain.
    pub fn weights(&self, point: &[f64], mut each: impl FnMut(usize, f64)) -> Option<()> {
        match self {
            Self::Mesh(mesh) => {
                let (nodes, weights) = mesh.locate([point[0], point[1]])?;
                nodes.into_iter().zip(weights).for_each(|(node, weight)| each(node as usize, weight));
            }
            Self::Grid(lines) => {
                let (mut corners, mut stride) = ([(0, 1.0); 8], 1);
                for (axis, (line, &position)) in lines.iter().zip(point).enumerate() {
                    let ([before, after], weight) = line.bracket(position)?;
                    for corner in 0..1 << axis {
                        let (node, share) = corners[corner];
                        corners[corner] = (node + before * stride, share * (1.0 - weight));
                        corners[corner + (1 << axis)] = (node + after * stride, share * weight);
                    }
                    stride *= line.count;
                }
                corners[..1 << lines.len()].iter().for_each(|&(node, weight)| each(node, weight));
            }
        }
        Some(())
    }

    /// The field at `point`; NaN outside the domain.
    pub fn value(&self, field: &[f64], point: &[f64]) -> f64 {
        let mut value = 0.0;
        let inside = self
            .weights(point, |node, weight| value += if weight > 0.0 { weight * field[node] } else { 0.0 });
        inside.map_or(f64::NAN, |()| value)
    }

    /// Calls `each` with the ends of every edge in a plane. A grid's cells are cut into their two triangles.
    pub(crate) fn edges(&self, plane: &Plane, mut each: impl FnMut([f64; 2], [f64; 2])) {
        match self {
            Self::Mesh(mesh) => mesh.edges(each),
            Self::Grid(lines) => {
                let [xs, ys] = plane.axes.map(|axis| &lines[axis].positions);
                for (x, y) in xs.windows(2).flat_map(|x| ys.windows(2).map(move |y| (x, y))) {
                    [[x[1], y[0]], [x[0], y[1]], [x[1], y[1]]]
                        .into_iter()
                        .for_each(|end| each([x[0], y[0]], end));
                }
            }
        }
    }
}
