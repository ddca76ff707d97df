//! Observed counts, by day or by date. They are drawn beside the results, and change nothing.

use super::carried;
use crate::compile::compartment_index;
use crate::error::{Error, require};
use crate::format::{Document, Either, MAX_SERIES, Observed};
use crate::messages::Problem;
use epifield_geo::order;
use epifield_tables::{Heading, Table, date_readings, plain};
use std::sync::Arc;

const TIME: [&str; 12] =
    ["date", "datum", "fecha", "day", "days", "t", "time", "week", "weeks", "month", "months", "year"];

/// The days in a unit of time.
fn days(unit: &str) -> Option<f64> {
    let units = [
        ("hour", 1.0 / 24.0),
        ("day", 1.0),
        ("date", 1.0),
        ("week", 7.0),
        ("month", 30.4375),
        ("year", 365.25),
    ];
    units.into_iter().find(|(name, _)| plain(unit).trim_end_matches('s') == *name).map(|(_, days)| days)
}

/// A series for the `column` that `wanted` names, or else for each column of numbers, in `document`'s unit of time.
pub(super) fn read(bytes: &[u8], wanted: &Observed, document: &Document) -> Result<Vec<Observed>, Error> {
    let table = Table::read(bytes, &Heading { names: &[&TIME], example: "date,cases" })?;
    let time = table.column(&TIME).unwrap_or_default();
    let is_series =
        |&k: &usize| k != time && !TIME.contains(&plain(&table.headers[k]).as_str()) && table.is_numeric(k);
    let series = match &wanted.column {
        Some(name) => vec![table.named(name)?],
        None => (0..table.headers.len()).filter(is_series).take(MAX_SERIES + 1).collect(),
    };
    require(
        (1..=MAX_SERIES).contains(&series.len()),
        "",
        Problem::SeriesCount { limit: MAX_SERIES, time: table.headers[time].clone() },
    )?;
    let dated = table.cells(time).any(|cell| date_readings(cell) != [None; 2]);
    let columns: Vec<(usize, bool)> =
        series.iter().chain((!dated).then_some(&time)).map(|&k| (k, true)).collect();
    let mut numbers = table.numbers(&columns)?;
    let times = if dated { table.dates(time)? } else { numbers.pop().unwrap_or_default() };

    let unit = document.units.time.as_deref().and_then(days);
    // Numbers under `date` are a spreadsheet's count of days.
    let (origin, scale) = if dated || table.column(&TIME[..3]).is_some() {
        let start = wanted.start.as_deref().map(|start| match date_readings(start) {
            [Some(a), Some(b)] if a == b => Ok(a),
            _ => Err(Error::input("start", Problem::StartDate)),
        });
        (
            start.unwrap_or(Ok(times.iter().flatten().fold(f64::INFINITY, |a, &b| a.min(b))))?,
            unit.unwrap_or(1.0),
        )
    } else {
        (0.0, unit.zip(days(&table.headers[time])).map_or(1.0, |(ours, theirs)| ours / theirs))
    };
    let rows = order(&times.iter().map(|time| time.unwrap_or_default()).collect::<Vec<_>>());
    let one = |(&column, counts): (&usize, Vec<Option<f64>>)| {
        let point = |&row: &usize| {
            let (count, undated) = (counts[row]?, || table.error(row, time, Problem::Undated));
            Some(times[row].map(|time| [(time - origin) / scale, count]).ok_or_else(undated))
        };
        let header = &table.headers[column];
        let namesake =
            document.compartments.iter().find(|c| c.name == *header || plain(c.label()) == plain(header));
        Ok(Observed {
            counts: Either::Full(Arc::new(rows.iter().filter_map(point).collect::<Result<_, _>>()?)),
            label: if wanted.label.is_empty() || series.len() > 1 { header } else { &wanted.label }.clone(),
            of: wanted.of.clone().or(namesake.map(|compartment| compartment.name.clone())),
            ..wanted.clone()
        })
    };
    series.iter().zip(numbers).map(one).collect()
}

pub(crate) fn check(document: &Document) -> Result<(), Error> {
    for (index, series) in document.observed.iter().enumerate() {
        carried(&series.counts, &format!("observed[{index}].counts"))?;
        if let Some(name) = series.of.as_ref().filter(|&name| name != "exited") {
            compartment_index(document, name, &format!("observed[{index}].of"))?;
        }
    }
    Ok(())
}
