//! The grid or the mesh that a scenario's `domain` describes.

use super::{per_axis, whole_number};
use crate::country::Countries;
use crate::data::{carried, filter};
use crate::error::{Error, require};
use crate::format::{Domain, Either, Shape};
use crate::messages::{Problem, Shapes};
use epifield_geo::formats::{geojson, gmsh};
use epifield_geo::{Land, Mesh, check_extent, mesh_disc, mesh_land};
use epifield_message::Message;
use epifield_solver::{Axis, Curve, Grid};

/// These keep a run inside the memory that a browser gives a page.
const MAX_NODES: f64 = 2_200_000.0;
const MAX_VALUES: f64 = 7_000_000.0;

pub(crate) const FEWEST_MESH_NODES: usize = 20;
pub(crate) const USUAL_MESH_NODES: f64 = 5000.0;

pub(crate) fn most_grid_nodes(compartments: usize) -> f64 {
    MAX_NODES.min((MAX_VALUES / compartments as f64).floor())
}

/// A mesh has three edges a node, and each compartment keeps a weight for every one.
pub(crate) fn most_mesh_nodes(compartments: usize) -> usize {
    epifield_geo::MAX_NODES.min(MAX_VALUES as usize / 2 / compartments)
}

/// Refuses the keys that belong to other shapes.
fn check_keys(domain: &Domain) -> Result<(), Error> {
    use Shape::{Annulus, Box, Country, Disc, Interval, Mesh, Rectangle, Region};
    let boxes = &[Interval, Rectangle, Box][..];
    for (key, given, shapes, names) in [
        ("x", domain.x.is_some(), boxes, Shapes::WithAxes),
        ("y", domain.y.is_some(), boxes, Shapes::WithAxes),
        ("z", domain.z.is_some(), boxes, Shapes::WithAxes),
        ("periodic", !domain.periodic.is_empty(), boxes, Shapes::WithAxes),
        ("geojson", domain.geojson.is_some(), &[Region], Shapes::Only { shape: "region" }),
        ("map", domain.map.is_some(), &[Region], Shapes::Only { shape: "region" }),
        ("layer", domain.layer.is_some(), &[Region], Shapes::Only { shape: "region" }),
        ("where", !domain.only_where.0.is_empty(), &[Region], Shapes::Only { shape: "region" }),
        ("name", domain.name.is_some(), &[Region], Shapes::Only { shape: "region" }),
        ("planar", domain.planar, &[Region], Shapes::Only { shape: "region" }),
        ("names", domain.names.is_some(), &[Country], Shapes::Only { shape: "country" }),
        ("districts", domain.districts, &[Country], Shapes::Only { shape: "country" }),
        ("file", domain.file.is_some(), &[Mesh], Shapes::Only { shape: "mesh" }),
        ("centre", domain.centre.is_some(), &[Disc, Annulus], Shapes::Round),
        ("radius", domain.radius.is_some(), &[Disc, Annulus], Shapes::Round),
        ("inner", domain.inner.is_some(), &[Annulus], Shapes::Only { shape: "annulus" }),
    ] {
        require(
            !given || shapes.contains(&domain.shape),
            format!("domain.{key}"),
            Problem::KeyOfOtherShapes { names },
        )?;
    }
    require(domain.shape != Mesh || domain.nodes.is_none(), "domain.nodes", Problem::MeshHasNodes)
}

/// The land of a region or a country.
pub(crate) fn land(domain: &Domain, notes: &mut Vec<Message>) -> Result<Land, Error> {
    if domain.shape == Shape::Country {
        let countries = Countries::new(domain)?;
        return Ok(countries.divided(countries.outline(notes)?));
    }
    if let Some(file) = domain.map.clone() {
        return Err(Error::input("domain.map", Problem::NotLoaded { file }));
    }
    require(domain.layer.is_none(), "domain.layer", Problem::KeyOfOtherSource { sources: vec!["map"] })?;
    let json = carried(
        domain.geojson.as_ref().ok_or_else(|| Error::input("domain", Problem::NoGeojson))?,
        "domain.geojson",
    )?;
    let land = geojson::features(json, &filter(&domain.only_where), notes).and_then(|mut features| {
        geojson::unproject(json, &mut features, domain.planar, notes)?;
        Land::new(features, domain.planar, domain.name.as_deref(), notes)
    });
    land.map_err(|error| Error::input("domain.geojson", error))
}

/// A mesh of about `nodes` nodes. A region also gives the land that it was made from.
fn mesh(
    domain: &Domain,
    countries: Option<&Countries>,
    nodes: usize,
    notes: &mut Vec<Message>,
) -> Result<(Mesh, Option<Land>), Error> {
    let missing = |cause| Error::input("domain", cause);
    let blame = |path: &'static str| move |error| Error::input(path, error);
    match domain.shape {
        Shape::Region | Shape::Country => {
            let land = match countries {
                Some(countries) => countries.outline(notes)?,
                None => land(domain, notes)?,
            };
            Ok((mesh_land(&land, nodes, notes).map_err(blame("domain"))?, Some(land)))
        }
        Shape::Mesh => {
            let given = domain.file.as_ref().ok_or_else(|| missing(Problem::NoMeshFile))?;
            let text = &carried(given, "domain.file")?.text;
            Ok((gmsh::read(text, notes).map_err(blame("domain.file"))?, None))
        }
        shape => {
            let radius = domain.radius.ok_or_else(|| missing(Problem::MissingKey { key: "radius" }))?;
            require(shape == Shape::Disc || domain.inner.is_some(), "domain", Problem::NoInnerRadius)?;
            require(radius > 0.0, "domain.radius", Problem::NotPositive)?;
            let centre = domain.centre.unwrap_or_default();
            check_extent([centre, centre.map(|x| x + radius)]).map_err(blame("domain.radius"))?;
            let fits = |inner| (0.001 * radius..=0.999 * radius).contains(&inner);
            require(domain.inner.is_none_or(fits), "domain.inner", Problem::InnerRadius)?;
            Ok((mesh_disc(centre, radius, domain.inner, nodes).map_err(blame("domain"))?, None))
        }
    }
}

fn triangulated(
    domain: &Domain,
    countries: Option<&Countries>,
    compartments: usize,
    notes: &mut Vec<Message>,
) -> Result<(Grid, Option<Land>), Error> {
    let nodes = match domain.nodes.as_ref().map_or(&[USUAL_MESH_NODES][..], Either::as_slice) {
        &[total] => whole_number(total, FEWEST_MESH_NODES, "domain.nodes")?,
        _ => return Err(Error::input("domain.nodes", Problem::OneNodeCount)),
    };
    let limit = most_mesh_nodes(compartments);
    let too_many = |count: usize| Problem::TooManyMeshNodes { count, limit };
    require(nodes <= limit, "domain.nodes", too_many(nodes))?;
    let (Mesh { points, triangles, curves }, land) = mesh(domain, countries, nodes, notes)?;
    let curves =
        curves.into_iter().map(|curve| Curve { name: curve.name, nodes: curve.nodes, arc: curve.arc });
    let grid = Grid::from_triangles(&points, triangles, curves.collect());
    require(grid.mass().len() <= limit + limit / 4, "domain", too_many(grid.mass().len()))?;
    Ok((grid, land))
}

/// The nodes and, for a region, the land that they were laid on. `countries` are those that the domain names.
pub(crate) fn grid(
    domain: &Domain,
    countries: Option<&Countries>,
    compartments: usize,
    notes: &mut Vec<Message>,
) -> Result<(Grid, Option<Land>), Error> {
    require(compartments > 0, "compartments", Problem::NoCompartments)?;
    check_keys(domain)?;
    let (dimensions, shape) = match domain.shape {
        Shape::Interval => (1, Shapes::Interval),
        Shape::Rectangle => (2, Shapes::Rectangle),
        Shape::Box => (3, Shapes::Box),
        _ => return triangulated(domain, countries, compartments, notes),
    };
    let missing = || Error::input("domain", Problem::NoNodes);
    let counts = per_axis(domain.nodes.as_ref().ok_or_else(missing)?, dimensions, "domain.nodes")?;
    let mut axes = vec![];
    for (a, (name, range)) in [("x", domain.x), ("y", domain.y), ("z", domain.z)].into_iter().enumerate() {
        let (path, periodic) =
            (format!("domain.{name}"), domain.periodic.iter().any(|&axis| axis as usize == a));
        if a >= dimensions {
            let unused = || Problem::UnusedAxis { shape: shape.clone(), name };
            require(range.is_none(), path, unused())?;
            require(!periodic, "domain.periodic", unused())?;
            continue;
        }
        let missing = || Error::input(&path, Problem::NoRange { shape: shape.clone(), name });
        let [low, high] = range.ok_or_else(missing)?;
        require(low < high, &path, Problem::ReversedRange { low, high })?;
        let usable = (1e-30..1e30).contains(&(high - low)) && high - low > 1e-9 * low.abs();
        require(usable, &path, Problem::ExtremeLength)?;
        let nodes = whole_number(counts[a], if periodic { 3 } else { 2 }, "domain.nodes")?;
        axes.push(Axis { range: [low, high], nodes, periodic });
    }
    let (total, limit) = (counts.iter().product::<f64>(), most_grid_nodes(compartments));
    let side = libm::pow(limit, 1.0 / dimensions as f64).floor();
    require(total <= limit, "domain.nodes", Problem::TooManyGridNodes { total, limit, side })?;
    Ok((Grid::new(&axes), None))
}
