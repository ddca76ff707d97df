//! Puts an exact number of people at a point.

use crate::compile::compartment_index;
use crate::domain::Domain;
use crate::error::{Error, require};
use crate::format::{Document, Either, Introduction};
use crate::messages::Problem;
use epifield_solver::{Checkpoint, Grid};

/// A point this many spacings off a mesh counts as on it, since a coast is redrawn at the mesh's spacing.
const OFF_THE_MESH: f64 = 2.0;
/// A country's outline is rough, so a listed town may lie this many kilometres off it.
const OFFSHORE_KM: f64 = 30.0;

/// An [`Introduction`] that has been checked.
pub(crate) struct Arrival {
    point: Vec<f64>,
    /// The nodes round the point, with shares that add up to 1.
    shares: Vec<(usize, f64)>,
    count: f64,
    from: Option<(usize, String)>,
    to: usize,
}

impl Introduction {
    pub(crate) fn check(&self, document: &Document, domain: &Domain, path: &str) -> Result<Arrival, Error> {
        let (at, dimensions) = (|key| format!("{path}.{key}"), domain.grid.dimensions());
        require(self.count >= 0.0, at("count"), Problem::NegativeCount)?;
        require(self.from.as_ref() != Some(&self.to), path, Problem::FlowToItself)?;
        let to = compartment_index(document, &self.to, &at("to"))?;
        let donor = |name: &String| compartment_index(document, name, &at("from")).map(|c| (c, name.clone()));
        let from = self.from.as_ref().map(donor).transpose()?;
        let (point, is_town) = match (&self.at, domain.projection()) {
            (Either::Short(town), _) => {
                (domain.town(town).map_err(|error| error.within(at("at")))?.to_vec(), true)
            }
            (Either::Full(point), _) if point.len() != dimensions => {
                return Err(Error::input(at("at"), Problem::PointDimensions { dimensions }));
            }
            (Either::Full(point), Some(projection)) => {
                let (east, north) = (point[0], point[1]);
                require(
                    east.abs() <= 360.0 && north.abs() <= 90.0,
                    at("at"),
                    Problem::NotDegrees { east, north },
                )?;
                (projection.to_km([east, north]).to_vec(), false)
            }
            (Either::Full(point), None) => (point.clone(), false),
        };
        let outside = match domain.projection() {
            _ if is_town => Problem::TownOffTheMesh,
            Some(_) => Problem::DegreesOutside,
            None => Problem::PointOutside,
        };
        let reach = if is_town { OFFSHORE_KM } else { 0.0 };
        let shares = shares(&domain.grid, &point, reach).ok_or_else(|| Error::input(at("at"), outside))?;
        Ok(Arrival { point, shares, count: self.count, from, to })
    }
}

/// From a node to a point along an axis, the short way if it is periodic.
fn offset(grid: &Grid, node: usize, point: &[f64], axis: usize) -> f64 {
    let offset = (point[axis] - grid.coordinates()[axis][node]).abs();
    let periodic = grid.axes().get(axis).filter(|axis| axis.periodic);
    periodic.map_or(offset, |axis| offset.min((axis.range[1] - axis.range[0] - offset).abs()))
}

fn squared_distance(grid: &Grid, node: usize, point: &[f64]) -> f64 {
    (0..point.len()).map(|axis| offset(grid, node, point, axis)).map(|offset| offset * offset).sum()
}

/// The values of the nodes' basis functions at `point`, so that the people's centre is there.
/// A point within `reach` of a mesh goes to its nearest node.
fn shares(grid: &Grid, point: &[f64], reach: f64) -> Option<Vec<(usize, f64)>> {
    let nodes = 0..grid.mass().len();
    let weights: Vec<(usize, f64)> = if grid.axes().is_empty() {
        barycentric(grid, point).or_else(|| {
            let distances = nodes.map(|node| (node, squared_distance(grid, node, point).sqrt()));
            let (node, distance) = distances.min_by(|a, b| a.1.total_cmp(&b.1))?;
            (distance <= reach.max(OFF_THE_MESH * grid.spacing(node))).then(|| vec![(node, 1.0)])
        })?
    } else {
        let axes = || grid.axes().iter().enumerate();
        axes().all(|(k, axis)| (axis.range[0]..=axis.range[1]).contains(&point[k])).then_some(())?;
        let hat = |node| {
            axes().map(|(k, axis)| (1.0 - offset(grid, node, point, k) / axis.spacing()).max(0.0)).product()
        };
        nodes.map(|node| (node, hat(node))).collect()
    };
    let touched = || weights.iter().filter(|(_, weight)| *weight > 1e-9);
    let sum: f64 = touched().map(|(_, weight)| weight).sum();
    Some(touched().map(|&(node, weight)| (node, weight / sum)).collect())
}

/// The corners of the triangle that holds `point`, with its coordinates there.
fn barycentric(grid: &Grid, point: &[f64]) -> Option<Vec<(usize, f64)>> {
    grid.triangles().iter().find_map(|triangle| {
        let nodes = triangle.map(|node| node as usize);
        let corners = nodes.map(|node| [0, 1].map(|axis| grid.coordinates()[axis][node] - point[axis]));
        let areas = [0, 1, 2].map(|k| {
            let (a, b) = (corners[(k + 1) % 3], corners[(k + 2) % 3]);
            a[0] * b[1] - a[1] * b[0]
        });
        let weights = areas.map(|area| area / areas.iter().sum::<f64>());
        weights.iter().all(|&weight| weight >= -1e-9).then(|| nodes.into_iter().zip(weights).collect())
    })
}

impl Arrival {
    /// Adds the people, and books them. If `from` has too few at the point, the rest are the nearest ones.
    pub fn apply(&self, state: &mut Checkpoint, grid: &Grid) -> Result<(), Error> {
        let mass = grid.mass();
        let mut place = |node: usize, wanted: f64| {
            let mut density = wanted / mass[node];
            if let Some((from, _)) = self.from {
                density = density.min(state.fields[from][node].max(0.0));
                state.fields[from][node] -= density;
                state.ledger.edited[from] -= mass[node] * density;
            }
            state.fields[self.to][node] += density;
            state.ledger.edited[self.to] += mass[node] * density;
            mass[node] * density
        };
        let placed: f64 = self.shares.iter().map(|&(node, share)| place(node, share * self.count)).sum();
        let (mut left, rounding) = (self.count - placed, 1e-13 * self.count);
        let Some((_, name)) = self.from.as_ref().filter(|_| left > rounding) else { return Ok(()) };
        let distances: Vec<f64> =
            (0..mass.len()).map(|node| squared_distance(grid, node, &self.point)).collect();
        for node in epifield_geo::order(&distances) {
            left -= place(node, left);
            if left <= rounding {
                return Ok(());
            }
        }
        let cause =
            Problem::TooFewToMove { name: name.clone(), present: self.count - left, count: self.count };
        Err(Error::input("introduce.count", cause))
    }
}
