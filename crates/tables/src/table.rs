//! A table of text: its headers, and the rows that were kept.

use crate::csv::{IsHeader, at_header};
use crate::dates::is_date;
use crate::filter::{Filter, Matcher};
use crate::messages::{TableItems, TableNote, TableProblem};
use crate::names::{folded, plain};
use crate::numbers::is_number;
use crate::text::{MAX_DATA_BYTES, check_size, decode};
use epifield_message::{InputError, Location, Message, advice, at_most, require};

/// These limit what is kept, and not what the file holds.
const MAX_ROWS: usize = 2_000_000;
const MAX_CELLS: usize = 50_000_000;
const MAX_COLUMNS: usize = 20_000;

/// What a user may say about any table.
#[derive(Default)]
pub struct Options {
    /// Which rows to keep.
    pub filter: Filter,
    /// The decimal mark, if the cells don't settle it.
    pub decimal: Option<char>,
    /// Stops after this many rows.
    pub most_rows: Option<usize>,
}

/// Named columns of cells, with at least one row.
pub struct Table {
    /// As written.
    pub headers: Vec<String>,
    /// Every cell, end to end, and where each starts. This takes little more memory than the file does.
    text: String,
    starts: Vec<u32>,
    /// By row, its first cell and its line in the file.
    rows: Vec<[u32; 2]>,
    /// The columns that the filter names.
    pub(crate) filtered: Vec<usize>,
    /// The decimal mark that the user gave, and the one to assume when no cell settles it.
    pub(crate) given_mark: Option<char>,
    pub(crate) usual_mark: Option<char>,
}

/// Whether a row that starts with `#` is a remark or a row of tags, and not a place such as `#2 Camp`.
fn is_comment(cells: &[&str], width: usize) -> bool {
    let Some(rest) = cells[0].strip_prefix('#') else { return false };
    let is_disabled = is_date(rest) || is_number(rest) && rest.contains(['.', ',']);
    let are_tags = cells.iter().all(|cell| cell.is_empty() || cell.starts_with('#'));
    cells.len() < width || rest.starts_with(' ') || is_disabled || are_tags
}

impl Table {
    /// Reads delimited text. `example` is a header to show if there is none.
    pub(crate) fn read(
        bytes: &[u8],
        options: &Options,
        (is_header, example): (IsHeader, &'static str),
        notes: &mut Vec<Message>,
    ) -> Result<Self, InputError> {
        check_size(bytes, MAX_DATA_BYTES)?;
        let text = decode(bytes)?;
        let mut rows = at_header(&text, is_header)
            .ok_or_else(|| InputError::new("", TableProblem::NoHeader { example }))?;
        let width = rows.headers().len();
        at_most(MAX_COLUMNS, width, TableItems::Columns, "")?;
        let mut table = Self {
            headers: rows.headers().into_iter().map(String::from).collect(),
            text: String::new(),
            starts: vec![0],
            rows: vec![],
            filtered: vec![],
            given_mark: options.decimal,
            usual_mark: (rows.delimiter == b',').then_some('.'),
        };
        table.filtered =
            options.filter.iter().map(|(name, _)| table.named(name, "where")).collect::<Result<_, _>>()?;
        let starts_with_key = is_header(&table.headers.iter().map(String::as_str).collect::<Vec<_>>())
            && !is_header(&table.headers[1..].iter().map(String::as_str).collect::<Vec<_>>());
        let (mut matcher, mut all, mut comments) = (Matcher::new(&options.filter)?, 0, vec![]);
        while options.most_rows.is_none_or(|most| all < most) && rows.advance() {
            let (cells, at): (Vec<&str>, _) = (rows.cells().collect(), Location::Line { line: rows.line });
            if is_comment(&cells, width) || starts_with_key && cells[0].starts_with('#') {
                comments.extend((cells.len() >= width).then_some(rows.line));
                continue;
            } else if rows.has_open_quote() {
                return Err(InputError::new(at, TableProblem::OpenQuote));
            } else if cells.iter().skip(width).any(|cell| !cell.is_empty()) {
                return Err(InputError::new(at, TableProblem::TooManyCells));
            }
            all += 1;
            let cell = |column: usize| cells.get(column).copied().unwrap_or_default();
            if matcher.keeps(table.filtered.iter().map(|&column| cell(column))) {
                table.push(rows.line, (0..width).map(cell))?;
            }
        }
        require(all > 0, TableProblem::NoRows)?;
        matcher.finish(notes)?;
        if !options.filter.is_empty() {
            notes.push(TableNote::Filtered { kept: table.len(), all }.into());
        }
        if let Some(&line) = comments.first() {
            notes.push(TableNote::Comments { count: comments.len(), line }.into());
        }
        table.drop_footnotes();
        Ok(table)
    }

    /// Reads a table of any kind, to show it.
    pub fn start(bytes: &[u8], options: &Options) -> Result<Self, InputError> {
        let is_header = |cells: &[&str]| crate::places::is_header(cells) || crate::times::is_header(cells);
        Self::read(bytes, options, (&is_header, "date,cases"), &mut vec![])
    }

    fn push<'a>(&mut self, line: usize, cells: impl Iterator<Item = &'a str>) -> Result<(), InputError> {
        let limit = MAX_ROWS.min(MAX_CELLS / self.headers.len());
        require(self.len() < limit, TableProblem::TooManyRows { limit })?;
        self.rows.push([self.starts.len() as u32 - 1, line as u32]);
        for cell in cells {
            self.text.push_str(cell);
            self.starts.push(self.text.len() as u32);
        }
        Ok(())
    }

    /// Drops the last rows if each is only some words, such as the table's source.
    fn drop_footnotes(&mut self) {
        while self.len() > 1 && self.headers.len() > 1 {
            let (row, first) = (self.len() - 1, self.cell(self.len() - 1, 0));
            if is_number(first) || (1..self.headers.len()).any(|column| !self.cell(row, column).is_empty()) {
                break;
            }
            self.rows.pop();
        }
    }

    /// The number of rows.
    #[allow(clippy::len_without_is_empty, reason = "it is never empty")]
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// A cell's text, which is empty where a row is short.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        let index = self.rows[row][0] as usize + column;
        &self.text[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    /// A column's text.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(move |row| self.cell(row, column))
    }

    pub(crate) fn columns(&self) -> std::ops::Range<usize> {
        0..self.headers.len()
    }

    pub(crate) fn line(&self, row: usize) -> usize {
        self.rows[row][1] as usize
    }

    pub(crate) fn retain(&mut self, kept: &[bool]) {
        let mut kept = kept.iter();
        self.rows.retain(|_| kept.next() == Some(&true));
    }

    /// The headers of some columns, for a message.
    pub(crate) fn names(&self, columns: &[usize]) -> Vec<String> {
        columns.iter().take(10).map(|&column| self.headers[column].clone()).collect()
    }

    /// The column whose [`plain`] header comes earliest among the words of `names`.
    pub(crate) fn column(&self, names: &str) -> Option<usize> {
        let headers: Vec<String> = self.headers.iter().map(|header| plain(header)).collect();
        names.split_ascii_whitespace().find_map(|name| headers.iter().position(|header| header == name))
    }

    /// The column that a user asks for under `key`. Its case may differ, and its unit may be left out.
    pub(crate) fn named(&self, name: &str, key: &str) -> Result<usize, InputError> {
        let letters = |text: &str| folded(text).replace([' ', '_', '-', '.'], "");
        let tests: [&dyn Fn(&str) -> bool; 3] =
            [&|header| header == name.trim(), &|header| letters(header) == letters(name), &|header| {
                !name.contains(['(', '[']) && !plain(name).is_empty() && plain(header) == plain(name)
            }];
        for test in tests {
            match self.columns().filter(|&column| test(&self.headers[column])).collect::<Vec<_>>()[..] {
                [] => {}
                [column] => return Ok(column),
                ref several => {
                    let cause =
                        TableProblem::AmbiguousColumn { name: name.into(), names: self.names(several) };
                    return Err(InputError::new(key, cause));
                }
            }
        }
        let known: Vec<&str> = self.headers.iter().map(String::as_str).collect();
        Err(InputError::new(
            key,
            TableProblem::UnknownColumn { name: name.into(), advice: advice(name, &known) },
        ))
    }

    /// Blames a cell.
    pub(crate) fn error(&self, row: usize, column: usize, cause: impl Into<Message>) -> InputError {
        InputError::new(
            Location::Cell { line: self.line(row) as u64, header: self.headers[column].clone() },
            cause,
        )
    }
}

/// Whether a row has a cell like `name`.
pub(crate) fn has_cell(cells: &[&str], name: &str) -> bool {
    cells.iter().any(|cell| plain(cell) == plain(name))
}
