//! The grid that a scenario's `domain` describes.

use super::{per_axis, whole_number};
use crate::error::{Error, require, short};
use crate::format::{Domain, Shape};
use epifield_solver::{Axis, Grid};

/// These keep a run inside the memory that a browser gives a page.
const MAX_COMPARTMENTS: usize = 32;
const MAX_NODES: f64 = 2_200_000.0;
const MAX_VALUES: f64 = 7_000_000.0;

pub(crate) fn grid(domain: &Domain, compartments: usize) -> Result<Grid, Error> {
    require(compartments > 0, "compartments", || {
        "the list is empty; add one, such as {\"name\": \"I\"}".into()
    })?;
    require(compartments <= MAX_COMPARTMENTS, "compartments", || {
        format!("there are {compartments}; the limit is {MAX_COMPARTMENTS}")
    })?;
    let (dimensions, shape) = match domain.shape {
        Shape::Interval => (1, "an interval"),
        Shape::Rectangle => (2, "a rectangle"),
        Shape::Box => (3, "a box"),
    };
    let missing =
        || Error::input("domain", "the key `nodes` is missing; add the number of nodes along each axis");
    let counts = per_axis(domain.nodes.as_ref().ok_or_else(missing)?, dimensions, "domain.nodes")?;
    let mut axes = vec![];
    for (a, (name, range)) in [("x", domain.x), ("y", domain.y), ("z", domain.z)].into_iter().enumerate() {
        let (place, periodic) =
            (format!("domain.{name}"), domain.periodic.iter().any(|&axis| axis as usize == a));
        if a >= dimensions {
            let unused = || format!("{shape} has no {name} axis; remove it or change `shape`");
            require(range.is_none(), place, unused)?;
            require(!periodic, "domain.periodic", unused)?;
            continue;
        }
        let missing = || Error::input(&place, format!("{shape} needs this range; add \"{name}\": [0, 1]"));
        let [low, high] = range.ok_or_else(missing)?;
        require(low < high, &place, || format!("it runs from {low} to {high}; put the smaller end first"))?;
        let usable = (1e-30..1e30).contains(&(high - low)) && high - low > 1e-9 * low.abs();
        require(usable, &place, || {
            "its length is too extreme to compute with; change the units or the origin".into()
        })?;
        let nodes = whole_number(counts[a], if periodic { 3 } else { 2 }, "domain.nodes")?;
        axes.push(Axis { range: [low, high], nodes, periodic });
    }
    let (total, limit) =
        (counts.iter().product::<f64>(), MAX_NODES.min((MAX_VALUES / compartments as f64).floor()));
    require(total <= limit, "domain.nodes", || {
        let side = libm::pow(limit, 1.0 / dimensions as f64).floor();
        format!(
            "{} nodes are too many; the limit for this model is {limit}, so use at most {side} along each axis",
            short(total)
        )
    })?;
    Ok(Grid::new(&axes))
}
