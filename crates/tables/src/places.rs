//! A table of places: longitude, latitude and a count.

use crate::messages::TableProblem;
use crate::table::{Heading, Table, plain};
use epifield_message::InputError;

const EAST: [&str; 5] = ["longitude", "lon", "long", "lng", "x"];
const NORTH: [&str; 3] = ["latitude", "lat", "y"];
const COUNT: [&str; 9] =
    ["count", "population", "pop", "people", "inhabitants", "cases", "total", "value", "n"];

/// The counts are in `column`, or else in the one that is named like a count or is the only other with numbers.
pub fn read_places(bytes: &[u8], column: Option<&str>) -> Result<Vec<[f64; 3]>, InputError> {
    let table =
        Table::read(bytes, &Heading { names: &[&EAST, &NORTH], example: "longitude,latitude,count" })?;
    let [east, north] = [&EAST[..], &NORTH].map(|names| table.column(names).unwrap_or_default());
    let is_candidate =
        |&k: &usize| k != east && k != north && plain(&table.headers[k]) != "id" && table.is_numeric(k);
    let others: Vec<usize> = (0..table.headers.len()).filter(is_candidate).collect();
    let count = match (column, table.column(&COUNT), &others[..]) {
        (Some(name), ..) => table.named(name)?,
        (None, Some(count), _) | (None, None, &[count]) => count,
        (None, None, []) => return Err(InputError::new("", TableProblem::NoCounts)),
        (None, None, _) => {
            let names = others.iter().take(10).map(|&k| table.headers[k].clone()).collect();
            let cause = TableProblem::AmbiguousCounts { names };
            return Err(InputError::new("", cause));
        }
    };
    // Degrees never reach a thousand.
    let columns = [east, north, count].map(|k| (k, k == count || plain(&table.headers[k]).len() == 1));
    let numbers = table.numbers(&columns)?;
    let place = |row: usize| {
        let cell =
            |k: usize| numbers[k][row].ok_or_else(|| table.error(row, columns[k].0, TableProblem::EmptyCell));
        match [cell(0)?, cell(1)?, cell(2)?] {
            [.., negative] if negative < 0.0 => Err(table.error(row, count, TableProblem::NegativeCount)),
            place => Ok(place),
        }
    };
    (0..numbers[0].len()).map(place).collect()
}
