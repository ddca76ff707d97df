//! The formats in which a scenario carries a map or a mesh: GeoJSON and ASCII Gmsh. A simulator needs only these.
//! `epifield-readers` converts the others.

pub mod geojson;
pub mod gmsh;
mod gmsh_binary;

use epifield_message::InputError;
use epifield_tables::text::{MAX_BYTES, check_size, decode_or_windows_1252, unix_lines};

/// A Gmsh file, as ASCII.
pub fn to_gmsh(bytes: &[u8]) -> Result<String, InputError> {
    check_size(bytes, MAX_BYTES)?;
    Ok(gmsh_binary::to_ascii(bytes)?.unwrap_or_else(|| unix_lines(&decode_or_windows_1252(bytes))))
}
