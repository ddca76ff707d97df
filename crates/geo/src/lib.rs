//! Maps, projections, meshes and rasters. It knows nothing of scenarios or of the solver.
//!
//! A file gives [`Feature`]s, which join into a [`Land`], which is filled with a [`Mesh`].
//!
//! This crate is a part of Epifield, not an interface for other programs.

mod feature;
pub mod formats;
mod gaps;
mod integral;
mod land;
mod mesh;
mod messages;
mod nearby;
mod nodes;
mod plane;
mod projection;
mod raster;

pub use feature::{Feature, MAX_VERTICES, Polygon, Selection, check_property};
pub use integral::RowSums;
pub use land::{District, Land};
pub use mesh::{Curve, MAX_NODES, Mesh, mesh_disc, mesh_land};
pub use nearby::Nearby;
pub use nodes::Nodes;
pub use plane::{Point, Ring, area, bounds, check_extent, order};
pub use projection::Projection;
pub use raster::Raster;
