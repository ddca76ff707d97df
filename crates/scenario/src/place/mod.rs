//! Triangulated domains: regions from GeoJSON, Gmsh meshes, discs and annuli.

mod coast;
mod fill;
pub(crate) mod geojson;
pub(crate) mod gmsh;
mod land;
pub(crate) mod nearby;
mod outline;
pub(crate) mod plane;
mod projection;
mod region;
mod round;

pub(crate) use land::Land;
pub use projection::Projection;

use crate::data::carried;
use crate::error::{Error, require};
use crate::format::{Domain, Shape};
use epifield_solver::{Curve, Grid};
use plane::Point;

pub(crate) const MAX_NODES: usize = 250_000;

/// Counter-clockwise triangles, and what is known of their boundary.
#[derive(Default)]
pub(crate) struct Triangles {
    points: Vec<Point>,
    corners: Vec<[u32; 3]>,
    curves: Vec<Curve>,
}

/// Meshes `domain` with about `nodes` nodes. A region also gives the land that it was made from.
pub(crate) fn triangulate(
    domain: &Domain,
    nodes: usize,
    notices: &mut Vec<String>,
) -> Result<(Grid, Option<Land>), Error> {
    let missing =
        |key: &str, what: &str| Error::input("domain", format!("the key `{key}` is missing; add {what}"));
    let (mut mesh, land) = match domain.shape {
        Shape::Region => {
            let given =
                domain.geojson.as_ref().ok_or_else(|| missing("geojson", "a GeoJSON object or a path"))?;
            let land = Land::new(carried(given, "domain.geojson")?, domain.planar, notices)
                .map_err(|error| error.within("domain.geojson"))?;
            (region::mesh(&land, nodes, notices)?, Some(land))
        }
        Shape::Mesh => {
            let given = domain.file.as_ref().ok_or_else(|| missing("file", "the path of a Gmsh mesh"))?;
            let text = &carried(given, "domain.file")?.text;
            (gmsh::read(text, notices).map_err(|error| error.within("domain.file"))?, None)
        }
        _ => {
            let radius = domain.radius.ok_or_else(|| missing("radius", "it"))?;
            let inner = match domain.shape {
                Shape::Annulus => {
                    Some(domain.inner.ok_or_else(|| missing("inner", "the radius of the hole"))?)
                }
                _ => None,
            };
            (round::mesh(domain.centre.unwrap_or_default(), radius, inner, nodes)?, None)
        }
    };
    outline::name_sides(&mut mesh);
    Ok((Grid::from_triangles(&mesh.points, mesh.corners, mesh.curves), land))
}

/// Refuses points whose spread can't be computed with.
fn check_extent(bounds: [Point; 2]) -> Result<(), Error> {
    let size = plane::distance(bounds[0], bounds[1]);
    require((1e-20..1e20).contains(&size) && size > 1e-7 * plane::distance(bounds[0], [0.0; 2]), "", || {
        "its size is too extreme to compute with; change the units or the origin".into()
    })
}
