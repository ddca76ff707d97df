//! Reads the formats that publishers ship, and gives what a scenario carries: GeoJSON, a raster, or delimited text.
//!
//! Its libraries are large, so only the command line and the page's importer link it. It knows no scenarios.
//!
//! This crate is a part of Epifield, not an interface for other programs.

mod archive;
mod crs;
pub mod image;
pub mod map;
mod messages;
pub mod raster;
pub mod sheets;

/// A file's bytes, and those of the files that lie beside it under the same name, by their extensions.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    /// Of the file itself.
    pub bytes: &'a [u8],
    /// Each extension has no dot.
    pub companions: &'a [(String, Vec<u8>)],
}

impl<'a> From<&'a [u8]> for Input<'a> {
    fn from(bytes: &'a [u8]) -> Self {
        Self { bytes, companions: &[] }
    }
}

impl<'a> Input<'a> {
    fn companion(&self, extension: &str) -> Option<&'a [u8]> {
        self.companions
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(extension))
            .map(|(_, bytes)| &bytes[..])
    }
}

/// The extensions of the files that may belong with one that has `extension`.
pub fn companions(extension: &str) -> &'static [&'static str] {
    match extension.to_ascii_lowercase().as_str() {
        "shp" => &["dbf", "prj", "cpg"],
        "asc" => &["prj"],
        _ => &[],
    }
}
