//! Dates, as days since 30 December 1899, which is how spreadsheets count them.

use crate::messages::TableProblem;
use crate::names::{among, folded};
use crate::numbers::is_blank;
use chrono::{Datelike, NaiveDate};

/// The days from the start of the common era to day 0.
const EPOCH: i32 = 693_594;

/// In English, Spanish, French, German, Italian, Portuguese and Dutch. Any three first letters or more will do.
const MONTHS: [&str; 12] = [
    "january enero janvier januar janner gennaio janeiro januari",
    "february febrero fevrier februar febbraio fevereiro februari",
    "march marzo mars marz marco maart mrz mrt",
    "april abril avril aprile",
    "may mayo mai maggio maio mei",
    "june junio juin juni giugno junho",
    "july julio juillet juli luglio julho",
    "august agosto aout augustus",
    "september septiembre setiembre septembre settembre setembro",
    "october octubre octobre oktober ottobre outubro",
    "november noviembre novembre novembro",
    "december diciembre decembre dezember dicembre dezembro",
];

/// Which number of a date comes first.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum DateOrder {
    Day,
    Month,
    Year,
}

/// How the weeks of a year are numbered. Week 1 has 4 January in both.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Weeks {
    /// From Monday.
    Iso,
    /// From Sunday, as the US reports diseases.
    Mmwr,
}

pub(crate) fn serial(year: u32, month: u32, day: u32) -> Option<f64> {
    let date =
        NaiveDate::from_ymd_opt(year.try_into().ok().filter(|year| (1..10_000).contains(year))?, month, day)?;
    Some((date.num_days_from_ce() - EPOCH).into())
}

/// The first day of a week, if the year has it.
pub(crate) fn week_start(year: u32, week: u32, weeks: Weeks) -> Option<f64> {
    // Day 1 was a Sunday.
    let first_weekday = if weeks == Weeks::Iso { 2.0 } else { 1.0 };
    let first = |year: u32| serial(year, 1, 4).map(|day| day - (day - first_weekday).rem_euclid(7.0));
    let start = first(year)? + 7.0 * f64::from(week.checked_sub(1)?);
    (start < first(year + 1)?).then_some(start)
}

/// A number of days as `2020-03-31`, with the time if it is not midnight.
pub fn iso_date(days: f64) -> String {
    let seconds = (days * 86_400.0).round();
    let (day, second) = ((seconds / 86_400.0).floor() as i32, seconds.rem_euclid(86_400.0) as u32);
    let date = NaiveDate::from_num_days_from_ce_opt(day.saturating_add(EPOCH)).unwrap_or_default();
    let date = format!("{:04}-{:02}-{:02}", date.year(), date.month(), date.day());
    match (second / 3600, second / 60 % 60, second % 60) {
        (0, 0, 0) => date,
        (hour, minute, 0) => format!("{date} {hour:02}:{minute:02}"),
        (hour, minute, second) => format!("{date} {hour:02}:{minute:02}:{second:02}"),
    }
}

/// The month that a word names.
pub(crate) fn month(word: &str) -> Option<u32> {
    let names = |names: &&str| word.len() >= 3 && names.split(' ').any(|name| name.starts_with(word));
    MONTHS.iter().position(names).map(|index| index as u32 + 1)
}

/// A run of digits.
#[derive(Clone, Copy, Default)]
struct Number {
    value: u32,
    digits: u8,
}

/// What the numbers after the year count.
#[derive(Clone, Copy, PartialEq)]
enum Period {
    Month,
    Week,
    Quarter,
}

/// A date as written, before it is known what its numbers mean.
#[derive(Clone, Copy)]
struct Written {
    numbers: [Number; 3],
    count: u8,
    month: Option<u32>,
    period: Period,
    dotted: bool,
    /// As a share of the day.
    time: f64,
}

/// What settles the meaning of a date's numbers.
#[derive(Clone, Copy)]
struct Convention {
    order: DateOrder,
    weeks: Weeks,
    /// The first of the hundred years that two digits can mean.
    century: u32,
}

const USUAL: Convention = Convention { order: DateOrder::Day, weeks: Weeks::Iso, century: 1970 };

/// Takes the time of day out of a date. A time zone is ignored, so that each day of a series is a day long.
fn without_time(text: &str) -> Option<(String, f64)> {
    let Some((before, after)) = text.split_once(':') else { return Some((text.into(), 0.0)) };
    let date = before.trim_end_matches(|c: char| c.is_ascii_digit());
    let (date, clock) =
        if before.len() - date.len() > 2 { (before, after) } else { (date, &text[date.len()..]) };
    let (clock, rest) =
        clock.split_at(clock.find(|c: char| !c.is_ascii_digit() && !":.".contains(c)).unwrap_or(clock.len()));
    let mut parts = clock.split(':').map(|part| part.parse::<f64>().ok());
    let (hour, minute, second) = (parts.next()??, parts.next()??, parts.next().unwrap_or(Some(0.0))?);
    let hour = match rest.replace(['.', ' '], "").get(..2) {
        Some("am") => hour % 12.0,
        Some("pm") => hour % 12.0 + 12.0,
        _ => hour,
    };
    // Unix writes the year last.
    let year =
        rest.rsplit_once(' ').map_or("", |(_, last)| if last.starts_with(['+', '-']) { "" } else { last });
    let time = (3600.0 * hour + 60.0 * minute + second) / 86_400.0;
    (time <= 1.0).then(|| (format!("{date} {year}"), time))
}

impl Written {
    /// In a column of weeks, `2020-09` and `202009` are weeks.
    fn new(cell: &str, of_weeks: bool) -> Option<Self> {
        let is_compact = cell.len() == 8 && !cell.contains('.') || of_weeks && cell.len() == 6;
        if cell.len() > 80 || cell.parse::<f64>().is_ok() && !is_compact {
            return None;
        }
        let (text, time) = without_time(&folded(cell))?;
        let (mut numbers, words) = (vec![], || text.split(|c: char| !c.is_alphabetic()));
        for run in text.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty()) {
            let parts = match run.len() {
                8 => vec![&run[..4], &run[4..6], &run[6..]],
                6 if of_weeks => vec![&run[..4], &run[4..]],
                _ => vec![run],
            };
            for part in parts {
                numbers.push(Number { value: part.parse().ok()?, digits: part.len().min(9) as u8 });
            }
        }
        // A weekday comes first, and may look like a month: `mar` is Tuesday in Spanish and French.
        let is_numeric = numbers.len() >= 3 && text.matches(['/', '-', '.']).count() >= 2 && {
            let after_digits = text.trim_start_matches(|c: char| !c.is_ascii_digit());
            after_digits.split(|c: char| !c.is_alphabetic()).all(|word| month(word).is_none())
        };
        let month = words().rev().find_map(month).filter(|_| !is_numeric);
        let period = match () {
            () if month.is_some() => Period::Month,
            () if words().any(|word| among(word, "w wk week kw s se sem semana semaine ew")) => Period::Week,
            () if numbers.len() == 2 && words().any(|word| among(word, "q t")) => Period::Quarter,
            () if of_weeks && numbers.len() == 2 => Period::Week,
            () => Period::Month,
        };
        let count = numbers.len().min(if month.is_some() { 2 } else { 3 }) as u8;
        let dotted = text.trim_start_matches(|c: char| !c.is_ascii_digit()).contains('.');
        let numbers = [0, 1, 2].map(|k| numbers.get(k).copied().unwrap_or_default());
        Some(Self { numbers, count, month, period, dotted, time })
    }

    /// The year, and the two numbers that place the date in it.
    fn parts(&self, order: DateOrder) -> Option<(Number, u32, u32)> {
        let is_year = |number: Number| number.digits == 4;
        Some(match (self.month, &self.numbers[..self.count.into()], order) {
            (Some(month), &[year], _) if is_year(year) => (year, month, 1),
            (Some(month), &[year, day], _) if is_year(year) => (year, month, day.value),
            (Some(month), &[day, year], _) => (year, month, day.value),
            (None, &[year, part] | &[part, year], _) if is_year(year) && part.digits <= 2 => {
                (year, part.value, 1)
            }
            (None, &[year, a, b], _) if is_year(year) => (year, a.value, b.value),
            (None, &[year, a, b], DateOrder::Year) => (year, a.value, b.value),
            // Nobody who writes dots puts the month first.
            (None, &[month, day, year], DateOrder::Month) if !self.dotted => (year, month.value, day.value),
            (None, &[day, month, year], _) => (year, month.value, day.value),
            _ => return None,
        })
    }

    fn days(&self, Convention { order, weeks, century }: Convention) -> Option<f64> {
        let (year, part, day) = self.parts(order)?;
        let year = match year.digits {
            4 => year.value,
            2 => century + (year.value + 100 - century % 100) % 100,
            _ => return None,
        };
        let start = match self.period {
            Period::Month => serial(year, part, day)?,
            Period::Quarter => serial(year, part.checked_mul(3)?.checked_sub(2)?, 1)?,
            Period::Week if (1..=7).contains(&day) => week_start(year, part, weeks)? + f64::from(day - 1),
            Period::Week => return None,
        };
        Some(start + self.time)
    }
}

/// Whether a cell is a date in some order.
pub(crate) fn is_date(cell: &str) -> bool {
    is_date_or_week(cell, false)
}

pub(crate) fn is_date_or_week(cell: &str, of_weeks: bool) -> bool {
    let orders = [DateOrder::Day, DateOrder::Month, DateOrder::Year];
    Written::new(cell, of_weeks)
        .is_some_and(|date| orders.iter().any(|&order| date.days(Convention { order, ..USUAL }).is_some()))
}

/// A date that can be read in only one way.
pub fn plain_date(text: &str) -> Option<f64> {
    read_dates([text.trim()].into_iter(), None, None).ok()?[0]
}

/// Years of two digits are taken to be as near each other as they can be, and to end before 2040.
fn century(dates: &[Option<Written>], order: DateOrder) -> u32 {
    let mut present = [false; 100];
    for (year, ..) in
        dates.iter().flatten().filter_map(|date| date.parts(order)).filter(|(year, ..)| year.digits == 2)
    {
        present[year.value as usize] = true;
    }
    let gap_before = |year: usize| (1..=100).find(|back| present[(year + 100 - back) % 100]).unwrap_or(100);
    let Some(first) = (0..100).filter(|&year| present[year]).max_by_key(|&year| gap_before(year)) else {
        return 1970;
    };
    (if first + 100 - gap_before(first) < 40 { 2000 } else { 1900 }) + first as u32
}

/// Reads dates that are all written in one way, or gives the index of one that can't be read. `weeks` is given
/// for a column that is named as weeks.
pub(crate) fn read_dates<'a>(
    cells: impl Iterator<Item = &'a str> + Clone,
    order: Option<DateOrder>,
    weeks: Option<Weeks>,
) -> Result<Vec<Option<f64>>, (usize, TableProblem)> {
    // A long table repeats each date many times, so each is read once.
    let (mut indices, mut distinct) = (std::collections::BTreeMap::new(), vec![]);
    let index = |(row, cell): (usize, &'a str)| {
        *indices.entry(cell).or_insert_with(|| {
            distinct.push((row, cell));
            distinct.len() - 1
        })
    };
    let rows: Vec<usize> = cells.enumerate().map(index).collect();
    let written: Vec<_> = distinct.iter().map(|(_, cell)| Written::new(cell, weeks.is_some())).collect();
    let read = |order: DateOrder, weeks: Weeks| -> Result<Vec<Option<f64>>, usize> {
        let convention = Convention { order, weeks, century: century(&written, order) };
        let one = |(k, date): (usize, &Option<Written>)| match date.and_then(|date| date.days(convention)) {
            None if !is_blank(distinct[k].1) => Err(k),
            days => Ok(days),
        };
        written.iter().enumerate().map(one).collect()
    };
    // A week 53 that ISO's year lacks shows that the weeks are MMWR's.
    let read =
        |order| read(order, weeks.unwrap_or(Weeks::Iso)).or_else(|k| read(order, Weeks::Mmwr).map_err(|_| k));
    let orders = order.map_or(vec![DateOrder::Day, DateOrder::Month, DateOrder::Year], |order| vec![order]);
    let readings: Vec<_> = orders.iter().map(|&order| (order, read(order))).collect();
    let span = |days: &[Option<f64>]| {
        let all = || days.iter().flatten().copied();
        all().fold(f64::NEG_INFINITY, f64::max) - all().fold(f64::INFINITY, f64::min)
    };
    let mut valid = readings.iter().filter_map(|(order, days)| Some((*order, days.as_ref().ok()?)));
    let Some((_, days)) = valid.next() else {
        let (row, cell) =
            distinct[readings.iter().filter_map(|(_, days)| days.clone().err()).max().unwrap_or(0)];
        return Err((row, TableProblem::NotADate { cell: cell.into() }));
    };
    // Few put a short year first, so that reading is a rival only if it brings the dates closer together.
    for (_, rival) in valid.filter(|&(order, rival)| order != DateOrder::Year || span(rival) < span(days)) {
        if let Some(k) = (0..days.len()).find(|&k| days[k] != rival[k]) {
            let [a, b] = [days[k], rival[k]].map(|days| iso_date(days.unwrap_or_default()));
            return Err((distinct[k].0, TableProblem::AmbiguousDate { cell: distinct[k].1.into(), a, b }));
        }
    }
    Ok(rows.into_iter().map(|k| days[k]).collect())
}
