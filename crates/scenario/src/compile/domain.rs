//! The grid or the mesh that a scenario's `domain` describes.

use super::{per_axis, whole_number};
use crate::error::{COMPLETE, Error, incomplete, require, short};
use crate::format::{Domain, Either, Shape};
use crate::place::{self, Land};
use epifield_solver::{Axis, Grid};

/// These keep a run inside the memory that a browser gives a page.
const MAX_NODES: f64 = 2_200_000.0;
const MAX_VALUES: f64 = 7_000_000.0;

pub(crate) const FEWEST_MESH_NODES: usize = 20;
pub(crate) const USUAL_MESH_NODES: f64 = 5000.0;

/// Refuses the keys that belong to other shapes.
fn check_keys(domain: &Domain) -> Result<(), Error> {
    use Shape::{Annulus, Box, Disc, Interval, Mesh, Rectangle, Region};
    let (boxes, with_axes) = (&[Interval, Rectangle, Box][..], "`interval`, `rectangle` and `box`");
    for (key, given, shapes, names) in [
        ("x", domain.x.is_some(), boxes, with_axes),
        ("y", domain.y.is_some(), boxes, with_axes),
        ("z", domain.z.is_some(), boxes, with_axes),
        ("periodic", !domain.periodic.is_empty(), boxes, with_axes),
        ("geojson", domain.geojson.is_some(), &[Region], "`region`"),
        ("planar", domain.planar, &[Region], "`region`"),
        ("file", domain.file.is_some(), &[Mesh], "`mesh`"),
        ("centre", domain.centre.is_some(), &[Disc, Annulus], "`disc` and `annulus`"),
        ("radius", domain.radius.is_some(), &[Disc, Annulus], "`disc` and `annulus`"),
        ("inner", domain.inner.is_some(), &[Annulus], "`annulus`"),
    ] {
        require(!given || shapes.contains(&domain.shape), format!("domain.{key}"), || {
            format!("it goes only with {names}; remove it or change `shape`")
        })?;
    }
    require(domain.shape != Mesh || domain.nodes.is_none(), "domain.nodes", || {
        "a mesh has its own nodes; remove this".into()
    })
}

fn triangulated(
    domain: &Domain,
    compartments: usize,
    notices: &mut Vec<String>,
) -> Result<(Grid, Option<Land>), Error> {
    let nodes = match domain.nodes.as_ref().map_or(&[USUAL_MESH_NODES][..], Either::as_slice) {
        &[total] => whole_number(total, FEWEST_MESH_NODES, "domain.nodes")?,
        _ => return Err(Error::input("domain.nodes", "give one number, the rough total")),
    };
    // A mesh has three edges a node, and each compartment keeps a weight for every one.
    let limit = place::MAX_NODES.min(MAX_VALUES as usize / 2 / compartments);
    let too_many = |count: usize| format!("{count} nodes are too many; the limit for this model is {limit}");
    require(nodes <= limit, "domain.nodes", || too_many(nodes))?;
    let (grid, land) = place::triangulate(domain, nodes, notices)?;
    require(grid.mass().len() <= limit + limit / 4, "domain", || too_many(grid.mass().len()))?;
    Ok((grid, land))
}

/// The nodes and, for a region, the land that they were laid on.
pub(crate) fn grid(
    domain: &Domain,
    compartments: usize,
    notices: &mut Vec<String>,
) -> Result<(Grid, Option<Land>), Error> {
    require(compartments > 0, "compartments", || {
        "the list is empty; add one, such as {\"name\": \"I\"}".into()
    })?;
    check_keys(domain)?;
    let (dimensions, shape) = match domain.shape {
        Shape::Interval => (1, "an interval"),
        Shape::Rectangle => (2, "a rectangle"),
        Shape::Box => (3, "a box"),
        _ if COMPLETE => return triangulated(domain, compartments, notices),
        _ => return Err(incomplete()),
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
    Ok((Grid::new(&axes), None))
}
