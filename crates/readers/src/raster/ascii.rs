//! ESRI's ASCII grid: lines such as `ncols 360`, and then the cells in rows from the north.

use super::{Crop, Header, Request};
use crate::Input;
use crate::crs::Crs;
use crate::messages::ReadProblem;
use epifield_message::{InputError, require};
use epifield_tables::text::decode;
use std::collections::BTreeMap;

const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];

fn number(word: &str) -> Result<f64, InputError> {
    // Some systems write a decimal comma.
    let number = word.parse().or_else(|_| word.replace(',', ".").parse());
    number.map_err(|_| InputError::new("", ReadProblem::NotANumber { word: word.into() }))
}

pub(super) fn read(input: Input, request: &Request) -> Result<Crop, InputError> {
    let text = decode(input.bytes).map_err(|_| InputError::new("", ReadProblem::NoRaster))?;
    let (mut words, mut keys) = (text.split_ascii_whitespace().peekable(), BTreeMap::new());
    while let Some(key) =
        words.peek().and_then(|word| KEYS.into_iter().find(|key| word.eq_ignore_ascii_case(key)))
    {
        keys.insert(key, number(words.nth(1).unwrap_or_default())?);
    }
    require(!keys.is_empty(), ReadProblem::NoRaster)?;
    let get = |key: &'static str| {
        keys.get(key).copied().ok_or_else(|| InputError::new("", ReadProblem::MissingLine { key }))
    };
    let (width, height) = (get("ncols")? as usize, get("nrows")? as usize);
    let (dx, dy) = (get("dx").or(get("cellsize"))?, get("dy").or(get("cellsize"))?);
    let west = get("xllcenter").map(|x| x - 0.5 * dx).or(get("xllcorner"))?;
    let south = get("yllcenter").map(|y| y - 0.5 * dy).or(get("yllcorner"))?;
    let bounds = [west, south, west + dx * width as f64, south + dy * height as f64];
    let crs = input.companion("prj").map_or(Ok(None), Crs::from_text);
    let mut crop = Crop::new(Header { width, height, bounds, crs }, request)?;
    let (no_data, mut found) = (get("nodata_value").unwrap_or(-9999.0), 0);
    for word in words {
        let (column, row) = (found % width, found / width);
        if crop.wants(column..column + 1, row..row + 1) {
            Some(number(word)?)
                .filter(|&value| value != no_data)
                .into_iter()
                .for_each(|value| crop.add(column, row, value));
        }
        found += 1;
    }
    require(Some(found) == width.checked_mul(height), ReadProblem::CellCount { found, width, height })?;
    Ok(crop)
}
