//! Imports observed counts, in the scenario's unit of time.

use super::table_options;
use crate::error::{Error, require};
use crate::format::{DateOrderName, Document, Either, MAX_SERIES, Observed};
use crate::messages::{ImportNote, Problem};
use epifield_message::Message;
use epifield_readers::sheets;
use epifield_tables::series::{self, Observations, Request, Series};
use epifield_tables::{DateOrder, TimeAxis, days_in, iso_date, plain, plain_date};
use std::sync::Arc;

fn label(series: &Series, wanted: &Observed, all: &[Series]) -> String {
    let has_columns = all.iter().any(|other| other.column != series.column);
    match (&series.group, &series.column) {
        _ if all.len() == 1 && !wanted.label.is_empty() => wanted.label.clone(),
        (Some(group), Some(column)) if has_columns => format!("{group}: {column}"),
        (Some(name), _) | (None, Some(name)) => name.clone(),
        (None, None) => wanted
            .only_where
            .0
            .iter()
            .flat_map(|(_, values)| values.as_slice())
            .map(|v| v.text())
            .collect::<Vec<_>>()
            .join(", "),
    }
}

/// The series that `wanted` asks for. If they have dates, each has the date of t = 0 as its `start`.
pub(super) fn read(
    bytes: &[u8],
    wanted: &Observed,
    document: &Document,
    notes: &mut Vec<Message>,
) -> Result<Vec<Observed>, Error> {
    require(wanted.count.is_none() || wanted.column.is_none(), "count", Problem::CountAndColumn)?;
    let options = table_options(&wanted.only_where, wanted.decimal.as_deref())?;
    let request = Request {
        time: wanted.time.as_deref(),
        column: wanted.column.as_deref(),
        count: wanted.count,
        by: wanted.by.as_deref(),
        order: wanted.dates.map(|name| match name {
            DateOrderName::Dmy => DateOrder::Day,
            DateOrderName::Mdy => DateOrder::Month,
            DateOrderName::Ymd => DateOrder::Year,
        }),
        cumulative: wanted.cumulative,
        limit: MAX_SERIES,
    };
    let read = |text: &[u8], notes: &mut Vec<Message>| series::read(text, &options, &request, notes);
    let Observations { series, axis, first, time } =
        sheets::read(bytes, wanted.sheet.as_deref(), &read, notes)?;

    let unit = document.units.time.as_deref().and_then(days_in);
    let (origin, scale) = match axis {
        TimeAxis::Numbers(theirs) => (None, unit.zip(theirs).map_or(1.0, |(ours, theirs)| ours / theirs)),
        TimeAxis::Dates | TimeAxis::Years => {
            let start = wanted.start.as_deref().map_or(Some(first), plain_date);
            let usual = if axis == TimeAxis::Years { "years" } else { "days" };
            let note = if axis == TimeAxis::Years { ImportNote::InYears } else { ImportNote::InDays };
            notes.extend(unit.is_none().then(|| note.into()));
            (
                Some(start.ok_or_else(|| Error::input("start", Problem::StartDate))?),
                unit.or(days_in(usual)).unwrap_or(1.0),
            )
        }
    };
    let one = |one: &Series| {
        let is_namesake = |name: &str, label: &str| {
            one.column.as_ref().is_some_and(|column| name == column || plain(label) == plain(column))
        };
        let namesake = document.compartments.iter().find(|c| is_namesake(&c.name, c.label()));
        let points = one.points.iter().map(|&[time, count]| [(time - origin.unwrap_or(0.0)) / scale, count]);
        Observed {
            counts: Either::Full(Arc::new(points.collect())),
            label: label(one, wanted, &series),
            of: wanted.of.clone().or(namesake.map(|compartment| compartment.name.clone())),
            start: origin.map(iso_date).or(wanted.start.clone()),
            time: wanted.time.clone().or(time.clone()),
            ..wanted.clone()
        }
    };
    Ok(series.iter().map(one).collect())
}
