//! A scenario on fewer nodes, for thumbnails and forecasts.

use crate::compile::{FEWEST_MESH_NODES, USUAL_MESH_NODES};
use crate::format::{Either, Shape};
use crate::read::Scenario;

impl Scenario {
    /// The same scenario on at most about `nodes` nodes in all. A Gmsh mesh stays as it is, and so does
    /// a list of nodes that doesn't fit its shape, which is refused when it is run.
    #[doc(hidden)]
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
        let scale = libm::pow(nodes / counts.iter().product::<f64>(), 1.0 / dimensions as f64).min(1.0);
        counts.iter_mut().for_each(|count| *count = (*count * scale).round().max(count.min(3.0)));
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
