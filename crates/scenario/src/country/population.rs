//! People a km², from a country's towns and its national total.

use epifield_geo::{Nearby, Nodes, Point};
use epifield_message::InputError;
use std::f64::consts::PI;

/// At least this share of a country lives outside its listed towns.
const LEAST_RURAL: f64 = 0.1;
/// This share of those people is spread evenly, so that no land is empty.
const EVEN: f64 = 0.05;
/// The others live within this many kilometres of a town, in proportion to the square root of its size.
const RURAL_KM: f64 = 50.0;
/// A town's radius is the least of 2, 3, 4.5, ... km at which its middle has at most this many people a km².
const DENSEST: f64 = 20_000.0;
const LEAST_KM: f64 = 2.0;
const WIDER: f64 = 1.5;
/// The least radius of a town and of its countryside, in node spacings.
const SPACINGS: [f64; 2] = [2.0, 3.0];

/// On a spit of land a town would be denser than any city. So its radius widens, at most twice, while less than this
/// share of its disc is land.
const LEAST_LAND: f64 = 0.3;

/// The share of `total` that is taken to live outside `towns`.
pub(super) fn rural_share(towns: &[(Point, f64)], total: f64) -> f64 {
    (1.0 - towns.iter().map(|(_, people)| people).sum::<f64>() / total).max(LEAST_RURAL)
}

/// A density on `nodes` whose integral is `total`. `spacing` is that of the whole mesh.
pub(super) fn density(
    nodes: &Nodes,
    spacing: f64,
    towns: &[(Point, f64)],
    total: f64,
) -> Result<Vec<f64>, InputError> {
    let (nearby, count, rural) = (Nearby::new(&nodes.points), nodes.mass.len(), rural_share(towns, total));
    let scale = (1.0 - rural) * total / towns.iter().map(|(_, people)| people).sum::<f64>();
    let roots: f64 = towns.iter().map(|(_, people)| people.sqrt()).sum();
    // Each radius, with the people at each node who are spread that far.
    let mut layers = vec![(RURAL_KM.max(SPACINGS[1] * spacing), vec![0.0; count])];
    for &(point, people) in towns {
        let node = nearby.nearest(point, f64::INFINITY).unwrap_or(0);
        layers[0].1[node] += (1.0 - EVEN) * rural * total * people.sqrt() / roots;
        // The bump (1 - r² / R²)² has a third of the volume of its cylinder.
        let (needed, mut radius) = ((3.0 * scale * people / (PI * DENSEST)).sqrt(), LEAST_KM);
        while radius < needed {
            radius *= WIDER;
        }
        radius = radius.max(SPACINGS[0] * spacing);
        for _ in 0..2 {
            let near = nearby.along(nodes.points[node], nodes.points[node], radius);
            if near.map(|near| nodes.mass[near]).sum::<f64>() < LEAST_LAND * PI * radius * radius {
                radius *= WIDER;
            }
        }
        let layer = layers.iter().position(|(known, _)| *known == radius).unwrap_or_else(|| {
            layers.push((radius, vec![0.0; count]));
            layers.len() - 1
        });
        layers[layer].1[node] += scale * people;
    }
    let mut density = vec![EVEN * rural * total / nodes.mass.iter().sum::<f64>(); count];
    for (radius, counts) in layers {
        density.iter_mut().zip(nodes.spread(&counts, Some(radius))?).for_each(|(sum, part)| *sum += part);
    }
    Ok(density)
}
