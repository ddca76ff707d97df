//! Reads CSV as spreadsheets save it: in any common encoding, and with any common delimiter.

use crate::table::{Heading, Row, Table};
use crate::text::{decode_or_windows_1252, unix_lines};
use epifield_message::InputError;

/// The rows that aren't empty.
fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter).trim(csv::Trim::All);
    let records = builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
    records.filter(|cells| cells.iter().any(|cell| !cell.is_empty())).map(|cells| {
        // The reader puts a record at the end of the one before it, ahead of any blank lines.
        let (line, byte) = cells.position().map_or((0, 0), |at| (at.line(), at.byte() as usize));
        let blank_lines = text.bytes().skip(byte).take_while(|&byte| byte == b'\n').count();
        Row { line: line + blank_lines as u64, cells }
    })
}

/// The delimiter is the one that gives the earliest header.
pub(super) fn read(bytes: &[u8], heading: &Heading) -> Result<Table, InputError> {
    let text = unix_lines(&decode_or_windows_1252(bytes)).replace('\u{1a}', "");
    let readings = b",;\t|".iter().filter_map(|&delimiter| {
        let mut rows = rows(&text, delimiter);
        Some((heading.find(&mut rows)?, rows, delimiter))
    });
    let (header, rows, delimiter) =
        readings.min_by_key(|(header, ..)| header.line).ok_or_else(|| heading.missing())?;
    Table::new(&header, rows.filter(|row| !row.cells[0].starts_with('#')), (delimiter == b',').then_some('.'))
}
