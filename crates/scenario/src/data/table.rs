//! Reads CSV as spreadsheets save it: in any common encoding, with any common delimiter, and with
//! titles and empty rows.

use crate::error::{Error, at_most, require};
use crate::text::{decode, unix_lines};

const MAX_ROWS: usize = 200_000;
/// How far down the header may be.
const MAX_TITLE_ROWS: usize = 50;
/// What Windows-1252 has at 0x80 to 0x9f. The rest of it is Latin-1.
const WINDOWS_1252: &str = "€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";

pub(super) struct Table {
    pub headers: Vec<String>,
    /// Each with its line number.
    pub rows: Vec<(u64, csv::StringRecord)>,
    pub delimiter: u8,
}

/// A header without its case, its punctuation or a unit in brackets.
pub(super) fn plain(header: &str) -> String {
    let name = header.split(['(', '[']).next().unwrap_or_default();
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn text(bytes: &[u8]) -> Result<String, Error> {
    require(!bytes.starts_with(b"PK\x03\x04") && !bytes.starts_with(b"\xd0\xcf\x11\xe0"), "", || {
        "this is a spreadsheet's own file; save it as CSV".into()
    })?;
    let legacy = |&byte: &u8| match byte {
        0x80..0xa0 => WINDOWS_1252.chars().nth(usize::from(byte - 0x80)).unwrap_or('?'),
        _ => char::from(byte),
    };
    let text = decode(bytes).unwrap_or_else(|_| bytes.iter().map(legacy).collect());
    Ok(unix_lines(&text).replace('\u{1a}', ""))
}

impl Table {
    /// The rows below the first one that has a header from each of `wanted`; `example` shows such a row.
    pub fn read(bytes: &[u8], wanted: &[&[&str]], example: &str) -> Result<Self, Error> {
        let text = text(bytes)?;
        let mut found: Option<(u64, Self, _)> = None;
        for delimiter in *b",;\t|" {
            let mut builder = csv::ReaderBuilder::new();
            builder.has_headers(false).flexible(true).delimiter(delimiter).trim(csv::Trim::All);
            let records = builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
            let mut records = records.filter(|record| record.iter().any(|cell| !cell.is_empty()));
            let is_header = |record: &csv::StringRecord| {
                record.iter().filter(|cell| !cell.is_empty()).count() > 1
                    && wanted
                        .iter()
                        .all(|names| record.iter().any(|cell| names.contains(&plain(cell).as_str())))
            };
            let Some(header) = records.by_ref().take(MAX_TITLE_ROWS).find(is_header) else { continue };
            let line = header.position().map_or(0, csv::Position::line);
            if found.as_ref().is_none_or(|(earliest, ..)| line < *earliest) {
                found = Some((
                    line,
                    Self { headers: header.iter().map(String::from).collect(), rows: vec![], delimiter },
                    records,
                ));
            }
        }
        let missing =
            || Error::input("", format!("no row names the columns; start with one such as `{example}`"));
        let (_, mut table, records) = found.ok_or_else(missing)?;
        for record in records.filter(|record| !record[0].starts_with('#')) {
            // The reader places a record at the end of the one before it, ahead of any blank lines.
            let (line, byte) = record.position().map_or((0, 0), |at| (at.line(), at.byte() as usize));
            let line = line + text.bytes().skip(byte).take_while(|&byte| byte == b'\n').count() as u64;
            at_most(MAX_ROWS, table.rows.len() + 1, "rows", "")?;
            if record.iter().skip(table.headers.len()).any(|cell| !cell.is_empty()) {
                let cause = "this row has more cells than the header; put quotes round numbers and names that have commas";
                return Err(Error::input(format!("line {line}"), cause));
            }
            table.rows.push((line, record));
        }
        require(!table.rows.is_empty(), "", || "there are no rows below the header".into())?;
        Ok(table)
    }

    /// The column whose header comes earliest in `names`.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.headers.iter().position(|header| plain(header) == *name))
    }

    /// The column that a scenario asks for.
    pub fn named(&self, name: &str) -> Result<usize, Error> {
        let exact = self.headers.iter().position(|header| header == name);
        exact.or_else(|| self.column(&[&plain(name)])).ok_or_else(|| {
            let known: Vec<&str> = self.headers.iter().map(String::as_str).collect();
            Error::input("", format!("there is no column `{name}`; {}", crate::suggest::advice(name, &known)))
        })
    }

    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |(_, record)| record.get(column).unwrap_or_default())
    }

    pub fn error(&self, row: usize, column: usize, cause: impl Into<String>) -> Error {
        Error::input(format!("line {}, column `{:.40}`", self.rows[row].0, self.headers[column]), cause)
    }
}
