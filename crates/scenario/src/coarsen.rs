//! A scenario on fewer nodes, for thumbnails and forecasts.

use crate::compile::{FEWEST_MESH_NODES, USUAL_MESH_NODES};
use crate::format::{Either, Shape};
use crate::read::Scenario;

/// No axis is cut to fewer nodes.
const FEWEST: f64 = 3.0;

/// The factor on `counts` that leaves about `nodes`. Long axes make up for those that can't be cut further.
fn scale(counts: &[f64], nodes: f64) -> f64 {
    let mut scale = 1.0;
    for _ in counts {
        let is_cut = |count: f64| count * scale > FEWEST;
        let total: f64 =
            counts.iter().map(|&count| if is_cut(count) { count } else { count.min(FEWEST) }).product();
        let cut = counts.iter().filter(|&&count| is_cut(count)).count();
        scale = libm::pow(nodes / total, 1.0 / cut as f64).min(scale);
    }
    scale
}

impl Scenario {
    /// The same scenario on at most about `nodes` nodes in all. A Gmsh mesh stays as it is, and so does
    /// a list of nodes that doesn't fit its shape, which is refused when it is run.
    ///
    /// Not stable.
    pub fn coarsened(&self, nodes: usize) -> Self {
        let (mut coarse, nodes) = (self.clone(), nodes.max(FEWEST_MESH_NODES) as f64);
        let domain = &mut coarse.document.domain;
        let (dimensions, is_grid) = match domain.shape {
            Shape::Mesh => return coarse,
            Shape::Interval => (1, true),
            Shape::Rectangle => (2, true),
            Shape::Box => (3, true),
            _ => (1, false),
        };
        let mut counts = match &domain.nodes {
            None if !is_grid => vec![USUAL_MESH_NODES],
            Some(Either::Short(count)) => vec![*count; dimensions],
            Some(Either::Full(list)) if list.len() == dimensions => list.clone(),
            _ => return coarse,
        };
        let scale = scale(&counts, nodes);
        counts.iter_mut().for_each(|count| *count = (*count * scale).round().max(count.min(FEWEST)));
        // An axis can't carry more modes of noise than it has nodes.
        let most = |axis: usize| {
            if is_grid { counts[axis.min(dimensions - 1)] } else { (counts[0].sqrt() / 2.0).floor() }
        };
        for modes in coarse.document.compartments.iter_mut().filter_map(|c| c.noise.as_mut()?.modes.as_mut())
        {
            match modes {
                Either::Short(count) => *count = (0..dimensions).map(most).fold(*count, f64::min),
                Either::Full(list) => {
                    list.iter_mut().enumerate().for_each(|(axis, count)| *count = count.min(most(axis)))
                }
            }
        }
        domain.nodes = Some(if let [one] = counts[..] { Either::Short(one) } else { Either::Full(counts) });
        coarse
    }
}
