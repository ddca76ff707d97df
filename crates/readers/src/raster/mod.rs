//! Rasters in any format, cut down to a domain. Each format is a file here, and is told by its first bytes.

mod ascii;
mod crop;
mod geotiff;

use crate::Input;
use crate::archive::{Archive, choose, is_zip};
use crate::crs::Crs;
use crate::messages::{ReadNote, ReadProblem};
use crop::Crop;
use epifield_geo::{Point, Raster, RowSums, area, bounds};
use epifield_message::{InputError, Message, require};
use epifield_tables::text::{MAX_DATA_BYTES, check_size};

/// The most cells that a scenario carries. A finer raster has its cells merged.
pub const MAX_CELLS: usize = 2_000_000;

/// What is wanted of a raster.
pub struct Request<'a> {
    /// The west, south, east and north edges of the part to keep.
    pub window: [f64; 4],
    /// Whether those are degrees. Otherwise they are in the file's own coordinates.
    pub in_degrees: bool,
    /// Whether a cell is a count, which merging adds, and not a density, which it averages.
    pub are_counts: bool,
    /// Which of a zip's several rasters to read.
    pub layer: Option<&'a str>,
}

/// What a file says before its cells.
struct Header {
    width: usize,
    height: usize,
    /// The west, south, east and north edges.
    bounds: [f64; 4],
    /// There is none for degrees, or if the file doesn't say.
    crs: Result<Option<Crs>, InputError>,
}

/// A format: it hands its header to [`Crop::new`], and its cells to the result.
type Format = fn(Input, &Request) -> Result<Crop, InputError>;

/// Points in rows from the north, at the corners of `counts` cells that fill `window`.
fn corners([west, south, east, north]: [f64; 4], [columns, rows]: [usize; 2]) -> impl Iterator<Item = Point> {
    let at = |from: f64, to: f64, k: usize, count: usize| from + (to - from) * k as f64 / count as f64;
    (0..=rows).flat_map(move |row| {
        (0..=columns).map(move |column| [at(west, east, column, columns), at(north, south, row, rows)])
    })
}

/// The rectangle of a projection that holds a window of degrees.
fn projected_window(crs: &Crs, window: [f64; 4]) -> [f64; 4] {
    let [low, high] =
        bounds(&corners(window, [64, 64]).filter_map(|point| crs.project(point)).collect::<Vec<_>>());
    [low[0], low[1], high[0], high[1]]
}

/// A projected raster on cells of longitude and latitude. Each takes its share of the cells that it covers.
fn to_degrees(source: &Raster<f32>, crs: &Crs, request: &Request) -> Raster<f32> {
    let (sums, [west, south, east, north]) = (RowSums::new(source), projected_window(crs, request.window));
    let ([left, bottom], [right, top]) = (sums.locate([west, south]), sums.locate([east, north]));
    // Cells a quarter as wide as the source's blur it little.
    let wanted = [right - left, top - bottom].map(|cells| (4.0 * cells).clamp(200.0, 10_000.0));
    let shrink = (MAX_CELLS as f64 / (wanted[0] * wanted[1])).sqrt().min(1.0);
    let [width, height] = wanted.map(|cells| (cells * shrink) as usize);
    let points: Vec<Option<Point>> = corners(request.window, [width, height])
        .map(|point| Some(sums.locate(crs.project(point)?)))
        .collect();
    let cell = |index: usize| {
        let first = index / width * (width + 1) + index % width;
        let ring =
            [points[first]?, points[first + width + 1]?, points[first + width + 2]?, points[first + 1]?];
        let [low, high] = bounds(&ring);
        // A cell across the projection's seam seems to reach right round the map.
        (high[0] - low[0] < 0.5 * (right - left) && area(&ring) > 0.0).then_some(())?;
        Some(sums.integral(&ring) / if request.are_counts { 1.0 } else { area(&ring) })
    };
    let least = if source.cells.iter().all(|&cell| cell >= 0.0) { 0.0 } else { f32::MIN };
    let cells = (0..width * height).map(|index| (cell(index).unwrap_or(0.0) as f32).max(least)).collect();
    Raster { cells, width, bounds: request.window, projection: None }
}

fn read_unzipped(
    input: Input,
    request: &Request,
    notes: &mut Vec<Message>,
) -> Result<Raster<f32>, InputError> {
    let format: Format = match input.bytes {
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => geotiff::read,
        _ => ascii::read,
    };
    let (raster, crs) = format(input, request)?.finish(request.are_counts, notes)?;
    notes.extend(crs.iter().map(|crs| ReadNote::Projected { name: crs.name.clone() }.into()));
    Ok(crs.map(|crs| to_degrees(&raster, &crs, request)).unwrap_or(raster))
}

/// The part of a raster that `request` wants. A cell with no data is 0.
pub fn read(input: Input, request: &Request, notes: &mut Vec<Message>) -> Result<Raster<f32>, InputError> {
    check_size(input.bytes, MAX_DATA_BYTES)?;
    if !is_zip(input.bytes) {
        return read_unzipped(input, request, notes);
    }
    let mut archive = Archive::open(input.bytes)?;
    let entries = archive.find(&["tif", "tiff", "asc"]);
    require(!entries.is_empty(), ReadProblem::NoRaster)?;
    let entry = entries[choose(&archive.stems(&entries), request.layer, "layer")?];
    let (bytes, companions) = archive.read_with_companions(entry)?;
    read_unzipped(Input { bytes: &bytes, companions: &companions }, request, notes)
}
