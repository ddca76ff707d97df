//! The file formats that hold maps and meshes.
//!
//! A saved scenario carries GeoJSON or an ASCII Gmsh mesh, so a simulator needs only those two readers.
//! Any other format is a file here that converts to one of them, and a branch in [`to_geojson`] or
//! [`to_gmsh`]. Only importers call those, so the linker keeps the other formats out of the simulator.

pub mod geojson;
pub mod gmsh;

use epifield_message::InputError;
use epifield_tables::text::{check_size, decode, unix_lines};

/// A file of outlines, as GeoJSON.
pub fn to_geojson(bytes: &[u8]) -> Result<String, InputError> {
    check_size(bytes)?;
    decode(bytes)
}

/// A file of triangles, as an ASCII Gmsh mesh.
pub fn to_gmsh(bytes: &[u8]) -> Result<String, InputError> {
    check_size(bytes)?;
    // A binary mesh starts with text, which says that it is binary.
    Ok(unix_lines(&decode(bytes).unwrap_or_else(|_| String::from_utf8_lossy(bytes).into())))
}
