//! All that the analysis knows of a domain's shape.

use epifield_scenario::Run;
use epifield_scenario::format::{Document, Either, Shape};

pub(crate) fn dimensions(run: &Run) -> usize {
    run.simulation().grid().dimensions()
}

/// For each axis, the ends of the bounding box and whether they are joined.
pub(crate) fn bounds(run: &Run) -> Vec<([f64; 2], bool)> {
    let grid = run.simulation().grid();
    let joined = |a: usize| grid.axes().get(a).is_some_and(|axis| axis.periodic);
    grid.bounds().into_iter().enumerate().map(|(a, range)| (range, joined(a))).collect()
}

/// Changes the number of cells along each axis by `change`, unless the mesh is given.
pub(crate) fn recut(run: &Run, document: &mut Document, change: impl Fn(f64) -> f64) {
    // On a mesh, `nodes` is a total.
    let power = if run.simulation().grid().axes().is_empty() { dimensions(run) as f64 } else { 1.0 };
    let recount = |nodes: &mut f64| {
        *nodes = libm::pow(change(libm::pow(*nodes, 1.0 / power) - 1.0) + 1.0, power).round()
    };
    if document.domain.shape != Shape::Mesh {
        document.domain.nodes.get_or_insert(Either::Short(run.simulation().grid().mass().len() as f64));
    }
    match &mut document.domain.nodes {
        Some(Either::Short(nodes)) => recount(nodes),
        Some(Either::Full(list)) => list.iter_mut().for_each(recount),
        None => {}
    }
}

/// Each compartment at the solver's nodes, which count the two ends of a periodic axis once.
pub(crate) fn densities(run: &Run) -> Vec<Vec<f64>> {
    run.simulation().fields()
}

pub(crate) fn volume(run: &Run) -> f64 {
    run.simulation().grid().mass().iter().sum()
}

/// The mean over the domain of values at the solver's nodes.
pub(crate) fn mean(run: &Run, values: impl IntoIterator<Item = f64>) -> f64 {
    run.simulation().grid().mass().iter().zip(values).map(|(mass, value)| mass * value).sum::<f64>()
        / volume(run)
}
