//! A table of places: longitude, latitude and a count.

use super::table::{Table, plain};
use crate::error::Error;

const EAST: [&str; 5] = ["longitude", "lon", "long", "lng", "x"];
const NORTH: [&str; 3] = ["latitude", "lat", "y"];
const COUNT: [&str; 9] =
    ["count", "population", "pop", "people", "inhabitants", "cases", "total", "value", "n"];

/// The counts are in `column`, or else in the one that is named like a count or is the only other with numbers.
pub(super) fn read(bytes: &[u8], column: Option<&str>) -> Result<Vec<[f64; 3]>, Error> {
    let table = Table::read(bytes, &[&EAST, &NORTH], "longitude,latitude,count")?;
    let [east, north] = [&EAST[..], &NORTH].map(|names| table.column(names).unwrap_or_default());
    let is_candidate =
        |&k: &usize| k != east && k != north && plain(&table.headers[k]) != "id" && table.is_numeric(k);
    let others: Vec<usize> = (0..table.headers.len()).filter(is_candidate).collect();
    let count = match (column, table.column(&COUNT), &others[..]) {
        (Some(name), ..) => table.named(name)?,
        (None, Some(count), _) | (None, None, &[count]) => count,
        (None, None, []) => return Err(Error::input("", "no column has the counts; add one called `count`")),
        (None, None, _) => {
            let names: Vec<&str> = others.iter().take(10).map(|&k| table.headers[k].as_str()).collect();
            let cause = format!(
                "the counts could be in `{}`; call one `count`, or choose it with `column`",
                names.join("` or `")
            );
            return Err(Error::input("", cause));
        }
    };
    // Degrees never reach a thousand.
    let columns = [east, north, count].map(|k| (k, k == count || plain(&table.headers[k]).len() == 1));
    let numbers = table.numbers(&columns)?;
    let place = |row: usize| {
        let cell = |k: usize| {
            numbers[k][row].ok_or_else(|| {
                table.error(row, columns[k].0, "it has no number; fill it in or remove the row")
            })
        };
        match [cell(0)?, cell(1)?, cell(2)?] {
            [.., negative] if negative < 0.0 => Err(table.error(row, count, "a count can't be negative")),
            place => Ok(place),
        }
    };
    (0..table.rows.len()).map(place).collect()
}
