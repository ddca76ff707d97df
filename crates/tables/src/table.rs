//! A table of text, whatever file it came from.

use crate::messages::{TableItems, TableProblem};
use epifield_message::{InputError, Location, Message, advice, at_most, require};

const MAX_ROWS: usize = 200_000;
/// How far down the header may be.
const MAX_TITLE_ROWS: usize = 50;

/// Named columns of cells, with at least one row.
pub struct Table {
    /// As written.
    pub headers: Vec<String>,
    rows: Vec<Row>,
    /// The decimal mark to assume when no cell settles it.
    pub(crate) usual_mark: Option<char>,
}

pub(crate) struct Row {
    /// In the file, from 1.
    pub line: u64,
    pub cells: csv::StringRecord,
}

/// How to tell a table's header from the titles above it.
pub struct Heading {
    /// The header has a name from each of these lists, in its [`plain`] form.
    pub names: &'static [&'static [&'static str]],
    /// Such a header, to show when there is none.
    pub example: &'static str,
}

/// A header without its case, its punctuation or a unit in brackets.
pub fn plain(header: &str) -> String {
    let name = header.split(['(', '[']).next().unwrap_or_default();
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl Heading {
    /// Takes rows up to the header, and returns it.
    pub(crate) fn find(&self, rows: &mut impl Iterator<Item = Row>) -> Option<Row> {
        rows.take(MAX_TITLE_ROWS).find(|Row { cells, .. }| {
            let has_one_of = |names: &&[&str]| cells.iter().any(|cell| names.contains(&plain(cell).as_str()));
            cells.iter().filter(|cell| !cell.is_empty()).count() > 1 && self.names.iter().all(has_one_of)
        })
    }

    pub(crate) fn missing(&self) -> InputError {
        InputError::new("", TableProblem::NoHeader { example: self.example })
    }
}

impl Table {
    pub(crate) fn new(
        header: &Row,
        rows: impl Iterator<Item = Row>,
        usual_mark: Option<char>,
    ) -> Result<Self, InputError> {
        let mut table =
            Self { headers: header.cells.iter().map(String::from).collect(), rows: vec![], usual_mark };
        for row in rows {
            at_most(MAX_ROWS, table.rows.len() + 1, TableItems::Rows, "")?;
            if row.cells.iter().skip(table.headers.len()).any(|cell| !cell.is_empty()) {
                return Err(InputError::new(
                    Location::Line { line: row.line as usize },
                    TableProblem::TooManyCells,
                ));
            }
            table.rows.push(row);
        }
        require(!table.rows.is_empty(), TableProblem::NoRows)?;
        Ok(table)
    }

    /// The column whose header comes earliest in `names`.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.headers.iter().position(|header| plain(header) == *name))
    }

    /// The column that a user asks for by name.
    pub fn named(&self, name: &str) -> Result<usize, InputError> {
        let exact = self.headers.iter().position(|header| header == name);
        exact.or_else(|| self.column(&[&plain(name)])).ok_or_else(|| {
            let known: Vec<&str> = self.headers.iter().map(String::as_str).collect();
            InputError::new(
                "",
                TableProblem::UnknownColumn { name: name.into(), advice: advice(name, &known) },
            )
        })
    }

    /// A column's text, with an empty cell where a row is short.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| row.cells.get(column).unwrap_or_default())
    }

    /// Blames a cell.
    pub fn error(&self, row: usize, column: usize, cause: impl Into<Message>) -> InputError {
        InputError::new(
            Location::Cell { line: self.rows[row].line, header: self.headers[column].clone() },
            cause,
        )
    }
}
