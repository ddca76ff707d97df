//! Finds where a table keeps its times: in one column, in several, or across its headers.

use crate::dates::{DateOrder, Weeks, is_date, is_date_or_week, month, read_dates, serial, week_start};
use crate::messages::{TableNote, TableProblem};
use crate::names::{among, folded, has_word, plain, words};
use crate::numbers::{is_blank, is_number};
use crate::rows::repeats;
use crate::table::Table;
use epifield_message::{InputError, Message};

const DATE: &str = "date datum fecha dates meldedatum";
const YEAR: &str = "year years yr yrs ano anio annee anno jahr";
const MONTH: &str = "month months mes mois mese monat";
const WEEK: &str =
    "week weeks wk epiweek isoweek yearweek semana semaine settimana woche kalenderwoche meldewoche kw";
const DAY: &str = "day days dia jour giorno tag";
const HOUR: &str = "hour hours hr hrs hora heure stunde";
const TIME: &str = "t time timestamp datetime period tiempo temps zeit";

/// What a table's times are counted in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimeAxis {
    /// Days since 30 December 1899.
    Dates,
    /// The same, from a column of years.
    Years,
    /// Plain numbers, with the days in one if the header gives their unit.
    Numbers(Option<f64>),
}

/// A time for each row, or for each of `across`.
pub(crate) struct Times {
    pub values: Vec<Option<f64>>,
    pub axis: TimeAxis,
    /// The columns that hold the times.
    pub columns: Vec<usize>,
    /// Whether they are in those columns' headers.
    pub across: bool,
}

/// The days in a unit of time, from its name or from a header such as `time (weeks)`.
pub fn days_in(unit: &str) -> Option<f64> {
    let units = [
        (HOUR, "h", 1.0 / 24.0),
        (DAY, "d date", 1.0),
        (WEEK, "w", 7.0),
        (MONTH, "mo", 30.4375),
        (YEAR, "y a", 365.25),
    ];
    let units = units.into_iter().chain([("minute minutes", "min", 1.0 / 1440.0)]);
    let find =
        |word: &String| units.clone().find(|(names, short, _)| among(word, names) || among(word, short));
    words(unit).iter().rev().find_map(find).map(|(.., days)| days)
}

/// Whether a header is wholly about time, as `week`, `MMWR Year` and `report_date` are, and `7-day mean` is not.
pub(crate) fn is_time(header: &str) -> bool {
    const QUALIFIERS: &str =
        "of the iso mmwr epi epidemiological calendar census report reporting number no num in";
    let is_unit =
        |word: &str| [DATE, YEAR, MONTH, WEEK, DAY, HOUR, TIME].iter().any(|names| among(word, names));
    let words = words(header.split(['(', '[']).next().unwrap_or_default());
    words.iter().any(|word| is_unit(word))
        && words.iter().all(|word| is_unit(word) || among(word, QUALIFIERS))
        || has_word(header, "date datum fecha") && !has_word(header, "to by")
}

pub(crate) fn is_header(cells: &[&str]) -> bool {
    cells.iter().any(|cell| is_time(cell) && words(cell).len() <= 4)
}

fn weeks(header: &str) -> Option<Weeks> {
    has_word(header, WEEK).then(|| if has_word(header, "mmwr") { Weeks::Mmwr } else { Weeks::Iso })
}

/// A year that a header such as `1960` or `1960 [YR1960]` names.
fn year_in(header: &str) -> Option<u32> {
    plain(header)
        .parse::<u32>()
        .ok()
        .filter(|year| (1000..3000).contains(year) && header.starts_with(&year.to_string()))
}

impl Table {
    /// Whether most of a column's first cells are dates.
    fn has_dates(&self, column: usize) -> bool {
        let header = &self.headers[column];
        let filled = || self.cells(column).filter(|cell| !is_blank(cell)).take(20);
        // Eight digits are a date only under a header that says so.
        let is_date = |cell: &&str| {
            is_date_or_week(cell, weeks(header).is_some()) && (is_time(header) || !is_number(cell))
        };
        2 * filled().filter(is_date).count() > filled().count()
    }

    /// The column that counts one unit of time, and no other.
    fn part(&self, names: &str) -> Option<usize> {
        let counts = |header: &str| {
            let units = [YEAR, MONTH, WEEK, DAY].into_iter().filter(|unit| has_word(header, unit));
            is_time(header) && !has_word(header, DATE) && units.eq([names])
        };
        self.columns().find(|&k| counts(&self.headers[k]) && !self.has_dates(k))
    }

    /// Dates from a year with a month and perhaps a day, with a week, or with a day of the year.
    /// There are none if `last` counts on from one year into the next.
    fn dates_in_parts(&self, last: usize, notes: &mut Vec<Message>) -> Result<Option<Times>, InputError> {
        let [year, month_, week, day] = [YEAR, MONTH, WEEK, DAY].map(|names| self.part(names));
        let Some(year) = year.filter(|_| [month_, week, day].contains(&Some(last))) else { return Ok(None) };
        if Some(last) == day && month_.is_none() && week.is_some() {
            return Ok(None);
        }
        let columns: Vec<usize> =
            [Some(year), month_.filter(|_| Some(last) == day), Some(last)].into_iter().flatten().collect();
        let number = |row: usize, column: usize| {
            let cell = self.cell(row, column);
            let digits = cell.trim_end_matches(".0").trim_start_matches(|c: char| !c.is_ascii_digit());
            digits.parse().ok().or_else(|| month(folded(cell).trim_end_matches('.')))
        };
        let pairs: std::collections::BTreeSet<(u32, u32)> =
            (0..self.len()).filter_map(|row| number(row, year).zip(number(row, last))).collect();
        let most = if Some(last) == month_ {
            12
        } else if Some(last) == week {
            53
        } else {
            366
        };
        let turns = || pairs.iter().zip(pairs.iter().skip(1)).filter(|(a, b)| a.0 != b.0);
        let counts_on = pairs.iter().any(|&(_, part)| part == 0 || part > most)
            || turns().count() > 0 && turns().all(|(a, b)| b.1 == a.1 + 1);
        if columns.len() == 2 && counts_on && turns().all(|(a, b)| b.1 >= a.1) {
            return Ok(None);
        }
        let read = |weeks: Weeks| -> Result<Vec<Option<f64>>, usize> {
            let date = |row: usize| {
                let (year, part) = (number(row, year).filter(|&year| year > 99)?, number(row, last)?);
                match columns[..] {
                    [_, month, _] => serial(year, number(row, month)?, part),
                    _ if Some(last) == month_ => serial(year, part, 1),
                    _ if Some(last) == week => week_start(year, part, weeks),
                    _ => Some(serial(year, 1, 1)? + f64::from(part.checked_sub(1)?)),
                }
            };
            let is_undated = |row: usize| columns.iter().any(|&k| is_blank(self.cell(row, k)));
            (0..self.len())
                .map(|row| if is_undated(row) { Ok(None) } else { date(row).map(Some).ok_or(row) })
                .collect()
        };
        let named = weeks(&self.headers[last]).unwrap_or(Weeks::Iso);
        let outcome = read(named).map(|values| (values, named));
        let (values, used) = outcome
            .or_else(|row| read(Weeks::Mmwr).map(|v| (v, Weeks::Mmwr)).map_err(|_| row))
            .map_err(|row| {
                let cell = columns.iter().map(|&k| self.cell(row, k)).collect::<Vec<_>>().join(" ");
                self.error(row, last, TableProblem::NotADate { cell })
            })?;
        if Some(last) == week {
            notes.push(if used == Weeks::Iso { TableNote::IsoWeeks } else { TableNote::MmwrWeeks }.into());
        }
        Ok(Some(Times { values, axis: TimeAxis::Dates, columns, across: false }))
    }

    /// The times in `column`, with the year and the month from other columns if it needs them.
    fn times_in(
        &self,
        column: usize,
        order: Option<DateOrder>,
        notes: &mut Vec<Message>,
    ) -> Result<Times, InputError> {
        let header = &self.headers[column];
        let times = |values, axis| Ok(Times { values, axis, columns: vec![column], across: false });
        if self.cells(column).take(1000).any(|cell| is_date_or_week(cell, weeks(header).is_some())) {
            let dates = read_dates(self.cells(column), order, weeks(header));
            return times(dates.map_err(|(row, cause)| self.error(row, column, cause))?, TimeAxis::Dates);
        } else if let Some(times) = self.dates_in_parts(column, notes)? {
            return Ok(times);
        } else if !self.is_numeric(column) {
            let row = self.cells(column).position(|cell| !is_blank(cell)).unwrap_or(0);
            return Err(self.error(
                row,
                column,
                TableProblem::NotADate { cell: self.cell(row, column).into() },
            ));
        }
        let numbers = self.numbers(&[(column, true)])?.remove(0);
        let is_dated = has_word(header, DATE);
        if (is_dated || has_word(header, YEAR))
            && numbers.iter().flatten().all(|year| (1000.0..3000.0).contains(year))
        {
            let days = |year: f64| {
                let [start, end] = [serial(year as u32, 1, 1)?, serial(year as u32 + 1, 1, 1)?];
                Some(start + year.fract() * (end - start))
            };
            return times(numbers.into_iter().map(|year| days(year?)).collect(), TimeAxis::Years);
        }
        // Numbers under `date` are a spreadsheet's count of days.
        match numbers.iter().position(|days| is_dated && days.is_some_and(|days| days.abs() > 200_000.0)) {
            Some(row) => {
                Err(self.error(row, column, TableProblem::NotADate { cell: self.cell(row, column).into() }))
            }
            None if is_dated => times(numbers, TimeAxis::Dates),
            None => {
                self.check_counter(column, &numbers, notes)?;
                times(numbers, TimeAxis::Numbers(days_in(header)))
            }
        }
    }

    /// Refuses a count of days or weeks that starts again with each month or year, and notes one that seems to.
    fn check_counter(
        &self,
        column: usize,
        numbers: &[Option<f64>],
        notes: &mut Vec<Message>,
    ) -> Result<(), InputError> {
        let name = self.headers[column].clone();
        let steps =
            || numbers.windows(2).enumerate().filter_map(|(row, pair)| Some((row, pair[0]?, pair[1]?)));
        let mut longer = [WEEK, MONTH, YEAR]
            .into_iter()
            .filter(|unit| days_in(unit.split(' ').next().unwrap_or_default()) > days_in(&name));
        let repeated = repeats(self.cells(column).enumerate());
        let restarts =
            |k: &usize| *k != column && repeated.iter().any(|&[a, b]| self.cell(a, *k) != self.cell(b, *k));
        if let Some(other) = longer.find_map(|unit| self.part(unit).filter(restarts)) {
            return Err(InputError::new(
                "",
                TableProblem::StartsAgain { name, other: self.headers[other].clone() },
            ));
        }
        let last = if has_word(&name, WEEK) {
            52.0..=53.0
        } else if has_word(&name, MONTH) {
            12.0..=12.0
        } else {
            28.0..=31.0
        };
        let wraps =
            |&(_, from, to): &(usize, f64, f64)| last.contains(&from) && to == 1.0 && numbers[0] > Some(1.0);
        notes.extend(
            steps()
                .find(wraps)
                .map(|(row, ..)| TableNote::StartsAgain { name, line: self.line(row + 1) }.into()),
        );
        Ok(())
    }

    /// The times that the headers give, if at least two do.
    fn times_across(&self, order: Option<DateOrder>) -> Result<Option<Times>, InputError> {
        let such =
            |test: fn(&str) -> bool| self.columns().filter(|&k| test(&self.headers[k])).collect::<Vec<_>>();
        let (dates, years) = (such(is_date), such(|header| year_in(header).is_some()));
        let (values, axis, columns) = if dates.len() > 1 {
            let values = read_dates(dates.iter().map(|&k| self.headers[k].as_str()), order, None);
            (values.map_err(|(_, cause)| InputError::new("", cause))?, TimeAxis::Dates, dates)
        } else {
            (
                years.iter().map(|&k| serial(year_in(&self.headers[k])?, 1, 1)).collect(),
                TimeAxis::Years,
                years,
            )
        };
        Ok((columns.len() > 1).then_some(Times { values, axis, columns, across: true }))
    }

    /// The times in the column that is `named`, or else wherever the table has them.
    pub(crate) fn times(
        &self,
        named: Option<&str>,
        order: Option<DateOrder>,
        notes: &mut Vec<Message>,
    ) -> Result<Times, InputError> {
        if let Some(name) = named {
            return self.times_in(self.named(name, "time")?, order, notes);
        }
        let only = |columns: Vec<usize>| match columns[..] {
            [_, _, ..] => {
                Err(InputError::new("", TableProblem::AmbiguousTimes { names: self.names(&columns) }))
            }
            _ => Ok(columns.first().copied()),
        };
        let dated = || self.columns().filter(|&k| self.has_dates(k));
        // `data` is a date in Italian and Portuguese, and anything in English.
        let mut column = self
            .column("date datum fecha")
            .or(self.column(&[DATE, "data"].join(" ")).filter(|&k| self.has_dates(k)));
        column = column
            .or_else(|| self.column(&[DAY, TIME, WEEK, MONTH].join(" ")).filter(|&k| self.has_dates(k)));
        if column.is_none() {
            column = only(dated().filter(|&k| is_time(&self.headers[k])).collect())?;
        }
        let counter = |names: &str| {
            let is_weekday = |header: &str| has_word(header, DAY) && has_word(header, WEEK);
            self.headers
                .iter()
                .position(|header| is_time(header) && has_word(header, names) && !is_weekday(header))
        };
        // A day of the week is a name, and no count of days.
        let is_counter =
            |&k: &usize| self.is_numeric(k) || [self.part(MONTH), self.part(WEEK)].contains(&Some(k));
        column = column.or_else(|| {
            [DAY, TIME, WEEK, MONTH, YEAR, HOUR, DATE].into_iter().filter_map(counter).find(is_counter)
        });
        if column.is_none() {
            if let Some(times) = self.times_across(order)? {
                return Ok(times);
            }
            column = only(dated().collect())?;
        }
        self.times_in(column.ok_or_else(|| InputError::new("", TableProblem::NoTimes))?, order, notes)
    }
}
