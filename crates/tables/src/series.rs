//! A table of counts over time.

use crate::dates::{DateOrder, iso_date};
use crate::messages::{TableNote, TableProblem};
use crate::names::is_code;
use crate::rows::repeats;
use crate::table::{Options, Table, has_cell};
use crate::times::{self, TimeAxis, Times, is_time};
use epifield_message::{InputError, Message, require};
use std::collections::BTreeMap;

/// The most points in all series together.
const MAX_POINTS: usize = 500_000;

/// What a user says about the columns. Whatever is left out is found from the headers.
#[derive(Default)]
pub struct Request<'a> {
    /// The header of the times.
    pub time: Option<&'a str>,
    /// The header of the counts. Without it, each column of amounts is a series.
    pub column: Option<&'a str>,
    /// What each row counts for, in place of a column.
    pub count: Option<f64>,
    /// The header of a column that splits the rows into series.
    pub by: Option<&'a str>,
    /// How the dates are written.
    pub order: Option<DateOrder>,
    /// Whether the counts are running totals.
    pub cumulative: bool,
    /// The most series.
    pub limit: usize,
}

/// Counts in order of time.
pub struct Series {
    /// The header of its counts, if they have one.
    pub column: Option<String>,
    /// Its value of `by`.
    pub group: Option<String>,
    /// Time and count.
    pub points: Vec<[f64; 2]>,
}

/// All that a table gives.
pub struct Observations {
    /// By column, and then by group in the file's order.
    pub series: Vec<Series>,
    /// What the times are counted in.
    pub axis: TimeAxis,
    /// The earliest time among the rows kept.
    pub first: f64,
    /// The header of the times, or of their last part. There is none if they are across the headers.
    pub time: Option<String>,
}

/// The counts at one time.
#[derive(Default)]
struct Sum {
    total: f64,
    largest: f64,
    /// How many are not 0.
    parts: usize,
}

/// Sums the counts that share a time. It also tells whether one always equals the sum of the others.
fn summed(mut points: Vec<[f64; 2]>) -> (Vec<[f64; 2]>, bool) {
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let add = |sum: Sum, &[_, count]: &[f64; 2]| Sum {
        total: sum.total + count,
        largest: sum.largest.max(count),
        parts: sum.parts + usize::from(count != 0.0),
    };
    let sums: Vec<(f64, Sum)> = points
        .chunk_by(|a, b| a[0] == b[0])
        .map(|same| (same[0][0], same.iter().fold(Sum::default(), add)))
        .collect();
    let telling = || sums.iter().map(|(_, sum)| sum).filter(|sum| sum.parts > 2);
    let has_total =
        telling().count() > 1 && telling().all(|sum| (2.0 * sum.largest / sum.total - 1.0).abs() < 0.01);
    (sums.iter().map(|(time, sum)| [*time, sum.total]).collect(), has_total)
}

/// In a list of cases, every day or week from the first to the last, since those without a case count 0.
fn every_period(times: &[Option<f64>]) -> Vec<f64> {
    let all = || times.iter().flatten().copied();
    let (first, last) = (all().fold(f64::INFINITY, f64::min), all().fold(f64::NEG_INFINITY, f64::max));
    if !(last - first < 40_000.0 && all().all(|time| time.fract() == 0.0)) {
        return vec![];
    }
    let mut distinct: Vec<f64> = all().collect();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    let gaps = || distinct.windows(2).map(|pair| pair[1] - pair[0]);
    let step = match gaps().all(|gap| gap % 7.0 == 0.0) {
        true => 7,
        // Months and years have no one length.
        false if gaps().all(|gap| gap >= 28.0) => return vec![],
        false => 1,
    };
    (0..=(last - first) as u32).step_by(step).map(|day| first + f64::from(day)).collect()
}

/// The columns of counts.
fn count_columns(
    table: &Table,
    times: &Times,
    by: Option<usize>,
    request: &Request,
) -> Result<Vec<usize>, InputError> {
    let is_series = |&k: &usize| {
        let is_taken = times.columns.contains(&k) || by == Some(k) || table.filtered.contains(&k);
        !is_taken && !is_time(&table.headers[k]) && !is_code(&table.headers[k]) && table.is_numeric(k)
    };
    let columns = match request.column {
        Some(_) if times.across => return Err(InputError::new("column", TableProblem::DatesAcross)),
        _ if times.across => return Ok(times.columns.clone()),
        _ if request.count.is_some() => return Ok(vec![]),
        Some(name) => vec![table.named(name, "column")?],
        None => table.columns().filter(is_series).collect(),
    };
    require(!columns.is_empty(), TableProblem::NoCounts)?;
    Ok(columns)
}

/// By row, the index of its group; and the groups' names in the file's order.
fn groups(table: &Table, by: Option<usize>) -> (Vec<usize>, Vec<Option<String>>) {
    let Some(by) = by else { return (vec![0; table.len()], vec![None]) };
    let (mut indices, mut names) = (BTreeMap::new(), vec![]);
    let index = |cell| {
        *indices.entry(cell).or_insert_with(|| {
            names.push(Some(String::from(cell)));
            names.len() - 1
        })
    };
    (table.cells(by).map(index).collect(), names)
}

/// Notes the rows that are summed because they share a time and a group, and those that have no time.
fn note_rows(table: &Table, times: &Times, group_of: &[usize], counts: &[usize], notes: &mut Vec<Message>) {
    let time = |row: usize| if times.across { Some(0) } else { times.values[row].map(f64::to_bits) };
    if !counts.is_empty() {
        let pairs = repeats((0..table.len()).filter_map(|row| Some((row, (group_of[row], time(row)?)))));
        let mut differing = table.differing(&pairs, counts);
        differing
            .retain(|&k| !table.is_numeric(k) || is_code(&table.headers[k]) || is_time(&table.headers[k]));
        match (pairs.len(), table.names(&differing)) {
            (0, _) => {}
            (count, names) if names.is_empty() => notes.push(TableNote::SharedTimes { count }.into()),
            (count, names) => notes.push(TableNote::SharedTimesDiffer { count, names }.into()),
        }
    }
    let mut undated = (0..table.len()).filter(|&row| time(row).is_none());
    if let Some(row) = undated.next() {
        let (line, column) = (table.line(row), table.headers[times.columns[0]].clone());
        notes.push(TableNote::Incomplete { count: 1 + undated.count(), line, column }.into());
    }
}

fn summary(table: &Table, times: &Times, series: &Series, cumulative: bool) -> Option<TableNote> {
    let (&[first, _], &[last, latest]) = (series.points.first()?, series.points.last()?);
    let [from, to] = [first, last].map(|time| match times.axis {
        TimeAxis::Numbers(_) => time.to_string(),
        _ => iso_date(time),
    });
    let names: Vec<String> = [series.group.clone(), series.column.clone()].into_iter().flatten().collect();
    let name = if names.is_empty() { TableNote::Counts } else { TableNote::Named { names } }.into();
    let time = if times.across {
        TableNote::Headers
    } else {
        TableNote::Named { names: table.names(&times.columns) }
    }
    .into();
    let (count, total) = (series.points.len(), series.points.iter().map(|point| point[1]).sum());
    Some(match cumulative {
        true => TableNote::RunningTotals { name, count, time, from, to, latest },
        false => TableNote::Series { name, count, time, from, to, total },
    })
}

/// Reads the series in the rows that `options` keeps.
pub fn read(
    bytes: &[u8],
    options: &Options,
    request: &Request,
    notes: &mut Vec<Message>,
) -> Result<Observations, InputError> {
    let is_header =
        |cells: &[&str]| request.time.map_or_else(|| times::is_header(cells), |name| has_cell(cells, name));
    let mut table = Table::read(bytes, options, (&is_header, "date,cases"), notes)?;
    let by = request.by.map(|name| table.named(name, "by")).transpose()?;
    table.drop_totals(by, notes);
    let mut times = table.times(request.time, request.order, notes)?;
    let columns = count_columns(&table, &times, by, request)?;
    let (group_of, names) = groups(&table, by);
    let count = names.len() * if times.across { 1 } else { columns.len().max(1) };
    require(count <= request.limit, TableProblem::TooManySeries { count, limit: request.limit })?;
    let numbers = table.numbers(&columns.iter().map(|&k| (k, true)).collect::<Vec<_>>())?;
    table.note_suppressed(&columns, notes);
    if columns.is_empty() && times.axis == TimeAxis::Dates {
        times.values.iter_mut().flatten().for_each(|time| *time = time.floor());
    }
    note_rows(&table, &times, &group_of, &columns, notes);

    let (mut all, mut has_total) = (vec![], false);
    for k in 0..count / names.len() {
        let mut points = vec![vec![]; names.len()];
        for (row, &group) in group_of.iter().enumerate() {
            let point = |time: Option<f64>, count: Option<f64>| Some([time?, count?]);
            match numbers.get(k) {
                _ if times.across => points[group]
                    .extend(times.values.iter().zip(&numbers).filter_map(|(&t, n)| point(t, n[row]))),
                Some(counts) => points[group].extend(point(times.values[row], counts[row])),
                None => points[group].extend(point(times.values[row], request.count)),
            }
        }
        let zeros = if columns.is_empty() { every_period(&times.values) } else { vec![] };
        for (mut points, group) in points.into_iter().zip(names.iter().cloned()) {
            points.extend(zeros.iter().map(|&time| [time, 0.0]));
            let (mut points, is_doubled) = summed(points);
            if columns.is_empty() && request.cumulative {
                (1..points.len()).for_each(|k| points[k][1] += points[k - 1][1]);
            }
            has_total |= is_doubled;
            let column = columns.get(k).filter(|_| !times.across).map(|&k| table.headers[k].clone());
            all.push(Series { column, group, points });
        }
    }
    let points: usize = all.iter().map(|series| series.points.len()).sum();
    require(
        points > 0,
        TableProblem::NoNumbers {
            column: table.headers[*columns.first().unwrap_or(&times.columns[0])].clone(),
        },
    )?;
    require(points <= MAX_POINTS, TableProblem::TooManyPoints { limit: MAX_POINTS })?;
    require(
        all.iter().flat_map(|series| &series.points).all(|point| point[1].is_finite()),
        TableProblem::Overflow,
    )?;
    notes.extend(has_total.then(|| TableNote::HiddenTotal.into()));
    let falls = |series: &Series| series.points.windows(2).filter(|pair| pair[1][1] < pair[0][1]).count();
    let count = all.iter().filter(|_| request.cumulative).map(falls).sum();
    notes.extend((count > 0).then(|| TableNote::Falls { count }.into()));
    notes.extend(
        all.iter()
            .filter_map(|series| summary(&table, &times, series, request.cumulative))
            .map(Message::from),
    );
    let first = times.values.iter().flatten().fold(f64::INFINITY, |a, &b| a.min(b));
    let time = times.columns.last().filter(|_| !times.across).map(|&k| table.headers[k].clone());
    Ok(Observations { series: all, axis: times.axis, first, time })
}
