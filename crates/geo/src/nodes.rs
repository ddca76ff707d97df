//! Puts counts and districts onto the nodes of a mesh or a grid.

use crate::land::Land;
use crate::messages::GeoProblem;
use crate::nearby::Nearby;
use crate::plane::{Point, area, distance};
use epifield_message::{InputError, require};

/// The radius over which a count is spread unless another is given, in node spacings.
const RADIUS: f64 = 3.0;
/// The most pairs of nodes that spreading may look at.
const MAX_PAIRS: u64 = 1_000_000_000;

/// Points in the plane that each stand for an area.
pub struct Nodes<'a> {
    /// Where they are.
    pub points: Vec<Point>,
    /// The area of each.
    pub mass: &'a [f64],
}

impl Nodes<'_> {
    /// The typical distance between the nodes.
    pub fn spacing(&self) -> f64 {
        (self.mass.iter().sum::<f64>() / self.mass.len() as f64).sqrt()
    }

    /// Gives each node to the districts that it is in, or else to that of the nearest node that is in one.
    /// A district too small to hold a node gets a share of the nearest.
    /// The result has, by district, its nodes and its share of each. The shares of a node add up to 1.
    pub fn divide(&self, land: &Land) -> Vec<Vec<(usize, f64)>> {
        let (points, mass) = (&self.points, self.mass);
        if land.districts.len() == 1 {
            return vec![(0..mass.len()).map(|node| (node, 1.0)).collect()];
        }
        let (nearby, mut owner) = (Nearby::new(points), vec![None; points.len()]);
        let mut shares: Vec<Vec<(usize, f64)>> = vec![];
        for (index, district) in land.districts.iter().enumerate() {
            let mut own: Vec<_> =
                nearby.inside(&district.rings).into_iter().map(|node| (node, 1.0)).collect();
            if own.is_empty() {
                let start = district.rings.iter().flatten().next().copied().unwrap_or_default();
                let size: f64 = district.rings.iter().map(|ring| area(ring)).sum();
                own.extend(
                    nearby
                        .nearest(start, f64::INFINITY)
                        .map(|node| (node, (size / mass[node]).clamp(1e-6, 1.0))),
                );
            }
            own.iter().for_each(|&(node, _)| _ = owner[node].get_or_insert(index));
            shares.push(own);
        }
        let (owned, owners): (Vec<Point>, Vec<usize>) =
            points.iter().zip(&owner).filter_map(|(p, o)| Some((*p, (*o)?))).unzip();
        let nearby = Nearby::new(&owned);
        for node in (0..points.len()).filter(|&node| owner[node].is_none()) {
            nearby
                .nearest(points[node], f64::INFINITY)
                .into_iter()
                .for_each(|k| shares[owners[k]].push((node, 1.0)));
        }
        let mut sums = vec![0.0; points.len()];
        shares.iter().flatten().for_each(|&(node, share)| sums[node] += share);
        shares.iter_mut().flatten().for_each(|(node, share)| *share /= sums[*node]);
        shares
    }

    /// A density with the same total, from a smooth bump round each count.
    pub fn spread(&self, counts: &[f64], radius: Option<f64>) -> Result<Vec<f64>, InputError> {
        let (nodes, mass, spacing) = (&self.points, self.mass, self.spacing());
        let radius = radius.unwrap_or(RADIUS * spacing);
        let (nearby, radius) = (Nearby::new(nodes), radius.max(1e-6 * spacing));
        let band = |node: usize| nearby.band(nodes[node][1] - radius, (nodes[node][1] + radius).next_up());
        let sources = || (0..nodes.len()).filter(|&node| counts[node] > 0.0);
        require(
            sources().map(|node| band(node).len() as u64).sum::<u64>() <= MAX_PAIRS,
            GeoProblem::SlowToSpread,
        )?;
        let (mut density, mut bump) = (vec![0.0; nodes.len()], vec![]);
        for source in sources() {
            let near = band(source).iter().filter(|(point, _)| (point[0] - nodes[source][0]).abs() < radius);
            let shares = near.map(|&(point, node)| (node, distance(point, nodes[source]) / radius));
            bump.clear();
            bump.extend(
                shares.filter(|(_, r)| *r < 1.0).map(|(node, r)| (node, (1.0 - r * r) * (1.0 - r * r))),
            );
            let scale = counts[source] / bump.iter().map(|&(node, height)| mass[node] * height).sum::<f64>();
            bump.iter().for_each(|&(node, height)| density[node] += scale * height);
        }
        Ok(density)
    }
}
