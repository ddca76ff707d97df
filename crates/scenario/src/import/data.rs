//! Imports the source of a field. The field keeps the columns that were chosen, to show them.

use super::table_options;
use crate::compile;
use crate::data::join::Districts;
use crate::error::{Error, require};
use crate::format::{Cells, Data, Domain, Either, Image, Shape};
use crate::messages::{ImportNote, Problem};
use base64::prelude::{BASE64_STANDARD, Engine};
use epifield_geo::{Feature, Land, bounds};
use epifield_message::Message;
use epifield_readers::image::MAX_PIXELS;
use epifield_readers::{Input, raster, sheets};
use epifield_tables::{Options, Table, join_key, keyed, places};
use std::collections::BTreeSet;
use std::sync::Arc;

/// A raster is kept this far round the domain, as a share of its size, since a mesh reaches a little past its coast.
const MARGIN: f64 = 0.05;

/// A table's headers and its first rows.
#[derive(serde::Serialize)]
pub struct Preview {
    headers: Vec<String>,
    rows: Vec<Vec<String>>,
}

/// The start of the table in a file.
pub fn preview(bytes: &[u8], sheet: Option<&str>) -> Result<Preview, Error> {
    let read = |text: &[u8], _: &mut Vec<Message>| {
        Table::start(text, &Options { most_rows: Some(4), ..Options::default() })
    };
    let table = sheets::read(bytes, sheet, &read, &mut vec![])?;
    let row = |row: usize| (0..table.headers.len()).map(|column| table.cell(row, column).into()).collect();
    Ok(Preview { rows: (0..table.len()).map(row).collect(), headers: table.headers.clone() })
}

pub(super) fn places(field: &mut Data, bytes: &[u8], notes: &mut Vec<Message>) -> Result<(), Error> {
    let options = table_options(&field.only_where, field.decimal.as_deref())?;
    let coordinates = [field.lon.as_deref(), field.lat.as_deref()];
    let request = places::Request { coordinates, column: field.column.as_deref(), count: field.count };
    let read = |text: &[u8], notes: &mut Vec<Message>| places::read(text, &options, &request, notes);
    let table = sheets::read(bytes, field.sheet.as_deref(), &read, notes)?;
    [field.lon, field.lat] = table.coordinates.map(Some);
    (field.column, field.places) = (table.column, Some(Either::Full(Arc::new(table.places))));
    Ok(())
}

/// Each property that could be matched, with its values in the form in which they are compared.
fn candidates<'a>(land: &'a Land, given: Option<&'a str>) -> Vec<(&'a str, BTreeSet<String>)> {
    let features = || land.districts.iter().map(|district| &district.feature);
    let keys: Vec<&str> =
        given.map_or_else(|| features().take(1).flat_map(Feature::keys).take(200).collect(), |key| vec![key]);
    let values = |key: &str| {
        features().map(|feature| join_key(&feature.text(key))).filter(|text| !text.is_empty()).collect()
    };
    keys.into_iter().map(|key| (key, values(key))).collect()
}

/// The property that has the most of `cells`, and how many.
fn best_match<'a>(candidates: &[(&'a str, BTreeSet<String>)], cells: &[&str]) -> (usize, &'a str) {
    let cells: BTreeSet<String> = cells.iter().map(|cell| join_key(cell)).collect();
    let scores = candidates.iter().rev().map(|(key, values)| (values.intersection(&cells).count(), *key));
    scores.max_by_key(|&(score, _)| score).unwrap_or((0, "id"))
}

/// Keeps the rows that match a district. Without `key` or `match`, it takes the pair that matches the most.
pub(super) fn table(
    field: &mut Data,
    domain: &Domain,
    bytes: &[u8],
    notes: &mut Vec<Message>,
) -> Result<(), Error> {
    require(matches!(domain.shape, Shape::Region | Shape::Country), "", Problem::NoProperties)?;
    let (land, options) =
        (compile::land(domain, &mut vec![])?, table_options(&field.only_where, field.decimal.as_deref())?);
    let candidates = candidates(&land, field.matching.as_deref());
    let matches = &|cells: &[&str]| best_match(&candidates, cells).0;
    let request = keyed::Request {
        key: field.key.as_deref(),
        matches,
        column: field.column.as_deref(),
        total: field.total,
    };
    let read = |text: &[u8], notes: &mut Vec<Message>| keyed::read(text, &options, &request, notes);
    let keyed::Keyed { rows, key, column } = sheets::read(bytes, field.sheet.as_deref(), &read, notes)?;

    let property = String::from(
        best_match(&candidates, &rows.iter().map(|(key, _)| key.as_str()).collect::<Vec<_>>()).1,
    );
    let districts = Districts::new(&land, Some(&property))?;
    let rows = districts.matched(&rows, notes)?;
    let count = rows.iter().flat_map(|(key, _)| districts.find(key)).collect::<BTreeSet<_>>().len();
    let total = rows.iter().map(|(_, value)| value).sum();
    notes.push(
        ImportNote::Joined { count, all: land.districts.len(), property: property.clone(), total }.into(),
    );
    (field.key, field.column, field.matching) = (Some(key), Some(column), Some(property));
    field.table = Some(Either::Full(Arc::new(rows)));
    Ok(())
}

/// The domain's west, south, east and north edges with a margin, and whether they are in degrees.
fn window(domain: &Domain) -> Result<([f64; 4], bool), Error> {
    let ([low, high], in_degrees) = if matches!(domain.shape, Shape::Region | Shape::Country) {
        let Land { rings, projection, .. } = compile::land(domain, &mut vec![])?;
        let own =
            |&point: &[f64; 2]| projection.map_or(point, |projection| projection.to_unwrapped_degrees(point));
        (bounds(&rings.iter().flatten().map(own).collect::<Vec<_>>()), projection.is_some())
    } else {
        let (grid, _) = compile::grid(domain, None, 1, &mut vec![])?;
        require(grid.dimensions() == 2, "", Problem::DataNeedsPlane)?;
        ([0, 1].map(|end| [0, 1].map(|axis| grid.bounds()[axis][end])), false)
    };
    let margin = MARGIN * (high[0] - low[0]).max(high[1] - low[1]);
    let pole = if in_degrees { 90.0 } else { f64::INFINITY };
    Ok((
        [low[0] - margin, (low[1] - margin).max(-pole), high[0] + margin, (high[1] + margin).min(pole)],
        in_degrees,
    ))
}

pub(super) fn raster(
    field: &mut Data,
    domain: &Domain,
    input: Input,
    notes: &mut Vec<Message>,
) -> Result<(), Error> {
    let (window, in_degrees) = window(domain)?;
    let request =
        raster::Request { window, in_degrees, are_counts: field.total, layer: field.layer.as_deref() };
    let raster = raster::read(input, &request, notes)?;
    let values =
        BASE64_STANDARD.encode(raster.cells.iter().flat_map(|cell| cell.to_le_bytes()).collect::<Vec<_>>());
    let [width, height] = [raster.width, raster.cells.len() / raster.width].map(|size| size as u32);
    notes.push(if field.total { ImportNote::CellsAreCounts } else { ImportNote::CellsAreDensities }.into());
    field.raster = Some(Either::Full(Arc::new(Cells { width, height, bounds: raster.bounds, values })));
    Ok(())
}

pub(super) fn png(field: &mut Data, bytes: &[u8]) -> Result<(), Error> {
    let (width, height, grey) = epifield_readers::image::grey(bytes)?;
    image(field, width, height, &grey)
}

pub(super) fn image(field: &mut Data, width: u32, height: u32, grey: &[u8]) -> Result<(), Error> {
    let pixels = u64::from(width) * u64::from(height);
    let fits = (1..=MAX_PIXELS).contains(&pixels) && [pixels, 2 * pixels].contains(&(grey.len() as u64));
    require(fits, "", Problem::ImageSize { limit: MAX_PIXELS })?;
    field.image = Some(Either::Full(Arc::new(Image { width, height, grey: BASE64_STANDARD.encode(grey) })));
    Ok(())
}
