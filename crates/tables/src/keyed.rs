//! A table with a value for each district, which it names by a key.

use crate::messages::{TableNote, TableProblem};
use crate::rows::repeats;
use crate::table::{Options, Table, has_cell};
use epifield_message::{InputError, Message, require};
use std::collections::BTreeMap;

/// What a user says about the columns.
pub struct Request<'a> {
    /// The header of the districts' codes or names.
    pub key: Option<&'a str>,
    /// How well a column would serve as the key, given its different cells. It chooses when `key` doesn't.
    pub matches: &'a dyn Fn(&[&str]) -> usize,
    /// The header of the values.
    pub column: Option<&'a str>,
    /// Whether the values are amounts, which may be summed.
    pub total: bool,
}

/// The values, and the headers of the columns that were used.
pub struct Keyed {
    /// Each key once, in the file's order.
    pub rows: Vec<(String, f64)>,
    /// Of the keys.
    pub key: String,
    /// Of the values.
    pub column: String,
}

fn best_key(table: &Table, request: &Request) -> Result<usize, InputError> {
    let score = |column: usize| {
        let cells: std::collections::BTreeSet<&str> = table.cells(column).take(20_000).collect();
        (request.matches)(&cells.into_iter().collect::<Vec<_>>())
    };
    let scores = table.columns().take(100).map(|column| (score(column), std::cmp::Reverse(column)));
    let best = scores.max().filter(|&(score, _)| score > 0);
    best.map(|(_, column)| column.0).ok_or_else(|| InputError::new("", TableProblem::NoKey))
}

/// Reads the values that `options` keeps.
pub fn read(
    bytes: &[u8],
    options: &Options,
    request: &Request,
    notes: &mut Vec<Message>,
) -> Result<Keyed, InputError> {
    let named = || [request.key, request.column].into_iter().flatten();
    let is_header = |cells: &[&str]| named().count() > 0 && named().all(|name| has_cell(cells, name));
    let mut table = Table::read(bytes, options, (&is_header, "district,population"), notes)?;
    table.drop_totals(None, notes);
    let key = request.key.map_or_else(|| best_key(&table, request), |name| table.named(name, "key"))?;
    let column =
        request.column.map_or_else(|| table.count_column(&[key]), |name| table.named(name, "column"))?;
    let values = table.numbers(&[(column, true)])?.remove(0);
    table.note_suppressed(&[column], notes);

    let filled = || (0..table.len()).filter_map(|row| Some((row, table.cell(row, key), values[row]?)));
    let pairs = repeats(filled().map(|(row, key, _)| (row, key)));
    if request.total {
        table.check_repeats(&pairs, column, notes)?;
    } else if let Some(&[_, row]) = pairs.iter().find(|&&[a, b]| values[a] != values[b]) {
        return Err(table.error(row, key, TableProblem::RepeatedKey { key: table.cell(row, key).into() }));
    }
    let (mut rows, mut indices) = (Vec::<(String, f64)>::new(), BTreeMap::new());
    for (_, key, value) in filled() {
        match *indices.entry(key).or_insert(rows.len()) {
            index if index == rows.len() => rows.push((key.into(), value)),
            index if request.total => rows[index].1 += value,
            _ => {}
        }
    }
    let [key, column] = [key, column].map(|k| table.headers[k].clone());
    require(!rows.is_empty(), TableProblem::NoNumbers { column: column.clone() })?;
    let (count, total) = (rows.len(), rows.iter().map(|(_, value)| value).sum());
    notes.push(TableNote::Keyed { count, key: key.clone(), column: column.clone(), total }.into());
    Ok(Keyed { rows, key, column })
}
