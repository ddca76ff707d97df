//! A table of places: longitude, latitude and a count.

use crate::messages::{TableNote, TableProblem};
use crate::names::{among, has_word, plain};
use crate::rows::repeats;
use crate::table::{Options, Table, has_cell};
use epifield_message::{InputError, Message};

const DEGREES: [&str; 2] = [
    "longitude lon long lng longitud longitudine langengrad intptlong intptlon",
    "latitude lat latitud latitudine breitengrad intptlat",
];
const PLANE: [&str; 2] = ["x easting", "y northing"];

/// What a user says about the columns. Whatever is left out is found from the headers.
#[derive(Default)]
pub struct Request<'a> {
    /// The headers of the longitude and the latitude, or of x and y.
    pub coordinates: [Option<&'a str>; 2],
    /// The header of the counts.
    pub column: Option<&'a str>,
    /// What each row counts for, in place of a column.
    pub count: Option<f64>,
}

/// The places, and the headers of the columns that were used.
pub struct Places {
    /// East, north and count.
    pub places: Vec<[f64; 3]>,
    /// East and north.
    pub coordinates: [String; 2],
    /// There is none if each row has the same count.
    pub column: Option<String>,
}

/// The columns that may hold one axis: those with such a name, or else those with such a word.
fn candidates(headers: &[&str], names: &str) -> Vec<usize> {
    let such =
        |test: &dyn Fn(&str) -> bool| (0..headers.len()).filter(|&k| test(headers[k])).collect::<Vec<_>>();
    let mut exact = names.split(' ').map(|name| such(&|header| plain(header) == name));
    exact.find(|found| !found.is_empty()).unwrap_or_else(|| such(&|header| has_word(header, names)))
}

pub(crate) fn is_header(cells: &[&str]) -> bool {
    [DEGREES, PLANE].iter().any(|pair| pair.iter().all(|names| !candidates(cells, names).is_empty()))
}

/// The two columns of coordinates. Degrees are never paired with lengths.
fn coordinates(table: &Table, given: [Option<&str>; 2]) -> Result<[usize; 2], InputError> {
    let headers: Vec<&str> = table.headers.iter().map(String::as_str).collect();
    let is_planar = given.iter().flatten().any(|name| PLANE.iter().any(|names| has_word(name, names)))
        || given == [None; 2] && DEGREES.iter().any(|names| candidates(&headers, names).is_empty());
    let axis = |axis: usize, key: &'static str| {
        if let Some(name) = given[axis] {
            return table.named(name, key);
        }
        match candidates(&headers, if is_planar { PLANE[axis] } else { DEGREES[axis] })[..] {
            [column] => Ok(column),
            [] => Err(InputError::new("", TableProblem::NoCoordinates)),
            ref several => {
                Err(InputError::new("", TableProblem::AmbiguousAxis { names: table.names(several), key }))
            }
        }
    };
    Ok([axis(0, "lon")?, axis(1, "lat")?])
}

/// Reads the places that `options` keeps.
pub fn read(
    bytes: &[u8],
    options: &Options,
    request: &Request,
    notes: &mut Vec<Message>,
) -> Result<Places, InputError> {
    let is_header = |cells: &[&str]| match request.coordinates {
        [None, None] => is_header(cells),
        given => given.iter().flatten().all(|name| has_cell(cells, name)),
    };
    let mut table = Table::read(bytes, options, (&is_header, "longitude,latitude,count"), notes)?;
    table.drop_totals(None, notes);
    let [east, north] = coordinates(&table, request.coordinates)?;
    let counts = match (request.count, request.column) {
        (Some(_), _) => None,
        (None, Some(name)) => Some(table.named(name, "column")?),
        (None, None) => Some(table.count_column(&[east, north])?),
    };
    // Degrees never reach a thousand, so they have no thousands separators.
    let is_length = |k: usize| PLANE.iter().any(|names| among(&plain(&table.headers[k]), names));
    let columns: Vec<(usize, bool)> = [(east, is_length(east)), (north, is_length(north))]
        .into_iter()
        .chain(counts.map(|k| (k, true)))
        .collect();
    let numbers = table.numbers(&columns)?;

    let (mut places, mut rows, mut gaps) = (vec![], vec![], vec![]);
    for row in 0..table.len() {
        let cell = |k: usize| numbers.get(k).map_or(request.count, |column| column[row]);
        match [0, 1, 2].map(cell) {
            [.., Some(count)] if count < 0.0 => {
                return Err(table.error(row, counts.unwrap_or(east), TableProblem::NegativeCount));
            }
            [Some(x), Some(y), Some(count)] => {
                places.push([x, y, count]);
                rows.push(row);
            }
            cells => gaps.push((row, columns[cells.iter().position(Option::is_none).unwrap_or(0)].0)),
        }
    }
    if let Some(&(row, column)) = gaps.first() {
        if places.is_empty() {
            return Err(table.error(row, column, TableProblem::EmptyCell));
        }
        let (line, column) = (table.line(row), table.headers[column].clone());
        notes.push(TableNote::Incomplete { count: gaps.len(), line, column }.into());
    }
    let pairs = repeats(places.iter().map(|&[x, y, _]| [x.to_bits(), y.to_bits()]).enumerate());
    if let Some(counts) = counts {
        let pairs: Vec<_> = pairs.iter().map(|pair| pair.map(|k| rows[k])).collect();
        table.check_repeats(&pairs, counts, notes)?;
    }
    let mut is_repeat = vec![false; places.len()];
    for [first, repeat] in pairs {
        places[first][2] += places[repeat][2];
        is_repeat[repeat] = true;
    }
    let places: Vec<_> =
        places.into_iter().zip(is_repeat).filter(|(_, repeat)| !repeat).map(|(place, _)| place).collect();

    let ([lon, lat], column) =
        ([east, north].map(|k| table.headers[k].clone()), counts.map(|k| table.headers[k].clone()));
    let (count, total, coordinates) =
        (places.len(), places.iter().map(|place| place[2]).sum(), [lon.clone(), lat.clone()]);
    let summary = match column.clone() {
        Some(column) => TableNote::Places { count, lon, lat, column, total },
        None => TableNote::Rows { count, lon, lat, total },
    };
    notes.push(summary.into());
    Ok(Places { places, coordinates, column })
}
