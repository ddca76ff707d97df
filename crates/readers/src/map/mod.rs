//! Maps in any format, as GeoJSON in degrees. Each format is a file here, and is told by its first bytes.

mod dbf;
mod kml;
mod shapefile;
mod topojson;

use crate::Input;
use crate::archive::{Archive, choose, is_zip};
use crate::crs::Crs;
use crate::messages::{ReadNote, ReadProblem};
use epifield_geo::formats::geojson;
use epifield_geo::{Feature, MAX_VERTICES, Point, Ring, Selection};
use epifield_message::{InputError, Message, require};
use epifield_tables::Filter;
use epifield_tables::text::{MAX_BYTES, MAX_DATA_BYTES, check_size, decode};
use serde_json::Value;

/// An edge that is straight in a projection is curved in degrees, so it is cut into pieces of this many metres.
const PIECE: f64 = 20_000.0;

/// What a user says about a map.
pub struct Request<'a> {
    /// Which features to keep.
    pub filter: &'a Filter,
    /// Which of a file's several maps to read.
    pub layer: Option<&'a str>,
    /// Whether to keep the file's own coordinates.
    pub planar: bool,
    /// Parses JSON, with the same limits and messages as a scenario has.
    pub parse: &'a dyn Fn(&str) -> Result<Value, InputError>,
}

fn to_degrees(crs: &Crs, ring: &Ring, vertices: &mut usize) -> Result<Ring, InputError> {
    let mut degrees = vec![];
    for (&a, &b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        let pieces = ((a[0] - b[0]).hypot(a[1] - b[1]) * crs.metres() / PIECE).ceil().clamp(1.0, 100.0);
        for k in (0..pieces as u32).map(f64::from) {
            let [x, y]: Point = [0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * k / pieces);
            let outside =
                || InputError::new("", ReadProblem::OutsideProjection { x, y, name: crs.name.clone() });
            degrees.push(crs.to_degrees([x, y]).ok_or_else(outside)?);
        }
        *vertices += pieces as usize;
        require(*vertices <= MAX_VERTICES, ReadProblem::TooManyVertices { limit: MAX_VERTICES })?;
    }
    Ok(degrees)
}

/// `features` as GeoJSON, in degrees unless they are to stay `planar`.
fn write(
    mut features: Vec<Feature>,
    crs: Result<Option<Crs>, InputError>,
    planar: bool,
    notes: &mut Vec<Message>,
) -> Result<Value, InputError> {
    if planar {
        // The simulator warns of Mercator's lengths.
        return Ok(geojson::write(&features, crs.ok().flatten().filter(Crs::is_mercator).map(|_| 3857)));
    }
    match crs? {
        Some(crs) if geojson::are_degrees(&features) => {
            notes.push(ReadNote::HoldsDegrees { name: crs.name }.into())
        }
        Some(crs) => {
            let mut vertices = 0;
            for ring in features.iter_mut().flat_map(|feature| &mut feature.polygons).flatten() {
                *ring = to_degrees(&crs, ring, &mut vertices)?;
            }
            notes.push(ReadNote::Projected { name: crs.name }.into());
        }
        None => {}
    }
    Ok(geojson::write(&features, None))
}

fn read_unzipped(input: Input, request: &Request, notes: &mut Vec<Message>) -> Result<Value, InputError> {
    let (mut selection, layer) = (Selection::new(request.filter)?, request.layer);
    if input.bytes.starts_with(&[0, 0, 0x27, 0x0a]) {
        shapefile::read(input, &mut selection, notes)?;
        let crs = input.companion("prj").map_or(Ok(None), Crs::from_text);
        return write(selection.finish(notes)?, crs, request.planar, notes);
    }
    check_size(input.bytes, MAX_BYTES)?;
    let text = decode(input.bytes).map_err(|_| InputError::new("", ReadProblem::NoMap))?;
    if text.trim_start().starts_with('<') {
        kml::read(&text, layer, &mut selection)?;
        return write(selection.finish(notes)?, Ok(None), request.planar, notes);
    }
    let json = (request.parse)(&text)?;
    let code = geojson::declared_code(&json);
    let crs = code.map_or(Ok(None), Crs::from_code);
    if json["type"] == "Topology" {
        topojson::read(&json, layer, &mut selection)?;
        return write(selection.finish(notes)?, crs, request.planar, notes);
    }
    let mut own = vec![];
    let features = geojson::features(&json, request.filter, &mut own)?;
    if request.filter.is_empty() && (request.planar || matches!(crs, Ok(None))) {
        // It is carried as it is, and the simulator makes the same notes.
        return Ok(json);
    }
    notes.append(&mut own);
    write(features, crs, request.planar, notes)
}

/// The features that `request` keeps, as GeoJSON.
pub fn read(input: Input, request: &Request, notes: &mut Vec<Message>) -> Result<Value, InputError> {
    check_size(input.bytes, MAX_DATA_BYTES)?;
    if !is_zip(input.bytes) {
        return read_unzipped(input, request, notes);
    }
    let mut archive = Archive::open(input.bytes)?;
    let kinds = [&["shp"][..], &["kml", "geojson", "topojson"], &["json"]];
    let entries = kinds.iter().map(|kinds| archive.find(kinds)).find(|entries| !entries.is_empty());
    let entries = entries.ok_or_else(|| InputError::new("", ReadProblem::NoMap))?;
    // With one file in the zip, `layer` may name a part of that file.
    let is_inner = entries.len() == 1 && archive.find(&["shp"]).is_empty();
    let (outer, inner) = if is_inner { (None, request.layer) } else { (request.layer, None) };
    let entry = entries[choose(&archive.stems(&entries), outer, "layer")?];
    let (bytes, companions) = archive.read_with_companions(entry)?;
    read_unzipped(
        Input { bytes: &bytes, companions: &companions },
        &Request { layer: inner, ..*request },
        notes,
    )
}
