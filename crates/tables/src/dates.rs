//! Dates in a table, as numbers of days.

use crate::messages::TableProblem;
use crate::table::Table;
use epifield_message::InputError;

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// Days since 30 December 1899, as spreadsheets count them, if there is such a date.
fn serial(year: u32, month: u32, day: u32) -> Option<f64> {
    let year = match year {
        0..70 => year + 2000,
        70..100 => year + 1900,
        _ => year,
    };
    let first = |month: u32| {
        // Counting from March puts the leap day last.
        let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
        365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5
    };
    let exists = year < 10_000 && (1..=12).contains(&month) && {
        let length = if month == 2 { first(3) - first(2) } else { first(month + 1) - first(month) };
        (1..=length).contains(&day)
    };
    exists.then(|| f64::from(first(month) + day) - 693_900.0)
}

/// What a cell means if the day comes before the month, and if it comes after. A time of day is ignored.
pub fn date_readings(cell: &str) -> [Option<f64>; 2] {
    let numbers: Vec<&str> =
        cell.split(|c: char| !c.is_ascii_digit()).filter(|part| !part.is_empty()).collect();
    let number = |k: usize| numbers.get(k)?.parse::<u32>().ok();
    let lower = cell.to_lowercase();
    let named = (1..).zip(MONTHS).find(|(_, name)| lower.contains(name)).map(|(month, _)| month);
    let read = |day_first: bool| match (named, numbers.first()?.len()) {
        (Some(month), 4) => serial(number(0)?, month, number(1)?),
        (Some(month), _) => serial(number(1)?, month, number(0)?),
        (None, 8) => number(0).and_then(|digits| serial(digits / 10_000, digits / 100 % 100, digits % 100)),
        (None, 4) => serial(number(0)?, number(1)?, number(2)?),
        // Nobody who writes dots puts the month first.
        (None, _) if day_first || cell.contains('.') => serial(number(2)?, number(1)?, number(0)?),
        (None, _) => serial(number(2)?, number(0)?, number(1)?),
    };
    [read(true), read(false)]
}

impl Table {
    /// A column of dates, as days. The first cell that can be read in only one way settles the order of all.
    pub fn dates(&self, column: usize) -> Result<Vec<Option<f64>>, InputError> {
        let all: Vec<[Option<f64>; 2]> = self.cells(column).map(date_readings).collect();
        let order =
            all.iter().find(|[a, b]| a.is_some() != b.is_some()).map(|[a, _]| usize::from(a.is_none()));
        let date = |(row, (cell, both)): (usize, (&str, &[Option<f64>; 2]))| {
            let cause = match both[order.unwrap_or(0)] {
                _ if cell.is_empty() => return Ok(None),
                None => TableProblem::NotADate { cell: cell.into() },
                Some(_) if order.is_none() && both[0] != both[1] => {
                    TableProblem::AmbiguousDate { cell: cell.into() }
                }
                date => return Ok(date),
            };
            Err(self.error(row, column, cause))
        };
        self.cells(column).zip(&all).enumerate().map(date).collect()
    }
}
