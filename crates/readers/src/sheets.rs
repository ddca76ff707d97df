//! The tables in a file, each as delimited text: a workbook's sheets, a zip's files, or the file itself.

use crate::archive::{Archive, choose, is_zip};
use crate::messages::{ReadNote, ReadProblem, damaged};
use calamine::{DataRef, Reader, Xlsx};
use epifield_message::{InputError, Message, require};
use epifield_tables::text::{MAX_DATA_BYTES, check_size};
use std::io::Cursor;

/// How many sheets are tried before asking for one.
const MAX_TRIED: usize = 20;

fn cell_text(cell: &DataRef) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replace(['\r', '\n'], " "));
    match cell {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(value) => value.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => quoted(text),
        DataRef::SharedString(text) => quoted(text),
        DataRef::DateTime(date) if date.is_datetime() && (1.0..2e6).contains(&date.as_f64()) => {
            let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
            let time = if (hour, minute, second) == (0, 0, 0) {
                String::new()
            } else {
                format!(" {hour:02}:{minute:02}:{second:02}")
            };
            format!("{year:04}-{month:02}-{day:02}{time}")
        }
        DataRef::DateTime(duration) => duration.as_f64().to_string(),
        DataRef::Error(_) | DataRef::Empty => String::new(),
    }
}

/// A sheet as CSV, with a line for each row. It goes a cell at a time, since a sheet with one far cell would
/// fill the memory as a rectangle. `written` counts the bytes of all sheets.
fn sheet_text(
    book: &mut Xlsx<Cursor<&[u8]>>,
    name: &str,
    written: &mut usize,
) -> Result<Vec<u8>, InputError> {
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged("workbook"))?;
    let (mut text, mut row, mut column) = (vec![], 0, 0);
    while let Some(cell) = cells.next_cell().map_err(damaged("workbook"))? {
        let ((down, across), value) = (cell.get_position(), cell_text(cell.get_value()));
        if value.is_empty() {
            continue;
        }
        let is_first = text.is_empty() || down > row;
        require(down >= row && (is_first || across > column), ReadProblem::CellsOutOfOrder)?;
        let gaps = [down - row, across - if is_first { 0 } else { column }].map(|gap| gap as usize);
        *written = written.saturating_add(gaps[0]).saturating_add(gaps[1]).saturating_add(value.len());
        require(
            *written <= MAX_DATA_BYTES,
            ReadProblem::UnpacksTooLarge { megabytes: MAX_DATA_BYTES >> 20 },
        )?;
        text.extend(
            std::iter::repeat_n(b'\n', gaps[0])
                .chain(std::iter::repeat_n(b',', gaps[1]))
                .chain(value.bytes()),
        );
        (row, column) = (down, across);
    }
    Ok(text)
}

/// Reads one table from its text, and adds its notes.
pub type ReadTable<'a, T> = &'a dyn Fn(&[u8], &mut Vec<Message>) -> Result<T, InputError>;

/// What `read` makes of the sheet that is `wanted`, or else of the first that it accepts.
fn first_accepted<T>(
    names: &[String],
    wanted: Option<&str>,
    text: &mut dyn FnMut(usize) -> Result<Vec<u8>, InputError>,
    read: ReadTable<T>,
    notes: &mut Vec<Message>,
) -> Result<T, InputError> {
    if wanted.is_some() || names.len() == 1 {
        return read(
            &text(choose(&names.iter().map(String::as_str).collect::<Vec<_>>(), wanted, "sheet")?)?,
            notes,
        );
    }
    // Covers and notes come first in many workbooks. If no sheet will do, the largest is the likeliest meant.
    let (mut largest, mut refusal) = (0, InputError::new("", ReadProblem::NoTable));
    for (index, name) in names.iter().enumerate().take(MAX_TRIED) {
        let (bytes, mut own, name) = (text(index)?, vec![], name.clone());
        let others = names.iter().filter(|other| **other != name).take(MAX_TRIED).cloned().collect();
        match read(&bytes, &mut own) {
            Ok(table) => {
                notes.extend([ReadNote::Sheet { name, others }.into()].into_iter().chain(own));
                return Ok(table);
            }
            Err(error) if bytes.len() > largest => {
                (largest, refusal) = (
                    bytes.len(),
                    InputError::new("", ReadProblem::InSheet { name, cause: error.into(), others }),
                );
            }
            Err(_) => {}
        }
    }
    Err(refusal)
}

/// What `read` makes of the table in a file. `sheet` chooses among several.
pub fn read<T>(
    bytes: &[u8],
    sheet: Option<&str>,
    read: ReadTable<T>,
    notes: &mut Vec<Message>,
) -> Result<T, InputError> {
    check_size(bytes, MAX_DATA_BYTES)?;
    require(!bytes.starts_with(&[0xd0, 0xcf, 0x11, 0xe0]), ReadProblem::OldWorkbook)?;
    if !is_zip(bytes) {
        return read(bytes, notes);
    }
    let mut archive = Archive::open(bytes)?;
    if !archive.paths.iter().any(|path| path.ends_with("workbook.xml")) {
        let entries = archive.find(&["csv", "tsv", "txt"]);
        require(!entries.is_empty(), ReadProblem::NoTable)?;
        let names: Vec<String> = archive.stems(&entries).into_iter().map(String::from).collect();
        return first_accepted(&names, sheet, &mut |k| archive.read(entries[k]), read, notes);
    }
    // The workbook's reader has no limit of its own on what it unpacks.
    (0..archive.paths.len()).try_for_each(|index| archive.unpack(index, &mut std::io::sink()))?;
    let (mut book, mut written) = (Xlsx::new(Cursor::new(bytes)).map_err(damaged("workbook"))?, 0);
    let is_table = |sheet: &&calamine::Sheet| sheet.typ == calamine::SheetType::WorkSheet;
    let names: Vec<String> =
        book.sheets_metadata().iter().filter(is_table).map(|sheet| sheet.name.clone()).collect();
    first_accepted(&names, sheet, &mut |k| sheet_text(&mut book, &names[k], &mut written), read, notes)
}
